//! What `measure` writes, and what it warns of.

use rtfpage::{Measurement, Options};
use serde_json::json;

use super::{document, paragraph, row};

fn measurement(body: &str) -> Measurement {
    rtfpage::measure(document(body).as_bytes(), &Options::default()).unwrap()
}

fn written(write: impl Fn(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut out = Vec::new();
    write(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}

fn sample() -> Measurement {
    let header = format!(r"{{\header {}}}", row("", 900, "Title"));
    let cells = r"\trowd\cellx900\cellx1800\pard\intbl\f1\fs20 first second\cell 12\cell\row";
    measurement(&(header + cells + &paragraph("Note") + &row("", 900, "")))
}

fn codes(body: &str) -> Vec<&'static str> {
    measurement(body).diagnostics().iter().map(|doubt| doubt.code).collect()
}

#[test]
fn json_lists_every_row_outside_headers_and_footers() {
    let json = written(|out| sample().write_json(out));
    let expected = json!({"renderer": "word", "pages": 1, "diagnostics": [],
        "bodies": [{"page": 1, "top_pt": 72.0, "room_pt": 648.0, "used_pt": 56.81}], "rows": [
        {"row": 1, "page": 1, "top_pt": 72.0, "height_pt": 22.66, "first_baseline_pt": 80.33,
         "cells": [{"lines": ["first", "second"]}, {"lines": ["12"]}]},
        {"row": 2, "page": 1, "top_pt": 105.98, "height_pt": 11.33, "first_baseline_pt": null,
         "cells": [{"lines": [""]}]},
    ]});
    assert_eq!(serde_json::from_str::<serde_json::Value>(&json).unwrap(), expected);
}

#[test]
fn text_has_a_line_for_each_row() {
    let expected = "   Row  Page  Top (pt)  Height (pt)  Lines  Text
     1     1     72.00        22.66  2 1    first
     2     1    105.98        11.33  1
2 rows on 1 page
";
    assert_eq!(written(|out| sample().write_text(out)), expected);
}

#[test]
fn csv_has_a_line_for_each_cell() {
    let expected = r#"row,cell,page,top_pt,height_pt,lines,text
1,1,1,72.00,22.66,2,"first second"
1,2,1,72.00,22.66,1,"12"
2,1,1,105.98,11.33,1,""
"#;
    assert_eq!(written(|out| sample().write_csv(out)), expected);
}

#[test]
fn csv_text_stays_on_its_line_and_is_never_a_formula() {
    let field = |text: &str| {
        let csv = written(|out| measurement(&row(r"\trkeep", 9000, text)).write_csv(out));
        assert_eq!(csv.lines().count(), 2);
        csv.lines().last().unwrap().splitn(7, ',').last().unwrap().to_owned()
    };
    assert_eq!(field(r#"a,"b"\tab c\line d\u8232;e"#), r#""a,""b"" c d e""#);
    for formula in ["=1+1", "+1+1", "-1-1", "-A1", "@SUM(A1)", "  =1"] {
        assert_eq!(field(formula), format!("\"'{formula}\""));
    }
    for number in ["-1", "+1", "-1.5", "-.5", "-1.5E-3", "  -2", "-Inf", "-inf", "-1 (2)"] {
        assert_eq!(field(number), format!("\"{number}\""));
    }
    assert!(field(&"word ".repeat(10_000)).len() <= 32_767 + 2);
}

#[test]
fn fonts_and_characters_without_metrics_warn_once_each() {
    let text = paragraph(r"\f5 secret {\b words}") + &paragraph(r"\u3585;\f2\u3586;");
    assert_eq!(codes(&text), ["unknown-font", "missing-glyph"]);
    let warning = measurement(&text).diagnostics()[0].to_string();
    assert!(warning.contains("\"Company Sans\"") && warning.contains("--font-map"), "{warning}");
    assert!(!warning.contains("secret"));
    assert_eq!(codes(&format!(r"{{\footer {}}}", paragraph(r"\f5 a"))), ["unknown-font"]);
}

#[test]
fn what_does_not_show_does_not_warn() {
    for text in [r"\f5", r"\f5  ", r"{\f5\v hidden}", r"\f9 undefined", r"\u8805;\u21463;\chpgn"] {
        assert!(codes(&paragraph(text)).is_empty(), "{text}");
    }
}

#[test]
fn a_stand_in_settles_the_warning() {
    let mut options = Options::default();
    options.fonts.map("Company Sans", "Arial").unwrap();
    let rtf = document(&paragraph(r"\f5 text"));
    assert!(rtfpage::measure(rtf.as_bytes(), &options).unwrap().diagnostics().is_empty());
}

//! `check` at the author's own breaks.

use rtfpage::{Options, Severity};

use crate::support::grouped::{blank_report, flat, table};
use crate::support::sas::{Dialect, Report, Table};

/// The warnings, each as its code and page.
fn found(rtf: impl AsRef<[u8]>) -> Vec<String> {
    let all = rtfpage::check(rtf.as_ref(), &Options::default()).unwrap().findings;
    let warnings = all.iter().filter(|found| found.severity == Severity::Warning);
    warnings.map(|found| format!("{} {}", found.code, found.place.page.unwrap())).collect()
}

const TITLE: &str = r"\pard Table 1\par ";
const HEADINGS: &str = r"\trowd\trhdr\cellx3000\cellx5000\pard\intbl Term\cell n\cell\row ";
const ROWS: &str = r"\trowd\cellx3000\cellx5000\pard\intbl Cough\cell 1\cell\row
    \trowd\cellx3000\cellx5000\pard\intbl Rash\cell 2\cell\row ";
const NOTE: &str = r"\pard Source: ADAE\par ";
const WHOLE: &[&str] = &[TITLE, HEADINGS, ROWS, NOTE];
const PAGE: &str = r"\pard\page\par ";
const SECTION: &str = r"\pard{\page\par}\sect\sectd\sbknone ";

fn file(pages: &[&[&str]], between: &str) -> String {
    let pages: Vec<String> = pages.iter().map(|page| page.concat()).collect();
    format!(r"{{\rtf1 {}\pard\par}}", pages.join(between))
}

#[test]
fn what_a_page_lacks_is_found_across_any_break() {
    for between in [PAGE, SECTION] {
        let with = |page: &[&str]| found(file(&[WHOLE, page, WHOLE], between));
        assert_eq!(with(WHOLE), [""; 0]);
        assert_eq!(with(&[HEADINGS, ROWS, NOTE]), ["titles-missing 2"]);
        assert_eq!(with(&[TITLE, ROWS, NOTE]), ["headings-missing 2"]);
        assert_eq!(with(&[TITLE, HEADINGS, ROWS]), ["footnotes-missing 2"]);
        assert_eq!(
            found(file(&[&[TITLE, HEADINGS, ROWS], &[ROWS], &[ROWS, NOTE]], between)),
            ["footnotes-missing 1", "titles-missing 2", "headings-missing 2"]
        );
    }
}

#[test]
fn another_table_need_not_have_what_the_last_had() {
    let other_grid = ROWS.replace("3000", "1500");
    assert_eq!(found(file(&[WHOLE, &[&other_grid]], SECTION)), [""; 0]);
    assert_eq!(found(file(&[WHOLE, &[r"\pard Table 2\par ", ROWS]], SECTION)), [""; 0]);
}

#[test]
fn a_page_with_no_rows_is_found_and_a_report_with_no_data_is_not() {
    let with = |page: &[&str]| found(file(&[WHOLE, page], SECTION));
    for page in [&[NOTE][..], &[TITLE, NOTE], &[HEADINGS], &[TITLE, HEADINGS, NOTE]] {
        assert_eq!(with(page), ["page-without-rows 2"], "{page:?}");
    }
    assert_eq!(found(file(&[&[TITLE], WHOLE], PAGE)), ["page-without-rows 1"]);
    let after_break = |text: &str| found(file(&[&[TITLE, HEADINGS, ROWS], &[text]], PAGE));
    assert_eq!(after_break(NOTE), ["page-without-rows 2"]);

    let no_data = r"\pard No data to report\par ";
    assert_eq!(after_break(no_data), [""; 0]);
    assert_eq!(with(&[TITLE, no_data, NOTE]), [""; 0]);
    assert_eq!(with(&[r"\pard Table 2\par ", HEADINGS, NOTE]), [""; 0]);
    assert_eq!(found(file(&[&[TITLE, HEADINGS, NOTE]], PAGE)), [""; 0]);
}

#[test]
fn a_typed_number_that_word_repeats_is_wrong_on_later_pages() {
    let in_header =
        |number: &str| blank_report(Dialect::PageHeader).title(number).table(table(flat(55))).rtf();
    let in_headings = |number: &str| {
        let table = Table::new([5000, 2000]).heading(["Study 7", number]).heading(["Term", "n"]);
        Report::new(Dialect::PageHeader).table(table.rows(flat(35))).rtf()
    };
    for number in ["Page 1 of 3", "Page 1"] {
        assert_eq!(found(in_header(number)), ["page-number-wrong 2", "page-number-wrong 3"]);
        let mended = rtfpage::paginate(in_header(number), &Options::default()).unwrap();
        assert_eq!(found(mended.rtf), [""; 0]);
    }
    assert_eq!(found(in_headings("Page 1 of 2")), ["page-number-wrong 2"]);
}

#[test]
fn word_repeats_heading_rows_after_a_break_in_a_row() {
    let breaking = ROWS.replacen(r"\intbl", r"\intbl\pagebb", 1);
    let title_row = r"\trowd\trhdr\cellx5000\pard\intbl Table 1\cell\row ";
    assert_eq!(found(file(&[&[title_row, HEADINGS, ROWS, &breaking]], PAGE)), [""; 0]);
}

#[test]
fn a_remedy_names_paginate_only_where_that_helps() {
    let numbered = [r"\pard Page 1 of 5\par ", HEADINGS, ROWS];
    let breaking = ROWS.replacen(r"\intbl", r"\intbl\pagebb", 1);
    let indented = ROWS.replace("Rash", r"\~\~Rash");
    let inner = indented.replace("Cough", r"\~\~Cough");
    let files = [
        file(&[&numbered], PAGE),
        file(&[&[TITLE, HEADINGS, ROWS, &breaking, NOTE]], PAGE),
        file(&[&[TITLE, HEADINGS, &indented], &[&inner, NOTE]], PAGE),
        file(&[&[TITLE, HEADINGS, &indented], &[TITLE, HEADINGS, &inner]], PAGE),
    ];
    for rtf in files {
        let check = |rtf: &[u8]| rtfpage::check(rtf, &Options::default()).unwrap().findings;
        assert_ne!(found(&rtf), [""; 0]);
        for finding in check(rtf.as_bytes()) {
            let mut options = Options::default();
            options.reflow = finding.remedy.contains("--reflow");
            let after = check(&rtfpage::paginate(rtf.as_bytes(), &options).unwrap().rtf);
            let is_mended = after.iter().all(|other| other.code != finding.code);
            assert_eq!(finding.remedy.contains("paginate"), is_mended, "{finding:?}");
        }
    }
}

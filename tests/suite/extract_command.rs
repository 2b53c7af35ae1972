//! `rtfpage extract`: its formats and its files.

use crate::support::command::Scratch;
use crate::support::fixture;

const REPORT: &str = r"{\rtf1\pard Table 1\par
\trowd\trhdr\cellx2000\cellx6000\pard\intbl\cell Placebo\cell\row
\trowd\trhdr\cellx2000\cellx4000\cellx6000\pard\intbl Term\cell n\cell n\cell\row
\trowd\cellx2000\cellx4000\cellx6000\pard\intbl Cardiac\cell\cell\cell\row
\trowd\cellx2000\cellx4000\cellx6000\pard\intbl\li200 =1+1\cell 007\cell -0.5\cell\row
\trowd\cellx2000\cellx4000\cellx6000\pard\intbl\li200 a, \u8805?\line b\cell @x\cell -2+3\cell\row
\pard Note: none.\par}";

fn with_report() -> Scratch {
    let scratch = Scratch::with("empty", &[]);
    scratch.write("t.rtf", REPORT);
    scratch
}

#[test]
fn csv_has_one_heading_row_and_runs_no_formula() {
    let scratch = with_report();
    let expected = r#""Term","Placebo n","Placebo n 2"
"Cardiac","",""
"'=1+1","007","-0.5"
"a, ≥ b","'@x","'-2+3"
"#;
    assert_eq!(scratch.run("extract t.rtf").clean().stdout, expected);
    scratch.run("extract t.rtf -o t.csv").clean();
    assert_eq!(scratch.text("t.csv"), format!("\u{feff}{expected}"));
}

#[test]
fn json_keeps_every_field_of_its_first_version() {
    let frozen: serde_json::Value =
        serde_json::from_str(include_str!("../../fixtures/formats/extract-v1.json")).unwrap();
    assert_eq!(with_report().run("extract t.rtf --format json").clean().json(), frozen);
}

#[test]
fn a_folder_gets_a_file_for_each_table_and_a_bad_file_stops_no_other() {
    let scratch = Scratch::with("panels", &["in/sub/p.rtf"]);
    scratch.write("in/t.rtf", REPORT);
    scratch.write("in/none.rtf", fixture("empty"));
    scratch.run("extract in").fails("several-tables");
    scratch.write("in/cut.rtf", &REPORT[..90]);
    scratch.run("extract in -o data").fails("truncated").says("[no-table] in/none.rtf");
    assert_eq!(scratch.names("data"), ["sub/p-1.csv", "sub/p-2.csv", "t.csv"]);
    scratch.run("extract in -o all.json").fails("truncated");
    assert_eq!(scratch.json("all.json")["tables"].as_array().unwrap().len(), 3);
    scratch.run("extract in/t.rtf -o in/t.rtf").fails("record-clash");
    scratch.run("extract in/t.rtf -o t.csv --format json").fails("usage");
}

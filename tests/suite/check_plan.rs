//! `check --plan` and `bundle --list`, on plans as teams keep them.

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook};

use crate::support::command::Scratch;
use crate::support::fixture_folder;
use crate::support::pdf::escaped;
use crate::support::workbook::{Rows, saved, sheet, sheets};

/// Each report's name, its titles, and its footnote.
const REPORTS: [(&str, &str, &str); 4] = [
    ("t14_1_tdemog", "Table 14.1|Age ≥65|Safety Population", "Source: ADSL"),
    ("t_vs", "Table 14.10|Vital Signs|Safety Population", "Cut-off: 01MAR2026"),
    ("f_km", "Figure 14.1|Survival", "Source: ADTTE"),
    ("l_ae", "Listing 16.2.1|Adverse Events", "Source: ADAE"),
];
const NONE: [&str; 0] = [];

fn study() -> Scratch {
    let scratch = Scratch::with("empty", &[]);
    let row = r"\trowd\cellx3000\cellx6000\pard\intbl a\cell 1\cell\row".repeat(3);
    for (name, titles, footnote) in REPORTS {
        let titles = escaped(titles).replace('|', r"\par ");
        let rtf = format!(r"{{\rtf1\uc0\qc {titles}\par {row}\pard {footnote}\par}}");
        scratch.write(format!("in/{name}.rtf"), rtf);
    }
    scratch
}

fn rows(csv: &str) -> Rows {
    csv.lines().map(|line| line.split(',').map(String::from).collect()).collect()
}

fn book(all: &[(&str, &str)]) -> Vec<u8> {
    saved(&Vec::from_iter(all.iter().map(|(name, csv)| (name.to_string(), rows(csv)))))
}

/// The code and file of each warning.
#[track_caller]
fn found(scratch: &Scratch, plan: impl AsRef<[u8]>, options: &str) -> Vec<String> {
    scratch.write("plan", plan);
    let run = scratch.run(&format!("check in --plan plan --format json {options}"));
    assert!(run.code < 2, "{run:#?}");
    let all = run.json()["findings"].as_array().unwrap().clone();
    let warnings = all.iter().filter(|finding| finding["severity"] == "warning");
    let line = |it: &serde_json::Value| format!("{} {}", it["code"], it["file"]);
    warnings.map(|it| line(it).replace('"', "").replace(r"\\", "/")).collect()
}

/// The section, number and title that a bundle would give each report, in its order.
#[track_caller]
fn contents(scratch: &Scratch) -> Vec<String> {
    let _ = std::fs::remove_file(scratch.path("read.xlsx"));
    scratch.run("bundle in --list plan --write-list read.xlsx").clean();
    sheet(&scratch.read("read.xlsx"), "Outputs")[1..].iter().map(|row| row[1..].join("|")).collect()
}

#[test]
fn the_tracker_of_march_lacks_a_table_and_has_another_population() {
    let scratch = Scratch::with("empty", &[]);
    let cases = fixture_folder().with_file_name("cases");
    let [march, plan] = ["changes/march", "delivery/plan.csv"].map(|path| cases.join(path));
    let (march, plan) = (march.to_str().unwrap(), plan.to_str().unwrap());
    let run = scratch.run_args(["check", march, "--plan", plan, "--report", "r.xlsx"]).exits(1);
    let warnings = Vec::from_iter(run.stdout.lines().filter(|line| line.contains("the plan")));
    let [title, missing] = warnings[..] else { panic!("{run:#?}") };
    assert!(title.contains("[title-differs]") && title.contains("t_eff.rtf"), "{title}");
    assert!(title.contains("line 5 under \"Title 2\"") && !run.stdout.contains("Full Analysis"));
    assert!(
        missing.contains("[planned-missing]") && missing.contains("7: no report is Table 14.3.2")
    );
    let review = format!("{:?}", sheets(&scratch.read("r.xlsx")));
    assert!(review.contains("\"Safety Population\"") && review.contains("has: Full Analysis Set"));
}

#[test]
fn each_shape_of_plan_agrees_with_its_reports_and_notices_a_change() {
    let scratch = study();
    for plan in [
        "Study 1\n\nTABLE,NUMBER,PROGID,TITLE1,TITLE2,FOOTN1,QC status\n\
         Table,14.1,tdemog,Age `{unicode 2265}65,Safety Population,Source: ADSL,Not required\n\
         Table,14.1,,Vital Signs,&pop Population,Cut-off: &cut,\nGraph,14.1,,Survival,N/A,,\n\
         Listing,16.02.2001,,Adverse Events,,Source: ADAE,",
        "table_number,index,type,text1,text2\n14-1,1,title,Table 14.1,PAGE_FORMAT: Page %s of %s\n\
         14-1,2,title,Age >=65,\n14-10,1,title,Vital Signs,\nF14.1,1,title,Survival,\n\
         16.2.1,1,title,Adverse Events,\n,1,footnote,Source: ADAE,DATE_FORMAT: %H\n\
         14-1,1,footnote,Source: ADSL,",
        "No.,Title 1,Title 2,Footnotes\n1,Table 14.1,Age ≥ 65,\n2,Table 14.10: Vital Signs,,\n\
         3,Figure 14.1,Survival,\"F1, F2\"\n4,Listing 16.2.1,Adverse Events,\n,,,Source: ADAE",
        "Program,Title,Footnote\ntdemog.sas,Age ≥65,\nt_vs.sas,Vital Signs,\nkm,Survival,\n\
         l_ae,Adverse Events,Source: ADAE",
        "Output,Title,,Footnote\n,1,2,\nT14.1,Age ≥65,,\nT14.10,Vital Signs,,\nF14.1,Survival,,\n\
         L16.2.1,Adverse Events,,Source: ADAE",
        "Output,Title,Footnote,QC,Final\nT14.1,Age ≥65,,No,No\nT14.10,Vital Signs,,No,No\n\
         F14.1,Survival,,,\nL16.2.1,Adverse Events,Source: ADAE,No,\n0,0,0,,\nTotal: four,,,,",
        "Type,Number,Title,Footnote,QC\nTable,14.1,Age ≥65,,No\nTable,14.10,Vital Signs,,No\n\
         Figure,14.1,Survival,,No\nListing,16.2.1,Adverse Events,Source: ADAE,No",
        "Table No.,Title\n14.1,Age ≥65\n14.10,Vital Signs\n\nFigure No.,Title\n14.1,Survival\n\n\
         Owner,Listing No.,Title,Footnote\nAnn,16.2.1,Adverse Events,Source: ADAE",
    ] {
        let plan = plan.replace("Study 1\n", "Study 1,,,,,,\n");
        assert_eq!(found(&scratch, &plan, ""), NONE, "{plan}");
        let changed = plan.replace("Vital Signs", "Signs").replace("ADAE", "ADCM");
        let expected = ["title-differs in/t_vs.rtf", "footnote-differs in/l_ae.rtf"];
        assert_eq!(found(&scratch, &changed, ""), expected, "{plan}");
    }
}

#[test]
fn outputs_are_matched_by_number_and_then_by_file() {
    let scratch = study();
    let plan = "Number,File,Population,Status\nTable 14.1,x.rtf,FAS,\nTable 14.9,T_VS.pdf,SAF,\n\
        Figure 14.1,,,Dropped per SAP v2\nTable 14.1,,,\nTable 15,,,Deleted";
    let expected = [
        "title-differs in/t14_1_tdemog.rtf",
        "title-differs in/t_vs.rtf",
        "planned-missing plan",
        "not-planned in/f_km.rtf",
        "not-planned in/l_ae.rtf",
    ];
    assert_eq!(found(&scratch, plan, ""), expected);
    let run = scratch.run("check in --plan plan").prints("it is Table 14.10, and Table 14.9 in");
    run.prints("but the one for line 2").prints("has dropped Figure 14.1, in line 4");
    assert!(!scratch.run("check in/l_ae.rtf --plan plan").stdout.contains("planned-missing"));
    scratch.run("check in --plan plan --log plan").fails("record-clash");
}

#[test]
fn a_title_may_stand_in_a_table_of_its_own() {
    let scratch = Scratch::with("empty", &[]);
    let row = |left| format!(r"\trowd\cellx3000\cellx6000\pard\intbl {left}\cell Draft\cell\row");
    let (top, body) = (row("Protocol 301"), row("a").repeat(3));
    scratch.write("in/a.rtf", format!(r"{{\rtf1 {top}\pard Table 4 Ages\par {body}\pard\par}}"));
    assert_eq!(found(&scratch, "Title1,Title2\nProtocol 301,Table 4 Ages", ""), NONE);
}

/// With a title, merged and struck cells, numbers, a date, formulas and sheets that are no plan.
fn tracker() -> Workbook {
    let (mut book, plain) = (Workbook::new(), Format::new());
    let struck = Format::new().set_font_strikethrough();
    let mut add = |name: &str, csv: &str| {
        book.add_worksheet().set_name(name).unwrap().write_row_matrix(0, 0, rows(csv)).unwrap();
    };
    add("Log", "Output No.,Change\nTable 9,Added");
    add("Tables", "Study 1\nNumber,Title\n\n,Age ≥65\n,Safety Population\n,\n,Deaths");
    add("Figures", "Number,Title,Title 2\n14,Efficacy\n14.1,Survival");
    add("Listings", "Number,Title\n,Adverse Events");
    add("Footnotes", "Output,Footnote\nTable 14.1,Source: ADSL");
    add("Old", "Number,Title\nTable 14.1,Sex");
    book.worksheet_from_name("Old").unwrap().set_hidden(true);
    let tables = book.worksheet_from_name("Tables").unwrap();
    tables.merge_range(2, 0, 2, 1, "Baseline", &plain).unwrap();
    tables.merge_range(3, 0, 4, 0, "", &plain).unwrap().write(3, 0, 14.1).unwrap();
    tables.write_with_format(5, 0, 14.1, &Format::new().set_num_format("0.00")).unwrap();
    tables.write(5, 1, Formula::new(r#"="Vital"&" Signs""#).set_result("Vital Signs")).unwrap();
    tables.write_with_format(6, 0, 14.3, &struck).unwrap();
    book.worksheet_from_name("Figures").unwrap().write_with_format(2, 2, "Draft", &struck).unwrap();
    let date = ExcelDateTime::from_ymd(2001, 2, 16).unwrap();
    let listings = book.worksheet_from_name("Listings").unwrap();
    listings.write_with_format(1, 0, &date, &Format::new().set_num_format("dd.mm.yy")).unwrap();
    book
}

#[test]
fn a_workbook_is_read_as_it_shows_and_orders_a_bundle_too() {
    let scratch = study();
    assert_eq!(found(&scratch, tracker().save_to_buffer().unwrap(), ""), NONE);
    let run = scratch.run("check in --plan plan").prints("4 outputs").prints("\"Log\", \"Old\"");
    run.prints("struck out: sheet \"Tables\", row 7");
    let expected = [
        "Baseline|Table 14.1|Age ≥65 - Safety Population",
        "Baseline|Table 14.10|Vital Signs",
        "14 Efficacy|Figure 14.1|Survival",
        "|Listing 16.2.1|Adverse Events",
    ];
    assert_eq!(contents(&scratch), expected);
    let mut edited = tracker();
    edited.worksheet_from_name("Footnotes").unwrap().write(1, 1, "Source: DM").unwrap();
    let found = found(&scratch, edited.save_to_buffer().unwrap(), "");
    assert_eq!(found, ["footnote-differs in/t14_1_tdemog.rtf"]);
}

#[test]
fn what_is_unclear_is_refused_with_the_option_that_settles_it() {
    let scratch = study();
    let right = "Table 14.1,Age ≥65\nTable 14.10,\nFigure 14.1,\nListing 16.2.1,";
    let versions =
        book(&[("v1", "Number,Title\nTable 14.1,Sex"), ("v2", &format!("Number,Title\n{right}"))]);
    let two_numbers = format!("Table No,Title,Output No\n{}", right.replacen('\n', ",7\n", 1));
    for (plan, cause, option) in [
        (versions, "two sheets plan Table 14.1: \"v1\", \"v2\"", "--plan-sheet V2"),
        (two_numbers.into(), "\"Table No\" or \"Output No\"", "--plan-column number=table_no"),
        (
            format!("Ref,Title\n{right}").into(),
            "no row names an output",
            "--plan-column number=Ref",
        ),
    ] {
        scratch.write("plan", &plan);
        let flag = option.split(' ').next().unwrap();
        scratch.run("check in --plan plan").fails("list-invalid").says(cause).says(flag);
        assert_eq!(found(&scratch, plan, option), NONE);
    }
    for options in ["--plan-sheet x", "--plan-column title=x"] {
        scratch.run(&format!("check in --plan plan {options}")).fails("list-invalid").says("\"x\"");
    }
    scratch.run("check in --plan plan --plan-column colour=x").fails("usage");
    for plan in ["Number,Title\n#REF!,Ages", "Number,Title\n1,\"Ages\n2,Sexes", "PK\x03\x04"] {
        scratch.write("plan", plan);
        scratch.run("check in --plan plan").fails("list-invalid");
    }
}

#[test]
fn a_bundle_tells_of_a_list_that_contradicts_the_page() {
    let scratch = study();
    let run = |row: &str| {
        scratch.write("list.csv", format!("file,number,title\n{row}\n"));
        scratch.run("bundle in/t_vs.rtf --list list.csv -o all.rtf")
    };
    assert_eq!(run("t_vs,TABLE 14.10,Vital signs").clean().stderr, "");
    run("t_vs,,Signs").clean().says("NOTE: [title-differs]");
    run("t_vs,,Vital Signs - Full Analysis Set").exits(1).says("[title-differs] list.csv: line 2");
    run("t_vs,Table 14.11,").exits(1).says("say Table 14.11, and the page Table 14.10");
}

#[test]
fn a_list_as_a_workbook_gains_rows_only_where_nothing_is_lost() {
    let scratch = study();
    scratch.write("l.xlsx", book(&[("Mine", "Owner,File,Title\nAnn,t_vs,Signs")]));
    scratch.run("bundle in --write-list l.xlsx").clean().says("l.xlsx.bak");
    let list = sheet(&scratch.read("l.xlsx"), "Mine");
    assert_eq!(list[1], ["Ann", "t_vs", "Signs"]);
    assert_eq!(list[4], ["", "l_ae.rtf", "Adverse Events"]);
    let tracker = tracker().save_to_buffer().unwrap();
    scratch.write("t.xlsx", &tracker);
    scratch.run("bundle in --write-list t.xlsx").clean();
    scratch.write("in/new.rtf", r"{\rtf1 Table 15 New\par}");
    scratch.run("bundle in --write-list t.xlsx").fails("list-invalid").says("lacks new.rtf");
    assert_eq!(scratch.read("t.xlsx"), tracker);
}

//! `extract`: each table once, whoever paginated it.

use rayon::prelude::*;
use regex::bytes::Regex;
use rtfpage::{DataTable, ExtractOptions, Options};

use crate::support::data::without_pages;
use crate::support::{corpus, fixture, fixtures};

fn tables(rtf: &[u8], fill_keys: bool) -> Vec<DataTable> {
    let mut options = ExtractOptions::default();
    options.fill_keys = fill_keys;
    rtfpage::extract(rtf, &Options::default(), &options).unwrap().tables
}

pub fn row(cells: &[&str]) -> String {
    let edges: String =
        (1..=cells.len()).map(|cell| format!(r"\cellx{}", cell * 6000 / cells.len())).collect();
    let texts: String = cells.iter().map(|cell| format!(r"\pard\intbl{{{cell}}}\cell")).collect();
    format!("\\trowd{edges}{texts}\\row\n")
}

pub fn heading(cells: &[&str]) -> String {
    row(cells).replace(r"\trowd", r"\trowd\trhdr")
}

fn only_table(body: &str) -> DataTable {
    let rtf =
        format!(r"{{\rtf1{{\fonttbl{{\f0 Arial;}}{{\f1\fcharset2 Symbol;}}}}{body}\pard\par}}");
    let [table] = tables(rtf.as_bytes(), false).try_into().unwrap();
    table
}

fn cells(table: &DataTable) -> Vec<String> {
    table.rows.iter().map(|row| row.cells.join("|")).collect()
}

fn paginations() -> [Options; 4] {
    let mut all: [Options; 4] = Default::default();
    (all[1].max_rows, all[2].reflow, all[3].split_columns) = (Some(7), true, true);
    all
}

fn assert_same_when_paginated(name: &str, rtf: &[u8]) {
    let own = [false, true].map(|fill_keys| without_pages(tables(rtf, fill_keys)));
    for (index, options) in paginations().iter().enumerate() {
        let paginated = rtfpage::paginate(rtf, options).unwrap().rtf;
        let is_same =
            |fill_keys| own[usize::from(fill_keys)] == without_pages(tables(&paginated, fill_keys));
        assert!(
            paginated == rtf || (is_same(false) && is_same(true)),
            "{name}, pagination {index}"
        );
    }
}

/// This shows that the marks are taken off rightly, and nothing about the pages.
#[test]
fn a_paginated_file_gives_the_tables_of_its_original() {
    fixtures().par_iter().for_each(|(name, rtf)| assert_same_when_paginated(name, rtf));
}

#[test]
#[ignore = "needs the corpus"]
fn a_paginated_file_of_the_corpora_gives_the_tables_of_its_original() {
    crate::support::sample::one_in(4, corpus::files_of_both()).par_iter().for_each(|path| {
        assert_same_when_paginated(&path.to_string_lossy(), &std::fs::read(path).unwrap());
    });
}

/// As after Word has saved the file.
#[test]
fn pagination_without_its_marks_is_seen_through() {
    let marks = Regex::new(r"\{\\\*\\rtfpage [^}]*\}").unwrap();
    for (name, rtf) in fixtures() {
        let paginated = rtfpage::paginate(&rtf, &Options::default()).unwrap().rtf;
        let unmarked = marks.replace_all(&paginated, b"{}");
        // A later table's page need not have got the titles, so they cannot be known again.
        let data =
            |rtf| without_pages(tables(rtf, true)).into_iter().map(|own| (own.columns, own.rows));
        assert!(data(&unmarked).eq(data(&rtf)), "{name}");
    }
}

#[test]
fn a_row_has_its_kind_groups_by_line_and_page() {
    let paginated = rtfpage::paginate(fixture("demographics"), &Options::default()).unwrap();
    let [table] = tables(&paginated.rtf, false).try_into().unwrap();
    assert_eq!(
        table.titles[1..],
        ["Table 14.1.2.1", "Demographic and Baseline Characteristics", "Safety Population"]
    );
    assert_eq!(table.footnotes[0], "^{a} Mean of three readings that agree to within ±0.15 L.");
    assert_eq!(
        (&*table.columns[1].heading, &table.columns[1].spanning[..]),
        ("Placebo (N=200)", &["Treatment Group".into()][..])
    );
    let label =
        table.rows.iter().position(|row| row.cells[0] == "Body mass index (kg/m^{2})").unwrap();
    let [label, data] = [&table.rows[label], &table.rows[label + 2]];
    assert_eq!((label.kind, label.indent, label.page, table.rows[0].page), ("label", 0, 2, 1));
    assert_eq!(
        (data.kind, data.indent, &data.groups[..], &*data.cells[1]),
        ("data", 1, &label.cells[..1], "25.8 (3.1)")
    );

    let [table] = tables(&fixture("by-groups"), false).try_into().unwrap();
    let mut by_lines: Vec<_> = table.rows.iter().map(|row| row.by_line.clone().unwrap()).collect();
    by_lines.dedup();
    assert!(by_lines.len() == 3 && by_lines.iter().all(|line| !table.titles.contains(line)));
}

#[test]
fn an_authors_repeats_are_left_out() {
    let page = |rows: &[[&str; 2]]| {
        let rows: String = rows.iter().map(|cells| row(cells)).collect();
        format!(r"\pard Table 1\par{}{rows}\pard Source: ADAE\par", heading(&["Term", "n"]))
    };
    let first = page(&[["Cardiac", ""], [r"\li200 Angina", "1"]]);
    let second = page(&[
        ["Cardiac (continued)", ""],
        [r"\li200 Arrest", "2"],
        ["Eye", ""],
        [r"\li200 Dry", "3"],
    ]);
    let table = only_table(&format!(r"{first}\page {second}"));
    assert_eq!(cells(&table), ["Cardiac|", "Angina|1", "Arrest|2", "Eye|", "Dry|3"]);
    assert_eq!((&table.rows[2].groups[..], table.rows[2].page), (&["Cardiac".into()][..], 2));
    assert_eq!([table.titles, table.footnotes], [["Table 1"], ["Source: ADAE"]]);
}

#[test]
fn panels_are_joined_only_if_their_rows_match() {
    let panel = |name, ids: [&str; 2]| {
        [heading(&["Subject", name]), row(&[ids[0], "1"]), row(&[ids[1], "2"])].concat()
    };
    let report = |ids| {
        format!(
            r"{{\rtf1\pard Listing 1\par{}\pard\par{}\pard\par}}",
            panel("Day 1", ["001", "002"]),
            panel("Day 8", ids)
        )
    };
    let [joined] = tables(report(["001", "002"]).as_bytes(), false).try_into().unwrap();
    assert_eq!(cells(&joined), ["001|1|1", "002|2|2"]);
    assert_eq!(tables(report(["002", "001"]).as_bytes(), false).len(), 2);
}

#[test]
fn a_row_of_a_split_table_has_the_page_of_its_first_panel() {
    let wide = |cells: [&str; 3]| {
        row(&cells).replace("cellx4000", "cellx9000").replace("cellx6000", "cellx16000")
    };
    let rows: String = (1..=6).map(|id| wide([&format!("00{id}"), "a", "b"])).collect();
    let rtf = format!(
        r"{{\rtf1\pard Listing 1\par{}{rows}\pard\par}}",
        wide(["Subject", "A", "B"]).replace(r"\trowd", r"\trowd\trhdr")
    );
    for (panels, expected) in [
        (rtfpage::Panels::default(), [1, 1, 1, 2, 2, 2]),
        (rtfpage::Panels::Interleave, [1, 1, 1, 3, 3, 3]),
    ] {
        let mut options = Options::default();
        (options.split_columns, options.max_rows, options.panels) = (true, Some(3), panels);
        let paginated = rtfpage::paginate(rtf.as_bytes(), &options).unwrap();
        assert_eq!(paginated.pages_after, 4);
        let [table] = tables(&paginated.rtf, false).try_into().unwrap();
        assert_eq!(table.rows.iter().map(|row| row.page).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn text_is_exact() {
    let written = [
        r"  007 ",
        r"-0.50",
        r"m{\super 2}{\super a}",
        r"FEV{\sub 1}",
        r"{\f1 a}\~\u8805?",
        r"a  b\line c",
        r"1\_2{\v x}",
    ];
    let rows: String = written.iter().map(|cell| row(&["x", cell])).collect();
    let table = only_table(&(heading(&["Term", "Value"]) + &rows));
    let values: Vec<_> = table.rows.iter().map(|row| row.cells[1].as_str()).collect();
    assert_eq!(values, ["007", "-0.50", "m^{2a}", "FEV_{1}", "α ≥", "a  b\nc", "1-2"]);
}

#[test]
fn tabulates_values_stand_in_the_row_of_their_level() {
    let merged = |word: &str, cells| {
        row(cells).replace(r"\cellx6000", &format!(r"\{word}\clvertalb\cellx6000"))
    };
    let rows = [
        row(&["Age", "54"]),
        merged("clvmgf", &["Season", "15"]),
        merged("clvmrg", &["Winter", ""]),
        row(&["Spring", "19"]),
    ];
    assert_eq!(
        cells(&only_table(&(heading(&["Item", "N"]) + &rows.concat()))),
        ["Age|54", "Season|", "Winter|15", "Spring|19"]
    );
}

#[test]
fn keys_are_filled_on_request_and_missing_values_are_not() {
    let [[printed], [filled]]: [[DataTable; 1]; 2] =
        [false, true].map(|fills| tables(&fixture("deviations"), fills).try_into().unwrap());
    assert!(printed.rows.iter().any(|row| row.cells[1].is_empty()));
    let mut keys = [""; 2];
    for (printed, filled) in printed.rows.iter().zip(&filled.rows) {
        keys = [0, 1]
            .map(|key| if printed.cells[key].is_empty() { keys[key] } else { &printed.cells[key] });
        assert_eq!(
            (&filled.cells[..2], &filled.cells[2..]),
            (&keys.map(String::from)[..], &printed.cells[2..])
        );
    }
}

#[test]
fn a_result_across_the_foot_stays_a_row_and_a_note_does_not() {
    let group = |name: &str, result: &str| {
        let rows = [row(&["Week 1", "1"]), row(&[result]), row(&["AE = adverse event"])];
        format!(
            r"\pard Table 1\par Test={name}\par{}{}\pard\par",
            heading(&["Visit", "n"]),
            rows.concat()
        )
    };
    let table = only_table(&[group("ALT", "p = 0.03"), group("AST", "p = 0.91")].join(r"\page"));
    assert_eq!(cells(&table), ["Week 1|1", "p = 0.03|", "Week 1|1", "p = 0.91|"]);
    assert_eq!(table.rows[3].by_line.as_deref(), Some("Test=AST"));
    assert_eq!(table.footnotes, ["AE = adverse event"]);
}

#[test]
fn groups_that_only_their_counts_tell_apart_are_named_by_those() {
    let page = |name| {
        format!(r"\pard Table 1\par{}{}\pard\par", heading(&["Visit", name]), row(&["Week 1", "1"]))
    };
    let table = only_table(&[page("Placebo (N=10)"), page("Placebo (N=20)")].join(r"\page"));
    let names: Vec<_> = table.rows.iter().map(|row| row.by_line.as_deref().unwrap()).collect();
    assert_eq!(names, ["Placebo (N=10)", "Placebo (N=20)"]);
}

#[test]
fn comparisons_under_a_table_of_means_have_their_own_headings() {
    let means = [
        heading(&["Arm", "N", "Baseline", "N", "Week 20", "Change"]),
        row(&["Drug", "61", "16.6", "61", "6.6", "-7.0"]),
    ];
    let pairs =
        [row(&["Comparison", "Difference", "p-Value"]), row(&["Drug vs Placebo", "1.7", "0.130"])];
    let found = tables(
        format!(r"{{\rtf1{}{}\pard\par}}", means.concat(), pairs.concat()).as_bytes(),
        false,
    );
    assert_eq!(
        found.iter().map(cells).collect::<Vec<_>>(),
        [["Drug|61|16.6|61|6.6|-7.0"], ["Drug vs Placebo|1.7|0.130"]]
    );
}

#[test]
fn a_key_is_filled_whole_or_not_at_all_and_not_into_the_grand_total() {
    let first_cells = |rows: &[[&str; 3]]| {
        let rows: String = rows.iter().map(|cells| row(cells)).collect();
        let rtf = format!(r"{{\rtf1{}{rows}\pard\par}}", heading(&["Site", "Subject", "Doses"]));
        tables(rtf.as_bytes(), true)[0]
            .rows
            .iter()
            .map(|row| row.cells[0].clone())
            .collect::<Vec<_>>()
    };
    let totals = [
        ["01", "001", "5"],
        ["", "002", "6"],
        ["", "Total", "11"],
        ["02", "003", "1"],
        ["", "004", "2"],
        ["", "Total", "3"],
        ["", "Overall", "14"],
    ];
    let filled = first_cells(&totals);
    assert_eq!([&filled[1], &filled[4], &filled[6]], ["01", "02", ""]);
    let wrapped = [
        ["01/", "001", "5"],
        ["USA", "002", "6"],
        ["", "003", "1"],
        ["", "", ""],
        ["02/", "004", "2"],
        ["CAN", "005", "3"],
        ["", "006", "4"],
    ];
    assert_eq!(first_cells(&wrapped)[2], "");
}

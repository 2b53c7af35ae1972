//! Kinds of report that are easy to misread, in the small files of `fixtures/cases/reading`.

use std::path::Path;

use rtfpage::{DataTable, Options, Panels};

use crate::support::paged::{findings, options, paginated, warnings};
use crate::support::printed::{self, words};

fn case(name: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/cases/reading");
    std::fs::read(folder.join(format!("{name}.rtf"))).unwrap()
}

/// The lines of each page's body, from a run with no warning that `diff` passes.
#[track_caller]
fn pages(name: &str, options: &Options) -> Vec<Vec<String>> {
    let result = paginated(name, &case(name), options);
    assert_eq!(warnings(&result), [""; 0]);
    let comparison = rtfpage::diff(&case(name), &result.rtf, &Options::default()).unwrap();
    assert!(comparison.is_same(), "{}", comparison.verdict());
    let lines =
        |page: &printed::Page| page.body.iter().map(|line| words(&line.cells.join(" "))).collect();
    printed::pages(&result.rtf).iter().map(lines).collect()
}

fn tables(name: &str) -> Vec<DataTable> {
    rtfpage::extract(&case(name), &Options::default(), &Default::default()).unwrap().tables
}

#[test]
fn rows_of_underscores_part_groups_and_are_no_data() {
    let pages = pages("separator-rows", &options(|o| o.reflow = true));
    assert!(pages.len() < 10 && pages.iter().all(|page| page[3].starts_with("S0")), "{pages:?}");
    let [table] = tables("separator-rows").try_into().unwrap();
    assert_eq!(
        table.rows.iter().filter(|row| row.cells[1].starts_with('K')).count(),
        table.rows.len()
    );
    assert!(!table.footnotes.concat().contains('_'));
}

#[test]
fn a_tables_caption_is_not_repeated_over_the_next_figure() {
    let lines = pages("caption-over-figure", &Options::default()).concat();
    assert_eq!(lines.iter().filter(|line| line.starts_with("Testing Equality")).count(), 1);
}

#[test]
fn headings_may_start_in_the_page_header_and_end_in_the_body() {
    let pages = pages("headings-half-in-page-header", &Options::default());
    assert_eq!(Vec::from_iter(pages.iter().map(|page| &page[0])), ["Fruit Grade North South"; 2]);
    assert_eq!(tables("headings-half-in-page-header")[0].rows.len(), 80);
}

#[test]
fn the_last_heading_row_is_no_label() {
    let pages = pages("heading-row-as-label", &Options::default());
    assert_eq!(
        Vec::from_iter(pages.iter().map(|page| &page[2])),
        ["Parameter (N=12) (N=12) (N=24)"; 2]
    );
    assert!(!pages.concat().concat().contains("Parameter (continued)"));
}

#[test]
fn a_small_table_is_not_a_title() {
    let tables = tables("table-taken-for-titles");
    assert_eq!(tables.len(), 4);
    assert!(tables[2].rows.iter().any(|row| row.cells[0] == "Levene"));
}

#[test]
fn the_tables_of_two_procedures_are_not_panels() {
    assert_eq!(
        Vec::from_iter(tables("two-procs-joined").iter().map(|own| own.columns.len())),
        [3, 4]
    );
}

#[test]
fn a_table_with_no_widths_is_sized_by_its_content() {
    let result = paginated("autofit", &case("autofit-no-widths"), &Options::default());
    assert_eq!((result.is_changed, result.pages_after, warnings(&result)), (false, 1, vec![]));
    // In equal columns the first cell of each row would wrap.
    let measured = rtfpage::measure(&case("autofit-no-widths"), &Options::default()).unwrap();
    let measured = serde_json::to_value(measured).unwrap();
    let first_cell = &measured["rows"][1]["cells"][0]["lines"];
    assert_eq!(*first_cell, serde_json::json!(["LATE RIPENING DESSERT APPLE NUMBER 0"]));
}

#[test]
fn a_text_listing_has_its_titles_ruled_headings_and_footnote_on_each_page() {
    assert!(findings(&case("text-listing"), &Options::default()).contains(&"titles-missing"));
    let pages = pages("text-listing", &options(|o| o.max_rows = Some(30)));
    let rule = "-".repeat(110);
    let top = ["Study QX-101", "Table 14.3.2", "Laboratory Results", &rule];
    for page in &pages {
        assert_eq!(page[..4], top);
        assert_eq!(page[4..6], ["Subject Record Visit Result Comment", &rule]);
        assert!(page[6].starts_with("S01"));
        assert_eq!(page[page.len() - 2..], [&rule, "Source: invented data."]);
    }
    let records = pages.concat().into_iter().filter(|line| line.contains("Week"));
    assert_eq!((pages.len(), records.count()), (5, 130));
    let [table] = tables("text-listing").try_into().unwrap();
    assert_eq!(table.rows.len(), 130);
    assert_eq!(table.rows[1].cells, ["", "K002", "Week 2", "23.0", "repeat sample"]);
}

#[test]
fn a_key_in_a_text_listing_is_filled_in_without_moving_the_columns() {
    let broken = options(|o| o.break_at_row = vec![6]);
    let result = paginated("text-listing", &case("text-listing"), &broken);
    assert_eq!(
        printed::pages(&result.rtf)[1].body[6].cells,
        ["S0100       K003      Week 4              68.5   repeat sample"]
    );
}

#[test]
fn a_changed_cell_of_a_text_listing_is_named_by_its_column() {
    let changed = String::from_utf8(case("text-listing")).unwrap().replace("  68.5", "  86.5");
    let found = rtfpage::diff(&case("text-listing"), changed.as_bytes(), &Options::default());
    let first = serde_json::to_value(found.unwrap()).unwrap()["differences"][0].take();
    assert_eq!([&first["heading"], &first["old"]["text"]], ["Result", "68.5"]);
}

#[test]
fn plain_text_with_no_ruled_headings_is_not_left_in_silence() {
    let unruled = String::from_utf8(case("text-listing")).unwrap().replace("--", "");
    let result = rtfpage::paginate(unruled.as_bytes(), &Options::default()).unwrap();
    let checked = rtfpage::check(unruled.as_bytes(), &Options::default()).unwrap();
    for said in [result.diagnostics, checked.findings] {
        assert!(said.iter().any(|note| note.code == "role-in-doubt" && note.place.page == Some(2)));
    }
}

#[test]
fn panels_that_take_turns_are_joined_and_cut_afresh() {
    let asked = options(|o| (o.reflow, o.panels) = (true, Panels::Interleave));
    let pages = pages("panels-by-page", &asked);
    let column = |page: &[String], index: usize| -> Vec<String> {
        let rows = page.iter().filter(|line| line.starts_with("S0"));
        rows.map(|line| line.split(' ').nth(index).unwrap().into()).collect()
    };
    assert_eq!(pages.len(), 4);
    for pair in pages.chunks(2) {
        assert_eq!(column(&pair[0], 0), column(&pair[1], 0));
        assert!(column(&pair[0], 1).iter().all(|sample| sample.starts_with('K')));
        assert!(column(&pair[1], 1).iter().all(|tube| tube.starts_with('P')));
    }
    assert_eq!(tables("panels-by-page")[0].rows.len(), 48);
}

#[test]
fn a_caption_that_ends_a_paragraph_of_notes_stays_with_its_table() {
    let lines = |page: &printed::Page| -> Vec<String> {
        page.body.iter().flat_map(|line| line.cells[0].lines()).map(words).collect()
    };
    let name = "caption-shares-paragraph";
    let result = paginated(name, &case(name), &Options::default());
    let pages: Vec<_> = printed::pages(&result.rtf).iter().map(lines).collect();
    let is_caption = |line: &String| line == "Regression with robust errors";
    let is_over_table = |pair: &&[String]| is_caption(&pair[0]) && pair[1].starts_with("Outcome");
    assert_eq!(pages.iter().flat_map(|page| page.windows(2)).filter(is_over_table).count(), 6);
    assert_eq!(pages.concat().into_iter().filter(is_caption).count(), 6);
    assert!(pages.iter().all(|page| page[page.len() - 1].starts_with("Prob > F")));
    assert!(findings(&case(name), &Options::default()).contains(&"titles-missing"));
}

#[test]
fn continued_keys_say_so_and_change_no_content() {
    let asked = options(|o| (o.continued_keys, o.max_rows, o.reflow) = (true, Some(3), true));
    let pages = pages("separator-rows", &asked);
    let (marked, plain): (Vec<_>, Vec<_>) =
        pages.iter().map(|page| &page[3]).partition(|first| first.contains(" (continued) K"));
    assert!(marked.len() > 10 && marked.iter().all(|first| first.starts_with("S0")), "{marked:?}");
    // A subject's own first row is never marked.
    let subjects = tables("separator-rows").remove(0).rows.into_iter();
    assert_eq!(plain.len(), subjects.filter(|row| !row.cells[0].is_empty()).count());
}

#[test]
fn the_block_that_inspect_prints_changes_no_page() {
    for name in ["caption-shares-paragraph", "text-listing", "../pages/notes-in-braces"] {
        let mut block = Vec::new();
        let inspection = rtfpage::inspect(&case(name), &Options::default()).unwrap();
        inspection.write_toml("*.rtf", &mut block).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        std::fs::write(path("rtfpage.toml"), block).unwrap();
        std::fs::write(path("in.rtf"), case(name)).unwrap();
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_rtfpage"));
        command.arg("paginate").arg(path("in.rtf")).arg("-o").arg(path("out.rtf"));
        assert!(command.output().unwrap().status.success());
        let unpinned = rtfpage::paginate(case(name), &Options::default()).unwrap().rtf;
        assert!(std::fs::read(path("out.rtf")).unwrap() == unpinned, "{name}");
    }
}

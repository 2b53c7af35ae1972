//! Kinds of report that are easy to misread, in the small files of `fixtures/cases/reading`.

use std::path::Path;

use rtfpage::{DataTable, Options};

use crate::support::paged::{options, paginated, warnings};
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

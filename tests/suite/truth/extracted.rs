//! `extract` on generated reports, held against the rows that they were made with.

use rayon::prelude::*;
use rtfpage::{DataRow, DataTable, ExtractOptions, Options};

use super::generate::generate;
use super::report::{Report, Row, Table};
use super::trial;
use crate::support::data::without_pages;
use crate::support::sample;

/// Word for word, a row's cells that have text.
pub(super) fn filled(cells: &[String]) -> Vec<String> {
    let words = |cell: &String| cell.split_whitespace().collect::<Vec<_>>().join(" ");
    cells.iter().map(words).filter(|cell| !cell.is_empty()).collect()
}

pub(super) fn true_rows(report: &Report) -> Vec<(&Table, &Row)> {
    let rows =
        report.tables.iter().flat_map(|table| table.rows.iter().map(move |row| (table, row)));
    rows.filter(|(_, row)| !filled(&row.cells).is_empty()).collect()
}

/// Whether each cell is as it was printed, or is a key with its true value or with none.
fn is_true_of(found: &DataRow, row: &Row) -> bool {
    if found.cells.len() != row.cells.len() {
        return filled(&found.cells) == filled(&row.cells);
    }
    found.cells.iter().enumerate().all(|(column, cell)| {
        let own = filled(std::slice::from_ref(cell));
        own == filled(&row.cells[column..=column])
            || row.keys.get(column).is_some_and(|key| key == cell)
    })
}

/// The first way in which `tables` say something that is not so, or lack a row.
fn fault(report: &Report, tables: &[DataTable]) -> Option<String> {
    let (found, rows) = (tables.iter().flat_map(|table| &table.rows), true_rows(report));
    for (found, (table, row)) in found.clone().zip(&rows) {
        let by_line = found.by_line.as_deref().unwrap_or_default();
        let is_another_groups = |other: &Table| {
            other.by_line != table.by_line
                && other
                    .by_line
                    .as_ref()
                    .is_some_and(|other| by_line.lines().any(|own| own == other))
        };
        if !is_true_of(found, row) {
            return Some(format!("{:?} for {:?}", found.cells, row.cells));
        } else if found.groups.iter().any(|group| !row.labels.contains(group)) {
            return Some(format!("the groups {:?} for {:?}", found.groups, row.labels));
        } else if report.tables.iter().any(is_another_groups) {
            return Some(format!("the BY line {by_line:?} for {:?}", table.by_line));
        }
    }
    let count = found.count();
    (count != rows.len()).then(|| format!("{count} rows for {}", rows.len()))
}

fn judge(seed: u64) -> Option<String> {
    let (report, options) = generate(seed);
    let input = trial::rtf(&report);
    let paginated = rtfpage::paginate(&input, &options).unwrap().rtf;
    [false, true].into_iter().find_map(|fill_keys| {
        let mut extracting = ExtractOptions::default();
        extracting.fill_keys = fill_keys;
        let tables = |rtf| {
            without_pages(rtfpage::extract(rtf, &Options::default(), &extracting).unwrap().tables)
        };
        let own = tables(&input);
        let differs = (own != tables(&paginated)).then(|| "its paginated form differs".to_owned());
        let fault = differs.or_else(|| fault(&report, &own))?;
        Some(format!(
            "seed {seed} ({}, {:?}, {:?}, keys filled: {fill_keys}): {fault}",
            report.kind, report.producer, report.arrangement
        ))
    })
}

#[test]
fn each_row_is_extracted_once_and_truly() {
    let count = if sample::is_exhaustive() { 2000 } else { 150 };
    let first = sample::seed();
    let faults: Vec<_> = (first..first + count).into_par_iter().filter_map(judge).collect();
    assert!(faults.is_empty(), "{} of {count}:\n{}", faults.len(), faults.join("\n"));
}

/// Blank rows part its subjects. One ends a page, and the next page restates "Treatment: Placebo".
#[test]
fn a_restated_label_is_no_sign_that_blank_rows_end_groups() {
    assert_eq!(judge(93_000_193), None);
}

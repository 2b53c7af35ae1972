//! The rows that `--break-at-row` and `--break-before` name, and what to say if there are none.

use regex::Regex;

use crate::model::{Report, Rows};
use crate::plan::pages::Plan;
use crate::rtf::document::Document;
use crate::{Diagnostic, Options};

/// Each number of `--break-at-row` in order, with its block if the file has so many rows.
pub(crate) fn named_rows(document: &Document, options: &Options) -> Vec<(usize, Option<usize>)> {
    let mut numbers = options.break_at_row.clone();
    numbers.sort_unstable();
    numbers.dedup();
    let blocks = (0..document.body.len())
        .filter(|block| document.table_row(&document.body[*block]).is_some());
    let rows: Vec<usize> = blocks.take(numbers.last().copied().unwrap_or(0)).collect();
    let block = |number: usize| rows.get(number.checked_sub(1)?).copied();
    numbers.into_iter().map(|number| (number, block(number))).collect()
}

/// Warnings on the named rows above which their page has other rows of data, or that do not exist.
pub(crate) fn missed_rows(
    named: &[(usize, Option<usize>)],
    report: &Report,
    plan: &Plan,
) -> Vec<Diagnostic> {
    let opens_page = |row: usize| {
        let index = report.sheets.partition_point(|sheet| sheet.blocks.end <= row);
        let (sheet, planned) = (&report.sheets[index], &plan.sheets[index]);
        let cut = planned.cuts[..planned.page_of(row) - planned.pages.start].last();
        let top = cut.map_or(sheet.blocks.start, |cut| cut.dropped.end);
        let mut segments = sheet.parts.iter().flat_map(|part| &part.segments);
        !segments.any(|segment| {
            let first = segment.outline.class_names.map_or(segment.body.start, |(row, _)| row + 1);
            first.max(top) < segment.body.end.min(row)
        })
    };
    let missed = named.iter().filter(|(_, row)| !row.is_some_and(opens_page));
    let warning = |(number, row): &(usize, Option<usize>)| {
        let cause = if row.is_some() { "is not in a table's body" } else { "does not exist" };
        Diagnostic::warning(
            "option-unused",
            format!("--break-at-row names row {number}, which {cause}"),
            "`rtfpage inspect` shows the rows of each table, and `rtfpage measure` numbers them all.",
        )
    };
    missed.map(warning).collect()
}

/// The cells of a row that match, each trimmed. Last comes `usize::MAX` if the whole row matches, with
/// tabs between its cells.
pub(super) fn matching_cells(
    document: &Document,
    row: usize,
    pattern: &Regex,
) -> impl Iterator<Item = usize> {
    let rows = Rows::of(document);
    let cells = (0..rows.cell_count(row))
        .filter(move |cell| pattern.is_match(rows.text(row, *cell).trim()));
    let whole = move |_: &usize| pattern.is_match(&document.block_text(&document.body[row]));
    cells.chain([usize::MAX].into_iter().filter(whole))
}

pub(super) fn matches(document: &Document, row: usize, pattern: &Regex) -> bool {
    matching_cells(document, row, pattern).next().is_some()
}

pub(crate) fn unmatched_patterns(
    document: &Document,
    report: &Report,
    patterns: &[Regex],
) -> Vec<Diagnostic> {
    let rows = || report.segments().flat_map(|segment| segment.body.clone());
    let unmatched =
        patterns.iter().filter(|pattern| !rows().any(|row| matches(document, row, pattern)));
    let note = |pattern| {
        Diagnostic::note(
            "pattern-unmatched",
            format!("--break-before \"{pattern}\" matches no row"),
            "Nothing needs doing, unless the pattern is mistaken.",
        )
    };
    unmatched.map(note).collect()
}

//! Finds the rows at the top of a page that only repeat what an earlier page said.

use super::panel::PanelBody;
use super::{Link, Rows, Segment};
use crate::Options;
use crate::rtf::document::Merge;
use crate::text::{given_marks, single_spaced, without_continued};

/// The words that `copy` adds to `label`, if it is otherwise the same, or has fewer cells filled.
pub(super) fn addition(
    rows: Rows,
    [label, copy]: [usize; 2],
    column: usize,
    options: &Options,
) -> Option<String> {
    // Whoever repeats a label by hand may let it span the table.
    let cell = |row| if rows.is_full_width(row) { 0 } else { column };
    let words = |row, cell| single_spaced(&rows.text(row, cell)).into_owned();
    let mut others = (0..rows.cell_count(copy)).filter(|other| *other != cell(copy));
    if !others
        .all(|other| !rows.is_filled(copy, other) || words(copy, other) == words(label, other))
    {
        return None;
    }
    let (name, text) = (words(label, cell(label)), words(copy, cell(copy)));
    let added = text.strip_prefix(without_continued(&name, &given_marks(options)))?;
    (!added.starts_with(char::is_alphanumeric)).then(|| added.trim_start().to_owned())
}

/// Whether some added words are a "(continued)" that is known or was given.
pub(super) fn is_known_mark(added: &str, options: &Options) -> bool {
    without_continued(&format!("x {added}"), &given_marks(options)) == "x"
}

/// For each segment, the row in which PROC TABULATE names its class variables, and how many cells
/// do so. SAS gives that row no `\trhdr`, since it merges its other cells with the first data row.
pub(super) fn class_names(body: PanelBody) -> Vec<Option<(usize, usize)>> {
    let rows = body.rows;
    let own = |segment: &Segment| {
        let row = segment.body.start;
        let count = rows.cell_count(row);
        let cells = (0..count).position(|cell| rows.merge(row, cell) != Merge::None)?;
        let is_merged = |cell| {
            rows.merge(row, cell) == Merge::First && rows.merge(row + 1, cell) == Merge::Covered
        };
        let names_classes = segment.body.len() > 1
            && !segment.headings.is_empty()
            && rows.first_filled(row).is_some_and(|first| first < cells)
            && rows.is_filled(row + 1, cells - 1)
            && (cells..count).all(is_merged)
            && (row + 2 >= segment.body.end || rows.merge(row + 2, cells) != Merge::Covered)
            && (rows.is_bold(row, 0) || !rows.is_filled(row - 1, 0));
        names_classes.then_some((row, cells))
    };
    let mut last: Option<(usize, usize)> = None;
    let of_segment = |segment: &&Segment| {
        let copy = segment.body.start;
        let is_copy = |&(row, cells): &(usize, usize)| {
            let is_same = |cell| match cell < cells {
                true => rows.text(copy, cell) == rows.text(row, cell),
                false => !rows.is_filled(copy, cell),
            };
            segment.link >= Link::GoesOn && (0..rows.cell_count(copy)).all(is_same)
        };
        last = own(segment).or(last.filter(is_copy).map(|(_, cells)| (copy, cells)));
        last
    };
    body.segments.iter().map(of_segment).collect()
}

//! Finds the rows at the top of a page that only repeat what an earlier page said.

use super::body::PanelBody;
use crate::Options;
use crate::model::producer::sas;
use crate::model::{Link, Rows, Segment};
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

/// For each segment, its row of [class names](sas::class_names), or a page's copy of that row.
pub(super) fn class_names(body: PanelBody) -> Vec<Option<(usize, usize)>> {
    let rows = body.rows;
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
        last = sas::class_names(rows, segment.headings.clone(), segment.body.clone())
            .or(last.filter(is_copy).map(|(_, cells)| (copy, cells)));
        last
    };
    body.segments.iter().map(of_segment).collect()
}

//! Finds the author's pages that hold nothing but a table's titles, headings or footnotes.
//!
//! Such a page looks like a report with no data. But that would have a title or a message of its
//! own, where this only repeats the lines of the page next to it.

use rustc_hash::FxHashSet;

use super::links::LineReader;
use crate::model::{Part, Rows, Sheet};
use crate::rtf::document::Margin;

/// More lines than this are a page of notes, which the author meant.
const MOST_STRAY_NOTES: usize = 10;

pub(crate) fn mark(reader: &LineReader, sheets: &mut [Sheet]) {
    if sheets.len() > 1 {
        mark_repeats(reader, sheets.iter_mut());
        mark_repeats(reader, sheets.iter_mut().rev());
    }
    for index in 1..sheets.len() {
        let holds_stray_notes = is_stray_notes(reader.rows, &sheets[index - 1], &sheets[index]);
        sheets[index].holds_stray_notes = holds_stray_notes;
        sheets[index].is_rowless |= holds_stray_notes;
    }
}

/// Marks each sheet that only repeats the lines around the last one that had rows.
fn mark_repeats<'s>(reader: &LineReader, sheets: impl Iterator<Item = &'s mut Sheet>) {
    let rows = reader.rows;
    let mut neighbour = None;
    for sheet in sheets.filter(|sheet| !sheet.is_rowless && !sheet.parts.is_empty()) {
        let top = sheet.parts[0].titles.start;
        let margins = [Margin::Header, Margin::Footer].map(|margin| {
            reader.margin(top, margin).into_iter().map(|line| line.unmarked).collect::<Vec<_>>()
        });
        sheet.is_rowless = neighbour.as_ref().is_some_and(|(known, lines): &(_, FxHashSet<_>)| {
            // All pictures have the same text, so one never counts as a repeat.
            let is_repeat = |block: usize| {
                !rows.has_picture(block)
                    && lines.contains(&reader.of(&rows.document.body[block]).unmarked)
            };
            *known == margins && rows.shown(sheet.blocks.clone()).all(is_repeat)
        });
        if !sheet.is_rowless {
            let parts = sheet.parts.iter().filter(|part| !part.segments.is_empty());
            let lines = reader.lines(parts.flat_map(Part::repeatable_blocks));
            neighbour = Some((margins, lines.into_iter().map(|line| line.unmarked).collect()));
        }
    }
}

/// Whether a break within one section parts a table from its only footnotes.
fn is_stray_notes(rows: Rows, upper: &Sheet, lower: &Sheet) -> bool {
    let document = rows.document;
    let shown = || rows.shown(lower.blocks.clone());
    let Some((above, first)) = upper.parts.last().zip(shown().next()) else { return false };
    let is_text = |block| rows.is_full_width(block) && !rows.has_picture(block);
    rows.is_note(first)
        && !above.segments.is_empty()
        && above.footnote_lines(document).is_empty()
        && document.section_of(above.body.start) == document.section_of(first)
        && shown().all(is_text)
        && shown().count() <= MOST_STRAY_NOTES
}

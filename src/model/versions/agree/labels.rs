//! Confirms a "(continued)" label in one file by the groups of the other.
//!
//! Pages can be too short to show a table's groups. "Cardiac disorders (continued)" is still a
//! repeat if the other file has the page's first row under "Cardiac disorders".

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::versions::lines::{LineRole, Lines};
use crate::model::{Report, Rows};
use crate::rtf::document::Document;
use crate::text::{given_marks, single_spaced, without_continued};

/// A page repeats at most this many labels.
const MOST_LABELS: usize = 32;

/// A row's last cell, which is no key and so is never filled in.
fn last_cell(rows: Rows, row: usize) -> String {
    single_spaced(&rows.text(row, rows.cell_count(row).saturating_sub(1))).into_owned()
}

/// Marks the rows with which `file`'s pages start that `other` shows to be open labels.
pub(crate) fn confirm(file: &mut Lines, report: &Report, (document, other): (&Document, &Report)) {
    let marks = given_marks(file.options);
    let name = |text: &str| single_spaced(without_continued(text, &marks)).into_owned();
    let rows = Rows::of(file.document);
    let marked_label = |row: usize| {
        let mut filled = (0..rows.cell_count(row)).filter(|cell| rows.is_filled(row, *cell));
        let text = rows.text(row, filled.next().filter(|_| filled.next().is_none())?);
        Some(name(&text)).filter(|name| *name != single_spaced(&text))
    };
    // Keyed by the last cell of a page's first data row: that row, a label row above it, and the
    // label's name.
    let mut claims = FxHashMap::<_, Vec<(usize, usize, String)>>::default();
    for segment in report.parts().filter_map(|part| part.segments.first()) {
        let top = segment.body.clone().take(MOST_LABELS);
        let mut labels: Vec<_> = top.map_while(|row| Some((row, marked_label(row)?))).collect();
        let first = segment.body.start + labels.len();
        let mut names = FxHashSet::default();
        labels.retain(|(_, label)| names.insert(label.clone()));
        let unknown =
            labels.into_iter().filter(|(row, _)| segment.outline.restated(*row).is_none());
        for (row, label) in unknown.filter(|_| first < segment.body.end) {
            let alike = claims.entry(last_cell(rows, first)).or_default();
            alike.extend((alike.len() < MOST_LABELS).then_some((first, row, label)));
        }
    }
    if claims.is_empty() {
        return;
    }
    let (theirs, mut confirmed) = (Rows::of(document), FxHashSet::default());
    for segment in other.segments() {
        let label_name =
            |label| name(&theirs.text(label, segment.outline.label_cell(theirs, label)));
        // The page may show one panel of a table that is too wide, which can end in any column.
        let is_wide = segment.too_wide_row(document).is_some();
        for row in segment.body.clone() {
            let count = theirs.cell_count(row);
            let text = |cell: usize| single_spaced(&theirs.text(row, cell)).into_owned();
            let is_panel = |first: usize| {
                let has = |cell: usize| {
                    let value = single_spaced(&rows.text(first, cell)).into_owned();
                    !theirs.is_filled(row, cell) || (cell..count).any(|at| text(at) == value)
                };
                (0..rows.cell_count(first)).filter(|cell| rows.is_filled(first, *cell)).all(has)
            };
            let is_row = |first: usize| {
                let mut filled = (0..theirs.cell_count(row)).filter(|c| theirs.is_filled(row, *c));
                filled.all(|c| {
                    single_spaced(&theirs.text(row, c)) == single_spaced(&rows.text(first, c))
                })
            };
            let is_true = |(first, _, label): &&(usize, usize, String)| {
                (is_row(*first) || (is_wide && is_panel(*first)))
                    && segment.outline.labels_over(row).any(|over| label_name(over) == *label)
            };
            let ends = if is_wide { 0 } else { count.saturating_sub(1) }..count;
            let claimed =
                ends.filter(|_| !theirs.is_blank(row)).filter_map(|cell| claims.get(&text(cell)));
            confirmed.extend(claimed.flatten().filter(is_true).map(|(_, row, _)| *row));
        }
    }
    for line in file.lines.iter_mut().filter(|line| line.place.story.is_none()) {
        if confirmed.contains(&line.place.block) {
            line.role = LineRole::Restated;
        }
    }
}

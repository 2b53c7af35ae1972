//! How each body row looks beside its neighbours, from which labels are told.

use super::body::{BodyRow, PanelBody};
use crate::Length;
use crate::model::find::line_look::Look;
use crate::model::words::vocabulary;
use crate::rtf::document::Merge;

/// Deeper labels are read as data, which bounds what a page can have to repeat.
pub(super) const DEEPEST: usize = 32;

/// From most to least prominent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Emphasis {
    FullWidth,
    BoldAlone,
    Alone,
    Bold,
    None,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub row: usize,
    /// `None` if the label column is blank.
    pub indent: Option<Length>,
    pub emphasis: Emphasis,
    pub follows_spacer: bool,
    pub follows_rule: bool,
    /// It is the first on one of the author's pages, where a spacer may have been left out.
    pub opens_page: bool,
    /// It starts the table, a BY group or a key's group, which ends every label.
    pub starts_afresh: bool,
    /// It holds the rest of the text of the row above.
    pub ends_label_above: bool,
    /// How many labels that look the same follow at once, each heading the next.
    pub rank: usize,
}

/// The rows that are not spacers, and that `is_wanted`. Labels stand in `column`, beside `key`.
pub(super) fn entries(
    body: PanelBody,
    column: usize,
    key: Option<usize>,
    is_wanted: impl Fn(usize) -> bool,
) -> Vec<Entry> {
    let rows = body.rows;
    let (mut follows_spacer, mut opens_page, mut starts_afresh) = (false, false, false);
    let mut entries: Vec<Entry> = Vec::with_capacity(body.segments[0].body.len());
    for own in body.all() {
        let BodyRow { row, .. } = own;
        opens_page |= own.opens_page;
        starts_afresh |= own.starts_afresh || own.follows_stray_row;
        let starts_merge =
            || rows.cell_formats(row).iter().any(|c| c.vertical_merge == Merge::First);
        let is_spacer =
            (rows.is_blank(row) && !starts_merge()) || (body.columns > 1 && rows.is_separator(row));
        if is_spacer || !is_wanted(row) {
            follows_spacer |= is_wanted(row);
            continue;
        }
        let is_full_width = body.columns > 1 && rows.is_full_width(row);
        let column = if is_full_width { 0 } else { column };
        let indent = rows.indent(row, column);
        let is_alone = || {
            // PROC TABULATE merges a row's numbers with the row above.
            let is_empty =
                |cell| !rows.is_filled(row, cell) && rows.merge(row, cell) != Merge::Covered;
            column + 1 < body.columns && (column + 1..rows.cell_count(row)).all(is_empty)
        };
        let emphasis = match indent {
            None => Emphasis::None,
            Some(_) if is_full_width => Emphasis::FullWidth,
            Some(_) => match (rows.is_bold(row, column), is_alone()) {
                (true, true) => Emphasis::BoldAlone,
                (false, true) => Emphasis::Alone,
                (true, false) => Emphasis::Bold,
                (false, false) => Emphasis::None,
            },
        };
        // A page may state its key again.
        let has_new_value = |key: usize| {
            let mut above = entries.iter().rev().filter(|above| rows.is_filled(above.row, key));
            let mut is_restated =
                || above.next().is_some_and(|last| rows.text(last.row, key) == rows.text(row, key));
            rows.is_filled(row, key) && !is_restated()
        };
        starts_afresh |= key.is_some_and(has_new_value);
        let ends_label_above = matches!(emphasis, Emphasis::Alone | Emphasis::BoldAlone)
            && !(follows_spacer || starts_afresh || opens_page)
            && entries.last().is_some_and(|above| {
                above.indent == indent
                    && vocabulary::is_one_phrase(
                        &rows.text(above.row, column),
                        &rows.text(row, column),
                    )
            });
        entries.push(Entry {
            row,
            indent,
            emphasis,
            follows_spacer: std::mem::take(&mut follows_spacer),
            follows_rule: !opens_page && rows.is_ruled_above(row),
            opens_page: std::mem::take(&mut opens_page),
            starts_afresh: std::mem::take(&mut starts_afresh),
            ends_label_above,
            rank: 0,
        });
    }
    demote_comments(body, &mut entries);
    rank_stacked_labels(&mut entries);
    entries
}

/// A full-width row is a comment on the rows above, and stays in their group, if it says so, if it
/// is only a rule, or if it looks unlike the full-width labels with which the table opens.
fn demote_comments(body: PanelBody, entries: &mut [Entry]) {
    let rows = body.rows;
    let look = |entry: &Entry| (Look::of(rows, entry.row), entry.indent);
    let opening = entries.iter().take(DEEPEST).take_while(|e| e.emphasis == Emphasis::FullWidth);
    let labels: Vec<_> = opening.map(look).collect();
    for entry in entries.iter_mut().filter(|entry| entry.emphasis == Emphasis::FullWidth) {
        let text = rows.text(entry.row, 0);
        let is_set_off = entry.follows_spacer || rows.is_bold(entry.row, 0);
        if vocabulary::opens_note(&text)
            || !text.contains(char::is_alphanumeric)
            || !(labels.is_empty() || is_set_off || labels.contains(&look(entry)))
        {
            (entry.emphasis, entry.indent) = (Emphasis::None, None);
        }
    }
}

/// Where a table opens with two labels that look alike, as "Haemoglobin" over "Week 4" do, the
/// upper heads the lower. Otherwise, or if that happens only once, it may be a group with no rows.
fn rank_stacked_labels(entries: &mut [Entry]) {
    let look = |entry: &Entry| (entry.emphasis, entry.indent);
    let is_label = |entry: &Entry| entry.emphasis <= Emphasis::Alone;
    let Some(top) = entries.first().copied().filter(is_label) else { return };
    let levels = entries
        .iter()
        .take(DEEPEST)
        .take_while(|entry| look(entry) == look(&top) && !entry.ends_label_above)
        .count();
    // A plain row with no data may be missing data, unless those with data are indented under it.
    let is_plain = top.emphasis == Emphasis::Alone;
    if is_plain && entries.get(levels).is_none_or(|first| first.indent <= top.indent) {
        return;
    }
    for index in (1..entries.len()).rev() {
        let (upper, lower) = (entries[index - 1], entries[index]);
        if look(&upper) == look(&top) && look(&lower) == look(&top) {
            entries[index - 1].rank = (lower.rank + 1).min(levels - 1);
        }
    }
    if entries.iter().filter(|entry| entry.rank + 1 == levels).count() < 2 {
        entries.iter_mut().for_each(|entry| entry.rank = 0);
    }
}

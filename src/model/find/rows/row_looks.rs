//! Reads the indent, emphasis and spacing of each body row, from which `labels` works.

use super::body::{BodyRow, PanelBody};
use crate::Length;
use crate::model::find::line_look::Look;
use crate::model::words::vocabulary;
use crate::rtf::document::Merge;

/// Deeper labels are read as data, which bounds what a page can have to repeat.
pub(super) const DEEPEST: usize = 32;

/// How a row stands out, from most to least. "Alone" means that the cells to its right are blank.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Emphasis {
    FullWidth,
    BoldAlone,
    Alone,
    Bold,
    None,
}

#[derive(Clone, Copy)]
pub(super) struct RowLook {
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
    /// It is the second row of a wrapped label, as "site conditions" is under "General disorders
    /// and".
    pub ends_label_above: bool,
    /// How many labels that look the same follow at once, each heading the next.
    pub rank: usize,
}

/// The look of each row that `is_wanted` and is no spacer. Labels stand in `column`, beside `key`.
pub(super) fn read(
    body: PanelBody,
    column: usize,
    key: Option<usize>,
    is_wanted: impl Fn(usize) -> bool,
) -> Vec<RowLook> {
    let rows = body.rows;
    let (mut follows_spacer, mut opens_page, mut starts_afresh) = (false, false, false);
    let mut looks: Vec<RowLook> = Vec::with_capacity(body.segments[0].body.len());
    for body_row in body.all() {
        let BodyRow { row, .. } = body_row;
        opens_page |= body_row.opens_page;
        starts_afresh |= body_row.starts_afresh || body_row.follows_stray_row;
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
            let mut above = looks.iter().rev().filter(|above| rows.is_filled(above.row, key));
            let mut is_restated =
                || above.next().is_some_and(|last| rows.text(last.row, key) == rows.text(row, key));
            rows.is_filled(row, key) && !is_restated()
        };
        starts_afresh |= key.is_some_and(has_new_value);
        let ends_label_above = matches!(emphasis, Emphasis::Alone | Emphasis::BoldAlone)
            && !(follows_spacer || starts_afresh || opens_page)
            && looks.last().is_some_and(|above| {
                above.indent == indent
                    && vocabulary::is_one_phrase(
                        &rows.text(above.row, column),
                        &rows.text(row, column),
                    )
            });
        looks.push(RowLook {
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
    demote_comments(body, &mut looks);
    rank_stacked_labels(&mut looks);
    looks
}

/// A full-width row is a comment on the rows above, and stays in their group, if it says so, if it
/// is only a rule, or if it looks unlike the full-width labels with which the table opens.
fn demote_comments(body: PanelBody, looks: &mut [RowLook]) {
    let rows = body.rows;
    let style = |look: &RowLook| (Look::of(rows, look.row), look.indent);
    let opening = looks.iter().take(DEEPEST).take_while(|e| e.emphasis == Emphasis::FullWidth);
    let labels: Vec<_> = opening.map(style).collect();
    for look in looks.iter_mut().filter(|look| look.emphasis == Emphasis::FullWidth) {
        let text = rows.text(look.row, 0);
        let is_set_off = look.follows_spacer || rows.is_bold(look.row, 0);
        if vocabulary::opens_note(&text)
            || !text.contains(char::is_alphanumeric)
            || !(labels.is_empty() || is_set_off || labels.contains(&style(look)))
        {
            (look.emphasis, look.indent) = (Emphasis::None, None);
        }
    }
}

/// Ranks labels that look alike and yet nest, as "Haemoglobin" straight over "Week 4". The table
/// must open so and do it again, or else the upper may be a group with no rows.
fn rank_stacked_labels(looks: &mut [RowLook]) {
    let style = |look: &RowLook| (look.emphasis, look.indent);
    let is_label = |look: &RowLook| look.emphasis <= Emphasis::Alone;
    let Some(top) = looks.first().copied().filter(is_label) else { return };
    let levels = looks
        .iter()
        .take(DEEPEST)
        .take_while(|look| style(look) == style(&top) && !look.ends_label_above)
        .count();
    // A plain row with no data may be missing data, unless those with data are indented under it.
    let is_plain = top.emphasis == Emphasis::Alone;
    if is_plain && looks.get(levels).is_none_or(|first| first.indent <= top.indent) {
        return;
    }
    for index in (1..looks.len()).rev() {
        let (upper, lower) = (looks[index - 1], looks[index]);
        if style(&upper) == style(&top) && style(&lower) == style(&top) {
            looks[index - 1].rank = (lower.rank + 1).min(levels - 1);
        }
    }
    if looks.iter().filter(|look| look.rank + 1 == levels).count() < 2 {
        looks.iter_mut().for_each(|look| look.rank = 0);
    }
}

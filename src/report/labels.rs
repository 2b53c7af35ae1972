//! Finds label rows, and the rows that stand under each.
//!
//! A row is a label if the next is indented further, or if it stands out from the next by spanning
//! the table, being bold or having no data. Totals and comments stand out too, so that counts only
//! where the table starts with such a row or a spacer comes before it.

use super::Table;
use super::outline::{Group, GroupKind, Role, RowKind};
use super::rows::Rows;
use crate::Length;
use crate::document::Merge;

/// Deeper labels are read as data, which bounds what a page can have to repeat.
const DEEPEST: usize = 32;

/// From most to least prominent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Emphasis {
    FullWidth,
    BoldAlone,
    Alone,
    Bold,
    None,
}

#[derive(Clone, Copy)]
struct Entry {
    row: usize,
    /// `None` if the label column is blank.
    indent: Option<Length>,
    emphasis: Emphasis,
    follows_spacer: bool,
    starts_key_group: bool,
    /// It holds the rest of the text of the row above.
    ends_label_above: bool,
    /// How many labels that look the same follow at once, each heading the next.
    rank: usize,
}

struct Open {
    label: Entry,
    /// Its rows are told by their indent alone.
    by_indent: bool,
}

impl Open {
    fn holds(&self, entry: &Entry) -> bool {
        let Some(indent) = entry.indent else { return !entry.starts_key_group };
        let is_deeper = Some(indent) > self.label.indent;
        match (self.label.emphasis, entry.emphasis) {
            _ if entry.starts_key_group => false,
            _ if self.label.rank > 0 => entry.rank < self.label.rank,
            _ if self.by_indent => is_deeper,
            (Emphasis::FullWidth, Emphasis::FullWidth) => is_deeper,
            (Emphasis::FullWidth, _) => true,
            (_, Emphasis::FullWidth) => false,
            (label, own) => {
                let is_level = Some(indent) == self.label.indent;
                let ends_block = entry.follows_spacer && entry.row > self.label.row + 2;
                is_deeper || (is_level && own > label && !ends_block)
            }
        }
    }
}

/// The role of each body row, and the groups that labels head. No group outlasts a value of `key`.
pub(super) fn find(
    rows: &Rows,
    table: &Table,
    column: usize,
    key: Option<usize>,
) -> (Vec<Role>, Vec<Group>) {
    let mut roles =
        vec![Role { kind: RowKind::Spacer, label: None, goes_on: false }; table.body.len()];
    let entries = entries(rows, table, column, key);
    let opening = entries.iter().take_while(|entry| entry.emphasis != Emphasis::None);
    let opening: Vec<Emphasis> = opening.take(DEEPEST).map(|entry| entry.emphasis).collect();
    let is_bold_label =
        |entry: &&Entry| entry.emphasis == Emphasis::Bold && !rows.is_total(entry.row);
    let bold_rows = entries.iter().filter(is_bold_label).count();
    let blocks = entries.iter().filter(|entry| entry.follows_spacer);
    let headed_blocks = blocks.clone().filter(|entry| entry.emphasis != Emphasis::None).count();
    let most_blocks_are_headed =
        2 * headed_blocks > blocks.count() + usize::from(opening.is_empty());
    let name = |entry: &Entry| {
        rows.text(entry.row, if rows.is_full_width(entry.row) { 0 } else { column })
    };
    let stands_out = |entry: &Entry, next: &Entry| match entry.emphasis {
        Emphasis::None => false,
        // One bold row with data is a total, such as "Any adverse event".
        Emphasis::Bold if bold_rows < 2 || rows.is_total(entry.row) => false,
        // A subject with no data is one of its kind.
        Emphasis::Alone if differ_only_in_digits(&name(entry), &name(next)) => false,
        emphasis if opening.contains(&emphasis) => true,
        // What a spacer parts from the rows below closes the rows above, as COMPUTE AFTER does.
        _ if next.follows_spacer && opening.is_empty() => false,
        Emphasis::BoldAlone => true,
        Emphasis::FullWidth if rows.is_bold(entry.row, 0) && !opening.is_empty() => true,
        Emphasis::Alone => entry.follows_spacer && most_blocks_are_headed,
        _ => entry.follows_spacer,
    };
    let mut groups = Vec::new();
    let mut open: Vec<Open> = Vec::new();
    let mut close = |open: Open, end| {
        groups.push(Group { rows: open.label.row..end, kind: GroupKind::Label, column })
    };
    let mut end = table.body.start;
    for (index, entry) in entries.iter().enumerate() {
        if entry.ends_label_above {
            end = entry.row + 1;
            let above = open.last().filter(|open| open.label.row + 1 == entry.row);
            let wrapped = above
                .map(|above| Open { label: Entry { row: entry.row, ..above.label }, ..*above });
            let label = open.last().map(|open| open.label.row);
            let kind = if wrapped.is_some() { RowKind::Label } else { RowKind::Data };
            roles[entry.row - table.body.start] = Role { kind, label, goes_on: false };
            roles[entry.row - table.body.start - 1].goes_on = true;
            open.extend(wrapped.filter(|_| open.len() < DEEPEST));
            continue;
        }
        let depth = open.iter().take_while(|open| open.holds(entry)).count();
        open.drain(depth..).for_each(|open| close(open, end));
        end = entry.row + 1;
        let role = &mut roles[entry.row - table.body.start];
        *role = Role {
            kind: RowKind::Data,
            label: open.last().map(|open| open.label.row),
            goes_on: false,
        };
        let later = &entries[index + 1..];
        let later =
            &later[later.iter().take(DEEPEST).take_while(|next| next.ends_label_above).count()..];
        if entry.indent.is_none() || later.is_empty() || open.len() == DEEPEST || table.columns < 2
        {
            continue;
        }
        let has_data = entry.emphasis >= Emphasis::Bold;
        // Rows with no text of their own go on with the data of the row above.
        let Some(next) = later.iter().find(|next| next.indent.is_some() || !has_data) else {
            continue;
        };
        let by_indent = next.indent > entry.indent;
        let is_named = || {
            name(entry).contains(if has_data { char::is_alphabetic } else { char::is_alphanumeric })
        };
        if !(by_indent || stands_out(entry, next)) {
            continue;
        }
        // Under a full-width label, the rows' indents say nothing about where it ends.
        let candidate =
            Open { label: *entry, by_indent: by_indent && entry.emphasis != Emphasis::FullWidth };
        let has_rows = candidate.holds(next) && is_named();
        if !has_data || (has_rows && later[0].row == next.row) {
            role.kind = RowKind::Label;
        }
        if has_rows {
            open.push(candidate);
        }
    }
    open.into_iter().for_each(|open| close(open, end));
    (roles, groups)
}

fn differ_only_in_digits(one: &str, other: &str) -> bool {
    let without_digits = |text: &str| text.trim().replace(|c: char| c.is_ascii_digit(), "");
    one.contains(char::is_numeric) && without_digits(one) == without_digits(other)
}

/// Whether a text was wrapped over two rows, as PROC REPORT's FLOW and many macros do it.
fn is_one_phrase(upper: &str, lower: &str) -> bool {
    let last_word = upper.split_whitespace().next_back().unwrap_or_default();
    let leaves_open =
        ["and", "or", "of", "&"].iter().any(|word| last_word.eq_ignore_ascii_case(word));
    let mut lower = lower.trim_start().chars();
    // "n" and "eGFR" start in lower case too.
    let goes_on = lower.by_ref().take(3).filter(|c| c.is_lowercase()).count() == 3;
    leaves_open
        || last_word.ends_with(',')
        || (goes_on && upper.trim_start().starts_with(char::is_uppercase))
}

/// The rows that are not spacers.
fn entries(rows: &Rows, table: &Table, column: usize, key: Option<usize>) -> Vec<Entry> {
    let mut follows_spacer = false;
    let mut entries = Vec::with_capacity(table.body.len());
    for row in table.body.clone() {
        let starts_merge =
            || rows.cell_formats(row).iter().any(|c| c.vertical_merge == Merge::First);
        if rows.is_blank(row) && !starts_merge() {
            follows_spacer = true;
            continue;
        }
        let is_full_width = table.columns > 1 && rows.is_full_width(row);
        let column = if is_full_width { 0 } else { column };
        let indent = rows.indent(row, column);
        let is_alone = || {
            // PROC TABULATE merges a row's numbers with the row above.
            let is_empty =
                |cell| !rows.is_filled(row, cell) && rows.merge(row, cell) != Merge::Covered;
            column + 1 < table.columns && (column + 1..rows.cell_count(row)).all(is_empty)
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
        let starts_key_group =
            key.is_some_and(|key| rows.is_filled(row, key) && !rows.follows_seam(row));
        let ends_label_above = matches!(emphasis, Emphasis::Alone | Emphasis::BoldAlone)
            && !(follows_spacer || starts_key_group)
            && entries.last().is_some_and(|above: &Entry| {
                above.indent == indent
                    && is_one_phrase(&rows.text(above.row, column), &rows.text(row, column))
            });
        entries.push(Entry {
            row,
            indent,
            emphasis,
            follows_spacer,
            starts_key_group,
            ends_label_above,
            rank: 0,
        });
        follows_spacer = false;
    }
    rank_stacked_labels(&mut entries);
    entries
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
    // A plain row with no data may be missing data, unless the rows with data are indented under it.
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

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
    let mut roles = vec![Role { kind: RowKind::Spacer, label: None }; table.body.len()];
    let entries = entries(rows, table, column, key);
    let opening = entries.iter().take_while(|entry| entry.emphasis != Emphasis::None);
    let opening: Vec<Emphasis> = opening.take(DEEPEST).map(|entry| entry.emphasis).collect();
    let bold_rows = entries.iter().filter(|entry| entry.emphasis == Emphasis::Bold).count();
    let stands_out = |entry: &Entry| match entry.emphasis {
        Emphasis::None => false,
        // One bold row with data is a total, such as "Any adverse event".
        Emphasis::Bold if bold_rows < 2 => false,
        Emphasis::BoldAlone => true,
        Emphasis::FullWidth if rows.is_bold(entry.row, 0) && !opening.is_empty() => true,
        emphasis => entry.follows_spacer || opening.contains(&emphasis),
    };
    let mut groups = Vec::new();
    let mut open: Vec<Open> = Vec::new();
    let mut close = |open: Open, end| {
        groups.push(Group { rows: open.label.row..end, kind: GroupKind::Label, column })
    };
    let mut end = table.body.start;
    for (index, entry) in entries.iter().enumerate() {
        let depth = open.iter().take_while(|open| open.holds(entry)).count();
        open.drain(depth..).for_each(|open| close(open, end));
        end = entry.row + 1;
        let role = &mut roles[entry.row - table.body.start];
        *role = Role { kind: RowKind::Data, label: open.last().map(|open| open.label.row) };
        let later = &entries[index + 1..];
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
            let text = rows.text(entry.row, if rows.is_full_width(entry.row) { 0 } else { column });
            text.contains(if has_data { char::is_alphabetic } else { char::is_alphanumeric })
        };
        if !(by_indent || stands_out(entry)) {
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
        entries.push(Entry { row, indent, emphasis, follows_spacer, starts_key_group, rank: 0 });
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
    let levels = entries.iter().take(DEEPEST).take_while(|entry| look(entry) == look(&top)).count();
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

//! Finds key columns: those whose value is printed only on a group's first row.
//!
//! A blank cell may just as well be missing data, and filling that in would be a lie. So a column
//! is a key only if it shows every habit of PROC REPORT's ORDER and GROUP columns.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::Table;
use super::outline::{Group, GroupKind, Role, RowKind};
use super::rows::Rows;
use crate::document::Merge;

/// A row of the grid, and what lies between it and the one before.
struct DataRow {
    row: usize,
    follows_spacer: bool,
    /// A label, or a new value of an outer key, starts the column's values afresh.
    follows_label: bool,
    starts_outer_group: bool,
}

#[derive(Default)]
struct Habits {
    values: usize,
    blanks: usize,
    /// Groups that start with a blank.
    unnamed: usize,
    /// Values seen before in the same outer group.
    repeats: usize,
    descents: usize,
    after_spacer: usize,
    merged: usize,
}

/// Key columns lead the table and never include its last column.
pub(super) fn find(rows: &Rows, table: &Table, roles: &[Role]) -> Vec<usize> {
    let mut data = data_rows(rows, table, roles);
    let mut found: Vec<Habits> = Vec::new();
    for column in 0..table.columns.saturating_sub(1) {
        let habits = habits(rows, &mut data, column);
        let is_merged = habits.blanks > 0 && habits.merged == habits.blanks;
        let is_orderly = habits.unnamed == 0 && 20 * habits.repeats <= habits.values;
        if habits.blanks == 0 || !(is_merged || is_orderly) {
            break;
        }
        found.push(habits);
    }
    let is_convincing = |(column, habits): (usize, &Habits)| {
        let outer_groups = column.checked_sub(1).map_or(0, |outer| found[outer].values);
        let percent_blank = 100 * habits.blanks / (habits.blanks + habits.values);
        habits.merged == habits.blanks
            || percent_blank >= 25
            || (habits.values > 2 && habits.after_spacer + 1 >= habits.values)
            || (percent_blank >= 10
                && habits.blanks >= 3
                && habits.descents == 0
                && (column == 0 || outer_groups > 20))
    };
    // An inner key vouches for those to its left.
    let count = found.iter().enumerate().rposition(is_convincing).map_or(0, |last| last + 1);
    (0..count).collect()
}

fn data_rows(rows: &Rows, table: &Table, roles: &[Role]) -> Vec<DataRow> {
    let mut data = Vec::with_capacity(roles.len());
    let (mut follows_spacer, mut follows_label) = (false, true);
    for (row, role) in table.body.clone().zip(roles) {
        let has_data = || (1..table.columns).any(|column| rows.is_filled(row, column));
        match role.kind {
            RowKind::Spacer => follows_spacer = true,
            RowKind::Label if !has_data() => follows_label = true,
            _ if rows.cell_count(row) != table.columns => {}
            _ => {
                let follows_label = follows_label || role.kind == RowKind::Label;
                data.push(DataRow {
                    row,
                    follows_spacer,
                    follows_label,
                    starts_outer_group: false,
                });
                follows_spacer = false;
            }
        }
        follows_label &= data.last().is_none_or(|last| last.row != row);
    }
    data
}

/// Also notes in `data` where this column starts a group, for the next column.
fn habits(rows: &Rows, data: &mut [DataRow], column: usize) -> Habits {
    let mut habits = Habits::default();
    let mut seen = FxHashSet::<Cow<str>>::default();
    let mut last: Option<Cow<str>> = None;
    for entry in data {
        let starts_afresh = entry.follows_label || entry.starts_outer_group;
        // An old page was sorted within itself, whatever the pages before it held.
        if starts_afresh || rows.follows_seam(entry.row) {
            // Clearing a set costs as much as it has ever held.
            if seen.capacity() > 64 { seen = FxHashSet::default() } else { seen.clear() }
        }
        if starts_afresh {
            last = None;
        }
        let is_covered = rows.merge(entry.row, column) == Merge::Covered;
        if is_covered || !rows.is_filled(entry.row, column) {
            habits.blanks += 1;
            habits.merged += usize::from(is_covered);
            habits.unnamed += usize::from(starts_afresh);
            continue;
        }
        let value = rows.text(entry.row, column);
        if last.as_ref() == Some(&value) && (rows.follows_seam(entry.row) || entry.follows_spacer) {
            continue;
        }
        habits.values += 1;
        habits.after_spacer += usize::from(entry.follows_spacer);
        habits.descents += usize::from(
            last.is_some_and(|last| (last.len(), &last) > (value.len(), &value) && last > value),
        );
        habits.repeats += usize::from(!seen.insert(value.clone()));
        entry.starts_outer_group = true;
        last = Some(value);
    }
    habits
}

/// The runs of rows that share the values of `columns`, where a blank repeats the value above.
pub(super) fn groups(rows: &Rows, table: &Table, roles: &[Role], columns: &[usize]) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    // For each column, outermost first: its value, and that value's place in `groups`.
    let mut open: Vec<(Cow<str>, usize)> = Vec::new();
    for entry in data_rows(rows, table, roles) {
        if entry.follows_label {
            open.clear();
        }
        for (level, &column) in columns.iter().enumerate() {
            let value = rows.text(entry.row, column);
            match open.get(level) {
                Some((last, group)) if *last == value || value.trim().is_empty() => {
                    groups[*group].rows.end = entry.row + 1;
                }
                _ => {
                    open.truncate(level);
                    open.push((value, groups.len()));
                    groups.push(Group {
                        rows: entry.row..entry.row + 1,
                        kind: GroupKind::Key,
                        column,
                    });
                }
            }
        }
    }
    groups
}

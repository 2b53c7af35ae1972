//! Puts the panels of a wide table side by side, where their rows match.

use rustc_hash::FxHashSet;

use super::{ByGroup, DataRow, DataTable};
use crate::Diagnostic;

/// The panels as one table, or as several if some do not match. None has a blank row left.
pub(super) fn joined(panels: Vec<DataTable>, said: &mut Vec<Diagnostic>) -> Vec<DataTable> {
    let mut tables: Vec<DataTable> = Vec::new();
    for mut panel in panels {
        let page = panel.rows.first().map_or(1, |first| first.page);
        if let Some(table) = tables.last_mut()
            && let Some(shared) = join(table, &mut panel)
        {
            let note = Diagnostic::note(
                "panels-joined",
                "these columns are put beside those before by the order of their rows, which no ID columns confirm",
                "If they are a table of their own, give it its own title.",
            );
            said.extend((!identify_rows(table, shared)).then(|| note.on_page(page)));
            continue;
        }
        if let Some(first) = panel.rows.first().filter(|_| !tables.is_empty()) {
            let note = Diagnostic::note(
                "panels-apart",
                "these columns may belong to the table before, but their rows do not match, so they are a table of their own",
                "Merge the two by their key columns.",
            );
            said.push(note.on_page(first.page));
        }
        tables.push(panel);
    }
    tables.iter_mut().for_each(drop_blank_rows);
    tables
}

/// Whether no two rows have the same groups and the same first `columns`.
fn identify_rows(table: &DataTable, columns: usize) -> bool {
    let (mut seen, mut keys) = (FxHashSet::default(), vec![""; columns]);
    table.rows.iter().filter(|row| !row.cells.is_empty()).all(|row| {
        let filled = keys.iter_mut().zip(&row.cells).filter(|(_, cell)| !cell.is_empty());
        filled.for_each(|(key, cell)| *key = cell);
        seen.insert((&row.by_line, &row.groups, keys.clone()))
    })
}

fn drop_blank_rows(table: &mut DataTable) {
    table.rows.retain(|row| !row.cells.is_empty());
}

/// Moves the columns of `right` into `left`, if their rows match. Gives how many columns both have.
fn join(left: &mut DataTable, right: &mut DataTable) -> Option<usize> {
    // The ID columns, which each panel repeats. A stub often has no heading.
    let pairs = left.columns.iter().zip(&right.columns).enumerate();
    let shared = pairs.take_while(|(at, (a, b))| a == b && (*at == 0 || !a.heading.is_empty()));
    let shared = shared.count();
    if !rows_match(left.rows.iter(), right.rows.iter(), shared) {
        // Pages may have ended at other blank rows. Only ID columns can then show the match.
        let is_shown = |row: &&DataRow| !row.cells.is_empty();
        let [own, other] = [&left.rows, &right.rows].map(|rows| rows.iter().filter(is_shown));
        if shared == 0 || !rows_match(own, other, shared) {
            return None;
        }
        drop_blank_rows(left);
        drop_blank_rows(right);
    }
    let (width, added) = (left.columns.len(), right.columns.len() - shared);
    for (row, more) in left.rows.iter_mut().zip(&mut right.rows) {
        if !(row.cells.is_empty() && more.cells.is_empty()) {
            row.cells.resize(width, String::new());
            row.cells.extend(std::mem::take(&mut more.cells).into_iter().skip(shared));
            row.cells.resize(width + added, String::new());
        }
    }
    join_by_groups(left, right, shared);
    left.columns.extend(right.columns.drain(shared..));
    let new = right.footnotes.iter().filter(|line| !left.footnotes.contains(line));
    left.footnotes.extend(new.cloned().collect::<Vec<_>>());
    Some(shared)
}

fn join_by_groups(left: &mut DataTable, right: &DataTable, shared: usize) {
    if left.by_groups.is_empty() {
        let with_own = |group: &ByGroup| ByGroup { columns: left.columns.clone(), ..group.clone() };
        left.by_groups = right.by_groups.iter().map(with_own).collect();
    }
    for (index, group) in left.by_groups.iter_mut().enumerate() {
        let more = right.by_groups.get(index).map_or(&right.columns, |own| &own.columns);
        group.columns.extend(more.iter().skip(shared).cloned());
    }
}

/// Whether there are as many rows on each side, with the same BY lines and `shared` first cells.
fn rows_match<'r>(
    mut left: impl Iterator<Item = &'r DataRow>,
    mut right: impl Iterator<Item = &'r DataRow>,
    shared: usize,
) -> bool {
    // One panel's page may state a key again where the other's goes on.
    let mut above = vec![""; shared];
    loop {
        let (one, other) = match (left.next(), right.next()) {
            (Some(one), Some(other)) if one.by_line == other.by_line => (one, other),
            (one, other) => return one.is_none() && other.is_none(),
        };
        for (column, last) in above.iter_mut().enumerate() {
            let [own, theirs] = [one, other].map(|row| {
                row.cells.get(column).filter(|cell| !cell.is_empty()).map_or(*last, String::as_str)
            });
            if own != theirs {
                return false;
            }
            *last = own;
        }
    }
}

//! Matches the rows of a wide table's panels, and joins the panels side by side.

use rustc_hash::FxHashSet;

use super::table::{ByGroup, DataColumn, Remark, Row, Table};

/// How the rows of two panels match.
pub(super) struct Match {
    /// How many columns both start with, as PROC REPORT's ID columns.
    id_columns: usize,
    /// They match even if blank rows are counted, which pages may have dropped at other places.
    pub with_blank_rows: bool,
}

/// `None` unless both have as many rows, with the same BY lines and the same values in their ID
/// columns.
pub(super) fn matching(left: &Table, right: &Table) -> Option<Match> {
    let id_columns = id_columns(left, right);
    let [ours, theirs] = [left, right].map(|table| {
        table.identities(id_columns).map(|identity| (identity.by_line, identity.names))
    });
    let same_blanks = |(one, other): (&Row, &Row)| one.cells.is_empty() == other.cells.is_empty();
    let pairs = || left.rows.iter().zip(&right.rows);
    let is_as_long = left.rows.len() == right.rows.len();
    if id_columns > 0 && ours.eq(theirs) {
        return Some(Match { id_columns, with_blank_rows: is_as_long && pairs().all(same_blanks) });
    }
    // A row may be blank in one panel only, if its ID cells are blank and its data are in the
    // other.
    let mut above = vec![""; id_columns];
    let agree = pairs().all(|(one, other)| {
        one.by_line == other.by_line
            && above.iter_mut().enumerate().all(|(column, last)| {
                let [ours, theirs] = [one, other].map(|row| {
                    let cell = row.cells.get(column).filter(|cell| !cell.is_empty());
                    cell.map_or(*last, String::as_str)
                });
                *last = ours;
                ours == theirs
            })
    });
    (is_as_long && agree).then_some(Match { id_columns, with_blank_rows: true })
}

/// How many columns both panels start with. After the first, a column must share a value as well as
/// its heading, since two columns headed "n" may be different variables.
fn id_columns(left: &Table, right: &Table) -> usize {
    fn values(table: &Table, column: usize) -> impl Iterator<Item = &String> {
        table.rows.iter().filter_map(move |row| row.cells.get(column))
    }
    let is_shared = |(column, (one, other)): &(usize, (&DataColumn, &DataColumn))| {
        let overlap = || {
            let known: FxHashSet<_> = values(left, *column).collect();
            values(right, *column).any(|value| known.contains(value))
        };
        one == other && (*column == 0 || (!one.heading.is_empty() && overlap()))
    };
    left.columns.iter().zip(&right.columns).enumerate().take_while(is_shared).count()
}

/// The panels as one table, or as several if some do not match. None has a blank row left.
pub(super) fn side_by_side(panels: Vec<Table>, remarks: &mut Vec<Remark>) -> Vec<Table> {
    let mut tables: Vec<Table> = Vec::new();
    for panel in panels {
        let first_row = panel.rows.first().map(|first| first.block);
        if let Some(table) = tables.last_mut()
            && let Some(found) = matching(table, &panel)
        {
            join(table, panel, &found);
            let is_by_order = table.identities(found.id_columns).any(|row| row.occurrence > 0);
            remarks.extend(first_row.filter(|_| is_by_order).map(Remark::PanelByOrder));
        } else {
            remarks.extend(first_row.filter(|_| !tables.is_empty()).map(Remark::PanelApart));
            tables.push(panel);
        }
    }
    tables.iter_mut().for_each(drop_blank_rows);
    tables
}

fn drop_blank_rows(table: &mut Table) {
    table.rows.retain(|row| !row.cells.is_empty());
}

fn join(left: &mut Table, mut right: Table, found: &Match) {
    if !found.with_blank_rows {
        drop_blank_rows(left);
        drop_blank_rows(&mut right);
    }
    let shared = found.id_columns;
    let (width, added) = (left.columns.len(), right.columns.len() - shared);
    for (row, more) in left.rows.iter_mut().zip(&mut right.rows) {
        if !(row.cells.is_empty() && more.cells.is_empty()) {
            row.cells.resize(width, String::new());
            row.cells.extend(std::mem::take(&mut more.cells).into_iter().skip(shared));
            row.cells.resize(width + added, String::new());
            row.later_blocks.push((width, more.block));
        }
    }
    join_by_groups(left, &right, shared);
    left.columns.extend(right.columns.drain(shared..));
    let new = right.footnotes.iter().filter(|line| !left.footnotes.contains(line));
    left.footnotes.extend(new.cloned().collect::<Vec<_>>());
}

fn join_by_groups(left: &mut Table, right: &Table, shared: usize) {
    if left.by_groups.is_empty() {
        let with_own = |group: &ByGroup| ByGroup { columns: left.columns.clone(), ..group.clone() };
        left.by_groups = right.by_groups.iter().map(with_own).collect();
    }
    for (index, group) in left.by_groups.iter_mut().enumerate() {
        let more = right.by_groups.get(index).map_or(&right.columns, |group| &group.columns);
        group.columns.extend(more.iter().skip(shared).cloned());
    }
}

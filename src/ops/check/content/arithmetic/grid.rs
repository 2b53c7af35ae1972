//! A table's stub, its BY groups, and which rows belong together.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::numbers::{Notation, Number, ROWS_READ};
use crate::model::{DataColumn, Table};

pub(super) struct Grid<'t> {
    pub table: &'t Table,
    notation: Notation,
    /// How many leading columns name the rows.
    pub stub: usize,
    pub by_groups: Vec<ByGroup<'t>>,
    pub rows: Vec<RowPlace<'t>>,
}

/// The rows under one BY line. A table without BY lines is one.
pub(super) struct ByGroup<'t> {
    pub rows: Range<usize>,
    /// With this group's N.
    pub headings: &'t [DataColumn],
}

pub(super) struct RowPlace<'t> {
    /// The last of its stub's cells that has text.
    pub name: &'t str,
    pub by_group: usize,
    /// The row under which it is indented.
    pub parent: Option<usize>,
    /// The first row with the same parent and keys.
    pub first_sibling: usize,
}

impl<'t> Grid<'t> {
    pub(super) fn of(table: &'t Table) -> Self {
        let notation = Notation::of(table);
        let stub = stub_columns(table, notation);
        let by_groups = by_groups(table);
        let mut rows = Vec::with_capacity(table.rows.len());
        for (by_group, group) in by_groups.iter().enumerate() {
            let mut keys = vec![""; stub.saturating_sub(1)];
            // The depth, row and first sibling of each row that the next may stand under.
            let mut open: Vec<((usize, usize), usize, usize)> = Vec::new();
            for index in group.rows.clone() {
                let row = &table.rows[index];
                for (key, cell) in keys.iter_mut().zip(&row.cells) {
                    if !cell.is_empty() && cell != key {
                        *key = cell;
                        open.clear();
                    }
                }
                let (depth, mut first_sibling) = ((row.groups.len(), row.indent), index);
                while let Some((_, _, first)) = open.pop_if(|(above, ..)| *above >= depth) {
                    first_sibling = first;
                }
                let name = row.cells.iter().take(stub).rfind(|cell| !cell.is_empty());
                let (name, parent) = (name.map_or("", String::as_str), open.last().map(|at| at.1));
                rows.push(RowPlace { name, by_group, parent, first_sibling });
                open.push((depth, index, first_sibling));
            }
        }
        Self { table, notation, stub, by_groups, rows }
    }

    pub(super) fn text(&self, row: usize, column: usize) -> &'t str {
        self.table.rows[row].cells.get(column).map_or("", String::as_str)
    }

    /// None, if the cell has words.
    pub(super) fn numbers(&self, row: usize, column: usize) -> Vec<Number> {
        self.notation.read(self.text(row, column)).unwrap_or_default()
    }

    /// As the row's BY group prints it.
    pub(super) fn heading(&self, row: usize, column: usize) -> &'t DataColumn {
        &self.by_groups[self.rows[row].by_group].headings[column]
    }

    /// The row's BY line, labels and stub, from the outside in.
    pub(super) fn row_names(&self, row: usize) -> impl DoubleEndedIterator<Item = &'t str> {
        let row = &self.table.rows[row];
        let all = row.by_line.iter().chain(&row.groups).chain(row.cells.iter().take(self.stub));
        all.map(String::as_str).filter(|name| !name.is_empty())
    }
}

/// The text that stands nearest above a column.
pub(super) fn lowest_heading(column: &DataColumn) -> &str {
    column.spanning.last().filter(|_| column.heading.is_empty()).unwrap_or(&column.heading)
}

/// "Arm | N | Visit | Mean | SD | Min | Max" has three.
fn stub_columns(table: &Table, notation: Notation) -> usize {
    let width = table.columns.len();
    let vote = |cell: &String| match notation.read(cell) {
        Some(numbers) => i64::from(numbers.iter().any(|number| number.value.is_some())),
        None => -1,
    };
    let votes = |column: usize| {
        table.rows.iter().take(ROWS_READ).filter_map(|row| row.cells.get(column)).map(vote).sum()
    };
    let votes: Vec<i64> = (0..width).map(votes).collect();
    let first_number = (1..width).find(|column| votes[*column] > 0).unwrap_or(width);
    let last_words = (0..first_number.max(width / 2)).rfind(|column| votes[*column] < 0);
    // Ages or grades may be the stub, though they are numbers.
    let starts_with_n = table.columns.first().is_some_and(|first| first.heading == "N");
    last_words.map_or(usize::from(!starts_with_n), |last| last + 1).min(width)
}

fn by_groups(table: &Table) -> Vec<ByGroup<'_>> {
    let mut printed = FxHashMap::default();
    for group in table.by_groups.iter().filter(|group| group.columns.len() == table.columns.len()) {
        let headings = printed.entry(&group.by_line).or_insert(&group.columns);
        // With two sets of N under one BY line, neither is known to be a row's.
        if **headings != group.columns {
            *headings = &table.columns;
        }
    }
    let mut end = 0;
    let runs = table.rows.chunk_by(|one, next| one.by_line == next.by_line);
    runs.map(|rows| {
        end += rows.len();
        let headings = printed.get(&rows[0].by_line).copied().unwrap_or(&table.columns);
        ByGroup { rows: end - rows.len()..end, headings }
    })
    .collect()
}

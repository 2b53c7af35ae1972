//! Maps the cells of a row to the columns of its table, when some cells span several.

use std::ops::Range;

use crate::Length;
use crate::rtf::document::RowFormat;

/// Producers round a spanning cell's edge separately, so it may miss a column's by this much.
const EDGE_TOLERANCE: Length = Length::twips(30);

/// Where the columns of a table lie.
pub(crate) struct Grid {
    /// The left edge of each column, and last the table's right edge.
    edges: Vec<Length>,
}

impl Grid {
    /// A column for each cell that a row defines.
    pub(crate) fn of(row: &RowFormat) -> Self {
        Self::with_columns(Some(row), row.cells.len())
    }

    /// A fixed number of columns. Those that the row does not define have no width.
    pub(crate) fn with_columns(row: Option<&RowFormat>, columns: usize) -> Self {
        Self { edges: (0..=columns).map(|cell| left_edge(row, cell)).collect() }
    }

    pub(crate) fn columns(&self) -> usize {
        self.edges.len() - 1
    }

    pub(crate) fn is_left_to_right(&self) -> bool {
        self.edges.is_sorted_by(|a, b| a < b)
    }

    pub(crate) fn left_of(&self, column: usize) -> Length {
        self.edges[column]
    }

    pub(crate) fn width(&self, columns: Range<usize>) -> Length {
        self.edges[columns.end] - self.edges[columns.start]
    }

    /// How many columns lie left of `edge`; `None` if no column ends there.
    pub(crate) fn columns_to(&self, edge: Length) -> Option<usize> {
        let next = self.edges.partition_point(|known| *known < edge);
        let distance = |at: &usize| self.edges[*at].max(edge) - self.edges[*at].min(edge);
        let near = next.saturating_sub(1)..self.edges.len().min(next + 1);
        near.min_by_key(distance).filter(|nearest| distance(nearest) <= EDGE_TOLERANCE)
    }

    /// The columns that some adjacent cells of a row cover; `None` if they end inside a column.
    pub(crate) fn covered_by(&self, row: &RowFormat, cells: Range<usize>) -> Option<Range<usize>> {
        if row.cells.len() == self.columns() {
            return Some(cells);
        }
        let after = |cell: usize| self.columns_to(row.cells.get(cell)?.right);
        Some(cells.start.checked_sub(1).map_or(Some(0), after)?..after(cells.end - 1)?)
    }

    /// The columns over which some adjacent cells of a row stand, even if they are off the grid:
    /// those whose middles they hold, or else the one around their own middle.
    pub(crate) fn under(&self, row: Option<&RowFormat>, cells: Range<usize>) -> Range<usize> {
        let [left, right] = [cells.start, cells.end].map(|cell| left_edge(row, cell));
        let columns = || self.edges.windows(2);
        let before = |edge: Length| columns().take_while(|c| c[0] + c[1] < edge * 2).count();
        let around = columns().take_while(|column| column[1] * 2 < left + right).count();
        let around = around.min(self.columns() - 1);
        Some(before(left)..before(right))
            .filter(|all| !all.is_empty())
            .unwrap_or(around..around + 1)
    }

    /// The `texts` of a row's cells, each in the first column that it spans. No two share a column.
    pub(crate) fn spread(&self, row: Option<&RowFormat>, texts: Vec<String>) -> Vec<String> {
        let (width, count) = (self.columns(), texts.len());
        if count >= width {
            return texts;
        }
        let (mut cells, mut free) = (vec![String::new(); width], 0);
        for (cell, text) in texts.into_iter().enumerate() {
            let first = if cell == 0 { 0 } else { self.under(row, cell..cell + 1).start };
            let column = first.clamp(free, width - (count - cell));
            (cells[column], free) = (text, column + 1);
        }
        cells
    }
}

fn left_edge(row: Option<&RowFormat>, cell: usize) -> Length {
    row.map_or(Length::ZERO, |row| row.left_of(cell.min(row.cells.len())))
}

//! Notes which columns each cell covers, so that a value or heading that has moved is a difference.

use std::cmp::Reverse;
use std::fmt;
use std::num::NonZeroU16;
use std::ops::Range;

use super::{ComparedCell, Lines};
use crate::model::report::grid::Grid;
use crate::model::{Rows, Segment};
use crate::rtf::document::Merge;

/// A cell covers columns `first` to `last`, from 1, in a table that has `of` columns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Columns {
    first: u16,
    last: u16,
    of: NonZeroU16,
}

impl Columns {
    /// `columns` are counted from 0, among `count`.
    pub(crate) fn new(columns: Range<usize>, count: usize) -> Option<Self> {
        let [first, last, of] = [columns.start + 1, columns.end, count].map(u16::try_from);
        Some(Self { first: first.ok()?, last: last.ok()?, of: NonZeroU16::new(of.ok()?)? })
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self { first, last, .. } if first == last => write!(out, "column {first}"),
            Self { first, last, .. } => write!(out, "columns {first}-{last}"),
        }
    }
}

/// Whether two cells with text cover different columns of like grids.
pub(crate) fn differ(old: &ComparedCell, new: &ComparedCell) -> bool {
    old.columns.zip(new.columns).is_some_and(|(old, new)| old.of == new.of && old != new)
}

/// Notes the columns of the filled cells in a table, whose lines start at `first_line` or later.
pub(crate) fn note(file: &mut Lines, segment: &Segment, first_line: usize) {
    let rows = Rows::of(file.document);
    let blocks = segment.titles(file.document).end..segment.body.end;
    let fullest = blocks.clone().min_by_key(|block| Reverse(rows.cell_formats(*block).len()));
    let Some(grid) = fullest.and_then(|block| rows.format(block)).map(Grid::of) else { return };
    let lines = &file.lines[first_line..];
    let lines = &lines[lines.partition_point(|line| line.place.block < blocks.start)..];
    for line in lines.iter().take_while(|line| line.place.block < blocks.end) {
        let Some(format) = rows.format(line.place.block) else { continue };
        let cells = &mut file.cells[line.cells.clone()];
        let mut last = cells.len().saturating_sub(1);
        // A label says the same whether or not it spans the table.
        let is_label = cells.iter().skip(1).all(|cell| cell.exact.is_empty());
        for (index, cell) in cells.iter_mut().enumerate().rev().filter(|_| !is_label) {
            let covered =
                grid.covered_by(format, index..last + 1).filter(|_| !cell.exact.is_empty());
            cell.columns = covered.and_then(|columns| Columns::new(columns, grid.columns()));
            if format.cells.get(index).is_none_or(|cell| cell.horizontal_merge != Merge::Covered) {
                last = index.saturating_sub(1);
            }
        }
    }
}

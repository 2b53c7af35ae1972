//! Checks the key cells that were filled in or emptied.
//!
//! A filled cell must have been blank, be in a column that the summary names, and have the last
//! value above it. An emptied cell must only have restated the last value of the page before.

use std::ops::Range;

use super::input_lines::InputLines;
use super::rows_above::{PassedRow, RowsAbove, TablePlace};
use crate::rtf::document::Merge;
use crate::verify::pairing::{InputLine, TouchedBlock};
use crate::verify::reading::{Line, hash, is_copy};
use crate::verify::{Fault, Verdict};

pub(super) struct Keys<'a> {
    pub input: &'a InputLines<'a>,
    pub rows_above: &'a RowsAbove<'a>,
    /// The columns, from 1, that the summary says were filled in. Filling any other is a fault.
    pub named_columns: &'a [usize],
}

impl Keys<'_> {
    /// `filled` are the columns whose cells were blank, from the left.
    pub(super) fn check(&self, change: &TouchedBlock, filled: &[usize]) -> Verdict {
        let fault = |cause| Fault::at(change.block, cause);
        let place = (change.at, change.position.table);
        let mut outer = self.stated_key(change, filled.first().copied().unwrap_or(0));
        for &column in filled {
            if !self.named_columns.contains(&(column + 1)) {
                return Err(fault("a cell is filled in a column that the summary does not name"));
            }
            let source = self.source(place, change.new, column, column);
            let source = source.ok_or(fault("a filled cell is not the last value above it"))?;
            if change.new.place(column).merge == Merge::First {
                continue;
            }
            let under_source = (source + 1, self.input.entries[source].position.table);
            if outer.is_some_and(|key| self.source(under_source, change.new, key, column).is_none())
            {
                return Err(fault("a cell is filled from another group of the key to its left"));
            }
            outer = Some(column);
        }
        Ok(())
    }

    /// `--reflow` empties a key that stood in its row only because the row opened a page.
    pub(super) fn check_emptied(&self, change: &TouchedBlock, column: usize) -> Verdict {
        let fault = |cause| Fault::at(change.block, cause);
        let entries = self.input.entries;
        let source = self.source((change.at, change.position.table), change.old, column, column);
        let source = source
            .filter(|source| entries[*source].position.sheet < change.position.sheet)
            .filter(|_| !(0..column).any(|left| change.new.is_filled(left)))
            .ok_or(fault("an emptied cell does not restate the page before"))?;
        let near = [source, change.at].map(|entry| self.input.sheet_of(entry));
        let is_printed_twice = |pair: &[InputLine]| {
            let (above, row) = (pair[0].line, pair[1].line);
            [above, row].iter().all(|line| line.has_edges_of(change.old))
                && row.filled().next() == Some(column)
                && !row.frame().is_marked_heading
                && above.text(column) == row.text(column)
        };
        let prints_repeats = |sheet: Range<usize>| entries[sheet].windows(2).any(is_printed_twice);
        match near.into_iter().any(prints_repeats) {
            true => Err(fault("a cell is emptied in a column that prints its repeats")),
            false => Ok(()),
        }
    }

    /// The nearest key column left of `column` whose group starts in this row: it has a value, and
    /// the row above has none.
    fn stated_key(&self, change: &TouchedBlock, column: usize) -> Option<usize> {
        let above = self.input.line(change.at.checked_sub(1)?);
        (0..column).rfind(|key| {
            self.named_columns.contains(&(key + 1))
                && above.columns() == change.old.columns()
                && change.old.is_filled(*key)
                && !above.is_filled(*key)
        })
    }

    /// The last row above a place with a value in `column`, if that is the value that `row` has.
    /// `for_column` is the column being checked, and only keeps cached searches apart.
    fn source(
        &self,
        place: TablePlace,
        row: Line,
        column: usize,
        for_column: usize,
    ) -> Option<usize> {
        let (value, target) = (row.text(column), row.place(column));
        let wording = self.input.wording;
        let cell_in = |line: Line| match line.columns() == row.columns() {
            true if target.merge == Merge::None || line.place(column).right == target.right => {
                Some(column)
            }
            _ => line.columns().find(|cell| line.place(*cell).right == target.right),
        };
        let options = self.input.options;
        let suffix = if options.continued_keys { &options.continued[..] } else { "" };
        let has_value = |line: Line| {
            let text = cell_in(line).map(|cell| line.text(cell)).unwrap_or_default();
            !line.frame().is_marked_heading
                && (is_copy(&text, &value, suffix)
                    || (text.len() > value.len() && wording.is_repeat(&text, &value)))
        };
        let stops = |PassedRow { row, may_be_repeat }| {
            let line = self.input.line(row);
            // A cell of another column with the same edge may start a merge, or hold a remark.
            cell_in(line).filter(|cell| line.is_filled(*cell)).is_some_and(|cell| {
                let is_shown = cell == column
                    && line.is_grid_row()
                    && line.place(cell).merge != Merge::Covered;
                (is_shown && !may_be_repeat) || has_value(line)
            })
        };
        let search_key =
            hash((3, column, for_column, &value, row.columns().len(), target.right, target.merge));
        self.rows_above
            .search(place, search_key, stops)
            .filter(|row| has_value(self.input.line(*row)))
    }
}

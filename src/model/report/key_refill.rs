//! Works out the key values and merged cells to fill in when a page starts in the middle of a
//! group.

use super::outline::{Key, Outline, RowKind};
use super::segment::Segment;
use crate::model::words::vocabulary;
use crate::model::{Rows, Standing};
use crate::rtf::document::{CellFormat, Merge};
use crate::text::without_continued;

/// A blank or merged cell that stands for a value further up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Refill {
    pub column: usize,
    /// The row and column of the cell that holds the value.
    pub origin: (usize, usize),
    /// The cell is covered by a vertical merge, which must start again.
    pub is_merged: bool,
    pub standing: Standing,
}

/// Walks down a table, remembering the values that blank and merged cells stand for.
pub(crate) struct OpenKeys<'d> {
    rows: Rows<'d>,
    segment: &'d Segment,
    outline: &'d Outline,
    next_row: usize,
    /// The cells of the last row that had all the table's columns.
    grid: &'d [CellFormat],
    /// For each key column, the last row that had a value.
    keys: Vec<Option<usize>>,
    /// For each cell of the last row, the cell in which its merge began.
    merges: Vec<(usize, usize)>,
}

impl<'d> OpenKeys<'d> {
    pub(crate) fn new(rows: Rows<'d>, segment: &'d Segment) -> Self {
        Self::with(rows, segment, &segment.outline)
    }

    pub(crate) fn with(rows: Rows<'d>, segment: &'d Segment, outline: &'d Outline) -> Self {
        let mut keys = outline.open_keys.clone();
        keys.resize(outline.keys().len(), None);
        Self {
            rows,
            segment,
            outline,
            next_row: segment.body.start,
            grid: &[],
            keys,
            merges: Vec::new(),
        }
    }

    /// For each key, the row whose value holds on into the next page.
    pub(crate) fn keys_at_end(mut self) -> Vec<Option<usize>> {
        self.pass_to(self.segment.body.end);
        self.keys
    }

    /// The keys whose values the segment's first row of data states again, each with the row that
    /// had the value first.
    pub(crate) fn repeated_keys(mut self) -> Vec<(Key, usize)> {
        let (rows, outline) = (self.rows, self.outline);
        let Some(row) = self.segment.first_own_row(rows, outline) else { return Vec::new() };
        self.pass_to(row);
        // A subtotal prints its key anyway, so is no repeat. The columns after its keys are blank.
        let after_keys = outline.keys().last().map_or(0, |last| last.column + 1);
        let is_record = rows.cell_count(row) == self.segment.columns
            && outline.kind(row) == RowKind::Data
            && (after_keys..self.segment.columns).take(2).any(|cell| rows.is_filled(row, cell));
        let if_same = |(key, origin): (&Key, &Option<usize>)| {
            let is_same = is_record
                && rows.is_filled(row, key.column)
                && !self.starts_group(row, key.column, *origin);
            Some((*key, origin.filter(|_| is_same)?))
        };
        let same = outline.keys().iter().zip(&self.keys).map_while(if_same);
        same.filter(|(key, _)| key.has_gaps).collect()
    }

    /// The [repeated keys](Self::repeated_keys) that can be blanked if the page is joined to the
    /// last.
    pub(crate) fn restated_keys(self) -> Vec<Key> {
        let rows = self.rows;
        let Some(row) = self.segment.first_own_row(rows, self.outline) else { return Vec::new() };
        let can_go =
            |key: &Key| !key.rests_on_repeats && rows.merge(row, key.column) == Merge::None;
        // Stop at the first that must stay: a subject with a blank visit would read as a subtotal.
        self.repeated_keys().into_iter().map(|(key, _)| key).take_while(can_go).collect()
    }

    /// Whether one of the author's pages started with a row, or with labels straight above it.
    fn opens_page(&self, row: usize) -> bool {
        let start = self.segment.body.start;
        let labels = (start..row).rev().take_while(|above| self.outline.restated(*above).is_some());
        let top = labels.last().unwrap_or(row);
        top == start || self.rows.follows_seam(top)
    }

    fn pass_to(&mut self, row: usize) {
        while self.next_row < row {
            self.pass(self.next_row);
            self.next_row += 1;
        }
    }

    /// The cells to fill if a page starts with `row`. Rows must be asked for from the top down.
    pub(crate) fn refills(&mut self, row: usize) -> Vec<Refill> {
        self.pass_to(row);
        let merged = |column| {
            let origin = self.merge_origin(row, column)?;
            Some(Refill { column, origin, is_merged: true, standing: Standing::Stated })
        };
        let mut refills: Vec<Refill> = (0..self.rows.cell_count(row)).filter_map(merged).collect();
        // Numbers under a rule in a text listing may be the total of all groups.
        let is_own_record = row < self.outline.summary && self.outline.wrap(row).is_none();
        if self.rows.cell_count(row) != self.segment.columns || !is_own_record {
            return refills;
        }
        let opened_page = self.opens_page(row);
        for (key, origin) in self.outline.keys().iter().zip(&self.keys) {
            let column = key.column;
            if self.rows.merge(row, column) == Merge::Covered {
                continue;
            }
            // A value here starts a group or sums one up, so the blanks to its right are meant.
            let is_subtotal = key.has_gaps && !opened_page && self.rows.is_filled(row, column);
            if is_subtotal || self.starts_group(row, column, *origin) {
                break;
            }
            if let Some(origin) = origin.filter(|origin| self.is_whole_value(*origin, column))
                && !self.rows.is_filled(row, column)
            {
                // A listing keeps such a list for every row, so spare capacity would add up.
                refills.reserve_exact(1);
                let (origin, standing) = ((origin, column), key.standing);
                refills.push(Refill { column, origin, is_merged: false, standing });
            }
        }
        refills
    }

    fn starts_group(&self, row: usize, column: usize, origin: Option<usize>) -> bool {
        let rows = self.rows;
        let is_new = |origin: usize| {
            let value = rows.text(origin, column);
            without_continued(&rows.text(row, column), &[]) != without_continued(&value, &[])
        };
        rows.is_filled(row, column) && origin.is_none_or(is_new)
    }

    /// False if the cell is half of a wrapped stub, such as "(N=86)" under "Placebo".
    fn is_whole_value(&self, row: usize, column: usize) -> bool {
        let rows = self.rows;
        if self.outline.wrap(row + 1).is_some() && rows.is_filled(row + 1, column) {
            return false;
        }
        let Some(above) = row.checked_sub(1).filter(|above| {
            self.outline.kind(*above) == RowKind::Data
                && rows.cell_count(*above) == self.segment.columns
                && rows.is_filled(*above, column)
                && !self.segment.headings.contains(above)
        }) else {
            return true;
        };
        let text = rows.text(row, column);
        !(text.trim_start().starts_with('(')
            || vocabulary::is_one_phrase(&rows.text(above, column), &text))
    }

    /// The cell in which a merge began. It is found by its right edge, since the rows may differ in
    /// their other cells.
    fn merge_origin(&self, row: usize, column: usize) -> Option<(usize, usize)> {
        if self.rows.merge(row, column) != Merge::Covered || row == self.segment.body.start {
            return None;
        }
        let right = self.rows.cell_formats(row).get(column)?.right;
        let above = self.rows.cell_formats(row - 1);
        let same_column =
            above.get(column).is_some_and(|cell| cell.right == right).then_some(column);
        let above =
            same_column.or_else(|| above.binary_search_by_key(&right, |cell| cell.right).ok())?;
        Some(self.merges.get(above).copied().unwrap_or((row - 1, above)))
    }

    /// Whether a row has others above and below it. A blank one at a page's edge may be a rule.
    fn is_inner(&self, row: usize) -> bool {
        let mut below = self.rows.shown(row..self.segment.body.end).take(1);
        !self.grid.is_empty()
            && below.any(|next| !self.rows.follows_seam(next))
            && !self.rows.follows_seam(row)
    }

    fn pass(&mut self, row: usize) {
        let rows = self.rows;
        let cells = rows.cell_formats(row);
        if cells.iter().any(|cell| cell.vertical_merge == Merge::Covered) {
            let origin = |column| self.merge_origin(row, column).unwrap_or((row, column));
            self.merges = (0..cells.len()).map(origin).collect();
        } else {
            self.merges.clear();
        }
        if self.outline.kind(row) == RowKind::Spacer {
            let mut keys = self.outline.keys().iter();
            let ended = keys.position(|key| key.ends_at_spacer && self.is_inner(row));
            return self.keys[ended.unwrap_or(self.outline.keys().len())..].fill(None);
        }
        if self.outline.wrap(row).is_some() {
            return;
        }
        let is_whole = rows.cell_count(row) == self.segment.columns;
        if is_whole {
            self.grid = cells;
        } else if self.outline.kind(row) == RowKind::Label && self.outline.restated(row).is_none() {
            return self.keys.fill(None);
        } else if rows.is_full_width(row) {
            return;
        }
        for (level, column) in self.outline.keys().iter().map(|key| key.column).enumerate() {
            let edge = |cells: &[CellFormat]| cells.get(column).map(|cell| cell.right);
            if !is_whole && edge(cells) != edge(self.grid) {
                // A cell that spans the key may state a new one, which cannot be read from it.
                if rows.is_filled(row, column) {
                    self.keys[level..].fill(None);
                }
                return;
            }
            if self.starts_group(row, column, self.keys[level]) {
                self.keys[level..].fill(None);
                self.keys[level] = Some(row);
            }
        }
    }
}

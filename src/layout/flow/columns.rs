//! Fills pages whose text runs in several columns (`\cols`).

use std::ops::Range;

use super::{Flow, Page, PageEnd, Position};
use crate::Length;

/// One column of text on one page.
#[derive(Clone)]
pub(crate) struct TextColumn {
    pub page: usize,
    /// From 0, from the left.
    pub index: u16,
    pub first_block: usize,
    pub top: Length,
    /// The `\trhdr` rows that the renderer repeats at its top.
    pub repeated: Range<usize>,
}

/// The column that is being filled, among those that stand side by side.
#[derive(Clone, Copy)]
pub(super) struct OpenColumn {
    pub index: u16,
    pub count: u16,
    pub first_block: usize,
    pub top: Length,
    pub bottom: Length,
    /// Nothing stands above it on the page, so a new page would offer no more room.
    pub is_full_height: bool,
    /// The lowest point that the columns to its left reach.
    pub deepest: Length,
}

impl OpenColumn {
    /// The first of `count` at the top of a page.
    pub(super) fn first_on(page: &Page, count: u16) -> Self {
        let (top, bottom, first_block) = (page.frame.top, page.frame.bottom, page.blocks.start);
        Self { index: 0, count, first_block, top, bottom, is_full_height: true, deepest: top }
    }
}

impl Position {
    /// The lowest point that any column reaches.
    pub(super) fn deepest(&self) -> Length {
        let foot = self.y + self.rule;
        if self.column.index == 0 { foot } else { foot.max(self.column.deepest) }
    }
}

impl Flow<'_> {
    /// Leaves a full column for the next, on a new page if need be. `next` is its first block.
    pub(super) fn overflow(&mut self, next: usize) {
        let column = self.at.column;
        if column.index + 1 < column.count {
            let (index, deepest) = (column.index + 1, self.at.deepest());
            self.open(OpenColumn { index, first_block: next, deepest, ..column });
        } else {
            self.turn(next, PageEnd::Overflow);
        }
        self.at.follows_overflow = true;
    }

    /// Starts the columns of a section that goes on below the one that ends with block `last`.
    pub(super) fn continue_in_new_section(&mut self, last: usize) {
        let section = self.at.section;
        let count = self.document.sections[section].format.columns;
        if count == 1 && self.at.column.count == 1 {
            return;
        }
        self.balance(last);
        self.at.section = section;
        let top = self.at.deepest();
        self.open(OpenColumn {
            first_block: last + 1,
            top,
            is_full_height: self.at.is_fresh && self.at.column.index == 0,
            ..OpenColumn::first_on(&self.at.page, count)
        });
    }

    fn open(&mut self, column: OpenColumn) {
        let OpenColumn { index, first_block, top, .. } = column;
        let page = self.done.pages.len();
        self.done.columns.push(TextColumn { page, index, first_block, top, repeated: 0..0 });
        self.at.column = column;
        self.at.is_fresh = column.is_full_height;
        self.advance(top, Length::ZERO);
    }

    /// Before a continuous section, renderers even out the columns above it. This places the
    /// page's share of them again, through block `last`, in the lowest columns that hold it.
    fn balance(&mut self, last: usize) {
        let Some(start) = self.columns_start.take().filter(|_| !self.at.page.overfull) else {
            return;
        };
        let column = start.at.column;
        let (mut too_high, mut enough) = (column.top, column.bottom);
        while enough - too_high > Length::twips(1) {
            let middle = too_high + (enough - too_high) / 2;
            *if self.refill(&start, last, middle) { &mut enough } else { &mut too_high } = middle;
        }
        self.refill(&start, last, enough);
        self.columns_start = None;
    }

    /// Places the blocks from `start` through `last` again, in columns that end at `bottom`.
    /// Returns whether they fit on the page.
    fn refill(&mut self, start: &ColumnsStart, last: usize, bottom: Length) -> bool {
        self.done.pages.truncate(start.pages);
        self.done.columns.truncate(start.columns);
        self.done.slices.split_off(&start.block);
        self.at = start.at.clone();
        self.at.column.bottom = bottom;
        let mut block = start.block;
        while block <= last {
            block = self.place(block);
            if self.done.pages.len() > start.pages || self.at.page.overfull {
                return false;
            }
        }
        true
    }

    /// Remembers the first block that a section in columns puts on the page, for [`Self::balance`].
    pub(super) fn note_columns_start(&mut self, block: usize) {
        if self.at.column.count > 1 && self.columns_start.is_none() {
            let (pages, columns) = (self.done.pages.len(), self.done.columns.len());
            self.columns_start = Some(ColumnsStart { block, at: self.at.clone(), pages, columns });
        }
    }
}

/// All that is needed to go back to just before a block.
pub(super) struct ColumnsStart {
    block: usize,
    at: Position,
    /// How many pages and later columns were done.
    pages: usize,
    columns: usize,
}

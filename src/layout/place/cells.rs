//! Gives each cell and paragraph of a page its position on the paper.

use std::ops::Range;

use super::lines::TextPlacer;
use super::placed::{PlacedBlock, PlacedCell, PlacedLine};
use crate::Length;
use crate::layout::display_list::Rectangle;
use crate::layout::fields::values::FieldValues;
use crate::layout::flow::{Page, Slice, TextColumn};
use crate::layout::table::sizes::Stack;
use crate::layout::text::paragraph::PageNumbers;
use crate::layout::{Layout, Size};
use crate::rtf::document::{Align, Block, Margin, Merge, Row, SectionFormat, Side, VerticalAlign};

/// The most cells that Word allows in a row. When a row splits, cells beyond these are placed on a
/// later page only if they have text there, which bounds the work.
const WORD_CELLS_IN_ROW: usize = 63;

/// Where a block is placed.
#[derive(Clone, Copy)]
pub(super) struct Slot<'a> {
    pub page: usize,
    pub story: Option<usize>,
    /// If the block is a nested row: its table, and the source offset at which that begins.
    pub nested: Option<(&'a [Block], usize)>,
    /// The block's position in its nested table, its story or the body.
    pub block: usize,
    /// The sizes of the block and of those that follow it on the page.
    pub sizes: Stack<'a>,
    /// The left edge and the width of the text area.
    pub left: Length,
    pub width: Length,
    /// Below the rule above it.
    pub top: Length,
    pub rule_above: Length,
    /// Without them, fields other than page numbers keep the text that they were measured with.
    pub values: Option<&'a FieldValues<'a>>,
}

impl Layout<'_> {
    /// The cells of a body block: once, or if it splits, once for each page or column that it is in.
    pub(crate) fn place_block(&self, block: usize) -> Vec<PlacedBlock<'_>> {
        self.place_block_with(block, None)
    }

    pub(crate) fn place_block_with(
        &self,
        block: usize,
        values: Option<&FieldValues>,
    ) -> Vec<PlacedBlock<'_>> {
        let document = self.typesetter.document;
        let rule_above = self.rule_above(block);
        let page = self.page_of(block);
        let format = self.format_on(page, document.section_of(block));
        let (column, end) = self.column_of(block);
        let slot = Slot {
            page,
            story: None,
            nested: None,
            block,
            sizes: self.sizes.stack(block..end.max(block + 1)),
            left: format.column_left(column.index),
            width: format.column_width(),
            top: self.top(block) + rule_above,
            rule_above,
            values,
        };
        match self.placement.slices.get(&block) {
            Some(slices) => self.place_slices(slot, slices),
            None => vec![self.place(slot)],
        }
    }

    /// The rule above a body block, as it stands on its page. [`Self::top`] is at its top.
    pub(crate) fn rule_above(&self, block: usize) -> Length {
        let (column, _) = self.column_of(block);
        let previous =
            if block > column.first_block { Some(block - 1) } else { column.repeated.last() };
        let shared = previous.map_or(Length::ZERO, |previous| self.sizes[previous].rule_below);
        let is_row = self.typesetter.document.body[block].row().is_some();
        if is_row { shared.max(self.sizes[block].rule_above) } else { Length::ZERO }
    }

    /// A page's columns, in the order in which they are filled. Most pages have one.
    pub(crate) fn columns_on(&self, page: usize) -> impl Iterator<Item = TextColumn> {
        std::iter::once(self.first_column(page)).chain(self.later_columns(page).iter().cloned())
    }

    fn first_column(&self, page: usize) -> TextColumn {
        let Page { blocks, frame, repeated, .. } = &self.pages()[page];
        let (first_block, top, repeated) = (blocks.start, frame.top, repeated.clone());
        TextColumn { page, index: 0, first_block, top, repeated }
    }

    fn later_columns(&self, page: usize) -> &[TextColumn] {
        let all = &self.placement.columns;
        &all[all.partition_point(|one| one.page < page)
            ..all.partition_point(|one| one.page <= page)]
    }

    /// The column in which a body block starts, and the end of the blocks that start in it.
    fn column_of(&self, block: usize) -> (TextColumn, usize) {
        let page = self.page_of(block);
        let later = self.later_columns(page);
        let passed = later.partition_point(|column| column.first_block <= block);
        let end = later.get(passed).map_or(self.pages()[page].blocks.end, |next| next.first_block);
        (later[..passed].last().cloned().unwrap_or_else(|| self.first_column(page)), end)
    }

    /// The heading rows that the renderer repeats at the top of a column.
    pub(crate) fn place_repeated(
        &self,
        column: &TextColumn,
        values: &FieldValues,
    ) -> Vec<PlacedBlock<'_>> {
        let document = self.typesetter.document;
        let Range { start: block, end } = column.repeated;
        let format = self.format_on(column.page, document.section_of(block));
        let (left, width) = (format.column_left(column.index), format.column_width());
        let (page, sizes, top) = (column.page, self.sizes.stack(block..end), column.top);
        let (rule_above, values) = (Length::ZERO, Some(values));
        self.place_stack(Slot {
            page,
            story: None,
            nested: None,
            block,
            sizes,
            left,
            width,
            top,
            rule_above,
            values,
        })
    }

    /// A page's header or footer, if it has one: its position among the stories, its top and its blocks.
    pub(crate) fn place_margin(
        &self,
        page: usize,
        margin: Margin,
        values: &FieldValues,
    ) -> Option<(usize, Length, Vec<PlacedBlock<'_>>)> {
        let Page { section, kind, .. } = self.pages()[page];
        let story = self.typesetter.document.sections[section].story(margin, kind)?;
        let format = self.format_on(page, section);
        let (left, width) = (format.paper.margins[Side::Left], format.paper.text_width());
        let (sizes, height) = self.typesetter.story(story, width);
        let top = match margin {
            Margin::Header => format.header_distance,
            Margin::Footer => format.paper.height - format.footer_distance - height,
        };
        let blocks = self.place_stack(Slot {
            page,
            story: Some(story),
            nested: None,
            block: 0,
            sizes: sizes.all(),
            left,
            width,
            top,
            rule_above: Length::ZERO,
            values: Some(values),
        });
        Some((story, top, blocks))
    }

    /// Places one block for each of `stack.sizes`, one below the other.
    pub(super) fn place_stack(&self, stack: Slot) -> Vec<PlacedBlock<'_>> {
        let (mut blocks, mut y, mut rule) = (Vec::new(), stack.top, Length::ZERO);
        for (index, size) in stack.sizes.iter().enumerate() {
            let rule_above = rule.max(size.rule_above);
            let (block, sizes, top) =
                (stack.block + index, stack.sizes.skip(index), y + rule_above);
            blocks.push(self.place(Slot { block, sizes, top, rule_above, ..stack }));
            (y, rule) = (top + size.content, size.rule_below);
        }
        blocks
    }

    fn place_slices(&self, slot: Slot, slices: &[Slice]) -> Vec<PlacedBlock<'_>> {
        let document = self.typesetter.document;
        let section = document.section_of(slot.block);
        let mut splitter = self.typesetter.splitter(&document.body, slot.block, slot.width);
        let mut wholes: Vec<_> = (self.place(slot).into_iter())
            .map(|mut whole| (std::mem::take(&mut whole.lines).into_iter(), whole))
            .collect();
        let mut placed = Vec::new();
        for (index, slice) in slices.iter().enumerate() {
            let mut cells = Vec::new();
            let across = self.format_on(slice.page, section).column_left(slice.column) - slot.left;
            let before: Vec<usize> = (0..wholes.len()).map(|cell| splitter.placed(cell)).collect();
            splitter.take(slice.room);
            for ((lines, whole), before) in wholes.iter_mut().zip(before) {
                // A vertically merged cell is not cut.
                let count = match whole.format.map(|format| format.vertical_merge) {
                    Some(Merge::First) => usize::MAX,
                    _ => splitter.placed(whole.cell) - before,
                };
                let mut lines: Vec<PlacedLine> = lines.take(count).collect();
                let first = lines.first().filter(|_| index > 0);
                let down = first.map_or(Length::ZERO, |first| slice.top - first.area.top);
                lines.iter_mut().for_each(|line| line.shift(across, down));
                let left = whole.area.left + across;
                let area = Rectangle { left, top: slice.top, height: slice.height, ..whole.area };
                if index == 0 || !lines.is_empty() || whole.cell < WORD_CELLS_IN_ROW {
                    cells.push(PlacedCell { area, lines, foot: area.bottom(), ..whole.clone() });
                }
            }
            placed.push(cells);
        }
        placed
    }

    /// All the blocks of the slot's nested table, its header or footer, or the body.
    fn blocks_around<'s>(&'s self, slot: Slot<'s>) -> &'s [Block] {
        let document = self.typesetter.document;
        match (slot.nested, slot.story) {
            (Some((rows, _)), _) => rows,
            (_, Some(story)) => &document.stories[story].blocks,
            _ => &document.body,
        }
    }

    fn place(&self, slot: Slot) -> PlacedBlock<'_> {
        let document = self.typesetter.document;
        let Slot { left: margin, width, top, .. } = slot;
        let block = &self.blocks_around(slot)[slot.block];
        let numbers = document.has_field(block).then(|| self.page_numbers(slot.page));
        let numbers = numbers.as_ref().unwrap_or(&self.typesetter.stand_in_numbers);
        let mut placer = TextPlacer {
            typesetter: &self.typesetter,
            numbers,
            values: slot.values,
            page: slot.page,
            in_margin: slot.story.is_some(),
            offset: match slot.nested {
                Some((rows, start)) => self.offset_after(&rows[..slot.block]).unwrap_or(start),
                None => self.offsets_before(slot.story, slot.block),
            },
        };
        let area = Rectangle { left: margin, top, width, height: slot.sizes.get(0).content };
        let whole = PlacedCell {
            story: slot.story,
            block: slot.block,
            cell: 0,
            format: None,
            row: block.row().map(|row| &document.row_formats[row.format]),
            area,
            rule_above: slot.rule_above,
            foot: area.bottom(),
            is_absorbed: false,
            is_covered: false,
            lines: Vec::new(),
        };
        let Some(row) = block.row() else {
            let area = &self.typesetter.area_among(self.blocks_around(slot), slot.block, width);
            let (mut lines, height) =
                placer.place(document.paragraphs_of(block), area, (margin, top));
            // Such a line is kept only for its bookmarks.
            if self.typesetter.is_lineless(self.blocks_around(slot), slot.block) {
                lines.iter_mut().for_each(|line| line.band = None);
            }
            // A framed paragraph takes no room in the flow, but has a height in its frame.
            let is_framed = lines.first().is_some_and(|line| line.format.framed);
            let area = if is_framed { Rectangle { height, ..whole.area } } else { whole.area };
            return vec![PlacedCell { lines, area, ..whole }];
        };
        let origin = margin + self.row_offset(row, width);
        let cell = |(cell, paragraphs)| {
            let shape = self.typesetter.shape(row).cell(cell, width);
            let format = document.row_formats[row.format].cells.get(cell);
            let mut placed = PlacedCell {
                cell,
                format,
                is_absorbed: shape.is_absorbed,
                is_covered: shape.is_absorbed || shape.vertical_merge == Merge::Covered,
                ..whole.clone()
            };
            (placed.area.left, placed.area.width) = (origin + shape.left, shape.right - shape.left);
            if shape.vertical_merge == Merge::First {
                placed.area.height = self.merged_height(slot, shape.left);
            }
            if !placed.is_covered {
                let corner = (origin + shape.text_left, slot.top + shape.padding_top);
                let (lines, height) =
                    self.place_content(slot, &mut placer, paragraphs, &shape.area(), corner);
                let spare = (placed.area.height - height - shape.padding()).max(Length::ZERO);
                let shift = match format.map(|format| format.vertical_align).unwrap_or_default() {
                    VerticalAlign::Top => Length::ZERO,
                    VerticalAlign::Center => spare / 2,
                    VerticalAlign::Bottom => spare,
                };
                placed.lines = lines;
                if shift > Length::ZERO {
                    placed.lines.iter_mut().for_each(|line| line.shift(Length::ZERO, shift));
                }
            }
            placed
        };
        document.parts(block).enumerate().map(cell).collect()
    }

    /// From the left margin to the zero of a row's `\cellx`.
    fn row_offset(&self, row: Row, width: Length) -> Length {
        let format = &self.typesetter.document.row_formats[row.format];
        let shape = self.typesetter.fitted.shape(row);
        let fitted = shape.and_then(|shape| shape.cells.last()).map(|cell| cell.right);
        let right = fitted.or(format.cells.last().map(|cell| cell.right)).unwrap_or(width);
        match format.align {
            Align::Left | Align::Justify => Length::ZERO,
            Align::Center => (width - right - format.left) / 2,
            Align::Right => width - right,
        }
    }

    /// The left and right edge of each of a row's cells, from the left of a text area of `width`.
    /// `None` for a cell that is merged into the one before.
    pub(crate) fn cell_edges(
        &self,
        row: Row,
        width: Length,
    ) -> impl Iterator<Item = Option<[Length; 2]>> {
        let (offset, shape) = (self.row_offset(row, width), self.typesetter.shape(row));
        (0..self.typesetter.document.cells(row).len()).map(move |cell| {
            let cell = shape.cell(cell, width);
            (!cell.is_absorbed).then_some([offset + cell.left, offset + cell.right])
        })
    }

    fn merged_height(&self, slot: Slot, left: Length) -> Length {
        let continues = |block: &&Block| {
            block.row().is_some_and(|row| self.typesetter.shape(row).continues_merge(left))
        };
        let following = &self.blocks_around(slot)[slot.block..][1..slot.sizes.len()];
        let pairs = slot.sizes.iter().zip(slot.sizes.skip(1).iter());
        let pairs = pairs.take(following.iter().take_while(continues).count());
        let below =
            |(upper, lower): (Size, Size)| upper.rule_below.max(lower.rule_above) + lower.content;
        slot.sizes.get(0).content + pairs.map(below).sum()
    }

    pub(crate) fn page_numbers(&self, page: usize) -> PageNumbers {
        let Page { section, number, .. } = self.pages()[page];
        PageNumbers {
            page: self.typesetter.document.page_look(section).numerals.spell(number),
            pages: self.pages().len().to_string(),
            section_pages: self.pages_in_section(page).to_string(),
        }
    }

    pub(crate) fn pages_in_section(&self, page: usize) -> usize {
        let (pages, section) = (self.pages(), self.pages()[page].counted_in);
        let first = pages.partition_point(|page| page.counted_in < section);
        // A continuous section may have begun on the page before.
        let start = self.typesetter.document.sections[section].blocks.start;
        let shared = usize::from(start < pages[first].blocks.start);
        pages.partition_point(|page| page.counted_in <= section) - first + shared
    }

    /// A section's format, with the margins that it has on a page.
    pub(crate) fn format_on(&self, page: usize, section: usize) -> SectionFormat {
        self.typesetter.document.sections[section].format.on_page(self.pages()[page].number)
    }

    /// The offset in the source before which all landmarks belong to earlier blocks of a header or
    /// footer, or of the body.
    pub(crate) fn offsets_before(&self, story: Option<usize>, block: usize) -> usize {
        let document = self.typesetter.document;
        let story = story.map(|story| &document.stories[story]);
        let blocks = story.map_or(&document.body, |story| &story.blocks);
        self.offset_after(&blocks[..block]).unwrap_or(story.map_or(0, |story| story.span.start()))
    }

    /// The source offset just after the last paragraph of some blocks.
    pub(super) fn offset_after(&self, blocks: &[Block]) -> Option<usize> {
        let block = blocks.last()?;
        let last = self.typesetter.document.paragraphs_of(block).last();
        Some(last.map_or(block.span.start(), |last| last.end() + 1))
    }
}

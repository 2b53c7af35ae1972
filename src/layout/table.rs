//! The shapes of rows, and the sizes of blocks.

use std::ops::Range;

use super::paragraph::{Area, Depth, Scratch};
use super::sizes::Sizes;
use super::{Rules, Size, Typesetter};
use crate::Length;
use crate::rtf::document::{
    Block, Border, CellFormat, Content, Ending, Merge, Paragraph, Row, RowFormat, Side,
};

/// What LibreOffice draws for a border with a style and no width.
const UNSTATED_BORDER: Length = Length::twips(15);

/// What follows from a row's definition alone.
pub(super) struct RowShape {
    pub cells: Vec<CellShape>,
    pub rule_above: Length,
    pub rule_below: Length,
    pub has_vertical_merge: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct CellShape {
    /// The edges, on the scale of `\cellx`, with any cells merged into this one.
    pub left: Length,
    pub right: Length,
    pub text_left: Length,
    pub text_width: Length,
    pub padding_top: Length,
    pub padding_bottom: Length,
    pub vertical_merge: Merge,
    /// Merged into the cell on its left.
    pub is_absorbed: bool,
    /// If it is empty, it takes no line.
    hides_mark: bool,
}

impl CellShape {
    pub(super) fn area(&self) -> Area {
        Area::in_cell(self.text_width)
    }

    pub(super) fn padding(&self) -> Length {
        self.padding_top + self.padding_bottom
    }
}

impl RowShape {
    pub(super) fn new(row: &RowFormat, rules: Rules) -> Self {
        let thickness = |border: Border| match border.width {
            0 if rules.edges_take_room && border.is_drawn() => border.thickness() + UNSTATED_BORDER,
            _ => border.thickness(),
        };
        let heeds_flag = !rules.reads_like_libreoffice;
        let inner = |cell: &CellFormat, side| match side {
            _ if !rules.edges_take_room => row.padding(cell, side).max(Length::ZERO),
            Side::Top | Side::Bottom => row.widest_padding(cell, side, heeds_flag),
            _ => row.widest_padding(cell, side, heeds_flag).max(thickness(cell.borders[side]) / 2),
        };
        // Cell spacing adds to a row's height in Word's PDFs. LibreOffice ignores it.
        let spacing = |side| row.cell_spacing(side) * (!rules.reads_like_libreoffice).into();
        let padding = |cell: &CellFormat, side| inner(cell, side) + spacing(side);
        // All cells start at one height (Word's PDF of CDISC's adverse event shell).
        let tallest =
            |side| row.cells.iter().map(|cell| padding(cell, side)).fold(Length::ZERO, Length::max);
        let (padding_top, padding_bottom) = (tallest(Side::Top), tallest(Side::Bottom));
        let shape = |(index, cell): (usize, &CellFormat)| {
            let is_absorbed = index > 0 && cell.horizontal_merge == Merge::Covered;
            let absorbed = row.cells[index + 1..]
                .iter()
                .take_while(|next| !is_absorbed && next.horizontal_merge == Merge::Covered);
            let (left, right) = (row.left_of(index), absorbed.last().unwrap_or(cell).right);
            let text_left = left + padding(cell, Side::Left);
            CellShape {
                left,
                right,
                text_left,
                text_width: right - padding(cell, Side::Right) - text_left,
                padding_top,
                padding_bottom,
                vertical_merge: cell.vertical_merge,
                is_absorbed,
                hides_mark: cell.hides_mark && rules.hides_cell_marks,
            }
        };
        let rule = |side| {
            // In Word's PDFs a cell's border beats the row's, even if it is thinner.
            let borders = row.cells.iter().map(|cell| row.border(cell, side));
            thickness(borders.max_by_key(|border| thickness(*border)).unwrap_or(row.borders[side]))
        };
        Self {
            cells: row.cells.iter().enumerate().map(shape).collect(),
            rule_above: rule(Side::Top),
            rule_below: rule(Side::Bottom),
            has_vertical_merge: row.cells.iter().any(|cell| cell.vertical_merge != Merge::None),
        }
    }

    /// A cell that the row does not define is as wide as the last that it does, or the page.
    #[inline]
    pub(super) fn cell(&self, index: usize, page_width: Length) -> CellShape {
        self.cells.get(index).copied().unwrap_or_else(|| {
            let (left, width) =
                self.cells.last().map_or((Length::ZERO, page_width), |c| (c.right, c.text_width));
            let (right, text_width) = (left + width, width);
            CellShape { left, right, text_left: left, text_width, ..CellShape::default() }
        })
    }

    /// Whether a cell of this row continues a vertical merge at `left`.
    pub(super) fn continues_merge(&self, left: Length) -> bool {
        let index = self.cells.partition_point(|cell| cell.left < left);
        (self.cells.get(index))
            .is_some_and(|cell| cell.left == left && cell.vertical_merge == Merge::Covered)
    }
}

impl Typesetter<'_> {
    pub(super) fn shape(&self, row: Row) -> &RowShape {
        self.fitted.shape(row).unwrap_or_else(|| &self.shapes[row.format.index()])
    }

    /// Appends the sizes of some of the `blocks` that follow each other in a text area of `width`,
    /// but for [`Self::share_merges`]. `known` gives those that need not be measured.
    pub(super) fn measure(
        &self,
        blocks: &[Block],
        indexes: Range<usize>,
        width: Length,
        known: impl Fn(usize) -> Option<Size>,
        sizes: &mut Sizes,
    ) {
        let mut scratch = Scratch::new();
        sizes.extend(indexes.map(|index| {
            let mut measured = || self.size(blocks, index, width, &mut scratch);
            let known = known(index).inspect(|known| debug_assert_eq!(*known, measured()));
            known.unwrap_or_else(measured)
        }));
    }

    fn size<'a>(
        &'a self,
        blocks: &[Block],
        index: usize,
        width: Length,
        scratch: &mut Scratch<'a>,
    ) -> Size {
        let block = &blocks[index];
        match block.content {
            Content::Row(row) => self.row_size(row, width, scratch),
            Content::Paragraph(..) if self.is_framed(block) => Size::default(),
            Content::Paragraph(_, Ending::PageBreak) if self.is_bare_break(blocks, index) => {
                let area = &Area::outside_table(width);
                let rest = self.document.paragraphs_of(&blocks[index + 1]);
                let content = self.depth(rest, area, scratch).height;
                Size { content, lines: 1, ..Size::default() }
            }
            Content::Paragraph(..) => {
                let area = &match self.spacing_is_as_stated {
                    true => Area::outside_table(width),
                    false => self.area_among(blocks, index, width),
                };
                let depth = self.depth(self.document.paragraphs_of(block), area, scratch);
                Size { content: depth.height, lines: depth.lines, ..Size::default() }
            }
        }
    }

    /// Whether a paragraph holds only `\page`. The line with the break then has the height of the
    /// paragraph's mark, not of the break's own font (Word's PDFs of repfun files, where a 12 pt
    /// `\page` fits in 4 pt).
    fn is_bare_break(&self, blocks: &[Block], index: usize) -> bool {
        let is_empty = |block| self.document.is_blank_block(block);
        !self.rules.reads_like_libreoffice
            && is_empty(&blocks[index])
            && blocks.get(index + 1).is_some_and(|next| next.row().is_none() && is_empty(next))
    }

    fn is_framed(&self, block: &Block) -> bool {
        let is_framed =
            |paragraph: &Paragraph| self.document.paragraph_formats[paragraph.format].framed;
        self.document.paragraphs_of(block).iter().any(is_framed)
    }

    /// Leaves out vertically merged cells, which [`Self::share_merges`] adds.
    #[inline]
    fn row_size<'a>(&'a self, row: Row, width: Length, scratch: &mut Scratch<'a>) -> Size {
        let shape = self.shape(row);
        let (mut content, mut lines) = (Length::ZERO, 1);
        let (mut host, mut depth) = (CellShape::default(), Depth::default());
        for (index, cell) in self.document.cells(row).iter().enumerate() {
            let (shape, paragraphs) = (shape.cell(index, width), self.document.paragraphs(*cell));
            if shape.vertical_merge != Merge::None {
                continue;
            } else if !shape.is_absorbed {
                (host, depth) = (shape, self.cell_depth(paragraphs, &shape, scratch));
            } else if self.rules.reads_like_libreoffice && !self.document.is_blank(paragraphs) {
                // Word hides the text of a covered cell; LibreOffice moves it into the first.
                depth += self.depth(paragraphs, &host.area(), scratch);
            }
            (content, lines) = (content.max(depth.height), lines.max(depth.lines));
        }
        let height = self.document.row_formats[row.format].height;
        let content = if height < Length::ZERO { -height } else { content.max(height) };
        Size { content, rule_above: shape.rule_above, rule_below: shape.rule_below, lines }
    }

    #[inline]
    fn cell_depth<'a>(
        &'a self,
        paragraphs: &[Paragraph],
        shape: &CellShape,
        scratch: &mut Scratch<'a>,
    ) -> Depth {
        let padding = Depth { height: shape.padding(), lines: 0 };
        if shape.hides_mark && matches!(paragraphs, [only] if self.document.runs(only).is_empty()) {
            return padding;
        }
        self.depth(paragraphs, &shape.area(), scratch) + padding
    }

    /// Each row of a vertical merge keeps its own height, and the last takes any excess. The
    /// sizes of `blocks` begin at `start`.
    pub(super) fn share_merges(&self, blocks: &[Block], start: usize, sizes: &mut Sizes) {
        if !self.has_vertical_merge {
            return;
        }
        let mut scratch = Scratch::new();
        // For each open merge, its left edge and how much of its text the rows so far do not hold.
        let mut open: Vec<(Length, Depth)> = Vec::new();
        for (index, block) in blocks.iter().enumerate() {
            let Some(row) = block.row().filter(|row| self.shape(*row).has_vertical_merge) else {
                continue;
            };
            let (mut size, inherited) = (sizes[start + index], open.len());
            for (cell, shape) in self.document.cells(row).iter().zip(&self.shape(row).cells) {
                let is_open = open[..inherited].binary_search_by_key(&shape.left, |m| m.0).is_ok();
                if shape.vertical_merge != Merge::None && !is_open && !shape.is_absorbed {
                    let paragraphs = self.document.paragraphs(*cell);
                    open.push((shape.left, self.cell_depth(paragraphs, shape, &mut scratch)));
                }
            }
            let next = blocks.get(index + 1).and_then(Block::row).map(|next| self.shape(next));
            let is_exact = self.document.row_formats[row.format].height < Length::ZERO;
            open.retain(|(left, rest)| {
                let goes_on = next.is_some_and(|next| next.continues_merge(*left));
                if !goes_on && !is_exact {
                    size.content = size.content.max(rest.height);
                    size.lines = size.lines.max(rest.lines);
                }
                goes_on
            });
            let rule = next.map_or(Length::ZERO, |next| size.rule_below.max(next.rule_above));
            for (_, rest) in &mut open {
                rest.height -= size.content + rule;
                rest.lines = rest.lines.saturating_sub(size.lines);
            }
            open.sort_by_key(|merge| merge.0);
            sizes.set(start + index, size);
        }
    }
}

//! Works out a row's cell edges, padding and border thickness from its definition.

use crate::Length;
use crate::layout::Rules;
use crate::layout::text::paragraph::Area;
use crate::rtf::document::{Border, CellFormat, Merge, RowFormat, Side};

/// What LibreOffice draws for a border with a style and no width.
const UNSTATED_BORDER: Length = Length::twips(15);

/// The geometry of a row, as far as it does not depend on the row's text.
pub(crate) struct RowShape {
    pub cells: Vec<CellShape>,
    pub rule_above: Length,
    pub rule_below: Length,
    pub has_vertical_merge: bool,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct CellShape {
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
    pub hides_mark: bool,
}

impl CellShape {
    pub(crate) fn area(&self) -> Area {
        Area::in_cell(self.text_width)
    }

    pub(crate) fn padding(&self) -> Length {
        self.padding_top + self.padding_bottom
    }
}

impl RowShape {
    pub(crate) fn new(row: &RowFormat, rules: Rules) -> Self {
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
    pub(crate) fn cell(&self, index: usize, page_width: Length) -> CellShape {
        self.cells.get(index).copied().unwrap_or_else(|| {
            let (left, width) =
                self.cells.last().map_or((Length::ZERO, page_width), |c| (c.right, c.text_width));
            let (right, text_width) = (left + width, width);
            CellShape { left, right, text_left: left, text_width, ..CellShape::default() }
        })
    }

    /// Whether a cell of this row continues a vertical merge at `left`.
    pub(crate) fn continues_merge(&self, left: Length) -> bool {
        let index = self.cells.partition_point(|cell| cell.left < left);
        (self.cells.get(index))
            .is_some_and(|cell| cell.left == left && cell.vertical_merge == Merge::Covered)
    }
}

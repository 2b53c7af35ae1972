//! Resolved formatting of rows and their cells.

use crate::Length;
use crate::rtf::document::{Align, Border, CellOrnament, DrawnOnly, RowOrnament, Side, Sides};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct RowFormat {
    pub cells: Vec<CellFormat>,
    pub align: Align,
    /// `\trleft`: the left edge of the first cell.
    pub left: Length,
    /// `\trgaph`.
    pub half_gap: Length,
    /// 0 is automatic, positive a minimum, negative exact.
    pub height: Length,
    /// `\trhdr`.
    pub is_heading: bool,
    /// `\trkeep`.
    pub keep_whole: bool,
    pub keep_with_next: bool,
    pub autofit: bool,
    pub borders: Sides<Border>,
    pub edges: Edges,
    pub drawn: DrawnOnly<RowOrnament>,
    pub padding: Sides<Padding>,
    /// `\trspd*`.
    pub spacing: Sides<Padding>,
    /// The properties read so far for the cell whose `\cellx` is still to come.
    pub next_cell: CellFormat,
    pub next_width: PreferredWidth,
}

/// Where the right edges of a row's cells come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Edges {
    #[default]
    AsWritten,
    /// `\cellx` only counts the cells, as in `\cellx1\cellx2`, and `\clwWidth` gives their widths.
    FromPreferredWidths,
    /// The same, with widths in percent, which are not worked out.
    Unknown,
    /// No cell has an edge or a width. Layout sizes the columns by their content.
    Absent,
}

/// `\clwWidth`, and its unit `\clftsWidth`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PreferredWidth {
    pub amount: i32,
    pub unit: i32,
}

impl CellFormat {
    /// Whether it is merged into another, so that its own text does not show.
    pub(crate) fn is_covered(&self) -> bool {
        [self.horizontal_merge, self.vertical_merge].contains(&Merge::Covered)
    }
}

impl RowFormat {
    /// Ends the definition of a cell at its `\cellx`.
    ///
    /// A real `\cellx` stands even where the preferred width differs: in the files that Word saves
    /// it is the result of fitting those widths to the table (Word's PDF of CDISC's adverse event
    /// shell).
    pub(crate) fn add_cell(&mut self, written: Length) {
        const PERCENT: i32 = 2;
        const TWIPS: i32 = 3;
        let (index, width) = (self.cells.len(), std::mem::take(&mut self.next_width));
        // `\clwWidth2000\cellx1`: an edge of under a point per cell only counts the cells.
        let is_placeholder = width.amount > 0
            && (Length::ZERO..Length::twips(20) * (index as i64 + 1)).contains(&written);
        let mut right = written;
        match width.unit {
            TWIPS if is_placeholder => right = self.left_of(index) + Length::twips(width.amount),
            PERCENT if is_placeholder => self.edges = Edges::Unknown,
            _ => {}
        }
        // `\trautofit1\cellx\cellx` leaves the widths to Word.
        if width.amount == 0
            && written == Length::ZERO
            && (index > 0 || self.autofit)
            && self.left_of(index) == written
        {
            self.edges = Edges::Absent;
        }
        if right != written && self.edges == Edges::AsWritten {
            self.edges = Edges::FromPreferredWidths;
        }
        self.cells.push(CellFormat { right, ..std::mem::take(&mut self.next_cell) });
    }

    /// The room that each cell keeps clear outside one of its sides.
    pub(crate) fn cell_spacing(&self, side: Side) -> Length {
        self.spacing[side].length().unwrap_or_default().max(Length::ZERO)
    }

    /// A cell's border at the top or bottom: its own, or else the row's.
    pub(crate) fn border(&self, cell: &CellFormat, side: Side) -> Border {
        if cell.borders[side].is_drawn() { cell.borders[side] } else { self.borders[side] }
    }

    /// The row's own border at its top or bottom, where it meets the row `other`.
    pub(crate) fn rule_toward(&self, side: Side, other: Option<&Self>) -> Border {
        // Word saves the borders around a whole table in each of its rows.
        let is_inside = other.is_some_and(|other| other.borders == self.borders);
        match self.borders[side] {
            border if !is_inside && (border.is_drawn() || other.is_none()) => border,
            _ => self.drawn.between_rows,
        }
    }

    /// The left edge of a cell, on the scale of `\cellx`.
    pub(crate) fn left_of(&self, cell: usize) -> Length {
        let previous = cell.checked_sub(1).and_then(|index| self.cells.get(index));
        previous.map_or(self.left, |previous| previous.right)
    }

    /// `\clpad*` beats `\trpadd*`, which beats `\trgaph`.
    pub(crate) fn padding(&self, cell: &CellFormat, side: Side) -> Length {
        let gap =
            if matches!(side, Side::Left | Side::Right) { self.half_gap } else { Length::ZERO };
        cell.padding[side].length().or(self.padding[side].length()).unwrap_or(gap)
    }

    /// The most padding that a renderer may give. LibreOffice counts an amount that lacks its unit
    /// flag, and uses `\trpaddt` for the bottom too. It even counts one whose flag is 0, which the
    /// RTF specification says to ignore; `heeds_flag` leaves that out.
    pub(crate) fn widest_padding(&self, cell: &CellFormat, side: Side, heeds_flag: bool) -> Length {
        let amount = |padding: Padding| {
            if heeds_flag && padding.in_twips == Some(false) { 0 } else { padding.amount }
        };
        let of_row = if side == Side::Bottom { amount(self.padding[Side::Top]) } else { 0 };
        let padding = cell.padding[side];
        let written = match (amount(padding), padding.length()) {
            (0, None) => amount(self.padding[side]).max(of_row),
            (amount, _) => amount,
        };
        self.padding(cell, side).max(Length::twips(written))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct CellFormat {
    /// `\cellx`.
    pub right: Length,
    pub borders: Sides<Border>,
    pub vertical_merge: Merge,
    pub horizontal_merge: Merge,
    pub vertical_align: VerticalAlign,
    pub no_wrap: bool,
    /// `\clhidemark`: if the cell is empty, it asks for no height.
    pub hides_mark: bool,
    pub background: u16,
    pub drawn: DrawnOnly<CellOrnament>,
    pub padding: Sides<Padding>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Padding {
    pub amount: i32,
    /// Whether the unit flag is 3, with which alone the amount counts. `None` if there is no flag.
    pub in_twips: Option<bool>,
}

impl Padding {
    fn length(self) -> Option<Length> {
        (self.in_twips == Some(true)).then_some(Length::twips(self.amount))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Merge {
    #[default]
    None,
    First,
    Covered,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum VerticalAlign {
    #[default]
    Top,
    Center,
    Bottom,
}

//! Paints the borders of tables. Where two cells meet, only the thicker of their borders is drawn.

use super::pen::{RulePath, RulePen};
use super::{Painter, PlacedBlock};
use crate::Length;
use crate::layout::place::placed::PlacedCell;
use crate::rtf::document::{Border, Merge, RowFormat, Side};

/// The cells of a row, with its definition.
#[derive(Clone, Copy)]
struct RuledRow<'r, 'l> {
    cells: &'r [PlacedCell<'l>],
    format: &'l RowFormat,
}

/// A stretch of the line between two rows.
#[derive(Clone, Copy)]
struct EdgePart {
    left: Length,
    right: Length,
    pen: RulePen,
}

impl<'r, 'l> RuledRow<'r, 'l> {
    fn of(block: &'r PlacedBlock<'l>) -> Option<Self> {
        Some(Self { cells: block, format: block.first()?.row? })
    }

    /// The cells that are not merged into their left neighbour.
    fn shown(self) -> impl Iterator<Item = &'r PlacedCell<'l>> {
        self.cells.iter().filter(|cell| !cell.is_absorbed && cell.area.width > Length::ZERO)
    }

    fn continues_merge(self, left: Length) -> bool {
        let cell = self.cells.get(self.cells.partition_point(|cell| cell.area.left < left));
        cell.is_some_and(|cell| cell.area.left == left && is_merged_up(cell))
    }
}

fn is_merged_up(cell: &PlacedCell) -> bool {
    cell.format.is_some_and(|format| format.vertical_merge == Merge::Covered)
}

/// A cell's own border, even if it says that there is none, or else the row's.
fn stated_or(border: Option<Border>, of_row: Border) -> Border {
    border.filter(|border| border.pattern.is_some()).unwrap_or(of_row)
}

fn thicker(first: Option<RulePen>, second: Option<RulePen>) -> Option<RulePen> {
    first.into_iter().chain(second).max_by_key(|pen| pen.thickness)
}

impl<'l> Painter<'_, 'l> {
    pub(super) fn table_borders<'r>(&mut self, blocks: impl Iterator<Item = &'r PlacedBlock<'l>>)
    where
        'l: 'r,
    {
        let mut upper: Option<(RuledRow, Length)> = None;
        for lower in blocks.map(RuledRow::of).chain([None]) {
            let (top, bottom) = self.line_between(upper.map(|(row, _)| row), lower);
            if let Some((row, above)) = upper {
                self.sides(row, above, bottom);
            }
            upper = lower.map(|row| (row, top));
        }
    }

    /// Returns where the side borders of the lower row start, and where those of the upper one end.
    fn line_between(
        &mut self,
        upper: Option<RuledRow>,
        lower: Option<RuledRow>,
    ) -> (Length, Length) {
        let parts = [self.parts(upper, Side::Bottom, lower), self.parts(lower, Side::Top, upper)];
        let thickest =
            parts.iter().flatten().map(|part| part.pen.thickness).max().unwrap_or_default();
        let top = match (upper, lower) {
            (Some(upper), _) => upper.cells[0].foot,
            (_, Some(lower)) => lower.cells[0].area.top - thickest,
            _ => Length::ZERO,
        };
        let mut cuts: Vec<_> =
            parts.iter().flatten().flat_map(|part| [part.left, part.right]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let mut joined: Vec<EdgePart> = Vec::new();
        for (&left, &right) in cuts.iter().zip(cuts.iter().skip(1)) {
            let [above, below] = parts.each_ref().map(|parts| {
                let part = parts[..parts.partition_point(|part| part.left <= left)].last();
                part.filter(|part| part.right > left).map(|part| part.pen)
            });
            match (joined.last_mut(), thicker(above, below)) {
                (Some(last), Some(pen)) if (last.right, last.pen) == (left, pen) => {
                    last.right = right
                }
                (_, pen) => joined.extend(pen.map(|pen| EdgePart { left, right, pen })),
            }
        }
        // Side borders stop at the inner line of a double top or bottom border (Word's PDFs of
        // r2rtf files).
        let outer_lines = joined.iter().filter(|part| part.pen.has_gaps());
        let outer_lines = outer_lines.map(|part| part.pen.thickness - part.pen.width).max();
        let inset = outer_lines.filter(|_| upper.is_none() || lower.is_none()).unwrap_or_default();
        for part in joined {
            self.rule(RulePath::across(top, part.left, part.right), part.pen);
        }
        (top + inset, top + thickest - inset)
    }

    /// The borders that a row states at its top or bottom, where it meets `other`, from left to
    /// right.
    fn parts(&self, row: Option<RuledRow>, side: Side, other: Option<RuledRow>) -> Vec<EdgePart> {
        let Some(row) = row else { return Vec::new() };
        let of_row = row.format.rule_toward(side, other.map(|other| other.format));
        let is_within_merge = |cell: &PlacedCell| match side {
            Side::Top => is_merged_up(cell) && other.is_some(),
            _ => other.is_some_and(|lower| lower.continues_merge(cell.area.left)),
        };
        let part = |cell: &PlacedCell| {
            let pen =
                self.pen(stated_or(cell.format.map(|format| format.borders[side]), of_row))?;
            Some(EdgePart { left: cell.area.left, right: cell.area.right(), pen })
        };
        let mut parts: Vec<_> =
            row.shown().filter(|cell| !is_within_merge(cell)).filter_map(part).collect();
        parts.sort_by_key(|part| part.left);
        parts
    }

    /// The borders between and beside a row's cells, which lie astride their edges, and diagonals.
    fn sides(&mut self, row: RuledRow, top: Length, bottom: Length) {
        let (mut cells, mut from_left, mut is_first) = (row.shown().peekable(), None, true);
        let down = |painter: &mut Self, x: Length, pen: Option<RulePen>| {
            let Some(pen) = pen else { return };
            painter.rule(RulePath::down(x - pen.thickness / 2, top, bottom), pen);
        };
        while let Some(cell) = cells.next() {
            let of_row = |side, is_outer| match is_outer {
                true => row.format.borders[side],
                false => row.format.drawn.between_cells,
            };
            let borders = cell.format.map(|format| format.borders);
            let left =
                stated_or(borders.map(|borders| borders[Side::Left]), of_row(Side::Left, is_first));
            down(self, cell.area.left, thicker(from_left, self.pen(left)));
            // A merge across has the right border of its last cell, or else that of its first.
            let later = row.format.cells.iter().skip(cell.cell + 1);
            let last = later.take_while(|next| next.horizontal_merge == Merge::Covered).last();
            let right =
                last.map(|last| last.borders[Side::Right]).filter(|border| border.is_drawn());
            let right = right.or(borders.map(|borders| borders[Side::Right]));
            from_left = self.pen(stated_or(right, of_row(Side::Right, cells.peek().is_none())));
            if cells.peek().is_none() {
                down(self, cell.area.right(), from_left);
            }
            is_first = false;
            self.diagonals(cell);
        }
    }

    fn diagonals(&mut self, cell: &PlacedCell) {
        let (Some(format), area) = (cell.format.filter(|_| !cell.is_covered), cell.area) else {
            return;
        };
        let ends = [(area.left, area.right()), (area.right(), area.left)];
        for (border, (from, to)) in format.drawn.diagonals.into_iter().zip(ends) {
            if let Some(pen) = self.pen(border) {
                self.slant([from, area.top], [to, area.bottom()], pen.width, pen.color);
            }
        }
    }
}

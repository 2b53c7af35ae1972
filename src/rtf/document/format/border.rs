//! Borders of paragraphs, cells and pages, and a value for each of four sides.

use std::ops::{Index, IndexMut};

use crate::Length;
use crate::rtf::document::DrawnOnly;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Top,
    Bottom,
    Left,
    Right,
}

impl Side {
    pub(crate) const ALL: [Self; 4] = [Self::Top, Self::Bottom, Self::Left, Self::Right];
}

/// One value for each [`Side`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Sides<T>(pub(super) [T; 4]);

impl<T> Index<Side> for Sides<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        &self.0[side as usize]
    }
}

impl<T> IndexMut<Side> for Sides<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self.0[side as usize]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Border {
    pub style: LineStyle,
    /// `\brdrw`, in twips: the width of one of its lines.
    pub width: u16,
    /// `\brsp`, in twips: the gap to a paragraph's text.
    pub spacing: u16,
    pub color: u16,
    /// Its whole thickness is `width` times the first number, plus the second in twips.
    breadth: (u8, u8),
    /// `None` if no style is stated, not even `\brdrnone`.
    pub pattern: DrawnOnly<Option<LinePattern>>,
}

impl Border {
    pub(crate) fn draw(&mut self, pattern: LinePattern, widths: u8, twips: u8) {
        use LinePattern::*;
        self.style = match pattern {
            Solid | Wavy | Embossed | Engraved => LineStyle::Single,
            Double | DoubleWavy | ThickThin | ThinThick => LineStyle::Double,
            Triple | ThinThickThin => LineStyle::Triple,
            Dotted => LineStyle::Dotted,
            ShortDashed | Dashed | LongDashed | DashDot | DashDotDot | Striped => LineStyle::Dashed,
        };
        (*self.pattern, self.breadth) = (Some(pattern), (widths, twips));
    }

    /// `is_stated` is true for `\brdrnone`, and false if the file just gives no style.
    pub(crate) fn erase(&mut self, is_stated: bool) {
        (self.style, self.breadth) = (LineStyle::None, (0, 0));
        *self.pattern = is_stated.then_some(LinePattern::Solid);
    }

    /// The room that its lines and the gaps between them take.
    pub(crate) fn thickness(self) -> Length {
        let (widths, twips) = self.breadth;
        Length::twips(i32::from(self.width) * i32::from(widths) + i32::from(twips))
    }

    /// A width with no style draws nothing and takes no room (Word's PDFs of r2rtf files).
    pub(crate) fn is_drawn(self) -> bool {
        self.style != LineStyle::None
    }
}

/// Rarer styles are read as the nearest of these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum LineStyle {
    #[default]
    None,
    Single,
    Thick,
    Double,
    Triple,
    Dotted,
    Dashed,
}

/// How a border or an underline is drawn. In `ThickThin`, the thick line is the upper or left one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LinePattern {
    Solid,
    Double,
    Triple,
    ThickThin,
    ThinThick,
    ThinThickThin,
    Dotted,
    ShortDashed,
    Dashed,
    LongDashed,
    DashDot,
    DashDotDot,
    Wavy,
    DoubleWavy,
    Striped,
    Embossed,
    Engraved,
}

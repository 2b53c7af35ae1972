//! The formats of characters and paragraphs.

use crate::Length;
use crate::rtf::document::{Border, CharOrnament, DrawnOnly, ParagraphOrnament, Sides, Underline};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CharFormat {
    /// The number in the font table; `None` is the document's default font.
    pub font: Option<i32>,
    pub half_points: u16,
    pub bold: bool,
    pub italic: bool,
    pub underline: bool,
    pub strike: bool,
    pub hidden: bool,
    pub capitals: bool,
    pub small_capitals: bool,
    pub script: Script,
    /// `\up`, or negative for `\dn`.
    pub raised: Length,
    /// Added to each character's width.
    pub letter_spacing: Length,
    pub width_percent: u16,
    /// Positions in the colour table; 0 is automatic.
    pub color: u16,
    pub background: u16,
    pub drawn: DrawnOnly<CharOrnament>,
}

impl CharFormat {
    pub(crate) fn set_underline(&mut self, underline: Option<Underline>) {
        (self.underline, self.drawn.underline) = (underline.is_some(), underline);
    }
}

impl Default for CharFormat {
    fn default() -> Self {
        Self {
            font: None,
            half_points: 24,
            bold: false,
            italic: false,
            underline: false,
            strike: false,
            hidden: false,
            capitals: false,
            small_capitals: false,
            script: Script::Baseline,
            raised: Length::ZERO,
            letter_spacing: Length::ZERO,
            width_percent: 100,
            color: 0,
            background: 0,
            drawn: DrawnOnly::default(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Script {
    Baseline,
    Super,
    Sub,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ParagraphFormat {
    pub align: Align,
    pub left_indent: Length,
    pub right_indent: Length,
    pub first_indent: Length,
    pub space_before: Length,
    pub space_after: Length,
    /// `\sbauto` and `\saauto`: the renderer's own amount takes the place of `\sb` or `\sa`.
    pub automatic_before: bool,
    pub automatic_after: bool,
    /// `\contextualspace`: no space toward a paragraph of the same style.
    pub contextual_spacing: bool,
    /// `\sl` as written: 0 is single, positive a minimum, negative exact.
    pub line_spacing: i32,
    /// `line_spacing` counts 240ths of a line, not twips.
    pub line_multiple: bool,
    /// In order of position.
    pub tabs: Vec<TabStop>,
    pub borders: Sides<Border>,
    pub keep_with_next: bool,
    pub keep_lines: bool,
    /// `None` follows the document.
    pub widow_control: Option<bool>,
    pub page_break_before: bool,
    pub in_table: bool,
    /// Positioned in a frame, outside the flow of the text.
    pub framed: bool,
    pub drawn: DrawnOnly<ParagraphOrnament>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Align {
    #[default]
    Left,
    Center,
    Right,
    Justify,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TabStop {
    pub position: Length,
    pub kind: TabKind,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum TabKind {
    #[default]
    Left,
    Center,
    Right,
    Decimal,
}

//! What each of our few styles is for, and what any style comes to.

use crate::layout::UNDEFINED_FONT;
use crate::rtf::document::{CharFormat, ParagraphFormat};

/// What a style is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Role {
    Text,
    Cell,
    Header,
    Subtitle,
    Footnote,
    Caption,
    /// The table's own style, for its rules and shading. We have none.
    Table,
}

impl Role {
    /// Each comes after the one on which our style for it is based.
    pub(crate) const ALL: [Self; 7] = {
        use Role::*;
        [Text, Cell, Header, Subtitle, Footnote, Caption, Table]
    };

    /// As `--style` names it.
    pub(super) fn key(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The name of our own style. Word knows the first and the last, in any language.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Text | Self::Table => "Normal",
            Self::Cell => "Table Text",
            Self::Header => "Table Header",
            Self::Subtitle => "Table Subtitle",
            Self::Footnote => "Table Footnote",
            Self::Caption => "caption",
        }
    }

    pub(super) fn kind(self) -> &'static str {
        if self == Self::Table { "table" } else { "paragraph" }
    }

    pub(super) fn parent(self) -> Option<Self> {
        match self {
            Self::Text | Self::Table => None,
            Self::Cell | Self::Caption => Some(Self::Text),
            Self::Header | Self::Subtitle | Self::Footnote => Some(Self::Cell),
        }
    }

    /// Our own space before and after, in twips.
    pub(super) fn spaces(self) -> [i32; 2] {
        match self {
            Self::Text | Self::Table => [0, 120],
            Self::Cell | Self::Header => [20, 20],
            Self::Subtitle => [80, 60],
            Self::Footnote => [20, 0],
            Self::Caption => [240, 80],
        }
    }
}

/// What a style gives its paragraphs, as far as widths and direct formatting depend on it.
#[derive(Clone, Debug)]
pub(crate) struct Look {
    pub font: String,
    pub letters: CharFormat,
    pub paragraph: ParagraphFormat,
    /// Word puts a number of its own before each.
    pub is_numbered: bool,
}

impl Default for Look {
    /// Word's, where a document states nothing.
    fn default() -> Self {
        let letters = CharFormat { half_points: 20, ..CharFormat::default() };
        let paragraph = ParagraphFormat::default();
        Self { font: UNDEFINED_FONT.into(), letters, paragraph, is_numbered: false }
    }
}

//! The content of the body, a header or a footer: blocks, rows, cells, paragraphs and runs.

use super::arena::Share;
use super::intern::Internable;
use super::{CharFormat, Id, ParagraphFormat, RowFormat};
use crate::rtf::syntax::Span;

/// A table row, or a paragraph outside a table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    /// From the end of the block or the page setup before it, through its last word and the closing
    /// braces and line ends after that. The braces in it need not balance.
    pub span: Span,
    /// The formatting in force at the start of `span`.
    pub context: Id<Context>,
    pub content: Content,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Content {
    Row(Row),
    /// `\page` and `\sect` cut a paragraph into several blocks; the [`Ending`] tells which.
    /// The number is a position in the document's paragraphs; see [`super::Document::paragraphs_of`].
    Paragraph(u32, Ending),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ending {
    Mark,
    PageBreak,
    SectionBreak,
    /// Text with no `\par` at the end of the body, a header or a footer.
    EndOfStory,
}

impl Block {
    pub(crate) fn row(&self) -> Option<Row> {
        match self.content {
            Content::Row(row) => Some(row),
            Content::Paragraph(..) => None,
        }
    }

    /// Whether it ends in `\row` or `\par`, so that text put after it starts a new block on the
    /// same page.
    pub(crate) fn is_closed(&self) -> bool {
        match self.content {
            Content::Row(row) => row.is_ended,
            Content::Paragraph(_, ending) => ending == Ending::Mark,
        }
    }

    pub(crate) fn ending(&self) -> Option<Ending> {
        match self.content {
            Content::Row(_) => None,
            Content::Paragraph(_, ending) => Some(ending),
        }
    }
}

/// A row may have more or fewer cells than its format defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Row {
    pub format: Id<RowFormat>,
    /// It has a `\trowd` of its own.
    pub is_defined: bool,
    /// False only for a last row that lacks its `\row`.
    pub(super) is_ended: bool,
    pub(super) first_cell: u32,
    /// The limit on a row's cells keeps it within 16 bits.
    pub(super) cell_count: u16,
}

/// Has at least one paragraph.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(super) paragraphs: Share,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Paragraph {
    /// As it stands at the paragraph's end, where Word takes it.
    pub format: Id<ParagraphFormat>,
    /// The format of the paragraph mark or cell mark.
    pub mark: Id<CharFormat>,
    pub(super) end: u32,
    pub(super) runs: Share,
}

impl Paragraph {
    /// The offset of the `\par`, `\cell` or other token that ends it.
    pub(crate) fn end(&self) -> usize {
        self.end as usize
    }
}

/// A stretch of text in one format. `\line` reads as `'\n'` and `\tab` as `'\t'`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub format: Id<CharFormat>,
    pub kind: RunKind,
    /// Whole tokens with balanced braces, or part of a text token.
    pub source: Span,
    /// It has nothing but white space.
    pub(super) is_blank: bool,
    /// Where its text is. For a short verbatim run, an offset in the document's `text`; for a long
    /// one, a position in `text_hashes`; for any other, a position in `decoded`.
    pub(super) text: u32,
}

impl Run {
    /// Longer verbatim text is left in the source, which saves memory. Shorter text is copied, since
    /// keys and labels are read many times, and that is far quicker if they lie close together.
    pub(super) const LONGEST_COPIED: usize = 32;

    pub(super) fn is_left_in_source(&self) -> bool {
        self.kind == RunKind::Verbatim && self.source.len() > Self::LONGEST_COPIED
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum RunKind {
    /// ASCII that stands in the source byte for byte, so any part of it can be spliced.
    Verbatim,
    Decoded,
    /// A page number field, or a stand-in for the text of a field that has no result.
    Field,
    /// See [`super::Document::picture`].
    Picture,
}

/// The formatting in force at some place, and in each group around it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Context {
    pub state: State,
    /// What the next closing brace would restore.
    pub outer: Option<Id<Context>>,
}

impl Internable for Context {}

/// What a closing brace restores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub character: Id<CharFormat>,
    pub paragraph: Id<ParagraphFormat>,
    /// `\uc`.
    pub fallback_length: u8,
}

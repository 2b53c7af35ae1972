//! The empty paragraphs with which a file ends. They are made tiny rather than given a page.

use std::ops::Range;

use crate::Length;
use crate::layout::{Layout, TINY_LINE};
use crate::model::Sheet;
use crate::rtf::document::{Document, Ending};

/// Word adds a paragraph of its own after a last table. This is room for one of 12 pt.
const ADDED_PARAGRAPH: Length = Length::twips(280);

#[derive(Clone)]
pub(crate) struct ClosingBlanks {
    /// Empty if the file ends in a table.
    pub blocks: Range<usize>,
}

impl ClosingBlanks {
    /// `None` unless the sheet is the last, shows something, and ends in a table or empty lines.
    pub(crate) fn of(document: &Document, sheet: &Sheet) -> Option<Self> {
        let end = sheet.blocks.end;
        if end != document.body.len() || sheet.parts.is_empty() {
            return None;
        }
        let is_plain_blank = |block: &usize| {
            let block = &document.body[*block];
            matches!(block.ending(), Some(Ending::Mark | Ending::EndOfStory))
                && document.is_blank_block(block)
        };
        let start = sheet.blocks.clone().rev().take_while(is_plain_blank).last().unwrap_or(end);
        (start < end || document.body[end - 1].row().is_some())
            .then_some(Self { blocks: start..end })
    }

    /// The room that they take as they are, given the height of any blocks.
    pub(crate) fn full_height(&self, height: impl Fn(Range<usize>) -> Length) -> Length {
        if self.blocks.is_empty() { ADDED_PARAGRAPH } else { height(self.blocks.clone()) }
    }

    pub(crate) fn tiny_height(&self) -> Length {
        TINY_LINE * self.blocks.len().max(1) as i64
    }

    /// Whether the sheet fits on one page of a layout once they are tiny.
    pub(crate) fn let_fit(&self, document: &Document, layout: &Layout, sheet: &Sheet) -> bool {
        let frame = layout.frame(sheet.section(document), sheet.starts_section(document));
        layout.height(sheet.blocks.start..self.blocks.start) + self.tiny_height() <= frame.room()
    }
}

//! Questions about the page and section breaks that the author wrote.

use crate::rtf::document::{Document, Ending};

impl Document<'_> {
    /// BODYTITLE and TAGSETS.RTF end a page with `\page` and then a continuous section break. If
    /// `block` ends in such a `\page`, this is the block that ends in the section break.
    /// LibreOffice 7.4 drops some of these page breaks (`09_cars.rtf`).
    pub(crate) fn continuous_section_after(&self, block: usize) -> Option<usize> {
        let is_blank = |index: &usize| self.is_blank_block(&self.body[*index]);
        let mut following = (block + 1..self.body.len()).take(3).take_while(is_blank);
        let next = following.find(|index| self.body[*index].ending() != Some(Ending::Mark))?;
        let is_section_break = self.body[next].ending() == Some(Ending::SectionBreak);
        let is_page_break = self.body[block].ending() == Some(Ending::PageBreak);
        (is_page_break && is_section_break && !self.starts_page(self.section_of(next) + 1))
            .then_some(next)
    }

    /// Whether `block` is a `\page` with no paragraph mark between it and a row. Word takes such a
    /// break into the row's first cell, where it breaks no page (its DOCX of `utl_toc.rtf` has 3
    /// pages, not 4). LibreOffice may honour it.
    pub(crate) fn is_break_into_row(&self, block: usize) -> bool {
        self.body[block].ending() == Some(Ending::PageBreak)
            && self.body.get(block + 1).is_some_and(|next| next.row().is_some())
            && self.is_blank_block(&self.body[block])
    }

    /// Whether `block` ends in a break and comes straight after a row. Whether LibreOffice keeps
    /// such a break depends on what else its section holds, and so on our own additions.
    pub(crate) fn is_break_after_row(&self, block: usize) -> bool {
        let is_break =
            matches!(self.body[block].ending(), Some(Ending::PageBreak | Ending::SectionBreak));
        is_break && self.body[..block].last().is_some_and(|above| above.row().is_some())
    }

    /// Whether `block` ends in any break but a `\sect` at the start of a source line, which is the
    /// only form that SAS macros for joining RTF files count as a page.
    pub(crate) fn is_break_unlike_section_line(&self, block: usize) -> bool {
        let block = &self.body[block];
        let word = self.paragraphs_of(block).last().map_or(block.span.end(), |last| last.end());
        match block.ending() {
            Some(Ending::PageBreak) => true,
            Some(Ending::SectionBreak) => {
                !matches!(self.source[..word].last(), Some(b'\r' | b'\n'))
            }
            _ => false,
        }
    }
}

//! Writes the paragraphs and tables of a section, a header or a footer, and the breaks between them.

use std::mem::take;
use std::ops::Range;

use super::Writer;
use super::text::Placing;
use crate::Length;
use crate::rtf::document::{Block, CharFormat, Ending, ParagraphFormat};

impl Writer<'_> {
    /// Writes `all[range]`. They end in a paragraph, which holds the properties of `ends_section`.
    ///
    /// `One\page Two` becomes two paragraphs, of which the second has "page break before". Unlike a
    /// break inside a paragraph, that takes the same lines in every compatibility mode.
    pub(super) fn blocks(
        &mut self,
        all: &[Block],
        range: Range<usize>,
        width: Length,
        ends_section: Option<usize>,
    ) {
        let document = self.document;
        let end = range.end - usize::from(self.ends_in_bare_mark(&all[range.clone()]));
        let (mut next, mut owes_break, mut is_closed) = (range.start, false, false);
        while next < end {
            let (index, block) = (next, &all[next]);
            self.block = if self.in_margin { 0 } else { index };
            next += all[index..end].iter().take_while(|block| block.row().is_some()).count().max(1);
            let (Some(ending), [paragraph]) = (block.ending(), document.paragraphs_of(block))
            else {
                let placing =
                    Placing { breaks_before: take(&mut owes_break), ..Placing::default() };
                self.table(&all[index..next], width, placing);
                is_closed = false;
                continue;
            };
            if ending == Ending::PageBreak && document.is_break_into_row(index) {
                continue;
            }
            let following = all[..end].get(next).filter(|block| {
                block.row().is_none() && (self.in_margin || !document.is_break_into_row(next))
            });
            let mut paragraph = *paragraph;
            // The line of a bare `\page` is as tall as the mark that follows it.
            if let Some(rest) = following.filter(|_| ending == Ending::PageBreak)
                && document.is_blank_block(block)
                && document.is_blank_block(rest)
            {
                let rest = document.paragraphs_of(rest)[0];
                (paragraph.format, paragraph.mark) = (rest.format, rest.mark);
            }
            is_closed = self.takes_line(block);
            let placing = Placing {
                breaks_before: (is_closed && take(&mut owes_break)) | document.breaks_before(block),
                ends_section: ends_section.filter(|_| next == end && is_closed),
                is_followed: following.is_some(),
                ..Placing::default()
            };
            self.paragraph(&paragraph, placing);
            self.flush();
            owes_break |= ending == Ending::PageBreak;
        }
        if !is_closed || owes_break {
            let placing = Placing { breaks_before: owes_break, ends_section, ..Placing::default() };
            self.closing_paragraph(&all[range], placing);
        }
    }

    /// Whether a paragraph is neither hidden nor in a frame.
    fn takes_line(&self, block: &Block) -> bool {
        let document = self.document;
        let is_hidden = |one| block.ending() == Some(Ending::Mark) && document.is_hidden(one);
        let mut paragraphs = document.paragraphs_of(block).iter();
        paragraphs.all(|one| !is_hidden(one) && !document.paragraph_formats[one.format].framed)
    }

    /// Whether the blocks end in SAS's `\par\pard\sect`, where the last takes no line.
    fn ends_in_bare_mark(&self, blocks: &[Block]) -> bool {
        let [.., before, last] = blocks else { return false };
        let mut paragraphs = self.document.paragraphs_of(last).iter();
        (before.ending(), last.ending()) == (Some(Ending::Mark), Some(Ending::SectionBreak))
            && paragraphs.all(|one| self.document.runs(one).is_empty())
            && !self.document.breaks_before(last)
    }

    /// The paragraph that `blocks` lack at their end. Word adds a line of its own to an empty header
    /// and to a body that ends in a table. Anywhere else it must take next to no room.
    fn closing_paragraph(&mut self, blocks: &[Block], placing: Placing) {
        let document = self.document;
        let (mut format, mut mark) = (ParagraphFormat::default(), CharFormat::default());
        match blocks.last() {
            None => {}
            Some(last) if last.row().is_some() && !self.in_margin => {
                mark = document.char_formats[document.settings.normal];
            }
            Some(_) => (format.line_spacing, mark.half_points) = (-1, 2),
        }
        self.start_paragraph(&format, [&mark, &mark], placing);
        self.xml.close("w:p");
    }
}

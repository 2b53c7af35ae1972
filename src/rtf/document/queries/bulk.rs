//! Estimates the work of laying blocks out, so that a huge header on many pages can be refused.

use crate::rtf::document::{Block, Document, Ending, Run};
use crate::{Error, limits};

// The work that one paragraph or run causes, as a number of bytes of text.
const PARAGRAPH: usize = 64;
const RUN: usize = 32;

impl Document<'_> {
    /// The bytes of text in some blocks, with a charge for each paragraph and run.
    /// A picture's data does not count.
    pub(crate) fn bulk(&self, blocks: &[Block]) -> usize {
        let paragraphs = blocks.iter().flat_map(|block| self.paragraphs_of(block));
        let of_runs =
            |runs: &[Run]| runs.iter().map(|r| RUN + self.run_bytes(r).len()).sum::<usize>();
        blocks.len() + paragraphs.map(|p| PARAGRAPH + of_runs(self.runs(p))).sum::<usize>()
    }

    /// For each section, the bulk of its headers and footers.
    pub(crate) fn margin_bulks(&self) -> Vec<usize> {
        let bulks: Vec<usize> = self.stories.iter().map(|story| self.bulk(&story.blocks)).collect();
        self.sections.iter().map(|section| section.stories().map(|s| bulks[s]).sum()).collect()
    }

    /// Refuses a file whose headers and footers, counted once for each page, are over the limit.
    pub(crate) fn check_margins(&self) -> Result<(), Error> {
        let has_break_before = self.paragraph_formats.values().iter().any(|f| f.page_break_before);
        let breaks = |block: &&Block| {
            block.ending() == Some(Ending::PageBreak)
                || (has_break_before && self.breaks_before(block))
        };
        let repeated = self.sections.iter().zip(self.margin_bulks()).map(|(section, bulk)| {
            bulk.saturating_mul(1 + self.body[section.blocks.clone()].iter().filter(breaks).count())
        });
        limits::check_repeats(self.source, repeated)
    }
}

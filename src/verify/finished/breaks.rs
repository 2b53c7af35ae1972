//! Points 4 and 5: the author's breaks are still there, and what the author kept together is on
//! one page.

use super::{BeforeAndAfter, Places};
use crate::layout::PageEnd;
use crate::verify::{Fault, Verdict};
use crate::{Length, Options, Panels};

impl BeforeAndAfter<'_> {
    pub(super) fn check_authors_breaks(&self, places: &Places) -> Verdict {
        let mut breaks = self.old.authors_pages.iter().peekable();
        let mut above: Option<(usize, u32)> = None;
        for (block, place) in
            places.iter().enumerate().filter_map(|(at, place)| Some((at, (*place)?)))
        {
            let follows_break =
                std::iter::from_fn(|| breaks.next_if(|start| **start <= block)).count() > 0;
            let Some((last, its_place)) = above.replace((block, place)).filter(|_| follows_break)
            else {
                continue;
            };
            let is_joined = self.options.reflow
                && [last, block].iter().all(|line| self.old.lines[*line].is_row);
            if !is_joined && self.page_of(its_place) == self.page_of(place) {
                return Err(Fault::at(place as usize, "a page break of the author's is gone"));
            }
        }
        Ok(())
    }

    /// A chain is a run of blocks with `\keepn` or `\trkeepfollow`, and the block after it.
    ///
    /// Pages are planned with slack and for several renderers, so a chain is held to one page only
    /// if it leaves a third of Word's page free, with all that is repeated at its break.
    pub(super) fn check_chains(&self, places: &Places) -> Verdict {
        if chooses_breaks(self.options) {
            return Ok(());
        }
        let (document, layout) = (self.new.document, self.layout);
        let mut end = 0;
        for chain in self.old.lines.split_inclusive(|line| !line.keeps_with_next) {
            let blocks = end..end + chain.len();
            end = blocks.end;
            let mut kept = places[blocks.clone()].iter().flatten().map(|place| *place as usize);
            let Some((first, last)) = kept.next().zip(kept.next_back()) else { continue };
            let page = &layout.pages()[layout.page_of(first)];
            if page.blocks.contains(&last)
                || page.end != PageEnd::Explicit
                || self.old.sheet_of(blocks.start).end < end
            {
                continue;
            }
            // A join can make one long chain of two.
            let keeps = |block: usize| document.keeps_with_next(&document.body[block]);
            if self.options.reflow && (keeps(last) || first.checked_sub(1).is_some_and(keeps)) {
                continue;
            }
            // The space that pushes footnotes down is a blank paragraph.
            let is_gap = |block: usize| {
                document.body[block].row().is_none()
                    && document.is_blank_block(&document.body[block])
            };
            let shown = (first..=last).filter(|block| {
                !is_gap(*block) || layout.size(*block).content < page.frame.room() / 10
            });
            let height: Length = shown.map(|block| layout.height(block..block + 1)).sum();
            if height * 3 <= page.frame.room() * 2 {
                return Err(Fault::at(first, "rows that the author kept together are parted"));
            }
        }
        Ok(())
    }
}

/// Whether the user's options say where pages end, or change what stands beside a row.
fn chooses_breaks(options: &Options) -> bool {
    options.max_rows.or(options.max_lines).or(options.max_groups).is_some()
        || options.page_by.is_some()
        || !options.break_before.is_empty()
        || !options.break_at_row.is_empty()
        || options.panels == Panels::Interleave
        || options.slack > Options::default().slack
}

//! Where a document's pages start, and whether a typed number is true of one.

use std::cell::Cell;

use super::wording::Numbers;
use crate::rtf::document::{Block, Document, Ending};

/// A total whose page is a field is tried from no more of the pages before it.
const MOST_ORIGINS: usize = 1_024;

/// The first block of each sheet, which is what lies between two written page breaks.
pub(super) fn sheet_starts(document: &Document) -> Vec<usize> {
    let is_heading = |b: &Block| b.row().is_some_and(|r| document.row_formats[r.format].is_heading);
    let mut starts = vec![0];
    let mut is_under_headings = document.body.first().is_some_and(is_heading);
    for (index, pair) in document.body.windows(2).enumerate() {
        let (above, block) = (&pair[0], &pair[1]);
        is_under_headings = match above.row() {
            Some(_) => is_under_headings && block.row().is_some(),
            None => is_heading(block),
        };
        // Word repeats the heading rows over a row with `\pagebb`, so the table goes on.
        let goes_on = is_under_headings && !is_heading(block) && !is_heading(above);
        let follows_break = match above.ending() {
            Some(Ending::PageBreak) => true,
            Some(Ending::SectionBreak) => document.starts_page(document.section_of(index) + 1),
            _ => false,
        };
        if follows_break || (document.breaks_before(block) && !goes_on) {
            starts.push(index + 1);
        }
    }
    starts
}

/// One way to count pages: how many come before each sheet, and last how many there are.
pub(super) struct PageCount {
    before: Vec<usize>,
    /// The page from which the last true number counted, which is likely to suit the next.
    last_origin: Cell<usize>,
}

impl PageCount {
    pub(super) fn new(pages_of_sheets: impl Iterator<Item = usize>) -> Self {
        let mut before = vec![0];
        pages_of_sheets.for_each(|pages| before.push(before[before.len() - 1] + pages));
        Self { before, last_origin: Cell::new(0) }
    }

    /// Whether some run of whole sheets has that total, and that page on this sheet.
    pub(super) fn bears_out(&self, sheet: usize, Numbers { page, total }: Numbers) -> bool {
        let Some(&[first, end]) = self.before.get(sheet..sheet + 2) else { return false };
        let suits = |origin: &usize| {
            let is_whole_run = |end_of_run: usize| {
                end_of_run >= end && self.before.binary_search(&end_of_run).is_ok()
            };
            *origin <= first
                && page.is_none_or(|page| (first + 1..=end).contains(&origin.saturating_add(page)))
                && total.is_none_or(|total| is_whole_run(origin.saturating_add(total)))
        };
        let latest = page.map_or(first, |page| end.saturating_sub(page).min(first));
        let earlier = &self.before[..self.before.partition_point(|origin| *origin <= latest)];
        // A typed page leaves one origin for each page of its sheet.
        let count = page.map_or(MOST_ORIGINS, |_| end - first);
        let origins = std::iter::successors(earlier.last(), |origin| {
            earlier[..earlier.partition_point(|own| own < origin)].last()
        });
        let origins = origins.take(count).copied();
        let origin = [self.last_origin.get(), 0].into_iter().chain(origins).find(suits);
        origin.inspect(|origin| self.last_origin.set(*origin)).is_some()
    }
}

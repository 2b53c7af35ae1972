//! Tells whether a typed "Page 2 of 5" was true of the input's pages.

use std::cell::Cell;

use super::wording::Numbers;

/// In "Page {PAGE} of 5" the count may start anywhere. At most this many starts are tried.
const MOST_ORIGINS: usize = 1_024;

/// One way to count pages: how many come before each sheet, and last how many there are.
pub(crate) struct PageCount {
    before: Vec<usize>,
    /// The page from which the last true number counted, which is likely to suit the next.
    last_origin: Cell<usize>,
}

impl PageCount {
    pub(crate) fn new(pages_of_sheets: impl Iterator<Item = usize>) -> Self {
        let mut before = vec![0];
        pages_of_sheets.for_each(|pages| before.push(before[before.len() - 1] + pages));
        Self { before, last_origin: Cell::new(0) }
    }

    /// Whether "Page 2 of 5" is true of a sheet: some run of whole sheets has 5 pages, and the
    /// second of them is on this sheet.
    pub(crate) fn bears_out(&self, sheet: usize, Numbers { page, total }: Numbers) -> bool {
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
        // With a typed page number, each page of the sheet implies one start of the count.
        let count = page.map_or(MOST_ORIGINS, |_| end - first);
        let origins = std::iter::successors(earlier.last(), |origin| {
            earlier[..earlier.partition_point(|start| start < origin)].last()
        });
        let origins = origins.take(count).copied();
        let origin = [self.last_origin.get(), 0].into_iter().chain(origins).find(suits);
        origin.inspect(|origin| self.last_origin.set(*origin)).is_some()
    }
}

//! `--panels interleave`: the order in which the pages of a table's panels come.

use std::ops::Range;

use super::Plan;
use crate::Diagnostic;

/// The pages of one table's panels, which go from A1 A2 B1 B2 to A1 B1 A2 B2.
#[derive(Clone)]
pub(crate) struct Interleaving {
    /// From 0, in the plan.
    pub first_page: usize,
    /// How many breaks, the author's and ours, come before that page.
    pub breaks_before: usize,
    /// At least two.
    pub pages_per_panel: usize,
    /// The body rows of each panel.
    pub bodies: Vec<Range<usize>>,
}

impl Interleaving {
    pub(crate) fn len(&self) -> usize {
        self.pages_per_panel * self.bodies.len()
    }

    /// Where one of its pages is to stand among them.
    pub(crate) fn place(&self, page: usize) -> usize {
        page % self.pages_per_panel * self.bodies.len() + page / self.pages_per_panel
    }
}

impl Plan<'_> {
    /// The interleaving that holds a page, and the page's position in it.
    fn interleaving_of(&self, page: usize) -> Option<(&Interleaving, usize)> {
        let started =
            &self.interleavings[..self.interleavings.partition_point(|r| r.first_page <= page)];
        started
            .last()
            .map(|table| (table, page - table.first_page))
            .filter(|(table, at)| *at < table.len())
    }

    /// Where a page of the plan is to stand in the output.
    pub(crate) fn place(&self, page: usize) -> usize {
        self.interleaving_of(page).map_or(page, |(table, at)| table.first_page + table.place(at))
    }

    /// Gives messages about pages of the plan the numbers that those pages have in the output.
    pub(crate) fn renumber(&self, diagnostics: &mut [Diagnostic]) {
        for page in diagnostics.iter_mut().filter_map(|said| said.place.page.as_mut()) {
            *page = self.place(*page - 1) + 1;
        }
    }

    /// The page of the plan that is to stand at some place.
    pub(crate) fn page_at(&self, place: usize) -> usize {
        self.interleaving_of(place).map_or(place, |(table, at)| {
            let panels = table.bodies.len();
            table.first_page + at % panels * table.pages_per_panel + at / panels
        })
    }
}

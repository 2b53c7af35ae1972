//! Finds the page numbers that each page shows, and tells which are not true.
//!
//! `check` judges page numbers with the same [`wrong_numbers`].

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::ops::Deref;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Options;
use crate::layout::{Layout, PageEnd};
use crate::rtf::document::{Block, Document, PAGE_COUNT, PAGE_NUMBER};
use crate::rtf::mark::{self, Kind};
use crate::text::given_marks;
use crate::text::page_number::{self, Number, NumberIdentity};

/// A header's numbers are stored for each page, so a header with thousands must not be taken whole.
const MOST_ON_PAGE: usize = 16;

/// A page number as one page shows it.
#[derive(Clone)]
pub(crate) struct ShownNumber {
    /// From 0.
    pub page: usize,
    pub identity: NumberIdentity,
    /// Its header or heading row stands on other pages too, so no digits can be true of all.
    pub is_shared: bool,
    pub(super) is_bare: bool,
    says: usize,
    total: Option<usize>,
}

impl ShownNumber {
    pub(super) fn is_typed(&self) -> bool {
        self.identity.digits != [None; 2]
    }

    /// The pages that it counts start here, if it is true.
    fn first_page(&self) -> Option<usize> {
        (self.page + 1).checked_sub(self.says).filter(|_| self.says > 0)
    }
}

/// The numbers that count neither the file's pages nor a run of the author's, in order of page.
///
/// They are looked for in headers and footers, in blocks with fields, and in `lines`, which are in
/// order.
pub(crate) fn wrong_numbers(
    document: &Document,
    layout: &Layout,
    lines: &[usize],
    options: &Options,
) -> Vec<ShownNumber> {
    let places = by_place(document, layout, lines, options);
    let restarts = LazyCell::new(|| restarts(document, layout));
    let mut wrong: Vec<_> =
        places.values().flat_map(|all| untrue(all, layout, &restarts)).collect();
    wrong.sort_by_key(|number| number.page);
    wrong
}

/// The wordings of the numbers in fields that are true on all their pages.
pub(super) fn true_fields(
    document: &Document,
    layout: &Layout,
    options: &Options,
) -> FxHashSet<String> {
    let places = by_place(document, layout, &[], options);
    let restarts = LazyCell::new(|| restarts(document, layout));
    let mut are_true = BTreeMap::new();
    for ((wording, _), all) in &places {
        let is_true =
            !all.iter().any(ShownNumber::is_typed) && untrue(all, layout, &restarts).is_empty();
        *are_true.entry(wording).or_insert(true) &= is_true;
    }
    are_true
        .into_iter()
        .filter(|(_, is_true)| *is_true)
        .map(|(wording, _)| wording.clone())
        .collect()
}

/// For each page and for the end, whether a count may start there: after a break of the author's.
fn restarts(document: &Document, layout: &Layout) -> Vec<bool> {
    let after_breaks = layout.pages().iter().map(|page| page.end != PageEnd::Overflow);
    let mut restarts: Vec<bool> = [true].into_iter().chain(after_breaks).collect();
    // Damaged marks are no fault of the pages.
    for cut in mark::insertions(document.source, &[Kind::Break]).unwrap_or_default() {
        let next = document.body.partition_point(|block| block.span.end() <= cut.start);
        let shown = (next..document.body.len())
            .find(|block| !document.is_blank_block(&document.body[*block]));
        shown.into_iter().for_each(|block| restarts[layout.page_of(block)] = false);
    }
    restarts[0] = true;
    restarts
}

/// Of the numbers that stand in the same place on their pages, those that are not true.
fn untrue(
    numbers: &[ShownNumber],
    layout: &Layout,
    restarts: &impl Deref<Target = Vec<bool>>,
) -> Vec<ShownNumber> {
    let pages = layout.pages();
    let counts_file = |number: &ShownNumber| match number.total {
        Some(total) => (number.says, total) == (number.page + 1, pages.len()),
        None => [number.page + 1, pages[number.page].number].contains(&number.says),
    };
    if numbers.iter().all(counts_file) {
        return Vec::new();
    }
    let runs: Vec<_> =
        numbers.chunk_by(|a, b| (a.first_page(), a.total) == (b.first_page(), b.total)).collect();
    let mut wrong = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        let (number, last) = (&run[0], run[run.len() - 1].page);
        // "1 of 3, 2 of 3, 2 of 3" counts no run of pages, since another number stands among them.
        let counts_run = number.first_page().is_some_and(|first| {
            let end = number.total.map_or(last + 1, |total| first.saturating_add(total));
            let is_whole = number.total.is_none() || restarts.get(end) == Some(&true);
            let before = index.checked_sub(1).and_then(|before| runs[before].last());
            restarts[first]
                && is_whole
                && last < end
                && before.is_none_or(|other| other.page < first)
                && runs.get(index + 1).is_none_or(|next| next[0].page >= end)
        });
        wrong.extend(run.iter().filter(|number| !counts_run && !counts_file(number)).cloned());
    }
    wrong
}

/// All numbers, grouped by their place on a page: the words before them, and which of those they
/// are.
fn by_place(
    document: &Document,
    layout: &Layout,
    lines: &[usize],
    options: &Options,
) -> BTreeMap<(String, usize), Vec<ShownNumber>> {
    let (pages, given) = (layout.pages(), given_marks(options));
    let with_numbers = |block: &Block| -> Vec<String> {
        let cells = document.parts(block).map(|cell| document.text(cell));
        cells.filter(|text| page_number::all(text).next().is_some()).map(String::from).collect()
    };
    let in_stories: Vec<Vec<String>> = (document.stories.iter())
        .map(|story| story.blocks.iter().flat_map(with_numbers).take(MOST_ON_PAGE).collect())
        .collect();
    let (mut story_pages, mut is_repeated) = (vec![0; in_stories.len()], FxHashSet::default());
    for (index, page) in pages.iter().enumerate() {
        layout.stories_on(index).into_iter().flatten().for_each(|story| story_pages[story] += 1);
        is_repeated.extend(page.repeated.clone());
    }
    let has_fields = document.has_page_fields();
    let mut places = BTreeMap::<_, Vec<ShownNumber>>::new();
    for (index, page) in pages.iter().enumerate() {
        if page.blocks.clone().all(|block| document.is_blank_block(&document.body[block])) {
            continue;
        }
        let stories = layout.stories_on(index).into_iter().flatten();
        let in_margins = stories.map(|story| (in_stories[story].clone(), story_pages[story] > 1));
        let blocks = page.repeated.clone().chain(page.blocks.clone());
        let in_body = blocks
            .filter(|block| {
                lines.binary_search(block).is_ok()
                    || (has_fields && document.has_field(&document.body[*block]))
            })
            .map(|block| (with_numbers(&document.body[block]), is_repeated.contains(&block)));
        let mut counts = FxHashMap::<String, usize>::default();
        for (texts, is_shared) in in_margins.chain(in_body) {
            for (text, found) in texts.iter().flat_map(|text| {
                page_number::all(text).take(MOST_ON_PAGE).map(move |found| (text, found))
            }) {
                let value = |number: &Number| {
                    number.typed.unwrap_or_else(|| match text[number.at.clone()].chars().next() {
                        Some(PAGE_NUMBER) => page.number,
                        Some(PAGE_COUNT) => pages.len(),
                        _ => layout.pages_in_section(index),
                    })
                };
                // In "Page 2 of {NUMPAGES}" only the 2 is judged, since Word fills in the total.
                let total = found
                    .total
                    .as_ref()
                    .filter(|total| total.typed.is_some() || found.page.typed.is_none());
                let identity = found.identity(text, &given);
                let count = counts.entry(identity.wording.clone()).or_default();
                *count += 1;
                places.entry((identity.wording.clone(), *count)).or_default().push(ShownNumber {
                    page: index,
                    identity,
                    is_shared,
                    is_bare: found.is_bare,
                    says: value(&found.page),
                    total: total.map(value),
                });
            }
        }
    }
    places
}

//! Counts how one file is paginated: its pages, its breaks, and what it repeats.

use serde::Serialize;

use super::spot;
use crate::layout::{Layout, Page, PageEnd};
use crate::model::versions::{Body, Context, LineRole};
use crate::render::Highlight;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub(super) struct Pagination {
    pages: usize,
    /// The mean over all pages.
    fill_percent: usize,
    breaks: usize,
    spills: usize,
    repeated_titles: usize,
    repeated_headings: usize,
    repeated_footnotes: usize,
    continued_labels: usize,
    refilled_keys: usize,
}

impl Pagination {
    /// Also adds a highlight to `marks` for each repeat.
    pub(super) fn new(
        body: &Body,
        layout: &Layout,
        refilled_keys: usize,
        marks: &mut Vec<Highlight>,
    ) -> Self {
        let (file, pages) = (&body.file, layout.pages());
        let mut this = Self {
            pages: pages.len(),
            fill_percent: pages.iter().map(Page::fill_percent).sum::<usize>() / pages.len(),
            breaks: pages.iter().filter(|page| page.end == PageEnd::Explicit).count(),
            spills: pages.iter().filter(|page| page.spills()).count(),
            continued_labels: file.continuations.len(),
            refilled_keys,
            ..Self::default()
        };
        marks.extend(file.continuations.iter().map(|place| Highlight::repeat(spot(*place))));
        let mut mark = |lines: Vec<usize>| {
            let spots = lines.into_iter().map(|line| spot(file.lines[line].place));
            let before = marks.len();
            marks.extend(spots.filter(|spot| spot.story.is_none()).map(Highlight::repeat));
            usize::from(marks.len() > before)
        };
        let same = |upper: &Context, lower: &Context, list: fn(&Context) -> Vec<usize>| {
            let keys = |context| list(context).into_iter().map(|line| file.lines[line].key);
            keys(upper).eq(keys(lower))
        };
        for pair in body.contexts.windows(2) {
            let (upper, lower) = (&pair[0], &pair[1]);
            if upper.page == lower.page || !same(upper, lower, Context::titles) {
                continue;
            }
            this.repeated_titles += mark(lower.titles());
            if same(upper, lower, Context::above) {
                this.repeated_headings += mark(lower.headings.clone().collect());
            }
            let is_later = |line: &usize| {
                let later = lower.table_notes.clone().chain(lower.footnotes.clone());
                later.map(|later| file.lines[later].key).any(|key| key == file.lines[*line].key)
            };
            this.repeated_footnotes += mark(upper.below().into_iter().filter(is_later).collect());
        }
        for item in body.items.iter().filter(|item| item.is_repeat) {
            let marked = mark(vec![item.line]);
            this.continued_labels +=
                if file.lines[item.line].role == LineRole::Restated { marked } else { 0 };
        }
        this
    }

    /// Each figure with its name for a reader.
    pub(super) fn figures(&self) -> [(&'static str, usize); 9] {
        [
            ("Pages", self.pages),
            ("Mean fill, %", self.fill_percent),
            ("Page breaks", self.breaks),
            ("Pages that spill", self.spills),
            ("Titles repeated", self.repeated_titles),
            ("Headings repeated", self.repeated_headings),
            ("Footnotes repeated", self.repeated_footnotes),
            ("Continued labels", self.continued_labels),
            ("Keys filled in", self.refilled_keys),
        ]
    }
}

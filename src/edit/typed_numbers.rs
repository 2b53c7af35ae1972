//! Works out the digits of a typed "Page 2 of 5", and writes them.
//!
//! Which numbers are page numbers, and which sheets each counts, was found in the original. The pages
//! of those sheets come from the plan (`pages`) or from the layout of the output (`page_numbers`).

use std::ops::Range;

use super::rtf::text;
use crate::model::{AskedSeries, Numbering, Report};
use crate::plan::{Plan, SheetPlan};
use crate::rtf::document::{Block, Document, Paragraph};
use crate::rtf::mark::Edit;
use crate::text::given_marks;
use crate::text::page_number::{self, Number};
use crate::{BreakWith, NumberPages, Options, PageNumbers, TitlesIn};

/// What the page numbers count. Its sheets are those of the plan.
pub(crate) struct Counting {
    numbering: Numbering,
    series: AskedSeries,
    /// For each sheet and for the end, how many page breaks the finished file has before it.
    pub(super) breaks_before: Vec<usize>,
    /// Under `--panels interleave`, the new position of each planned page. Otherwise empty.
    pub(super) places: Vec<usize>,
    /// For each sheet, the section in which the author put it.
    sections: Vec<usize>,
    /// Some section has become several, in which `SECTIONPAGES` would count single pages.
    pub(super) splits_sections: bool,
}

impl Counting {
    /// `None` if no page number can need a change or a message.
    pub(crate) fn new(
        document: &Document,
        report: &Report,
        plan: &Plan,
        places: &[usize],
        options: &Options,
    ) -> Option<Self> {
        let is_section = |planned: &SheetPlan| planned.break_with == BreakWith::Section;
        let splits_sections = plan.sheets.iter().any(is_section) && document.counts_section_pages();
        let is_needed = !report.numbering.typed().is_empty()
            || splits_sections
            || options.page_token.is_some()
            || options.page_numbers == PageNumbers::Text
            || options.number_pages != NumberPages::Keep;
        (is_needed && !report.sheets.iter().all(|sheet| sheet.is_left_alone)).then(|| Self {
            numbering: report.numbering.clone(),
            series: report.series(options),
            breaks_before: plan.breaks_before(),
            places: places.into(),
            sections: report.sheets.iter().map(|sheet| sheet.section(document)).collect(),
            splits_sections,
        })
    }

    /// Whether the plan alone tells every number, so that the cuts can be written with them.
    ///
    /// That takes true numbers in the body, no page that Word starts itself, and no other change to
    /// the lines or their order.
    pub(crate) fn follows_from(&self, document: &Document, plan: &Plan, options: &Options) -> bool {
        let has_only_our_breaks = |sheet: &SheetPlan| {
            sheet.pages.len() == sheet.cuts.len() + 1 && sheet.overfull.is_empty()
        };
        self.numbering
            .typed()
            .iter()
            .all(|number| number.series.is_some() && number.block.is_some())
            && plan.sheets.iter().all(has_only_our_breaks)
            && plan.sheets.iter().any(|sheet| !sheet.cuts.is_empty())
            && self.places.is_empty()
            && options.titles_in == TitlesIn::Keep
            && options.page_token.is_none()
            && !options.page_notes
            && !document.has_page_fields()
    }
}

#[derive(Clone, Copy)]
pub(super) struct TypedNumbers<'a> {
    pub document: &'a Document<'a>,
    pub counting: &'a Counting,
    pub options: &'a Options,
    /// The index of each sheet's first page, and last the count of pages.
    pub first_pages: &'a [usize],
}

impl TypedNumbers<'_> {
    /// The edits that make the numbers in a block of the body true of a page.
    pub(super) fn on_page(&self, block: &Block, page: usize) -> Vec<Edit> {
        let digits = |counted: &Range<usize>| {
            counted.contains(&page).then(|| (page - counted.start + 1).to_string())
        };
        let mut edits = Vec::new();
        for cell in self.document.parts(block) {
            self.retype(cell, [self.sheet_of(page); 2], digits, &mut edits);
        }
        edits
    }

    /// Corrects a cell's typed numbers, or fills in `--page-token`. Returns the pages that they count.
    ///
    /// The cell shows on `sheet`, and was on `first_sheet` before any page moved. `page_among` gives
    /// the RTF for its page's number, if any is true.
    pub(super) fn retype(
        &self,
        cell: &[Paragraph],
        [sheet, first_sheet]: [usize; 2],
        page_among: impl Fn(&Range<usize>) -> Option<String>,
        edits: &mut Vec<Edit>,
    ) -> Option<Range<usize>> {
        let text = self.document.text(cell);
        let mut write = |range: Range<usize>, new: &str| {
            if text[range.clone()] != *new {
                edits.extend(text::replace(self.document, cell, range, new).into_iter().flatten());
            }
        };
        let token = self.options.page_token.as_deref();
        if let Some((at, token)) = token.and_then(|token| text.match_indices(token).next()) {
            let counted = self.asked_pages(sheet).unwrap_or(0..self.page_count());
            let page = page_among(&counted)?;
            write(at..at + token.len(), &format!("Page {page} of {}", counted.len()));
            return None;
        }
        let mut all_counted = None;
        for found in page_number::all(&text).filter(|found| found.is_typed()) {
            let identity = found.identity(&text, &given_marks(self.options));
            let known = self.counting.numbering.on_sheet(first_sheet).iter();
            let mut same = known.filter(|number| number.identity == identity);
            let Some(series) = same.find_map(|number| number.series.clone()) else { continue };
            let counted = self.asked_pages(sheet).unwrap_or_else(|| self.pages_of(series));
            let Some(page) = page_among(&counted) else { continue };
            let grown = |number: &Number, digits: usize| {
                number.typed.map_or(0, |_| digits.saturating_sub(number.at.len()))
            };
            let total_digits = counted.len().to_string().len();
            let growth = grown(&found.page, page.len())
                + found.total.as_ref().map_or(0, |total| grown(total, total_digits));
            // A listing's line may fill the page's width, so more digits take the spaces before them.
            let start = found.whole.start;
            let gap = start - text[..start].trim_end_matches(' ').len();
            if self.document.has_text_rows() && (1..=gap.saturating_sub(2)).contains(&growth) {
                write(start - growth..start, "");
            }
            if found.page.typed.is_some() {
                write(found.page.at, &page);
            }
            if let Some(total) = found.total.filter(|total| total.typed.is_some()) {
                write(total.at, &counted.len().to_string());
            }
            all_counted.get_or_insert(counted);
        }
        all_counted
    }

    fn page_count(&self) -> usize {
        self.first_pages.last().copied().unwrap_or(0)
    }

    pub(super) fn sheet_of(&self, page: usize) -> usize {
        let starts = &self.first_pages[..self.first_pages.len() - 1];
        starts.partition_point(|first| *first <= page).saturating_sub(1)
    }

    /// Word ignores some breaks, and so a sheet may end on the page on which the next starts.
    pub(super) fn pages_of(&self, sheets: Range<usize>) -> Range<usize> {
        let last = self.first_pages[sheets.end - 1];
        self.first_pages[sheets.start]
            ..self.first_pages[sheets.end].max(last + 1).min(self.page_count())
    }

    pub(super) fn asked_pages(&self, sheet: usize) -> Option<Range<usize>> {
        Some(self.pages_of(self.counting.series.asked(sheet)?.clone()))
    }

    /// The pages of the author's section that holds a page.
    pub(super) fn section_pages(&self, page: usize) -> Range<usize> {
        let sections = &self.counting.sections;
        let section = sections[self.sheet_of(page)];
        let before = |section: usize| sections.partition_point(|other| *other < section);
        self.pages_of(before(section)..before(section + 1))
    }
}

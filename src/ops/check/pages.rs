//! Findings about one page at a time: spills, missing titles, empty pages and wide tables.

use super::{Checker, PAGINATE, REMOVE_BREAK, SPLIT};
use crate::diagnostic::count;
use crate::layout::PageEnd;
use crate::model::{Division, Part, Role, Rows, Segment, Sheet, Standing};
use crate::{Diagnostic, Options, Renderer};

pub(super) fn titles_missing(remedy: &'static str) -> Diagnostic {
    Diagnostic::warning("titles-missing", "the page lacks its titles", remedy)
}

pub(super) fn headings_missing(remedy: &'static str) -> Diagnostic {
    Diagnostic::warning("headings-missing", "the table goes on without its column headings", remedy)
}

pub(super) fn footnotes_missing(remedy: &'static str) -> Diagnostic {
    Diagnostic::warning("footnotes-missing", "the page lacks its footnotes", remedy)
}

impl Checker<'_> {
    pub(super) fn pages(&mut self) {
        for sheet in &self.report.sheets {
            self.spill(sheet);
            for part in &sheet.parts {
                self.repeats_in_part(part);
                part.segments.iter().for_each(|segment| self.segment(part, segment));
            }
        }
        let rows = Rows::of(self.document);
        let mut is_line = vec![false; self.document.body.len()];
        self.report
            .parts()
            .flat_map(Part::repeatable_blocks)
            .for_each(|block| is_line[block] = true);
        for sheet in self.report.sheets.iter().filter(|sheet| sheet.is_rowless) {
            is_line[sheet.blocks.clone()].fill(true);
        }
        let pages = self.layout.pages();
        for (index, page) in pages.iter().enumerate() {
            let mut shown = page.blocks.clone().filter(|block| !rows.is_blank(*block)).peekable();
            let goes_on_here = self.layout.continues_block(index);
            let spare = page.frame.room() - page.used;
            let finding = if page.overfull {
                Diagnostic::warning(
                    "row-too-tall",
                    "a row is taller than the room on the page, and is clipped",
                    "Widen its column, or split its text over several rows.",
                )
            } else if goes_on_here || pages.len() == 1 && spare >= self.options.slack {
                continue;
            } else if shown.peek().is_none() && pages.len() > 1 {
                Diagnostic::warning("blank-page", "the page is blank", self.remedy_for(index))
            } else if shown.all(|block| is_line[block]) && pages.len() > 1 {
                let message = "the page has only titles, headings or footnotes";
                Diagnostic::warning("page-without-rows", message, self.remedy_for(index))
            } else if page.end != PageEnd::Overflow
                && spare < self.options.slack
                && !self.is_planned(index)
            {
                let message = format!("the page has only {spare} to spare");
                Diagnostic::note(
                    "tight-page",
                    message,
                    "Another version of Word may spill it; look at it there.",
                )
            } else {
                continue;
            };
            self.on_page(index, finding);
        }
    }

    /// Whether rtfpage filled this page for this renderer, with the `--slack` that the user chose then.
    fn is_planned(&self, page: usize) -> bool {
        let blocks = &self.layout.pages()[page].blocks;
        self.options.renderer == Renderer::Word
            && self.options.slack == Options::default().slack
            && self.earlier.has_cut_between(blocks.start.saturating_sub(1), blocks.end)
    }

    /// Pagination mends the pages that the renderer made, and leaves the author's alone.
    fn remedy_for(&self, page: usize) -> &'static str {
        let pages = &self.layout.pages()[page.saturating_sub(1)..=page];
        if pages.iter().any(|page| page.end == PageEnd::Overflow) { PAGINATE } else { REMOVE_BREAK }
    }

    /// Reports a page of the author's that runs on to a second. A file with no breaks is meant to.
    fn spill(&mut self, sheet: &Sheet) {
        let page = self.layout.page_of(sheet.blocks.start);
        if self.report.sheets.len() > 1
            && !sheet.is_prose()
            && self.layout.pages()[page].end == PageEnd::Overflow
        {
            let message = "what was meant for one page runs on to the next";
            self.on_page(page, Diagnostic::warning("page-spills", message, PAGINATE));
        }
    }

    fn repeats_in_part(&mut self, part: &Part) {
        let (document, layout) = (self.document, self.layout);
        let Some(last) = part.body.clone().next_back() else { return };
        let pages = layout.page_of(part.body.start)..=layout.page_of(last);
        let titles = part.title_lines(document);
        let footnotes = part.footnote_lines(document);
        let remedy = self.remedy_within(part.body.start);
        for page in pages {
            let repeated = &layout.pages()[page].repeated;
            let lacks = |lines: &[usize]| {
                lines.iter().any(|b| layout.page_of(*b) != page && !repeated.contains(b))
            };
            if lacks(&titles) {
                self.on_page(page, titles_missing(remedy));
            }
            if lacks(&footnotes) {
                self.on_page(page, footnotes_missing(remedy));
            }
        }
    }

    /// Finds the pages that start inside a table, or with it, and lack what names it.
    fn captions(&mut self, part: &Part, segment: &Segment) {
        let (layout, rows) = (self.layout, Rows::of(self.document));
        let first_page = layout.page_of(segment.headings.start);
        // `repeats_in_part` has already reported the pages of a part that has titles.
        let caption =
            rows.shown(segment.captions.clone()).next().filter(|_| part.titles.is_empty());
        let top = caption.map_or(first_page, |caption| layout.page_of(caption));
        let later_pages = (top + 1).max(first_page)..=layout.page_of(segment.body.end - 1);
        let remedy = self.remedy_within(segment.body.start);
        for page in later_pages.clone().filter(|_| caption.is_some()) {
            if layout.page_of(segment.headings.start.saturating_sub(1)) < page || page > first_page
            {
                self.on_page(page, titles_missing(remedy));
            }
        }
        self.doubtful_heads(part, segment, later_pages.filter(|page| *page > first_page).collect());
    }

    /// Says why some later `pages` of a table may lack its titles or headings, where those are in
    /// doubt.
    pub(super) fn doubtful_heads(&mut self, part: &Part, segment: &Segment, pages: Vec<usize>) {
        let Some(first) = pages.first() else { return };
        let all = part.evidence.iter().chain(&segment.evidence);
        for found in all.filter(|e| e.role <= Role::Headings && e.standing == Standing::InDoubt) {
            let what = if found.role == Role::Headings { "column headings" } else { "titles" };
            let mut message = format!("the page may lack its {what}: {}", found.sign);
            if let others @ 1.. = pages.len() - 1 {
                message += &format!(" (also {} of the table)", count(others, "later page"));
            }
            let remedy = "If it does, give their number with --titles or --heading-rows.";
            self.on_page(*first, Diagnostic::note("role-in-doubt", message, remedy));
        }
    }

    fn segment(&mut self, part: &Part, segment: &Segment) {
        let layout = self.layout;
        for page in
            layout.page_of(segment.headings.start) + 1..=layout.page_of(segment.body.end - 1)
        {
            if !segment.headings.is_empty() && layout.pages()[page].repeated.is_empty() {
                self.on_page(page, headings_missing(PAGINATE));
            }
        }
        self.captions(part, segment);
        if let Some(row) = segment.too_wide_row(self.document) {
            let remedy = match Division::of(self.document, part, segment, self.options) {
                Ok(_) => SPLIT,
                Err(_) => "Narrow its columns, or turn the page to landscape.",
            };
            self.at_block(
                row,
                Diagnostic::warning("table-too-wide", "the table is wider than the page", remedy),
            );
        }
    }
}

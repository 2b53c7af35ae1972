//! Writes "Page 2 of 5", once, when no break can move any more.
//!
//! Which numbers are page numbers, and which pages each counts, was found in the original. Their
//! values come from the layout of the finished pages.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::edit::rtf::{copy, text};
use crate::layout::Layout;
use crate::model::{AskedSeries, Numbering, sheets};
use crate::rtf::document::{
    Block, Document, Numerals, PAGE_COUNT, PAGE_NUMBER, Paragraph, RunKind, SECTION_PAGE_COUNT,
};
use crate::rtf::mark::{Edit, Kind, Splices};
use crate::text::{given_marks, page_number};
use crate::{Diagnostic, Error, NumberPages, Options, PageNumbers};

const PAGE_FIELD: &str = r"{\field{\*\fldinst PAGE}{\fldrslt 1}}";

/// What the numbers count. Its sheets are those for which the pages were planned.
pub(crate) struct Counting {
    pub numbering: Numbering,
    pub series: AskedSeries,
    /// For each sheet and for the end, how many page breaks the finished file has before it.
    pub breaks_before: Vec<usize>,
    /// For each stretch between two breaks, the one whose place it has taken. Empty if none moved.
    pub places: Vec<usize>,
    /// For each sheet, the section in which the author put it.
    pub sections: Vec<usize>,
    /// Some section has become several, in which `SECTIONPAGES` would count single pages.
    pub splits_sections: bool,
}

impl Counting {
    /// Whether [`number_pages`] can have anything to write or to say.
    pub(crate) fn is_needed(&self, options: &Options) -> bool {
        !self.numbering.typed().is_empty()
            || self.splits_sections
            || options.page_token.is_some()
            || options.page_numbers == PageNumbers::Text
            || options.number_pages != NumberPages::Keep
    }
}

/// `lines` are the body blocks that are not rows of data, in order.
pub(crate) fn number_pages(
    document: &Document,
    layout: &Layout,
    lines: &[usize],
    counting: &Counting,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Splices, Error> {
    let stretches = sheets(document);
    let first_page = |breaks: &usize| {
        stretches.get(*breaks).map_or(layout.pages().len(), |stretch| layout.page_of(stretch.start))
    };
    let first_pages = counting.breaks_before.iter().map(first_page).collect();
    let sheet_of =
        |stretch| counting.breaks_before.partition_point(|breaks| *breaks <= stretch) - 1;
    let moved = counting.places.iter().enumerate().filter(|(from, to)| from != *to);
    let moved = moved.map(|(from, to)| (first_page(to), sheet_of(from))).collect();
    let numberer = Numberer { document, layout, counting, options, first_pages, moved };
    let mut splices = Splices::default();
    numberer.number_body(lines, &mut splices);
    numberer.number_margins(&mut splices)?;
    diagnostics.extend(numberer.fields_left(lines));
    Ok(splices)
}

struct Numberer<'a> {
    document: &'a Document<'a>,
    layout: &'a Layout<'a>,
    counting: &'a Counting,
    options: &'a Options,
    /// The index of each sheet's first page, and last the count of pages.
    first_pages: Vec<usize>,
    /// For each page whose body has moved there, the sheet that it came from.
    moved: FxHashMap<usize, usize>,
}

/// Where a block shows.
#[derive(Clone, Copy)]
struct ShownOn<'p> {
    /// In order, and never empty. There are several for a header, or a heading that Word repeats.
    pages: &'p [usize],
    is_in_margin: bool,
}

impl Numberer<'_> {
    fn number_body(&self, lines: &[usize], splices: &mut Splices) {
        let mut repeats = FxHashMap::<usize, Vec<usize>>::default();
        for (index, page) in self.layout.pages().iter().enumerate() {
            page.repeated.clone().for_each(|row| repeats.entry(row).or_default().push(index));
        }
        let (mut lines, has_fields) = (lines.iter().peekable(), self.document.has_page_fields());
        for (index, block) in self.document.body.iter().enumerate() {
            let is_line = lines.next_if_eq(&&index).is_some();
            if is_line || (has_fields && self.document.has_field(block)) {
                let mut pages = vec![self.layout.page_of(index)];
                pages.extend(repeats.remove(&index).unwrap_or_default());
                let shown_on = ShownOn { pages: &pages, is_in_margin: false };
                splices.extend(Kind::PageNumber, self.edits(block, shown_on, is_line));
            }
        }
    }

    /// A section that inherits a header gets a copy of its own if that needs other digits.
    fn number_margins(&self, splices: &mut Splices) -> Result<(), Error> {
        let (document, layout) = (self.document, self.layout);
        let mut pages_of_story = vec![Vec::new(); document.stories.len()];
        for page in 0..layout.pages().len() {
            layout
                .stories_on(page)
                .into_iter()
                .flatten()
                .for_each(|story| pages_of_story[story].push(page));
        }
        for (story, pages) in document.stories.iter().zip(pages_of_story) {
            let mut in_force: Option<Vec<Edit>> = None;
            for pages in pages.chunk_by(|a, b| layout.section_shown(*a) == layout.section_shown(*b))
            {
                let shown_on = ShownOn { pages, is_in_margin: true };
                let mut edits: Vec<Edit> = story
                    .blocks
                    .iter()
                    .flat_map(|block| self.edits(block, shown_on, true))
                    .collect();
                edits.sort_by_key(|edit| (edit.span.start(), edit.span.end()));
                match in_force.replace(edits.clone()) {
                    None => splices.extend(Kind::PageNumber, edits),
                    Some(inherited) if inherited == edits => {}
                    Some(_) => {
                        let section = &document.sections[layout.section_shown(pages[0])];
                        let start = document.body[section.blocks.start].span.start();
                        splices.add(
                            Kind::Rebreak,
                            Edit::insert(start, copy::story(document, story, &edits)),
                        );
                        splices.check_size(document.source)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Only fields change in a row of data, which `is_line` denies.
    fn edits(&self, block: &Block, shown_on: ShownOn, is_line: bool) -> Vec<Edit> {
        let mut edits = Vec::new();
        for cell in self.document.parts(block) {
            let counted = is_line.then(|| self.retype(cell, shown_on, &mut edits)).flatten();
            self.write_fields_out(cell, shown_on, counted, &mut edits);
        }
        edits
    }

    /// Corrects a cell's typed numbers, or fills the token. Returns the pages that are counted.
    fn retype(
        &self,
        cell: &[Paragraph],
        shown_on: ShownOn,
        edits: &mut Vec<Edit>,
    ) -> Option<Range<usize>> {
        let (text, sheet) = (self.document.text(cell), self.sheet_of(shown_on.pages[0]));
        let mut write = |range: Range<usize>, new: &str| {
            if text[range.clone()] != *new {
                edits.extend(text::replace(self.document, cell, range, new).into_iter().flatten());
            }
        };
        let token = self.options.page_token.as_deref();
        if let Some((at, token)) = token.and_then(|token| text.match_indices(token).next()) {
            let counted = self.asked_pages(sheet).unwrap_or(0..self.layout.pages().len());
            let page = self.page_among(shown_on, &counted)?;
            write(at..at + token.len(), &format!("Page {page} of {}", counted.len()));
            return None;
        }
        let mut all_counted = None;
        for found in page_number::all(&text).filter(|found| found.is_typed()) {
            let identity = found.identity(&text, &given_marks(self.options));
            let home = self.moved.get(&shown_on.pages[0]).filter(|_| !shown_on.is_in_margin);
            let known = self.counting.numbering.on_sheet(home.map_or(sheet, |home| *home)).iter();
            let mut series = known
                .filter(|number| number.identity == identity)
                .filter_map(|number| number.series.clone());
            let Some(series) = series.next() else { continue };
            let counted = self.asked_pages(sheet).unwrap_or_else(|| self.pages_of(series));
            let Some(page) = self.page_among(shown_on, &counted) else { continue };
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

    /// The RTF for a page's number among those that are `counted`; `None` if nothing is true on
    /// all the pages that show it.
    fn page_among(&self, shown_on: ShownOn, counted: &Range<usize>) -> Option<String> {
        let sheet = self.sheet_of(shown_on.pages[0]);
        let is_running_header = shown_on.is_in_margin && self.pages_of(sheet..sheet + 1).len() > 1;
        match shown_on.pages {
            pages if !pages.iter().all(|page| counted.contains(page)) => None,
            pages
                if (is_running_header || pages.len() > 1) && self.field_counts(pages, counted) =>
            {
                Some(PAGE_FIELD.into())
            }
            [page] => Some((page - counted.start + 1).to_string()),
            _ => None,
        }
    }

    /// Turns a cell's page fields into digits: those of the body under `--page-numbers text`, and
    /// any that would no longer agree with the other half of its "x of y", which counts `typed`.
    fn write_fields_out(
        &self,
        cell: &[Paragraph],
        ShownOn { pages, is_in_margin }: ShownOn,
        typed: Option<Range<usize>>,
        edits: &mut Vec<Edit>,
    ) {
        let (document, page) = (self.document, pages[0]);
        let is_asked = self.options.page_numbers == PageNumbers::Text && !is_in_margin;
        let is_in_digits =
            || document.page_look(self.layout.pages()[page].section).numerals == Numerals::Arabic;
        let runs = cell.iter().flat_map(|paragraph| document.runs(paragraph));
        for run in runs.filter(|run| run.kind == RunKind::Field) {
            let disagrees = typed.as_ref().is_some_and(|range| !self.field_counts(pages, range));
            let counted = typed.clone().or_else(|| self.counted_by_fields(cell, page));
            let total = |usual: usize| counted.as_ref().map_or(usual, Range::len);
            let section_pages = self.section_pages(page).len();
            let value = match document.run_text(run).chars().next() {
                Some(PAGE_NUMBER)
                    if (is_asked || disagrees) && pages.len() == 1 && is_in_digits() =>
                {
                    counted
                        .as_ref()
                        .map_or(self.layout.pages()[page].number, |range| page - range.start + 1)
                }
                Some(PAGE_COUNT) if is_asked => total(self.layout.pages().len()),
                Some(SECTION_PAGE_COUNT) if is_asked => total(section_pages),
                Some(SECTION_PAGE_COUNT)
                    if self.counting.splits_sections
                        && section_pages != self.layout.pages_in_section(page) =>
                {
                    section_pages
                }
                _ => continue,
            };
            edits.push(text::in_place_of_field(document, run, &value.to_string()));
        }
    }

    /// The pages that a cell's fields count as digits; `None` if they keep Word's values.
    ///
    /// Without `--number-pages`, those are the pages of the total if `PAGE` would run past it.
    fn counted_by_fields(&self, cell: &[Paragraph], page: usize) -> Option<Range<usize>> {
        self.asked_pages(self.sheet_of(page)).or_else(|| {
            let text = self.document.text(cell);
            let of_total = match text.contains(SECTION_PAGE_COUNT) {
                true => self.section_pages(page),
                false => text.contains(PAGE_COUNT).then(|| 0..self.layout.pages().len())?,
            };
            (self.layout.pages()[of_total.end - 1].number > of_total.len()).then_some(of_total)
        })
    }

    /// `--number-pages` has no say over a field, which Word fills in.
    fn fields_left(&self, lines: &[usize]) -> Option<Diagnostic> {
        let (document, all) = (self.document, 0..self.layout.pages().len());
        let is_one_count =
            self.asked_pages(0)? == all && self.field_counts(&Vec::from_iter(all.clone()), &all);
        let is_all_fields = |block: &Block| {
            page_number::all(&document.block_text(block)).any(|found| !found.is_typed())
        };
        let in_body = lines.iter().filter(|_| self.options.page_numbers == PageNumbers::Keep);
        let remedy = match in_body.map(|line| &document.body[*line]).any(is_all_fields) {
            _ if is_one_count => return None,
            true => "Add --page-numbers text.",
            false if !document.margin_blocks().any(is_all_fields) => return None,
            false => {
                "Only in the body can they be written as digits: see --titles-in and --page-numbers."
            }
        };
        let message = "the page numbers are fields, which count as Word has them count, whatever --number-pages says";
        Some(Diagnostic::warning("option-unused", message, remedy))
    }

    /// Whether `PAGE` numbers some pages as they stand among those that are `counted`.
    fn field_counts(&self, pages: &[usize], counted: &Range<usize>) -> bool {
        pages.iter().all(|page| self.layout.pages()[*page].number + counted.start == page + 1)
    }

    fn sheet_of(&self, page: usize) -> usize {
        let starts = &self.first_pages[..self.first_pages.len() - 1];
        starts.partition_point(|first| *first <= page).saturating_sub(1)
    }

    /// Word ignores some breaks, and so a sheet may end on the page on which the next starts.
    fn pages_of(&self, sheets: Range<usize>) -> Range<usize> {
        let last = self.first_pages[sheets.end - 1];
        self.first_pages[sheets.start]
            ..self.first_pages[sheets.end].max(last + 1).min(self.layout.pages().len())
    }

    fn asked_pages(&self, sheet: usize) -> Option<Range<usize>> {
        Some(self.pages_of(self.counting.series.asked(sheet)?.clone()))
    }

    /// The pages of the author's section that holds a page.
    fn section_pages(&self, page: usize) -> Range<usize> {
        let sections = &self.counting.sections;
        let section = sections[self.sheet_of(page)];
        let before = |section: usize| sections.partition_point(|other| *other < section);
        self.pages_of(before(section)..before(section + 1))
    }
}

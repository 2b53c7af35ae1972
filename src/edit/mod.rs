//! Turns a plan, a reflow or a finishing touch into splices on the input.
//! It does not know why the plan is so.

mod breaks;
mod closing;
mod copy;
mod cut;
mod decimals;
mod figure;
mod indent;
mod margins;
mod merge;
mod notes;
mod numbers;
mod once;
mod page_by;
mod page_order;
mod panels;
mod reflow;
mod restyle;
mod row;
mod section;
mod symbols;
mod text;
mod words;

use std::ops::Range;

use rustc_hash::FxHashMap;

pub(crate) use decimals::align_numbers;
pub(crate) use indent::hang_labels;
pub(crate) use margins::move_to_body;
pub(crate) use merge::{Member, merge, start_bookmark};
pub(crate) use page_order::move_pages;
pub(crate) use panels::write_panels;
pub(crate) use reflow::{join_pages, join_pages_with_their_keys};
pub(crate) use symbols::write_signs;
pub(crate) use words::escaped;

use self::numbers::{PagePart, Renumberer};
use self::row::WrittenBorder;
use self::section::SectionSplit;
use crate::model::{Report, Sheet};
use crate::plan::{Plan, SheetPlan};
use crate::rtf::document::{Document, Side};
use crate::rtf::mark::{Edit, Kind, Splices};
use crate::{BreakWith, Diagnostic, Error, Options, limits};

/// Gathers the splices for a plan.
struct Emitter<'a> {
    document: &'a Document<'a>,
    options: &'a Options,
    numbering: &'a Renumberer<'a>,
    /// The last continuous section that was made to start a page, and so is continuous no more.
    made_to_start_page: Option<usize>,
    /// The last section in which a break was written.
    last_split: Option<usize>,
    /// The rule of each row and side from which one was copied.
    rules: FxHashMap<(usize, Side), WrittenBorder>,
    /// The copy of each range of blocks that needs no edit, which is the same on every page.
    plain_copies: FxHashMap<Range<usize>, Vec<u8>>,
    splices: Splices,
}

pub(crate) fn write_plan(
    document: &Document,
    report: &Report,
    plan: &Plan,
    options: &Options,
) -> Result<(Splices, Vec<Diagnostic>), Error> {
    let cuts = plan.sheets.iter().flat_map(|sheet| &sheet.cuts);
    limits::check_repeats(
        document.source,
        cuts.map(|cut| cut::bytes_read(document, cut, options)),
    )?;
    let numbering = Renumberer::new(document, report, plan, options);
    let mut emitter = Emitter::new(document, options, &numbering);
    if options.break_with == BreakWith::Section {
        let is_split = section::split_sections(document, report, plan);
        emitter.splices.extend(Kind::Rebreak, section::restated_starts(document, &is_split));
    }
    for (section, story) in numbering.restated_stories() {
        let start = document.body[document.sections[section].blocks.start].span.start();
        let rtf = section::restated(document, &numbering, section, story);
        emitter.splices.add(Kind::Rebreak, Edit::insert(start, rtf));
        emitter.splices.check_size(document.source)?;
    }
    for (index, (sheet, planned)) in report.sheets.iter().zip(&plan.sheets).enumerate() {
        emitter.cuts(sheet, planned)?;
        for &block in &planned.too_tall {
            emitter.splices.extend(Kind::Definition, row::allow_split(document, block));
        }
        emitter.first_value_lines(planned);
        emitter.own_notes(sheet, planned);
        if let Some(blanks) = &planned.shrunk {
            emitter.splices.extend(Kind::Shrink, closing::shrink(document, blanks));
        }
        emitter.renumber_body(sheet, planned);
        if planned.rewrites_break {
            let next = report.sheets.get(index + 1).zip(plan.sheets.get(index + 1));
            emitter.rewrite_break(sheet, next);
            emitter.splices.check_size(document.source)?;
        }
    }
    let Emitter { mut splices, .. } = emitter;
    splices.extend(Kind::PageNumber, numbering.in_all_stories());
    Ok((splices, numbering.diagnostics))
}

impl<'a> Emitter<'a> {
    fn new(document: &'a Document, options: &'a Options, numbering: &'a Renumberer) -> Self {
        Self {
            document,
            options,
            numbering,
            made_to_start_page: None,
            last_split: None,
            rules: FxHashMap::default(),
            plain_copies: FxHashMap::default(),
            splices: Splices::default(),
        }
    }

    /// Writes the author's break between a sheet and the next again.
    fn rewrite_break(&mut self, sheet: &Sheet, next: Option<(&Sheet, &SheetPlan)>) {
        let (document, last) = (self.document, sheet.blocks.end - 1);
        if let Some(block) = document.continuous_section_after(last) {
            self.made_to_start_page = Some(document.section_of(block) + 1);
        }
        let next_end = next.map_or(sheet.blocks.end, |(next, _)| next.blocks.end);
        let first_cut = next.and_then(|(_, planned)| planned.cuts.first());
        let page_end = first_cut.map_or(next_end, |cut| cut.dropped.start);
        let section = document.section_of(last);
        let split = SectionSplit {
            section,
            page: document.body[last].span.end()..document.end_of(page_end),
            sheet_ends: [sheet.blocks.end, next_end],
            is_first: self.last_split.replace(section) != Some(section),
        };
        let section = || split.rtf(document, self.numbering);
        let edits = breaks::made_sound(document, last, self.options.break_with, &section);
        self.splices.extend(Kind::Rebreak, edits);
    }

    /// Brings the page numbers in a sheet's own titles and footnotes up to date.
    fn renumber_body(&mut self, sheet: &Sheet, planned: &SheetPlan) {
        let document = self.document;
        let part_of = |block: usize| {
            let page = planned.page_of(block);
            let earlier = planned.too_tall.partition_point(|tall| *tall < block);
            match planned.too_tall[..earlier].last() {
                Some(tall) if planned.page_of(*tall) == page => PagePart::Foot(page),
                _ => PagePart::Top(page),
            }
        };
        let lines: Vec<usize> = sheet.parts.iter().flat_map(|part| part.lines(document)).collect();
        for &block in &lines {
            let edits = self.numbering.in_body(&document.body[block], part_of(block));
            self.splices.extend(Kind::PageNumber, edits);
        }
        if self.numbering.writes_fields_out() {
            for block in sheet.blocks.clone().filter(|block| lines.binary_search(block).is_err()) {
                let edits = self.numbering.fields_as_text(&document.body[block], part_of(block));
                self.splices.extend(Kind::PageNumber, edits);
            }
        }
    }
}

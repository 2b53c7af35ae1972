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
mod once;
mod page_by;
mod page_numbers;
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
pub(crate) use margins::{PageMargins, move_to_body};
pub(crate) use merge::{Member, merge, start_bookmark};
pub(crate) use page_numbers::{Counting, number_pages};
pub(crate) use page_order::move_pages;
pub(crate) use panels::write_panels;
pub(crate) use reflow::{join_pages, join_pages_with_their_keys};
pub(crate) use symbols::write_signs;
pub(crate) use words::escaped;

use self::row::WrittenBorder;
use self::section::SectionSplit;
use crate::model::{Report, Sheet};
use crate::plan::{Plan, SheetPlan};
use crate::rtf::document::{Document, Side};
use crate::rtf::mark::{Kind, Splices};
use crate::{BreakWith, Error, Options, limits};

/// Gathers the splices for a plan.
struct Emitter<'a> {
    document: &'a Document<'a>,
    options: &'a Options,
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
) -> Result<Splices, Error> {
    let cuts = plan.sheets.iter().flat_map(|sheet| &sheet.cuts);
    limits::check_repeats(
        document.source,
        cuts.map(|cut| cut::bytes_read(document, cut, options)),
    )?;
    let mut emitter = Emitter::new(document, options);
    let is_split = section::split_sections(document, report, plan);
    emitter.splices.extend(Kind::Rebreak, section::restated_starts(document, &is_split));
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
        if planned.rewrites_break {
            let next = report.sheets.get(index + 1).zip(plan.sheets.get(index + 1));
            emitter.rewrite_break(sheet, planned.break_with, next);
            emitter.splices.check_size(document.source)?;
        }
    }
    Ok(emitter.splices)
}

impl<'a> Emitter<'a> {
    fn new(document: &'a Document, options: &'a Options) -> Self {
        Self {
            document,
            options,
            made_to_start_page: None,
            last_split: None,
            rules: FxHashMap::default(),
            plain_copies: FxHashMap::default(),
            splices: Splices::default(),
        }
    }

    /// Writes the author's break between a sheet and the next again.
    fn rewrite_break(
        &mut self,
        sheet: &Sheet,
        with: BreakWith,
        next: Option<(&Sheet, &SheetPlan)>,
    ) {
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
        let section = || split.rtf(document);
        let edits = breaks::made_sound(document, last, with, &section);
        self.splices.extend(Kind::Rebreak, edits);
    }
}

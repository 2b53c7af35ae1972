//! Turns a plan into splices on the input. It does not know why the plan is so.

pub(crate) mod breaks;
pub(crate) mod copy;
mod cut;
mod notes;
mod numbers;
pub(crate) mod restyle;
pub(crate) mod row;
pub(crate) mod text;
pub(crate) mod words;

use std::ops::Range;

use rustc_hash::FxHashMap;

use self::numbers::Numbering;
use crate::document::Document;
use crate::mark::{Kind, Splices};
use crate::paginate::{Plan, SheetPlan};
use crate::report::{Hints, Report, Sheet};
use crate::{Diagnostic, Error, Options, PageNumbers, limits};

struct Emitter<'a> {
    document: &'a Document<'a>,
    options: &'a Options,
    numbering: &'a Numbering<'a>,
    /// The last continuous section whose break was rewritten.
    made_to_start_page: Option<usize>,
    /// Most titles, headings and footnotes are the same on every page.
    plain_copies: FxHashMap<Range<usize>, Vec<u8>>,
    splices: Splices,
}

pub(crate) fn emit(
    document: &Document,
    report: &Report,
    plan: &Plan,
    hints: &Hints,
    options: &Options,
) -> Result<(Splices, Vec<Diagnostic>), Error> {
    let cuts = plan.sheets.iter().flat_map(|sheet| &sheet.cuts);
    limits::check_repeats(
        document.source,
        cuts.map(|cut| cut::bytes_read(document, cut, options)),
    )?;
    let numbering = Numbering::new(document, report, plan, hints, options);
    let mut emitter = Emitter::new(document, options, &numbering);
    for (sheet, planned) in report.sheets.iter().zip(&plan.sheets) {
        emitter.cuts(sheet, planned)?;
        for &block in &planned.too_tall {
            emitter.splices.extend(Kind::Definition, row::allow_split(document, block));
        }
        emitter.own_notes(sheet, planned);
        emitter.renumber_body(sheet, planned);
        if planned.rewrites_break {
            let last = sheet.blocks.end - 1;
            if let Some(block) = breaks::continuous_section_after(document, last) {
                emitter.made_to_start_page = Some(document.section_of(block) + 1);
            }
            let edits =
                breaks::made_sound(document, last, options.break_with, &numbering.in_margins);
            emitter.splices.extend(Kind::Rebreak, edits);
            emitter.splices.check_size(document.source)?;
        }
    }
    let mut splices = emitter.splices;
    splices.extend(Kind::PageNumber, numbering.in_margins);
    Ok((splices, numbering.warnings))
}

impl<'a> Emitter<'a> {
    fn new(document: &'a Document, options: &'a Options, numbering: &'a Numbering) -> Self {
        Self {
            document,
            options,
            numbering,
            made_to_start_page: None,
            plain_copies: FxHashMap::default(),
            splices: Splices::default(),
        }
    }

    /// Brings the page numbers in a sheet's own titles and footnotes up to date.
    fn renumber_body(&mut self, sheet: &Sheet, planned: &SheetPlan) {
        let document = self.document;
        let mut lines: Vec<usize> =
            sheet.parts.iter().flat_map(|part| part.lines(document)).collect();
        for &block in &lines {
            let edits = self.numbering.in_body(&document.body[block], planned.page_of(block));
            self.splices.extend(Kind::PageNumber, edits);
        }
        if self.options.page_numbers == PageNumbers::Text {
            lines.sort_unstable();
            for block in sheet.blocks.clone().filter(|block| lines.binary_search(block).is_err()) {
                let edits =
                    self.numbering.fields_as_text(&document.body[block], planned.page_of(block));
                self.splices.extend(Kind::PageNumber, edits);
            }
        }
    }
}

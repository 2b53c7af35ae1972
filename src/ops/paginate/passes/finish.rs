//! The passes that follow the cuts and move no break, and then the judgement of the finished file.

use super::fit::{self, Promise};
use super::page_moves::PageMoves;
use crate::edit::{self, Counting, PageMargins};
use crate::layout::{Layout, MeasuredRows, Rules};
use crate::model::{Hints, Report, Rows, Sheet};
use crate::ops::paginate::layered::LayeredFile;
use crate::ops::{page_numbers, roles};
use crate::plan::{Plan, SheetPlan};
use crate::rtf::document::Document;
use crate::rtf::mark::{self, LayerMap, Splices, Trace};
use crate::verify::finished::{FirstReading, wrong_numbers};
use crate::verify::passes::page_order::PageOrder;
use crate::verify::{Claims, Inventory, Refusal, Reread};
use crate::{BreakWith, Diagnostic, Error, Length, Options, TitlesIn, parallel};

/// What is kept of a plan, once the document for which it was made is dropped.
pub(super) struct Finishing<'o> {
    options: &'o Options,
    measured: MeasuredRows<'o>,
    promises: Vec<Promise>,
    page_moves: Option<PageMoves>,
    /// For each stretch between two page breaks. `None` unless headers and footers move.
    margins: Option<Vec<PageMargins>>,
    /// With the rows of data, in which no number is a page's. `None` if no number can change.
    counting: Option<(Counting, Trace)>,
}

/// The last layer of a file, with what it must be found to be.
pub(super) struct Unverified<'o> {
    pub input_sha256: String,
    pub expected: Expected<'o>,
}

pub(super) enum Expected<'o> {
    Lines(Box<Inventory<'o>>),
    Pages(PageOrder),
}

/// What is found of the finished file.
pub(crate) struct Outcome {
    pub pages: usize,
    /// Sheets and pages that should fit and do not.
    pub spills: Vec<(usize, usize)>,
    /// A page that spills makes later numbers false, so this counts only once no spill can be mended.
    pub verdict: Result<(), Error>,
}

/// In their order. Page numbers come last, so that they are written once.
#[derive(Clone, Copy, PartialEq)]
enum LatePass {
    PageOrder,
    Margins,
    Numbers,
}

/// The file as the last pass has left it.
#[derive(Clone, Copy)]
struct LatestFile<'a> {
    document: &'a Document<'a>,
    /// `None` if no page was cut and no later pass has changed it.
    reread: Option<&'a Reread<'a>>,
    /// Of all its layers, from the top down.
    maps: &'a [LayerMap],
}

enum Progress<'o> {
    Splices(Splices, Expected<'o>),
    Finished(Outcome),
}

impl<'o> Finishing<'o> {
    /// `document` has so many `layers` of marks.
    pub(super) fn new(
        (document, layers): (&Document, u8),
        report: &Report,
        plan: &Plan,
        measured: MeasuredRows<'o>,
        options: &'o Options,
    ) -> Result<Self, Error> {
        let page_moves = PageMoves::of(document, plan)?;
        let breaks_before = plan.breaks_before();
        let margins = (options.titles_in == TitlesIn::Body).then(|| {
            let sheets = report.sheets.iter().zip(&plan.sheets).zip(&breaks_before[1..]);
            let pages = sheets.flat_map(|((sheet, planned), end)| {
                page_margins(document, sheet, planned, end - 1, options)
            });
            let mut placed: Vec<PageMargins> = pages.collect();
            let moves = page_moves.iter().flat_map(|moves| &moves.places).zip(placed.clone());
            moves.for_each(|(place, page)| placed[*place] = page);
            placed
        });
        let is_section = |planned: &SheetPlan| planned.break_with == BreakWith::Section;
        let counting = Counting {
            numbering: report.numbering.clone(),
            series: report.series(options),
            breaks_before,
            places: page_moves.iter().flat_map(|moves| moves.places.clone()).collect(),
            sections: report.sheets.iter().map(|sheet| sheet.section(document)).collect(),
            splits_sections: plan.sheets.iter().any(is_section) && document.counts_section_pages(),
        };
        let is_untouched = report.sheets.iter().all(|sheet| sheet.is_left_alone);
        let counting = (counting.is_needed(options) && !is_untouched).then(|| {
            let data = report
                .segments()
                .flat_map(|segment| Rows::of(document).shown(segment.body.clone()));
            (counting, Trace::of(document, layers, data))
        });
        let promises = fit::promises(plan, options);
        Ok(Self { options, measured, promises, page_moves, margins, counting })
    }

    pub(super) fn has_passes(&self) -> bool {
        self.margins.is_some() || self.counting.is_some()
    }

    /// `last` is the layer of the cuts, if there are any. A refusal names a repeat only in that.
    pub(super) fn finish(
        &self,
        file: &mut LayeredFile,
        mut last: Option<Unverified<'o>>,
        mut maps: Vec<LayerMap>,
        original: &FirstReading,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Outcome, Refusal> {
        let mut passes = [LatePass::PageOrder, LatePass::Margins, LatePass::Numbers].into_iter();

        loop {
            let is_of_cuts = passes.len() == 3;
            let mut go_on = |current: LatestFile| {
                for pass in passes.by_ref() {
                    if let Some((splices, expected)) = self.run(pass, current, diagnostics)? {
                        return Ok(Progress::Splices(splices, expected));
                    }
                }
                self.judge(current, original, diagnostics).map(Progress::Finished)
            };
            let mut sha256 = None;
            let progress = match last {
                None => go_on(LatestFile {
                    document: &Document::read(&file.rtf)?,
                    reread: None,
                    maps: &maps,
                })?,
                Some(Unverified { input_sha256, expected }) => {
                    let output = Reread::new(&input_sha256, &file.rtf)?;
                    maps.insert(0, output.layer_map()?);
                    let verify = || {
                        // The cuts are the largest layer, and this thread is done with them first.
                        sha256 = (is_of_cuts && self.has_passes()).then(|| mark::sha256(&file.rtf));
                        match expected {
                            Expected::Lines(inventory) => inventory.verify(&output),
                            Expected::Pages(order) => Ok(order.verify(&output)?),
                        }
                    };
                    let current = LatestFile {
                        document: &output.document,
                        reread: Some(&output),
                        maps: &maps,
                    };
                    let (verdict, progress) = parallel::both(&file.rtf, verify, || go_on(current));
                    verdict.map_err(
                        |refusal| if is_of_cuts { refusal } else { refusal.error.into() },
                    )?;
                    progress?
                }
            };
            match progress {
                Progress::Finished(outcome) => return Ok(outcome),
                Progress::Splices(splices, expected) => {
                    let input_sha256 = sha256.unwrap_or_else(|| mark::sha256(&file.rtf));
                    file.write(&splices, file.mark(&splices, &input_sha256)?);
                    last = Some(Unverified { input_sha256, expected });
                }
            }
        }
    }

    /// `None` if the pass has nothing to do.
    fn run(
        &self,
        pass: LatePass,
        current: LatestFile,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Option<(Splices, Expected<'o>)>, Error> {
        let (options, document) = (self.options, current.document);
        let splices = match pass {
            LatePass::PageOrder => {
                let Some((moves, cut)) = self.page_moves.as_ref().zip(current.reread) else {
                    return Ok(None);
                };
                let order = moves.records.expect(cut, &moves.places)?;
                return Ok(Some((
                    edit::move_pages(document, &moves.places)?,
                    Expected::Pages(order),
                )));
            }
            LatePass::Margins => {
                let Some(planned) = &self.margins else { return Ok(None) };
                let layouts =
                    Layout::under_each(document, &options.fonts, &[Rules::WORD], TitlesIn::Body);
                edit::move_to_body(document, &layouts[0], planned, options, diagnostics)?
            }
            LatePass::Numbers => {
                let Some((counting, _)) = &self.counting else { return Ok(None) };
                let (known, lines) = (self.measured.find_in(document), self.lines(current)?);
                let layout = known.layout(Rules::WORD);
                edit::number_pages(document, &layout, &lines, counting, options, diagnostics)?
            }
        };
        Ok((!splices.is_empty()).then(|| {
            let inventory = Inventory::new(document, &splices, options, Claims::default());
            (splices, Expected::Lines(inventory.into()))
        }))
    }

    /// The blocks that may hold a typed page number: all but the rows of data.
    fn lines(&self, LatestFile { document, maps, .. }: LatestFile) -> Result<Vec<usize>, Error> {
        let Some((_, data)) = &self.counting else { return Ok(Vec::new()) };
        let mut is_line: Vec<bool> =
            document.body.iter().map(|block| !document.is_blank_block(block)).collect();
        data.blocks_in(document, maps).into_iter().for_each(|row| is_line[row as usize] = false);
        Ok((0..is_line.len()).filter(|block| is_line[*block]).collect())
    }

    fn judge(
        &self,
        finished: LatestFile,
        original: &FirstReading,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Outcome, Error> {
        let (options, document) = (self.options, finished.document);
        let known = self.measured.find_in(document);
        let word = known.layout(Rules::WORD);
        let verify = || {
            let mut wrong = wrong_numbers(document, &word, &self.lines(finished)?, options);
            // Few files get here. They are read as `check` reads them, which knows the references.
            if self.counting.is_some() && !wrong.is_empty() {
                let report =
                    roles::read(document, &options.without_named_columns(), &Hints::default())?;
                wrong = page_numbers::wrong(document, &word, &report, options);
                diagnostics.extend(page_numbers::typed(&wrong, &report).map(page_numbers::stale));
            }
            original.verify((document, finished.maps), &word, &wrong, options)
        };
        let fit = || fit::test(document, &word, &known, &self.promises, options);
        let (verdict, spills) = parallel::both(document.source, verify, fit);
        Ok(Outcome { pages: word.pages().len(), spills: spills?, verdict })
    }
}

/// For each page of a sheet, whose last is the stretch `sheet_end` of the file.
fn page_margins(
    document: &Document,
    sheet: &Sheet,
    planned: &SheetPlan,
    sheet_end: usize,
    options: &Options,
) -> Vec<PageMargins> {
    let page = |index: usize| {
        let opening = index.checked_sub(1).map(|before| &planned.cuts[before]);
        // Where the page's own footnotes are pushed to its foot, its footer follows them there.
        let is_pushed = match planned.cuts.get(index) {
            Some(_) => planned.gap(index) > Length::ZERO,
            None => {
                sheet.parts.last().is_some_and(|part| part.footnotes_start(document).is_some())
                    || planned.notes.get(index).is_some_and(|notes| !notes.added.is_empty())
            }
        };
        PageMargins {
            sheet_end,
            is_left_alone: sheet.is_left_alone,
            is_continued: opening.is_some_and(|cut| cut.title_is_in_header(document, options)),
            gap: planned
                .spare
                .get(index)
                .filter(|_| !is_pushed)
                .map_or(Length::ZERO, |spare| spare.height),
        }
    };
    (0..=planned.cuts.len()).map(page).collect()
}

//! Runs the passes that follow the cuts, verifies each layer, and checks the finished file.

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
use crate::verify::finished::{FirstReading, ShownNumber, wrong_numbers};
use crate::verify::passes::page_order::PageOrder;
use crate::verify::{Claims, Inventory, Refusal, Reread};
use crate::{Diagnostic, Error, Length, Options, TitlesIn, parallel};

/// What is kept of a plan, once the document for which it was made is dropped.
pub(super) struct Finishing<'o> {
    options: &'o Options,
    measured: MeasuredRows<'o>,
    promises: Vec<Promise>,
    page_moves: Option<PageMoves>,
    /// For each planned page. `None` unless `--titles-in body` is given.
    margins: Option<Vec<PageMargins>>,
    /// The trace follows the rows of data, whose numbers are never page numbers. `None` if no page
    /// number can change.
    counting: Option<(Counting, Trace)>,
    /// The cuts are written with the page numbers that the plan gives.
    is_predicted: bool,
}

/// A layer that has been written and is yet to be verified.
pub(super) struct Unverified<'o> {
    pub input_sha256: String,
    pub expected: Expected<'o>,
}

pub(super) enum Expected<'o> {
    Lines(Box<Inventory<'o>>),
    Pages(PageOrder),
}

/// What the check of the finished file found.
pub(crate) struct Outcome {
    pub pages: usize,
    /// Sheets and pages that should fit and do not.
    pub spills: Vec<(usize, usize)>,
    /// A page that spills makes all later page numbers false. So the caller first tries more slack,
    /// and only then heeds this.
    pub verdict: Result<(), Error>,
}

/// The passes that have yet to run, in their order. Page numbers come last, when no break can move.
struct DuePasses<'a> {
    page_moves: Option<&'a PageMoves>,
    margins: Option<&'a [PageMargins]>,
    numbers: Option<&'a Counting>,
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
    /// `layers` is the number of layers of marks that `document` has.
    pub(super) fn new(
        (document, layers): (&Document, u8),
        report: &Report,
        plan: &Plan,
        measured: MeasuredRows<'o>,
        may_predict: bool,
        options: &'o Options,
    ) -> Result<Self, Error> {
        let page_moves = PageMoves::of(document, plan)?;
        let places = page_moves.as_ref().map_or(&[][..], |moves| &moves.places);
        let margins = (options.titles_in == TitlesIn::Body).then(|| {
            let breaks_before = plan.breaks_before();
            let sheets = report.sheets.iter().zip(&plan.sheets).zip(&breaks_before[1..]);
            let pages = sheets.flat_map(|((sheet, planned), end)| {
                page_margins(document, sheet, planned, end - 1, options)
            });
            let mut placed: Vec<PageMargins> = pages.collect();
            places.iter().zip(placed.clone()).for_each(|(place, page)| placed[*place] = page);
            placed
        });
        let counting = Counting::new(document, report, plan, places, options);
        let is_predicted = may_predict
            && counting
                .as_ref()
                .is_some_and(|counting| counting.follows_from(document, plan, options));
        let counting = counting.map(|counting| {
            let data = report
                .segments()
                .flat_map(|segment| Rows::of(document).shown(segment.body.clone()));
            (counting, Trace::of(document, layers, data))
        });
        let promises = fit::promises(plan, options);
        Ok(Self { options, measured, promises, page_moves, margins, counting, is_predicted })
    }

    pub(super) fn predicted_numbers(&self) -> Option<&Counting> {
        self.counting.as_ref().filter(|_| self.is_predicted).map(|(counting, _)| counting)
    }

    pub(super) fn has_passes(&self) -> bool {
        self.margins.is_some() || (self.counting.is_some() && !self.is_predicted)
    }

    /// `last` is the layer of the cuts, if there are any. `maps` are those of the layers under it.
    ///
    /// Only a refusal of the cuts names a repeat, since only there can the caller leave one out.
    pub(super) fn finish(
        &self,
        file: &mut LayeredFile,
        mut last: Option<Unverified<'o>>,
        mut maps: Vec<LayerMap>,
        original: &FirstReading,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Outcome, Refusal> {
        let mut due = DuePasses {
            page_moves: self.page_moves.as_ref(),
            margins: self.margins.as_deref(),
            numbers: self
                .counting
                .as_ref()
                .filter(|_| !self.is_predicted)
                .map(|(counting, _)| counting),
        };
        let mut is_of_cuts = true;
        loop {
            let mut go_on =
                |current: LatestFile| self.go_on(&mut due, current, original, diagnostics);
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
                        // The next layer needs this hash, and this thread has time to spare for it.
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
                    (last, is_of_cuts) = (Some(Unverified { input_sha256, expected }), false);
                }
            }
        }
    }

    /// Runs the passes that are `due` until one has something to write. If none has, judges the file.
    fn go_on(
        &self,
        due: &mut DuePasses,
        current: LatestFile,
        original: &FirstReading,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Progress<'o>, Error> {
        let (options, document) = (self.options, current.document);
        let progress = |splices: Splices| {
            let inventory = Inventory::new(document, &splices, options, Claims::default());
            Ok(Progress::Splices(splices, Expected::Lines(inventory.into())))
        };
        if let Some((moves, cut)) = due.page_moves.take().zip(current.reread) {
            let order = Expected::Pages(moves.records.expect(cut, &moves.places)?);
            return Ok(Progress::Splices(edit::move_pages(document, &moves.places)?, order));
        }
        if let Some(planned) = due.margins.take() {
            let splices = {
                let layouts =
                    Layout::under_each(document, &options.fonts, &[Rules::WORD], TitlesIn::Body);
                edit::move_to_body(document, &layouts[0], planned, options, diagnostics)?
            };
            if !splices.is_empty() {
                return progress(splices);
            }
        }
        let (known, lines) = (self.measured.find_in(document), self.lines(current));
        let word = known.layout(Rules::WORD);
        if let Some(counting) = due.numbers.take() {
            let splices =
                edit::number_pages(document, &word, &lines, counting, options, diagnostics)?;
            if !splices.is_empty() {
                drop(word);
                return progress(splices);
            }
        }
        let verify = || {
            let wrong = self.wrong_numbers(document, &word, &lines, diagnostics)?;
            original.verify((document, current.maps), &word, &wrong, options)
        };
        let fit = || fit::test(document, &word, &known, &self.promises, options);
        let (verdict, spills) = parallel::both(document.source, verify, fit);
        Ok(Progress::Finished(Outcome { pages: word.pages().len(), spills: spills?, verdict }))
    }

    /// The page numbers of the finished file that are not true. After a prediction there must be none.
    fn wrong_numbers(
        &self,
        document: &Document,
        word: &Layout,
        lines: &[usize],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Vec<ShownNumber>, Error> {
        let options = self.options;
        let wrong = wrong_numbers(document, word, lines, options);
        if self.is_predicted && !(wrong.is_empty() && word.pages().len() == self.promises.len()) {
            return Err(Error::unverified("the pages are not those that were numbered"));
        } else if self.counting.is_none() || wrong.is_empty() {
            return Ok(wrong);
        }
        // Few files get here. The model tells references such as "CRF Page 1 of 12" from page numbers.
        let report = roles::read(document, &options.without_named_columns(), &Hints::default())?;
        let wrong = page_numbers::wrong(document, word, &report, options);
        diagnostics.extend(page_numbers::typed(&wrong, &report).map(page_numbers::stale));
        Ok(wrong)
    }

    /// The blocks that may hold a typed page number: all but the rows of data.
    fn lines(&self, LatestFile { document, maps, .. }: LatestFile) -> Vec<usize> {
        let Some((_, data)) = &self.counting else { return Vec::new() };
        let mut is_line: Vec<bool> =
            document.body.iter().map(|block| !document.is_blank_block(block)).collect();
        data.blocks_in(document, maps).into_iter().for_each(|row| is_line[row as usize] = false);
        (0..is_line.len()).filter(|block| is_line[*block]).collect()
    }
}

/// What `--titles-in body` needs to know of each page of a sheet. `sheet_end` is the index of its
/// last page among the file's planned pages.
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

//! Decides which footnotes stand on which page, and keeps room for them.
//!
//! This serves `--page-notes`, `--note-when` and `--note-on-page`.

use std::ops::Range;

use regex::Regex;

use super::candidates::Candidates;
use super::named_rows::matching_cells;
use super::worst_case::WorstCase;
use crate::diagnostic::count;
use crate::layout::{Rewording, TINY_LINE};
use crate::model::notes::{self, MarkedNote, NoteLine};
use crate::model::{Report, Rows, Sheet};
use crate::plan::choose::{self, Problem};
use crate::plan::pages::{Cut, PageNotes, Reason, Repeats, SheetPlan};
use crate::rtf::document::Document;
use crate::{Diagnostic, Error, Length, Options, TitlesIn, limits, options};

pub(crate) struct Notes<'a> {
    document: &'a Document<'a>,
    worst_case: &'a WorstCase<'a>,
    options: &'a Options,
    marked: Vec<MarkedNote>,
    /// For each marked note and for the end, the room that those before it take.
    room_before: Vec<Length>,
    /// For each `--note-when`, the rows and cells that match, in order.
    matches: Vec<Vec<(usize, usize)>>,
}

impl<'a> Notes<'a> {
    pub(crate) fn new(
        document: &'a Document<'a>,
        report: &Report,
        worst_case: &'a WorstCase<'a>,
        options: &'a Options,
    ) -> Result<Self, Error> {
        let marked = match options.page_notes {
            true => notes::marked_notes(document, report, options),
            false => Vec::new(),
        };
        for sheet in report.sheets.iter().filter(|_| !marked.is_empty()) {
            let on_sheet = &marked[within(&marked, &sheet.blocks)];
            if on_sheet.iter().map(|note| note.lines.len()).sum::<usize>() > limits::MARKED_LINES {
                let what = "the number of marked footnote lines between two page breaks";
                return Err(limits::exceeded(what, limits::MARKED_LINES));
            }
        }
        let mut room_before = vec![Length::ZERO];
        room_before.extend(marked.iter().scan(Length::ZERO, |sum, note| {
            *sum += note.lines.iter().map(|line| room_of(document, worst_case, line)).sum();
            Some(*sum)
        }));
        let patterns = options.note_when.iter().map(|(pattern, _)| options::regex(pattern));
        let matching = |pattern: Regex| {
            let rows = report.segments().flat_map(|segment| segment.body.clone());
            rows.flat_map(|row| {
                matching_cells(document, row, &pattern).map(move |cell| (row, cell))
            })
            .collect()
        };
        let matches = patterns.map(|pattern| pattern.map(matching));
        let matches = matches.collect::<Result<_, Error>>()?;
        Ok(Self { document, worst_case, options, marked, room_before, matches })
    }

    /// The room that the marked notes among some footnotes take.
    pub(crate) fn room_in(&self, blocks: Range<usize>) -> Length {
        let notes = within(&self.marked, &blocks);
        self.room_before[notes.end] - self.room_before[notes.start]
    }

    /// Whether a sheet on these pages, counted from 0, gets a note of the user's.
    pub(crate) fn adds_to(&self, sheet: &Sheet, pages: Range<usize>) -> bool {
        let by_page = pages.flat_map(|page| self.for_page(page)).next().is_some();
        let by_row = self.matches.iter().any(|uses| is_used_in(uses, sheet.blocks.clone()));
        (by_page || by_row) && !sheet.parts.is_empty()
    }

    fn for_page(&self, page: usize) -> impl Iterator<Item = &'a String> + use<'a> {
        let notes = self.options.note_on_page.iter();
        notes.filter(move |(number, _)| *number == page + 1).map(|(_, text)| text)
    }

    /// The block whose formats an added note takes: the first footnote, or else the first row or
    /// text.
    fn model(&self, sheet: &Sheet) -> usize {
        let of_part = sheet.parts.last().map(|part| {
            let row = part.segments.first().map_or(part.body.start, |segment| segment.body.start);
            part.footnote_lines(self.document).first().copied().unwrap_or(row)
        });
        of_part.unwrap_or(sheet.blocks.start).min(sheet.blocks.end - 1)
    }

    /// The room that a note of the user's takes on a sheet.
    pub(crate) fn height_of(&self, sheet: &Sheet, text: &str) -> Length {
        self.worst_case.note_height(self.model(sheet), text)
    }

    /// Takes the marked notes out of the sheet's own height, and charges every note to the pages
    /// that need it.
    pub(crate) fn budget(&self, sheet: &Sheet, all: &mut Candidates) {
        let marked = within(&self.marked, &sheet.blocks);
        if marked.is_empty() && self.matches.is_empty() {
            return;
        }
        for (cut, candidate) in all.cuts.iter().zip(&mut all.problem.breaks) {
            let saved = self.room_in(sheet.blocks.start..cut.dropped.start);
            candidate.position -= saved;
            candidate.through.height -= saved;
            candidate.before.height -= saved;
        }
        let model = self.model(sheet);
        let marked = marked.map(|index| {
            (self.room_before[index + 1] - self.room_before[index], &self.marked[index].uses)
        });
        let texts = self.options.note_when.iter().map(|(_, text)| text);
        let added = texts.map(|text| self.worst_case.note_height(model, text)).zip(&self.matches);
        let carried: Vec<_> = all.cuts.iter().map(|cut| self.carried(cut)).collect();
        for (height, uses) in marked.chain(added).filter(|(_, uses)| !uses.is_empty()) {
            let next_use = all.cuts.iter().enumerate().map(|(start, cut)| {
                let next = uses.get(uses.partition_point(|(block, _)| *block < cut.dropped.end));
                match next.filter(|(block, _)| *block < sheet.blocks.end) {
                    _ if is_carried(uses, &carried[start]) => start as u32 + 1,
                    Some((block, _)) => all.break_at(*block) as u32 + 1,
                    None => u32::MAX,
                }
            });
            let note = choose::Note { height, next_use: next_use.collect() };
            all.problem.notes.push(note);
        }
    }

    /// The cells from earlier pages that stand again on the page that a cut opens.
    fn carried(&self, cut: &Cut) -> Vec<(usize, usize)> {
        let Some(segment) = cut.segment else { return Vec::new() };
        let labels = cut.repeated_labels(self.options).into_iter();
        let labels =
            labels.map(|row| (row, segment.outline.label_cell(Rows::of(self.document), row)));
        labels.chain(cut.refills.iter().map(|refill| refill.origin)).collect()
    }

    /// Chooses the breaks, with room for each `--note-on-page`.
    ///
    /// Where a page starts is known only from a solution. So the pages before it are then held as
    /// they are, and the rest is solved again.
    pub(crate) fn solve(
        &self,
        sheet: &Sheet,
        problem: &mut Problem,
        first_page: usize,
    ) -> Vec<usize> {
        let mut chosen = problem.solve();
        let mut held = Vec::new();
        let mut page = 0;
        while page + 1 < chosen.len() {
            let notes = self.for_page(first_page + page);
            let height: Length = notes.map(|text| self.height_of(sheet, text)).sum();
            if height > Length::ZERO {
                for &start in &chosen[1..=page] {
                    held.push((start, problem.breaks[start].forced.replace(Reason::Full)));
                }
                problem.breaks[chosen[page]].before.height -= height;
                let again = problem.solve();
                let later = again.into_iter().filter(|end| *end > chosen[page]);
                chosen = chosen[..=page].iter().copied().chain(later).collect();
            }
            page += 1;
        }
        for (start, forced) in held.into_iter().rev() {
            problem.breaks[start].forced = forced;
        }
        chosen
    }

    /// The notes of each of a sheet's pages; none if no option concerns it.
    pub(crate) fn place(&self, sheet: &Sheet, planned: &SheetPlan) -> Vec<PageNotes> {
        // Where footnotes cannot be repeated, the sheet's own must serve all its pages.
        let are_repeated = planned.cuts.iter().all(|cut| cut.repeats == Repeats::Everything);
        let marked =
            if are_repeated { &self.marked[within(&self.marked, &sheet.blocks)] } else { &[] };
        let adds = self.adds_to(sheet, planned.pages.clone());
        if marked.is_empty() && !adds {
            return Vec::new();
        }
        let model = self.model(sheet);
        let page = |index: usize| {
            let opening = index.checked_sub(1).map(|before| &planned.cuts[before]);
            let start = opening.map_or(sheet.blocks.start, |cut| cut.dropped.end);
            let end = planned.cuts.get(index).map_or(sheet.blocks.end, |cut| cut.dropped.start);
            let carried = opening.map(|cut| self.carried(cut)).unwrap_or_default();
            let is_needed = |uses| is_used_in(uses, start..end) || is_carried(uses, &carried);
            let here =
                marked.iter().filter(|note| note.scope.start < end && start < note.scope.end);
            let omitted =
                here.filter(|note| !is_needed(&note.uses)).flat_map(|note| note.lines.clone());
            let when = self.options.note_when.iter().zip(&self.matches);
            let when = when.filter(|(_, uses)| is_needed(uses)).map(|((_, text), _)| text);
            let mut added: Vec<String> = Vec::new();
            for text in when.chain(self.for_page(planned.pages.start + index)) {
                if !added.contains(text) {
                    added.push(text.clone());
                }
            }
            PageNotes { omitted: omitted.collect(), added, model }
        };
        (0..=planned.cuts.len()).map(page).collect()
    }

    /// What was asked for and could not be done.
    pub(crate) fn diagnostics(&self, sheets: &[SheetPlan]) -> Vec<Diagnostic> {
        let mut said = Vec::new();
        let stays_in_footer = self.options.page_notes && self.options.titles_in == TitlesIn::Keep;
        if stays_in_footer && notes::footer_has_marked_note(self.document) {
            said.push(Diagnostic::warning(
                "notes-in-footer",
                "--page-notes cannot vary the marked footnotes in the page footer from page to page",
                "Add --titles-in body, which moves them into the body of each page.",
            ));
        }
        for (number, _) in &self.options.note_on_page {
            let holds = |sheet: &SheetPlan| sheet.pages.contains(&number.wrapping_sub(1));
            if !sheets.iter().any(|sheet| holds(sheet) && !sheet.notes.is_empty()) {
                let pages = sheets.last().map_or(0, |sheet| sheet.pages.end);
                said.push(Diagnostic::warning(
                    "no-such-page",
                    format!(
                        "--note-on-page names page {number}, which is blank or not among the output's {}",
                        count(pages, "page")
                    ),
                    "Count the pages of the output, from 1.",
                ));
            }
        }
        for (number, _) in (1..).zip(&self.matches).filter(|(_, uses)| uses.is_empty()) {
            said.push(Diagnostic::note(
                "no-matching-row",
                format!("no row matches --note-when number {number}"),
                "Nothing needs doing, unless the pattern is mistaken.",
            ));
        }
        said
    }
}

/// The positions in `marked` of the notes that stand in some blocks.
fn within(marked: &[MarkedNote], blocks: &Range<usize>) -> Range<usize> {
    let before = |block| marked.partition_point(|note| note.lines[0].block < block);
    before(blocks.start)..before(blocks.end)
}

fn is_used_in(uses: &[(usize, usize)], blocks: Range<usize>) -> bool {
    let next = uses.get(uses.partition_point(|(block, _)| *block < blocks.start));
    next.is_some_and(|(block, _)| *block < blocks.end)
}

fn is_carried(uses: &[(usize, usize)], carried: &[(usize, usize)]) -> bool {
    carried.iter().any(|cell| uses.binary_search(cell).is_ok())
}

/// The room that is saved where a line is left off.
fn room_of(document: &Document, worst_case: &WorstCase, line: &NoteLine) -> Length {
    let NoteLine { block, cell, ref text } = *line;
    let height =
        |kept, suffix| worst_case.part_height(block, cell, Some(Rewording { kept, suffix }));
    let rows = Rows::of(document);
    if text.start > 0 {
        return (height(text.end, "") - height(text.start - 1, "")).max(Length::ZERO);
    }
    if !notes::can_drop(rows, block) {
        // If all its lines go, an empty one stays.
        return (height(text.end, "") - height(0, "x")).max(Length::ZERO);
    }
    if rows.text(block, cell).len() > text.end {
        return height(text.end, "") + height(0, "x\nx") - height(0, "x") * 2;
    }
    let stand_in = if rows.is_row(block) { Length::ZERO } else { TINY_LINE };
    (worst_case.size(block).content - stand_in).max(Length::ZERO)
}

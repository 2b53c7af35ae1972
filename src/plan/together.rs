//! Puts the choice of breaks for all panels of a table as one problem.

use std::ops::Range;

use super::Reason;
use super::budget::{Budget, Candidates};
use super::choose::{Break, Note, Problem};
use crate::Length;
use crate::model::{Band, Located, Report, Sheet};

/// Holds the planner to the breaks that were chosen for all panels of each band together.
pub(super) struct SharedBreaks<'a, 'r> {
    report: &'r Report,
    /// Those that start on no sheet that has been planned.
    bands: &'a [&'a Band<'r>],
    margins: &'a [Option<Length>],
    /// The candidates of the next sheets, last first, where a band has run on to them.
    awaited: Vec<Candidates<'r>>,
}

impl<'a, 'r> SharedBreaks<'a, 'r> {
    pub(super) fn new(
        report: &'r Report,
        bands: &'a [&'a Band<'r>],
        margins: &'a [Option<Length>],
    ) -> Self {
        Self { report, bands, margins, awaited: Vec::new() }
    }

    /// The places where a sheet could be cut, with the breaks of its panels settled; `None` if it
    /// holds none. Every sheet is asked for, in order.
    pub(super) fn candidates(&mut self, budget: &Budget, sheet: usize) -> Option<Candidates<'r>> {
        if self.awaited.is_empty() && self.bands.first()?.sheets.start != sheet {
            return None;
        }
        let sheets = &self.report.sheets;
        let own = self.awaited.pop().unwrap_or_else(|| budget.candidates(&sheets[sheet]));
        let mut all = vec![own];
        while let Some((band, later)) =
            self.bands.split_first().filter(|b| b.0.sheets.start == sheet)
        {
            self.bands = later;
            all.extend(band.sheets.clone().skip(1).map(|next| budget.candidates(&sheets[next])));
            self.settle(budget, band, &mut all);
        }
        self.awaited.extend(all.drain(1..).rev());
        all.pop()
    }

    /// `all` holds the candidates of each of the band's sheets.
    fn settle(&self, budget: &Budget, band: &Band, all: &mut [Candidates]) {
        let sheets = &self.report.sheets[band.sheets.clone()];
        let mut strands = Strand::of_panels(band, sheets, all);
        // A page may come to stand among the blank lines around another sheet's break.
        let blank_lines = |sheet: &Sheet| {
            let (first, last) = (sheet.parts.first()?.blocks(), sheet.parts.last()?.blocks());
            let height = |blocks| budget.envelope.height(blocks);
            Some([height(sheet.blocks.start..first.start), height(last.end..sheet.blocks.end)])
        };
        let most = |side: usize, sheets: &[_]| {
            sheets.iter().filter_map(blank_lines).map(|own| own[side]).max().unwrap_or_default()
        };
        let later_margins = band.sheets.clone().skip(1).filter_map(|at| *self.margins.get(at)?);
        let kept_free = most(0, &sheets[1..]) + most(1, &sheets[..sheets.len() - 1]);
        let first = band.panels[0];
        let notes = budget.options.note_on_page.iter();
        let notes =
            notes.map(|(_, text)| budget.notes.height_of(first.sheet, text)).sum::<Length>();
        let reserve = kept_free + notes + later_margins.max().unwrap_or_default();

        let mut chosen = solve_together(&strands, all, reserve);
        if chosen.len() > 2 && strands[0].start_with_sheet(all) {
            chosen = solve_together(&strands, all, reserve);
        }
        for strand in &strands {
            let breaks = &mut all[strand.sheet].problem.breaks;
            let (open, close) = (strand.breaks[0], strand.breaks[strand.breaks.len() - 1]);
            // Only a page that cannot be made to fit outweighs a stranded label.
            breaks[strand.inner.clone()].iter_mut().for_each(|own| own.strands_label = true);
            if chosen.len() > 2 {
                breaks[open..close].iter_mut().for_each(|own| own.room -= kept_free);
                for &(index, reason) in &chosen[..chosen.len() - 1] {
                    let at = strand.breaks[index];
                    if at > 0 {
                        breaks[at].forced.get_or_insert(reason.unwrap_or(Reason::Panel));
                    }
                }
            }
        }
    }
}

/// The places where one panel could be cut, and every other too.
struct Strand {
    /// The position of its sheet among those of the band.
    sheet: usize,
    /// Among that sheet's candidates: the one above the panel, one for each row with which every
    /// panel can start a page, and the one under the panel.
    breaks: Vec<usize>,
    /// All candidates between two of its rows.
    inner: Range<usize>,
}

impl Strand {
    fn of_panels(band: &Band, sheets: &[Sheet], all: &[Candidates]) -> Vec<Self> {
        let strand = |Located { segment, .. }: &Located| {
            let sheet = sheets.partition_point(|own| own.blocks.end <= segment.body.start);
            let own = &all[sheet];
            let reaching = |block| own.cuts.partition_point(|cut| cut.dropped.end < block);
            let inner = own.break_at(segment.body.start) + 1..reaching(segment.body.end);
            // The lines that introduce a panel go with it.
            let is_free = |index: &usize| !own.problem.breaks[*index].strands_label;
            let open = (1..inner.start).rev().find(is_free).unwrap_or(0);
            let close = reaching(segment.end()).min(own.cuts.len() - 1);
            Self { sheet, breaks: vec![open, close], inner }
        };
        let mut strands: Vec<Self> = band.panels.iter().map(strand).collect();
        let row_of = |strand: &Self, panel: &Located, index: usize| {
            all[strand.sheet].cuts[index].dropped.end - panel.segment.body.start
        };
        // A row that is blank in one panel starts no page there.
        let mut votes = vec![0; band.panels[0].segment.body.len()];
        for (strand, panel) in strands.iter().zip(&band.panels) {
            strand.inner.clone().for_each(|index| votes[row_of(strand, panel, index)] += 1);
        }
        for (strand, panel) in strands.iter_mut().zip(&band.panels) {
            let is_common = |at: &usize| votes[row_of(strand, panel, *at)] == band.panels.len();
            let common: Vec<usize> = strand.inner.clone().filter(is_common).collect();
            strand.breaks.splice(1..1, common);
        }
        strands
    }

    /// Lets the panel start under what precedes it on its sheet, if that fills under half a page.
    /// Returns whether that is a change.
    fn start_with_sheet(&mut self, all: &[Candidates]) -> bool {
        let (problem, open) = (&all[self.sheet].problem, self.breaks[0]);
        let is_near = open > 0
            && problem.height(0, open) * 2 <= problem.breaks[0].room
            && problem.is_within_caps(0, self.inner.start)
            && problem.breaks[1..=open].iter().all(|own| own.forced.is_none());
        if is_near {
            self.breaks[0] = 0;
        }
        is_near
    }

    /// The sheet's problem with only these breaks, and `reserve` less room on each page.
    fn problem(&self, whole: &Problem, reserve: Length) -> Problem {
        let from = |index: u32| self.breaks.partition_point(|own| *own < index as usize) as u32;
        let last = self.breaks.len() as u32 - 1;
        let narrowed = |&index: &usize| {
            let own = whole.breaks[index];
            let around =
                |(first, end): (u32, u32)| (from(first + 1).saturating_sub(1), from(end).min(last));
            let [splits, splits_chain] = [own.splits, own.splits_chain].map(|own| own.map(around));
            Break { room: own.room - reserve, splits, splits_chain, ..own }
        };
        let mut breaks: Vec<Break> = self.breaks.iter().map(narrowed).collect();
        for index in self.inner.clone() {
            let earlier = &mut breaks[from(index as u32 + 1) as usize - 1];
            earlier.forced = earlier.forced.or(whole.breaks[index].forced);
        }
        let note = |note: &Note| Note {
            height: note.height,
            next_use: self.breaks.iter().map(|start| from(note.next_use[*start])).collect(),
        };
        let notes = whole.notes.iter().map(note).collect();
        Problem { breaks, notes, caps: whole.caps, keep_groups: whole.keep_groups }
    }
}

/// The positions in each strand's breaks of those to use, from its first through its last. Those
/// between have the reason why some panel's page ends there.
fn solve_together(
    strands: &[Strand],
    all: &[Candidates],
    reserve: Length,
) -> Vec<(usize, Option<Reason>)> {
    let problem = |strand: &Strand| strand.problem(&all[strand.sheet].problem, reserve);
    let mut problems: Vec<Problem> = strands.iter().map(problem).collect();
    let last = problems[0].breaks.len() - 1;
    for index in 1..last {
        problems[0].breaks[index].forced = problems.iter().find_map(|own| own.breaks[index].forced);
    }
    let chosen = problems[0].solve_beside(&problems[1..]);
    let reason = |start: usize, end: usize| {
        let mut reasons = problems.iter().map(|own| own.reason(start, end));
        reasons.find(|reason| *reason != Reason::Balance).unwrap_or(Reason::Balance)
    };
    let ends =
        chosen.windows(2).map(|page| (page[1], (page[1] < last).then(|| reason(page[0], page[1]))));
    [(0, None)].into_iter().chain(ends).collect()
}

//! Chooses breaks that suit all panels of a wide table, so that their pages hold the same rows.

use std::ops::Range;

use super::budget::Budget;
use super::budget::candidates::Candidates;
use super::choose::{Break, Note, Problem};
use super::pages::Reason;
use crate::Length;
use crate::model::{Band, Located, Report, Sheet};

/// Hands the planner each sheet's candidates, with the breaks that its panels share already forced.
pub(super) struct SharedBreaks<'a, 'r> {
    report: &'r Report,
    /// The bands that are yet to be planned.
    bands: &'a [&'a Band<'r>],
    margins: &'a [Option<Length>],
    /// The candidates of later sheets that a band has already settled, last first.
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
        let first = self.awaited.pop().unwrap_or_else(|| budget.candidates(&sheets[sheet]));
        let mut all = vec![first];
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
        let mut breaks_by_panel = PanelBreaks::of_panels(band, sheets, all);
        // A moved page lands among the blank lines around another sheet's break, so every page
        // keeps room for the most of those.
        let blank_lines = |sheet: &Sheet| {
            let (first, last) = (sheet.parts.first()?.blocks(), sheet.parts.last()?.blocks());
            let height = |blocks| budget.worst_case.height(blocks);
            Some([height(sheet.blocks.start..first.start), height(last.end..sheet.blocks.end)])
        };
        let most = |side: usize, sheets: &[_]| {
            sheets
                .iter()
                .filter_map(blank_lines)
                .map(|heights| heights[side])
                .max()
                .unwrap_or_default()
        };
        let later_margins = band.sheets.clone().skip(1).filter_map(|at| *self.margins.get(at)?);
        let kept_free = most(0, &sheets[1..]) + most(1, &sheets[..sheets.len() - 1]);
        let first = band.panels[0];
        let notes = budget.options.note_on_page.iter();
        let notes =
            notes.map(|(_, text)| budget.notes.height_of(first.sheet, text)).sum::<Length>();
        let reserve = kept_free + notes + later_margins.max().unwrap_or_default();

        let mut chosen = solve_together(&breaks_by_panel, all, reserve);
        if chosen.len() > 2 && breaks_by_panel[0].start_with_sheet(all) {
            chosen = solve_together(&breaks_by_panel, all, reserve);
        }
        for in_panel in &breaks_by_panel {
            let breaks = &mut all[in_panel.sheet].problem.breaks;
            let (open, close) = (in_panel.breaks[0], in_panel.breaks[in_panel.breaks.len() - 1]);
            // Any other break would put this panel out of step, so make it as costly as a stranded
            // label.
            breaks[in_panel.inner.clone()]
                .iter_mut()
                .for_each(|candidate| candidate.strands_label = true);
            if chosen.len() > 2 {
                breaks[open..close].iter_mut().for_each(|candidate| candidate.room -= kept_free);
                for &(index, reason) in &chosen[..chosen.len() - 1] {
                    let at = in_panel.breaks[index];
                    if at > 0 {
                        breaks[at].forced.get_or_insert(reason.unwrap_or(Reason::Panel));
                    }
                }
            }
        }
    }
}

/// The places in one panel at which all panels could be cut.
struct PanelBreaks {
    /// The position of its sheet among those of the band.
    sheet: usize,
    /// Among that sheet's candidates: the one above the panel, one for each row with which every
    /// panel can start a page, and the one under the panel.
    breaks: Vec<usize>,
    /// All candidates between two of its rows.
    inner: Range<usize>,
}

impl PanelBreaks {
    fn of_panels(band: &Band, sheets: &[Sheet], all: &[Candidates]) -> Vec<Self> {
        let in_panel = |Located { segment, .. }: &Located| {
            let sheet = sheets.partition_point(|sheet| sheet.blocks.end <= segment.body.start);
            let of_sheet = &all[sheet];
            let reaching = |block| of_sheet.cuts.partition_point(|cut| cut.dropped.end < block);
            let inner = of_sheet.break_at(segment.body.start) + 1..reaching(segment.body.end);
            // The lines that introduce a panel go with it.
            let is_free = |index: &usize| !of_sheet.problem.breaks[*index].strands_label;
            let open = (1..inner.start).rev().find(is_free).unwrap_or(0);
            let close = reaching(segment.end()).min(of_sheet.cuts.len() - 1);
            Self { sheet, breaks: vec![open, close], inner }
        };
        let mut breaks_by_panel: Vec<Self> = band.panels.iter().map(in_panel).collect();
        let row_of = |in_panel: &Self, panel: &Located, index: usize| {
            all[in_panel.sheet].cuts[index].dropped.end - panel.segment.body.start
        };
        // A row that is blank in one panel starts no page there.
        let mut votes = vec![0; band.panels[0].segment.body.len()];
        for (in_panel, panel) in breaks_by_panel.iter().zip(&band.panels) {
            in_panel.inner.clone().for_each(|index| votes[row_of(in_panel, panel, index)] += 1);
        }
        for (in_panel, panel) in breaks_by_panel.iter_mut().zip(&band.panels) {
            let is_common = |at: &usize| votes[row_of(in_panel, panel, *at)] == band.panels.len();
            let common: Vec<usize> = in_panel.inner.clone().filter(is_common).collect();
            in_panel.breaks.splice(1..1, common);
        }
        breaks_by_panel
    }

    /// Lets the panel start under what precedes it on its sheet, if that fills under half a page.
    /// Returns whether that is a change.
    fn start_with_sheet(&mut self, all: &[Candidates]) -> bool {
        let (problem, open) = (&all[self.sheet].problem, self.breaks[0]);
        let is_near = open > 0
            && problem.height(0, open) * 2 <= problem.breaks[0].room
            && problem.is_within_caps(0, self.inner.start)
            && problem.breaks[1..=open].iter().all(|candidate| candidate.forced.is_none());
        if is_near {
            self.breaks[0] = 0;
        }
        is_near
    }

    /// The sheet's problem with only these breaks, and `reserve` less room on each page.
    fn problem(&self, whole: &Problem, reserve: Length) -> Problem {
        let from = |index: u32| self.breaks.partition_point(|kept| *kept < index as usize) as u32;
        let last = self.breaks.len() as u32 - 1;
        let narrowed = |&index: &usize| {
            let candidate = whole.breaks[index];
            let around =
                |(first, end): (u32, u32)| (from(first + 1).saturating_sub(1), from(end).min(last));
            let [splits, splits_chain] =
                [candidate.splits, candidate.splits_chain].map(|ends| ends.map(around));
            Break { room: candidate.room - reserve, splits, splits_chain, ..candidate }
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

/// The breaks to use, as positions in each panel's list, with the first and the last. Each inner
/// one has the reason why some panel's page ends there.
fn solve_together(
    breaks_by_panel: &[PanelBreaks],
    all: &[Candidates],
    reserve: Length,
) -> Vec<(usize, Option<Reason>)> {
    let problem = |in_panel: &PanelBreaks| in_panel.problem(&all[in_panel.sheet].problem, reserve);
    let mut problems: Vec<Problem> = breaks_by_panel.iter().map(problem).collect();
    let last = problems[0].breaks.len() - 1;
    for index in 1..last {
        problems[0].breaks[index].forced =
            problems.iter().find_map(|problem| problem.breaks[index].forced);
    }
    let chosen = problems[0].solve_beside(&problems[1..]);
    let reason = |start: usize, end: usize| {
        let mut reasons = problems.iter().map(|problem| problem.reason(start, end));
        reasons.find(|reason| *reason != Reason::Balance).unwrap_or(Reason::Balance)
    };
    let ends =
        chosen.windows(2).map(|page| (page[1], (page[1] < last).then(|| reason(page[0], page[1]))));
    [(0, None)].into_iter().chain(ends).collect()
}

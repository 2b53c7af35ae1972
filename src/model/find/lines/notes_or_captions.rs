//! Shares out the lines between two tables: notes of the upper, and captions of the lower.
//!
//! A line's own words decide, where they can. Otherwise its looks and its place must agree. A line
//! that is left over belongs to neither table, and is never repeated.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::line::{LineForm, ReportLine};
use super::table_or_figure::TableOrFigure;
use crate::model::find::line_look::{Look, Prefix};
use crate::model::words::vocabulary::OutputKind;
use crate::model::{MOST_LINES, Rows};

/// The lines between two tables: first notes, then text of neither, then captions.
pub(super) struct Gap {
    lines: Vec<ReportLine>,
    notes_end: usize,
    captions_start: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    Upper,
    Lower,
    /// The signs disagree, or it is prose.
    Neither,
    /// There is no sign, so it goes with the lines around it.
    Unknown,
}

/// The prefixes and looks of the lines above a part's first table, or under its last.
struct UsualLines<'l> {
    prefixes: FxHashSet<&'l Prefix>,
    looks: FxHashSet<Look>,
}

impl<'l> UsualLines<'l> {
    fn of(lines: impl Iterator<Item = &'l ReportLine>) -> Self {
        let (prefixes, looks) = lines.map(|line| (&line.prefix, line.look)).unzip();
        Self { prefixes, looks }
    }
}

impl Gap {
    pub(super) fn all(
        rows: Rows,
        tables: &[TableOrFigure],
        lead: &[ReportLine],
        tail: &[ReportLine],
        lines: impl Fn(Range<usize>) -> Vec<ReportLine>,
    ) -> Vec<Self> {
        let lead = lead.iter().filter(|line| line.form != LineForm::Sentence);
        let patterns = [UsualLines::of(lead), UsualLines::of(tail.iter())];
        let gap = |pair: &[TableOrFigure]| {
            let blocks = pair[0].blocks.end..pair[1].blocks.start;
            let lines = lines(blocks.clone());
            let place = GapLayout::new(rows, blocks, pair);
            let owners: Vec<_> = lines.iter().map(|line| place.owner(line, &patterns)).collect();
            Self::share_out(lines, &owners)
        };
        tables.windows(2).map(gap).collect()
    }

    fn share_out(lines: Vec<ReportLine>, owners: &[Owner]) -> Self {
        let is_foreign = |side| move |owner: &Owner| ![side, Owner::Unknown].contains(owner);
        let reach = owners.iter().position(is_foreign(Owner::Upper)).unwrap_or(owners.len());
        let notes_end =
            owners[..reach].iter().rposition(|o| *o == Owner::Upper).map_or(0, |n| n + 1);
        let reach = owners.iter().rposition(is_foreign(Owner::Lower)).map_or(0, |last| last + 1);
        let unowned = owners[reach..].iter().take_while(|owner| **owner == Owner::Unknown).count();
        let captions = &lines[reach + unowned..];
        let captions_start = lines.len() - in_force(captions).len();
        let notes_end = if notes_end > MOST_LINES { 0 } else { notes_end };
        Self { lines, notes_end, captions_start }
    }

    pub(super) fn notes(&self) -> &[ReportLine] {
        &self.lines[..self.notes_end]
    }

    /// All but the notes. Any of these may head the lower table.
    pub(super) fn heads(&self) -> &[ReportLine] {
        &self.lines[self.notes_end..]
    }

    pub(super) fn captions(&self) -> &[ReportLine] {
        &self.lines[self.captions_start..]
    }
}

/// Drops the captions that a later one replaces. A BY group with no rows leaves "Site=101" straight
/// above "Site=102", and only the second heads the table.
pub(super) fn in_force(captions: &[ReportLine]) -> &[ReportLine] {
    if captions.len() > MOST_LINES {
        return &[];
    }
    let is_successor = |index: &usize| {
        captions[..*index].iter().any(|earlier| earlier.is_replaced_by(&captions[*index]))
    };
    let last = (0..captions.len()).rfind(is_successor).unwrap_or(0);
    // "Site=102" and "Sex=F" may both be new, and both stay.
    &captions[(0..last).rev().take_while(is_successor).last().unwrap_or(last)..]
}

/// The layout of one gap, from which the owner of each of its lines is judged.
struct GapLayout {
    /// The blocks before this are rows of the upper table.
    upper_rows_end: usize,
    /// Those from this on are rows of the lower.
    lower_rows_start: usize,
    /// From the first blank block through the last. Empty if nothing parts the lines.
    blanks: Range<usize>,
    lower: OutputKind,
}

impl GapLayout {
    fn new(rows: Rows, blocks: Range<usize>, pair: &[TableOrFigure]) -> Self {
        let mut paragraphs = blocks.clone().filter(|block| !rows.is_row(*block));
        let (first, last) = (paragraphs.clone().next(), paragraphs.next_back());
        let mut blanks = blocks.clone().filter(|block| rows.is_blank(*block));
        let blanks = blanks.clone().next().zip(blanks.next_back());
        Self {
            upper_rows_end: first.filter(|_| pair[0].segment.is_some()).unwrap_or(blocks.start),
            lower_rows_start: last
                .filter(|_| pair[1].segment.is_some())
                .map_or(blocks.end, |l| l + 1),
            blanks: blanks.map_or(0..0, |(first, last)| first..last + 1),
            lower: pair[1].kind,
        }
    }

    fn owner(&self, line: &ReportLine, [lead, tail]: &[UsualLines; 2]) -> Owner {
        let in_lead = lead.prefixes.contains(&line.prefix);
        let in_tail = tail.prefixes.contains(&line.prefix);
        let is_variable = matches!(line.prefix, Prefix::Variable(_));
        match line.form {
            // The name of a figure often stands under it.
            LineForm::Name(output) if output != self.lower => Owner::Neither,
            LineForm::Name(_) if in_lead || !in_tail => Owner::Lower,
            _ if is_variable && in_lead && !in_tail => Owner::Lower,
            _ if line.block < self.upper_rows_end => Owner::Upper,
            _ if line.block >= self.lower_rows_start => Owner::Lower,
            LineForm::Note if !in_lead => Owner::Upper,
            _ if is_variable && in_tail && !in_lead => Owner::Upper,
            _ => self.by_lesser_signs(line, [lead, tail]),
        }
    }

    fn by_lesser_signs(&self, line: &ReportLine, patterns: [&UsualLines; 2]) -> Owner {
        let [lead_prefix, tail_prefix] =
            patterns.map(|pattern| pattern.prefixes.contains(&line.prefix));
        let [lead_look, tail_look] = patterns.map(|pattern| pattern.looks.contains(&line.look));
        let has_blanks = !self.blanks.is_empty();
        let is_like_lead = (lead_prefix && !tail_prefix) || (lead_look && !tail_look);
        let is_like_tail = (tail_prefix && !lead_prefix) || (tail_look && !lead_look);
        let for_lower = is_like_lead
            || (has_blanks && line.block >= self.blanks.end)
            || line.form == LineForm::ByLine
            || (line.is_prominent && !tail_look);
        let touches_upper = has_blanks && line.block < self.blanks.start;
        match (touches_upper || is_like_tail, for_lower) {
            // Prose between tables looks like the prose under the last.
            _ if line.form == LineForm::Sentence
                && !touches_upper
                && !line.is_in_footnote_group =>
            {
                Owner::Neither
            }
            _ if line.form == LineForm::Sentence => Owner::Upper,
            (_, true) if line.is_statement() && !lead_prefix => Owner::Neither,
            (true, true) => Owner::Neither,
            (true, false) => Owner::Upper,
            (false, true) => Owner::Lower,
            (false, false) => Owner::Unknown,
        }
    }
}

//! Lists the places where a sheet could be cut, with the room that each cut would take.

pub(super) mod candidates;
pub(super) mod named_rows;
pub(super) mod notes;
pub(super) mod page_by;
mod preferences;
pub(super) mod worst_case;

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::candidates::Candidates;
use self::notes::Notes;
use self::page_by::PageValues;
use self::worst_case::WorstCase;
use super::choose::{Break, Caps, Problem, Tally};
use super::pages::{ClosingBlanks, Cut, Reason, Repeats};
use crate::layout::{Rewording, TINY_LINE};
use crate::model::{OpenKeys, Part, Refill, RowKind, Rows, Segment, Sheet, Standing};
use crate::rtf::document::{Border, Document, Ending, Merge};
use crate::{Length, Options};

/// A page must have room for one line of 12 pt besides what is repeated on it.
const LEAST_BODY: Length = Length::twips(280);

/// Fewer rows than this are not worth a second thread.
const ROWS_PER_TASK: usize = 4096;

pub(super) struct Budget<'a> {
    pub document: &'a Document<'a>,
    pub worst_case: &'a WorstCase<'a>,
    pub options: &'a Options,
    pub break_before: &'a [regex::Regex],
    /// The blocks that `--break-at-row` names, in order.
    pub break_at: &'a [usize],
    pub notes: &'a Notes<'a>,
    pub page_values: &'a PageValues,
    /// The file's last empty paragraphs, on its last sheet.
    pub blanks: Option<ClosingBlanks>,
    /// Whether those paragraphs may be made tiny.
    pub may_shrink: bool,
    /// Kept free on every page.
    pub slack: Length,
}

/// The room that a cut takes on the page that it closes, and on the one that it opens.
#[derive(Clone, Copy)]
struct Overhead {
    closing: Length,
    opening: Length,
}

/// The labels and key values that are in force, while going down a table's rows.
struct CarriedDown<'a> {
    open_keys: OpenKeys<'a>,
    /// Of each label's row, and of each cell whose value is refilled.
    heights: FxHashMap<(usize, Option<usize>), Length>,
    last_refills: Arc<[Refill]>,
}

impl CarriedDown<'_> {
    /// A cut like `model` that drops the blank rows between two others.
    fn cut<'r>(&mut self, model: &Cut<'r>, dropped: Range<usize>) -> Cut<'r> {
        let mut refills = self.open_keys.refills(dropped.end);
        refills.retain(|refill| refill.standing >= model.needed);
        if *self.last_refills != *refills {
            self.last_refills = refills[..].into();
        }
        Cut { dropped, refills: self.last_refills.clone(), ..*model }
    }
}

impl Budget<'_> {
    pub(super) fn candidates<'r>(&self, sheet: &'r Sheet) -> Candidates<'r> {
        let options = self.options;
        let caps = Caps::of(options);
        let most = sheet.blocks.len() + 1;
        let problem = Problem {
            breaks: Vec::with_capacity(most),
            caps,
            keep_groups: options.keep_groups,
            notes: Vec::new(),
        };
        let mut all = Candidates { cuts: Vec::with_capacity(most), problem };
        let section = sheet.section(self.document);
        let starts_section = sheet.starts_section(self.document);
        let none = Overhead { closing: Length::ZERO, opening: Length::ZERO };
        let mut room = self.worst_case.room(section, starts_section) - self.slack;
        self.add(
            &mut all,
            self.plain_cut(sheet.blocks.start),
            Overhead { opening: TINY_LINE, ..none },
            room,
        );
        for (index, part) in sheet.parts.iter().enumerate() {
            room = self.worst_case.room(self.document.section_of(part.titles.start), false)
                - self.slack;
            if index > 0 {
                let cut = self.plain_cut(part.titles.start);
                self.add(&mut all, cut.clone(), self.extra(&cut), room);
            }
            self.add_part(&mut all, part, room);
        }
        let padding = sheet.parts.last().and_then(|part| part.padding(self.document));
        let padding = padding.map_or(Length::ZERO, |blanks| self.worst_case.height(blanks));
        // Leave room for the two tiny paragraphs with which the author's break may be rewritten.
        let closing = TINY_LINE * 2 + self.blanks_beyond_layout() - padding;
        self.add(&mut all, self.plain_cut(sheet.blocks.end), Overhead { closing, ..none }, room);
        preferences::apply(self, sheet, &mut all);
        self.notes.budget(sheet, &mut all);
        all
    }

    fn plain_cut<'r>(&self, block: usize) -> Cut<'r> {
        Cut {
            dropped: block..block,
            part: None,
            segment: None,
            captioned: None,
            repeats: Repeats::Everything,
            needed: Standing::needed(self.options),
            refills: Default::default(),
            reason: Reason::Full,
        }
    }

    /// What the file's last empty paragraphs need, less what the layout already counts for them.
    fn blanks_beyond_layout(&self) -> Length {
        let Some(blanks) = &self.blanks else { return Length::ZERO };
        let full = blanks.full_height(|blocks| self.worst_case.height(blocks));
        full - self.saved_by_shrinking() - self.worst_case.height(blanks.blocks.clone())
    }

    pub(super) fn saved_by_shrinking(&self) -> Length {
        let saved = |blanks: &ClosingBlanks| {
            blanks.full_height(|blocks| self.worst_case.height(blocks)) - blanks.tiny_height()
        };
        let blanks = self.blanks.as_ref().filter(|_| self.may_shrink);
        blanks.map(saved).unwrap_or_default().max(Length::ZERO)
    }

    fn add<'r>(&self, all: &mut Candidates<'r>, cut: Cut<'r>, extra: Overhead, room: Length) {
        all.problem.breaks.push(self.break_for(&cut, extra, room));
        all.cuts.push(cut);
    }

    fn break_for(&self, cut: &Cut, extra: Overhead, room: Length) -> Break {
        let position = self.worst_case.offset(cut.dropped.start);
        let rule =
            cut.dropped.start.checked_sub(1).map(|last| self.worst_case.size(last).rule_below);
        let tally = |height| Tally { height, ..Tally::default() };
        Break {
            through: tally(position + rule.unwrap_or_default() + extra.closing),
            before: tally(self.worst_case.offset(cut.dropped.end) - extra.opening),
            // The file's last empty paragraphs may take less room than the layout gives them.
            position: position + extra.closing.min(Length::ZERO),
            room,
            ..Break::default()
        }
    }

    /// The cut with as many repeats as still leave room for a row, and the room that they take.
    ///
    /// `shared` is the height that `--title-continued` adds to the part's titles, if it is known.
    fn fitted<'r>(
        &self,
        cut: Cut<'r>,
        shared: Option<Length>,
        room: Length,
    ) -> (Cut<'r>, Overhead) {
        let growth = shared.or_else(|| self.title_growth(&cut)).unwrap_or_default();
        let with = |repeats| {
            let cut = Cut { repeats, ..cut.clone() };
            let extra = self.extra(&cut);
            (cut, Overhead { opening: extra.opening + growth, ..extra })
        };
        let leaves_room =
            |(_, extra): &(Cut, Overhead)| extra.closing + extra.opening + LEAST_BODY <= room;
        let fitting =
            [Repeats::Everything, Repeats::Headings].into_iter().map(with).find(leaves_room);
        fitting.unwrap_or_else(|| with(Repeats::Nothing))
    }

    /// The room for the repeats that are the same at every row of a table: all but labels and keys.
    fn extra(&self, cut: &Cut) -> Overhead {
        let (document, worst_case) = (self.document, self.worst_case);
        let notes = cut.repeated_footnotes().into_iter().chain([cut.repeated_foot()]);
        let mut closing: Length = notes
            .map(|blocks| worst_case.height(blocks.clone()) - self.notes.room_in(blocks))
            .sum();
        let class_names = cut.repeated_class_names().map(|(row, _)| row..row + 1);
        let heads = cut.repeated_titles().into_iter().chain([cut.repeated_headings()]);
        let mut opening: Length = heads.chain(class_names).map(|b| worst_case.height(b)).sum();
        if let Some(segment) = cut.segment {
            closing += segment.closing_rule(document).map(Border::thickness).unwrap_or_default();
            opening += segment.opening_rule(document).map(Border::thickness).unwrap_or_default();
            opening += self.page_values.height_at(segment.body.start);
            if let Some(wording) = &self.options.continued_below {
                closing += worst_case.note_height(segment.body.start, wording);
            }
        }
        Overhead { closing: closing + TINY_LINE * 2, opening: opening + TINY_LINE }
    }

    /// The room that `--title-continued` takes; `None` if it adds to no title.
    fn title_growth(&self, cut: &Cut) -> Option<Length> {
        cut.continued_title(self.document, self.options).map(|(place, suffix)| {
            let reworded = |suffix| Some(Rewording { kept: place.kept, suffix });
            let height =
                |rewording| self.worst_case.part_height(place.block, place.cell, rewording);
            height(reworded(&suffix)) - height(reworded(""))
        })
    }

    fn add_part<'r>(&self, all: &mut Candidates<'r>, part: &'r Part, room: Length) {
        let rows = Rows::of(self.document);
        let in_part = Cut { part: Some(part), ..self.plain_cut(0) };
        let growth = self.title_growth(&in_part);
        let outside = |captioned| self.fitted(Cut { captioned, ..in_part.clone() }, growth, room);
        let plain = outside(None);
        let mut segments = part.segments.iter().peekable();
        let mut content_end = None;
        let mut block = part.body.start;
        while block < part.body.end {
            let segment = segments.next_if(|segment| segment.headings.start == block);
            if segment.is_some() || !rows.is_blank(block) {
                if let Some(end) = content_end {
                    let is_plain_blank = |blank: &usize| {
                        self.document.body[*blank].ending() != Some(Ending::SectionBreak)
                            && !rows.has_bookmark(*blank)
                    };
                    let kept = (end..block).rfind(|blank| !is_plain_blank(blank));
                    let dropped = kept.map_or(end, |kept| kept + 1)..block;
                    // A panel stands under the BY line of the one before it.
                    let (cut, extra) = match segment.filter(|next| next.captions.end < block) {
                        Some(panel) if !panel.captions.is_empty() => outside(Some(panel)),
                        _ => plain.clone(),
                    };
                    self.add(all, Cut { dropped, ..cut }, extra, room);
                }
                if let Some(segment) = segment {
                    self.add_segment(all, part, segment, growth, room);
                    block = segment.foot.end - 1;
                }
                content_end = Some(block + 1);
            }
            block += 1;
        }
    }

    fn add_segment<'r>(
        &self,
        all: &mut Candidates<'r>,
        part: &'r Part,
        segment: &'r Segment,
        growth: Option<Length>,
        room: Length,
    ) {
        let table = Some(segment);
        let inside =
            Cut { part: Some(part), segment: table, captioned: table, ..self.plain_cut(0) };
        let (model, common) = self.fitted(inside, growth, room);
        let is_shown = |row: &usize| segment.outline.kind(*row) != RowKind::Spacer;
        let shown: Vec<usize> = segment.body.clone().filter(is_shown).collect();
        let from_top = || CarriedDown {
            open_keys: OpenKeys::new(Rows::of(self.document), segment),
            heights: FxHashMap::default(),
            last_refills: Arc::new([]),
        };
        let candidate = |carried: &mut CarriedDown, pair: &[usize]| {
            // Blank rows at a cut are dropped. A row of dashes has text, so it stays as the page's
            // last row.
            let last = Rows::of(self.document).shown(pair[0] + 1..pair[1]).next_back();
            let cut = carried.cut(&model, last.unwrap_or(pair[0]) + 1..pair[1]);
            let extra = self.with_carried(carried, segment, &cut, common);
            let candidate = self.break_for(&cut, extra, room);
            (cut, candidate)
        };
        let mut lists = (std::mem::take(&mut all.cuts), std::mem::take(&mut all.problem.breaks));
        if shown.len() > 2 * ROWS_PER_TASK {
            // Few tasks, since each must pass all rows above its own to learn the keys in force.
            let pairs = shown.par_windows(2).with_min_len(shown.len() / 3);
            lists.par_extend(pairs.map_init(from_top, candidate));
        } else {
            let mut carried = from_top();
            lists.extend(shown.windows(2).map(|pair| candidate(&mut carried, pair)));
        }
        (all.cuts, all.problem.breaks) = lists;
    }

    /// `extra`, plus the room for the labels and key values that a cut repeats on the next page.
    fn with_carried(
        &self,
        carried: &mut CarriedDown,
        segment: &Segment,
        cut: &Cut,
        mut extra: Overhead,
    ) -> Overhead {
        let (heights, worst_case) = (&mut carried.heights, self.worst_case);
        for label in cut.repeated_labels(self.options) {
            extra.opening +=
                *heights.entry((label, None)).or_insert_with(|| self.label_height(segment, label));
        }
        let (mut above, mut below) = (Length::ZERO, Length::ZERO);
        for refill in cut.refills.iter() {
            let (origin, cell) = refill.origin;
            let height =
                *heights.entry((origin, Some(cell))).or_insert_with(|| self.value_height(refill));
            below =
                below.max(height - self.room_for_value(segment, cut.dropped.end, *refill, height));
            if refill.is_merged {
                let merged = worst_case.offset(cut.dropped.start) - worst_case.offset(origin);
                above = above.max(height - merged);
            }
        }
        Overhead { closing: extra.closing + above, opening: extra.opening + below }
    }

    /// Of a key's cell as it is filled in again, with any "(continued)".
    fn value_height(&self, refill: &Refill) -> Length {
        let (rows, (row, cell)) = (Rows::of(self.document), refill.origin);
        let (kept, suffix) =
            (rows.text(row, cell).trim_end().len(), refill.suffix(rows, self.options));
        let height = |rewording| self.worst_case.part_height(row, cell, rewording);
        let reworded = |suffix| height(Some(Rewording { kept, suffix }));
        height(None)
            + if suffix.is_empty() { Length::ZERO } else { reworded(&suffix) - reworded("") }
    }

    fn label_height(&self, segment: &Segment, label: usize) -> Length {
        let (place, suffix) = segment.continued_label(Rows::of(self.document), label, self.options);
        let size = self.worst_case.size(label);
        let height = |rewording| self.worst_case.part_height(label, place.cell, rewording);
        let reworded = height(Some(Rewording { kept: place.kept, suffix: &suffix }));
        // Blank lines after the label's text stay in the copy.
        let growth = reworded - height(Some(Rewording { kept: place.kept, suffix: "" }));
        size.content.max(height(None) + growth) + size.rule_above.max(size.rule_below)
    }

    /// The height beside a refilled value: its row, or as much of its merge as it needs.
    fn room_for_value(
        &self,
        segment: &Segment,
        row: usize,
        refill: Refill,
        needed: Length,
    ) -> Length {
        let rows = Rows::of(self.document);
        let mut room = self.worst_case.size(row).content;
        let is_covered = |row: &usize| rows.merge(*row, refill.column) == Merge::Covered;
        for below in (row + 1..segment.body.end)
            .take(64)
            .take_while(|row| refill.is_merged && is_covered(row))
        {
            if room >= needed {
                break;
            }
            room += self.worst_case.size(below).content;
        }
        room
    }
}

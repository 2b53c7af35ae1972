//! Marks each possible break as forced or as unwanted, by labels, groups and the user's options.

use std::ops::Range;

use super::Budget;
use super::candidates::Candidates;
use super::named_rows::matches;
use super::page_by::stated_value;
use crate::model::{Part, Refill, RowKind, Rows, Segment, Sheet};
use crate::plan::choose::Tally;
use crate::plan::pages::Reason;
use crate::rtf::document::Merge;

/// This many lines of plain text stay with the table under them, since they may introduce it.
const CAPTION_LINES: usize = 3;

pub(super) fn apply(budget: &Budget, sheet: &Sheet, all: &mut Candidates) {
    let mut counted = Tally::default();
    for segment in sheet.parts.iter().flat_map(|part| &part.segments) {
        let first = all.break_at(segment.headings.start);
        let captioned = keep_caption(all, first, segment);
        let last = all.break_at_or_after(segment.foot.end);
        // Do not break between a table and its notes.
        for index in last..all.break_at_or_after(segment.end()) {
            all.problem.breaks[index].strands_label = true;
        }
        weigh_groups(budget, segment, all, captioned..last);
        keep_authors_breaks(budget, segment, all);
        force_breaks(budget, segment, all);
        count(budget, segment, all, &mut counted);
    }
    force_rows(budget, sheet, all);
    keep_chains(budget, sheet, all);
    sheet.parts.iter().for_each(|part| keep_figures_captions(budget, part, all));
    // Breaks outside tables take their counts from the tables before them.
    for index in 1..all.cuts.len() {
        if all.cuts[index].segment.is_none() {
            let (earlier, later) = all.problem.breaks.split_at_mut(index);
            let (previous, this) = (earlier[index - 1].through, &mut later[0]);
            this.through.rows = this.through.rows.max(previous.rows);
            this.through.lines = this.through.lines.max(previous.lines);
            this.through.groups = this.through.groups.max(previous.groups);
            this.before = Tally { height: this.before.height, ..this.through };
        }
    }
}

/// Keeps the lines above a table with it. Returns the break above them.
fn keep_caption(all: &mut Candidates, first: usize, segment: &Segment) -> usize {
    let mut top = first;
    let follows_text = |all: &Candidates, index: usize| {
        let cut = &all.cuts[index];
        let ends_table = |other: &Segment| other.end() >= cut.dropped.start;
        let segments = cut.part.map_or(&[][..], |part| &part.segments);
        let previous = segments
            .partition_point(|other| other.headings.start < segment.headings.start)
            .checked_sub(1);
        cut.part.is_some()
            && cut.segment.is_none()
            && previous.is_none_or(|previous| !ends_table(&segments[previous]))
    };
    let is_near =
        |all: &Candidates, top: usize| match segment.captions.end == segment.headings.start {
            true => all.cuts[top].dropped.end > segment.captions.start,
            false => first - top < CAPTION_LINES,
        };
    while top > 0 && is_near(all, top) && follows_text(all, top) {
        all.problem.breaks[top].strands_label = true;
        top -= 1;
    }
    top
}

/// Marks the breaks that strand a label, split a group or leave too few rows. `whole` runs from the
/// break above the table to the one below, since the table is the outermost group.
fn weigh_groups(budget: &Budget, segment: &Segment, all: &mut Candidates, whole: Range<usize>) {
    let rows = Rows::of(budget.document);
    let outline = &segment.outline;
    let mut data_before = vec![0];
    data_before.extend(segment.body.clone().scan(0, |count, row| {
        *count += usize::from(outline.kind(row) == RowKind::Data);
        Some(*count)
    }));
    let data_in = |range: Range<usize>| {
        data_before[range.end - segment.body.start] - data_before[range.start - segment.body.start]
    };
    let mut groups = outline.groups.iter().peekable();
    let mut open: Vec<(&Range<usize>, (u32, u32))> = Vec::new();
    for index in all.break_at(segment.body.start) + 1..whole.end {
        let (last_row, row) = (all.cuts[index].dropped.start - 1, all.cuts[index].dropped.end);
        while let Some(group) = groups.next_if(|group| group.rows.start < row) {
            let breaks = (
                all.break_at(group.rows.start) as u32,
                all.break_at_or_after(group.rows.end) as u32,
            );
            open.push((&group.rows, breaks));
        }
        while open.pop_if(|(rows, _)| rows.end <= row).is_some() {}
        let is_lopsided = |group: &Range<usize>, least| {
            data_in(group.start..row).min(data_in(row..group.end)) < least
        };
        let min_rows = budget.options.min_rows;
        let starts_group = groups.peek().is_some_and(|group| group.rows.start == row);
        let is_comment =
            segment.columns > 1 && rows.is_full_width(row) && outline.kind(row) == RowKind::Data;
        let cuts_merge_short = |refill: &Refill| {
            let is_covered = |row: &usize| rows.merge(*row, refill.column) == Merge::Covered;
            let below = (row..segment.body.end).take(min_rows).take_while(is_covered).count();
            refill.is_merged && below.min(row - refill.origin.0) < min_rows
        };
        let this = &mut all.problem.breaks[index];
        this.strands_label = outline.kind(last_row) == RowKind::Label
            || outline.goes_on(last_row)
            || outline.wrap(row).is_some();
        this.leaves_too_few = is_comment
            || (!starts_group && outline.kind(row) == RowKind::Data && rows.is_total(row))
            || all.cuts[index].refills.iter().any(cuts_merge_short)
            || is_lopsided(&segment.body, min_rows.min(2))
            || open.last().is_some_and(|(group, _)| is_lopsided(group, min_rows));
        this.splits =
            Some(open.last().map_or((whole.start as u32, whole.end as u32), |(_, breaks)| *breaks));
    }
}

/// Keeps captions with their pictures. In "text, picture, text, picture" each text belongs to the
/// picture below it, and in "picture, text, picture, text" to the one above.
fn keep_figures_captions(budget: &Budget, part: &Part, all: &mut Candidates) {
    let rows = Rows::of(budget.document);
    if !part.segments.is_empty() {
        return;
    }
    let pictures: Vec<usize> = part.blocks().filter(|block| rows.has_picture(*block)).collect();
    let has_text = |blocks: Range<usize>| rows.shown(blocks).next().is_some();
    let [first, .., last] = pictures[..] else { return };
    let are_above = !has_text(last + 1..part.blocks().end);
    if are_above != has_text(part.blocks().start..first) {
        return;
    }
    for pair in pictures.windows(2) {
        for index in all.break_at_or_after(pair[0] + 1)..=all.break_at(pair[1]) {
            let dropped = &all.cuts[index].dropped;
            let parted = if are_above { pair[0] + 1..dropped.start } else { dropped.end..pair[1] };
            all.problem.breaks[index].strands_label |= has_text(parted);
        }
    }
}

/// Notes the breaks that would part blocks which the author keeps with the next.
fn keep_chains(budget: &Budget, sheet: &Sheet, all: &mut Candidates) {
    let document = budget.document;
    let keeps = |block: &usize| document.keeps_with_next(&document.body[*block]);
    let mut rest = sheet.blocks.clone();
    while let Some(start) = rest.find(keeps) {
        let end = rest.find(|block| !keeps(block)).map_or(sheet.blocks.end, |last| last + 1);
        let (first, last) = (all.break_at(start), all.break_at_or_after(end));
        for index in first + 1..last {
            // A blank row that ends the chain goes at the cut, so nothing is parted.
            if all.cuts[index].dropped.end < end {
                all.problem.breaks[index].splits_chain = Some((first as u32, last as u32));
            }
        }
    }
}

/// Forces a cut at each row with `\pagebb`, so that the author's break gets the repeats too.
fn keep_authors_breaks(budget: &Budget, segment: &Segment, all: &mut Candidates) {
    let rows = Rows::of(budget.document);
    for row in segment.body.clone().skip(1).filter(|row| rows.breaks_before(*row)) {
        let index = all.break_at_or_after(row);
        if all.cuts[index].segment.is_some() {
            all.problem.breaks[index].forced = Some(Reason::Author);
        }
    }
}

fn force_breaks(budget: &Budget, segment: &Segment, all: &mut Candidates) {
    let document = budget.document;
    let rows = Rows::of(document);
    let page_by = budget.options.page_by.as_ref().and_then(|column| segment.outline.column(column));
    if page_by.is_none() && budget.break_before.is_empty() {
        return;
    }
    let mut value = None;
    for row in segment.body.clone().filter(|row| segment.outline.kind(*row) != RowKind::Spacer) {
        let stated = page_by.map(|column| stated_value(rows, segment, row, column));
        let stated = stated.filter(|text| !text.is_empty());
        let has_changed = stated
            .is_some_and(|stated| value.replace(stated.clone()).is_some_and(|last| last != stated));
        let reason = if has_changed {
            Reason::PageBy
        } else if budget.break_before.iter().any(|pattern| matches(document, row, pattern)) {
            Reason::BreakBefore
        } else {
            continue;
        };
        all.force_above_labels(all.break_at(row), reason);
    }
}

/// `--break-at-row`. A named row starts a page; a table's first row takes its headings and captions
/// along.
fn force_rows(budget: &Budget, sheet: &Sheet, all: &mut Candidates) {
    for segment in sheet.parts.iter().flat_map(|part| &part.segments) {
        let from = |block: usize| budget.break_at.partition_point(|row| *row < block);
        for &row in &budget.break_at[from(segment.headings.start)..from(segment.body.end)] {
            // PROC TABULATE's first values stand in cells that start in its row of class names.
            let names = segment.outline.class_names.map(|(names, _)| names);
            let row = names.filter(|names| names + 1 == row).unwrap_or(row);
            let index = all.break_at_or_after(row);
            if all.cuts[index].segment.is_some() && all.cuts[index].dropped.start <= row {
                all.problem.breaks[index].forced.get_or_insert(Reason::BreakAtRow);
            } else if all.break_at(row) == all.break_at(segment.headings.start) {
                all.force_above_labels(all.break_at(row), Reason::BreakAtRow);
            }
        }
    }
}

/// Counts rows, lines and outermost groups for the caps. `counted` runs on from table to table.
fn count(budget: &Budget, segment: &Segment, all: &mut Candidates, counted: &mut Tally) {
    let options = budget.options;
    if all.problem.caps.is_empty() {
        return;
    }
    let lines = |row: usize| budget.worst_case.size(row).lines.min(1 << 10) as i32;
    let mut groups = segment.outline.outermost_groups().peekable();
    let mut group_end = 0;
    let mut index = all.break_at(segment.body.start) + 1;
    for row in segment.body.start..=segment.body.end {
        let is_last = row == segment.body.end;
        let cut = &all.cuts[index];
        let this = &mut all.problem.breaks[index];
        if cut.dropped.start == row || is_last {
            this.through = Tally { height: this.through.height, ..*counted };
        }
        if is_last {
            break;
        }
        if cut.dropped.end == row {
            let labels: i32 = cut.repeated_labels(options).into_iter().map(lines).sum();
            let groups = counted.groups - i32::from(row < group_end);
            this.before = Tally {
                height: this.before.height,
                lines: counted.lines - labels,
                groups,
                ..*counted
            };
            index += 1;
        }
        let is_shown = segment.outline.kind(row) != RowKind::Spacer;
        counted.rows += i32::from(is_shown);
        counted.lines = counted.lines.saturating_add(lines(row));
        // A row that is in no group is a group of its own.
        counted.groups += i32::from(is_shown && row >= group_end);
        if let Some(group) = groups.next_if(|group| group.rows.start <= row) {
            group_end = group.rows.end;
        }
    }
}

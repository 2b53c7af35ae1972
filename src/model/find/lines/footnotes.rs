//! Tells the footnotes of a whole part from the notes of one table, and from prose.
//!
//! A note belongs to its own table. The lines under the last table close the others too only if
//! all are one output, as its BY groups or its panels are.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Surroundings;
use super::line::{LineForm, ReportLine};
use super::notes_or_captions::Gap;
use super::table_or_figure::TableOrFigure;
use crate::model::find::line_look::Prefix;
use crate::model::producer::sas;
use crate::model::{MOST_LINES, Part, Role, Rows, Segment, Sign};

/// With no sign of a note, one paragraph of this many characters is prose.
const LONG_PARAGRAPH: usize = 500;
/// So are three of this many.
const PARAGRAPH: usize = 200;

/// Gives a part its footnotes, and each segment its notes. Returns the lines under the last table
/// or figure that are neither.
///
/// `counted` are the blocks that `--footnotes` names, through the part's last text.
pub(super) fn assign<'a>(
    around: &'a Surroundings,
    counted: Range<usize>,
    part: &mut Part,
) -> &'a [ReportLine] {
    let Surroundings { rows, tables, gaps, tail, .. } = around;
    for (pair, gap) in tables.windows(2).zip(gaps) {
        let next = gap.heads().first().map_or(pair[1].blocks.start, |line| line.block);
        give_notes(*rows, &pair[0], gap.notes(), next, part);
    }
    let last = &tables[tables.len() - 1];
    let rows_end = last.segment.map_or(last.blocks.end, |at| part.segments[at].foot.end);
    let in_table = tail.partition_point(|line| line.block < rows_end);
    let group = tail.iter().position(|line| line.is_in_footnote_group);
    let group =
        group.or_else(|| sas::has_empty_footnote_group(*rows, counted.end).then_some(tail.len()));
    let notes = notes_end(around, in_table).min(group.unwrap_or(tail.len()));
    let gaps_have_notes = gaps.iter().any(|gap| !gap.notes().is_empty());
    let is_assembled = gaps.iter().flat_map(Gap::heads).any(ReportLine::names_output);
    let (table_notes, shared, evidence) = match (around.options.footnotes, group) {
        (Some(_), _) => {
            let first = tail.partition_point(|line| line.block < counted.start);
            let table_notes = if gaps_have_notes { notes.min(first) } else { in_table.min(first) };
            (table_notes, first, Role::Footnotes.stated(Sign::ByOption))
        }
        (None, Some(first)) if !is_assembled || first == tail.len() => {
            let evidence = Role::Footnotes.stated(Sign::InFootnoteGroup);
            (if gaps_have_notes { notes } else { in_table.min(first) }, first, evidence)
        }
        (None, _) => {
            let notes = if group.is_some() { tail.len() } else { notes };
            let first = first_shared(around, in_table, notes, &part.segments);
            let evidence = match tail[first..].iter().all(|line| line.is_repeated) {
                true => Role::Footnotes.stated(Sign::RepeatedByAuthor),
                false => Role::Footnotes.inferred(Sign::EndPage),
            };
            (notes.min(first), first, evidence)
        }
    };
    let next = tail.get(table_notes).map_or(usize::MAX, |line| line.block);
    give_notes(*rows, last, &tail[..table_notes], next, part);
    let own_end = last.segment.map_or(last.blocks.end, |at| part.segments[at].end());
    let end = counted.end.max(own_end);
    part.footnotes = match tail.get(shared) {
        Some(first) => with_blank_above(*rows, own_end, first.block)..end,
        None => end..end,
    };
    part.evidence.extend((shared < tail.len()).then_some(evidence));
    if tables.len() > 1 && table_notes > in_table && !gaps_have_notes && !is_assembled {
        let sign = Sign::MayCloseLastTable;
        let earlier = part.segments.iter_mut().take(last.segment.unwrap_or(usize::MAX));
        earlier.for_each(|segment| segment.evidence.push(Role::Footnotes.in_doubt(sign)));
    }
    &tail[table_notes..shared]
}

/// Gives a table its `notes`. Its closing rows end at block `next` at the latest.
fn give_notes(
    rows: Rows,
    table: &TableOrFigure,
    notes: &[ReportLine],
    next: usize,
    part: &mut Part,
) {
    let Some(segment) = table.segment.map(|at| &mut part.segments[at]) else { return };
    segment.foot.end = segment.foot.end.min(next);
    segment.notes = segment.foot.end..segment.foot.end;
    let outside = &notes[notes.partition_point(|line| line.block < segment.foot.end)..];
    if let (Some(first), Some(last)) = (outside.first(), outside.last()) {
        segment.notes = with_blank_above(rows, segment.foot.end, first.block)..last.block + 1;
    }
    if !notes.is_empty() {
        segment.evidence.push(match notes.iter().all(|line| line.is_repeated) {
            true => Role::Notes.stated(Sign::RepeatedByAuthor),
            false if outside.is_empty() => Role::Notes.inferred(Sign::LastRows),
            false => Role::Notes.inferred(Sign::TiedToTable),
        });
    }
}

/// How many lines of the tail come before any prose, or any heading of what follows.
fn notes_end(around: &Surroundings, in_table: usize) -> usize {
    let Surroundings { rows, lead, gaps, tail, tables, .. } = around;
    if tail.len() - in_table > MOST_LINES {
        return in_table;
    }
    let last_row = tables[tables.len() - 1].blocks.end.saturating_sub(1);
    let table_size = rows.half_points(last_row).unwrap_or(u16::MAX);
    let is_prose = |line: &ReportLine| line.form == LineForm::Sentence && !line.is_repeated;
    let is_long = |line: &ReportLine, length| is_prose(line) && line.text.len() > length;
    let mut above = lead.iter().chain(gaps.iter().flat_map(Gap::heads));
    let is_among_prose = above.any(|line| is_long(line, PARAGRAPH / 2))
        || tail.iter().filter(|line| is_long(line, PARAGRAPH)).count() >= 3;
    let ends_letter = |line: &ReportLine| line.follows_blank && line.text.ends_with(',');
    // A larger line with smaller text under it heads that text.
    let heads_text = |line: &ReportLine| {
        let last = &tail[tail.len() - 1];
        line.follows_blank && !last.is_prominent && last.half_points < line.half_points
    };
    let mut follows_note = false;
    let ends_notes = |line: &ReportLine| {
        follows_note = line.form == LineForm::Note || (follows_note && !line.follows_blank);
        let reads_as_prose = !follows_note
            && line.half_points >= table_size
            && (is_long(line, LONG_PARAGRAPH)
                || (is_prose(line) && (is_among_prose || ends_letter(line))));
        let takes_turn = |title: &ReportLine| title.look == line.look && title.is_replaced_by(line);
        let is_heading =
            line.is_prominent && matches!(line.form, LineForm::Name(_) | LineForm::Other);
        !line.is_repeated
            && (reads_as_prose
                || lead.iter().take(MOST_LINES).any(takes_turn)
                || (is_heading && is_among_prose)
                || (is_heading
                    && line.half_points > table_size
                    && (heads_text(line)
                        || (line.follows_blank && sas::is_procedure_text(*rows, line.block)))))
    };
    tail[in_table..].iter().position(ends_notes).map_or(tail.len(), |end| in_table + end)
}

/// The first line of the tail that is a footnote of all tables; the tail's length if none is.
fn first_shared(around: &Surroundings, in_table: usize, notes: usize, all: &[Segment]) -> usize {
    let Surroundings { rows, lead, gaps, tail, .. } = around;
    let heads = || gaps.iter().flat_map(Gap::heads);
    let is_by_line = |line: &ReportLine| matches!(line.prefix, Prefix::Variable(_));
    let are_alike = |pair: &[Segment]| {
        pair[0].body.len() == pair[1].body.len() || pair[0].columns == pair[1].columns
    };
    let is_one_output = heads().all(is_by_line)
        && (heads().next().is_some()
            || lead.iter().any(ReportLine::names_output)
            || (!lead.is_empty() && all.windows(2).all(are_alike))
            || all.len() < 2);
    if notes < tail.len() || !is_one_output {
        return tail.len();
    }
    let earlier = gaps.iter().flat_map(Gap::notes).filter(|line| !rows.is_row(line.block));
    let looks: FxHashSet<_> = earlier.map(|line| line.look).collect();
    if looks.is_empty() {
        return in_table;
    }
    // Where each table has notes, the footnotes of all look different and are set off.
    let is_set_off =
        |index: &usize| tail[*index].follows_blank && !looks.contains(&tail[*index].look);
    (in_table + 1..tail.len()).find(is_set_off).unwrap_or(tail.len())
}

/// Moves a note's start up over at most two blank lines. More would be padding that pushes it to
/// the foot of one particular page.
fn with_blank_above(rows: Rows, earliest: usize, first: usize) -> usize {
    let gap = (earliest..first).rev().take_while(|block| rows.is_blank(*block)).take(2);
    gap.last().unwrap_or(first)
}

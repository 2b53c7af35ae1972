//! Tells the titles of a whole part from the captions and BY lines of one table, and from prose.
//!
//! A line belongs to the rows under it, up to the next line of its kind. So a line above the first
//! table is a title of all only if no line further down can have taken its place.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::line::{LineForm, ReportLine};
use super::notes_or_captions::{Gap, in_force};
use super::{Surroundings, captions};
use crate::model::find::line_look::Prefix;
use crate::model::producer::sas;
use crate::model::{Evidence, MOST_LINES, Part, Role, Sign};

/// One sentence of up to this many characters under an output's name is a subtitle.
const LONGEST_SUBTITLE: usize = 160;

/// Gives a part its titles, and each of its segments its captions.
///
/// `counted` are the blocks that `--titles` names, and start the part. `closing` are the lines
/// under the last table that are no notes.
pub(super) fn assign(
    around: &Surroundings,
    counted: Range<usize>,
    closing: &[ReportLine],
    part: &mut Part,
) {
    let lead = &around.lead[..];
    let heads = around.gaps.iter().map(Gap::heads).chain([closing]);
    let later: Vec<&[ReportLine]> = heads.filter(|lines| !lines.is_empty()).collect();
    let marked = marked_by_sas(around);
    let in_rows = replaced_in_rows(around);
    let replaced = replaced(lead, &later).min(in_rows);
    let first_own =
        replaced.min(shared_with_later(around, marked)).min(before_first_output(around));
    let count = match around.options.titles {
        Some(_) => lead.partition_point(|line| line.block < counted.end).min(replaced),
        None => first_own.min(before_prose(around, marked)),
    };
    let first_table = around.tables[0].blocks.start;
    let end = lead.get(count).map_or(first_table, |line| line.block);
    part.titles = counted.start..if count == 0 { counted.start } else { end };
    let standings = (0..count).map(|index| evidence(around, index, marked));
    part.evidence.extend(standings.min_by_key(|evidence| evidence.standing));

    let captions =
        if in_rows < lead.len() { &[] } else { first_captions(around, count, first_own) };
    let unplaced = &lead[count..lead.len() - captions.len()];
    if around.options.titles.is_none() && unplaced.iter().any(ReportLine::may_be_title) {
        part.evidence.push(Role::Titles.in_doubt(Sign::MayHeadSomeRows));
    }
    captions::assign(around, captions, part);
}

/// How many lines of the lead stand before SAS's bookmark; 0 if the first table has none.
fn marked_by_sas(around: &Surroundings) -> usize {
    let Some(top) = around.lead.first() else { return 0 };
    // `--titles` may have counted all the text, which leaves an empty table at the file's end.
    let first = around.tables[0].blocks.start.min(around.rows.document.body.len() - 1);
    let is_marked = (top.block..=first).any(|block| sas::starts_output(around.rows, block));
    if is_marked { around.lead.partition_point(|line| !line.follows_bookmark) } else { 0 }
}

/// How many lines of the lead stand before the first of several outputs that each have SAS's
/// bookmark. PROC LIFETEST writes "Testing Homogeneity" after one, and its plot after another.
fn before_first_output(around: &Surroundings) -> usize {
    let Surroundings { rows, lead, tables, .. } = around;
    let mut later = tables[0].blocks.end..tables[tables.len() - 1].blocks.start + 1;
    let is_in_output = |line: &ReportLine| {
        line.follows_bookmark
            && rows.is_row(line.block)
            && line.form != LineForm::ByLine
            && !line.is_repeated
    };
    let first = lead.iter().position(is_in_output);
    first.filter(|_| later.any(|block| sas::starts_output(*rows, block))).unwrap_or(lead.len())
}

fn evidence(around: &Surroundings, index: usize, marked: usize) -> Evidence {
    let line = &around.lead[index];
    if around.options.titles.is_some() {
        Role::Titles.stated(Sign::ByOption)
    } else if index < marked || (line.follows_bookmark && line.form == LineForm::ByLine) {
        Role::Titles.stated(Sign::BookmarkAfterTitles)
    } else if line.is_repeated {
        Role::Titles.stated(Sign::RepeatedByAuthor)
    } else {
        Role::Titles.inferred(Sign::AboveTable)
    }
}

/// The first line of the lead whose prefix comes again further down; the lead's length if none
/// does.
fn replaced(lead: &[ReportLine], later: &[&[ReportLine]]) -> usize {
    let later = later.iter().copied().flatten().filter(|line| line.form != LineForm::Sentence);
    let prefixes: FxHashSet<&Prefix> = later.map(|line| &line.prefix).collect();
    let is_replaced = |(index, line): (usize, &ReportLine)| {
        let mut below = lead[index + 1..].iter().take(MOST_LINES);
        // A name that follows at once is the rest of the title, as "Table 2" is under "Appendix 1".
        let is_next_output =
            |other: &ReportLine| line.prefix != Prefix::OutputName || other.follows_blank;
        prefixes.contains(&line.prefix)
            || below.any(|other| line.is_replaced_by(other) && is_next_output(other))
    };
    lead.iter().enumerate().position(is_replaced).unwrap_or(lead.len())
}

/// Like [`replaced`], for a "Site: 101" above the table whose "Site: 102" is a row in it.
fn replaced_in_rows(around: &Surroundings) -> usize {
    let Surroundings { rows, lead, tables, .. } = around;
    let is_variable = |line: &ReportLine| {
        matches!(line.prefix, Prefix::Variable(_)) && line.form != LineForm::Note
    };
    if tables[0].segment.is_none() || !lead.iter().any(is_variable) {
        return lead.len();
    }
    let spanning = rows.shown(tables[0].blocks.clone()).filter(|row| rows.is_full_width(*row));
    let texts = spanning.map(|row| rows.text(row, 0));
    let unlike = texts.filter(|text| lead.iter().take(MOST_LINES).all(|l| l.text != text.trim()));
    let prefixes: FxHashSet<Prefix> = unlike.map(|text| Prefix::of(&text)).collect();
    let is_replaced = |line: &ReportLine| is_variable(line) && prefixes.contains(&line.prefix);
    lead.iter().position(is_replaced).unwrap_or(lead.len())
}

/// How many lines of the lead head all tables, when later tables have captions in other words.
fn shared_with_later(around: &Surroundings, marked: usize) -> usize {
    let lead = &around.lead;
    let prefixes: FxHashSet<&Prefix> = lead.iter().map(|line| &line.prefix).collect();
    let named =
        lead.iter().take(MOST_LINES).position(ReportLine::names_output).map_or(0, |at| at + 1);
    let shared = |gap: &Gap| {
        let heads = gap.heads();
        let peer = heads.first().filter(|first| !prefixes.contains(&first.prefix))?;
        let like_peer = |from: usize| {
            (from..lead.len().min(MOST_LINES)).find(|index| lead[*index].look == peer.look)
        };
        // The first table's own lines may be set off from the titles, and be as many.
        let last_lines = lead.len().checked_sub(heads.len()).filter(|first| {
            *first > 0 && lead[*first].follows_blank && lead[*first].look == peer.look
        });
        Some(if heads.iter().any(ReportLine::names_output) {
            0
        } else if marked > 0
            && (peer.follows_bookmark || like_peer(0).is_none_or(|at| at >= marked))
        {
            marked
        } else if gap.captions().is_empty() {
            0
        } else {
            let unlike = if named > 0 { lead.len() } else { 0 };
            last_lines.or(like_peer(named)).or(like_peer(0)).unwrap_or(unlike)
        })
    };
    around.gaps.iter().filter_map(shared).min().unwrap_or(lead.len())
}

/// How many lines of the lead can be titles, given the prose or the ODS TEXT among them.
fn before_prose(around: &Surroundings, marked: usize) -> usize {
    let Surroundings { rows, lead, .. } = around;
    let sentences = lead.iter().filter(|line| line.form == LineForm::Sentence).count();
    let is_named = |lines: &[ReportLine]| lines.iter().any(ReportLine::names_output);
    for (index, line) in lead.iter().enumerate() {
        let is_text_row = index > 0
            && line.follows_blank
            && sas::may_be_ods_text(*rows, lead[index - 1].block, line.block);
        if (is_text_row || (line.follows_bookmark && marked > 0)) && line.form != LineForm::ByLine {
            return index;
        }
        let is_subtitle =
            || sentences == 1 && line.text.len() <= LONGEST_SUBTITLE && is_named(&lead[..index]);
        if line.form == LineForm::Sentence && !(index < marked || line.is_repeated || is_subtitle())
        {
            return if is_named(&lead[..index]) { index } else { 0 };
        }
        if index >= MOST_LINES {
            return 0;
        }
    }
    lead.len()
}

/// The lines under the `titles` that head only the first table. From `first_own` on, each has a
/// counterpart above a later table.
fn first_captions<'a>(
    around: &'a Surroundings,
    titles: usize,
    first_own: usize,
) -> &'a [ReportLine] {
    let lead = &around.lead;
    let after_prose =
        lead.iter().rposition(|line| line.form == LineForm::Sentence && !line.is_repeated);
    let from = after_prose.map_or(titles, |last| titles.max(last + 1));
    let opens_caption = |index: &usize| {
        let line = &lead[*index];
        let looks_it = line.is_prominent || line.names_output() || line.form == LineForm::ByLine;
        *index >= first_own || (looks_it && around.options.titles.is_none())
    };
    in_force(&lead[(from..lead.len()).find(opens_caption).unwrap_or(lead.len())..])
}

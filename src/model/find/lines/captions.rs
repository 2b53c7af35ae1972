//! Gives each table the captions and BY lines under which it stands.

use rustc_hash::FxHashSet;

use super::Surroundings;
use super::line::{LineForm, ReportLine};
use super::notes_or_captions::Gap;
use crate::model::producer::sas;
use crate::model::{Evidence, Part, Role, Sign, Standing};

/// For each table or figure, whether it is a further one of the BY group above. It is if the next
/// group's BY line follows, or if an earlier group has a further table with the same first row.
fn in_by_groups(around: &Surroundings, first: &[ReportLine]) -> Vec<bool> {
    let Surroundings { rows, tables, gaps, .. } = around;
    let top_row = |index: usize| rows.block_text(tables[index].blocks.start).to_string();
    let heads = [first].into_iter().chain(gaps.iter().map(Gap::heads));
    let headed: Vec<(usize, &ReportLine)> =
        heads.enumerate().filter_map(|(index, lines)| Some((index, lines.last()?))).collect();
    let mut is_further = vec![false; tables.len()];
    let (mut groups, mut further_tops) = (FxHashSet::default(), FxHashSet::default());
    for (at, &(index, line)) in headed.iter().enumerate() {
        if line.form != LineForm::ByLine {
            continue;
        }
        groups.insert(&line.text);
        let next = headed.get(at + 1);
        // "Site=101" for a second time starts the next procedure's output, not the next group.
        let has_next_group =
            next.is_some_and(|(_, next)| line.is_replaced_by(next) && !groups.contains(&next.text));
        let end = next.map_or(tables.len(), |(next, _)| *next);
        for (further, is_further) in is_further.iter_mut().enumerate().take(end).skip(index + 1) {
            if has_next_group {
                further_tops.insert(top_row(further));
            } else if !further_tops.contains(&top_row(further)) {
                break;
            }
            *is_further = true;
        }
    }
    is_further
}

/// Gives each segment its own captions, or those of the one above if nothing stands between.
pub(super) fn assign(around: &Surroundings, first: &[ReportLine], part: &mut Part) {
    let rows = around.rows;
    let found = |lines: &[ReportLine], end: usize| {
        let top = lines.first()?;
        let is_by_sas = |line: &ReportLine| {
            line.form == LineForm::ByLine
                && (line.follows_bookmark || sas::starts_output(rows, end))
        };
        let evidence = match lines.iter().all(is_by_sas) {
            true => Role::Captions.stated(Sign::BookmarkAtByLine),
            false => Role::Captions.inferred(Sign::TiedToTable),
        };
        Some((top.block..end, evidence))
    };
    let most_later = around.gaps.iter().map(|gap| gap.heads().len()).max().unwrap_or(0);
    let is_named = around.gaps.iter().flat_map(Gap::heads).any(ReportLine::names_output);
    let mut current = found(first, around.tables[0].blocks.start);
    let in_by_group = in_by_groups(around, first);
    let (mut are_first, mut is_unsure) = (true, false);
    for (index, table) in around.tables.iter().enumerate() {
        let start = table.blocks.start;
        if let Some(gap) = index.checked_sub(1).map(|above| &around.gaps[above]) {
            let mut above = around.tables[index - 1].blocks.end..=start;
            // SAS's bookmark starts another output. A panel of a wide table has none.
            let is_next_output =
                above.any(|block| sas::starts_output(rows, block)) && !in_by_group[index];
            if !gap.heads().is_empty() || is_next_output {
                (current, are_first) = (found(gap.captions(), start), false);
                is_unsure =
                    current.is_none() && gap.heads().last().is_some_and(ReportLine::may_be_title);
            }
        }
        let Some(segment) = table.segment.map(|at| &mut part.segments[at]) else {
            current = None;
            continue;
        };
        if let Some((captions, evidence)) = current.clone() {
            segment.captions = captions;
            segment.evidence.push(evidence);
        }
        if is_unsure && around.options.titles.is_none() {
            let sign = Sign::MayBeNoteAbove;
            segment.evidence.push(Role::Captions.in_doubt(sign));
        }
        let is_stated = part.evidence.iter().any(|evidence| evidence.standing == Standing::Stated);
        let may_lack_title = first.len() > most_later && !is_named && !is_stated;
        if !are_first && may_lack_title && around.options.titles.is_none() {
            let sign = Sign::MayHeadFirstTable;
            segment.evidence.push(Role::Titles.in_doubt(sign));
        }
        // Warn of a table whose later pages will have no title at all.
        let above = around.gaps[..index].last().and_then(|gap| gap.heads().last());
        // A table in running text has no title to lose.
        let follows_text = above
            .or(around.lead.last())
            .is_some_and(|line| line.form != LineForm::Sentence || line.text.contains('\n'));
        let is_headed = |found: &Evidence| found.role <= Role::Captions;
        if follows_text
            && around.options.titles.is_none()
            && !part.evidence.iter().chain(&segment.evidence).any(is_headed)
            && segment.titles(rows.document).is_empty()
            && !rows.has_page_header(start)
        {
            segment.evidence.push(Role::Captions.in_doubt(Sign::NoTitleFound));
        }
    }
}

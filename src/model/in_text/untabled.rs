//! Finds the titles and footnotes of an output that has text in the place of a table:
//!
//! ```text
//! Table 14.3.2
//! Deaths
//! No deaths were reported.
//! Program: t_dth.sas
//! ```
//!
//! Pagination repeats nothing on such a page, so the report gives its lines no roles. Left so, they
//! would pass for more of the output before.

use crate::model::report::content::name::MOST_TITLE_LINES;
use crate::model::words::vocabulary;
use crate::model::{MOST_LINES, OutputLabel, Part, Rows};

/// `None` if `part` has no output's number at its top.
pub(super) fn with_titles(rows: Rows, part: &Part) -> Option<Part> {
    let (lines, end) = (rows.shown(part.blocks()), part.blocks().end);
    let is_sentence = |line: &usize| rows.block_text(*line).trim_end().ends_with(['.', '。']);
    let is_label = |line: &usize| OutputLabel::starting(rows.block_text(*line).trim()).is_some();
    let top = lines.take(MOST_LINES).take_while(|line| !is_sentence(line));
    // Several numbers are a list of tables.
    let [label] = Vec::from_iter(top.filter(is_label))[..] else { return None };

    let mut under = rows.shown(label + 1..end).take(MOST_TITLE_LINES + 1);
    let says_none = |line: &usize| vocabulary::says_no_data(&rows.block_text(*line));
    let is_text = |line: &usize| {
        is_sentence(line)
            || rows.is_blank(line - 1)
            || !rows.is_full_width(*line)
            || rows.is_note(*line)
    };
    let message = under.clone().find(says_none);
    let body = message.or(under.find(is_text)).unwrap_or(label + 1);

    let first_note = rows.shown(body..end).find(|line| rows.is_note(*line));
    let are_notes = |first: &usize| {
        let mut lines = rows.shown(*first..end).enumerate();
        lines.all(|(count, line)| {
            count < MOST_LINES && !rows.has_picture(line) && rows.cell_count(line) <= 3
        })
    };
    let notes = message.map(|line| line + 1).or(first_note).filter(are_notes).unwrap_or(end);
    let (titles, segments, evidence) = (part.titles.start..body, Vec::new(), Vec::new());
    Some(Part { titles, body: body..notes, footnotes: notes..end, segments, evidence })
}

//! Where the columns of a listing start, and which of them each phrase of a line stands in.

use std::cmp::Reverse;
use std::ops::Range;

use super::find::ColumnHeadings;
use super::line::{BARS, positions};

/// A cell of a line: the columns that it covers, and the positions of its text.
pub(super) type TextCell = (Range<usize>, Range<usize>);

pub(super) struct Columns {
    headings: ColumnHeadings,
    /// The position at which each column starts, and last the table's width.
    pub starts: Vec<usize>,
}

impl Columns {
    /// `rows` are all under these headings, from every page, so that each page is cut alike.
    pub(super) fn new(mut headings: ColumnHeadings, rows: &[&str]) -> Self {
        let has_unheaded_stub = rows.iter().any(|row| match &headings.phrases(row)[..] {
            [first, rest @ ..] => {
                first.at.end < headings.0[0].start
                    && rest.iter().any(|phrase| phrase.under(&headings.0) == (0..1))
            }
            [] => false,
        });
        if has_unheaded_stub {
            headings.0.insert(0, 0..1);
        }
        join_headings_of_one_column(&mut headings, rows);
        let places = &headings.0;
        let width = rows.iter().map(|row| row.len()).fold(places[places.len() - 1].end, usize::max);
        // For each position: whether text stands there, and how many values would share a cell with
        // another if a column started there.
        let (mut is_used, mut doubled) = (vec![false; width + 1], vec![0_usize; width + 1]);
        let mut right = places[places.len() - 1].end;
        for row in rows {
            let all = headings.phrases(row);
            for (index, phrase) in all.iter().enumerate() {
                let under = phrase.under(places);
                if under.len() > 1 || (all.len() == 1 && phrase.at.start < places[0].end) {
                    continue;
                }
                is_used[phrase.at.clone()].fill(true);
                right = right.max(phrase.at.end);
                if under.is_empty() && (1..places.len()).contains(&under.start) {
                    let (left, next) = (under.start - 1, under.start);
                    let is_under = |other: Option<usize>, column: usize| {
                        other
                            .and_then(|at| all.get(at))
                            .is_some_and(|p| p.under(places).contains(&column))
                    };
                    if is_under(index.checked_sub(1), left) {
                        doubled[phrase.at.end..=places[next].start]
                            .iter_mut()
                            .for_each(|n| *n += 1);
                    }
                    if is_under(Some(index + 1), next) {
                        doubled[places[left].end..=phrase.at.start]
                            .iter_mut()
                            .for_each(|n| *n += 1);
                    }
                }
            }
        }
        // A column starts where the widest gutter before its heading ends.
        let start = |pair: &[Range<usize>]| {
            let gap: Vec<usize> = (pair[0].end..pair[1].start).collect();
            let gutters = gap.split(|at| is_used[*at]).filter(|gutter| !gutter.is_empty());
            let best = gutters.min_by_key(|gutter| (doubled[gutter[0]], Reverse(gutter.len())));
            best.map_or(pair[1].start, |gutter| gutter[gutter.len() - 1] + 1)
        };
        let left = rows
            .first()
            .and_then(|row| row.trim_start().starts_with(BARS).then(|| row.find(BARS))?);
        let starts = [left.map_or(0, |bar| (bar + 1).min(places[0].end - 1))]
            .into_iter()
            .chain(places.windows(2).map(start))
            .chain([right])
            .collect();
        Self { headings, starts }
    }

    pub(super) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The cells of a line, which together cover all columns. A cell keeps the spaces that indent it.
    pub(super) fn cells(&self, line: &str, is_heading: bool) -> Vec<TextCell> {
        let all = self.headings.phrases(line);
        let column_at = |at: usize| self.starts[1..self.count()].partition_point(|s| *s <= at);
        // A label or a comment may run across the columns, and "(continued)" may make it do so.
        let is_label = !is_heading && all.len() == 1;
        let bars = positions(line).filter(|(_, offset)| line[*offset..].starts_with(BARS));
        let bars: Vec<usize> = bars.map(|(position, _)| position).collect();
        let mut filled: Vec<TextCell> = Vec::new();
        for phrase in all {
            let under = phrase.under(&self.headings.0);
            let first = column_at(phrase.at.start);
            let columns = match under.len() {
                _ if is_label && first == 0 && phrase.names_value() => 0..self.count(),
                _ if is_label && first == 0 => 0..1,
                0 if is_heading => first..column_at(phrase.at.end - 1) + 1,
                0 => first..first + 1,
                _ if is_label => under.start..under.start + 1,
                _ => under,
            };
            match filled.last_mut() {
                Some((last, text)) if columns.start < last.end => {
                    (last.end, text.end) = (last.end.max(columns.end), phrase.at.end);
                }
                last => {
                    let free = last.map_or(0, |(_, text)| text.end);
                    let bar =
                        bars.iter().rfind(|bar| **bar < phrase.at.start).map_or(0, |bar| bar + 1);
                    let start = self.starts[columns.start].clamp(free.max(bar), phrase.at.start);
                    filled.push((columns, start..phrase.at.end));
                }
            }
        }
        let mut cells: Vec<TextCell> = Vec::with_capacity(self.count());
        for cell in filled.into_iter().map(Some).chain([None]) {
            let done = cells.last().map_or(0, |(columns, _)| columns.end);
            let next = cell.as_ref().map_or(self.count(), |(columns, _)| columns.start);
            cells.extend((done..next).map(|column| (column..column + 1, 0..0)).chain(cell));
        }
        cells
    }
}

/// Takes two headings for one if values run under both, and none stands under the second alone:
///
/// ```text
/// Organ Class    Preferred Term    Placebo
/// Any event on treatment           55 (45.8)
/// ```
fn join_headings_of_one_column(headings: &mut ColumnHeadings, rows: &[&str]) {
    let count = headings.0.len();
    let (mut has_own_value, mut is_run_into) = (vec![false; count], vec![false; count]);
    for phrases in rows.iter().map(|row| headings.phrases(row)).filter(|all| all.len() > 1) {
        for under in phrases.iter().map(|phrase| phrase.under(&headings.0)) {
            match under.len() {
                0 => {}
                1 => has_own_value[under.start] = true,
                _ => is_run_into[under.start + 1..under.end].fill(true),
            }
        }
    }
    for column in (1..count).rev().filter(|at| is_run_into[*at] && !has_own_value[*at]) {
        headings.0[column - 1].end = headings.0.remove(column).end;
    }
}

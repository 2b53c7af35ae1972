//! Finds which lines of a listing are column headings and which are rows.
//!
//! A table is known by a typed rule with headings straight above it, and rows under it that line up
//! with them:
//!
//! ```text
//! Subject   Visit    Result
//! -------------------------
//! 101       Week 2     23.0
//! ```

use std::ops::Range;

use super::line::{Phrase, is_typed_rule, phrases};
use crate::limits;

const MOST_HEADING_LINES: usize = 8;
/// So many labels may stand above the first row that has data.
const MOST_LABELS: usize = 4;

/// Positions count the lines of its page.
pub(super) struct TextTable {
    /// From any rule above the headings through the rule and the blank line under them. Empty if the
    /// rows go on from the page before without any.
    pub headings: Range<usize>,
    /// With the closing rule, unless blank lines have pushed that down to the footnotes.
    pub body: Range<usize>,
    pub columns: ColumnHeadings,
}

/// Where the heading of each column stands, from the left.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct ColumnHeadings(pub Vec<Range<usize>>);

impl ColumnHeadings {
    /// `lines` are the headings and last the rule under them.
    fn of(lines: &[&str]) -> Option<Self> {
        let (rule, headings) = lines.split_last()?;
        let lowest = phrases(headings.last()?, |_| false);
        // PROC REPORT's '--' underlines each column, so a single space can part two.
        let underlines = phrases(rule, |_| true);
        let underlines: Vec<_> = underlines.into_iter().map(|phrase| phrase.at).collect();
        let is_underlined =
            underlines.len() > 1 && lowest.iter().all(|p| !p.under(&underlines).is_empty());
        let mut places =
            if is_underlined { underlines } else { lowest.into_iter().map(|p| p.at).collect() };
        let upper = headings.iter().rev().filter(|line| !is_typed_rule(line));
        for phrase in upper.flat_map(|line| phrases(line, |_| false)) {
            let under = phrase.under(&places);
            let is_at_side = under.start == 0 || under.start == places.len();
            // Between two headings it would span them, as "Placebo" does above "n" and "%".
            if under.is_empty() && is_at_side {
                places.insert(under.start, phrase.at);
            }
        }
        (2..limits::CELLS_IN_ROW).contains(&places.len()).then_some(Self(places))
    }

    pub(super) fn phrases<'t>(&self, line: &'t str) -> Vec<Phrase<'t>> {
        phrases(line, |at| {
            let next = self.0.partition_point(|heading| heading.start <= at);
            (1..self.0.len()).contains(&next)
                && (self.0[next - 1].end, self.0[next].start) == (at, at + 1)
        })
    }

    /// Whether a line is surely a row. Labels and wrapped text are rows only by their place.
    fn has_row(&self, line: &str) -> bool {
        let all = self.phrases(line);
        let Some((stub, values)) = all.split_first() else { return false };
        let spans = || values.iter().map(|phrase| phrase.under(&self.0).len());
        // A title has up to three parts, with its page number last. A cell may cite a CRF page.
        let ends_in_page_number = values.len() < 3
            && values.last().is_some_and(|last| last.is_remark() && last.text.starts_with("Page "));
        all.len() >= self.0.len().min(3)
            && !is_typed_rule(line)
            && spans().all(|headings| headings <= 1)
            && 2 * spans().sum::<usize>() >= values.len()
            && !stub.is_remark()
            && !ends_in_page_number
    }

    /// Whether a line is a rule across the table. PROC REPORT's OL and UL rule only some columns.
    fn is_across(&self, line: &str) -> bool {
        let starts_at_left = |first: &Phrase| first.at.start <= self.0[0].start + 1;
        is_typed_rule(line) && self.phrases(line).first().is_some_and(starts_at_left)
    }

    /// The first sure row, if only labels, totals and shorter rules stand above it.
    fn first_row<'t>(&self, lines: &[&'t str]) -> Option<&'t str> {
        let last_column = self.0[self.0.len() - 1].start;
        let is_full_rule = |line: &str| self.is_across(line) && line.chars().count() > last_column;
        let shown = lines.iter().take_while(|line| !is_full_rule(line));
        let shown = shown.filter(|line| !is_blank(line));
        shown.take(MOST_LABELS + 1).copied().find(|line| self.has_row(line))
    }

    /// How many of the `lines` under the headings are the table's body.
    fn body_length(&self, lines: &[&str]) -> usize {
        let (mut start, mut length) = (0, 0);
        // A rule parts two groups if rows follow it anywhere, and otherwise closes the table.
        let groups: Vec<_> = lines.split(|line| self.is_across(line)).collect();
        let last_with_rows = groups.iter().rposition(|group| self.first_row(group).is_some());
        for (index, group) in groups.into_iter().enumerate() {
            let shown = group.iter().rposition(|line| !is_blank(line)).map_or(0, |last| last + 1);
            if shown > 0 && index > last_with_rows.unwrap_or(0) {
                break;
            }
            let is_ruled_off = start + group.len() < lines.len();
            if !is_ruled_off {
                return if shown > 0 { start + self.unruled_end(&group[..shown]) } else { length };
            }
            // Blank lines may have pushed the closing rule down to the footnotes.
            if group.len() - shown <= 1 {
                length = start + group.len() + 1;
            } else if shown > 0 {
                length = start + shown;
            }
            start += group.len() + 1;
        }
        length
    }

    /// With no closing rule, the footnotes start at the first blank line under which no row follows.
    fn unruled_end(&self, lines: &[&str]) -> usize {
        let last_sure_row = lines.iter().rposition(|line| self.has_row(line)).unwrap_or(0);
        let is_sparse_row = |line: &&str| {
            let all = self.phrases(line);
            all.len() > 1 && all.iter().all(|p| !p.is_remark() && p.under(&self.0).len() == 1)
        };
        let mut end = last_sure_row;
        for group in lines[last_sure_row..].split_inclusive(|line| is_blank(line)) {
            if end > last_sure_row && !group.iter().any(is_sparse_row) {
                break;
            }
            end += group.len();
        }
        lines[..end].iter().rposition(|line| !is_blank(line)).map_or(0, |last| last + 1)
    }
}

fn is_blank(line: &str) -> bool {
    line.trim().is_empty()
}

/// The first line of the headings that stand on a `rule`: the rule above them, if there is one.
fn heading_top(lines: &[&str], rule: usize) -> Option<usize> {
    let lowest = rule.checked_sub(1).filter(|lowest| !is_typed_rule(lines[*lowest]))?;
    let left = phrases(lines[lowest], |_| false).first()?.at.start;
    let mut top = rule;
    while let Some(above) = top.checked_sub(1).filter(|above| rule - above <= MOST_HEADING_LINES) {
        let all = phrases(lines[above], |_| false);
        match all.first() {
            // A shorter rule underlines a spanning heading.
            Some(first)
                if is_typed_rule(lines[above]) && first.at.start <= left && all.len() == 1 =>
            {
                return Some(above);
            }
            Some(_) if !all.iter().any(Phrase::is_remark) => top = above,
            _ => break,
        }
    }
    (top < rule).then_some(top)
}

/// Goes through a listing page by page.
#[derive(Default)]
pub(super) struct TableFinder {
    /// The last table's columns, its lowest heading line, and whether its first row has a digit.
    last: Option<(ColumnHeadings, String, bool)>,
}

impl TableFinder {
    pub(super) fn tables(&mut self, lines: &[&str]) -> Vec<TextTable> {
        let mut tables: Vec<TextTable> = Vec::new();
        for rule in (0..lines.len()).filter(|line| is_typed_rule(lines[*line])) {
            self.add_table(lines, rule, &mut tables);
        }
        if let Some((columns, ..)) = &self.last
            && tables.is_empty()
            && lines.iter().find(|line| !is_blank(line)).is_some_and(|top| columns.has_row(top))
        {
            tables.push(TextTable { headings: 0..0, body: 0..0, columns: columns.clone() });
        }
        let mut end = lines.len();
        for table in tables.iter_mut().rev() {
            let start = table.headings.end.min(end);
            table.body = start..start + table.columns.body_length(&lines[start..end]);
            end = table.headings.start;
        }
        tables.retain(|table| !table.body.is_empty());
        tables
    }

    /// Adds the table whose headings stand on a `rule`, unless rows or titles stand there.
    fn add_table(
        &mut self,
        lines: &[&str],
        rule: usize,
        tables: &mut Vec<TextTable>,
    ) -> Option<()> {
        let top = heading_top(lines, rule)?;
        let columns = ColumnHeadings::of(&lines[top..=rule])?;
        let lowest = lines[rule - 1].trim_end();
        // Under the last table's headings, a page may have only labels and rows that lack data.
        let known = self.last.as_ref().filter(|(_, heading, _)| heading == lowest);
        let first_row = columns.first_row(&lines[rule + 1..]);
        let has_digits = first_row.map(|row| row.contains(char::is_numeric));
        let has_digits = has_digits.or(known.map(|(.., has_digits)| *has_digits))?;
        let is_worded = !columns.phrases(lowest).iter().any(Phrase::is_number);
        let is_heading = match (&self.last, tables.last()) {
            (None, _) => true,
            // What was taken for headings was a title above the top rule, or a spanning heading.
            (Some((last, ..)), Some(above)) if top < above.headings.end => {
                let is_wider = is_worded && columns.0.len() > last.0.len();
                tables.pop_if(|_| is_wider).is_some()
            }
            (Some((_, heading, _)), _) if heading == lowest => true,
            (Some(_), None) => is_worded,
            (Some((.., has_digits)), Some(_)) => {
                let follows_blank = top == 0 || is_blank(lines[top - 1]);
                let has_no_value = columns.phrases(lowest).iter().all(|phrase| {
                    phrase.text.contains('=') || !phrase.text.contains(char::is_numeric)
                });
                follows_blank && *has_digits && has_no_value
            }
        };
        is_heading.then(|| {
            let end = rule + 1 + usize::from(lines.get(rule + 1).is_some_and(|l| is_blank(l)));
            self.last = Some((columns.clone(), lowest.into(), has_digits));
            tables.push(TextTable { headings: top..end, body: end..end, columns });
        })
    }
}

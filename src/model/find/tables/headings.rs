//! Finds a table's column heading rows, with or without `\trhdr`.

use std::borrow::Cow;
use std::ops::Range;

use crate::Options;
use crate::model::producer::{pharmartf, stata};
use crate::model::report::author_repeats::AuthorRepeats;
use crate::model::{Evidence, MOST_HEADING_ROWS, Role, Rows, Sign};
use crate::rtf::document::{Block, Side, VerticalAlign};
use crate::text::same::digit_shape;

/// How many rows under a possible heading show what the table's data are like.
const SAMPLE_ROWS: usize = 24;

/// The end of the heading rows with which `table` starts, and the evidence for them.
pub(super) fn find(
    rows: Rows,
    table: Range<usize>,
    columns: usize,
    options: &Options,
    repeats: &mut AuthorRepeats,
) -> (usize, Option<Evidence>) {
    let marked = table.clone().take_while(|row| rows.is_heading(*row)).count();
    // `\trhdr` on every row of a long table tells nothing.
    if marked > 0 && (marked < table.len() || marked <= MOST_HEADING_ROWS) {
        let is_typed = rows.is_text_row(table.start);
        let sign = if is_typed { Sign::OnTypedRule } else { Sign::MarkedAsHeadings };
        return (table.start + marked, Some(Role::Headings.stated(sign)));
    }
    let is_all_in_header = |lowest: &Block| {
        let top = TopRows { rows, table: table.clone(), columns };
        pharmartf::has_stub(rows.document, lowest) || !top.is_set_off_heading(table.start)
    };
    if columns < 2
        || pharmartf::heading_row(rows, table.start, columns).is_some_and(is_all_in_header)
    {
        return (table.start, None);
    }
    let words = || table.clone().take(MOST_HEADING_ROWS).map(|row| rows.steady_text(row, options));
    let first = rows.steady_text(table.start, options);
    let known = repeats.headings.get(&first);
    let known = known.filter(|known| words().take(known.len()).eq(known.iter().cloned()));
    if let Some(known) = known {
        return (table.start + known.len(), Some(Role::Headings.stated(Sign::RepeatedByAuthor)));
    }
    let found = TopRows { rows, table: table.clone(), columns }.infer();
    let (count, evidence) = found.unwrap_or((0, Role::Headings.in_doubt(Sign::StartsWithData)));
    if count > 0 {
        repeats.headings.insert(first, words().take(count).collect());
    }
    (table.start + count, Some(evidence))
}

/// What sets a heading row off from data.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct RowLook {
    pub has_bold_stub: bool,
    pub has_bold_cells: bool,
    /// The shading and the vertical alignment of its last cell.
    pub cell: Option<(u16, VerticalAlign)>,
}

pub(super) fn look(rows: Rows, row: usize) -> RowLook {
    let last = (1..rows.cell_count(row)).rfind(|cell| rows.is_filled(row, *cell));
    RowLook {
        has_bold_stub: rows.is_bold(row, 0),
        has_bold_cells: last.is_some_and(|cell| rows.is_bold(row, cell)),
        cell: rows.cell_formats(row).last().map(|cell| (cell.background, cell.vertical_align)),
    }
}

pub(super) fn filled<'d>(
    rows: Rows<'d>,
    row: usize,
) -> impl Iterator<Item = (usize, Cow<'d, str>)> + Clone {
    let cells = (0..rows.cell_count(row)).filter(move |cell| rows.is_filled(row, *cell));
    cells.map(move |cell| (cell, rows.text(row, cell)))
}

fn is_number(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
        && !text.contains(char::is_alphabetic)
        && !stata::is_model_number(text)
}

pub(super) fn has_no_number(rows: Rows, row: usize) -> bool {
    filled(rows, row).all(|(_, text)| !is_number(&text))
}

/// Whether most of a row's filled cells are not bare numbers.
pub(super) fn is_worded(rows: Rows, row: usize) -> bool {
    let cells = filled(rows, row);
    2 * cells.clone().filter(|(_, text)| is_number(text)).count() < cells.count().max(1)
}

/// The first rows of a table that has no `\trhdr`.
pub(super) struct TopRows<'d> {
    pub rows: Rows<'d>,
    pub table: Range<usize>,
    pub columns: usize,
}

impl TopRows<'_> {
    /// Some complete rows under `row`.
    pub(super) fn below(&self, row: usize) -> impl Iterator<Item = usize> + Clone {
        let shown = self.rows.shown(row + 1..self.table.end).take(4 * SAMPLE_ROWS);
        shown.filter(|row| self.rows.cell_count(*row) == self.columns).take(SAMPLE_ROWS)
    }

    /// For each filled cell of a row: whether it has a digit, and how many cells below have its
    /// shape.
    fn similar_cells(&self, row: usize) -> impl Iterator<Item = (bool, usize)> {
        // Headings that are set off may come again further down.
        let set_off = self.looks_different(row).then(|| look(self.rows, row));
        filled(self.rows, row).map(move |(column, text)| {
            let shape = digit_shape(&text);
            let is_like = |other: &usize| {
                digit_shape(&self.rows.text(*other, column)) == shape
                    && set_off != Some(look(self.rows, *other))
            };
            (shape.contains('9'), self.below(row).filter(is_like).count())
        })
    }

    /// Whether half of a row's cells have the shape of one further down their column, or one has
    /// the shape of nearly all its column's numbers or identifiers.
    pub(super) fn reads_as_data(&self, row: usize) -> bool {
        let similar_cells: Vec<_> = self.similar_cells(row).collect();
        let most = (self.below(row).count() * 4).div_ceil(5).max(2);
        self.rows.cell_count(row) == self.columns
            && (2 * similar_cells.iter().filter(|(_, count)| *count > 0).count()
                >= similar_cells.len().max(1)
                || similar_cells.iter().any(|(has_digit, count)| *has_digit && *count >= most))
    }

    fn looks_different(&self, row: usize) -> bool {
        let mut below = self.below(row).take(4).peekable();
        below.peek().is_some() && below.all(|other| look(self.rows, other) != look(self.rows, row))
    }

    /// Whether a row has words in every column, in bold type that the rows under it lack.
    fn is_set_off_heading(&self, row: usize) -> bool {
        filled(self.rows, row).count() == self.columns
            && has_no_number(self.rows, row)
            && look(self.rows, row).has_bold_cells
            && self.looks_different(row)
            && !self.reads_as_data(row)
    }

    fn has_own_rule(&self, row: usize) -> bool {
        let rule = |row: usize| {
            let next = (row + 1 < self.table.end).then(|| self.rows.rule(row + 1, Side::Top));
            self.rows.rule(row, Side::Bottom).or(next.flatten())
        };
        let mut inner = self.below(row).take(4).filter(|row| row + 1 < self.table.end).peekable();
        rule(row).is_some()
            && row + 1 < self.table.end
            && (inner.peek().is_none() || inner.any(|other| rule(other) != rule(row)))
    }

    /// Whether a row names a column whose cells are numbers, or are a few values over and over.
    fn names_columns(&self, row: usize) -> bool {
        let is_named = |(column, _): (usize, Cow<str>)| {
            let values = self.below(row).map(|other| digit_shape(&self.rows.text(other, column)));
            let mut values: Vec<String> = values.filter(|value| !value.is_empty()).collect();
            let count = values.len();
            let numbers = values.iter().filter(|value| is_number(value)).count();
            values.sort_unstable();
            values.dedup();
            count > 0 && (5 * numbers >= 4 * count || 3 * values.len() <= count)
        };
        let cells = filled(self.rows, row);
        // "Protocol" and "ABC-123" are a name and its value, like the rows under them.
        let is_pair = self.columns == 2 && self.rows.text(row, 1).contains(char::is_numeric);
        cells.clone().count() + 1 >= self.columns
            && (!is_pair || self.rows.text(row, 1).contains('='))
            && has_no_number(self.rows, row)
            && self.similar_cells(row).all(|(_, count)| count == 0)
            && cells.into_iter().any(is_named)
    }

    /// How many rows are headings, and why. The count is 0 if the evidence is in doubt.
    fn infer(&self) -> Option<(usize, Evidence)> {
        let rows = self.rows;
        let is_complete = |row: &usize| rows.cell_count(*row) == self.columns;
        // Years or doses may head columns, but only bold type and a rule together show it.
        let may_head = |row: &usize| {
            (is_worded(rows, *row) && !self.reads_as_data(*row))
                || (*row == self.table.start
                    && self.looks_different(*row)
                    && self.has_own_rule(*row))
        };
        // A label, which has only its first cell filled, belongs to the body.
        let has_headings = |row: &usize| filled(rows, *row).any(|(column, _)| column > 0);
        let is_label =
            |row: &usize| *row > self.table.start && !rows.is_blank(*row) && !has_headings(row);
        let leading = self
            .table
            .clone()
            .take(MOST_HEADING_ROWS)
            .take_while(|row| may_head(row) && !is_label(row));
        let leading: Vec<usize> = leading.filter(has_headings).collect();
        let complete: Vec<usize> = leading.iter().copied().filter(is_complete).collect();
        let found =
            |row: usize, sign| Some((row + 1 - self.table.start, Role::Headings.inferred(sign)));
        let is_set_off = |row: &&usize| self.looks_different(**row) || self.has_own_rule(**row);
        if let Some(&first) = complete.iter().find(is_set_off) {
            // Each heading row may have a rule: "(1) | (2)", and under it "Wage | Hours".
            let goes_on = |row: &usize| {
                let is_ruled = !rows.is_filled(*row, 0) && self.has_own_rule(*row);
                let ends_stub = !rows.is_filled(row - 1, 0) && self.is_set_off_heading(*row);
                complete.contains(row) && (is_ruled || ends_stub)
            };
            let last = (first + 1..self.table.end).take_while(goes_on).last().unwrap_or(first);
            // The rule under the headings may be an empty row of its own.
            let is_rule = |row: &usize| rows.is_blank(*row) && self.has_own_rule(*row);
            let rule = (last + 1..self.table.end).next().filter(is_rule);
            return found(rule.unwrap_or(last), Sign::SetOff);
        }
        // Headings may have other cells than any row of data.
        let Some(&first) = complete.first() else {
            let last = leading.last().filter(|row| self.looks_different(**row))?;
            return found(*last, Sign::SetOff);
        };
        let ruled = (first + 1..self.table.end).take(2).find(|row| !rows.is_blank(*row));
        if let Some(next) = ruled.filter(|next| *next > first + 1 && self.has_own_rule(next - 1)) {
            return found(next - 1, Sign::SetOff);
        }
        if self.names_columns(first) {
            return found(first, Sign::UnlikeValues);
        }
        Some((0, Role::Headings.in_doubt(Sign::NotSetOff)))
    }
}

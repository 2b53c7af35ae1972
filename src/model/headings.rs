//! Which rows head a table.

use std::borrow::Cow;
use std::ops::Range;

use super::continuation::loose_words;
use super::evidence::BY_AUTHOR;
use super::{Evidence, Precedent, Role, Rows, Segment};
use crate::Options;
use crate::rtf::document::{Block, Document, Margin, PageKind, Side, VerticalAlign};
use crate::text::same::digit_shape;
use crate::text::{page_number, single_spaced};

/// Without `\trhdr`, no more rows than this are taken for headings.
pub(super) const MOST_ROWS: usize = 5;
/// How many rows under a possible heading show what the table's data are like.
const SAMPLE_ROWS: usize = 24;

const SET_OFF: &str = "a rule, bold type or shading sets them off";

/// The end of the heading rows with which `table` starts, and the evidence for them.
pub(super) fn find(
    rows: Rows,
    table: Range<usize>,
    columns: usize,
    options: &Options,
    precedent: &mut Precedent,
) -> (usize, Option<Evidence>) {
    let marked = table.clone().take_while(|row| rows.is_heading(*row)).count();
    // A long table of nothing but heading rows was marked without thought.
    if marked > 0 && (marked < table.len() || marked <= MOST_ROWS) {
        let evidence = Role::Headings.stated("they are marked as heading rows");
        return (table.start + marked, Some(evidence));
    }
    let is_all_in_header = |lowest: &Block| {
        let top = TopRows { rows, table: table.clone(), columns };
        has_stub(rows.document, lowest) || !top.is_set_off_heading(table.start)
    };
    if columns < 2 || in_page_header(rows, table.start, columns).is_some_and(is_all_in_header) {
        return (table.start, None);
    }
    let words = || table.clone().take(MOST_ROWS).map(|row| loose_words(rows, row, options));
    let first = loose_words(rows, table.start, options);
    let known = precedent.headings.get(&first);
    let known = known.filter(|known| words().take(known.len()).eq(known.iter().cloned()));
    if let Some(known) = known {
        return (table.start + known.len(), Some(Role::Headings.stated(BY_AUTHOR)));
    }
    let (count, evidence) = TopRows { rows, table: table.clone(), columns }.infer().unzip();
    let count = count.unwrap_or(0);
    if count > 0 {
        precedent.headings.insert(first, words().take(count).collect());
    }
    (table.start + count, evidence)
}

/// A heading row with nothing over the first column may have another under it: " | North | South"
/// over "Parameter | (N=12) | (N=12)".
fn has_stub(document: &Document, row: &Block) -> bool {
    document.parts(row).next().is_some_and(|cell| !document.is_blank(cell))
}

/// The lowest row of the page header that has the table's columns, as pharmaRTF writes them.
fn in_page_header<'d>(rows: Rows<'d>, first: usize, columns: usize) -> Option<&'d Block> {
    let document = rows.document;
    let section = &document.sections[document.section_of(first)];
    let header = section.story(Margin::Header, PageKind::Usual).map(|at| &document.stories[at]);
    let mut above = header.into_iter().flat_map(|story| story.blocks.iter().rev());
    above.find(|block| {
        let cells = block.row().map_or(&[][..], |row| &document.row_formats[row.format].cells);
        let has_same_edges = || cells.iter().map(|cell| cell.right).eq(rows.edges(first));
        cells.len() == columns
            && (columns > 3 || has_same_edges())
            && !document.is_blank_block(block)
    })
}

impl Segment {
    /// The rows that head its columns, from the top down: those in the page header, and its own.
    pub(crate) fn heading_blocks<'d>(&self, document: &'d Document) -> Vec<&'d Block> {
        let lowest = in_page_header(Rows::of(document), self.body.start, self.columns);
        let own = &document.body[self.column_headings(document)];
        let Some(lowest) =
            lowest.filter(|row| self.headings.is_empty() || !has_stub(document, row))
        else {
            return own.iter().collect();
        };
        let right = |block: &Block| {
            let cells = &document.row_formats[block.row()?.format].cells;
            cells.last().filter(|_| cells.len() > 1).map(|last| last.right)
        };
        let is_heading = |block: &&Block| {
            right(block) == right(lowest)
                && page_number::all(&document.block_text(block)).all(|found| found.is_bare)
        };
        let stories = &document.stories;
        let story = stories.partition_point(|story| story.span.end() < lowest.span.start());
        let above = stories.get(story).into_iter().flat_map(|story| story.blocks.iter().rev());
        let above = above.skip_while(|block| block.span != lowest.span).skip(1);
        let mut blocks: Vec<_> = above.take_while(is_heading).take(MOST_ROWS).collect();
        blocks.reverse();
        blocks.push(lowest);
        blocks.extend(own);
        blocks
    }
}

/// The text over each column, from the lowest heading row that has any.
pub(super) fn column_names(rows: Rows, segment: &Segment) -> Vec<String> {
    let document = rows.document;
    let complete = segment.headings.clone().filter(|row| rows.cell_count(*row) == segment.columns);
    let mut blocks: Vec<&Block> = complete.rev().map(|row| &document.body[row]).collect();
    if segment.headings.is_empty() {
        blocks.extend(in_page_header(rows, segment.body.start, segment.columns));
    }
    let name = |column: usize| {
        let mut cells = blocks.iter().filter_map(|block| document.parts(block).nth(column));
        let text = cells.find(|cell| !document.is_blank(cell)).map(|cell| document.text(cell));
        single_spaced(&text.unwrap_or_default()).into_owned()
    };
    (0..segment.columns).map(name).collect()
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

/// "(1)" is no value: regression tables number their columns so.
fn is_number(text: &str) -> bool {
    let inner = text.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    text.contains(|c: char| c.is_ascii_digit())
        && !text.contains(char::is_alphabetic)
        && inner.is_none_or(|digits| digits.parse::<u8>().is_err())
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

    /// For each filled cell of a row: whether it has a digit, and how many below it are alike.
    fn likes(&self, row: usize) -> impl Iterator<Item = (bool, usize)> {
        // Headings that are set off may come again further down.
        let set_off = self.looks_different(row).then(|| look(self.rows, row));
        filled(self.rows, row).map(move |(column, text)| {
            let own = digit_shape(&text);
            let is_like = |other: &usize| {
                digit_shape(&self.rows.text(*other, column)) == own
                    && set_off != Some(look(self.rows, *other))
            };
            (own.contains('9'), self.below(row).filter(is_like).count())
        })
    }

    /// Whether half of a row's cells have their like further down their columns, or one has the form
    /// of its column's numbers or identifiers.
    pub(super) fn reads_as_data(&self, row: usize) -> bool {
        let likes: Vec<_> = self.likes(row).collect();
        let most = (self.below(row).count() * 4).div_ceil(5).max(2);
        self.rows.cell_count(row) == self.columns
            && (2 * likes.iter().filter(|(_, count)| *count > 0).count() >= likes.len().max(1)
                || likes.iter().any(|(has_digit, count)| *has_digit && *count >= most))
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
            && self.likes(row).all(|(_, count)| count == 0)
            && cells.into_iter().any(is_named)
    }

    /// How many rows are headings. None is, if the evidence is in doubt.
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
        let leading =
            self.table.clone().take(MOST_ROWS).take_while(|row| may_head(row) && !is_label(row));
        let leading: Vec<usize> = leading.filter(has_headings).collect();
        let complete: Vec<usize> = leading.iter().copied().filter(is_complete).collect();
        let found =
            |row: usize, sign| Some((row + 1 - self.table.start, Role::Headings.inferred(sign)));
        let is_set_off = |row: &&usize| self.looks_different(**row) || self.has_own_rule(**row);
        if let Some(&first) = complete.iter().find(is_set_off) {
            // esttab may rule off both the numbers of its models and their names.
            let goes_on = |row: &usize| {
                let is_ruled = !rows.is_filled(*row, 0) && self.has_own_rule(*row);
                let ends_stub = !rows.is_filled(row - 1, 0) && self.is_set_off_heading(*row);
                complete.contains(row) && (is_ruled || ends_stub)
            };
            let last = (first + 1..self.table.end).take_while(goes_on).last().unwrap_or(first);
            // Stata rules its headings off with an empty row.
            let is_rule = |row: &usize| rows.is_blank(*row) && self.has_own_rule(*row);
            let rule = (last + 1..self.table.end).next().filter(is_rule);
            return found(rule.unwrap_or(last), SET_OFF);
        }
        // Headings may have other cells than any row of data.
        let Some(&first) = complete.first() else {
            let last = leading.last().filter(|row| self.looks_different(**row))?;
            return found(*last, SET_OFF);
        };
        let ruled = (first + 1..self.table.end).take(2).find(|row| !rows.is_blank(*row));
        if let Some(next) = ruled.filter(|next| *next > first + 1 && self.has_own_rule(next - 1)) {
            return found(next - 1, SET_OFF);
        }
        if self.names_columns(first) {
            return found(first, "their words are unlike the values under them");
        }
        Some((0, Role::Headings.in_doubt("nothing sets the table's first row off from its data")))
    }
}

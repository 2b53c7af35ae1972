//! The counts of a table, each with its percentage, and the rows and columns that may sum them up.

use rustc_hash::FxHashMap;

use super::grid::{ByGroup, Grid, lowest_heading};
use super::names::{self, Statistics};
use super::numbers::{Number, ROWS_READ};
use super::outcome::Tally;
use crate::model::DataColumn;
use crate::text::value;

/// "12", "12 (14.0)", "12/86 (14.0%)" or "14.0% (12/86)". The percentage may have its own cell.
#[derive(Clone, Copy)]
pub(super) struct Count {
    pub count: u64,
    pub out_of: Option<u64>,
    pub percent: Option<Number>,
}

impl Count {
    fn of(numbers: &[Number]) -> Option<Self> {
        let (count, out_of, rest) = match numbers {
            [percent, count, rest @ ..] if count.after == '(' && percent.as_count().is_none() => {
                let out_of = rest.first().filter(|of| of.after == '/').and_then(|of| of.as_count());
                let is_one = out_of.is_some() || (rest.is_empty() && percent.has_percent_sign);
                let count = count.as_count().filter(|_| is_one)?;
                return Some(Self { count, out_of, percent: percent.value.and(Some(*percent)) });
            }
            [count, of, rest @ ..] if of.after == '/' => (count, Some(of.as_count()?), rest),
            [count, rest @ ..] => (count, None, rest),
            [] => return None,
        };
        let percent = match rest {
            [] => None,
            // "62 (41, 80)" is no count, and "12 (14.0) [20]" is one with its events.
            [_, next, ..] if next.after != ')' => return None,
            [percent, ..] if "(\n".contains(percent.after) || percent.has_percent_sign => {
                percent.value.and(Some(*percent))
            }
            _ => return None,
        };
        Some(Self { count: count.as_count()?, out_of, percent })
    }
}

pub(super) struct CountColumn {
    /// Among the table's columns.
    pub index: usize,
    /// The column of its percentages, if they have their own.
    pub percent_index: Option<usize>,
    /// One for each row.
    pub cells: Vec<Option<Count>>,
    pub has_percentages: bool,
    /// For each BY group, the N that stands nearest above it.
    pub sizes: Vec<Option<u64>>,
    /// The first column under the same spanning headings.
    pub span: usize,
    /// How many of its headings stand below one such as "Total".
    pub below_total: Option<usize>,
    /// The nearest column of totals, to the right if there is one.
    pub total: Option<usize>,
    /// It is of one grade, severity or relationship.
    pub is_level: bool,
    /// The nearest column to its left that is headed "N".
    pub n_column: Option<usize>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct CountRow {
    pub has_counts: bool,
    pub has_percentages: bool,
    /// The first row of its group: siblings from an "n" or a label through a "Total".
    pub group: usize,
    /// The nearest row at or above it that is named like "n", and has no percentages.
    pub n_row: Option<usize>,
    /// The nearest row at or below it that is named "Total".
    pub total_row: Option<usize>,
}

pub(super) struct Counts<'t> {
    pub grid: &'t Grid<'t>,
    pub columns: Vec<CountColumn>,
    pub rows: Vec<CountRow>,
}

impl<'t> Counts<'t> {
    pub(super) fn of(grid: &'t Grid<'t>) -> Self {
        let mut columns = count_columns(grid);
        let rows = (0..grid.rows.len()).map(|row| read_row(grid, &mut columns, row)).collect();
        columns.retain(|column| column.cells.iter().any(Option::is_some));
        let mut counts = Self { grid, columns, rows };
        counts.link_rows();
        counts.find_percentages();
        counts.link_columns();
        counts
    }

    pub(super) fn count(&self, row: usize, column: usize) -> Option<u64> {
        Some(self.columns[column].cells[row]?.count)
    }

    /// Each count with its row and column, a column at a time.
    pub(super) fn cells(&self) -> impl Iterator<Item = (usize, usize, Count)> {
        self.columns.iter().enumerate().flat_map(|(column, counts)| {
            let cells = counts.cells.iter().enumerate();
            cells.filter_map(move |(row, cell)| Some((row, column, (*cell)?)))
        })
    }

    /// Those of a column's headings that have an N, from the top down, as `row`'s BY group has them.
    pub(super) fn sizes(
        &self,
        row: usize,
        column: usize,
    ) -> impl DoubleEndedIterator<Item = (&'t str, u64)> {
        let headings = levels(self.grid.heading(row, self.columns[column].index));
        headings.filter_map(|heading| Some((heading, last_size(heading)?)))
    }

    /// The N that stands nearest above a cell.
    pub(super) fn size(&self, row: usize, column: usize) -> Option<u64> {
        self.columns[column].sizes[self.grid.rows[row].by_group]
    }

    /// Whether its rows are terms, of which a subject may have any number and none is missing.
    pub(super) fn is_of_events(&self) -> bool {
        let (grid, table) = (self.grid, self.grid.table);
        let stub_headings = table.columns.iter().take(grid.stub).flat_map(levels);
        table.titles.iter().map(String::as_str).chain(stub_headings).any(names::names_events)
    }

    fn find_percentages(&mut self) {
        let table_has_them = self.rows.iter().any(|row| row.has_percentages);
        for column in &mut self.columns {
            let cells = column
                .cells
                .iter()
                .zip(&self.rows)
                .enumerate()
                .filter(|(row, (_, links))| links.n_row != Some(*row));
            let zeros: Tally =
                cells.filter_map(|(_, (cell, _))| Some(cell.as_ref()?.count == 0)).collect();
            // An arm with nothing to report prints "0" all the way down.
            let heading = &self.grid.table.columns[column.index].heading;
            let is_quiet_arm =
                zeros.fails <= 1 && zeros.holds > zeros.fails && heading.contains('=');
            column.has_percentages =
                column.cells.iter().flatten().any(|cell| cell.percent.is_some())
                    || (table_has_them && is_quiet_arm);
        }
    }

    fn link_columns(&mut self) {
        let (mut spans, mut n_column, mut total) = (FxHashMap::default(), None, None);
        for (at, column) in self.columns.iter_mut().enumerate() {
            let heading = &self.grid.table.columns[column.index];
            // Over "n" and "%", the lowest spanning heading is the column's own.
            let shared = heading.spanning.len().saturating_sub(column.percent_index.iter().len());
            column.span = *spans.entry(&heading.spanning[..shared]).or_insert(at);
            column.below_total = levels(heading).rev().position(names::names_total_column);
            column.is_level =
                column.below_total != Some(0) && levels(heading).any(names::names_level);
            column.n_column = n_column;
            if lowest_heading(heading) == "N" && !column.has_percentages {
                n_column = Some(at);
            }
            total = column.below_total.and(Some(at)).or(total);
            column.total = total;
        }
        total = None;
        for (at, column) in self.columns.iter_mut().enumerate().rev() {
            total = column.below_total.and(Some(at)).or(total);
            column.total = total.or(column.total);
        }
    }

    fn link_rows(&mut self) {
        let grid = self.grid;
        for by_group in &grid.by_groups {
            let (mut groups, mut n_row, mut total_row) = (FxHashMap::default(), None, None);
            for row in by_group.rows.clone() {
                let (place, read) = (&grid.rows[row], self.rows[row]);
                // "Subjects with an SAE   0   0" has no percentages either.
                let has_subjects =
                    || (0..self.columns.len()).any(|at| self.count(row, at) > Some(0));
                let is_n_row = read.has_counts
                    && !read.has_percentages
                    && (names::is_n(place.name)
                        || names::names_subjects(place.name) && has_subjects());
                n_row = if is_n_row { Some(row) } else { n_row };
                let is_label =
                    grid.table.rows[row].cells.iter().skip(grid.stub).all(String::is_empty);
                if is_n_row || is_label {
                    groups.remove(&place.first_sibling);
                }
                let group = *groups.entry(place.first_sibling).or_insert(row);
                if group != row && names::names_total_row(place.name) {
                    groups.remove(&place.first_sibling);
                }
                self.rows[row] = CountRow { group, n_row, ..read };
            }
            for row in by_group.rows.clone().rev() {
                if names::names_total_row(grid.rows[row].name) {
                    total_row = Some(row);
                }
                self.rows[row].total_row = total_row;
            }
        }
    }
}

/// A column's headings, from the top down.
pub(super) fn levels(column: &DataColumn) -> impl DoubleEndedIterator<Item = &str> {
    let all = column.spanning.iter().chain([&column.heading]);
    all.map(String::as_str).filter(|heading| !heading.is_empty())
}

/// The 50 of "Active (N=100) Low dose (N=50)", where two rows head one column.
fn last_size(heading: &str) -> Option<u64> {
    heading[value::arm_sizes(heading).last()?].replace(',', "").parse::<u32>().ok().map(u64::from)
}

/// Whether the numbers under `name` are no counts. With percentages they still are under "Maximum
/// grade 3".
fn is_measure(name: &str, has_percentages: bool) -> bool {
    value::names_p_value(name)
        || (value::names_measure(name) && !has_percentages)
        || (Statistics::named(name, false).has_average()
            && !names::has_n_percent(name)
            && !names::names_stable_disease(name))
}

fn count_columns(grid: &Grid) -> Vec<CountColumn> {
    let (headings, rows) = (&grid.table.columns, 0..grid.rows.len());
    let name = |column: usize| lowest_heading(&headings[column]);
    // Some producers put an empty column between every two.
    let has_text = |column: &usize| rows.clone().any(|row| !grid.text(row, *column).is_empty());
    let may_count = |column: &usize| *column >= grid.stub || name(*column) == "N";
    let mut filled = (0..headings.len()).filter(may_count).filter(has_text).peekable();
    let has_percentages_alone = |column: &usize| {
        let cells = rows.clone().take(ROWS_READ).map(|row| grid.numbers(row, *column));
        let cells = cells.filter(|numbers| numbers.iter().any(|number| number.value > Some(0.0)));
        let (is_headed, mut tally) = (names::ends_in_percent(name(*column)), 0_i64);
        for numbers in cells {
            let is_one =
                |number: &Number| is_headed || number.has_percent_sign || number.after == '(';
            tally += if matches!(&numbers[..], [only] if is_one(only)) { 1 } else { -1 };
        }
        // "Placebo n (%)" over "0" and "0 (0.0)" has its own counts.
        let has_counts = names::has_n_percent(name(*column));
        (tally > 0 || (tally == 0 && is_headed)) && !has_counts && !is_measure(name(*column), true)
    };
    let mut columns = Vec::new();
    while let Some(index) = filled.next() {
        let is_n = name(index) == "n";
        let count = |row: usize| match &grid.numbers(row, index)[..] {
            // Python prints a count as "7.0".
            [only] if is_n && only.value?.fract() == 0.0 => {
                Count::of(&[Number { decimals: 0, ..*only }])
            }
            numbers => Count::of(numbers),
        };
        let mut cells: Vec<_> = rows.clone().map(count).collect();
        if names::names_rate(name(index)) {
            for cell in cells.iter_mut().flatten() {
                cell.percent.take_if(|percent| !percent.has_percent_sign);
            }
        }
        let has_percentages = cells.iter().flatten().any(|cell| cell.percent.is_some());
        if is_measure(name(index), has_percentages)
            || (!has_percentages
                && names::ends_in_percent(name(index))
                && has_percentages_alone(&index))
            || cells.iter().all(Option::is_none)
        {
            continue;
        }
        // "n | N | %" is "n/N (%)".
        let out_of = filled.next_if(|next| {
            is_n && name(*next) == "N"
                && next + 1 < headings.len()
                && has_percentages_alone(&(next + 1))
        });
        let percent_index = filled.next_if(|next| !has_percentages && has_percentages_alone(next));
        for (row, cell) in cells.iter_mut().enumerate() {
            let Some(cell) = cell else { continue };
            cell.out_of = cell.out_of.or_else(|| only_number(grid, row, out_of?)?.as_count());
            cell.percent = cell.percent.or_else(|| only_number(grid, row, percent_index?));
        }
        let size = |group: &ByGroup| levels(&group.headings[index]).rev().find_map(last_size);
        let sizes = grid.by_groups.iter().map(size).collect();
        let (span, below_total, total, is_level, n_column) = Default::default();
        columns.push(CountColumn {
            index,
            percent_index,
            cells,
            has_percentages,
            sizes,
            span,
            below_total,
            total,
            is_level,
            n_column,
        });
    }
    columns
}

fn only_number(grid: &Grid, row: usize, column: usize) -> Option<Number> {
    let [only] = grid.numbers(row, column)[..] else { return None };
    only.value.and(Some(only))
}

/// Drops what the row's name shows to be no counts, and takes percentages from a row "%" below it.
fn read_row(grid: &Grid, columns: &mut [CountColumn], row: usize) -> CountRow {
    let is_percent_row =
        |row: usize| grid.rows.get(row).is_some_and(|place| names::is_percent(place.name));
    if is_percent_row(row + 1) {
        for column in columns.iter_mut() {
            if let Some(cell) = &mut column.cells[row] {
                cell.percent = cell.percent.or_else(|| only_number(grid, row + 1, column.index));
            }
        }
    }
    let mut cells = columns.iter().filter_map(|column| column.cells[row]).peekable();
    let has_counts = cells.peek().is_some();
    let has_percentages = cells.any(|cell| cell.percent.is_some());
    if has_counts && (is_percent_row(row) || is_measure(grid.rows[row].name, has_percentages)) {
        columns.iter_mut().for_each(|column| column.cells[row] = None);
        return CountRow::default();
    }
    CountRow { has_counts, has_percentages, ..CountRow::default() }
}

//! Searches upward from a row through its table, also across the author's page breaks.

use std::cell::RefCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::input_lines::InputLines;
use crate::verify::pairing::Margins;
use crate::verify::reading::stem;

/// No table has more panels, nor a page more titles and headings, that are worth looking through.
const FARTHEST: usize = 32;

/// A place in a table: the entry that follows it, and its run of rows.
pub(super) type TablePlace = (usize, u32);

/// Adjacent rows on one of the author's pages, of which some have several cells.
struct RowRun {
    rows: Range<usize>,
    /// From its first grid row through its last. The rows around may be titles and notes.
    grid: Range<usize>,
    /// Its first grid row, without what differs from page to page.
    heading: String,
}

/// How a run of rows continues one on an earlier page.
#[derive(Clone, Copy)]
struct Continuation {
    earlier: usize,
    /// Where the rows end that both runs start with, such as their headings.
    repeats_end: usize,
}

/// A row that a search passes.
#[derive(Clone, Copy)]
pub(super) struct PassedRow {
    pub row: usize,
    /// It may be there only because a page ended: a title, heading, note or restated label.
    pub may_be_repeat: bool,
}

pub(super) struct RowsAbove<'a> {
    input: &'a InputLines<'a>,
    margins: &'a Margins,
    row_runs: Vec<RowRun>,
    continuations: RefCell<FxHashMap<usize, Option<Continuation>>>,
    /// A cache of results, by each search's key and the row at which it started.
    searches: RefCell<FxHashMap<(u64, usize), Option<usize>>>,
}

/// The last row of a table's own columns. "Confidential | Page 1 of 4" under the table's footnotes
/// has two cells, and would otherwise make those footnotes pass for labels.
fn last_of_grid(input: &InputLines, rows: Range<usize>) -> Option<usize> {
    let is_grid = |row: &usize| input.line(*row).is_grid_row();
    let last = rows.clone().rfind(is_grid)?;
    let note = (rows.start..last).rev().take(2).find(|row| !is_grid(row));
    let above = note.and_then(|note| (rows.start..note).rfind(is_grid));
    let is_wider =
        |row: &usize| input.line(*row).columns().len() > input.line(last).columns().len();
    above.filter(is_wider).or(Some(last))
}

impl<'a> RowsAbove<'a> {
    pub(super) fn new(input: &'a InputLines<'a>, margins: &'a Margins) -> Self {
        let mut end = 0;
        let runs = input.entries.chunk_by(|a, b| a.position.table == b.position.table);
        let row_runs = runs.filter_map(|run| {
            let rows = end..end + run.len();
            end = rows.end;
            let is_grid = |row: &usize| input.line(*row).is_grid_row();
            let grid = rows.clone().find(is_grid)?..last_of_grid(input, rows.clone())? + 1;
            let heading = input.wording.comparable_line(input.line(grid.start));
            Some(RowRun { rows, grid, heading })
        });
        let (continuations, searches) = Default::default();
        Self { input, margins, row_runs: row_runs.collect(), continuations, searches }
    }

    /// The nearest row above `at` in the same table at which a search `stops`.
    ///
    /// Equal searches must have the same `search_key`. A later one then stops where an earlier one
    /// started, which keeps the time linear.
    pub(super) fn search(
        &self,
        (at, table): TablePlace,
        search_key: u64,
        stops: impl Fn(PassedRow) -> bool,
    ) -> Option<usize> {
        let start = self.input.table(table).start;
        let mut index = self.row_runs.binary_search_by_key(&start, |run| run.rows.start).ok()?;
        let (mut end, mut is_first_run) = (at, true);
        let found = 'search: loop {
            let RowRun { rows, grid, .. } = &self.row_runs[index];
            let continuation = self.continuation(index);
            for row in (rows.start..end).rev() {
                if let Some(&found) = self.searches.borrow().get(&(search_key, row)) {
                    break 'search found;
                }
                let may_be_repeat = continuation
                    .is_some_and(|continuation| row < continuation.repeats_end)
                    || (!is_first_run && row >= grid.end);
                if stops(PassedRow { row, may_be_repeat }) {
                    break 'search Some(row);
                }
            }
            let Some(continuation) = continuation else { break None };
            (index, is_first_run) = (continuation.earlier, false);
            end = self.row_runs[index].rows.end;
        };
        if at > start {
            self.searches.borrow_mut().insert((search_key, at - 1), found);
        }
        found
    }

    fn continuation(&self, index: usize) -> Option<Continuation> {
        *self
            .continuations
            .borrow_mut()
            .entry(index)
            .or_insert_with(|| self.find_continuation(index))
    }

    /// The run that this one continues: the last on an earlier page with the same headings, or else
    /// the one just before. `None` if a title or BY line has changed, as from "Site=101" to
    /// "Site=102".
    fn find_continuation(&self, index: usize) -> Option<Continuation> {
        let (input, later) = (self.input, &self.row_runs[index]);
        let top = input.sheet_of(later.rows.start).start;
        let on_earlier_pages = self.row_runs.partition_point(|run| run.rows.start < top);
        let near = || (0..on_earlier_pages).rev().take(FARTHEST);
        let has_same_heading = |other: &usize| self.row_runs[*other].heading == later.heading;
        let with_heading = near().find(has_same_heading);
        let earlier = with_heading.or(near().next())?;
        let other = &self.row_runs[earlier];

        let lead = |run: &RowRun| {
            let end = if with_heading.is_some() { run.grid.start } else { run.rows.start };
            let top = input.sheet_of(run.rows.start).start;
            let lines = (top..end).rev().take(FARTHEST).map(|entry| input.line(entry));
            let section = input.entries[run.rows.start].position.section;
            let header = self.margins.header(section).take(FARTHEST);
            let texts = lines.filter(|line| !line.is_grid_row()).chain(header);
            let said = |text: &str| (stem(text).to_owned(), input.wording.comparable(text));
            texts.map(|line| said(&line.first_text())).collect::<Vec<_>>()
        };
        let (old, new) = (lead(other), lead(later));
        let replaces = |(stem, words): &(String, String)| {
            old.iter().all(|(_, known)| known != words)
                && old.iter().any(|(old_stem, _)| old_stem == stem)
        };
        if new.iter().any(replaces) {
            return None;
        }
        let comparable = |row| input.wording.comparable_line(input.line(row));
        let pairs = later.grid.clone().zip(other.grid.clone()).take(FARTHEST);
        let repeats =
            pairs.take_while(|(row, other)| comparable(*row) == comparable(*other)).count();
        let repeats_end = if repeats > 0 { later.grid.start + repeats } else { later.rows.start };
        Some(Continuation { earlier, repeats_end })
    }
}

//! The rows above a row in its table, followed back across the author's pages.

use std::cell::RefCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::margins::Margins;
use super::original::Original;
use super::wording::stem;

/// No table has more panels, nor a page more titles and headings, that are worth looking through.
const FARTHEST: usize = 32;

/// A run of rows with a grid.
struct RowRun {
    rows: Range<usize>,
    /// From its first grid row through its last. The rows around may be titles and notes.
    grid: Range<usize>,
    /// Its first grid row, without what differs from page to page.
    heading: String,
}

/// How a piece goes on from one on an earlier page.
#[derive(Clone, Copy)]
struct Sequel {
    earlier: usize,
    /// The end of the rows with which both start.
    repeats_end: usize,
}

/// A row that a search passes.
#[derive(Clone, Copy)]
pub(super) struct PassedRow {
    pub row: usize,
    /// It may be there only because a page ended: a title, heading, note or restated label.
    pub may_be_repeat: bool,
}

pub(super) struct Trail<'a> {
    original: &'a Original<'a>,
    margins: &'a Margins,
    pieces: Vec<RowRun>,
    sequels: RefCell<FxHashMap<usize, Option<Sequel>>>,
    /// What each search found, by its question and the row at which it started.
    searches: RefCell<FxHashMap<(u64, usize), Option<usize>>>,
}

/// The last row of a table's own columns. "Confidential | Page 1 of 4" under the table's footnotes
/// has two cells, and would otherwise make those footnotes pass for labels.
fn last_of_grid(original: &Original, rows: Range<usize>) -> Option<usize> {
    let is_grid = |row: &usize| original.line(*row).is_grid_row();
    let last = rows.clone().rfind(is_grid)?;
    let note = (rows.start..last).rev().take(2).find(|row| !is_grid(row));
    let above = note.and_then(|note| (rows.start..note).rfind(is_grid));
    let is_wider =
        |row: &usize| original.line(*row).columns().len() > original.line(last).columns().len();
    above.filter(is_wider).or(Some(last))
}

impl<'a> Trail<'a> {
    pub(super) fn new(original: &'a Original<'a>, margins: &'a Margins) -> Self {
        let mut end = 0;
        let runs = original.entries.chunk_by(|a, b| a.position.table == b.position.table);
        let pieces = runs.filter_map(|run| {
            let rows = end..end + run.len();
            end = rows.end;
            let is_grid = |row: &usize| original.line(*row).is_grid_row();
            let grid = rows.clone().find(is_grid)?..last_of_grid(original, rows.clone())? + 1;
            let heading = original.wording.steady_line(original.line(grid.start));
            Some(RowRun { rows, grid, heading })
        });
        let (sequels, searches) = Default::default();
        Self { original, margins, pieces: pieces.collect(), sequels, searches }
    }

    /// The nearest row above `at` in the same table at which a search `stops`.
    ///
    /// `question` names the search. Asked again further down, it goes only as far as it was before.
    pub(super) fn search(
        &self,
        (at, table): (usize, u32),
        question: u64,
        stops: impl Fn(PassedRow) -> bool,
    ) -> Option<usize> {
        let start = self.original.table(table).start;
        let mut index = self.pieces.binary_search_by_key(&start, |piece| piece.rows.start).ok()?;
        let (mut end, mut is_own) = (at, true);
        let found = 'search: loop {
            let RowRun { rows, grid, .. } = &self.pieces[index];
            let sequel = self.sequel(index);
            for row in (rows.start..end).rev() {
                if let Some(&found) = self.searches.borrow().get(&(question, row)) {
                    break 'search found;
                }
                let may_be_repeat = sequel.is_some_and(|sequel| row < sequel.repeats_end)
                    || (!is_own && row >= grid.end);
                if stops(PassedRow { row, may_be_repeat }) {
                    break 'search Some(row);
                }
            }
            let Some(sequel) = sequel else { break None };
            (index, is_own) = (sequel.earlier, false);
            end = self.pieces[index].rows.end;
        };
        if at > start {
            self.searches.borrow_mut().insert((question, at - 1), found);
        }
        found
    }

    fn sequel(&self, index: usize) -> Option<Sequel> {
        *self.sequels.borrow_mut().entry(index).or_insert_with(|| self.find_sequel(index))
    }

    /// A piece goes on from the last with the same headings on an earlier page, or else from the
    /// one before it, unless a title or BY line has changed.
    fn find_sequel(&self, index: usize) -> Option<Sequel> {
        let (original, own) = (self.original, &self.pieces[index]);
        let top = original.sheet_of(own.rows.start).start;
        let on_earlier_pages = self.pieces.partition_point(|piece| piece.rows.start < top);
        let near = || (0..on_earlier_pages).rev().take(FARTHEST);
        let has_same_heading = |other: &usize| self.pieces[*other].heading == own.heading;
        let with_heading = near().find(has_same_heading);
        let earlier = with_heading.or(near().next())?;
        let other = &self.pieces[earlier];

        let lead = |piece: &RowRun| {
            let end = if with_heading.is_some() { piece.grid.start } else { piece.rows.start };
            let top = original.sheet_of(piece.rows.start).start;
            let lines = (top..end).rev().take(FARTHEST).map(|entry| original.line(entry));
            let section = original.entries[piece.rows.start].position.section;
            let header = self.margins.header(section).take(FARTHEST);
            let texts = lines.filter(|line| !line.is_grid_row()).chain(header);
            let said = |text: &str| (stem(text).to_owned(), original.wording.steady(text));
            texts.map(|line| said(&line.first_text())).collect::<Vec<_>>()
        };
        let (old, new) = (lead(other), lead(own));
        let replaces = |(stem, words): &(String, String)| {
            old.iter().all(|(_, known)| known != words) && old.iter().any(|(own, _)| own == stem)
        };
        if new.iter().any(replaces) {
            return None;
        }
        let steady = |row| original.wording.steady_line(original.line(row));
        let pairs = own.grid.clone().zip(other.grid.clone()).take(FARTHEST);
        let repeats = pairs.take_while(|(row, other)| steady(*row) == steady(*other)).count();
        let repeats_end = if repeats > 0 { own.grid.start + repeats } else { own.rows.start };
        Some(Sequel { earlier, repeats_end })
    }
}

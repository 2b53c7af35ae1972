//! Searches the input's lines: for the source of a copy, for lines that look alike, for data rows.
//!
//! Each index is made when it is first needed, and each search takes about constant time.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::Options;
use crate::rtf::document::PICTURE;
use crate::text::same::digit_shape;
use crate::verify::Fault;
use crate::verify::pairing::{InputLine, Inventory};
use crate::verify::reading::{
    Line, Numbers, PageCount, Wording, hash, is_copy, stem, with_open_numbers,
};

/// Of the lines that start with a copy's words, no more than these are compared with it.
const MOST_CANDIDATES: usize = 64;
/// How many rows around a line show what its table's data are like.
const SAMPLE_ROWS: usize = 6;

/// Lines by a hash of something that they have.
struct Index(Vec<(u64, u32)>);

impl Index {
    fn new(keys: impl Iterator<Item = (u64, usize)>) -> Self {
        let mut keys: Vec<_> = keys.map(|(key, line)| (key, line as u32)).collect();
        keys.sort_unstable();
        Self(keys)
    }

    fn within(
        &self,
        key: u64,
        lines: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = usize> + use<'_> {
        let before = |line: usize| self.0.partition_point(|indexed| *indexed < (key, line as u32));
        let matches = self.0.get(before(lines.start)..before(lines.end)).unwrap_or_default();
        matches.iter().map(|(_, line)| *line as usize)
    }
}

/// One for lines of text and one for grid rows, which are many and are seldom asked for.
type Indexes = [OnceCell<Index>; 2];

/// Where a source lies, seen from its copy.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Up,
    Down,
}

impl Direction {
    pub(super) fn nearest(
        self,
        mut lines: impl DoubleEndedIterator<Item = usize>,
    ) -> Option<usize> {
        if self == Self::Up { lines.next_back() } else { lines.next() }
    }
}

pub(super) struct InputLines<'d> {
    pub entries: &'d [InputLine<'d>],
    pub options: &'d Options,
    pub wording: Wording<'d>,
    renumbers_copies: bool,
    old_pages: [PageCount; 2],
    authors_order: &'d [usize],
    by_words: Indexes,
    by_letters: Indexes,
    by_look: Indexes,
    by_stem: Indexes,
    content: OnceCell<Vec<usize>>,
    /// A cache, since a title is looked at again for each of its copies.
    traits: RefCell<FxHashMap<usize, Traits>>,
}

fn words_key(line: Line) -> u64 {
    hash((line.columns().len(), line.first_text()))
}

/// What "Site=101" shares with the "Site=102" that replaces it.
#[derive(Clone, Copy)]
struct Traits {
    look: u64,
    stem: u64,
    is_inner: bool,
}

impl Traits {
    fn look_key(self) -> u64 {
        hash((self.look, self.is_inner))
    }

    fn stem_key(self) -> u64 {
        hash((self.look, self.is_inner, self.stem))
    }
}

impl<'d> InputLines<'d> {
    pub(super) fn new(inventory: &'d Inventory, entries: &'d [InputLine<'d>]) -> Self {
        Self {
            entries,
            options: inventory.options,
            wording: Wording(inventory.options),
            renumbers_copies: inventory.renumbers_copies,
            authors_order: &inventory.authors_order,
            old_pages: inventory
                .pages
                .each_ref()
                .map(|pages| PageCount::new(pages.iter().copied())),
            by_words: Indexes::default(),
            by_letters: Indexes::default(),
            by_look: Indexes::default(),
            by_stem: Indexes::default(),
            content: OnceCell::new(),
            traits: RefCell::default(),
        }
    }

    pub(super) fn line(&self, entry: usize) -> Line<'d> {
        self.entries[entry].line
    }

    pub(super) fn fault(&self, entry: usize, cause: &'static str) -> Fault {
        Fault::at(self.entries[entry].block as usize, cause)
    }

    /// The entries on one of the input's sheets.
    pub(super) fn sheet(&self, sheet: u32) -> Range<usize> {
        let before = |sheet| self.entries.partition_point(|entry| entry.position.sheet < sheet);
        before(sheet)..before(sheet + 1)
    }

    pub(super) fn sheet_of(&self, entry: usize) -> Range<usize> {
        self.sheet(self.entries[entry].position.sheet)
    }

    /// The entries of one run of rows.
    pub(super) fn table(&self, table: u32) -> Range<usize> {
        let before = |table| self.entries.partition_point(|entry| entry.position.table < table);
        before(table)..before(table + 1)
    }

    /// The index of the entries that are grid rows if `line` is one, and else of the others.
    fn index<'i, K: IntoIterator<Item = u64>>(
        &self,
        all: &'i Indexes,
        line: Line,
        keys: impl Fn(usize) -> K,
    ) -> &'i Index {
        let is_grid_row = line.is_grid_row();
        all[usize::from(is_grid_row)].get_or_init(|| {
            let entries =
                (0..self.entries.len()).filter(|e| self.line(*e).is_grid_row() == is_grid_row);
            Index::new(
                entries.flat_map(|entry| keys(entry).into_iter().map(move |key| (key, entry))),
            )
        })
    }

    /// Whether a full-width line stands between two rows of a table, as a label or comment does. A
    /// last row or two with other columns, such as "Confidential | Page 1", do not count as the
    /// table.
    pub(super) fn is_inner(&self, entry: usize) -> bool {
        if self.line(entry).is_grid_row() {
            return false;
        }
        let table = self.table(self.entries[entry].position.table);
        let below = self.content(entry + 1..table.end);
        self.content(table.start..entry).last().is_some_and(|above| {
            below.len() > 2
                || below.iter().any(|row| self.line(*row).has_edges_of(self.line(*above)))
        })
    }

    fn traits(&self, entry: usize) -> Traits {
        let line = self.line(entry);
        let (look, stem) = (line.look(), hash(stem(&line.first_text())));
        Traits { look, stem, is_inner: self.is_inner(entry) }
    }

    fn remembered_traits(&self, entry: usize) -> Traits {
        *self.traits.borrow_mut().entry(entry).or_insert_with(|| self.traits(entry))
    }

    /// Those of some entries that are formatted like `entry`, and are inside a table if it is.
    pub(super) fn alike(
        &self,
        entry: usize,
        entries: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = usize> {
        let index = self.index(&self.by_look, self.line(entry), |e| [self.traits(e).look_key()]);
        index.within(self.remembered_traits(entry).look_key(), entries)
    }

    /// The first of some entries that could replace `entry`, as "Site=102" does "Site=101".
    /// `is_inner` says whether to look inside tables or outside them.
    pub(super) fn successor(
        &self,
        entry: usize,
        is_inner: bool,
        entries: Range<usize>,
    ) -> Option<usize> {
        let index = self.index(&self.by_stem, self.line(entry), |e| [self.traits(e).stem_key()]);
        index
            .within(Traits { is_inner, ..self.remembered_traits(entry) }.stem_key(), entries)
            .next()
    }

    /// The grid rows and pictures among some entries, which are what titles and notes belong to.
    pub(super) fn content(&self, entries: Range<usize>) -> &[usize] {
        let all = self.content.get_or_init(|| {
            let is_content = |line: Line| line.is_grid_row() || line.text(0).contains(PICTURE);
            (0..self.entries.len()).filter(|entry| is_content(self.line(*entry))).collect()
        });
        let before = |end| all.partition_point(|entry| *entry < end);
        all.get(before(entries.start)..before(entries.end)).unwrap_or_default()
    }

    /// Finds the source of a copy: the nearest of some entries that starts with the same words, and
    /// that `compare` accepts.
    pub(super) fn source<T>(
        &self,
        copy: Line,
        entries: Range<usize>,
        direction: Direction,
        compare: impl Fn(usize) -> Option<T>,
    ) -> Option<(usize, T)> {
        let search = |index: &Index, key| {
            let mut candidates = index.within(key, entries.clone());
            let nearest_first = std::iter::from_fn(|| direction.nearest(&mut candidates));
            nearest_first.take(MOST_CANDIDATES).find_map(|entry| Some((entry, compare(entry)?)))
        };
        let by_words = self.index(&self.by_words, copy, |entry| [words_key(self.line(entry))]);
        search(by_words, words_key(copy)).or_else(|| {
            let by_letters = self.index(&self.by_letters, copy, |e| self.letter_keys(self.line(e)));
            search(by_letters, self.letter_keys(copy).next()?)
        })
    }

    /// One for each line of text in the first filled cell, since `--page-notes` may leave any out.
    fn letter_keys(&self, line: Line) -> impl Iterator<Item = u64> + use<> {
        let text = line.first_text();
        let lines = text.split('\n').filter(|text| !text.trim().is_empty());
        let key = |text| hash((line.columns().len(), self.wording.letters(text)));
        lines.map(key).collect::<Vec<_>>().into_iter()
    }

    /// Whether a line has the words of another, with at most the `added` ones more.
    pub(super) fn is_copy(&self, old: Line, new: Line, added: &str) -> bool {
        let is_renumbered = |old: &str, new: &str| {
            self.renumbers_copies && is_copy(&with_open_numbers(old, |_| true), new, added)
        };
        old.columns() == new.columns()
            && old.is_row() == new.is_row()
            && old
                .texts()
                .zip(new.texts())
                .all(|(old, new)| is_copy(&old, &new, added) || is_renumbered(&old, &new))
    }

    /// Whether a typed number was true of a sheet of the input.
    pub(super) fn was_true(&self, sheet: u32, numbers: Numbers) -> bool {
        self.old_pages
            .iter()
            .any(|count| count.bears_out(self.authors_order[sheet as usize], numbers))
    }

    /// Whether a row looks like data: a nearby row has the same columns, and most cells agree in
    /// format and shape, as "S-001" and "S-027" do. `repeated` rows are not compared with.
    pub(super) fn reads_as_data(&self, entry: usize, repeated: impl Fn(usize) -> bool) -> bool {
        let InputLine { line, position, .. } = self.entries[entry];
        if !line.is_grid_row() || line.frame().is_marked_heading {
            return false;
        }
        let shapes: Vec<_> =
            line.filled().map(|cell| (cell, digit_shape(&line.text(cell)))).collect();
        let is_alike = |other: Line| {
            let style = |line: Line, cell| line.cell_look(cell).map(|look| look.style);
            let alike = shapes.iter().filter(|(cell, its_shape)| {
                style(line, *cell) == style(other, *cell)
                    && *its_shape == digit_shape(&other.text(*cell))
            });
            line.has_edges_of(other) && 2 * alike.count() > shapes.len()
        };
        let table = self.table(position.table);
        let above = (table.start..entry).rev().take(SAMPLE_ROWS).filter(|row| !repeated(*row));
        let below = (entry + 1..table.end).take(MOST_CANDIDATES).filter(|row| !repeated(*row));
        let mut near = above.chain(below.take(SAMPLE_ROWS)).map(|row| self.line(row));
        near.any(|other| is_alike(other) && other.texts().ne(line.texts()))
    }
}

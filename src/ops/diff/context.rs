//! Compares the titles, headings and footnotes around a row in the two files.

use std::cell::RefCell;
use std::ops::Range;

use super::align::{Sequences, Step, align};
use super::cells::text_likeness;
use crate::model::versions::{Body, Context, Lines, NotesByPage, columns, completed_contexts};

/// Compares the contexts of the old file with those of the new.
pub(super) struct ContextComparison<'c> {
    bodies: [&'c Body<'c>; 2],
    /// The contexts again, where a page without titles, headings or footnotes has its neighbour's.
    completed: [Vec<Context>; 2],
    page_notes: NotesByPage<'c>,
    /// The footnotes last found to agree. Thousands of pages may share one long list.
    agreed: RefCell<[[Range<usize>; 2]; 4]>,
}

impl<'c> ContextComparison<'c> {
    pub(super) fn new(bodies: [&'c Body<'c>; 2], page_notes: NotesByPage<'c>) -> Self {
        let completed = completed_contexts(bodies);
        Self { bodies, completed, page_notes, agreed: RefCell::default() }
    }

    /// The lines that differ between two contexts. Steps hold indices among a file's lines.
    ///
    /// A line that `may_stand_apart` is a table's last row in one file, and may be text on the next
    /// page in the other. It then needs no column headings.
    pub(super) fn differences(&self, contexts: [usize; 2], may_stand_apart: bool) -> Vec<Step> {
        let printed = [0, 1].map(|side| &self.bodies[side].contexts[contexts[side]]);
        let completed = [0, 1].map(|side| &self.completed[side][contexts[side]]);
        let is_apart = may_stand_apart && printed.iter().any(|context| context.headings.is_empty());
        let unexplained = |list: fn(&Context) -> Vec<usize>| {
            let steps = self.compare(printed.map(list));
            let others = [completed, [printed[0], completed[1]], [completed[0], printed[1]]];
            let agree = |other: [&Context; 2]| self.compare(other.map(list)).is_empty();
            if steps.is_empty() || others.into_iter().any(agree) { Vec::new() } else { steps }
        };
        let above = unexplained(if is_apart { Context::titles } else { Context::above });
        let notes = [printed[0], printed[1], completed[0], completed[1]]
            .map(|context| [context.table_notes.clone(), context.footnotes.clone()]);
        if *self.agreed.borrow() == notes {
            return above;
        }
        let mut below = unexplained(Context::below);
        if below.is_empty() {
            self.agreed.replace(notes);
        } else if !self.page_notes.is_empty() {
            below = self.beyond_page_notes(printed);
        }
        [above, below].concat()
    }

    /// The footnotes that differ, other than those that one page may do without.
    fn beyond_page_notes(&self, contexts: [&Context; 2]) -> Vec<Step> {
        let notes = [0, 1].map(|side| self.page_notes.required(side, contexts));
        let lines = |side: usize| notes[side].iter().flat_map(|note| &note.lines);
        if notes.iter().flatten().any(|note| note.is_cut) && lines(0).eq(lines(1)) {
            return Vec::new();
        }
        self.compare(notes.map(|notes| notes.iter().map(|note| note.line).collect()))
    }

    fn compare(&self, mut lines: [Vec<usize>; 2]) -> Vec<Step> {
        for (lines, body) in lines.iter_mut().zip(self.bodies) {
            lines.retain(|line| !body.file.is_void(*line));
        }
        let lists = Lists { files: self.bodies.map(|body| &body.file), lines };
        let line = |side: usize, index: usize| lists.lines[side][index];
        let difference = |step| match step {
            Step::Pair(old, new) if lists.is_same(old, new) => None,
            Step::Pair(old, new) => Some(Step::Pair(line(0, old), line(1, new))),
            Step::Only(side, index) => Some(Step::Only(side, line(side, index))),
        };
        align(&lists).into_iter().filter_map(difference).collect()
    }
}

/// The lines above, or below, a row in each file.
struct Lists<'c> {
    files: [&'c Lines<'c>; 2],
    lines: [Vec<usize>; 2],
}

impl Lists<'_> {
    fn words(&self, side: usize, index: usize) -> String {
        self.files[side].words(self.lines[side][index])
    }
}

impl Sequences for Lists<'_> {
    fn len(&self, side: usize) -> usize {
        self.lines[side].len()
    }

    fn key(&self, side: usize, index: usize) -> u64 {
        self.files[side].lines[self.lines[side][index]].key
    }

    fn is_optional(&self, _: usize, _: usize) -> bool {
        false
    }

    fn is_same(&self, old: usize, new: usize) -> bool {
        let cells = |side: usize, index: usize| {
            let file = self.files[side];
            file.cells(self.lines[side][index]).iter().map(|cell| file.text(cell.general))
        };
        let [olds, news] =
            [(0, old), (1, new)].map(|(s, at)| self.files[s].cells(self.lines[s][at]));
        if olds.iter().zip(news).any(|(old, new)| columns::differ(old, new)) {
            return false;
        }
        // A title with a left and a right part is a row to one producer, and has a tab for another.
        let is_one_line = cells(0, old).len() == 1 || cells(1, new).len() == 1;
        cells(0, old).eq(cells(1, new)) || (is_one_line && self.words(0, old) == self.words(1, new))
    }

    fn likeness(&self, old: usize, new: usize) -> usize {
        text_likeness(&self.words(0, old), &self.words(1, new))
    }
}

//! Whether a row stands under the same titles and headings, and over the same footnotes.

use std::cell::RefCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::align::{Sequences, Step, align};
use super::body::text_likeness;
use super::columns;
use super::content::{Item, ReportContent, Setting};
use super::lines::Lines;
use super::page_notes::NotesByPage;

/// Compares the settings of the old file with those of the new.
pub(super) struct SettingComparison<'c> {
    contents: [&'c ReportContent<'c>; 2],
    /// The settings again, where a page without titles, headings or footnotes has its neighbour's.
    completed: [Vec<Setting>; 2],
    page_notes: NotesByPage<'c>,
    /// The footnotes last found to agree. Thousands of pages may share one long list.
    agreed: RefCell<[[Range<usize>; 2]; 4]>,
}

/// One page without the lines that another has may just as well have lost them.
const FEWEST_LOANS: usize = 2;

type Field = fn(&mut Setting) -> &mut Range<usize>;

impl<'c> SettingComparison<'c> {
    pub(super) fn new(contents: [&'c ReportContent<'c>; 2], page_notes: NotesByPage<'c>) -> Self {
        let mut completed = contents.map(|content| content.settings.clone());
        let fields: [(Field, bool); 4] = [
            (|setting| &mut setting.titles, false),
            (|setting| &mut setting.headings, false),
            (|setting| &mut setting.table_notes, true),
            (|setting| &mut setting.footnotes, true),
        ];
        let have_breaks_moved = rows_by_page(contents[0]) != rows_by_page(contents[1]);
        for (field, is_below) in fields {
            let mut tried = completed.clone();
            let mut repeats =
                |within| [0, 1].map(|s| repeats(&contents[s].file, &mut tried[s], field, within));
            // `--no-guess` repeats lines on some pages and leaves them off others.
            let may_lack = contents[0].file.options.no_guess && have_breaks_moved;
            let [at_all, under_one_title] =
                [false, true].map(|within| if may_lack { [false; 2] } else { repeats(within) });
            // If one file repeats these lines on each page, a page of the other that lacks them may
            // have lost them. So that must be true of several pages, or the breaks must have moved.
            let is_wary = at_all.contains(&true);
            for side in (0..2).filter(|side| !under_one_title[*side]) {
                let loans =
                    complete(&contents[side].file, &mut tried[side], field, is_below, is_wary);
                if !is_wary || loans >= FEWEST_LOANS || have_breaks_moved {
                    completed[side] = std::mem::take(&mut tried[side]);
                }
            }
        }
        Self { contents, completed, page_notes, agreed: RefCell::default() }
    }

    /// The lines that differ between two settings. Steps hold positions among a file's lines.
    ///
    /// A line that `is_loose` closes a table or stands apart from it, as the page allows.
    pub(super) fn differences(&self, settings: [usize; 2], is_loose: bool) -> Vec<Step> {
        let own = [0, 1].map(|side| &self.contents[side].settings[settings[side]]);
        let completed = [0, 1].map(|side| &self.completed[side][settings[side]]);
        let is_apart = is_loose && own.iter().any(|setting| setting.headings.is_empty());
        let unexplained = |list: fn(&Setting) -> Vec<usize>| {
            let steps = self.compare(own.map(list));
            let others = [completed, [own[0], completed[1]], [completed[0], own[1]]];
            let agree = |other: [&Setting; 2]| self.compare(other.map(list)).is_empty();
            if steps.is_empty() || others.into_iter().any(agree) { Vec::new() } else { steps }
        };
        let above = unexplained(if is_apart { Setting::titles } else { Setting::above });
        let notes = [own[0], own[1], completed[0], completed[1]]
            .map(|setting| [setting.table_notes.clone(), setting.footnotes.clone()]);
        if *self.agreed.borrow() == notes {
            return above;
        }
        let mut below = unexplained(Setting::below);
        if below.is_empty() {
            self.agreed.replace(notes);
        } else if !self.page_notes.is_empty() {
            below = self.beyond_page_notes(own);
        }
        [above, below].concat()
    }

    /// The footnotes that differ, other than those that one page may do without.
    fn beyond_page_notes(&self, settings: [&Setting; 2]) -> Vec<Step> {
        let notes = [0, 1].map(|side| self.page_notes.required(side, settings));
        let lines = |side: usize| notes[side].iter().flat_map(|note| &note.lines);
        if notes.iter().flatten().any(|note| note.is_cut) && lines(0).eq(lines(1)) {
            return Vec::new();
        }
        self.compare(notes.map(|notes| notes.iter().map(|note| note.line).collect()))
    }

    fn compare(&self, mut lines: [Vec<usize>; 2]) -> Vec<Step> {
        for (lines, content) in lines.iter_mut().zip(self.contents) {
            lines.retain(|line| !content.file.is_void(*line));
        }
        let lists = Lists { files: self.contents.map(|content| &content.file), lines };
        let line = |side: usize, index: usize| lists.lines[side][index];
        let difference = |step| match step {
            Step::Pair(old, new) if lists.is_same(old, new) => None,
            Step::Pair(old, new) => Some(Step::Pair(line(0, old), line(1, new))),
            Step::Only(side, index) => Some(Step::Only(side, line(side, index))),
        };
        align(&lists).into_iter().filter_map(difference).collect()
    }
}

/// How many lines of its own each page has.
fn rows_by_page(content: &ReportContent) -> Vec<usize> {
    let leaf = |item: &Item| content.settings[item.setting].leaf;
    let pages = content.items.chunk_by(|one, next| leaf(one) == leaf(next));
    pages.map(|page| page.iter().filter(|item| !item.is_repeat).count()).collect()
}

/// The keys of those of some lines that stand in a page margin, or of those that do not.
fn keys(file: &Lines, lines: &Range<usize>, in_margin: bool) -> Vec<u64> {
    let lines = file.lines[lines.clone()].iter();
    lines.filter(|line| line.role.is_in_margin() == in_margin).map(|line| line.key).collect()
}

/// Whether a file has the same lines on two pages. If those also have the same titles, it repeats
/// them from page to page, and is not one that states them once for each BY group.
fn repeats(file: &Lines, settings: &mut [Setting], field: Field, under_one_title: bool) -> bool {
    let mut first_leaves = FxHashMap::default();
    settings.iter_mut().any(|setting| {
        let (leaf, in_body) = (file.leaves[setting.leaf].origin, keys(file, field(setting), false));
        let titles = under_one_title.then(|| keys(file, &setting.titles, false));
        !in_body.is_empty() && *first_leaves.entry((titles, in_body)).or_insert(leaf) != leaf
    })
}

/// Lends each page that lacks some lines those of the page before, or after if they stand below.
/// If `is_wary`, only within one table. Returns the most pages to which the same lines were lent.
fn complete(
    file: &Lines,
    settings: &mut [Setting],
    field: Field,
    is_below: bool,
    is_wary: bool,
) -> usize {
    let is_one_table = |own: &Setting, other: &Setting| {
        [(&own.titles, &other.titles), (&own.headings, &other.headings)].into_iter().all(
            |(a, b)| {
                let (a, b) = (keys(file, a, false), keys(file, b, false));
                a.is_empty() || b.is_empty() || a == b
            },
        )
    };
    let mut order: Vec<&mut Setting> = settings.iter_mut().collect();
    if is_below {
        order.reverse();
    }
    // The last setting as it was, and the lines that it ended up with.
    let mut last: Option<(Setting, Range<usize>)> = None;
    let (mut loans, mut most_loans) = (0, 0);
    for setting in order {
        let (before, own) = (setting.clone(), field(setting).clone());
        let mut is_lent = false;
        if let Some((mut last, lent)) = last {
            is_lent = (last.leaf != before.leaf || *field(&mut last) == own)
                && keys(file, &own, false).is_empty()
                && keys(file, &own, true) == keys(file, &lent, true)
                && (!is_wary || is_one_table(&before, &last));
            if is_lent {
                loans += usize::from(last.leaf != before.leaf && lent.len() > own.len());
                *field(setting) = lent;
            }
        }
        (loans, most_loans) = (if is_lent { loans } else { 0 }, most_loans.max(loans));
        last = Some((before, field(setting).clone()));
    }
    most_loans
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

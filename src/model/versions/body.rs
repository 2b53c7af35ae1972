//! A file without its pagination: the body lines in order, each with what it stands under and over.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::agree::roles::{Roles, Votes};
use super::lines::{Leaf, LineRole, Lines, TextLine};

/// A line of the body. One with no cells stands in for the body of an empty page or table.
pub(crate) struct Item {
    pub line: usize,
    /// Its position in [`Body::settings`].
    pub setting: usize,
    /// A page number in it is pagination.
    pub is_general: bool,
    /// Nothing but repeats lies between it and the top of its page.
    pub opens_page: bool,
    /// Nothing but repeats lies between it and column headings.
    pub opens_table: bool,
    /// It only repeats a label, caption or note, so the other file need not have it.
    pub is_repeat: bool,
}

/// The lines around one table, or around text, on one page.
#[derive(Clone, Default)]
pub(crate) struct Setting {
    pub leaf: usize,
    pub titles: Range<usize>,
    pub headings: Range<usize>,
    pub table_notes: Range<usize>,
    pub footnotes: Range<usize>,
}

impl Setting {
    pub(crate) fn titles(&self) -> Vec<usize> {
        self.titles.clone().collect()
    }

    pub(crate) fn above(&self) -> Vec<usize> {
        self.titles.clone().chain(self.headings.clone()).collect()
    }

    pub(crate) fn below(&self) -> Vec<usize> {
        self.table_notes.clone().chain(self.footnotes.clone()).collect()
    }
}

/// What the leaves before and after one leaf say. It is kept for the last leaf that was asked for.
#[derive(Default)]
struct Neighbours {
    leaf: Option<usize>,
    /// The keys of the titles and captions that hold where the leaf starts.
    heads: FxHashSet<u64>,
    /// The keys of the lines around the rows of the next leaf.
    notes: FxHashSet<u64>,
}

impl Neighbours {
    fn of(&mut self, file: &Lines, leaf: usize) -> &Self {
        if self.leaf.replace(leaf) != Some(leaf) {
            let before = leaf.checked_sub(1).map(|before| &file.leaves[before].last_heads);
            self.heads = before.into_iter().flatten().map(|line| file.lines[*line].key).collect();
            let after = file.leaves.get(leaf + 1).map_or(0..0, |after| after.lines.clone());
            let notes = file.lines[after].iter().filter(|line| !line.role.is_body_row());
            self.notes = notes.map(|line| line.key).collect();
        }
        self
    }
}

pub(crate) struct Body<'d> {
    pub file: Lines<'d>,
    pub items: Vec<Item>,
    pub settings: Vec<Setting>,
}

impl<'d> Body<'d> {
    pub(crate) fn new(mut file: Lines<'d>, roles: &Roles) -> Self {
        let leaves = std::mem::take(&mut file.leaves);
        let items = Vec::with_capacity(file.lines.len());
        let mut this = Self { file, items, settings: Vec::new() };
        for (index, leaf) in leaves.iter().enumerate().filter(|(_, leaf)| !leaf.lines.is_empty()) {
            this.add_leaf(index, leaf, roles);
        }
        this.file.leaves = leaves;
        this.mark_repeats();
        this
    }

    pub(crate) fn setting(&self, item: usize) -> &Setting {
        &self.settings[self.items[item].setting]
    }

    /// Marks the items that repeat another page's, and moves the top of each page down past them.
    fn mark_repeats(&mut self) {
        let Self { file, items, settings } = self;
        let mut neighbours = Neighbours::default();
        let mut is_at_top = false;
        for index in 0..items.len() {
            let Item { line, setting, opens_page, opens_table, .. } = items[index];
            let (TextLine { role, key, .. }, leaf) = (&file.lines[line], settings[setting].leaf);
            is_at_top |= opens_page;
            items[index].is_repeat = match role {
                LineRole::Restated => true,
                LineRole::Title | LineRole::Caption => {
                    is_at_top && neighbours.of(file, leaf).heads.contains(key)
                }
                LineRole::TableNote | LineRole::Note | LineRole::Footnote => {
                    let ends_page = |line: &TextLine| {
                        !line.role.is_body_row() && line.role != LineRole::Heading
                    };
                    let rest = &file.lines[line..file.leaves[leaf].lines.end];
                    neighbours.of(file, leaf).notes.contains(key) && rest.iter().all(ends_page)
                }
                _ => false,
            };
            is_at_top &= matches!(role, LineRole::Restated | LineRole::Title | LineRole::Caption);
            let opens_table = opens_table && items[index].is_repeat;
            if let Some(next) = items.get_mut(index + 1).filter(|_| is_at_top) {
                (next.opens_page, next.opens_table) = (true, next.opens_table || opens_table);
            }
        }
    }

    fn add_leaf(&mut self, index: usize, leaf: &Leaf, roles: &Roles) {
        let votes =
            |line: &TextLine| if leaf.is_margin { Votes::default() } else { roles.of(line.key) };
        let Range { start, end } = leaf.lines.clone();
        let lines = &self.file.lines;
        let is_title = |line: &&TextLine| votes(line).title && line.role != LineRole::Footer;
        let titles = start..start + lines[start..end].iter().take_while(is_title).count();
        let is_note = |line: &&TextLine| votes(line).footnote || votes(line).table_note;
        let notes_start = end - lines[titles.end..end].iter().rev().take_while(is_note).count();
        let body_end = self.run(notes_start..end, |line| votes(line).table_note).end;
        let page = Setting {
            leaf: index,
            titles: titles.clone(),
            footnotes: body_end..end,
            ..Setting::default()
        };
        let mut next = titles.end;
        loop {
            let opens_page = next == titles.end;
            let headings = self.run(next..notes_start, |line| votes(line).heading);
            let ends_table = |line: &TextLine| {
                line.follows_gap
                    || (line.role == LineRole::Heading && votes(line).heading)
                    || (line.role == LineRole::TableNote && votes(line).table_note)
            };
            let first = (headings.end + 1).min(notes_start);
            let body = headings.end..self.run(first..notes_start, |line| !ends_table(line)).end;
            let table_notes = self.run(body.end..body_end, |line| votes(line).table_note);
            next = table_notes.end;
            let opens_table = !headings.is_empty();
            self.settings.push(Setting { headings, table_notes, ..page.clone() });
            let body = if body.is_empty() {
                self.stand_in(next.saturating_sub(1).max(start))
            } else {
                body
            };
            for line in body.clone() {
                let TextLine { role, key, .. } = self.file.lines[line];
                self.items.push(Item {
                    line,
                    setting: self.settings.len() - 1,
                    is_general: role == LineRole::Text || roles.is_suspected(key),
                    opens_page: opens_page && line == body.start,
                    opens_table: opens_table && line == body.start,
                    is_repeat: false,
                });
            }
            if next >= body_end {
                break;
            }
        }
    }

    /// The lines with which `lines` starts that pass a test.
    fn run(&self, lines: Range<usize>, test: impl Fn(&TextLine) -> bool) -> Range<usize> {
        let count = self.file.lines[lines.clone()].iter().take_while(|line| test(line)).count();
        lines.start..lines.start + count
    }

    fn stand_in(&mut self, near: usize) -> Range<usize> {
        let lines = &mut self.file.lines;
        let place = lines[near].place;
        lines.push(TextLine {
            place,
            role: LineRole::Text,
            cells: 0..0,
            key: 0,
            follows_gap: true,
        });
        lines.len() - 1..lines.len()
    }
}

//! Checks repeated titles, BY lines and footnotes.
//!
//! A line may be repeated until another that looks like it takes its place: "Site=101" may not
//! stand over a page below "Site=102". Footnotes follow the same rule, read from the bottom up.

use std::cell::OnceCell;
use std::ops::Range;

use super::input_lines::{Direction, InputLines};
use super::notes::Omissions;
use crate::verify::pairing::Added;
use crate::verify::reading::{names_output, stem};
use crate::verify::{Fault, Verdict};

/// No search for a line passes over more than this many others, which keeps the time linear.
const MOST_LINES: usize = 32;

/// A page break, with the sources of the lines that are repeated on one side of it.
struct RepeatsAtBreak<'a> {
    input: &'a InputLines<'a>,
    /// The entry that follows the break.
    at: usize,
    sheet: Range<usize>,
    direction: Direction,
    /// In order.
    sources: Vec<usize>,
}

/// The titles that open a page. Their sources must lie above the entry `end`.
pub(super) fn check_titles(input: &InputLines, at: usize, end: usize, all: &[Added]) -> Verdict {
    let sheet = input.sheet_of(at - 1);
    let added = input.options.title_continued.as_deref().unwrap_or_default();
    let mut sources: Vec<usize> = Vec::new();
    for copy in all.iter().rev() {
        let changes = |entry| input.is_copy(input.line(entry), copy.line, added).then_some(());
        let above = sheet.start..sources.last().copied().unwrap_or(end);
        let cause = "a repeated title does not stand above it, in those words and that order";
        let found = input.source(copy.line, above, Direction::Up, changes);
        let (source, ()) = found.ok_or(Fault::at(copy.block, cause))?;
        sources.push(source);
    }
    sources.reverse();
    let repeats = RepeatsAtBreak { input, at, sheet, direction: Direction::Up, sources };
    repeats.check_each(all, |source| repeats.check_title(source))
}

/// The lines that start as "Table 14.1" does and have a table under them, in order.
#[derive(Default)]
pub(super) struct OutputNames(OnceCell<Vec<usize>>);

impl OutputNames {
    fn any_within(&self, input: &InputLines, entries: Range<usize>) -> bool {
        let all = self.0.get_or_init(|| {
            let is_name = |entry: &usize| {
                let table = || input.table(input.entries[*entry].position.table);
                let line = input.line(*entry);
                !line.is_grid_row()
                    && names_output(&line.text(0))
                    && input.content(table().start..*entry).is_empty()
            };
            (0..input.entries.len()).filter(is_name).collect()
        });
        let next = all.get(all.partition_point(|name| *name < entries.start));
        next.is_some_and(|name| *name < entries.end)
    }
}

/// The footnotes that close a page.
pub(super) fn check_footnotes(
    input: &InputLines,
    at: usize,
    all: &[Added],
    names: &OutputNames,
    omissions: &mut Omissions,
) -> Verdict {
    let sheet = input.sheet_of(at - 1);
    let mut sources: Vec<usize> = Vec::new();
    for copy in all {
        let changes = |entry| Omissions::between(input, input.line(entry), copy.line);
        let below = sources.last().map_or(at, |last| last + 1)..sheet.end;
        let cause = "a repeated footnote does not stand below it, in those words and that order";
        let found = input.source(copy.line, below, Direction::Down, changes);
        let (source, omitted) = found.ok_or(Fault::at(copy.block, cause))?;
        omissions.add(at - 1, copy.block, omitted);
        sources.push(source);
    }
    let repeats = RepeatsAtBreak { input, at, sheet, direction: Direction::Down, sources };
    repeats.check_each(all, |source| repeats.check_footnote(source, names))
}

type TitleVerdict = Result<(), &'static str>;

impl RepeatsAtBreak<'_> {
    fn check_each(&self, copies: &[Added], check: impl Fn(usize) -> TitleVerdict) -> Verdict {
        for (copy, &source) in copies.iter().zip(&self.sources) {
            if self.input.reads_as_data(source, |row| self.has(row)) {
                return Err(Fault::at(copy.block, "a row of data is repeated"));
            }
            check(source).map_err(|cause| Fault::at(copy.block, cause))?;
        }
        Ok(())
    }

    fn has(&self, entry: usize) -> bool {
        self.sources.binary_search(&entry).is_ok()
    }

    /// The lines between a source and the break, in two parts: those before the source's own table
    /// is reached, and the rest. A repeated title with several cells does not count as a table.
    fn between(&self, source: usize) -> [Range<usize>; 2] {
        let is_up = self.direction == Direction::Up;
        let all = if is_up { source + 1..self.at } else { self.at..source };
        let content = self.input.content(all.clone());
        let nth = |index: usize| content[if is_up { index } else { content.len() - 1 - index }];
        let most = content.len().min(MOST_LINES);
        let skipped = (0..most).take_while(|index| self.has(nth(*index))).count();
        if is_up {
            let edge = content.get(skipped).copied().unwrap_or(all.end);
            [all.start..edge, edge..all.end]
        } else {
            let edge = content.iter().rev().nth(skipped).map_or(all.start, |last| last + 1);
            [edge..all.end, all.start..edge]
        }
    }

    /// Whether a later line has taken the place of `source`.
    ///
    /// One with the same stem always has, as "Site=102" after "Site=101". One that only looks the
    /// same has too, unless the user counted `source` as a title, the other is repeated as well, or
    /// more lines of that look stand beside `source` or on the new page.
    fn is_replaced(
        &self,
        source: usize,
        [beside, beyond]: [Range<usize>; 2],
        is_counted: bool,
        on_page: Range<usize>,
    ) -> bool {
        let (input, line) = (self.input, self.input.line(source));
        let has_successor = |is_inner| input.successor(source, is_inner, beyond.clone()).is_some();
        // A BY line above a table may have its successors among the rows.
        let is_by_line =
            self.direction == Direction::Up && stem(&line.first_text()).ends_with(['=', ':', '：']);
        if has_successor(false) || (is_by_line && has_successor(true)) {
            return true;
        }
        let has_alike = |entries| input.alike(source, entries).next().is_some();
        let mut alike = input.alike(source, beyond);
        let mut rivals = std::iter::from_fn(|| self.direction.nearest(&mut alike)).take(MOST_LINES);
        let nearest = rivals.find(|rival| !self.is_of_other_side(*rival));
        nearest.is_some_and(|rival| {
            !(is_counted || self.has(rival) || has_alike(beside) || has_alike(on_page))
        })
    }

    /// Whether a line between two tables is of the opposite kind to the one being checked. If the
    /// sheet starts with "Site=101", then "Site=102" is a BY line, and replaces no footnote.
    fn is_of_other_side(&self, entry: usize) -> bool {
        let content = self.input.content(self.sheet.clone());
        let Some((first, last)) = content.first().zip(content.last()) else { return false };
        let [this_side, other] = match (self.sheet.start..*first, last + 1..self.sheet.end) {
            (top, foot) if self.direction == Direction::Up => [top, foot],
            (top, foot) => [foot, top],
        };
        let is_in = |end| self.input.successor(entry, false, end).is_some();
        is_in(other) && !is_in(this_side)
    }

    fn check_title(&self, source: usize) -> TitleVerdict {
        let (input, line) = (self.input, self.input.line(source));
        let next_table = input.content(self.at..self.sheet.end).first().copied();
        let on_page = self.at..next_table.unwrap_or(self.at);
        let [beside, beyond] = self.between(source);
        let successor = |entries| input.successor(source, false, entries);
        let text = line.first_text();
        let is_by_line = stem(&text).strip_suffix('=').is_some_and(|name| !name.ends_with(' '));
        let is_counted = input.options.titles.is_some_and(|n| self.rank(source) < n);
        if self.is_replaced(source, [beside.clone(), beyond], is_counted, on_page.clone())
            || (is_by_line && successor(beside).is_some_and(|next| !self.has(next)))
        {
            return Err("a title or BY line is repeated after another has taken its place");
        }
        // A break among the titles themselves leaves the rest of them on the new page.
        let is_past_table = !input.content(source + 1..self.at).is_empty();
        match successor(on_page) {
            Some(_) if is_past_table => Err("a title or BY line is repeated over its successor"),
            _ => Ok(()),
        }
    }

    fn check_footnote(&self, source: usize, names: &OutputNames) -> TitleVerdict {
        let input = self.input;
        if input.options.footnotes.is_some_and(|count| self.rank(source) < count) {
            return Ok(());
        }
        let [beside, beyond] = self.between(source);
        let is_general = input.entries[source].position.is_sas_footnote;
        // Under prose that leads up to the first table, no other table can claim it.
        let follows_table = !input.content(self.sheet.start..self.at).is_empty();
        let first_table = input.content(beyond.clone()).first().filter(|_| !follows_table);
        match names.any_within(input, first_table.map_or(beyond.start, |row| *row)..beyond.end)
            || (!is_general && self.is_replaced(source, [beside, beyond], false, 0..0))
        {
            true => Err("a note is repeated under a table that is not its own"),
            false => Ok(()),
        }
    }

    /// How many lines of its sheet and section come before a title, or after a footnote.
    fn rank(&self, source: usize) -> usize {
        let entries = &self.input.entries[self.sheet.clone()];
        let section = self.input.entries[source].position.section;
        let start = |section| entries.partition_point(|entry| entry.position.section < section);
        match self.direction {
            Direction::Up => source - self.sheet.start - start(section),
            Direction::Down => self.sheet.start + start(section + 1) - 1 - source,
        }
    }
}

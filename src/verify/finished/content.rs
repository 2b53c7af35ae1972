//! Point 1: every row and paragraph is there once, in order, with its words.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{BeforeAndAfter, Places};
use crate::Panels;
use crate::text::given_marks;
use crate::text::page_number::PageNumber;
use crate::verify::reading::{Line, Wording, hash, is_copy, printable};
use crate::verify::{Fault, Verdict};

fn is_filled(cell: &&str) -> bool {
    !cell.trim().is_empty()
}

/// The cells that [`BeforeAndAfter::stands_in_another`] has found, so that each is looked for once.
type FoundCells = FxHashSet<Vec<String>>;

impl BeforeAndAfter<'_> {
    /// `traced` has, for each block of the original, the one of the output that holds its place.
    pub(super) fn pair_lines(&self, traced: &[u32]) -> Result<Vec<Option<u32>>, Fault> {
        let (mut found, mut in_panels) = (FoundCells::default(), Vec::new());
        let mut is_taken = vec![false; self.new.document.body.len()];
        let mut places = vec![None; traced.len()];
        // From the end, since a removed line is traced to the next block, whose own line must claim
        // it first.
        for (block, &place) in traced.iter().enumerate().rev() {
            if self.old.line(block).is_empty() || is_taken.get(place as usize) != Some(&false) {
                continue;
            }
            let is_cut = self.is_cut_into_panels(block, place);
            if is_cut || self.keeps_words(block, place, &mut found) {
                (places[block], is_taken[place as usize]) = (Some(place), true);
                in_panels.extend(is_cut.then_some(block));
            }
        }
        self.check_gone(&places, traced, &mut found)?;
        self.check_panels(&in_panels, traced, &is_taken, &mut found)?;
        self.check_order(&places)?;
        Ok(places)
    }

    fn new_line(&self, place: u32) -> Line<'_> {
        Line::Read(self.new, &self.new.document.body[place as usize])
    }

    fn is_cut_into_panels(&self, block: usize, place: u32) -> bool {
        let new = self.new_line(place);
        self.options.split_columns
            && new.is_row()
            && new.columns().len() < self.old.cells(block).count()
    }

    fn keeps_words(&self, block: usize, place: u32, found: &mut FoundCells) -> bool {
        let (mut old, mut new) = (self.old.cells(block), self.new_line(place).texts());
        let are_kept = old.by_ref().all(|was| {
            new.next().is_some_and(|is| was == is || self.may_become(block, was, &is, found))
        });
        (are_kept && new.next().is_none() && self.new_line(place).filled().next().is_some())
            || self.is_same_paragraph(block, place)
    }

    /// A line of plain text says the same, even if its new page lets it be cut into other cells.
    fn is_same_paragraph(&self, block: usize, place: u32) -> bool {
        let old = self.old.cells(block).collect::<Vec<_>>().join(" ");
        let new = self.new_line(place).texts().collect::<Vec<_>>().join(" ");
        self.new.document.body[place as usize].row().is_none() && printable(&old) == printable(&new)
    }

    /// Whether a cell differs only by a touch, a page number, or a key that was filled or emptied.
    fn may_become(&self, block: usize, old: &str, new: &str, found: &mut FoundCells) -> bool {
        let is_row = self.old.lines[block].is_row;
        match [old, new].map(|cell| is_filled(&cell)) {
            [false, false] => true,
            [false, true] => is_row && self.stands_in_another(block, &[new], |_| true, found),
            [true, false] => is_row && self.was_restated(block, old, found),
            // `--reflow` empties a restated key, and a cut at the same row fills it in again.
            [true, true]
                if is_row
                    && self.options.continued_keys
                    && is_copy(old, new, &self.options.continued)
                    && self.was_restated(block, old, found) =>
            {
                true
            }
            [true, true] => {
                let (old, new) = (self.resolved(old), self.resolved(new));
                let was_true = |number: &PageNumber| {
                    self.old.was_true(&number.identity(&old, &given_marks(self.options)))
                };
                Wording(self.options).is_renumbered(&old, &new, was_true)
            }
        }
    }

    fn was_restated(&self, block: usize, cell: &str, found: &mut FoundCells) -> bool {
        self.options.reflow && self.stands_in_another(block, &[cell], |other| other < block, found)
    }

    /// Whether another line of the original has all these cells, "continued" and page numbers
    /// aside. The nearest lines are tried first, since a repeat is never far from its source.
    fn stands_in_another(
        &self,
        block: usize,
        cells: &[&str],
        may_be_source: impl Fn(usize) -> bool,
        found: &mut FoundCells,
    ) -> bool {
        let wanted: Vec<String> = cells.iter().map(|cell| self.comparable(cell)).collect();
        let has_all = |other: usize| {
            cells.iter().zip(&wanted).all(|(cell, comparable)| {
                let initial = |text: &str| text.chars().find(|c| c.is_alphanumeric());
                let may_match = |text: &str| self.options.symbols || initial(text) == initial(cell);
                let mut texts = self.old.cells(other).filter(is_filled);
                texts.any(|text| {
                    text == *cell || (may_match(text) && self.comparable(text) == *comparable)
                })
            })
        };
        let count = self.old.lines.len();
        let mut others =
            (1..count).flat_map(|far| [block.checked_sub(far), Some(block + far)]).flatten();
        let is_found = found.contains(&wanted)
            || others.any(|other| other < count && may_be_source(other) && has_all(other));
        if is_found {
            found.insert(wanted);
        }
        is_found
    }

    /// A line may go only if it repeated another at a break that `--reflow` joined, or if
    /// `--page-notes` shows it on other pages.
    fn check_gone(&self, places: &Places, traced: &[u32], found: &mut FoundCells) -> Verdict {
        let old = self.old;
        let mut end = 0;
        for run in places.chunk_by(|a, b| a.is_none() && b.is_none()) {
            let blocks = end..end + run.len();
            end = blocks.end;
            let is_gone = |block: &usize| places[*block].is_none() && !old.line(*block).is_empty();
            for block in blocks.clone().filter(is_gone) {
                let cells: Vec<&str> = old.cells(block).filter(is_filled).collect();
                let is_left_out = || {
                    let mut lines = cells.iter().flat_map(|cell| cell.lines()).filter(is_filled);
                    cells.len() == 1 && lines.all(|line| self.is_note_elsewhere(line))
                };
                let mut is_joined = || {
                    let sheet = old.sheet_of(block);
                    let is_continuation = matches!(cells[..], [text] if Wording(self.options).says_continued(text, true));
                    (blocks.start <= sheet.start || sheet.end <= blocks.end)
                        && (is_continuation
                            || self.stands_in_another(
                                block,
                                &cells,
                                |other| places[other].is_some(),
                                found,
                            ))
                };
                if !((self.options.reflow && is_joined()) || is_left_out()) {
                    let cause = "a row or paragraph of the original is lost or changed";
                    return Err(Fault::at(traced[block] as usize, cause));
                }
            }
        }
        Ok(())
    }

    /// Each cell of a row that was cut must be in its first panel, or in a row that is new.
    fn check_panels(
        &self,
        rows: &[usize],
        traced: &[u32],
        is_taken: &[bool],
        found: &mut FoundCells,
    ) -> Verdict {
        if rows.is_empty() {
            return Ok(());
        }
        let key = |cell: &str| hash(printable(&self.resolved(cell)));
        let mut spare = FxHashMap::<u64, usize>::default();
        let firsts = rows.iter().map(|row| traced[*row]);
        for place in
            (0..is_taken.len() as u32).filter(|place| !is_taken[*place as usize]).chain(firsts)
        {
            self.new_line(place)
                .texts()
                .for_each(|cell| *spare.entry(key(&cell)).or_default() += 1);
        }
        for &row in rows {
            for cell in self.old.cells(row).filter(is_filled) {
                let mut first = self.new_line(traced[row]).texts();
                match spare.get_mut(&key(cell)).filter(|count| **count > 0) {
                    Some(count) => *count -= 1,
                    None if first.any(|new| {
                        is_filled(&&*new) && self.may_become(row, cell, &new, found)
                    }) => {}
                    None if self.was_restated(row, cell, found) => {}
                    None => return Err(Fault::at(traced[row] as usize, "a cell is in no panel")),
                }
            }
        }
        Ok(())
    }

    /// Only `--panels interleave` changes the order, and it moves whole pages.
    fn check_order(&self, places: &Places) -> Verdict {
        let kept = places.iter().flatten().copied();
        let is_moved = |above, below| {
            self.options.panels == Panels::Interleave && self.page_of(above) != self.page_of(below)
        };
        let mut pairs = kept.clone().zip(kept.skip(1));
        match pairs.find(|(above, below)| below < above && !is_moved(*above, *below)) {
            Some((_, below)) => Err(Fault::at(below as usize, "rows are out of their order")),
            None => Ok(()),
        }
    }
}

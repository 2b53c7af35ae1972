//! Finds the page headers and footers that stand in a file's body, as after `--titles-in body`.
//!
//! Otherwise they would pass for a small table, or hide the titles under them. Matching only their
//! letters is safe, since their full text is still compared afterwards.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Options;
use crate::model::{Report, Rows, sheets};
use crate::rtf::document::{Block, Document, Margin, PageKind};
use crate::text::same;

/// A header or footer with more rows and paragraphs of text is not looked for.
const MOST_BLOCKS: usize = 64;

/// The letters of each line of text in a block.
type BlockLetters = Vec<String>;

/// The headers, or the footers, that either file has in its margins.
#[derive(Default)]
struct KnownMargins {
    /// Their blocks from the edge of the page inwards, with the pages that they are for.
    whole: FxHashMap<Vec<BlockLetters>, PageKind>,
    lengths: BTreeSet<usize>,
    lines: FxHashSet<String>,
}

/// The headers and footers that were found in one file's body.
#[derive(Default)]
pub(crate) struct MovedMargins {
    /// For each sheet, the blocks of its header and of its footer. Empty if there are none at all.
    pub blocks: Vec<[Range<usize>; 2]>,
    kinds: Vec<[PageKind; 2]>,
    /// For each margin, whether either file leaves it empty on first or even pages.
    has_empty_special: [bool; 2],
}

fn letters(document: &Document, block: &Block, options: &Options) -> BlockLetters {
    let text = same::steady(&document.block_text(block), options);
    text.split('\n').filter(|line| !line.trim().is_empty()).map(same::letters).collect()
}

impl KnownMargins {
    fn of(files: [&Document; 2], margin: Margin, options: &Options) -> Self {
        let mut known = Self::default();
        for file in files {
            let mut kinds = vec![PageKind::Usual; file.stories.len()];
            for (section, kind) in file
                .sections
                .iter()
                .flat_map(|section| [(section, PageKind::First), (section, PageKind::Even)])
            {
                section.story(margin, kind).into_iter().for_each(|story| kinds[story] = kind);
            }
            for (story, kind) in
                file.stories.iter().zip(kinds).filter(|(story, _)| story.margin == margin)
            {
                let shown = story.blocks.iter().filter(|block| !file.is_blank_block(block));
                let mut blocks: Vec<_> = shown.map(|block| letters(file, block, options)).collect();
                if margin == Margin::Footer {
                    blocks.reverse();
                }
                if (1..=MOST_BLOCKS).contains(&blocks.len()) {
                    known.lengths.insert(blocks.len());
                    known.lines.extend(blocks.iter().flatten().cloned());
                    let known = known.whole.entry(blocks).or_insert(kind);
                    *known = if kind == PageKind::Usual { kind } else { *known };
                }
            }
        }
        known
    }

    /// How many of a page's blocks, from its edge inwards, are one of these, and for which pages.
    fn count(&self, blocks: &[BlockLetters], margin: Margin) -> (usize, PageKind) {
        let whole = |length: &usize| Some((*length, *self.whole.get(blocks.get(..*length)?)?));
        // `--page-notes` may have left any lines out of a footer.
        let in_part = || {
            let mut seen = FxHashSet::default();
            let is_known = |line: &String| !line.is_empty() && self.lines.contains(line);
            let known = blocks
                .iter()
                .take_while(|block| block.iter().all(|line| is_known(line) && seen.insert(line)));
            (if margin == Margin::Footer { known.count() } else { 0 }, PageKind::Usual)
        };
        self.lengths.iter().rev().find_map(whole).unwrap_or_else(in_part)
    }
}

impl MovedMargins {
    pub(crate) fn in_both(files: [&Document; 2], options: &Options) -> [Self; 2] {
        let known = Margin::BOTH.map(|margin| KnownMargins::of(files, margin, options));
        let has_first = files
            .iter()
            .flat_map(|file| &file.sections)
            .any(|section| section.format.first_page_differs);
        let has_even = files.iter().any(|file| file.settings.facing_pages);
        let has_empty_special = known.each_ref().map(|known| {
            let lacks = |kind| known.whole.values().all(|found| *found != kind);
            (has_first && lacks(PageKind::First)) || (has_even && lacks(PageKind::Even))
        });
        files.map(|file| Self { has_empty_special, ..Self::find(file, &known, options) })
    }

    fn find(file: &Document, known: &[KnownMargins; 2], options: &Options) -> Self {
        let (rows, mut found) = (Rows::of(file), Self::default());
        if known.iter().all(|margins| margins.whole.is_empty()) {
            return found;
        }
        for sheet in sheets(file) {
            let (mut rest, mut blocks, mut kinds) =
                (sheet.clone(), [0..0, 0..0], [PageKind::Usual; 2]);
            let section = file.section_of(rows.shown(sheet.clone()).next().unwrap_or(sheet.start));
            let section = file.section_as_stated(section, sheet.end);
            for margin in Margin::BOTH {
                let (side, story) = (margin as usize, section.story(margin, PageKind::Usual));
                let is_in_margin =
                    story.is_some_and(|story| !file.movable_blocks(story).is_empty());
                let most = known[side].lengths.last().map_or(0, |length| *length);
                let near: Vec<usize> = match margin {
                    Margin::Header => rows.shown(rest.clone()).take(most).collect(),
                    Margin::Footer => rows.shown(rest.clone()).rev().take(most).collect(),
                };
                let shown: Vec<_> =
                    near.iter().map(|block| letters(file, &file.body[*block], options)).collect();
                let (count, kind) = known[side].count(&shown, margin);
                let ends = near[..count].iter().min().zip(near[..count].iter().max());
                if let Some((first, last)) =
                    ends.filter(|_| !is_in_margin || kind != PageKind::Usual)
                {
                    (blocks[side], kinds[side]) = (*first..last + 1, kind);
                    rest.start = last + 1;
                }
            }
            found.blocks.push(blocks);
            found.kinds.push(kinds);
        }
        found
    }

    /// The blocks of a sheet's usual header or footer. That of a first or even page is compared on
    /// its own, so such a sheet borrows from a neighbour.
    pub(crate) fn usual(&self, sheet: usize, margin: Margin) -> Range<usize> {
        let near = [Some(sheet), Some(sheet + 1), sheet.checked_sub(1), Some(sheet + 2)];
        let is_special =
            self.kinds.get(sheet).is_some_and(|kinds| kinds[margin as usize] != PageKind::Usual);
        let may_borrow = is_special || self.has_empty_special[margin as usize];
        let near = near.into_iter().take(if may_borrow { 4 } else { 1 }).flatten();
        let usual = near.filter(|index| {
            self.kinds.get(*index).is_some_and(|kinds| kinds[margin as usize] == PageKind::Usual)
        });
        usual
            .map(|index| self.blocks[index][margin as usize].clone())
            .find(|blocks| !blocks.is_empty())
            .unwrap_or(0..0)
    }

    /// In order, the headers and footers of first and even pages, and of pages with nothing else.
    pub(crate) fn special(&self, report: &Report) -> Vec<(PageKind, Margin, Range<usize>)> {
        let mut all = Vec::new();
        for ((blocks, kinds), sheet) in self.blocks.iter().zip(&self.kinds).zip(&report.sheets) {
            let margins = Margin::BOTH
                .map(|margin| (kinds[margin as usize], margin, blocks[margin as usize].clone()));
            all.extend(
                margins
                    .into_iter()
                    .filter(|(kind, ..)| *kind != PageKind::Usual || sheet.parts.is_empty()),
            );
        }
        all
    }
}

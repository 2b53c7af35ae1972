//! Heights that are safe in every renderer: the tallest that each block gets, and the least room.

use std::ops::Range;

use crate::Length;
use crate::layout::{Layout, Rewording, Size};

pub(crate) struct WorstCase<'l> {
    layouts: &'l [Layout<'l>],
    /// The height of all blocks before each, stacked without breaks.
    offsets: Vec<Length>,
}

impl<'l> WorstCase<'l> {
    /// `added` gives the height of any line that the plan puts above a block.
    pub(crate) fn new(
        layouts: &'l [Layout<'l>],
        blocks: usize,
        added: impl Fn(usize) -> Length,
    ) -> Self {
        let mut worst_case = Self { layouts, offsets: Vec::with_capacity(blocks + 1) };
        let (mut offset, mut rule) = (Length::ZERO, Length::ZERO);
        for block in 0..blocks {
            worst_case.offsets.push(offset);
            let size = worst_case.size(block);
            offset += added(block) + size.content + rule.max(size.rule_above);
            rule = size.rule_below;
        }
        worst_case.offsets.push(offset);
        worst_case
    }

    fn most<T: Ord + Default>(&self, of: impl Fn(&Layout) -> T) -> T {
        self.layouts.iter().map(of).max().unwrap_or_default()
    }

    pub(crate) fn size(&self, block: usize) -> Size {
        self.layouts.iter().map(|layout| layout.size(block)).fold(Size::default(), |a, b| Size {
            content: a.content.max(b.content),
            rule_above: a.rule_above.max(b.rule_above),
            rule_below: a.rule_below.max(b.rule_below),
            lines: a.lines.max(b.lines),
        })
    }

    pub(crate) fn offset(&self, block: usize) -> Length {
        self.offsets[block]
    }

    /// The height of some blocks, with the rules above and below them.
    pub(crate) fn height(&self, blocks: Range<usize>) -> Length {
        match blocks.clone().next_back() {
            Some(last) => {
                self.offsets[blocks.end] - self.offsets[blocks.start] + self.size(last).rule_below
            }
            None => Length::ZERO,
        }
    }

    pub(crate) fn part_height(
        &self,
        block: usize,
        cell: usize,
        rewording: Option<Rewording>,
    ) -> Length {
        self.most(|layout| layout.part_height(block, cell, rewording))
    }

    pub(crate) fn note_height(&self, block: usize, text: &str) -> Length {
        self.most(|layout| layout.note_height(block, text))
    }

    pub(crate) fn room(&self, section: usize, first_page_of_section: bool) -> Length {
        -self
            .most(|layout| Some(-layout.frame(section, first_page_of_section).room()))
            .unwrap_or_default()
    }
}

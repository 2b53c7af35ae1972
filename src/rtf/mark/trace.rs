//! Follows the blocks of a file through the layers of splices that are put on it.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Kind;
use super::read::{MarkLayer, OffsetMap};
use crate::Error;
use crate::rtf::document::{Block, Document, Paragraph};
use crate::rtf::syntax::Span;

/// An offset inside each of some body blocks of a file.
pub(crate) struct Trace {
    offsets: Vec<u32>,
    /// How many layers of marks that file had.
    layers: u8,
}

impl Trace {
    pub(crate) fn of(document: &Document, layers: u8, blocks: impl Iterator<Item = usize>) -> Self {
        let offsets = blocks.map(|block| inside(document, &document.body[block]) as u32);
        Self { offsets: offsets.collect(), layers }
    }

    /// Where each offset is once more layers are on the file. `maps` are from the top layer down.
    pub(crate) fn offsets_after(&self, maps: &[LayerMap]) -> impl Iterator<Item = usize> {
        let later = &maps[..maps.partition_point(|map| map.number > self.layers)];
        self.offsets
            .iter()
            .map(|offset| later.iter().rfold(*offset as usize, |at, map| map.in_output(at)))
    }

    /// The position of each block in `document`, which is that file with the layers of `maps` on it.
    /// A block that was removed gets the position of the one after it.
    pub(crate) fn blocks_in(&self, document: &Document, maps: &[LayerMap]) -> Vec<u32> {
        let (body, mut next) = (&document.body, 0);
        let holder = |offset: usize| {
            // Most blocks follow the one before.
            let is_next = body.get(next).is_some_and(|block| block.span.range().contains(&offset));
            let block =
                if is_next { next } else { body.partition_point(|b| b.span.end() <= offset) };
            next = block + 1;
            block.min(body.len().saturating_sub(1)) as u32
        };
        self.offsets_after(maps).map(holder).collect()
    }
}

/// Where a layer put the blocks of its input.
#[derive(Clone)]
pub(crate) struct LayerMap {
    number: u8,
    shifts: OffsetMap,
    /// In order, the blocks that it wrote again elsewhere, each with an offset inside its copy.
    moved: Vec<(Span, usize)>,
}

impl LayerMap {
    pub(crate) fn new(layer: &MarkLayer, output: &[u8]) -> Result<Self, Error> {
        let moves = layer.splices.iter().find_map(|splice| match splice.kind {
            Kind::Panel => Some(first_panels as fn(&_, &Document, &Document) -> _),
            Kind::PageOrder => Some(moved_pages),
            _ => None,
        });
        let mut moved = Vec::new();
        if let Some(moves) = moves {
            let input = layer.undone(output);
            let (input, output) = (Document::read(&input)?, Document::read(output)?);
            for (source, copy) in moves(layer, &input, &output) {
                let copies = within(&output, copy).iter().map(|copy| inside(&output, copy));
                moved.extend(within(&input, source).iter().map(|block| block.span).zip(copies));
            }
        }
        Ok(Self { number: layer.number, shifts: layer.offset_map(), moved })
    }

    fn in_output(&self, offset: usize) -> usize {
        let next = self.moved.get(self.moved.partition_point(|(span, _)| span.end() <= offset));
        let moved = next.filter(|(span, _)| span.start() <= offset);
        moved.map_or_else(|| self.shifts.in_output(offset), |(_, copy)| *copy)
    }
}

/// The source of each table that `--split-columns` cut, with that of its first panel.
fn first_panels(layer: &MarkLayer, _: &Document, _: &Document) -> Vec<(Span, Span)> {
    let (mut moved, mut first_panel, mut is_last_panel) = (Vec::new(), None, false);
    for (splice, removed) in layer.removals() {
        if splice.kind == Kind::Panel && !std::mem::take(&mut is_last_panel) {
            first_panel.get_or_insert(splice.inserted);
        } else if let Some(panel) = first_panel.take_if(|_| !removed.is_empty()) {
            moved.push((removed, panel));
            is_last_panel = true;
        }
    }
    moved
}

/// The source of each page that `--panels interleave` moved, with that of its copy. The two are
/// paired by their words.
fn moved_pages(layer: &MarkLayer, input: &Document, output: &Document) -> Vec<(Span, Span)> {
    let words = |document: &Document, page: Span| -> Vec<String> {
        let blocks = within(document, page).iter().filter(|block| !document.is_blank_block(block));
        blocks.map(|block| document.block_text(block)).collect()
    };
    let mut copies: FxHashMap<_, VecDeque<Span>> = FxHashMap::default();
    for copy in layer.splices.iter().map(|splice| splice.inserted) {
        copies.entry(words(output, copy)).or_default().push_back(copy);
    }
    let with_copy = |(_, page)| Some((page, copies.get_mut(&words(input, page))?.pop_front()?));
    layer.removals().filter_map(with_copy).collect()
}

fn within<'d>(document: &'d Document, span: Span) -> &'d [Block] {
    let before = |offset| document.body.partition_point(|block| inside(document, block) < offset);
    &document.body[before(span.start())..before(span.end())]
}

/// An offset that stays inside a block whatever is spliced around it. Its first byte will not do,
/// since that may be another splice's mark. Nor will a paragraph's last: a pass may turn `Last
/// words\page` into `Last words\par{footer}\page`.
fn inside(document: &Document, block: &Block) -> usize {
    let first = document.paragraphs_of(block).first();
    let text = first
        .filter(|_| block.row().is_none())
        .and_then(|paragraph| document.runs(paragraph).first());
    text.map(|run| run.source.start()).or(first.map(Paragraph::end)).unwrap_or(block.span.start())
}

//! Takes rtfpage's own pagination off a file, and still knows the page of each row.
//!
//! The marks say exactly what was repeated, where the model can only infer it.

use std::borrow::Cow;
use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::layout::{Layout, Rules};
use crate::rtf::document::{Block, Document, Fingerprints, Paragraph};
use crate::rtf::mark::{Kind, MarkLayer, OffsetMap, sha256};
use crate::rtf::syntax::Span;
use crate::{Diagnostic, Error, Options};

/// These change what the pages say, so their layers stay.
const KEPT: [Kind; 2] = [Kind::Symbol, Kind::Note];

pub(super) struct Unpaginated<'a> {
    pub source: Cow<'a, [u8]>,
    /// For each layer that was taken off, from the top down.
    maps: Vec<LayerMap>,
    /// In the file as it was given, the offset at which each page's blocks end.
    page_ends: Vec<usize>,
}

/// Where a layer put the blocks of its input.
struct LayerMap {
    shifts: OffsetMap,
    /// In order, the blocks that it wrote again elsewhere, each with an offset inside its copy.
    moved: Vec<(Span, usize)>,
}

impl<'a> Unpaginated<'a> {
    /// Also gives what was not understood in the file, at its places there.
    pub(super) fn of(given: &'a [u8], options: &Options) -> Result<(Self, Vec<Diagnostic>), Error> {
        let (mut source, mut maps, mut above) = (Cow::Borrowed(given), Vec::new(), u8::MAX);
        // A file that was edited, or whose marks are damaged, is read as it stands.
        while let Ok(Some(layer)) = MarkLayer::top(&source)
            && layer.number < above
            && layer.splices.iter().all(|splice| !KEPT.contains(&splice.kind))
        {
            let input = layer.undone(&source);
            if sha256(&input) != layer.sha256 {
                break;
            }
            maps.push(LayerMap::new(&layer, &input, &source)?);
            (source, above) = (input.into(), layer.number);
        }
        let document = Document::read(given)?;
        let layout = Layout::new(&document, &options.fonts, Rules::WORD);
        let end = |blocks: usize| document.body[..blocks].last().map_or(0, |last| last.span.end());
        let page_ends = layout.pages().iter().map(|page| end(page.blocks.end)).collect();
        Ok((Self { source, maps, page_ends }, document.doubts.clone()))
    }

    /// For each body block of its `document`, the page that shows it in the given file, from 1.
    pub(super) fn pages(&self, document: &Document) -> Vec<usize> {
        let pages = document.body.iter().map(|block| {
            let maps = self.maps.iter().rev();
            let offset = maps.fold(inside(document, block), |offset, map| map.in_output(offset));
            (self.page_ends.partition_point(|end| *end <= offset) + 1).min(self.page_ends.len())
        });
        pages.collect()
    }
}

impl LayerMap {
    fn new(layer: &MarkLayer, input: &[u8], output: &[u8]) -> Result<Self, Error> {
        let has = |kind| layer.splices.iter().any(|splice| splice.kind == kind);
        let moved = match (has(Kind::Panel), has(Kind::PageOrder)) {
            (false, false) => Vec::new(),
            (true, _) => {
                rows_in_first_panels(layer, &Document::read(input)?, &Document::read(output)?)
            }
            (_, true) => {
                blocks_on_moved_pages(layer, &Document::read(input)?, &Document::read(output)?)
            }
        };
        Ok(Self { shifts: layer.offset_map(), moved })
    }

    fn in_output(&self, offset: usize) -> usize {
        let next = self.moved.get(self.moved.partition_point(|(span, _)| span.end() <= offset));
        let own = next.filter(|(span, _)| span.start() <= offset);
        own.map_or_else(|| self.shifts.in_output(offset), |(_, copy)| *copy)
    }
}

/// A table's first panel has a row for each of the table's. The table goes before its last panel.
fn rows_in_first_panels(
    layer: &MarkLayer,
    input: &Document,
    output: &Document,
) -> Vec<(Span, usize)> {
    let (mut moved, mut first_panel, mut is_last_panel) = (Vec::new(), None, false);
    for (splice, removed) in layer.removals() {
        if splice.kind == Kind::Panel && !std::mem::take(&mut is_last_panel) {
            first_panel.get_or_insert(splice.inserted);
        } else if let Some(panel) = first_panel.take_if(|_| !removed.is_empty()) {
            let copies = within(output, panel).iter().map(|copy| inside(output, copy));
            moved.extend(within(input, removed).iter().map(|row| row.span).zip(copies));
            is_last_panel = true;
        }
    }
    moved
}

/// A panel's pages keep their order, so equal blocks do too.
fn blocks_on_moved_pages(
    layer: &MarkLayer,
    input: &Document,
    output: &Document,
) -> Vec<(Span, usize)> {
    let (before, after) = (Fingerprints::new(input), Fingerprints::new(output));
    let mut copies: FxHashMap<u64, VecDeque<usize>> = FxHashMap::default();
    for copy in layer.splices.iter().flat_map(|splice| within(output, splice.inserted)) {
        copies.entry(after.whole(copy)).or_default().push_back(inside(output, copy));
    }
    let blocks = layer.removals().flat_map(|(_, removed)| within(input, removed));
    let with_copy =
        |block: &Block| Some((block.span, copies.get_mut(&before.whole(block))?.pop_front()?));
    blocks.filter_map(with_copy).collect()
}

fn within<'d>(document: &'d Document, span: Span) -> &'d [Block] {
    let before = |offset| document.body.partition_point(|block| inside(document, block) < offset);
    &document.body[before(span.start())..before(span.end())]
}

/// An offset that is the block's own, where its span may start with the marks of another.
fn inside(document: &Document, block: &Block) -> usize {
    document.paragraphs_of(block).first().map_or(block.span.start(), Paragraph::end)
}

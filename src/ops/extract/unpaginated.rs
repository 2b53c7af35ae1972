//! Undoes rtfpage's own pagination of a file, and remembers the page that each row was on.
//!
//! The marks say exactly what was repeated, where the model can only infer it.

use std::borrow::Cow;

use crate::layout::{Layout, Rules};
use crate::rtf::document::Document;
use crate::rtf::mark::{self, Kind, LayerMap, Trace};
use crate::{Diagnostic, Error, Options};

/// These change what the pages say, so their layers stay.
const KEPT: [Kind; 2] = [Kind::Symbol, Kind::Note];

pub(crate) struct Unpaginated<'a> {
    pub source: Cow<'a, [u8]>,
    /// For each layer that was taken off, from the top down.
    maps: Vec<LayerMap>,
    /// In the file as it was given, the offset at which each page's blocks end.
    page_ends: Vec<usize>,
}

impl<'a> Unpaginated<'a> {
    /// Also returns the diagnostics from reading the given file.
    pub(crate) fn of(given: &'a [u8], options: &Options) -> Result<(Self, Vec<Diagnostic>), Error> {
        let (mut layers, mut maps) = (mark::layers(given), Vec::new());
        // A file that was edited, or whose marks are damaged, is read as it stands.
        let source = loop {
            let Some(Ok(layer)) = layers.next() else { break layers.rtf };
            let is_kept = layer.marks.splices.iter().any(|splice| KEPT.contains(&splice.kind));
            if is_kept || mark::sha256(&layers.rtf) != layer.marks.sha256 {
                break layer.output;
            }
            maps.push(LayerMap::new(&layer.marks, &layer.output)?);
        };
        let document = Document::read(given)?;
        let layout = Layout::new(&document, &options.fonts, Rules::WORD);
        let end = |blocks: usize| document.body[..blocks].last().map_or(0, |last| last.span.end());
        let page_ends = layout.pages().iter().map(|page| end(page.blocks.end)).collect();
        Ok((Self { source, maps, page_ends }, document.doubts.clone()))
    }

    /// For each body block of its `document`, the page that shows it in the given file, from 1.
    pub(super) fn pages(&self, document: &Document) -> Vec<usize> {
        let trace = Trace::of(document, 0, 0..document.body.len());
        let page = |offset| self.page_ends.partition_point(|end| *end <= offset) + 1;
        trace
            .offsets_after(&self.maps)
            .map(|offset| page(offset).min(self.page_ends.len()))
            .collect()
    }
}

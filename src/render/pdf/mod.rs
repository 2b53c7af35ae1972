//! Display lists as a PDF that meets FDA's specification. `docs/pdf.md` says what that takes.
//!
//! Pages are drawn and compressed as they come, so a long report is never in memory as pages.

mod canvas;
mod edges;
mod figure;
mod file;
mod findings;
mod fonts;
mod hints;
mod navigation;
mod objects;
mod order;
mod page;
mod raster;
mod tree;
mod workshop;

use pdf_writer::types::PageMode;
use pdf_writer::{Date, TextStr};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::canvas::{Needs, coordinate};
use self::findings::{Flaw, PageFlaws};
use self::navigation::{Jump, OutlineEntry, PagePoint};
use self::objects::Compressor;
use self::order::Roots;
use self::tree::PageObject;
use self::workshop::Workshop;
use crate::glyphs::FontSupply;
use crate::layout::{DisplayList, LinkTarget, Moment};
use crate::{Diagnostic, Error, Length};

/// So many pages are drawn and compressed side by side.
const BATCH: usize = 64;
/// A thread takes at least so many of them, with one [`Compressor`].
const SHARE: usize = 4;

/// One PDF, made of the pages of any number of sources.
pub(crate) struct PdfWriter {
    workshop: Workshop,
    pages: Vec<PageObject>,
    outline: Vec<OutlineEntry>,
}

/// What is known of a source only at its end.
#[derive(Default)]
struct OpenSource {
    /// How many pages the PDF had before it.
    start: usize,
    flaws: PageFlaws,
    anchors: FxHashMap<String, PagePoint>,
    /// Each with the position of its page in the PDF, and its area there.
    links: Vec<(usize, [f32; 4], LinkTarget)>,
}

struct PackedPage<'l> {
    /// Only its size, links and bookmarks are still needed.
    list: DisplayList<'l>,
    /// Compressed.
    content: Vec<u8>,
    needs: Needs,
    flaws: Vec<Flaw>,
}

impl PdfWriter {
    /// Without `subsets_fonts`, each font that FDA does not call standard is embedded whole.
    pub(crate) fn new(subsets_fonts: bool) -> Self {
        Self { workshop: Workshop::new(subsets_fonts), pages: Vec::new(), outline: Vec::new() }
    }

    /// Adds the pages of one source. Its links lead to its own bookmarks, and the messages count
    /// its own pages.
    pub(crate) fn add_pages<'l>(
        &mut self,
        mut lists: impl Iterator<Item = DisplayList<'l>>,
        fonts: FontSupply,
    ) -> Vec<Diagnostic> {
        self.workshop.start_source(fonts);
        let mut source = OpenSource { start: self.pages.len(), ..OpenSource::default() };
        loop {
            let batch: Vec<_> = lists.by_ref().take(BATCH).collect();
            if batch.is_empty() {
                return self.close(source);
            }
            batch.iter().for_each(|list| self.workshop.prepare(list));
            let draw = |compressor: &mut Compressor, mut list: DisplayList<'l>| {
                let (canvas, flaws) = page::draw(&list, &self.workshop);
                let content = compressor.pack(canvas.content.as_bytes());
                (list.texts, list.boxes, list.strokes) = Default::default();
                PackedPage { list, content, needs: canvas.needs, flaws }
            };
            let drawn = batch.into_par_iter().with_min_len(SHARE).map_init(Compressor::new, draw);
            for page in drawn.collect::<Vec<_>>() {
                self.add_page(page, &mut source);
            }
        }
    }

    fn add_page(&mut self, page: PackedPage, source: &mut OpenSource) {
        let PackedPage { list, content, needs, flaws } = page;
        let (id, position) = (self.workshop.objects.reserve(), self.pages.len());
        flaws.into_iter().for_each(|flaw| source.flaws.add(flaw, position - source.start + 1));
        let point = |left: Length, top: Length| {
            let [left, top] = [left, list.height - top].map(|length| coordinate(length.points()));
            PagePoint { page: id, left, top }
        };
        for anchor in list.anchors {
            source.anchors.entry(anchor.name).or_insert(point(anchor.left, anchor.top));
        }
        for link in list.links {
            source.links.push((position, page::bounds(link.area, list.height), link.target));
        }
        self.outline.extend(list.contents.into_iter().map(|entry| OutlineEntry {
            point: point(entry.left, entry.top),
            title: entry.title,
            level: entry.level,
        }));
        let size = [list.width, list.height].map(|side| coordinate(side.points()));
        let content = Some(self.workshop.objects.add_stream(&content));
        self.pages.push(PageObject { id, size, content, needs, links: Vec::new() });
    }

    fn close(&mut self, mut source: OpenSource) -> Vec<Diagnostic> {
        for (page, area, target) in source.links {
            let jump = match target {
                LinkTarget::Outside(target) => Jump::outside(&target).ok_or(Flaw::UnsafeLink),
                LinkTarget::Bookmark(name) => {
                    source.anchors.get(&name).copied().map(Jump::Within).ok_or(Flaw::DeadLink)
                }
            };
            match jump {
                Ok(jump) => {
                    self.pages[page].links.push(jump.write(area, &mut self.workshop.objects))
                }
                Err(flaw) => source.flaws.add(flaw, page - source.start + 1),
            }
        }
        let mut diagnostics = source.flaws.diagnostics();
        diagnostics.extend(fonts::note_substitutes(&self.workshop.typecase));
        diagnostics
    }

    /// The file, dated `created` if that is given, and notes on its fonts. It must have a page.
    pub(crate) fn finish(
        self,
        created: Option<Moment>,
    ) -> Result<(Vec<u8>, Vec<Diagnostic>), Error> {
        let Workshop { mut objects, typecase, font_ids, .. } = self.workshop;
        let notes = fonts::write(&typecase, &font_ids, &mut objects)?;
        let pages = self.pages.iter().map(|page| page.id).collect();
        let branches = tree::write(self.pages, &mut objects);
        let outline = navigation::write_outline(&self.outline, &mut objects);
        let catalog = objects.add(0, |chunk, id| {
            let mut catalog = chunk.indirect(id).start::<pdf_writer::writers::Catalog>();
            catalog.pages(branches[0]);
            if let Some(outline) = outline {
                catalog.outlines(outline).page_mode(PageMode::UseOutlines);
            }
        });
        let info = objects.add(0, |chunk, id| {
            let mut info = chunk.indirect(id).start::<pdf_writer::writers::DocumentInfo>();
            info.producer(TextStr(concat!("rtfpage ", env!("CARGO_PKG_VERSION"))));
            if let Some(Moment { year, month, day, hour, minute, second }) = created {
                let date = Date::new(year).month(month).day(day).hour(hour).minute(minute);
                info.creation_date(date.second(second).utc_offset_hour(0));
            }
        });
        let roots = Roots { catalog, info, pages, branches, outline };
        Ok((file::assemble(objects, &roots)?, notes))
    }
}

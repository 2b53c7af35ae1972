//! Display lists as a PDF that meets FDA's specification. `docs/pdf.md` says what that takes.
//!
//! Pages are drawn and compressed as they come, so a long report is never in memory as pages.

mod binding;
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
mod stamp;
mod tree;
mod workshop;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub(crate) use self::binding::Binding;
use self::canvas::{Needs, coordinate};
use self::findings::{Flaw, PageFlaws};
use self::navigation::PagePoint;
pub(crate) use self::navigation::{Jump, OutlineEntry};
use self::objects::compress;
pub(crate) use self::stamp::Stamp;
use self::tree::PageObject;
use self::workshop::Workshop;
use crate::glyphs::FontSupply;
use crate::layout::{DisplayList, LinkTarget};
use crate::{Diagnostic, Error, Length};

/// So many pages are drawn and compressed side by side.
const BATCH: usize = 64;

/// Draws the pages of any number of sources, and makes one PDF of them or several.
pub(crate) struct PdfWriter {
    workshop: Workshop,
}

/// The pages of one source, drawn.
#[derive(Default)]
pub(crate) struct Quire {
    pages: Vec<PageObject>,
    /// Its own contents entries.
    pub outline: Vec<OutlineEntry>,
}

/// What is known of a source only at its end.
#[derive(Default)]
struct OpenSource {
    quire: Quire,
    flaws: PageFlaws,
    anchors: FxHashMap<String, PagePoint>,
    /// Each with the position of its page, and its area there.
    links: Vec<(usize, [f32; 4], LinkTarget)>,
}

struct PackedPage<'l> {
    /// Only its size, links and bookmarks are still needed.
    list: DisplayList<'l>,
    /// Compressed.
    content: Vec<u8>,
    needs: Needs,
    ink: [f32; 2],
    flaws: Vec<Flaw>,
}

impl Quire {
    pub(crate) fn page_count(&self) -> usize {
        self.pages.len()
    }

    /// To the top of its first page.
    pub(crate) fn start(&self) -> Option<Jump> {
        let first = self.pages.first()?;
        Some(Jump::Within(PagePoint { page: first.id, left: 0.0, top: first.size[1] }))
    }
}

impl PdfWriter {
    /// Without `subsets_fonts`, each font that FDA does not call standard is embedded whole.
    pub(crate) fn new(subsets_fonts: bool) -> Self {
        Self { workshop: Workshop::new(subsets_fonts) }
    }

    /// Draws the pages of one source. Its links lead to its own bookmarks, or else to where
    /// `elsewhere` says. The messages count its own pages.
    pub(crate) fn draw<'l>(
        &mut self,
        mut lists: impl Iterator<Item = DisplayList<'l>>,
        fonts: FontSupply,
        elsewhere: &dyn Fn(&str) -> Option<Jump>,
    ) -> (Quire, Vec<Diagnostic>) {
        self.workshop.start_source(fonts);
        let mut source = OpenSource::default();
        loop {
            let batch: Vec<_> = lists.by_ref().take(BATCH).collect();
            if batch.is_empty() {
                return self.close(source, elsewhere);
            }
            batch.iter().for_each(|list| self.workshop.prepare(list));
            let draw = |mut list: DisplayList<'l>| {
                let (canvas, flaws) = page::draw(&list, &self.workshop);
                let content = compress(canvas.content.as_bytes());
                let ink = edges::ink(&list);
                (list.texts, list.boxes, list.strokes) = Default::default();
                PackedPage { list, content, needs: canvas.needs, ink, flaws }
            };
            for page in batch.into_par_iter().map(draw).collect::<Vec<_>>() {
                self.add_page(page, &mut source);
            }
        }
    }

    fn add_page(&mut self, page: PackedPage, source: &mut OpenSource) {
        let PackedPage { list, content, needs, ink, flaws } = page;
        let (id, position) = (self.workshop.objects.reserve(), source.quire.pages.len());
        flaws.into_iter().for_each(|flaw| source.flaws.add(flaw, position + 1));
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
        source.quire.outline.extend(list.contents.into_iter().map(|entry| OutlineEntry {
            jump: Jump::Within(point(entry.left, entry.top)),
            title: entry.title,
            level: entry.level,
        }));
        let size = [list.width, list.height].map(|side| coordinate(side.points()));
        let content = self.workshop.objects.add_stream(&content);
        let (stamp, links) = Default::default();
        source.quire.pages.push(PageObject { id, size, content, stamp, ink, needs, links });
    }

    fn close(
        &mut self,
        mut source: OpenSource,
        elsewhere: &dyn Fn(&str) -> Option<Jump>,
    ) -> (Quire, Vec<Diagnostic>) {
        for (page, area, target) in source.links {
            let jump = match target {
                LinkTarget::Outside(target) => Jump::outside(&target).ok_or(Flaw::UnsafeLink),
                LinkTarget::Bookmark(name) => {
                    let own = source.anchors.get(&name).copied().map(Jump::Within);
                    own.or_else(|| elsewhere(&name)).ok_or(Flaw::DeadLink)
                }
            };
            match jump {
                Ok(jump) => source.quire.pages[page]
                    .links
                    .push(jump.write(area, &mut self.workshop.objects)),
                Err(flaw) => source.flaws.add(flaw, page + 1),
            }
        }
        let mut diagnostics = source.flaws.diagnostics();
        diagnostics.extend(fonts::note_substitutes(&self.workshop.typecase));
        (source.quire, diagnostics)
    }

    /// Embeds the fonts of all that has been drawn so far, and gives notes on them.
    pub(crate) fn embed_fonts(&mut self) -> Result<Vec<Diagnostic>, Error> {
        let Workshop { objects, typecase, font_ids, .. } = &mut self.workshop;
        fonts::write(typecase, font_ids, objects)
    }
}

//! Writes display lists as a PDF that meets FDA's specification, as `docs/reference/pdf.md` describes.
//!
//! Pages are drawn and compressed as they come, so a long report is never in memory as pages.

mod draw;
mod file;
mod flaws;
mod fonts;
mod navigation;
mod objects;
mod stamp;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::draw::canvas::{UsedResources, coordinate};
use self::draw::resources::Resources;
use self::draw::{margins, page};
pub(crate) use self::file::assemble::FileContents;
use self::file::page_tree::PageObject;
use self::flaws::{Flaw, PageFlaws};
use self::navigation::PagePoint;
pub(crate) use self::navigation::{Jump, OutlineEntry};
use self::objects::compress;
pub(crate) use self::stamp::Stamp;
use crate::glyphs::FontSupply;
use crate::layout::{DisplayList, LinkTarget};
use crate::{Diagnostic, Error, Length};

/// How many pages are drawn and compressed in parallel.
const BATCH: usize = 64;

/// Draws the pages of any number of sources, and makes one PDF of them or several.
pub(crate) struct PdfWriter {
    resources: Resources,
}

/// The drawn pages of one RTF document.
#[derive(Default)]
pub(crate) struct DrawnPages {
    pages: Vec<PageObject>,
    /// Its own contents entries.
    pub outline: Vec<OutlineEntry>,
}

/// A document that is being drawn. Its links wait here until all its bookmarks are known.
#[derive(Default)]
struct OpenSource {
    part: DrawnPages,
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
    needs: UsedResources,
    ink: [f32; 2],
    flaws: Vec<Flaw>,
}

impl DrawnPages {
    pub(crate) fn page_count(&self) -> usize {
        self.pages.len()
    }

    /// A link to the top of its first page.
    pub(crate) fn start(&self) -> Option<Jump> {
        let first = self.pages.first()?;
        Some(Jump::Within(PagePoint { page: first.id, left: 0.0, top: first.size[1] }))
    }
}

impl PdfWriter {
    /// Without `subsets_fonts`, each font that FDA does not call standard is embedded whole.
    pub(crate) fn new(subsets_fonts: bool) -> Self {
        Self { resources: Resources::new(subsets_fonts) }
    }

    /// Draws the pages of one source. Its links lead to its own bookmarks, or else to where
    /// `elsewhere` says. The messages count its own pages.
    pub(crate) fn draw<'l>(
        &mut self,
        mut lists: impl Iterator<Item = DisplayList<'l>>,
        fonts: FontSupply,
        elsewhere: &dyn Fn(&str) -> Option<Jump>,
    ) -> (DrawnPages, Vec<Diagnostic>) {
        self.resources.start_source(fonts);
        let mut source = OpenSource::default();
        loop {
            let batch: Vec<_> = lists.by_ref().take(BATCH).collect();
            if batch.is_empty() {
                return self.close(source, elsewhere);
            }
            batch.iter().for_each(|list| self.resources.prepare(list));
            let draw = |mut list: DisplayList<'l>| {
                let (canvas, flaws) = page::draw(&list, &self.resources);
                let content = compress(canvas.content.as_bytes());
                let ink = margins::ink(&list);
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
        let (id, position) = (self.resources.objects.reserve(), source.part.pages.len());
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
        source.part.outline.extend(list.contents.into_iter().map(|entry| OutlineEntry {
            jump: Jump::Within(point(entry.left, entry.top)),
            title: entry.title,
            level: entry.level,
        }));
        let size = [list.width, list.height].map(|side| coordinate(side.points()));
        let content = self.resources.objects.add_stream(&content);
        let (stamp, links) = Default::default();
        source.part.pages.push(PageObject { id, size, content, stamp, ink, needs, links });
    }

    fn close(
        &mut self,
        mut source: OpenSource,
        elsewhere: &dyn Fn(&str) -> Option<Jump>,
    ) -> (DrawnPages, Vec<Diagnostic>) {
        for (page, area, target) in source.links {
            let jump = match target {
                LinkTarget::Outside(target) => Jump::outside(&target).ok_or(Flaw::UnsafeLink),
                LinkTarget::Bookmark(name) => {
                    let local = source.anchors.get(&name).copied().map(Jump::Within);
                    local.or_else(|| elsewhere(&name)).ok_or(Flaw::DeadLink)
                }
            };
            match jump {
                Ok(jump) => source.part.pages[page]
                    .links
                    .push(jump.write(area, &mut self.resources.objects)),
                Err(flaw) => source.flaws.add(flaw, page + 1),
            }
        }
        let mut diagnostics = source.flaws.diagnostics();
        diagnostics.extend(fonts::note_substitutes(&self.resources.encoder));
        (source.part, diagnostics)
    }

    /// Embeds the fonts of all that has been drawn so far, and gives notes on them.
    pub(crate) fn embed_fonts(&mut self) -> Result<Vec<Diagnostic>, Error> {
        let Resources { objects, encoder, font_ids, .. } = &mut self.resources;
        fonts::write(encoder, font_ids, objects)
    }
}

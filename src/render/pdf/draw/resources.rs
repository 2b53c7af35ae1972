//! Holds what the pages of a PDF share: its objects, its fonts and its pictures.

use std::collections::BTreeMap;
use std::sync::Arc;

use pdf_writer::Ref;
use rustc_hash::FxHashMap;

use super::canvas::{PdfCanvas, TextPlace};
use crate::glyphs::{Coding, FontEncoder, FontSupply, TextFace};
use crate::layout::Image;
use crate::render::pdf::flaws::Flaw;
use crate::render::pdf::objects::ObjectStore;

pub(crate) struct Resources {
    pub objects: ObjectStore,
    pub encoder: FontEncoder,
    pub font_ids: BTreeMap<Coding, Ref>,
    /// The pictures of the document being drawn, by [`Image::id`].
    pub(super) by_id: FxHashMap<usize, Arc<StoredPicture>>,
    /// By the digest of their files, since a report holds its logo again in each section.
    pub(super) by_content: FxHashMap<[u8; 32], Arc<StoredPicture>>,
}

pub(super) struct StoredPicture {
    /// It fills the unit square. `None` if nothing of it can be drawn.
    pub id: Option<Ref>,
    pub flaws: Vec<Flaw>,
}

impl Resources {
    pub(crate) fn new(subsets_fonts: bool) -> Self {
        let (objects, font_ids, by_id, by_content) = Default::default();
        let encoder = FontEncoder::new(subsets_fonts);
        Self { objects, encoder, font_ids, by_id, by_content }
    }

    pub(crate) fn start_source(&mut self, supply: FontSupply) {
        self.encoder.draw_from(supply);
        self.by_id.clear();
    }

    pub(crate) fn register(&mut self, face: &TextFace, text: &str) {
        let Self { encoder, font_ids, objects, .. } = self;
        encoder.register(face, text, |coding| {
            font_ids.entry(coding).or_insert_with(|| objects.reserve());
        });
    }

    /// Draws a text that has been [registered](Self::register), and adds its missing glyphs to
    /// `flaws`.
    pub(crate) fn show(
        &self,
        (face, text): (&TextFace, &str),
        place: &TextPlace,
        canvas: &mut PdfCanvas,
        flaws: &mut Vec<Flaw>,
    ) {
        let mut encoded = std::mem::take(&mut canvas.spare_text);
        self.encoder.set(face, text, &mut encoded);
        let unshaped = encoded.unshaped.map(|_| Flaw::Unshaped);
        let found = encoded.missing.map(Flaw::NoGlyph).into_iter().chain(unshaped);
        found.for_each(|flaw| flaw.add_to(flaws));
        canvas.show(&encoded, place, &self.font_ids);
        canvas.spare_text = encoded;
    }

    /// A picture of a page that has been [prepared](Self::prepare).
    pub(super) fn picture(&self, image: &Image) -> Option<&StoredPicture> {
        self.by_id.get(&image.id()).map(Arc::as_ref)
    }
}

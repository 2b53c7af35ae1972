//! What the pages of a PDF share: its objects, its fonts and its pictures.

use std::collections::BTreeMap;
use std::sync::Arc;

use pdf_writer::Ref;
use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};

use super::canvas::{PdfCanvas, TextPlace};
use super::findings::Flaw;
use super::objects::ObjectStore;
use super::{figure, raster};
use crate::glyphs::{Coding, FontSupply, TextFace, Typecase};
use crate::layout::{DisplayList, Image, ImageFormat};

pub(super) struct Workshop {
    pub objects: ObjectStore,
    pub typecase: Typecase,
    pub font_ids: BTreeMap<Coding, Ref>,
    /// Those of the present source, by [`Image::id`].
    by_id: FxHashMap<usize, Arc<StoredPicture>>,
    /// By the digest of their files, since a report holds its logo again in each section.
    by_content: FxHashMap<[u8; 32], Arc<StoredPicture>>,
}

pub(super) struct StoredPicture {
    /// It fills the unit square. `None` if nothing of it can be drawn.
    pub id: Option<Ref>,
    pub flaws: Vec<Flaw>,
}

impl Workshop {
    pub(super) fn new(subsets_fonts: bool) -> Self {
        let (objects, font_ids, by_id, by_content) = Default::default();
        let typecase = Typecase::new(subsets_fonts);
        Self { objects, typecase, font_ids, by_id, by_content }
    }

    pub(super) fn start_source(&mut self, supply: FontSupply) {
        self.typecase.draw_from(supply);
        self.by_id.clear();
    }

    /// Stores what a page needs. Pages can then be drawn side by side, and in any order.
    pub(super) fn prepare(&mut self, list: &DisplayList) {
        list.images.iter().for_each(|image| self.keep_picture(image));
        list.texts.iter().for_each(|text| self.learn(text.look.face, &text.text));
    }

    pub(super) fn learn(&mut self, face: &TextFace, text: &str) {
        let Self { typecase, font_ids, objects, .. } = self;
        typecase.learn(face, text, |coding| {
            font_ids.entry(coding).or_insert_with(|| objects.reserve());
        });
    }

    /// Shows a text that has been [learnt](Self::learn), and adds what it lacks to `flaws`.
    pub(super) fn show(
        &self,
        (face, text): (&TextFace, &str),
        place: &TextPlace,
        canvas: &mut PdfCanvas,
        flaws: &mut Vec<Flaw>,
    ) {
        let mut lettering = std::mem::take(&mut canvas.spare_lettering);
        self.typecase.set(face, text, &mut lettering);
        let unshaped = lettering.unshaped.map(|_| Flaw::Unshaped);
        let found = lettering.missing.map(Flaw::NoGlyph).into_iter().chain(unshaped);
        found.for_each(|flaw| flaw.add_to(flaws));
        canvas.show(&lettering, place, &self.font_ids);
        canvas.spare_lettering = lettering;
    }

    /// A picture of a page that has been [prepared](Self::prepare).
    pub(super) fn picture(&self, image: &Image) -> Option<&StoredPicture> {
        self.by_id.get(&image.id()).map(Arc::as_ref)
    }

    fn keep_picture(&mut self, image: &Image) {
        if self.by_id.contains_key(&image.id()) {
            return;
        }
        let file = image.bytes();
        let digest = Sha256::digest(&file).into();
        let known = self.by_content.get(&digest).cloned();
        let picture = known.unwrap_or_else(|| Arc::new(self.store(image, &file)));
        self.by_content.insert(digest, Arc::clone(&picture));
        self.by_id.insert(image.id(), picture);
    }

    fn store(&mut self, image: &Image, file: &[u8]) -> StoredPicture {
        if let Some(scene) = &image.scene {
            let (id, flaws) = figure::write(scene, self);
            return StoredPicture { id: Some(id), flaws };
        }
        let id = match image.format {
            ImageFormat::Png => raster::png(file, &mut self.objects),
            ImageFormat::Jpeg => raster::jpeg(file, &mut self.objects),
            ImageFormat::Emf => None,
        };
        let damaged =
            || Flaw::NotDrawn("a picture that is damaged, too large or of a rare kind".into());
        StoredPicture { id, flaws: id.is_none().then(damaged).into_iter().collect() }
    }
}

//! Stores each picture of a page in the PDF, once however often it is shown.

use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::resources::{Resources, StoredPicture};
use super::{figure, raster};
use crate::layout::{DisplayList, Image, ImageFormat};
use crate::render::pdf::flaws::Flaw;

impl Resources {
    /// Stores a page's pictures and glyphs. Drawing then only reads, so pages can be drawn in
    /// parallel.
    pub(crate) fn prepare(&mut self, list: &DisplayList) {
        list.images.iter().for_each(|image| self.keep_picture(image));
        list.texts.iter().for_each(|text| self.register(text.look.face, &text.text));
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

//! Paints pictures: bitmaps as they are, metafiles as scenes, and a box for any other.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::Painter;
use crate::layout::display_list::{Image, ImageFormat, Rectangle};
use crate::metafile::{self, Scene};
use crate::rtf::document::{Picture, PictureKind};

const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
const JPEG_SIGNATURE: &[u8] = b"\xff\xd8\xff";
const MOST_CACHED: usize = 64;

/// A picture's format and scene, or its description for the warning if it cannot be drawn.
type Opened = Result<(ImageFormat, Option<Arc<Scene>>), String>;

/// The pictures of headers, footers and heading rows by their offsets, so that they are not played
/// again for each page.
pub(super) type PictureCache = Mutex<FxHashMap<usize, Opened>>;

impl<'l> Painter<'_, 'l> {
    pub(super) fn picture(&mut self, picture: &'l Picture, area: Rectangle) {
        let (format, scene) = match self.opened(picture) {
            Ok(opened) => opened,
            Err(what) => return self.omit_with_label(area, what),
        };
        if let Some(scene) = scene.as_ref().filter(|scene| !scene.unplayed.is_empty()) {
            let records: Vec<&str> = scene.unplayed.iter().map(String::as_str).collect();
            self.omit(area, format!("a part of a figure ({})", records.join(", ")));
        }
        let (whole, source) = (area.grown(|side| picture.cropped[side]), self.document.source);
        self.list.images.push(Image { area, whole, format, scene, picture, source });
    }

    fn opened(&mut self, picture: &Picture) -> Opened {
        let (source, id) = (self.document.source, picture.span.start());
        let cache = || self.pictures.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(opened) = cache().get(&id) {
            return opened.clone();
        }
        // The bytes decide, since `\pngblip` may stand before a JPEG.
        let opened = match (picture.kind, picture.first_bytes(source, PNG_SIGNATURE.len())) {
            (_, start) if start.starts_with(PNG_SIGNATURE) => Ok((ImageFormat::Png, None)),
            (_, start) if start.starts_with(JPEG_SIGNATURE) => Ok((ImageFormat::Jpeg, None)),
            (PictureKind::Metafile, _) => {
                metafile::play(&picture.data(source), &self.layout.typesetter.fonts)
                    .map(|scene| (ImageFormat::Emf, Some(Arc::new(scene))))
                    .map_err(|reason| format!("a figure ({reason})"))
            }
            (PictureKind::Png | PictureKind::Jpeg, _) => Err("a damaged picture".into()),
            (PictureKind::Other, _) => Err("a picture that is not a PNG, JPEG or EMF".into()),
        };
        if self.is_repeat {
            let mut cache = cache();
            // Bounds the memory, since each of a thousand sections may have its own logo.
            if cache.len() == MOST_CACHED {
                cache.clear();
            }
            cache.insert(id, opened.clone());
        }
        opened
    }
}

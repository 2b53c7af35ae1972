//! Keeps one copy of each font that a scene uses.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::font::{FaceRequest, Fonts};
use crate::metafile::SceneFont;

const MOST_FONTS: usize = 256;

/// The fonts of one scene. SAS defines the same few again and again.
pub(crate) struct FontCache<'f> {
    metrics: &'f Fonts,
    fonts: BTreeMap<(String, bool, bool), Arc<SceneFont>>,
}

impl<'f> FontCache<'f> {
    pub fn new(metrics: &'f Fonts) -> Self {
        Self { metrics, fonts: BTreeMap::new() }
    }

    /// `None` if the scene has too many fonts. `name` is UTF-16, and may end with a NUL.
    pub fn get(&mut self, name: &[u16], bold: bool, italic: bool) -> Option<Arc<SceneFont>> {
        let name: Vec<_> = name.iter().copied().take(64).take_while(|unit| *unit >= 32).collect();
        let family = match String::from_utf16_lossy(&name).trim() {
            "" => "Arial".to_owned(),
            family => family.to_owned(),
        };
        let key = (family.clone(), bold, italic);
        if !self.fonts.contains_key(&key) && self.fonts.len() == MOST_FONTS {
            return None;
        }
        let font = self.fonts.entry(key).or_insert_with(|| {
            let request = FaceRequest { name: &family, bold, italic, ..FaceRequest::default() };
            let face = self.metrics.face(&request);
            Arc::new(SceneFont { family, bold, italic, face })
        });
        Some(font.clone())
    }
}

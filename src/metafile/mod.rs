//! Plays an enhanced metafile (EMF), with its GDI and EMF+ records, into a [`Scene`].
//!
//! The layouts are those of Microsoft's MS-EMF, MS-EMFPLUS and MS-WMF. Any bytes may come in: a
//! function that reads a record gives `None` if it is damaged, and all drawing goes through the
//! canvas, which checks the numbers and limits the work. `docs/reference/pdf.md` says what is played.

mod canvas;
mod geometry;
mod player;
mod record_fields;
mod scene;
#[cfg(test)]
mod tests;
mod wmf;

use self::canvas::Canvas;
use self::player::{Emf, RecordSet};
pub(crate) use self::scene::*;
use crate::font::Fonts;

/// Why there is no scene. It reads as the end of "The figure is not drawn: ".
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unplayable {
    #[error("it is a WMF with no EMF inside")]
    PlainWmf,
    #[error("it is not an EMF, or its header is damaged")]
    NotEmf,
}

/// Plays an EMF, or the one inside a WMF. Damage after the header, or a limit, ends the scene
/// early and is told in [`Scene::unplayed`].
pub(crate) fn play(bytes: &[u8], fonts: &Fonts) -> Result<Scene, Unplayable> {
    let bytes = wmf::unwrapped(bytes)?;
    let emf = Emf::read(&bytes).ok_or(Unplayable::NotEmf)?;
    let scene_of = |records| {
        let mut canvas = Canvas::new(emf.size, bytes.len(), fonts);
        emf.play(&mut canvas, emf.device_to_frame, records);
        canvas.into_scene()
    };
    let is_whole = |scene: &Scene| scene.unplayed.is_empty() && !scene.items.is_empty();
    let scene = scene_of(RecordSet::Both);
    if is_whole(&scene) || !emf.is_dual() {
        return Ok(scene);
    }
    // A dual file holds the figure twice. The GDI copy is plainer, but may be all playable.
    Ok(Some(scene_of(RecordSet::GdiOnly)).filter(is_whole).unwrap_or(scene))
}

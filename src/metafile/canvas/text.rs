//! Places characters in a font and size, and adds them to the scene.

use std::sync::Arc;

use super::Canvas;
use super::region::Region;
use crate::metafile::geometry::affine::Affine;
use crate::metafile::geometry::outline::{PathOutline, SceneArea};
use crate::metafile::{FillRule, Point, Rgba, SceneFont, SceneText, ShapeFill};

/// The unit of the font metrics.
const EM: f32 = 2048.0;

/// A font at a size, in the units of the text's own space.
#[derive(Clone)]
pub(crate) struct SizedFont {
    pub font: Arc<SceneFont>,
    pub size: f32,
    pub underline: bool,
    pub strike: bool,
}

/// A character, with its origin on the baseline.
pub(super) type Letter = (char, Point);

impl SizedFont {
    pub fn advance(&self, character: char) -> f32 {
        f32::from(self.font.face.glyph(character).advance) * self.size / EM
    }

    pub fn ascent(&self) -> f32 {
        self.font.face.extent().ascent as f32 * self.size / EM
    }

    pub fn descent(&self) -> f32 {
        self.font.face.extent().descent as f32 * self.size / EM
    }

    /// Sets characters one after another. `tracking` multiplies their advances.
    pub fn set(
        &self,
        text: impl Iterator<Item = char>,
        start: Point,
        tracking: f32,
    ) -> Vec<Letter> {
        let place = |x: &mut f32, character| {
            let letter = (character, [*x, start[1]]);
            *x += self.advance(character) * tracking;
            Some(letter)
        };
        text.scan(start[0], place).collect()
    }

    pub fn draw(
        &self,
        letters: &[Letter],
        color: Rgba,
        to_scene: Affine,
        clip: &Region,
        canvas: &mut Canvas,
    ) {
        let is_printed = |letter: &Letter| !letter.0.is_control();
        let letters: Vec<_> = letters.iter().copied().filter(is_printed).collect();
        // The scale goes into the size. Pixels are seldom quite square, as a header counts whole
        // millimetres, and that is no reason to stretch the glyphs.
        let [mut across, down] = [[1.0, 0.0], [0.0, 1.0]].map(|axis| to_scene.length(axis));
        if (across / down - 1.0).abs() > 0.02 {
            across = down;
        }
        let unscaled = Affine::scale([1.0 / across, 1.0 / down]);
        for run in letters.chunk_by(|one, next| one.1[1] == next.1[1]) {
            let (Some(&(_, start)), Some(&(last, end))) = (run.first(), run.last()) else {
                continue;
            };
            let steps = run.windows(2).map(|pair| pair[1].1[0] - pair[0].1[0]);
            let placed = Affine::shift(start).then(to_scene);
            let text = SceneText {
                text: run.iter().map(|letter| letter.0).collect(),
                advances: steps.chain([self.advance(last)]).map(|step| step * across).collect(),
                font: self.font.clone(),
                size: self.size * down,
                color,
                transform: unscaled.then(placed).0,
            };
            canvas.text(text, clip);
            let width = end[0] + self.advance(last) - start[0];
            for (_, top) in [(self.underline, 0.1), (self.strike, -0.3)].iter().filter(|l| l.0) {
                let line = SceneArea::sized([0.0, top * self.size], [width, 0.06 * self.size]);
                let fill = ShapeFill { color, rule: FillRule::NonZero };
                canvas.shape(PathOutline::rectangle(line).through(placed), Some(fill), None, clip);
            }
        }
    }
}

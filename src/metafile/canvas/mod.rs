//! Adds shapes, text and images to a scene. It checks their numbers, and limits the total work.

pub(super) mod bitmap;
pub(super) mod brush;
mod fonts;
pub(super) mod region;
pub(super) mod text;

use std::sync::Arc;

use super::geometry::affine::Affine;
use super::geometry::outline::{PathOutline, SceneArea};
use super::{
    Graphic, PathStep, Point, Raster, Scene, SceneClip, SceneImage, SceneItem, SceneText,
    ShapeFill, ShapeStroke,
};
use crate::font::Fonts;
use fonts::FontCache;
use region::Region;

/// A unit of work is a step of a path, a character or eight pixels: at most some 32 bytes. A small
/// file can ask for much, by drawing one long path again and again.
const WORK_PER_BYTE: usize = 8;
/// A file's first bytes allow five times as much work, since a small chart with patterned bars
/// takes many pixels. There is no fixed allowance, since a report may hold thousands of tiny
/// figures.
const FIRST_BYTES: usize = 8_000;
const MOST_WORK: usize = 16_000_000;
/// No number in a scene is larger.
const FARTHEST: f32 = 1e6;
/// No width or size is smaller, so that none rounds to 0 in the output.
const SMALLEST: f32 = 0.01;
/// Finer dashes look solid, and would cost a viewer dearly.
const SHORTEST_DASH_PERIOD: f32 = 0.1;
/// The deepest nesting of metafiles inside metafiles.
const MOST_NESTING: usize = 4;

const OUT_OF_RANGE: &str = "something with coordinates out of range";

pub(super) struct Canvas<'f> {
    scene: Scene,
    pub fonts: FontCache<'f>,
    /// `None` once more was asked for than was left.
    work_left: Option<usize>,
    /// The clip round each nested metafile that is being played.
    nesting: Vec<Option<usize>>,
}

impl<'f> Canvas<'f> {
    pub fn new([width, height]: Point, file_size: usize, fonts: &'f Fonts) -> Self {
        let counted = file_size.saturating_add(4 * file_size.min(FIRST_BYTES));
        let work = counted.saturating_mul(WORK_PER_BYTE);
        Self {
            scene: Scene { width, height, ..Scene::default() },
            fonts: FontCache::new(fonts),
            work_left: Some(work.min(MOST_WORK)),
            nesting: Vec::new(),
        }
    }

    pub fn into_scene(mut self) -> Scene {
        if self.work_left.is_none() {
            self.note_unplayed("all that follows the limit on a figure's size");
        }
        self.scene
    }

    pub fn area(&self) -> SceneArea {
        SceneArea { from: [0.0; 2], to: [self.scene.width, self.scene.height] }
    }

    /// Takes `work` from the budget, and returns whether there was enough. Once it fails, it always
    /// does.
    pub fn spend(&mut self, work: usize) -> bool {
        self.work_left = self.work_left.and_then(|left| left.checked_sub(work));
        self.work_left.is_some()
    }

    /// Notes something that is not played. The wording must come from a small set.
    pub fn note_unplayed(&mut self, what: &str) {
        if !self.scene.unplayed.contains(what) {
            self.scene.unplayed.insert(what.into());
        }
    }

    /// Runs `play` for a metafile that is drawn as an image, clipped to `clip`.
    pub fn nested(&mut self, clip: &Region, play: impl FnOnce(&mut Self)) {
        if self.nesting.len() == MOST_NESTING {
            return self.note_unplayed("a metafile nested too deeply");
        }
        let clip = self.store(clip);
        self.nesting.push(clip);
        play(self);
        self.nesting.pop();
    }

    pub fn shape(
        &mut self,
        outline: PathOutline,
        fill: Option<ShapeFill>,
        stroke: Option<ShapeStroke>,
        clip: &Region,
    ) {
        let fill = fill.filter(|fill| fill.color[3] > 0);
        let stroke = stroke.filter(|stroke| stroke.color[3] > 0);
        let dashes = stroke.as_ref().map_or(0, |stroke| stroke.dashes.len());
        let shows = outline.len() > 1 && (fill.is_some() || stroke.is_some());
        if !self.spend(outline.len() + dashes) || !shows {
            return;
        }
        match (checked_path(outline), stroke.map(checked_stroke)) {
            (None, _) | (_, Some(None)) => self.note_unplayed(OUT_OF_RANGE),
            (Some(path), stroke) => {
                self.add(Graphic::Shape { path, fill, stroke: stroke.flatten() }, clip);
            }
        }
    }

    pub fn text(&mut self, mut text: SceneText, clip: &Region) {
        if !self.spend(text.advances.len()) || text.color[3] == 0 || text.text.trim().is_empty() {
            return;
        }
        if !text.advances.iter().chain(&text.transform).chain([&text.size]).all(is_in_range) {
            return self.note_unplayed(OUT_OF_RANGE);
        }
        text.size = text.size.max(SMALLEST);
        self.add(Graphic::Text(text), clip);
    }

    /// `transform` is from the unit square.
    pub fn image(&mut self, raster: Arc<Raster>, transform: Affine, clip: &Region) {
        if !transform.0.iter().all(is_in_range) {
            self.note_unplayed(OUT_OF_RANGE);
        } else if transform.determinant() != 0.0 {
            self.add(Graphic::Image(SceneImage { raster, transform: transform.0 }), clip);
        }
    }

    fn add(&mut self, graphic: Graphic, clip: &Region) {
        let clip = self.store(clip);
        // A PDF states a clip's paths afresh whenever an item has another clip than the last.
        let is_new = self.scene.items.last().is_none_or(|last| last.clip != clip);
        let clips = &self.scene.clips;
        let restated = std::iter::successors(clip.filter(|_| is_new), |clip| clips[*clip].within);
        if self.spend(4 + restated.map(|clip| clips[clip].path.len()).sum::<usize>()) {
            self.scene.items.push(SceneItem { clip, graphic });
        }
    }

    /// The position of a region among the scene's clips.
    fn store(&mut self, region: &Region) -> Option<usize> {
        let Some(last) = &region.0 else { return self.nesting.last().copied().flatten() };
        if let Some(position) = last.stored.get() {
            return Some(position);
        }
        let within = self.store(&last.within);
        if !self.spend(4 + last.outline.len()) {
            return within;
        }
        let outline = match last.outline.len() {
            0 | 1 => PathOutline::rectangle(SceneArea::sized([0.0; 2], [0.0; 2])),
            _ => PathOutline::clone(&last.outline),
        };
        let Some(path) = checked_path(outline) else {
            self.note_unplayed(OUT_OF_RANGE);
            return within;
        };
        // SAS sets the same clip again before each marker.
        let clips = &mut self.scene.clips;
        let is_same =
            |old: &SceneClip| (old.within, old.rule, &old.path) == (within, last.rule, &path);
        if !clips.last().is_some_and(is_same) {
            clips.push(SceneClip { within, path, rule: last.rule });
        }
        last.stored.set(Some(clips.len() - 1));
        last.stored.get()
    }
}

fn is_in_range(value: &f32) -> bool {
    value.abs() <= FARTHEST
}

fn checked_path(mut outline: PathOutline) -> Option<Vec<PathStep>> {
    // A vast rectangle is a common way to say "everywhere", and looks the same when cut down.
    if outline.as_rectangle().is_some() {
        outline = outline.map(|point| point.map(|value| value.clamp(-FARTHEST, FARTHEST)));
    }
    let fits = outline.points().all(|point| point.iter().all(is_in_range));
    fits.then(|| outline.into_steps())
}

fn checked_stroke(mut stroke: ShapeStroke) -> Option<ShapeStroke> {
    if !stroke.dashes.iter().chain([&stroke.width, &stroke.dash_offset]).all(is_in_range) {
        return None;
    }
    stroke.width = stroke.width.max(SMALLEST);
    stroke.miter_limit = stroke.miter_limit.clamp(1.0, 1000.0);
    stroke.dashes.iter_mut().for_each(|dash| *dash = dash.max(0.0));
    let period: f32 = stroke.dashes.iter().sum();
    if period < SHORTEST_DASH_PERIOD {
        (stroke.dashes, stroke.dash_offset) = (Vec::new(), 0.0);
    } else if stroke.dash_offset < 0.0 {
        stroke.dash_offset = stroke.dash_offset.rem_euclid(period).min(FARTHEST);
    }
    Some(stroke)
}

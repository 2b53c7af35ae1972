//! Brushes. A scene has only flat colours, so a hatch becomes lines, and a gradient or a texture
//! an image, clipped to the shape.

use std::rc::Rc;
use std::sync::Arc;

use super::Canvas;
use super::region::{Combination, Region};
use crate::metafile::geometry::affine::Affine;
use crate::metafile::geometry::outline::{PathOutline, SceneArea};
use crate::metafile::{FillRule, LineCap, LineJoin, Point, Raster, Rgba, ShapeFill, ShapeStroke};

pub(crate) const BLACK: Rgba = [0, 0, 0, 255];
pub(crate) const WHITE: Rgba = [255; 4];
pub(crate) const CLEAR: Rgba = [0; 4];

/// A pixel of a screen, in points. Hatches keep this scale on any device.
const SCREEN_PIXEL: f32 = 0.75;
const MOST_HATCH_LINES: usize = 2_000;

#[derive(Clone)]
pub(crate) enum Paint {
    Solid(Rgba),
    Hatch {
        pattern: HatchLines,
        color: Rgba,
        background: Rgba,
    },
    /// The ramp runs along x from 0 to 1 in a space that `to_world` places, and then repeats.
    Linear {
        ramp: Ramp,
        to_world: Affine,
        is_mirrored: bool,
    },
    /// The ramp runs from the unit circle, which `to_world` places, to its centre.
    Radial {
        ramp: Ramp,
        to_world: Affine,
    },
    /// Tiles. `to_world` places their pixels.
    Texture {
        raster: Arc<Raster>,
        to_world: Affine,
    },
    /// A brush that cannot be drawn. The text names it in the warning.
    Unplayable(&'static str),
}

#[derive(Clone, Copy)]
pub(crate) struct HatchLines {
    /// Of each set of lines, in degrees clockwise from level.
    pub angles: &'static [f32],
    /// In pixels of a screen, along x or y.
    pub pitch: f32,
    pub width: f32,
}

impl HatchLines {
    /// The six that GDI and EMF+ share.
    pub fn classic(style: u32) -> Option<Self> {
        let angles: [&[f32]; 6] = [&[0.], &[90.], &[45.], &[-45.], &[0., 90.], &[45., -45.]];
        Some(Self { angles: angles.get(style as usize)?, pitch: 8.0, width: 1.0 })
    }
}

/// Colours at positions from 0 to 1.
#[derive(Clone)]
pub(crate) struct Ramp(pub Rc<[(f32, Rgba)]>);

impl Ramp {
    fn at(&self, position: f32) -> Rgba {
        let next = self.0.partition_point(|stop| stop.0 < position);
        match (self.0.get(next.wrapping_sub(1)), self.0.get(next)) {
            (Some(from), Some(to)) => mix(from.1, to.1, (position - from.0) / (to.0 - from.0)),
            (Some(stop), None) | (None, Some(stop)) => stop.1,
            (None, None) => CLEAR,
        }
    }
}

pub(crate) fn mix(from: Rgba, to: Rgba, share: f32) -> Rgba {
    [0, 1, 2, 3]
        .map(|i| (f32::from(from[i]) * (1.0 - share) + f32::from(to[i]) * share).round() as u8)
}

pub(crate) fn solid_line(color: Rgba, width: f32) -> ShapeStroke {
    let (cap, join) = (LineCap::Butt, LineJoin::Miter);
    ShapeStroke { color, width, dashes: Vec::new(), dash_offset: 0.0, cap, join, miter_limit: 10.0 }
}

impl Paint {
    /// One flat colour to use instead of the brush, for a line or a text.
    pub fn color(&self, canvas: &mut Canvas) -> Rgba {
        match self {
            Self::Solid(color) | Self::Hatch { color, .. } => *color,
            Self::Linear { ramp, .. } | Self::Radial { ramp, .. } => ramp.at(0.5),
            Self::Texture { .. } => {
                canvas.note_unplayed("the texture of a line or a text");
                BLACK
            }
            Self::Unplayable(what) => {
                canvas.note_unplayed(what);
                BLACK
            }
        }
    }

    pub fn fill_region(&self, region: &Region, world: Affine, clip: &Region, canvas: &mut Canvas) {
        let clip = clip.combined(Combination::Intersect, region, canvas);
        self.fill(PathOutline::rectangle(canvas.area()), FillRule::NonZero, world, &clip, canvas);
    }

    /// `outline` is in the scene's space, and `world` leads there from the brush's.
    pub fn fill(
        &self,
        outline: PathOutline,
        rule: FillRule,
        world: Affine,
        clip: &Region,
        canvas: &mut Canvas,
    ) {
        if let Self::Solid(color) = *self {
            return canvas.shape(outline, Some(ShapeFill { color, rule }), None, clip);
        }
        let Some(bounds) = outline.bounds().filter(|_| canvas.spend(outline.len())) else { return };
        let bounds = bounds.overlap(canvas.area());
        if bounds.size().contains(&0.0) {
            return;
        }
        let inside = clip.combined(Combination::Intersect, &Region::new(outline, rule), canvas);
        let sampled = |to_world: &Affine| Sampling::new(bounds, to_world.then(world));
        let drawn = match self {
            Self::Solid(_) => None,
            Self::Unplayable(what) => return canvas.note_unplayed(what),
            Self::Hatch { pattern, color, background } => {
                let fill = ShapeFill { color: *background, rule };
                canvas.shape(PathOutline::rectangle(bounds), Some(fill), None, &inside);
                let stroke = solid_line(*color, pattern.width * SCREEN_PIXEL);
                hatch(*pattern, bounds)
                    .map(|lines| canvas.shape(lines, None, Some(stroke), &inside))
            }
            Self::Linear { ramp, to_world, is_mirrored } => sampled(to_world).map(|sampling| {
                sampling.draw([256, 1], &inside, canvas, |[x, _]| match is_mirrored {
                    true => ramp.at(1.0 - (x.rem_euclid(2.0) - 1.0).abs()),
                    false => ramp.at(x.rem_euclid(1.0)),
                });
            }),
            Self::Radial { ramp, to_world } => sampled(to_world).map(|sampling| {
                sampling.draw([64, 64], &inside, canvas, |[x, y]| ramp.at(1.0 - x.hypot(y)));
            }),
            Self::Texture { raster, to_world } => {
                let Raster::Pixels { width, height, pixels } = &**raster else {
                    return canvas.note_unplayed("a PNG or JPEG texture");
                };
                let wrap = |value: f32, side: u32| (value.floor() as i64).rem_euclid(side.into());
                sampled(to_world).map(|sampling| {
                    let size = sampling.area.size().map(|side| (side.ceil() as u32).clamp(1, 512));
                    sampling.draw(size, &inside, canvas, |[x, y]| {
                        pixels[(wrap(y, *height) * i64::from(*width) + wrap(x, *width)) as usize]
                    });
                })
            }
        };
        if drawn.is_none() {
            canvas.note_unplayed("a brush with a scale out of range");
        }
    }
}

/// Lines that cover `bounds`, in step with those of any other shape.
fn hatch(pattern: HatchLines, bounds: SceneArea) -> Option<PathOutline> {
    let mut lines = PathOutline::default();
    for &angle in pattern.angles {
        let turned = PathOutline::rectangle(bounds).through(Affine::turn(-angle)).bounds()?;
        let slant = if angle % 90.0 == 0.0 { 1.0 } else { std::f32::consts::FRAC_1_SQRT_2 };
        let pitch = pattern.pitch * SCREEN_PIXEL * slant;
        let count = (turned.size()[1] / pitch) as usize;
        if count > MOST_HATCH_LINES {
            return None;
        }
        for line in 0..count + 2 {
            let y = ((turned.from[1] / pitch).floor() + line as f32) * pitch;
            let ends = [[turned.from[0], y], [turned.to[0], y]];
            lines.append(&PathOutline::polyline(&ends).through(Affine::turn(angle)));
        }
    }
    Some(lines)
}

/// The part of a brush's own space that a shape covers.
struct Sampling {
    area: SceneArea,
    to_scene: Affine,
}

impl Sampling {
    fn new(bounds: SceneArea, to_scene: Affine) -> Option<Self> {
        Some(Self {
            area: PathOutline::rectangle(bounds).through(to_scene.inverse()?).bounds()?,
            to_scene,
        })
    }

    fn draw(
        &self,
        [width, height]: [u32; 2],
        clip: &Region,
        canvas: &mut Canvas,
        color_at: impl Fn(Point) -> Rgba,
    ) {
        if !canvas.spend((width * height / 8) as usize) {
            return;
        }
        let place = Affine::onto(self.area);
        let middle = |position: u32, of: u32| (position as f32 + 0.5) / of as f32;
        let center =
            |pixel| place.point([middle(pixel % width, width), middle(pixel / width, height)]);
        let pixels = (0..width * height).map(center).map(color_at).collect();
        let raster = Arc::new(Raster::Pixels { width, height, pixels });
        canvas.image(raster, place.then(self.to_scene), clip);
    }
}

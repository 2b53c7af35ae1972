//! EMF+ brushes.

use super::images::PlusImage;
use super::path::PlusPath;
use crate::metafile::Rgba;
use crate::metafile::canvas::Canvas;
use crate::metafile::canvas::brush::{HatchLines, Paint, Ramp, mix};
use crate::metafile::geometry::affine::Affine;
use crate::metafile::geometry::outline::PathOutline;
use crate::metafile::record_fields::RecordFields;

// Which of a brush's optional fields are there.
const BOUNDARY_PATH: u32 = 0x1;
const TRANSFORM: u32 = 0x2;
const PRESET_COLORS: u32 = 0x4;
const BLEND_FACTORS: u32 = 0x8;

pub(super) fn read_brush(fields: &mut RecordFields, canvas: &mut Canvas) -> Option<Paint> {
    match fields.skip(4)?.u32()? {
        0 => fields.argb().map(Paint::Solid),
        1 => Some(hatch(fields.u32()?, fields.argb()?, fields.argb()?)),
        2 => {
            let present = fields.u32()?;
            let to_world = transform(present, fields.skip(4)?)?;
            Some(match PlusImage::read(fields, canvas)? {
                PlusImage::Bitmap(bitmap) => Paint::Texture { raster: bitmap.raster, to_world },
                _ => Paint::Unplayable("a texture that is no plain bitmap"),
            })
        }
        3 => path_gradient(fields, canvas),
        4 => {
            let (present, wrap, area) = (fields.u32()?, fields.u32()?, fields.float_area()?);
            let ends = [fields.argb()?, fields.argb()?];
            let to_world = Affine::onto(area).then(transform(present, fields.skip(8)?)?);
            let is_mirrored = matches!(wrap, 1 | 3);
            Some(Paint::Linear { ramp: ramp(present, ends, fields)?, to_world, is_mirrored })
        }
        _ => None,
    }
}

/// Whatever its boundary, it is drawn as the ellipse with the same bounds.
fn path_gradient(fields: &mut RecordFields, canvas: &mut Canvas) -> Option<Paint> {
    let (present, center) = (fields.u32()?, fields.skip(4)?.argb()?);
    let edge = *fields.skip(8)?.counted(RecordFields::argb)?.first()?;
    let boundary = match present & BOUNDARY_PATH {
        0 => PathOutline::polyline(&fields.counted(RecordFields::float_point)?),
        _ => PlusPath::read(&mut fields.sized()?, canvas)?.outline,
    };
    let to_world = boundary.bounds()?.ellipse().then(transform(present, fields)?);
    Some(Paint::Radial { ramp: ramp(present, [edge, center], fields)?, to_world })
}

fn transform(present: u32, fields: &mut RecordFields) -> Option<Affine> {
    if present & TRANSFORM == 0 { Some(Affine::IDENTITY) } else { fields.affine() }
}

fn ramp(present: u32, [from, to]: [Rgba; 2], fields: &mut RecordFields) -> Option<Ramp> {
    if present & (PRESET_COLORS | BLEND_FACTORS) == 0 {
        return Some(Ramp([(0.0, from), (1.0, to)].into()));
    }
    let positions = fields.counted(RecordFields::float)?;
    let colors = fields.list(positions.len(), |fields| match present & PRESET_COLORS {
        0 => Some(mix(from, to, fields.float()?)),
        _ => fields.argb(),
    })?;
    Some(Ramp(positions.into_iter().zip(colors).collect()))
}

/// Styles of lines keep their direction and density. Those of dots become a flat tint.
fn hatch(style: u32, color: Rgba, background: Rgba) -> Paint {
    const PERCENTS: [f32; 12] = [5., 10., 20., 25., 30., 40., 50., 60., 70., 75., 80., 90.];
    let (like, pitch, width) = match style {
        0..6 => (style, 8.0, 1.0),
        6..18 => return Paint::Solid(mix(background, color, PERCENTS[style as usize - 6] / 100.0)),
        // Light, dark and wide diagonals, each down and up.
        18 | 19 => (style - 16, 4.0, 0.7),
        20 | 21 => (style - 18, 4.0, 1.4),
        22 | 23 => (style - 20, 8.0, 2.1),
        // Light, narrow and dark lines, each upright and level.
        24 | 25 => (25 - style, 4.0, 1.0),
        26 | 27 => (27 - style, 2.0, 1.0),
        28 | 29 => (29 - style, 4.0, 2.0),
        // A small grid, and outlined diamonds.
        48 => (4, 4.0, 1.0),
        51 => (5, 8.0, 0.7),
        _ => (u32::MAX, 0.0, 0.0),
    };
    HatchLines::classic(like).map_or(
        Paint::Unplayable("a pictorial hatch, such as bricks"),
        |lines| Paint::Hatch { pattern: HatchLines { pitch, width, ..lines }, color, background },
    )
}

//! EMF+ points, paths and regions.

use super::combination;
use crate::metafile::canvas::Canvas;
use crate::metafile::canvas::region::Region;
use crate::metafile::geometry::affine::Affine;
use crate::metafile::geometry::outline::{PathOutline, SceneArea};
use crate::metafile::record_fields::RecordFields;
use crate::metafile::{FillRule, Point};

// In the flags of a path or of a record.
const IS_RELATIVE: u16 = 0x800;
const HAS_TYPE_RUNS: u16 = 0x1000;
const IS_WINDING: u16 = 0x2000;
const IS_16_BIT: u16 = 0x4000;

const MOST_REGION_DEPTH: usize = 128;

pub(super) struct PlusPath {
    pub outline: PathOutline,
    pub rule: FillRule,
}

impl PlusPath {
    pub fn read(fields: &mut RecordFields, canvas: &mut Canvas) -> Option<Self> {
        let (count, flags) = (fields.skip(4)?.usize()?, fields.u32()? as u16);
        let points = read_points(count, flags, fields, canvas)?;
        let mut types = Vec::new();
        while types.len() < count {
            let run = if flags & HAS_TYPE_RUNS == 0 { 1 } else { fields.u8()? & 0x3f };
            types.extend(std::iter::repeat_n(fields.u8()?, run.into()));
        }
        let (mut outline, mut steps) = (PathOutline::default(), points.into_iter().zip(types));
        while let Some((point, mut kind)) = steps.next() {
            match kind & 7 {
                0 => outline.move_to(point),
                3 if !outline.is_empty() => {
                    let (second, end) = (steps.next()?, steps.next()?);
                    outline.curve_to([point, second.0, end.0]);
                    kind = end.1;
                }
                _ => outline.line_to(point),
            }
            if kind & 0x80 != 0 {
                outline.close();
            }
        }
        Some(Self { outline, rule: fill_rule(flags) })
    }
}

pub(super) fn fill_rule(flags: u16) -> FillRule {
    if flags & IS_WINDING == 0 { FillRule::EvenOdd } else { FillRule::NonZero }
}

pub(super) fn read_points(
    count: usize,
    flags: u16,
    fields: &mut RecordFields,
    canvas: &mut Canvas,
) -> Option<Vec<Point>> {
    if count > fields.0.len() || !canvas.spend(count) {
        return None;
    }
    let mut last = [0.0; 2];
    fields.list(count, |fields| match flags {
        _ if flags & IS_RELATIVE != 0 => {
            last = [last[0] + read_step(fields)?, last[1] + read_step(fields)?];
            Some(last)
        }
        _ if flags & IS_16_BIT != 0 => fields.short_point(),
        _ => fields.float_point(),
    })
}

/// A signed number of 7 bits, or of 15 if the first bit is set.
fn read_step(fields: &mut RecordFields) -> Option<f32> {
    Some(match fields.u8()? {
        first @ ..0x80 => ((first << 1) as i8 >> 1).into(),
        first => (i16::from_be_bytes([first, fields.u8()?]) << 1 >> 1).into(),
    })
}

pub(super) fn read_area(flags: u16, fields: &mut RecordFields) -> Option<SceneArea> {
    match flags & IS_16_BIT {
        0 => fields.float_area(),
        _ => Some(SceneArea::sized(fields.short_point()?, fields.short_point()?)),
    }
}

pub(super) fn read_region(fields: &mut RecordFields, canvas: &mut Canvas) -> Option<Region> {
    read_node(fields.skip(8)?, MOST_REGION_DEPTH, canvas)
}

fn read_node(fields: &mut RecordFields, depth: usize, canvas: &mut Canvas) -> Option<Region> {
    Some(match fields.u32()? {
        0x1000_0000 => Region::rectangles(&[fields.float_area()?], Affine::IDENTITY),
        0x1000_0001 => {
            let path = PlusPath::read(&mut fields.sized()?, canvas)?;
            Region::new(path.outline, path.rule)
        }
        0x1000_0002 => Region::rectangles(&[], Affine::IDENTITY),
        0x1000_0003 => Region::default(),
        mode => {
            let (how, depth) = (combination(mode)?, depth.checked_sub(1)?);
            let left = read_node(fields, depth, canvas)?;
            left.combined(how, &read_node(fields, depth, canvas)?, canvas)
        }
    })
}

//! EMF+ pens.

use super::PlusPlayer;
use super::brush::read_brush;
use crate::metafile::canvas::Canvas;
use crate::metafile::canvas::brush::{BLACK, Paint, solid_line};
use crate::metafile::record_fields::RecordFields;
use crate::metafile::{LineCap, LineJoin, ShapeStroke};

// Which of a pen's optional fields are there, in their order.
const TRANSFORM: u32 = 0x1;
const START_CAP: u32 = 0x2;
const END_CAP: u32 = 0x4;
const JOIN: u32 = 0x8;
const MITER_LIMIT: u32 = 0x10;
const STYLE: u32 = 0x20;
const DASH_CAP: u32 = 0x40;
const DASH_OFFSET: u32 = 0x80;
const DASHES: u32 = 0x100;
const ALIGNMENT: u32 = 0x200;
const COMPOUND: u32 = 0x400;
const CUSTOM_CAPS: [u32; 2] = [0x800, 0x1000];

/// Caps from here on are arrows and other marks.
const FIRST_ANCHOR_CAP: u32 = 0x11;
const WORLD_UNIT: u32 = 0;

pub(super) struct PlusPen {
    /// With its width in `unit`, and its dashes in widths.
    line: ShapeStroke,
    unit: u32,
    paint: Paint,
    unplayed: Option<&'static str>,
}

impl PlusPen {
    pub fn read(fields: &mut RecordFields, canvas: &mut Canvas) -> Option<Self> {
        let (present, unit) = (fields.skip(8)?.u32()?, fields.u32()?);
        let has = |field: u32| present & field != 0;
        let number =
            |field, fields: &mut RecordFields| if has(field) { fields.u32() } else { Some(0) };
        let mut line = solid_line(BLACK, fields.float()?.abs());
        if has(TRANSFORM) {
            line.width *= fields.affine()?.magnification();
        }
        let caps = [number(START_CAP, fields)?, number(END_CAP, fields)?];
        line.join = match number(JOIN, fields)? {
            1 => LineJoin::Bevel,
            2 => LineJoin::Round,
            _ => LineJoin::Miter,
        };
        if has(MITER_LIMIT) {
            line.miter_limit = fields.float()?;
        }
        line.dashes = match number(STYLE, fields)? {
            1 => vec![3.0, 1.0],
            2 => vec![1.0, 1.0],
            3 => vec![3.0, 1.0, 1.0, 1.0],
            4 => vec![3.0, 1.0, 1.0, 1.0, 1.0, 1.0],
            _ => Vec::new(),
        };
        let dash_cap = number(DASH_CAP, fields)?;
        if has(DASH_OFFSET) {
            line.dash_offset = fields.float()?;
        }
        if has(DASHES) {
            line.dashes = fields.counted(RecordFields::float)?;
        }
        number(ALIGNMENT, fields)?;
        let mut unplayed = None;
        if has(COMPOUND) && fields.counted(RecordFields::float)?.len() > 2 {
            unplayed = Some("the gap in a double line");
        }
        for (field, cap) in CUSTOM_CAPS.into_iter().zip(caps) {
            if (has(field) && !fields.sized()?.0.is_empty()) || cap >= FIRST_ANCHOR_CAP {
                unplayed = Some("an arrowhead or other mark at the end of a line");
            }
        }
        line.cap = match if line.dashes.is_empty() { caps[0] } else { dash_cap } {
            1 => LineCap::Square,
            2 | 3 => LineCap::Round,
            _ => LineCap::Butt,
        };
        if line.cap != LineCap::Butt {
            // GDI+ rounds a dash within its length. A scene adds the caps to it.
            for [dash, gap] in line.dashes.as_chunks_mut().0 {
                let caps = dash.min(1.0);
                (*dash, *gap) = (*dash - caps, *gap + caps);
            }
        }
        Some(Self { line, unit, paint: read_brush(fields, canvas)?, unplayed })
    }
}

impl PlusPlayer {
    /// How a pen draws under the present transforms.
    pub(super) fn line(&self, pen: &PlusPen, canvas: &mut Canvas) -> ShapeStroke {
        if let Some(what) = pen.unplayed {
            canvas.note_unplayed(what);
        }
        let to_scene = match pen.unit {
            WORLD_UNIT => self.world_to_scene(),
            unit => self.unit(unit).then(self.device_to_scene),
        };
        let width = match pen.line.width {
            0.0 => self.device_to_scene.magnification(),
            width => width * to_scene.magnification(),
        };
        ShapeStroke {
            color: pen.paint.color(canvas),
            width,
            dashes: pen.line.dashes.iter().map(|dash| dash * width).collect(),
            dash_offset: pen.line.dash_offset * width,
            ..pen.line
        }
    }
}

//! GDI's pens, brushes and fonts.

use std::rc::Rc;

use super::bitmaps::Dib;
use super::{GdiPlayer, GdiRecord};
use crate::metafile::canvas::Canvas;
use crate::metafile::canvas::brush::{BLACK, CLEAR, HatchLines, Paint, WHITE, solid_line};
use crate::metafile::canvas::text::SizedFont;
use crate::metafile::geometry::affine::Affine;
use crate::metafile::record_fields::RecordFields;
use crate::metafile::{LineCap, LineJoin, Rgba, ShapeStroke};

/// The numbers of the objects that every device context has start here.
const STOCK: u32 = 0x8000_0000;
/// In a pen's style: its width is in logical units.
const GEOMETRIC: u32 = 0x1_0000;
/// GDI's own limit on the dashes and gaps of a pen.
const MOST_DASHES: usize = 16;

#[derive(Clone)]
pub(super) enum GdiObject {
    Pen(GdiPen),
    Brush(Paint),
    Font(Option<GdiFont>),
}

#[derive(Clone)]
pub(super) struct GdiPen {
    style: u32,
    /// In logical units; 0 for a line one pixel wide.
    width: f32,
    color: Rgba,
    own_dashes: Rc<[f32]>,
}

#[derive(Clone)]
pub(super) struct GdiFont {
    /// With its size in logical units; 0 asks for the usual size.
    pub font: SizedFont,
    /// Degrees anticlockwise.
    pub angle: f32,
    pub charset: u8,
}

impl GdiPen {
    pub fn thin(color: Rgba) -> Self {
        Self { style: 0, width: 0.0, color, own_dashes: [].into() }
    }
}

impl GdiPlayer {
    pub(super) fn create(
        &mut self,
        kind: GdiRecord,
        record: RecordFields,
        canvas: &mut Canvas,
    ) -> Option<()> {
        let mut fields = record;
        let number = fields.u32()?;
        self.objects.remove(&number);
        let object = match kind {
            GdiRecord::CreatePen => {
                let (style, width, color) = (fields.u32()?, fields.long()?, fields.skip(4)?.rgb()?);
                GdiObject::Pen(GdiPen { style, width: width.abs(), ..GdiPen::thin(color) })
            }
            GdiRecord::ExtCreatePen => {
                let (style, width) = (fields.skip(16)?.u32()?, fields.long()?.abs());
                let color = read_brush(&mut fields)?.color(canvas);
                let dashes = fields.counted(RecordFields::long).unwrap_or_default();
                let own_dashes = dashes.into_iter().take(MOST_DASHES).collect();
                // A cosmetic pen of width 1 is a hairline. The specification allows no wider one,
                // but files have them.
                let width = if style & GEOMETRIC == 0 && width <= 1.0 { 0.0 } else { width };
                GdiObject::Pen(GdiPen { style, width, color, own_dashes })
            }
            GdiRecord::CreateBrushIndirect => GdiObject::Brush(read_brush(&mut fields)?),
            GdiRecord::ExtCreateFontIndirectW => GdiObject::Font(Some(read_font(fields, canvas)?)),
            _ => {
                let mut dib = Dib::find(record, &mut fields)?;
                if kind == GdiRecord::CreateMonoBrush {
                    dib.palette = Some(vec![self.context.text_color, self.context.background]);
                }
                let texture = dib.unpack(canvas)?.map(|bitmap| bitmap.raster);
                GdiObject::Brush(texture.map_or(Paint::Solid(CLEAR), |raster| Paint::Texture {
                    raster,
                    to_world: Affine::IDENTITY,
                }))
            }
        };
        self.objects.insert(number, object);
        Some(())
    }

    pub(super) fn object(&self, number: u32) -> Option<GdiObject> {
        let grey = |level| GdiObject::Brush(Paint::Solid([level, level, level, 255]));
        Some(match number.checked_sub(STOCK) {
            None => self.objects.get(&number)?.clone(),
            Some(0 | 18) => grey(255),
            Some(1) => grey(192),
            Some(2) => grey(128),
            Some(3) => grey(64),
            Some(4) => grey(0),
            Some(5) => GdiObject::Brush(Paint::Solid(CLEAR)),
            Some(6) => GdiObject::Pen(GdiPen::thin(WHITE)),
            Some(7 | 19) => GdiObject::Pen(GdiPen::thin(BLACK)),
            Some(8) => GdiObject::Pen(GdiPen::thin(CLEAR)),
            Some(10..=14 | 16 | 17) => GdiObject::Font(None),
            Some(_) => return None,
        })
    }

    /// GDI ignores a number that names nothing, and writers rely on that.
    pub(super) fn select(&mut self, number: u32) {
        match self.object(number) {
            Some(GdiObject::Pen(pen)) => self.context.pen = pen,
            Some(GdiObject::Brush(brush)) => self.context.brush = brush,
            Some(GdiObject::Font(font)) => self.context.font = font,
            None => {}
        }
    }

    /// A brush with the background that is now set.
    pub(super) fn paint(&self, brush: &Paint) -> Paint {
        match *brush {
            Paint::Hatch { pattern, color, .. } if self.context.is_opaque => {
                Paint::Hatch { pattern, color, background: self.context.background }
            }
            _ => brush.clone(),
        }
    }

    /// How the selected pen draws.
    pub(super) fn line(&self) -> Option<ShapeStroke> {
        let pen = &self.context.pen;
        let (is_thin, pixel) = (pen.width == 0.0, self.device_to_scene.magnification());
        let unit = if is_thin { pixel } else { self.logical_to_scene().magnification() };
        let width = pen.width.max(1.0) * unit;
        // A pen one pixel wide has far longer dashes, for its width, than a wider one.
        let is_cosmetic = pen.style & GEOMETRIC == 0 && width < 1.5 * pixel;
        let (dashes, scale): (&[f32], _) = match (pen.style & 0xf, is_cosmetic) {
            (5, _) => return None,
            (1, true) => (&[18.0, 6.0], pixel),
            (2, true) => (&[3.0, 3.0], pixel),
            (3, true) => (&[9.0, 6.0, 3.0, 6.0], pixel),
            (4, true) => (&[9.0, 3.0, 3.0, 3.0, 3.0, 3.0], pixel),
            (1, false) => (&[3.0, 1.0], width),
            (2 | 8, _) => (&[1.0, 1.0], width),
            (3, false) => (&[3.0, 1.0, 1.0, 1.0], width),
            (4, false) => (&[3.0, 1.0, 1.0, 1.0, 1.0, 1.0], width),
            (7, _) => (&pen.own_dashes, unit),
            _ => (&[], unit),
        };
        let cap = match pen.style >> 8 & 0xf {
            // Round caps would close the gaps of the stock patterns.
            _ if !dashes.is_empty() && (is_cosmetic || pen.style & 0xf != 7) => LineCap::Butt,
            0 => LineCap::Round,
            1 => LineCap::Square,
            _ => LineCap::Butt,
        };
        let join = match pen.style >> 12 & 0xf {
            0 => LineJoin::Round,
            1 => LineJoin::Bevel,
            _ => LineJoin::Miter,
        };
        let dashes = dashes.iter().map(|dash| dash * scale).collect();
        let miter_limit = self.context.miter_limit;
        Some(ShapeStroke { dashes, cap, join, miter_limit, ..solid_line(pen.color, width) })
    }
}

fn read_brush(fields: &mut RecordFields) -> Option<Paint> {
    let (style, color, hatch) = (fields.u32()?, fields.rgb()?, fields.u32()?);
    Some(match (style, HatchLines::classic(hatch)) {
        (2, Some(pattern)) => Paint::Hatch { pattern, color, background: CLEAR },
        (0 | 2, _) => Paint::Solid(color),
        (1, _) => Paint::Solid(CLEAR),
        _ => Paint::Unplayable("a pen or brush with a pattern of a rare kind"),
    })
}

fn read_font(mut fields: RecordFields, canvas: &mut Canvas) -> Option<GdiFont> {
    let (height, tenths) = (fields.long()?, fields.skip(4)?.long()?);
    let (weight, [italic, underline, strike, charset]) = (fields.skip(4)?.i32()?, fields.array()?);
    fields.skip(4)?;
    let name = fields.list((fields.0.len() / 2).min(32), RecordFields::u16)?;
    let font = canvas.fonts.get(&name, weight >= 600, italic != 0)?;
    let mut font = SizedFont { font, size: 1.0, underline: underline != 0, strike: strike != 0 };
    // A negative height is that of the em, and a positive one that of the line.
    let line = font.ascent() + font.descent();
    font.size = if height > 0.0 { height / line } else { -height };
    Some(GdiFont { font, angle: tenths / 10.0, charset })
}

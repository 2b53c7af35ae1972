//! Plays GDI records. This file keeps the device context, and its saved copies.

mod bitmaps;
mod mapping;
mod objects;
mod record;
mod regions;
mod shapes;
mod text;

use std::collections::BTreeMap;

use self::mapping::Mapping;
use self::objects::{GdiFont, GdiObject, GdiPen};
pub(super) use self::record::GdiRecord;
use crate::metafile::canvas::Canvas;
use crate::metafile::canvas::brush::{BLACK, Paint, WHITE};
use crate::metafile::canvas::region::{Clipping, Region};
use crate::metafile::geometry::affine::Affine;
use crate::metafile::geometry::outline::PathOutline;
use crate::metafile::record_fields::RecordFields;
use crate::metafile::{FillRule, Point, Rgba};

const MOST_SAVED: usize = 1_024;
/// The mix mode in which pens and brushes simply paint.
const COPY_PEN: u32 = 13;

pub(super) struct GdiPlayer {
    context: DeviceContext,
    saved: Vec<DeviceContext>,
    objects: BTreeMap<u32, GdiObject>,
    /// In the scene's space.
    path: PathOutline,
    /// Whether shapes go into the path and are not drawn.
    is_in_path: bool,
    device_to_scene: Affine,
}

#[derive(Clone)]
struct DeviceContext {
    mapping: Mapping,
    clipping: Clipping,
    pen: GdiPen,
    brush: Paint,
    /// `None` is the system's font.
    font: Option<GdiFont>,
    position: Point,
    text_color: Rgba,
    text_alignment: u32,
    background: Rgba,
    /// Whether the background shows behind text and between the lines of a hatch.
    is_opaque: bool,
    fill_rule: FillRule,
    mix_mode: u32,
    is_clockwise: bool,
    miter_limit: f32,
}

impl GdiPlayer {
    pub fn new(device_to_scene: Affine, pixels_per_mm: Point) -> Self {
        let context = DeviceContext {
            mapping: Mapping::new(pixels_per_mm),
            clipping: Clipping::default(),
            pen: GdiPen::thin(BLACK),
            brush: Paint::Solid(WHITE),
            font: None,
            position: [0.0; 2],
            text_color: BLACK,
            text_alignment: 0,
            background: WHITE,
            is_opaque: true,
            fill_rule: FillRule::EvenOdd,
            mix_mode: COPY_PEN,
            is_clockwise: false,
            miter_limit: 10.0,
        };
        let (saved, objects, path) = Default::default();
        Self { context, saved, objects, path, is_in_path: false, device_to_scene }
    }

    pub fn play(&mut self, number: u32, fields: RecordFields, canvas: &mut Canvas) {
        let Some(kind) = GdiRecord::of(number) else {
            return canvas.note_unplayed("a GDI record of unknown type");
        };
        if self.record(kind, fields, canvas).is_none() && canvas.spend(0) {
            canvas.note_unplayed(&format!("a damaged GDI {kind:?} record"));
        }
    }

    fn record(
        &mut self,
        kind: GdiRecord,
        mut fields: RecordFields,
        canvas: &mut Canvas,
    ) -> Option<()> {
        use GdiRecord::*;
        let context = &mut self.context;
        match kind {
            SetBkColor => context.background = fields.rgb()?,
            SetBkMode => context.is_opaque = fields.u32()? == 2,
            SetTextColor => context.text_color = fields.rgb()?,
            SetTextAlign => context.text_alignment = fields.u32()?,
            SetRop2 => context.mix_mode = fields.u32()?,
            SetArcDirection => context.is_clockwise = fields.u32()? == 2,
            MoveToEx => self.move_to(fields.long_point()?),
            SetPolyFillMode => {
                let is_winding = fields.u32()? == 2;
                context.fill_rule = if is_winding { FillRule::NonZero } else { FillRule::EvenOdd };
            }
            SetMiterLimit => {
                // The specification has an integer, but some writers put a float there.
                let bits = fields.u32()?;
                let limit = if bits < 1 << 16 { bits as f32 } else { f32::from_bits(bits) };
                context.miter_limit = limit.max(1.0);
            }
            SaveDc => {
                if self.saved.len() == MOST_SAVED {
                    canvas.note_unplayed("states saved too deeply");
                    self.saved.drain(..MOST_SAVED / 2);
                }
                self.saved.push(context.clone());
            }
            RestoreDc => {
                // GDI ignores a level that was never saved.
                let back = fields.i32()?.min(0).unsigned_abs() as usize;
                let position = self.saved.len().checked_sub(back).unwrap_or(self.saved.len());
                if let Some(saved) = self.saved.drain(position..).next() {
                    *context = saved;
                }
            }
            SetMapMode | SetWindowExtEx | SetWindowOrgEx | SetViewportExtEx | SetViewportOrgEx
            | ScaleViewportExtEx | ScaleWindowExtEx | SetWorldTransform | ModifyWorldTransform => {
                context.mapping.change(kind, fields)?;
            }
            CreatePen
            | ExtCreatePen
            | CreateBrushIndirect
            | CreateMonoBrush
            | CreateDibPatternBrushPt
            | ExtCreateFontIndirectW => self.create(kind, fields, canvas)?,
            SelectObject => self.select(fields.u32()?),
            DeleteObject => _ = self.objects.remove(&fields.u32()?),
            OffsetClipRgn | SetMetaRgn | ExcludeClipRect | IntersectClipRect | SelectClipPath
            | ExtSelectClipRgn => self.change_clip(kind, fields, canvas)?,
            FillRgn | PaintRgn => self.fill_region(kind, fields, canvas)?,
            BeginPath | EndPath | AbortPath | CloseFigure | FillPath | StrokePath
            | StrokeAndFillPath => self.path_record(kind, canvas),
            PolyBezier | Polygon | Polyline | PolyBezierTo | PolylineTo | PolyPolyline
            | PolyPolygon | PolyDraw => self.poly(kind, fields, |f| f.long_point(), canvas)?,
            PolyBezier16 | Polygon16 | Polyline16 | PolyBezierTo16 | PolylineTo16
            | PolyPolyline16 | PolyPolygon16 | PolyDraw16 => {
                self.poly(kind, fields, |f| f.short_point(), canvas)?;
            }
            LineTo | Rectangle | RoundRect | Ellipse | Arc | ArcTo | Chord | Pie | AngleArc
            | SetPixelV => self.figure(kind, fields, canvas)?,
            ExtTextOutA | ExtTextOutW | PolyTextOutA | PolyTextOutW | SmallTextOut => {
                self.text(kind, fields, canvas)?;
            }
            BitBlt | StretchBlt | AlphaBlend | TransparentBlt => self.blit(kind, fields, canvas)?,
            StretchDiBits | SetDiBitsToDevice => self.dib_record(kind, fields, canvas)?,
            GradientFill => self.gradient(fields, canvas)?,
            SetLayout if fields.u32()? & 1 == 1 => canvas.note_unplayed("a right-to-left layout"),
            // These draw nothing, or say only how a device is to make its pixels and colours.
            Header | Eof | Comment | SetBrushOrgEx | SetMapperFlags | SetStretchBltMode
            | SetColorAdjustment | SelectPalette | CreatePalette | SetPaletteEntries
            | ResizePalette | RealizePalette | FlattenPath | SetIcmMode | CreateColorSpace
            | CreateColorSpaceW | SetColorSpace | DeleteColorSpace | PixelFormat | ExtEscape
            | NamedEscape | ForceUfiMapping | ColorCorrectPalette | SetIcmProfileA
            | SetIcmProfileW | SetLayout | SetLinkedUfis | SetTextJustification
            | ColorMatchToTargetW => {}
            ExtFloodFill | WidenPath | FrameRgn | InvertRgn | MaskBlt | PlgBlt | Gls
            | GlsBounded | DrawEscape => canvas.note_unplayed(&format!("the GDI record {kind:?}")),
        }
        Some(())
    }

    fn logical_to_scene(&self) -> Affine {
        self.context.mapping.to_device().then(self.device_to_scene)
    }

    fn clip(&self) -> &Region {
        &self.context.clipping.both
    }
}

/// Bytes at an offset, which counts the record's type and size too.
fn at_offset(record: RecordFields<'_>, offset: usize) -> Option<RecordFields<'_>> {
    record.0.get(offset.checked_sub(8)?..).map(RecordFields)
}

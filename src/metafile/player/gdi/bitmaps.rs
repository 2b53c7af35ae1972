//! The GDI records that draw device-independent bitmaps (DIBs).

use std::sync::Arc;

use super::{GdiPlayer, GdiRecord, at_offset};
use crate::metafile::canvas::Canvas;
use crate::metafile::canvas::bitmap::{Bitmap, PixelCoding, PixelRows};
use crate::metafile::canvas::brush::{BLACK, CLEAR, Paint, WHITE};
use crate::metafile::geometry::affine::Affine;
use crate::metafile::geometry::outline::{PathOutline, SceneArea};
use crate::metafile::record_fields::RecordFields;
use crate::metafile::{FillRule, Raster, Rgba};

// Raster operations, by the byte that is their truth table.
const BLACKNESS: u8 = 0x00;
const SOURCE_AND: u8 = 0x88;
const NO_OPERATION: u8 = 0xaa;
const SOURCE_COPY: u8 = 0xcc;
const SOURCE_OR: u8 = 0xee;
const BRUSH_COPY: u8 = 0xf0;
const WHITENESS: u8 = 0xff;

const OTHER_OPERATION: &str = "the mixing of a bitmap with what is under it";

pub(super) struct Dib<'b> {
    header: RecordFields<'b>,
    data: &'b [u8],
    /// Whether its colours are positions in a palette object.
    is_indirect: bool,
    /// A palette to use instead of the bitmap's own.
    pub palette: Option<Vec<Rgba>>,
    has_alpha: bool,
}

impl<'b> Dib<'b> {
    /// Reads the use of its colours, and the offsets and sizes of its two parts.
    pub fn find(record: RecordFields<'b>, fields: &mut RecordFields) -> Option<Self> {
        let usage = fields.u32()?;
        Some(Self { is_indirect: usage != 0, ..Self::find_parts(record, fields)? })
    }

    fn find_parts(record: RecordFields<'b>, fields: &mut RecordFields) -> Option<Self> {
        let mut part = || match (fields.usize()?, fields.usize()?) {
            (_, 0) => Some(&[][..]),
            (offset, size) => at_offset(record, offset)?.take(size),
        };
        let (header, data) = (RecordFields(part()?), part()?);
        Some(Self { header, data, is_indirect: false, palette: None, has_alpha: false })
    }

    fn is_bottom_up(&self) -> bool {
        self.header.clone().skip(8).and_then(RecordFields::i32).is_some_and(|height| height > 0)
    }

    /// `None` if it is damaged, and `Some(None)` if it is of a kind that is reported as not played.
    pub fn unpack(self, canvas: &mut Canvas) -> Option<Option<Bitmap>> {
        let mut fields = self.header;
        let (header_size, width, height) = (fields.usize()?, fields.u32()?, fields.i32()?);
        let (bits, compression) = (usize::from(fields.skip(2)?.u16()?), fields.u32()?);
        let colors = fields.skip(12)?.usize()?;
        fields.skip(4)?;
        let coding = match (compression, bits, self.palette) {
            (4 | 5, ..) => return Bitmap::of_file(self.data, canvas).map(Some),
            (0, ..=8, Some(palette)) => PixelCoding::Palette(palette),
            (0, ..=8, None) if !self.is_indirect => {
                fields.skip(header_size.checked_sub(40)?)?;
                let count = if colors == 0 { 1 << bits } else { colors }.min(fields.0.len() / 4);
                let opaque = |[red, green, blue, _]: Rgba| [red, green, blue, 255];
                PixelCoding::Palette(fields.list(count, |fields| fields.argb().map(opaque))?)
            }
            (0 | 3, 32, _) if self.has_alpha => {
                PixelCoding::Masks { masks: PixelCoding::ARGB, is_premultiplied: true }
            }
            (0, 16, _) => PixelCoding::plain(PixelCoding::RGB_555),
            (0, 24 | 32, _) => PixelCoding::plain(PixelCoding::RGB),
            (3, ..) => PixelCoding::plain([fields.u32()?, fields.u32()?, fields.u32()?, 0]),
            _ => {
                canvas.note_unplayed("a bitmap that is run-length coded or needs a palette object");
                return Some(None);
            }
        };
        let stride = (width as usize).checked_mul(bits)?.div_ceil(32) * 4;
        let (height, is_bottom_up) = (height.unsigned_abs(), height > 0);
        let rows = PixelRows { width, height, stride, bits, is_bottom_up, coding };
        rows.unpack(self.data, canvas).map(Some)
    }
}

impl GdiPlayer {
    /// The records that copy from another device context, or fill a box.
    pub(super) fn blit(
        &self,
        kind: GdiRecord,
        record: RecordFields,
        canvas: &mut Canvas,
    ) -> Option<()> {
        let mut fields = record;
        let area = SceneArea::sized(fields.skip(16)?.long_point()?, fields.long_point()?);
        let (how, corner, to_source) =
            (fields.array::<4>()?, fields.long_point()?, fields.affine()?);
        let mut dib = Dib::find(record, fields.skip(4)?)?;
        let size = if kind == GdiRecord::BitBlt { area.size() } else { fields.long_point()? };
        let mixes = matches!(kind, GdiRecord::BitBlt | GdiRecord::StretchBlt);
        if mixes && dib.data.is_empty() {
            self.fill_box(area, how[2], canvas);
            return Some(());
        }
        dib.has_alpha = kind == GdiRecord::AlphaBlend && how[3] & 1 == 1;
        let Some(mut bitmap) = dib.unpack(canvas)? else { return Some(()) };
        match kind {
            GdiRecord::AlphaBlend if how[2] == 255 => {}
            GdiRecord::AlphaBlend => recolor(&mut bitmap, canvas, |[red, green, blue, alpha]| {
                [red, green, blue, (u16::from(alpha) * u16::from(how[2]) / 255) as u8]
            }),
            GdiRecord::TransparentBlt => clear(&mut bitmap, [how[0], how[1], how[2], 255], canvas),
            _ => operate(&mut bitmap, how[2], canvas),
        }
        let source = SceneArea::sized(to_source.point(corner), to_source.vector(size));
        bitmap.draw(source, Affine::onto(area).then(self.logical_to_scene()), self.clip(), canvas);
        Some(())
    }

    /// The records that draw straight from a DIB.
    pub(super) fn dib_record(
        &self,
        kind: GdiRecord,
        record: RecordFields,
        canvas: &mut Canvas,
    ) -> Option<()> {
        let mut fields = record;
        let corner = fields.skip(16)?.long_point()?;
        let (mut from, size) = (fields.long_point()?, fields.long_point()?);
        let mut dib = Dib::find_parts(record, &mut fields)?;
        dib.is_indirect = fields.u32()? != 0;
        let (operation, place) = if kind == GdiRecord::StretchDiBits {
            let (how, area) =
                (fields.array::<4>()?, SceneArea::sized(corner, fields.long_point()?));
            if dib.data.is_empty() {
                self.fill_box(area, how[2], canvas);
                return Some(());
            }
            (how[2], Affine::onto(area).then(self.logical_to_scene()))
        } else {
            let area = SceneArea::sized(self.context.mapping.to_device().point(corner), size);
            (SOURCE_COPY, Affine::onto(area).then(self.device_to_scene))
        };
        let is_bottom_up = dib.is_bottom_up();
        let Some(mut bitmap) = dib.unpack(canvas)? else { return Some(()) };
        if is_bottom_up {
            from[1] = bitmap.size[1] - from[1] - size[1];
        }
        operate(&mut bitmap, operation, canvas);
        bitmap.draw(SceneArea::sized(from, size), place, self.clip(), canvas);
        Some(())
    }

    fn fill_box(&self, area: SceneArea, operation: u8, canvas: &mut Canvas) {
        let paint = match operation {
            NO_OPERATION => return,
            BLACKNESS => Paint::Solid(BLACK),
            WHITENESS => Paint::Solid(WHITE),
            BRUSH_COPY => self.paint(&self.context.brush),
            _ => return canvas.note_unplayed(OTHER_OPERATION),
        };
        let outline = PathOutline::rectangle(area).through(self.logical_to_scene());
        paint.fill(outline, FillRule::NonZero, self.device_to_scene, self.clip(), canvas);
    }
}

/// AND and OR serve to draw through a mask, where white and black leave the page as it is.
fn operate(bitmap: &mut Bitmap, operation: u8, canvas: &mut Canvas) {
    match operation {
        SOURCE_COPY => {}
        SOURCE_AND => clear(bitmap, WHITE, canvas),
        SOURCE_OR => clear(bitmap, BLACK, canvas),
        _ => canvas.note_unplayed(OTHER_OPERATION),
    }
}

fn clear(bitmap: &mut Bitmap, color: Rgba, canvas: &mut Canvas) {
    recolor(bitmap, canvas, |pixel| if pixel == color { CLEAR } else { pixel });
}

fn recolor(bitmap: &mut Bitmap, canvas: &mut Canvas, change: impl Fn(Rgba) -> Rgba) {
    match Arc::get_mut(&mut bitmap.raster) {
        Some(Raster::Pixels { pixels, .. }) => {
            pixels.iter_mut().for_each(|pixel| *pixel = change(*pixel))
        }
        _ => canvas.note_unplayed(OTHER_OPERATION),
    }
}

//! Bitmaps: unpacking their pixels, and placing a part of one.

use std::sync::Arc;

use super::Canvas;
use super::brush::BLACK;
use super::region::{Combination, Region};
use crate::metafile::geometry::affine::Affine;
use crate::metafile::geometry::outline::{PathOutline, SceneArea};
use crate::metafile::record_fields::RecordFields;
use crate::metafile::{Point, Raster, Rgba};

#[derive(Clone)]
pub(crate) struct Bitmap {
    pub raster: Arc<Raster>,
    /// In pixels.
    pub size: Point,
}

/// How the bits of a pixel give its colour.
pub(crate) enum PixelCoding {
    Palette(Vec<Rgba>),
    /// Of red, green, blue and opacity. With no mask for it, the pixel is opaque.
    Masks {
        masks: [u32; 4],
        is_premultiplied: bool,
    },
}

impl PixelCoding {
    pub const RGB_555: [u32; 4] = [0x7c00, 0x3e0, 0x1f, 0];
    pub const RGB_565: [u32; 4] = [0xf800, 0x7e0, 0x1f, 0];
    pub const RGB: [u32; 4] = [0xff_0000, 0xff00, 0xff, 0];
    pub const ARGB: [u32; 4] = [0xff_0000, 0xff00, 0xff, 0xff00_0000];

    pub fn plain(masks: [u32; 4]) -> Self {
        Self::Masks { masks, is_premultiplied: false }
    }

    fn color(&self, value: u32) -> Rgba {
        match self {
            Self::Palette(colors) => colors.get(value as usize).copied().unwrap_or(BLACK),
            Self::Masks { masks, is_premultiplied } => {
                let channel = |mask| (u64::from(value & mask) * 255).checked_div(u64::from(mask));
                let [red, green, blue, alpha] = masks.map(|mask| channel(mask).unwrap_or(255));
                let divisor = if *is_premultiplied { alpha.max(1) } else { 255 };
                let plain = |channel: u64| (channel * 255 / divisor).min(255) as u8;
                [plain(red), plain(green), plain(blue), alpha as u8]
            }
        }
    }
}

/// Uncompressed rows of pixels.
pub(crate) struct PixelRows {
    pub width: u32,
    pub height: u32,
    /// Bytes from one row to the next.
    pub stride: usize,
    pub bits: usize,
    pub is_bottom_up: bool,
    pub coding: PixelCoding,
}

impl PixelRows {
    pub fn unpack(&self, data: &[u8], canvas: &mut Canvas) -> Option<Bitmap> {
        let (width, height, bits) = (self.width as usize, self.height as usize, self.bits);
        let data = data.get(..self.stride.checked_mul(height)?)?;
        let is_sound = matches!(bits, 1 | 4 | 8 | 16 | 24 | 32)
            && width.min(height) > 0
            && width.checked_mul(bits)?.div_ceil(8) <= self.stride;
        if !is_sound || !canvas.spend(width.checked_mul(height)? / 8) {
            return None;
        }
        let mut pixels = Vec::with_capacity(width * height);
        for y in 0..height {
            let row = &data[self.stride * if self.is_bottom_up { height - 1 - y } else { y }..];
            let value = |x: usize| {
                let bytes = &row[x * bits / 8..][..bits.div_ceil(8)];
                let value = bytes.iter().rfold(0, |value, byte| value << 8 | u32::from(*byte));
                if bits < 8 {
                    value >> (8 - bits - x * bits % 8) & ((1 << bits) - 1)
                } else {
                    value
                }
            };
            pixels.extend((0..width).map(|x| self.coding.color(value(x))));
        }
        let raster = Raster::Pixels { width: self.width, height: self.height, pixels };
        Some(Bitmap { raster: Arc::new(raster), size: [width as f32, height as f32] })
    }
}

impl Bitmap {
    /// A PNG or JPEG file.
    pub fn of_file(bytes: &[u8], canvas: &mut Canvas) -> Option<Self> {
        let (size, raster): (_, fn(_) -> _) = match bytes.strip_prefix(b"\x89PNG\r\n\x1a\n") {
            Some(chunks) => (png_size(RecordFields(chunks))?, Raster::Png),
            None => (jpeg_size(RecordFields(bytes.strip_prefix(b"\xff\xd8")?))?, Raster::Jpeg),
        };
        (!size.contains(&0.0) && canvas.spend(bytes.len() / 32))
            .then(|| Self { raster: Arc::new(raster(bytes.to_vec())), size })
    }

    /// Draws the pixels in `source` where `place` puts the unit square.
    pub fn draw(&self, source: SceneArea, place: Affine, clip: &Region, canvas: &mut Canvas) {
        let Some(to_unit) = Affine::onto(source).inverse() else { return };
        let clip = match source.ordered() == SceneArea::sized([0.0; 2], self.size) {
            true => clip.clone(),
            false => cropped(clip, place, canvas),
        };
        canvas.image(
            self.raster.clone(),
            Affine::scale(self.size).then(to_unit).then(place),
            &clip,
        );
    }
}

/// `clip`, less what is outside the place of an image.
pub(crate) fn cropped(clip: &Region, place: Affine, canvas: &mut Canvas) -> Region {
    let frame = Region::new(
        PathOutline::rectangle(SceneArea::UNIT).through(place),
        crate::metafile::FillRule::NonZero,
    );
    clip.combined(Combination::Intersect, &frame, canvas)
}

fn png_size(mut chunks: RecordFields) -> Option<Point> {
    let sides = [chunks.skip(8)?.array()?, chunks.array()?];
    Some(sides.map(|side| u32::from_be_bytes(side) as f32))
}

fn jpeg_size(mut segments: RecordFields) -> Option<Point> {
    loop {
        let [0xff, marker] = segments.array()? else { return None };
        let length = usize::from(u16::from_be_bytes(segments.array()?));
        let mut segment = RecordFields(segments.take(length.checked_sub(2)?)?);
        // The frame headers, among which stand three markers of other kinds.
        if matches!(marker, 0xc0..=0xcf) && !matches!(marker, 0xc4 | 0xc8 | 0xcc) {
            let [height, width] = [segment.skip(1)?.array()?, segment.array()?];
            return Some([width, height].map(|side| u16::from_be_bytes(side).into()));
        }
    }
}

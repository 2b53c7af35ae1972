//! EMF+ images: bitmaps, and metafiles inside the metafile.

use super::path::{read_area, read_points};
use super::{PlusPlayer, PlusRecord};
use crate::metafile::canvas::Canvas;
use crate::metafile::canvas::bitmap::{Bitmap, PixelCoding, PixelRows, cropped};
use crate::metafile::geometry::affine::Affine;
use crate::metafile::player::{Emf, RecordSet};
use crate::metafile::record_fields::RecordFields;
use crate::metafile::wmf;

const IS_INDEXED: u32 = 0x1_0000;

pub(super) enum PlusImage {
    Bitmap(Bitmap),
    Emf(Vec<u8>),
    /// An image that cannot be drawn. The text names it in the warning.
    Unplayable(&'static str),
}

impl PlusImage {
    pub fn read(fields: &mut RecordFields, canvas: &mut Canvas) -> Option<Self> {
        if fields.skip(4)?.u32()? == 2 {
            let emf = wmf::unwrapped(fields.skip(8)?.0);
            return Some(emf.map_or(Self::Unplayable("a nested WMF"), |emf| Self::Emf(emf.into())));
        }
        let (width, height, stride) = (fields.u32()?, fields.u32()?, fields.usize()?);
        let (format, is_file) = (fields.u32()?, fields.u32()? == 1);
        if is_file {
            let other = Self::Unplayable("an image file that is neither PNG nor JPEG");
            return Some(Bitmap::of_file(fields.0, canvas).map_or(other, Self::Bitmap));
        }
        let coding = match format & 0xff {
            _ if format & IS_INDEXED != 0 => {
                PixelCoding::Palette(fields.skip(4)?.counted(RecordFields::argb)?)
            }
            5 => PixelCoding::plain(PixelCoding::RGB_555),
            6 => PixelCoding::plain(PixelCoding::RGB_565),
            8 | 9 => PixelCoding::plain(PixelCoding::RGB),
            10 => PixelCoding::plain(PixelCoding::ARGB),
            11 => PixelCoding::Masks { masks: PixelCoding::ARGB, is_premultiplied: true },
            _ => return Some(Self::Unplayable("a bitmap with a rare kind of pixel")),
        };
        let bits = (format >> 8 & 0xff) as usize;
        let rows = PixelRows { width, height, stride, bits, is_bottom_up: false, coding };
        rows.unpack(fields.0, canvas).map(Self::Bitmap)
    }
}

impl PlusPlayer {
    pub(super) fn image(
        &self,
        kind: PlusRecord,
        flags: u16,
        mut fields: RecordFields,
        canvas: &mut Canvas,
    ) -> Option<()> {
        let source = fields.skip(8)?.float_area()?;
        let place = match kind {
            PlusRecord::DrawImage => Affine::onto(read_area(flags, &mut fields)?),
            _ => {
                let corners = read_points(fields.usize()?, flags, &mut fields, canvas)?;
                Affine::onto_corners(corners.try_into().ok()?)
            }
        };
        let place = place.then(self.world_to_scene());
        match self.objects.image(flags)? {
            PlusImage::Bitmap(bitmap) => bitmap.draw(source, place, self.clip(), canvas),
            PlusImage::Emf(bytes) => {
                let (emf, to_scene) =
                    (Emf::read(bytes)?, Affine::onto(source).inverse()?.then(place));
                let clip = cropped(self.clip(), place, canvas);
                canvas.nested(&clip, |canvas| emf.play(canvas, to_scene, RecordSet::Both));
            }
            PlusImage::Unplayable(what) => canvas.note_unplayed(what),
        }
        Some(())
    }
}

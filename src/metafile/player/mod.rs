//! Reads an EMF's header, and sends each record to the GDI player or the EMF+ player.

mod charset;
mod gdi;
mod plus;

use super::Point;
use super::canvas::Canvas;
use super::geometry::affine::Affine;
use super::geometry::outline::SceneArea;
use super::record_fields::RecordFields;
use gdi::{GdiPlayer, GdiRecord};
use plus::PlusPlayer;

const POINTS_PER_MM: f32 = 72.0 / 25.4;
/// The least and the greatest side of a figure, in points.
const SIDES: std::ops::RangeInclusive<f32> = 0.01..=30_000.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RecordSet {
    Both,
    GdiOnly,
}

pub(super) struct Emf<'b> {
    /// In points.
    pub size: Point,
    /// From the pixels of the device that the file was recorded for, to points in its frame.
    pub device_to_frame: Affine,
    pixels_per_mm: Point,
    records: RecordFields<'b>,
}

impl<'b> Emf<'b> {
    pub fn read(bytes: &'b [u8]) -> Option<Self> {
        let mut records = RecordFields(bytes);
        let (kind, mut header) = next_record(&mut records)?;
        let (bounds, frame) = (header.corners()?, header.corners()?);
        if kind != GdiRecord::Header as u32 || header.take(4)? != b" EMF" {
            return None;
        }
        let (pixels, millimetres) = (header.skip(28)?.long_point()?, header.long_point()?);
        let pixels_per_mm = [0, 1].map(|axis| match (pixels[axis], millimetres[axis]) {
            (pixels @ 1.0.., millimetres @ 1.0..) => pixels / millimetres,
            _ => 96.0 / 25.4,
        });
        let to_points = Affine::scale(pixels_per_mm.map(|pixels| POINTS_PER_MM / pixels));
        // The frame is in hundredths of a millimetre. Without one, the bounds of the ink serve.
        let frames = [(frame, Affine::scale([POINTS_PER_MM / 100.0; 2])), (bounds, to_points)];
        let frame = (frames.into_iter())
            .map(|(area, scale)| SceneArea {
                from: scale.point(area.from),
                to: scale.point(area.to),
            })
            .find(|frame| frame.size().iter().all(|side| SIDES.contains(side)))?;
        let device_to_frame = to_points.then(Affine::shift(frame.from.map(|edge| -edge)));
        Some(Self { size: frame.size(), device_to_frame, pixels_per_mm, records })
    }

    /// Whether its first record is an EMF+ header which says that GDI records draw the same.
    pub fn is_dual(&self) -> bool {
        let first = next_record(&mut self.records.clone()).and_then(plus_records);
        first.is_some_and(|records| matches!(records.0, [0x01, 0x40, flags, ..] if flags & 1 == 1))
    }

    pub fn play(&self, canvas: &mut Canvas, device_to_scene: Affine, set: RecordSet) {
        let mut gdi = GdiPlayer::new(device_to_scene, self.pixels_per_mm);
        let mut plus = PlusPlayer::new(device_to_scene);
        let mut records = self.records;
        while let Some((kind, fields)) = next_record(&mut records) {
            if kind == GdiRecord::Eof as u32 || !canvas.spend(1 + fields.0.len() / 32) {
                return;
            }
            match plus_records((kind, fields)) {
                Some(records) if set == RecordSet::Both => plus.play(records, canvas),
                None if plus.lets_gdi_draw() => gdi.play(kind, fields, canvas),
                _ => {}
            }
        }
        canvas.note_unplayed("the end of the metafile, which is damaged or missing");
    }
}

/// A record's type, and what follows its size.
fn next_record<'b>(records: &mut RecordFields<'b>) -> Option<(u32, RecordFields<'b>)> {
    let (kind, size) = (records.u32()?, records.usize()?);
    Some((kind, RecordFields(records.take(size.checked_sub(8)?)?)))
}

/// EMF+ records travel in comments.
fn plus_records((kind, mut fields): (u32, RecordFields<'_>)) -> Option<RecordFields<'_>> {
    let size = fields.usize().filter(|_| kind == GdiRecord::Comment as u32)?;
    fields.0.get(..size).unwrap_or(fields.0).strip_prefix(b"EMF+").map(RecordFields)
}

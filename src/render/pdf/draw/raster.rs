//! Writes PNG, JPEG and bare pixels as image objects. No pixel is changed.

use std::io::Cursor;

use pdf_writer::{Filter, Name, Ref};
use png::{BitDepth, Decoder, Limits, Transformations};

use crate::render::pdf::objects::{Compressor, ObjectStore};

/// A page of A3 at 1,200 pixels to the inch has about as many.
const MOST_PIXELS: u64 = 280_000_000;
/// For the decoder's buffers, and for an interlaced image, which cannot be read row by row.
const MOST_BYTES: usize = 256 << 20;

#[derive(Clone, Copy)]
struct PixelShape {
    width: u32,
    height: u32,
    /// 1 for grey, 3 for RGB and 4 for CMYK.
    colors: usize,
    /// Of each colour: 1 or 2.
    bytes: usize,
}

impl PixelShape {
    fn is_fit(self) -> bool {
        (1..=MOST_PIXELS).contains(&(u64::from(self.width) * u64::from(self.height)))
    }

    fn write(
        self,
        data: &[u8],
        filter: Filter,
        mask: Option<Ref>,
        is_inverted: bool,
        objects: &mut ObjectStore,
    ) -> Ref {
        objects.add(data.len() + 128, |chunk, id| {
            let mut image = chunk.image_xobject(id, data);
            image.filter(filter);
            image.width(self.width as i32).height(self.height as i32);
            image.bits_per_component(8 * self.bytes as i32);
            image.color_space_name(Name(match self.colors {
                1 => b"DeviceGray",
                3 => b"DeviceRGB",
                _ => b"DeviceCMYK",
            }));
            if is_inverted {
                image.decode([1.0, 0.0].repeat(self.colors));
            }
            if let Some(mask) = mask {
                image.s_mask(mask);
            }
        })
    }
}

/// Takes rows of pixels, and parts their colour from their opacity, as PDF has them.
struct Planes {
    shape: PixelShape,
    color: Compressor,
    opacity: Option<Compressor>,
    is_opaque: bool,
}

impl Planes {
    fn new(shape: PixelShape, has_opacity: bool) -> Self {
        let (color, opacity) = (Compressor::new(), has_opacity.then(Compressor::new));
        Self { shape, color, opacity, is_opaque: true }
    }

    fn push(&mut self, row: &[u8]) {
        let Some(opacity) = &mut self.opacity else { return self.color.push(row) };
        let color_bytes = self.shape.colors * self.shape.bytes;
        let (mut colors, mut opacities) = (Vec::with_capacity(row.len()), Vec::new());
        for pixel in row.chunks_exact(color_bytes + self.shape.bytes) {
            colors.extend_from_slice(&pixel[..color_bytes]);
            opacities.extend_from_slice(&pixel[color_bytes..]);
        }
        self.is_opaque &= opacities.iter().all(|byte| *byte == u8::MAX);
        self.color.push(&colors);
        opacity.push(&opacities);
    }

    fn write(self, objects: &mut ObjectStore) -> Ref {
        let mask = self.opacity.filter(|_| !self.is_opaque).map(|opacity| {
            let shape = PixelShape { colors: 1, ..self.shape };
            shape.write(&opacity.finish(), Filter::FlateDecode, None, false, objects)
        });
        self.shape.write(&self.color.finish(), Filter::FlateDecode, mask, false, objects)
    }
}

/// Red, green, blue and opacity, row by row from the top.
pub(super) fn pixels(
    width: u32,
    height: u32,
    pixels: &[[u8; 4]],
    objects: &mut ObjectStore,
) -> Ref {
    let mut planes = Planes::new(PixelShape { width, height, colors: 3, bytes: 1 }, true);
    pixels.chunks(width.max(1) as usize).for_each(|row| planes.push(row.as_flattened()));
    planes.write(objects)
}

/// `None` if the file is damaged or too large.
pub(super) fn png(file: &[u8], objects: &mut ObjectStore) -> Option<Ref> {
    let mut decoder = Decoder::new_with_limits(Cursor::new(file), Limits { bytes: MOST_BYTES });
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    let mut reader = decoder.read_info().ok()?;
    let ((width, height), (kind, depth)) = (reader.info().size(), reader.output_color_type());
    let has_opacity = kind.samples().is_multiple_of(2);
    let colors = kind.samples() - usize::from(has_opacity);
    let bytes = if depth == BitDepth::Sixteen { 2 } else { 1 };
    let shape = Some(PixelShape { width, height, colors, bytes }).filter(|shape| shape.is_fit())?;
    let mut planes = Planes::new(shape, has_opacity);
    if reader.info().interlaced {
        let mut frame = vec![0; reader.output_buffer_size().filter(|size| *size <= MOST_BYTES)?];
        let row_bytes = reader.next_frame(&mut frame).ok()?.line_size;
        frame.chunks(row_bytes).for_each(|row| planes.push(row));
    } else {
        for _ in 0..height {
            planes.push(reader.next_row().ok()??.data());
        }
    }
    Some(planes.write(objects))
}

/// The file goes in as it is. `None` if it is cut short, or of a kind that PDF readers lack.
pub(super) fn jpeg(file: &[u8], objects: &mut ObjectStore) -> Option<Ref> {
    let mut rest = file.strip_prefix(b"\xFF\xD8")?;
    let (mut shape, mut is_from_adobe) = (None, false);
    loop {
        let padding = rest.iter().position(|byte| *byte != 0xFF).filter(|count| *count > 0)?;
        let (&[marker, high, low], after) = rest[padding..].split_first_chunk()?;
        let length = usize::from(u16::from_be_bytes([high, low])).checked_sub(2)?;
        let (segment, after) = after.split_at_checked(length)?;
        rest = after;
        match (marker, segment) {
            // The frame of a baseline, extended or progressive file with 8 bits to a colour.
            (0xC0..=0xC2, &[8, h1, h0, w1, w0, colors @ (1 | 3 | 4), ..]) => {
                let [width, height] =
                    [[w1, w0], [h1, h0]].map(|side| u16::from_be_bytes(side).into());
                shape = Some(PixelShape { width, height, colors: colors.into(), bytes: 1 });
            }
            (0xEE, _) => is_from_adobe |= segment.starts_with(b"Adobe"),
            // The first scan, after which only the mark for the end is looked for.
            (0xDA, _) => break,
            _ => {}
        }
    }
    memchr::memmem::rfind(rest, b"\xFF\xD9")?;
    let shape = shape.filter(|shape| shape.is_fit())?;
    // Adobe's programs store CMYK as a negative.
    Some(shape.write(file, Filter::DctDecode, None, is_from_adobe && shape.colors == 4, objects))
}

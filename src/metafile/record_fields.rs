//! Checked reading of little-endian fields.

use super::geometry::affine::Affine;
use super::geometry::outline::SceneArea;
use super::{Point, Rgba};

/// The bytes of a record that are still to be read.
#[derive(Clone, Copy)]
pub(super) struct RecordFields<'b>(pub &'b [u8]);

impl<'b> RecordFields<'b> {
    pub fn take(&mut self, count: usize) -> Option<&'b [u8]> {
        let (taken, rest) = self.0.split_at_checked(count)?;
        self.0 = rest;
        Some(taken)
    }

    pub fn skip(&mut self, count: usize) -> Option<&mut Self> {
        self.take(count)?;
        Some(self)
    }

    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.take(N)?.try_into().ok()
    }

    pub fn u8(&mut self) -> Option<u8> {
        self.array().map(u8::from_le_bytes)
    }

    pub fn u16(&mut self) -> Option<u16> {
        self.array().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Option<u32> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn i32(&mut self) -> Option<i32> {
        self.array().map(i32::from_le_bytes)
    }

    /// A count, a size or an offset.
    pub fn usize(&mut self) -> Option<usize> {
        self.u32()?.try_into().ok()
    }

    pub fn float(&mut self) -> Option<f32> {
        self.array().map(f32::from_le_bytes).filter(|value| value.is_finite())
    }

    /// A coordinate of 32 bits.
    pub fn long(&mut self) -> Option<f32> {
        Some(self.i32()? as f32)
    }

    /// A coordinate of 16 bits.
    pub fn short(&mut self) -> Option<f32> {
        Some(i16::from_le_bytes(self.array()?).into())
    }

    pub fn float_point(&mut self) -> Option<Point> {
        Some([self.float()?, self.float()?])
    }

    pub fn long_point(&mut self) -> Option<Point> {
        Some([self.long()?, self.long()?])
    }

    pub fn short_point(&mut self) -> Option<Point> {
        Some([self.short()?, self.short()?])
    }

    /// GDI's rectangle: two corners.
    pub fn corners(&mut self) -> Option<SceneArea> {
        Some(SceneArea { from: self.long_point()?, to: self.long_point()? })
    }

    /// EMF+'s rectangle: a corner and a size.
    pub fn float_area(&mut self) -> Option<SceneArea> {
        Some(SceneArea::sized(self.float_point()?, self.float_point()?))
    }

    pub fn affine(&mut self) -> Option<Affine> {
        let ([a, b], [c, d]) = (self.float_point()?, self.float_point()?);
        Some(Affine([a, b, c, d, self.float()?, self.float()?]))
    }

    /// GDI's colour, which is opaque.
    pub fn rgb(&mut self) -> Option<Rgba> {
        self.array().map(|[red, green, blue, _]| [red, green, blue, 255])
    }

    /// EMF+'s colour.
    pub fn argb(&mut self) -> Option<Rgba> {
        self.array().map(|[blue, green, red, alpha]| [red, green, blue, alpha])
    }

    /// `read` must take at least a byte, so that a false count costs no more than the record holds.
    pub fn list<T>(
        &mut self,
        count: usize,
        mut read: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        (0..count).map(|_| read(self)).collect()
    }

    /// A count, and then so many values.
    pub fn counted<T>(&mut self, read: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let count = self.usize()?;
        self.list(count, read)
    }

    /// A size, and then so many bytes.
    pub fn sized(&mut self) -> Option<Self> {
        let size = self.usize()?;
        self.take(size).map(Self)
    }
}

/// Declares an enum of record types, with `of` to find one by its number.
macro_rules! record_types {
    ($name:ident { $($variant:ident = $number:literal,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(in crate::metafile) enum $name {
            $($variant = $number,)*
        }

        impl $name {
            pub fn of(number: u32) -> Option<Self> {
                match number {
                    $($number => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}
pub(super) use record_types;

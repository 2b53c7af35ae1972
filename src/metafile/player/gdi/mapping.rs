//! From GDI's logical units to the device: the world transform, the window and the viewport.

use super::GdiRecord;
use crate::metafile::Point;
use crate::metafile::geometry::affine::Affine;
use crate::metafile::record_fields::RecordFields;

const PIXELS: u32 = 1;
const ISOTROPIC: u32 = 7;
const ANISOTROPIC: u32 = 8;

#[derive(Clone, Copy)]
pub(super) struct Mapping {
    world: Affine,
    mode: u32,
    window_origin: Point,
    window_size: Point,
    viewport_origin: Point,
    viewport_size: Point,
    pixels_per_mm: Point,
}

impl Mapping {
    pub fn new(pixels_per_mm: Point) -> Self {
        Self {
            world: Affine::IDENTITY,
            mode: PIXELS,
            window_origin: [0.0; 2],
            window_size: [1.0; 2],
            viewport_origin: [0.0; 2],
            viewport_size: [1.0; 2],
            pixels_per_mm,
        }
    }

    pub fn to_device(self) -> Affine {
        let mut scale = [0, 1].map(|axis| self.viewport_size[axis] / self.window_size[axis]);
        if self.mode == ISOTROPIC {
            scale = scale.map(|axis| scale[0].abs().min(scale[1].abs()).copysign(axis));
        }
        (self.world.then(Affine::shift(self.window_origin.map(|origin| -origin))))
            .then(Affine::scale(scale))
            .then(Affine::shift(self.viewport_origin))
    }

    pub fn change(&mut self, kind: GdiRecord, mut fields: RecordFields) -> Option<()> {
        match kind {
            GdiRecord::SetMapMode => self.set_mode(fields.u32()?)?,
            GdiRecord::SetWindowOrgEx => self.window_origin = fields.long_point()?,
            GdiRecord::SetViewportOrgEx => self.viewport_origin = fields.long_point()?,
            GdiRecord::SetWorldTransform => self.world = fields.affine()?,
            GdiRecord::ModifyWorldTransform => {
                self.world = match (fields.affine()?, fields.u32()?) {
                    (_, 1) => Affine::IDENTITY,
                    (by, 2) => by.then(self.world),
                    (by, 3) => self.world.then(by),
                    (by, 4) => by,
                    _ => return None,
                };
            }
            _ => self.resize(kind, fields)?,
        }
        Some(())
    }

    fn set_mode(&mut self, mode: u32) -> Option<()> {
        let [across, down] = self.pixels_per_mm;
        // In the modes with a fixed unit, y runs upwards.
        let fixed = |millimetres: f32| ([1.0; 2], [across * millimetres, -down * millimetres]);
        (self.window_size, self.viewport_size) = match mode {
            _ if mode == self.mode || mode == ANISOTROPIC => (self.window_size, self.viewport_size),
            PIXELS => ([1.0; 2], [1.0; 2]),
            2 | ISOTROPIC => fixed(0.1),
            3 => fixed(0.01),
            4 => fixed(0.254),
            5 => fixed(0.0254),
            6 => fixed(25.4 / 1440.0),
            _ => return None,
        };
        self.mode = mode;
        Some(())
    }

    fn resize(&mut self, kind: GdiRecord, mut fields: RecordFields) -> Option<()> {
        let size = match kind {
            GdiRecord::SetWindowExtEx | GdiRecord::ScaleWindowExtEx => &mut self.window_size,
            _ => &mut self.viewport_size,
        };
        let new = match kind {
            GdiRecord::SetWindowExtEx | GdiRecord::SetViewportExtEx => fields.long_point()?,
            _ => {
                let [across, down] = [fields.long_point()?, fields.long_point()?];
                [size[0] * across[0] / across[1], size[1] * down[0] / down[1]]
            }
        };
        // GDI refuses a size of 0, and ignores sizes in the modes that fix them.
        if self.mode >= ISOTROPIC && new.iter().all(|side| side.is_normal()) {
            *size = new;
        }
        Some(())
    }
}

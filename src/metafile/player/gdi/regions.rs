//! The GDI records that clip, and that fill regions.

use super::objects::GdiObject;
use super::{GdiPlayer, GdiRecord};
use crate::metafile::canvas::Canvas;
use crate::metafile::canvas::region::{Combination, Region};
use crate::metafile::geometry::affine::Affine;
use crate::metafile::record_fields::RecordFields;

impl GdiPlayer {
    pub(super) fn change_clip(
        &mut self,
        kind: GdiRecord,
        mut fields: RecordFields,
        canvas: &mut Canvas,
    ) -> Option<()> {
        let (to_scene, clipping) = (self.logical_to_scene(), &mut self.context.clipping);
        match kind {
            GdiRecord::SetMetaRgn => clipping.nest(),
            GdiRecord::OffsetClipRgn => {
                clipping.shift(to_scene.vector(fields.long_point()?), canvas)
            }
            GdiRecord::SelectClipPath => {
                let region = Region::new(std::mem::take(&mut self.path), self.context.fill_rule);
                clipping.combine(combination(fields.u32()?)?, &region, canvas);
            }
            GdiRecord::ExtSelectClipRgn => {
                let (size, how) = (fields.u32()?, combination(fields.u32()?)?);
                // Unlike the others, this region is in device pixels and not in logical units.
                let region = match size {
                    0 => Region::default(),
                    _ => read_region(fields, self.device_to_scene)?,
                };
                clipping.combine(how, &region, canvas);
            }
            _ => {
                let excludes = kind == GdiRecord::ExcludeClipRect;
                let how = if excludes { Combination::Exclude } else { Combination::Intersect };
                clipping.combine(how, &Region::rectangles(&[fields.corners()?], to_scene), canvas);
            }
        }
        Some(())
    }

    pub(super) fn fill_region(
        &self,
        kind: GdiRecord,
        mut fields: RecordFields,
        canvas: &mut Canvas,
    ) -> Option<()> {
        fields.skip(20)?;
        let paint = match kind {
            GdiRecord::PaintRgn => self.paint(&self.context.brush),
            _ => {
                let GdiObject::Brush(brush) = self.object(fields.u32()?)? else { return None };
                self.paint(&brush)
            }
        };
        let region = read_region(fields, self.logical_to_scene())?;
        if self.paints(canvas) {
            paint.fill_region(&region, self.device_to_scene, self.clip(), canvas);
        }
        Some(())
    }
}

fn combination(mode: u32) -> Option<Combination> {
    use Combination::*;
    [Intersect, Union, Xor, Exclude, Replace].get(mode.checked_sub(1)? as usize).copied()
}

fn read_region(mut fields: RecordFields, to_scene: Affine) -> Option<Region> {
    let count = fields.skip(8)?.usize()?;
    Some(Region::rectangles(&fields.skip(20)?.list(count, RecordFields::corners)?, to_scene))
}

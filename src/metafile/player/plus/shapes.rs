//! The EMF+ records that fill and stroke.

use std::f32::consts::TAU;

use super::path::{fill_rule, read_area, read_points};
use super::{PlusPlayer, PlusRecord};
use crate::metafile::FillRule;
use crate::metafile::canvas::Canvas;
use crate::metafile::canvas::brush::Paint;
use crate::metafile::geometry::outline::PathOutline;
use crate::metafile::record_fields::RecordFields;

/// In the flags of `DrawLines`.
const IS_CLOSED: u16 = 0x2000;

impl PlusPlayer {
    pub(super) fn fill(
        &self,
        kind: PlusRecord,
        flags: u16,
        mut fields: RecordFields,
        canvas: &mut Canvas,
    ) -> Option<()> {
        let (to_scene, clip) = (self.world_to_scene(), self.clip());
        let paint = match kind {
            PlusRecord::Clear => Paint::Solid(fields.argb()?),
            _ => self.objects.paint(flags, &mut fields)?,
        };
        match kind {
            PlusRecord::Clear => paint.fill_region(&Default::default(), to_scene, clip, canvas),
            PlusRecord::FillRegion => {
                let region = self.objects.region(flags)?.through(to_scene, canvas);
                paint.fill_region(&region, to_scene, clip, canvas);
            }
            PlusRecord::FillPath => {
                let path = self.objects.path(flags, canvas)?;
                paint.fill(path.outline.through(to_scene), path.rule, to_scene, clip, canvas);
            }
            _ => {
                let is_rectangles = kind == PlusRecord::FillRects;
                let rule = if is_rectangles { FillRule::NonZero } else { fill_rule(flags) };
                let outline = outline(kind, flags, &mut fields, canvas)?;
                paint.fill(outline.through(to_scene), rule, to_scene, clip, canvas);
            }
        }
        Some(())
    }

    pub(super) fn stroke(
        &self,
        kind: PlusRecord,
        flags: u16,
        mut fields: RecordFields,
        canvas: &mut Canvas,
    ) -> Option<()> {
        let to_scene = self.world_to_scene();
        let (pen, outline) = match kind {
            PlusRecord::DrawPath => {
                (fields.u32()? as u16, self.objects.path(flags, canvas)?.outline.through(to_scene))
            }
            _ => (flags, outline(kind, flags, &mut fields, canvas)?.through(to_scene)),
        };
        let line = self.line(self.objects.pen(pen)?, canvas);
        canvas.shape(outline, None, Some(line), self.clip());
        Some(())
    }
}

/// The shape that a record holds. `FillEllipse` and `DrawEllipse`, and each such pair, store it
/// alike.
fn outline(
    kind: PlusRecord,
    flags: u16,
    fields: &mut RecordFields,
    canvas: &mut Canvas,
) -> Option<PathOutline> {
    use PlusRecord::*;
    let mut points =
        |fields: &mut RecordFields| read_points(fields.usize()?, flags, fields, canvas);
    Some(match kind {
        FillRects | DrawRects => {
            let mut outline = PathOutline::default();
            for area in fields.counted(|fields| read_area(flags, fields))? {
                outline.append(&PathOutline::rectangle(area.ordered()));
            }
            outline
        }
        DrawLines if flags & IS_CLOSED == 0 => PathOutline::polyline(&points(fields)?),
        FillPolygon | DrawLines => PathOutline::polyline(&points(fields)?).closed(),
        FillEllipse | DrawEllipse => PathOutline::ellipse(read_area(flags, fields)?),
        FillPie | DrawPie | DrawArc => {
            let (start, sweep, area) =
                (fields.float()?, fields.float()?, read_area(flags, fields)?);
            // The record gives the angles of rays from the centre. Convert them to angles on the
            // unit circle.
            let [from, to] = [start, start + sweep].map(|degrees| {
                let (sin, cos) = degrees.to_radians().sin_cos();
                area.angle_of_ray([cos, sin])
            });
            let turns = ((sweep.to_radians() - (to - from)) / TAU).round();
            let sweep = to - from + turns * TAU;
            match kind {
                DrawArc => PathOutline::default().arc(area, from, sweep),
                _ => PathOutline::polyline(&[area.center()]).arc(area, from, sweep).closed(),
            }
        }
        FillClosedCurve | DrawClosedCurve => {
            let tension = fields.float()?;
            PathOutline::spline(&points(fields)?, tension, true, [0, usize::MAX]).closed()
        }
        DrawCurve => {
            let (tension, first, count) = (fields.float()?, fields.usize()?, fields.usize()?);
            PathOutline::spline(
                &points(fields)?,
                tension,
                false,
                [first, first.saturating_add(count)],
            )
        }
        DrawBeziers => PathOutline::beziers(&points(fields)?),
        _ => return None,
    })
}

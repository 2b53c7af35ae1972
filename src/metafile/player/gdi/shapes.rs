//! The GDI records that draw lines and shapes, or gather them into a path.

use std::f32::consts::TAU;

use super::{COPY_PEN, GdiPlayer, GdiRecord};
use crate::metafile::canvas::Canvas;
use crate::metafile::canvas::brush::{Paint, Ramp};
use crate::metafile::geometry::affine::Affine;
use crate::metafile::geometry::outline::{PathOutline, SceneArea};
use crate::metafile::record_fields::RecordFields;
use crate::metafile::{FillRule, Point, Rgba, ShapeFill};

/// The mix mode that leaves the page as it is.
const NO_OPERATION: u32 = 11;

#[derive(Clone, Copy, PartialEq, Eq)]
enum FigureKind {
    /// Stroked.
    Open,
    /// Stroked from the current position, which it moves to its end.
    Onward,
    /// Filled and stroked.
    Closed,
}

impl GdiPlayer {
    pub(super) fn move_to(&mut self, point: Point) {
        self.context.position = point;
        if self.is_in_path {
            self.path.move_to(self.logical_to_scene().point(point));
        }
    }

    pub(super) fn path_record(&mut self, kind: GdiRecord, canvas: &mut Canvas) {
        match kind {
            GdiRecord::CloseFigure => self.path.close(),
            GdiRecord::EndPath => self.is_in_path = false,
            _ => {
                let path = std::mem::take(&mut self.path);
                self.is_in_path = kind == GdiRecord::BeginPath;
                match kind {
                    GdiRecord::FillPath => self.draw(path, true, false, canvas),
                    GdiRecord::StrokePath => self.draw(path, false, true, canvas),
                    GdiRecord::StrokeAndFillPath => {
                        self.draw(path.all_closed(), true, true, canvas)
                    }
                    _ => {}
                }
            }
        }
    }

    /// The records that hold a list of points.
    pub(super) fn poly(
        &mut self,
        kind: GdiRecord,
        mut fields: RecordFields,
        point: fn(&mut RecordFields) -> Option<Point>,
        canvas: &mut Canvas,
    ) -> Option<()> {
        use GdiRecord::*;
        fields.skip(16)?;
        if matches!(kind, PolyPolyline | PolyPolyline16 | PolyPolygon | PolyPolygon16) {
            let is_closed = matches!(kind, PolyPolygon | PolyPolygon16);
            let (figures, mut outline) = (fields.usize()?, PathOutline::default());
            for count in fields.skip(4)?.list(figures, RecordFields::usize)? {
                let figure = PathOutline::polyline(&fields.list(count, point)?);
                outline.append(&if is_closed { figure.closed() } else { figure });
            }
            self.add(
                outline,
                if is_closed { FigureKind::Closed } else { FigureKind::Open },
                canvas,
            );
            return Some(());
        }
        let (points, start) = (fields.counted(point)?, self.context.position);
        let onward = || [&[start], &points[..]].concat();
        let (outline, figure) = match kind {
            Polygon | Polygon16 => (PathOutline::polyline(&points).closed(), FigureKind::Closed),
            Polyline | Polyline16 => (PathOutline::polyline(&points), FigureKind::Open),
            PolyBezier | PolyBezier16 => (PathOutline::beziers(&points), FigureKind::Open),
            PolylineTo | PolylineTo16 => (PathOutline::polyline(&onward()), FigureKind::Onward),
            PolyBezierTo | PolyBezierTo16 => (PathOutline::beziers(&onward()), FigureKind::Onward),
            _ => (poly_draw(start, &points, fields.take(points.len())?)?, FigureKind::Onward),
        };
        self.add(outline, figure, canvas);
        Some(())
    }

    /// The records that hold one line, box or arc.
    pub(super) fn figure(
        &mut self,
        kind: GdiRecord,
        mut fields: RecordFields,
        canvas: &mut Canvas,
    ) -> Option<()> {
        use {FigureKind::*, GdiRecord::*};
        let mut onward = PathOutline::polyline(&[self.context.position]);
        let (outline, figure) = match kind {
            LineTo => {
                onward.line_to(fields.long_point()?);
                (onward, Onward)
            }
            Rectangle => (PathOutline::rectangle(fields.corners()?), Closed),
            RoundRect => (PathOutline::rounded(fields.corners()?, fields.long_point()?), Closed),
            Ellipse => (PathOutline::ellipse(fields.corners()?), Closed),
            AngleArc => {
                let ([x, y], radius) = (fields.long_point()?, fields.long()?);
                let [start, sweep] = fields.float_point()?.map(|degrees| -degrees.to_radians());
                let area = SceneArea::sized([x - radius, y - radius], [2.0 * radius; 2]);
                (onward.arc(area, start, sweep), Onward)
            }
            SetPixelV => {
                let corner = self.context.mapping.to_device().point(fields.long_point()?);
                let pixel = PathOutline::rectangle(SceneArea::sized(corner, [1.0; 2]));
                let fill = ShapeFill { color: fields.rgb()?, rule: FillRule::NonZero };
                canvas.shape(pixel.through(self.device_to_scene), Some(fill), None, self.clip());
                return Some(());
            }
            _ => {
                let area = fields.corners()?;
                let (start, sweep) =
                    self.angles(area, [fields.long_point()?, fields.long_point()?]);
                match kind {
                    Arc => (PathOutline::default().arc(area, start, sweep), Open),
                    ArcTo => (onward.arc(area, start, sweep), Onward),
                    Chord => (PathOutline::default().arc(area, start, sweep).closed(), Closed),
                    _ => (
                        PathOutline::polyline(&[area.center()]).arc(area, start, sweep).closed(),
                        Closed,
                    ),
                }
            }
        };
        self.add(outline, figure, canvas);
        Some(())
    }

    /// The start and sweep of the arc between the rays through two points.
    fn angles(&self, area: SceneArea, ends: [Point; 2]) -> (f32, f32) {
        let [x, y] = area.center();
        let [start, end] = ends.map(|end| area.angle_of_ray([end[0] - x, end[1] - y]));
        // The direction is that on the device, even where logical y runs upwards.
        let is_mirrored = self.context.mapping.to_device().determinant() < 0.0;
        let sign = if self.context.is_clockwise == is_mirrored { -1.0 } else { 1.0 };
        let sweep = ((end - start) * sign).rem_euclid(TAU);
        (start, sign * if sweep == 0.0 { TAU } else { sweep })
    }

    fn add(&mut self, outline: PathOutline, figure: FigureKind, canvas: &mut Canvas) {
        if figure == FigureKind::Onward {
            self.context.position = outline.points().last().unwrap_or(self.context.position);
        }
        let outline = outline.through(self.logical_to_scene());
        match figure {
            _ if !self.is_in_path => self.draw(outline, figure == FigureKind::Closed, true, canvas),
            _ if !canvas.spend(outline.len()) => {}
            FigureKind::Onward => self.path.join(&outline),
            _ => self.path.append(&outline),
        }
    }

    /// Whether pens and brushes leave a mark in the present mix mode.
    pub(super) fn paints(&self, canvas: &mut Canvas) -> bool {
        if !matches!(self.context.mix_mode, COPY_PEN | NO_OPERATION) {
            canvas.note_unplayed("the mixing of a pen or brush with what is under it");
        }
        self.context.mix_mode != NO_OPERATION
    }

    fn draw(&self, outline: PathOutline, fills: bool, strokes: bool, canvas: &mut Canvas) {
        if !self.paints(canvas) {
            return;
        }
        let (rule, clip) = (self.context.fill_rule, self.clip());
        let fill = match self.paint(&self.context.brush) {
            _ if !fills => None,
            Paint::Solid(color) => Some(ShapeFill { color, rule }),
            paint => {
                paint.fill(outline.clone(), rule, self.device_to_scene, clip, canvas);
                None
            }
        };
        canvas.shape(outline, fill, self.line().filter(|_| strokes), clip);
    }

    pub(super) fn gradient(&self, mut fields: RecordFields, canvas: &mut Canvas) -> Option<()> {
        let (count, meshes, mode) = (fields.skip(16)?.usize()?, fields.usize()?, fields.u32()?);
        let vertices: Vec<(Point, Rgba)> = fields.list(count, |fields| {
            let (point, [_, red, _, green, _, blue, _, _]) =
                (fields.long_point()?, fields.array()?);
            Some((point, [red, green, blue, 255]))
        })?;
        let along = match mode {
            0 => Affine::IDENTITY,
            1 => Affine([0.0, 1.0, 1.0, 0.0, 0.0, 0.0]),
            _ => {
                canvas.note_unplayed("a gradient over triangles");
                return Some(());
            }
        };
        let to_scene = self.logical_to_scene();
        for _ in 0..meshes {
            let (from, to) = (vertices.get(fields.usize()?)?, vertices.get(fields.usize()?)?);
            let (area, ramp) = (SceneArea { from: from.0, to: to.0 }, [(0.0, from.1), (1.0, to.1)]);
            let to_world = along.then(Affine::onto(area));
            let paint = Paint::Linear { ramp: Ramp(ramp.into()), to_world, is_mirrored: true };
            let outline = PathOutline::rectangle(area).through(to_scene);
            paint.fill(outline, FillRule::NonZero, to_scene, self.clip(), canvas);
        }
        Some(())
    }
}

/// Points, each with a byte that says how it is reached and whether it closes its figure.
fn poly_draw(start: Point, points: &[Point], types: &[u8]) -> Option<PathOutline> {
    let (mut outline, mut steps) = (PathOutline::polyline(&[start]), points.iter().zip(types));
    while let Some((&point, mut kind)) = steps.next() {
        match kind & 6 {
            6 => outline.move_to(point),
            4 => {
                let (second, end) = (steps.next()?, steps.next()?);
                outline.curve_to([point, *second.0, *end.0]);
                kind = end.1;
            }
            _ => outline.line_to(point),
        }
        if kind & 1 == 1 {
            outline.close();
        }
    }
    Some(outline)
}

//! Builds paths from lines, arcs and curves.

use std::f32::consts::{FRAC_PI_2, TAU};

use super::affine::Affine;
use crate::metafile::{PathStep, Point};

/// A rectangle by two opposite corners, in either order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SceneArea {
    pub from: Point,
    pub to: Point,
}

impl SceneArea {
    pub const UNIT: Self = Self { from: [0.0; 2], to: [1.0; 2] };

    pub fn sized(from: Point, [width, height]: Point) -> Self {
        Self { from, to: [from[0] + width, from[1] + height] }
    }

    pub fn size(self) -> Point {
        [self.to[0] - self.from[0], self.to[1] - self.from[1]]
    }

    pub fn center(self) -> Point {
        [0, 1].map(|axis| (self.from[axis] + self.to[axis]) / 2.0)
    }

    /// With the least coordinates first.
    pub fn ordered(self) -> Self {
        let pick = |pick: fn(f32, f32) -> f32| [0, 1].map(|i| pick(self.from[i], self.to[i]));
        Self { from: pick(f32::min), to: pick(f32::max) }
    }

    /// Of two ordered areas. It has no width or no height if they do not meet.
    pub fn overlap(self, other: Self) -> Self {
        let from = [0, 1].map(|axis| self.from[axis].max(other.from[axis]));
        Self { from, to: [0, 1].map(|axis| self.to[axis].min(other.to[axis]).max(from[axis])) }
    }

    /// From the unit circle to the ellipse in this area.
    pub fn ellipse(self) -> Affine {
        Affine::scale(self.size().map(|side| side.abs() / 2.0)).then(Affine::shift(self.center()))
    }

    /// The angle on the unit circle at which the ellipse meets a ray from its centre.
    pub fn angle_of_ray(self, [x, y]: Point) -> f32 {
        let [width, height] = self.size().map(f32::abs);
        (y * width).atan2(x * height)
    }
}

/// A path. It starts with a move, and has another after each close.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct PathOutline(Vec<PathStep>);

impl PathOutline {
    pub fn polyline(points: &[Point]) -> Self {
        let mut outline = Self::default();
        points.iter().for_each(|point| outline.line_to(*point));
        outline
    }

    pub fn rectangle(SceneArea { from, to }: SceneArea) -> Self {
        Self::polyline(&[from, [to[0], from[1]], to, [from[0], to[1]]]).closed()
    }

    pub fn ellipse(area: SceneArea) -> Self {
        Self::default().arc(area, 0.0, TAU).closed()
    }

    /// `corner` is the size of the ellipse that rounds the corners.
    pub fn rounded(area: SceneArea, corner: Point) -> Self {
        let area = area.ordered();
        let [width, height] = [0, 1].map(|axis| corner[axis].abs().min(area.size()[axis]));
        let ([left, top], [right, bottom]) = (area.from, [area.to[0] - width, area.to[1] - height]);
        let mut outline = Self::default();
        let corners = [[right, bottom], [left, bottom], [left, top], [right, top]];
        for (quarter, from) in corners.into_iter().enumerate() {
            let start = quarter as f32 * FRAC_PI_2;
            outline = outline.arc(SceneArea::sized(from, [width, height]), start, FRAC_PI_2);
        }
        outline.closed()
    }

    /// A start, and then three points for each curve.
    pub fn beziers(points: &[Point]) -> Self {
        let Some((start, rest)) = points.split_first() else { return Self::default() };
        let curves = rest.as_chunks().0.iter().copied().map(PathStep::Curve);
        Self(std::iter::once(PathStep::Move(*start)).chain(curves).collect())
    }

    /// Some spans of the cardinal spline through the points. Span 0 leaves the first point.
    pub fn spline(points: &[Point], tension: f32, is_ring: bool, spans: [usize; 2]) -> Self {
        let (mut outline, count) = (Self::default(), points.len());
        // Gives point `position - 1`. Counting so avoids a negative position before the first
        // point.
        let before = |position: usize| match is_ring {
            true => points[(position + count - 1) % count],
            false => points[position.clamp(1, count) - 1],
        };
        for span in spans[0]..spans[1].min(count.saturating_sub(usize::from(!is_ring))) {
            let [previous, from, to, next] = [0, 1, 2, 3].map(|step| before(span + step));
            let pull = |point: Point, behind: Point, ahead: Point| {
                [0, 1].map(|axis| point[axis] + (ahead[axis] - behind[axis]) * tension / 3.0)
            };
            if outline.is_empty() {
                outline.move_to(from);
            }
            outline.curve_to([pull(from, previous, to), pull(to, next, from), to]);
        }
        outline
    }

    /// Adds a line to the start of an arc, and the arc. Angles are radians on the unit circle.
    pub fn arc(mut self, area: SceneArea, start: f32, sweep: f32) -> Self {
        let (ellipse, sweep) = (area.ellipse(), sweep.clamp(-TAU, TAU));
        // A curve follows up to a quarter of a circle well.
        let pieces = (sweep.abs() / FRAC_PI_2 - 0.001).ceil().max(1.0);
        let step = sweep / pieces;
        let handle = (step / 4.0).tan() * 4.0 / 3.0;
        let on_tangent = |angle: f32, along: f32| {
            let (sin, cos) = angle.sin_cos();
            ellipse.point([cos - along * sin, sin + along * cos])
        };
        self.line_to(on_tangent(start, 0.0));
        for piece in 0..pieces as u8 {
            let from = start + step * f32::from(piece);
            let to = from + step;
            self.curve_to([on_tangent(from, handle), on_tangent(to, -handle), on_tangent(to, 0.0)]);
        }
        self
    }

    pub fn move_to(&mut self, point: Point) {
        self.0.push(PathStep::Move(point));
    }

    /// Starts a figure if none is open.
    pub fn line_to(&mut self, point: Point) {
        self.0.push(if self.end().is_some() {
            PathStep::Line(point)
        } else {
            PathStep::Move(point)
        });
    }

    pub fn curve_to(&mut self, points: [Point; 3]) {
        if self.end().is_none() {
            self.move_to(points[0]);
        }
        self.0.push(PathStep::Curve(points));
    }

    pub fn close(&mut self) {
        if self.end().is_some() {
            self.0.push(PathStep::Close);
        }
    }

    pub fn closed(mut self) -> Self {
        self.close();
        self
    }

    /// With every figure closed.
    pub fn all_closed(&self) -> Self {
        let mut outline = Self::default();
        for step in &self.0 {
            if matches!(step, PathStep::Move(_)) {
                outline.close();
            }
            outline.0.push(*step);
        }
        outline.closed()
    }

    /// Where the open figure has got to.
    pub fn end(&self) -> Option<Point> {
        match self.0.last()? {
            PathStep::Move(end) | PathStep::Line(end) | PathStep::Curve([_, _, end]) => Some(*end),
            PathStep::Close => None,
        }
    }

    pub fn append(&mut self, other: &Self) {
        self.0.extend(&other.0);
    }

    /// Appends, going on with the open figure if `other` starts where that ends.
    pub fn join(&mut self, other: &Self) {
        let goes_on = self.end().is_some_and(|end| other.0.first() == Some(&PathStep::Move(end)));
        self.0.extend(other.0.iter().skip(goes_on.into()));
    }

    pub fn through(&self, transform: Affine) -> Self {
        self.map(|point| transform.point(point))
    }

    pub fn map(&self, change: impl Fn(Point) -> Point) -> Self {
        let step = |step: &PathStep| match *step {
            PathStep::Move(point) => PathStep::Move(change(point)),
            PathStep::Line(point) => PathStep::Line(change(point)),
            PathStep::Curve(points) => PathStep::Curve(points.map(&change)),
            PathStep::Close => PathStep::Close,
        };
        Self(self.0.iter().map(step).collect())
    }

    /// Control points included.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        let points = self.0.iter().flat_map(|step| match step {
            PathStep::Move(point) | PathStep::Line(point) => std::slice::from_ref(point),
            PathStep::Curve(points) => points.as_slice(),
            PathStep::Close => &[],
        });
        points.copied()
    }

    pub fn bounds(&self) -> Option<SceneArea> {
        self.points().map(|point| SceneArea { from: point, to: point }).reduce(|all, one| {
            SceneArea {
                from: [0, 1].map(|axis| all.from[axis].min(one.from[axis])),
                to: [0, 1].map(|axis| all.to[axis].max(one.to[axis])),
            }
        })
    }

    /// The area, if this is one rectangle with level and upright sides.
    pub fn as_rectangle(&self) -> Option<SceneArea> {
        use PathStep::{Close, Line, Move};
        let [Move(a), Line(b), Line(c), Line(d), Close] = self.0[..] else { return None };
        let fits = |b: Point, d: Point| b == [c[0], a[1]] && d == [a[0], c[1]];
        (fits(b, d) || fits(d, b)).then(|| SceneArea { from: a, to: c }.ordered())
    }

    pub fn figures(&self) -> usize {
        self.0.iter().filter(|step| matches!(step, PathStep::Move(_))).count()
    }

    /// One figure, made to run clockwise, so that no two such cancel under the non-zero rule.
    pub fn clockwise(&self) -> Self {
        let points: Vec<_> = self.points().collect();
        let sides = points.iter().zip(points.iter().cycle().skip(1));
        if sides.map(|(from, to)| from[0] * to[1] - from[1] * to[0]).sum::<f32>() >= 0.0 {
            return self.clone();
        }
        let (mut reversed, mut points) = (Self::default(), points.into_iter().rev());
        let mut next = || points.next().unwrap_or_default();
        reversed.move_to(next());
        for step in self.0.iter().rev() {
            match step {
                PathStep::Line(_) => reversed.line_to(next()),
                PathStep::Curve(_) => reversed.curve_to([next(), next(), next()]),
                PathStep::Move(_) | PathStep::Close => {}
            }
        }
        reversed.closed()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn into_steps(self) -> Vec<PathStep> {
        self.0
    }
}

impl Affine {
    /// From the unit square to an area.
    pub fn onto(area: SceneArea) -> Self {
        Self::scale(area.size()).then(Self::shift(area.from))
    }
}

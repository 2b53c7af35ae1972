//! Affine transforms of the plane: shifts, scaling and rotation.

use crate::metafile::{Matrix, Point};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Affine(pub Matrix);

impl Affine {
    pub const IDENTITY: Self = Self([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);

    pub fn shift([x, y]: Point) -> Self {
        Self([1.0, 0.0, 0.0, 1.0, x, y])
    }

    pub fn scale([x, y]: Point) -> Self {
        Self([x, 0.0, 0.0, y, 0.0, 0.0])
    }

    /// Clockwise, where y runs downwards.
    pub fn turn(degrees: f32) -> Self {
        // In 64 bits, so that a right angle leaves next to nothing in the cosine.
        let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
        Self([cos, sin, -sin, cos, 0.0, 0.0].map(|value| value as f32))
    }

    /// From the unit square to a parallelogram's top left, top right and bottom left corners.
    pub fn onto_corners([[x, y], right, down]: [Point; 3]) -> Self {
        Self([right[0] - x, right[1] - y, down[0] - x, down[1] - y, x, y])
    }

    pub fn then(self, next: Self) -> Self {
        let [a, b, c, d, e, f] = self.0;
        let ([a, b], [c, d], [e, f]) =
            (next.vector([a, b]), next.vector([c, d]), next.point([e, f]));
        Self([a, b, c, d, e, f])
    }

    pub fn point(self, point: Point) -> Point {
        let [x, y] = self.vector(point);
        [x + self.0[4], y + self.0[5]]
    }

    /// Leaves the shift out.
    pub fn vector(self, [x, y]: Point) -> Point {
        let [a, b, c, d, ..] = self.0;
        [a * x + c * y, b * x + d * y]
    }

    /// How long a vector becomes.
    pub fn length(self, vector: Point) -> f32 {
        let [x, y] = self.vector(vector);
        x.hypot(y)
    }

    /// Negative if the transform mirrors.
    pub fn determinant(self) -> f32 {
        self.0[0] * self.0[3] - self.0[1] * self.0[2]
    }

    /// The mean factor by which lengths grow.
    pub fn magnification(self) -> f32 {
        self.determinant().abs().sqrt()
    }

    pub fn inverse(self) -> Option<Self> {
        let ([a, b, c, d, e, f], determinant) = (self.0, self.determinant());
        let linear = Self([d, -b, -c, a, 0.0, 0.0].map(|value| value / determinant));
        let inverse = Self::shift([-e, -f]).then(linear);
        inverse.0.iter().all(|value| value.is_finite()).then_some(inverse)
    }
}

//! Transforms, rectangles and paths in the plane.

pub(super) mod affine;
pub(super) mod outline;

//! Clipping regions, each kept as the intersection of some paths.
//!
//! That is the only kind of clip that PDF and SVG have. A hole is cut with the even-odd rule, and a
//! union is made with the non-zero rule. What neither can express is reported as not played.

use std::cell::Cell;
use std::rc::Rc;

use super::Canvas;
use crate::metafile::FillRule;
use crate::metafile::geometry::affine::Affine;
use crate::metafile::geometry::outline::{PathOutline, SceneArea};

/// Each path is one more level of nesting in the output.
const MOST_PATHS: usize = 64;
/// Far beyond any scene.
const EVERYWHERE: SceneArea = SceneArea { from: [-30_000.0; 2], to: [30_000.0; 2] };

/// The default is the whole plane.
#[derive(Clone, Default)]
pub(crate) struct Region(pub Option<Rc<RegionPath>>);

pub(crate) struct RegionPath {
    pub within: Region,
    pub outline: Rc<PathOutline>,
    pub rule: FillRule,
    /// Whether all its figures are known to run clockwise, and to have no holes.
    is_solid: bool,
    /// Its position among the scene's clips, once something was drawn through it.
    pub stored: Cell<Option<usize>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Combination {
    Replace,
    Intersect,
    Union,
    Xor,
    /// The old less the new.
    Exclude,
    /// The new less the old.
    Complement,
}

impl Region {
    pub fn new(outline: PathOutline, rule: FillRule) -> Self {
        Self::default().and(Rc::new(outline), rule, false)
    }

    pub fn rectangles(areas: &[SceneArea], transform: Affine) -> Self {
        let mut outline = PathOutline::default();
        for area in areas {
            outline.append(&PathOutline::rectangle(*area).through(transform).clockwise());
        }
        Self::default().and(Rc::new(outline), FillRule::NonZero, true)
    }

    fn and(&self, outline: Rc<PathOutline>, rule: FillRule, is_solid: bool) -> Self {
        // Rectangles merge, so that clipping again and again adds no depth.
        if let Some(last) = &self.0
            && let (Some(old), Some(new)) = (last.outline.as_rectangle(), outline.as_rectangle())
        {
            return last.within.and(Rc::new(PathOutline::rectangle(old.overlap(new))), rule, true);
        }
        let path =
            RegionPath { within: self.clone(), outline, rule, is_solid, stored: None.into() };
        Self(Some(Rc::new(path)))
    }

    fn paths(&self) -> impl Iterator<Item = &RegionPath> {
        std::iter::successors(self.0.as_deref(), |path| path.within.0.as_deref())
    }

    /// The work of copying it.
    fn weight(&self) -> usize {
        self.paths().map(|path| 4 + path.outline.len()).sum()
    }

    pub fn through(&self, transform: Affine, canvas: &mut Canvas) -> Self {
        if !canvas.spend(self.weight()) {
            return self.clone();
        }
        self.paths().fold(Self::default(), |region, path| {
            let is_solid = path.is_solid && transform.determinant() > 0.0;
            region.and(Rc::new(path.outline.through(transform)), path.rule, is_solid)
        })
    }

    /// Combines two regions. If the result cannot be expressed, gives a larger one, so that nothing
    /// is hidden.
    pub fn combined(&self, how: Combination, new: &Self, canvas: &mut Canvas) -> Self {
        let copies = !matches!(how, Combination::Replace | Combination::Intersect);
        if copies && !canvas.spend(self.weight() + new.weight()) {
            return self.clone();
        }
        let (exact, wider) = match how {
            Combination::Replace => return new.clone(),
            Combination::Intersect => (self.intersection(new), self),
            Combination::Exclude => (new.inverse().and_then(|new| self.intersection(&new)), self),
            Combination::Complement => (self.inverse().and_then(|old| new.intersection(&old)), new),
            Combination::Union => (self.union(new), &Self::default()),
            Combination::Xor => (self.xor(new), &Self::default()),
        };
        let region = exact.unwrap_or_else(|| {
            canvas.note_unplayed("a complex clipping region");
            wider.clone()
        });
        canvas.spend(4 * region.paths().count());
        region
    }

    fn intersection(&self, other: &Self) -> Option<Self> {
        if self.0.is_none() {
            return Some(other.clone());
        }
        let both = other.paths().fold(self.clone(), |region, path| {
            region.and(path.outline.clone(), path.rule, path.is_solid)
        });
        (both.paths().count() <= MOST_PATHS).then_some(both)
    }

    fn inverse(&self) -> Option<Self> {
        self.xor(&Self::default())
    }

    fn xor(&self, other: &Self) -> Option<Self> {
        let mut outline = PathOutline::default();
        for region in [self, other] {
            match region.0.as_deref() {
                None => outline.append(&PathOutline::rectangle(EVERYWHERE)),
                Some(path) if path.within.0.is_none() => outline.append(&path.outline),
                Some(_) => return None,
            }
        }
        Some(Self::new(outline, FillRule::EvenOdd))
    }

    fn union(&self, other: &Self) -> Option<Self> {
        let (Some(one), Some(other)) = (&self.0, &other.0) else { return Some(Self::default()) };
        let mut outline = PathOutline::default();
        for path in [one, other] {
            match path.outline.figures() {
                _ if path.within.0.is_some() => return None,
                _ if path.is_solid => outline.append(&path.outline),
                0 => {}
                1 => outline.append(&path.outline.clockwise()),
                _ => return None,
            }
        }
        Some(Self::default().and(Rc::new(outline), FillRule::NonZero, true))
    }
}

/// A clip that records change, inside one that they cannot: that of an EMF+ container, or GDI's
/// meta region.
#[derive(Clone, Default)]
pub(crate) struct Clipping {
    outer: Region,
    inner: Region,
    pub both: Region,
}

impl Clipping {
    pub fn combine(&mut self, how: Combination, new: &Region, canvas: &mut Canvas) {
        self.inner = self.inner.combined(how, new, canvas);
        self.both = self.outer.combined(Combination::Intersect, &self.inner, canvas);
    }

    pub fn shift(&mut self, by: crate::metafile::Point, canvas: &mut Canvas) {
        let shifted = self.inner.through(Affine::shift(by), canvas);
        self.combine(Combination::Replace, &shifted, canvas);
    }

    /// Makes the present clip the outer one.
    pub fn nest(&mut self) {
        (self.outer, self.inner) = (self.both.clone(), Region::default());
    }
}

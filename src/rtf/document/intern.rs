//! Formats are stored once and named by small numbers.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index};

use rustc_hash::{FxHashMap, FxHasher};

/// Names a value in its [`Interner`]. Within one document, two ids are equal if their values are
/// equal, [`DrawnOnly`] parts included.
pub(crate) struct Id<T>(u32, PhantomData<fn() -> T>);

impl<T> Id<T> {
    /// The position in [`Interner::values`], for tables kept beside it.
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

// Deriving these would demand the same of `T`.
impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Id<T> {}

impl<T> Hash for Id<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T> fmt::Debug for Id<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "#{}", self.0)
    }
}

/// The id of `T::default()`, which every interner holds.
impl<T> Default for Id<T> {
    fn default() -> Self {
        Self(0, PhantomData)
    }
}

pub(crate) trait Internable: Clone + Eq + Hash {
    /// Hashes the [`DrawnOnly`] parts, which `Eq` and `Hash` ignore.
    fn hash_unequal(&self, _hasher: &mut FxHasher) {}
}

pub(crate) struct Interner<T> {
    values: Vec<T>,
    ids: FxHashMap<(T, u64), Id<T>>,
}

impl<T: Internable + Default> Default for Interner<T> {
    fn default() -> Self {
        let mut interner = Self { values: Vec::new(), ids: FxHashMap::default() };
        interner.intern(T::default());
        interner
    }
}

impl<T: Internable> Interner<T> {
    pub(super) fn intern(&mut self, value: T) -> Id<T> {
        let mut unequal = FxHasher::default();
        value.hash_unequal(&mut unequal);
        *self.ids.entry((value, unequal.finish())).or_insert_with_key(|(value, _)| {
            self.values.push(value.clone());
            Id(self.values.len() as u32 - 1, PhantomData)
        })
    }
}

impl<T> Interner<T> {
    pub(crate) fn values(&self) -> &[T] {
        &self.values
    }
}

impl<T> Index<Id<T>> for Interner<T> {
    type Output = T;

    fn index(&self, id: Id<T>) -> &T {
        &self.values[id.index()]
    }
}

/// The format in force. Control words change a draft, which is interned only when it is used.
#[derive(Default)]
pub(super) struct Current<T> {
    id: Id<T>,
    draft: Option<T>,
}

impl<T: Internable> Current<T> {
    pub(super) fn set(&mut self, id: Id<T>) {
        self.id = id;
        self.draft = None;
    }

    pub(super) fn edit(&mut self, interner: &Interner<T>) -> &mut T {
        self.draft.get_or_insert_with(|| interner[self.id].clone())
    }

    #[inline]
    pub(super) fn id(&mut self, interner: &mut Interner<T>) -> Id<T> {
        if self.draft.is_some()
            && let Some(draft) = self.draft.take()
        {
            self.id = interner.intern(draft);
        }
        self.id
    }
}

/// A part of a format that `Eq` and `Hash` ignore, such as shading. It affects only drawing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DrawnOnly<T>(pub T);

impl<T> PartialEq for DrawnOnly<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for DrawnOnly<T> {}

impl<T> Hash for DrawnOnly<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl<T> Deref for DrawnOnly<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for DrawnOnly<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

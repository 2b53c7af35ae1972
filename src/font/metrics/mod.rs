//! Gives the width of each character in a font, from the built-in tables, a supplied file or a
//! guess.

pub(super) mod catalog;
pub(super) mod face;
pub(super) mod fallback;
pub(super) mod widths;

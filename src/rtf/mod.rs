//! RTF itself: tokens, the document that they describe, and reversible changes to its bytes.
//!
//! It knows neither the roles of rows nor the widths of letters.

pub(crate) mod document;
pub(crate) mod escapes;
mod field;
pub(crate) mod mark;
pub(crate) mod syntax;

pub(crate) use field::Field;

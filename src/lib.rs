//! Paginates RTF tables and listings without SAS or Word, and proves that nothing else changed.

#![warn(missing_docs)]

mod diagnostic;
mod document;
mod font;
mod layout;
mod length;
mod limits;
mod measure;
mod options;
mod syntax;

pub use diagnostic::{Diagnostic, Error, Place, Severity};
pub use font::Fonts;
pub use length::Length;
pub use measure::{Measurement, measure};
pub use options::{
    BreakWith, Column, Fit, FootnotesAt, KeepGroups, Options, PageNumbers, Renderer, TitlesIn,
};

//! Paginates RTF tables and listings without SAS or Word, and proves that nothing else changed.

#![warn(missing_docs)]

pub(crate) mod check;
pub(crate) mod diagnostic;
pub(crate) mod diff;
pub(crate) mod document;
pub(crate) mod emit;
pub(crate) mod font;
pub(crate) mod inspect;
pub(crate) mod layout;
pub(crate) mod length;
pub(crate) mod limits;
pub(crate) mod mark;
pub(crate) mod measure;
pub(crate) mod options;
pub(crate) mod paginate;
pub(crate) mod prepare;
pub(crate) mod preview;
pub(crate) mod report;
pub(crate) mod syntax;
pub(crate) mod verify;

pub use check::{Checked, check};
pub use diagnostic::{Diagnostic, Error, Place, Severity};
pub use diff::{Comparison, DiffError, diff, preview_diff};
pub use font::Fonts;
pub use inspect::{Inspection, inspect};
pub use length::Length;
pub use mark::{Undone, undo};
pub use measure::{Measurement, measure};
pub use options::{
    BreakWith, Column, Fit, FootnotesAt, KeepGroups, Options, PageNumbers, Renderer, TitlesIn,
};
pub use paginate::{Paginated, paginate};
pub use preview::{Preview, preview, write_html};

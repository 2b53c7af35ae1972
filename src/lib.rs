//! Paginates RTF tables and listings without SAS or Word, and proves that nothing else changed.

#![warn(missing_docs)]

mod check;
mod diagnostic;
mod diff;
mod document;
mod emit;
mod font;
mod inspect;
mod layout;
mod length;
mod limits;
mod mark;
mod measure;
mod options;
mod paginate;
mod prepare;
mod preview;
mod report;
mod syntax;
mod verify;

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

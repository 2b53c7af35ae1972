//! Paginates RTF tables and listings without SAS or Word, and proves that nothing else changed.
//!
//! Each operation takes the bytes of a file, and all but [`undo`] take [`Options`]. None prints or
//! writes a file, and the same bytes and options give the same result on every machine.
//!
//! | Operation | Gives |
//! |---|---|
//! | [`paginate`] | The file with a break wherever a page is full, already verified. |
//! | [`undo`] | The original of a paginated file, byte for byte. |
//! | [`check`] | The pages that a reviewer would object to. |
//! | [`measure`] | The pages, row heights and lines that a renderer would make. |
//! | [`inspect`] | The titles, headings, groups and breaks that `paginate` would use. |
//! | [`diff`] | How the content of two files differs, whatever their pagination. |
//! | [`pdf`] | The pages as Word would print them. Its fonts may come from the machine. |
//! | [`docx`] | A Word document with the same pages. |
//! | [`bundle`] | Many files as one PDF, RTF or DOCX, with a table of contents. |
//! | [`extract`] | Each table once, as rows of cells. |
//! | [`preview`], [`preview_diff`] | Pictures of pages, for [`write_html`]. |
//!
//! An [`Error`] means that there is no result. A result may come with [`Diagnostic`]s, whose codes
//! stay the same in every release.
//!
//! # Example
//!
//! ```
//! use rtfpage::{Options, Severity};
//!
//! // A title over 100 rows. A real program would read this with `std::fs::read`.
//! let row = |n| format!(r"\trowd\cellx3000\cellx6000\pard\intbl Subject {n}\cell 54\cell\row");
//! let rows: String = (1..=100).map(row).collect();
//! let report = format!(r"{{\rtf1\pard Listing 1\par {rows}\pard\par}}").into_bytes();
//!
//! let mut options = Options::default();
//! options.max_rows = Some(25);
//! let paginated = rtfpage::paginate(&report, &options)?;
//!
//! // With no warning, every page fits. Each has the title.
//! assert!(paginated.diagnostics.iter().all(|said| said.severity == Severity::Note));
//! assert_eq!(paginated.pages_after, 4);
//! assert_eq!(String::from_utf8_lossy(&paginated.rtf).matches("Listing 1").count(), 4);
//!
//! assert!(rtfpage::diff(&report, &paginated.rtf, &options)?.is_same());
//! assert_eq!(rtfpage::undo(&paginated.rtf)?.rtf, report);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

// `benches/stages.rs` includes this file as a module, and reaches the stages through it.
pub(crate) mod charset;
#[doc(hidden)]
pub mod csv;
pub(crate) mod diagnostic;
pub(crate) mod edit;
pub(crate) mod font;
pub(crate) mod glyphs;
pub(crate) mod layout;
pub(crate) mod length;
pub(crate) mod limits;
pub(crate) mod metafile;
pub(crate) mod model;
pub(crate) mod ops;
pub(crate) mod options;
pub(crate) mod parallel;
pub(crate) mod plan;
pub(crate) mod render;
pub(crate) mod rtf;
pub(crate) mod text;
pub(crate) mod verify;
#[doc(hidden)]
pub mod xlsx;

/// The checks of a whole delivery, for the `rtfpage` command. No part of the library's API.
#[doc(hidden)]
pub mod review {
    pub use crate::ops::check::across::across_outputs;
    pub use crate::ops::check::facts::Facts;
    pub use crate::ops::check::finding::{Coverage, Finding, Quoted};
    pub use crate::ops::check::planned::number::OutputNumber;
    pub use crate::ops::check::planned::wording::as_printed;
    pub use crate::ops::check::planned::{LineRole, PlannedLine, Printed};
    pub use crate::ops::check::review::{Review, ReviewedFinding, ReviewedOutput};
    pub use crate::ops::check::{Depth, Examined, examine};
}

pub use diagnostic::{Diagnostic, Error, Place, Severity};
pub use font::Fonts;
pub use length::Length;
pub use model::{ByGroup, DataColumn, Standing};
pub use ops::bundle::{
    Bundle, BundleError, BundleFormat, BundleItem, BundleOptions, ItemPages, Volume, bundle,
};
pub use ops::check::{Checked, check};
#[doc(hidden)]
pub use ops::diff::changes;
pub use ops::diff::{Comparison, DiffError, diff, preview_diff};
pub use ops::docx::{Docx, DocxOptions, docx};
pub use ops::extract::{DataRow, DataTable, ExtractOptions, Extraction, extract};
pub use ops::inspect::{Inspection, inspect};
pub use ops::measure::{Measurement, measure};
pub use ops::paginate::{Paginated, paginate};
pub use ops::pdf::{Pdf, PdfBatch, PdfOptions, pdf};
pub use ops::preview::preview;
pub use ops::undo::{Undone, undo};
#[doc(hidden)]
pub use options::definition;
pub use options::{
    BreakWith, Column, Fit, FootnotesAt, KeepGroups, NumberPages, Options, PageNumbers, Panels,
    Renderer, TitlesIn,
};
pub use plan::Written;
pub use render::{Preview, Template, write_html};

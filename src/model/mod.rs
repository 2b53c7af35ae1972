//! The report as its reader sees it. Every command takes its roles from here. Heights are not
//! known.
//!
//! Each entry uses only those above it:
//!
//! | Entry | Has |
//! |---|---|
//! | [`evidence`] | The roles, and the signs on which each rests. |
//! | [`words`] | What a line's own words say, wherever it stands. |
//! | [`blocks`] | Simple questions about one row or paragraph. |
//! | [`producer`] | The habits of SAS and of other programs, one file each. |
//! | [`report`] | The finished value. |
//! | [`find`] | The rules that make it from a document. |
//! | [`wide`] | Tables that are too wide for the page, their panels, and columns that may be resized. |
//! | [`in_text`] | Each output once, with the formats of its text, as it would stand in a study report. |
//! | [`versions`] | Two versions of a report, read so that their roles agree. |

mod blocks;
mod evidence;
mod find;
pub(crate) mod in_text;
mod producer;
mod report;
pub(crate) mod versions;
mod wide;
mod words;

pub(crate) use blocks::Rows;
pub use evidence::Standing;
pub(crate) use evidence::{Evidence, Role, Sign};
pub(crate) use find::Hints;
pub(crate) use report::Report;
pub(crate) use report::content::Output;
pub(crate) use report::content::around::LineAround;
pub(crate) use report::content::header_counts::HeaderCount;
pub(crate) use report::content::identity::{Naming, RowIdentity};
pub(crate) use report::content::passages::{Passage, PassageRole};
pub use report::content::table::{ByGroup, DataColumn};
pub(crate) use report::content::table::{KeyValues, Remark, Row, Table};
pub(crate) use report::continued::{TextEnd, continued_suffix};
pub(crate) use report::key_refill::{OpenKeys, Refill};
pub(crate) use report::marked_notes as notes;
pub(crate) use report::numbering::{AskedSeries, Numbering};
pub(crate) use report::outline::{GroupKind, Restated, RowKind};
pub(crate) use report::part::Part;
pub(crate) use report::segment::{Link, Segment};
pub(crate) use report::sheet::{Sheet, sheets};
pub(crate) use report::table::Located;
pub(crate) use wide::band::{Band, Hindrance};
pub(crate) use wide::column_split::{Division, Obstacle};
pub(crate) use wide::movable_columns::{GridRow, Immovable, MovableColumns};
pub(crate) use wide::panel_grid::SeenCell;
pub(crate) use words::markers;
pub(crate) use words::output_label::{OutputLabel, leading_number};
pub(crate) use words::visible::{UNKNOWN_FIELD, as_data};
pub(crate) use words::vocabulary::is_total;

/// SAS allows ten titles and ten footnotes, and adds BY lines. More lines than this are prose.
const MOST_LINES: usize = 24;
/// Without `\trhdr`, no more rows than this are taken for headings.
const MOST_HEADING_ROWS: usize = 5;

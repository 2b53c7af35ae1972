//! What r2rtf and rtflite write.

use crate::model::Rows;
use crate::rtf::document::{Border, Side};

/// The rule under the last heading row, if only the first body row draws it, as its top border.
/// A copy of the headings would lack it.
pub(crate) fn rule_under_heading(rows: Rows, heading: usize) -> Option<Border> {
    rows.rule(heading + 1, Side::Top).filter(|_| rows.rule(heading, Side::Bottom).is_none())
}

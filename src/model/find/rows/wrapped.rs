//! Finds the lines of a text listing that only go on with the record above, as PROC REPORT's FLOW
//! writes them:
//!
//! ```text
//! 1001   Oedema peripheral   24MAR2025   Severe
//!        aggravated by
//!        exercise
//! ```

use super::body::PanelBody;
use crate::model::report::outline::{RowRoles, Wrap};
use crate::model::words::vocabulary;
use crate::model::{RowKind, Rows};

/// In a narrower column, most values would leave no room for the next row's first word.
const NARROWEST_FLOW: usize = 12;

/// Gives those lines their [`Wrap`]. `roles` have the labels already.
pub(super) fn mark(body: PanelBody, roles: &mut RowRoles) {
    let rows = body.rows;
    if !rows.is_text_row(body.blocks().start) {
        return;
    }
    let is_in_grid = |row: &usize| rows.cell_count(*row) == body.columns && !rows.is_blank(*row);
    let length = |row: usize, column: usize| rows.text(row, column).chars().count();
    let grid = || body.all().map(|at| at.row).filter(is_in_grid);
    let widths = (0..body.columns).map(|column| grid().map(|row| length(row, column)).max());
    let widths: Vec<usize> = widths.flatten().collect();
    let mut record = 0;
    for row in body.all().filter(|at| !at.opens_page && !at.starts_afresh).map(|at| at.row) {
        let above = row - 1;
        if roles[above].wrap.is_none() {
            record = above;
        }
        roles[row].wrap = if !is_in_grid(&row) {
            None
        } else if roles[above].goes_on {
            Some(Wrap::Surely)
        } else if rows.is_separator(above) {
            is_total(rows, row).then_some(Wrap::Maybe)
        } else if is_in_grid(&above) && roles[row].kind != RowKind::Label {
            wrap(rows, [record, row], &widths)
        } else {
            None
        };
    }
}

/// Whether a row has only numbers under a rule over their columns, as OL sets a summary line off. It
/// stays with the rows above in the same way.
fn is_total(rows: Rows, row: usize) -> bool {
    !rows.is_filled(row, 0)
        && rows.indent(row - 1, 0) > rows.indent(row, 0).or(Some(Default::default()))
        && !rows.block_text(row).contains(char::is_alphabetic)
}

/// `record` is the first line of the record that `row` may go on with.
fn wrap(rows: Rows, [record, row]: [usize; 2], widths: &[usize]) -> Option<Wrap> {
    let filled = |row: usize| (0..widths.len()).filter(move |column| rows.is_filled(row, *column));
    let texts = |column: usize| [row - 1, row].map(|line| rows.text(line, column));
    let may_go_on = |column: usize| {
        let [upper, lower] = texts(column);
        let first_word = lower.split_whitespace().next().unwrap_or_default();
        widths[column] >= NARROWEST_FLOW
            && !upper.trim().is_empty()
            && upper.chars().count() + 1 + first_word.chars().count() > widths[column]
            && rows.indent(row, column) >= rows.indent(row - 1, column)
    };
    let reads_on = |column: usize| {
        let [upper, lower] = texts(column);
        let starts_small = lower.trim_start().starts_with(char::is_lowercase);
        (starts_small && upper.trim().contains(' ')) || vocabulary::is_one_phrase(&upper, &lower)
    };
    // A record of its own has some value, such as a date or a count, that is never wrapped.
    let lacks_values = filled(record).any(|column| column > 0 && !rows.is_filled(row, column));
    (lacks_values && filled(row).all(may_go_on))
        .then(|| if filled(row).any(reads_on) { Wrap::Surely } else { Wrap::Maybe })
}

/// Whether any of a column's values may take several lines.
pub(super) fn has_wrapped_value(body: PanelBody, roles: &RowRoles, column: usize) -> bool {
    body.all().any(|at| roles[at.row].wrap.is_some() && body.rows.is_filled(at.row, column))
}

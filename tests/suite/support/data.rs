//! Extracted tables.

use rtfpage::DataTable;

/// The tables as they must be however they are paginated.
pub fn without_pages(mut tables: Vec<DataTable>) -> Vec<DataTable> {
    tables.iter_mut().flat_map(|table| &mut table.rows).for_each(|row| row.page = 0);
    tables
}

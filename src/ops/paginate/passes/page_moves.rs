//! `--panels interleave`: the order into which a paginated file's pages are to be put.

use crate::Error;
use crate::plan::Plan;
use crate::rtf::document::Document;
use crate::verify::passes::page_order::Records;

/// What is kept of a plan in which panels take turns.
pub(super) struct PageMoves {
    pub records: Records,
    /// For each stretch between two breaks of the paginated file, the one whose place it takes.
    pub places: Vec<usize>,
}

impl PageMoves {
    /// `None` if no page moves.
    pub(super) fn of(document: &Document, plan: &Plan) -> Result<Option<Self>, Error> {
        if plan.interleavings.is_empty() {
            return Ok(None);
        }
        let count = plan.breaks_before()[plan.sheets.len()];
        let mut places: Vec<usize> = (0..count).collect();
        for table in &plan.interleavings {
            let of_table = places.iter_mut().skip(table.breaks_before).take(table.len());
            of_table.enumerate().for_each(|(page, place)| {
                *place = table.breaks_before + table.place(page);
            });
        }
        let tables: Vec<_> = plan.interleavings.iter().map(|table| &table.bodies[..]).collect();
        Ok(Some(Self { records: Records::new(document, &tables)?, places }))
    }
}

//! `--panels interleave`: works out where each page of the cut file is to move.

use crate::Error;
use crate::plan::Plan;
use crate::rtf::document::Document;
use crate::verify::passes::page_order::Records;

/// What is kept of a plan that reorders pages.
pub(super) struct PageMoves {
    pub records: Records,
    /// For each page of the cut file, its new position.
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

//! `--panels interleave`: the order into which a paginated file's pages are to be put.

use crate::Error;
use crate::plan::Plan;
use crate::rtf::document::Document;
use crate::verify::page_order::Records;

/// What is kept of a plan in which panels take turns.
pub(super) struct Interleaving {
    pub records: Records,
    /// For each stretch between two breaks of the paginated file, the one whose place it takes.
    pub places: Vec<usize>,
}

impl Interleaving {
    /// `None` if no page moves.
    pub(super) fn of(document: &Document, plan: &Plan) -> Result<Option<Self>, Error> {
        if plan.rotations.is_empty() {
            return Ok(None);
        }
        let count = plan.sheets.iter().map(|sheet| sheet.cuts.len() + 1).sum();
        let mut places: Vec<usize> = (0..count).collect();
        for rotation in &plan.rotations {
            let own = places.iter_mut().skip(rotation.breaks_before).take(rotation.len());
            own.enumerate().for_each(|(page, place)| {
                *place = rotation.breaks_before + rotation.place(page);
            });
        }
        let tables: Vec<_> = plan.rotations.iter().map(|own| &own.bodies[..]).collect();
        Ok(Some(Self { records: Records::new(document, &tables)?, places }))
    }
}

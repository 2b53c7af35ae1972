//! The places where one sheet could be cut.

use crate::plan::choose::Problem;
use crate::plan::pages::{Cut, Reason};

/// `cuts[n]` is `problem.breaks[n]`; the first and last stand for the ends of the sheet.
pub(crate) struct Candidates<'r> {
    pub cuts: Vec<Cut<'r>>,
    pub problem: Problem,
}

impl Candidates<'_> {
    /// The last break after which a page would hold `block`.
    pub(crate) fn break_at(&self, block: usize) -> usize {
        self.cuts.partition_point(|cut| cut.dropped.end <= block).saturating_sub(1)
    }

    /// Forces a break, or the one above the labels and captions that lead to it.
    pub(crate) fn force_above_labels(&mut self, mut index: usize, reason: Reason) {
        let breaks = &mut self.problem.breaks;
        while index > 0 && breaks[index].strands_label && breaks[index].forced.is_none() {
            index -= 1;
        }
        if index > 0 {
            breaks[index].forced.get_or_insert(reason);
        }
    }

    /// The first break before which a page would hold all that precedes `block`.
    pub(crate) fn break_at_or_after(&self, block: usize) -> usize {
        self.cuts.partition_point(|cut| cut.dropped.end < block).min(self.cuts.len() - 1)
    }
}

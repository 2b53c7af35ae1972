//! What one check makes of one table.

use crate::Diagnostic;

pub(super) struct Fault {
    pub diagnostic: Diagnostic,
    /// Among the table's rows and columns.
    pub cell: [usize; 2],
    /// It is in the heading over that cell.
    pub is_in_heading: bool,
    /// The sum, with the report's numbers.
    pub reason: String,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub faults: Vec<Fault>,
    /// Faults included.
    pub checked: usize,
    pub unchecked: usize,
    /// The row of the first that is unchecked.
    pub first_unchecked: Option<usize>,
    /// The rules that were used, and the reasons for doubt, each once.
    pub remarks: Vec<&'static str>,
}

impl Outcome {
    pub(super) fn passes(&mut self, rule: &'static str) {
        self.checked += 1;
        self.remark(rule);
    }

    pub(super) fn doubts(&mut self, row: usize, why: &'static str) {
        self.unchecked += 1;
        self.first_unchecked = Some(self.first_unchecked.map_or(row, |first| first.min(row)));
        self.remark(why);
    }

    pub(super) fn fails(&mut self, cell: [usize; 2], diagnostic: Diagnostic, reason: String) {
        self.checked += 1;
        self.faults.push(Fault { diagnostic, cell, is_in_heading: false, reason });
    }

    fn remark(&mut self, remark: &'static str) {
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }
}

/// How often a rule holds and how often it does not. No table states its rules, so a rule is taken
/// to apply only where it mostly holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub holds: usize,
    pub fails: usize,
}

impl Tally {
    pub(super) fn add(&mut self, holds: bool) {
        self.holds += usize::from(holds);
        self.fails += usize::from(!holds);
    }

    /// Whether it holds `times` as often as it fails.
    pub(super) fn outweighs(self, times: usize) -> bool {
        self.holds >= times * self.fails
    }

    /// Whether it fails more than once and more often than not, as a slip would not.
    pub(super) fn is_other_rule(self) -> bool {
        self.fails > self.holds.max(1)
    }
}

impl FromIterator<bool> for Tally {
    fn from_iter<I: IntoIterator<Item = bool>>(results: I) -> Self {
        let mut tally = Self::default();
        results.into_iter().for_each(|holds| tally.add(holds));
        tally
    }
}

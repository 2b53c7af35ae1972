//! The logical table: one table, however its author or an earlier run cut it up.
//!
//! Pages and BY groups cut it into segments. A table that was too wide is also cut into panels,
//! each with some columns of all rows. Labels and keys are found once for each panel.

use std::ops::Range;

use super::Report;
use super::part::Part;
use super::segment::Segment;
use super::sheet::Sheet;

#[derive(Clone)]
pub(crate) struct LogicalTable {
    /// Never empty, and neither is a panel.
    pub panels: Vec<Vec<Address>>,
}

/// The position of a segment: its sheet, its part there, and its place in that.
#[derive(Clone, Copy)]
pub(crate) struct Address {
    pub sheet: usize,
    pub part: usize,
    pub segment: usize,
}

/// A segment, with what holds it.
#[derive(Clone, Copy)]
pub(crate) struct Located<'r> {
    pub sheet: &'r Sheet,
    pub part: &'r Part,
    pub segment: &'r Segment,
}

impl Address {
    pub(crate) fn locate(self, sheets: &[Sheet]) -> Located<'_> {
        let sheet = &sheets[self.sheet];
        let part = &sheet.parts[self.part];
        Located { sheet, part, segment: &part.segments[self.segment] }
    }

    pub(crate) fn segment_mut(self, sheets: &mut [Sheet]) -> &mut Segment {
        &mut sheets[self.sheet].parts[self.part].segments[self.segment]
    }
}

impl LogicalTable {
    /// The segments of each panel, from the top down.
    pub(crate) fn panels<'r>(&self, report: &'r Report) -> impl Iterator<Item = Vec<Located<'r>>> {
        let locate = |address: &Address| address.locate(&report.sheets);
        self.panels.iter().map(move |panel| panel.iter().map(locate).collect())
    }
}

impl Report {
    /// The panels of all tables. A table that fits across the page is one panel.
    pub(crate) fn panels(&self) -> impl Iterator<Item = Vec<Located<'_>>> {
        self.tables.iter().flat_map(|table| table.panels(self))
    }

    /// The sheets of each table or figure, in order. Tables that share a sheet count as one.
    pub(crate) fn sheets_by_table(&self) -> Vec<Range<usize>> {
        let mut reach: Vec<usize> = (1..=self.sheets.len()).collect();
        for table in &self.tables {
            let sheets = || table.panels.iter().flatten().map(|address| address.sheet);
            if let Some((first, last)) = sheets().min().zip(sheets().max()) {
                reach[first] = reach[first].max(last + 1);
            }
        }
        let mut runs: Vec<Range<usize>> = Vec::new();
        for (index, (sheet, end)) in self.sheets.iter().zip(reach).enumerate() {
            let shows_nothing_new = sheet.parts.is_empty() || sheet.is_rowless;
            match runs.last_mut().filter(|run| index < run.end || shows_nothing_new) {
                Some(run) => run.end = run.end.max(end),
                None => runs.push(index..end),
            }
        }
        runs
    }
}

/// A bound on the panels of one table, which keeps the search for them linear.
pub(crate) const MOST_PANELS: usize = 32;

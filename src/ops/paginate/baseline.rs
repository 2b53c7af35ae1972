//! What is kept of the original, so that the finished file can be checked against it.

use std::ops::Range;

use crate::Options;
use crate::layout::Layout;
use crate::model::Report;
use crate::rtf::document::Document;
use crate::verify::finished::FirstReading;

pub(crate) struct Baseline {
    pub reading: FirstReading,
    /// The first block of each of Word's pages.
    pub word_pages: Vec<usize>,
    /// The sheets of each table, with the offset at which the last of them ends.
    tables: Vec<(Range<usize>, usize)>,
}

impl Baseline {
    /// `layout` is Word's.
    pub(crate) fn new(
        document: &Document,
        report: &Report,
        layout: &Layout,
        options: &Options,
    ) -> Self {
        let with_end = |sheets: Range<usize>| {
            let end = document.end_of(report.sheets[sheets.end - 1].blocks.end);
            (sheets, end)
        };
        Self {
            reading: FirstReading::new(document, layout, report.numbering.verdicts(), options),
            word_pages: layout.pages().iter().map(|page| page.blocks.start).collect(),
            tables: report.sheets_by_table().into_iter().map(with_end).collect(),
        }
    }

    /// The sheets of the table that holds an offset of the original.
    pub(crate) fn table_at(&self, offset: usize) -> Option<Range<usize>> {
        let table = self.tables.get(self.tables.partition_point(|(_, end)| *end <= offset));
        table.or(self.tables.last()).map(|(sheets, _)| sheets.clone())
    }
}

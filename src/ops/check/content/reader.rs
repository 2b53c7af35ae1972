//! What the checks of content read, and where they put what they find.

use crate::Diagnostic;
use crate::layout::Layout;
use crate::model::{Output, Table};
use crate::ops::check::finding::{Coverage, Finding, Quoted};

pub(crate) struct ContentReader<'a> {
    pub output: Output<'a>,
    /// Each table once, with its keys on every row.
    pub tables: &'a [Table],
    pub layout: &'a Layout<'a>,
    /// For each block of the document.
    pub row_numbers: &'a [Option<usize>],
    pub findings: Vec<Finding>,
    pub coverage: Vec<Coverage>,
}

impl ContentReader<'_> {
    pub(super) fn at_block(&mut self, block: usize, diagnostic: Diagnostic, quoted: Quoted) {
        let diagnostic =
            diagnostic.on_page(self.layout.page_of(block) + 1).in_row(self.row_numbers[block]);
        self.findings.push(Finding { diagnostic, quoted });
    }
}

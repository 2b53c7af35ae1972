//! `check`: does anything in a file, as it stands, break badly?

mod continuity;
mod numbers;
mod pages;

use crate::document::Document;
use crate::layout::{Layout, Rules};
use crate::report::Report;
use crate::{Diagnostic, Error, Options};

const PAGINATE: &str = "Run `rtfpage paginate`.";
const REFLOW: &str = "Run `rtfpage paginate --reflow`, or mend the program that wrote it.";

/// The result of [`check`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The pages in the layout that was checked.
    pub pages: usize,
    /// In order of page. Warnings are faults; notes are only worth knowing.
    pub findings: Vec<Diagnostic>,
}

struct Checker<'a> {
    document: &'a Document<'a>,
    report: &'a Report,
    layout: &'a Layout<'a>,
    options: &'a Options,
    row_numbers: Vec<Option<usize>>,
    findings: Vec<Diagnostic>,
}

/// Lays a file out as it stands, and reports the pages that a reviewer would object to.
///
/// # Errors
///
/// If `source` is not whole RTF, is past a limit, or lacks a column that an option names.
pub fn check(source: &[u8], options: &Options) -> Result<Checked, Error> {
    let document = Document::read(source)?;
    let report = Report::read(&document, options)?;
    let layout = Layout::new(&document, &options.fonts, Rules::of(options.renderer));
    let mut checker = Checker {
        document: &document,
        report: &report,
        layout: &layout,
        options,
        row_numbers: document.row_numbers(),
        findings: [document.doubts.clone(), layout.doubts()].concat(),
    };
    checker.pages();
    checker.continuity();
    checker.page_numbers();
    let mut findings = checker.findings;
    findings.sort_by_key(|finding| finding.place.page);
    Ok(Checked { pages: layout.pages().len(), findings })
}

impl Checker<'_> {
    /// Pages count from 0 here.
    fn on_page(&mut self, page: usize, finding: Diagnostic) {
        self.findings.push(finding.on_page(page + 1));
    }

    fn at_block(&mut self, block: usize, finding: Diagnostic) {
        self.on_page(self.layout.page_of(block), finding.in_row(self.row_numbers[block]));
    }
}

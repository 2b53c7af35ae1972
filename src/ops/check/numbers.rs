//! Finds typed page numbers that are not true of the pages on which they show.

use super::{Checker, MEND, PAGINATE};
use crate::Diagnostic;
use crate::ops::page_numbers;

impl Checker<'_> {
    pub(super) fn page_numbers(&mut self) {
        let (layout, report) = (self.layout, self.report);
        let wrong = page_numbers::wrong(self.document, layout, report, self.options);
        // `paginate` renumbers only those that are true of the author's own pages.
        let mendable = report.numbering.verdicts().true_wordings;
        for number in page_numbers::typed(&wrong, report) {
            let (page, pages) = (number.page + 1, layout.pages().len());
            let message = format!("the typed page number is wrong: this is page {page} of {pages}");
            let remedy = if mendable.contains(&number.identity.wording) { PAGINATE } else { MEND };
            self.on_page(number.page, Diagnostic::warning("page-number-wrong", message, remedy));
        }
    }
}

//! Finds typed page numbers that are not true.

use super::Checker;
use crate::Diagnostic;
use crate::report::page_number;

impl Checker<'_> {
    /// A number may count the pages of the file, or those of its own series.
    pub(super) fn page_numbers(&mut self) {
        let (document, layout, sheets) = (self.document, self.layout, &self.report.sheets);
        let first_page = |sheet: usize| {
            sheets.get(sheet).map_or(layout.pages().len(), |s| layout.page_of(s.blocks.start))
        };
        let all_pages = layout.pages().len();
        for series in page_number::series(document, self.report) {
            let own = first_page(series.sheets.start)..first_page(series.sheets.end);
            for sheet in series.sheets {
                let Some(found) = page_number::typed_on(document, &sheets[sheet]) else { continue };
                let page = first_page(sheet);
                let total = found.total.and_then(|total| total.typed);
                let says = |number: usize, of: usize| {
                    found.page.typed.is_none_or(|typed| typed == number)
                        && total.is_none_or(|typed| typed == of)
                };
                if !says(page + 1, all_pages) && !says(page + 1 - own.start, own.len()) {
                    let message = format!(
                        "the typed page number is wrong: this is page {} of {all_pages}",
                        page + 1
                    );
                    let remedy = "Run `rtfpage paginate`, with --reflow if no page spills.";
                    self.on_page(page, Diagnostic::warning("page-number-wrong", message, remedy));
                }
            }
        }
    }
}

//! Finds the page numbers that are not true, for both `check` and `paginate`.

use rustc_hash::FxHashSet;

use crate::layout::Layout;
use crate::model::Report;
use crate::rtf::document::Document;
use crate::verify::finished::{ShownNumber, wrong_numbers};
use crate::{Diagnostic, Options};

/// The numbers outside the tables' rows that are not true of their pages.
pub(super) fn wrong(
    document: &Document,
    layout: &Layout,
    report: &Report,
    options: &Options,
) -> Vec<ShownNumber> {
    let mut lines: Vec<usize> =
        report.numbering.typed().iter().filter_map(|number| number.block).collect();
    lines.sort_unstable();
    wrong_numbers(document, layout, &lines, options)
}

/// Of the `wrong` numbers, the first typed one on each page. References such as "CRF Page 1 of 12"
/// are passed over.
pub(super) fn typed<'w>(
    wrong: &'w [ShownNumber],
    report: &Report,
) -> impl Iterator<Item = &'w ShownNumber> {
    let numbers = report.numbering.typed().iter().filter(|number| !number.is_reference);
    let known: FxHashSet<_> = numbers.map(|number| &number.identity).collect();
    let pages = wrong.chunk_by(|a, b| a.page == b.page);
    pages.filter_map(move |page| page.iter().find(|number| known.contains(&number.identity)))
}

/// Says why `paginate` has left a number that is not true.
pub(super) fn stale(number: &ShownNumber) -> Diagnostic {
    let message = match number.is_shared {
        true => "a typed page number stands on several pages, and is not true of them all",
        false => "a typed \"Page x of y\" is not true of the author's pages, so it stays as it is",
    };
    let remedy = "If it is the page's number, give its text as --page-token.";
    Diagnostic::warning("page-number-stale", message, remedy).on_page(number.page + 1)
}

//! The typed page numbers of a file, and which of its pages each one counts.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Report;
use super::sheet::Sheet;
use crate::text::page_number::{self, NumberIdentity, PageNumber, Verdicts};
use crate::{NumberPages, Options};

#[derive(Clone, Default)]
pub(crate) struct Numbering {
    /// By sheet. One in a page header or footer is here for each sheet that shows it.
    pub typed: Vec<TypedNumber>,
    /// The identities of those that are true of the author's pages.
    pub true_numbers: FxHashSet<NumberIdentity>,
    /// The user's words for "(continued)".
    pub given: [String; 2],
}

/// What looks like a page number, with its page or its total in digits.
#[derive(Clone)]
pub(crate) struct TypedNumber {
    pub sheet: usize,
    /// `None` in a page header or footer.
    pub block: Option<usize>,
    pub found: PageNumber,
    /// The sheets whose pages it counts; `None` if it is not true of any.
    pub series: Option<Range<usize>>,
    /// It is like "see page 12": not true, among other words, and the same wherever it stands.
    pub is_reference: bool,
    pub identity: NumberIdentity,
}

/// The runs of sheets that `--number-pages` counts. Empty without it.
pub(crate) struct AskedSeries(Vec<Range<usize>>);

impl AskedSeries {
    pub(crate) fn asked(&self, sheet: usize) -> Option<&Range<usize>> {
        self.0.get(self.0.partition_point(|sheets| sheets.end <= sheet))
    }
}

impl Report {
    pub(crate) fn series(&self, options: &Options) -> AskedSeries {
        AskedSeries(match options.number_pages {
            NumberPages::Keep => Vec::new(),
            NumberPages::File => std::iter::once(0..self.sheets.len()).collect(),
            NumberPages::Table => self.sheets_by_table(),
        })
    }
}

impl Numbering {
    /// The same numbers, on the sheets that `--reflow` has made of the author's.
    pub(crate) fn joined(&self, sheets: &[Sheet]) -> Self {
        let holder = |original: usize| {
            sheets.partition_point(|sheet| sheet.original.end <= original).min(sheets.len() - 1)
        };
        let mut joined = self.clone();
        for number in &mut joined.typed {
            number.sheet = holder(number.sheet);
            number.series =
                number.series.take().map(|series| holder(series.start)..holder(series.end - 1) + 1);
        }
        joined
    }

    /// In order of sheet.
    pub(crate) fn typed(&self) -> &[TypedNumber] {
        &self.typed
    }

    pub(crate) fn on_sheet(&self, sheet: usize) -> &[TypedNumber] {
        let rest = &self.typed[self.typed.partition_point(|number| number.sheet < sheet)..];
        &rest[..rest.partition_point(|number| number.sheet == sheet)]
    }

    pub(crate) fn verdicts(&self) -> Verdicts {
        let mut verdicts = Verdicts::default();
        for TypedNumber { identity, series, is_reference, .. } in &self.typed {
            _ = match (series, is_reference) {
                (Some(_), _) => verdicts.true_wordings.insert(identity.wording.clone()),
                (None, true) => verdicts.references.insert(identity.clone()),
                (None, false) => verdicts.mistakes.insert(identity.clone()),
            };
        }
        verdicts
    }

    /// Whether some page number counts from 1 again on a sheet.
    pub(crate) fn restarts_on(&self, sheet: usize) -> bool {
        let mut series = self.on_sheet(sheet).iter().filter_map(|number| number.series.as_ref());
        series.any(|series| series.start == sheet)
    }

    /// Whether what was found in `text` is made of fields, or is typed and true in this file.
    pub(crate) fn is_page_number(&self, text: &str, found: &PageNumber) -> bool {
        let given = self.given.each_ref().map(String::as_str);
        // "(1/2)" and "(2/2)" become "(1/1)" when their pages are joined.
        let is_joined = || {
            let is_single = found.is_fraction && found.typed_total() == Some(1);
            is_single
                && self
                    .typed
                    .iter()
                    .take(MOST_IN_MARGIN)
                    .any(|number| number.found.is_fraction && number.series.is_some())
        };
        !found.is_typed()
            || self.true_numbers.contains(&found.identity(text, &given))
            || is_joined()
    }

    /// `text` with a placeholder for each page number, and for the user's `token`.
    pub(crate) fn masked<'t>(&self, text: &'t str, token: Option<&str>) -> Cow<'t, str> {
        page_number::masked(text, token, |found| self.is_page_number(text, found))
    }
}

/// The most page numbers read from one header or footer. Each sheet gets a copy of them, so a
/// hostile file could otherwise use up memory.
pub(crate) const MOST_IN_MARGIN: usize = 8;

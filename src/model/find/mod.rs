//! Finds the roles. Nothing in RTF names one, so each rests on the signs in `docs/reference/structure.md`.
//!
//! On each of the author's pages come first the [`tables`], then the [`lines`] around them. Then
//! the [`pages`] are linked into logical tables, and each table's [`rows`] are read over all its
//! pages.

mod line_look;
mod lines;
mod pages;
mod refuted;
mod rows;
mod tables;

use std::collections::BTreeSet;
use std::ops::Range;

use self::pages::{links, logical_tables, page_numbers, rowless, sheets};
use super::{Link, Numbering, Report, Role, Rows, Sheet};
use crate::model::report::author_repeats::AuthorRepeats;
use crate::rtf::document::Document;
use crate::{Column, Error, Options};

/// What earlier passes know about the file that they wrote, and that it no longer shows.
#[derive(Default)]
pub(crate) struct Hints {
    /// The byte offsets at which two pages were joined, in order. A key may be restated there.
    pub seams: Vec<usize>,
    /// What the author repeated on each page, before pages were joined.
    pub author_repeats: Option<AuthorRepeats>,
    /// The page numbers, as they were found before pages were joined.
    pub numbering: Option<Numbering>,
    /// The roles as they were found before cells were restyled, or tables were cut into panels.
    pub report: Option<Report>,
    /// The roles from which the verifier has refused a repeat.
    pub refuted: Vec<Role>,
    /// The sheets of the original file that are to stay as they are.
    pub left_alone: BTreeSet<usize>,
    /// [`Sheet::moved_margins`] for each sheet, if another version of the file has shown them.
    pub moved_margins: Vec<[Range<usize>; 2]>,
}

/// Lays the sheets out. Returns the page, from 0, on which each starts, and last the page count.
///
/// That is slow, so it is called only if a typed page number does not fit the author's breaks.
pub(crate) type PageStarts<'a> = &'a dyn Fn(&[Sheet]) -> Vec<usize>;

impl Report {
    pub(crate) fn read(
        document: &Document,
        options: &Options,
        hints: &Hints,
        page_starts: PageStarts,
    ) -> Result<Self, Error> {
        let mut report = match &hints.report {
            Some(known) => known.clone(),
            None => Self::find(document, options, hints, page_starts)?,
        };
        hints.refuted.iter().for_each(|role| report.refute(*role));
        for sheet in &mut report.sheets {
            sheet.is_left_alone = hints.left_alone.contains(&sheet.original.start);
        }
        Ok(report)
    }

    fn find(
        document: &Document,
        options: &Options,
        hints: &Hints,
        page_starts: PageStarts,
    ) -> Result<Self, Error> {
        let rows = Rows::with_seams(document, &hints.seams);
        let mut repeats = hints.author_repeats.clone().unwrap_or_default();
        let mut sheets = sheets::read(rows, &hints.moved_margins, options, &mut repeats);
        let numbering = match &hints.numbering {
            Some(known) => known.joined(&sheets),
            None => page_numbers::find(rows, &sheets, page_starts, options),
        };
        let reader = links::LineReader::new(rows, options, &numbering);
        rowless::mark(&reader, &mut sheets);
        let tables = logical_tables::find(&reader, &mut sheets, hints.author_repeats.as_ref());
        let segments = sheets.iter().flat_map(|sheet| &sheet.parts).flat_map(|part| &part.segments);
        let firsts = segments.filter(|segment| segment.link == Link::Starts);
        firsts.for_each(|segment| repeats.note_keys(&segment.outline));
        let report = Self { sheets, tables, numbering, author_repeats: repeats };
        let named = options.key_columns.iter().chain(&options.align_decimals).flatten();
        for column in named.chain(&options.group_by).chain(&options.page_by) {
            report.require_column(column)?;
        }
        Ok(report)
    }

    /// Fails if an option names a column that no table has. A report with only a "no data" line
    /// passes.
    fn require_column(&self, column: &Column) -> Result<(), Error> {
        let mut segments = self.segments().filter(|segment| segment.columns > 1).peekable();
        if segments.peek().is_none() || segments.any(|s| s.outline.column(column).is_some()) {
            return Ok(());
        }
        let name = match column {
            Column::Number(number) => number.to_string(),
            Column::Heading(text) => format!("headed `{text}`"),
        };
        Err(Error::new(
            "unknown-column",
            format!("no table has a column {name}"),
            "`rtfpage inspect` lists the columns; name one by its number, from 1, or its whole heading as printed.",
        ))
    }
}

//! The report as its reader sees it. Every command takes its roles from here.
//!
//! A file holds [`LogicalTable`]s. The author's page and section breaks cut each into
//! [`Segment`]s, which lie in the [`Part`]s of [`Sheet`]s. Nothing in RTF names a role, so each is
//! found by the rules in `docs/structure.md`, and carries its [`Evidence`]. All that is specific to
//! a producer is here. Heights are not known.
//!
//! Every range and position counts blocks of [`Document::body`].

mod across;
mod band;
mod between;
mod captions;
mod carry;
mod closing;
mod continuation;
mod divided;
mod entries;
mod evidence;
mod exhibit;
mod footnotes;
mod grid;
mod headings;
mod identity;
mod key_signs;
mod keys;
mod labels;
mod legend;
mod line;
mod link;
pub(crate) mod markers;
pub(crate) mod notes;
mod numbering;
mod outline;
mod output_label;
mod panel;
mod part;
mod refuted;
mod restated;
mod rowless;
mod rows;
mod segment;
mod sheet;
mod table;
mod titles;
mod touching;
mod visible;
mod vocabulary;

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use across::{Division, Grid, Obstacle, PanelColumns, SeenCell};
pub(crate) use band::{Band, Hindrance};
pub(crate) use carry::{Carry, Refill};
pub(crate) use continuation::{TextEnd, continued_suffix, is_continuation_line};
pub use evidence::Standing;
pub(crate) use evidence::{Evidence, Role};
pub(crate) use legend::LegendReader;
pub(crate) use link::Link;
pub(crate) use numbering::{AskedSeries, Numbering};
pub(crate) use outline::{GroupKind, Outline, Restated, RowKind};
pub(crate) use output_label::{OutputLabel, leading_number};
pub(crate) use part::Part;
pub(crate) use rows::Rows;
pub(crate) use segment::Segment;
pub(crate) use sheet::{Sheet, sheets};
pub(crate) use table::{Located, LogicalTable, MOST_PANELS};
pub(crate) use visible::{as_data, visible};

use crate::rtf::document::Document;
use crate::{Column, Error, Options};

#[derive(Clone)]
pub(crate) struct Report {
    pub sheets: Vec<Sheet>,
    pub tables: Vec<LogicalTable>,
    pub numbering: Numbering,
    pub precedent: Precedent,
}

/// What the author's own pages show. It is handed on when `--reflow` joins them.
#[derive(Clone, Default)]
pub(crate) struct Precedent {
    /// The words of the lines that stand above or under the table on two pages in a row.
    repeated: FxHashSet<String>,
    /// The words of each table's heading rows, by those of the first.
    headings: FxHashMap<String, Vec<String>>,
    /// The key columns whose values each page states again, by the names of their table's columns.
    keys: FxHashMap<Vec<String>, Vec<usize>>,
}

impl Precedent {
    fn has_key(&self, names: &[String], column: usize) -> bool {
        self.keys.get(names).is_some_and(|columns| columns.contains(&column))
    }

    fn note_keys(&mut self, outline: &Outline) {
        let restated = outline.evidence().iter().filter(|own| own.sign == keys::RESTATED);
        let columns: Vec<usize> = restated.filter_map(|own| own.role.column()).collect();
        if !columns.is_empty() {
            self.keys.insert(outline.column_names().to_vec(), columns);
        }
    }
}

/// What earlier passes know about their own output. Places are offsets in its source.
#[derive(Default)]
pub(crate) struct Hints {
    /// Where two pages were joined, in order. A key may be stated again there.
    pub seams: Vec<usize>,
    pub precedent: Option<Precedent>,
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

/// Gives the page, from 0, on which Word starts each of some sheets, and last the count of pages.
///
/// It is asked only if a typed page number is not true of the author's breaks.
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
        let rows = Rows::new(document, hints);
        let mut precedent = hints.precedent.clone().unwrap_or_default();
        let mut sheets = sheet::read(rows, options, &mut precedent);
        let numbering = match &hints.numbering {
            Some(known) => known.joined(&sheets),
            None => Numbering::find(rows, &sheets, page_starts, options),
        };
        let words = link::Words::new(rows, options, &numbering);
        rowless::mark(&words, &mut sheets);
        let tables = table::find(&words, &mut sheets);
        let segments = sheets.iter().flat_map(|sheet| &sheet.parts).flat_map(|part| &part.segments);
        let firsts = segments.filter(|segment| segment.link == Link::Starts);
        firsts.for_each(|segment| precedent.note_keys(&segment.outline));
        let report = Self { sheets, tables, numbering, precedent };
        let named = options.key_columns.iter().chain(&options.align_decimals).flatten();
        for column in named.chain(&options.group_by).chain(&options.page_by) {
            report.require(column)?;
        }
        Ok(report)
    }

    pub(crate) fn parts(&self) -> impl Iterator<Item = &Part> {
        self.sheets.iter().flat_map(|sheet| &sheet.parts)
    }

    pub(crate) fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.parts().flat_map(|part| &part.segments)
    }

    /// A report with no table, or only a "no data" line, passes whatever columns are named.
    fn require(&self, column: &Column) -> Result<(), Error> {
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

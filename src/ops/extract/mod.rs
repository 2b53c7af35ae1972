//! `extract`: each logical table once, as data.

mod csv;
mod grid;
mod joining;
mod panel;
mod unpaginated;

use serde::Serialize;

use self::panel::PanelReader;
use self::unpaginated::Unpaginated;
use crate::diagnostic::count;
use crate::model::{Hints, LegendReader, Report, Rows};
use crate::ops::roles;
use crate::rtf::document::Document;
use crate::{Diagnostic, Error, Options};

/// How [`extract`] reads cells.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExtractOptions {
    /// Give every row the values of its key columns, where the report prints them only once.
    pub fill_keys: bool,
}

/// The result of [`extract`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Extraction {
    /// In the order of the report.
    pub tables: Vec<DataTable>,
    /// Notes and warnings.
    pub diagnostics: Vec<Diagnostic>,
}

/// One table, over all its pages, panels and BY groups. `docs/extract.md` defines each field.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DataTable {
    /// One for each line, without page numbers and BY lines.
    pub titles: Vec<String>,
    /// One for each line, from all pages.
    pub footnotes: Vec<String>,
    /// As many as each row has cells.
    pub columns: Vec<DataColumn>,
    /// Empty, unless the headings differ between BY groups in counts such as "(N=86)".
    pub by_groups: Vec<ByGroup>,
    /// Without blank rows, and without those that a page only repeats.
    pub rows: Vec<DataRow>,
}

/// What stands over one column.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DataColumn {
    /// The text that heads it alone.
    pub heading: String,
    /// The headings that it shares with other columns, from the top down.
    pub spanning: Vec<String>,
}

impl DataColumn {
    /// With the spanning headings before it.
    fn full_heading(&self) -> String {
        let words = self.spanning.iter().chain([&self.heading]).filter(|text| !text.is_empty());
        words.map(String::as_str).collect::<Vec<_>>().join(" ")
    }
}

/// The headings as one BY group prints them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ByGroup {
    /// As in the group's rows.
    pub by_line: Option<String>,
    /// As many as the table has.
    pub columns: Vec<DataColumn>,
}

/// One row of a table's body.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DataRow {
    /// One for each column.
    pub cells: Vec<String>,
    /// `label` if it names the rows under it, and otherwise `data`.
    pub kind: &'static str,
    /// From 0, among the indents that the table uses.
    pub indent: usize,
    /// The labels under which it stands, outermost first.
    pub groups: Vec<String>,
    /// What names its BY group.
    pub by_line: Option<String>,
    /// The page on which Word starts it, from 1.
    pub page: usize,
}

/// Gives each table of a report once, however it was cut into pages.
///
/// ```
/// let row = |a, b| format!(r"\trowd\cellx3000\cellx6000\pard\intbl {a}\cell {b}\cell\row");
/// let rows = [row("Subject", "Age"), row("001", "54"), row("002", "61")].concat();
/// let report = format!(r"{{\rtf1\pard Listing 1\par {rows}\pard\par}}");
///
/// let found = rtfpage::extract(report.as_bytes(), &Default::default(), &Default::default())?;
/// assert_eq!(found.tables[0].titles, ["Listing 1"]);
/// assert_eq!(found.tables[0].columns[1].heading, "Age");
/// assert_eq!(found.tables[0].rows[0].cells, ["001", "54"]);
/// # Ok::<(), rtfpage::Error>(())
/// ```
///
/// # Errors
///
/// If `source` is not whole RTF or is over a limit, or if an option names a column that it lacks.
pub fn extract(
    source: &[u8],
    options: &Options,
    extract_options: &ExtractOptions,
) -> Result<Extraction, Error> {
    let (unpaginated, mut diagnostics) = Unpaginated::of(source, options)?;
    let document = Document::read(&unpaginated.source)?;
    let report = roles::read(&document, options, &Hints::default())?;
    let pages = unpaginated.pages(&document);
    let legends = LegendReader { document: &document, report: &report, options };
    let reader = PanelReader { legends, pages: &pages, fills_keys: extract_options.fill_keys };
    let mut tables = Vec::new();
    for table in &report.tables {
        let panels = table.panels(&report).filter(|panel| !panel[0].sheet.is_rowless);
        let panels = panels.map(|panel| reader.read(&panel, &mut diagnostics)).collect();
        tables.extend(joining::joined(panels, &mut diagnostics));
    }
    tables.retain(|table| {
        !table.rows.is_empty() || table.columns.iter().any(|own| *own != DataColumn::default())
    });
    diagnostics.extend(note_strays(&document, &report, &pages));
    if tables.is_empty() {
        let remedy = "A figure or a page of text has no cells to extract.";
        diagnostics.push(Diagnostic::note("no-table", "the file has no table", remedy));
    }
    Ok(Extraction { tables, diagnostics })
}

/// Tells of rows with text that are neither a table's nor its titles or footnotes.
fn note_strays(document: &Document, report: &Report, pages: &[usize]) -> Option<Diagnostic> {
    let rows = Rows::of(document);
    let mut is_placed = vec![false; document.body.len()];
    for sheet in &report.sheets {
        let parts = sheet.parts.iter();
        let bodies = parts.clone().flat_map(|part| &part.segments).flat_map(|own| own.body.clone());
        let all = bodies.chain(parts.flat_map(|part| part.furniture()));
        let repeats = sheet.blocks.clone().filter(|_| sheet.is_rowless);
        all.chain(repeats).for_each(|block| is_placed[block] = true);
    }
    let is_stray =
        |block: &usize| !is_placed[*block] && rows.is_row(*block) && !rows.has_picture(*block);
    let strays: Vec<usize> = rows.shown(0..document.body.len()).filter(is_stray).collect();
    let note = Diagnostic::note(
        "rows-left-out",
        format!("text outside any table is not extracted ({})", count(strays.len(), "row")),
        "If it is a title or a footnote, give --titles or --footnotes.",
    );
    Some(note.on_page(pages[*strays.first()?]))
}

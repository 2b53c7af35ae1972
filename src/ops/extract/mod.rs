//! `extract`: each logical table once, as data.

mod csv;
mod sheet;
pub(super) mod unpaginated;

use serde::Serialize;

use self::unpaginated::Unpaginated;
use crate::diagnostic::count;
use crate::model::{ByGroup, DataColumn, Hints, KeyValues, Remark, RowKind, Table};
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

/// One table, over all its pages, panels and BY groups. `docs/reference/extract.md` defines each field.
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
    let keys = if extract_options.fill_keys { KeyValues::OnEveryRow } else { KeyValues::AsPrinted };
    let (tables, remarks) = report.output(&document, options).tables(keys);
    diagnostics.extend(remarks.into_iter().map(|remark| note(remark, &pages)));
    let tables: Vec<_> = tables.into_iter().map(|table| DataTable::new(table, &pages)).collect();
    if tables.is_empty() {
        let remedy = "A figure or a page of text has no cells to extract.";
        diagnostics.push(Diagnostic::note("no-table", "the file has no table", remedy));
    }
    Ok(Extraction { tables, diagnostics })
}

impl DataTable {
    /// `pages` has the page of each block.
    fn new(Table { titles, footnotes, columns, by_groups, rows }: Table, pages: &[usize]) -> Self {
        let rows = rows.into_iter().map(|row| DataRow {
            kind: if row.kind == RowKind::Label { "label" } else { "data" },
            page: pages[row.block],
            cells: row.cells,
            indent: row.indent,
            groups: row.groups,
            by_line: row.by_line,
        });
        Self { titles, footnotes, columns, by_groups, rows: rows.collect() }
    }
}

fn note(remark: Remark, pages: &[usize]) -> Diagnostic {
    match remark {
        Remark::ClosingRows(rows) => Diagnostic::note(
            "row-in-doubt",
            format!(
                "text across the foot of the table may be a footnote, and is kept as data ({})",
                count(rows.len(), "row")
            ),
            "If it is a footnote, give --footnotes.",
        )
        .on_page(pages[rows[0]]),
        Remark::KeysNotFilled { columns, row } => {
            let columns: Vec<_> = columns.iter().map(|column| (column + 1).to_string()).collect();
            Diagnostic::note(
                "key-not-filled",
                format!("a blank in column {} may be meant, so it stays", columns.join(" or ")),
                "Name the key columns with --key-columns.",
            )
            .on_page(pages[row])
        }
        Remark::PanelByOrder(row) => Diagnostic::note(
            "panels-joined",
            "these columns are put beside those before by the order of their rows, which no ID columns confirm",
            "If they are a table of their own, give it its own title.",
        )
        .on_page(pages[row]),
        Remark::PanelApart(row) => Diagnostic::note(
            "panels-apart",
            "these columns may belong to the table before, but their rows do not match, so they are a table of their own",
            "Merge the two by their key columns.",
        )
        .on_page(pages[row]),
        Remark::RowsLeftOut(rows) => Diagnostic::note(
            "rows-left-out",
            format!("text outside any table is not extracted ({})", count(rows.len(), "row")),
            "If it is a title or a footnote, give --titles or --footnotes.",
        )
        .on_page(pages[rows[0]]),
    }
}

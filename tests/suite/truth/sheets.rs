//! Lays a report out as its author did, in the pieces that a producer writes one after another.

use super::report::{Arrangement, Numbering, PAGE_NUMBER, Producer, Report, Row, Table};
use crate::support::sas::Dialect;

/// Headings and rows, with the lines that are written around them.
pub struct Sheet<'a> {
    pub table: &'a Table,
    pub titles: Vec<String>,
    pub rows: Vec<Row>,
    pub footnotes: Vec<String>,
}

/// Typed page numbers are filled in. Where there is to be a field, [`PAGE_NUMBER`] stays.
pub fn sheets(report: &Report) -> Vec<Sheet<'_>> {
    // The builder of TAGSETS.RTF cuts its own pages, at the same rows.
    let is_tagsets = matches!(report.producer, Producer::Sas(Dialect::Tagsets { .. }));
    let is_shared = report.arrangement == Arrangement::Shared;
    let pieces = report.tables.iter().map(|table| {
        table.rows.chunk_by(|_, next| is_tagsets || !next.starts_page).collect::<Vec<_>>()
    });
    let pieces: Vec<Vec<&[Row]>> = pieces.collect();
    let total: usize = pieces.iter().map(Vec::len).sum();

    let separated = |row: Row| match row.cells.is_empty() && report.has_separators {
        true => Row { cells: vec!["_".repeat(40)], ..row },
        false => row,
    };

    let mut sheets = Vec::new();
    for (table, pieces) in report.tables.iter().zip(pieces) {
        for (number, rows) in (1..).zip(&pieces) {
            let in_file = sheets.len() + 1;
            let page = match report.numbering {
                Numbering::Fields => PAGE_NUMBER.into(),
                _ if is_shared => "Page 1 of 1".into(),
                Numbering::TypedOverFile => format!("Page {in_file} of {total}"),
                Numbering::TypedOverTable => format!("Page {number} of {}", pieces.len()),
            };
            let written = |lines: &[String], is_written: bool| {
                lines
                    .iter()
                    .filter(|_| is_written)
                    .map(|line| line.replace(PAGE_NUMBER, &page))
                    .collect()
            };
            let has_footnotes = match is_shared {
                true => in_file == total,
                false => !report.has_footnotes_at_end_only || number == pieces.len(),
            };
            sheets.push(Sheet {
                table,
                titles: written(&table.titles, !is_shared || in_file == 1),
                rows: restated(table, rows, report.continued).into_iter().map(separated).collect(),
                footnotes: written(&table.footnotes, has_footnotes),
            });
        }
    }
    sheets
}

/// A page's rows, with the open labels and the keys stated again at its top.
fn restated(table: &Table, rows: &[Row], continued: &str) -> Vec<Row> {
    let label = |text: &String| {
        let source = table.rows.iter().find(|row| row.cells.first() == Some(text)).unwrap();
        let mut cells = vec![String::new(); source.cells.len()];
        cells[0] = format!("{text}{continued}");
        Row { cells, ..source.clone() }
    };
    let mut first = rows[0].clone();
    first.cells[..first.keys.len()].clone_from_slice(&first.keys);
    rows[0].labels.iter().map(label).chain([first]).chain(rows[1..].iter().cloned()).collect()
}

//! The columns of a table, and which of them each cell stands in.

use std::ops::Range;

use super::DataColumn;
use crate::Length;
use crate::model::as_data;
use crate::rtf::document::{
    Block, CellFormat, Document, Merge, Paragraph, RowFormat, with_field_names,
};
use crate::text::single_spaced;

pub(super) struct DataGrid<'d> {
    document: &'d Document<'d>,
    /// The left and right edge of each column.
    columns: Vec<[Length; 2]>,
}

impl<'d> DataGrid<'d> {
    /// `width` columns, as the first of `rows` with the most cells has them.
    pub(super) fn new(
        document: &'d Document<'d>,
        rows: impl DoubleEndedIterator<Item = &'d Block>,
        width: usize,
    ) -> Self {
        let fullest = rows.rev().max_by_key(|row| document.parts(row).count());
        let format = fullest.and_then(|row| format_of(document, row));
        Self { document, columns: (0..width).map(|cell| edges(format, cell)).collect() }
    }

    /// A row's `texts`, each in the first column that its cell spans. No two share a column.
    pub(super) fn spread(&self, row: &Block, texts: Vec<String>) -> Vec<String> {
        let (width, count) = (self.columns.len(), texts.len());
        if count >= width {
            return texts;
        }
        let format = format_of(self.document, row);
        let (mut cells, mut free) = (vec![String::new(); width], 0);
        for (cell, text) in texts.into_iter().enumerate() {
            let first = if cell == 0 { 0 } else { self.under(edges(format, cell)).start };
            let column = first.clamp(free, width - (count - cell));
            (cells[column], free) = (text, column + 1);
        }
        cells
    }

    /// The columns whose middles lie between two edges, or else the one around their own middle.
    fn under(&self, [left, right]: [Length; 2]) -> Range<usize> {
        let before = |edge: Length| {
            self.columns.iter().take_while(|[left, right]| *left + *right < edge * 2).count()
        };
        let around = self.columns.iter().take_while(|[_, edge]| *edge * 2 < left + right).count();
        let around = around.min(self.columns.len() - 1);
        Some(before(left)..before(right))
            .filter(|all| !all.is_empty())
            .unwrap_or(around..around + 1)
    }

    /// What `rows` say over each column. Of each row, only so many cells count.
    pub(super) fn headings(&self, rows: &[(&Block, usize)]) -> Vec<DataColumn> {
        let mut columns = vec![DataColumn::default(); self.columns.len()];
        for &(row, counted) in rows {
            let format = format_of(self.document, row);
            let count = self.document.parts(row).count();
            let is_covered = |cell: &usize| {
                let own = format.and_then(|format| format.cells.get(*cell));
                own.is_some_and(|own| own.horizontal_merge == Merge::Covered)
            };
            for (cell, text) in texts(self.document, row).iter().enumerate().take(counted) {
                let text = single_spaced(text).into_owned();
                // A row of underscores or dashes is a rule.
                if text.chars().all(|letter| "_-─—".contains(letter)) {
                    continue;
                }
                let last = (cell + 1..count).take_while(is_covered).last().unwrap_or(cell);
                let span = match count == columns.len() {
                    true => cell..last + 1,
                    false => self.under([edges(format, cell)[0], edges(format, last)[1]]),
                };
                match &mut columns[span] {
                    [only] if only.heading.is_empty() => only.heading = text,
                    [only] => only.heading = format!("{} {text}", only.heading),
                    several => several.iter_mut().for_each(|own| own.spanning.push(text.clone())),
                }
            }
        }
        columns
    }
}

fn format_of<'d>(document: &'d Document, block: &Block) -> Option<&'d RowFormat> {
    block.row().map(|row| &document.row_formats[row.format])
}

/// A cell that the row does not define has no width.
fn edges(format: Option<&RowFormat>, cell: usize) -> [Length; 2] {
    let Some(format) = format else { return [Length::ZERO; 2] };
    [cell, cell + 1].map(|edge| format.left_of(edge.min(format.cells.len())))
}

/// The text of each of a row's cells. One that a merge covers shows nothing.
pub(super) fn texts(document: &Document, row: &Block) -> Vec<String> {
    let formats = format_of(document, row).map_or(&[][..], |format| &format.cells);
    let text = |(cell, paragraphs)| match formats.get(cell).is_some_and(CellFormat::is_covered) {
        true => String::new(),
        false => cell_text(document, paragraphs),
    };
    document.parts(row).enumerate().map(text).collect()
}

/// Without the spaces and tabs that indent or pad its lines.
pub(super) fn cell_text(document: &Document, cell: &[Paragraph]) -> String {
    let text = as_data(document, cell);
    let text = text.trim().split('\n').map(str::trim).collect::<Vec<_>>().join("\n");
    if text.is_ascii() { text } else { with_field_names(&text) }
}

//! A report free of its pagination: its name, and each table once, with its rows and columns.
//!
//! It is a view, which works its rows out when they are asked for.

pub(crate) mod around;
pub(crate) mod header_counts;
pub(crate) mod identity;
pub(crate) mod legend;
pub(crate) mod name;
mod panels;
pub(crate) mod passages;
pub(crate) mod rows;
pub(crate) mod table;

use self::table::{DataColumn, KeyValues, Remark, Table};
use super::Report;
use super::table::Located;
use crate::Options;
use crate::model::Rows;
use crate::rtf::document::Document;

/// A table, listing or figure as its reader thinks of it, whatever its pages.
#[derive(Clone, Copy)]
pub(crate) struct Output<'a> {
    pub document: &'a Document<'a>,
    pub report: &'a Report,
    pub options: &'a Options,
}

impl Report {
    /// `document` and `options` are those from which the report was read.
    pub(crate) fn output<'a>(&'a self, document: &'a Document, options: &'a Options) -> Output<'a> {
        Output { document, report: self, options }
    }
}

impl Output<'_> {
    /// Each table once, with its panels side by side, and what is not sure about them.
    pub(crate) fn tables(self, keys: KeyValues) -> (Vec<Table>, Vec<Remark>) {
        let (mut tables, mut remarks) = (Vec::new(), Vec::new());
        for table in &self.report.tables {
            let panels = table.panels(self.report).filter(|panel| !panel[0].sheet.is_rowless);
            let panels = panels.map(|panel| self.panel(&panel, keys, &mut remarks)).collect();
            tables.extend(panels::side_by_side(panels, &mut remarks));
        }
        tables.retain(|table| {
            !table.rows.is_empty()
                || table.columns.iter().any(|column| *column != DataColumn::default())
        });
        let strays = self.rows_of_no_table();
        remarks.extend((!strays.is_empty()).then_some(Remark::RowsLeftOut(strays)));
        (tables, remarks)
    }

    /// Each panel as a table of its own, so that every row knows its block. With it comes the number
    /// of leading columns that reach through its last key, or its column of labels.
    pub(crate) fn panels(self) -> Vec<(Table, usize)> {
        let read = |panel: Vec<Located>| {
            let outline = &panel[0].segment.outline;
            let last =
                outline.keys().iter().map(|key| key.column).fold(outline.label_column, usize::max);
            (self.panel(&panel, KeyValues::AsPrinted, &mut Vec::new()), last + 1)
        };
        self.report.panels().filter(|panel| !panel[0].sheet.is_rowless).map(read).collect()
    }

    /// Whether some segments, one of each panel, hold the same rows, blank ones included. Their
    /// pages can then be cut at the same places.
    pub(crate) fn have_same_rows(self, segments: &[Located]) -> bool {
        let read = |at: &Located| self.panel(&[*at], KeyValues::AsPrinted, &mut Vec::new());
        let first = read(&segments[0]);
        segments[1..].iter().all(|at| {
            at.segment.body.len() == segments[0].segment.body.len()
                && panels::matching(&first, &read(at)).is_some_and(|found| found.with_blank_rows)
        })
    }

    /// The rows with text that are neither a table's nor its titles or footnotes.
    fn rows_of_no_table(self) -> Vec<usize> {
        let rows = Rows::of(self.document);
        let mut is_placed = vec![false; rows.blocks.len()];
        for sheet in &self.report.sheets {
            let parts = sheet.parts.iter();
            let segments = parts.clone().flat_map(|part| &part.segments);
            let bodies = segments.flat_map(|segment| segment.body.clone());
            let all = bodies.chain(parts.flat_map(|part| part.repeatable_blocks()));
            let repeats = sheet.blocks.clone().filter(|_| sheet.is_rowless);
            all.chain(repeats).for_each(|block| is_placed[block] = true);
        }
        let is_stray =
            |block: &usize| !is_placed[*block] && rows.is_row(*block) && !rows.has_picture(*block);
        rows.shown(0..rows.blocks.len()).filter(is_stray).collect()
    }
}

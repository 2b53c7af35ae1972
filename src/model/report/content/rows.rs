//! Reads the rows and column headings of one panel, over all its pages and BY groups.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::Output;
use super::legend::Legend;
use super::table::{ByGroup, DataColumn, KeyValues, Remark, Row, Table};
use crate::Length;
use crate::model::producer::sas;
use crate::model::report::grid::Grid;
use crate::model::report::key_refill::OpenKeys;
use crate::model::report::outline::RowKind;
use crate::model::report::outline::Wrap;
use crate::model::report::segment::{Link, Segment};
use crate::model::report::table::Located;
use crate::model::words::visible::as_data;
use crate::model::{Rows, Standing};
use crate::rtf::document::{
    Block, CellFormat, Document, Merge, Paragraph, is_typed_rule, with_field_names,
};
use crate::text::same::without_counts;
use crate::text::single_spaced;

impl Output<'_> {
    /// One panel as a table. It keeps its blank rows, since another panel may have text there.
    pub(super) fn panel(
        self,
        panel: &[Located],
        keys: KeyValues,
        remarks: &mut Vec<Remark>,
    ) -> Table {
        let (document, rows) = (self.document, Rows::of(self.document));
        let Legend { titles, by_lines, footnotes, closing_rows } = self.legend(panel);
        let shown = panel.iter().flat_map(|at| rows.shown(at.segment.body.clone()));
        let width =
            shown.map(|row| rows.cell_count(row)).fold(panel[0].segment.columns.max(1), usize::max);
        let (mut body, mut open_labels) = (Vec::new(), Vec::new());
        let (mut by_groups, mut group_starts) = (Vec::new(), Vec::new());
        for ((at, by_lines), closing) in panel.iter().zip(by_lines).zip(&closing_rows) {
            let by_line = Some(by_lines.join("\n")).filter(|line| !line.is_empty());
            let grid = self.grid(at.segment, width);
            if at.segment.link < Link::GoesOn {
                let columns = self.headings(at.segment, &grid);
                group_starts.push(body.len());
                by_groups.push(ByGroup { by_line: by_line.clone(), columns });
            }
            self.add_rows(at.segment, &grid, keys, by_line.clone(), &mut open_labels, &mut body);
            for &block in closing {
                let cells = grid.spread(rows.format(block), texts(document, &document.body[block]));
                let (kind, groups, by_line) = (RowKind::Data, Vec::new(), by_line.clone());
                let later_blocks = Vec::new();
                body.push((
                    Row { kind, cells, indent: 0, groups, by_line, block, later_blocks },
                    None,
                ));
            }
        }
        let closing_rows = closing_rows.concat();
        remarks.extend((!closing_rows.is_empty()).then_some(Remark::ClosingRows(closing_rows)));
        remarks
            .extend(self.unsure_keys(panel[0].segment).filter(|_| keys == KeyValues::OnEveryRow));
        let indents: BTreeSet<Length> = body.iter().filter_map(|(_, indent)| *indent).collect();
        let indents = Vec::from_iter(indents);
        let ranked = |(row, indent): (Row, Option<Length>)| Row {
            indent: indents.partition_point(|less| Some(*less) < indent),
            ..row
        };
        let columns = common_columns(&mut by_groups);
        let mut rows: Vec<_> = body.into_iter().map(ranked).collect();
        name_by_headings(&mut by_groups, &columns, &group_starts, &mut rows);
        Table { titles, footnotes, columns, by_groups, rows }
    }

    /// A grid of `width` columns, with the edges of the segment's first row that has the most
    /// cells.
    fn grid(self, segment: &Segment, width: usize) -> Grid {
        let document = self.document;
        let all =
            document.body[segment.body.clone()].iter().chain(segment.heading_blocks(document));
        let fitting = all.filter(|row| document.cells_of(row).count() <= width);
        let fullest = fitting.min_by_key(|row| Reverse(document.cells_of(row).count()));
        Grid::with_columns(fullest.and_then(|row| document.row_format(row)), width)
    }

    /// What stands over each column.
    fn headings(self, segment: &Segment, grid: &Grid) -> Vec<DataColumn> {
        let document = self.document;
        let whole_rows = segment.heading_blocks(document).into_iter().map(|row| (row, usize::MAX));
        let classes = segment.outline.class_names.map(|(row, cells)| (&document.body[row], cells));
        let mut columns = vec![DataColumn::default(); grid.columns()];
        for (row, counted) in whole_rows.chain(classes) {
            let format = document.row_format(row);
            let count = document.cells_of(row).count();
            let is_covered = |cell: &usize| {
                let cell_format = format.and_then(|format| format.cells.get(*cell));
                cell_format
                    .is_some_and(|cell_format| cell_format.horizontal_merge == Merge::Covered)
            };
            for (cell, text) in texts(document, row).iter().enumerate().take(counted) {
                let text = single_spaced(text).into_owned();
                // A row of underscores or dashes is a rule.
                if is_typed_rule(&text) || text.chars().all(|letter| "_-─—".contains(letter)) {
                    continue;
                }
                let text =
                    if document.is_text_row(row) { without_filler(&text).into() } else { text };
                let last = (cell + 1..count).take_while(is_covered).last().unwrap_or(cell);
                let span = match count == columns.len() {
                    true => cell..last + 1,
                    false => grid.under(format, cell..last + 1),
                };
                match &mut columns[span] {
                    [only] if only.heading.is_empty() => only.heading = text,
                    [only] => only.heading = format!("{} {text}", only.heading),
                    several => {
                        several.iter_mut().for_each(|column| column.spanning.push(text.clone()))
                    }
                }
            }
        }
        columns
    }

    /// The headings over one cell of a body row, from the top down.
    pub(crate) fn headings_over(self, row: usize, cell: usize) -> Vec<String> {
        let (document, rows) = (self.document, Rows::of(self.document));
        let Some(segment) = self.report.segment_at(row) else { return Vec::new() };
        let over = |heading: &Block| {
            let format = document.row_format(heading).filter(|format| format.cells.len() > 1)?;
            let above = match format.cells.len() == rows.cell_count(row) {
                true => cell,
                false => Grid::of(format).under(rows.format(row), cell..cell + 1).start,
            };
            let text = cell_text(document, document.cells_of(heading).nth(above)?);
            (!text.is_empty()).then(|| single_spaced(&text).into_owned())
        };
        segment.heading_blocks(document).into_iter().filter_map(over).collect()
    }

    fn add_rows(
        self,
        segment: &Segment,
        grid: &Grid,
        keys: KeyValues,
        by_line: Option<String>,
        open_labels: &mut Vec<String>,
        body: &mut Vec<(Row, Option<Length>)>,
    ) {
        let (document, outline) = (self.document, &segment.outline);
        let (rows, needed) = (Rows::of(document), Standing::needed(self.options));
        let fills_keys = keys == KeyValues::OnEveryRow;
        let is_wrapped = |row: usize| outline.wrap(row) == Some(Wrap::Surely);
        let text = |row: usize, cell| {
            let mut text = cell_text(document, rows.cell(row, cell));
            let more = (row + 1..).take_while(|line| is_wrapped(*line));
            for line in more.filter(|line| rows.is_filled(*line, cell)) {
                text = format!("{text} {}", cell_text(document, rows.cell(line, cell)));
            }
            text
        };
        let repeated_keys = match segment.link >= Link::GoesOn {
            true => OpenKeys::new(rows, segment).repeated_keys(),
            false => Vec::new(),
        };
        let (first_row, mut open_keys) =
            (segment.first_own_row(rows, outline), OpenKeys::new(rows, segment));
        let values_of_next_row = |row: usize| match outline.class_names {
            Some((names_row, names)) if names_row == row => Some(names),
            _ => sas::values_of_next_row(rows, row, segment.body.end),
        };
        for row in segment.body.clone() {
            let is_heading = outline.class_names.is_some_and(|(names_row, _)| names_row == row);
            if is_heading
                || is_wrapped(row)
                || outline.restated(row).is_some()
                || segment.continuation == Some(row)
            {
                continue;
            }
            let mut cells = texts(document, &document.body[row]);
            if is_wrapped(row + 1) {
                cells = (0..cells.len()).map(|cell| text(row, cell)).collect();
            }
            if let Some(names) = values_of_next_row(row) {
                cells[names..].fill(String::new());
            }
            let above = row.checked_sub(1).filter(|above| segment.body.contains(above));
            if let Some(names) = above.and_then(values_of_next_row) {
                let values = (names..rows.cell_count(row - 1)).rev();
                let empty =
                    cells.iter_mut().rev().zip(values).filter(|(value, _)| value.is_empty());
                empty.for_each(|(value, cell)| *value = text(row - 1, cell));
            }
            let is_separator = outline.kind(row) == RowKind::Spacer && rows.is_separator(row);
            let is_blank = is_separator || cells.iter().all(String::is_empty);
            for (key, origin) in repeated_keys.iter().filter(|_| first_row == Some(row)) {
                if key.standing >= needed {
                    let value = fills_keys.then(|| text(*origin, key.column));
                    cells[key.column] = value.unwrap_or_default();
                }
            }
            if fills_keys && !is_blank {
                for refill in open_keys.refills(row) {
                    if refill.standing >= needed && segment.names_rows(refill.column) {
                        cells[refill.column] = text(refill.origin.0, refill.origin.1);
                    }
                }
            }
            let label = |label| text(label, outline.label_cell(rows, label));
            let labels: Vec<usize> =
                outline.labels_over(row).filter(|row| !is_wrapped(*row)).collect();
            let as_first_stated = |(depth, over): (usize, &usize)| {
                let first = outline.restated(*over).and(open_labels.get(depth));
                first.cloned().unwrap_or_else(|| label(*over))
            };
            let groups: Vec<String> =
                labels.iter().rev().enumerate().map(as_first_stated).collect();
            if outline.kind(row) == RowKind::Label {
                *open_labels = groups.iter().cloned().chain([label(row)]).collect();
            }
            let row_read = Row {
                cells: if is_blank { Vec::new() } else { grid.spread(rows.format(row), cells) },
                kind: outline.kind(row),
                indent: 0,
                groups,
                by_line: by_line.clone(),
                block: row,
                later_blocks: Vec::new(),
            };
            body.push((row_read, rows.indent(row, outline.label_cell(rows, row))));
        }
    }

    fn unsure_keys(self, segment: &Segment) -> Option<Remark> {
        let needed = Standing::needed(self.options);
        let unsure = segment.outline.evidence().iter().filter(|found| found.standing < needed);
        let columns: Vec<usize> = unsure.filter_map(|found| found.role.column()).collect();
        (!columns.is_empty()).then_some(Remark::KeysNotFilled { columns, row: segment.body.start })
    }
}

/// In a text listing, SAS fills a spanning heading out to its columns: "----Supine----".
pub(crate) fn without_filler(heading: &str) -> &str {
    let is_filled_out = |sign: &char| heading.starts_with([*sign]) && heading.ends_with([*sign]);
    let filler = ['-', '_', '=', 'ƒ'].into_iter().find(is_filled_out);
    filler.map_or(heading, |sign| heading.trim_matches(sign).trim())
}

/// The headings of all BY groups, without the counts in which they differ. Empties `groups` if
/// they do not differ.
fn common_columns(groups: &mut Vec<ByGroup>) -> Vec<DataColumn> {
    let mut common = groups.first().map(|first| first.columns.clone()).unwrap_or_default();
    if groups.iter().all(|group| group.columns == common) {
        groups.clear();
    }
    for group in groups {
        for (column, printed) in common.iter_mut().zip(&group.columns) {
            let texts = column.spanning.iter_mut().zip(&printed.spanning);
            for (text, other) in texts.chain([(&mut column.heading, &printed.heading)]) {
                if text != other {
                    *text = without_counts(text);
                }
            }
        }
    }
    common
}

/// If no group has a BY line, makes one for each from the headings in which it differs, such as
/// "Placebo (N=86)". `starts` has the position of each group's first row.
fn name_by_headings(
    groups: &mut [ByGroup],
    common: &[DataColumn],
    starts: &[usize],
    rows: &mut [Row],
) {
    if groups.iter().any(|group| group.by_line.is_some()) {
        return;
    }
    let ends = starts.iter().skip(1).copied().chain([rows.len()]);
    for ((group, start), end) in groups.iter_mut().zip(starts).zip(ends) {
        let unlike = group.columns.iter().zip(common).filter(|(column, common)| column != common);
        let mut names: Vec<_> = unlike.map(|(column, _)| column.full_heading()).collect();
        names.dedup();
        group.by_line = Some(names.join("; "));
        rows[*start..end].iter_mut().for_each(|row| row.by_line.clone_from(&group.by_line));
    }
}

/// The text of each of a row's cells. One that a merge covers shows nothing.
fn texts(document: &Document, row: &Block) -> Vec<String> {
    let formats = document.row_format(row).map_or(&[][..], |format| &format.cells);
    let text = |(cell, paragraphs)| match formats.get(cell).is_some_and(CellFormat::is_covered) {
        true => String::new(),
        false => cell_text(document, paragraphs),
    };
    document.cells_of(row).enumerate().map(text).collect()
}

/// Without the spaces and tabs that indent or pad its lines.
fn cell_text(document: &Document, cell: &[Paragraph]) -> String {
    let text = as_data(document, cell);
    let text = text.trim().split('\n').map(str::trim).collect::<Vec<_>>().join("\n");
    if text.is_ascii() { text } else { with_field_names(&text) }
}

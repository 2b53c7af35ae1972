//! Reads one panel: the same columns over all pages and BY groups.

use std::collections::BTreeSet;

use super::grid::{DataGrid, cell_text, texts};
use super::{ByGroup, DataColumn, DataRow, DataTable};
use crate::diagnostic::count;
use crate::model::{Carry, LegendReader, Link, Located, RowKind, Rows, Segment, Standing};
use crate::rtf::document::{CellFormat, Merge, VerticalAlign};
use crate::text::same::without_counts;
use crate::{Diagnostic, Length};

#[derive(Clone, Copy)]
pub(super) struct PanelReader<'a> {
    pub legends: LegendReader<'a>,
    /// By body block.
    pub pages: &'a [usize],
    pub fills_keys: bool,
}

impl PanelReader<'_> {
    /// The table still has its blank rows, with no cells, since another panel may have text there.
    pub(super) fn read(self, panel: &[Located], said: &mut Vec<Diagnostic>) -> DataTable {
        let (document, rows) = (self.legends.document, Rows::of(self.legends.document));
        let legend = self.legends.legend(panel);
        let shown = panel.iter().flat_map(|at| rows.shown(at.segment.body.clone()));
        let width =
            shown.map(|row| rows.cell_count(row)).fold(panel[0].segment.columns.max(1), usize::max);
        let (mut body, mut by_groups, mut open_labels) = (Vec::new(), Vec::new(), Vec::new());
        let (closing_rows, mut group_starts) = (legend.closing_rows, Vec::new());
        for ((at, by_lines), closing) in panel.iter().zip(legend.by_lines).zip(&closing_rows) {
            let segment = at.segment;
            let by_line = Some(by_lines.join("\n")).filter(|line| !line.is_empty());
            let own = document.body[segment.body.clone()].iter();
            let fits = |row: &&_| document.parts(row).count() <= width;
            let headings = segment.heading_blocks(document);
            let grid = DataGrid::new(document, own.chain(headings.clone()).filter(fits), width);
            if segment.link < Link::GoesOn {
                let classes = segment.outline.class_names;
                let classes = classes.map(|(row, cells)| (&document.body[row], cells));
                let headings = headings.into_iter().map(|row| (row, usize::MAX)).chain(classes);
                let columns = grid.headings(&headings.collect::<Vec<_>>());
                group_starts.push(body.len());
                by_groups.push(ByGroup { by_line: by_line.clone(), columns });
            }
            self.add_rows(segment, &grid, by_line.clone(), &mut open_labels, &mut body);
            for &row in closing {
                let cells = grid.spread(&document.body[row], texts(document, &document.body[row]));
                let (groups, by_line, page) = (Vec::new(), by_line.clone(), self.pages[row]);
                body.push((
                    DataRow { cells, kind: "data", indent: 0, groups, by_line, page },
                    None,
                ));
            }
        }
        said.extend(self.note_closing_rows(&closing_rows.concat()));
        let indents: BTreeSet<Length> = body.iter().filter_map(|(_, indent)| *indent).collect();
        let indents = Vec::from_iter(indents);
        let ranked = |(row, indent): (DataRow, Option<Length>)| DataRow {
            indent: indents.partition_point(|own| Some(*own) < indent),
            ..row
        };
        said.extend(self.note_unfilled(panel[0].segment));
        let columns = common_columns(&mut by_groups);
        let mut rows: Vec<_> = body.into_iter().map(ranked).collect();
        tell_apart(&mut by_groups, &columns, &group_starts, &mut rows);
        DataTable { titles: legend.titles, footnotes: legend.footnotes, columns, by_groups, rows }
    }

    fn add_rows(
        self,
        segment: &Segment,
        grid: &DataGrid,
        by_line: Option<String>,
        open_labels: &mut Vec<String>,
        body: &mut Vec<(DataRow, Option<Length>)>,
    ) {
        let (document, outline) = (self.legends.document, &segment.outline);
        let (rows, needed) = (Rows::of(document), Standing::needed(self.legends.options));
        let text = |row, cell| cell_text(document, rows.cell(row, cell));
        let repeated_keys = match segment.link >= Link::GoesOn {
            true => Carry::new(rows, segment).repeated_keys(),
            false => Vec::new(),
        };
        let (first_row, mut carry) =
            (segment.first_own_row(rows, outline), Carry::new(rows, segment));
        for row in segment.body.clone() {
            let is_heading = outline.class_names.is_some_and(|(own, _)| own == row);
            if is_heading || outline.restated(row).is_some() || segment.continuation == Some(row) {
                continue;
            }
            let mut cells = texts(document, &document.body[row]);
            if let Some(names) = values_merged_down(rows, segment, row) {
                cells[names..].fill(String::new());
            }
            let above = row.checked_sub(1).filter(|above| segment.body.contains(above));
            if let Some(names) = above.and_then(|above| values_merged_down(rows, segment, above)) {
                let values = (names..rows.cell_count(row - 1)).rev();
                let empty = cells.iter_mut().rev().zip(values).filter(|(own, _)| own.is_empty());
                empty.for_each(|(own, cell)| *own = text(row - 1, cell));
            }
            let is_separator = outline.kind(row) == RowKind::Spacer && rows.is_separator(row);
            let is_blank = is_separator || cells.iter().all(String::is_empty);
            for (key, origin) in repeated_keys.iter().filter(|_| first_row == Some(row)) {
                if key.standing >= needed {
                    let value = self.fills_keys.then(|| text(*origin, key.column));
                    cells[key.column] = value.unwrap_or_default();
                }
            }
            if self.fills_keys && !is_blank {
                for refill in carry.refills(row) {
                    if refill.standing >= needed && segment.names_rows(refill.column) {
                        cells[refill.column] = text(refill.origin.0, refill.origin.1);
                    }
                }
            }
            let label = |label| text(label, outline.label_cell(rows, label));
            let labels: Vec<usize> = outline.labels_over(row).collect();
            let as_first_stated = |(depth, own): (usize, &usize)| {
                let first = outline.restated(*own).and(open_labels.get(depth));
                first.cloned().unwrap_or_else(|| label(*own))
            };
            let groups: Vec<String> =
                labels.iter().rev().enumerate().map(as_first_stated).collect();
            if outline.kind(row) == RowKind::Label {
                *open_labels = groups.iter().cloned().chain([label(row)]).collect();
            }
            let row_read = DataRow {
                cells: if is_blank { Vec::new() } else { grid.spread(&document.body[row], cells) },
                kind: if outline.kind(row) == RowKind::Label { "label" } else { "data" },
                indent: 0,
                groups,
                by_line: by_line.clone(),
                page: self.pages[row],
            };
            body.push((row_read, rows.indent(row, outline.label_cell(rows, row))));
        }
    }

    fn note_closing_rows(self, rows: &[usize]) -> Option<Diagnostic> {
        let note = Diagnostic::note(
            "row-in-doubt",
            format!(
                "text across the foot of the table may be a footnote, and is kept as data ({})",
                count(rows.len(), "row")
            ),
            "If it is a footnote, give --footnotes.",
        );
        Some(note.on_page(self.pages[*rows.first()?]))
    }

    /// Names the columns that may be keys, but not surely enough to be filled.
    fn note_unfilled(self, segment: &Segment) -> Option<Diagnostic> {
        let needed = Standing::needed(self.legends.options);
        let unsure = segment.outline.evidence().iter().filter(|own| own.standing < needed);
        let columns = unsure.filter_map(|own| Some((own.role.column()? + 1).to_string()));
        let columns: Vec<String> = columns.collect();
        (self.fills_keys && !columns.is_empty()).then(|| {
            Diagnostic::note(
                "key-not-filled",
                format!("a blank in column {} may be meant, so it stays", columns.join(" or ")),
                "Name the key columns with --key-columns.",
            )
            .on_page(self.pages[segment.body.start])
        })
    }
}

/// PROC TABULATE merges the values of a class's first level upward, into the row that names the
/// class. If `row` is such a row, this is the first cell with a value of the next.
fn values_merged_down(rows: Rows, segment: &Segment, row: usize) -> Option<usize> {
    if let Some((_, names)) = segment.outline.class_names.filter(|(own, _)| *own == row) {
        return Some(names);
    }
    let from_right = |row: usize| {
        let cells = if row < segment.body.end { rows.cell_formats(row) } else { &[] };
        cells.iter().rev()
    };
    let is_value = |(own, below): &(&CellFormat, &CellFormat)| {
        (own.vertical_merge, own.vertical_align, below.vertical_merge)
            == (Merge::First, VerticalAlign::Bottom, Merge::Covered)
    };
    let values = from_right(row).zip(from_right(row + 1)).take_while(is_value).count();
    let ends = from_right(row + 2).next().is_none_or(|own| own.vertical_merge != Merge::Covered);
    rows.cell_count(row).checked_sub(values).filter(|names| values > 0 && *names > 0 && ends)
}

/// The headings of all BY groups, without the counts in which they differ. Empties `groups` if
/// they do not differ.
fn common_columns(groups: &mut Vec<ByGroup>) -> Vec<DataColumn> {
    let mut common = groups.first().map(|first| first.columns.clone()).unwrap_or_default();
    if groups.iter().all(|group| group.columns == common) {
        groups.clear();
    }
    for group in groups {
        for (column, own) in common.iter_mut().zip(&group.columns) {
            let texts = column.spanning.iter_mut().zip(&own.spanning);
            for (text, own) in texts.chain([(&mut column.heading, &own.heading)]) {
                if text != own {
                    *text = without_counts(text);
                }
            }
        }
    }
    common
}

/// Groups that only their headings tell apart get those for their BY lines. `starts` has the
/// position of each group's first row.
fn tell_apart(
    groups: &mut [ByGroup],
    common: &[DataColumn],
    starts: &[usize],
    rows: &mut [DataRow],
) {
    if groups.iter().any(|group| group.by_line.is_some()) {
        return;
    }
    let ends = starts.iter().skip(1).copied().chain([rows.len()]);
    for ((group, start), end) in groups.iter_mut().zip(starts).zip(ends) {
        let own = group.columns.iter().zip(common).filter(|(own, common)| own != common);
        let mut names: Vec<_> = own.map(|(own, _)| own.full_heading()).collect();
        names.dedup();
        group.by_line = Some(names.join("; "));
        rows[*start..end].iter_mut().for_each(|row| row.by_line.clone_from(&group.by_line));
    }
}

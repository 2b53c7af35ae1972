//! `--fit-columns`: the rows that stand on a table's columns, and so must move with their edges.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::column_split::{NEAR_LINES, has_headings_apart, lends_definition};
use super::hand_placed::has_text_placed_by_hand;
use super::panel_grid::{PanelGrid, right_limits};
use crate::model::producer::pharmartf;
use crate::model::{Located, Report, Role, Rows, Segment};
use crate::rtf::document::{Align, Block, Document, Edges, Merge, Paragraph, Row};
use crate::{Length, Options};

/// Why the columns of a table keep their widths.
#[derive(Clone, Copy)]
pub(crate) enum Immovable {
    /// It is a listing in plain text.
    PlainText,
    /// Some cell ends inside a column, or its rows state no widths.
    OffGrid,
    /// Something that cannot be moved stands in line with its columns, or shares them.
    HeadingsApart,
    /// It holds a nested table or rotated text.
    Unmeasured,
    /// It shares a row's definition or a tab stop with text that must not move.
    SharedFormats,
    /// No widths bring it inside the page.
    TooWide,
    /// No widths mend a word, or only those that make it far longer.
    NoRoomForWords,
}

/// The columns of one panel, on all its pages.
pub(crate) struct MovableColumns<'d> {
    /// As the author has them, on the page where the table is widest.
    pub widths: Vec<Length>,
    /// The most that they may add up to, if the table is wider than the page.
    pub page_room: Option<Length>,
    /// Each row once, page by page.
    pub rows: Vec<GridRow<'d>>,
    /// The column headings of its first page, as positions in `rows`.
    pub headings: Range<usize>,
    /// How many body rows each of the author's pages has.
    pub page_rows: Vec<usize>,
    /// The first of its segments, which has the roles of the columns.
    pub segment: &'d Segment,
}

/// A row whose cells all end where a column does.
pub(crate) struct GridRow<'d> {
    pub block: &'d Block,
    pub row: Row,
    /// For each `\cellx`, how many columns lie left of it.
    pub ends: Arc<[usize]>,
    pub is_body: bool,
}

impl<'d> GridRow<'d> {
    /// The cells that show: the position of each, its columns and its paragraphs.
    pub(crate) fn cells(
        &self,
        document: &'d Document,
    ) -> impl Iterator<Item = (usize, Range<usize>, &'d [Paragraph])> {
        let formats = &document.row_formats[self.row.format].cells;
        let cells = document.cells(self.row).iter().zip(formats).enumerate();
        cells.filter(|(_, (_, format))| !format.is_covered()).map(move |(index, (cell, _))| {
            let absorbed = formats[index + 1..].iter();
            let absorbed = absorbed.take_while(|next| next.horizontal_merge == Merge::Covered);
            let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
            (index, start..self.ends[index + absorbed.count()], document.paragraphs(*cell))
        })
    }
}

/// Finds the rows of one segment.
struct RowFinder<'d> {
    grid: PanelGrid<'d>,
    /// By the index of the row format.
    ends: FxHashMap<usize, Option<Arc<[usize]>>>,
}

impl<'d> RowFinder<'d> {
    /// `None` unless the row's cells cover whole columns, from the table's left edge on.
    fn on_grid(&mut self, block: &'d Block, is_body: bool) -> Option<GridRow<'d>> {
        let (document, grid, row) = (self.grid.rows.document, &self.grid.grid, block.row()?);
        let format = &document.row_formats[row.format];
        let ends = self.ends.entry(row.format.index()).or_insert_with(|| {
            let ends = format.cells.iter().map(|cell| grid.columns_to(cell.right));
            let ends: Arc<[usize]> = ends.collect::<Option<_>>()?;
            // A short row that is centred does not start at the table's edge.
            let is_placed = *ends.last()? == grid.columns() || format.align == Align::Left;
            let is_on_grid = matches!(format.edges, Edges::AsWritten | Edges::FromPreferredWidths)
                && grid.columns_to(format.left) == Some(0)
                && ends[0] > 0
                && ends.is_sorted_by(|left, right| left < right);
            (is_placed && is_on_grid).then_some(ends)
        });
        let ends = ends.clone().filter(|ends| ends.len() >= document.cells(row).len())?;
        Some(GridRow { block, row, ends, is_body })
    }

    /// The column headings in the page headers of the table's section, as pharmaRTF writes them.
    fn in_page_headers(&mut self) -> Vec<GridRow<'d>> {
        let (document, columns) = (self.grid.rows.document, self.grid.grid.columns());
        let mut found = Vec::new();
        for story in document.sections[self.grid.section].stories() {
            let lowest =
                document.stories[story].blocks.iter().rev().take(NEAR_LINES).find(|block| {
                    self.on_grid(block, false).is_some_and(|row| row.ends.len() == columns)
                });
            let blocks = lowest.into_iter().flat_map(|row| pharmartf::heading_rows(document, row));
            found.extend(blocks.filter_map(|block| self.on_grid(block, false)));
        }
        found
    }

    /// The rows among `blocks` that touch the table and stand on its grid, nearest first.
    /// Another table on the same grid looks like one with it, so neither can change alone.
    fn touching(
        &mut self,
        report: &Report,
        blocks: impl Iterator<Item = usize>,
    ) -> Result<Vec<GridRow<'d>>, Immovable> {
        let (rows, mut found) = (self.grid.rows, Vec::new());
        for block in blocks.take(NEAR_LINES) {
            let Some(row) = self.on_grid(&rows.blocks[block], false) else { break };
            let other = report.segment_at(block).filter(|other| block < other.foot.end);
            match other {
                Some(other) if other.outline.is_of_panel(&self.grid.segment.outline) => break,
                Some(_) if row.ends.len() > 1 => return Err(Immovable::HeadingsApart),
                Some(_) => {}
                None => found.push(row),
            }
        }
        Ok(found)
    }
}

impl<'d> MovableColumns<'d> {
    /// The panels of each of the report's tables. Two that have a row in common, as in one page
    /// header, cannot both move it.
    pub(crate) fn of_tables(
        document: &'d Document,
        report: &'d Report,
    ) -> Vec<Result<Vec<Self>, Immovable>> {
        let tables = report.tables.iter().map(|table| {
            table.panels(report).map(|panel| Self::of(document, report, &panel)).collect()
        });
        let tables: Vec<Result<Vec<Self>, _>> = tables.collect();
        let starts = |panels: &[Self]| -> Vec<usize> {
            let rows = panels.iter().flat_map(|panel| &panel.rows).filter(|row| !row.is_body);
            rows.map(|row| row.block.span.start()).collect()
        };
        let mut users = FxHashMap::<usize, usize>::default();
        for start in tables.iter().flatten().flat_map(|panels| starts(panels)) {
            *users.entry(start).or_default() += 1;
        }
        // A table that cannot move needs its headings to stay too.
        let fixed = report.tables.iter().zip(&tables).filter(|(_, panels)| panels.is_err());
        for at in fixed.flat_map(|(table, _)| table.panels(report).flatten()) {
            for row in at.segment.heading_blocks(document) {
                *users.entry(row.span.start()).or_default() += 1;
            }
        }
        let unless_shared =
            |panels: Vec<Self>| match starts(&panels).iter().any(|start| users[start] > 1) {
                true => Err(Immovable::HeadingsApart),
                false => Ok(panels),
            };
        tables.into_iter().map(|table| table.and_then(unless_shared)).collect()
    }

    fn of(
        document: &'d Document,
        report: &Report,
        panel: &[Located<'d>],
    ) -> Result<Self, Immovable> {
        let (rows, first) = (Rows::of(document), panel[0].segment);
        let mut movable = Self {
            widths: Vec::new(),
            page_room: None,
            rows: Vec::new(),
            headings: 0..0,
            page_rows: panel.iter().map(|at| at.segment.body.len()).collect(),
            segment: first,
        };
        // The starts of the rows outside the segments, which two of them may both find.
        let mut outer_rows = FxHashSet::default();
        for Located { part, segment, .. } in panel {
            if rows.is_text_row(segment.body.start) {
                return Err(Immovable::PlainText);
            }
            let grid =
                PanelGrid::of(document, segment).filter(|_| segment.columns == first.columns);
            let mut finder =
                RowFinder { grid: grid.ok_or(Immovable::OffGrid)?, ends: FxHashMap::default() };
            movable.note_width(&finder.grid);
            let all = part.blocks();
            let mut outer = finder.in_page_headers();
            let mut above = finder.touching(report, (all.start..segment.headings.start).rev())?;
            above.reverse();
            outer.append(&mut above);
            let start = movable.rows.len();
            movable
                .rows
                .extend(outer.into_iter().filter(|row| outer_rows.insert(row.block.span.start())));
            for block in segment.headings.start..segment.foot.end {
                if block == segment.body.start && movable.headings.end == 0 {
                    movable.headings = start..movable.rows.len();
                }
                match finder.on_grid(&document.body[block], segment.body.contains(&block)) {
                    Some(row) => movable.rows.push(row),
                    // A title or a note in the table, or a line across it, can stay as it is.
                    None if !finder.grid.blocks.contains(&block) || rows.is_full_width(block) => {}
                    None => return Err(Immovable::OffGrid),
                }
            }
            let under = finder.touching(report, segment.foot.end..all.end)?;
            movable
                .rows
                .extend(under.into_iter().filter(|row| outer_rows.insert(row.block.span.start())));
            let follows = |line: &Block| outer_rows.contains(&line.span.start());
            if has_headings_apart(&finder.grid, part, follows)
                || has_text_placed_by_hand(&finder.grid)
            {
                return Err(Immovable::HeadingsApart);
            }
        }
        if lends_definition(document, panel[panel.len() - 1].segment) {
            return Err(Immovable::SharedFormats);
        }
        let is_unmeasured = |GridRow { block, row, .. }: &GridRow| {
            document.row_formats[row.format].cells.iter().any(|cell| cell.drawn.is_rotated)
                || document.holds_table(document.paragraphs_of(block))
        };
        if movable.rows.iter().any(is_unmeasured) {
            Err(Immovable::Unmeasured)
        } else {
            Ok(movable)
        }
    }

    /// Whether some columns of a row are one column of data in the body, not of labels or keys.
    pub(crate) fn is_data(&self, row: &GridRow, columns: &Range<usize>) -> bool {
        row.is_body && columns.len() == 1 && !self.segment.names_rows(columns.start)
    }

    /// Whether a page break may add "(continued)" to a cell of this column.
    pub(crate) fn may_continue(&self, column: usize, options: &Options) -> bool {
        let outline = &self.segment.outline;
        let has_labels = outline.evidence().iter().any(|found| found.role == Role::Labels);
        (has_labels && column == outline.label_column && !options.no_continued)
            || (options.continued_keys && outline.is_key(column))
    }

    /// How many leading columns all the panels of a table have in common, with one width.
    pub(crate) fn shared_stub(panels: &[Self]) -> usize {
        let column = |panel: &Self, index: usize| {
            Some((
                panel.segment.outline.column_names().get(index)?.clone(),
                *panel.widths.get(index)?,
            ))
        };
        let [first, others @ ..] = panels else { return 0 };
        let is_shared = |index: &usize| {
            !others.is_empty()
                && others.iter().all(|other| column(other, *index) == column(first, *index))
        };
        (0..first.widths.len()).take_while(is_shared).count()
    }

    /// Takes in the widths and the room of one more page.
    fn note_width(&mut self, page: &PanelGrid) {
        let PanelGrid { rows, segment, section, fullest, grid, .. } = page;
        if grid.width(0..grid.columns()) > self.widths.iter().copied().sum() {
            self.widths =
                (0..grid.columns()).map(|column| grid.width(column..column + 1)).collect();
        }
        if segment.too_wide_row(rows.document).is_some()
            && let Some([within, _]) = right_limits(rows.document, *section, &rows.blocks[*fullest])
        {
            let room = within - grid.left_of(0);
            self.page_room = Some(self.page_room.map_or(room, |other| other.min(room)));
        }
    }
}

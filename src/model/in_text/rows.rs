//! Joins the pages of one panel and BY group into one table, without what the pages only repeat.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Item;
use super::cells::{self, Cell};
use crate::Length;
use crate::model::producer::sas;
use crate::model::report::content::rows::without_filler;
use crate::model::report::grid::Grid;
use crate::model::report::outline::Wrap;
use crate::model::wide::hand_placed::has_text_placed_by_hand;
use crate::model::wide::panel_grid::PanelGrid;
use crate::model::{OpenKeys, Output, RowKind, Rows, Segment, Standing};
use crate::rtf::document::{
    Align, Block, Border, Document, Id, Merge, RowFormat, Side, is_typed_rule,
};

pub(crate) struct Table {
    /// The first of its segments, which has the roles of the columns.
    pub segment: Segment,
    /// As the author has them. In a text listing only their proportions count.
    pub widths: Vec<Length>,
    /// Column headings, then the body. None is blank.
    pub rows: Vec<Row>,
    pub is_text_listing: bool,
    /// It holds a table, or text that spaces put over a column, so widths and type must stay.
    pub is_rigid: bool,
}

pub(crate) struct Row {
    /// Where it stands in the document's body; `None` for a column heading.
    pub block: Option<usize>,
    /// For the padding of its cells.
    pub format: Id<RowFormat>,
    /// They cover all columns.
    pub cells: Vec<Cell>,
    /// It is a label, or its text goes on in the next row.
    pub keeps_with_next: bool,
    /// A blank row parts it from the one above.
    pub follows_gap: bool,
    /// A rule of typed dashes does.
    pub follows_typed_rule: bool,
    /// It started one of the author's later pages.
    follows_break: bool,
}

impl Output<'_> {
    /// `segments` are those of one [piece](super::pieces). `None` if nothing shows.
    pub(super) fn in_text_table(self, segments: &[(&Segment, Vec<usize>)]) -> Option<Item> {
        let (document, first) = (self.document, segments[0].0);
        let blocks = |(segment, closing): &(&Segment, Vec<usize>)| -> Vec<&Block> {
            let body = segment.body.clone().chain(closing.iter().copied());
            let all = body.map(|row| &document.body[row]).chain(segment.heading_blocks(document));
            all.filter(|row| !document.is_blank_block(row)).collect()
        };
        let count = |row: &Block| document.cells_of(row).count();
        let width = segments.iter().flat_map(blocks).map(count).max()?;
        let mut table = Table {
            segment: first.clone(),
            widths: Vec::new(),
            rows: Vec::new(),
            is_text_listing: document.is_text_row(&document.body[first.body.start]),
            is_rigid: is_placed_by_hand(document, first),
        };
        let mut grid = Grid::with_columns(None, width);
        let fullest = |segment| blocks(segment).into_iter().find(|row| count(row) == width);
        if let Some(row) = segments.iter().find_map(fullest) {
            grid = Grid::with_columns(document.row_format(row), width);
        }
        table.widths = (0..width).map(|column| grid.width(column..column + 1)).collect();
        let mut joiner = Joiner { output: self, table, gap: Gap::default() };
        joiner.add_headings(first, &grid);
        for (position, page) in segments.iter().enumerate() {
            // SAS sizes the columns of each page anew.
            let own = fullest(page).map(|row| Grid::with_columns(document.row_format(row), width));
            joiner.add_body(page.0, &page.1, own.as_ref().unwrap_or(&grid), position > 0);
        }
        joiner.finish().map(|table| Item::Table(Box::new(table)))
    }

    /// Rows that have no roles.
    pub(super) fn loose_table(self, blocks: Range<usize>) -> Option<Item> {
        self.in_text_table(&[(&Segment { body: blocks, ..Segment::default() }, Vec::new())])
    }
}

/// What the rows that were left out put between two others.
#[derive(Default)]
struct Gap {
    is_blank: bool,
    is_typed_rule: bool,
    is_page_break: bool,
    rule: Option<Border>,
    /// The positions of the blank cells that started a merge. What they cover is not the value above.
    unmerged: FxHashSet<usize>,
}

struct Joiner<'a> {
    output: Output<'a>,
    table: Table,
    gap: Gap,
}

impl Joiner<'_> {
    fn add_headings(&mut self, segment: &Segment, grid: &Grid) {
        let document = self.output.document;
        let classes = segment.outline.class_names.map(|(row, names)| (&document.body[row], names));
        let whole = segment.heading_blocks(document).into_iter().map(|row| (row, usize::MAX));
        for (block, names) in whole.chain(classes) {
            if !self.leaves_out(block) {
                let mut cells = cells::of_row(document, block, grid);
                cells.iter_mut().skip(names).for_each(empty);
                self.push(block, None, cells, true);
            }
        }
        self.gap.is_blank = false;
    }

    /// `goes_on` if it is not the table's first page.
    fn add_body(&mut self, segment: &Segment, closing: &[usize], grid: &Grid, goes_on: bool) {
        let (Output { document, options, .. }, outline) = (self.output, &segment.outline);
        let rows = Rows::of(document);
        let cells_of = |row: usize| cells::of_row(document, &document.body[row], grid);
        let repeated_keys = goes_on.then(|| OpenKeys::new(rows, segment).repeated_keys());
        let first_row = segment.first_own_row(rows, outline);
        let names = |row: usize| match outline.class_names {
            Some((names_row, names)) if names_row == row => Some(names),
            _ => sas::values_of_next_row(rows, row, segment.body.end),
        };
        let is_wrapped = |row: &usize| outline.wrap(*row) == Some(Wrap::Surely);
        self.gap.is_page_break = goes_on;
        for row in segment.body.clone().chain(closing.iter().copied()) {
            let is_heading = outline.class_names.is_some_and(|(names_row, _)| names_row == row);
            let is_repeat = goes_on && outline.restated(row).is_some();
            // PROC TABULATE merges the values of a class's first level into the row above.
            let above = row.checked_sub(1).filter(|above| segment.body.contains(above));
            let lent = above.and_then(|above| {
                names(above).map(|names| cells_of(above).into_iter().skip(names))
            });
            if is_heading || is_repeat || segment.continuation == Some(row) {
                continue;
            }
            if (is_wrapped(&row) && above.is_some()) || self.leaves_out(&document.body[row]) {
                continue;
            }
            let mut cells = cells_of(row);
            for line in (row + 1..segment.body.end).take_while(is_wrapped) {
                cells.iter_mut().zip(&cells_of(line)).for_each(|(cell, more)| cell.read_on(more));
            }
            cells.iter_mut().skip(names(row).unwrap_or(usize::MAX)).for_each(empty);
            for (cell, value) in cells.iter_mut().rev().zip(lent.into_iter().flatten().rev()) {
                if cell.is_blank() {
                    (cell.paragraphs, cell.format.vertical_merge) = (value.paragraphs, Merge::None);
                }
            }
            for (key, _) in repeated_keys.iter().flatten().filter(|_| first_row == Some(row)) {
                if key.standing >= Standing::needed(options) {
                    cells[key.column].paragraphs.clear();
                    if cells[key.column].format.vertical_merge == Merge::First {
                        cells[key.column].format.vertical_merge = Merge::Covered;
                    }
                }
            }
            let is_label = outline.kind(row) == RowKind::Label || names(row).is_some();
            let goes_on = outline.goes_on(row) || outline.wrap(row + 1) == Some(Wrap::Maybe);
            self.push(&document.body[row], Some(row), cells, is_label || goes_on);
        }
    }

    /// Whether a row is blank or a typed rule. If so, it becomes part of the next row's gap.
    fn leaves_out(&mut self, block: &Block) -> bool {
        let document = self.output.document;
        let mut cells = document.cells_of(block).filter(|cell| !document.is_blank(cell));
        let is_rule = match (cells.next(), cells.next()) {
            (None, _) => false,
            (Some(only), None) if is_typed_rule(document.text(only).trim()) => true,
            _ => return false,
        };
        // "--------" in one cell of many may be a value.
        let spans = document.row_format(block).is_none_or(|format| {
            format.cells.iter().skip(1).all(|cell| cell.horizontal_merge == Merge::Covered)
        });
        if is_rule && !spans {
            return false;
        }
        let edges = document.row_format(block).and_then(|format| format.cells.first());
        let mut rules = edges
            .into_iter()
            .flat_map(|cell| [Side::Top, Side::Bottom].map(|side| cell.borders[side]));
        self.gap.rule = rules.find(|rule| rule.is_drawn()).or(self.gap.rule);
        let cells = document.row_format(block).into_iter().flat_map(|format| &format.cells);
        let starts = cells.enumerate().filter(|(_, cell)| cell.vertical_merge == Merge::First);
        self.gap.unmerged.extend(starts.map(|(position, _)| position));
        self.gap.is_blank |= !is_rule;
        self.gap.is_typed_rule |= is_rule;
        true
    }

    fn push(&mut self, source: &Block, block: Option<usize>, mut cells: Vec<Cell>, keeps: bool) {
        let document = self.output.document;
        if cells.iter().all(Cell::is_blank) {
            return;
        }
        let gap = std::mem::take(&mut self.gap);
        for (position, cell) in cells.iter_mut().enumerate() {
            if cell.format.vertical_merge == Merge::Covered && gap.unmerged.contains(&position) {
                cell.format.vertical_merge = Merge::First;
            }
        }
        cells::fill_out(&mut cells, self.table.widths.len());
        if let Some(rule) = gap.rule.filter(|_| !gap.is_page_break) {
            cells.iter_mut().for_each(|cell| cell.format.borders[Side::Top] = rule);
        }
        self.table.is_rigid |= document.holds_table(document.paragraphs_of(source));
        self.table.rows.push(Row {
            block,
            format: document.table_row(source).map(|row| row.format).unwrap_or_default(),
            cells,
            keeps_with_next: keeps,
            follows_gap: gap.is_blank && !gap.is_page_break && !self.table.rows.is_empty(),
            follows_typed_rule: gap.is_typed_rule && !gap.is_page_break,
            follows_break: gap.is_page_break,
        });
    }

    fn finish(self) -> Option<Table> {
        let (document, mut table) = (self.output.document, self.table);
        if table.is_text_listing {
            align_typed_columns(&mut table);
        }
        let body = table.rows.partition_point(|row| row.block.is_none());
        let (headings, rows) = table.rows.split_at_mut(body);
        for rows in [headings, rows].into_iter().filter(|_| !table.is_rigid) {
            let cells = rows.iter_mut().flat_map(|row| &mut row.cells);
            let names_rows = |cell: &&mut Cell| table.segment.names_rows(cell.columns.start);
            cells::rank_indents(document, cells.filter(names_rows).collect());
        }
        close_breaks(&mut table.rows[body..]);
        mend_merges(&mut table.rows);
        (!table.rows.is_empty()).then_some(table)
    }
}

pub(super) fn is_placed_by_hand(document: &Document, segment: &Segment) -> bool {
    !document.is_text_row(&document.body[segment.body.start])
        && PanelGrid::of(document, segment).is_some_and(|grid| has_text_placed_by_hand(&grid))
}

fn empty(cell: &mut Cell) {
    (cell.paragraphs, cell.format.vertical_merge) = (Vec::new(), Merge::None);
}

/// Takes the spaces off the cells of a text listing, and aligns each column as they did.
fn align_typed_columns(table: &mut Table) {
    let mut extents = vec![Vec::new(); table.widths.len()];
    let cells = table.rows.iter().filter(|row| row.block.is_some()).flat_map(|row| &row.cells);
    for cell in cells.filter(|cell| cell.columns.len() == 1 && !cell.is_blank()) {
        let text = cell.text();
        let start = text.len() - text.trim_start().len();
        extents[cell.columns.start].push([start, text.trim_end().chars().count()]);
    }
    let align = |(column, extents): (usize, &Vec<[usize; 2]>)| {
        let is_even = |side: usize| extents.iter().all(|extent| extent[side] == extents[0][side]);
        match (is_even(0), is_even(1)) {
            _ if table.segment.names_rows(column) => Align::Left,
            (true, false) => Align::Left,
            (false, true) => Align::Right,
            _ => Align::Center,
        }
    };
    let aligns: Vec<_> = extents.iter().enumerate().map(align).collect();
    for row in &mut table.rows {
        for cell in &mut row.cells {
            let is_spanning = row.block.is_none() && cell.columns.len() > 1;
            let is_stub = table.segment.names_rows(cell.columns.start) && row.block.is_some();
            cell.align = Some(if is_spanning { Align::Center } else { aligns[cell.columns.start] });
            for text in &mut cell.paragraphs {
                let words = if is_stub { text.text().trim_end() } else { text.text().trim() };
                *text = text.part(if is_spanning { without_filler(words) } else { words });
            }
        }
    }
}

/// Where the author broke a page, the rows get the gap and the rules that like rows have elsewhere,
/// in the place of the page's closing and opening rules.
fn close_breaks(rows: &mut [Row]) {
    let kind = |row: &Row| {
        let first = row.cells.iter().find(|cell| !cell.is_blank());
        first.map(|cell| (row.keeps_with_next, cell.columns.clone(), cell.levels.clone()))
    };
    let rule = |row: &Row, side| row.cells.last().map(|cell| cell.format.borders[side]);
    let mut seen = FxHashMap::<_, FxHashMap<_, (usize, Reverse<usize>)>>::default();
    for below in (1..rows.len()).filter(|below| !rows[*below].follows_break) {
        let (upper, lower) = (&rows[below - 1], &rows[below]);
        let rules = (rule(upper, Side::Bottom), rule(lower, Side::Top));
        let look = (lower.follows_gap, lower.follows_typed_rule, rules);
        seen.entry(kind(lower)).or_default().entry(look).or_insert((0, Reverse(below))).0 += 1;
    }
    let usual = seen.into_iter().map(|(kind, looks)| {
        (kind, looks.into_iter().max_by_key(|(_, count)| *count).unwrap_or_default().0)
    });
    let usual: FxHashMap<_, _> = usual.collect();
    for below in 1..rows.len() {
        if rows[below].follows_break {
            let (gap, typed, (bottom, top)) =
                usual.get(&kind(&rows[below])).copied().unwrap_or_default();
            (rows[below].follows_gap, rows[below].follows_typed_rule) = (gap, typed);
            for (row, side, rule) in [(below - 1, Side::Bottom, bottom), (below, Side::Top, top)] {
                let cells = rows[row].cells.iter_mut();
                cells.for_each(|cell| cell.format.borders[side] = rule.unwrap_or_default());
            }
        }
    }
}

/// A cell can be merged only into one that has its columns, and not out of the body into a heading.
fn mend_merges(rows: &mut [Row]) {
    for position in 0..rows.len() {
        let (above, [row, ..]) = rows.split_at_mut(position) else { continue };
        let above = above.last().filter(|above| above.block.is_some() == row.block.is_some());
        let hosts = above.map_or(&[][..], |above| &above.cells);
        for cell in row.cells.iter_mut().filter(|cell| cell.format.vertical_merge == Merge::Covered)
        {
            let host =
                hosts.get(hosts.partition_point(|host| host.columns.start < cell.columns.start));
            if !host.is_some_and(|host| {
                host.columns == cell.columns && host.format.vertical_merge != Merge::None
            }) {
                cell.format.vertical_merge = Merge::First;
            }
        }
    }
}

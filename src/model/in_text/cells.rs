//! Puts the cells of one row on its table's columns, and turns leading spaces into indents.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::Length;
use crate::model::Rows;
use crate::model::report::grid::Grid;
use crate::rtf::document::{Align, Block, CellFormat, Document, Excerpt, Merge, Side, TabKind};
use crate::text::value;

#[derive(Clone)]
pub(crate) struct Cell {
    pub columns: Range<usize>,
    /// With the borders that its row gives it.
    pub format: CellFormat,
    /// As the author has it.
    pub width: Length,
    /// None if it is blank.
    pub paragraphs: Vec<Excerpt>,
    /// In the columns that name the rows: the level of each paragraph's indent, from 0.
    pub levels: Option<Vec<usize>>,
    /// In a text listing, where spaces did the aligning.
    pub align: Option<Align>,
}

impl Cell {
    pub(crate) fn is_blank(&self) -> bool {
        self.paragraphs.is_empty()
    }

    pub(crate) fn text(&self) -> String {
        self.paragraphs.iter().map(Excerpt::text).collect::<Vec<_>>().join("\n")
    }

    /// Adds the next line of a value that a text listing wraps.
    pub(super) fn read_on(&mut self, more: &Self) {
        match (self.paragraphs.last_mut(), more.paragraphs.first()) {
            (Some(last), Some(next)) => {
                *last = last.part(last.text().trim_end());
                last.append_plain(" ");
                last.append(&next.trimmed());
            }
            _ => self.paragraphs.extend_from_slice(&more.paragraphs),
        }
    }
}

/// One for each cell that the row has, but with no text in those that a merge covers. They cover
/// the grid's columns in order, though perhaps not the first or the last.
pub(super) fn of_row(document: &Document, row: &Block, grid: &Grid) -> Vec<Cell> {
    let (format, width) = (document.row_format(row), grid.columns());
    // Only a blank row can have more.
    let count = document.cells_of(row).count().min(width);
    let mut cells: Vec<Cell> = Vec::with_capacity(count);
    for (cell, paragraphs) in document.cells_of(row).take(count).enumerate() {
        let under = match count {
            1 => 0..width,
            _ if count == width => cell..cell + 1,
            _ => grid.under(format, cell..cell + 1),
        };
        let free = cells.last().map_or(0, |last| last.columns.start + 1);
        let start = under.start.clamp(free, width - (count - cell));
        if let Some(last) = cells.last_mut() {
            last.columns.end = start;
        }
        let mut own = format.and_then(|row| row.cells.get(cell)).copied().unwrap_or_default();
        for side in [Side::Top, Side::Bottom] {
            own.borders[side] = format.map_or(own.borders[side], |row| row.border(&own, side));
        }
        let is_blank = |at: usize| document.is_blank(&paragraphs[at..=at]);
        let shown = match (0..paragraphs.len()).rposition(|at| !is_blank(at)) {
            Some(_) if document.holds_table(paragraphs) => paragraphs,
            Some(last) if !own.is_covered() => &paragraphs[..=last],
            _ => &[],
        };
        cells.push(Cell {
            columns: start..under.end.max(start + 1),
            width: own.right - format.map_or(Length::ZERO, |row| row.left_of(cell)),
            format: own,
            paragraphs: shown.iter().map(|paragraph| Excerpt::of(document, paragraph)).collect(),
            levels: None,
            align: None,
        });
    }
    cells
}

/// Joins the cells that are merged sideways, and adds blank ones where the row is short.
pub(super) fn fill_out(cells: &mut Vec<Cell>, width: usize) {
    cells.dedup_by(|cell, host| {
        let is_merged = cell.format.horizontal_merge == Merge::Covered;
        if is_merged {
            (host.columns.end, host.width) = (cell.columns.end, host.width + cell.width);
            host.format.borders[Side::Right] = cell.format.borders[Side::Right];
        }
        is_merged
    });
    cells.iter_mut().for_each(|cell| cell.format.horizontal_merge = Merge::None);
    let blank = |columns: Range<usize>| {
        let (format, width, paragraphs, levels, align) = Default::default();
        (!columns.is_empty()).then_some(Cell { columns, format, width, paragraphs, levels, align })
    };
    let end = cells.last().map_or(0, |last| last.columns.end);
    cells.splice(0..0, blank(0..cells.first().map_or(0, |first| first.columns.start)));
    cells.extend(blank(end..width));
}

/// Gives cells that name rows their [levels](Cell::levels), by the indents in each one's column.
pub(super) fn rank_indents(document: &Document, mut cells: Vec<&mut Cell>) {
    let is_flush_left = |text: &Excerpt| {
        let format = &document.paragraph_formats[text.origin.format];
        format.align == Align::Left && format.tabs.iter().all(|stop| stop.kind == TabKind::Left)
    };
    cells.retain(|cell| cell.paragraphs.iter().all(is_flush_left));
    // In a column of numbers, " 9" above "10" is flush right and not indented.
    let has_words = |cell: &&&mut Cell| !cell.is_blank() && !value::is_number(cell.text().trim());
    let worded: BTreeSet<_> =
        cells.iter().filter(has_words).map(|cell| cell.columns.start).collect();
    cells.retain(|cell| worded.contains(&cell.columns.start));
    let (mut known, mut indents) = (BTreeMap::<usize, BTreeSet<Length>>::new(), Vec::new());
    for cell in &mut cells {
        // "Cardiac disorders\line   Palpitations" needs a paragraph for each indent.
        let lines = |text: &Excerpt| -> Vec<Excerpt> {
            match text.text().split('\n').skip(1).any(|line| line.starts_with(char::is_whitespace))
            {
                true => text.text().split('\n').map(|line| text.part(line)).collect(),
                false => vec![text.clone()],
            }
        };
        cell.paragraphs = cell.paragraphs.iter().flat_map(lines).collect();
        let of_cell = cell.paragraphs.iter_mut().map(|text| {
            let words = text.text().trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
            let is_ranked = !words.trim().is_empty();
            let indent =
                is_ranked.then(|| Rows::indent_of(document, &text.origin, text.text().chars()));
            *text = text.part(words);
            known.entry(cell.columns.start).or_default().extend(indent);
            indent
        });
        indents.push(of_cell.collect::<Vec<_>>());
    }
    let known: BTreeMap<_, _> =
        known.into_iter().map(|(column, all)| (column, Vec::from_iter(all))).collect();
    for (cell, indents) in cells.into_iter().zip(indents) {
        let level =
            |indent| known[&cell.columns.start].partition_point(|less| Some(*less) < indent);
        cell.levels = Some(indents.into_iter().map(level).collect());
    }
}

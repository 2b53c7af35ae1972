//! Whether a table is too wide, and what a panel would show of each of its rows.

use std::cmp::Reverse;
use std::ops::Range;

use crate::Length;
use crate::model::report::grid::Grid;
use crate::model::{Rows, Segment};
use crate::rtf::document::{Align, Block, Document, Merge, Side};

/// Producers round their widths, and let a table's padding hang into the margins.
const WIDTH_TOLERANCE: Length = Length::twips(720);
/// Two limits for a row's last `\cellx`: to stay within the margins, and not to count as too wide.
pub(super) fn right_limits(
    document: &Document,
    section: usize,
    row: &Block,
) -> Option<[Length; 2]> {
    let format = &document.row_formats[row.row()?.format];
    let section = &document.sections[section].format;
    let (paper, text) = (section.paper, section.column_width());
    let mut tolerated = format.left + paper.width.min(text + WIDTH_TOLERANCE);
    let mut within = format.left + text;
    if format.align == Align::Left {
        tolerated = tolerated.min(paper.width - paper.margins[Side::Left]);
        within = within.min(text);
    }
    Some([within.min(tolerated), tolerated])
}

fn is_too_wide(document: &Document, section: usize, row: &Block) -> bool {
    let last = row.row().and_then(|row| document.row_formats[row.format].cells.last());
    last.zip(right_limits(document, section, row))
        .is_some_and(|(last, [_, most])| last.right > most)
}

impl Segment {
    /// The first of its rows that runs off the paper, or far into the margins.
    pub(crate) fn too_wide_row(&self, document: &Document) -> Option<usize> {
        let section = document.section_of(self.body.start);
        let is_it = |row: &usize| is_too_wide(document, section, &document.body[*row]);
        (self.headings.start..self.body.end).find(is_it)
    }
}

/// The columns of a table that is to be cut into panels.
pub(crate) struct PanelGrid<'d> {
    pub(super) rows: Rows<'d>,
    pub(super) segment: &'d Segment,
    pub(super) section: usize,
    /// Its column headings and body rows.
    pub(super) blocks: Range<usize>,
    /// A row that has every column.
    pub(super) fullest: usize,
    pub(super) grid: Grid,
}

/// A cell as the reader sees it, with any that are merged into it from the right.
#[derive(Clone)]
pub(crate) struct SeenCell {
    /// Its position in its row.
    pub cell: usize,
    pub columns: Range<usize>,
    pub width: Length,
}

/// The columns of one panel: the table's first `stub`, which every panel repeats, then `data`.
#[derive(Clone, PartialEq)]
pub(crate) struct PanelColumns {
    pub stub: usize,
    pub data: Range<usize>,
}

impl PanelColumns {
    /// How many of its columns lie before one of the table's.
    fn before(&self, column: usize) -> usize {
        column.min(self.stub) + column.clamp(self.data.start, self.data.end) - self.data.start
    }
}

impl<'d> PanelGrid<'d> {
    /// `None` if no row has just the table's columns, from left to right.
    pub(crate) fn of(document: &'d Document, segment: &'d Segment) -> Option<Self> {
        let rows = Rows::of(document);
        let blocks = segment.titles(document).end..segment.body.end;
        let fullest = blocks.clone().min_by_key(|row| Reverse(rows.cell_formats(*row).len()))?;
        let (grid, section) = (Grid::of(rows.format(fullest)?), document.section_of(fullest));
        (grid.columns() == segment.columns && grid.is_left_to_right()).then_some(Self {
            rows,
            segment,
            section,
            blocks,
            fullest,
            grid,
        })
    }

    pub(crate) fn segment(&self) -> &'d Segment {
        self.segment
    }

    /// The cells of a row; `None` unless each covers whole columns.
    pub(crate) fn cells(&self, row: usize) -> Option<Vec<SeenCell>> {
        let format = self.rows.format(row)?;
        if format.cells.len() != self.rows.cell_count(row) || self.grid.columns_to(format.left)? > 0
        {
            return None;
        }
        let mut cells: Vec<SeenCell> = Vec::with_capacity(format.cells.len());
        for (cell, cell_format) in format.cells.iter().enumerate() {
            let start = cells.last().map_or(0, |last| last.columns.end);
            let end = self.grid.columns_to(cell_format.right).filter(|end| *end > start)?;
            let width = cell_format.right - format.left_of(cell);
            match cells.last_mut().filter(|_| cell_format.horizontal_merge == Merge::Covered) {
                // Word hides such text and LibreOffice shows it, so it has no sure place.
                Some(_) if self.rows.is_filled(row, cell) => return None,
                Some(host) => (host.columns.end, host.width) = (end, host.width + width),
                None => cells.push(SeenCell { cell, columns: start..end, width }),
            }
        }
        Some(cells).filter(|cells| !cells.is_empty())
    }

    /// What a panel shows of a row, with columns counted within the panel. `None` if the row has no
    /// place among the columns and is not a line of text either.
    pub(crate) fn in_panel(&self, row: usize, panel: &PanelColumns) -> Option<Vec<SeenCell>> {
        let (document, format) = (self.rows.document, self.rows.format(row)?);
        let fits = !is_too_wide(document, self.section, &document.body[row]);
        let is_line = fits && !self.blocks.contains(&row);
        if let Some(cells) = self.cells(row).filter(|_| !is_line) {
            let left_out = [panel.stub..panel.data.start, panel.data.end..self.segment.columns];
            let share = |SeenCell { cell, columns, width }: SeenCell| {
                let within = |column: usize| column.clamp(columns.start, columns.end);
                let lost =
                    left_out.iter().map(|out| self.grid.width(within(out.start)..within(out.end)));
                let width = width - lost.sum::<Length>();
                let columns = panel.before(columns.start)..panel.before(columns.end);
                (!columns.is_empty()).then_some(SeenCell { cell, columns, width })
            };
            return Some(cells.into_iter().filter_map(share).collect());
        }
        // A title or note in the table stands whole in every panel.
        let count = format.cells.len();
        let is_plain = count == self.rows.cell_count(row)
            && format.cells.iter().all(|cell| cell.horizontal_merge == Merge::None);
        let whole = |cell: usize| SeenCell {
            cell,
            columns: 0..panel.stub + panel.data.len(),
            width: match fits {
                true => format.cells[cell].right - format.left_of(cell),
                false => self.grid.width(0..panel.stub) + self.grid.width(panel.data.clone()),
            },
        };
        (is_plain && (count == 1 || (count > 1 && is_line)))
            .then(|| (0..count).map(whole).collect())
    }
}

//! A row or paragraph as the checks see it: its cells' text, look and place.

use std::borrow::Cow;
use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use crate::Length;
use crate::rtf::document::{
    Align, Block, CellFormat, Document, Fingerprints, Merge, PICTURE, Paragraph, RunKind, TabKind,
};

/// Stands for the number of a field that has no result, which a copy may write out.
pub(crate) const UNKNOWN_NUMBER: char = '\u{fdd3}';
const SPACE_WIDTH: Length = Length::twips(70);

pub(crate) fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// A document with the hashes by which its blocks and formats are compared with another's.
pub(crate) struct Reading<'d> {
    pub document: &'d Document<'d>,
    pub hashes: Fingerprints<'d>,
}

impl<'d> Reading<'d> {
    pub(crate) fn new(document: &'d Document<'d>) -> Self {
        Self { document, hashes: Fingerprints::new(document) }
    }

    fn frame(&self, block: &Block) -> Frame {
        let Some(row) = self.document.table_row(block) else {
            return Frame { cells: 1, ..Frame::default() };
        };
        let format = &self.document.row_formats[row.format];
        let cells = self.document.cells(row).len();
        let is_merged_across = format.cells.len() > 1
            && format.cells[1..].iter().all(|cell| cell.horizontal_merge == Merge::Covered);
        Frame {
            definition: Some(self.hashes.definition(row.format)),
            cells: if is_merged_across { cells.min(1) } else { cells },
            is_marked_heading: format.is_heading,
        }
    }

    fn cell(&self, block: &Block, column: usize) -> &'d [Paragraph] {
        match self.document.table_row(block).map(|row| self.document.cells(row).get(column)) {
            Some(cell) => cell.map_or(&[], |cell| self.document.paragraphs(*cell)),
            None if column == 0 => self.document.paragraphs_of(block),
            None => &[],
        }
    }

    fn text(&self, cell: &[Paragraph]) -> Cow<'d, str> {
        let mut text = Cow::Borrowed("");
        for (index, paragraph) in cell.iter().enumerate() {
            if index > 0 {
                text += "\n";
            }
            for run in self.document.visible_runs(paragraph) {
                match (run.kind, self.document.run_text(run)) {
                    (RunKind::Field, "00") => text.to_mut().push(UNKNOWN_NUMBER),
                    (_, words) => text += words,
                }
            }
        }
        text
    }

    fn look(&self, cell: &[Paragraph]) -> Option<CellLook> {
        let document = self.document;
        let (paragraph, run) = cell.iter().find_map(|paragraph| {
            let mut runs = document.visible_runs(paragraph);
            Some((paragraph, runs.find(|run| !document.run_text(run).trim().is_empty())?))
        })?;
        let format = &document.paragraph_formats[paragraph.format];
        let letters = document.visible_runs(paragraph).flat_map(|r| document.run_text(r).chars());
        // A no-break space in UTF-8 reads as "Â" and a space.
        let leading = letters.take_while(|c| c.is_whitespace() || *c == 'Â');
        let spaces = leading.fold(0, |spaces: i64, letter| match letter {
            'Â' => spaces,
            '\n' => 0,
            '\t' => spaces.saturating_add(8),
            '\u{3000}' | '\u{2003}' => spaces.saturating_add(2),
            _ => spaces.saturating_add(1),
        });
        let is_flush_left = !matches!(format.align, Align::Center | Align::Right)
            && format.tabs.iter().all(|stop| stop.kind != TabKind::Decimal);
        let indent = format.left_indent + format.first_indent + SPACE_WIDTH * spaces;
        Some(CellLook {
            style: hash((self.hashes.character(run.format), format.align)),
            indent: if is_flush_left { indent } else { Length::ZERO },
        })
    }

    fn place(&self, block: &Block, column: usize) -> CellPlace {
        let format = self.document.row_format(block);
        let cell = format.and_then(|format| format.cells.get(column));
        let CellFormat { right, vertical_merge: merge, .. } = cell.copied().unwrap_or_default();
        CellPlace { right, merge }
    }
}

/// The shape of a line, without its text.
#[derive(Clone, Copy, Default)]
pub(crate) struct Frame {
    /// A hash of a row's definition; `None` for a paragraph.
    pub definition: Option<u64>,
    /// Cells that are merged across the whole row count as one.
    pub cells: usize,
    /// It has `\trhdr`.
    pub is_marked_heading: bool,
}

/// The formatting of a cell's first words.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct CellLook {
    /// A hash of their character format and alignment.
    pub style: u64,
    pub indent: Length,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct CellPlace {
    pub right: Length,
    pub merge: Merge,
}

/// A copy of an input line that a splice changes or removes. It outlives the input's document.
pub(crate) struct KeptLine {
    frame: Frame,
    cells: Box<[KeptCell]>,
}

struct KeptCell {
    text: Box<str>,
    look: Option<CellLook>,
    place: CellPlace,
}

impl KeptLine {
    pub(crate) fn new(reading: &Reading, block: &Block) -> Self {
        let cells = reading.document.cells_of(block).enumerate().map(|(column, cell)| KeptCell {
            text: reading.text(cell).into(),
            look: reading.look(cell),
            place: reading.place(block, column),
        });
        Self { frame: reading.frame(block), cells: cells.collect() }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Line<'d> {
    Read(&'d Reading<'d>, &'d Block),
    Kept(&'d KeptLine),
}

impl<'d> Line<'d> {
    pub(crate) fn frame(self) -> Frame {
        match self {
            Self::Read(reading, block) => reading.frame(block),
            Self::Kept(kept) => kept.frame,
        }
    }

    pub(crate) fn is_row(self) -> bool {
        self.frame().definition.is_some()
    }

    /// Whether it has cells side by side.
    pub(crate) fn is_grid_row(self) -> bool {
        self.frame().cells > 1
    }

    pub(crate) fn text(self, column: usize) -> Cow<'d, str> {
        match self {
            Self::Read(reading, block) => reading.text(reading.cell(block, column)),
            Self::Kept(kept) => kept.cells.get(column).map_or("", |cell| &cell.text).into(),
        }
    }

    /// `None` if the cell is blank.
    pub(crate) fn cell_look(self, column: usize) -> Option<CellLook> {
        match self {
            Self::Read(reading, block) => reading.look(reading.cell(block, column)),
            Self::Kept(kept) => kept.cells.get(column)?.look,
        }
    }

    pub(crate) fn place(self, column: usize) -> CellPlace {
        match self {
            Self::Read(reading, block) => reading.place(block, column),
            Self::Kept(kept) => kept.cells.get(column).map(|cell| cell.place).unwrap_or_default(),
        }
    }

    pub(crate) fn columns(self) -> std::ops::Range<usize> {
        0..match self {
            Self::Read(reading, block) => {
                reading.document.table_row(block).map_or(1, |row| reading.document.cells(row).len())
            }
            Self::Kept(kept) => kept.cells.len(),
        }
    }

    pub(crate) fn texts(self) -> impl Iterator<Item = Cow<'d, str>> {
        self.columns().map(move |column| self.text(column))
    }

    pub(crate) fn is_filled(self, column: usize) -> bool {
        match self {
            Self::Read(reading, block) => !reading.document.is_blank(reading.cell(block, column)),
            Self::Kept(_) => self.cell_look(column).is_some(),
        }
    }

    /// The columns whose cells show anything.
    pub(crate) fn filled(self) -> impl Iterator<Item = usize> + Clone {
        self.columns().filter(move |column| self.is_filled(*column))
    }

    pub(crate) fn first_text(self) -> Cow<'d, str> {
        self.text(self.filled().next().unwrap_or(0))
    }

    /// A hash that is equal for lines formatted alike, such as all BY lines. It covers the columns
    /// and the formatting of the first words.
    pub(crate) fn look(self) -> u64 {
        let Frame { definition, cells, is_marked_heading } = self.frame();
        let column = self.filled().next().unwrap_or(0);
        let cell = (column, self.cell_look(column), self.place(column).right);
        let is_figure = cells == 1 && self.text(0).contains(PICTURE);
        hash((definition.is_some(), cells, is_marked_heading, is_figure, cell))
    }

    /// The right edge of each cell.
    pub(crate) fn edges(self) -> impl Iterator<Item = Length> {
        self.columns().map(move |column| self.place(column).right)
    }

    pub(crate) fn has_edges_of(self, other: Self) -> bool {
        self.edges().eq(other.edges())
    }

    /// How many cells a vertical merge covers.
    pub(crate) fn covered_cells(self) -> usize {
        self.columns().filter(|column| self.place(*column).merge == Merge::Covered).count()
    }

    /// Whether two rows have one definition, and the same cells filled in the same type.
    pub(crate) fn is_set_like(self, other: Self) -> bool {
        self.frame().definition == other.frame().definition
            && self.columns().all(|column| self.cell_look(column) == other.cell_look(column))
    }
}

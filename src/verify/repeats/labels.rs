//! Checks repeated group labels: each must stand above in its table, and its group must not have
//! ended.

use super::input_lines::InputLines;
use super::rows_above::{PassedRow, RowsAbove, TablePlace};
use crate::rtf::document::Merge;
use crate::verify::pairing::Added;
use crate::verify::reading::{CellLook, Line, hash, is_copy, stem};
use crate::verify::{Fault, Verdict};

/// Labels are not nested deeper.
const DEEPEST: usize = 32;

pub(super) struct LabelCheck<'a> {
    pub input: &'a InputLines<'a>,
    pub rows_above: &'a RowsAbove<'a>,
}

/// The cell of a row that lies in a label's column. One that spans the table lies in all.
fn cell_in(line: Line, column: usize) -> usize {
    if line.is_grid_row() { column } else { 0 }
}

/// What labels of one level share: the count of cells, the format and indent, and whether data
/// stands beside them.
fn look(line: Line, column: usize) -> Option<(usize, CellLook, bool)> {
    let cell = cell_in(line, column);
    let has_data = |cell| line.is_filled(cell) || line.place(cell).merge == Merge::Covered;
    let cell_look = line.cell_look(cell)?;
    Some((line.frame().cells, cell_look, line.columns().skip(cell + 1).any(has_data)))
}

impl LabelCheck<'_> {
    /// The labels that were added at the top of a page, outermost first.
    pub(super) fn check(&self, place: TablePlace, copies: &[Added]) -> Verdict {
        let InputLines { wording, options, .. } = self.input;
        let names: Vec<_> = copies.iter().map(|copy| copy.line.first_text()).collect();
        let is_copied = |text: &str| names.iter().any(|name| wording.is_repeat(name, text));
        let mut outer: Vec<(usize, usize)> = Vec::new();
        for (index, copy) in copies.iter().enumerate() {
            let fault = |cause| Fault::at(copy.block, cause);
            let mut filled = copy.line.filled();
            let (Some(column), None) = (filled.next(), filled.next()) else {
                return Err(fault("a repeated label has data beside it"));
            };
            let name = copy.line.text(column);
            let initial = name.trim_start().chars().next();
            let is_source = |line: Line| {
                let text = line.text(column);
                line.columns() == copy.line.columns()
                    && text.trim_start().chars().next() == initial
                    && is_copy(&text, &name, &options.continued)
            };
            let source = self.source(place, hash((0, column, &name)), copy.line, column, is_source);
            let source =
                source.ok_or(fault("a repeated label does not stand above in its table"))?;
            let indent = |(row, column)| Some(self.input.line(row).cell_look(column)?.indent);
            let is_misplaced = |other: &(usize, usize)| {
                other.0 == source
                    || (other.0 > source
                        && other.1 == column
                        && indent(*other) > indent((source, column))
                        && self.input.line(other.0).frame().cells == copy.line.frame().cells)
            };
            if outer.iter().rev().take(DEEPEST).any(is_misplaced) {
                return Err(fault("repeated labels are doubled or out of their order"));
            }
            let is_innermost = index + 1 == copies.len();
            if self.has_ended(place, (source, column), is_innermost, &is_copied) {
                return Err(fault("a label is repeated after its group has ended"));
            }
            outer.push((source, column));
        }
        Ok(())
    }

    /// Whether a row only states again a label whose group has not ended above it.
    pub(super) fn is_restated(&self, row: usize, others: &dyn Fn(&str) -> bool) -> bool {
        let input = self.input;
        let (line, table) = (input.line(row), input.entries[row].position.table);
        let is_source = |other: Line| {
            let repeats =
                |cell| input.wording.is_repeat(&other.text(cell_in(other, cell)), &line.text(cell));
            // Whoever repeats a label by hand may let it span the table.
            let spans = || input.wording.is_repeat(&other.first_text(), &line.text(0));
            if line.is_grid_row() { line.filled().all(repeats) } else { spans() }
        };
        let first = line.filled().next().unwrap_or(0);
        let search_key = hash((1, line.texts().collect::<Vec<_>>()));
        let Some(source) = self.source((row, table), search_key, line, first, is_source) else {
            return false;
        };
        input.line(source).filled().take(DEEPEST).any(|column| {
            self.is_label(source, column, line)
                && self.end((row, table), (source, column), others).is_none()
        })
    }

    /// Whether `source` may be taken for a label. "Cardiac disorders | 12 (5%)" may only if its
    /// `repeat` leaves the data out or adds "(continued)"; otherwise the two are equal rows of
    /// data.
    fn is_label(&self, source: usize, column: usize, repeat: Line) -> bool {
        let source = self.input.line(source);
        look(repeat, column).is_some_and(|(.., has_data)| !has_data)
            || source.text(column).trim() != repeat.text(column).trim()
    }

    fn source(
        &self,
        place: TablePlace,
        search_key: u64,
        copy: Line,
        column: usize,
        is_source: impl Fn(Line) -> bool,
    ) -> Option<usize> {
        let indent = copy.cell_look(column).map(|look| look.indent);
        // "Other" may name a group and also a row in it.
        self.rows_above.search(place, hash((search_key, indent, copy.columns().len())), |step| {
            let line = self.input.line(step.row);
            let its_indent = line.cell_look(cell_in(line, column)).map(|look| look.indent);
            !line.frame().is_marked_heading
                && (its_indent == indent || line.columns() != copy.columns())
                && is_source(line)
        })
    }

    fn has_ended(
        &self,
        place: TablePlace,
        (source, column): (usize, usize),
        is_innermost: bool,
        is_copied: &dyn Fn(&str) -> bool,
    ) -> bool {
        let label = LabelledGroup::new(self.input, source, column);
        let is_next_row =
            self.input.entries.get(place.0).is_some_and(|e| e.position.table == place.1);
        let next_is_label = is_next_row && label.is_alike(place.0);
        self.end(place, (source, column), is_copied).is_some()
            || (is_next_row && label.is_ended_by(place.0))
            || (label.height > 0 && is_innermost && !next_is_label)
    }

    /// The row between a label and a place that ends its group.
    fn end(
        &self,
        place: TablePlace,
        (source, column): (usize, usize),
        is_copied: &dyn Fn(&str) -> bool,
    ) -> Option<usize> {
        let label = LabelledGroup::new(self.input, source, column);
        let stops = |PassedRow { row, may_be_repeat }| {
            let line = self.input.line(row);
            row == source
                || (!may_be_repeat
                    && label.is_ended_by(row)
                    && !is_copied(&line.text(cell_in(line, column))))
        };
        self.rows_above.search(place, hash((2, source, column)), stops).filter(|row| *row != source)
    }
}

/// A label, with what it takes to tell where its group ends.
struct LabelledGroup<'a> {
    input: &'a InputLines<'a>,
    column: usize,
    look: Option<(usize, CellLook, bool)>,
    stem: String,
    /// How many labels of its look follow at once, as "Week 4" may under "Haemoglobin".
    height: usize,
    /// Its first row is indented further.
    is_inset: bool,
}

impl<'a> LabelledGroup<'a> {
    fn new(input: &'a InputLines<'a>, label: usize, column: usize) -> Self {
        let label_look = look(input.line(label), column);
        let stem = stem(&input.line(label).text(column)).to_owned();
        let mut group = Self { input, column, look: label_look, stem, height: 0, is_inset: false };
        group.height = group.height_of(label);
        let mut below = group.below(label).skip(group.height);
        let first = below.find_map(|row| look(input.line(row), column));
        group.is_inset = first.zip(label_look).is_some_and(
            |((cells, first, _), (label_cells, label_look, _))| {
                cells == label_cells && first.indent > label_look.indent
            },
        );
        group
    }

    fn below(&self, row: usize) -> impl Iterator<Item = usize> + use<> {
        let table = self.input.table(self.input.entries[row].position.table);
        (row + 1..table.end).take(DEEPEST)
    }

    fn is_alike(&self, row: usize) -> bool {
        look(self.input.line(row), self.column) == self.look
    }

    fn height_of(&self, row: usize) -> usize {
        let has_data = self.look.is_some_and(|(.., has_data)| has_data);
        self.below(row).take_while(|row| !has_data && self.is_alike(*row)).count()
    }

    /// The next label of its level ends a group, and so does a row whose indent falls back.
    fn is_ended_by(&self, row: usize) -> bool {
        let line = self.input.line(row);
        let Some(((cells, label_look, _), other)) = self.look.zip(look(line, self.column)) else {
            return false;
        };
        if Some(other) == self.look {
            let text = line.text(cell_in(line, self.column));
            // "Comment: ..." and a row of dashes may span the table as its labels do.
            let is_remark =
                cells == 1 && stem(&text).ends_with([':', '：']) && stem(&text) != self.stem;
            let is_label = text.contains(char::is_alphanumeric) && !is_remark;
            return is_label && self.height_of(row) >= self.height;
        }
        let falls_back = other.1.indent < label_look.indent
            || (self.is_inset && other.1.indent == label_look.indent);
        cells > 1 && other.0 == cells && falls_back && !line.frame().is_marked_heading
    }
}

//! Writes one table row. TAGSETS.RTF puts each cell's text before its definition; ODS RTF defines all cells first.

use std::io::{Result, Write};

use super::{Align, Cell, Place, RULE, Row, Table, Writer, justification};

impl<W: Write> Writer<'_, W> {
    pub(super) fn row(&mut self, table: &Table, row: &Row, place: Place) -> Result<()> {
        self.put(if row.may_split { r"\trowd" } else { r"\trowd\trkeep" })?;
        self.put(if place.heading { r"\trhdr" } else { "" })?;
        self.put(if self.is_tagsets() { r"\trql\trgaph0" } else { r"\trqc" })?;
        if let Some(height) = row.height {
            write!(self.out, r"\trrh{height}")?;
        }
        self.put("\n")?;

        let place = Place { keep_with_next: place.keep_with_next || row.keep_with_next, ..place };
        let empty = Cell::default();
        let (mut cells, mut column) = (Vec::new(), 0);
        while column < table.widths.len() {
            let cell = row.cells.get(cells.len()).unwrap_or(&empty);
            let align = cell.align.or(table.aligns.get(column).copied()).unwrap_or_default();
            column = column.saturating_add(cell.more_columns + 1).min(table.widths.len());
            cells.push((cell, align, table.widths[..column].iter().sum()));
        }
        assert!(row.cells.len() <= cells.len(), "more cells than columns in {row:?}");

        if self.is_tagsets() {
            for &(cell, align, right) in &cells {
                self.cell_text(cell, align, place)?;
                self.cell_definition(cell, right, table.grid, place)?;
            }
        } else {
            cells.iter().try_for_each(|&(cell, _, right)| {
                self.cell_definition(cell, right, table.grid, place)
            })?;
            cells.iter().try_for_each(|&(cell, align, _)| self.cell_text(cell, align, place))?;
        }
        self.put("{\\row}\n")
    }

    fn cell_definition(&mut self, cell: &Cell, right: u32, grid: bool, place: Place) -> Result<()> {
        let rules = [
            ('t', place.rule_above),
            ('b', place.rule_below || cell.rule_below),
            ('l', false),
            ('r', false),
        ];
        for (side, _) in rules.into_iter().filter(|&(_, ruled)| ruled || grid) {
            write!(self.out, r"\clbrdr{side}{RULE}")?;
        }
        write!(
            self.out,
            r"\cltxlrtb{}\clvertal{}\clcbpat8",
            cell.merge,
            if place.heading { 'b' } else { 't' }
        )?;
        if let (padding @ 1.., _) = place.padding {
            write!(self.out, r"\clpadt{padding}\clpadft3\clpadr{padding}\clpadfr3")?;
        }
        writeln!(self.out, r"\cellx{right}")
    }

    fn cell_text(&mut self, cell: &Cell, align: Align, place: Place) -> Result<()> {
        self.put(if place.keep_with_next {
            r"\pard\plain\intbl\keepn"
        } else {
            r"\pard\plain\intbl"
        })?;
        if cell.is_covered() {
            return self.put("{\\cell}\n");
        }
        let (size, space, align) = (self.report.size, place.padding.1, justification(align));
        let bold = if cell.bold || place.heading { r"\b" } else { "" };
        if self.is_tagsets() {
            let pitch = (size * 23).div_ceil(2);
            write!(self.out, r"\sb{space}\sa{space}\sl-{pitch}\fs{size}\cf1{align}\f1{bold}")?;
        } else {
            write!(self.out, r"{bold}\sb{space}\sa{space}{align}\f1\fs{size}\cf1")?;
        }
        writeln!(self.out, r"{}{{{}\cell}}", cell.format, cell.rtf)
    }
}

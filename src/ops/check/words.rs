//! Finds the words that are too wide for their columns, and so are cut: "Relation/ship".

use super::Checker;
use crate::Diagnostic;
use crate::diagnostic::count;
use crate::layout::{Ruler, Rules};
use crate::model::Rows;

impl Checker<'_> {
    /// One note for each table, at its first such word.
    pub(super) fn broken_words(&mut self) {
        let (document, layout, rows) = (self.document, self.layout, Rows::of(self.document));
        let ruler = Ruler::new(document, &self.options.fonts, Rules::WORD);
        for table in &self.report.tables {
            let segments = table.panels(self.report).flatten();
            let blocks = segments.flat_map(|at| at.segment.headings.start..at.segment.body.end);
            let wrapped =
                blocks.filter(|row| layout.size(*row).lines > 1 && !rows.is_full_width(*row));
            let (mut first, mut all) = (None, 0);
            for (block, row) in
                wrapped.filter_map(|block| Some((block, document.body[block].row()?)))
            {
                let cells = rows.cell_formats(block).iter().enumerate();
                for (cell, _) in
                    cells.filter(|(_, cell)| !cell.is_covered() && !cell.drawn.is_rotated)
                {
                    all += ruler.cut_words(row, cell, rows.cell(block, cell));
                    first = first.or((all > 0).then_some((block, cell)));
                }
            }
            let Some((block, cell)) = first else { continue };
            let mut message = format!("Word cuts a word that is wider than cell {}", cell + 1);
            if all > 1 {
                message += &format!(" (also {} of the table)", count(all - 1, "other word"));
            }
            let remedy = "Widen its column. --fit-columns does, if the others have room to give.";
            self.at_block(block, Diagnostic::note("word-broken", message, remedy));
        }
    }
}

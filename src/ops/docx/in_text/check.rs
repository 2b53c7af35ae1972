//! Holds the new rows against the cells that `extract` gives, which are gathered by other code.

use rustc_hash::FxHashMap;

use crate::model::in_text::Table;
use crate::model::{Output, UNKNOWN_FIELD, as_data};
use crate::rtf::document::{Block, Document, is_typed_rule, with_field_names};
use crate::{Diagnostic, Error};

/// The rows of data that are still to come.
pub(super) struct DataRows {
    /// The cells that have text, by the row's block.
    rows: FxHashMap<usize, Vec<String>>,
    has_field: bool,
}

/// Spaces become indents, and a style may set its text in capitals.
fn comparable(text: &str) -> String {
    let text = text.replace(UNKNOWN_FIELD, "");
    text.chars().filter(|sign| !sign.is_whitespace()).flat_map(char::to_uppercase).collect()
}

impl DataRows {
    pub(super) fn of(output: Output) -> Self {
        let (mut rows, mut has_field) = (FxHashMap::default(), false);
        for row in output.panels().into_iter().flat_map(|(panel, _)| panel.rows) {
            has_field |= row.cells.iter().any(|cell| cell.contains(UNKNOWN_FIELD));
            let cells = row.cells.iter().map(|cell| comparable(cell));
            let cells: Vec<_> = cells.filter(|cell| !cell.is_empty()).collect();
            // A typed rule becomes a real one.
            if !cells.is_empty() && !matches!(&cells[..], [only] if is_typed_rule(only)) {
                rows.insert(row.block, cells);
            }
        }
        Self { rows, has_field }
    }

    /// `blocks` were made of the rows of `table`. They may say more than `extract` does: a table
    /// that goes on under other text keeps the label or key that its page repeats.
    pub(super) fn check_off(
        &mut self,
        document: &Document,
        table: &Table,
        blocks: &[Block],
    ) -> Result<(), Error> {
        for (row, block) in table.rows.iter().zip(blocks) {
            let expected = row.block.and_then(|block| self.rows.remove(&block)).unwrap_or_default();
            let text = |cell| comparable(&with_field_names(&as_data(document, cell)));
            let mut cells = document.parts(block).map(text);
            if !expected.iter().all(|wanted| cells.any(|cell| cell == *wanted)) {
                return Err(Error::unverified("a cell is not the same in the in-text table"));
            }
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Result<Option<Diagnostic>, Error> {
        if !self.rows.is_empty() {
            return Err(Error::unverified("a row is missing from the in-text table"));
        }
        let message = "the DOCX lacks a cell's field, whose value is not in the file";
        let remedy = "Open the RTF in Word to see the value, and type it in.";
        Ok(self.has_field.then(|| Diagnostic::warning("not-converted", message, remedy)))
    }
}

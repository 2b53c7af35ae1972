//! Two ways to tell that lines are of one kind: their formatting, and how their text starts.

use crate::model::Rows;
use crate::model::words::vocabulary;
use crate::rtf::document::{Align, CharFormat};

/// The formatting of a line's first words.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Look {
    is_row: bool,
    pub align: Align,
    pub format: Option<CharFormat>,
}

impl Look {
    pub(super) fn of(rows: Rows, block: usize) -> Self {
        let cell = rows.first_filled(block).unwrap_or(0);
        let format =
            rows.first_words(block, cell).map(|run| rows.document.char_formats[run.format]);
        Self { is_row: rows.is_row(block), align: rows.align(block, cell), format }
    }
}

/// How a line starts. "Site=102" has the prefix of "Site=101", and so may replace it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Prefix {
    /// "Table 14.1", "Figure 2" and the like.
    OutputName,
    /// What stands before `=` or `:`.
    Variable(String),
    FirstWord(String),
}

impl Prefix {
    pub(super) fn of(text: &str) -> Self {
        if text.split(['\n', '\t']).any(|line| vocabulary::output_named(line).is_some()) {
            return Self::OutputName;
        }
        let name = text.split_once(['=', ':', '：']).map(|(name, _)| name.trim());
        match name.filter(|name| name.split_whitespace().count() <= 5 && !name.contains('(')) {
            Some(name) => Self::Variable(name.to_lowercase()),
            None => {
                let first = text.split_whitespace().next().unwrap_or_default();
                Self::FirstWord(first.trim_end_matches(char::is_numeric).to_lowercase())
            }
        }
    }
}

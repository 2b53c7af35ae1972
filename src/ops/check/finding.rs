//! What a check found, with the words that the log leaves out and the review quotes.

use crate::Diagnostic;

/// A diagnostic names a place and holds no text of the report. The rest is for the review.
#[derive(Clone, Debug)]
pub struct Finding {
    /// For the log.
    pub diagnostic: Diagnostic,
    /// Empty for a fault of the pages.
    pub quoted: Quoted,
}

/// The report's own words at a finding. What does not apply is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Quoted {
    /// The row by its groups and stub, or a kind of line, such as "Footnote".
    pub row: String,
    /// The column's heading.
    pub column: String,
    /// The cell or line.
    pub text: String,
    /// Why it is wrong, as in "12 / 86 = 14.0%".
    pub reason: String,
}

/// What one check could read of one table.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Coverage {
    /// Among the file's tables, from 1.
    pub table: usize,
    /// What is checked, such as "percentages".
    pub check: &'static str,
    /// How many were checked.
    pub checked: usize,
    /// How many were seen, and could not be checked.
    pub unchecked: usize,
    /// The rule that was used, or why there is none. It holds no text of the report.
    pub remark: String,
}

impl From<Diagnostic> for Finding {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, quoted: Quoted::default() }
    }
}

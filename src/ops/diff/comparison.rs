//! The result of a comparison, as text and as JSON.

use std::io::{self, Write};

use serde::Serialize;

use super::pagination::Pagination;
use crate::diagnostic::count;

const BOLD: &str = "\x1b[1m";
const RED: &str = "\x1b[31m";
const GREEN: &str = "\x1b[32m";
const PLAIN: &str = "\x1b[0m";

/// How two files differ in content, and how each is paginated.
///
/// It serialises as one entry of the `files` in `docs/reference/diff.md`.
#[derive(Clone, Debug, Serialize)]
pub struct Comparison {
    pub(super) differences: Vec<Difference>,
    pub(super) pagination: Both<Pagination>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Both<T> {
    pub old: T,
    pub new: T,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Difference {
    pub change: Change,
    pub subject: Subject,
    pub column: Option<usize>,
    pub heading: Option<String>,
    pub old: Option<Quote>,
    pub new: Option<Quote>,
    /// More than 1 for a title, heading or footnote that differs in this way on several pages.
    pub occurrences: usize,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Change {
    Changed,
    Added,
    Removed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Subject {
    Header,
    Title,
    Heading,
    Row,
    Cell,
    Text,
    Footnote,
    Footer,
    Object,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Quote {
    pub page: usize,
    pub row: Option<usize>,
    /// The first body row for which this title, heading or footnote differs.
    pub applies_to_row: Option<usize>,
    pub text: String,
}

impl Comparison {
    /// Whether titles, headings, cells and footnotes are the same, however the files are paginated.
    pub fn is_same(&self) -> bool {
        self.differences.is_empty()
    }

    /// The verdict in a few words.
    pub fn verdict(&self) -> String {
        match self.differences.len() {
            0 if self.pagination.old == self.pagination.new => "same content".into(),
            0 => "same content, paginated differently".into(),
            differences => format!("{} in content", count(differences, "difference")),
        }
    }

    /// Writes each difference, or if there is none, how the pagination moved. Lines are indented,
    /// to stand under the [`verdict`](Self::verdict). `color` adds a terminal's escape codes.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write_text(&self, out: &mut impl Write, color: bool) -> io::Result<()> {
        let [bold, red, green, plain] =
            [BOLD, RED, GREEN, PLAIN].map(|c| if color { c } else { "" });
        if self.is_same() {
            for (name, old, new) in self.figures().filter(|(_, old, new)| old != new) {
                writeln!(out, "  {name:<20}{old:>6} -> {new}")?;
            }
        }
        for difference in &self.differences {
            writeln!(out, "  {bold}{}{plain}", printable(&difference.caption()))?;
            for (sign, tint, quote) in [('-', red, &difference.old), ('+', green, &difference.new)]
            {
                let Some(quote) = quote else { continue };
                let text = if quote.text.is_empty() { "(blank)" } else { &quote.text };
                writeln!(out, "    {tint}{sign} {}: {}{plain}", quote.place(), printable(text))?;
            }
        }
        Ok(())
    }

    /// Each figure's name, and its old and new value.
    pub(super) fn figures(&self) -> impl Iterator<Item = (&'static str, usize, usize)> {
        let Both { old, new } = &self.pagination;
        old.figures().into_iter().zip(new.figures()).map(|((name, old), (_, new))| (name, old, new))
    }
}

impl Difference {
    /// Such as `Cell changed in column 2 (Placebo)`.
    pub(super) fn caption(&self) -> String {
        let subject = match self.subject {
            Subject::Header => "Page header",
            Subject::Title => "Title",
            Subject::Heading => "Heading",
            Subject::Row => "Row",
            Subject::Cell => "Cell",
            Subject::Text => "Text",
            Subject::Footnote => "Footnote",
            Subject::Footer => "Page footer",
            Subject::Object => "Shape, text box or Word footnote",
        };
        let mut caption = match self.change {
            Change::Changed => format!("{subject} changed"),
            Change::Added => format!("{subject} added"),
            Change::Removed => format!("{subject} removed"),
        };
        caption.extend(self.column.map(|column| format!(" in column {column}")));
        caption.extend(self.heading.as_ref().map(|heading| format!(": {heading}")));
        caption.extend((self.occurrences > 1).then(|| format!(", {} times", self.occurrences)));
        caption
    }
}

impl Quote {
    pub(super) fn place(&self) -> String {
        match (self.row, self.applies_to_row) {
            (_, Some(row)) => format!("page {}, for row {row}", self.page),
            (Some(row), None) => format!("page {}, row {row}", self.page),
            (None, None) => format!("page {}", self.page),
        }
    }
}

/// A cell must not be able to send escape codes to the terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

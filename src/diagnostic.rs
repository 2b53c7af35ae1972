//! What the library has to say about a file. Messages name places, never cell text.

use std::fmt;

use serde::Serialize;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// Worth knowing; the result is sound.
    Note,
    /// There is a result, but someone should look at it.
    Warning,
    /// There is no result.
    Error,
}

/// Where in a file something is. Pages, rows and lines count from 1, bytes from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Place {
    /// The page, in Word's layout unless `check` was given another renderer.
    pub page: Option<usize>,
    /// The table row, numbered as `measure` numbers them.
    pub row: Option<usize>,
    /// The line of the RTF source.
    pub line: Option<usize>,
    /// The offset in the RTF source.
    pub byte: Option<usize>,
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts =
            [("page", self.page), ("row", self.row), ("line", self.line), ("byte", self.byte)];
        let known =
            parts.iter().filter_map(|(name, number)| Some(format!("{name} {}", (*number)?)));
        formatter.write_str(&known.collect::<Vec<_>>().join(", "))
    }
}

/// A note, warning or failure, with its place and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// A name that stays the same in every release; `docs/reference/messages.md` lists them.
    pub code: &'static str,
    /// Where it is; empty if it concerns the whole file.
    #[serde(flatten)]
    pub place: Place,
    /// What was found.
    pub message: String,
    /// What to do.
    pub remedy: &'static str,
}

impl Diagnostic {
    fn new(severity: Severity, code: &'static str, message: String, remedy: &'static str) -> Self {
        Self { severity, code, place: Place::default(), message, remedy }
    }

    pub(crate) fn note(
        code: &'static str,
        message: impl Into<String>,
        remedy: &'static str,
    ) -> Self {
        Self::new(Severity::Note, code, message.into(), remedy)
    }

    pub(crate) fn warning(
        code: &'static str,
        message: impl Into<String>,
        remedy: &'static str,
    ) -> Self {
        Self::new(Severity::Warning, code, message.into(), remedy)
    }

    pub(crate) fn on_page(mut self, page: usize) -> Self {
        self.place.page = Some(page);
        self
    }

    pub(crate) fn in_row(mut self, row: Option<usize>) -> Self {
        self.place.row = row;
        self
    }

    pub(crate) fn at_byte(mut self, source: &[u8], offset: usize) -> Self {
        let before = source.get(..offset).unwrap_or(source);
        let line_ends = |byte| memchr::memchr_iter(byte, before).count();
        self.place.line = Some(1 + line_ends(b'\n').max(line_ends(b'\r')));
        self.place.byte = Some(offset);
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.place != Place::default() {
            write!(formatter, "{}: ", self.place)?;
        }
        write!(formatter, "{}. {}", self.message, self.remedy)
    }
}

/// Why there is no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(Box<Diagnostic>);

const REFUSAL: &str = "the result failed verification, so there is none: ";

impl Error {
    pub(crate) fn new(
        code: &'static str,
        message: impl Into<String>,
        remedy: &'static str,
    ) -> Self {
        Self(Box::new(Diagnostic::new(Severity::Error, code, message.into(), remedy)))
    }

    /// The refusal of a result that is not what it should be.
    pub(crate) fn unverified(cause: &str) -> Self {
        Error::new(
            "verification-failed",
            format!("{REFUSAL}{cause}"),
            "The input is untouched. Unless its RTF is malformed, this is a fault in rtfpage; please report it.",
        )
    }

    /// The cause that [`Self::unverified`] was given; `None` for any other error.
    pub(crate) fn refused_for(&self) -> Option<&str> {
        self.0.message.strip_prefix(REFUSAL)
    }

    pub(crate) fn at_byte(self, source: &[u8], offset: usize) -> Self {
        Self(Box::new(self.0.at_byte(source, offset)))
    }

    /// The code, place, cause and remedy.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0
    }
}

/// "1 page", "2 pages".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

//! Notes, warnings and errors, printed like the lines of a SAS log.

use std::fmt;
use std::path::Path;

use rtfpage::review::{Finding, Quoted};
use rtfpage::{Diagnostic, Place, Severity};
use serde::Serialize;

pub type Result<T, E = Message> = std::result::Result<T, E>;

/// A diagnostic of the library or of the command, with the file that it concerns.
#[derive(Clone, Debug, Serialize)]
pub struct Message(Box<Parts>);

#[derive(Clone, Debug, Serialize)]
struct Parts {
    severity: Severity,
    code: &'static str,
    file: Option<String>,
    #[serde(flatten)]
    place: Place,
    message: String,
    remedy: &'static str,
    /// The report's own words, which go into no log and no manifest.
    #[serde(skip)]
    quoted: Quoted,
}

impl Message {
    fn new(severity: Severity, code: &'static str, message: String, remedy: &'static str) -> Self {
        let (place, quoted) = Default::default();
        Self(Box::new(Parts { severity, code, file: None, place, message, remedy, quoted }))
    }

    pub fn note(code: &'static str, message: impl Into<String>, remedy: &'static str) -> Self {
        Self::new(Severity::Note, code, message.into(), remedy)
    }

    pub fn warning(code: &'static str, message: impl Into<String>, remedy: &'static str) -> Self {
        Self::new(Severity::Warning, code, message.into(), remedy)
    }

    pub fn error(code: &'static str, message: impl Into<String>, remedy: &'static str) -> Self {
        Self::new(Severity::Error, code, message.into(), remedy)
    }

    pub fn in_file(mut self, file: &Path) -> Self {
        self.0.file = Some(shown(file));
        self
    }

    /// Names `file`, unless the message already names another.
    pub fn or_in_file(self, file: &Path) -> Self {
        if self.0.file.is_some() { self } else { self.in_file(file) }
    }

    pub fn on_line(mut self, line: usize) -> Self {
        self.0.place.line = Some(line);
        self
    }

    /// For a failure that this run can go on after.
    pub fn into_warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self
    }

    /// Adds a clause to what it says.
    pub fn and(mut self, more: &str) -> Self {
        self.0.message = format!("{}; {more}", self.0.message.trim_end_matches('.'));
        self
    }

    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    pub fn place(&self) -> Place {
        self.0.place
    }

    pub fn remedy(&self) -> &'static str {
        self.0.remedy
    }

    pub fn quoted(&self) -> &Quoted {
        &self.0.quoted
    }

    pub fn text(&self) -> &str {
        &self.0.message
    }

    pub fn code(&self) -> &'static str {
        self.0.code
    }

    /// Whether it has the same text as `diagnostic`, whatever their places.
    pub fn repeats(&self, diagnostic: &Diagnostic) -> bool {
        self.0.message.starts_with(&diagnostic.message)
    }

    pub fn is_failure(&self) -> bool {
        self.0.severity == Severity::Error
    }

    pub fn is_warning(&self) -> bool {
        self.0.severity == Severity::Warning
    }

    pub fn severity(&self) -> Severity {
        self.0.severity
    }
}

impl From<&Diagnostic> for Message {
    fn from(diagnostic: &Diagnostic) -> Self {
        Finding::from(diagnostic.clone()).into()
    }
}

impl From<Finding> for Message {
    fn from(Finding { diagnostic, quoted }: Finding) -> Self {
        let Diagnostic { severity, code, place, message, remedy, .. } = diagnostic;
        Self(Box::new(Parts { severity, code, file: None, place, message, remedy, quoted }))
    }
}

impl From<rtfpage::Error> for Message {
    fn from(error: rtfpage::Error) -> Self {
        error.diagnostic().into()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Parts { severity, code, file, place, message, remedy, .. } = &*self.0;
        let prefix = match severity {
            Severity::Note => "NOTE",
            Severity::Warning => "WARNING",
            _ => "ERROR",
        };
        write!(formatter, "{prefix}: [{code}] ")?;
        if let Some(file) = file {
            write!(formatter, "{file}: ")?;
        }
        if *place != Place::default() {
            write!(formatter, "{place}: ")?;
        }
        write!(formatter, "{}. {remedy}", message.trim_end_matches('.'))
    }
}

/// The library's diagnostics as messages about `file`.
pub fn about(file: &Path, diagnostics: &[Diagnostic]) -> Vec<Message> {
    diagnostics.iter().map(|diagnostic| Message::from(diagnostic).in_file(file)).collect()
}

/// Names the file that a failure concerns.
pub trait InFile<T> {
    fn in_file(self, file: &Path) -> Result<T>;
}

impl<T, E: Into<Message>> InFile<T> for Result<T, E> {
    fn in_file(self, file: &Path) -> Result<T> {
        self.map_err(|failure| failure.into().in_file(file))
    }
}

/// A path as people write it, without the prefix that Windows gives to one that is resolved.
pub fn shown(path: &Path) -> String {
    let path = path.display().to_string();
    match path.strip_prefix(r"\\?\") {
        Some(rest) => rest.strip_prefix(r"UNC\").map_or(rest.into(), |share| format!(r"\\{share}")),
        None => path,
    }
}

/// A relative path, the same on every system.
pub fn with_slashes(path: &Path) -> String {
    Vec::from_iter(path.iter().map(|part| part.to_string_lossy())).join("/")
}

/// "a, b, c", with a count in the place of those after the tenth.
pub fn some_of(names: impl Iterator<Item = impl fmt::Display>) -> String {
    let mut names = names.map(|name| name.to_string());
    let first = names.by_ref().take(10).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}

/// "1 page", "2 pages".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

//! One table, listing or figure of a bundle, and the order of their numbers.

use std::cmp::Ordering;
use std::fmt;
use std::path::PathBuf;

use super::GENERATOR;
use crate::model::{Hints, LineAround, OutputLabel, leading_number};
use crate::ops::roles;
use crate::rtf::document::{Document, Paper};
use crate::{Error, Fonts, Options};

/// A bundle names its program within so many bytes, even after it has been paginated.
const HEAD_BYTES: usize = 1024;

/// A file that goes into a [`bundle`](crate::bundle), with its entry in the contents.
#[derive(Clone)]
#[non_exhaustive]
pub struct BundleItem {
    /// The heading under which it is listed; empty for none.
    pub section: String,
    /// Its kind and number, such as "Table 14.3.1"; empty if its titles have none.
    pub number: String,
    /// What follows the number. `^{..}` is a superscript and `_{..}` a subscript.
    pub title: String,
    /// Where the file is, if you set it. Links between such files then stay inside the bundle.
    pub path: PathBuf,
    /// To hold a list against.
    pub(crate) lines: Vec<LineAround>,
    pub(super) rtf: Vec<u8>,
    pub(super) fonts: Fonts,
    /// Of its first page.
    pub(super) paper: Paper,
    /// Of a later output in the same file.
    pub(super) other_number: Option<String>,
}

/// A run of digits or of letters in a number.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum NumberPart {
    /// How many there are without leading zeros, and those.
    Digits(usize, String),
    Letters(String),
}

impl BundleItem {
    /// Takes an RTF file, and reads its number and title from its own titles.
    ///
    /// # Errors
    ///
    /// If `rtf` is not whole RTF or is over a limit, or if an option names a column that it lacks.
    pub fn read(rtf: Vec<u8>, options: &Options) -> Result<Self, Error> {
        let document = Document::read(&rtf)?;
        let report = roles::read(&document, options, &Hints::default())?;
        let output = report.output(&document, options);
        let (name, lines) = (output.name(), output.lines_around());
        let (number, title, other_number) =
            name.map(|name| (name.label, name.title, name.other_label)).unwrap_or_default();
        let (paper, fonts) = (document.sections[0].format.paper, options.fonts.clone());
        let (section, path) = Default::default();
        Ok(Self { section, number, title, path, lines, rtf, fonts, paper, other_number })
    }

    /// Whether an RTF file is itself a bundle that rtfpage wrote.
    pub fn is_bundle(rtf: &[u8]) -> bool {
        let head = rtf.get(..HEAD_BYTES).unwrap_or(rtf);
        memchr::memmem::find(head, format!(r"\generator {GENERATOR};").as_bytes()).is_some()
    }

    /// For sorting: 14.1.2 comes before 14.1.10, a table before the figure of its number, and
    /// outputs with no number last, by their titles.
    pub fn by_number(&self, other: &Self) -> Ordering {
        let key = |own: &Self| {
            let is_figure =
                OutputLabel::starting(own.number.trim()).is_some_and(|label| label.is_figure());
            let number = comparable_number(&own.number);
            (
                number.is_none(),
                number.map_or_else(|| parts(&own.title), |(_, parts)| parts),
                is_figure,
            )
        };
        key(self).cmp(&key(other))
    }
}

/// The kind and the number in a label, which are equal for "Table 14.01" and "TABLE 14-1".
pub(crate) fn comparable_number(label: &str) -> Option<(String, Vec<NumberPart>)> {
    let (word, number) = match OutputLabel::starting(label.trim()) {
        Some(label) => (label.word, label.number),
        None => (String::new(), leading_number(label.trim())?),
    };
    Some((word, parts(&number)))
}

fn parts(text: &str) -> Vec<NumberPart> {
    let letters: Vec<char> = text.to_lowercase().chars().collect();
    let kind = |letter: &char| (letter.is_ascii_digit(), letter.is_alphanumeric());
    let runs = letters.chunk_by(|one, next| kind(one) == kind(next));
    let part = |run: &[char]| {
        let text: String = run.iter().skip_while(|letter| **letter == '0').collect();
        if run[0].is_ascii_digit() {
            NumberPart::Digits(text.len(), text)
        } else {
            NumberPart::Letters(text)
        }
    };
    runs.filter(|run| run[0].is_alphanumeric()).map(part).collect()
}

impl fmt::Debug for BundleItem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("BundleItem");
        fields.field("section", &self.section).field("number", &self.number);
        fields.field("title", &self.title).finish_non_exhaustive()
    }
}

//! The words that a reader sees in a cell, in the forms in which they are compared.

use std::borrow::Cow;
use std::fmt::Write;

use regex::Regex;
use sha2::{Digest, Sha256};

use crate::document::{Document, PAGE_COUNT, PAGE_NUMBER, Paragraph, RunKind};
use crate::document::{SECTION_PAGE_COUNT, Script};
use crate::report::{page_number, without_continued};
use crate::{Error, Options};

pub(super) const PAGE_FIELDS: [char; 3] = [PAGE_NUMBER, PAGE_COUNT, SECTION_PAGE_COUNT];

/// Turns visible text into comparable text.
pub(super) struct Wording<'o> {
    pub options: &'o Options,
    ignored: Vec<Regex>,
}

impl<'o> Wording<'o> {
    pub(super) fn new(options: &'o Options) -> Result<Self, Error> {
        let ignored = options.ignore.iter().map(|pattern| crate::options::regex(pattern));
        Ok(Self { options, ignored: ignored.collect::<Result<_, _>>()? })
    }

    /// Without indents, decimal tabs, forced line ends and what `--ignore` matches.
    pub(super) fn exact<'t>(&self, visible: &'t str) -> Cow<'t, str> {
        let mut text = single_spaced(visible);
        for pattern in &self.ignored {
            if let Cow::Owned(rest) = pattern.replace_all(&text, "") {
                text = single_spaced(&rest).into_owned().into();
            }
        }
        text
    }

    /// Also without what differs from page to page in a title: its number and "(continued)".
    pub(super) fn general(&self, visible: &str) -> String {
        let masked = page_number::masked(visible, self.options.page_token.as_deref());
        let mut text = String::with_capacity(masked.len());
        for piece in masked.split(['\n', '\t']) {
            let words = piece.find(PAGE_NUMBER).map_or(piece, |number| {
                piece[..number].trim_end_matches(|c: char| c.is_whitespace() || c == '(')
            });
            text.extend([without_continued(words, self.options), &piece[words.len()..], " "]);
        }
        self.exact(&text).into_owned()
    }
}

/// A cell's text, with `^{..}` and `_{..}` for scripts, and a digest for each picture.
pub(super) fn visible<'d>(document: &'d Document, paragraphs: &[Paragraph]) -> Cow<'d, str> {
    let mut text = Cow::Borrowed("");
    for (index, paragraph) in paragraphs.iter().enumerate() {
        if index > 0 {
            text += "\n";
        }
        let mut open = Script::Baseline;
        for run in document.visible_runs(paragraph) {
            let (words, script) =
                (document.run_text(run), document.char_formats[run.format].script);
            if run.kind == RunKind::Picture
                && let Some(picture) = document.picture(run)
            {
                let digest = Sha256::digest(picture.data(document.source));
                text += "[picture ";
                digest.iter().take(8).for_each(|byte| _ = write!(text.to_mut(), "{byte:02x}"));
                text += "]";
            } else if script == Script::Baseline || words.trim().is_empty() {
                text += words;
                open = if words.is_empty() { open } else { Script::Baseline };
            } else {
                push_script(text.to_mut(), words, script, open == script);
                open = if words.ends_with(char::is_whitespace) { Script::Baseline } else { script };
            }
        }
    }
    text
}

/// How a producer cuts a superscript into runs must not show.
fn push_script(text: &mut String, words: &str, script: Script, goes_on: bool) {
    let from_word = words.trim_start();
    if goes_on && from_word.len() == words.len() {
        text.pop();
    } else {
        text.push_str(&words[..words.len() - from_word.len()]);
        text.push_str(if script == Script::Super { "^{" } else { "_{" });
    }
    let inner = from_word.trim_end();
    text.extend([inner, "}", &from_word[inner.len()..]]);
}

pub(super) fn single_spaced(text: &str) -> Cow<'_, str> {
    let text = text.trim();
    let mut previous = 'x';
    let is_plain = text.chars().all(|letter| {
        let follows_space = std::mem::replace(&mut previous, letter) == ' ';
        !letter.is_whitespace() || (letter == ' ' && !follows_space)
    });
    if is_plain {
        text.into()
    } else {
        text.split_whitespace().collect::<Vec<_>>().join(" ").into()
    }
}

/// Whether `text` is `template` with numbers in the place of its page fields.
pub(super) fn fills_fields(template: &str, text: &str) -> bool {
    let mut literals = template.split(PAGE_FIELDS);
    let start = literals.next().and_then(|first| text.strip_prefix(first));
    let rest = start.and_then(|start| {
        literals.try_fold(start, |rest, literal| {
            let after = rest
                .strip_prefix(PAGE_FIELDS)
                .unwrap_or_else(|| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
            after.strip_prefix(literal).filter(|_| after.len() < rest.len())
        })
    });
    rest == Some("")
}

/// A cell's text as a difference quotes it.
pub(super) fn quoted(document: &Document, paragraphs: &[Paragraph]) -> String {
    single_spaced(&visible(document, paragraphs))
        .replace(PAGE_NUMBER, "{PAGE}")
        .replace(PAGE_COUNT, "{NUMPAGES}")
        .replace(SECTION_PAGE_COUNT, "{SECTIONPAGES}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_stands_for_a_number_and_nothing_else() {
        let template = format!("Sheet {PAGE_NUMBER}/{PAGE_COUNT}.");
        assert!(fills_fields(&template, "Sheet 12/30."));
        for text in ["Sheet /30.", "Sheet x/30.", "Sheet 12/30", "Sheet 12/30. Draft"] {
            assert!(!fills_fields(&template, text), "{text}");
        }
        assert!(!fills_fields("12", "13"));
    }

    #[test]
    fn titles_of_different_pages_have_one_general_form() {
        let options = Options::default();
        let wording = Wording::new(&options).unwrap();
        let first = wording.general("Table 1 (Page 1 of 9)");
        assert_eq!(wording.general("Table 1 (continued) (Page 2 of 10)"), first);
        assert_ne!(wording.general("Table 2 (continued) (Page 2 of 10)"), first);
    }
}

//! Compares the words of lines.

use std::sync::LazyLock;

use regex::Regex;

use super::line::{Line, UNKNOWN_NUMBER};
use crate::Options;
use crate::rtf::document::PAGE_FIELDS;
use crate::text::page_number::{self, PageNumber};
use crate::text::same::letters;
use crate::text::single_spaced;

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is a constant")
}

static CONTINUED: LazyLock<Regex> = LazyLock::new(|| {
    let latin = "continued on (?:the )?next page|continued|continues|continuación|continuação\
                 |continua|cont['’]?d|cont|ctd|fortsetzung|forts|suite|segue|vervolg";
    let others = "продолжение|续表|续|續|続き|続く|계속";
    pattern(&format!(r"[-–—,，:;(\[（ ]*(?:(?-u:\b)(?:{latin})(?-u:\b)|{others})[-–—.:)\]） ]*"))
});

static OUTPUT_NAME: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^(?:(?i-u:table|listing|tabelle|tableau|tabla)|表) ?[A-Z]?[0-9]"));

/// The numbers of something like "Page 2 of 5". One that is a field or absent is `None`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Numbers {
    pub page: Option<usize>,
    pub total: Option<usize>,
}

pub(crate) fn numbers(text: &str) -> impl Iterator<Item = Numbers> {
    page_number::all(text)
        .map(|number| Numbers { page: number.page.typed, total: number.typed_total() })
}

/// With one space for each run of white space, and without signs that do not print.
pub(crate) fn printable(text: &str) -> String {
    let mut printable = single_spaced(text).into_owned();
    if !printable.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        printable.retain(|sign| !sign.is_control());
    }
    printable
}

/// The part that a line shares with those that replace it: "Site=" of "Site=101", and "Table" of
/// "Table 1". It is what stands before `=` or `:`, or else the first word without its digits.
pub(crate) fn stem(text: &str) -> &str {
    let text = text.trim_start();
    let name = text.split_inclusive(['=', ':', '：']).next().filter(|name| {
        name.len() < text.len() && !name.contains('(') && name.split(' ').nth(5).is_none()
    });
    let first_word = text.split_whitespace().next().unwrap_or_default();
    // Two sentences that start with "The" have nothing to do with each other.
    let is_sentence = || text.trim_end().ends_with('.') && !names_output(text);
    name.unwrap_or_else(|| {
        if is_sentence() { text } else { first_word.trim_end_matches(char::is_numeric) }
    })
}

/// Whether a line starts as "Table 14.1" does.
pub(crate) fn names_output(text: &str) -> bool {
    OUTPUT_NAME.is_match(text.trim_start())
}

/// Compares texts, allowing for the words and numbers that these options may add.
#[derive(Clone, Copy)]
pub(crate) struct Wording<'o>(pub &'o Options);

impl Wording<'_> {
    /// A text without what may differ between pages, so that "Table 1 (cont.) Page 2 of 5" and
    /// "TABLE 1 Page 1 of 5" give the same.
    pub(crate) fn comparable(self, text: &str) -> String {
        let mut text =
            printable(&page_number::masked(text, self.0.page_token.as_deref(), |_| true));
        for given in [Some(&self.0.continued), self.0.title_continued.as_ref()].iter().flatten() {
            text = text.replace(&printable(given), "");
        }
        CONTINUED.replace_all(&text.to_lowercase(), " ").replace(|c| " ()[]（）".contains(c), "")
    }

    pub(crate) fn comparable_line(self, line: Line) -> String {
        line.texts().map(|text| self.comparable(&text) + "\t").collect()
    }

    /// Whether two texts are the same but for what [`Self::comparable`] leaves out.
    pub(crate) fn is_repeat(self, one: &str, other: &str) -> bool {
        let initial = |text: &str| text.chars().find(|c| c.is_alphanumeric());
        one == other
            || (initial(one) == initial(other) && self.comparable(one) == self.comparable(other))
    }

    /// Only the letters of a text, without those of `--title-continued`.
    pub(crate) fn letters(self, text: &str) -> String {
        match &self.0.title_continued {
            Some(added) => letters(text).replace(&letters(added), ""),
            None => letters(text),
        }
    }

    /// Whether `new` is `old` but for page numbers: fields, the `--page-token`, and those typed
    /// ones that `may_change`.
    pub(crate) fn is_renumbered(
        self,
        old: &str,
        new: &str,
        may_change: impl Fn(&PageNumber) -> bool,
    ) -> bool {
        if old == new {
            return true;
        }
        let (open, any) = (with_open_numbers(old, may_change), UNKNOWN_NUMBER.to_string());
        let (open, new) = (open.replace(PAGE_FIELDS, &any), printable(new));
        let filled = self
            .0
            .page_token
            .as_ref()
            .map(|token| open.replacen(token, &format!("Page {any} of {any}"), 1));
        [open].into_iter().chain(filled).any(|open| fills(&printable(&open), &new))
    }

    /// Whether a line says only that the table goes on: in the user's words, in a known word, or
    /// in one or two words in brackets, as TAGSETS.RTF has it in every language.
    pub(crate) fn is_continuation(self, line: Line) -> bool {
        line.filled().count() == 1 && self.says_continued(&line.first_text(), line.is_row())
    }

    pub(crate) fn says_continued(self, text: &str, is_row: bool) -> bool {
        let text = printable(text);
        let is_bracketed = text.starts_with(['(', '（'])
            && text.ends_with([')', '）'])
            && !text.contains(char::is_numeric)
            && text.split(' ').nth(2).is_none();
        let is_given = self.0.continued_below.as_deref().map(printable).as_ref() == Some(&text);
        let is_known = CONTINUED.is_match(&text.to_lowercase())
            && !self.comparable(&text).contains(char::is_alphanumeric);
        is_given || is_known || (is_bracketed && is_row)
    }
}

/// `text` with [`UNKNOWN_NUMBER`] for the digits of each page number that `may_change`.
pub(crate) fn with_open_numbers(text: &str, may_change: impl Fn(&PageNumber) -> bool) -> String {
    let numbers = page_number::all(text).filter(may_change);
    let digits: Vec<_> =
        numbers.flat_map(|number| [Some(number.page), number.total]).flatten().collect();
    let (mut open, any) = (text.to_owned(), UNKNOWN_NUMBER.to_string());
    digits.into_iter().rev().for_each(|digits| open.replace_range(digits.at, &any));
    open
}

/// Whether `new` has the words of `old`, with at most one `added` text more.
pub(crate) fn is_copy(old: &str, new: &str, added: &str) -> bool {
    if old == new {
        return true;
    }
    let (old, new, added) = (printable(old), printable(new), printable(added));
    let places = new.rmatch_indices(&added).take(if added.is_empty() { 0 } else { 4 });
    let mut without = places.flat_map(|(at, _)| {
        let (before, after) = (&new[..at], &new[at + added.len()..]);
        [before.trim_end(), before].map(|before| printable(&[before, after].concat()))
    });
    fills(&old, &new) || without.any(|new| fills(&old, &new))
}

/// Whether `new` is `open` with digits or a field in the place of each [`UNKNOWN_NUMBER`].
fn fills(open: &str, new: &str) -> bool {
    let rest = open.char_indices().try_fold(new, |new, (at, sign)| {
        if sign != UNKNOWN_NUMBER {
            return new.strip_prefix(sign);
        }
        new.strip_prefix(sign).or(new.strip_prefix(PAGE_FIELDS)).or_else(|| {
            let typed = digits(&open[at + sign.len_utf8()..]);
            Some(&new[digits(new).checked_sub(typed).filter(|length| *length > 0)?..])
        })
    });
    rest.is_some_and(str::is_empty)
}

/// How many digits a text starts with.
fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

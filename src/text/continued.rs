//! Recognises "(continued)" in its many wordings.
//!
//! The word is pagination only in a line that is otherwise a repeat. So these functions only take
//! it off, and their callers compare what is left.

use std::borrow::Cow;

use crate::Options;
use crate::rtf::document::PAGE_NUMBER;

const WORDS: &[&str] = &[
    "continued",
    "continues",
    "cont",
    "cont'd",
    "cont’d",
    "contd",
    "ctd",
    "fortsetzung",
    "forts",
    "suite",
    "continuación",
    "continuação",
    "continua",
    "segue",
    "vervolg",
    "продолжение",
    "续",
    "續",
    "续表",
    "続き",
    "続く",
    "계속",
    "continued on next page",
    "continued on the next page",
];

/// Whether `text` is only the word: true of "(Continued)", but not of "Suite 200".
pub(crate) fn is_continued_word(text: &str) -> bool {
    let word = text.trim_matches(|c: char| !c.is_alphanumeric()).to_lowercase();
    WORDS.contains(&word.as_str())
}

/// The wordings of `--continued` and `--title-continued`.
pub(crate) fn given_marks(options: &Options) -> [&str; 2] {
    [options.continued.trim(), options.title_continued.as_deref().unwrap_or_default().trim()]
}

/// `text`, trimmed, without a closing "(continued)" in any wording that is known or `given`.
pub(crate) fn without_continued<'t>(text: &'t str, given: &[&str]) -> &'t str {
    let text = text.trim();
    let known = || {
        text.rfind(['(', '[', '（', ',', '-', '–', '—'])
            .filter(|at| is_continued_word(&text[*at..]))
            .map(|at| &text[..at])
    };
    // Without brackets only an abbreviation is sure: "Treatment continued" may be data.
    let abbreviated = || {
        let (rest, word) = text.rsplit_once(' ')?;
        (word.contains(['\'', '’', '.']) && is_continued_word(word)).then_some(rest)
    };
    let mut given = given.iter().filter(|wording| !wording.is_empty());
    let rest = given.find_map(|wording| text.strip_suffix(wording));
    rest.or_else(known).or_else(abbreviated).unwrap_or(text).trim_end()
}

/// One line of a title without "continued": at its end, however set off, or anywhere in brackets.
fn line_unmarked<'t>(text: &'t str, given: &[&str]) -> Cow<'t, str> {
    let is_gap = |c: char| c.is_whitespace() || "-–—,:;".contains(c);
    // The line may have had the word already when pagination added it.
    let text = without_continued(without_continued(text, given), given);
    let text = match text.rsplit_once(is_gap) {
        Some((start, last)) if is_continued_word(last) => start.trim_end_matches(is_gap),
        _ => text,
    };
    let without_brackets = text.match_indices(['(', '[']).take(4).find_map(|(at, _)| {
        let (word, rest) = text[at + 1..].split_once([')', ']'])?;
        is_continued_word(word).then(|| [text[..at].trim_end(), rest].concat())
    });
    without_brackets.map_or(text.into(), Cow::Owned)
}

/// Titles without "(continued)", which may stand before a masked page number. Tabs become line
/// ends.
pub(crate) fn unmarked(text: &str, given: &[&str]) -> String {
    let line = |line: &str| {
        let before_number =
            |at| line[..at].trim_end_matches(|c: char| c.is_whitespace() || c == '(');
        let words = line.find(PAGE_NUMBER).map_or(line, before_number);
        [&line_unmarked(words, given), without_continued(&line[words.len()..], given)].concat()
    };
    text.split(['\n', '\t']).map(line).collect::<Vec<_>>().join("\n")
}

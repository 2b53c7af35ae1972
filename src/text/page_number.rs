//! Finds text that looks like "Page 2 of 5". Its callers decide whether the number is true.

use std::borrow::Cow;
use std::ops::Range;

use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_while};
use nom::character::complete::{digit1, one_of};
use nom::combinator::{opt, recognize};
use nom::sequence::preceded;
use nom::{IResult, Offset, Parser};
use rustc_hash::FxHashSet;

use super::unmarked;
use crate::rtf::document::{PAGE_FIELDS, PAGE_NUMBER};
use crate::rtf::escapes;

/// Straight before a page number, these words make it one of another document.
const REFERENCES: [&str; 6] = ["crf", "ecrf", "acrf", "see", "ref", "refer"];

/// Byte ranges in the text that was searched.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PageNumber {
    pub whole: Range<usize>,
    pub page: Number,
    pub total: Option<Number>,
    /// It has a cell, line or tab stop to itself, or gaps on both sides.
    pub stands_alone: bool,
    /// It lacks the word "Page", as in "2 of 5".
    pub is_bare: bool,
    /// It ends a title in brackets, as in "Enrolment by Site (2/5)".
    pub is_fraction: bool,
}

/// What tells one number of a page from the others, and is the same in each copy of its line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NumberIdentity {
    /// The letters before it on its line. If it stands alone: "" for "Page 2 of 5", "#" for "2 of
    /// 5", and "/" for "(2/5)".
    pub wording: String,
    /// Its page and its total, where they are typed.
    pub digits: [Option<usize>; 2],
}

/// What the typed numbers of a file were taken for.
#[derive(Default)]
pub(crate) struct Verdicts {
    /// The wordings of those that count its pages.
    pub true_wordings: FxHashSet<String>,
    /// Those that count something else, as "CRF Page 1 of 12" does.
    pub references: FxHashSet<NumberIdentity>,
    /// Those that look like its page numbers, and are not true.
    pub mistakes: FxHashSet<NumberIdentity>,
}

impl PageNumber {
    pub(crate) fn typed_total(&self) -> Option<usize> {
        self.total.as_ref()?.typed
    }

    /// Whether the page or the total is in digits, not a field that Word updates.
    pub(crate) fn is_typed(&self) -> bool {
        self.page.typed.or(self.typed_total()).is_some()
    }

    /// `given` are the user's words for "(continued)", which a copy may have gained.
    pub(crate) fn identity(&self, text: &str, given: &[&str]) -> NumberIdentity {
        let wording = if self.is_fraction {
            "/".into()
        } else if self.stands_alone {
            if self.is_bare { "#" } else { "" }.into()
        } else {
            let before = text[..self.whole.start].rsplit(['\n', '\t']).next().unwrap_or_default();
            let before = before.trim_end_matches(|c: char| c.is_whitespace() || c == '(');
            let words = escapes::resolved(&unmarked(before, given)).to_lowercase();
            words.chars().filter(|c| c.is_alphabetic()).collect()
        };
        NumberIdentity { wording, digits: [self.page.typed, self.typed_total()] }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Number {
    pub at: Range<usize>,
    /// `None` for a field.
    pub typed: Option<usize>,
}

/// Each page number in `text` that is not part of a sentence.
pub(crate) fn all(text: &str) -> impl Iterator<Item = PageNumber> {
    let (mut previous, mut done_to) = (' ', 0);
    text.char_indices().filter_map(move |(start, letter)| {
        let starts_word = !std::mem::replace(&mut previous, letter).is_ascii_alphanumeric();
        let may_start =
            letter.is_ascii_digit() || matches!(letter, PAGE_NUMBER | 'P' | 'p' | 'S' | 's' | '第');
        let found = (starts_word && may_start && start >= done_to).then(|| at(text, start))??;
        done_to = found.whole.end;
        Some(found)
    })
}

/// The number with which SAS's NUMBER option ends the first line of a listing, with DATE or NODATE:
///
/// ```text
/// The SAS System                    09:14 Monday, March 2, 2026   7
/// The SAS System                                                  7
/// ```
fn sas_listing_number(text: &str, start: usize) -> Option<PageNumber> {
    const LEAST_LINESIZE: usize = 64;
    const WIDE_GAP: &str = "      ";
    let (before, rest) = text.split_at(start);
    let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
    let page = Number { at: start..start + digits, typed: Some(rest[..digits].parse().ok()?) };
    if rest[digits..].trim_start_matches(' ').starts_with(|next| next != '\n') {
        return None;
    }
    let line = before.rsplit('\n').next()?;
    let date = line.trim_end_matches(' ').rsplit("  ").next()?;
    let follows_date = date.contains("day, ")
        && date.contains(':')
        && date.matches(", ").count() == 2
        && !date.ends_with(',');
    let is_flush_right = line.len() + digits >= LEAST_LINESIZE
        && line.ends_with(WIDE_GAP)
        && !line.trim().contains(WIDE_GAP)
        && !line.trim_end().ends_with([':', '=']);
    (follows_date || is_flush_right).then(|| PageNumber {
        whole: page.at.clone(),
        page,
        total: None,
        stands_alone: true,
        is_bare: false,
        is_fraction: false,
    })
}

fn at(text: &str, start: usize) -> Option<PageNumber> {
    let (before, rest) = text.split_at(start);
    if before.ends_with("  ")
        && let Some(found) = sas_listing_number(text, start)
    {
        return Some(found);
    }
    let is_bare = rest.starts_with(|c: char| c.is_ascii_digit() || c == PAGE_NUMBER);
    let (after, (page, total)) = if is_bare { bare_phrase(rest) } else { phrase(rest) }.ok()?;
    let (left, right) = (edge(before.chars().rev()), edge(after.chars()));
    let stands_alone = left == Edge::Gap && right == Edge::Gap;
    let is_fraction = is_bare && ends_title(before, after);
    if is_bare && !is_fraction && rest[page.len()..].trim_start().starts_with('/') {
        return None;
    }
    let is_field = page.parse::<usize>().is_err();
    if !is_field && !is_fraction && belongs_to_words_before(before, !is_bare && total.is_some()) {
        return None;
    }
    let last_words =
        before.rsplitn(4, [' ', '(']).take(3).take_while(|w| !w.contains(['\n', '\t']));
    let is_in_sentence = before.trim_end().ends_with(',')
        || after.starts_with(['.', ',', ';'])
        || last_words.into_iter().any(refers_elsewhere);
    // "CRF page 3 of 12" and "CRF (page 3)" are references. Among other words, a page's own
    // number has a total, and a capital or brackets.
    let is_set_off = match (left, right) {
        (Edge::Word, Edge::Word) => false,
        (Edge::Word, _) | (_, Edge::Word) => {
            total.is_some() && !rest.starts_with(char::is_lowercase)
        }
        _ => total.is_some() || is_field,
    };
    let number = |digits: &str| {
        let at = text.offset(digits);
        Number { at: at..at + digits.len(), typed: digits.parse().ok() }
    };
    let is_page_number =
        stands_alone || is_fraction || (is_set_off && !is_bare && (is_field || !is_in_sentence));
    is_page_number.then(|| PageNumber {
        whole: start..text.offset(after),
        page: number(page),
        total: total.map(number),
        stands_alone,
        is_bare,
        is_fraction,
    })
}

/// True of "Cohort:  1 of 2" and "Source: eCRF Vital Signs - Page 1", though each is set off.
/// `is_whole` means that it has the word "Page" and a total.
fn belongs_to_words_before(before: &str, is_whole: bool) -> bool {
    let near = before.char_indices().rev().take(FARTHEST_EDGE).last().map_or(0, |(at, _)| at);
    let line = before[near..].rsplit('\n').next().unwrap_or_default();
    let label = line.trim_end().strip_suffix([':', '=', '：']);
    let phrase = label.unwrap_or(line).rsplit(['\t', '|']).next().unwrap_or_default();
    let phrase = if is_whole { phrase.rsplit("  ").next().unwrap_or_default() } else { phrase };
    (label.is_some() && !is_whole) || refers_elsewhere(phrase)
}

/// Whether the words before a number make it one of another document.
pub(crate) fn refers_elsewhere(before: &str) -> bool {
    let mut words = before.split(|c: char| !c.is_alphabetic());
    words.any(|word| REFERENCES.iter().any(|known| known.eq_ignore_ascii_case(word)))
}

/// True of the 1/4 in "Table 14.1 (1/4)", but not in "25% (1/4)" or "Dose (1/4) by site".
fn ends_title(before: &str, after: &str) -> bool {
    let (Some(before), Some(after)) =
        (before.strip_suffix(['(', '[']), after.strip_prefix([')', ']']))
    else {
        return false;
    };
    let mut line = before.chars().rev().take(FARTHEST_EDGE).take_while(|c| !"\n\t".contains(*c));
    !before.trim_end().ends_with('%')
        && line.any(char::is_alphabetic)
        && edge(after.chars()) == Edge::Gap
}

/// At most this many characters are looked at on either side of a number.
const FARTHEST_EDGE: usize = 64;

/// What stands beside a number.
#[derive(Clone, Copy, PartialEq)]
enum Edge {
    /// The end of a cell or line, a tab, a bar or two spaces.
    Gap,
    /// A bracket, with a word beyond it.
    Bracket,
    Word,
}

/// Reads outwards from a number, and tells what comes first.
fn edge(letters: impl Iterator<Item = char>) -> Edge {
    let (mut spaces, mut before_word) = (0, Edge::Word);
    for letter in letters.take(FARTHEST_EDGE) {
        match letter {
            '\t' | '\n' | '|' => return Edge::Gap,
            '(' | ')' | '[' | ']' => before_word = Edge::Bracket,
            _ if letter.is_alphanumeric() => return before_word,
            _ if letter.is_whitespace() && spaces == 1 => return Edge::Gap,
            _ => spaces += usize::from(letter.is_whitespace()),
        }
    }
    Edge::Gap
}

fn phrase(input: &str) -> IResult<&str, (&str, Option<&str>), ()> {
    let gap = || take_while(|c| matches!(c, ' ' | '\u{a0}' | ':' | ',' | '，'));
    let number = || preceded(gap(), alt((digit1, recognize(one_of(&PAGE_FIELDS[..])))));
    let word = tag_no_case;
    let page = alt((word("page"), word("página"), word("pagina"), word("seite"), tag("第")));
    let of = alt((
        word("of"),
        word("von"),
        word("van"),
        word("sur"),
        word("de"),
        word("di"),
        tag("/"),
        tag("共"),
    ));
    let page_word = || opt((gap(), one_of("页頁")));
    let total =
        (gap(), of, opt((gap(), tag("共"))), number(), page_word()).map(|(.., total, _)| total);
    (page, number(), page_word(), opt(total))
        .map(|(_, page, _, total)| (page, total))
        .parse_complete(input)
}

fn bare_phrase(input: &str) -> IResult<&str, (&str, Option<&str>), ()> {
    let of = alt((tag(" of "), tag("/"), tag(" / ")));
    let number = || alt((digit1, recognize(one_of(&PAGE_FIELDS[..]))));
    (number(), of, number()).map(|(page, _, total)| (page, Some(total))).parse_complete(input)
}

/// `text` with a placeholder for the user's `token`, and for each page number that `is_true`.
pub(crate) fn masked<'t>(
    text: &'t str,
    token: Option<&str>,
    is_true: impl Fn(&PageNumber) -> bool,
) -> Cow<'t, str> {
    let places = places(text, token, is_true);
    if places.is_empty() {
        return text.into();
    }
    let (mut masked, mut done_to) = (String::new(), 0);
    for place in places {
        masked += &text[done_to..place.start];
        masked.push(PAGE_NUMBER);
        done_to = place.end;
    }
    (masked + &text[done_to..]).into()
}

/// What [`masked`] replaces, in order.
pub(crate) fn places(
    text: &str,
    token: Option<&str>,
    is_true: impl Fn(&PageNumber) -> bool,
) -> Vec<Range<usize>> {
    let mut places: Vec<_> = all(text).filter(is_true).map(|found| found.whole).collect();
    if let Some(token) = token.filter(|token| !token.is_empty()) {
        // A token is filled wherever it stands, in a sentence too.
        let filled = |(at, _)| Some(at..text.offset(phrase(&text[at..]).ok()?.0));
        match text.find(token) {
            Some(at) => places = std::iter::once(at..at + token.len()).collect(),
            None if places.is_empty() => {
                places.extend(text.match_indices("Page ").find_map(filled))
            }
            None => {}
        }
    }
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    fn typed(text: &str) -> Option<(Option<usize>, Option<usize>)> {
        all(text).next().map(|found| (found.page.typed, found.typed_total()))
    }

    #[test]
    fn page_numbers_are_found_in_their_usual_forms() {
        let forms = [
            "Page 2 of 5",
            "Study 101\tPAGE  2 OF 5",
            "Table 1 (page 2/5)",
            "Listing 3 Page 2 of 5",
            "Page 2 of 5 Confidential",
            "Study Q\t2 of 5",
            "Table 14.1 (2/5)",
            "Enrolment by Site [2 of 5]",
            "Seite 2 von 5",
            "Source: CRF    Page 2 of 5",
            "Study 101 - Page 2 of 5",
            "第 2 页，共 5 页",
        ];
        assert_eq!(typed("Study   09:14 Monday, March 2, 2026   7"), Some((Some(7), None)));
        assert_eq!(typed("Study   09:14 Monday, March 2, 2026"), None);
        for text in forms {
            assert_eq!(typed(text), Some((Some(2), Some(5))), "{text}");
        }
        assert_eq!(typed("Page 7"), Some((Some(7), None)));
        assert_eq!(typed(&format!("Page {PAGE_NUMBER} of 3")), Some((None, Some(3))));
    }

    #[test]
    fn references_to_pages_are_not_page_numbers() {
        for text in [
            "CRF page 3 of 12",
            "See Page 3 of 12 in the plan",
            "CRF Page 3",
            "CRF:  Page 3 of 12",
            "Source: eCRF Vital Signs - Page 1",
            "CRF Form: Vital Signs  Page 1",
            "Cohort:  1 of 2",
            "Cohort:\t1 of 2",
            "Source: CRF Page 1 of 12",
            "Taken by 2 of 5",
            "2/5",
            "Responders 40% (2/5)",
            "12 (2/5)",
            "Dose (2/5) by site",
            "Rampage 2 of 5",
            "Source: CRF (page 12)",
            "See the plan, Page 12 of 40.",
        ] {
            assert_eq!(typed(text), None, "{text}");
        }
    }
}

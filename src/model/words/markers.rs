//! Finds footnote markers in text: superscripts, `[a]`, `(1)`, `{1}`, and signs such as `*` and
//! `†`.

use std::sync::LazyLock;

use regex::Regex;

use crate::Length;
use crate::rtf::document::{Document, Paragraph, Script};

const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠᵍʰ";
const LOWERED: &str = "0123456789abcdefgh";
const SIGNS: [char; 7] = ['*', '†', '‡', '§', '¶', '‖', '#'];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Marker {
    Raised(String),
    Square(String),
    Round(String),
    Curly(String),
    /// A sign, and how often it is repeated: `**` is not `*`.
    Sign(char, usize),
}

/// Each marker in some paragraphs, with its place in their text.
pub(crate) fn find(document: &Document, paragraphs: &[Paragraph]) -> Vec<(usize, Marker)> {
    let text = document.text(paragraphs);
    let raised = raised_text(document, paragraphs);
    let mut found = Vec::new();
    for (start, stretch) in &raised {
        let at = start + stretch.len() - stretch.trim_start().len();
        let names = stretch.split(|c: char| !c.is_alphanumeric()).filter(|name| !name.is_empty());
        for name in names {
            found.push((at, Marker::Raised(name.into())));
            // "ab" may be two markers.
            let letters = name.chars().filter(|c| name.len() > 1 && c.is_alphabetic());
            found.extend(letters.map(|letter| (at, Marker::Raised(letter.into()))));
        }
    }
    if text.contains(['[', '(', '{']) {
        let is_raised = |at: usize| {
            let before = raised.partition_point(|(start, _)| *start <= at);
            raised[..before].last().is_some_and(|(start, stretch)| at < start + stretch.len())
        };
        bracketed(&text, is_raised, &mut found);
    }
    let mut end = 0;
    for (at, sign) in text.char_indices().filter(|(_, c)| SIGNS.contains(c)) {
        if at >= end {
            let count = text[at..].chars().take_while(|c| *c == sign).count();
            found.push((at, Marker::Sign(sign, count)));
            end = at + count * sign.len_utf8();
        }
    }
    found
}

/// The superscript text, whether by formatting or by characters such as `²`, with its offsets.
fn raised_text(document: &Document, paragraphs: &[Paragraph]) -> Vec<(usize, String)> {
    let mut stretches: Vec<(usize, String)> = Vec::new();
    let (mut at, mut end) = (0, None);
    for paragraph in paragraphs {
        for run in document.visible_runs(paragraph) {
            let (format, text) = (&document.char_formats[run.format], document.run_text(run));
            let is_raised = format.script == Script::Super || format.raised > Length::ZERO;
            for (offset, letter) in text.char_indices().filter(|(_, c)| is_raised || !c.is_ascii())
            {
                let lowered = RAISED.chars().zip(LOWERED.chars()).find(|pair| pair.0 == letter);
                let Some(plain) = lowered.map(|pair| pair.1).or(is_raised.then_some(letter)) else {
                    continue;
                };
                match stretches.last_mut() {
                    Some((_, stretch)) if end == Some(at + offset) => stretch.push(plain),
                    _ => stretches.push((at + offset, plain.into())),
                }
                end = Some(at + offset + letter.len_utf8());
            }
            at += text.len();
        }
        at += "\n".len();
    }
    stretches
}

fn bracketed(text: &str, is_raised: impl Fn(usize) -> bool, found: &mut Vec<(usize, Marker)>) {
    static LIST: LazyLock<Regex> = LazyLock::new(|| {
        let list = |name: &str| format!("(?:{name})(?:, ?(?:{name}))*");
        let (square, round) = (list("[0-9A-Za-z]{1,3}"), list("[0-9]{1,2}|[A-Za-z]"));
        Regex::new(&format!(r"\[{square}\]|\{{{square}\}}|\({round}\)"))
            .expect("the pattern is valid")
    });
    for list in LIST.find_iter(text) {
        let (at, list) = (list.start(), list.as_str());
        let is_round = list.starts_with('(');
        let is_numeric = !list.contains(char::is_alphabetic);
        if is_round && is_numeric && follows_number(&text[..at]) && !is_raised(at) {
            continue;
        }
        let marker = match list.as_bytes()[0] {
            b'(' => Marker::Round,
            b'{' => Marker::Curly,
            _ => Marker::Square,
        };
        let names = list[1..list.len() - 1].split(',');
        found.extend(names.map(|name| (at, marker(name.trim().into()))));
    }
}

/// Whether a "(1)" after `before` is a percentage, as in "3 (1)", rather than a marker, as in "Week
/// 3 (1)".
fn follows_number(before: &str) -> bool {
    let letters = before.chars().rev().take(40).filter(|c| c.is_alphabetic()).count();
    before.trim_end().ends_with(|c: char| c.is_ascii_digit()) && letters < 2
}

//! Finds the footnote markers that no footnote explains.
//!
//! Much looks like a marker and is none: "m²", "Time [h]", "12 (5.0) [14]". So a marker must be
//! beyond doubt, while anything that could be its note will do, anywhere in the file.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashSet;

use super::places::{Spot, place_name};
use crate::Diagnostic;
use crate::model::markers::{self, Marker};
use crate::model::{Output, Passage, PassageRole};
use crate::rtf::document::{Document, Loss, PICTURE};

/// Before a raised digit, a shorter word is a unit or a statistic: "cm³", "R²", "Chi²".
const SHORTEST_WORD: usize = 4;

/// The first use of each marker that lacks its note.
pub(super) fn find<'a>(output: Output<'a>) -> Vec<Spot<'a>> {
    let document = output.document;
    let (mut uses, mut used, mut notes) = (Vec::new(), FxHashSet::default(), Notes::default());
    let (mut has_figure, mut has_footnote) = (false, false);
    for passage in output.passages() {
        let text = document.text(passage.paragraphs);
        let found = markers::find(document, passage.paragraphs);
        has_figure |= passage.role == PassageRole::Text && text.contains(PICTURE);
        has_footnote |= passage.role == PassageRole::Footnote;
        if matches!(passage.role, PassageRole::Footnote | PassageRole::Text) {
            notes.add_footnote(&text, &found);
            continue;
        }
        for at_one_place in found.chunk_by(|one, next| one.0 == next.0) {
            // The raised "nd" of "2nd" is no pair of markers.
            if at_one_place.iter().any(|(_, marker)| is_raised_word(marker)) {
                continue;
            }
            for (at, marker) in at_one_place {
                if opens_note(&text, *at) {
                    notes.add(marker);
                } else if is_marker(marker, &text, *at, passage.role) && used.insert(marker.clone())
                {
                    uses.push((marker.clone(), passage));
                }
            }
        }
    }
    // The notes may then be in the picture, or in a text box.
    if (has_figure && !has_footnote) || has_unread_object(document) {
        return Vec::new();
    }
    let used: FxHashSet<String> = used.iter().map(name).collect();
    let mut told = FxHashSet::default();
    uses.retain(|(marker, _)| {
        let is_in_series = previous(&name(marker))
            .is_none_or(|previous| used.contains(&previous) || notes.names.contains(&previous));
        // "Lipoprotein (a)" has a marker only where the notes are written that way.
        let is_in_style = !matches!(marker, Marker::Round(_)) || notes.has_round_markers;
        is_in_series
            && is_in_style
            && !notes.names.contains(&name(marker))
            && told.insert(name(marker))
    });
    uses.into_iter().map(|(marker, passage)| spot(document, &marker, passage)).collect()
}

/// The markers that may have a note.
#[derive(Default)]
struct Notes {
    /// A note "a." or "[a]" serves a raised "a" as well.
    names: FxHashSet<String>,
    has_round_markers: bool,
}

impl Notes {
    fn add(&mut self, marker: &Marker) {
        self.names.insert(name(marker));
    }

    fn add_footnote(&mut self, text: &str, found: &[(usize, Marker)]) {
        static PLAIN: LazyLock<Regex> = LazyLock::new(|| {
            let name = "([0-9]{1,2}|[A-Za-z])";
            // "a Includes", "Note: 1) Includes", and "... dose. b: Includes".
            let pattern =
                format!(r"(?m)(?:^|[.:;]\s|Note)\s*\^?{name}(?:[\s):=]|\.[^0-9]|[A-Z][a-z])");
            Regex::new(&pattern).expect("the pattern is valid")
        });
        for (at, marker) in found {
            // Neither "mg/m²" nor "Subject(s)" explains anything.
            let is_attached = text[..*at].ends_with(char::is_alphanumeric);
            if !is_attached || matches!(marker, Marker::Square(_) | Marker::Sign(..)) {
                self.add(marker);
            }
            self.has_round_markers |= matches!(marker, Marker::Round(_)) && opens_note(text, *at);
        }
        self.names.extend(PLAIN.captures_iter(text).map(|found| found[1].to_lowercase()));
        for (word, sign) in [("sterisk", "*"), ("agger", "†")] {
            self.names.extend(text.contains(word).then(|| sign.into()));
        }
    }
}

/// "a" for "[a]", and "*" for "**" too: one note often explains all the stars.
fn name(marker: &Marker) -> String {
    match marker {
        Marker::Raised(name) | Marker::Square(name) | Marker::Round(name) | Marker::Curly(name) => {
            name.to_lowercase()
        }
        Marker::Sign(sign, _) => sign.to_string(),
    }
}

fn is_raised_word(marker: &Marker) -> bool {
    matches!(marker, Marker::Raised(name) if name.len() > 1 && name.contains(char::is_alphabetic))
}

/// The marker that must be there too, if this one is to be believed. "[h]" without a "[g]" is hours.
fn previous(name: &str) -> Option<String> {
    match (name.parse::<u8>(), name.as_bytes()) {
        (Ok(number), _) => (number != 1).then(|| number.wrapping_sub(1).to_string()),
        (_, [letter @ b'd'..=b'z']) => Some(char::from(letter - 1).into()),
        _ => None,
    }
}

/// Whether a line starts with the marker and goes on in words, as a note in a table's last row does.
fn opens_note(text: &str, at: usize) -> bool {
    let before = text[..at].trim_end_matches([' ', '\t', '\u{a0}']);
    (before.is_empty() || before.ends_with('\n'))
        && text[at..]
            .chars()
            .take_while(|c| *c != '\n')
            .filter(|c| c.is_alphabetic())
            .nth(3)
            .is_some()
}

/// Whether what [`markers::find`] gave at `at` can be nothing else.
fn is_marker(marker: &Marker, text: &str, at: usize, role: PassageRole) -> bool {
    let (before, rest) = text.split_at(at);
    let is_letter = |name: &str| matches!(name.as_bytes(), [b'a'..=b'z']);
    let is_number =
        |name: &str| matches!(name.as_bytes(), [b'1'..=b'9'] | [b'1'..=b'9', b'0'..=b'9']);
    match marker {
        Marker::Raised(name) if is_number(name) => {
            let word =
                before.trim_end().chars().rev().take_while(|c| c.is_alphabetic() || *c == ')');
            // Not the "-1" of a rate.
            word.take(SHORTEST_WORD).count() == SHORTEST_WORD && rest.starts_with(char::is_numeric)
        }
        Marker::Raised(name) => is_letter(name),
        // Among data, "[14]" is a count of events or a study day.
        Marker::Square(name) if is_number(name) => match role {
            PassageRole::Data => false,
            PassageRole::RowName => before.chars().rev().take(40).any(char::is_alphabetic),
            _ => true,
        },
        Marker::Square(name) => is_letter(name),
        Marker::Round(name) => is_letter(name) && role != PassageRole::Data,
        Marker::Curly(_) | Marker::Sign('#', _) => false,
        // It ends a word, unlike those of "h*ng/mL", "a * b" and "§11". "101-***" is masked.
        Marker::Sign(sign, count) => {
            let after = rest.trim_start_matches(*sign);
            let is_last = after.trim_start_matches(' ').is_empty() || after.starts_with('\n');
            let is_attached = before.ends_with(|c: char| c.is_alphanumeric() || ")%]".contains(c));
            let follows = is_attached || (is_last && *count == 1 && !before.trim().is_empty());
            let is_decimal = before.chars().rev().find(|c| !c.is_ascii_digit()) == Some('.');
            let takes_several = role == PassageRole::Heading || is_decimal;
            let is_masked = *count > if takes_several { 3 } else { 1 };
            follows && !is_masked && (is_last || after.starts_with([' ', ',', ')']))
        }
    }
}

fn has_unread_object(document: &Document) -> bool {
    document.unread(0..document.source.len()).any(|(_, unread)| unread.loss == Loss::Object)
}

fn spot<'a>(document: &Document, marker: &Marker, passage: Passage<'a>) -> Spot<'a> {
    let diagnostic = Diagnostic::warning(
        "marker-without-note",
        format!("{} has a marker that no footnote explains", place_name(passage.role)),
        "Add the footnote, or take the marker out.",
    );
    let shown = match marker {
        Marker::Raised(name) => format!("the superscript {name}"),
        Marker::Square(name) => format!("[{name}]"),
        Marker::Round(name) => format!("({name})"),
        Marker::Curly(name) => format!("{{{name}}}"),
        Marker::Sign(sign, count) => sign.to_string().repeat(*count),
    };
    let text = document.text(passage.paragraphs).into_owned();
    Spot { passage, diagnostic, text, reason: format!("no footnote has {shown}") }
}

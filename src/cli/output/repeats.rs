//! Folds the messages that repeat, so that the terminal has one line for each thing to do.

use std::collections::{BTreeSet, HashMap};

use rtfpage::{Place, Severity};

use crate::cli::message::{Message, count};

/// How many files, or ranges of places, a line names.
const MOST_NAMED: usize = 4;

/// What comes of the study's page design or of the machine. It holds for most files of a run, with
/// other details in each.
const OF_THE_RUN: [&str; 9] = [
    "font-not-embedded",
    "narrow-margins",
    "small-type",
    "large-page",
    "tight-page",
    "spills-in-libreoffice",
    "break-dropped-in-libreoffice",
    "room-kept-for-libreoffice",
    "planned-for-word",
];

/// Messages about a font. One installation mends them for every file.
const OF_A_FONT: [&str; 2] = ["unknown-font", "missing-glyph"];

/// Messages with the same value make one line.
#[derive(PartialEq, Eq, Hash)]
struct Kind<'a> {
    code: &'static str,
    is_warning: bool,
    remedy: &'static str,
    /// `None` if it is said once for the whole run.
    file: Option<&'a str>,
    words: String,
}

impl<'a> Kind<'a> {
    fn of(message: &'a Message) -> Self {
        let (code, text) = (message.code(), message.text());
        let gist = text.split(" (also ").next().unwrap_or(text);
        let (file, words) = match message.place().page {
            _ if OF_THE_RUN.contains(&code) => (None, String::new()),
            _ if OF_A_FONT.contains(&code) => (None, gist.into()),
            // "this is page 2 of 9" and "this is page 3 of 9" are one finding.
            Some(_) => (message.file(), gist.replace(|c: char| c.is_ascii_digit(), "")),
            // Without a page, the figures may be all that names it: "Table 14.1.2 is missing".
            None if message.severity() == Severity::Note => (None, text.into()),
            None => (message.file(), text.into()),
        };
        Self { code, is_warning: message.is_warning(), remedy: message.remedy(), file, words }
    }
}

/// What to print for each message. The first of its kind tells of the others, which get `None`.
/// Failures are never folded.
pub fn fold<'a>(messages: impl IntoIterator<Item = &'a Message>) -> Vec<Option<Message>> {
    let mut firsts = HashMap::new();
    let mut groups: Vec<Vec<&Message>> = Vec::new();
    for (index, message) in messages.into_iter().enumerate() {
        groups.push(Vec::new());
        let first = match message.is_failure() {
            true => index,
            false => *firsts.entry(Kind::of(message)).or_insert(index),
        };
        groups[first].push(message);
    }
    let line = |group: &Vec<&Message>| match group.split_first()? {
        (first, []) => Some((*first).clone()),
        (first, others) => Some((*first).clone().and(&tell_of(first, others))),
    };
    groups.iter().map(line).collect()
}

/// "11 more like it, on pages 3-12, 15", or "likewise in 2 more files: b.rtf, c.rtf".
fn tell_of(first: &Message, others: &[&Message]) -> String {
    let mut files: Vec<&str> = others.iter().filter_map(|other| other.file()).collect();
    files.retain(|file| Some(*file) != first.file());
    files.dedup();
    if !files.is_empty() {
        return format!("likewise in {}: {}", count(files.len(), "more file"), first_few(&files));
    }
    let all = |part: fn(Place) -> Option<usize>| -> BTreeSet<usize> {
        others.iter().filter_map(|other| part(other.place())).collect()
    };
    let (pages, rows) = (all(|place| place.page), all(|place| place.row));
    let shares_pages =
        pages.len() < others.len() || first.place().page.is_some_and(|page| pages.contains(&page));
    let (noun, numbers) = match pages.is_empty() {
        true => ("on line", all(|place| place.line)),
        false if shares_pages && !rows.is_empty() => ("in row", rows),
        false => ("on page", pages),
    };
    let more = format!("{} more like it", others.len());
    match numbers.len() {
        0 => more,
        1 => format!("{more}, {noun} {}", first_few(&ranges(numbers))),
        _ => format!("{more}, {noun}s {}", first_few(&ranges(numbers))),
    }
}

fn ranges(numbers: BTreeSet<usize>) -> Vec<String> {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    Vec::from_iter(numbers).chunk_by(|one, next| one + 1 == *next).map(range).collect()
}

fn first_few(names: &[impl std::borrow::Borrow<str>]) -> String {
    match names.split_at_checked(MOST_NAMED) {
        Some((first, [_, ..])) => first.join(", ") + " and others (--verbose lists all)",
        _ => names.join(", "),
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    fn lines(messages: &[Message]) -> Vec<String> {
        fold(messages).iter().flatten().map(Message::to_string).collect()
    }

    fn in_files(message: &Message, files: &[&str]) -> Vec<Message> {
        files.iter().map(|file| message.clone().in_file(Path::new(file))).collect()
    }

    #[test]
    fn a_note_is_said_once_for_the_run_and_a_warning_once_for_each_file() {
        let files = ["a", "a", "b", "c"];
        assert_eq!(
            lines(&in_files(&Message::note("no-table", "none", "Look."), &files)),
            ["NOTE: [no-table] a: none; likewise in 2 more files: b, c. Look."]
        );
        let warnings = lines(&in_files(&Message::warning("edited", "edited", "Look."), &files));
        assert_eq!(warnings[0], "WARNING: [edited] a: edited; 1 more like it. Look.");
        assert_eq!(warnings.len(), 3);
        assert_eq!(lines(&in_files(&Message::error("locked", "held", "Close."), &files)).len(), 4);
    }

    #[test]
    fn messages_that_name_other_things_stay_apart() {
        let missing = |number| Message::warning("not-listed", format!("Table {number}"), "");
        assert_eq!(lines(&[missing(1), missing(2)]).len(), 2);
        let font = |name| Message::warning("unknown-font", format!("\"Code {name}\""), "");
        let fonts = [in_files(&font(39), &["a", "b"]), in_files(&font(128), &["b"])].concat();
        assert_eq!(lines(&fonts).len(), 2);
    }

    #[test]
    fn only_the_first_places_are_named() {
        let on = |line| Message::warning("not-listed", "text", "Look.").on_line(line);
        assert_eq!(
            lines(&[1, 2, 3, 4, 6, 8, 10, 12].map(on)),
            [
                "WARNING: [not-listed] line 1: text; 7 more like it, on lines 2-4, 6, 8, 10 and others (--verbose lists all). Look."
            ]
        );
    }
}

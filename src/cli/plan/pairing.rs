//! Pairs a plan's outputs with the reports: by number, and then by the file's name.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::Path;

use rtfpage::review::{OutputNumber, Printed};

use super::output::{PlannedOutput, excel_keys};

/// Of the reports that share a number or a word of their names, no more are weighed for one row.
const MOST_CANDIDATES: usize = 100;
/// Of the words in a file's name.
const MOST_WORDS: usize = 16;

/// What a planned output is among the reports, each given by its position.
#[derive(Clone, Copy, PartialEq)]
pub enum Pairing {
    Report(usize),
    /// A later output in a file that holds several.
    Within(usize),
    /// "14.1 Demographic Data" above 14.1.1, where no report has that number.
    Heading,
    /// With the row that has taken the report of its number, if any.
    Missing(Option<usize>),
}

/// What speaks for a pair. The fields are in the order of their weight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    is_planned: bool,
    has_number: bool,
    has_kind: bool,
    has_whole_name: bool,
    has_name: bool,
    other_titles: Reverse<usize>,
    /// It is not only what Excel may have made of the number.
    is_exact: bool,
}

/// A way to look a report up.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Number(String),
    Excel(String),
    Name(String),
    PartOfName(String),
    LaterNumber(String),
}

pub fn pair(outputs: &[&PlannedOutput], reports: &[(&Path, &Printed)]) -> Vec<Pairing> {
    let mut index = HashMap::<Key, Vec<usize>>::new();
    let mut numbers = Vec::new();
    for (at, (path, printed)) in reports.iter().enumerate() {
        let words = words(&path.to_string_lossy());
        // A figure that is one picture has its number only in its name.
        let label = if printed.number.is_empty() { &words.join("_") } else { &printed.number };
        let number = OutputNumber::starting(label).map(|(number, _)| number);
        let parts = number.iter().map(|number| number.parts.clone());
        let runs = (1..words.len().min(MOST_WORDS))
            .flat_map(|length| words.windows(length).take(MOST_WORDS));
        let keys = (parts.clone().map(Key::Number))
            .chain(parts.flat_map(|parts| excel_keys(&parts)).map(Key::Excel))
            .chain([Key::Name(words.join("_"))])
            .chain(runs.map(|run| Key::PartOfName(run.join("_"))))
            .chain(printed.all_numbers().map(|number| Key::LaterNumber(number.parts)));
        keys.for_each(|key| index.entry(key).or_default().push(at));
        numbers.push(number);
    }
    let with = |key: Key| index.get(&key).into_iter().flatten().copied().take(MOST_CANDIDATES);

    let mut pairs = Vec::new();
    for (row, output) in outputs.iter().enumerate() {
        let (stated, titles) = (output.stated_number(), output.titles());
        let names = [&output.file, &output.number].into_iter().chain(&output.names);
        let names =
            Vec::from_iter(names.map(|name| words(name).join("_")).filter(|it| !it.is_empty()));
        let is_of_kind = |at: &usize| {
            let own = numbers[*at].as_ref().map_or("", |number| &number.kind);
            stated.as_ref().is_none_or(|it| it.kind.is_empty() || own.is_empty() || it.kind == own)
        };
        let exact = stated.iter().flat_map(|number| with(Key::Number(number.parts.clone())));
        let exact = Vec::from_iter(exact.filter(is_of_kind));
        let loose = output.excel_keys().into_iter().flat_map(|key| with(Key::Excel(key)));
        let loose = Vec::from_iter(loose.filter(is_of_kind));
        let whole = Vec::from_iter(names.iter().flat_map(|name| with(Key::Name(name.clone()))));
        let part =
            output.names.iter().flat_map(|name| with(Key::PartOfName(words(name).join("_"))));
        let part = Vec::from_iter(part);
        for at in [&exact, &loose, &whole, &part].into_iter().flatten() {
            let (path, printed) = reports[*at];
            let fit = Fit {
                is_planned: !output.is_dropped,
                has_number: exact.contains(at) || loose.contains(at),
                has_kind: numbers[*at].as_ref().is_some_and(|it| it.kind == output.likely_kind),
                has_whole_name: whole.contains(at) && is_in_folder(path, &output.file),
                has_name: whole.contains(at) || part.contains(at),
                other_titles: Reverse(printed.lacks(&titles).len()),
                is_exact: exact.contains(at),
            };
            // One program writes many outputs, so part of a name does not outweigh another number.
            let has_titles = !titles.is_empty() && fit.other_titles.0 == 0;
            if fit.has_number
                || whole.contains(at)
                || has_titles
                || stated.is_none()
                || printed.number.is_empty()
            {
                pairs.push((Reverse(fit), row, *at));
            }
        }
    }
    pairs.sort_unstable();

    let mut pairings = vec![Pairing::Missing(None); outputs.len()];
    let mut owners = vec![None; reports.len()];
    for (Reverse(fit), row, at) in pairs {
        match (pairings[row], owners[at]) {
            (Pairing::Missing(_), None) => {
                (pairings[row], owners[at]) = (Pairing::Report(at), Some(row))
            }
            (Pairing::Missing(None), owner) if fit.is_exact => {
                pairings[row] = Pairing::Missing(owner)
            }
            _ => {}
        }
    }
    for (row, output) in outputs.iter().enumerate() {
        let (Pairing::Missing(None), Some(number)) = (pairings[row], output.stated_number()) else {
            continue;
        };
        let holds = |at: &usize| reports[*at].1.all_numbers().any(|own| own.agrees_with(&number));
        let is_above_next = outputs.get(row + 1).is_some_and(|next| output.is_above(next));
        let is_bare = number.kind.is_empty() && output.file.is_empty() && output.names.is_empty();
        if let Some(at) = with(Key::LaterNumber(number.parts.clone())).find(holds) {
            pairings[row] = Pairing::Within(at);
        } else if is_bare && output.lines.len() == 1 && is_above_next {
            pairings[row] = Pairing::Heading;
        }
    }
    pairings
}

/// Those of a file's name, in lower case and without an ending such as `.rtf` or `.sas`.
fn words(path: &str) -> Vec<String> {
    let name = path.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
    let endings = ["rtf", "pdf", "doc", "docx", "lst", "sas", "r", "py"];
    let stem = name.rsplit_once('.').filter(|(_, ending)| endings.contains(ending));
    let words = stem.map_or(&name[..], |(stem, _)| stem).split(|c: char| !c.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}

/// Whether `path` is in the folder that the plan's `file` names, if that names one.
fn is_in_folder(path: &Path, file: &str) -> bool {
    let own = path.parent().and_then(Path::file_name).unwrap_or_default();
    file.rsplit(['/', '\\']).nth(1).is_none_or(|folder| own.eq_ignore_ascii_case(folder))
}

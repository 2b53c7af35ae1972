//! Says in plain words what a run did.

use rtfpage::{Standing, Written};

use super::manifest::{ManifestEntry, Status};
use crate::cli::message::{Message, count};

/// The kinds of splice that repeat lines, each with the roles of those lines.
const LINES: [(&str, &[&str]); 3] = [
    ("titles", &["titles", "captions"]),
    ("headings", &["headings"]),
    ("footnotes", &["notes", "footnotes"]),
];

/// The messages after which a page may be without its lines.
const LEFT_OUT: [&str; 6] =
    ["role-in-doubt", "not-guessed", "no-room", "left-alone", "page-spills", "row-too-tall"];

/// What the reader sees of other kinds of splice. Rules, gaps and blank rows are not worth a word.
const OUTCOMES: &[(&str, &str)] = &[
    ("join", "old pages joined"),
    ("width", "columns fitted"),
    ("panel", "cut into panels"),
    ("page-order", "panels take turns"),
    ("margin", "page header and footer moved into the body"),
    ("page-by", "page variable shown"),
    ("continued-below", "continuation lines added"),
    ("note", "notes added"),
    ("page-note", "marked footnotes only where needed"),
    ("page-number", "page numbers set"),
    ("symbol", "signs written"),
    ("indent", "indents set"),
    ("decimals", "numbers aligned"),
];

/// For each kind of splice: what was done, and to what.
const WORDS: &[(&str, &str, &str)] = &[
    ("panel", "wrote", "panel"),
    ("page-order", "moved", "page"),
    ("break", "added", "page break"),
    ("titles", "added", "title block"),
    ("headings", "added", "heading block"),
    ("footnotes", "added", "footnote block"),
    ("label", "added", "group label"),
    ("continued-below", "added", "continuation line"),
    ("gap", "added", "gap"),
    ("panel-gap", "added", "panel separator"),
    ("note", "added", "note"),
    ("page-by", "added", "page variable line"),
    ("shrink", "shrank", "empty last paragraph"),
    ("join", "removed", "old break"),
    ("spacer", "removed", "blank row"),
    ("margin", "emptied", "header or footer block"),
];

/// The kinds of which one thing may take several splices, so that only the edits can be counted.
const EDITED: &[(&str, &str)] = &[
    ("key", "key cells"),
    ("rule", "rules"),
    ("definition", "row definitions"),
    ("page-number", "page numbers"),
    ("rebreak", "old breaks"),
    ("symbol", "signs"),
    ("indent", "indents"),
    ("decimals", "the alignment of numbers"),
    ("width", "column widths"),
    ("page-note", "footnotes that a page does not need"),
];

/// "3 files: 2 paginated, 0 unchanged, 1 failed", with the words that `done` gives.
pub fn tally(entries: &[ManifestEntry], done: &[(Status, &str)]) -> String {
    let with = |status| entries.iter().filter(|entry| entry.status == status).count();
    let doubtful = entries.iter().filter(|entry| {
        entry.status != Status::Failed && entry.messages.iter().any(Message::is_warning)
    });
    let done = done.iter().map(|&(status, what)| (with(status), what));
    let rest = [(with(Status::Failed), "failed"), (doubtful.count(), "to look at")];
    let parts = done.chain(rest.into_iter().filter(|(number, _)| *number > 0));
    let parts: Vec<_> = parts.map(|(number, what)| format!("{number} {what}")).collect();
    format!("{}: {}", count(entries.len(), "file"), parts.join(", "))
}

/// "9 pages before, 11 after".
pub fn pages(entries: &[ManifestEntry]) -> String {
    let before = entries.iter().filter_map(|entry| entry.pages_before).sum();
    let after: usize = entries.iter().filter_map(|entry| entry.pages_after).sum();
    format!("{} before, {after} after", count(before, "page"))
}

/// "4 pages (3 before); titles, headings and footnotes on each; groups named again (inferred)".
pub fn describe(entry: &ManifestEntry) -> String {
    let after = entry.pages_after.unwrap_or(0);
    let mut pages = count(after, "page");
    if let Some(before) = entry.pages_before.filter(|before| *before != after) {
        pages += &format!(" ({before} before)");
    }
    if entry.changes.is_empty() {
        return pages + "; nothing to add";
    }
    if entry.status == Status::Unchanged {
        return pages + "; already paginated, nothing to add";
    }
    let has = |kind: &str| entry.changes.contains_key(kind);
    let labels = has("label").then(|| format!("groups named again{}", doubt(entry, &["labels"])));
    let outcomes = OUTCOMES.iter().filter(|(kind, _)| has(kind)).map(|(_, words)| (*words).into());
    let clauses = [repeated_lines(entry), labels, filled_keys(&entry.written)];
    let mut clauses: Vec<String> = clauses.into_iter().flatten().chain(outcomes).collect();
    if clauses.is_empty() {
        let has_breaks = has("break") || has("rebreak");
        clauses.push(if has_breaks { "page breaks set" } else { "tidied" }.into());
    }
    format!("{pages}; {}", clauses.join("; "))
}

/// "titles (inferred) and footnotes on each".
fn repeated_lines(entry: &ManifestEntry) -> Option<String> {
    let copied = LINES.iter().filter_map(|(kind, roles)| {
        Some((format!("{kind}{}", doubt(entry, roles)), *entry.changes.get(kind)?))
    });
    let (names, copies): (Vec<String>, Vec<usize>) = copied.unzip();
    let names = match names.split_last()? {
        (only, []) => only.clone(),
        (last, others) => format!("{} and {last}", others.join(", ")),
    };
    // The author's own pages were not looked at, so "each" needs every break to be ours.
    let breaks = entry.changes.get("break").copied().unwrap_or(0);
    let is_on_each = entry.pages_after == Some(breaks + 1)
        && copies.iter().all(|copies| *copies >= breaks)
        && !entry.messages.iter().any(|said| LEFT_OUT.contains(&said.code()));
    Some(names + if is_on_each { " on each" } else { " repeated" })
}

/// " (inferred)", if one of these roles was written on no more than that.
fn doubt(entry: &ManifestEntry, roles: &[&str]) -> &'static str {
    let is_inferred =
        |written: &Written| written.standing == Standing::Inferred && roles.contains(&written.role);
    if entry.written.iter().any(is_inferred) { " (inferred)" } else { "" }
}

/// "; added 3 page breaks, 3 title blocks; made 12 edits to rules", for `--verbose`.
pub fn counts(entry: &ManifestEntry) -> String {
    let (changes, mut line) = (&entry.changes, String::new());
    if entry.status == Status::Unchanged {
        return line;
    }
    let known = WORDS
        .iter()
        .filter_map(|&(kind, verb, noun)| Some((verb, count(*changes.get(kind)?, noun))));
    let edited = EDITED.iter().filter_map(|&(kind, things)| {
        Some(("made", format!("{} to {things}", count(*changes.get(kind)?, "edit"))))
    });
    let others = changes
        .iter()
        .filter(|(kind, _)| WORDS.iter().all(|words| words.0 != **kind))
        .filter(|(kind, _)| EDITED.iter().all(|words| words.0 != **kind))
        .map(|(kind, &number)| ("made", count(number, &format!("{kind} change"))));
    let mut last_verb = None;
    for (verb, what) in known.chain(edited).chain(others) {
        line += &match last_verb.replace(verb) == Some(verb) {
            true => format!(", {what}"),
            false => format!("; {verb} {what}"),
        };
    }
    line
}

/// "filled in Subject (inferred), Visit (stated)".
fn filled_keys(written: &[Written]) -> Option<String> {
    let key = |role: &Written| {
        // A heading such as "Standard Error" would set off the tools that scan SAS logs.
        let is_plain = |heading: &&str| {
            !["error", "warning"].iter().any(|word| heading.to_lowercase().contains(word))
                && !heading.contains(char::is_control)
        };
        let by_number = || format!("column {}", role.column.unwrap_or_default());
        let name = role.heading.as_deref().filter(is_plain).map_or_else(by_number, String::from);
        format!("{name} ({})", role.standing)
    };
    let keys: Vec<_> = written.iter().filter(|role| role.column.is_some()).map(key).collect();
    (!keys.is_empty()).then(|| format!("filled in {}", keys.join(", ")))
}

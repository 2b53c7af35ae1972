//! Says in plain words what pagination did to a file.

use std::collections::BTreeMap;

use super::message::count;

/// For each kind of splice: what was done, and to what.
const WORDS: [(&str, &str, &str); 20] = [
    ("break", "added", "page break"),
    ("titles", "added", "title block"),
    ("headings", "added", "heading block"),
    ("footnotes", "added", "footnote block"),
    ("label", "added", "group label"),
    ("key", "added", "key value"),
    ("continued-below", "added", "continuation line"),
    ("gap", "added", "gap"),
    ("note", "added", "note"),
    ("rule", "adjusted", "rule"),
    ("definition", "adjusted", "row definition"),
    ("page-number", "adjusted", "page number"),
    ("rebreak", "adjusted", "old break"),
    ("join", "removed", "old break"),
    ("spacer", "removed", "blank row"),
    ("margin", "emptied", "page margin"),
    ("symbol", "made", "symbol change"),
    ("indent", "made", "indent change"),
    ("decimals", "made", "decimal tab change"),
    ("page-note", "made", "page note change"),
];

/// "3 pages before, 4 after; added 3 page breaks, 3 title blocks".
pub fn describe(before: usize, after: usize, changes: &BTreeMap<&str, usize>) -> String {
    let known = WORDS
        .iter()
        .filter_map(|&(kind, verb, noun)| Some((verb, count(*changes.get(kind)?, noun))));
    let others = changes
        .iter()
        .filter(|(kind, _)| WORDS.iter().all(|words| words.0 != **kind))
        .map(|(kind, &number)| ("made", count(number, &format!("{kind} change"))));
    let mut line = format!("{} before, {after} after", count(before, "page"));
    let mut last_verb = None;
    for (verb, what) in known.chain(others) {
        line += &match last_verb.replace(verb) == Some(verb) {
            true => format!(", {what}"),
            false => format!("; {verb} {what}"),
        };
    }
    if last_verb.is_none() {
        line += "; nothing to add";
    }
    line
}

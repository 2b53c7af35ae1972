//! `number-twice`: two files with one output's number.

use std::collections::BTreeMap;

use crate::Diagnostic;
use crate::ops::bundle::comparable_number;
use crate::ops::check::facts::Facts;
use crate::ops::check::finding::{Finding, Quoted};

/// A finding for each file but the first with its number.
pub(super) fn used_twice(outputs: &[(&str, &Facts)]) -> Vec<(usize, Finding)> {
    let mut firsts = BTreeMap::new();
    let finding = |(at, (file, facts)): (usize, &(&str, &Facts))| {
        // "Appendix Table 4" is not "Table 4".
        let series = facts.number.split(|c: char| !c.is_alphabetic()).next()?.to_lowercase();
        let first = *firsts.entry((series, comparable_number(&facts.number)?)).or_insert(at);
        let (other_file, other) = outputs[first];
        if first == at || (is_part(file) && is_part(other_file) && facts.title == other.title) {
            return None;
        }
        let diagnostic = Diagnostic::warning(
            "number-twice",
            "another file has the same output number",
            "Renumber one, or take the older file out.",
        );
        let reason = match facts.title == other.title {
            true => format!("{other_file} has the same number and title"),
            false => format!("{other_file} is {} {}", other.number, other.title),
        };
        let text = format!("{} {}", facts.number, facts.title);
        let quoted = Quoted { row: "Title".into(), text, reason, ..Quoted::default() };
        Some((at, Finding { diagnostic: diagnostic.on_page(1), quoted }))
    };
    outputs.iter().enumerate().filter_map(finding).collect()
}

/// Whether a file is named as one piece of a long output, like `l_lb_part2of3.rtf`.
fn is_part(file: &str) -> bool {
    let name = file.rsplit(['/', '\\']).next().unwrap_or(file).to_lowercase();
    let mut after = name.split("part").skip(1);
    after.any(|rest| rest.trim_start_matches(['_', '-', ' ']).starts_with(char::is_numeric))
}

//! Compares the population in a plan, which is often a code such as SAF, with a page's.

use std::sync::LazyLock;

use regex::Regex;

/// They tell no population from another.
const COMMON_WORDS: [&str; 8] =
    ["population", "analysis", "set", "all", "the", "subjects", "patients", "participants"];

pub(super) fn is_named_in(text: &str) -> bool {
    static WORDS: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)\bpopulation\b|\banalysis set\b|\bset\W*$").expect("the pattern is valid")
    });
    WORDS.is_match(text)
}

/// Where the population starts in "Adverse Events - Safety Population".
pub(super) fn start_in(line: &str) -> Option<usize> {
    let start =
        [" - ", " – ", " — ", "(", "（", ", "].iter().filter_map(|gap| line.rfind(gap)).max();
    start.filter(|start| is_named_in(&line[*start..]))
}

/// Whether the page names a population, and no title could mean the planned one.
pub(super) fn contradicts(planned: &str, titles: &[&str]) -> bool {
    let could_mean = |title: &&str| {
        let own = &title[start_in(title).unwrap_or(0)..];
        is_short_for(planned, own) || (is_named_in(own) && is_short_for(own, planned))
    };
    titles.iter().any(|title| is_named_in(title)) && !titles.iter().any(could_mean)
}

/// True of "ITT" and "Intent-to-Treat", "SAFFL" and "Safety", or "PPS" and "Per Protocol".
fn is_short_for(short: &str, long: &str) -> bool {
    let (short, long) = (short.to_lowercase(), format!("{} analysis set", long.to_lowercase()));
    let is_gap = |c: char| !c.is_alphanumeric();
    let long = Vec::from_iter(long.split(is_gap).take(64));
    let mut words =
        short.split(is_gap).filter(|word| !word.is_empty() && !COMMON_WORDS.contains(word));
    words.all(|word| {
        let word = word.strip_suffix("fl").unwrap_or(word);
        let first = long.iter().position(|own| own.chars().next() == word.chars().next());
        let mut letters = long[first.unwrap_or(long.len())..].iter().flat_map(|own| own.chars());
        word.chars().all(|letter| letters.any(|own| own == letter))
    })
}

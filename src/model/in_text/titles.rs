//! Sorts the lines above a table into its caption, its subtitles and the page's running head.

use std::sync::LazyLock;

use nom::Offset;
use regex::Regex;

use super::lines::{Line, letters_and_digits};
use super::{Caption, CaptionLabel};
use crate::model::Output;
use crate::model::producer::sas;
use crate::model::report::content::legend::ShownLine;
use crate::model::report::content::name::{MOST_TITLE_LINES, TopLine, joint};
use crate::model::words::vocabulary;
use crate::rtf::document::{Excerpt, PICTURE};

/// With these a line may say whose data the table shows, or how far they can be trusted.
#[rustfmt::skip]
const QUALIFIERS: &[&str] = &[
    "population", "set", "subjects", "patients", "participants", "cut", "cutoff", "cohort", "part",
    "period", "arm", "group", "stage", "analysis", "interim", "draft", "dummy", "blinded",
    "unblinded", "safety", "efficacy", "itt", "week", "visit",
];

/// The line with which a caption starts.
pub(super) struct Anchor {
    pub position: usize,
    pub label: Option<CaptionLabel>,
}

impl Output<'_> {
    /// Finds the line with the output's number, and makes that start a line. Without a number it is
    /// the first line that may be a title.
    pub(super) fn anchor(self, lines: &mut Vec<Line>, by_lines: &[String]) -> Option<Anchor> {
        let top = |line: &Line| TopLine {
            line: ShownLine { text: line.words.text().into(), align: line.align },
            is_apart: line.is_apart,
            shares_row: line.shares_row,
        };
        let tops: Vec<_> = lines.iter().map(top).collect();
        let Some((mut position, label, _)) = self.label(&tops) else {
            let unnumbered = |(position, line): (usize, &Line)| {
                Some(Anchor { position, label: Some(label_with_field(line.words.text())?) })
            };
            if let Some(anchor) = lines.iter().enumerate().find_map(unnumbered) {
                return Some(anchor);
            }
            let is_title = |line: &Line| {
                !names_study(line.words.text())
                    && !line.words.text().contains(PICTURE)
                    && !by_lines.contains(&letters_and_digits(line.words.text()))
            };
            let alone = lines.iter().position(|line| is_title(line) && !line.shares_row);
            // "TSFAE01:<tab>Adverse Events" is a title in two parts.
            let is_named =
                lines.first().is_some_and(|line| is_title(line) && line.key.ends_with(':'));
            let position = is_named.then_some(0).or(alone).or(lines.iter().position(is_title));
            return position.map(|position| Anchor { position, label: None });
        };
        let start = tops[position].line.text.as_str().offset(label.text);
        if start > 0 {
            let Line { words, .. } = lines[position].clone();
            let before = words.text()[..start].trim_end_matches([' ', '|', '-']);
            let parts =
                [words.part(before), words.part(&words.text()[start..])].map(|words| Line {
                    key: self.steady(&crate::text::single_spaced(words.text())),
                    words,
                    shares_row: true,
                    ..lines[position].clone()
                });
            lines.splice(position..=position, parts);
            position += 1;
        }
        let (word, length) = (sequence_name(&label.word), label.text.len());
        Some(Anchor { position, label: Some(CaptionLabel { word, number: label.number, length }) })
    }
}

/// The label of "Table . Wages", whose number is a field that Word has yet to fill in.
fn label_with_field(text: &str) -> Option<CaptionLabel> {
    let (_, word, rest) = vocabulary::output_word(text)?;
    let rest = rest.strip_prefix(' ').filter(|rest| rest.starts_with(['.', ':', ' ']))?;
    let (word, length) = (sequence_name(&word.to_lowercase()), text.len() - rest.len());
    Some(CaptionLabel { word, number: String::new(), length })
}

/// What Word would call the outputs for which a report has this `word`.
fn sequence_name(word: &str) -> String {
    let mut letters = word.chars();
    match word {
        "fig" | "graph" => "Figure".into(),
        "" | "tab" | "output" | "exhibit" | "appendix" => "Table".into(),
        _ => letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect(),
    }
}

fn words(text: &str) -> impl Iterator<Item = String> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(str::to_lowercase)
}

/// "Protocol: 301" and "Study ABC-301", but not "Study Day 8" or "Protocol Deviations".
fn names_study(text: &str) -> bool {
    static NAME: LazyLock<Regex> = LazyLock::new(|| {
        let name = r"(?i:protocol|study|sponsor|client|company|project|compound|方案|申办方)(?i: (?:id|no\.?|number|code|name)|编号)?";
        let code = r"[\s#:：–—-]*(?:[A-Z]+\s)?\S*[0-9]\S*";
        let line = format!(
            r"^(?:{name}(?:\s*[:：][^:：=,;]*|{code})|(?i:confidential|the sas system|page \w+ of \w+))$"
        );
        Regex::new(&line).expect("the pattern is valid")
    });
    let mut parts = text.split("  ").map(str::trim).filter(|part| !part.is_empty());
    (NAME.is_match(text) || parts.all(|part| NAME.is_match(part))) && !qualifies(text)
}

fn qualifies(text: &str) -> bool {
    words(text).any(|word| QUALIFIERS.contains(&word.as_str()))
}

/// What becomes of one line above a table.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    RunningHead,
    /// Text that leads up to the caption.
    Lead,
    Caption,
    Subtitle,
}

/// `holds_throughout` says whether all the output's BY groups have a line.
pub(super) fn uses(
    lines: &[Line],
    anchor: Option<&Anchor>,
    holds_throughout: impl Fn(&Line) -> bool,
) -> Vec<Use> {
    let mut uses = vec![Use::Subtitle; lines.len()];
    let start = anchor.map_or(lines.len(), |anchor| anchor.position);
    let is_numbered = anchor.is_some_and(|anchor| anchor.label.is_some());
    // The sponsor's name cannot be told by its words, but stands above or beside what can.
    let is_surely_head = |line: &Line| line.was_stamped || names_study(line.words.text());
    let head_end = lines[..start].iter().rposition(is_surely_head).map_or(0, |last| last + 1);
    let mut has_title = anchor.is_some_and(|anchor| {
        let (label, first) = (anchor.label.as_ref(), &lines[start]);
        let after_label = &first.words.text()[label.map_or(0, |label| label.length)..];
        after_label.contains(char::is_alphanumeric) && !first.key.ends_with(':')
    });
    let is_title_above = !has_title && start + 1 == lines.len();
    for (position, line) in lines[..start].iter().enumerate() {
        let text = line.words.text();
        let is_aside = line.shares_row
            || (line.is_in_margin && line.align != lines[start.min(lines.len() - 1)].align);
        let says_whose =
            qualifies(text) || text.contains([':', '：']) || sas::is_surely_by_line(text);
        // "Acme Pharma", but not "Males only" or "Intent-to-Treat".
        let may_be_name = !is_title_above
            && !text.split([' ', '-']).any(|word| word.starts_with(char::is_lowercase));
        let stands_in_head = position < head_end || is_aside;
        uses[position] = match () {
            _ if !holds_throughout(line) => Use::Subtitle,
            _ if names_study(text) => Use::RunningHead,
            _ if says_whose || !is_numbered => Use::Subtitle,
            _ if stands_in_head && may_be_name => Use::RunningHead,
            _ if stands_in_head || line.is_in_margin => Use::Subtitle,
            _ => Use::Lead,
        };
    }
    let Some(first) = uses.get_mut(start) else { return uses };
    *first = Use::Caption;
    for position in (start + 1..lines.len()).take(MOST_TITLE_LINES) {
        let (line, text) = (&lines[position], lines[position].words.text());
        let goes_on = !line.is_apart && !line.shares_row && line.align == lines[position - 1].align;
        let is_other = vocabulary::output_named(text).is_some()
            || vocabulary::opens_note(text)
            || text.contains(PICTURE);
        if !holds_throughout(line) || is_other || (has_title && !goes_on) {
            break;
        }
        (uses[position], has_title) = (Use::Caption, true);
    }
    uses
}

/// `lines` as one paragraph, with single spaces. The first starts with the `label`.
pub(super) fn caption(lines: &[&Line], label: Option<CaptionLabel>) -> Option<Caption> {
    let (first, length) = (&lines.first()?.words, label.as_ref().map_or(0, |label| label.length));
    let (name, rest) = (first.slice(0..length), first.slice(length..first.text().len()));
    let mut title = single_spaced(&rest);
    for line in &lines[1..] {
        let has_title = title.text().contains(char::is_alphanumeric);
        title.append_plain(if has_title { joint(title.text(), line.words.text()) } else { " " });
        title.append(&single_spaced(&line.words));
    }
    Some(Caption { label: label.map(|label| (label, single_spaced(&name))), title })
}

fn single_spaced(words: &Excerpt) -> Excerpt {
    let text = words.text();
    let is_spare = |(at, _): &(usize, &str)| text[..*at].ends_with(' ');
    words.without(text.match_indices(' ').filter(is_spare).map(|(at, _)| at..at + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_line_that_names_the_study_and_no_more_is_a_running_head() {
        for line in
            ["Protocol: 043", "Study ABC-301", "Protocol No. X1", "Study – CDISC 360   Page x of y"]
        {
            assert!(names_study(line), "{line}");
        }
        for line in [
            "Study Day 8",
            "Study Period: Double-blind",
            "Protocol Deviations",
            "Study 301 Adverse Events",
            "Protocol: 301   Treatment: Placebo",
            "Study: 301 Cohort A",
        ] {
            assert!(!names_study(line), "{line}");
        }
    }
}

//! What an output says of its subjects, its data and its run, to hold against the others.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashSet;

use crate::model::{Output, Passage, PassageRole};
use crate::rtf::Field;
use crate::rtf::document::Document;
use crate::text::date::PrintedDate;
use crate::text::{given_marks, single_spaced, stamp, value, without_continued};

/// A table with more counts in its headers is one of sites or visits.
const MOST_ARMS: usize = 32;
/// No title is longer. This keeps what is held of an output small.
const LONGEST_LINE: usize = 400;

/// The dates of the data, each with the words that label it.
pub(crate) const DATA_DATES: [(&str, &str); 4] = [
    ("data cut-off", r"cut[- ]?off|data ?cut|\bdco\b|data as of|截止"),
    ("snapshot", "snapshot"),
    ("extraction", "extract"),
    ("database lock", r"\block"),
];

#[derive(Clone, Debug, Default)]
pub(crate) struct Claims {
    /// `None` if the titles name none, or if an arm has several N, as in BY groups.
    pub population: Option<Population>,
    /// In the order of [`DATA_DATES`]. `None` too where the output gives several.
    pub data_dates: [Option<Box<Dated>>; DATA_DATES.len()],
    pub run: Option<Box<Dated>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Population {
    /// As a title has it.
    pub name: String,
    /// Equal for outputs of the same subjects: the name's words, and all that narrows it down.
    pub key: String,
    pub arms: Vec<Arm>,
}

#[derive(Clone, Debug)]
pub(crate) struct Arm {
    pub key: String,
    pub n: u64,
    pub heading: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Dated {
    pub date: PrintedDate,
    pub text: String,
    pub in_title: bool,
}

impl Claims {
    pub(crate) fn of(output: Output) -> Self {
        let (mut claims, mut titles) = (Self::default(), Vec::new());
        let (mut seen, mut has_several) = (FxHashSet::default(), [false; DATA_DATES.len()]);
        for passage in output.titles_and_footnotes() {
            let text = typed_text(output.document, passage);
            let lines = text.lines().filter(|line| seen.insert(line.to_string()));
            for line in lines {
                let in_title = passage.role == PassageRole::Title;
                claims.add_dates(&single_spaced(line), in_title, &mut has_several);
                let line = without_continued(line, &given_marks(output.options));
                let pieces = line.split('\t').flat_map(|piece| piece.split("   "));
                let pieces = pieces.filter(|piece| in_title && piece.len() <= LONGEST_LINE);
                titles.extend(pieces.map(without_count));
            }
        }
        for (date, has_several) in claims.data_dates.iter_mut().zip(has_several) {
            date.take_if(|_| has_several);
        }
        Self { population: Population::of(output, &titles), ..claims }
    }

    fn add_dates(&mut self, line: &str, in_title: bool, has_several: &mut [bool]) {
        static LABELS: LazyLock<[Regex; DATA_DATES.len()]> = LazyLock::new(|| {
            DATA_DATES.map(|(_, words)| pattern(&format!("(?i)(?:{words})[^.;0-9]{{0,16}}$")))
        });
        for found in stamp::candidates(line).into_iter().filter(|found| !found.is_path) {
            let text = &line[found.place];
            let Some(date) = PrintedDate::read(text) else { continue };
            let dated = Box::new(Dated { date, text: text.into(), in_title });
            if found.is_stamp {
                // Each page may have its own time, and nothing that is reported is later than the run.
                let moment = |date: PrintedDate| (date.readings, date.time);
                if self.run.as_ref().is_none_or(|run| moment(run.date) < moment(date)) {
                    self.run = Some(dated);
                }
            } else if let Some(kind) = LABELS.iter().position(|label| label.is_match(found.label)) {
                let first = self.data_dates[kind].get_or_insert(dated);
                has_several[kind] |= first.date.readings != date.readings;
            }
        }
    }
}

/// Without the results of date fields, which tell when Word last opened the file.
fn typed_text(document: &Document, passage: Passage) -> String {
    let mut text = String::new();
    for paragraph in passage.paragraphs {
        for run in document.visible_runs(paragraph) {
            let mut fields = document.fields_at(run.source.range(), passage.in_margin);
            let is_date = fields.any(|field| {
                let name = Field::parse(&document.landmark_text(field)).name;
                field.result().contains(&run.source.end())
                    && (name.ends_with("DATE") || name == "TIME")
            });
            text += if is_date { " " } else { document.run_text(run) };
        }
        text.push('\n');
    }
    text
}

impl Population {
    fn of(output: Output, titles: &[String]) -> Option<Self> {
        let (mut arms, mut keys) = (Vec::<Arm>::new(), BTreeSet::new());
        for (count, header) in output.header_counts() {
            // "Period 1" over "Placebo (N=86)".
            let above = header.iter().take_while(|row| value::arm_size(row).is_none());
            keys.extend(above.flat_map(|row| restrictions(row)));
            let arm = Arm { key: count.arm, n: count.n.parse().ok()?, heading: header.join(" ") };
            match arms.iter().find(|known| known.key == arm.key) {
                Some(known) if known.n == arm.n => {}
                None if arms.len() < MOST_ARMS => arms.push(arm),
                _ => return None,
            }
        }
        arms.first()?;
        let names = Vec::from_iter(titles.iter().filter_map(|line| population_in(line)));
        keys.extend(names.iter().map(|name| population_key(name)));
        keys.extend(titles.iter().flat_map(|line| restrictions(line)));
        let (name, key) = (names.first()?.to_string(), Vec::from_iter(keys).join("|"));
        (key.len() <= 2 * LONGEST_LINE).then_some(Self { name, key, arms })
    }
}

/// A title without any such as "(N=254)".
fn without_count(title: &str) -> String {
    static COUNT: LazyLock<Regex> = LazyLock::new(|| pattern(r",? ?\(?\b[Nn] ?= ?[0-9,]+\)?"));
    COUNT.replace_all(&single_spaced(title), "").into_owned()
}

/// The population that a title names, through the end of the line: "Safety Population, Part A".
fn population_in(line: &str) -> Option<&str> {
    static NAME: LazyLock<Regex> = LazyLock::new(|| {
        let people = "(?:subjects|patients|participants)";
        let known = "(?:all|randomi[sz]ed|treated|enrolled|screened|m?itt|safety)";
        let name = format!(r"\b(?:population|set)\b|\b{known} {people}|析集|集団|人群");
        pattern(&format!(
            r"(?i)\b(?:population|analysis set) ?[:=] ?(.+)|^(?:.*(?:[(\[（,:–—]| - |\b(?:in|for) the ))? ?(.*(?:{name}).*)"
        ))
    });
    let name = NAME.captures(line)?.iter().skip(1).flatten().next()?.as_str();
    Some(name.trim_end_matches([')', ']', '）', '*']))
}

/// "safety" for "Safety Population" and for "SAFETY ANALYSIS SET".
fn population_key(name: &str) -> String {
    const IDLE: [&str; 8] =
        ["population", "analysis", "set", "all", "the", "subjects", "patients", "participants"];
    let name = name.to_lowercase();
    let words = name.split(|c: char| !c.is_alphanumeric() && !"<>≤≥".contains(c));
    let key: String = words.filter(|word| !IDLE.contains(word)).collect();
    key.replace("intenttotreat", "itt").replace("intentiontotreat", "itt").replace("ised", "ized")
}

/// The words of a title that may narrow its population down. Where it is not plain how far they
/// reach, they are the whole line, which no other output is likely to have.
fn restrictions(line: &str) -> impl Iterator<Item = String> {
    static WORDS: LazyLock<Regex> = LazyLock::new(|| {
        let people = "(?:subjects|patients|participants)";
        let open = format!(
            r"^.*(?:\b(?:sub-?group|subset|sub-?study|strat(?:um|a)|aged|who|only|excluding|period|extension|(?:in|for|among) (?:\S+ ){{0,3}}{people})\b|\bage\b.*[<>≤≥]).*|^[^=]{{1,40}}=.*"
        );
        let numbered = r"\b(?:protocol|study|pool|cohort|part|phase|stage|site)\b[ :#]*(?:\S*[0-9]\S*|[a-z]\b|[iv]+\b)";
        let named = r"\b(?:males?|females?|men|women|elderly|adults?|adolescents?|children|p(?:a?e)diatric|completers|responders|open.label|follow.up)\b";
        pattern(&format!("(?i){open}|{numbered}|{named}"))
    });
    WORDS.find_iter(line).map(|words| words.as_str().to_lowercase().replace([' ', ':'], ""))
}

fn pattern(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the pattern is valid")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_population_has_one_key_however_a_title_writes_it() {
        let key = |line| population_in(line).map(population_key);
        for line in [
            "Safety Population",
            "(SAFETY ANALYSIS SET)",
            "Population: Safety",
            "Table 14.1.2 Disposition (Safety population)",
            "Table 3: Vital Signs - Safety Set",
            "All Safety Subjects",
            "Adverse Events in the Safety Population",
        ] {
            assert_eq!(key(line).as_deref(), Some("safety"), "{line}");
        }
        assert_eq!(key("Intent-to-Treat Population"), key("ITT Subjects"));
        assert_ne!(key("Safety Population, Japan"), key("Safety Population"));
        assert_eq!([key("Subjects with Events"), key("Time to Onset")], [None, None]);
    }
}

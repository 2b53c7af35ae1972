//! Holds the titles and footnotes that a plan states against those that an output prints.
//!
//! The page's lines are joined, so it does not matter where either side wraps. A planned line must
//! start and end where a line of the page does, or beside another planned line. So "Adverse Events"
//! is not found in "Serious Adverse Events".

pub(crate) mod number;
mod population;
pub(crate) mod wording;

use std::collections::BTreeSet;
use std::fmt::Display;
use std::ops::Range;

use self::number::OutputNumber;
use self::wording::{fixed_stretches, key, printed_lines};
use super::facts::Facts;
use super::finding::{Finding, Quoted};
use crate::model::LineAround;
use crate::{BundleItem, Diagnostic};

/// In bytes of a [`key`]: the most that a placeholder stands for.
const LONGEST_FILLING: usize = 200;
/// A planned line is tried at no more places than this.
const MOST_PLACES: usize = 500;

const MEND: &str = "Mend the program or the plan.";

/// What a planned line is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineRole {
    /// One title, or several with line ends between them.
    Title,
    /// Likewise.
    Footnote,
    /// The name or code of a population, which a title should name.
    Population,
}

/// One cell of a plan.
#[derive(Clone, Debug)]
pub struct PlannedLine {
    /// What it is.
    pub role: LineRole,
    /// As it was typed.
    pub text: String,
    /// For each line that it prints, the stretches between the placeholders.
    lines: Vec<Vec<String>>,
}

/// An output's number, titles and footnotes.
#[derive(Default)]
pub struct Printed {
    /// Such as "Table 14.3.1". Empty if it has none.
    pub number: String,
    /// Each with its place in `joined`.
    lines: Vec<(LineAround, Range<usize>)>,
    joined: String,
    /// Where in `joined` a planned line may start or end.
    edges: BTreeSet<usize>,
    /// Where it may only start: after the "Note:" or "TSFAE01:" that a macro puts before it.
    starts: BTreeSet<usize>,
}

impl PlannedLine {
    /// `text` may hold SAS's escapes, raw RTF and placeholders.
    pub fn new(role: LineRole, text: &str) -> Self {
        let lines = printed_lines(text).into_iter().map(|line| fixed_stretches(&line));
        let lines = lines.filter(|stretches| stretches.iter().any(|fixed| !fixed.is_empty()));
        Self { role, text: text.into(), lines: lines.collect() }
    }

    /// That the page lacks this line, which is at `place` in the plan, and has `instead`.
    pub fn finding(&self, place: &impl Display, instead: String) -> Finding {
        let message = |what| format!("no {what} is as in the plan's {place}");
        let (row, diagnostic) = match self.role {
            LineRole::Footnote => {
                ("Footnote", Diagnostic::warning("footnote-differs", message("footnote"), MEND))
            }
            _ => ("Title", Diagnostic::warning("title-differs", message("title"), MEND)),
        };
        let reason = format!("The plan has: {}", self.text);
        let quoted = Quoted { row: row.into(), text: instead, reason, ..Quoted::default() };
        Finding { diagnostic, quoted }
    }

    /// Whether a program has something to fill in.
    pub fn has_placeholder(&self) -> bool {
        self.lines.is_empty() || self.lines.iter().any(|stretches| stretches.len() > 1)
    }
}

impl From<&Facts> for Printed {
    fn from(facts: &Facts) -> Self {
        Self::new(&facts.number, &facts.lines)
    }
}

impl From<&BundleItem> for Printed {
    fn from(item: &BundleItem) -> Self {
        Self::new(&item.number, &item.lines)
    }
}

impl Printed {
    fn new(number: &str, lines: &[LineAround]) -> Self {
        let mut printed = Self { number: number.into(), edges: [0].into(), ..Self::default() };
        for line in lines {
            let start = printed.joined.len();
            // In a listing's fixed font, spaces do the work of tabs.
            for piece in printed_lines(&line.text).iter().flat_map(|line| line.split("  ")) {
                printed.add(piece);
            }
            printed.lines.push((line.clone(), start..printed.joined.len()));
        }
        printed
    }

    fn add(&mut self, piece: &str) {
        let start = self.joined.len();
        let offset = |at: usize| start + key(&piece[..at]).len();
        let label = piece.find(&self.number).map(|at| [at, at + self.number.len()]);
        let own = OutputNumber::starting(piece).filter(|(number, _)| !number.kind.is_empty());
        let own = own.map(|(_, rest)| piece.len() - rest.len());
        let edges = label.into_iter().flatten().chain(own).chain(population::start_in(piece));
        self.edges.extend(edges.chain([piece.len()]).map(offset));
        self.starts.extend(piece.find(':').filter(|at| !piece[..*at].contains(' ')).map(offset));
        self.joined += &key(piece);
    }

    /// That its number is not the `planned` one, which is at `place` in the plan.
    pub fn other_number(&self, planned: &str, place: &impl Display) -> Finding {
        let mut finding =
            PlannedLine::new(LineRole::Title, planned).finding(place, self.number.clone());
        finding.diagnostic.message =
            format!("it is {}, and {planned} in the plan's {place}", self.number);
        finding
    }

    /// Those with which its titles start. A file may hold several outputs.
    pub fn all_numbers(&self) -> impl Iterator<Item = OutputNumber> {
        let numbers = self.titles().filter_map(OutputNumber::starting).map(|(number, _)| number);
        numbers.filter(|number| !number.kind.is_empty())
    }

    /// Whether each word of `text` is in the titles, so that it may be a short form of them.
    pub fn has_words_of(&self, text: &str) -> bool {
        let words = |text: &str| Vec::from_iter(text.split([' ', '-', '/']).map(key));
        let own = BTreeSet::from_iter(self.titles().flat_map(words));
        words(text).iter().all(|word| word.is_empty() || own.contains(word))
    }

    fn titles(&self) -> impl Iterator<Item = &str> {
        self.lines.iter().filter(|(line, _)| line.is_above).map(|(line, _)| &line.text[..])
    }

    /// The position of each of `planned` that is not printed, and what the page has instead.
    pub fn lacks(&self, planned: &[&PlannedLine]) -> Vec<(usize, String)> {
        let places_of =
            |cell: &&PlannedLine| Vec::from_iter(cell.lines.iter().map(|it| self.places(it)));
        let places = Vec::from_iter(planned.iter().map(places_of));
        let all = || places.iter().flatten().flatten();
        let starts = BTreeSet::from_iter(all().map(|place| place.start));
        let ends = BTreeSet::from_iter(all().map(|place| place.end));
        let is_whole = |Range { start, end }: &&Range<usize>| {
            [&self.edges, &self.starts, &ends].iter().any(|set| set.contains(start))
                && [&self.edges, &starts].iter().any(|set| set.contains(end))
        };
        let is_lacking = |index: &usize| match planned[*index].role {
            LineRole::Population => {
                population::contradicts(&planned[*index].text, &Vec::from_iter(self.titles()))
            }
            _ => places[*index].iter().any(|places| !places.iter().any(|place| is_whole(&place))),
        };
        let (lacking, found): (Vec<_>, Vec<_>) = (0..planned.len()).partition(is_lacking);
        let taken = found.iter().flat_map(|index| places[*index].iter().flatten().filter(is_whole));
        let taken = BTreeSet::from_iter(taken.map(|place| place.end));
        lacking.into_iter().map(|index| (index, self.instead(planned[index], &taken))).collect()
    }

    /// Where the stretches of one line follow each other. A placeholder at either end reaches to
    /// the nearest edge.
    fn places(&self, stretches: &[String]) -> Vec<Range<usize>> {
        let mut fixed = stretches.iter().filter(|stretch| !stretch.is_empty());
        let Some(first) = fixed.next() else { return Vec::new() };
        let is_open = |end: Option<&String>| end.is_some_and(String::is_empty);
        let bytes = self.joined.as_bytes();
        let mut places = Vec::new();
        for (mut start, _) in self.joined.match_indices(first).take(MOST_PLACES) {
            let mut ends = BTreeSet::from([start + first.len()]);
            for stretch in fixed.clone() {
                let from = ends.first().copied().unwrap_or(bytes.len());
                let window = &bytes[from..bytes.len().min(from + LONGEST_FILLING + stretch.len())];
                let found = memchr::memmem::find_iter(window, stretch);
                ends = found.map(|at| from + at + stretch.len()).collect();
            }
            if is_open(stretches.first()) {
                start = self.edges.range(..=start).next_back().copied().unwrap_or(0);
            }
            let to_edge = |end| self.edges.range(end..).next().copied().unwrap_or(end);
            let ends = ends.into_iter();
            places.extend(
                ends.map(|end| start..if is_open(stretches.last()) { to_edge(end) } else { end }),
            );
        }
        places
    }

    /// Of the lines whose ends are not `taken` by the plan's others, the one most like `planned`.
    /// If none is like it, all those on its side of the table.
    fn instead(&self, planned: &PlannedLine, taken: &BTreeSet<usize>) -> String {
        let words = |text: &str| BTreeSet::from_iter(text.split_whitespace().map(key));
        let own = words(&wording::as_printed(&planned.text));
        let is_free = |(line, place): &&(LineAround, Range<usize>)| match planned.role {
            LineRole::Population => line.is_above && population::is_named_in(&line.text),
            role => {
                line.is_above == (role == LineRole::Title)
                    && !taken.contains(&place.end)
                    && line.text != self.number
            }
        };
        let free =
            Vec::from_iter(self.lines.iter().filter(is_free).map(|(line, _)| &line.text[..]));
        let shared = |line: &&&str| words(line).intersection(&own).count();
        match free.iter().rev().max_by_key(shared).filter(|line| 2 * shared(line) >= own.len()) {
            Some(line) => (*line).into(),
            None => free[..free.len().min(10)].join("\n"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Bars part the lines of either side.
    fn differs(role: LineRole, plan: &str, page: &str) -> bool {
        let line = |text: &str| LineAround { text: text.into(), is_above: true };
        let printed = Printed::new("Table 1", &Vec::from_iter(page.split('|').map(line)));
        let planned = Vec::from_iter(plan.split('|').map(|text| PlannedLine::new(role, text)));
        !printed.lacks(&Vec::from_iter(&planned)).is_empty()
    }

    #[test]
    fn a_line_is_found_however_it_is_typed_and_wrapped() {
        for (plan, page) in [
            ("Adverse events", "Table 1: ADVERSE  EVENTS|Safety Population"),
            ("Adverse Events by Term", "Table 1|Adverse Events|by Term"),
            ("Adverse Events|Week 12", "Table 1 Adverse Events, Week 12"),
            ("Adverse Events", "Adverse Events (Intent-to-Treat Population)"),
            ("Deaths", "TSFAE01: Deaths"),
            ("Age ~{unicode 2265} 65`{super a}", "Age ≥65^{a}"),
            ("Age >= 65 (*ESC*){unicode alpha}", "Age ≥ 65 α"),
            (r"BMI (kg/m{\super 2})\line \u177? SD", "BMI (kg/m²)|± SD"),
            ("^S={font_weight=bold}Ages^nSexes", "Ages|Sexes"),
            ("#{style [color=red]Ages#{sub 1}} ^R/RTF'\\i 'now", "Ages_{1} now"),
            ("Study &study.   Page ^{thispage} of ^{lastpage}", "Study QX-101"),
            ("Study 1 Page x of y", "Study 1 (Page 1 of 12)"),
            (
                "Cut-off: DDMMMYYYY. MedDRA <version> was used.",
                "Cut-off: 01MAR2026. MedDRA 26.1 was used.",
            ),
            ("#byval(trt) arm (N=xx)", "Drug A arm (N=86)"),
            ("&title3", "Ages"),
            ("Study &drug.-101|Page ~{thispage}|~{pageof}", "Study QX-101"),
            ("^{super a}Total area", r"\brdrt\brdrs ^{a}Total area"),
        ] {
            assert!(!differs(LineRole::Title, plan, page), "{plan}");
        }
    }

    #[test]
    fn a_word_a_number_or_a_sign_makes_a_difference() {
        for (plan, page) in [
            ("Adverse Events", "Table 1 Serious Adverse Events"),
            ("Adverse Events", "Adverse Events - Serious - Safety Set"),
            ("Adverse Events: Serious", "Adverse Events"),
            ("Week 1", "Week 12"),
            ("Dose 1.5 mg", "Dose 15 mg"),
            ("Day -1", "Day 1"),
            ("Age > 65", "Age ≥ 65"),
            ("Ages^{super a}", "Ages^{b}"),
            ("MedDRA &version was used", "WHODrug 26.1 was used"),
            ("Ages\nSexes", "Ages"),
        ] {
            assert!(differs(LineRole::Title, plan, page), "{plan}");
        }
    }

    #[test]
    fn a_population_may_be_a_code() {
        for (plan, page, is_other) in [
            ("SAFFL", "Ages|Safety Population", false),
            ("PPS", "Ages (Per-Protocol Population)", false),
            ("Intention to treat", "Population: ITT", false),
            ("Safety", "Ages|All Treated Subjects", false),
            ("FAS", "Ages for Females - Safety Analysis Set", true),
            ("Safety Set", "Ages|Full Analysis Set", true),
            ("ITT", "Ages|Safety Population", true),
        ] {
            assert_eq!(differs(LineRole::Population, plan, page), is_other, "{plan}");
        }
    }
}

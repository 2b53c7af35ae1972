//! Puts the findings in the order in which to read them, and gives the rows of `Findings` and `Outputs`.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::diagnostic::count;
use crate::ops::bundle::comparable_number;
use crate::ops::check::facts::Facts;
use crate::ops::check::finding::{Coverage, Quoted};
use crate::ops::diff::changes::ChangeReport;
use crate::xlsx::SheetCell;
use crate::{Place, Severity};

/// The gravest first: the wrong files, then false numbers, then false words. Faults of the pages follow.
#[rustfmt::skip]
const GRAVEST: [&str; 17] = [
    "planned-missing", "run-differs", "number-twice", "not-planned", "changed-since-manifest",
    "n-differs", "percent-wrong", "total-wrong", "count-too-high", "order-impossible",
    "placeholder-left", "title-differs", "footnote-differs", "character-lost", "code-leaked",
    "marker-without-note", "negative-zero",
];

/// A file that was checked.
pub struct ReviewedOutput<'a> {
    /// As the review names it.
    pub file: String,
    /// Where its PDF is, from the review's folder.
    pub pdf: Option<String>,
    /// How many it has.
    pub pages: usize,
    /// For its number and title.
    pub facts: &'a Facts,
    /// What was checked in each of its tables.
    pub coverage: &'a [Coverage],
}

/// A finding, note or failure.
pub struct ReviewedFinding<'a> {
    /// A [`ReviewedOutput::file`], or another file such as the plan. Empty for the whole run.
    pub file: String,
    /// Anything but a note holds the delivery back.
    pub severity: Severity,
    /// As in the log.
    pub code: &'static str,
    /// As in the log.
    pub place: Place,
    /// As in the log.
    pub message: &'a str,
    /// As in the log.
    pub remedy: &'static str,
    /// What the log leaves out.
    pub quoted: &'a Quoted,
}

/// All that is known of a delivery.
pub struct Review<'a> {
    pub(super) title: String,
    /// In the order of their numbers.
    pub(super) outputs: Vec<ReviewedOutput<'a>>,
    /// For each output, a name that no other has.
    names: Vec<String>,
    /// The gravest first, each with the position of its output.
    pub(super) findings: Vec<(Option<usize>, ReviewedFinding<'a>)>,
    /// Each check that was not asked for, in words.
    pub not_asked: Vec<&'static str>,
    /// Against the previous delivery.
    pub changes: Option<&'a ChangeReport>,
}

impl<'a> Review<'a> {
    /// `title` names the delivery.
    pub fn new(
        title: String,
        mut outputs: Vec<ReviewedOutput<'a>>,
        findings: Vec<ReviewedFinding<'a>>,
    ) -> Self {
        outputs.sort_by_cached_key(|output| {
            let number = comparable_number(&output.facts.number);
            (number.is_none(), number.map(|(_, parts)| parts))
        });
        let mut uses = FxHashMap::<_, usize>::default();
        outputs.iter().for_each(|output| *uses.entry(&output.facts.number).or_default() += 1);
        let name = |ReviewedOutput { file, facts, .. }: &ReviewedOutput| match &facts.number {
            number if number.is_empty() => file.clone(),
            number if uses[number] > 1 => format!("{number} ({file})"),
            number => number.clone(),
        };
        let names = outputs.iter().map(name).collect();
        let positions = FxHashMap::from_iter(outputs.iter().map(|output| &output.file).zip(0..));
        let placed = |it: ReviewedFinding<'a>| (positions.get(&it.file).copied(), it);
        let mut findings = Vec::from_iter(findings.into_iter().map(placed));
        findings.sort_by_cached_key(|(output, it)| {
            let rank = GRAVEST.iter().position(|code| *code == it.code).unwrap_or(GRAVEST.len());
            (Reverse(it.severity), rank, it.code, *output, it.place.page)
        });
        Self { title, outputs, names, findings, not_asked: Vec::new(), changes: None }
    }

    /// Whether nothing but notes was found.
    pub fn can_go(&self) -> bool {
        self.faults().is_empty()
    }

    /// Such as "Not ready: 7 findings in 4 of 5 outputs".
    pub fn verdict(&self) -> String {
        let all = count(self.outputs.len(), "output");
        let findings = count(self.faults().len(), "finding");
        let is_placed = self.faults().iter().all(|(output, _)| output.is_some());
        match self.faults_by_output().iter().filter(|faults| **faults > 0).count() {
            _ if self.can_go() => format!("Ready to go: no findings in {all}"),
            faulty if is_placed => format!("Not ready: {findings} in {faulty} of {all}"),
            _ => format!("Not ready: {findings}"),
        }
    }

    pub(super) fn faults(&self) -> &[(Option<usize>, ReviewedFinding<'a>)] {
        &self.findings[..self.findings.partition_point(|(_, it)| it.severity > Severity::Note)]
    }

    fn faults_by_output(&self) -> Vec<usize> {
        let mut counts = vec![0; self.outputs.len()];
        self.faults().iter().filter_map(|(output, _)| *output).for_each(|at| counts[at] += 1);
        counts
    }

    pub(super) fn name_of<'r>(
        &'r self,
        (output, found): &'r (Option<usize>, ReviewedFinding),
    ) -> &'r str {
        output.map_or(&found.file, |at| &self.names[at])
    }

    /// In the order of `findings`.
    pub(super) fn finding_rows(&self) -> impl ExactSizeIterator<Item = Vec<SheetCell<'_>>> {
        // A comment finds its row by the words, so two rows that read the same get their places too.
        let words = |placed| {
            let (name, (_, it)): (_, &(_, ReviewedFinding)) = (self.name_of(placed), placed);
            (name, it.code, it.message, &it.quoted.row, &it.quoted.column, &it.quoted.text)
        };
        let mut uses = FxHashMap::<_, usize>::default();
        self.findings.iter().for_each(|placed| *uses.entry(words(placed)).or_default() += 1);
        self.findings.iter().map(move |placed @ (_, found)| {
            let Quoted { row, column, text, .. } = found.quoted;
            let row = match uses[&words(placed)] {
                _ if row.is_empty() && text.is_empty() => found.place.to_string(),
                1 => row.clone(),
                _ => format!("{row} ({})", found.place).trim().into(),
            };
            let level = match found.severity {
                Severity::Note => "note".into(),
                Severity::Warning => SheetCell::Alert("finding".into()),
                _ => SheetCell::Alert("not checked".into()),
            };
            let page = found.place.page.map(|page| page.to_string()).unwrap_or_default();
            let (output, why) = (self.name_of(placed).into(), found.why().into());
            let (code, remedy) = (found.code.into(), found.remedy.into());
            vec![
                output,
                row.into(),
                column.into(),
                text.into(),
                why,
                code,
                level,
                page.into(),
                remedy,
            ]
        })
    }

    /// In the order of `outputs`.
    pub(super) fn output_rows(&self) -> impl ExactSizeIterator<Item = Vec<SheetCell<'_>>> {
        let outputs = self.outputs.iter().zip(&self.names).zip(self.faults_by_output());
        outputs.map(|((output, name), faults)| {
            let faults =
                if faults == 0 { "0".into() } else { SheetCell::Alert(faults.to_string().into()) };
            let checked = described(output.coverage);
            let (title, pages) = (&output.facts.title, output.pages.to_string());
            vec![
                name.into(),
                title.into(),
                pages.into(),
                faults,
                checked.into(),
                (&output.file).into(),
            ]
        })
    }
}

impl ReviewedFinding<'_> {
    /// The message, and under it the sum or the other text.
    fn why(&self) -> String {
        let message = capitalized(self.message.trim_end_matches('.'));
        format!("{message}.\n{}", capitalized(&self.quoted.reason)).trim_end().into()
    }

    /// The sum or the other text if there is one, since it says the most in the least room.
    pub(super) fn gist(&self) -> String {
        capitalized(if self.quoted.reason.is_empty() { self.message } else { &self.quoted.reason })
    }
}

fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    String::from_iter(letters.next().into_iter().flat_map(char::to_uppercase).chain(letters))
}

/// A line for each check. They say which table is meant only in a file that has several.
fn described(all: &[Coverage]) -> String {
    let has_several = all.iter().any(|coverage| coverage.table > 1);
    let line = |Coverage { table, check, checked, unchecked, remark }: &Coverage| {
        let table = if has_several { format!(" in its table {table}") } else { String::new() };
        let not = if *unchecked > 0 { format!(", {unchecked} not") } else { String::new() };
        format!("{}{table}: {checked} checked{not} ({remark})", capitalized(check))
    };
    Vec::from_iter(all.iter().map(line)).join("\n")
}

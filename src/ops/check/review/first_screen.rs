//! The rows that a reviewer sees first: the verdict, the gravest findings, and what was not checked.

use std::collections::BTreeMap;

use super::tables::{Review, ReviewedFinding};
use crate::diagnostic::count;
use crate::ops::diff::changes::{ChangeReport, Form, OutputStatus};
use crate::xlsx::SheetCell;

/// With these, the rows fit a laptop's screen.
const MOST_KINDS: usize = 7;
const MOST_NAMES: usize = 3;
const LONGEST_NAME: usize = 60;
const LONGEST_TEXT: usize = 200;

type Row = Vec<SheetCell<'static>>;

impl Review<'_> {
    /// The first is the verdict.
    pub(super) fn first_screen(&self) -> Vec<Row> {
        let verdict = if self.can_go() { SheetCell::Text } else { SheetCell::Alert };
        let mut rows = vec![vec!["Can it go?".into(), verdict(self.verdict().into())]];
        rows.extend(self.gravest_findings());
        rows.extend(self.changes.into_iter().flat_map(changes));
        rows.extend(self.not_run_again());
        rows.extend(self.what_was_checked());
        rows
    }

    /// The first finding of each kind.
    fn gravest_findings(&self) -> Vec<Row> {
        let (mut rows, mut row) = (Vec::new(), 0);
        for kind in self.faults().chunk_by(|one, next| one.1.code == next.1.code).take(MOST_KINDS) {
            let (name, found) = (self.name_of(&kind[0]), &kind[0].1);
            let page =
                if found.quoted.row.is_empty() { found.place.to_string() } else { String::new() };
            let place = [name, &page, &found.quoted.row, &found.quoted.column].into_iter();
            let place = place.filter(|part| !part.is_empty()).map(|part| short(part, LONGEST_NAME));
            let mut text = Vec::from_iter(place).join(", ");
            if !found.quoted.text.is_empty() {
                text += &format!(": “{}”", short(&found.quoted.text, LONGEST_TEXT));
            }
            let text = format!("{text}\n{}", short(&found.gist(), LONGEST_TEXT));
            let topic = if row == 0 { "Look first at" } else { "Then at" };
            let all = link(format!("{} × {}", kind.len(), found.code), Form::Findings, row);
            rows.push(vec![topic.into(), text.trim_start().to_owned().into(), all]);
            row += kind.len();
        }
        let [faults, notes] =
            [self.faults().len() - row, self.findings.len() - self.faults().len()];
        let rest =
            [(faults, "other finding"), (notes, "note")].into_iter().filter(|rest| rest.0 > 0);
        let rest = Vec::from_iter(rest.map(|(number, noun)| count(number, noun))).join(" and ");
        if !rest.is_empty() {
            rows.push(vec!["Also".into(), rest.into(), link("Findings", Form::Findings, row)]);
        }
        rows
    }

    /// These are only notes, but on a new data cut they are the worst thing that can happen.
    fn not_run_again(&self) -> Option<Row> {
        let is_old = |(_, found): &&(_, ReviewedFinding)| found.code == "not-run-again";
        let row = self.findings.iter().position(|placed| is_old(&placed))?;
        let names = Vec::from_iter(self.findings.iter().filter(is_old).map(|it| self.name_of(it)));
        let text = format!(
            "{} of {} as in the previous delivery, byte for byte: {}",
            names.len(),
            count(self.outputs.len(), "file"),
            some_of(&names)
        );
        Some(vec![
            "Not run again".into(),
            SheetCell::Alert(text.into()),
            link("Findings", Form::Findings, row),
        ])
    }

    fn what_was_checked(&self) -> Vec<Row> {
        let mut totals = BTreeMap::<_, [usize; 2]>::new();
        for coverage in self.outputs.iter().flat_map(|output| output.coverage) {
            let [checked, unchecked] = totals.entry(coverage.check).or_default();
            (*checked, *unchecked) = (*checked + coverage.checked, *unchecked + coverage.unchecked);
        }
        let counted = |side: usize| {
            let some = totals.iter().filter(move |(_, counts)| counts[side] > 0);
            some.map(move |(check, counts)| format!("{check}: {}", counts[side]))
        };
        let pages = count(self.outputs.iter().map(|output| output.pages).sum(), "page");
        let checked = [format!("{}, {pages}", count(self.outputs.len(), "output"))];
        let checked = Vec::from_iter(checked.into_iter().chain(counted(0)));
        let not = Vec::from_iter(counted(1).chain(self.not_asked.iter().map(|it| it.to_string())));
        let rows = [("Checked", checked), ("Not checked", not)].into_iter();
        let row = |(topic, parts): (&'static str, Vec<String>)| {
            vec![topic.into(), parts.join("; ").into(), link("Outputs", Form::Outputs, 0)]
        };
        rows.filter(|(_, parts)| !parts.is_empty()).map(row).collect()
    }
}

/// How the outputs stand against the previous delivery, and those that have flags.
fn changes(report: &ChangeReport) -> Vec<Row> {
    use OutputStatus::{Added, Changed, Failed, Removed, Same, StampsOnly};
    let outputs = report.outputs();
    let states = [Changed, Added, Removed, StampsOnly, Same, Failed].into_iter().filter_map(|it| {
        let number = outputs.iter().filter(|output| output.status() == it).count();
        (number > 0).then(|| format!("{}: {number}", it.name()))
    });
    let states = format!("{}\n{}", report.title, Vec::from_iter(states).join("; "));
    let all = || link("Changes", Form::Changes, 0);
    let mut rows = vec![vec!["Changes".into(), states.into(), all()]];
    let mut flagged = BTreeMap::<_, Vec<_>>::new();
    for output in outputs {
        let name = if output.number().is_empty() { output.file() } else { output.number() };
        output.flags().iter().for_each(|(flag, _)| flagged.entry(*flag).or_default().push(name));
    }
    let lines = flagged.iter().map(|(flag, names)| format!("{flag}: {}", some_of(names)));
    let lines = Vec::from_iter(lines).join("\n");
    rows.extend((!lines.is_empty()).then(|| vec!["Flagged changes".into(), lines.into(), all()]));
    rows
}

fn some_of(names: &[&str]) -> String {
    match names.split_at_checked(MOST_NAMES) {
        Some((first, rest @ [_, ..])) => format!("{} and {} more", first.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

fn link(text: impl Into<String>, form: Form, row: usize) -> SheetCell<'static> {
    SheetCell::Link { text: text.into(), sheet: form.name(), row }
}

/// On one line, and no longer than so many letters.
fn short(text: &str, letters: usize) -> String {
    let text = crate::text::single_spaced(text);
    let end = text.char_indices().nth(letters).map(|(end, _)| end);
    end.map_or_else(|| text.to_string(), |end| format!("{}…", &text[..end]))
}

//! `run-differs`: an output whose data or run has another date than the rest.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

use super::majority::{commonest, named};
use crate::Diagnostic;
use crate::ops::check::facts::Facts;
use crate::ops::check::facts::claims::{Claims, DATA_DATES, Dated};
use crate::ops::check::finding::{Finding, Quoted};

/// Outputs are of one run while no longer pause lies between them.
const LONGEST_PAUSE: TimeDelta = TimeDelta::hours(1);
const REMEDY: &str = "See that all were made from the same data, or run them again together.";

/// An output's date, read one way.
struct Stated<'f> {
    output: usize,
    day: NaiveDate,
    dated: &'f Dated,
}

pub(super) fn of_other_data(outputs: &[(&str, &Facts)]) -> Vec<(usize, Finding)> {
    let mut findings = Vec::new();
    for (kind, (name, _)) in DATA_DATES.iter().enumerate() {
        let all = stated(outputs, |claims| claims.data_dates[kind].as_deref());
        let Some((usual, having)) = commonest(all.iter().map(|it| (it.output, it.day))) else {
            continue;
        };
        let message = format!("its {name} date is not that of the other outputs");
        let reason = format!("the {name} date is {usual} in {}", named(outputs, &having));
        let others = all.iter().filter(|it| it.day != usual);
        findings.extend(others.map(|it| it.finding(&message, &reason)));
    }
    findings
}

/// Nothing stands apart unless three quarters of the stamped outputs are of one run.
pub(super) fn of_other_runs(outputs: &[(&str, &Facts)]) -> Vec<(usize, Finding)> {
    let mut all = stated(outputs, |claims| claims.run.as_deref());
    all.sort_by_key(Stated::earliest);
    let (mut runs, mut end) = (Vec::<Vec<&Stated>>::new(), NaiveDateTime::MIN);
    for stamp in &all {
        match runs.last_mut().filter(|_| stamp.earliest() - end <= LONGEST_PAUSE) {
            Some(run) => run.push(stamp),
            None => runs.push(vec![stamp]),
        }
        end = end.max(stamp.latest());
    }
    let Some(main) = runs.iter().position(|run| 4 * run.len() >= 3 * all.len()) else {
        return Vec::new();
    };
    let run = &runs[main];
    let (first, last) = (&run[0].dated.text, &run[run.len() - 1].dated.text);
    let span = if first == last { first.clone() } else { format!("from {first} to {last}") };
    let reason = format!("{} other outputs are stamped {span}", run.len());
    let apart = [(&runs[..main], "before"), (&runs[main + 1..], "after")];
    let findings = apart.into_iter().flat_map(|(runs, when)| {
        let (message, reason) =
            (format!("it was run apart from the other outputs, {when} them"), &reason);
        runs.iter().flatten().map(move |stamp| stamp.finding(&message, reason))
    });
    findings.collect()
}

/// The outputs that have a date. "03/04/2026" is read the way that fits most of them, and then the
/// way that keeps them closest together.
fn stated<'f>(
    outputs: &[(&str, &'f Facts)],
    date: impl Fn(&'f Claims) -> Option<&'f Dated>,
) -> Vec<Stated<'f>> {
    let read = |reading: usize| {
        let all = outputs.iter().enumerate().filter_map(|(output, (_, facts))| {
            let dated = date(&facts.claims)?;
            Some(Stated { output, day: dated.date.readings[reading]?, dated })
        });
        Vec::from_iter(all)
    };
    let fit = |all: &Vec<Stated>| {
        let days = || all.iter().map(|it| it.day);
        (all.len(), days().min().zip(days().max()).map(|(first, last)| first - last))
    };
    std::cmp::max_by_key(read(0), read(1), fit)
}

impl Stated<'_> {
    fn earliest(&self) -> NaiveDateTime {
        self.day.and_time(self.dated.date.time.unwrap_or(NaiveTime::MIN))
    }

    /// A stamp with no time may be of any hour of its day.
    fn latest(&self) -> NaiveDateTime {
        self.earliest() + TimeDelta::days(self.dated.date.time.is_none().into())
    }

    fn finding(&self, message: &str, reason: &str) -> (usize, Finding) {
        let diagnostic = Diagnostic::warning("run-differs", message, REMEDY);
        let row = if self.dated.in_title { "Title" } else { "Footnote" }.into();
        let (text, reason) = (self.dated.text.clone(), reason.into());
        let quoted = Quoted { row, text, reason, ..Quoted::default() };
        (self.output, Finding { diagnostic, quoted })
    }
}

//! Puts a bundle's reports in the order of a list or a plan, with its sections, numbers and titles.

use rtfpage::BundleItem;
use rtfpage::review::{OutputNumber, Printed, as_printed};

use super::list_match::reports_meant;
use crate::cli::batch::Job;
use crate::cli::message::Message;
use crate::cli::output::manifest::ManifestEntry;
use crate::cli::plan::output::{PlannedOutput, WITH_KIND, has_kind_word};
use crate::cli::plan::pairing::{Pairing, pair};
use crate::cli::plan::{LeftOut, Plan, invalid};

const TAKE_OWN: &str = "Empty the cell to take the report's own.";

/// A file that was found, and what became of reading it.
pub struct Found {
    pub job: Job,
    pub entry: ManifestEntry,
    /// `None` after a failure.
    pub item: Option<BundleItem>,
}

#[derive(Clone, Copy)]
pub enum Order<'p> {
    /// It says which reports are in the bundle, and what the contents call them.
    List(&'p Plan),
    /// It gives only the order and the sections, since `check` tells how the reports differ from it.
    /// Those that it lacks go last.
    Plan(&'p Plan),
}

impl Order<'_> {
    pub fn arrange(self, found: Vec<Found>, messages: &mut Vec<Message>) -> Vec<Found> {
        let printed = |found: &Found| found.item.as_ref().map(Printed::from).unwrap_or_default();
        let printed = Vec::from_iter(found.iter().map(printed));
        match self {
            Self::List(list) => by_list(found, &printed, list, messages),
            Self::Plan(plan) => by_plan(found, &printed, plan),
        }
    }
}

fn by_plan(found: Vec<Found>, printed: &[Printed], plan: &Plan) -> Vec<Found> {
    let rows = Vec::from_iter(plan.outputs.iter().filter(|row| !row.is_dropped));
    let reports = Vec::from_iter(found.iter().map(|it| it.job.input.path.as_path()).zip(printed));
    let pairings = pair(&rows, &reports);
    let (mut left, mut arranged) = (Vec::from_iter(found.into_iter().map(Some)), Vec::new());
    let mut heading = None;
    for (row, pairing) in rows.into_iter().zip(pairings) {
        if let Pairing::Report(at) = pairing {
            left[at]
                .iter_mut()
                .flat_map(|it| &mut it.item)
                .for_each(|it| it.section = section(row, heading));
            arranged.extend(left[at].take());
        } else if pairing == Pairing::Heading {
            heading = Some(row);
        }
    }
    arranged.into_iter().chain(left.into_iter().flatten()).collect()
}

fn by_list(
    found: Vec<Found>,
    printed: &[Printed],
    list: &Plan,
    messages: &mut Vec<Message>,
) -> Vec<Found> {
    let meant = reports_meant(list, &Vec::from_iter(found.iter().map(|it| &it.job).zip(printed)));
    let (mut left, mut arranged) = (Vec::from_iter(found.into_iter().map(Some)), Vec::new());
    let mut headings = Vec::<&PlannedOutput>::new();
    messages.extend(list.note.clone());
    for (row, meant) in list.outputs.iter().zip(meant).filter(|(row, _)| !row.is_dropped) {
        let placed = |message: Message| row.place.locate(message.in_file(&list.path));
        match meant {
            Ok(Pairing::Report(at)) => {
                let Some(mut report) = left[at].take() else {
                    let twice = format!("{} is listed twice", row.file);
                    messages.push(placed(invalid(&twice, "Delete one of the rows.")));
                    continue;
                };
                if let Some(item) = &mut report.item {
                    item.section = section(row, headings.last().copied());
                    let said =
                        [renumber(item, row, &printed[at]), retitle(item, row, &printed[at])];
                    messages.extend(said.into_iter().flatten().map(placed));
                }
                arranged.push(report);
            }
            Ok(Pairing::Heading) => headings.push(row),
            Ok(_) => {}
            Err(failure) => messages.push(placed(failure)),
        }
    }
    for (_, place) in
        list.left_out.iter().filter(|(why, _)| *why == LeftOut::NoOutput && list.has_files)
    {
        let unclear = invalid("the row names no file", "Name its file, or delete the row.");
        messages.push(place.locate(unclear.in_file(&list.path)));
    }
    if !(list.left_out.is_empty() && headings.is_empty()) {
        messages.push(list.account(&Vec::from_iter(headings.iter().map(|row| &row.place))));
    }
    let unlisted = |report: Found| {
        let (message, remedy) = (
            "the list lacks this file, so it is left out",
            "Add it to the list, or give --exclude.",
        );
        Message::warning("not-listed", message, remedy).in_file(&report.job.input.path)
    };
    messages.extend(left.into_iter().flatten().map(unlisted));
    arranged
}

/// A `heading` such as "14.1 Demographic Data" holds for the numbers that start with its own.
fn section(row: &PlannedOutput, heading: Option<&PlannedOutput>) -> String {
    match heading.filter(|heading| row.section.is_empty() && heading.is_above(row)) {
        Some(heading) => format!("{} {}", heading.number, title(heading)),
        None => row.section.clone(),
    }
}

fn title(row: &PlannedOutput) -> String {
    let lines = row.titles().into_iter().map(|line| as_printed(&line.text).replace('\n', " "));
    Vec::from_iter(lines).join(" - ")
}

/// An empty cell, or one that only Excel has changed, leaves what the report says.
fn renumber(item: &mut BundleItem, row: &PlannedOutput, printed: &Printed) -> Option<Message> {
    let own = OutputNumber::starting(&item.number).map(|(number, _)| number);
    let is_same =
        own.as_ref().zip(row.stated_number()).is_some_and(|(own, it)| own.agrees_with(&it));
    if row.number.is_empty()
        || (is_same && !has_kind_word(&row.label()))
        || lacks_only_signs(&row.number, &item.number)
    {
        None
    } else if !is_same && own.as_ref().is_some_and(|own| row.is_excels_form_of(&own.parts)) {
        Some(row.restored(&item.number))
    } else if row.as_date().is_some() {
        Some(invalid(&format!("the number {} is a date", row.number), WITH_KIND))
    } else {
        item.number = row.label();
        let message = format!("the contents say {}, and the page {}", item.number, printed.number);
        (own.is_some() && !is_same).then(|| Message::warning("title-differs", message, TAKE_OWN))
    }
}

fn retitle(item: &mut BundleItem, row: &PlannedOutput, printed: &Printed) -> Option<Message> {
    let (lines, title) = (row.titles(), title(row));
    if title.is_empty() || lacks_only_signs(&title, &item.title) {
        return None;
    }
    // A page with no number has no title that is known to be one.
    let agrees = printed.number.is_empty() || printed.lacks(&lines).is_empty();
    if agrees && !printed.number.is_empty() && lines.iter().any(|line| line.has_placeholder()) {
        return None;
    }
    item.title = title;
    let says =
        |how: &str| format!("the contents give {} {how} title than its page", printed.number);
    (!agrees).then(|| match printed.has_words_of(&item.title) {
        true => Message::note("title-differs", says("a shorter"), TAKE_OWN),
        false => Message::warning("title-differs", says("another"), TAKE_OWN),
    })
}

/// Excel writes "?" for a character that the code page lacks, and "=" for "≥" and "≤".
fn lacks_only_signs(listed: &str, original: &str) -> bool {
    let is_kept = |(listed, original): (char, char)| {
        listed == original || (!original.is_ascii() && "?=".contains(listed))
    };
    listed.chars().count() == original.chars().count()
        && listed.chars().zip(original.chars()).all(is_kept)
}

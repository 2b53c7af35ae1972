//! `check --plan`: the outputs that are missing or not planned, and the lines that differ.

use std::collections::HashMap;
use std::path::Path;

use rtfpage::review::{Facts, OutputNumber, Printed};

use crate::cli::message::{Message, shown};
use crate::cli::plan::Plan;
use crate::cli::plan::output::PlannedOutput;
use crate::cli::plan::pairing::{Pairing, pair};

/// In the plan's order, and then the reports that it lacks.
pub fn findings(plan: &Plan, reports: &[(&Path, &Facts)]) -> Vec<Message> {
    let printed = Vec::from_iter(reports.iter().map(|(_, facts)| Printed::from(*facts)));
    let reports = Vec::from_iter(reports.iter().map(|(path, _)| *path).zip(&printed));
    let outputs = Vec::from_iter(&plan.outputs);
    let (mut findings, mut headings) = (Vec::new(), Vec::new());
    let mut rows: Vec<Option<&PlannedOutput>> = vec![None; reports.len()];
    for (output, pairing) in outputs.iter().zip(pair(&outputs, &reports)) {
        match pairing {
            Pairing::Report(at) if output.is_dropped => _ = rows[at].get_or_insert(output),
            _ if output.is_dropped => {}
            Pairing::Report(at) | Pairing::Within(at) => {
                let (path, printed) = reports[at];
                let number =
                    other_number(output, printed).filter(|_| pairing == Pairing::Report(at));
                let found = number.into_iter().chain(other_lines(output, printed));
                findings.extend(found.map(|finding| finding.in_file(path)));
                rows[at] = Some(output);
            }
            Pairing::Heading => headings.push(&output.place),
            Pairing::Missing(rival) => {
                let rival = rival.map(|row| format!(" but the one for {}", outputs[row].place));
                let message =
                    format!("no report is {}{}", output.name(), rival.unwrap_or_default());
                let remedy = "Run its program, or strike it out in the plan.";
                let missing = Message::warning("planned-missing", message, remedy);
                findings.push(output.place.locate(missing.in_file(&plan.path)));
            }
        }
    }
    let planned = reports.iter().zip(&rows).filter(|(_, row)| row.is_some_and(|it| !it.is_dropped));
    let planned = HashMap::<_, _>::from_iter(planned.map(|((path, it), _)| (&it.number, path)));
    for ((path, printed), row) in reports.iter().zip(&rows) {
        let rival = planned.get(&printed.number).filter(|_| !printed.number.is_empty());
        let name = if printed.number.is_empty() { "this file" } else { &printed.number };
        let message = match (row, rival) {
            (Some(row), _) if !row.is_dropped => continue,
            (Some(row), _) => format!("the plan has dropped {name}, in {}", row.place),
            (None, Some(rival)) => format!("the plan's {name} is taken to be {}", shown(rival)),
            (None, None) => format!("the plan lacks {name}"),
        };
        let remedy = "Add it to the plan, or take it out of the delivery.";
        findings.push(Message::warning("not-planned", message, remedy).in_file(path));
    }
    plan.note.iter().cloned().chain([plan.account(&headings)]).chain(findings).collect()
}

/// For a report that was found by its file's name, or by a number that Excel has changed.
fn other_number(output: &PlannedOutput, printed: &Printed) -> Option<Message> {
    let (planned, (own, _)) = (output.stated_number()?, OutputNumber::starting(&printed.number)?);
    if planned.agrees_with(&own) {
        None
    } else if output.is_excels_form_of(&own.parts) {
        Some(output.restored(&printed.number))
    } else {
        Some(printed.other_number(&output.label(), &output.place).into())
    }
}

fn other_lines(output: &PlannedOutput, printed: &Printed) -> Vec<Message> {
    let lines = Vec::from_iter(output.lines.iter().map(|(line, _)| line));
    let finding = |(index, instead): (usize, String)| {
        let (line, place) = &output.lines[index];
        line.finding(place, instead).into()
    };
    printed.lacks(&lines).into_iter().map(finding).collect()
}

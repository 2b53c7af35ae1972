//! The recipes of `fixtures/reports`: outputs of one invented trial.

mod demographics;
mod listings;
mod results;
mod terms;

use fastrand::Rng;

use super::sas::{Cell, Dialect, Report, text};

/// The treatment arms and their sizes.
const ARMS: [(&str, u32); 2] = [("Placebo", 200), ("Zelvatinib 50 mg", 240)];

/// Each fixture's name and recipe, sorted by name.
pub fn all() -> Vec<(&'static str, Report)> {
    vec![
        ("adverse-events", terms::adverse_events()),
        ("bodytitle-aux", listings::exposure()),
        ("by-groups", listings::laboratory_by_site()),
        ("cut-every-ten-rows", listings::discontinuations()),
        ("demographics", demographics::typeset()),
        ("demographics-plain", demographics::plain()),
        ("deviations", listings::deviations()),
        ("empty", Report::new(Dialect::BodyTitle)),
        ("medications", terms::medications_hanging()),
        ("medications-spaces", terms::medications_spaced()),
        ("panels", results::concentrations()),
        ("tagsets", listings::electrocardiograms()),
        ("titles-in-table", listings::medical_history()),
        ("vital-signs", results::vital_signs()),
    ]
}

/// Adds the three titles that every output of the trial has under its first line.
fn titled(report: Report, number: &str, title: &str, population: &str) -> Report {
    report.title(text(number).bold()).title(text(title).bold()).title(population)
}

fn protocol(dialect: Dialect) -> Report {
    Report::new(dialect).title(text("Protocol ZLV-301").left())
}

fn source(program: &str) -> String {
    format!("Program: {program}.sas   Run: 14MAR2025 09:26")
}

/// A heading row: `label`, then each arm and the total with their sizes.
fn arm_headings(label: impl Into<Cell>) -> Vec<Cell> {
    let arms = ARMS.into_iter().chain([("Total", ARMS[0].1 + ARMS[1].1)]);
    [label.into()]
        .into_iter()
        .chain(arms.map(|(name, size)| text(format!("{name}\n(N={size})")).centre()))
        .collect()
}

/// `n (x.x%)` for each arm and the total.
fn counts([placebo, active]: [u32; 2]) -> [String; 3] {
    [(placebo, ARMS[0].1), (active, ARMS[1].1), (placebo + active, ARMS[0].1 + ARMS[1].1)].map(
        |(count, size)| {
            if count == 0 {
                "0".into()
            } else {
                format!("{count} ({:.1}%)", 100.0 * f64::from(count) / f64::from(size))
            }
        },
    )
}

/// Draws with `u32`, so that the fixtures do not depend on the width of `usize`.
fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.u32(..choices.len() as u32) as usize]
}

/// The date of a day counted from 1 January 2024, which is day 0.
fn date(mut day: u32) -> String {
    for (month, length) in (1..).zip([31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]) {
        if day < length {
            return format!("2024-{month:02}-{:02}", day + 1);
        }
        day -= length;
    }
    panic!("the trial ends in 2024")
}

/// A key column's cell: PROC REPORT prints the value only on its group's first row.
fn key(first: bool, value: impl ToString) -> String {
    if first { value.to_string() } else { String::new() }
}

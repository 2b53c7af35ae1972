//! The demographics table, as a programmer typesets it by injecting RTF, and as it looks without that work.

use fastrand::Rng;

use super::{ARMS, arm_headings, counts, protocol, source, titled};
use crate::support::sas::{Cell, Dialect, Paper, Report, Row, Table, escape, raw, text};

enum Parameter {
    /// Mean, standard deviation and the decimals that were recorded.
    Measured(f64, f64, usize),
    /// Each category with its share in per cent.
    Counted(&'static [(&'static str, u32)]),
}
use Parameter::{Counted, Measured};

const PARAMETERS: [(&str, Parameter, &str); 12] = [
    ("Age (years)", Measured(58.0, 9.0, 0), "0.412"),
    (
        "Age group",
        Counted(&[("<65 years", 71), (">=65 to <75 years", 24), (">=75 years", 5)]),
        "0.655",
    ),
    ("Sex", Counted(&[("Female", 46), ("Male", 54)]), "0.873"),
    (
        "Race",
        Counted(&[
            ("Asian", 14),
            ("Black or African American", 11),
            ("White", 70),
            ("Other or not reported", 5),
        ]),
        "0.290",
    ),
    ("Weight (kg)", Measured(73.8, 10.3, 0), "0.048"),
    ("Height (cm)", Measured(169.0, 9.0, 0), "0.731"),
    ("Body mass index (kg/m^{super 2})", Measured(26.0, 3.4, 1), "0.118"),
    ("Bone density T-score", Measured(-1.2, 0.9, 1), "0.564"),
    ("FEV^{sub 1} (L)^{super a}", Measured(2.8, 0.6, 1), "<0.001"),
    ("Creatinine (^{unicode 00B5}mol/L)", Measured(82.0, 14.0, 0), "0.207"),
    (
        "Years since diagnosis",
        Counted(&[("<=1", 22), (">1 to <5", 47), ("^{unicode 2265}5", 31)]),
        "0.936",
    ),
    ("Smoking", Counted(&[("Never", 52), ("Former", 33), ("Current", 15)]), "0.349"),
];

pub fn typeset() -> Report {
    let label = |plain: &str| {
        let signs = [
            (">=", "≥"),
            ("<=", "≤"),
            ("+/-", "±"),
            ("^{unicode 2265}", "≥"),
            ("^{unicode 00B5}", "µ"),
        ];
        let signed =
            signs.iter().fold(plain.to_string(), |label, (typed, sign)| label.replace(typed, sign));
        raw(escape(&signed).replace(r"^\{", r"{\").replace(r"\}", "}"))
    };
    demographics("Table 14.1.2.1", label, |number| raw(format!(r"\ql\tqdec\tx650 {number}")))
}

pub fn plain() -> Report {
    demographics("Table 14.1.2.2", |label| text(label), |number| text(number))
}

fn demographics(
    number: &str,
    label: impl Fn(&str) -> Cell,
    value: impl Fn(&str) -> Cell,
) -> Report {
    let mut rng = Rng::with_seed(9);
    let mut headings = arm_headings("Characteristic");
    headings.push(label("p-value^{super b}").centre());
    let mut table = Table::new([2860, 1700, 1700, 1700, 1400])
        .align("lcccc")
        .heading([text(""), text("Treatment Group").span(2).centre().rule_below()])
        .heading(headings);
    for (index, (name, parameter, p_value)) in PARAMETERS.iter().enumerate() {
        if index > 0 {
            table = table.row(Row::spacer());
        }
        table = table.row([label(name).bold()]);
        for (line, (statistic, values)) in statistics(parameter, &mut rng).into_iter().enumerate() {
            let values = values.iter().map(String::as_str).chain((line == 0).then_some(*p_value));
            table = table
                .row([label(&format!("   {statistic}"))].into_iter().chain(values.map(&value)));
        }
    }
    let report = protocol(Dialect::BodyTitle).paper(Paper::LETTER).font("Arial", 18);
    titled(report, number, "Demographic and Baseline Characteristics", "Safety Population")
        .footnote(label("^{super a} Mean of three readings that agree to within +/-0.15 L."))
        .footnote(label(
            "^{super b} From a t-test for measurements and a chi-square test for categories.",
        ))
        .footnote(source("t_dm"))
        .table(table)
}

fn statistics(parameter: &Parameter, rng: &mut Rng) -> Vec<(&'static str, [String; 3])> {
    match *parameter {
        Measured(mean, deviation, decimals) => {
            // A sum of four uniform draws is near enough to normal.
            let mut draw = || {
                mean + deviation * f64::from((0..4).map(|_| rng.i32(-866..=866)).sum::<i32>())
                    / 1000.0
            };
            let [placebo, active] =
                ARMS.map(|(_, size)| (0..size).map(|_| draw()).collect::<Vec<_>>());
            let total = [&placebo[..], &active[..]].concat();
            let columns = [placebo, active, total].map(|sample| summary(sample, decimals));
            let names = ["n", "Mean (SD)", "Median", "Min, Max"].into_iter().enumerate();
            names
                .map(|(line, name)| (name, columns.each_ref().map(|column| column[line].clone())))
                .collect()
        }
        Counted(categories) => {
            let mut left = ARMS.map(|(_, size)| size);
            let rows = (1..).zip(categories).map(|(number, &(name, share))| {
                let subjects = [0, 1].map(|arm| {
                    let count = if number == categories.len() {
                        left[arm]
                    } else {
                        ARMS[arm].1 * share / 100 + rng.u32(..7) - 3
                    };
                    left[arm] -= count;
                    count
                });
                (name, counts(subjects))
            });
            rows.collect()
        }
    }
}

fn summary(mut sample: Vec<f64>, decimals: usize) -> [String; 4] {
    sample.sort_by(f64::total_cmp);
    let size = sample.len();
    let mean = sample.iter().sum::<f64>() / size as f64;
    let deviation = (sample.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>()
        / (size - 1) as f64)
        .sqrt();
    [
        size.to_string(),
        format!("{mean:.1} ({deviation:.1})"),
        format!("{:.1}", sample[size / 2]),
        format!("{:.decimals$}, {:.decimals$}", sample[0], sample[size - 1]),
    ]
}

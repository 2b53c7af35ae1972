//! Tables of measurements over time.

use fastrand::Rng;

use super::{ARMS, protocol, source, titled};
use crate::support::sas::{Cell, Dialect, PAGE_X_OF_Y, Report, Table, picture, raw, text};

/// The parameter and the visit are vertical merges, as from SPANROWS.
pub fn vital_signs() -> Report {
    const PARAMETERS: [(&str, i32, i32); 4] = [
        ("Systolic blood pressure (mmHg)", 1280, 130),
        ("Diastolic blood pressure (mmHg)", 790, 85),
        ("Pulse rate (beats/min)", 720, 95),
        ("Weight (kg)", 738, 103),
    ];
    let mut rng = Rng::with_seed(10);
    let merged = |first: bool, value: &str| {
        if first { text(value).merged_down() } else { Cell::merged_up() }
    };
    let tenths = |value: i32| format!("{:.1}", f64::from(value) / 10.0);
    let mut table =
        Table::new([3300, 1700, 2400, 1160, 2200, 2200]).align("lllccc").grid().heading([
            "Parameter",
            "Visit",
            "Treatment",
            "n",
            "Mean (SD)",
            "Mean Change\nfrom Baseline",
        ]);
    for (parameter, baseline, deviation) in PARAMETERS {
        for (visit, week) in (0..).zip([0, 2, 4, 8, 12, 18, 24]) {
            let name = if week == 0 { "Baseline".into() } else { format!("Week {week}") };
            for (arm, (treatment, size)) in ARMS.into_iter().enumerate() {
                let change = if week == 0 { 0 } else { rng.i32(-25..=10) };
                table = table.row([
                    merged(visit == 0 && arm == 0, parameter),
                    merged(arm == 0, &name),
                    text(treatment),
                    text((size - 4 * visit).to_string()),
                    text(format!(
                        "{} ({})",
                        tenths(baseline + change),
                        tenths(deviation + rng.i32(-9..=9))
                    )),
                    text(if week == 0 { String::new() } else { tenths(change) }),
                ]);
            }
        }
    }
    let report = Report::new(Dialect::PageHeader).split_title("Protocol ZLV-301", raw(PAGE_X_OF_Y));
    titled(report, "Table 14.3.5", "Vital Signs by Visit", "Safety Population")
        .footnote("Baseline is the last value before the first dose.")
        .split_footnote(source("t_vs"), "Data cut: 2025-01-31")
        .table(table)
}

/// Hours after the dose, and the typical concentration then.
const PROFILE: [(u32, u32); 8] =
    [(1, 210), (2, 480), (3, 560), (4, 500), (6, 360), (8, 250), (12, 130), (24, 30)];

/// A table too wide for the page, in two stacked panels, then text, a figure and a small table.
pub fn concentrations() -> Report {
    let mut rng = Rng::with_seed(11);
    let subjects: Vec<[u32; 8]> = (0..30)
        .map(|_| {
            let exposure = rng.u32(70..130);
            PROFILE.map(|(_, typical)| typical * exposure * rng.u32(90..110) / 10_000)
        })
        .collect();
    let panel = |columns: std::ops::Range<usize>| {
        let hours = PROFILE[columns.clone()].iter().map(|(hour, _)| format!("{hour} h"));
        let rows = (1..).zip(&subjects).map(|(number, values)| {
            [format!("105-{number:03}")]
                .into_iter()
                .chain(values[columns.clone()].iter().map(u32::to_string))
        });
        Table::new([2560, 2600, 2600, 2600, 2600])
            .align("lcccc")
            .heading(["Subject".into()].into_iter().chain(hours))
            .rows(rows)
    };
    let peaks = subjects.iter().map(|values| *values.iter().max().unwrap());
    let summary = Table::new([3200, 1600, 1600, 1600])
        .align("lccc")
        .heading(["Parameter", "Mean", "Minimum", "Maximum"])
        .row(
            [raw(r"C{\sub max} (ng/mL)")].into_iter().chain(
                [
                    peaks.clone().sum::<u32>() / 30,
                    peaks.clone().min().unwrap(),
                    peaks.max().unwrap(),
                ]
                .map(|value| text(value.to_string())),
            ),
        );
    titled(protocol(Dialect::BodyTitle), "Table 14.2.7", "Plasma Concentrations of Zelvatinib (ng/mL) on Day 1", "Pharmacokinetic Population")
        .footnote("The lower limit of quantification is 5 ng/mL.")
        .footnote(source("t_pc"))
        .table(panel(0..4))
        .table(panel(4..8))
        .paragraph("The figure shows the typical concentration over the 24 hours after the dose, with a tick every 4 hours.")
        .paragraph(raw(picture((4800, 2400), (256, 128), profile_plot)).centre())
        .table(summary)
}

fn profile_plot(x: u32, y: u32) -> bool {
    let (x, y) = (x as i32 - 8, 120 - y as i32);
    let points: Vec<(i32, i32)> = [(0, 0)]
        .iter()
        .chain(&PROFILE)
        .map(|&(hour, level)| (10 * hour as i32, level as i32 / 5))
        .collect();
    let on_curve = points.windows(2).any(|ends| {
        let ((x0, y0), (x1, y1)) = (ends[0], ends[1]);
        let off_line = (y - y0) * (x1 - x0) - (x - x0) * (y1 - y0);
        (x0..=x1).contains(&x) && 2 * off_line.abs() <= (x1 - x0).max((y1 - y0).abs())
    });
    let on_marker = points.iter().any(|(px, py)| (x - px).abs() <= 1 && (y - py).abs() <= 1);
    let on_axis = |along: i32, across: i32| {
        along >= 0 && (across == 0 || (along % 40 == 0 && (-4..0).contains(&across)))
    };
    on_curve || on_marker || on_axis(x, y) || on_axis(y, x)
}

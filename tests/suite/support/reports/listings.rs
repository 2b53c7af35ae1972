//! Listings, one for each way in which SAS places titles or cuts pages.

use fastrand::Rng;

use super::{ARMS, date, key, pick, protocol, source, titled};
use crate::support::sas::{Dialect, Paper, Report, Table, text};

const DEVIATIONS: [(&str, &str); 10] = [
    ("Visit schedule", "Visit was held outside its window."),
    ("Visit schedule", "Visit was made by telephone."),
    ("Study drug", "Two consecutive doses were missed."),
    ("Study drug", "The wrong kit was dispensed."),
    ("Assessments", "The 12-lead ECG was not recorded."),
    ("Assessments", "Blood was drawn after the dose."),
    ("Informed consent", "An outdated consent form was signed."),
    ("Eligibility", "Exclusion criterion 7 was met."),
    ("Prohibited medication", "A strong CYP3A4 inhibitor was taken."),
    ("Safety reporting", "A serious event was reported late."),
];

const DETAILS: [&str; 9] = [
    "The monitor found this during source data verification.",
    "The subject was travelling and could not be reached in time.",
    "The coordinator was on leave, and no deputy had been trained.",
    "The investigator saw no risk to the subject's safety.",
    "The medical monitor agreed that treatment could go on.",
    "Site staff were retrained on section 6.2 of the protocol.",
    "The ethics committee was notified within five working days.",
    "A follow-up visit was arranged for the next week.",
    "A note to file was written and signed.",
];

pub fn deviations() -> Report {
    let mut rng = Rng::with_seed(1);
    let mut table = Table::new([1000, 1400, 1600, 2700, 1260, 5000]).heading([
        "Site",
        "Subject",
        "Date",
        "Category",
        "Major /\nMinor",
        "Description",
    ]);
    for site in 101..=105 {
        for number in 1..=rng.u32(5..=8) {
            let mut day = rng.u32(10..120);
            for index in 0..pick(&mut rng, &[1, 2, 2, 3, 4, 5, 7]) {
                day += rng.u32(3..30);
                let (category, what) = pick(&mut rng, &DEVIATIONS);
                let mut description = what.to_string();
                let wordiness = pick(&mut rng, &[0, 0, 2, 2, 3, 4, 6]);
                for detail in DETAILS.iter().filter(|_| rng.u32(..9) < wordiness).take(5) {
                    // Any longer, and it would take an eighth line.
                    if description.len() + detail.len() < 275 {
                        description = format!("{description} {detail}");
                    }
                }
                table = table.row([
                    key(number == 1 && index == 0, site),
                    key(index == 0, format!("{site}-{number:03}")),
                    date(day),
                    category.into(),
                    pick(&mut rng, &["Minor", "Minor", "Minor", "Major", "Major", ""]).into(),
                    description,
                ]);
            }
        }
    }
    let report = Report::new(Dialect::BodyTitle)
        .font("Courier New", 18)
        .split_title("Protocol ZLV-301", "Page 1 of 1");
    titled(report, "Listing 16.2.2", "Protocol Deviations", "All Randomized Subjects")
        .footnote("A deviation with no grade had not been classified at the data cut.")
        .footnote(source("l_dv"))
        .table(table)
}

pub fn exposure() -> Report {
    let mut rng = Rng::with_seed(2);
    let mut table = Table::new([1600, 1600, 1800, 1800, 3400]).align("lcccl").heading([
        "Subject",
        "Kit",
        "Dispensed",
        "Tablets\nReturned",
        "Comment",
    ]);
    for number in 1..=16 {
        let start = rng.u32(10..150);
        for kit in 0..rng.u32(2..=5) {
            let comment = pick(
                &mut rng,
                &[
                    "",
                    "",
                    "",
                    "Bottle damaged",
                    "Dose held for five days after a rise in liver enzymes",
                ],
            );
            table = table.row([
                key(kit == 0, format!("102-{number:03}")),
                format!("K{}", rng.u32(10000..99999)),
                date(start + 28 * kit),
                rng.u32(0..12).to_string(),
                comment.into(),
            ]);
        }
    }
    let report = Report::new(Dialect::BodyTitleAux)
        .font("Arial", 18)
        .split_title("Protocol ZLV-301", "Final Analysis");
    titled(report, "Listing 16.2.5", "Drug Accountability", "Safety Population")
        .footnote("Each kit holds 32 tablets.")
        .footnote(source("l_da"))
        .table(table)
}

pub fn medical_history() -> Report {
    const CONDITIONS: [&str; 8] = [
        "Hypertension",
        "Type 2 diabetes mellitus",
        "Seasonal allergy",
        "Osteoarthritis of both knees, treated with physiotherapy and occasional analgesics",
        "Appendectomy",
        "Gastro-oesophageal reflux disease",
        "Hypothyroidism",
        "Migraine without aura, about two attacks a month, controlled without prophylaxis",
    ];
    let mut rng = Rng::with_seed(3);
    let mut table = Table::new([1400, 4600, 1500, 1500]).align("llcc").heading([
        "Subject",
        "Condition",
        "Onset",
        "Ongoing",
    ]);
    for number in 1..=20 {
        let first = rng.u32(..8) as usize;
        for (index, condition) in
            CONDITIONS.iter().cycle().skip(first).take(rng.u32(1..=5) as usize).enumerate()
        {
            let ongoing = if *condition == "Appendectomy" { "No" } else { "Yes" };
            let subject = key(index == 0, format!("103-{number:03}"));
            table = table.row([&subject, *condition, &rng.u32(1995..2024).to_string(), ongoing]);
        }
    }
    titled(
        protocol(Dialect::InTable).paper(Paper::A4).font("Times New Roman", 20),
        "Listing 16.2.4",
        "Medical History",
        "Safety Population",
    )
    .footnote("Conditions are shown as the investigator reported them.")
    .footnote(source("l_mh"))
    .table(table)
}

pub fn electrocardiograms() -> Report {
    let mut rng = Rng::with_seed(4);
    let mut table = Table::new([2000, 2200, 2400, 2400, 3960]).align("llccl").heading([
        "Subject",
        "Visit",
        "Heart Rate (bpm)",
        "QTcF (ms)",
        "Interpretation",
    ]);
    for number in 1..=11 {
        for (index, visit) in ["Screening", "Week 4", "Week 12", "Week 24"].into_iter().enumerate()
        {
            let qtcf = rng.u32(380..465);
            let reading =
                if qtcf > 450 { "Abnormal, not clinically significant" } else { "Normal" };
            let subject = key(index == 0, format!("104-{number:03}"));
            table = table.row([
                &subject,
                visit,
                &rng.u32(54..96).to_string(),
                &qtcf.to_string(),
                reading,
            ]);
        }
    }
    let report = protocol(Dialect::Tagsets { rows_per_page: 18 }).font("Arial", 19).padding(67, 40);
    titled(report, "Listing 16.2.9", "Electrocardiogram Results", "Safety Population")
        .footnote("QTcF = QT interval corrected by Fridericia's formula.")
        .footnote(source("l_eg"))
        .table(table)
}

/// The first and last site overflow their page; the second fits on one.
pub fn laboratory_by_site() -> Report {
    const TESTS: [(&str, u32, u32); 3] =
        [("ALT (U/L)", 7, 45), ("AST (U/L)", 8, 40), ("Creatinine (µmol/L)", 55, 110)];
    let mut rng = Rng::with_seed(5);
    let mut report = titled(
        protocol(Dialect::BodyTitle),
        "Listing 16.2.8",
        "Laboratory Results at Week 12",
        "Safety Population",
    )
    .footnote("H = above the reference range; L = below it.")
    .footnote(source("l_lb"));
    for (site, subjects) in [(101, 12), (102, 3), (103, 10)] {
        let mut table = Table::new([2200, 3400, 2200, 2600]).align("llcc").heading([
            "Subject",
            "Test",
            "Result",
            "Reference Range",
        ]);
        for number in 1..=subjects {
            for (index, (test, low, high)) in TESTS.into_iter().enumerate() {
                let result = rng.u32(low - 3..high + 8);
                let flag = if result > high {
                    " H"
                } else if result < low {
                    " L"
                } else {
                    ""
                };
                let subject = key(index == 0, format!("{site}-{number:03}"));
                table = table.row([
                    subject,
                    test.into(),
                    format!("{result}{flag}"),
                    format!("{low} - {high}"),
                ]);
            }
        }
        report = report.by_line(text(format!("Site={site}")).bold()).table(table).next_page();
    }
    report
}

/// Cut every ten rows by its programmer, with the page numbers typed into the title.
pub fn discontinuations() -> Report {
    const REASONS: [&str; 5] = [
        "Adverse event",
        "Lost to follow-up",
        "Withdrawal by subject",
        "Lack of efficacy",
        "Other: moved to another region, where no study site was within reach for the remaining visits",
    ];
    let mut rng = Rng::with_seed(6);
    let rows: Vec<[String; 4]> = (0..46)
        .map(|index| {
            let subject = format!("{}-{:03}", 101 + index / 10, index % 10 * 7 + rng.u32(1..=7));
            [
                subject,
                pick(&mut rng, &ARMS).0.into(),
                date(rng.u32(40..330)),
                pick(&mut rng, &REASONS).into(),
            ]
        })
        .collect();
    let pages = rows.chunks(10).len();
    let mut report = Report::new(Dialect::BodyTitle).font("Courier New", 18);
    for (page, rows) in (1..).zip(rows.chunks(10)) {
        let table = Table::new([1600, 2600, 1900, 6860]).heading([
            "Subject",
            "Treatment",
            "Last Dose",
            "Primary Reason",
        ]);
        report = report.split_title("Protocol ZLV-301", format!("Page {page} of {pages}"));
        report = titled(
            report,
            "Listing 16.2.1",
            "Subjects Who Discontinued Treatment",
            "All Randomized Subjects",
        )
        .footnote(source("l_ds"))
        .table(table.rows(rows))
        .next_output();
    }
    report
}

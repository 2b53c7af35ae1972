//! `check --content`: faults of text in one output, and outputs that disagree.

use std::collections::BTreeMap;
use std::fs;

use rtfpage::Options;
use rtfpage::review::{Depth, Examined, Finding, Quoted, across_outputs, examine};

use crate::support::emf::{driver_string, emf_plus, font};
use crate::support::grouped::{blank_report, flat, table};
use crate::support::sas::{Cell, Dialect, PAGE_X_OF_Y, Report, Row, Table, raw};
use crate::support::{corpus, fixture_folder, fixtures, pdf, sample};

const CODES: [&str; 6] = [
    "marker-without-note",
    "placeholder-left",
    "code-leaked",
    "character-lost",
    "negative-zero",
    "output-is-shell",
];

fn examined(rtf: &[u8]) -> Examined {
    examine(rtf, &Options::default(), Depth::Content).unwrap()
}

fn findings(rtf: &[u8]) -> Vec<Finding> {
    let all = examined(rtf).findings.into_iter();
    all.filter(|found| CODES.contains(&found.diagnostic.code)).collect()
}

fn line(found: &Finding) -> String {
    let Quoted { row, column, text, .. } = &found.quoted;
    format!("{}|{row}|{column}|{text}", found.diagnostic.code)
}

/// Sorted, each as its code, row, column and text.
fn found(rtf: &[u8]) -> Vec<String> {
    let mut lines = Vec::from_iter(findings(rtf).iter().map(line));
    lines.sort();
    lines
}

/// Each finding across some named files, as its file, code and reason.
fn across<N: AsRef<str>>(files: impl IntoIterator<Item = (N, Vec<u8>)>) -> Vec<String> {
    let facts = Vec::from_iter(files.into_iter().map(|(name, rtf)| (name, examined(&rtf).facts)));
    let outputs = Vec::from_iter(facts.iter().map(|(name, facts)| (name.as_ref(), facts)));
    let line = |(at, found): (usize, Finding)| {
        format!("{} {}: {}", outputs[at].0, found.diagnostic.code, found.quoted.reason)
    };
    across_outputs(&outputs).into_iter().map(line).collect()
}

#[test]
fn the_planted_faults_of_a_delivery_are_found_and_no_others() {
    let folder = fixture_folder().join("../cases/delivery/flawed");
    let files = ["l_ae", "t_ae", "t_dm", "t_dm2", "t_eff"]
        .map(|name| (name, fs::read(folder.join(name).with_extension("rtf")).unwrap()));
    let all = files
        .iter()
        .flat_map(|(name, rtf)| found(rtf).into_iter().map(move |it| format!("{name} {it}")));
    assert_eq!(
        Vec::from_iter(all),
        [
            "t_ae marker-without-note|Nervous system disorders / Syncope [a]|System Organ Class Preferred Term, n (%)|Syncope [a]",
            r"t_eff code-leaked|Column header||\brdrb\brdrs Visit",
            "t_eff placeholder-left|Week 12 / p-value|Low Dose|x.xxx"
        ]
    );
    assert_eq!(
        across(files),
        [
            "t_dm2 n-differs: Safety Population: Placebo (N=85) has N=86 in Table 14.3.1, Table 14.1.2; Total (N=253) has N=254 in Table 14.3.1, Table 14.1.2"
        ]
    );
}

#[test]
fn a_fault_is_one_finding_before_and_after_pagination() {
    let expected = [
        "character-lost|Crohn?s disease|Term [b]|Crohn?s disease",
        r"code-leaked|Footnote||\brdrt\brdrs Source",
        "marker-without-note|Column header||Term [b]",
        "negative-zero|Crohn?s disease / Term 57|A (N = .)|-0.0",
        "negative-zero|Crohn?s disease / Term 7|A (N = .)|-0.0",
        "placeholder-left|Column header||A (N = .)",
        "placeholder-left|Title||Cut-off: &cutdt",
    ];
    let rows = (0..70)
        .map(|n| Row::from([&format!("  Term {n}")[..], if n % 50 == 7 { "-0.0" } else { "1.5" }]));
    let table = || {
        Table::new([5000, 2000])
            .heading(["Term [b]", "A (N = .)"])
            .row(["Crohn?s disease", ""])
            .rows(rows.clone())
    };
    for (dialect, changes) in
        [(Dialect::BodyTitle, false), (Dialect::PageHeader, false), (Dialect::PageHeader, true)]
    {
        let report = blank_report(dialect).split_title("Cut-off: &cutdt", raw(PAGE_X_OF_Y));
        let rtf = report.footnote(r"\brdrt\brdrs Source").table(table()).rtf();
        let mut options = Options::default();
        if changes {
            options.titles_in = rtfpage::TitlesIn::Body;
            options.title_continued = Some("(continued)".into());
        }
        let paginated = rtfpage::paginate(&rtf, &options).unwrap().rtf;
        assert_eq!(found(&rtf), expected);
        assert_eq!(found(&paginated), expected);
        assert!(findings(&rtf).iter().all(|it| !it.diagnostic.message.contains(&it.quoted.text)));
    }
}

#[test]
fn a_fault_on_every_row_is_listed_twenty_times_and_then_counted() {
    let all = findings(&blank_report(Dialect::PageHeader).table(table([["a", "-0.0"]; 50])).rtf());
    assert_eq!(all.len(), 20);
    assert!(all[19].diagnostic.message.ends_with(", like 30 more places"));
}

#[test]
fn the_control_character_that_sas_substitutes_is_a_lost_one() {
    let rows =
        [[r"\'1a65 years", "1"], ["Other", "2"], ["10 \u{1a}g", "3"]].map(|row| row.map(raw));
    assert_eq!(
        found(&blank_report(Dialect::BodyTitle).table(table(rows)).rtf()),
        ["character-lost|10 g|Term|10 g", "character-lost|65 years|Term|65 years"]
    );
}

#[test]
fn a_shell_gets_one_note() {
    let report = |last| {
        blank_report(Dialect::BodyTitle).table(table([
            ["a", "xx.x"],
            ["b", "xx (xx.x)"],
            ["c", "1.5"],
            ["d", last],
        ]))
    };
    assert_eq!(found(&report("xx").rtf()), ["output-is-shell|||"]);
    assert_eq!(found(&report("2.5").rtf()).len(), 2);
}

#[test]
fn a_figures_titles_footnotes_and_labels_are_read() {
    let labels =
        [font(1, "Arial", 10.0, 0), driver_string(1, 0xff00_0000, "HR = x.xx", [5.0, 20.0], 6.0)];
    let picture = raw(pdf::picture("emfblip", &emf_plus(&labels)));
    let report = Report::new(Dialect::PageHeader)
        .title("Figure 1 Survival [a]")
        .footnote("~{super b} Cox model");
    assert_eq!(
        found(&report.paragraph(picture).rtf()),
        [
            "code-leaked|Footnote||~{super b} Cox model",
            "marker-without-note|Title||Figure 1 Survival [a]",
            "placeholder-left|Text||HR = x.xx",
        ]
    );
}

/// Whether a table with this stub, cell and footnote, in RTF, has a marker without a note.
fn lacks_note([stub, cell, note]: [&str; 3]) -> bool {
    let rows = flat(3).into_iter().chain([Row::from([stub, cell].map(raw))]);
    let rtf = blank_report(Dialect::BodyTitle).footnote(raw(note)).table(table(rows)).rtf();
    found(&rtf).iter().any(|line| line.starts_with("marker-without-note"))
}

#[test]
fn a_marker_needs_its_note() {
    for case in [
        ["Rash [a]", "1", "Source: ADAE"],
        ["Rash [a,b]", "1", "[a] One."],
        ["Rash [2]", "1", "[1] In mg/m{\\super 2}."],
        [r"Rash{\super a}", "1", "Counted as a subject."],
        [r"Rash{\super 1}", "1", "Version 26.1."],
        ["Rash (b)", "1", "(a) One."],
        ["Other*", "1", "Source: ADAE"],
        ["Rash", "0.003**", "Source: ADAE"],
        ["Rash", r"12\'86", "* One."],
    ] {
        assert!(lacks_note(case), "{case:?}");
    }
}

#[test]
fn units_counts_and_notes_in_other_forms_raise_no_alarm() {
    for case in [
        [r"BMI (kg/m{\super 2})", "1", "[1] One."],
        [r"Rate (year{\super -1})", "1", ""],
        [r"2{\super nd} dose", "1", "[a] One. [b] Two. [c] Three."],
        ["Time [h]", "1", "[a] One."],
        ["Mean [SD]", "12 (5.0) [1]", ""],
        ["Lipoprotein (a)", "1", ""],
        ["AUC (h*ng/mL)", "101-***", ""],
        ["Arm * Visit", "*****", ""],
        [r"Rash{\super a}", "1", "a Includes macular rash."],
        ["Rash [a]", "1", r"{\super a}Includes macular rash."],
        ["Rash [1]", "1", "Note: 1) Includes macular rash."],
        ["Rash", "0.003*", "An asterisk marks p < 0.05."],
    ] {
        assert!(!lacks_note(case), "{case:?}");
    }
}

/// Table `number`, with more titles, a footnote, and column headers.
fn output(
    number: usize,
    titles: &[&str],
    footnote: impl Into<Cell>,
    arms: &[&str],
) -> (String, Vec<u8>) {
    let report = Report::new(Dialect::BodyTitle).title(format!("Table {number}"));
    let report = titles.iter().fold(report, |report, title| report.title(title));
    let table = Table::new(vec![2000; arms.len() + 1]).heading(["Term"].iter().chain(arms));
    let table = table.row(["Rash"].into_iter().chain(arms.iter().map(|_| "1")));
    (format!("t{number}"), report.footnote(footnote).table(table).rtf())
}

#[test]
fn an_n_differs_only_among_outputs_of_the_same_subjects() {
    let usual = ["A (N=86)", "B (N=84)", "Total (N=170)"];
    let beside_two = |titles: &[&str], arms: &[&str]| {
        let usual =
            [1, 2].map(|number| output(number, &["Events", "Safety Population"], "Note", &usual));
        across(usual.into_iter().chain([output(3, titles, "Note", arms)]))
    };
    let fewer = ["A (N=80)", "B (N=79)"];
    assert_eq!(
        beside_two(&["Vital Signs (Safety Analysis Set)"], &fewer),
        [
            "t3 n-differs: Safety Analysis Set: A (N=80) has N=86 in Table 1, Table 2; B (N=79) has N=84 in Table 1, Table 2"
        ]
    );
    assert_eq!(beside_two(&["Vital Signs", "Safety Population (N=159)"], &fewer).len(), 1);
    for titles in [
        &["Vital Signs", "Per-Protocol Population"][..],
        &["Vital Signs in Male Subjects", "Safety Population"],
        &["Vital Signs", "Safety Population - Subjects with a Baseline"],
        &["Vital Signs", "Safety Population", "Cohort 2"],
        &["Vital Signs", "Safety Population", "Region=Europe"],
        &["Vital Signs"],
    ] {
        assert_eq!(beside_two(titles, &fewer), [""; 0], "{titles:?}");
    }
    let titles = ["Vital Signs of Smokers", "Safety Population"];
    assert_eq!(beside_two(&titles, &["A (N=30)", "B (N=28)"]), [""; 0]);
    assert_eq!(beside_two(&titles, &["B (N=84)", "Total (N=84)"]), [""; 0]);
}

fn stamped(footnotes: &[&str]) -> Vec<String> {
    across((1..).zip(footnotes).map(|(number, note)| output(number, &[], raw(*note), &["A"])))
}

#[test]
fn a_cut_off_date_is_held_against_the_others_however_it_is_written() {
    assert_eq!(
        stamped(&[
            "Data cut-off: 01JUN2026",
            "DCO 2026-06-01",
            "Cutoff date 01MAR2026",
            "Extracted 05JUN2026"
        ]),
        ["t3 run-differs: the data cut-off date is 2026-06-01 in Table 1, Table 2"]
    );
    assert_eq!(
        stamped(&["Data cut: 01JUN2026", "Data cut: 06/01/2026", "Onset after 01MAR2026"]),
        [""; 0]
    );
}

#[test]
fn a_run_stands_apart_only_from_a_clear_majority() {
    let beside_three =
        |last| stamped(&["Run: 14MAR2026 23:40", "t.sas 14MAR26:23:55", "15MAR2026 00:20", last]);
    assert_eq!(
        beside_three("Run: 14MAR2026 13:57"),
        ["t4 run-differs: 3 other outputs are stamped from 14MAR2026 23:40 to 15MAR2026 00:20"]
    );
    assert_eq!(beside_three("Created on 02FEB2026").len(), 1);
    assert_eq!(beside_three("Created on 14MAR2026"), [""; 0]);
    assert_eq!(beside_three(r"Run: {\field{\*\fldinst DATE}{\fldrslt 02FEB2026 10:00}}"), [""; 0]);
    assert_eq!(
        stamped(&["Run: 01MAR2026", "Run: 01MAR2026", "Run: 05MAR2026", "Run: 09MAR2026"]),
        [""; 0]
    );
}

#[test]
fn a_number_belongs_to_one_file_unless_they_are_its_parts() {
    let titled = |name: &'static str, title: &str| {
        (name, Report::new(Dialect::BodyTitle).title(title).table(table(flat(2))).rtf())
    };
    let files = [
        titled("a", "Table 14.01 Ages"),
        titled("b", "TABLE 14-1 Doses"),
        titled("c", "Figure 14.1 Ages"),
        titled("f", "Appendix Table 14.1 Ages"),
        titled("l_part1", "Listing 2 Doses"),
        titled("l_part2", "Listing 2 Doses"),
        titled("d", "Ages"),
        titled("e", "Ages"),
    ];
    assert_eq!(across(files), ["b number-twice: a is Table 14.01 Ages"]);
}

#[test]
fn the_sample_reports_have_no_fault_of_text() {
    for (name, rtf) in sample::one_in(4, fixtures()) {
        assert_eq!(found(&rtf), [""; 0], "{name}");
    }
}

#[test]
#[ignore = "needs RTFPAGE_CORPUS"]
fn the_known_faults_of_text_in_the_corpus_are_found() {
    for (name, code, text) in [
        ("t9a_tae9a.rtf", "code-leaked", r"\brdrb\brdrs"),
        ("t9b_tae9b.rtf", "code-leaked", r"\brdrb\brdrs"),
        ("t4a_tdemog4a.rtf", "code-leaked", r"\brdrt\brdrs"),
        ("t4b_tdemog4b.rtf", "code-leaked", r"\brdrt\brdrs"),
        ("AndrewH6__projects-1/T_14_1_12.rtf", "marker-without-note", "[a]"),
        ("AndrewH6__projects-1/T_14_1_12.rtf", "marker-without-note", "[b]"),
        ("AndrewH6__projects-1/T_14_1_9.rtf", "negative-zero", "-0.0"),
        ("14_1_7-4be71a6.rtf", "placeholder-left", "(N = .)"),
        ("14_1_20.rtf", "character-lost", "MedDRA?System"),
    ] {
        let all = findings(&corpus::read(name));
        let is_it = |it: &Finding| it.diagnostic.code == code && it.quoted.text.contains(text);
        assert!(all.iter().any(is_it), "{name}: {all:?}");
    }
    let pilot =
        corpus::files().into_iter().filter(|path| path.to_string_lossy().contains("CDISC_pilot"));
    let pilot = pilot
        .map(|path| (path.file_name().unwrap().display().to_string(), fs::read(path).unwrap()));
    let [only] = &across(pilot)[..] else { panic!("one finding is expected") };
    assert!(only.starts_with("14-3.13.rtf run-differs: 9 other outputs"), "{only}");
}

#[test]
#[ignore = "needs RTFPAGE_CORPUS"]
fn both_corpora_have_the_findings_of_text_that_were_read() {
    let (mut counts, mut folders) = (BTreeMap::<_, usize>::new(), BTreeMap::<_, Vec<_>>::new());
    let mut add = |file: &str, found: &Finding| {
        println!("{file} {} {}", line(found), found.quoted.reason);
        *counts.entry(found.diagnostic.code).or_default() += 1;
    };
    for path in corpus::files_of_both() {
        let Ok(all) = examine(&fs::read(&path).unwrap(), &Options::default(), Depth::Content)
        else {
            continue;
        };
        let file = path.display().to_string();
        all.findings
            .iter()
            .filter(|it| CODES.contains(&it.diagnostic.code))
            .for_each(|it| add(&file, it));
        folders.entry(path.with_file_name("")).or_default().push((file, all.facts));
    }
    for files in folders.values() {
        let outputs = Vec::from_iter(files.iter().map(|(file, facts)| (&file[..], facts)));
        across_outputs(&outputs).iter().for_each(|(at, found)| add(outputs[*at].0, found));
    }
    assert_eq!(
        Vec::from_iter(counts),
        [
            ("character-lost", 2),
            ("code-leaked", 6),
            ("marker-without-note", 9),
            ("negative-zero", 5),
            ("number-twice", 34),
            ("output-is-shell", 22),
            ("placeholder-left", 3),
            ("run-differs", 2)
        ]
    );
}

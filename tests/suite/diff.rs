//! `diff`: pagination is no difference.

use rtfpage::{BreakWith, FootnotesAt, Length, Options, PageNumbers, TitlesIn};

use crate::support::sas::{Cell, Dialect, Report, Row, Table, raw, text};
use crate::support::{corpus, fixture, fixtures, random};

/// What `diff` prints for two files that differ; `None` if they do not, either way round.
pub fn differences(old: &[u8], new: &[u8], options: &Options) -> Option<String> {
    let comparison = rtfpage::diff(old, new, options).unwrap();
    let mut text = Vec::new();
    comparison.write_text(&mut text, false).unwrap();
    let text = String::from_utf8(text).unwrap();
    assert_eq!(rtfpage::diff(new, old, options).unwrap().is_same(), comparison.is_same(), "{text}");
    (!comparison.is_same()).then_some(text)
}

pub fn options(choose: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    choose(&mut options);
    options
}

pub fn paginated(source: &[u8], options: &Options) -> Vec<u8> {
    rtfpage::paginate(source, options).unwrap().rtf
}

fn ways_to_paginate() -> Vec<(&'static str, Options)> {
    vec![
        ("default", Options::default()),
        ("reflow", options(|o| o.reflow = true)),
        (
            "titles in body",
            options(|o| (o.titles_in, o.page_numbers) = (TitlesIn::Body, PageNumbers::Text)),
        ),
        (
            "sections",
            options(|o| (o.break_with, o.footnotes_at) = (BreakWith::Section, FootnotesAt::Bottom)),
        ),
        ("short pages", options(|o| (o.max_rows, o.page_notes) = (Some(3), true))),
        (
            "page notes",
            options(|o| (o.titles_in, o.max_rows, o.page_notes) = (TitlesIn::Body, Some(5), true)),
        ),
        (
            "indents and tabs",
            options(|o| {
                (o.hanging_indent, o.align_decimals) =
                    (Some(Length::from_points(5.0)), Some(Vec::new()))
            }),
        ),
        (
            "own wording",
            options(|o| {
                (o.reflow, o.max_rows, o.continued) = (true, Some(7), "- more".into());
                o.title_continued = Some("[next part]".into());
                o.continued_below = Some("Please turn over".into());
            }),
        ),
    ]
}

/// Holds each file against its outputs, and the outputs against the first of them.
fn assert_same_when_paginated(files: Vec<(String, Vec<u8>)>, ways: &[(&str, Options)]) {
    let mut faults = Vec::new();
    for (name, source) in files {
        let usual = paginated(&source, &ways[0].1);
        for (way, options) in ways {
            let output = match rtfpage::paginate(&source, options) {
                Ok(done) => done.rtf,
                Err(e) => {
                    faults.push(format!("{name}, {way}: {e}"));
                    continue;
                }
            };
            for (other, rtf) in [("the input", &source), ("the usual output", &usual)] {
                let found = (*rtf != output).then(|| differences(rtf, &output, options)).flatten();
                let start = |text: String| text.lines().take(6).collect::<Vec<_>>().join("\n");
                faults.extend(
                    found.map(|text| format!("{name}, {way}, against {other}:\n{}", start(text))),
                );
            }
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

pub fn corpus_files() -> Vec<(String, Vec<u8>)> {
    let read =
        |path: std::path::PathBuf| (path.display().to_string(), std::fs::read(path).unwrap());
    corpus::files().into_iter().map(read).collect()
}

#[test]
fn fixtures_equal_their_outputs_under_every_option() {
    assert_same_when_paginated(fixtures(), &ways_to_paginate());
}

#[test]
fn random_reports_equal_their_outputs() {
    let files =
        [0, 1, 2, 14, 34, 40, 44, 53].map(|seed| (format!("seed {seed}"), random::rich(seed).rtf));
    assert_same_when_paginated(files.into(), &ways_to_paginate());
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_files_equal_their_outputs_with_and_without_reflow() {
    assert_same_when_paginated(corpus_files(), &ways_to_paginate()[..2]);
}

const HEADINGS: [&str; 3] = ["Subject", "Visit", "Result"];

/// Sixty visits, four to a subject, who is named on the first and wherever `restates` says.
fn visits(rows: std::ops::Range<usize>, restates: bool) -> Table {
    let first = rows.start;
    Table::new([2000, 2000, 2000]).heading(HEADINGS).rows(rows.map(|row| {
        let is_named = row % 4 == 0 || (restates && row == first);
        let subject = if is_named { format!("S{:02}", row / 4) } else { String::new() };
        [subject, format!("Week {}", row % 4), format!("{row}.5")]
    }))
}

/// The sixty visits, cut by their author every `size` rows.
fn cut_every(size: usize, dialect: Dialect, restates: bool) -> Vec<u8> {
    let pages = 60_usize.div_ceil(size);
    let add_page = |report: Report, page: usize| {
        (report.next_output().title("Listing 1"))
            .split_title("Protocol 7", format!("Page {} of {pages}", page + 1))
            .footnote("Results are in mg/L.")
            .table(visits(page * size..60.min((page + 1) * size), restates))
    };
    (0..pages).fold(Report::new(dialect), add_page).rtf()
}

#[test]
fn the_same_rows_paginated_by_anyone_are_equal() {
    let whole = cut_every(60, Dialect::BodyTitle, false);
    let versions = [
        paginated(&whole, &Options::default()),
        cut_every(60, Dialect::Tagsets { rows_per_page: 13 }, false),
        cut_every(60, Dialect::InTable, false),
        cut_every(7, Dialect::PageHeader, true),
        cut_every(9, Dialect::BodyTitleAux, false),
        // No page of these has rows enough to show that the subject is a key.
        cut_every(2, Dialect::BodyTitle, false),
        cut_every(1, Dialect::BodyTitle, true),
        whole,
    ];
    for (first, old) in versions.iter().enumerate() {
        for (second, new) in versions.iter().enumerate().skip(first) {
            assert_eq!(differences(old, new, &Options::default()), None, "{first} and {second}");
        }
    }
}

#[test]
fn a_wording_of_continued_need_not_be_given_if_it_is_used_throughout() {
    let source = fixture("medications");
    for wording in ["(Fortsetzung)", "（続き）", "... and more", ""] {
        let output =
            paginated(&source, &options(|o| (o.max_rows, o.continued) = (Some(8), wording.into())));
        assert_eq!(differences(&source, &output, &Options::default()), None, "{wording}");
    }
}

#[test]
fn a_footnote_may_be_left_off_the_pages_without_its_marker() {
    let page = |report: Report, term: &str, notes: &[&str]| {
        let table = Table::new([3000, 2000]).heading(["Term", "n"]).row([term, "3 (1)"]);
        let report = report.next_output().title("Table 1").table(table);
        notes.iter().fold(report, |report, note| report.footnote(*note))
    };
    let report = |first: &[&str], second: &[&str]| {
        page(page(Report::new(Dialect::BodyTitle), "Nausea [a]", first), "Rash*", second).rtf()
    };
    let (a, star, plain) = ("[a] Related.", "* Serious.", "MedDRA 27.0");
    let everywhere = report(&[a, star, plain], &[a, star, plain]);
    let differs = |other: Vec<u8>| differences(&everywhere, &other, &Options::default()).is_some();
    assert!(!differs(report(&[a, plain], &[star, plain])));
    assert!(differs(report(&[star, plain], &[a, plain])), "each is on the wrong page");
    assert!(differs(report(&[a, plain], &[plain])), "one is lost");
    assert!(differs(report(&[a, plain], &[star])), "one has no marker");
    let joined =
        |first: &[&str], second: &[&str]| report(&[&first.join("\n")], &[&second.join("\n")]);
    let in_one = joined(&[a, star, plain], &[a, star, plain]);
    let differs = |other: Vec<u8>| differences(&in_one, &other, &Options::default()).is_some();
    assert!(!differs(joined(&[a, plain], &[star, plain])));
    assert!(differs(joined(&[a, plain], &[a, plain])), "one is lost");
}

#[test]
fn indents_decimal_tabs_and_runs_are_not_content() {
    let report = |term: Cell, number: Cell| {
        let table = Table::new([3000, 2000]).heading(["Term", "Mean"]).row([term, number]);
        Report::new(Dialect::BodyTitle).table(table).rtf()
    };
    let plain = report(raw(r"   Rash{\super ab}"), text("1.5"));
    let typeset = report(
        raw(r"Rash{\super a}{\super\i b}").format(r"\fi-100\li300"),
        raw(r"\tab 1.5").format(r"\tqdec\tx900"),
    );
    assert_eq!(differences(&plain, &typeset, &Options::default()), None);
    assert!(
        differences(&plain, &report(text("Rashab"), text("1.5")), &Options::default()).is_some()
    );
}

#[test]
fn a_comment_that_ends_a_page_is_not_taken_for_a_footnote() {
    let rows = |subjects: std::ops::Range<u32>| {
        let rows = subjects.flat_map(|n| {
            [
                Row::from([format!("S{n}"), format!("{n}.5")]),
                Row::full_width(format!("Note {}", n % 2)),
            ]
        });
        Table::new([3000, 2000]).heading(["Subject", "Result"]).rows(rows)
    };
    let start = || Report::new(Dialect::BodyTitle).title("Listing 2");
    let whole = start().table(rows(0..6)).rtf();
    let cut = (0..6).fold(start(), |report, n| report.next_page().table(rows(n..n + 1))).rtf();
    assert_eq!(differences(&whole, &cut, &Options::default()), None);
}

#[test]
fn equal_files_get_a_summary_of_what_moved() {
    let (old, new) =
        (cut_every(60, Dialect::BodyTitle, false), cut_every(10, Dialect::BodyTitle, true));
    let comparison = rtfpage::diff(&old, &new, &Options::default()).unwrap();
    assert_eq!(comparison.verdict(), "same content, paginated differently");
    let json = serde_json::to_value(&comparison).unwrap();
    let figures =
        |name: &str| ["old", "new"].map(|side| json["pagination"][side][name].as_u64().unwrap());
    assert_eq!(figures("pages"), [2, 6]);
    assert_eq!(figures("spills"), [1, 0]);
    assert_eq!(figures("refilled_keys"), [0, 3]);
    for name in ["breaks", "repeated_titles", "repeated_headings", "repeated_footnotes"] {
        assert_eq!(figures(name), [0, 5], "{name}");
    }
}

//! Measures the checks on real tables: what they find as the tables are, and how often they catch one
//! changed digit. `docs/internals/accuracy.md` has the figures.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;

use super::counts::Counts;
use super::grid::Grid;
use super::{outcomes, quoted};
use crate::Options;
use crate::model::{Hints, KeyValues, Table};
use crate::ops::roles;
use crate::rtf::document::Document;

/// Without `RTFPAGE_EXHAUSTIVE`, one cell in this many is changed.
const SAMPLE: usize = 100;

fn pattern(pattern: &str) -> Regex {
    Regex::new(pattern).unwrap()
}

/// Every count and percentage, by wide patterns that share nothing with the checks, so that a cell
/// which they cannot read is a miss. With each comes whether it has a percentage, or is beside its own.
fn counts_and_percentages(table: &Table) -> Vec<([usize; 2], bool)> {
    static PATTERNS: LazyLock<[Regex; 6]> = LazyLock::new(|| {
        [
            r"^\d[\d,]*(\s*/\s*\d+)?\s*(\(\s*[<>]?\s*[\d.,]+\s*%?\s*\)|\n[\d.]+$|\s[\d.]+%)|^[\d.]+%?\s*\(\d+/\d+\)|^\(?\s*[<>]?[\d.,]+\s*%\s*\)?$",
            r"^\d[\d,]*(\s*/\s*\d+)?$|^0 \(NA%\)$",
            r"^\(?\s*[<>]?\d[\d.,]*\s*\)?$",
            r"(?i)\b(mean|median|med|sd|std|se|min|max|minimum|maximum|range|q1|q3|ci|p.?value|ratio|difference)\b",
            r"(?i)^(n|count|freq|frequency|total)$|\bn$|^(number of )?(subjects|participants|patients)\b",
            r"(?i)(%\)?|percent|pctn)$",
        ]
        .map(pattern)
    });
    let [with_percent, whole, number, measure, count_name, percent_name] = &*PATTERNS;
    let text =
        |row: usize, column: usize| table.rows[row].cells.get(column).map_or("", String::as_str);
    let stub = |row: usize| {
        let words =
            table.rows[row].cells.iter().take(3).filter(|cell| cell.contains(char::is_alphabetic));
        words.map(String::as_str).next_back().unwrap_or("")
    };
    let rows = 0..table.rows.len();
    let mut cells = Vec::new();
    for (column, heading) in table.columns.iter().enumerate() {
        let name = heading.heading.as_str();
        if ["Week", "Visit", "Day", "Obs"].contains(&name) {
            continue;
        }
        let is_measure = |row: usize| measure.is_match(name) || measure.is_match(stub(row));
        let has_shares =
            rows.clone().any(|row| with_percent.is_match(text(row, column)) && !is_measure(row));
        let is_arm = name.contains("N=")
            || name.contains("N =")
            || name.contains("Placebo")
            || name.contains("Dose");
        for row in rows.clone() {
            let cell = text(row, column);
            let is_count = has_shares
                || is_arm
                || count_name.is_match(name)
                || (column > 0 && count_name.is_match(stub(row)));
            let is_one = with_percent.is_match(cell)
                || (whole.is_match(cell) && is_count)
                || (number.is_match(cell) && (name == "n" || percent_name.is_match(name)));
            if is_one && (!is_measure(row) || cell.contains('%')) {
                let is_percent = |column: usize| {
                    table.columns.get(column).is_some_and(|heading| {
                        percent_name.is_match(&heading.heading)
                            && !heading.heading.contains("n (")
                            && number.is_match(text(row, column))
                    })
                };
                cells.push((
                    [row, column],
                    with_percent.is_match(cell) || is_percent(column) || is_percent(column + 1),
                ));
            }
        }
    }
    cells
}

fn faults(table: &Table) -> Vec<String> {
    let grid = Grid::of(table);
    let counts = Counts::of(&grid);
    let all = outcomes(&counts).into_iter().flat_map(|(_, outcome)| outcome.faults);
    all.map(|fault| format!("{}: {:?}", fault.diagnostic.code, quoted(&counts, &fault))).collect()
}

/// One digit of `cell`, chosen at random, becomes another. Events after a percentage are left alone.
fn with_a_digit_changed(cell: &str, random: &mut fastrand::Rng) -> String {
    let end = cell.find(')').unwrap_or(cell.len());
    let digits: Vec<_> = cell[..end].match_indices(|sign: char| sign.is_ascii_digit()).collect();
    let Some((at, digit)) = random.choice(digits) else { return cell.into() };
    let other = (digit.parse::<u8>().unwrap() + random.u8(1..10)) % 10;
    format!("{}{other}{}", &cell[..at], &cell[at + 1..])
}

/// Each table as the checks read it, and as it is printed.
fn tables(path: &Path) -> Vec<(Table, Table)> {
    let (source, options) = (std::fs::read(path).unwrap(), Options::default());
    let Ok(document) = Document::read(&source) else { return Vec::new() };
    let report = roles::read(&document, &options, &Hints::default()).unwrap();
    let read = |keys| report.output(&document, &options).tables(keys).0;
    read(KeyValues::OnEveryRow).into_iter().zip(read(KeyValues::AsPrinted)).collect()
}

#[derive(Default)]
struct Measured {
    /// The file and code of each finding in the tables as they are.
    findings: Vec<String>,
    /// For each change, whether its cell has a percentage, and whether it was caught.
    changes: Vec<(bool, bool)>,
}

impl Measured {
    fn caught(&self, is_wanted: impl Fn(bool) -> bool) -> f64 {
        let changes = self.changes.iter().filter(|(has_percent, _)| is_wanted(*has_percent));
        let (made, caught) =
            (changes.clone().count(), changes.filter(|(_, is_caught)| *is_caught).count());
        println!("caught {caught} of {made}");
        caught as f64 / made as f64
    }
}

/// Changes one cell in each `step`, one at a time.
fn measure(folder: &Path, step: usize) -> Measured {
    let files = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let files = files.map(|entry| entry.unwrap().into_path());
    let is_rtf =
        |path: &PathBuf| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("rtf"));
    let (mut random, mut seen, mut measured) =
        (fastrand::Rng::with_seed(1), 0, Measured::default());
    for path in files.filter(is_rtf) {
        let name = path.file_name().unwrap().display();
        for (mut table, printed) in tables(&path) {
            let (before, mut missed) = (faults(&table), Vec::new());
            measured.findings.extend(before.iter().map(|fault| format!("{name}: {fault}")));
            for ([row, column], has_percent) in counts_and_percentages(&printed) {
                seen += 1;
                if seen % step == 0 {
                    let changed = with_a_digit_changed(&table.rows[row].cells[column], &mut random);
                    let right = std::mem::replace(&mut table.rows[row].cells[column], changed);
                    let is_caught = faults(&table).iter().any(|fault| !before.contains(fault));
                    let changed =
                        std::mem::replace(&mut table.rows[row].cells[column], right.clone());
                    missed.extend((!is_caught).then(|| format!("{right:?} to {changed:?}")));
                    measured.changes.push((has_percent, is_caught));
                }
            }
            if let Some(first) = missed.first() {
                println!("{name}: missed {}, such as {first}", missed.len());
            }
        }
    }
    println!(
        "{}: {:#?}\nAll, with a percentage, and without:",
        folder.display(),
        measured.findings
    );
    measured.caught(|_| true);
    measured.caught(|has_percent| has_percent);
    measured.caught(|has_percent| !has_percent);
    measured
}

#[test]
#[ignore = "needs RTFPAGE_CORPUS"]
fn changed_digits_are_caught_and_right_ones_are_not() {
    let corpus = PathBuf::from(std::env::var_os("RTFPAGE_CORPUS").expect("set RTFPAGE_CORPUS"));
    let step = std::env::var_os("RTFPAGE_EXHAUSTIVE").map_or(SAMPLE, |_| 1);
    let [first, more] =
        [corpus.clone(), corpus.with_file_name("corpus-more")].map(|folder| measure(&folder, step));
    // Their column ALL has N = 19, over arms that add up to 11.
    let found = first
        .findings
        .iter()
        .chain(&more.findings)
        .map(|found| found.split(": Quoted").next().unwrap());
    assert_eq!(
        Vec::from_iter(found),
        ["14_1_1", "14_1_2", "14_1_3"].map(|name| format!("{name}.rtf: total-wrong"))
    );
    assert!(first.caught(|_| true) >= 0.9);
    assert!(more.caught(|has_percent| has_percent) >= 0.9);
}

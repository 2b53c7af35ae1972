//! `rtfpage self-test`: embedded samples against known results, as a record for a site to file.

use std::collections::HashMap;
use std::env;

use rtfpage::{Options, Severity};
use serde::Deserialize;
use serde_json::Value;

use super::known_commands::{self, KNOWN_COMMANDS, KnownCommand};
use crate::cli::files::disk;
use crate::cli::message::{InFile, Message, Result, count};
use crate::cli::output::console::Console;
use crate::cli::output::manifest::{now, sha256};
use crate::cli::output::panics;

const KNOWN_RESULTS: &str = include_str!("../../../../fixtures/self-test.json");

macro_rules! samples {
    ($($name:literal),+) => {
        &[$(($name, include_bytes!(concat!("../../../../fixtures/reports/", $name)))),+]
    };
}

const SAMPLES: &[(&str, &[u8])] = samples!(
    "adverse-events.rtf",
    "cut-every-ten-rows.rtf",
    "demographics-plain.rtf",
    "vital-signs.rtf"
);

#[derive(Deserialize)]
struct Case {
    sample: String,
    options: Value,
    pages_before: usize,
    pages_after: usize,
    sha256: String,
}

pub fn run(console: &mut Console) -> Result<()> {
    let cases: Vec<Case> = serde_json::from_str(KNOWN_RESULTS).map_err(|_| damaged())?;
    let commands: Vec<KnownCommand> =
        serde_json::from_str(KNOWN_COMMANDS).map_err(|_| damaged())?;
    let program = env::current_exe().map_err(|cause| disk::read_failure(&cause))?;
    let folder = tempfile::tempdir().map_err(|cause| disk::write_failure(&cause));
    let folder = folder.in_file(&env::temp_dir())?;
    known_commands::write_cuts(folder.path(), SAMPLES)?;
    console.summarise(format_args!("rtfpage {} self-test", env!("CARGO_PKG_VERSION")));
    console.summarise(format_args!("Time:     {}", now()));
    console.summarise(format_args!("Platform: {} {}", env::consts::OS, env::consts::ARCH));
    let hash = disk::read(&program).map_or("unknown".into(), |bytes| sha256(&bytes));
    console.summarise(format_args!("Program:  SHA-256 {hash}"));
    let (mut total, mut failed) = (0, 0);
    let of_cases = cases.iter().map(|case| {
        (
            format!("{} with options {}", case.sample, case.options),
            panics::contain(|| case.checks()),
        )
    });
    let of_commands = commands.iter().map(|command| {
        (format!("rtfpage {}", command.run), command.checks(&program, folder.path()))
    });
    for (title, checks) in of_cases.chain(of_commands) {
        console.summarise("");
        console.summarise(title);
        for (passed, what) in checks.unwrap_or_else(|failure| vec![(false, failure.to_string())]) {
            console.summarise(format_args!("  {}  {what}", if passed { "PASS" } else { "FAIL" }));
            total += 1;
            failed += usize::from(!passed);
        }
    }
    console.summarise("");
    let verdict = if failed == 0 { "PASS" } else { "FAIL" };
    let passed = total - failed;
    console.summarise(format_args!("Result: {verdict}, {passed} of {}", count(total, "check")));
    if failed == 0 { Ok(()) } else { Err(damaged()) }
}

impl Case {
    fn checks(&self) -> Result<Vec<(bool, String)>> {
        let (_, source) =
            *SAMPLES.iter().find(|sample| sample.0 == self.sample).ok_or_else(damaged)?;
        let options = Options::deserialize(&self.options).map_err(|_| damaged())?;
        let done = rtfpage::paginate(source, &options)?;
        let (pages, hash) = ((done.pages_before, done.pages_after), sha256(&done.rtf));
        let findings = rtfpage::check(&done.rtf, &options)?.findings;
        let rows = distinct_rows(source, &options)?;
        let mut kept = row_digits(&done.rtf, &options)?.into_iter();
        let cut_short = rtfpage::paginate(&source[..source.len() / 2], &options);
        Ok(vec![
            (
                pages == (self.pages_before, self.pages_after),
                format!(
                    "pages before and after: {} and {}, expected {} and {}",
                    pages.0, pages.1, self.pages_before, self.pages_after
                ),
            ),
            (hash == self.sha256, format!("the output has the known SHA-256: {hash}")),
            (
                !rows.is_empty() && rows.iter().all(|row| kept.any(|kept| kept.ends_with(row))),
                format!("{} keep their order", count(rows.len(), "distinct row")),
            ),
            (
                findings.iter().all(|finding| finding.severity == Severity::Note),
                "check has no findings".into(),
            ),
            (
                rtfpage::paginate(&done.rtf, &options)?.rtf == done.rtf,
                "a second run changes nothing".into(),
            ),
            (rtfpage::undo(&done.rtf)?.rtf == source, "undo gives back the original bytes".into()),
            (
                cut_short.is_err_and(|failure| failure.diagnostic().code == "truncated"),
                "a copy that is cut short is refused".into(),
            ),
        ])
    }
}

/// The digits of each row after its label, which no option changes. Keys are filled in before them.
fn row_digits(rtf: &[u8], options: &Options) -> Result<Vec<String>> {
    let measurement = serde_json::json!(rtfpage::measure(rtf, options)?);
    let digits = |row: &Value| {
        let cells = row["cells"].as_array().into_iter().flatten().skip(1);
        let text: String = cells.map(|cell| cell["lines"].to_string()).collect();
        text.chars().filter(char::is_ascii_digit).collect()
    };
    Ok(measurement["rows"].as_array().into_iter().flatten().map(digits).collect())
}

/// Headings are repeated, and dropped by `--reflow`, so only rows that occur once can be followed.
fn distinct_rows(rtf: &[u8], options: &Options) -> Result<Vec<String>> {
    let mut rows = row_digits(rtf, options)?;
    let mut counts: HashMap<String, usize> = HashMap::new();
    rows.iter().for_each(|row| *counts.entry(row.clone()).or_default() += 1);
    rows.retain(|row| counts[row] == 1);
    Ok(rows)
}

fn damaged() -> Message {
    Message::error(
        "self-test-failed",
        "this copy of rtfpage does not give the known results",
        "Do not use it. Install it again, and compare its checksum.",
    )
}

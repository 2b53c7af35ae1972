//! `rtfpage check`: finds pages that break badly, and changes nothing.

use std::io::Write;

use serde::Serialize;

use crate::cli::Format;
use crate::cli::batch::{self, Job, Selection};
use crate::cli::config::flags::Flags;
use crate::cli::config::scope::Checking;
use crate::cli::files::disk;
use crate::cli::message::{InFile, Message, Result, about, count, shown};
use crate::cli::output::console::Console;
use crate::cli::output::panics;

const EXAMPLES: &str = "Examples:
  rtfpage check listing.rtf
  rtfpage check delivery --format json > findings.json

It takes the options of paginate, so that one set of options serves both.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct CheckArgs {
    /// How to print the findings
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    flags: Flags<Checking>,
}

#[derive(Serialize)]
struct CheckOutcome {
    version: u32,
    files: Vec<File>,
    findings: Vec<Message>,
    /// What could not be checked.
    failures: Vec<Message>,
}

#[derive(Serialize)]
struct File {
    file: String,
    pages: usize,
}

pub fn run(CheckArgs { format, selection, flags }: CheckArgs, console: &mut Console) -> Result<()> {
    console.will_write(&selection.log);
    let (jobs, mut failures) =
        selection.start(selection.sources()?, &mut flags.settings(), console)?;
    failures.retain(Message::is_failure);
    let mut outcome =
        CheckOutcome { version: 1, files: Vec::new(), findings: Vec::new(), failures };
    for result in batch::in_parallel(&jobs, check) {
        match result {
            Ok((file, findings)) => {
                outcome.files.push(file);
                outcome.findings.extend(findings);
            }
            Err(failure) => {
                console.say(&failure);
                outcome.failures.push(failure);
            }
        }
    }
    let mut text = String::new();
    for finding in &outcome.findings {
        console.count_toward_status(finding);
        text += &console.record(finding);
    }
    if !outcome.files.is_empty() {
        text += &console.record(outcome.summary());
    }
    console.print(|out| match format {
        Format::Text => out.write_all(text.as_bytes()),
        Format::Json => {
            serde_json::to_writer_pretty(&mut *out, &outcome)?;
            writeln!(out)
        }
    });
    Ok(())
}

fn check(job: &Job) -> Result<(File, Vec<Message>)> {
    let path = &job.input.path;
    let work = || rtfpage::check(&disk::read(path)?, &job.effective.options).in_file(path);
    let checked = panics::contain(work).in_file(path)?;
    Ok((File { file: shown(path), pages: checked.pages }, about(path, &checked.findings)))
}

impl CheckOutcome {
    fn summary(&self) -> String {
        let pages = self.files.iter().map(|file| file.pages).sum();
        let faults = self.findings.iter().filter(|finding| finding.is_warning()).count();
        let mut line =
            format!("Checked {}, {}: ", count(self.files.len(), "file"), count(pages, "page"));
        line += &if faults == 0 { "no findings".into() } else { count(faults, "finding") };
        if self.findings.len() > faults {
            line += &format!(", {}", count(self.findings.len() - faults, "note"));
        }
        if !self.failures.is_empty() {
            line += &format!("; {} could not be checked", self.failures.len());
        }
        line
    }
}

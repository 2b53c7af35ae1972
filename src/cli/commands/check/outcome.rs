//! Runs the checks on each report and on all together. `deliver` calls it too.

use rtfpage::review::{Coverage, Depth, Examined, Facts, across_outputs, examine};
use serde::Serialize;

use crate::cli::batch::{self, Job};
use crate::cli::message::{InFile, Message, Result, count, shown};
use crate::cli::output::panics;
use crate::cli::plan::Plan;

/// What is checked besides the pages.
pub struct Checks<'p> {
    pub content: bool,
    pub plan: Option<&'p Plan>,
}

/// The JSON of `check`.
#[derive(Serialize)]
pub struct CheckOutcome {
    version: u32,
    pub files: Vec<CheckedFile>,
    pub findings: Vec<Message>,
    /// What could not be checked.
    pub failures: Vec<Message>,
}

#[derive(Serialize)]
pub struct CheckedFile {
    pub file: String,
    pub pages: usize,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub coverage: Vec<Coverage>,
    #[serde(skip)]
    pub facts: Facts,
}

impl Checks<'_> {
    pub fn run(&self, jobs: &[Job]) -> CheckOutcome {
        let (files, findings, failures) = Default::default();
        let mut outcome = CheckOutcome { version: 1, files, findings, failures };
        let mut paths = Vec::new();
        for (job, result) in jobs.iter().zip(batch::in_parallel(jobs, |job| self.examine(job))) {
            let path = &job.input.path;
            match result {
                Ok(Examined { pages, findings, facts, coverage }) => {
                    let findings = findings.into_iter().map(Message::from);
                    outcome.findings.extend(findings.map(|finding| finding.in_file(path)));
                    outcome.files.push(CheckedFile { file: shown(path), pages, coverage, facts });
                    paths.push(path);
                }
                Err(failure) => outcome.failures.push(failure),
            }
        }
        let outputs = Vec::from_iter(outcome.files.iter().map(|it| (&it.file[..], &it.facts)));
        if self.content {
            let found = across_outputs(&outputs).into_iter();
            outcome.findings.extend(found.map(|(at, it)| Message::from(it).in_file(paths[at])));
        }
        if let Some(plan) = self.plan {
            let paths = paths.iter().map(|path| path.as_path());
            let reports = Vec::from_iter(paths.zip(outputs.iter().map(|(_, facts)| *facts)));
            outcome.findings.extend(super::plan::findings(plan, &reports));
        }
        outcome
    }

    fn examine(&self, job: &Job) -> Result<Examined> {
        let (path, options) = (&job.input.path, &job.effective.options);
        let depth = match (self.content, self.plan) {
            (true, _) => Depth::Content,
            (false, Some(_)) => Depth::Facts,
            (false, None) => Depth::Pages,
        };
        panics::contain(|| Ok(examine(&job.read()?, options, depth)?)).in_file(path)
    }
}

impl CheckOutcome {
    pub fn summary(&self) -> String {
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

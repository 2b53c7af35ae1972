//! Paginates one seed's report through the public API, and has the result judged.

use std::path::Path;

use rtfpage::Options;

use super::generate::generate;
use super::judge::{Fault, Verdict, judge};
use super::report::{Producer, Report};
use super::{write_r, write_sas, write_text};
use crate::support::paged::alarm;
use crate::support::printed;

pub struct Trial {
    pub seed: u64,
    pub report: Report,
    pub options: Options,
    /// The gravest first.
    pub faults: Vec<Fault>,
    /// The codes of rtfpage's notes and warnings, each once.
    pub codes: Vec<&'static str>,
}

pub fn rtf(report: &Report) -> Vec<u8> {
    match report.producer {
        Producer::Sas(dialect) => write_sas::write(report, dialect),
        Producer::Text(style) => write_text::write(report, style),
        _ => write_r::write(report),
    }
}

/// The lines of each page, with those of a text listing in cells, and without typed rules.
pub fn pages(report: &Report, rtf: &[u8]) -> Vec<printed::Page> {
    let mut pages = printed::pages(rtf);
    if let Producer::Text(_) = report.producer {
        pages = write_text::in_cells(report, &pages);
    }
    let has_words = |line: &printed::Line| line.cells.concat().contains(|c| !"-_ ".contains(c));
    pages.iter_mut().for_each(|page| page.body.retain(has_words));
    pages
}

impl Trial {
    /// Leaves the input and the output in `folder`, if there is one.
    pub fn run(seed: u64, folder: Option<&Path>) -> Self {
        let (report, options) = generate(seed);
        let keep = |name: &str, rtf: &[u8]| {
            if let Some(path) = folder.map(|folder| folder.join(format!("truth-{seed}-{name}.rtf")))
            {
                std::fs::write(&path, rtf).unwrap();
                println!("{name}: {}", path.display());
            }
        };
        let input = rtf(&report);
        keep("input", &input);
        let (mut faults, mut codes) = (Vec::new(), Vec::new());
        let mut fault = |verdict, role, detail| faults.push(Fault { verdict, role, detail });
        match rtfpage::paginate(&input, &options) {
            Err(error) => fault(Verdict::Refused, "result", error.to_string()),
            Ok(result) => {
                keep("output", &result.rtf);
                if let Some(verdict) = alarm(&input, &result, &options) {
                    fault(Verdict::Different, "content", verdict);
                }
                if let Some(warning) =
                    result.diagnostics.iter().find(|said| said.code == "left-alone")
                {
                    fault(Verdict::Refused, "table", warning.to_string());
                }
                // The judge sees only explicit breaks, and a page that Word starts has no repeats.
                let written = printed::pages(&result.rtf).len();
                if result.pages_after != written {
                    fault(
                        Verdict::Missing,
                        "break",
                        format!("{written} pages make {}", result.pages_after),
                    );
                }
                faults.extend(judge(&report, &result.rtf));
                codes.extend(result.diagnostics.iter().map(|said| said.code));
            }
        }
        faults.sort_by_key(|fault| fault.verdict);
        codes.sort_unstable();
        codes.dedup();
        Self { seed, report, options, faults, codes }
    }

    pub fn has(&self, verdict: Verdict) -> bool {
        self.faults.iter().any(|fault| fault.verdict == verdict)
    }

    pub fn producer(&self) -> String {
        let name = format!("{:?}", self.report.producer).replace("Sas(", "SAS ");
        name.split([')', '{', '(']).next().unwrap().trim().into()
    }

    /// The options that are not the default.
    pub fn flags(&self) -> Vec<String> {
        let Options { reflow, max_rows, fit, .. } = self.options;
        let flags = [
            reflow.then(|| "--reflow".into()),
            max_rows.map(|rows| format!("--max-rows {rows}")),
            (fit == rtfpage::Fit::Word).then(|| "--fit word".into()),
        ];
        flags.into_iter().flatten().collect()
    }

    pub fn description(&self) -> String {
        let Report { kind, tables, .. } = &self.report;
        let mut kinds: Vec<_> = tables.iter().map(|table| table.kind).collect();
        kinds.dedup();
        let parts = [self.producer(), kind.to_string(), kinds.join(" + ")].into_iter();
        let parts = parts
            .chain(self.report.look_alikes().into_iter().map(String::from))
            .chain(self.flags());
        format!("seed {} ({})", self.seed, parts.collect::<Vec<_>>().join("; "))
    }
}

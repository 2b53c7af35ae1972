//! `rtfpage check`: finds pages that break badly, and changes nothing.

mod against;
pub(super) mod outcome;
mod plan;
pub(super) mod report;

use std::io::Write;
use std::path::{Path, PathBuf};

use self::outcome::Checks;
use super::diff::pairs::last_name;
use crate::cli::Format;
use crate::cli::batch::{self, Selection};
use crate::cli::config::flags::Flags;
use crate::cli::config::scope::Checking;
use crate::cli::files::disk;
use crate::cli::message::{Message, Result, shown};
use crate::cli::output::console::Console;
use crate::cli::output::since_manifest::Recorded;
use crate::cli::plan::{Plan, SheetChoice};

const EXAMPLES: &str = "Examples:
  rtfpage check listing.rtf
  rtfpage check final --plan tracker.xlsx --report review.xlsx
  rtfpage check delivery --format json > findings.json

It takes the options of paginate, so that one set of options serves both.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct CheckArgs {
    /// Also read the numbers and words, for wrong sums, placeholders and the like
    #[arg(long)]
    content: bool,
    /// Also compare the outputs, titles and footnotes with this workbook or CSV file
    #[arg(long, value_name = "FILE", group = "planned")]
    plan: Option<PathBuf>,
    #[command(flatten)]
    sheet_choice: SheetChoice,
    /// Also find the files that were changed, removed or added since this manifest was written
    #[arg(long, value_name = "MANIFEST")]
    against: Option<PathBuf>,
    /// Also write the findings with the cells that they concern, as .xlsx or .html
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    flags: Flags<Checking>,
}

pub fn run(args: CheckArgs, console: &mut Console) -> Result<()> {
    let CheckArgs { content, plan, sheet_choice, against, report, format, mut selection, flags } =
        args;
    let mut taken = Vec::from_iter(plan.iter().chain(&against).map(|path| disk::real(path)));
    for written in report.iter().chain(&selection.log) {
        if taken.contains(&disk::real(written)) {
            return Err(batch::record_clash(written));
        }
        taken.push(disk::real(written));
    }
    selection.may_find_none = against.is_some();
    console.will_write(selection.log.iter().chain(&report));
    report.as_deref().map(report::comments_to_keep).transpose()?;
    let sources = selection.sources()?;
    let folder = batch::first_folder(&sources);
    let is_one_file = selection.is_one_file(&sources);
    let (jobs, mut failures) = selection.start(sources, &mut flags.settings(), console)?;
    let recorded = against.as_deref().map(Recorded::read).transpose()?;
    failures.retain(Message::is_failure);
    let plan = plan.map(|path| Plan::read(&path, &sheet_choice)).transpose()?;
    let checks = Checks { content, plan: plan.as_ref() };
    let mut outcome = checks.run(&jobs);
    // Whoever checks one output does not ask about the others.
    outcome.findings.retain(|finding| !is_one_file || finding.code() != "planned-missing");
    console.say_all(&outcome.failures);
    outcome.failures.splice(..0, failures);
    outcome.findings.extend(recorded.iter().flat_map(|it| against::findings(it, &jobs, &folder)));
    let mut text = console.tell(&outcome.findings);
    if !outcome.files.is_empty() || recorded.is_some() {
        text += &console.record(outcome.summary());
    }
    console.print(|out| match format {
        Format::Text => out.write_all(text.as_bytes()),
        Format::Json => {
            serde_json::to_writer_pretty(&mut *out, &outcome)?;
            writeln!(out)
        }
    });
    let Some(path) = report else { return Ok(()) };
    let name =
        |file: &str| (shown(Path::new(file).strip_prefix(&folder).unwrap_or(file.as_ref())), None);
    let messages = outcome.failures.iter().chain(&outcome.findings);
    let review = report::review(last_name(&folder), &checks, &outcome.files, messages, name);
    // Read again, since someone may have saved it during the run.
    let note = report::write(&path, &review, &report::comments_to_keep(&path)?)?;
    console.has_written(&path);
    console.say_all(note.as_slice());
    Ok(())
}

//! `rtfpage check`: finds pages that break badly, and changes nothing.

mod against;
pub(super) mod outcome;

use std::io::Write;
use std::path::PathBuf;

use self::outcome::Checks;
use crate::cli::Format;
use crate::cli::batch::{self, Selection};
use crate::cli::config::flags::Flags;
use crate::cli::config::scope::Checking;
use crate::cli::files::disk;
use crate::cli::message::{Message, Result};
use crate::cli::output::console::Console;
use crate::cli::output::since_manifest::Recorded;

const EXAMPLES: &str = "Examples:
  rtfpage check listing.rtf
  rtfpage check delivery --format json > findings.json

It takes the options of paginate, so that one set of options serves both.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct CheckArgs {
    /// Also read the numbers and words, for wrong sums, placeholders and the like
    #[arg(long)]
    content: bool,
    /// Also find the files that were changed, removed or added since this manifest was written
    #[arg(long, value_name = "MANIFEST")]
    against: Option<PathBuf>,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    flags: Flags<Checking>,
}

pub fn run(args: CheckArgs, console: &mut Console) -> Result<()> {
    let CheckArgs { content, against, format, mut selection, flags } = args;
    let is_input = |log: &&PathBuf| against.iter().any(|path| disk::real(path) == disk::real(log));
    if let Some(log) = selection.log.as_ref().filter(is_input) {
        return Err(batch::record_clash(log));
    }
    selection.may_find_none = against.is_some();
    console.will_write(&selection.log);
    let sources = selection.sources()?;
    let folder = batch::first_folder(&sources);
    let (jobs, mut failures) = selection.start(sources, &mut flags.settings(), console)?;
    let recorded = against.as_deref().map(Recorded::read).transpose()?;
    failures.retain(Message::is_failure);
    let mut outcome = Checks { content }.run(&jobs);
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
    Ok(())
}

//! `rtfpage check`: finds pages that break badly, and changes nothing.

pub(super) mod outcome;

use std::io::Write;

use self::outcome::Checks;
use crate::cli::Format;
use crate::cli::batch::Selection;
use crate::cli::config::flags::Flags;
use crate::cli::config::scope::Checking;
use crate::cli::message::{Message, Result};
use crate::cli::output::console::Console;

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
    /// How to print the findings
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    flags: Flags<Checking>,
}

pub fn run(args: CheckArgs, console: &mut Console) -> Result<()> {
    let CheckArgs { content, format, selection, flags } = args;
    console.will_write(&selection.log);
    let (jobs, mut failures) =
        selection.start(selection.sources()?, &mut flags.settings(), console)?;
    failures.retain(Message::is_failure);
    let mut outcome = Checks { content }.run(&jobs);
    console.say_all(&outcome.failures);
    outcome.failures.splice(..0, failures);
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

//! The command line. Each subcommand has a module with its `Args` and its `run`.

mod console;
mod diff;
mod disk;
mod fault;
mod flags;
mod measure;
mod message;
mod options;
mod paginate;
mod preview;
mod settings;
mod summary;
mod undo;
mod values;

use std::io::Write;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use self::console::Console;
use self::message::{Message, Result};

const EXAMPLES: &str = "Examples:
  rtfpage paginate listing.rtf -o paginated.rtf
  rtfpage undo paginated.rtf -o original.rtf

Exit code: 0 when all is well, 1 with warnings or findings, 2 on failure.";

/// Paginates RTF tables and listings from SAS, and proves that nothing else changed
#[derive(Parser)]
#[command(name = "rtfpage", bin_name = "rtfpage", version, after_help = EXAMPLES)]
#[command(args_override_self = true, arg_required_else_help = false)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Break pages where they are full, and repeat titles, headings and footnotes on each
    Paginate(paginate::Args),
    /// Give back the file as it was before pagination, byte for byte
    Undo(undo::Args),
    /// Tell how Word would lay a file out: its pages, row heights and each cell's lines
    Measure(measure::Args),
    /// Compare two reports or folders, and tell changes of content from pagination
    Diff(diff::Args),
    /// Draw a report's pages in an HTML file, and mark those that spill
    Preview(preview::Args),
}

pub fn main() -> ExitCode {
    fault::silence_panics();
    let mut console = Console::default();
    if let Err(failure) = fault::contain(|| run(&mut console)) {
        console.say(&failure);
    }
    console.finish()
}

fn run(console: &mut Console) -> Result<()> {
    let command = match Cli::try_parse() {
        Ok(cli) => cli.command,
        Err(mistake) if mistake.use_stderr() => return Err(usage_error(&mistake)),
        Err(help) => {
            console.print(|out| write!(out, "{help}"));
            return Ok(());
        }
    };
    match command {
        Command::Paginate(args) => paginate::run(args, console),
        Command::Undo(args) => undo::run(args, console),
        Command::Measure(args) => measure::run(args, console),
        Command::Diff(args) => diff::run(args, console),
        Command::Preview(args) => preview::run(args, console),
    }
}

/// Clap's complaint and its tips, as one line like any other message.
fn usage_error(mistake: &clap::Error) -> Message {
    let text = mistake.to_string();
    let paragraphs = text
        .trim_start_matches("error: ")
        .split("\n\n")
        .take_while(|part| !part.starts_with("Usage:") && !part.starts_with("For more"))
        .map(|part| part.split_whitespace().collect::<Vec<_>>().join(" "));
    usage(paragraphs.collect::<Vec<_>>().join("; "))
}

fn usage(mistake: impl Into<String>) -> Message {
    Message::error("usage", mistake, "Add --help to see the options and examples.")
}

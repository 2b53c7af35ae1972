//! Parses the command line, and runs the subcommand.

mod batch;
mod commands;
mod config;
mod files;
mod message;
mod output;
mod plan;
mod short_help;

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::commands::about::{reference, self_test};
use self::commands::{
    bundle, check, deliver, diff, docx, extract, inspect, measure, paginate, pdf, preview, undo,
};
use self::config::dashed_values;
use self::message::{Message, Result};
use self::output::console::Console;
use self::output::panics;

const EXAMPLES: &str = "Examples:
  rtfpage deliver raw -o delivery --plan tracker.xlsx
  rtfpage paginate listing.rtf -o paginated.rtf
  rtfpage paginate tables -o final --manifest manifest.json
  rtfpage check final
  rtfpage bundle final -o all.pdf
  rtfpage diff listing.rtf paginated.rtf
  rtfpage undo paginated.rtf -o original.rtf

Exit code: 0 when all is well, 1 when something needs a look, 2 on failure.";

/// Paginates RTF tables and listings from SAS, and proves that nothing else changed
#[derive(Parser)]
#[command(name = "rtfpage", bin_name = "rtfpage", version, after_help = EXAMPLES)]
#[command(args_override_self = true, arg_required_else_help = false)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print every message, though it repeats, and count the edits to each file
    #[arg(short, long, global = true)]
    verbose: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Paginate and check a folder, and make its PDFs, bundle and review
    Deliver(deliver::DeliverArgs),
    /// Break pages where they are full, and repeat titles, headings and footnotes on each
    Paginate(paginate::PaginateArgs),
    /// Find pages that break badly, in a report or a whole delivery; changes nothing
    Check(check::CheckArgs),
    /// Write the pages as Word would print them, in a PDF fit for a submission
    Pdf(pdf::PdfArgs),
    /// Write Word documents with the same pages
    Docx(docx::DocxArgs),
    /// Join reports into one PDF, RTF or DOCX, with a table of contents
    Bundle(bundle::BundleArgs),
    /// Write each table once as CSV or JSON, free of its pagination
    Extract(extract::ExtractArgs),
    /// Give back each file as it was before pagination, byte for byte
    Undo(undo::UndoArgs),
    /// Tell how Word would lay a file out: its pages, row heights and each cell's lines
    Measure(measure::MeasureArgs),
    /// Show what is taken for titles, headings, groups and keys, and why each break falls where it does
    Inspect(inspect::InspectArgs),
    /// Compare two reports or folders, and tell changes of content from pagination
    Diff(diff::DiffArgs),
    /// Draw a report's pages in an HTML file, and mark those that spill
    Preview(preview::PreviewArgs),
    /// Run built-in samples against known results, and print a record of this installation
    #[command(after_help = "Example:\n  rtfpage self-test > qualification.txt")]
    SelfTest,
    /// Print the SAS autocall macro %rtfpage
    #[command(after_help = "Example:\n  rtfpage sas-macro > macros/rtfpage.sas")]
    SasMacro,
    /// Print a script that completes rtfpage's commands and flags in a shell
    #[command(after_help = "Example:\n  rtfpage completions bash > rtfpage.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Example:\n  rtfpage man > rtfpage.1")]
    Man,
}

/// How a result is printed.
#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn main() -> ExitCode {
    panics::silence_panics();
    let mut console = Console::default();
    if let Err(failure) = panics::contain(|| run(&mut console)) {
        console.say(&failure);
    }
    console.finish()
}

fn run(console: &mut Console) -> Result<()> {
    let mut words = dashed_values::join_values(std::env::args_os());
    let is_command =
        |word: &OsString| word == "help" || word.to_str().is_some_and(Command::has_subcommand);
    let is_dropped =
        matches!(&words[..], [_, only] if !is_command(only) && Path::new(only).is_dir());
    if is_dropped {
        words.insert(1, "deliver".into());
    }
    let command = match parse(&words) {
        Ok(cli) => {
            console.is_verbose = cli.verbose;
            cli.command
        }
        Err(mistake) if mistake.use_stderr() => return Err(usage_error(&mistake)),
        Err(help) => {
            console.print(|out| write!(out, "{help}"));
            return Ok(());
        }
    };
    match command {
        Command::Deliver(args) => {
            deliver::run(args, |first| parse_deliver(words, first), is_dropped, console)?;
        }
        Command::Paginate(args) => paginate::run(args, console)?,
        Command::Check(args) => check::run(args, console)?,
        Command::Pdf(args) => pdf::run(args, console)?,
        Command::Docx(args) => docx::run(args, console)?,
        Command::Bundle(args) => bundle::run(args, console)?,
        Command::Extract(args) => extract::run(args, console)?,
        Command::Undo(args) => undo::run(args, console)?,
        Command::Measure(args) => measure::run(args, console)?,
        Command::Inspect(args) => inspect::run(args, console)?,
        Command::Diff(args) => diff::run(args, console)?,
        Command::Preview(args) => preview::run(args, console)?,
        Command::SelfTest => self_test::run(console)?,
        Command::SasMacro => console.print(|out| out.write_all(reference::SAS_MACRO.as_bytes())),
        Command::Completions { shell } => {
            console.print(|out| reference::write_completions(shell, out));
        }
        Command::Man => console.print(|out| reference::write_man_page(out)),
    }
    Ok(())
}

/// Of two values for one flag the later counts, so what was typed wins over the words put `first`.
fn parse_deliver(mut words: Vec<OsString>, first: Vec<OsString>) -> Result<deliver::DeliverArgs> {
    let after = words.iter().skip(1).position(|word| word == "deliver").map_or(0, |at| at + 2);
    words.splice(after..after, first);
    match parse(&words).map_err(|mistake| usage_error(&mistake))?.command {
        Command::Deliver(args) => Ok(args),
        _ => Err(usage("this is not `rtfpage deliver`")),
    }
}

fn parse(words: &[OsString]) -> Result<Cli, clap::Error> {
    // Done here for every command, so that no flag with a choice of words is left out.
    let in_any_case = |flag: clap::Arg| {
        let takes_values = flag.get_action().takes_values();
        flag.ignore_case(takes_values)
    };
    let command = Cli::command()
        .mut_subcommands(|command| short_help::shorten(command.mut_args(in_any_case)));
    Cli::from_arg_matches(&command.try_get_matches_from(words)?)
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

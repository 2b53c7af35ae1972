//! `rtfpage paginate`: writes each report with its pages broken where they are full.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::cli::batch::delivery::{self, Delivery, FileCommand, Task};
use crate::cli::batch::destination::OutputPlace;
use crate::cli::batch::{Job, Selection};
use crate::cli::config::file::RunKeys;
use crate::cli::config::flags::Flags;
use crate::cli::config::scope::Pagination;
use crate::cli::files::extension;
use crate::cli::message::{InFile, Message, Result, about};
use crate::cli::output::console::Console;
use crate::cli::output::manifest::{ManifestEntry, Status, Verification};
use crate::cli::output::summary;
use crate::cli::usage;

const EXAMPLES: &str = r#"Examples:
  rtfpage paginate listing.rtf -o paginated.rtf
  rtfpage paginate listing.rtf -o paginated.rtf --reflow --continued "(cont.)"
  rtfpage paginate tables -o final --manifest final/manifest.json
  rtfpage paginate "tables/t_14_*.rtf" --in-place --exclude "*_draft.rtf"

Switch off what rtfpage.toml sets with =false, as in --reflow=false."#;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct PaginateArgs {
    /// The file to write, or the folder in which to mirror the inputs
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Replace each report that changes
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", hide_possible_values = true, value_parser = boolean())]
    in_place: Option<bool>,
    /// Tell what would be done, and write nothing
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", hide_possible_values = true, value_parser = boolean())]
    dry_run: Option<bool>,
    /// Write an audit record in JSON, with the SHA-256 of each file
    #[arg(long, value_name = "FILE")]
    manifest: Option<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    flags: Flags<Pagination>,
}

/// Clap's own parser refuses `TRUE`.
fn boolean() -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new(["true", "false"]).map(|word| word.eq_ignore_ascii_case("true"))
}

/// The flags that concern the whole run.
struct PaginateCommand {
    output: Option<PathBuf>,
    in_place: Option<bool>,
    dry_run: Option<bool>,
    log: Option<PathBuf>,
    manifest: Option<PathBuf>,
}

pub fn run(args: PaginateArgs, console: &mut Console) -> Result<()> {
    let PaginateArgs { output, in_place, dry_run, manifest, selection, flags } = args;
    let command =
        PaginateCommand { output, in_place, dry_run, log: selection.log.clone(), manifest };
    let results = [&command.output, &command.log, &command.manifest].into_iter().flatten();
    console.will_write(results.filter(|_| !command.is_dry()));
    delivery::run(&command, &selection, flags.settings(), console)
}

impl FileCommand for PaginateCommand {
    const EXTENSION: Option<&str> = None;

    fn is_dry(&self) -> bool {
        self.dry_run == Some(true)
    }

    fn delivery(&self, keys: RunKeys, is_one_file: bool) -> Result<Delivery> {
        let is_dry = self.dry_run.unwrap_or(keys.dry_run);
        let destination =
            destination(self.output.clone(), self.in_place, &keys, is_one_file, is_dry)?;
        let (log, manifest) =
            (self.log.clone().or(keys.log), self.manifest.clone().or(keys.manifest));
        Ok(Delivery { destination, is_dry, log, manifest, pdf: None })
    }

    fn make(&self, source: Vec<u8>, task: &Task, entry: &mut ManifestEntry) -> Result<()> {
        let done = paginate(task.job, source, entry)?;
        task.write(&done.rtf, done.is_changed)?;
        (entry.status, entry.output_sha256) = match done.is_changed {
            true => (Status::Paginated, task.hash(&done.rtf)),
            false => (Status::Unchanged, entry.input_sha256.clone()),
        };
        entry.enter(done);
        Ok(())
    }

    fn describe(&self, entry: &ManifestEntry) -> String {
        summary::describe(entry)
    }

    fn totals(&self, entries: &[ManifestEntry]) -> String {
        let done = [(Status::Paginated, "paginated"), (Status::Unchanged, "unchanged")];
        format!("{}; {}", summary::tally(entries, &done), summary::pages(entries))
    }
}

/// Paginates a report, and enters its verification and its messages.
pub fn paginate(
    job: &Job,
    source: Vec<u8>,
    entry: &mut ManifestEntry,
) -> Result<rtfpage::Paginated> {
    let input = &job.input.path;
    let done = rtfpage::paginate(source, &job.effective.options).in_file(input)?;
    entry.verification = Verification::Passed;
    entry.messages = about(input, &done.diagnostics);
    Ok(done)
}

/// Whether `--paginate` takes a report as it stands. Paginating one of ours again with no options
/// would only take back those of the earlier run.
pub fn is_left_as_it_stands(job: &Job, source: &[u8], entry: &mut ManifestEntry) -> bool {
    // A quick search for a mark, so that files that were never paginated are not parsed twice.
    if job.effective.sets_layout || memchr::memmem::find(source, br"{\*\rtfpage ").is_none() {
        return false;
    }
    let is_edited = match rtfpage::undo(source) {
        Ok(undone) if undone.was_paginated => !undone.diagnostics.is_empty(),
        Err(refusal) if refusal.diagnostic().code == "addition-edited" => true,
        _ => return false,
    };
    if is_edited {
        let message = "the file was edited after it was paginated, or its line ends were changed; it is taken as it stands";
        let remedy = "`rtfpage check` tells whether its pages still fit.";
        entry.messages.push(Message::warning("edited", message, remedy).in_file(&job.input.path));
    }
    true
}

fn destination(
    output: Option<PathBuf>,
    in_place: Option<bool>,
    keys: &RunKeys,
    is_one_file: bool,
    is_dry: bool,
) -> Result<OutputPlace> {
    match (output, in_place, &keys.output) {
        (Some(_), Some(true), _) => Err(usage("--output and --in-place exclude each other")),
        (Some(path), ..) => {
            extension::ensure_fits(&path, extension::RTF)?;
            OutputPlace::of_output(path, is_one_file, "rtf")
        }
        (None, Some(true), _) => Ok(OutputPlace::InPlace),
        (None, _, Some(folder)) => extension::ensure_fits(folder, extension::RTF)
            .map(|()| OutputPlace::Folder(folder.clone())),
        (None, None, None) if keys.in_place => Ok(OutputPlace::InPlace),
        _ if is_dry => Ok(OutputPlace::Nowhere),
        _ => Err(usage("say where the result goes, with -o (--output) or --in-place")),
    }
}

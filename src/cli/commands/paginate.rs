//! `rtfpage paginate`: writes each report with its pages broken where they are full.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::cli::batch::delivery::{self, Delivery, FileCommand, Task};
use crate::cli::batch::destination::OutputPlace;
use crate::cli::batch::{Job, Selection};
use crate::cli::config::file::RunKeys;
use crate::cli::config::flags::Flags;
use crate::cli::config::scope::Pagination;
use crate::cli::files::{disk, extension};
use crate::cli::message::{InFile, Message, Result, about, shown};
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
        entry.messages.extend(keep_replaced_report(task, &done.rtf)?);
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
fn paginate(job: &Job, source: Vec<u8>, entry: &mut ManifestEntry) -> Result<rtfpage::Paginated> {
    let input = &job.input.path;
    let done = rtfpage::paginate(source, &job.effective.options).in_file(input)?;
    entry.verification = Verification::Passed;
    entry.messages = about(input, &done.diagnostics);
    Ok(done)
}

/// What `--paginate` does to `rtf`. Gives what was done, to enter once a result has been written.
pub fn unless_paginated(
    job: &Job,
    rtf: &mut Vec<u8>,
    entry: &mut ManifestEntry,
) -> Result<Option<rtfpage::Paginated>> {
    if is_left_as_it_stands(job, rtf, entry) {
        return Ok(None);
    }
    let mut done = paginate(job, std::mem::take(rtf), entry)?;
    *rtf = std::mem::take(&mut done.rtf);
    Ok(Some(done))
}

/// Whether `--paginate` takes a report as it stands. Paginating one of ours again with no options
/// would only take back those of the earlier run.
fn is_left_as_it_stands(job: &Job, source: &[u8], entry: &mut ManifestEntry) -> bool {
    if job.effective.sets_layout || !has_marks(source) {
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

/// A quick search, so that files that were never paginated are not parsed for this.
fn has_marks(rtf: &[u8]) -> bool {
    memchr::memmem::find(rtf, br"{\*\rtfpage ").is_some()
}

/// With the output's name forgotten, the shell turns `-o raw/*.rtf` into `-o raw/a.rtf raw/b.rtf`.
/// A rerun can look just the same, since a result that needed nothing has no marks either. So the
/// file is replaced, but kept.
fn keep_replaced_report(task: &Task, result: &[u8]) -> Result<Option<Message>> {
    let input = &task.job.input.path;
    let is_slip = |output: &&Path| {
        let words = || std::env::args_os().map(PathBuf::from);
        output.parent() == input.parent()
            && words().zip(words().skip(1)).any(|(one, next)| one == *output && next == *input)
    };
    let Some(output) = task.replaced_file().filter(is_slip) else { return Ok(None) };
    let old = disk::read(output)?;
    if old.is_empty() || old == result || has_marks(&old) {
        return Ok(None);
    }
    let message = format!(
        "-o named this file, which has no sign of being a result; it is replaced, and kept as {}",
        shown(&disk::back_up(output)?)
    );
    let remedy = "If a wildcard followed -o, put the file back and name an output folder.";
    Ok(Some(Message::note("report-replaced", message, remedy).in_file(output)))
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

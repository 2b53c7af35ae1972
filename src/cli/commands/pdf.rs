//! `rtfpage pdf`: writes each report as a PDF.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::{Duration, SystemTime};

use rtfpage::{Diagnostic, PdfBatch, PdfOptions};

use super::paginate;
use crate::cli::batch::delivery::{self, Delivery, FileCommand, Task};
use crate::cli::batch::destination::OutputPlace;
use crate::cli::batch::{self, Selection};
use crate::cli::config::file::RunKeys;
use crate::cli::config::flags::Flags;
use crate::cli::config::scope::Printing;
use crate::cli::files::{discover, disk, extension};
use crate::cli::message::{InFile, Message, Result, count};
use crate::cli::output::console::Console;
use crate::cli::output::manifest::{self, ManifestEntry, PdfRecord, Status, Verification};
use crate::cli::output::summary;
use crate::cli::usage;

const EXAMPLES: &str = "Examples:
  rtfpage pdf listing.rtf -o listing.pdf
  rtfpage pdf tables -o pdf --paginate --manifest pdf/manifest.json

Date fields show the local time, or that of SOURCE_DATE_EPOCH in UTC. For the time of the SAS
run, give --field-dates created.";

/// The last second of the year 9999.
const LATEST_EPOCH: u64 = 253_402_300_799;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct PdfArgs {
    /// The PDF to write, or the folder in which to mirror the inputs
    #[arg(short, long, value_name = "PATH")]
    output: PathBuf,
    #[command(flatten)]
    printing: PrintArgs,
    /// Write an audit record in JSON, with the SHA-256 of each file
    #[arg(long, value_name = "FILE")]
    manifest: Option<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    flags: Flags<Printing>,
}

/// The flags of each command that draws pages.
#[derive(clap::Args)]
pub struct PrintArgs {
    /// Paginate each report first, unless rtfpage has done so and no option is given
    #[arg(long)]
    pub paginate: bool,
    #[command(flatten)]
    drawing: DrawArgs,
}

#[derive(clap::Args)]
pub struct DrawArgs {
    /// Embed only the glyphs that are used, though FDA asks for whole fonts
    #[arg(long)]
    subset_fonts: bool,
    /// Draw only with the fonts of --font-dir and PDF's standard fonts
    #[arg(long)]
    no_installed_fonts: bool,
    /// What date fields show: the time of this run, or that at which the RTF was made
    #[arg(long, value_name = "WHEN", value_parser = ["now", "created"], default_value = "now")]
    #[arg(ignore_case = true)]
    field_dates: String,
}

struct PdfCommand {
    output: PathBuf,
    log: Option<PathBuf>,
    manifest: Option<PathBuf>,
    record: PdfRecord,
    options: PdfOptions,
    batch: OnceLock<PdfBatch>,
}

pub fn run(args: PdfArgs, console: &mut Console) -> Result<()> {
    let PdfArgs { output, printing, manifest, selection, flags } = args;
    let log = selection.log.clone();
    console.will_write(log.iter().chain(&manifest).chain([&output]));
    let is_pdf = |path: &&PathBuf| discover::has_extension(&disk::real(path), "pdf");
    if let Some(path) = log.iter().chain(&manifest).find(is_pdf) {
        return Err(batch::record_clash(path));
    }
    let (options, record) = printing.settle()?;
    let command = PdfCommand { output, log, manifest, record, options, batch: OnceLock::new() };
    delivery::run(&command, &selection, flags.settings(), console)
}

impl PrintArgs {
    pub fn settle(&self) -> Result<(PdfOptions, PdfRecord)> {
        self.drawing.settle(self.paginate)
    }
}

impl DrawArgs {
    pub fn settle(&self, paginate: bool) -> Result<(PdfOptions, PdfRecord)> {
        let Self { subset_fonts, no_installed_fonts, .. } = *self;
        let field_dates = self.field_dates.to_lowercase();
        // All the files of a run show the same time.
        let (time, utc_offset) = match source_date()? {
            Some(time) => (time, 0),
            None => (SystemTime::now(), chrono::Local::now().offset().local_minus_utc()),
        };
        let mut options = PdfOptions::default();
        (options.time, options.utc_offset) = (Some(time), utc_offset);
        (options.subset_fonts, options.no_installed_fonts) = (subset_fonts, no_installed_fonts);
        options.fields_show_creation = field_dates == "created";
        let time = manifest::timestamp(time);
        let record =
            PdfRecord { paginate, subset_fonts, no_installed_fonts, field_dates, time, utc_offset };
        Ok((options, record))
    }
}

/// The messages from drawing `file`, without those that paginating it has already given (`told`).
pub fn new_messages(file: &Path, drawn: &[Diagnostic], told: &[Message]) -> Vec<Message> {
    let new = drawn.iter().filter(|new| !told.iter().any(|old| old.repeats(new)));
    new.map(|new| Message::from(new).in_file(file)).collect()
}

/// The path by which other reports' links may name a report. Symbolic links are not followed,
/// since an author sees a file where its link stands.
pub fn linked_path(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.into())
}

/// The time that reproducible builds set by convention.
fn source_date() -> Result<Option<SystemTime>> {
    let Some(text) = std::env::var_os("SOURCE_DATE_EPOCH").filter(|text| !text.is_empty()) else {
        return Ok(None);
    };
    let seconds = text.to_str().and_then(|text| text.trim().parse().ok());
    match seconds.filter(|seconds| *seconds <= LATEST_EPOCH) {
        Some(seconds) => Ok(Some(SystemTime::UNIX_EPOCH + Duration::from_secs(seconds))),
        None => Err(usage(format!(
            "SOURCE_DATE_EPOCH is {text:?}, but must be the seconds since 1970, such as 1767225600"
        ))),
    }
}

impl FileCommand for PdfCommand {
    const EXTENSION: Option<&str> = Some("pdf");

    fn is_dry(&self) -> bool {
        false
    }

    /// The config file's output, log and manifest are those of `paginate`, and must stay so.
    fn delivery(&self, _: RunKeys, is_one_file: bool) -> Result<Delivery> {
        let destination = OutputPlace::of_output(self.output.clone(), is_one_file, "pdf")?;
        if let OutputPlace::File(path) = &destination {
            batch::ensure_unlike_input(path, "a PDF", "Give it a name that ends in .pdf.")?;
        }
        extension::ensure_fits(&self.output, &["pdf"])?;
        let (log, manifest) = (self.log.clone(), self.manifest.clone());
        Ok(Delivery { destination, is_dry: false, log, manifest, pdf: Some(self.record.clone()) })
    }

    fn make(&self, mut source: Vec<u8>, task: &Task, entry: &mut ManifestEntry) -> Result<()> {
        let (input, options) = (&task.job.input.path, &task.job.effective.options);
        let mut paginated = None;
        if self.record.paginate {
            paginated = paginate::unless_paginated(task.job, &mut source, entry)?;
        }
        let batch = self.batch.get_or_init(|| {
            PdfBatch::new(task.all().map(|(report, pdf)| (linked_path(report), linked_path(pdf))))
        });
        let pdf = batch.pdf(&linked_path(input), &source, options, &self.options).in_file(input)?;
        entry.messages.extend(new_messages(input, &pdf.diagnostics, &entry.messages));
        task.write(&pdf.bytes, true)?;
        entry.status = Status::Drawn;
        entry.output_sha256 = task.hash(&pdf.bytes);
        (entry.pages_before, entry.pages_after) = (Some(pdf.pages), Some(pdf.pages));
        if let Some(done) = paginated {
            entry.enter(done);
        }
        Ok(())
    }

    fn describe(&self, entry: &ManifestEntry) -> String {
        let pages = count(entry.pages_after.unwrap_or(0), "page");
        match (self.record.paginate, entry.verification == Verification::Passed) {
            (true, true) => format!("{}; drawn as PDF", summary::describe(entry)),
            (true, false) => format!("already paginated; {pages} drawn as PDF"),
            (false, _) => format!("{pages} drawn as PDF"),
        }
    }

    fn totals(&self, entries: &[ManifestEntry]) -> String {
        let pages = match self.record.paginate {
            true => summary::pages(entries),
            false => count(entries.iter().filter_map(|entry| entry.pages_after).sum(), "page"),
        };
        format!("{}; {pages}", summary::tally(entries, &[(Status::Drawn, "drawn as PDF")]))
    }
}

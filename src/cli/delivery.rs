//! What `paginate` and `pdf` share: a file written for each report, with a log and a manifest.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::batch::{self, Job, Selection};
use super::config::RunKeys;
use super::console::Console;
use super::destination::OutputPlace;
use super::discover::Source;
use super::manifest::{Manifest, ManifestEntry, PdfRecord, Verification, sha256};
use super::message::{InFile, Message, Result, about, shown};
use super::settings::Settings;
use super::{disk, fault, summary};

/// A command that makes a file of each report.
pub trait Maker: Sync {
    /// The extension of what it writes, if that is not a report.
    const EXTENSION: Option<&str>;

    /// Whether its flags alone say that nothing is to be written.
    fn is_dry(&self) -> bool;

    /// Joins its flags with the config file's `keys`.
    fn delivery(&self, keys: RunKeys, is_one_file: bool) -> Result<Delivery>;

    /// Makes and writes one file, and fills in its entry.
    fn make(&self, source: Vec<u8>, task: &Task, entry: &mut ManifestEntry) -> Result<()>;
}

/// What the flags and the config file say of the whole run.
pub struct Delivery {
    pub destination: OutputPlace,
    pub is_dry: bool,
    pub log: Option<PathBuf>,
    pub manifest: Option<PathBuf>,
    pub pdf: Option<PdfRecord>,
}

/// One report, and where its result goes.
pub struct Task<'a> {
    pub job: &'a Job,
    pub output: Option<&'a Path>,
    delivery: &'a Delivery,
}

pub fn run<M: Maker>(
    maker: &M,
    selection: &Selection,
    mut settings: Settings,
    console: &mut Console,
) -> Result<()> {
    let sources = selection.sources()?;
    let is_one_file = selection.is_one_file(&sources);
    if let Some(log) = selection.log.as_ref().filter(|_| !maker.is_dry()) {
        // Already now, so that a mistake in the config file gets into the log.
        selection.ensure_free(log, &sources)?;
        console.log_to(Some(log.clone()));
    }
    let first_folder = batch::first_folder(&sources);
    let keys = settings.run_keys(&first_folder, console)?;
    let threads = selection.jobs.or(keys.jobs);
    let mut delivery = maker.delivery(keys, is_one_file)?;
    delivery.open_records(selection, &sources, console)?;

    batch::limit_threads(threads, &sources)?;
    let (mut jobs, messages) =
        selection.jobs(sources, delivery.destination.folder(), &mut settings, console)?;
    if matches!(delivery.destination, OutputPlace::InPlace) {
        // A link and its target are one file to replace.
        let mut seen = HashSet::new();
        jobs.retain(|job| seen.insert(job.real.clone()));
    }
    let manifest = match &delivery.manifest {
        Some(path) => {
            let effective = settings.for_folder(&first_folder, console)?;
            Some((Manifest::new(&effective, delivery.pdf.clone(), messages).start(path)?, path))
        }
        None => None,
    };
    let tasks: Vec<_> =
        jobs.iter().zip(delivery.destination.outputs(&jobs, M::EXTENSION)).collect();
    let entries =
        batch::in_parallel(&tasks, |(job, output)| delivery.entry(maker, job, output.clone()));
    summary::report(&jobs, &entries, is_one_file, &delivery, console);
    let Some((mut manifest, path)) = manifest else { return Ok(()) };
    entries.into_iter().zip(&jobs).for_each(|(entry, job)| manifest.add(entry, &job.effective));
    manifest.finish(path)
}

impl Delivery {
    /// Starts the log. Refuses a log or manifest that would overwrite an input, the output or the
    /// other record.
    fn open_records(
        &mut self,
        selection: &Selection,
        sources: &[Source],
        console: &mut Console,
    ) -> Result<()> {
        console.log_to(None);
        let records = [&mut self.log, &mut self.manifest];
        let mut taken = HashSet::new();
        if let OutputPlace::File(output) = &self.destination
            && records.iter().any(|record| record.is_some())
        {
            taken.insert(disk::real(output));
        }
        for path in records.iter().filter_map(|record| record.as_deref()) {
            selection.ensure_free(path, sources)?;
            if !taken.insert(disk::real(path)) {
                return Err(batch::record_clash(path));
            }
        }
        for path in records.into_iter().filter_map(|record| record.take_if(|_| self.is_dry)) {
            let (message, remedy) = ("a dry run does not write this file", "Leave out --dry-run.");
            console.say(&Message::note("dry-run", message, remedy).in_file(&path));
        }
        console.log_to(self.log.clone());
        console.save_log()
    }

    /// A failure stays within its file's entry, and the other files go on.
    fn entry(
        &self,
        maker: &impl Maker,
        job: &Job,
        output: Result<Option<PathBuf>>,
    ) -> ManifestEntry {
        let input = &job.input.path;
        let mut entry = ManifestEntry { input: shown(input), ..ManifestEntry::default() };
        let work = || {
            let output = output?;
            let task = Task { job, output: output.as_deref(), delivery: self };
            if let Some(output) = task.output.filter(|_| !task.is_in_place()) {
                disk::ensure_distinct(input, output)?;
            }
            let source = disk::read(input)?;
            entry.input_sha256 = task.hash(&source);
            maker.make(source, &task, &mut entry)?;
            entry.output = task.output.map(shown);
            Ok(())
        };
        if let Err(failure) = fault::contain(work) {
            entry.fail(failure.or_in_file(input));
        }
        entry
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

impl Task<'_> {
    /// Writes the result, unless the run is dry or the file in its place would not change.
    pub fn write(&self, bytes: &[u8], is_changed: bool) -> Result<()> {
        match self.output.filter(|_| !self.delivery.is_dry) {
            Some(output) if !self.is_in_place() => {
                if self.delivery.destination.folder().is_some() {
                    disk::create_parent(output)?;
                }
                disk::write(output, bytes)
            }
            Some(output) if is_changed => disk::write_durably(output, bytes),
            _ => Ok(()),
        }
    }

    /// Only a manifest needs it.
    pub fn hash(&self, bytes: &[u8]) -> Option<String> {
        self.delivery.manifest.as_ref().map(|_| sha256(bytes))
    }

    fn is_in_place(&self) -> bool {
        matches!(self.delivery.destination, OutputPlace::InPlace)
    }
}

//! Writes one file for each report, with a log and a manifest, for `paginate`, `pdf` and `undo`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::destination::OutputPlace;
use super::{Job, Selection, first_folder, in_parallel, limit_threads, record_clash, unmatched};
use crate::cli::config::file::RunKeys;
use crate::cli::config::settings::Settings;
use crate::cli::files::discover::Source;
use crate::cli::files::disk;
use crate::cli::message::{Message, Result, shown};
use crate::cli::output::console::Console;
use crate::cli::output::manifest::{Manifest, ManifestEntry, PdfRecord, Status, sha256};
use crate::cli::output::{panics, stale, summary};

/// A command that makes a file of each report.
pub trait FileCommand: Sync {
    /// The extension of what it writes, if that is not a report.
    const EXTENSION: Option<&str>;

    /// Whether its flags alone say that nothing is to be written.
    fn is_dry(&self) -> bool;

    /// Joins its flags with the config file's `keys`.
    fn delivery(&self, keys: RunKeys, is_one_file: bool) -> Result<Delivery>;

    /// Makes and writes one file, and fills in its entry.
    fn make(&self, source: Vec<u8>, task: &Task, entry: &mut ManifestEntry) -> Result<()>;

    /// The summary's words for a file that was made.
    fn describe(&self, entry: &ManifestEntry) -> String;

    /// The summary's last line, after several files.
    fn totals(&self, entries: &[ManifestEntry]) -> String;
}

/// What the flags and the config file say of the whole run.
pub struct Delivery {
    pub destination: OutputPlace,
    pub is_dry: bool,
    pub log: Option<PathBuf>,
    pub manifest: Option<PathBuf>,
    pub pdf: Option<PdfRecord>,
}

/// Each report of a run, with its output or the reason why it may not have that one.
type Planned<'a> = [(&'a Job, Result<Option<PathBuf>>)];

/// One report, and where its result goes.
pub struct Task<'a> {
    pub job: &'a Job,
    pub output: Option<&'a Path>,
    delivery: &'a Delivery,
    run: &'a Planned<'a>,
    /// For `--in-place`, the report's fingerprint when it was read, to notice a change since.
    replaces: Option<disk::Fingerprint>,
}

pub fn run<M: FileCommand>(
    command: &M,
    selection: &Selection,
    mut settings: Settings,
    console: &mut Console,
) -> Result<()> {
    let sources = selection.sources()?;
    let is_one_file = selection.is_one_file(&sources);
    if let Some(log) = selection.log.as_ref().filter(|_| !command.is_dry()) {
        // Open the log before the config file is read, so that a mistake there gets into it.
        selection.ensure_free(log, &sources)?;
        console.log_to(Some(log.clone()));
    }
    let first_folder = first_folder(&sources);
    let keys = settings.run_keys(&first_folder, console)?;
    let threads = selection.jobs.or(keys.jobs);
    let mut delivery = command.delivery(keys, is_one_file)?;
    let records = [&delivery.log, &delivery.manifest].map(Option::as_deref);
    let results = delivery.destination.path().into_iter().chain(records.into_iter().flatten());
    console.will_write(results.filter(|_| !delivery.is_dry));
    delivery.open_records(selection, &sources, console)?;

    let is_whole_folders = sources.iter().all(Source::is_whole_folder);
    limit_threads(threads, &sources)?;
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
            let manifest =
                Manifest::new(effective.record(), delivery.pdf.clone(), messages).start(path)?;
            console.has_written(path);
            Some((manifest, path))
        }
        None => None,
    };
    let tasks: Vec<_> =
        jobs.iter().zip(delivery.destination.outputs(&jobs, M::EXTENSION)).collect();
    let mut entries =
        in_parallel(&tasks, |(job, output)| delivery.entry(command, job, output.clone(), &tasks));
    let mut of_run = unmatched::of_rows(jobs.iter().zip(&mut entries));
    if let Some(path) = delivery.destination.path().filter(|_| !jobs.is_empty()) {
        // From here on, a stale output is reported with its own file, and not for the whole folder.
        console.has_written(path);
    }
    let outputs = tasks.iter().map(|(_, output)| output.as_ref().ok()?.as_deref());
    let folder = delivery.destination.folder();
    if !delivery.is_dry {
        let made =
            outputs.clone().zip(&entries).filter(|(_, entry)| entry.status != Status::Failed);
        let written: Vec<_> = made.filter_map(|(output, _)| output).collect();
        of_run.extend(stale::manifests(&written, folder.or(Some(&first_folder))));
    }
    if let Some(folder) = folder.filter(|_| is_whole_folders) {
        let outputs: Vec<_> = outputs.flatten().collect();
        let others = stale::others_beside(&outputs, M::EXTENSION.unwrap_or("rtf"));
        of_run.extend(stale::without_report(folder, &others));
    }
    console.say_all(&of_run);
    print_summary(&jobs, &entries, is_one_file, (command, delivery.is_dry), console);
    let Some((mut manifest, path)) = manifest else { return Ok(()) };
    manifest.tell(of_run);
    entries
        .into_iter()
        .zip(&jobs)
        .for_each(|(entry, job)| manifest.add(entry, job.effective.record()));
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
                return Err(record_clash(path));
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
        command: &impl FileCommand,
        job: &Job,
        output: Result<Option<PathBuf>>,
        run: &Planned,
    ) -> ManifestEntry {
        let input = &job.input.path;
        let mut entry = ManifestEntry { input: shown(input), ..ManifestEntry::default() };
        let is_in_place = matches!(self.destination, OutputPlace::InPlace);
        let mut due = None;
        let work = || {
            let output = output?;
            if let Some(output) = output.as_ref().filter(|_| !is_in_place) {
                disk::ensure_distinct(input, output)?;
                due = Some(output.clone()).filter(|_| !self.is_dry);
            }
            let source = disk::read(input)?;
            let replaces = is_in_place.then(|| disk::Fingerprint::of(&source));
            let task = Task { job, output: output.as_deref(), delivery: self, run, replaces };
            entry.input_sha256 = task.hash(&source);
            command.make(source, &task, &mut entry)?;
            entry.output = task.output.map(shown);
            Ok(())
        };
        if let Err(failure) = panics::contain(work) {
            entry.fail(failure.or_in_file(input));
            entry.messages.extend(due.as_deref().and_then(stale::not_replaced));
        }
        entry
    }
}

impl Task<'_> {
    /// Writes the result, unless the run is dry or the file in its place would not change.
    pub fn write(&self, bytes: &[u8], is_changed: bool) -> Result<()> {
        match (self.output.filter(|_| !self.delivery.is_dry), self.replaces) {
            (Some(output), None) => {
                if self.delivery.destination.folder().is_some() {
                    disk::create_parent(output)?;
                }
                disk::write(output, bytes)
            }
            (Some(output), Some(read)) if is_changed => disk::write_in_place(output, bytes, read),
            _ => Ok(()),
        }
    }

    /// The file that [`Self::write`] would replace, unless that is the report itself.
    pub fn replaced_file(&self) -> Option<&Path> {
        self.output
            .filter(|path| !self.delivery.is_dry && self.replaces.is_none() && path.is_file())
    }

    /// Every report of the run that has an output, with that output.
    pub fn all(&self) -> impl Iterator<Item = (&Path, &Path)> {
        let all = self.run.iter();
        all.filter_map(|(job, output)| Some((&*job.input.path, output.as_ref().ok()?.as_deref()?)))
    }

    /// The SHA-256 of `bytes`, if the run writes a manifest.
    pub fn hash(&self, bytes: &[u8]) -> Option<String> {
        self.delivery.manifest.as_ref().map(|_| sha256(bytes))
    }
}

/// Prints each file's messages and its line, and the totals if there could be several files.
fn print_summary(
    jobs: &[Job],
    entries: &[ManifestEntry],
    is_one_file: bool,
    (command, is_dry): (&impl FileCommand, bool),
    console: &mut Console,
) {
    let ending = if is_dry { " (dry run, nothing written)" } else { "" };
    let line = |job: &Job, entry: &ManifestEntry| {
        let counts = if console.is_verbose { summary::counts(entry) } else { String::new() };
        let ending = if is_one_file { ending } else { "" };
        format!("{}: {}{counts}{ending}", shown(&job.input.relative), command.describe(entry))
    };
    let files = jobs.iter().zip(entries).map(|(job, entry)| {
        (&entry.messages[..], (entry.status != Status::Failed).then(|| line(job, entry)))
    });
    console.say_by_file(&files.collect::<Vec<_>>());
    if !is_one_file && !entries.is_empty() {
        console.summarise(format_args!("{}{ending}", command.totals(entries)));
    }
}

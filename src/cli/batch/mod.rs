//! Runs a command over many reports: chooses them, settles their options, and works in parallel.

pub(super) mod delivery;
pub(super) mod destination;
pub(super) mod unmatched;

use std::collections::HashSet;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use indicatif::ProgressBar;
use rayon::prelude::*;

use super::config::file::parse_jobs;
use super::config::settings::{FileSettings, Settings};
use super::files::discover::{self, Discovery, Input, Source};
use super::files::pattern::{self, Pattern};
use super::files::{disk, extension, text};
use super::message::{InFile, Message, Result};
use super::output::console::Console;

/// One file under this size is done before a second thread would have started.
const SMALL_FILE: u64 = 256 << 10;

#[derive(clap::Args)]
pub struct Selection {
    /// Reports, folders (searched to any depth) or wildcards
    #[arg(value_name = "PATH", required_unless_present = "files_from")]
    paths: Vec<PathBuf>,
    /// Read more paths from this file, one a line; - is standard input
    #[arg(long, value_name = "FILE")]
    files_from: Option<PathBuf>,
    /// Skip files and folders that match, as in "*_draft.rtf"
    #[arg(long, value_name = "PATTERN")]
    exclude: Vec<Pattern>,
    /// The most threads to use [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = parse_jobs)]
    pub jobs: Option<usize>,
    /// Copy the messages and the summary to this file
    #[arg(long, value_name = "FILE")]
    pub log: Option<PathBuf>,
    /// A folder with no report is no failure, since the command has other files to look at.
    #[arg(skip)]
    pub may_find_none: bool,
}

/// A report with its options.
#[derive(Clone)]
pub struct Job {
    pub input: Input,
    /// The file itself, with links followed.
    pub real: PathBuf,
    pub effective: Arc<FileSettings>,
    /// What an earlier step has made of it, which is read in its place.
    pub result: Option<PathBuf>,
}

impl Job {
    pub fn read(&self) -> Result<Vec<u8>> {
        disk::read(self.result.as_ref().unwrap_or(&self.input.path))
    }
}

impl Selection {
    pub fn has_paths(&self) -> bool {
        !self.paths.is_empty() || self.files_from.is_some()
    }

    /// Without those of `--files-from`, which can be read only once.
    pub fn sources_named(&self) -> Vec<Source> {
        self.paths.iter().map(|path| Source::new(path)).collect()
    }

    pub fn sources(&self) -> Result<Vec<Source>> {
        let mut sources = self.sources_named();
        if let Some(list) = &self.files_from {
            let here = disk::real(Path::new("."));
            let paths = text::paths(&read_list(list)?).in_file(list)?;
            sources.extend(paths.iter().map(|path| listed(path, &here)));
        }
        Ok(sources)
    }

    /// Whether the user named one file, and nothing that could stand for more.
    pub fn is_one_file(&self, sources: &[Source]) -> bool {
        self.files_from.is_none() && matches!(sources, [Source::File(_)])
    }

    /// Refuses a path for the log or the manifest that would destroy a report or another input.
    pub fn ensure_free(&self, path: &Path, sources: &[Source]) -> Result<()> {
        let real = disk::real(path);
        let named = sources.iter().filter_map(|source| match source {
            Source::File(input) => Some(&input.path),
            Source::Folder { .. } => None,
        });
        let is_taken = is_named_like_input(&real)
            || path.exists()
                && named.chain(&self.files_from).any(|input| disk::real(input) == real);
        if is_taken {
            return Err(record_clash(path));
        }
        extension::ensure_fits(path, &["json", "csv"])
    }

    /// Opens the log, bounds the threads and gives the [jobs](Self::jobs), for a command that takes
    /// no output from the config file.
    pub fn start(
        &self,
        sources: Vec<Source>,
        settings: &mut Settings,
        console: &mut Console,
    ) -> Result<(Vec<Job>, Vec<Message>)> {
        if let Some(log) = &self.log {
            self.ensure_free(log, &sources)?;
            console.log_to(Some(log.clone()));
            console.save_log()?;
        }
        let keys = settings.run_keys(&first_folder(&sources), console)?;
        limit_threads(self.jobs.or(keys.jobs), &sources)?;
        self.jobs(sources, None, settings, console)
    }

    /// Finds the reports and settles all their options, so that a mistake stops the run before any
    /// file is touched. Also gives the messages of the search and the config files, which it has printed.
    pub fn jobs(
        &self,
        sources: Vec<Source>,
        output: Option<&Path>,
        settings: &mut Settings,
        console: &mut Console,
    ) -> Result<(Vec<Job>, Vec<Message>)> {
        let is_alone = self.is_one_file(&sources);
        let mut found = Discovery::default();
        sources.into_iter().for_each(|source| found.add(source, output));
        let (mut jobs, mut seen) = (Vec::new(), HashSet::new());
        for input in found.inputs {
            let real = disk::real(&input.path);
            let depth = input.relative.components().count();
            let is_excluded = |path: &Path| pattern::any_matches(&self.exclude, path, depth);
            // A symbolic link gets its own output. Two spellings of one path, `a.rtf` and
            // `./a.rtf`, get one.
            let identity = if input.path.is_symlink() { &input.path } else { &real };
            // `*.rtf` also matches Word's `~$a.rtf`. A file that is named alone is never skipped
            // for that, nor for a config's `exclude`.
            let is_skipped = is_excluded(&input.path) | is_excluded(&real)
                || !is_alone
                    && (discover::is_sidecar(&input.path)
                        || settings.excludes(&input.path, console)?);
            if !is_skipped && seen.insert(identity.clone()) {
                let effective = settings.for_file(&input.path, console)?;
                jobs.push(Job { input, real, effective, result: None });
            }
        }
        found.messages.extend(pattern::unmatched_note("--exclude", &self.exclude));
        found.messages.extend(settings.unmatched(is_alone));
        if jobs.is_empty() && found.messages.iter().all(|message| !message.is_failure()) {
            found.messages.push(discover::no_reports());
        }
        found.messages.retain(|message| !self.may_find_none || message.code() != "no-reports");
        console.say_all(&found.messages);
        Ok((jobs, [settings.warnings(), found.messages].concat()))
    }
}

/// Whether a path has the extension of a report or a config file.
fn is_named_like_input(path: &Path) -> bool {
    ["rtf", "toml"].iter().any(|kind| discover::has_extension(path, kind))
}

/// Refuses a path for `what` that could destroy a report or a config file.
pub fn ensure_unlike_input(path: &Path, what: &str, remedy: &'static str) -> Result<()> {
    if !is_named_like_input(&disk::real(path)) {
        return Ok(());
    }
    let message = format!("{what} of this name could overwrite a report or a config file");
    Err(Message::error("record-clash", message, remedy).in_file(path))
}

pub fn record_clash(path: &Path) -> Message {
    Message::error(
        "record-clash",
        "a log or manifest of this name could overwrite a report or another file of the run",
        "Give it a name of its own, such as rtfpage.log or manifest.json.",
    )
    .in_file(path)
}

/// The folder whose config file gives the keys for the whole run, such as `jobs`.
pub fn first_folder(sources: &[Source]) -> PathBuf {
    sources.first().map_or(Path::new("."), Source::folder).into()
}

/// Bounds every thread of the process, the library's included. Call it before any other work.
pub fn limit_threads(jobs: Option<usize>, sources: &[Source]) -> Result<()> {
    let is_small = |input: &Input| {
        input.path.metadata().is_ok_and(|file| file.is_file() && file.len() < SMALL_FILE)
    };
    let threads = match sources {
        [Source::File(input)] if is_small(input) => 1,
        _ => jobs.unwrap_or(0),
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
    pool.build_global().map_err(|cause| {
        let message = format!("threads cannot be started: {cause}");
        Message::error("no-threads", message, "Try --jobs 1.")
    })
}

/// The results of `work` in the order of `items`, with a progress bar if stderr is a terminal.
pub fn in_parallel<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    if let [only] = items {
        return vec![work(only)];
    }
    let bar = ProgressBar::new(items.len() as u64);
    let results = items.par_iter().with_max_len(1).map(&work).inspect(|_| bar.inc(1)).collect();
    bar.finish_and_clear();
    results
}

fn read_list(list: &Path) -> Result<Vec<u8>> {
    if list != Path::new("-") {
        return disk::read(list);
    }
    let mut bytes = Vec::new();
    io::stdin()
        .read_to_end(&mut bytes)
        .map_err(|cause| disk::read_failure(&cause))
        .in_file(list)?;
    Ok(bytes)
}

/// A listed `tables/a.rtf` keeps `tables/` in the output folder. So several runs, each with part of
/// a list, fill one tree.
fn listed(path: &Path, here: &Path) -> Source {
    let mut source = Source::new(path);
    if let Source::File(input) = &mut source {
        let is_plain = |part| matches!(part, Component::Normal(_) | Component::CurDir);
        let folder = disk::parent(path);
        if folder.components().all(is_plain) {
            input.relative =
                folder.join(&input.relative).iter().filter(|part| *part != ".").collect();
        } else if let Ok(below) = disk::real(folder).strip_prefix(here) {
            input.relative = below.join(&input.relative);
        }
    }
    source
}

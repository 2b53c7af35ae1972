//! Reads the reports of a bundle, and puts them in order.

use std::path::Path;

use rtfpage::{BundleError, BundleItem};

use super::list::{Found, Order};
use crate::cli::batch::{self, Job, unmatched};
use crate::cli::commands::{paginate, pdf};
use crate::cli::config::settings::Settings;
use crate::cli::files::discover::{self, Input};
use crate::cli::files::disk;
use crate::cli::message::{Message, Result, shown};
use crate::cli::output::console::Console;
use crate::cli::output::manifest::{ManifestEntry, sha256};
use crate::cli::output::panics;

pub struct Reader<'a> {
    pub paginates: bool,
    pub hashes: bool,
    pub output: Option<&'a Path>,
}

/// All that goes into a bundle.
#[derive(Default)]
pub struct Gathered {
    pub cover: Option<BundleItem>,
    pub items: Vec<BundleItem>,
    /// The cover's entry if there is one, and then those of the outputs.
    pub entries: Vec<(Job, ManifestEntry)>,
    /// About the whole run, and files that are not in the bundle.
    pub messages: Vec<Message>,
    pub hashes: bool,
}

impl Reader<'_> {
    /// Prints all that there is to say of the files.
    pub fn gather(
        &self,
        mut jobs: Vec<Job>,
        cover: Option<&Path>,
        order: Option<Order>,
        settings: &mut Settings,
        console: &mut Console,
    ) -> Result<Gathered> {
        let mut gathered = Gathered { hashes: self.hashes, ..Gathered::default() };
        if let Some(path) = cover {
            let input = Input { path: path.into(), relative: path.into() };
            let job = Job {
                input,
                real: disk::real(path),
                effective: settings.for_file(path, console)?,
                result: None,
            };
            jobs.retain(|other| other.real != job.real);
            let (entry, item) = self.read(&job, true);
            gathered.cover = item;
            gathered.entries.push((job, entry));
        }
        let read = batch::in_parallel(&jobs, |job| self.read(job, false));
        let mut found: Vec<_> = jobs
            .into_iter()
            .zip(read)
            .map(|(job, (entry, item))| Found { job, entry, item })
            .collect();
        let is_bundle =
            |report: &mut Found| report.item.is_none() && report.entry.messages.is_empty();
        for Found { job, .. } in found.extract_if(.., is_bundle) {
            let note = Message::note(
                "earlier-bundle",
                "this is itself a bundle, and is left out",
                "Bundle the reports that went into it.",
            );
            gathered.messages.push(note.in_file(&job.input.path));
        }
        if let Some(output) = self.output {
            found
                .iter()
                .try_for_each(|report| disk::ensure_distinct(&report.job.input.path, output))?;
            ensure_no_report(output)?;
        }
        let found = match order {
            Some(order @ Order::List(_)) => order.arrange(found, &mut gathered.messages),
            Some(order) => order.arrange(by_number(found), &mut gathered.messages),
            None => by_number(found),
        };
        for Found { job, mut entry, item } in found {
            gathered.items.extend(item.map(|item| named(item, &job, &mut entry)));
            gathered.entries.push((job, entry));
        }
        if gathered.items.is_empty() && gathered.is_whole() && !gathered.messages.is_empty() {
            gathered.messages.push(discover::no_reports());
        }
        let entries = gathered.entries.iter_mut().map(|(job, entry)| (&*job, entry));
        gathered.messages.extend(unmatched::of_rows(entries));
        let of_files = gathered.entries.iter().flat_map(|(_, entry)| entry.messages.clone());
        console.say_all(&of_files.collect::<Vec<_>>());
        console.say_all(&gathered.messages);
        Ok(gathered)
    }

    /// An earlier bundle gives no item, and no message either. The cover is taken as it is.
    fn read(&self, job: &Job, is_cover: bool) -> (ManifestEntry, Option<BundleItem>) {
        let (path, options) = (&job.input.path, &job.effective.options);
        let mut entry = ManifestEntry { input: shown(path), ..ManifestEntry::default() };
        let work = || {
            let mut source = job.read()?;
            if !is_cover && BundleItem::is_bundle(&source) {
                return Ok(None);
            }
            entry.input_sha256 = self.hashes.then(|| sha256(&source));
            if self.paginates
                && !is_cover
                && let Some(done) = paginate::unless_paginated(job, &mut source, &mut entry)?
            {
                entry.enter(done);
            }
            let mut item = BundleItem::read(source, options)?;
            item.path = pdf::linked_path(path);
            Ok(Some(item))
        };
        let item = panics::contain(work).unwrap_or_else(|failure| {
            entry.fail(failure.or_in_file(path));
            None
        });
        (entry, item)
    }
}

fn by_number(mut found: Vec<Found>) -> Vec<Found> {
    for Found { job, item, .. } in &mut found {
        item.iter_mut()
            .filter(|item| item.number.is_empty())
            .for_each(|item| item.title = stem(job));
    }
    found.sort_by(|one, other| match (&one.item, &other.item) {
        (Some(one), Some(other)) => one.by_number(other),
        (one, other) => one.is_some().cmp(&other.is_some()),
    });
    found
}

fn named(mut item: BundleItem, job: &Job, entry: &mut ManifestEntry) -> BundleItem {
    if item.number.is_empty() && (item.title.is_empty() || item.title == stem(job)) {
        item.title = stem(job);
        let note = Message::note(
            "no-number",
            "no title starts as \"Table 14.3.1\" does, so the output goes by its file's name",
            "Give it a number and a title with --write-list and --list.",
        );
        entry.messages.push(note.in_file(&job.input.path));
    }
    item
}

fn stem(job: &Job) -> String {
    let path = &job.input.path;
    let name =
        if discover::has_extension(path, "rtf") { path.file_stem() } else { path.file_name() };
    name.unwrap_or_default().to_string_lossy().into()
}

impl Gathered {
    pub fn is_whole(&self) -> bool {
        let messages = self.entries.iter().flat_map(|(_, entry)| &entry.messages);
        !messages.chain(&self.messages).any(Message::is_failure)
    }

    /// The jobs of the outputs, without the cover.
    pub fn output_jobs(&self) -> impl Iterator<Item = &Job> + Clone {
        self.entries[self.entries.len() - self.items.len()..].iter().map(|(job, _)| job)
    }

    /// Records a failure under the report that caused it, or under `output` if no one report did.
    pub fn blame(&mut self, failure: BundleError, output: &Path) -> Message {
        let (position, error) = match failure {
            BundleError::Output(position, error) => {
                (self.entries.len() - self.items.len() + position, error)
            }
            BundleError::Cover(error) => (0, error),
            BundleError::Whole(error) => return Message::from(error).in_file(output),
        };
        let (job, entry) = &mut self.entries[position];
        let message = Message::from(error).in_file(&job.input.path);
        entry.fail(message.clone());
        message
    }
}

/// Refuses to replace an RTF file that is no bundle. If the user forgets the output's name, the
/// shell turns `-o raw/*.rtf` into `-o` and the first report.
fn ensure_no_report(output: &Path) -> Result<()> {
    let is_rtf = |path: &Path| discover::has_extension(path, "rtf");
    if !output.is_file() || !(is_rtf(output) || is_rtf(&disk::real(output))) {
        return Ok(());
    }
    let head = disk::read_head(output)?;
    if head.is_empty() || BundleItem::is_bundle(&head) {
        return Ok(());
    }
    Err(Message::error(
        "not-a-bundle",
        "-o names this file, which is not a bundle as rtfpage wrote it, so it is not replaced",
        "Give the bundle a name of its own, as in -o all.rtf.",
    )
    .in_file(output))
}

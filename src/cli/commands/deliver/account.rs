//! Keeps what all the steps have said, report by report, for the review, the manifest and the terminal.

use std::collections::HashMap;

use rtfpage::review::Review;

use super::folder::{DeliveryFolder, pdf_of, rtf_of};
use crate::cli::batch::Job;
use crate::cli::commands::bundle::gather::Gathered;
use crate::cli::commands::check::outcome::{CheckedFile, Checks};
use crate::cli::commands::check::report;
use crate::cli::commands::diff::pairs::last_name;
use crate::cli::message::{Message, shown, with_slashes};
use crate::cli::output::manifest::{Manifest, ManifestEntry};
use crate::cli::output::summary;

/// Each report's messages, with its summary if that is wanted, and then those of the whole run.
pub type ByFile = Vec<(Vec<Message>, Option<String>)>;

pub struct Account<'a> {
    folder: DeliveryFolder<'a>,
    jobs: &'a [Job],
    /// One for each job.
    pub entries: Vec<ManifestEntry>,
    positions: HashMap<String, usize>,
    of_run: Vec<Message>,
}

impl<'a> Account<'a> {
    pub fn new(folder: DeliveryFolder<'a>, jobs: &'a [Job], entries: Vec<ManifestEntry>) -> Self {
        let positions = entries.iter().map(|entry| entry.input.clone()).zip(0..).collect();
        Self { folder, jobs, entries, positions, of_run: Vec::new() }
    }

    /// Takes one step's messages, but for those that an earlier step has given: each one that
    /// reads a report remarks on a font that it lacks.
    pub fn add(&mut self, messages: impl IntoIterator<Item = Message>) {
        let earlier = Vec::from_iter(self.entries.iter().map(|entry| entry.messages.len()));
        for message in messages {
            let Some(&at) = message.file().and_then(|file| self.positions.get(file)) else {
                self.of_run.push(self.folder.as_delivered(message));
                continue;
            };
            let all = &mut self.entries[at].messages;
            let is_same =
                |it: &Message| it.code() == message.code() && it.text().starts_with(message.text());
            if !all[..earlier[at]].iter().any(is_same) {
                all.push(message);
            }
        }
    }

    pub fn add_bundle(&mut self, bundled: Gathered) {
        let mut messages = Vec::new();
        for (_, entry) in bundled.entries {
            if let Some(&at) = self.positions.get(&entry.input) {
                self.entries[at].range = entry.range;
            }
            messages.extend(entry.messages);
        }
        self.add(messages.into_iter().chain(bundled.messages));
    }

    /// `said` are the messages from before the steps.
    pub fn review<'r>(
        &'r self,
        checks: &Checks,
        files: &'r [CheckedFile],
        said: &'r [Message],
    ) -> Review<'r> {
        let name = |file: &str| match self.positions.get(file).map(|at| &self.jobs[*at]) {
            Some(job) => (with_slashes(&job.input.relative), Some(with_slashes(&pdf_of(job)))),
            None => (file.into(), None),
        };
        let all =
            self.entries.iter().flat_map(|entry| &entry.messages).chain(&self.of_run).chain(said);
        report::review(last_name(self.folder.output), checks, files, all, name)
    }

    pub fn close(self, manifest: &mut Manifest, has_summaries: bool) -> ByFile {
        let mut by_file = Vec::new();
        for (job, mut entry) in self.jobs.iter().zip(self.entries) {
            // Pages are those of the delivered file, but a line or byte is a place in SAS's own.
            let delivered = self.folder.output.join(rtf_of(job));
            let named =
                |it: Message| if it.place().byte.is_some() { it } else { it.in_file(&delivered) };
            entry.messages = entry.messages.into_iter().map(named).collect();
            let line = || format!("{}: {}", shown(&job.input.relative), summary::describe(&entry));
            by_file.push((entry.messages.clone(), has_summaries.then(line)));
            manifest.add(entry, job.effective.record());
        }
        manifest.tell(self.of_run.clone());
        by_file.push((self.of_run, None));
        by_file
    }
}

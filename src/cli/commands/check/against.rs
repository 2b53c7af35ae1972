//! `check --against`: a finding for each file that is no longer as a manifest records it.

use std::path::{Path, PathBuf};

use crate::cli::batch::Job;
use crate::cli::files::disk;
use crate::cli::message::Message;
use crate::cli::output::since_manifest::{Change, Recorded};

/// `folder` is the first that the user named.
pub fn findings(recorded: &Recorded, jobs: &[Job], folder: &Path) -> Vec<Message> {
    let reports = Vec::from_iter(jobs.iter().map(|job| job.input.path.as_path()));
    let (here, real_folder) = (disk::real(Path::new(".")), disk::real(folder));
    let finding = |(path, change): (PathBuf, Change)| {
        let (message, remedy) = match change {
            Change::Changed => (
                "the file was changed since the manifest was written",
                "Put back the recorded file, or make the delivery again.",
            ),
            Change::Removed => (
                "the file was removed since the manifest was written",
                "Put it back, or make the delivery again.",
            ),
            Change::Added => (
                "the file was added: the manifest does not record it",
                "Take it out, or make the delivery again.",
            ),
        };
        let as_typed = match path.strip_prefix(&real_folder) {
            Ok(below) if folder != Path::new(".") => folder.join(below),
            _ => path.strip_prefix(&here).unwrap_or(&path).into(),
        };
        Message::warning("changed-since-manifest", message, remedy).in_file(&as_typed)
    };
    recorded.changes_among(&reports, folder).into_iter().map(finding).collect()
}

//! The deliveries that exist already: the one that is to be replaced, and the previous one.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rtfpage::changes::Comments;
use walkdir::WalkDir;

use super::folder::{MANIFEST, RTF, WORKBOOK};
use crate::cli::batch;
use crate::cli::commands::check::report;
use crate::cli::files::disk;
use crate::cli::message::{InFile, Message, Result, shown, some_of};
use crate::cli::output::manifest::{ManifestEntry, sha256};
use crate::cli::output::panics;
use crate::cli::output::since_manifest::{Change, Changes, Recorded, all_files};

/// A folder that holds nothing but what `deliver` made, and reviewers' comments.
pub struct Replaceable {
    folder: PathBuf,
    files: Vec<(PathBuf, u64, Option<SystemTime>)>,
}

impl Replaceable {
    /// Refuses any other folder, and names the files that would be lost.
    pub fn check(folder: &Path) -> Result<(Self, Comments)> {
        if folder.exists() && !folder.is_dir() {
            return Err(crate::cli::usage("-o must name a folder").in_file(folder));
        }
        let replaceable = Self { folder: folder.into(), files: listing(folder) };
        // Excel's and Calc's signs that someone has the workbook open, and may have unsaved comments.
        let signs = [format!("~${WORKBOOK}"), format!(".~lock.{WORKBOOK}#")];
        if let Some(sign) = signs.iter().find(|sign| folder.join(sign).exists()) {
            let message = format!("someone has this workbook open, as {sign} beside it shows");
            let remedy = "Have it saved and closed. If no one has it open, delete that file.";
            return Err(Message::error("locked", message, remedy).in_file(&folder.join(WORKBOOK)));
        }
        let changes = changes_since_made(folder);
        let named = |wanted: Change, what: &str| {
            let files = changes.iter().filter(|(_, change)| **change == wanted);
            let names = some_of(files.map(|(path, _)| shown(path)));
            (!names.is_empty()).then(|| format!("{what}: {names}"))
        };
        let lost =
            [named(Change::Added, "not made by rtfpage deliver"), named(Change::Changed, "edited")];
        let lost = Vec::from_iter(lost.into_iter().flatten()).join("; ");
        if !lost.is_empty() {
            let message = format!("the folder is not replaced, since files would be lost ({lost})");
            let remedy = "Move them out of it, or name another folder with -o.";
            return Err(Message::error("foreign-files", message, remedy).in_file(folder));
        }
        Ok((replaceable, report::comments_to_keep(&folder.join(WORKBOOK))?))
    }

    /// A reviewer may have saved the workbook while the new delivery was made.
    pub fn ensure_untouched(&self) -> Result<()> {
        if listing(&self.folder) == self.files {
            return Ok(());
        }
        let message = "another program wrote in the folder during the run, so it is not replaced";
        let remedy = "Run this again when that program has finished.";
        Err(Message::error("input-changed", message, remedy).in_file(&self.folder))
    }
}

/// Whether `deliver` made this folder.
pub fn is_delivery(folder: &Path) -> bool {
    manifest_of(folder).is_some()
}

/// The folder with the reports of `--previous`, which may also be a plain folder of them.
pub fn reports_in(previous: &Path) -> PathBuf {
    if is_delivery(previous) { previous.join(RTF) } else { previous.into() }
}

/// Adds the comments of the previous delivery, and warns if its reports are not as they were sent.
pub fn read_previous(previous: &Path, comments: &mut Comments) -> Result<Vec<Message>> {
    if !previous.is_dir() {
        let remedy =
            "Check --previous, or `previous` in rtfpage.toml. On a first cut, leave it out.";
        let message = "there is no such folder with a previous delivery";
        return Err(Message::error("not-found", message, remedy).in_file(previous));
    }
    if !is_delivery(previous) {
        return Ok(Vec::new());
    }
    let changed = changes_since_made(previous).into_keys().filter(|path| path.starts_with(RTF));
    let warnings = changed.map(|path| {
        let message = "the previous delivery is no longer as its manifest records this file";
        let remedy = "Put back what was delivered, since the changes are told against it.";
        Message::warning("changed-since-manifest", message, remedy).in_file(&previous.join(path))
    });
    let workbook = previous.join(WORKBOOK);
    if workbook.is_file() {
        let read = || Ok(std::mem::take(comments).read(&disk::read(&workbook)?)?);
        *comments = panics::contain(read).in_file(&workbook)?;
    }
    Ok(warnings.collect())
}

/// SAS writes the time into each RTF, so a report with the bytes of an old one was not run again.
/// That is no fault in a second issue of the same cut.
pub fn not_run_again(old_files: &[&Path], entries: &[ManifestEntry]) -> Vec<Message> {
    let hashes = batch::in_parallel(old_files, |path| Some(sha256(&disk::read(path).ok()?)));
    let old: HashSet<_> = hashes.into_iter().flatten().collect();
    let is_old = |it: &&ManifestEntry| {
        [&it.input_sha256, &it.output_sha256].into_iter().flatten().any(|it| old.contains(it))
    };
    let note = |entry: &ManifestEntry| {
        let message = "the file is the previous delivery's, byte for byte";
        let remedy = "If this is a new data cut, run its program again.";
        Message::note("not-run-again", message, remedy).in_file(Path::new(&entry.input))
    };
    entries.iter().filter(is_old).map(note).collect()
}

fn manifest_of(folder: &Path) -> Option<Recorded> {
    Recorded::read(&folder.join(MANIFEST)).ok().filter(Recorded::is_of_deliver)
}

/// In a folder that is no delivery, every file counts as added.
fn changes_since_made(folder: &Path) -> Changes {
    let Some(manifest) = manifest_of(folder) else {
        let added =
            |path: PathBuf| (path.strip_prefix(folder).unwrap_or(&path).into(), Change::Added);
        return all_files(folder).into_iter().map(added).collect();
    };
    let mut changes = manifest.changes_in(folder);
    // It is there to be written in.
    changes.remove(Path::new(WORKBOOK));
    changes
}

fn listing(folder: &Path) -> Vec<(PathBuf, u64, Option<SystemTime>)> {
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
    let file = |entry: walkdir::DirEntry| {
        let metadata = entry.metadata().ok().filter(|it| it.is_file())?;
        Some((entry.into_path(), metadata.len(), metadata.modified().ok()))
    };
    entries.filter_map(file).collect()
}

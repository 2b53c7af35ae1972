//! Warns of an earlier run's files that this run did not replace, and that could be taken for
//! current. Nothing is deleted, since it may be the only good copy.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::manifest::{self, sha256};
use crate::cli::files::discover;
use crate::cli::files::disk::{self, identity};
use crate::cli::message::{Message, count, some_of};

pub fn warning(path: &Path, message: impl Into<String>) -> Message {
    Message::warning("old-result", message, "Do not take it for current.").in_file(path)
}

/// What to say if the run does not get to write `path`. `None` if nothing is there.
pub fn not_replaced(path: &Path) -> Option<Message> {
    if path.is_file() {
        return Some(warning(path, "this file is from before the run, which did not replace it"));
    }
    let has_files = fs::read_dir(path).is_ok_and(|mut entries| entries.next().is_some());
    has_files.then(|| warning(path, "the run replaced none of the results in this folder"))
}

/// The files with `extension` that stand in the same folders as `known`, and are none of them.
pub fn others_beside(known: &[&Path], extension: &str) -> Vec<PathBuf> {
    let folders: BTreeSet<_> = known.iter().map(|path| disk::parent(path)).collect();
    let in_its_folder =
        |path: &Path| identity(&disk::parent(path).join(path.file_name().unwrap_or_default()));
    let known: HashSet<_> = known.iter().map(|path| in_its_folder(path)).collect();
    let files = folders.into_iter().flat_map(|folder| files_in(folder, extension));
    files.filter(|path| !known.contains(&identity(path))).collect()
}

/// A note on result files whose report is not in this run. It is no warning, since several runs may
/// fill one folder.
pub fn without_report(folder: &Path, files: &[PathBuf]) -> Option<Message> {
    let names = files.iter().map(|path| path.strip_prefix(folder).unwrap_or(path).display());
    let message = format!("no report of this run gives {}", some_of(names));
    let remedy = "If a report was dropped or renamed, delete its old result.";
    (!files.is_empty())
        .then(|| Message::note("result-without-report", message, remedy).in_file(folder))
}

/// A warning for each manifest that records other bytes for a file that has just been `written`.
/// They are looked for beside those files, in the run's `folder` and in the current one.
pub fn manifests(written: &[&Path], folder: Option<&Path>) -> Vec<Message> {
    let folders = written.iter().map(|path| disk::parent(path)).chain(folder);
    let folders: BTreeSet<_> = folders.chain([Path::new(".")]).collect();
    let mut seen = HashSet::new();
    let files = folders.into_iter().flat_map(|folder| files_in(folder, "json"));
    let written: HashSet<_> = written.iter().map(|path| identity(&disk::real(path))).collect();
    let is_outdated = |(output, hash): &(PathBuf, String)| {
        written.contains(&identity(&disk::real(output)))
            && disk::read(output).is_ok_and(|bytes| sha256(&bytes) != *hash)
    };
    let outdated = |path: PathBuf| {
        let changed = manifest::recorded_outputs(&path).into_iter().filter(is_outdated).count();
        let files = count(changed, "file");
        let message = format!("this manifest is of an earlier run, and no longer true of {files}");
        (changed > 0).then(|| warning(&path, message))
    };
    files.filter(|path| seen.insert(disk::real(path))).filter_map(outdated).collect()
}

fn files_in(folder: &Path, extension: &str) -> BTreeSet<PathBuf> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_result = |path: &PathBuf| {
        discover::has_extension(path, extension) && !discover::is_sidecar(path) && path.is_file()
    };
    paths.filter(is_result).collect()
}

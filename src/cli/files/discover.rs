//! Turns files, folders and wildcards into a list of reports, in a stable order.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::disk;
use super::pattern::Pattern;
use crate::cli::message::{Message, Result};
use crate::cli::usage;

/// A report to read.
#[derive(Clone)]
pub struct Input {
    /// As the user would write it.
    pub path: PathBuf,
    /// Its path below the output folder. It never leads out of that folder.
    pub relative: PathBuf,
}

/// Something that the user named.
pub enum Source {
    File(Input),
    /// The reports in and below a folder, or those of them that the rest of a wildcard matches.
    Folder {
        root: PathBuf,
        wildcard: Option<PathBuf>,
    },
}

impl Source {
    /// Wildcards are expanded here because no shell does it on Windows. A name that exists is
    /// never one, so that `table [draft].rtf` needs no escapes.
    pub fn new(path: &Path) -> Self {
        if path.is_dir() {
            return Self::Folder { root: path.into(), wildcard: None };
        }
        let mut root = PathBuf::new();
        for (index, part) in path.components().enumerate() {
            let is_wild = matches!(part, Component::Normal(name) if has_wildcard(name));
            if is_wild && root.join(part).symlink_metadata().is_err() {
                return Self::Folder {
                    root,
                    wildcard: Some(path.components().skip(index).collect()),
                };
            }
            root.push(part);
        }
        let relative = path.file_name().unwrap_or_default().into();
        Self::File(Input { path: path.into(), relative })
    }

    pub fn is_whole_folder(&self) -> bool {
        matches!(self, Self::Folder { wildcard: None, .. })
    }

    /// The folder from which its config file is looked for.
    pub fn folder(&self) -> &Path {
        match self {
            Self::File(input) => disk::parent(&input.path),
            Self::Folder { root, .. } => or_here(root),
        }
    }
}

/// The reports, and what there is to say about looking for them.
#[derive(Default)]
pub struct Discovery {
    pub inputs: Vec<Input>,
    pub messages: Vec<Message>,
}

impl Discovery {
    /// Adds the reports of `source`. Those in the folder `output` are an earlier run's results.
    pub fn add(&mut self, source: Source, output: Option<&Path>) {
        match source {
            Source::File(input) => self.inputs.push(input),
            Source::Folder { root, wildcard } => {
                if let Err(failure) = self.walk(&root, wildcard.as_deref(), output) {
                    let named = wildcard.map_or(root.clone(), |wildcard| root.join(wildcard));
                    self.messages.push(failure.in_file(&named));
                }
            }
        }
    }

    fn walk(&mut self, root: &Path, wildcard: Option<&Path>, output: Option<&Path>) -> Result<()> {
        let pattern = wildcard.map(|wildcard| Pattern::anchored(&wildcard.to_string_lossy()));
        let pattern = pattern.transpose().map_err(usage)?;
        let start = or_here(root);
        // Reports in or below the folder that was named are inputs, even if it is the output too.
        let output = output.map(disk::real).filter(|output| !disk::real(start).starts_with(output));
        let relative =
            |entry: &DirEntry| entry.path().strip_prefix(start).unwrap_or(entry.path()).to_owned();
        let is_wanted = |entry: &DirEntry| {
            let may_be_output = entry.file_type().is_dir() || entry.path_is_symlink();
            let is_output = |output| may_be_output && disk::real(entry.path()).starts_with(output);
            entry.depth() == 0
                || !output.as_ref().is_some_and(is_output)
                    && wildcard.is_none_or(|wildcard| may_match(wildcard, entry))
        };
        let before = (self.inputs.len(), self.messages.len());
        for entry in WalkDir::new(start).sort_by_file_name().into_iter().filter_entry(is_wanted) {
            match entry {
                Ok(entry) if entry.file_type().is_dir() || entry.depth() == 0 => {}
                Ok(entry) => {
                    let relative = relative(&entry);
                    let is_named =
                        pattern.as_ref().is_none_or(|p| p.matches(&relative, entry.depth()));
                    self.consider(Input { path: root.join(&relative), relative }, &entry, is_named);
                }
                Err(failure) => {
                    let path = failure.path().unwrap_or(start).to_owned();
                    self.messages.push(disk::read_failure(&failure.into()).in_file(&path));
                }
            }
        }
        if before == (self.inputs.len(), self.messages.len()) { Err(no_reports()) } else { Ok(()) }
    }

    fn consider(&mut self, input: Input, entry: &DirEntry, is_named: bool) {
        let is_link = entry.path_is_symlink();
        if is_link && input.path.is_dir() {
            // Following it could lead --in-place out of the tree, or round in a circle.
            let message = "this link to a folder was not followed";
            let remedy = "Name it on the command line to read its reports.";
            self.messages.push(Message::note("link-skipped", message, remedy).in_file(&input.path));
        } else if is_named && is_report(&input.path) && (is_link || entry.file_type().is_file()) {
            self.inputs.push(input);
        }
    }
}

/// Keeps `*.rtf` from searching the whole tree below it.
fn may_match(wildcard: &Path, entry: &DirEntry) -> bool {
    let parts = || wildcard.iter().take(entry.depth());
    let Some(part) = wildcard.iter().nth(entry.depth() - 1) else { return true };
    parts().any(|part| part == "**")
        || Pattern::anchored(&part.to_string_lossy())
            .is_ok_and(|pattern| pattern.matches(Path::new(entry.file_name()), 1))
}

pub fn no_reports() -> Message {
    Message::error("no-reports", "no RTF file was found", "Check the path, and what is excluded.")
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|actual| actual.eq_ignore_ascii_case(extension))
}

/// Word keeps `~$name.rtf` beside a file that it has open. macOS keeps a file's attributes in
/// `._name.rtf`, on a share and in a ZIP archive.
pub fn is_sidecar(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    name.starts_with(b"~$") || name.starts_with(b"._")
}

fn is_report(path: &Path) -> bool {
    has_extension(path, "rtf") && !is_sidecar(path)
}

fn has_wildcard(name: &OsStr) -> bool {
    name.as_encoded_bytes().iter().any(|byte| b"*?[".contains(byte))
}

fn or_here(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

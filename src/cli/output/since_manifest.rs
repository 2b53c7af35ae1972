//! Finds the files that were changed, removed or added since a manifest was written.
//!
//! A manifest has its paths as the user typed them, in a folder that it does not name. So the files
//! are looked for by where the reports that are being checked stand now.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Component, Path, PathBuf};

use rayon::prelude::*;
use serde_json::Value;
use walkdir::WalkDir;

use super::manifest::sha256;
use super::stale;
use crate::cli::files::disk::{self, identity};
use crate::cli::files::{discover, text};
use crate::cli::message::{InFile, Message, Result};

/// What Explorer and Finder leave in a folder that someone has looked at.
const LITTER: [&str; 3] = ["Thumbs.db", "desktop.ini", ".DS_Store"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Changed,
    Removed,
    Added,
}

/// In order of path.
pub type Changes = BTreeMap<PathBuf, Change>;

/// The SHA-256 of each file.
type Hashes = BTreeMap<PathBuf, String>;

/// The files that a manifest records.
pub struct Recorded {
    /// The manifest itself.
    path: PathBuf,
    inputs: Hashes,
    outputs: Hashes,
    command: Command,
}

#[derive(Clone, Copy, PartialEq)]
enum Command {
    Paginate,
    Pdf,
    Bundle,
    Deliver,
}

/// A folder as the manifest spells it, and where it is now.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    from: PathBuf,
    to: PathBuf,
}

impl Recorded {
    pub fn read(path: &Path) -> Result<Self> {
        let invalid = |message| {
            let remedy = "Name the file that --manifest wrote in a run that came to its end.";
            Err(Message::error("manifest-invalid", message, remedy).in_file(path))
        };
        let text = text::decode(&disk::read(path)?).in_file(path)?;
        let json: Value = serde_json::from_str(&text).unwrap_or_default();
        if json["tool"] != env!("CARGO_PKG_NAME") || !json["files"].is_array() {
            return invalid("this is no manifest of rtfpage");
        } else if json["version"] != 1 {
            return invalid("the manifest is of a later release of rtfpage");
        } else if json["finished"].is_null() {
            return invalid("the manifest is of a run that was stopped, and records no file");
        }
        let hashes = |list: &str, name: &str, hash: &str| -> Hashes {
            let file = |entry: &Value| {
                // It may have been written on Windows.
                let path = PathBuf::from(entry[name].as_str()?.replace('\\', "/"));
                let path = path.components().filter(|part| *part != Component::CurDir).collect();
                Some((path, entry[hash].as_str()?.into()))
            };
            json[list].as_array().into_iter().flatten().filter_map(file).collect()
        };
        let mut outputs = hashes("files", "output", "output_sha256");
        outputs.extend(hashes("made", "file", "sha256"));
        let commands =
            [("made", Command::Deliver), ("bundle", Command::Bundle), ("pdf", Command::Pdf)];
        let command = commands.into_iter().find(|(field, _)| !json[field].is_null());
        Ok(Self {
            path: absolute(path),
            inputs: hashes("files", "input", "input_sha256"),
            outputs,
            command: command.map_or(Command::Paginate, |(_, command)| command),
        })
    }

    pub fn is_of_deliver(&self) -> bool {
        self.command == Command::Deliver
    }

    /// For the manifest of `deliver`: how `folder` differs from what was made there. The paths are
    /// below `folder`, as in `pdf/a.pdf`.
    pub fn changes_in(&self, folder: &Path) -> Changes {
        let folder = disk::real(folder);
        let now = Move { from: PathBuf::new(), to: folder.clone() }.all(&self.outputs);
        let below = |(path, change): (PathBuf, Change)| {
            (path.strip_prefix(&folder).unwrap_or(&path).into(), change)
        };
        // A copy of the delivery has a copy of the manifest.
        let own = folder.join(self.path.file_name().unwrap_or_default());
        let present = all_files(&folder).into_iter().filter(|path| *path != own).collect();
        self.compare(&now, present).into_iter().map(below).collect()
    }

    /// For any manifest. `reports` are the RTF files that were found in `folder` and the other
    /// places that the user named. The paths are absolute.
    pub fn changes_among(&self, reports: &[&Path], folder: &Path) -> Changes {
        let (folder, home) = (disk::real(folder), disk::parent(&self.path));
        let mut present = Vec::from_iter(reports.iter().map(|path| absolute(path)));
        let (inputs, outputs) =
            (Move::find(&self.inputs, &present), Move::find(&self.outputs, &present));
        let root = common_folder(&self.outputs);
        let to = |from: &Path, to: &Path| Move { from: from.into(), to: to.into() };
        let mut now = Hashes::new();
        if let Command::Paginate | Command::Deliver = self.command {
            // raw/a.rtf became final/a.rtf. A folder by another name is taken for the results, so
            // that SAS's file in the place of a result counts as a change.
            let is_of_inputs = |(moved, shared): &(Move, usize)| {
                outputs.as_ref().is_none_or(|(other, fewer)| {
                    let faults = |now| self.compare(&now, Vec::new()).len();
                    shared > fewer
                        && faults(moved.all(&self.inputs)) <= faults(other.all(&self.outputs))
                })
            };
            if let Some((moved, _)) = inputs.filter(is_of_inputs) {
                return self.compare(&moved.all(&self.inputs), present);
            }
            let moved = outputs.map(|(moved, _)| moved);
            if self.command == Command::Deliver {
                let top = moved.map_or(home.into(), |moved| moved.apply(Path::new("")));
                let within = self.changes_in(&top).into_iter().map(|(at, it)| (top.join(at), it));
                present.retain(|path| !path.starts_with(&top));
                return within.chain(self.compare(&now, present)).collect();
            }
            now = moved.unwrap_or(to(&root, &folder)).all(&self.outputs);
        } else {
            now.extend(inputs.iter().flat_map(|(moved, _)| moved.all(&self.inputs)));
            let here = disk::real(Path::new("."));
            let found = outputs.into_iter().chain(inputs).map(|(moved, _)| moved);
            let guessed = [
                to(&root, &folder),
                to(Path::new(""), home),
                to(&root, home),
                to(Path::new(""), &here),
            ];
            let mut places = Vec::from_iter(found.chain(guessed).map(|it| it.all(&self.outputs)));
            let best = places.iter().position(|files| files.keys().any(|path| path.is_file()));
            let made = places.swap_remove(best.unwrap_or(0));
            if self.command == Command::Pdf {
                let made = Vec::from_iter(made.keys().map(PathBuf::as_path));
                present.extend(stale::others_beside(&made, "pdf"));
            }
            now.extend(made);
        }
        self.compare(&now, present)
    }

    /// A file that cannot be read counts as changed, since nothing vouches for it.
    fn compare(&self, recorded: &Hashes, present: Vec<PathBuf>) -> Changes {
        let change = |(path, hash): (&PathBuf, &String)| {
            let is_same = || disk::read(path).is_ok_and(|bytes| sha256(&bytes) == *hash);
            match path.is_file() {
                true => (!is_same()).then(|| (path.clone(), Change::Changed)),
                false => Some((path.clone(), Change::Removed)),
            }
        };
        let mut changes: Changes = recorded.par_iter().filter_map(change).collect();
        let known = recorded.keys().chain([&self.path]).map(|path| identity(&absolute(path)));
        let known: HashSet<_> = known.collect();
        let added = present.into_iter().filter(|path| !known.contains(&identity(&absolute(path))));
        changes.extend(added.map(|path| (path, Change::Added)));
        changes
    }
}

impl Move {
    /// The move that explains most of the `present` files, and how many names their paths still
    /// end in: `final/t/a.rtf` and `/sent/t/a.rtf` share two.
    fn find(recorded: &Hashes, present: &[PathBuf]) -> Option<(Self, usize)> {
        let mut by_ending = HashMap::new();
        for (folder, ending) in recorded.keys().flat_map(|path| splits(path)) {
            by_ending.entry(ending).or_insert(folder);
        }
        let mut votes = BTreeMap::<Self, (usize, usize)>::new();
        for path in present {
            let known = splits(path).filter_map(|(to, end)| Some((*by_ending.get(end)?, to, end)));
            if let Some((from, to, ending)) = known.last() {
                let vote = votes.entry(Self { from: from.into(), to: to.into() }).or_default();
                *vote = (vote.0 + 1, vote.1.max(ending.iter().count()));
            }
        }
        let best = votes.into_iter().min_by_key(|(_, vote)| Reverse(*vote));
        best.map(|(moved, (_, shared))| (moved, shared))
    }

    /// What stood beside the folder is taken to have moved with it.
    fn apply(&self, path: &Path) -> PathBuf {
        let mut folders = self.from.ancestors().zip(self.to.ancestors());
        let moved = folders.find_map(|(from, to)| Some(to.join(path.strip_prefix(from).ok()?)));
        absolute(&moved.unwrap_or_else(|| path.into()))
    }

    fn all(&self, files: &Hashes) -> Hashes {
        files.iter().map(|(path, hash)| (self.apply(path), hash.clone())).collect()
    }
}

/// Each way to cut a path into a folder and an ending, the shortest ending first.
fn splits(path: &Path) -> impl Iterator<Item = (&Path, &Path)> {
    path.ancestors().skip(1).filter_map(|folder| Some((folder, path.strip_prefix(folder).ok()?)))
}

fn common_folder(files: &Hashes) -> PathBuf {
    let mut folders = files.keys().take(1).flat_map(|first| first.ancestors().skip(1));
    let common = folders.find(|folder| files.keys().all(|path| path.starts_with(folder)));
    common.unwrap_or(Path::new("")).into()
}

/// A link to a file keeps its own name.
fn absolute(path: &Path) -> PathBuf {
    path.file_name()
        .map_or_else(|| disk::real(path), |name| disk::real(disk::parent(path)).join(name))
}

/// But for what programs leave beside the files that they show.
pub fn all_files(folder: &Path) -> Vec<PathBuf> {
    let is_file = |entry: &walkdir::DirEntry| {
        !entry.file_type().is_dir()
            && !discover::is_sidecar(entry.path())
            && !LITTER.iter().any(|name| entry.file_name().eq_ignore_ascii_case(name))
    };
    let entries =
        WalkDir::new(folder).sort_by_file_name().into_iter().filter_map(|entry| match entry {
            Ok(entry) => is_file(&entry).then(|| entry.into_path()),
            // A folder that cannot be listed may hold anything.
            Err(failure) => failure.path().filter(|path| path.exists()).map(Path::to_owned),
        });
    entries.collect()
}

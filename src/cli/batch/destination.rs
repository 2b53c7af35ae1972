//! Decides where each result goes, and refuses one that would overwrite an input or another result.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::Job;
use crate::cli::files::discover;
use crate::cli::files::disk::{self, identity};
use crate::cli::message::{Message, Result, shown};
use crate::cli::usage;

pub enum OutputPlace {
    File(PathBuf),
    /// A mirror of the inputs' tree.
    Folder(PathBuf),
    InPlace,
    /// A dry run needs none.
    Nowhere,
}

impl OutputPlace {
    /// What `-o` means: as for `cp`, a file if one file is named and the path is not a folder's.
    /// `extension` is that of the results.
    pub fn of_output(path: PathBuf, is_one_file: bool, extension: &str) -> Result<Self> {
        if path == Path::new("-") {
            Err(usage("-o takes a file or a folder; standard output is for the summary"))
        } else if path.is_dir() || disk::has_final_slash(&path) {
            Ok(Self::Folder(path))
        } else if is_one_file {
            Ok(Self::File(path))
        } else if path.exists() || discover::has_extension(&path, extension) {
            Err(usage("-o must name a folder, since there can be several inputs").in_file(&path))
        } else {
            Ok(Self::Folder(path))
        }
    }

    /// The file or the folder that was named for the results.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) | Self::Folder(path) => Some(path),
            Self::InPlace | Self::Nowhere => None,
        }
    }

    pub fn folder(&self) -> Option<&Path> {
        match self {
            Self::Folder(folder) => Some(folder),
            _ => None,
        }
    }

    /// For each job, its output, or why it may not have that one. In a folder, `extension` takes
    /// the place of `.rtf`.
    pub fn outputs(&self, jobs: &[Job], extension: Option<&str>) -> Vec<Result<Option<PathBuf>>> {
        let paths: Vec<PathBuf> = match self {
            Self::File(path) => jobs.iter().map(|_| path.clone()).collect(),
            Self::Folder(root) => {
                jobs.iter().map(|job| root.join(renamed(&job.input.relative, extension))).collect()
            }
            Self::InPlace => {
                return jobs.iter().map(|job| Ok(Some(job.input.path.clone()))).collect();
            }
            Self::Nowhere => return jobs.iter().map(|_| Ok(None)).collect(),
        };
        let inputs: HashSet<_> = jobs.iter().map(|job| identity(&job.real)).collect();
        let targets: Vec<_> = paths.iter().map(|path| identity(&disk::real(path))).collect();
        let mut writers: HashMap<_, Vec<&Path>> = HashMap::new();
        for (target, job) in targets.iter().zip(jobs) {
            writers.entry(target).or_default().push(&job.input.path);
        }
        let permitted = |((path, target), job): ((PathBuf, _), &Job)| {
            let mut rivals = writers[target].iter().filter(|rival| **rival != job.input.path);
            if inputs.contains(target) && job.real.exists() {
                Err(disk::overwrites_input(&path))
            } else if let Some(rival) = rivals.next() {
                Err(clash(rival, &path))
            } else {
                Ok(Some(path))
            }
        };
        paths.into_iter().zip(&targets).zip(jobs).map(permitted).collect()
    }
}

/// The refusal to write `path` for a report, as it is also the output of `rival`.
pub fn clash(rival: &Path, path: &Path) -> Message {
    Message::error(
        "output-clash",
        format!("both this and {} would be written to {}", shown(rival), shown(path)),
        "Name a folder that holds both, so that its tree is mirrored, or rename one.",
    )
}

/// `all.pdf` as `all-2.pdf`.
pub fn numbered(path: &Path, number: usize) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}."));
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}

/// `all-2.pdf` as `all.pdf`, if it has such a number.
pub fn unnumbered(path: &Path) -> Option<PathBuf> {
    let (stem, number) = path.file_stem()?.to_str()?.rsplit_once('-')?;
    let plain = path.with_file_name(format!("{stem}.{}", path.extension()?.to_str()?));
    (numbered(&plain, number.parse().ok()?) == path).then_some(plain)
}

/// `t.rtf` becomes `t.pdf`, but `t_14.1` becomes `t_14.1.pdf`, since `.1` is part of its number.
pub fn renamed(path: &Path, extension: Option<&str>) -> PathBuf {
    let Some(extension) = extension else { return path.into() };
    let stem =
        if discover::has_extension(path, "rtf") { path.with_extension("") } else { path.into() };
    let mut name = stem.into_os_string();
    name.push(format!(".{extension}"));
    name.into()
}

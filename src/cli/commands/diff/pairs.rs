//! Finds which old file goes with which new one, and compares them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rtfpage::changes::{OutputChanges, Profile, Wanted, pair_by_name};
use rtfpage::{DiffError, Options};

use crate::cli::files::discover::{Discovery, Source};
use crate::cli::files::disk;
use crate::cli::message::{InFile, Message, Result, with_slashes};
use crate::cli::output::panics;
use crate::cli::{batch, usage};

/// An old report and a new one. At least one of them exists.
pub type Pair = [Option<ReportFile>; 2];

pub struct ReportFile {
    /// Its path within its folder.
    pub name: String,
    pub path: PathBuf,
}

/// A pair, with the options of its first file.
pub struct PairJob {
    pub files: Pair,
    pub options: Options,
}

/// The two files, or the reports of two folders by their relative paths, with what the search met.
pub fn by_path(old: &Path, new: &Path) -> Result<(Vec<Pair>, Vec<Message>)> {
    let is_folder = |path: &Path| match path.metadata() {
        Ok(metadata) => Ok(metadata.is_dir()),
        Err(cause) => Err(disk::read_failure(&cause).in_file(path)),
    };
    match (is_folder(old)?, is_folder(new)?) {
        (true, true) => {}
        (false, false) => {
            let file = |path: &Path| Some(ReportFile { name: last_name(path), path: path.into() });
            return Ok((vec![[old, new].map(file)], Vec::new()));
        }
        _ => return Err(usage("diff takes two files or two folders, not one of each")),
    }
    let mut found = BTreeMap::<PathBuf, Pair>::new();
    let mut messages = Vec::new();
    // One folder may lie in the other, as after `paginate . -o out`.
    for (side, (folder, other)) in [(old, new), (new, old)].into_iter().enumerate() {
        let mut reports = Discovery::default();
        reports.add(Source::new(folder), Some(other));
        messages.append(&mut reports.messages);
        for input in reports.inputs {
            let file = ReportFile { name: with_slashes(&input.relative), path: input.path };
            found.entry(input.relative).or_default()[side] = Some(file);
        }
    }
    Ok((found.into_values().collect(), messages))
}

/// The name of a file or folder, without those above it.
pub fn last_name(path: &Path) -> String {
    let name = path.file_name().map(PathBuf::from);
    let name = name.or_else(|| disk::real(path).file_name().map(PathBuf::from));
    name.as_deref().unwrap_or(path).display().to_string()
}

/// Pairs the files that are still alone by their numbers and titles, and compares all pairs. A
/// renamed output takes the place of its new file. Gives each output with its failure, if any.
pub fn compare_all(jobs: Vec<PairJob>, wanted: Wanted) -> Vec<(OutputChanges, Option<Message>)> {
    let alone = batch::in_parallel(&jobs, |job| match &job.files {
        [Some(file), None] | [None, Some(file)] => Some(profile(file, &job.options)),
        _ => None,
    });
    let mut jobs: Vec<_> = jobs.into_iter().zip(alone).collect();
    let [(olds, old_profiles), (news, new_profiles)] = [0, 1].map(|side| -> (Vec<_>, Vec<_>) {
        let here = jobs.iter().enumerate().filter(|(_, (job, _))| job.files[side].is_some());
        here.filter_map(|(index, (_, alone))| Some((index, alone.as_ref()?.as_ref().ok()?))).unzip()
    });
    for [old, new] in pair_by_name([&old_profiles, &new_profiles]) {
        let old = &mut jobs[olds[old]].0;
        let (file, options) = (old.files[0].take(), old.options.clone());
        let new = &mut jobs[news[new]].0;
        (new.files[0], new.options) = (file, options);
    }
    jobs.retain(|(job, _)| job.files.iter().any(Option::is_some));
    batch::in_parallel(&jobs, |(job, alone)| {
        let files = job.files.each_ref().map(Option::as_ref);
        let (profiles, failure) = match (files, alone.clone().transpose()) {
            ([Some(old), Some(new)], _) => match compare([old, new], &job.options, wanted) {
                Ok(output) => return (output, None),
                // The file that can be read still names the output.
                Err(failure) => (files.map(|f| profile(f?, &job.options).ok()), Some(failure)),
            },
            (_, Ok(profile)) => (files.map(|file| file.and(profile.clone())), None),
            (_, Err(failure)) => ([None, None], Some(failure)),
        };
        let cause = failure.as_ref().map(|failure| {
            let unread = (0..2).find(|side| files[*side].is_some() && profiles[*side].is_none());
            let file = unread.map_or("", |side| ["the old file: ", "the new file: "][side]);
            format!("{file}{}", failure.text())
        });
        let names = files.map(|file| Some(file?.name.as_str()));
        (OutputChanges::not_compared(names, profiles, cause), failure)
    })
}

fn profile(file: &ReportFile, options: &Options) -> Result<Profile> {
    panics::contain(|| Ok(Profile::read(&disk::read(&file.path)?, options)?)).in_file(&file.path)
}

fn compare(
    [old, new]: [&ReportFile; 2],
    options: &Options,
    wanted: Wanted,
) -> Result<OutputChanges> {
    panics::contain(|| {
        let (old_rtf, new_rtf) = (disk::read(&old.path)?, disk::read(&new.path)?);
        let names = [&old.name[..], &new.name];
        let compared = OutputChanges::compare(names, [&old_rtf, &new_rtf], options, wanted);
        compared.map_err(|failure| match failure {
            DiffError::Old(error) => Message::from(error).in_file(&old.path),
            DiffError::New(error) => Message::from(error).in_file(&new.path),
            DiffError::Options(error) => error.into(),
        })
    })
}

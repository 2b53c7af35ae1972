//! Finds the report that each row of a list means: by its file, or else by its number.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use rtfpage::review::Printed;

use crate::cli::batch::Job;
use crate::cli::files::disk;
use crate::cli::message::{Message, Result, shown};
use crate::cli::plan::Plan;
use crate::cli::plan::pairing::{Pairing, pair};

/// What a list calls each file: its path below the folder that was named, if no other has that.
pub fn names<'j>(jobs: impl Iterator<Item = &'j Job> + Clone) -> Vec<String> {
    let mut uses: HashMap<&Path, usize> = HashMap::new();
    jobs.clone().for_each(|job| *uses.entry(&job.input.relative).or_default() += 1);
    let name = |job: &Job| {
        let is_unique = uses[job.input.relative.as_path()] == 1;
        shown(if is_unique { &job.input.relative } else { &job.input.path }).replace('\\', "/")
    };
    jobs.map(name).collect()
}

/// What each row is among the reports. One that is missing is a failure.
pub fn reports_meant(list: &Plan, reports: &[(&Job, &Printed)]) -> Vec<Result<Pairing>> {
    let mut by_name: HashMap<String, Vec<(usize, &Job)>> = HashMap::new();
    for (index, (job, _)) in reports.iter().enumerate() {
        let name = parts(&shown(&job.input.path)).pop().unwrap_or_default();
        by_name.entry(name).or_default().push((index, job));
    }
    let by_file = list.outputs.iter().map(|row| {
        let namesakes = by_name.get(parts(&row.file).last()?).map_or(&[][..], Vec::as_slice);
        Some(file_meant(&row.file, namesakes, disk::parent(&list.path)))
    });
    let by_file = Vec::from_iter(by_file);
    let planned = list.outputs.iter().zip(&by_file).filter(|(row, _)| !row.is_dropped);
    let taken = HashSet::<&usize>::from_iter(planned.flat_map(|(_, meant)| meant).flatten());
    let left = Vec::from_iter((0..reports.len()).filter(|at| !taken.contains(at)));
    let others = left.iter().map(|at| (reports[*at].0.input.path.as_path(), reports[*at].1));
    let rows = list.outputs.iter().zip(&by_file).filter(|(_, meant)| meant.is_none());
    let rows = Vec::from_iter(rows.map(|(row, _)| row));
    let mut pairings = pair(&rows, &Vec::from_iter(others)).into_iter();
    let meant = list.outputs.iter().zip(by_file).map(|(row, by_file)| match by_file {
        Some(meant) => meant.map(Pairing::Report),
        None => match pairings.next() {
            Some(Pairing::Report(at)) => Ok(Pairing::Report(left[at])),
            Some(Pairing::Within(at)) => Ok(Pairing::Within(left[at])),
            Some(Pairing::Heading) => Ok(Pairing::Heading),
            _ => Err(missing(&row.name())),
        },
    });
    meant.collect()
}

/// A path's folders and its name, in lower case and without `.rtf`. A plan may name the PDF.
fn parts(path: &str) -> Vec<String> {
    let path = path.to_lowercase();
    let stem = [".rtf", ".pdf", ".docx"].iter().find_map(|ending| path.strip_suffix(ending));
    let parts = stem.unwrap_or(&path).split(['/', '\\']);
    parts.filter(|part| !["", "."].contains(part)).map(String::from).collect()
}

/// Of the files with the row's name, the one that fits its folders best.
fn file_meant(file: &str, namesakes: &[(usize, &Job)], list_folder: &Path) -> Result<usize> {
    let (listed, path) = (parts(file), PathBuf::from(file.replace('\\', "/")));
    let of = |path: &Path| parts(&shown(path));
    // A list that was made on Windows may be read on a server, where the folder has another path.
    let is_foreign =
        (file.starts_with(['/', '\\']) || file.get(1..2) == Some(":")) && !path.exists();
    let tests: [&dyn Fn(&Job) -> bool; 6] = [
        &|job| job.input.relative == path,
        &|job| of(&job.input.relative) == listed,
        &|job| job.input.path == path,
        &|job| {
            [path.clone(), list_folder.join(&path)].iter().any(|path| disk::real(path) == job.real)
        },
        &|job| of(&job.input.path).ends_with(&listed) || of(&job.real).ends_with(&listed),
        &|job| is_foreign && listed.ends_with(&of(&job.input.relative)),
    ];
    let fitting =
        tests.iter().map(|test| namesakes.iter().filter(|(_, job)| test(job)).collect::<Vec<_>>());
    match fitting.filter(|all| !all.is_empty()).min_by_key(|all| all.len() > 1).as_deref() {
        Some([(index, _)]) => Ok(*index),
        Some([(_, one), (_, other), ..]) => Err(Message::error(
            "list-invalid",
            format!("{file} may mean {} or {}", shown(&one.input.path), shown(&other.input.path)),
            "Write its folder too.",
        )),
        _ => Err(missing(file)),
    }
}

fn missing(name: &str) -> Message {
    Message::error(
        "listed-file-missing",
        format!("{name} is not among the reports"),
        "Correct its name, name its folder on the command line, or delete the row.",
    )
}

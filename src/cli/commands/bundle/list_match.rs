//! Matches each row of a list to a report, and applies the row's section, number and title.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use chrono::Month;
use rtfpage::BundleItem;

use super::list::ListRow;
use crate::cli::batch::Job;
use crate::cli::files::disk;
use crate::cli::message::{Message, Result, shown};
use crate::cli::output::manifest::ManifestEntry;

const WITH_KIND: &str = "To change a number, write its kind too, as in \"Table 14.1\".";

/// A file that was found, and what became of reading it.
pub struct Found {
    pub job: Job,
    pub entry: ManifestEntry,
    /// `None` after a failure.
    pub item: Option<BundleItem>,
}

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

/// The files that `rows` name, in their order. `list` is where the rows were read.
pub fn arrange(
    found: Vec<Found>,
    rows: &[ListRow],
    list: &Path,
    messages: &mut Vec<Message>,
) -> Vec<Found> {
    let meant = files_meant(found.iter().map(|report| &report.job), rows, list);
    let (mut left, mut arranged): (Vec<_>, Vec<_>) =
        (found.into_iter().map(Some).collect(), Vec::new());
    for (row, index) in rows.iter().zip(meant) {
        let twice = || {
            Message::error(
                "list-invalid",
                format!("{} is listed twice", row.file),
                "Delete one of the rows.",
            )
        };
        let placed = |message: Message| message.in_file(list).on_line(row.line);
        match index.and_then(|index| left[index].take().ok_or_else(twice)) {
            Ok(mut report) => {
                messages.extend(report.item.as_mut().and_then(|item| edit(item, row)).map(placed));
                arranged.push(report);
            }
            Err(failure) => messages.push(placed(failure)),
        }
    }
    let unlisted = |report: Found| {
        let (message, remedy) = (
            "the list lacks this file, so it is left out",
            "Add it to the list, or give --exclude.",
        );
        Message::warning("not-listed", message, remedy).in_file(&report.job.input.path)
    };
    messages.extend(left.into_iter().flatten().map(unlisted));
    arranged
}

/// For each row, the position among `jobs` of the file that it names.
pub fn files_meant<'j>(
    jobs: impl Iterator<Item = &'j Job>,
    rows: &[ListRow],
    list: &Path,
) -> Vec<Result<usize>> {
    let mut by_name: HashMap<String, Vec<(usize, &Job)>> = HashMap::new();
    for (index, job) in jobs.enumerate() {
        let name = parts(&shown(&job.input.path)).pop().unwrap_or_default();
        by_name.entry(name).or_default().push((index, job));
    }
    let meant = rows.iter().map(|row| {
        let namesakes = parts(&row.file).last().and_then(|name| by_name.get(name));
        file_meant(row, namesakes.map_or(&[][..], Vec::as_slice), disk::parent(list))
    });
    meant.collect()
}

/// A path's folders and its name, in lower case and without `.rtf`.
fn parts(path: &str) -> Vec<String> {
    let path = path.to_lowercase();
    let parts = path.strip_suffix(".rtf").unwrap_or(&path).split(['/', '\\']);
    parts.filter(|part| !["", "."].contains(part)).map(String::from).collect()
}

/// Of the files with the row's name, the one that fits its folders best.
fn file_meant(row: &ListRow, namesakes: &[(usize, &Job)], list_folder: &Path) -> Result<usize> {
    let (listed, path) = (parts(&row.file), PathBuf::from(row.file.replace('\\', "/")));
    let of = |path: &Path| parts(&shown(path));
    // A list that was made on Windows may be read on a server, where the folder has another path.
    let is_foreign =
        (row.file.starts_with(['/', '\\']) || row.file.get(1..2) == Some(":")) && !path.exists();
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
            format!(
                "{} may mean {} or {}",
                row.file,
                shown(&one.input.path),
                shown(&other.input.path)
            ),
            "Write its folder too.",
        )),
        _ => Err(Message::error(
            "listed-file-missing",
            format!("{} is not among the reports", row.file),
            "Correct its name, name its folder on the command line, or delete the row.",
        )),
    }
}

/// An empty cell, or one that only Excel has changed, leaves what the report says.
fn edit(item: &mut BundleItem, row: &ListRow) -> Option<Message> {
    item.section.clone_from(&row.section);
    if !(row.title.is_empty() || lacks_only_signs(&row.title, &item.title)) {
        item.title.clone_from(&row.title);
    }
    let bare = item.number.trim_start_matches(|letter: char| !letter.is_ascii_digit());
    let value = |number: &str| number.replace(',', ".").parse::<f64>().ok();
    let date = date_parts(&row.number);
    let is_of_own = |date: &Vec<u32>| {
        let mut parts = bare.split(['.', '-', '/']).map(str::parse::<u32>);
        parts.all(|part| part.is_ok_and(|part| date.iter().any(|number| number % 100 == part)))
    };
    if row.number.is_empty() || row.number == bare || lacks_only_signs(&row.number, &item.number) {
        None
    } else if value(bare).is_some_and(|number| Some(number) == value(&row.number))
        || date.as_ref().is_some_and(is_of_own)
    {
        let message = format!("{} is taken for what Excel made of {bare}", row.number);
        Some(Message::note("number-restored", message, WITH_KIND))
    } else if date.is_some() {
        Some(Message::error(
            "list-invalid",
            format!("the number {} is a date", row.number),
            WITH_KIND,
        ))
    } else {
        item.number.clone_from(&row.number);
        None
    }
}

/// The numbers in a date as Excel shows one, such as "16.02.2001", "2/16/2001" or "14-Jan".
fn date_parts(text: &str) -> Option<Vec<u32>> {
    let month = |word: &str| word.parse::<Month>().ok().filter(|_| word.len() == 3);
    let words: Vec<_> = text.split(['.', '-', '/', ' ']).filter(|word| !word.is_empty()).collect();
    let numbers = words
        .iter()
        .map(|word| month(word).map(|month| month.number_from_month()).or(word.parse().ok()));
    let numbers: Vec<u32> = numbers.collect::<Option<_>>()?;
    let has_year = numbers.len() == 3 && numbers.iter().any(|number| (1930..2030).contains(number));
    (has_year || words.iter().any(|word| month(word).is_some())).then_some(numbers)
}

/// Excel writes "?" for a character that the code page lacks, and "=" for "≥" and "≤".
fn lacks_only_signs(listed: &str, original: &str) -> bool {
    let is_kept = |(listed, original): (char, char)| {
        listed == original || (!original.is_ascii() && "?=".contains(listed))
    };
    listed.chars().count() == original.chars().count()
        && listed.chars().zip(original.chars()).all(is_kept)
}

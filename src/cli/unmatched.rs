//! Notes on the user's patterns that match nothing in a whole run.

use std::collections::{BTreeMap, HashSet};

use super::batch::Job;
use super::manifest::{ManifestEntry, Verification};
use super::message::{Message, some_of};
use super::pattern::Pattern;

const CODE: &str = "pattern-unmatched";

/// One note for those of `patterns` that no report has matched. `option` is where they were given.
pub fn of_files<'p>(
    option: &str,
    patterns: impl IntoIterator<Item = &'p Pattern>,
) -> Option<Message> {
    let unmatched = patterns.into_iter().filter(|pattern| !pattern.has_matched());
    let names = some_of(unmatched.map(|pattern| format!("'{pattern}'")));
    let message = format!("{option}: no report of this run matches {names}");
    let remedy = "A pattern matches the end of a file's path, or a folder that holds it.";
    (!names.is_empty()).then(|| Message::note("pattern-unmatched", message, remedy))
}

/// The library tells of each file in which a `--break-before` pattern matches no row. This takes
/// those notes out, and gives one for each pattern that got it from every file it was tried on.
pub fn of_rows<'a>(
    paginated: impl Iterator<Item = (&'a Job, &'a mut ManifestEntry)>,
) -> Vec<Message> {
    let (mut notes, mut matched) = (BTreeMap::new(), HashSet::new());
    for (job, entry) in paginated.filter(|(_, entry)| entry.verification == Verification::Passed) {
        let said: Vec<_> = entry.messages.extract_if(.., |said| said.code() == CODE).collect();
        for pattern in &job.effective.options.break_before {
            match said.iter().find(|note| note.text().contains(&format!("\"{pattern}\""))) {
                Some(note) => _ = notes.insert(pattern, note.clone()),
                None => _ = matched.insert(pattern),
            }
        }
    }
    notes.retain(|pattern, _| !matched.contains(pattern));
    notes.into_values().collect()
}

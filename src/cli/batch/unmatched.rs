//! Gives a note for each `--break-before` pattern that matches no row in the whole run.

use std::collections::{BTreeMap, HashSet};

use super::Job;
use crate::cli::message::Message;
use crate::cli::output::manifest::{ManifestEntry, Verification};

const CODE: &str = "pattern-unmatched";

/// The library gives a note for each file in which a pattern matches nothing. This removes those,
/// and keeps one for each pattern that matched in no file at all.
pub fn of_rows<'a>(
    paginated: impl Iterator<Item = (&'a Job, &'a mut ManifestEntry)>,
) -> Vec<Message> {
    let (mut notes, mut matched) = (BTreeMap::new(), HashSet::new());
    for (job, entry) in paginated.filter(|(_, entry)| entry.verification == Verification::Passed) {
        let messages: Vec<_> =
            entry.messages.extract_if(.., |message| message.code() == CODE).collect();
        for pattern in &job.effective.options.break_before {
            match messages.iter().find(|note| note.text().contains(&format!("\"{pattern}\""))) {
                Some(note) => _ = notes.insert(pattern, note.clone()),
                None => _ = matched.insert(pattern),
            }
        }
    }
    notes.retain(|pattern, _| !matched.contains(pattern));
    notes.into_values().collect()
}

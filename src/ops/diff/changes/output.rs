//! One output's comparison, and what the summary says of it.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::changed_pages::{self, ChangedFile};
use super::profile::Profile;
use super::renamed;
use crate::model::HeaderCount;
use crate::ops::diff::difference::{Difference, Kind};
use crate::ops::diff::{Comparison, DiffError, compare};
use crate::{Options, Preview};

/// The flag of an output that may not have been run again.
const KEPT_ITS_N: &str = "unchanged, but its N changed elsewhere";

/// One table, listing or figure in the two deliveries.
pub struct OutputChanges {
    /// The old file and the new, as the report names them. At least one is there.
    pub files: [Option<String>; 2],
    /// `None` if it was not compared.
    pub comparison: Option<Comparison>,
    /// If [`Wanted::preview`] asked for it, and it was compared.
    pub preview: Option<Preview>,
    /// Why a file could not be read.
    pub(super) failure: Option<String>,
    /// If [`Wanted::pages`] asked for them.
    pub(super) changed_files: Vec<ChangedFile>,
    profiles: [Option<Profile>; 2],
    has_kept_its_n: bool,
}

/// What a comparison is to give beside the differences in content.
#[derive(Clone, Copy, Default)]
pub struct Wanted {
    /// Another file name as a difference. That means nothing for two files named by the user.
    pub file_names: bool,
    /// The pages, for [`write_html`](crate::write_html).
    pub preview: bool,
    /// The changed pages, for [`ChangeReport::pdf`](super::ChangeReport::pdf).
    pub pages: bool,
}

/// How an output stands in the summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputStatus {
    /// It has no difference.
    Same,
    /// It differs in run stamps alone.
    StampsOnly,
    /// It has some other difference.
    Changed,
    /// It is in the old delivery only.
    Removed,
    /// It is in the new delivery only.
    Added,
    /// One of its files could not be read.
    Failed,
}

impl OutputChanges {
    /// As [`diff`](crate::diff), where `files` are the names of the old and the new `rtf`.
    ///
    /// # Errors
    ///
    /// As [`diff`](crate::diff).
    pub fn compare(
        files: [&str; 2],
        rtf: [&[u8]; 2],
        options: &Options,
        wanted: Wanted,
    ) -> Result<Self, DiffError> {
        compare(rtf, options, |mut compared| {
            let profiles = compared.outputs.map(Profile::of);
            let differences = &mut compared.comparison.differences;
            renamed::tell_new_number(differences, &profiles);
            if wanted.file_names && files[0] != files[1] {
                differences.push(renamed::file_name(files));
            }
            let changed_files = wanted.pages.then(|| changed_pages::files(&compared, rtf, options));
            Ok(Self {
                changed_files: changed_files.unwrap_or_default(),
                preview: wanted.preview.then(|| compared.preview()).transpose()?,
                comparison: Some(compared.comparison),
                ..Self::not_compared(files.map(Some), profiles.map(Some), None)
            })
        })?
    }

    /// An output that is on one side only, or one of whose files met a `failure`.
    pub fn not_compared(
        files: [Option<&str>; 2],
        profiles: [Option<Profile>; 2],
        failure: Option<String>,
    ) -> Self {
        let files = files.map(|file| file.map(String::from));
        let (comparison, preview, changed_files) = Default::default();
        Self { files, comparison, preview, failure, changed_files, profiles, has_kept_its_n: false }
    }

    /// Such as "Table 14.3.1", from the new file if there is one. Empty if its titles have none.
    pub fn number(&self) -> &str {
        self.profile().map_or("", |profile| &profile.number)
    }

    /// What follows the number.
    pub fn title(&self) -> &str {
        self.profile().map_or("", |profile| &profile.title)
    }

    /// The new file, or else the old one.
    pub fn file(&self) -> &str {
        self.files.iter().flatten().next_back().map_or("", String::as_str)
    }

    /// How it stands.
    pub fn status(&self) -> OutputStatus {
        let is_stamp = |difference: &Difference| difference.kind == Kind::RunStamp;
        match (&self.files, self.differences()) {
            _ if self.failure.is_some() => OutputStatus::Failed,
            ([_, None], _) => OutputStatus::Removed,
            ([None, _], _) => OutputStatus::Added,
            (_, []) => OutputStatus::Same,
            (_, all) if all.iter().all(is_stamp) => OutputStatus::StampsOnly,
            _ => OutputStatus::Changed,
        }
    }

    /// The flag that concerns the output as a whole, and none of its changes.
    pub fn own_flag(&self) -> Option<&'static str> {
        self.has_kept_its_n.then_some(KEPT_ITS_N)
    }

    /// Each flag of the output and of its changes, with how often it was raised.
    pub fn flags(&self) -> Vec<(&'static str, usize)> {
        let flags = tally(self.differences().iter().filter_map(|difference| difference.flag));
        let flags = flags.into_iter().map(|(flag, count)| (flag.name(), count));
        flags.chain(self.own_flag().map(|flag| (flag, 1))).collect()
    }

    /// How many changes it has of each kind.
    pub(super) fn counts(&self) -> BTreeMap<Kind, usize> {
        tally(self.differences().iter().map(|difference| difference.kind))
    }

    pub(super) fn differences(&self) -> &[Difference] {
        self.comparison.as_ref().map_or(&[], |comparison| &comparison.differences)
    }

    pub(super) fn profile(&self) -> Option<&Profile> {
        self.profiles.iter().flatten().next_back()
    }

    /// The old file's counts, such as "Placebo (N=86)", for whose arm the new file has another N.
    pub(super) fn outdated_counts(&self) -> Vec<HeaderCount> {
        let [Some(old), Some(new)] = &self.profiles else { return Vec::new() };
        let recounted: FxHashSet<_> = new.counts.difference(&old.counts).map(|c| &c.arm).collect();
        let gone = old.counts.difference(&new.counts);
        gone.filter(|count| recounted.contains(&count.arm)).cloned().collect()
    }

    /// A new name or run stamp does not show that an output was made from the new data.
    pub(super) fn flag_if_it_kept(&mut self, outdated: &FxHashSet<HeaderCount>) {
        let is_outward = |found: &Difference| matches!(found.kind, Kind::Renamed | Kind::RunStamp);
        let mut counts = self.profile().into_iter().flat_map(|profile| &profile.counts);
        let has_one = counts.any(|count| outdated.contains(count));
        self.has_kept_its_n =
            has_one && self.comparison.is_some() && self.differences().iter().all(is_outward);
    }
}

impl OutputStatus {
    /// The same in every report, and in every release.
    pub fn name(self) -> &'static str {
        match self {
            Self::Same => "unchanged",
            Self::StampsOnly => "run stamps only",
            Self::Changed => "changed",
            Self::Removed => "output removed",
            Self::Added => "output added",
            Self::Failed => "not compared",
        }
    }
}

fn tally<T: Ord>(items: impl Iterator<Item = T>) -> BTreeMap<T, usize> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts
}

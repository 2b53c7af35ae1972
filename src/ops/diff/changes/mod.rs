//! The change report: what changed between two deliveries, output by output.
//!
//! The `rtfpage` command finds the files and uses this. It is no part of the library's API.
//!
//! | File | Has |
//! |---|---|
//! | `profile` | What is known of one file: its number, its title and each N in its column headers. |
//! | `pairing` | Which outputs belong together, of those that have no file of the same path. |
//! | `renamed` | A new number or file name, as a difference. |
//! | `changed_pages` | The pages of a file that have changes, and the place of each change. |
//! | `output` | One output's comparison, and its row of the summary. |
//! | `forms` | The headings of each sheet in which reviewers may write. |
//! | `comments` | What they have written in an earlier workbook. |
//! | `commented` | A new workbook that has those comments again. |
//! | `workbook` | The sheets. |
//! | `pdf` | The summary and the changed pages, as a PDF. |

mod changed_pages;
mod commented;
mod comments;
mod forms;
mod output;
mod pairing;
mod pdf;
mod profile;
mod renamed;
mod workbook;

use rustc_hash::FxHashSet;

pub use self::commented::Carried;
pub(crate) use self::commented::CommentedBook;
pub use self::comments::Comments;
pub(crate) use self::forms::Form;
pub use self::output::{OutputChanges, OutputStatus, Wanted};
pub use self::pairing::pair_by_name;
pub use self::profile::Profile;
use super::difference::Kind;

/// The comparison of two deliveries, or of two files.
pub struct ChangeReport {
    /// What was compared, such as "march → june".
    pub(crate) title: String,
    outputs: Vec<OutputChanges>,
}

impl ChangeReport {
    /// Also flags each output that stayed as it was, although one of its N changed in another.
    pub fn new(title: String, mut outputs: Vec<OutputChanges>) -> Self {
        let changed: FxHashSet<_> =
            outputs.iter().flat_map(OutputChanges::outdated_counts).collect();
        outputs.iter_mut().for_each(|output| output.flag_if_it_kept(&changed));
        Self { title, outputs }
    }

    /// In the order in which they were given.
    pub fn outputs(&self) -> &[OutputChanges] {
        &self.outputs
    }

    /// In the order of their numbers. Those with none come last.
    fn summary(&self) -> Vec<&OutputChanges> {
        let mut outputs = Vec::from_iter(&self.outputs);
        outputs.sort_by_cached_key(|output| {
            let number = output.profile().and_then(Profile::comparable_number);
            (number.is_none(), number.map(|(_, parts)| parts))
        });
        outputs
    }

    /// The kinds of which any output has a change, in their order.
    fn kinds(&self) -> Vec<Kind> {
        let kinds = self.outputs.iter().flat_map(|output| output.counts().into_keys());
        std::collections::BTreeSet::from_iter(kinds).into_iter().collect()
    }
}

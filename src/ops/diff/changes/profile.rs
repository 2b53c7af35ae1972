//! What the change report needs to know of one file: its name, and each N in its column headers.

use std::collections::BTreeSet;

use crate::model::{HeaderCount, Hints, Output};
use crate::ops::bundle::{NumberPart, comparable_number};
use crate::ops::roles;
use crate::rtf::document::Document;
use crate::{Error, Options};

/// One file's number and title, and the counts in its column headers.
#[derive(Clone, Debug)]
pub struct Profile {
    /// Such as "Table 14.3.1". Empty if its titles have none.
    pub(super) number: String,
    pub(super) title: String,
    pub(super) counts: BTreeSet<HeaderCount>,
}

impl Profile {
    /// For a file that is not being compared, since a comparison finds its own.
    ///
    /// # Errors
    ///
    /// If `rtf` is not whole RTF, or is over a limit.
    pub fn read(rtf: &[u8], options: &Options) -> Result<Self, Error> {
        let (document, options) = (Document::read(rtf)?, options.without_named_columns());
        let report = roles::read(&document, &options, &Hints::default())?;
        Ok(Self::of(report.output(&document, &options)))
    }

    pub(super) fn of(output: Output) -> Self {
        let (number, title) = match output.name() {
            Some(name) => (name.label, name.title),
            None => (String::new(), output.title_without_number()),
        };
        let counts = output.header_counts().map(|(count, _)| count).collect();
        Self { number, title, counts }
    }

    /// Its kind and its number, which are equal for "Table 14.01" and "TABLE 14-1".
    pub(super) fn comparable_number(&self) -> Option<(String, Vec<NumberPart>)> {
        comparable_number(&self.number)
    }
}

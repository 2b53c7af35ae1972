//! The sheets in which reviewers may write, and which a later run must know again.

/// The heading of the column for reviewers.
pub(super) const COMMENT: &str = "Comment";
/// The headings of the sheet `Summary`. The counts by kind go before the last two.
pub(super) const SUMMARY_HEADINGS: [&str; 7] =
    ["Output", "Title", "Old file", "New file", "Status", "Flags", "Changes"];

/// A kind of sheet. Workbooks of earlier releases are known by these headings, so they must stay.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Form {
    Changes,
    Findings,
    Outputs,
    Review,
}

impl Form {
    pub(super) const ALL: [Self; 4] = [Self::Changes, Self::Findings, Self::Outputs, Self::Review];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Changes => "Changes",
            Self::Findings => "Findings",
            Self::Outputs => "Outputs",
            Self::Review => "Review",
        }
    }

    #[rustfmt::skip]
    pub(crate) fn headings(self) -> &'static [&'static str] {
        match self {
            Self::Changes => &["Output", "Row", "Column", "Old", "New", "Kind", "Flag", "Old page", "New page"],
            Self::Findings => &["Output", "Row", "Column", "Text", "Why", "Check", "Level", "Page", "What to do"],
            Self::Outputs => &["Output", "Title", "Pages", "Findings", "What was checked", "File"],
            Self::Review => &["Topic", "What rtfpage found", "Details"],
        }
    }

    /// The first headings, whose cells tell a row from all others.
    pub(super) fn key_headings(self) -> &'static [&'static str] {
        &self.headings()[..self.headings().len().min(6)]
    }

    /// The column that each of our rows fills. A row without it is a reviewer's own.
    pub(super) fn filled_column(self) -> usize {
        if self == Self::Review { 1 } else { 5 }
    }

    /// Whether a comment goes beside the same row of the next workbook. "Approved" beside an
    /// output or the verdict must not, since the next cut has not been approved.
    pub(super) fn carries_comments(self) -> bool {
        matches!(self, Self::Changes | Self::Findings)
    }
}

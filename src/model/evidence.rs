//! The roles that lines, rows and columns can have, and the evidence for each.

use std::fmt;

use serde::Serialize;

use crate::Options;

/// How sure rtfpage is of a role, such as that of a key column. Later values are surer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Standing {
    /// The signs have another ordinary reading, so nothing is written from it.
    InDoubt,
    /// The signs agree, and none is against.
    Inferred,
    /// An option, the producer's markup or the author's own pages say so.
    Stated,
}

impl Standing {
    /// The lowest standing from which anything is written.
    pub(crate) fn needed(options: &Options) -> Self {
        if options.no_guess { Self::Stated } else { Self::Inferred }
    }
}

impl fmt::Display for Standing {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::InDoubt => "in doubt",
            Self::Inferred => "inferred",
            Self::Stated => "stated",
        })
    }
}

/// What some lines, rows or cells are to the reader. In the order of a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Role {
    Titles,
    /// BY lines, and other lines that head only some of a page's tables.
    Captions,
    Headings,
    Labels,
    /// A column, from 0, whose value is printed only on a group's first row.
    Key(usize),
    /// The lines under one table that belong to it alone.
    Notes,
    Footnotes,
}

impl Role {
    /// The name in JSON output, which must never change.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Titles => "titles",
            Self::Captions => "captions",
            Self::Headings => "headings",
            Self::Labels => "labels",
            Self::Key(_) => "key",
            Self::Notes => "notes",
            Self::Footnotes => "footnotes",
        }
    }

    pub(crate) fn column(self) -> Option<usize> {
        match self {
            Self::Key(column) => Some(column),
            _ => None,
        }
    }

    pub(super) const fn stated(self, sign: Sign) -> Evidence {
        Evidence { role: self, standing: Standing::Stated, sign }
    }

    pub(super) const fn inferred(self, sign: Sign) -> Evidence {
        Evidence { role: self, standing: Standing::Inferred, sign }
    }

    pub(super) const fn in_doubt(self, sign: Sign) -> Evidence {
        Evidence { role: self, standing: Standing::InDoubt, sign }
    }
}

/// A role that was found, and why.
///
/// One role may have two: for the lines that have it, and for others that are left in doubt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Evidence {
    pub role: Role,
    pub standing: Standing,
    pub sign: Sign,
}

/// What speaks for a role, or leaves it in doubt. [`Sign::words`] says what each means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Sign {
    ByOption,
    RepeatedByAuthor,
    Unverified,
    // Titles and captions
    BookmarkAfterTitles,
    AboveTable,
    MayHeadSomeRows,
    MayHeadFirstTable,
    BookmarkAtByLine,
    TiedToTable,
    MayBeNoteAbove,
    NoTitleFound,
    // Headings
    MarkedAsHeadings,
    OnTypedRule,
    SetOff,
    UnlikeValues,
    NotSetOff,
    StartsWithData,
    // Labels
    RowsIndented,
    HeadBlocks,
    MayBeMissingData,
    // Keys
    CellsMerged,
    KeyRestated,
    UsualOrderVariable,
    BlankRowsBetween,
    RulesBetween,
    FollowsOuterKey,
    NextColumnRestarts,
    DividedByInnerKey,
    HeadingOfData,
    BlanksMayBeMissing,
    WrappedValues,
    // Notes and footnotes
    InFootnoteGroup,
    EndPage,
    LastRows,
    MayCloseLastTable,
    MayBeNextLabel,
}

impl Sign {
    /// A clause for the user, with no text of the report in it.
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::ByOption => "an option says so",
            Self::RepeatedByAuthor => "the author repeats them from page to page",
            Self::Unverified => "verification cannot confirm that it holds on every page",
            Self::BookmarkAfterTitles => "SAS's bookmark marks them",
            Self::AboveTable => "they stand above the table, and no line of their kind follows",
            Self::MayHeadSomeRows => "a line above the table may not head all its rows",
            Self::MayHeadFirstTable => "a line above the first table may head that one alone",
            Self::BookmarkAtByLine => "SAS's bookmark marks the BY line",
            Self::TiedToTable => "their words, looks or place tie them to this table",
            Self::MayBeNoteAbove => {
                "a line above the table may as well be a note of the one before"
            }
            Self::NoTitleFound => "no line above the table reads as a title",
            Self::StartsWithData => "the table's first row reads as data",
            Self::MarkedAsHeadings => "they are marked as heading rows",
            Self::OnTypedRule => "they stand on a typed rule, and the rows line up with them",
            Self::SetOff => "a rule, bold type or shading sets them off",
            Self::UnlikeValues => "their words are unlike the values under them",
            Self::NotSetOff => "nothing sets the table's first row off from its data",
            Self::RowsIndented => "the rows under them are indented",
            Self::HeadBlocks => {
                "they span the table, are bold or have no data, and head its blocks"
            }
            Self::MayBeMissingData => {
                "rows with no data may be labels, or rows whose data are missing"
            }
            Self::CellsMerged => "its cells are merged",
            Self::KeyRestated => "the author states its value again at the top of each page",
            Self::UsualOrderVariable => "its heading names a usual ORDER variable",
            Self::BlankRowsBetween => "blank rows fall between its values",
            Self::RulesBetween => "rules fall between its values",
            Self::FollowsOuterKey => "it changes only with the group to its left",
            Self::NextColumnRestarts => "the column to its right starts afresh with each value",
            Self::DividedByInnerKey => "a key to its right divides its groups",
            Self::HeadingOfData => "it has the pattern of a key, but the heading of data",
            Self::BlanksMayBeMissing => {
                "its blanks may repeat the value above, or may be missing data"
            }
            Self::WrappedValues => "some of its values take several lines",
            Self::InFootnoteGroup => "they stand in BODYTITLE's footnote group",
            Self::EndPage => "they stand under the table, and end the page",
            Self::LastRows => "they are the table's last rows",
            Self::MayCloseLastTable => {
                "the lines under the last table may belong to that one alone"
            }
            Self::MayBeNextLabel => {
                "the row that closes the page may be a label for the next page's rows"
            }
        }
    }
}

impl fmt::Display for Sign {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.words())
    }
}

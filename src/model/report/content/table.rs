//! One table over all its pages, panels and BY groups.

use serde::Serialize;

use crate::model::report::outline::RowKind;

pub(crate) struct Table {
    /// One for each line, without page numbers and BY lines.
    pub titles: Vec<String>,
    pub footnotes: Vec<String>,
    pub columns: Vec<DataColumn>,
    /// Empty, unless the headings differ between BY groups in counts such as "(N=86)".
    pub by_groups: Vec<ByGroup>,
    /// Without the rows that only repeat a label at the top of a page.
    pub rows: Vec<Row>,
}

/// What stands over one column.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DataColumn {
    /// The text that heads it alone.
    pub heading: String,
    /// The headings that it shares with other columns, from the top down.
    pub spanning: Vec<String>,
}

impl DataColumn {
    /// With the spanning headings before it.
    pub(crate) fn full_heading(&self) -> String {
        let words = self.spanning.iter().chain([&self.heading]).filter(|text| !text.is_empty());
        words.map(String::as_str).collect::<Vec<_>>().join(" ")
    }
}

/// The headings as one BY group prints them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ByGroup {
    /// As in the group's rows.
    pub by_line: Option<String>,
    /// As many as the table has.
    pub columns: Vec<DataColumn>,
}

pub(crate) struct Row {
    pub kind: RowKind,
    /// One for each column; none in a blank row.
    pub cells: Vec<String>,
    /// From 0, among the indents that the table uses.
    pub indent: usize,
    /// The labels under which it stands, outermost first.
    pub groups: Vec<String>,
    pub by_line: Option<String>,
    /// Where it stands in the document, in the first panel.
    pub block: usize,
    /// The first column of each later panel, and where the row stands there.
    pub later_blocks: Vec<(usize, usize)>,
}

impl Row {
    /// Where one of its cells stands in the document.
    pub(crate) fn block_of(&self, column: usize) -> usize {
        let panel = self.later_blocks.iter().rfind(|(first, _)| *first <= column);
        panel.map_or(self.block, |(_, block)| *block)
    }
}

/// What the cells of a key column hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum KeyValues {
    /// A value on the first row of its group only, even if later pages state it again.
    AsPrinted,
    OnEveryRow,
}

/// A doubt about a table, to tell the user. Rows are given as blocks of the document.
pub(crate) enum Remark {
    /// Rows across the foot of a table that may as well be footnotes. They are kept as data.
    ClosingRows(Vec<usize>),
    /// Columns, from 0, that may be keys, but not surely enough to be filled.
    KeysNotFilled { columns: Vec<usize>, row: usize },
    /// The panel that starts here was matched by the order of its rows alone.
    PanelByOrder(usize),
    /// The panel that starts here has other rows than the one before, and is a table of its own.
    PanelApart(usize),
    /// Rows with text that belong to no table.
    RowsLeftOut(Vec<usize>),
}

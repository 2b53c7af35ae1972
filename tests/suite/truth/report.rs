//! A generated report with its true roles, before it is written as RTF.

use crate::support::sas::Dialect;

/// Stands for the page number in a title or footnote.
pub const PAGE_NUMBER: &str = "Page # of #";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Producer {
    Sas(Dialect),
    R2rtf,
    Gt,
    /// As junco and tidytlg write a table of rtables.
    Rtables,
    /// A listing in plain text.
    Text(TextStyle),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TextStyle {
    /// `\par` or `\line`.
    pub line_end: &'static str,
    /// The sign with which rules are typed.
    pub rule: char,
    pub has_top_rule: bool,
    pub has_closing_rule: bool,
}

/// Where each table after the first starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arrangement {
    OwnPages,
    /// Under the last, with titles and footnotes of its own.
    Stacked,
    /// Under the last, after its BY line if it has one, and else touching it. The titles and
    /// footnotes are written once for all.
    Shared,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Numbering {
    Fields,
    TypedOverFile,
    TypedOverTable,
}

#[derive(Clone, Debug)]
pub struct Report {
    pub kind: &'static str,
    pub producer: Producer,
    pub arrangement: Arrangement,
    pub numbering: Numbering,
    pub is_landscape: bool,
    /// What the author puts after a label that a page states again.
    pub continued: &'static str,
    /// Of the pages that the author cut a table into, only the last has the footnotes.
    pub has_footnotes_at_end_only: bool,
    /// Rows of underscores stand in the place of blank rows.
    pub has_separators: bool,
    /// Paragraphs before the first table.
    pub prose: Vec<String>,
    pub tables: Vec<Table>,
}

/// One table, or one BY group of it.
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub kind: &'static str,
    /// A tab parts the left of a title or footnote from its right.
    pub titles: Vec<String>,
    pub by_line: Option<String>,
    pub footnotes: Vec<String>,
    /// Each heading cell's text, and how many columns it spans.
    pub headings: Vec<Vec<(String, usize)>>,
    /// Relative to one another.
    pub widths: Vec<u32>,
    /// Columns before this one are flush left, and the rest centred.
    pub first_centred: usize,
    /// Key cells are merged down, as by SPANROWS, where the producer can do that.
    pub has_merged_keys: bool,
    pub rows: Vec<Row>,
    /// What it holds that resembles a role that it does not have.
    pub look_alikes: Vec<&'static str>,
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// As printed, without the indent. A row across the table has one cell, and a blank row none.
    pub cells: Vec<String>,
    /// The true value of each leading column, printed or not. Empty where there is none.
    pub keys: Vec<String>,
    /// The labels of the groups that it is in, outermost first.
    pub labels: Vec<String>,
    pub indent: Indent,
    pub is_bold: bool,
    pub has_rule_below: bool,
    /// The author cut the table before this row.
    pub starts_page: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub enum Indent {
    #[default]
    None,
    Spaces(usize),
    NoBreakSpaces(usize),
    Twips(usize),
}

impl Report {
    pub fn look_alikes(&self) -> Vec<&'static str> {
        let mut all: Vec<_> = self.tables.iter().flat_map(|t| t.look_alikes.clone()).collect();
        all.sort_unstable();
        all.dedup();
        all
    }
}

impl Table {
    /// A table with one row of headings, from each column's heading and width.
    pub fn new(kind: &'static str, title: &str, columns: &[(&str, u32)]) -> Self {
        Self {
            kind,
            titles: vec![title.into()],
            headings: vec![columns.iter().map(|&(text, _)| (text.into(), 1)).collect()],
            widths: columns.iter().map(|&(_, width)| width).collect(),
            first_centred: columns.len(),
            ..Self::default()
        }
    }

    /// Adds a row whose keys are printed only from the first that differs from the row above.
    pub fn push_keyed(&mut self, keys: &[String], values: Vec<String>, labels: &[String]) {
        let above = self.rows.iter().rfind(|row| !row.keys.is_empty());
        let same =
            above.map_or(0, |row| row.keys.iter().zip(keys).take_while(|(a, b)| a == b).count());
        let cells = [vec![String::new(); same], keys[same..].to_vec(), values].concat();
        self.rows.push(Row { cells, keys: keys.into(), labels: labels.into(), ..Row::default() });
    }

    /// Adds a blank row, unless nothing stands above it.
    pub fn push_blank(&mut self) {
        if !self.rows.is_empty() {
            self.rows.push(Row::default());
        }
    }

    /// Each column's width in twips, in a table `total` wide.
    pub fn widths_in(&self, total: u32) -> Vec<u32> {
        let sum: u32 = self.widths.iter().sum();
        self.widths.iter().map(|width| width * total / sum).collect()
    }
}

impl Row {
    /// The text of a cell, after any spaces that indent it.
    pub fn printed(&self, column: usize) -> String {
        let indent = match self.indent {
            Indent::Spaces(count) if column == 0 => " ".repeat(count),
            Indent::NoBreakSpaces(count) if column == 0 => "\u{a0}".repeat(count),
            _ => String::new(),
        };
        indent + &self.cells[column]
    }

    /// The control word that indents a cell, if one does.
    pub fn indent_control(&self, column: usize) -> String {
        match self.indent {
            Indent::Twips(twips @ 1..) if column == 0 => format!(r"\li{twips}"),
            _ => String::new(),
        }
    }
}

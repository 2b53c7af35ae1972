//! The rows of a logical table that stand together on one of the author's pages.

use std::ops::Range;

use super::outline::Outline;
use crate::model::producer::{pharmartf, r2rtf};
use crate::model::{Evidence, Rows};
use crate::rtf::document::{Block, Border, Document, Side};
use crate::text::page_number;

/// `headings`, `body` and `foot` are adjacent runs of rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Segment {
    /// The BY lines or captions under which it stands, besides its part's titles. They may lie
    /// above an earlier segment, as for the second panel of a BY group.
    pub captions: Range<usize>,
    pub headings: Range<usize>,
    /// Never empty.
    pub body: Range<usize>,
    /// Full-width rows that close the table: a rule, notes, or both.
    pub foot: Range<usize>,
    /// Its own notes outside the table, from the blank line above the first.
    pub notes: Range<usize>,
    /// The line under it that says only "(Continued)".
    pub continuation: Option<usize>,
    /// The number of cells that most body rows have.
    pub columns: usize,
    /// How it follows the segment before it in its panel.
    pub link: Link,
    /// The page before closes with a row that may be its label, so no earlier label holds in it.
    pub follows_stray_row: bool,
    pub outline: Outline,
    /// For its captions, headings and notes. The outline has that for labels and keys.
    pub evidence: Vec<Evidence>,
}

impl Segment {
    /// The end of its rows and its own notes.
    pub(crate) fn end(&self) -> usize {
        self.foot.end.max(self.notes.end)
    }

    /// The rows with which the headings start that are titles: full-width, or with a page number.
    pub(crate) fn titles(&self, document: &Document) -> Range<usize> {
        let rows = Rows::of(document);
        let has_page_number = |block: usize| {
            let texts = (0..rows.cell_count(block)).map(|cell| rows.text(block, cell));
            texts.into_iter().any(|text| page_number::all(&text).any(|found| !found.is_bare))
        };
        let is_title = |block: &usize| {
            // The full-width lines among the headings of a text listing are its rules.
            let is_line = rows.is_full_width(*block) && !rows.is_text_row(*block);
            self.columns > 1 && (is_line || has_page_number(*block))
        };
        let count = self.headings.clone().take_while(is_title).count();
        self.headings.start..self.headings.start + count
    }

    /// The heading rows under any titles.
    pub(crate) fn column_headings(&self, document: &Document) -> Range<usize> {
        self.titles(document).end..self.headings.end
    }

    /// The rows that head its columns, from the top down: those in the page header, then its own.
    pub(crate) fn heading_blocks<'d>(&self, document: &'d Document) -> Vec<&'d Block> {
        let in_header = pharmartf::heading_row(Rows::of(document), self.body.start, self.columns)
            .filter(|row| self.headings.is_empty() || !pharmartf::has_stub(document, row));
        let in_header =
            in_header.into_iter().flat_map(|row| pharmartf::heading_rows(document, row));
        in_header.chain(&document.body[self.column_headings(document)]).collect()
    }

    /// The body rows that have a cell for each column.
    pub(crate) fn complete_rows<'d>(
        &self,
        rows: Rows<'d>,
    ) -> impl Iterator<Item = usize> + use<'d> {
        let columns = self.columns;
        self.body.clone().filter(move |row| rows.cell_count(*row) == columns)
    }

    /// The first body row that shows anything and repeats no label.
    pub(crate) fn first_own_row(&self, rows: Rows, outline: &Outline) -> Option<usize> {
        rows.shown(self.body.clone())
            .find(|row| outline.restated(*row).is_none() && !rows.is_separator(*row))
    }

    /// Whether a column holds labels or keys, not data.
    pub(crate) fn names_rows(&self, column: usize) -> bool {
        column == 0 || column == self.outline.label_column || self.outline.is_key(column)
    }

    /// The rule under the last body row.
    pub(crate) fn closing_rule(&self, document: &Document) -> Option<Border> {
        Rows::of(document).rule(self.body.end - 1, Side::Bottom)
    }

    /// The rule under the headings, if they do not draw it themselves.
    pub(crate) fn opening_rule(&self, document: &Document) -> Option<Border> {
        r2rtf::rule_under_heading(Rows::of(document), self.headings.clone().next_back()?)
    }
}

/// How a segment follows the one before it in its panel, from the loosest tie to the closest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Link {
    /// It is the first.
    #[default]
    Starts,
    /// It has the same columns under another BY line. No label or key holds on into it.
    NewGroup,
    /// Its rows go on from the page before, under the same titles and BY lines or under none.
    GoesOn,
    /// The two pages hold nothing else, and could be one. They differ only in their rows, or in
    /// the titles that only a table's first page has and the footnotes that only its last has.
    Joinable,
}

//! A sheet: what lies between two of the author's page breaks.

use std::ops::Range;

use super::part::Part;
use crate::model::Rows;
use crate::rtf::document::{Document, Ending};

/// One of the author's pages. Word may run it on to many.
#[derive(Clone)]
pub(crate) struct Sheet {
    pub blocks: Range<usize>,
    /// One for each section that has something to show on the sheet.
    pub parts: Vec<Part>,
    /// Which of the original file's sheets it is: several if `--reflow` has joined them.
    pub original: Range<usize>,
    /// The blocks at its top and foot that were a page header and footer. They are in no part.
    pub moved_margins: [Range<usize>; 2],
    /// A change to it has failed verification, so it stays as the author wrote it.
    pub is_left_alone: bool,
    /// It holds only titles, headings or footnotes of the table on another sheet.
    pub is_rowless: bool,
    /// It holds only the footnotes of the table on the sheet before.
    pub holds_stray_notes: bool,
}

impl Sheet {
    /// Whether it has neither a table nor a titled figure, and so may break where Word likes.
    pub(crate) fn is_prose(&self) -> bool {
        self.parts.iter().all(|part| part.segments.is_empty() && part.titles.is_empty())
    }

    /// Whether it is all monospaced text that seems to have columns, though no table was found.
    pub(crate) fn is_unread_listing(&self, document: &Document) -> bool {
        let mut lines =
            document.body[self.blocks.clone()].iter().map(|b| document.monospaced_text(b));
        self.is_prose()
            && lines.clone().all(|line| line.is_some())
            && lines.any(|line| line.is_some_and(|line| line.trim().contains("  ")))
    }

    /// Whether its first page is the first of its section.
    pub(crate) fn starts_section(&self, document: &Document) -> bool {
        document.sections[self.section(document)].blocks.start >= self.blocks.start
    }

    /// The section whose page the sheet starts on. A blank paragraph left by a break does not
    /// count.
    pub(crate) fn section(&self, document: &Document) -> usize {
        document.section_of(self.parts.first().map_or(self.blocks.start, |part| part.titles.start))
    }
}

/// The body, cut at the author's page breaks.
///
/// Under `\pagebb` in a body row, Word repeats the `\trhdr` rows, so the table and its sheet go on.
pub(crate) fn sheets(document: &Document) -> Vec<Range<usize>> {
    let rows = Rows::of(document);
    let mut sheets = Vec::new();
    let (mut start, mut has_headings) = (0, false);
    for (index, block) in document.body.iter().enumerate() {
        let is_heading = rows.is_heading(index);
        let follows_row = index > 0 && rows.is_row(index - 1);
        has_headings = if follows_row { has_headings && rows.is_row(index) } else { is_heading };
        let is_in_body = || has_headings && !is_heading && !rows.is_heading(index - 1);
        if index > start
            && rows.breaks_before(index)
            && (!is_in_body() || rows.break_words(index).is_empty())
        {
            sheets.push(start..index);
            start = index;
        }
        let breaks_after = match block.ending() {
            Some(Ending::PageBreak) => true,
            Some(Ending::SectionBreak) => document.starts_page(document.section_of(index) + 1),
            _ => false,
        };
        if breaks_after || index + 1 == document.body.len() {
            sheets.push(start..index + 1);
            start = index + 1;
        }
    }
    sheets
}

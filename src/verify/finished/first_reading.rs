//! Keeps the original's text and breaks for the last check, so that its document can be dropped.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::shown_numbers;
use crate::Options;
use crate::layout::{Layout, PageEnd};
use crate::rtf::document::{Block, Document, Section};
use crate::rtf::mark::Trace;
use crate::text::page_number::Verdicts;
use crate::verify::reading::{Line, Reading, sheets};

/// Follows each cell in [`FirstReading::text`]. It is a noncharacter, like the signs for fields.
const CELL_END: char = '\u{fdd4}';

pub(crate) struct FirstReading {
    pub(super) trace: Trace,
    /// The cells of all body blocks that are not blank.
    text: String,
    pub(super) lines: Vec<OriginalLine>,
    /// The blocks between each two of the author's page breaks.
    sheets: Vec<Range<usize>>,
    /// The first block of each page that Word starts because the author says so.
    pub(super) authors_pages: Vec<usize>,
    /// The lines of text of each page header and footer.
    pub(super) stories: Vec<Vec<String>>,
    pub(super) sections_on_sheets: Vec<SectionOnSheet>,
    pub(super) typed_numbers: Verdicts,
    /// The wordings of the page numbers in fields that are true on all their pages.
    pub(super) true_fields: FxHashSet<String>,
}

pub(super) struct OriginalLine {
    /// In [`FirstReading::text`].
    end: u32,
    pub is_row: bool,
    pub keeps_with_next: bool,
}

/// The blocks that one section has on one sheet.
pub(super) struct SectionOnSheet {
    pub blocks: Range<usize>,
    /// The sections whose header and footer may stand over these blocks, from the sheet's first to
    /// their own. Each is here twice, as Word reads it and as its author stated it.
    pub sections: Vec<Section>,
}

/// At most this many sections of one page are looked at.
const MOST_SECTIONS: usize = 8;

/// The lines of text in some blocks, cell by cell.
pub(super) fn text_lines<'b>(
    reading: &Reading,
    blocks: impl Iterator<Item = &'b Block>,
) -> Vec<String> {
    let mut lines = Vec::new();
    for block in blocks {
        for cell in Line::Read(reading, block).texts() {
            lines.extend(cell.lines().filter(|line| !line.trim().is_empty()).map(String::from));
        }
    }
    lines
}

impl FirstReading {
    /// `layout` is Word's, and `typed_numbers` say which numbers are true of the author's pages.
    pub(crate) fn new(
        document: &Document,
        layout: &Layout,
        typed_numbers: Verdicts,
        options: &Options,
    ) -> Self {
        let (reading, mut text) = (Reading::new(document), String::new());
        let line = |block: &Block| {
            if !document.is_blank_block(block) {
                for cell in Line::Read(&reading, block).texts() {
                    text += &cell;
                    text.push(CELL_END);
                }
            }
            let (is_row, keeps_with_next) =
                (document.table_row(block).is_some(), document.keeps_with_next(block));
            OriginalLine { end: text.len() as u32, is_row, keeps_with_next }
        };
        let lines = document.body.iter().map(line).collect();
        text.shrink_to_fit();
        let ended = layout.pages().iter().filter(|page| page.end == PageEnd::Explicit);
        let stories =
            document.stories.iter().map(|story| text_lines(&reading, story.blocks.iter()));

        Self {
            trace: Trace::of(document, 0, 0..document.body.len()),
            text,
            lines,
            authors_pages: ended.map(|page| page.blocks.end).collect(),
            stories: stories.collect(),
            sections_on_sheets: sections_on_sheets(document),
            sheets: sheets(document),
            typed_numbers,
            true_fields: shown_numbers::true_fields(document, layout, options),
        }
    }

    /// All of a block's cells, each with its end. Empty if it is blank.
    pub(super) fn line(&self, block: usize) -> &str {
        let start = block.checked_sub(1).map_or(0, |above| self.lines[above].end);
        &self.text[start as usize..self.lines[block].end as usize]
    }

    pub(super) fn cells(&self, block: usize) -> impl Iterator<Item = &str> + Clone {
        self.line(block).split_terminator(CELL_END)
    }

    pub(super) fn sheet_of(&self, block: usize) -> Range<usize> {
        self.sheets[self.sheets.partition_point(|sheet| sheet.start <= block) - 1].clone()
    }
}

fn sections_on_sheets(document: &Document) -> Vec<SectionOnSheet> {
    let mut sections_on_sheets = Vec::new();
    for Range { start, end } in sheets(document).into_iter().filter(|sheet| !sheet.is_empty()) {
        let first = document.section_of(start);
        for current in first..=document.section_of(end - 1) {
            let blocks = &document.sections[current].blocks;
            let near = (first..=current).take(MOST_SECTIONS).chain([current]);
            let sections = near.flat_map(|section| {
                [document.sections[section].clone(), document.section_as_stated(section, end)]
            });
            let blocks = blocks.start.max(start)..blocks.end.min(end);
            sections_on_sheets.push(SectionOnSheet { blocks, sections: sections.collect() });
        }
    }
    sections_on_sheets
}

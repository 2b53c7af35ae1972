//! The part of a sheet that lies in one section: its tables and figures, and the lines around them.

use std::ops::Range;

use super::segment::Segment;
use crate::model::{Evidence, Rows};
use crate::rtf::document::Document;

#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    /// The lines that head all of the part, through the blank lines under the last.
    pub titles: Range<usize>,
    /// Tables, text and figures.
    pub body: Range<usize>,
    /// The lines that close all of the part, from the blank line above the first.
    pub footnotes: Range<usize>,
    pub segments: Vec<Segment>,
    /// For the titles and the footnotes.
    pub evidence: Vec<Evidence>,
}

impl Part {
    /// From its first title through its last footnote.
    pub(crate) fn blocks(&self) -> Range<usize> {
        self.titles.start..self.footnotes.end.max(self.body.end)
    }

    /// Every block but the tables' column headings and body rows, in order.
    pub(crate) fn lines(&self, document: &Document) -> impl Iterator<Item = usize> {
        let starts = self.segments.iter().map(|segment| segment.body.end);
        let ends = self.segments.iter().map(|segment| segment.titles(document).end);
        let starts = [self.titles.start].into_iter().chain(starts);
        starts.zip(ends.chain([self.blocks().end])).flat_map(|(start, end)| start..end)
    }

    /// The blocks that may be repeated: titles, captions, heading rows, notes and footnotes.
    pub(crate) fn repeatable_blocks(&self) -> impl Iterator<Item = usize> {
        let of_tables = self.segments.iter().flat_map(|segment| {
            let Segment { captions, headings, foot, notes, .. } = segment;
            [captions, headings, foot, notes].into_iter().flat_map(Range::clone)
        });
        self.titles.clone().chain(of_tables).chain(self.footnotes.clone())
    }

    /// The titles that show text, those in the first table's heading rows included.
    pub(crate) fn title_lines(&self, document: &Document) -> Vec<usize> {
        let rows = Rows::of(document);
        let in_table = self.segments.first().map_or(0..0, |segment| segment.titles(document));
        rows.shown(self.titles.clone()).chain(rows.shown(in_table)).collect()
    }

    /// The footnotes that show text, those in the last table's closing rows included.
    pub(crate) fn footnote_lines(&self, document: &Document) -> Vec<usize> {
        let rows = Rows::of(document);
        let in_table = self.segments.last().map_or(0..0, |segment| segment.foot.clone());
        let in_table =
            rows.shown(in_table).filter(|row| !(rows.is_text_row(*row) && rows.is_separator(*row)));
        in_table.chain(rows.shown(self.footnotes.clone())).collect()
    }

    /// The blank lines with which a text listing pushes its footnotes down to SAS's PAGESIZE.
    pub(crate) fn padding(&self, document: &Document) -> Option<Range<usize>> {
        let (rows, blanks) = (Rows::of(document), self.body.end..self.footnotes.start);
        let is_listing = self.segments.last().is_some_and(|last| rows.is_text_row(last.body.start));
        let is_padding = !self.footnotes.is_empty() && rows.shown(blanks.clone()).next().is_none();
        Some(blanks).filter(|blanks| is_listing && is_padding && !blanks.is_empty())
    }

    /// Where space would go to push the footnotes down; `None` if there are none.
    pub(crate) fn footnotes_start(&self, document: &Document) -> Option<usize> {
        let first = *self.footnote_lines(document).first()?;
        let ends_body = |last: &Segment| first >= self.body.end || last.foot.end == self.body.end;
        self.segments.last().is_none_or(ends_body).then_some(first.min(self.footnotes.start))
    }
}

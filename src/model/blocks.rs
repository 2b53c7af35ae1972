//! Simple questions about one row or paragraph, such as "is it blank?" or "is it bold?".

use std::borrow::Cow;
use std::ops::Range;

use crate::model::words::vocabulary;
use crate::rtf::document::{
    Align, Block, Border, CellFormat, Document, Margin, Merge, PageKind, Paragraph, RowFormat, Run,
    RunKind, Script, Side, TabKind, is_typed_rule,
};
use crate::rtf::syntax::{Span, Token};
use crate::text::same;
use crate::{Length, Options};

/// A list of blocks, which are asked about by their index. A paragraph counts as a row of one cell.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'d> {
    pub document: &'d Document<'d>,
    /// The document's body, or a page header or footer.
    pub blocks: &'d [Block],
    /// The offsets at which `--reflow` has joined two pages, in order.
    seams: &'d [usize],
}

impl<'d> Rows<'d> {
    pub(super) fn with_seams(document: &'d Document, seams: &'d [usize]) -> Self {
        Self { document, blocks: &document.body, seams }
    }

    pub(crate) fn of(document: &'d Document) -> Self {
        Self::with_seams(document, &[])
    }

    pub(crate) fn of_story(document: &'d Document, story: usize) -> Self {
        Self { blocks: &document.stories[story].blocks, ..Self::of(document) }
    }

    /// `None` for a paragraph.
    pub(crate) fn format(self, block: usize) -> Option<&'d RowFormat> {
        self.document.row_format(&self.blocks[block])
    }

    pub(crate) fn is_row(self, block: usize) -> bool {
        self.document.table_row(&self.blocks[block]).is_some()
    }

    /// Whether a row is a line of a listing in plain text, and so to Word a paragraph.
    pub(crate) fn is_text_row(self, block: usize) -> bool {
        self.document.is_text_row(&self.blocks[block])
    }

    pub(crate) fn is_blank(self, block: usize) -> bool {
        self.document.is_blank_block(&self.blocks[block])
    }

    /// The blocks that are not blank.
    pub(crate) fn shown(
        self,
        blocks: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = usize> + Clone + use<'d> {
        blocks.filter(move |block| !self.is_blank(*block))
    }

    /// From the first of some blocks that shows anything through the last, with the blank rows
    /// that touch them: SAS draws its rules with those. `None` if all are blank.
    pub(crate) fn shown_with_rules(self, blocks: Range<usize>) -> Option<Range<usize>> {
        let (first, last) =
            self.shown(blocks.clone()).next().zip(self.shown(blocks.clone()).next_back())?;
        let above = (blocks.start..first).rev().take_while(|block| self.is_row(*block)).count();
        let under = (last + 1..blocks.end).take_while(|block| self.is_row(*block)).count();
        Some(first - above..last + 1 + under)
    }

    /// Whether the row has `\trhdr`.
    pub(super) fn is_heading(self, block: usize) -> bool {
        self.format(block).is_some_and(|format| format.is_heading)
    }

    /// Whether the block has `\pagebb`.
    pub(crate) fn breaks_before(self, block: usize) -> bool {
        self.document.breaks_before(&self.blocks[block])
    }

    /// Where a control word stands in a block's source.
    pub(crate) fn words(self, block: usize, name: &[u8]) -> Vec<Span> {
        let tokens = self.document.row_tokens(self.blocks[block].span);
        let words =
            tokens.filter(|(token, _)| matches!(token, Token::Word(word, _) if *word == name));
        words.map(|(_, span)| span).collect()
    }

    /// The `\pagebb` words of a row, if taking them out would undo its break and no other.
    pub(crate) fn break_words(self, row: usize) -> Vec<Span> {
        if self.blocks[row].row().is_some() { self.own_break_words(row) } else { Vec::new() }
    }

    /// Like [`Self::break_words`], for a paragraph as well as a row.
    pub(crate) fn own_break_words(self, block: usize) -> Vec<Span> {
        let document = self.document;
        let is_inherited = |block: usize| {
            let state = document.contexts[self.blocks[block].context].state;
            document.paragraph_formats[state.paragraph].page_break_before
                && !self.source(block).windows(5).any(|word| word == br"\pard")
        };
        let is_own =
            self.breaks_before(block) && !(block..self.blocks.len()).take(2).any(is_inherited);
        if is_own { self.words(block, b"pagebb") } else { Vec::new() }
    }

    pub(crate) fn cell_formats(self, block: usize) -> &'d [CellFormat] {
        self.format(block).map_or(&[], |format| &format.cells)
    }

    /// The right edge of each cell.
    pub(super) fn edges(self, block: usize) -> impl Iterator<Item = Length> + Clone + use<'d> {
        self.cell_formats(block).iter().map(|cell| cell.right)
    }

    pub(crate) fn cell_count(self, block: usize) -> usize {
        self.document.table_row(&self.blocks[block]).map_or(1, |row| self.document.cells(row).len())
    }

    /// Whether a reader sees at most one cell. True of a paragraph.
    pub(crate) fn is_full_width(self, block: usize) -> bool {
        let mut others = self.cell_formats(block).iter().skip(1).peekable();
        self.cell_count(block) <= 1
            || (others.peek().is_some()
                && others.all(|cell| cell.horizontal_merge == Merge::Covered))
    }

    /// Whether a row spans the table with nothing but underscores or dashes, as a LINE statement
    /// writes it between two groups.
    pub(crate) fn is_separator(self, row: usize) -> bool {
        self.is_row(row) && self.is_full_width(row) && is_typed_rule(self.text(row, 0).trim())
    }

    /// Whether a block is in a frame, as SAS's date and page number are.
    pub(crate) fn is_framed(self, block: usize) -> bool {
        self.cell(block, 0)
            .iter()
            .any(|paragraph| self.document.paragraph_formats[paragraph.format].framed)
    }

    /// The paragraphs of a cell; none if the row lacks it.
    pub(crate) fn cell(self, block: usize, column: usize) -> &'d [Paragraph] {
        let block = &self.blocks[block];
        match self.document.table_row(block).map(|row| self.document.cells(row).get(column)) {
            Some(cell) => cell.map_or(&[], |cell| self.document.paragraphs(*cell)),
            None if column == 0 => self.document.paragraphs_of(block),
            None => &[],
        }
    }

    pub(crate) fn text(self, block: usize, column: usize) -> Cow<'d, str> {
        self.document.text(self.cell(block, column))
    }

    pub(crate) fn is_filled(self, block: usize, column: usize) -> bool {
        !self.document.is_blank(self.cell(block, column))
    }

    pub(super) fn first_filled(self, block: usize) -> Option<usize> {
        (0..self.cell_count(block)).find(|column| self.is_filled(block, *column))
    }

    /// The size of a block's first words.
    pub(super) fn half_points(self, block: usize) -> Option<u16> {
        let run = self.first_words(block, self.first_filled(block)?)?;
        Some(self.document.char_formats[run.format].half_points)
    }

    pub(crate) fn merge(self, block: usize, column: usize) -> Merge {
        self.cell_formats(block).get(column).map_or(Merge::None, |cell| cell.vertical_merge)
    }

    pub(super) fn align(self, block: usize, column: usize) -> Align {
        let first = self.cell(block, column).first();
        first.map_or(Align::Left, |first| self.document.paragraph_formats[first.format].align)
    }

    /// Roughly where a cell's text starts; only the order of indents matters.
    pub(crate) fn indent(self, row: usize, column: usize) -> Option<Length> {
        let document = self.document;
        let paragraphs = self.cell(row, column);
        let paragraph = paragraphs.iter().find(|p| !document.is_blank(std::slice::from_ref(p)))?;
        let text = document.visible_runs(paragraph).flat_map(|run| document.run_text(run).chars());
        Some(Self::indent_of(document, paragraph, text))
    }

    /// The same for `text` in a paragraph.
    pub(super) fn indent_of(
        document: &Document,
        paragraph: &Paragraph,
        text: impl Iterator<Item = char>,
    ) -> Length {
        let format = &document.paragraph_formats[paragraph.format];
        let is_on_tab = format.tabs.iter().any(|stop| stop.kind == TabKind::Decimal);
        if is_on_tab || matches!(format.align, Align::Center | Align::Right) {
            return Length::ZERO;
        }
        // A no-break space in UTF-8 reads as "Â" and a space in Windows-1252.
        let spaces =
            text.take_while(|c| c.is_whitespace() || *c == 'Â').fold(0, |spaces, c| match c {
                'Â' => spaces,
                '\n' => 0,
                '\t' => spaces + 8,
                '\u{3000}' | '\u{2003}' => spaces + 2,
                _ => spaces + 1,
            });
        format.left_indent + format.first_indent + Length::twips(70) * spaces
    }

    /// The first run of a cell that shows more than white space.
    pub(crate) fn first_words(self, block: usize, column: usize) -> Option<&'d Run> {
        let document = self.document;
        let mut runs = self.cell(block, column).iter().flat_map(|p| document.visible_runs(p));
        runs.find(|run| !document.run_text(run).trim().is_empty())
    }

    /// Whether a footnote starts with a raised sign, a bracket or a sign such as `*`.
    pub(crate) fn starts_with_marker(self, block: usize) -> bool {
        let document = self.document;
        let is_sign = |c: char| !c.is_alphanumeric() && c < '\u{fdd0}';
        self.first_words(block, 0).is_some_and(|run| {
            document.char_formats[run.format].script == Script::Super
                || document.run_text(run).trim_start().starts_with(is_sign)
        })
    }

    /// Whether a block starts as a footnote does: "[a] Safety set" or "Note: ...".
    pub(super) fn is_note(self, block: usize) -> bool {
        self.starts_with_marker(block) || vocabulary::opens_note(&self.text(block, 0))
    }

    /// Whether the first cell has a letter or digit. A row of underscores has none.
    pub(super) fn has_words(self, block: usize) -> bool {
        self.text(block, 0).contains(char::is_alphanumeric)
    }

    /// The text of all its cells, with tabs between them.
    pub(super) fn block_text(self, block: usize) -> String {
        self.document.block_text(&self.blocks[block])
    }

    /// The text without page numbers and "(continued)", so that it is the same on each page.
    pub(super) fn steady_text(self, block: usize, options: &Options) -> String {
        same::steady(&self.block_text(block), options)
    }

    /// Whether the cell's first visible text is bold.
    pub(super) fn is_bold(self, block: usize, column: usize) -> bool {
        self.first_words(block, column)
            .is_some_and(|run| self.document.char_formats[run.format].bold)
    }

    /// Whether a row sums up those above. "Total bilirubin" counts only if it is set off.
    pub(crate) fn is_total(self, row: usize) -> bool {
        let Some(column) = self.first_filled(row) else { return false };
        let text = self.text(row, column);
        let mut words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        words.next().is_some_and(vocabulary::is_total)
            && (words.next().is_none()
                || self.is_bold(row, column)
                || (row > 0 && self.is_blank(row - 1)))
    }

    fn pictures(self, block: usize) -> impl Iterator<Item = &'d Run> {
        let document = self.document;
        let runs =
            document.paragraphs_of(&self.blocks[block]).iter().flat_map(|p| document.runs(p));
        runs.filter(|run| run.kind == RunKind::Picture)
    }

    pub(crate) fn has_picture(self, block: usize) -> bool {
        self.pictures(block).next().is_some()
    }

    /// The height of the block's tallest picture.
    pub(super) fn picture_height(self, block: usize) -> Length {
        let pictures = self.pictures(block).filter_map(|run| self.document.picture(run));
        pictures.map(|picture| picture.height).max().unwrap_or_default()
    }

    /// The border that most of a row's cells have on one side, if it is drawn.
    pub(crate) fn rule(self, block: usize, side: Side) -> Option<Border> {
        let cells = self.cell_formats(block);
        let mut drawn = cells.iter().map(|cell| cell.borders[side]).filter(|b| b.is_drawn());
        let last = drawn.next_back()?;
        (2 * (drawn.count() + 1) > cells.len()).then_some(last)
    }

    /// Whether the section of a block has words in its page header.
    pub(super) fn has_page_header(self, block: usize) -> bool {
        let document = self.document;
        let header =
            document.sections[document.section_of(block)].story(Margin::Header, PageKind::Usual);
        let mut lines = header.into_iter().flat_map(|story| &document.stories[story].blocks);
        lines.any(|line| document.block_text(line).contains(char::is_alphabetic))
    }

    fn source(self, block: usize) -> &'d [u8] {
        self.blocks[block].span.of(self.document.source)
    }

    pub(super) fn source_has(self, block: usize, bytes: &[u8]) -> bool {
        memchr::memmem::find(self.source(block), bytes).is_some()
    }

    pub(crate) fn has_bookmark(self, block: usize) -> bool {
        self.source_has(block, br"\bkmk")
    }

    /// Whether a rule is drawn between a row and the one above.
    pub(super) fn is_ruled_above(self, row: usize) -> bool {
        let above = row.checked_sub(1).and_then(|above| self.rule(above, Side::Bottom));
        above.or(self.rule(row, Side::Top)).is_some()
    }

    /// How many page breaks `--reflow` took out before a block's end.
    pub(super) fn seams_before(self, block: usize) -> usize {
        self.seams.partition_point(|seam| *seam < self.blocks[block].span.end())
    }

    /// Whether the block started a page that `--reflow` has joined to the one before.
    pub(super) fn follows_seam(self, block: usize) -> bool {
        let span = self.blocks[block].span;
        let next = self.seams.partition_point(|seam| *seam < span.start());
        self.seams.get(next).is_some_and(|seam| *seam < span.end())
    }
}

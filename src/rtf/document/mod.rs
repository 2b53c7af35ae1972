//! The document that the tokens describe: sections, paragraphs, rows and cells, with resolved
//! formatting, decoded text and their places in the source.
//!
//! Content lives in flat arenas and formats are interned, so a document is smaller than its source.
//! This stage knows neither the fonts' sizes nor any producer's habits.

mod arena;
mod compose;
mod content;
mod format;
mod intern;
mod landmark;
mod line_breaks;
mod picture;
mod preamble;
mod queries;
mod reader;
#[cfg(test)]
mod tests;
mod text_tables;
mod words;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use compose::Excerpt;
pub(crate) use content::*;
pub(crate) use format::*;
pub(crate) use intern::{DrawnOnly, Id, Interner};
pub(crate) use landmark::{Landmark, LandmarkKind};
pub(crate) use picture::{Picture, PictureKind};
pub(crate) use preamble::{Font, FontClass};
pub(crate) use queries::fingerprint::{Fingerprints, Typography};
pub(crate) use queries::nested_tables::CellPiece;
pub(crate) use queries::page_look::PageLook;
pub(crate) use queries::styles::{StyleEntry, StyledPassage, style_entries, table};
pub(crate) use text_tables::{is_typed_rule, positions};
pub(crate) use words::scope::{Scope, Scopes};
pub(crate) use words::unread::{Loss, Unread, entry_shows};
pub(crate) use words::{BorderOwner, Destination, End, Word};

use self::arena::Arena;
pub(crate) use super::field::{Numerals, PAGE_COUNT, PAGE_FIELDS, PAGE_NUMBER, SECTION_PAGE_COUNT};
use crate::rtf::syntax::{Span, Token, Tokens};
use crate::{Diagnostic, Error};

/// Stands for a picture in decoded text.
pub(crate) const PICTURE: char = '\u{fffc}';

/// Decoded text with its placeholders named, for a person to read: `Page {PAGE} of {NUMPAGES}`.
pub(crate) fn with_field_names(text: &str) -> String {
    let names = [
        (PAGE_NUMBER, "{PAGE}"),
        (PAGE_COUNT, "{NUMPAGES}"),
        (SECTION_PAGE_COUNT, "{SECTIONPAGES}"),
        (PICTURE, "{picture}"),
    ];
    names.iter().fold(text.to_owned(), |text, (sign, name)| text.replace(*sign, name))
}

#[derive(Default)]
pub(crate) struct Document<'a> {
    pub source: &'a [u8],
    /// All between `{\rtf1` and the closing brace.
    pub root: Span,
    /// Everything outside page headers and footers, in order.
    pub body: Vec<Block>,
    /// Never empty; their blocks cover `body`.
    pub sections: Vec<Section>,
    /// The page headers and footers.
    pub stories: Vec<Story>,
    pub settings: DocumentFormat,
    /// By position in the colour table; `None` is automatic.
    pub colors: Vec<Option<[u8; 3]>>,
    pub pictures: Vec<Picture>,
    pub char_formats: Interner<CharFormat>,
    pub paragraph_formats: Interner<ParagraphFormat>,
    pub row_formats: Interner<RowFormat>,
    pub contexts: Interner<Context>,
    /// Warnings about features of the file that are not measured, one for each kind.
    pub doubts: Vec<Diagnostic>,
    fonts: FxHashMap<i32, Font>,
    /// The body's landmarks, then those of the page headers and footers.
    landmarks: [Vec<Landmark>; 2],
    /// For each row without `\trowd`, by its start: the source of the last row that had one.
    inherited_definitions: FxHashMap<usize, Span>,
    styles: preamble::StyleSheet,
    /// The words that set the properties of sections, in order.
    section_words: Vec<Span>,
    /// Positions in `stories`, indexed by [`Margin`] and then [`PageKind`].
    stories_by_kind: [[Vec<usize>; 3]; 2],
    inheritance: queries::inherited::Inheritance,
    /// The bookmark names that fields may refer to. Found on first use.
    link_targets: OnceLock<FxHashSet<Vec<u8>>>,
    /// The text of all runs, except the long ones that are read straight from the source.
    text: String,
    /// Where each run that is not verbatim is in `text`.
    decoded: Vec<Span>,
    /// The hash of each run that is left in the source, computed while its bytes were in the cache.
    text_hashes: Vec<u64>,
    runs: Arena<Run>,
    paragraphs: Arena<Paragraph>,
    cells: Vec<Cell>,
    /// The rows of each table in a cell, by the offset at which its first paragraph ends and its
    /// number of paragraphs.
    nested_tables: BTreeMap<(usize, usize), Vec<Block>>,
    /// The cells of each line of a [listing](text_tables), by the position of its paragraph.
    text_rows: FxHashMap<u32, Row>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Section {
    pub format: SectionFormat,
    /// Positions in [`Document::body`].
    pub blocks: Range<usize>,
    stories: [[Option<usize>; 3]; 2],
    /// Positions in the document's section words, from the last `\sectd` on.
    words: Span,
}

impl Section {
    /// The position in [`Document::stories`] of a header or footer, its own or inherited.
    pub(crate) fn story(&self, margin: Margin, page: PageKind) -> Option<usize> {
        self.stories[margin as usize][page as usize]
    }

    pub(crate) fn stories(&self) -> impl Iterator<Item = usize> {
        self.stories.into_iter().flatten().flatten()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Margin {
    Header,
    Footer,
}

impl Margin {
    pub(crate) const BOTH: [Self; 2] = [Self::Header, Self::Footer];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PageKind {
    Usual,
    First,
    Even,
}

/// A page header or footer.
#[derive(Debug)]
pub(crate) struct Story {
    pub margin: Margin,
    /// The position of the section that states it.
    pub section: usize,
    /// From the word that names it to just before its closing brace.
    pub span: Span,
    pub blocks: Vec<Block>,
}

impl<'a> Document<'a> {
    pub(crate) fn read(source: &'a [u8]) -> Result<Self, Error> {
        let mut document = reader::read(source, &[])?;
        let line_breaks = document.line_breaks_to_read();
        let by_line = (!line_breaks.is_empty()).then(|| reader::read(source, &line_breaks));
        document.find_text_rows();
        if let Some(mut by_line) = by_line.transpose()?.filter(Self::lines_keep_their_format) {
            by_line.find_text_rows();
            // Lines of plain text that make no table stay in their paragraphs.
            if by_line.body.iter().any(|block| by_line.table_row(block).is_some()) {
                document = by_line;
            }
        }
        document.check_margins()?;
        document.release_spare_room();
        Ok(document)
    }

    /// The arenas were sized by an estimate. This gives the unused memory back.
    fn release_spare_room(&mut self) {
        self.body.shrink_to_fit();
        self.text.shrink_to_fit();
        self.text_hashes.shrink_to_fit();
        self.runs.shrink_to_fit();
        self.paragraphs.shrink_to_fit();
        self.cells.shrink_to_fit();
    }

    /// The font of a format; `None` if the font table lacks it.
    pub(crate) fn font(&self, format: &CharFormat) -> Option<&Font> {
        self.fonts.get(&format.font.unwrap_or(self.settings.default_font))
    }

    /// Whether `\deff` names no font, as in most of SAS's files.
    pub(crate) fn lacks_default_font(&self) -> bool {
        self.font(&CharFormat::default()).is_none()
    }

    /// Whether letters in this format show as Greek and signs.
    pub(crate) fn is_symbol_font(&self, format: &CharFormat) -> bool {
        self.font(format).is_some_and(Font::is_symbol)
    }

    pub(crate) fn cells(&self, row: Row) -> &[Cell] {
        let first = row.first_cell as usize;
        Span::new(first, first + usize::from(row.cell_count)).of(&self.cells)
    }

    pub(crate) fn paragraphs(&self, cell: Cell) -> &[Paragraph] {
        self.paragraphs.get(cell.paragraphs)
    }

    /// A paragraph block's one paragraph, or those of all the cells of a row.
    pub(crate) fn paragraphs_of(&self, block: &Block) -> &[Paragraph] {
        let span = match block.content {
            Content::Paragraph(index, _) => Span::new(index as usize, index as usize + 1),
            Content::Row(row) => match self.cells(row) {
                [] => Span::default(),
                [only] => self.paragraphs.span(only.paragraphs),
                [first, .., last] => self
                    .paragraphs
                    .span(first.paragraphs)
                    .through(self.paragraphs.span(last.paragraphs)),
            },
        };
        span.of(&self.paragraphs)
    }

    /// The paragraphs of each cell of a row. A paragraph block counts as one cell.
    pub(crate) fn parts(&self, block: &Block) -> impl Iterator<Item = &[Paragraph]> + use<'_> {
        let cells = block.row().map_or(&[][..], |row| self.cells(row));
        let whole = block.ending().map(|_| self.paragraphs_of(block));
        cells.iter().map(|cell| self.paragraphs(*cell)).chain(whole)
    }

    /// All runs, hidden ones too.
    pub(crate) fn runs(&self, paragraph: &Paragraph) -> &[Run] {
        self.runs.get(paragraph.runs)
    }

    pub(crate) fn visible_runs(
        &self,
        paragraph: &Paragraph,
    ) -> impl Iterator<Item = &Run> + use<'_> {
        self.runs(paragraph).iter().filter(|run| !self.char_formats[run.format].hidden)
    }

    #[inline]
    pub(crate) fn run_text(&self, run: &Run) -> &str {
        let text = match run.is_left_in_source() {
            true => str::from_utf8(run.source.of(self.source)).ok(),
            false => self.text.get(self.place_in_text(run).range()),
        };
        text.unwrap_or_default()
    }

    /// The bytes of [`Self::run_text`], which are quicker to get.
    #[inline]
    pub(crate) fn run_bytes(&self, run: &Run) -> &[u8] {
        match run.is_left_in_source() {
            true => run.source.of(self.source),
            false => self.place_in_text(run).of(self.text.as_bytes()),
        }
    }

    #[inline]
    fn place_in_text(&self, run: &Run) -> Span {
        let position = run.text as usize;
        match run.kind {
            RunKind::Verbatim => Span::new(position, position + run.source.len()),
            _ => self.decoded.get(position).copied().unwrap_or_default(),
        }
    }

    pub(crate) fn picture(&self, run: &Run) -> Option<&Picture> {
        let start = |picture: &Picture| picture.span.start();
        self.pictures.get(self.pictures.binary_search_by_key(&run.source.start(), start).ok()?)
    }

    /// The visible text of some paragraphs, with `'\n'` between them.
    pub(crate) fn text(&self, paragraphs: &[Paragraph]) -> Cow<'_, str> {
        let mut text = Cow::Borrowed("");
        for (index, paragraph) in paragraphs.iter().enumerate() {
            if index > 0 {
                text += "\n";
            }
            for run in self.visible_runs(paragraph) {
                text += self.run_text(run);
            }
        }
        text
    }

    /// The visible text of a block, with `'\t'` between cells.
    pub(crate) fn block_text(&self, block: &Block) -> String {
        self.parts(block).map(|part| self.text(part)).collect::<Vec<_>>().join("\t")
    }

    /// Whether nothing but white space shows.
    #[inline]
    pub(crate) fn is_blank(&self, paragraphs: &[Paragraph]) -> bool {
        let shows_nothing = |run: &Run| run.is_blank || self.char_formats[run.format].hidden;
        paragraphs.iter().all(|paragraph| self.runs(paragraph).iter().all(shows_nothing))
    }

    #[inline]
    pub(crate) fn is_blank_block(&self, block: &Block) -> bool {
        self.is_blank(self.paragraphs_of(block))
    }

    /// Whether all of a paragraph is hidden, its mark too.
    pub(crate) fn is_hidden(&self, paragraph: &Paragraph) -> bool {
        self.char_formats[paragraph.mark].hidden && self.visible_runs(paragraph).next().is_none()
    }

    /// Makes a body block that is a paragraph read as if it had no text.
    pub(crate) fn empty_paragraph(&mut self, block: usize) {
        if let Content::Paragraph(index, _) = self.body[block].content {
            self.paragraphs.item_mut(index as usize).runs = arena::Share::NONE;
        }
    }

    /// Whether a block has `\pagebb`. For a row, its first paragraph decides.
    pub(crate) fn breaks_before(&self, block: &Block) -> bool {
        let first = self.paragraphs_of(block).first();
        first.is_some_and(|first| self.paragraph_formats[first.format].page_break_before)
    }

    /// Whether a block has `\keepn` in its first paragraph, or is a row with `\trkeepfollow`.
    pub(crate) fn keeps_with_next(&self, block: &Block) -> bool {
        let first = self.paragraphs_of(block).first();
        first.is_some_and(|first| self.paragraph_formats[first.format].keep_with_next)
            || block.row().is_some_and(|row| self.row_formats[row.format].keep_with_next)
    }

    /// Whether a block holds a page number field, or the stand-in for a field with no result.
    pub(crate) fn has_field(&self, block: &Block) -> bool {
        let mut runs = self.paragraphs_of(block).iter().flat_map(|paragraph| self.runs(paragraph));
        runs.any(|run| run.kind == RunKind::Field)
    }

    /// The blocks of a page header or footer that `--titles-in body` moves; none if all are blank.
    /// A header's trailing blank lines move too, as they separate it from the table.
    pub(crate) fn movable_blocks(&self, story: usize) -> &[Block] {
        let Story { blocks, margin, .. } = &self.stories[story];
        match blocks.iter().rposition(|block| !self.is_blank_block(block)) {
            Some(_) if *margin == Margin::Header => blocks,
            Some(last) => &blocks[..=last],
            None => &[],
        }
    }

    /// The blocks of all page headers and footers.
    pub(crate) fn margin_blocks(&self) -> impl Iterator<Item = &Block> {
        self.stories.iter().flat_map(|story| &story.blocks)
    }

    /// The position in `sections` of the section that holds a body block.
    pub(crate) fn section_of(&self, block: usize) -> usize {
        let index = self.sections.partition_point(|section| section.blocks.end <= block);
        index.min(self.sections.len().saturating_sub(1))
    }

    /// Whether there is such a section, and it starts on a new page.
    pub(crate) fn starts_page(&self, section: usize) -> bool {
        let Some(format) = self.sections.get(section).map(|section| section.format) else {
            return false;
        };
        let before = section.checked_sub(1).map(|before| self.sections[before].format.paper.size());
        // One page cannot have two sizes.
        !format.continuous || before != Some(format.paper.size())
    }

    /// The source of the earlier row that defines this one, if it has no `\trowd` of its own.
    pub(crate) fn inherited_definition(&self, block: &Block) -> Option<Span> {
        self.inherited_definitions.get(&block.span.start()).copied()
    }

    /// Whether the next row has no `\trowd`, so that a change to this row's would reach it too.
    pub(crate) fn lends_definition(&self, row: usize) -> bool {
        let next = || self.body[row + 1..].iter().find_map(Block::row);
        self.body[row].row().is_some() && next().is_some_and(|next| !next.is_defined)
    }

    /// The name and source of each control word that `\sN` applies without the paragraph restating
    /// it.
    pub(crate) fn style_words(&self, style: i64) -> impl Iterator<Item = (&[u8], &[u8])> {
        let spans = self.styles.spelling(i32::try_from(style).unwrap_or(0));
        spans.into_iter().filter_map(|span| self.word_at(span))
    }

    /// The name and source of the control word that `span` holds.
    fn word_at(&self, span: Span) -> Option<(&[u8], &[u8])> {
        match Tokens::within(self.source, span).next()? {
            (Token::Word(name, _), _) => Some((name, span.of(self.source))),
            _ => None,
        }
    }

    /// For each body block that is a row, its number among the rows, from 1.
    pub(crate) fn row_numbers(&self) -> Vec<Option<usize>> {
        let mut numbers = 1..;
        self.body.iter().map(|block| self.table_row(block).and_then(|_| numbers.next())).collect()
    }
}

//! Where LibreOffice 7.4 reads RTF otherwise than Word: fonts, page breaks, headers and footers.
//!
//! Each habit was found by rendering small files, and `tests/suite/layout/renderers.rs` holds it
//! against LibreOffice. None applies unless [`super::Rules::reads_like_libreoffice`].

use super::paragraph::{Area, Scratch};
use super::sizes::Sizes;
use super::style::Reach;
use super::{Size, Typesetter};
use crate::font::{Extent, Face, FaceRequest};
use crate::rtf::document::{
    Block, Document, Edges, Ending, Font, Paragraph, RowFormat, Run, Section,
};
use crate::{Fonts, Length};

/// What fontconfig gives for a name that it does not know.
const FALLBACK_FONT: &str = "DejaVu Sans";
const FALLBACK_EXTENT: Extent = Extent { ascent: 1901, descent: 483 };
/// Noto Sans CJK, which Linux gives for East Asian text; Noto Serif CJK is a little lower.
pub(super) const NOTO_CJK_EXTENT: Extent = Extent { ascent: 2376, descent: 590 };
/// Names that Word has a stand-in for, and fontconfig has not.
const UNKNOWN_NAMES: [&str; 3] = ["SAS Monospace", "Times Roman", "Arial Narrow"];
/// Calibri's extent in Word, and Carlito's in LibreOffice: one pitch, with a different baseline.
const CARLITO_EXTENTS: [Extent; 2] =
    [Extent { ascent: 1950, descent: 550 }, Extent { ascent: 1988, descent: 512 }];
/// What a frame in a header adds to the line that it takes.
const FRAME_GAP: Length = Length::twips(10);

/// Paper and margins go through hundredths of a millimetre, which can cost a few twips.
pub(super) const ROUNDING_OF_PAGE: Length = Length::twips(4);

/// Of a long file, only so many blocks are looked at to tell which font its text is in.
const SAMPLE_BLOCKS: usize = 500;

fn is_alias(font: &Font) -> bool {
    font.name.contains([',', '-']) || UNKNOWN_NAMES.contains(&&font.name[..])
}

/// Whether LibreOffice sets most of the body's text in a font of its own choosing.
pub(crate) fn takes_another_font(document: &Document) -> bool {
    let blocks = document.body.iter().step_by(document.body.len() / SAMPLE_BLOCKS + 1);
    let paragraphs = blocks.flat_map(|block| document.paragraphs_of(block));
    let vote = |run: &Run| {
        let font = document.font(&document.char_formats[run.format]);
        if font.is_none_or(|font| font.follows_text || is_alias(font)) { 1 } else { -1 }
    };
    paragraphs.flat_map(|paragraph| document.visible_runs(paragraph)).map(vote).sum::<i64>() > 0
}

/// The face and extent that take the place of `face`, if LibreOffice does not find the font.
pub(super) fn substitute(
    font: Option<&Font>,
    request: &FaceRequest,
    face: &Face,
    fonts: &Fonts,
) -> Option<(Face, Extent)> {
    let is_built_in = || {
        let built_in = Fonts::default().face(request);
        face.is_known() && (built_in.latin1(), built_in.extent()) == (face.latin1(), face.extent())
    };
    let is_lost = font.is_none_or(|font| font.follows_text || (is_alias(font) && is_built_in()));
    let fallback = FaceRequest {
        name: FALLBACK_FONT,
        alternative: None,
        class: Default::default(),
        ..*request
    };
    is_lost.then(|| (fonts.face(&fallback), FALLBACK_EXTENT))
}

pub(super) fn extent(extent: Extent) -> Extent {
    if extent == CARLITO_EXTENTS[0] { CARLITO_EXTENTS[1] } else { extent }
}

/// Ascent, descent and line gap are each rounded to twips, which adds up to 1.05 to the pitch.
pub(super) fn rounded(reach: Reach) -> Reach {
    let pitch = Length::twips((reach.height() + Length::twips(21) / 20).floor_twips());
    Reach { ascent: pitch - reach.descent, ..reach }
}

/// LibreOffice ignores `\clwWidth`. Cells whose `\cellx` are placeholders share the page equally.
pub(super) fn with_equal_cells(row: &RowFormat, document: &Document) -> Option<RowFormat> {
    (row.edges != Edges::AsWritten).then(|| {
        let width = document.sections[0].format.column_width() / row.cells.len() as i64;
        let mut row = row.clone();
        (1..).zip(&mut row.cells).for_each(|(count, cell)| cell.right = row.left + width * count);
        row
    })
}

/// The body blocks, in order, that end in a break which LibreOffice ignores.
pub(super) fn dropped_breaks(document: &Document) -> Vec<usize> {
    let mut dropped = Vec::new();
    for (index, section) in document.sections.iter().enumerate() {
        let next = document.sections.get(index + 1);
        let ends_page = |block: &usize| document.body[*block].ending() == Some(Ending::PageBreak);
        let is_outside_table = |block: &usize| !is_in_table(document, &document.body[*block]);
        let last = section.blocks.clone().rev().filter(ends_page).find(is_outside_table);
        let goes_on = next.is_some_and(|next| continues(section, next));
        let mut has_paragraph = false;
        for block in section.blocks.clone().filter(|block| document.body[*block].row().is_none()) {
            let previous = document.body[..block].last();
            if !ends_page(&block) {
                has_paragraph |= previous.and_then(Block::ending) != Some(Ending::PageBreak);
                continue;
            }
            let is_dropped = if !is_outside_table(&block) {
                true
            } else if breaks_as_section(section) {
                // The section's last `\page` is merged with the `\sect` after it, and is lost if that
                // one is continuous.
                goes_on && last == Some(block)
            } else {
                let rest = &document.body[block + 1..section.blocks.end];
                let ends_section = rest.len() <= 1 + usize::from(next.is_some())
                    && rest.iter().all(|b| is_empty(document, b));
                let precedes_row = rest.first().is_some_and(|next| next.row().is_some());
                let follows_row = previous
                    .and_then(Block::row)
                    .is_some_and(|row| !document.cells(row).is_empty());
                (follows_row && (has_paragraph || precedes_row)) || ends_section
            };
            dropped.extend(is_dropped.then_some(block));
        }
        if let Some(next) = next
            && !goes_on
            && ((breaks_as_section(section) && last.is_some()) || fuses(document, section, next))
        {
            dropped.push(section.blocks.end - 1);
        }
    }
    dropped
}

/// In a continuous section, `\page` is imported as a section break.
fn breaks_as_section(section: &Section) -> bool {
    section.format.continuous && !section.format.first_page_differs
}

fn continues(section: &Section, next: &Section) -> bool {
    next.format.continuous && section.format.paper.size() == next.format.paper.size()
}

/// Whether a section's break is lost because the next starts with a table, and so has no paragraph
/// to carry it. A bookmark, which SAS always writes there, mostly saves it.
fn fuses(document: &Document, section: &Section, next: &Section) -> bool {
    let Some(first) = document.body[next.blocks.clone()].first() else { return false };
    let is_bare_row = |block: &Block| {
        let source = block.span.of(document.source);
        block.row().is_some() && memchr::memmem::find(source, br"\bkmkstart").is_none()
    };
    match parts_tables(document, section.blocks.end - 1) {
        true => {
            let mut before = document.body[section.blocks.clone()].iter().rev().skip(1);
            is_bare_row(first) || before.any(|block| block.row().is_none())
        }
        false => is_bare_row(first) && is_bare_row(&document.body[0]),
    }
}

/// Whether a block is a section break with a row on either side.
fn parts_tables(document: &Document, block: usize) -> bool {
    let is_row = |block: Option<&Block>| block.and_then(Block::row).is_some();
    document.body[block].ending() == Some(Ending::SectionBreak)
        && is_row(document.body[..block].last())
        && is_row(document.body.get(block + 1))
}

/// `\pagebb` has no effect in a row that follows another.
pub(super) fn precedes_lost_break(document: &Document, block: usize) -> bool {
    let Some([this, next]) = document.body.get(block..block + 2) else { return false };
    this.row().and(next.row()).is_some() && document.breaks_before(next)
}

fn is_in_table(document: &Document, block: &Block) -> bool {
    let in_table = |paragraph: &Paragraph| document.paragraph_formats[paragraph.format].in_table;
    document.paragraphs_of(block).iter().any(in_table)
}

fn space_after(document: &Document, paragraphs: &[Paragraph]) -> Length {
    let last = paragraphs.last().map(|last| &document.paragraph_formats[last.format]);
    last.map_or(Length::ZERO, |format| format.space_after.max(Length::ZERO))
}

fn is_empty(document: &Document, block: &Block) -> bool {
    block.row().is_none()
        && document.paragraphs_of(block).iter().all(|one| document.runs(one).is_empty())
}

impl Typesetter<'_> {
    /// Gives empty paragraphs at breaks and at the end the sizes that they have in LibreOffice.
    pub(super) fn resize_marks(&self, sizes: &mut Sizes) {
        let document = self.document;
        for section in &document.sections {
            for index in section.blocks.clone() {
                let block = &document.body[index];
                if !is_empty(document, block) {
                    continue;
                }
                let own = sizes[index].content;
                let plain = self.plain_line(document.paragraphs_of(block));
                let previous = document.body[..index].last();
                let follows_bare_break = previous.is_some_and(|previous| {
                    previous.ending() == Some(Ending::PageBreak)
                        && is_empty(document, previous)
                        && !is_in_table(document, previous)
                });
                let content = match block.ending() {
                    Some(Ending::SectionBreak) => {
                        let is_held = previous.is_some_and(|block| document.keeps_with_next(block));
                        (is_held || self.drops_break(index)).then_some(own)
                    }
                    _ if index + 1 == sizes.len() => Some(own.max(plain)),
                    _ if breaks_as_section(section) => Some(own),
                    // The break's paragraph loses its font, and the mark after it is lost.
                    Some(Ending::PageBreak) => (!self.drops_break(index)).then_some(plain),
                    _ if follows_bare_break => {
                        self.drops_break(index - 1).then_some(own.max(plain))
                    }
                    _ => Some(own),
                };
                let size = content.map(|content| Size { content, ..sizes[index] });
                sizes.set(index, size.unwrap_or_default());
            }
        }
    }

    /// Whether the line of a block that ends in a break stands on the next page too.
    pub(super) fn carries_over(&self, block: usize) -> bool {
        let document = self.document;
        self.rules.reads_like_libreoffice
            && document.body[block].ending() == Some(Ending::PageBreak)
            && breaks_as_section(&document.sections[document.section_of(block)])
    }

    /// Adds what a header or footer gains. Returns the room that it takes besides its blocks.
    pub(super) fn resize_story(
        &self,
        blocks: &[Block],
        width: Length,
        sizes: &mut Sizes,
    ) -> Length {
        let document = self.document;
        let mut extra = Length::ZERO;
        for (index, block) in blocks.iter().enumerate() {
            let mut size = sizes[index];
            let Some(row) = block.row() else {
                if size.lines == 0 {
                    extra = self.default_line() + FRAME_GAP;
                }
                continue;
            };
            // The space after a cell's last paragraph counts twice.
            let after = |cell| space_after(document, cell);
            size.content += document.parts(block).map(after).fold(Length::ZERO, Length::max);
            // Cells with no `\intbl` in a row with no `\trowd` become plain paragraphs.
            if !row.is_defined && !is_in_table(document, block) {
                let area = &Area::outside_table(width);
                let paragraphs = document.paragraphs_of(block);
                size.content = self.depth(paragraphs, area, &mut Scratch::new()).height;
            }
            sizes.set(index, size);
        }
        // The space after a last paragraph counts twice too, if cells with no `\trowd` precede it.
        if let [.., before, last] = blocks
            && before.row().is_some_and(|row| !row.is_defined)
        {
            extra += space_after(document, document.paragraphs_of(last));
        }
        let ends_in_table = blocks.last().is_some_and(|block| block.row().is_some());
        extra + self.styles[0].reach.height() * ends_in_table.into()
    }
}

//! Lays a document out as Word or LibreOffice would: lines, row heights, pages, and a
//! [`DisplayList`] of what stands on each page.
//!
//! The stages are `text`, `table`, `flow`, `place` and `paint`, in that order. Renderers differ by
//! a table of [`Rules`]. Nothing here knows which rows are titles or headings.

mod display_list;
mod fields;
mod flow;
mod paint;
mod place;
mod renderers;
mod table;
mod text;
mod warnings;

use std::ops::Range;

pub(crate) use display_list::*;
pub(crate) use fields::dates::time_from_unix_seconds;
pub(crate) use fields::values::{FieldText, FieldValues, link_target};
pub(crate) use flow::frame::{Frame, TINY_LINE};
pub(crate) use flow::{Page, PageEnd};
pub(crate) use place::placed::PlacedCell;
pub(crate) use renderers::libreoffice::{may_take_urw_font, takes_another_font};
pub(crate) use renderers::rules::Rules;
pub(crate) use table::reuse::{KnownRows, MeasuredRows};
pub(crate) use text::ruler::Ruler;
pub(crate) use text::style::UNDEFINED_FONT;
pub(crate) use text::unwrapped::Unwrapped;

use self::flow::Placement;
use self::flow::frame::{Frames, page_kind};
use self::renderers::libreoffice;
use self::table::autofit::FittedRows;
use self::table::shape::RowShape;
use self::table::sizes::Sizes;
use self::text::paragraph::{Area, PageNumbers, Scratch};
use self::text::style::Style;
use crate::rtf::document::{Document, Margin, RowFormat};
use crate::{Fonts, Length, TitlesIn, parallel};

/// "Page 12" is measured before the pages are known. Its digits are estimated at one page for this
/// many blocks.
const BLOCKS_PER_PAGE: usize = 10;

/// A document as one renderer lays it out.
pub(crate) struct Layout<'d> {
    typesetter: Typesetter<'d>,
    sizes: Sizes,
    frames: Vec<Frames>,
    placement: Placement,
}

/// The room that a block takes.
///
/// Blocks stack as `content + max(previous.rule_below, rule_above)`, and the last one adds its
/// `rule_below`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Size {
    /// For a row, its tallest cell with padding, without borders, and at least `\trrh`. For a
    /// paragraph, its lines with their spacing and borders.
    pub content: Length,
    /// A row's thickest top border.
    pub rule_above: Length,
    pub rule_below: Length,
    /// Zero only for a paragraph that takes no room.
    pub lines: u32,
}

/// A change to the text of a cell or a paragraph, such as from "Label" to "Label (continued)".
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rewording<'a> {
    /// How many bytes of [`Document::text`] stay.
    pub kept: usize,
    /// Follows in the format of the last character that stays.
    pub suffix: &'a str,
}

/// Measures one document under one set of [`Rules`]. It holds each format in a form that is quick
/// to measure with.
struct Typesetter<'d> {
    document: &'d Document<'d>,
    rules: Rules,
    /// For the text in figures.
    fonts: Fonts,
    /// By the index of the character format.
    styles: Vec<Style>,
    /// By the index of the row format.
    shapes: Vec<RowShape>,
    fitted: FittedRows,
    has_vertical_merge: bool,
    spacing_is_as_stated: bool,
    /// What page fields are measured with, until the pages are known.
    stand_in_numbers: PageNumbers,
    /// The body blocks, in order, whose breaks LibreOffice ignores. Empty under Word's rules.
    dropped_breaks: Vec<usize>,
}

impl<'d> Typesetter<'d> {
    fn new(document: &'d Document<'d>, fonts: &Fonts, rules: Rules) -> Self {
        let rules = rules.for_document(document);
        let shape = |row: &RowFormat| {
            let reread =
                rules.reads_like_libreoffice.then(|| libreoffice::with_equal_cells(row, document));
            RowShape::new(reread.flatten().as_ref().unwrap_or(row), rules)
        };
        let shapes: Vec<_> = document.row_formats.values().iter().map(shape).collect();
        let pages = |blocks: usize| (blocks / BLOCKS_PER_PAGE).to_string();
        let runs = document.sections.chunk_by(|_, next| next.format.restarts_at() != Some(1));
        let longest_run =
            runs.map(|run| run.iter().map(|section| section.blocks.len()).sum()).max().unwrap_or(0);
        let typesetter = Self {
            document,
            rules,
            fonts: fonts.clone(),
            styles: text::style::styles(document, fonts, rules),
            has_vertical_merge: shapes.iter().any(|shape| shape.has_vertical_merge),
            shapes,
            fitted: FittedRows::default(),
            spacing_is_as_stated: text::spacing::is_as_stated(document),
            dropped_breaks: if rules.reads_like_libreoffice {
                libreoffice::dropped_breaks(document)
            } else {
                Vec::new()
            },
            stand_in_numbers: PageNumbers {
                page: pages(longest_run),
                section_pages: pages(longest_run),
                pages: pages(document.body.len()),
            },
        };
        Self { fitted: typesetter.fit_tables(), ..typesetter }
    }

    fn drops_break(&self, block: usize) -> bool {
        if !self.rules.reads_like_libreoffice {
            return self.document.is_break_into_row(block);
        }
        self.dropped_breaks.binary_search(&block).is_ok()
            || libreoffice::precedes_lost_break(self.document, block)
    }

    fn normal(&self) -> &Style {
        &self.styles[self.document.settings.normal.index()]
    }
}

impl<'d> Layout<'d> {
    /// Measures every body block and flows the pages.
    pub(crate) fn new(document: &'d Document<'d>, fonts: &Fonts, rules: Rules) -> Self {
        Self::with_known_sizes(document, fonts, rules, |_| None)
    }

    /// Like [`Self::new`] for several rule sets at once, which is quicker. Under
    /// [`TitlesIn::Body`], pages get the room that they will have once their headers are moved.
    pub(crate) fn under_each(
        document: &'d Document<'d>,
        fonts: &Fonts,
        rule_sets: &[Rules],
        titles_in: TitlesIn,
    ) -> Vec<Self> {
        let typesetters: Vec<_> =
            rule_sets.iter().map(|rules| Typesetter::new(document, fonts, *rules)).collect();
        let sizes = table::body::measure(document, &typesetters, |_| None);
        let measured = typesetters.into_iter().zip(sizes).collect();
        parallel::each(document.source, measured, |(typesetter, sizes)| {
            Self::flowed(typesetter, sizes, titles_in)
        })
    }

    /// `known` gives the sizes of the body blocks that need not be measured.
    fn with_known_sizes(
        document: &'d Document<'d>,
        fonts: &Fonts,
        rules: Rules,
        known: impl Fn(usize) -> Option<Size> + Sync,
    ) -> Self {
        let typesetter = Typesetter::new(document, fonts, rules);
        let mut sizes = table::body::measure(document, std::slice::from_ref(&typesetter), known);
        Self::flowed(typesetter, sizes.pop().unwrap_or_default(), TitlesIn::Keep)
    }

    fn flowed(typesetter: Typesetter<'d>, mut sizes: Sizes, titles_in: TitlesIn) -> Self {
        let Typesetter { document, rules, .. } = typesetter;
        if rules.reads_like_libreoffice {
            typesetter.resize_marks(&mut sizes);
        } else {
            // A break that Word takes into a cell has no line of its own.
            let in_cells = (0..sizes.len()).filter(|block| document.is_break_into_row(*block));
            in_cells.for_each(|block| sizes.set(block, Size::default()));
        }
        let frames = typesetter.frames(titles_in);
        let placement = flow::flow(&typesetter, &sizes, &frames);
        Self { typesetter, sizes, frames, placement }
    }

    /// Never empty.
    pub(crate) fn pages(&self) -> &[Page] {
        &self.placement.pages
    }

    /// The index of the page on which a body block starts.
    pub(crate) fn page_of(&self, block: usize) -> usize {
        let pages = self.pages();
        pages.partition_point(|page| page.blocks.end <= block).min(pages.len() - 1)
    }

    /// The indexes of the pages over which some body blocks run. They end at a page break.
    pub(crate) fn pages_of(&self, blocks: Range<usize>) -> Range<usize> {
        let first = self.page_of(blocks.start);
        let goes_on = |page: &&Page| page.end == PageEnd::Overflow || page.blocks.end < blocks.end;
        let last = first + self.pages()[first..].iter().take_while(goes_on).count();
        first..self.pages().len().min(last + 1)
    }

    /// Whether the renderer breaks or clips a page of some blocks that end at a page break.
    /// `paginate` and `check` both judge by this.
    pub(crate) fn spills(&self, blocks: Range<usize>) -> bool {
        self.pages()[self.pages_of(blocks)].iter().any(Page::spills)
    }

    /// The section of a page's first text. The blank lines that `{\page\par}\sect\sbknone` leaves
    /// at the top still belong to the section before, and are skipped.
    pub(crate) fn section_shown(&self, page: usize) -> usize {
        let (document, page) = (self.typesetter.document, &self.pages()[page]);
        let first =
            page.blocks.clone().find(|block| !document.is_blank_block(&document.body[*block]));
        first.map_or(page.section, |block| document.section_of(block))
    }

    /// The positions in [`Document::stories`] of a page's header and footer.
    pub(crate) fn stories_on(&self, page: usize) -> [Option<usize>; 2] {
        let section = &self.typesetter.document.sections[self.section_shown(page)];
        Margin::BOTH.map(|margin| section.story(margin, self.pages()[page].kind))
    }

    /// Whether a page starts with the rest of a block that was split.
    pub(crate) fn continues_block(&self, page: usize) -> bool {
        let split = self.placement.slices.range(..self.pages()[page].blocks.start).next_back();
        split.and_then(|(_, slices)| slices.last()).is_some_and(|last| last.page >= page)
    }

    /// Where a body block starts, from the top of the paper. A row starts with the rule above it.
    pub(crate) fn top(&self, block: usize) -> Length {
        self.placement.tops[block]
    }

    pub(crate) fn size(&self, block: usize) -> Size {
        self.sizes[block]
    }

    /// The height of some body blocks with their rules, as if no page ended among them.
    pub(crate) fn height(&self, blocks: Range<usize>) -> Length {
        self.sizes.stack(blocks).height()
    }

    /// The height of one cell with its padding, as if it were not merged vertically, or of a
    /// paragraph block (cell 0).
    pub(crate) fn part_height(
        &self,
        block: usize,
        cell: usize,
        rewording: Option<Rewording>,
    ) -> Length {
        let typesetter = &self.typesetter;
        let width = self.width_at(block);
        let block = &typesetter.document.body[block];
        let Some(paragraphs) = typesetter.document.parts(block).nth(cell) else {
            return Length::ZERO;
        };
        let shape = block.row().map(|row| typesetter.shape(row).cell(cell, width));
        let area = &shape.map_or(Area::outside_table(width), |shape| shape.area());
        let text_height = match rewording {
            Some(rewording) => typesetter.reworded_height(paragraphs, area, rewording),
            None => typesetter.content_height(paragraphs, area, &mut Scratch::new()),
        };
        text_height.height + shape.map_or(Length::ZERO, |shape| shape.padding())
    }

    /// The height of `text` as a paragraph of its own, in the formats of a block's first cell.
    pub(crate) fn note_height(&self, block: usize, text: &str) -> Length {
        let document = self.typesetter.document;
        let paragraphs = document.paragraphs_of(&document.body[block]);
        let area = &Area::outside_table(self.width_at(block));
        self.typesetter
            .reworded_height(paragraphs, area, Rewording { kept: 0, suffix: text })
            .height
    }

    /// The room for the body on a section's pages. If odd and even pages differ, the smaller.
    pub(crate) fn frame(&self, section: usize, first_page_of_section: bool) -> Frame {
        let document = self.typesetter.document;
        let frame = |number| {
            self.frames[section]
                [page_kind(document, section, first_page_of_section, number) as usize]
        };
        std::cmp::min_by_key(frame(1), frame(2), Frame::room)
    }

    /// Whether this renderer ignores the break after a block: the `\page` or `\sect` that ends it,
    /// or the `\pagebb` of the row that follows it.
    pub(crate) fn is_dropped(&self, block: usize) -> bool {
        self.typesetter.drops_break(block)
    }

    fn width_at(&self, block: usize) -> Length {
        self.frames[self.typesetter.document.section_of(block)][0].width
    }
}

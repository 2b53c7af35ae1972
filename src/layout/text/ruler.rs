//! Measures widths of text and of cells without laying out pages, for the passes that restyle
//! cells or choose their widths.

use std::ops::Range;

use super::linebreak::{Cursor, StyledText};
use super::paragraph::Area;
use super::unwrapped::Unwrapped;
use crate::layout::{Rules, Typesetter};
use crate::rtf::document::{Document, Paragraph, Row};
use crate::{Fonts, Length};

const ENDLESS: Length = Length::twips(i32::MAX);

pub(crate) struct Ruler<'d>(Typesetter<'d>);

impl<'d> Ruler<'d> {
    pub(crate) fn new(document: &'d Document<'d>, fonts: &Fonts, rules: Rules) -> Self {
        Self(Typesetter::new(document, fonts, rules))
    }

    /// The width inside the padding of a body row's cell. Indents and tabs count from its left.
    pub(crate) fn room(&self, block: usize, cell: usize) -> Length {
        let document = self.0.document;
        let page = document.sections[document.section_of(block)].format.column_width();
        let row = document.body[block].row();
        row.map_or(page, |row| self.0.shape(row).cell(cell, page).text_width)
    }

    /// The width of a cell with any that are merged into it, and the room inside its padding.
    pub(crate) fn width_and_room(&self, row: Row, cell: usize) -> (Length, Length) {
        let shape = self.0.shape(row).cell(cell, Length::ZERO);
        (shape.right - shape.left, shape.text_width)
    }

    /// How many words in the `paragraphs` of a cell are too wide for it, and so are cut.
    pub(crate) fn cut_words(&self, row: Row, cell: usize, paragraphs: &[Paragraph]) -> usize {
        // Nested cells have widths of their own.
        if self.0.document.holds_table(paragraphs) {
            return 0;
        }
        let (room, mut words) = (self.width_and_room(row, cell).1, Unwrapped::default());
        let count = |paragraph| {
            self.place_words(paragraph, &mut words);
            words.cut_words(room).count()
        };
        paragraphs.iter().filter(|paragraph| self.may_cut_word(paragraph, room)).map(count).sum()
    }

    /// A quick test that spares most paragraphs [`Self::place_words`]: whether some stretch without
    /// a space would be wider than `room` if each of its bytes were an em wide.
    fn may_cut_word(&self, paragraph: &Paragraph, room: Length) -> bool {
        let (document, mut width) = (self.0.document, Length::ZERO);
        let format = &document.paragraph_formats[paragraph.format];
        let room = room - format.left_indent - format.right_indent;
        document.visible_runs(paragraph).any(|run| {
            let letters = &document.char_formats[run.format];
            let em =
                Length::em_units(2048, letters.half_points) * letters.width_percent.into() / 100;
            document.run_bytes(run).iter().any(|byte| {
                width =
                    if *byte == b' ' { Length::ZERO } else { width + em + letters.letter_spacing };
                width > room
            })
        })
    }

    /// Fills `words` with those of a paragraph in a cell.
    pub(crate) fn place_words(&self, paragraph: &Paragraph, words: &mut Unwrapped) {
        let mut stretches = Vec::new();
        self.0.gather(paragraph, &self.0.stand_in_numbers, &mut stretches);
        words.set(&self.0.breaker(paragraph, &Area::in_cell(ENDLESS), &stretches).0);
    }

    /// Fills `words` with those of `text`, as if a paragraph in a cell had it in the place of its own.
    pub(crate) fn place_instead(&self, paragraph: &Paragraph, text: &str, words: &mut Unwrapped) {
        let last = self.0.document.visible_runs(paragraph).last();
        let style = &self.0.styles[last.map_or(paragraph.mark, |run| run.format).index()];
        let stretch = (!text.is_empty()).then_some(StyledText { text, style, picture: None });
        words.set(&self.0.breaker(paragraph, &Area::in_cell(ENDLESS), stretch.as_slice()).0);
    }

    /// The unsqueezed width of some bytes of a paragraph's text, which has no tabs or fields.
    pub(crate) fn width(&self, paragraph: &Paragraph, bytes: Range<usize>) -> Length {
        let mut stretches = Vec::new();
        self.0.gather(paragraph, &self.0.stand_in_numbers, &mut stretches);
        let (breaker, _) = self.0.breaker(paragraph, &Area::in_cell(ENDLESS), &stretches);
        let (mut width, mut at, mut offset) = (Length::ZERO, Cursor::default(), 0);
        while offset < bytes.end
            && let Some(atom) = breaker.atom(at, false)
        {
            if offset >= bytes.start {
                width += atom.width;
            }
            (at, offset) = (atom.end, offset + atom.first.len_utf8());
        }
        width
    }
}

//! Measures widths of text and of cells without laying out pages, as `--align-decimals` needs.

use std::ops::Range;

use super::linebreak::Cursor;
use super::paragraph::Area;
use crate::layout::{Rules, Typesetter};
use crate::rtf::document::{Document, Paragraph};
use crate::{Fonts, Length};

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

    /// The unsqueezed width of some bytes of a paragraph's text, which has no tabs or fields.
    pub(crate) fn width(&self, paragraph: &Paragraph, bytes: Range<usize>) -> Length {
        let mut stretches = Vec::new();
        self.0.gather(paragraph, &self.0.stand_in_numbers, &mut stretches);
        let endless = Area::in_cell(Length::twips(i32::MAX));
        let (breaker, _) = self.0.breaker(paragraph, &endless, &stretches);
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

//! Page borders, vertical alignment and the style of page numbers. Only drawing needs them, so they
//! are read from the section's words when a page is drawn.

use crate::rtf::document::words::parameter;
use crate::rtf::document::{Border, Document, Numerals, Side, Sides, VerticalAlign, Word};
use crate::rtf::syntax::{Token, Tokens};

#[cfg(test)]
pub(crate) const NAMES: &[&[u8]] = &[
    b"vertal",
    b"vertalt",
    b"vertalc",
    b"vertalb",
    b"vertalj",
    b"pgndec",
    b"pgnlcrm",
    b"pgnucrm",
    b"pgnlcltr",
    b"pgnucltr",
    b"pgbrdropt",
    b"linemod",
    b"linebetcol",
];

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PageLook {
    pub vertical_align: VerticalAlign,
    pub numerals: Numerals,
    pub borders: Sides<Border>,
    pub numbers_lines: bool,
    pub has_lines_between_columns: bool,
    /// `\pgbrdropt`.
    border_options: i32,
}

impl PageLook {
    /// Whether a border's spacing counts from the paper's edge, not from the text.
    pub(crate) fn measures_borders_from_paper(&self) -> bool {
        self.border_options & 32 != 0
    }

    pub(crate) fn has_borders_on(&self, is_first_page: bool) -> bool {
        match self.border_options & 7 {
            1 => is_first_page,
            2 => !is_first_page,
            _ => true,
        }
    }
}

impl Document<'_> {
    pub(crate) fn page_look(&self, section: usize) -> PageLook {
        let (mut look, mut side) = (PageLook::default(), None);
        for (name, source) in self.section_words(section) {
            let Some((Token::Word(_, number), _)) = Tokens::at(source, 0).next() else { continue };
            let Ok(number) = parameter(number) else { continue };
            match name {
                b"vertalt" | b"vertalj" => look.vertical_align = VerticalAlign::Top,
                b"vertalc" => look.vertical_align = VerticalAlign::Center,
                b"vertal" | b"vertalb" => look.vertical_align = VerticalAlign::Bottom,
                b"pgndec" => look.numerals = Numerals::Arabic,
                b"pgnlcrm" => look.numerals = Numerals::Roman { in_capitals: false },
                b"pgnucrm" => look.numerals = Numerals::Roman { in_capitals: true },
                b"pgnlcltr" => look.numerals = Numerals::Letters { in_capitals: false },
                b"pgnucltr" => look.numerals = Numerals::Letters { in_capitals: true },
                b"pgbrdropt" => look.border_options = number.number(),
                b"linemod" => look.numbers_lines = number.is_on(),
                b"linebetcol" => look.has_lines_between_columns = number.is_on(),
                b"pgbrdrt" => side = Some(Side::Top),
                b"pgbrdrb" => side = Some(Side::Bottom),
                b"pgbrdrl" => side = Some(Side::Left),
                b"pgbrdrr" => side = Some(Side::Right),
                _ => {
                    if let (Some(side), Some(Word::Border(change))) = (side, Word::named(name)) {
                        change(&mut look.borders[side], number);
                    }
                }
            }
        }
        look
    }
}

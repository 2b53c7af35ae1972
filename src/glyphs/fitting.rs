//! Cuts a text into pieces that one font draws at one stretch.

use std::ops::Range;

use super::{CodedGlyph, Coding, DrawingFont, thousandths};
use crate::font::Face;

/// The glyphs of one text.
#[derive(Default)]
pub(crate) struct EncodedText {
    pub pieces: Vec<GlyphRun>,
    /// One byte or two for each glyph, as its font takes them.
    pub codes: Vec<u8>,
    /// The first character that no font has.
    pub missing: Option<char>,
    /// The first character of a script that cannot be set one letter after another.
    pub unshaped: Option<char>,
}

pub(crate) struct GlyphRun {
    pub coding: Coding,
    /// In [`Lettering::codes`].
    pub codes: Range<usize>,
    /// How many of its glyphs take room. With none, it is one accent on the letter before.
    pub letters: usize,
    /// The font lacks the face's style, which must be imitated.
    pub needs_bold: bool,
    pub needs_italic: bool,
    /// What the layout gave it, in 1/2048 em.
    room: u64,
    /// What its glyphs take, in 1/1000 em.
    width: u64,
    /// Each glyph is as wide as its room.
    is_exact: bool,
    has_space: bool,
}

impl EncodedText {
    pub(super) fn clear(&mut self) {
        self.pieces.clear();
        self.codes.clear();
        (self.missing, self.unshaped) = (None, None);
    }

    pub(super) fn push(
        &mut self,
        character: char,
        glyph: CodedGlyph,
        font: &DrawingFont,
        face: &Face,
    ) {
        let start = self.codes.len();
        let [high, low] = glyph.code.to_be_bytes();
        let [has_bold, has_italic] = match font {
            DrawingFont::File(file) => {
                self.codes.push(high);
                [file.is_bold(), file.is_italic()]
            }
            DrawingFont::Standard(font) => [!font.is_symbol(); 2],
            DrawingFont::Boxes => {
                self.missing.get_or_insert(character);
                [true; 2]
            }
        };
        self.codes.push(low);
        if needs_shaping(character) {
            self.unshaped.get_or_insert(character);
        }
        let piece = GlyphRun {
            coding: glyph.coding,
            codes: start..self.codes.len(),
            letters: usize::from(glyph.room > 0),
            needs_bold: face.is_bold() && !has_bold,
            needs_italic: face.is_italic() && !has_italic,
            room: glyph.room.into(),
            width: glyph.width.into(),
            is_exact: glyph.width == thousandths(glyph.room),
            has_space: character.is_whitespace(),
        };
        match self.pieces.last_mut() {
            Some(last) if last.goes_on_with(&piece) => last.extend(&piece),
            _ => self.pieces.push(piece),
        }
    }
}

impl GlyphRun {
    /// The room that the layout gave it, in ems.
    pub(crate) fn room(&self) -> f64 {
        self.room as f64 / 2048.0
    }

    /// What its glyphs take before they are stretched, in ems.
    pub(crate) fn width(&self) -> f64 {
        if self.is_exact { self.room() } else { self.width as f64 / 1000.0 }
    }

    /// Stretching more than one word at a time would move the words from their places.
    fn goes_on_with(&self, next: &Self) -> bool {
        self.coding == next.coding
            && self.letters > 0
            && next.letters > 0
            && (self.is_exact && next.is_exact || !self.has_space && !next.has_space)
    }

    fn extend(&mut self, next: &Self) {
        self.codes.end = next.codes.end;
        self.letters += next.letters;
        self.room += next.room;
        self.width += next.width;
        self.is_exact &= next.is_exact;
        self.has_space |= next.has_space;
    }
}

/// Scripts that run from right to left, or whose letters join or change places.
fn needs_shaping(character: char) -> bool {
    matches!(
        character,
        '\u{590}'..='\u{DFF}'
            | '\u{F00}'..='\u{109F}'
            | '\u{1100}'..='\u{11FF}'
            | '\u{1780}'..='\u{18AF}'
            | '\u{FB1D}'..='\u{FDFF}'
            | '\u{FE70}'..='\u{FEFC}'
    )
}

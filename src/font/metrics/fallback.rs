//! Measures characters that take no room, and characters that a font lacks.

use unicode_width::UnicodeWidthChar;

use crate::font::sfnt::EM;
use crate::font::{Extent, Glyph, GlyphSource, tables};

/// SimSun and MS Mincho, which Word falls back on: 220 and 36 of 256 units.
pub(crate) const EAST_ASIAN_EXTENT: Extent = east_asian_extent(1760, 288);

/// The ascent of Segoe UI and the descent of Courier New: the largest of the usual substitutes.
pub(crate) const GUESSED_EXTENT: Extent = Extent { ascent: 2210, descent: 615 };

/// Word draws many signs in Segoe UI Emoji, which is well over an em wide.
const WIDEST_SIGN: u16 = EM / 5 * 7;

/// Word spaces an East Asian font at 83/64 of its height (1.2969 em for SimSun and MS Mincho, as
/// the oxi project measured). Half of the extra goes above the line and half below.
pub(crate) const fn east_asian_extent(ascent: i32, descent: i32) -> Extent {
    let extra = (ascent + descent) * 19 / 64;
    Extent { ascent: ascent + extra - extra / 2, descent: descent + extra / 2 }
}

/// Combining marks, joiners, the soft hyphen, and controls that layout handles or Word ignores.
pub(super) fn has_no_width(character: char) -> bool {
    match character {
        // Half-width voicing marks extend a grapheme, yet take a cell of their own.
        '\u{FF9E}' | '\u{FF9F}' => false,
        '\0' | '\t' | '\n' | '\u{B}' | '\u{C}' | '\r' | '\u{AD}' => true,
        _ => character.width() == Some(0),
    }
}

/// The advance of a character that only Chinese, Japanese and Korean fonts have.
pub(super) fn east_asian_advance(character: char) -> Option<u16> {
    match character {
        '\u{FF61}'..='\u{FFDC}' | '\u{FFE8}'..='\u{FFEE}' => Some(EM / 2),
        '\u{1100}'..='\u{11FF}'
        | '\u{2E80}'..='\u{A4CF}'
        | '\u{AC00}'..='\u{D7FF}'
        | '\u{F900}'..='\u{FAFF}'
        | '\u{FE10}'..='\u{FE6F}'
        | '\u{FF01}'..='\u{FFE6}'
        | '\u{20000}'..='\u{3FFFF}' => Some(EM),
        _ => None,
    }
}

pub(crate) fn is_east_asian(character: char) -> bool {
    east_asian_advance(character).is_some()
}

/// The measure of a character that the face lacks.
pub(crate) fn glyph(character: char, bold: bool) -> Glyph {
    if let Some(advance) = east_asian_advance(character) {
        return Glyph { advance, source: GlyphSource::EastAsian };
    }
    let widest = tables::look_up(tables::widest::STYLES[usize::from(bold)], character);
    let advance = match widest {
        Some(advance) if character.is_alphabetic() || character.is_ascii() => advance,
        // An East Asian font may draw the sign, at full width.
        Some(advance) => advance.max(EM),
        // Signs start at U+2000, and count Roman numerals among their letters.
        None if character < '\u{2000}' => EM,
        None => WIDEST_SIGN,
    };
    Glyph { advance, source: GlyphSource::Guessed }
}

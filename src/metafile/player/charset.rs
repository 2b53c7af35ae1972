//! Decodes the text of a record, from UTF-16, a code page or glyph numbers.

use crate::charset::{self, Charset};
use crate::metafile::SceneFont;
use crate::metafile::canvas::Canvas;

/// A character, and how many of the record's codes it took.
pub(super) type Decoded = (char, usize);

pub(super) fn from_utf16(codes: &[u16], font: &SceneFont, canvas: &mut Canvas) -> Vec<Decoded> {
    let family = font.family.to_ascii_lowercase();
    if family.contains("dings") || family.contains("dingbats") {
        canvas.note_unplayed("signs in a dingbat font");
    }
    let decoded = char::decode_utf16(codes.iter().copied()).map(|character| {
        let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
        let sign = if family == "symbol" { symbol(character) } else { None };
        (sign.unwrap_or(character), character.len_utf16())
    });
    decoded.collect()
}

/// Windows takes a Symbol code as it is, or moved to the private use area.
fn symbol(code: char) -> Option<char> {
    let code = u32::from(code);
    let byte = u8::try_from(code.checked_sub(0xf000).unwrap_or(code)).ok()?;
    matches!(byte, 0x20..0x7f | 0xa0..).then(|| charset::symbol(byte))
}

/// Text in the code page of a GDI character set.
pub(super) fn from_bytes(
    bytes: &[u8],
    charset: u8,
    font: &SceneFont,
    canvas: &mut Canvas,
) -> Vec<Decoded> {
    let encoding = match Charset::of_font(charset.into()).unwrap_or(Charset::WESTERN) {
        Charset::CodePage(encoding) if !font.family.eq_ignore_ascii_case("symbol") => encoding,
        _ => {
            let codes: Vec<u16> = bytes.iter().map(|byte| (*byte).into()).collect();
            return from_utf16(&codes, font, canvas);
        }
    };
    let is_one_byte = |character: char| {
        encoding.is_single_byte() || matches!(character, '\0'..='\x7f' | '\u{ff61}'..='\u{ff9f}')
    };
    let text = encoding.decode_without_bom_handling(bytes).0;
    text.chars().map(|character| (character, if is_one_byte(character) { 1 } else { 2 })).collect()
}

/// Glyph numbers mean something only in one font file. Windows' three core fonts start with
/// ASCII at glyph 3, in TrueType's standard order.
pub(super) fn from_glyphs(glyphs: &[u16], font: &SceneFont, canvas: &mut Canvas) -> Vec<Decoded> {
    let core = ["Arial", "Times New Roman", "Courier New"];
    let is_core = core.iter().any(|name| name.eq_ignore_ascii_case(&font.family));
    let decode = |glyph: &u16| match glyph {
        3..=97 if is_core => (char::from(*glyph as u8 + 29), 1),
        _ => {
            canvas.note_unplayed("text given as glyph numbers");
            (char::REPLACEMENT_CHARACTER, 1)
        }
    };
    glyphs.iter().map(decode).collect()
}

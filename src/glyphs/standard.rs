//! Describes the fonts that every PDF reader has, which need no file.

use crate::charset::symbol_code;
use crate::font::{Face, FaceRequest, FileGlyph, Fonts};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StandardFamily {
    Times,
    Helvetica,
    Courier,
    Symbol,
}

#[derive(Clone)]
pub(crate) struct StandardFont {
    /// As PDF names it.
    pub name: &'static str,
    /// The built-in metrics, which are the same.
    metrics: Face,
}

impl StandardFont {
    pub(super) fn new(family: StandardFamily, bold: bool, italic: bool) -> Self {
        let styles = match family {
            StandardFamily::Times => {
                ["Times-Roman", "Times-Bold", "Times-Italic", "Times-BoldItalic"]
            }
            StandardFamily::Helvetica => {
                ["Helvetica", "Helvetica-Bold", "Helvetica-Oblique", "Helvetica-BoldOblique"]
            }
            StandardFamily::Courier => {
                ["Courier", "Courier-Bold", "Courier-Oblique", "Courier-BoldOblique"]
            }
            StandardFamily::Symbol => ["Symbol"; 4],
        };
        let name = styles[usize::from(bold) + 2 * usize::from(italic)];
        Self {
            name,
            metrics: Fonts::default().face(&FaceRequest { name, ..FaceRequest::default() }),
        }
    }

    /// Symbol has an encoding of its own. The others are used in that of Windows.
    pub(crate) fn is_symbol(&self) -> bool {
        self.name == "Symbol"
    }

    pub(super) fn glyph(&self, character: char) -> Option<FileGlyph> {
        let code = if self.is_symbol() { symbol_code(character) } else { windows_code(character) }?;
        let advance = super::thousandths(self.metrics.glyph(character).advance);
        Some(FileGlyph { index: code.into(), cid: code.into(), advance })
    }
}

/// The byte of a character in Windows-1252.
pub(super) fn windows_code(character: char) -> Option<u8> {
    let mut buffer = [0; 4];
    let (bytes, _, is_lacking) =
        encoding_rs::WINDOWS_1252.encode(character.encode_utf8(&mut buffer));
    bytes.first().copied().filter(|_| !is_lacking && !character.is_control())
}

//! Looks up the width of a character that a font has, in a built-in table or a font file.

use std::sync::Arc;

use super::fallback::east_asian_advance;
use crate::font::sfnt::{EM, FontFile};
use crate::font::tables::{self, Runs};

/// The advances of the characters that a font has.
#[derive(Clone, Debug)]
pub(crate) enum Widths {
    Table(Runs),
    /// Another table's advances, in thousandths of their size.
    Scaled(Runs, u16),
    /// Courier New's characters, all with this advance.
    Fixed(u16),
    Symbol,
    /// An East Asian font whose Latin letters are half an em wide.
    HalfWidthLatin,
    /// An East Asian font whose Latin letters have these advances.
    ProportionalLatin(Runs),
    File(Arc<FontFile>),
    /// A regular font standing in for its missing bold.
    Emboldened(Arc<FontFile>),
}

impl Widths {
    pub(crate) fn advance(&self, character: char) -> Option<u16> {
        match self {
            Self::Table(runs) => tables::look_up(runs, character),
            Self::Scaled(runs, thousandths) => {
                Some(scale(tables::look_up(runs, character)?, *thousandths))
            }
            Self::Fixed(advance) => {
                tables::look_up(tables::courier::STYLES[0], character).map(|_| *advance)
            }
            Self::Symbol => tables::symbol::advance(character),
            Self::HalfWidthLatin => in_east_asian_font(character, Some(EM / 2)),
            Self::ProportionalLatin(runs) => {
                in_east_asian_font(character, tables::look_up(runs, character))
            }
            Self::File(font) => tables::look_up(&font.runs, character),
            Self::Emboldened(font) => {
                // A true bold is up to a sixth wider (DejaVu Sans), but not in full-width glyphs.
                let advance = tables::look_up(&font.runs, character)?;
                Some(east_asian_advance(character).map_or(scale(advance, 1167), |_| advance))
            }
        }
    }
}

/// The double-byte code pages hold Greek, Cyrillic and signs such as ± and ≥ at full width.
fn in_east_asian_font(character: char, latin: Option<u16>) -> Option<u16> {
    match character {
        '§' | '¨' | '°' | '±' | '´' | '¶' | '·' | '×' | '÷' | '¤' => Some(EM),
        ' '..='~' | '\u{A1}'..='\u{17F}' => latin,
        '\u{2C7}'..='\u{4FF}' | '\u{2010}'..='\u{26FF}' => Some(EM),
        _ => east_asian_advance(character),
    }
}

fn scale(advance: u16, thousandths: u16) -> u16 {
    let scaled = (u32::from(advance) * u32::from(thousandths) + 500) / 1000;
    u16::try_from(scaled).unwrap_or(u16::MAX)
}

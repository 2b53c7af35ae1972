//! Says between which characters a line may end. Word departs from UAX #14: it never breaks
//! `mg/dL`.

use crate::rtf::document::PICTURE;

/// What a character means to line breaking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// Stands before a line's first character.
    Start,
    Letter,
    Space,
    Tab,
    LineBreak,
    /// A hyphen or dash after which the line may end.
    Hyphen,
    SoftHyphen,
    /// A line may end before or after it: Chinese and Japanese letters, pictures and wide spaces.
    Free,
    /// East Asian punctuation that cannot end a line.
    Opener,
    /// East Asian punctuation that cannot start a line.
    Closer,
}

const OPENERS: &str = "〈《「『【〔〖〝（［｛｢￡￥＄";
const CLOSERS: &str = "、。々〉》」』】〕〗〞゛゜ゝゞ・ヽヾ！％），．：；？］｝｡｣､･ﾞﾟ￠";

impl Class {
    #[inline]
    pub(crate) fn of(character: char) -> Self {
        match character {
            ' ' => Self::Space,
            '\t' => Self::Tab,
            '\n' => Self::LineBreak,
            '-' | '\u{2010}' | '\u{2013}' | '\u{2014}' => Self::Hyphen,
            '\u{ad}' => Self::SoftHyphen,
            '\0'..'\u{2000}' => Self::Letter,
            '\u{2002}' | '\u{2003}' | '\u{200b}' | PICTURE => Self::Free,
            '\u{2e80}'..='\u{a4cf}'
            | '\u{f900}'..='\u{faff}'
            | '\u{fe30}'..='\u{fe6f}'
            | '\u{ff01}'..='\u{ffe6}'
            | '\u{20000}'..='\u{3ffff}' => match character {
                _ if character.is_alphabetic() && character > '\u{30ff}' => Self::Free,
                _ if OPENERS.contains(character) => Self::Opener,
                _ if CLOSERS.contains(character) => Self::Closer,
                _ => Self::Free,
            },
            _ => Self::Letter,
        }
    }

    /// Whether a line may end between this and `next`, which starts with `first`.
    #[inline]
    pub(crate) fn breaks_before(self, next: Self, first: char) -> bool {
        match (self, next) {
            (Self::Start, _) | (_, Self::Space | Self::LineBreak) => false,
            (Self::Space | Self::Tab, _) | (_, Self::Tab) => true,
            (Self::Opener, _) | (_, Self::Closer | Self::Hyphen | Self::SoftHyphen) => false,
            (Self::Free | Self::Closer, _) => !"!%),.:;?]}’”".contains(first),
            (Self::Hyphen | Self::SoftHyphen, _) | (_, Self::Free | Self::Opener) => true,
            _ => false,
        }
    }
}

/// What Unicode's rules, as LibreOffice applies them, say of a break between the last visible byte
/// and `next`, where they differ from Word's.
#[inline]
pub(super) fn by_punctuation(last: u8, next: char, word_fits_line: bool) -> Option<bool> {
    match (last, next) {
        (b'(' | b'[' | b'{', _) | (_, ')' | ']' | '}' | ',' | '.' | ':' | ';' | '!' | '?') => {
            Some(false)
        }
        (b'/' | b'\\', 'A'..='Z' | 'a'..='z') if !word_fits_line => Some(true),
        _ => None,
    }
}

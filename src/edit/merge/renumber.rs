//! Rewrites the words that refer to a font, a colour, a style or a list.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::edited;
use crate::rtf::document::CharFormat;
use crate::rtf::mark::Edit;
use crate::rtf::syntax::{Span, Token, Tokens};

/// Maps one member's numbers to the bundle's.
#[derive(Default)]
pub(super) struct NewNumbers {
    pub default_font: i64,
    pub fonts: FxHashMap<i64, i64>,
    pub undefined_font: i64,
    pub colors: Vec<i64>,
    pub styles: Option<BTreeMap<i64, i64>>,
    /// By `\listid`, and by `\ls`.
    pub lists: [FxHashMap<i64, i64>; 2],
}

impl NewNumbers {
    /// A word with its new number, if it has one that differs.
    pub(super) fn word(&self, name: &[u8], old: i64) -> Option<String> {
        let new = match name {
            b"f" | b"af" | b"pnf" => self.font(old),
            b"cf" | b"cb" | b"acf" | b"ulc" | b"pncf" | b"brdrcf" | b"highlight" => self.color(old),
            [.., b'c', b'b' | b'f', b'p', b'a', b't'] | b"clcbpatraw" | b"clcfpatraw" => {
                self.color(old)
            }
            b"s" | b"cs" | b"ds" | b"ts" | b"yts" | b"sbasedon" | b"snext" | b"slink" => {
                self.styles.as_ref()?.get(&old).copied().unwrap_or(0)
            }
            b"listid" => *self.lists[0].get(&old)?,
            b"ls" => self.lists[1].get(&old).copied().unwrap_or(0),
            _ => return None,
        };
        (new != old).then(|| format!(r"\{}{new}", String::from_utf8_lossy(name)))
    }

    pub(super) fn format(&self, format: CharFormat) -> CharFormat {
        let font = format.font.map_or(self.default_font, |font| self.font(font.into()));
        let [color, background] =
            [format.color, format.background].map(|old| self.color(old.into()) as u16);
        CharFormat { font: Some(font as i32), color, background, ..format }
    }

    fn font(&self, old: i64) -> i64 {
        self.fonts.get(&old).copied().unwrap_or(self.undefined_font)
    }

    fn color(&self, old: i64) -> i64 {
        usize::try_from(old).ok().and_then(|old| self.colors.get(old)).copied().unwrap_or(0)
    }

    pub(super) fn applied(&self, source: &[u8], span: Span) -> Vec<u8> {
        let edit = |(token, span)| match token {
            Token::Word(name, Some(old)) => Some(Edit::replace(span, self.word(name, old)?)),
            _ => None,
        };
        edited(source, span, Tokens::within(source, span).filter_map(edit).collect())
    }
}

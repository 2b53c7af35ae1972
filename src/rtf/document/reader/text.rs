//! Reads text in all its spellings: plain, raw 8-bit, `\'hh`, `\uN` and control symbols.

use super::{DocumentReader, Sink};
use crate::charset::{self, Charset};
use crate::rtf::document::{CharFormat, Id, PAGE_NUMBER, RunKind};
use crate::rtf::syntax::{Span, Token};
use crate::{Error, limits};

/// Printable ASCII that stands for itself.
const IS_PLAIN: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], b' ');
    while byte <= b'~' {
        table[byte as usize] = !matches!(byte, b'{' | b'}' | b'\\');
        byte += 1;
    }
    table
};

/// Bytes wait here, since one character may be spelt as several tokens.
#[derive(Default)]
pub(super) struct Undecoded {
    bytes: Vec<u8>,
    source: Span,
    wants_trail_byte: bool,
    high_surrogate: Option<(u16, Span)>,
    /// Saves looking the font up for each run.
    last_charset: Option<(Id<CharFormat>, Charset)>,
}

impl DocumentReader<'_> {
    #[inline]
    pub(super) fn text(&mut self, mut text: &[u8], span: Span) {
        let is_symbol_font = self.charset() == Charset::Symbol;
        while let Some((&first, rest)) = text.split_first() {
            let start = span.end() - text.len();
            let plain = if is_symbol_font || self.undecoded.wants_trail_byte {
                &[]
            } else {
                plain_prefix(text)
            };
            if plain.is_empty() {
                self.byte(first, Span::new(start, start + 1));
                text = rest;
            } else {
                self.decode_pending();
                self.add_verbatim(plain, Span::new(start, start + plain.len()));
                text = &text[plain.len()..];
            }
        }
    }

    /// Reads the rest of `{text\cell}` at once, as SAS writes most cells. Returns whether it did.
    #[inline]
    pub(super) fn plain_cell(&mut self) -> Result<bool, Error> {
        const CELL: &[u8] = br"\cell}";
        let (start, rest) = (self.tokens.offset(), self.tokens.rest());
        let is_plain = |byte: &&u8| IS_PLAIN[usize::from(**byte)];
        let (text, rest) = rest.split_at(rest.iter().take_while(is_plain).count());
        let is_usual = self.sink == Sink::Story && self.groups.len() < limits::NESTING;
        if !(rest.starts_with(CELL) && is_usual)
            || self.undecoded.wants_trail_byte
            || self.charset() == Charset::Symbol
        {
            return Ok(false);
        }
        let end = start + text.len();
        if !text.is_empty() {
            self.add_verbatim(text, Span::new(start, end));
        }
        self.tokens.advance(text.len() + CELL.len());
        self.end_cell(end)?;
        self.check_format_count().map(|()| true)
    }

    pub(super) fn byte(&mut self, byte: u8, span: Span) {
        let is_lead = !self.undecoded.wants_trail_byte && self.charset().is_lead_byte(byte);
        let pending = &mut self.undecoded;
        pending.wants_trail_byte = is_lead;
        pending.source = if pending.bytes.is_empty() { span } else { pending.source.through(span) };
        match byte {
            b'\t' | b' '.. => pending.bytes.push(byte),
            // Word's own code for a line break.
            0x0b => pending.bytes.push(b'\n'),
            _ => {}
        }
    }

    pub(super) fn symbol(&mut self, symbol: u8, span: Span) {
        if self.undecoded.wants_trail_byte {
            return self.byte(symbol, span);
        }
        self.decode_pending();
        match symbol {
            b'\\' | b'{' | b'}' => self.sign(symbol.into(), span),
            b'~' => self.sign('\u{a0}', span),
            b'-' => self.sign('\u{ad}', span),
            b'_' => self.sign('\u{2011}', span),
            _ => {}
        }
    }

    pub(super) fn sign(&mut self, sign: char, span: Span) {
        let kind = if sign == PAGE_NUMBER { RunKind::Field } else { RunKind::Decoded };
        self.add_text(sign.encode_utf8(&mut [0; 4]), kind, span);
    }

    pub(super) fn unicode(&mut self, number: i32, word: Span) {
        let split_text = self.skip_fallback();
        let mut span = Span::new(word.start(), self.tokens.offset() - split_text.len());
        let mut code = (if number < 0 { number + 0x1_0000 } else { number }) as u32;
        match (self.undecoded.high_surrogate.take(), code) {
            (Some((high, first)), 0xdc00..0xe000) => {
                code = 0x1_0000 + ((u32::from(high) - 0xd800) << 10) + (code - 0xdc00);
                if first.end() == span.start() {
                    span = first.through(span);
                }
            }
            (_, 0xd800..0xdc00) => self.undecoded.high_surrogate = Some((code as u16, span)),
            _ => {}
        }
        let sign = match code {
            0xd800..0xdc00 | 0..=8 | 12..32 => None,
            10 | 11 => Some('\n'),
            // Word saves the Symbol font's signs in this private range.
            0xf020..=0xf0ff if self.charset() == Charset::Symbol => {
                Some(charset::symbol(code as u8))
            }
            _ => Some(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)),
        };
        if let Some(sign) = sign {
            self.add_text(sign.encode_utf8(&mut [0; 4]), RunKind::Decoded, span);
            self.story.join_letters(&mut self.document);
        }
        self.text(split_text, Span::new(span.end(), self.tokens.offset()));
    }

    /// Skips the fallback after a `\uN`, as the `?` in `\u8805?`. Returns what is left of the text
    /// token.
    fn skip_fallback<'s>(&mut self) -> &'s [u8]
    where
        Self: 's,
    {
        let mut left = usize::from(self.formatting.fallback_length);
        while left > 0 {
            let mut ahead = self.tokens.clone();
            match ahead.next() {
                Some((Token::Text(text), _)) if text.len() > left => {
                    self.tokens = ahead;
                    return &text[left..];
                }
                Some((Token::Text(text), _)) => left -= text.len(),
                Some((Token::LineEnd, _)) => {}
                Some((Token::Hex(_) | Token::Symbol(_) | Token::Word(..), _)) => left -= 1,
                _ => break,
            }
            self.tokens = ahead;
        }
        &[]
    }

    #[inline(always)]
    pub(super) fn decode_pending(&mut self) {
        if !self.undecoded.bytes.is_empty() {
            self.decode();
        }
    }

    fn decode(&mut self) {
        let mut text = String::new();
        self.charset().decode(&self.undecoded.bytes, &mut text);
        self.undecoded.bytes.clear();
        self.undecoded.wants_trail_byte = false;
        self.add_text(&text, RunKind::Decoded, self.undecoded.source);
    }

    #[inline]
    fn add_verbatim(&mut self, text: &[u8], source: Span) {
        if self.sink != Sink::Story {
            return self.add_text(&String::from_utf8_lossy(text), RunKind::Decoded, source);
        }
        let format = self.formatting.character(&mut self.document);
        self.story.add_verbatim(&mut self.document, text, format, source);
    }

    pub(super) fn add_text(&mut self, text: &str, kind: RunKind, source: Span) {
        let format = self.formatting.character(&mut self.document);
        if self.sink == Sink::Story {
            return self.story.add_decoded(&mut self.document, text, format, kind, source);
        }
        if self.sink == Sink::FieldInstruction {
            self.field.add_instruction(text);
        }
        if !text.trim().is_empty() {
            self.field.format = Some(format);
        }
    }

    #[inline]
    fn charset(&mut self) -> Charset {
        let format = self.formatting.character(&mut self.document);
        if let Some((_, charset)) = self.undecoded.last_charset.filter(|last| last.0 == format) {
            return charset;
        }
        let document = &self.document;
        let of_font = document.font(&document.char_formats[format]).and_then(|font| font.charset);
        let charset = of_font.unwrap_or_else(|| Charset::of_document(document.settings.code_page));
        self.undecoded.last_charset = Some((format, charset));
        charset
    }
}

/// The printable ASCII with which `text` starts.
#[inline]
fn plain_prefix(text: &[u8]) -> &[u8] {
    let length = text.iter().position(|byte| !(b' '..=b'~').contains(byte)).unwrap_or(text.len());
    &text[..length]
}

//! Finds a member's tables, and the source of each font and style in them.

use std::collections::BTreeMap;

use memchr::memmem;

use crate::edit::rtf::words::append;
use crate::rtf::document::{CharFormat, Document};
use crate::rtf::syntax::{Span, Token, Tokens};

/// What follows `word` in its group; empty if there is none.
pub(super) fn table(source: &[u8], word: &[u8]) -> Span {
    let Some(offset) = memmem::find(source, word) else { return Span::default() };
    let mut tokens = Tokens::at(source, offset);
    tokens.next();
    let start = tokens.offset();
    if tokens.skip_group() { Span::new(start, tokens.offset() - 1) } else { Span::default() }
}

/// The source of each font's entry after its `\fN`, by that number. An entry need not be in a
/// group.
pub(super) fn font_entries(document: &Document) -> BTreeMap<i64, Vec<u8>> {
    let source = document.source;
    let (mut tokens, mut entries) =
        (Tokens::within(source, table(source, br"\fonttbl")), BTreeMap::new());
    while let Some((token, word)) = tokens.next() {
        let Token::Word(b"f", Some(number)) = token else { continue };
        let (mut ahead, mut end) = (tokens.clone(), word.end());
        while let Some((token, span)) = ahead.next() {
            match token {
                Token::Close | Token::Word(b"f", _) => break,
                Token::Open => _ = ahead.skip_group(),
                Token::Text(text) if text.contains(&b';') => {
                    end = span.start() + memchr::memchr(b';', text).unwrap_or(0);
                    break;
                }
                _ => {}
            }
            end = ahead.offset();
        }
        tokens.advance(end - word.end());
        // A name is in the code page of its document, unless the font has one of its own.
        let font = document
            .font(&CharFormat { font: i32::try_from(number).ok(), ..CharFormat::default() });
        let is_foreign = font.is_some_and(|font| !font.name.is_ascii() && !font.has_charset());
        let mut entry = Vec::new();
        if is_foreign {
            entry.extend(format!(r"\cpg{}", document.settings.code_page).bytes());
        }
        append(&mut entry, Span::new(word.end(), end).of(source));
        entry.push(b';');
        entries.insert(number, entry);
    }
    entries
}

pub(super) struct StyleEntry {
    /// From after its brace to the end of its name.
    pub span: Span,
    pub number: i64,
    pub name: Vec<u8>,
}

/// SAS puts nine styles into one group, as `{\s1 t1;\s2 t2;..}`.
pub(super) fn style_entries(source: &[u8], sheet: Span) -> Vec<StyleEntry> {
    let (mut tokens, mut entries) = (Tokens::within(source, sheet), Vec::new());
    while let Some((_, open)) = tokens.find(|(token, _)| *token == Token::Open) {
        let (mut start, mut number, mut name) = (open.end(), None, Vec::new());
        while let Some((token, span)) = tokens.next() {
            let end = match token {
                Token::Close => Some(span.start()),
                Token::Text(text) => memchr::memchr(b';', text).map(|at| span.start() + at),
                _ => None,
            };
            match token {
                Token::Open => _ = tokens.skip_group(),
                Token::Word(b"s" | b"cs" | b"ds" | b"ts", stated) => number = number.or(stated),
                Token::Text(_) | Token::Hex(_) => {
                    name.extend(&source[span.start()..end.unwrap_or(span.end())])
                }
                _ => {}
            }
            if let Some(end) = end {
                let (entry, name) = (Span::new(start, end), std::mem::take(&mut name));
                let number = number.take().or((start == open.end()).then_some(0));
                entries.extend(number.map(|number| StyleEntry { span: entry, number, name }));
                start = span.end();
            }
            if token == Token::Close {
                break;
            }
        }
    }
    entries
}

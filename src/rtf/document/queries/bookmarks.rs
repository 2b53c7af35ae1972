//! Finds the bookmarks that links and fields point to.

use memchr::memmem;
use rustc_hash::FxHashSet;

use crate::rtf::document::Document;
use crate::rtf::syntax::{Span, Token, Tokens};

impl Document<'_> {
    /// The `\bkmkstart` and `\bkmkend` groups in `span` whose name some field's instruction has.
    pub(crate) fn linked_bookmarks(&self, span: Span) -> Vec<Span> {
        if memmem::find(span.of(self.source), br"\bkmk").is_none() {
            return Vec::new();
        }
        let targets = self.link_targets.get_or_init(|| words_of_instructions(self.source));
        let mut tokens = Tokens::within(self.source, span);
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some((token, word)) = tokens.next() {
            if let Token::Word(side @ (b"bkmkstart" | b"bkmkend"), _) = token {
                let name = text_of_group(&mut tokens).trim_ascii().to_vec();
                // SAS writes each bookmark twice:
                // `{\upr{\*\bkmkstart IDX}{\*\ud{\*\bkmkstart IDX}}}`.
                if targets.contains(&name) && seen.insert((side, name)) {
                    found.push(Span::new(word.start(), tokens.offset() - 1));
                }
            }
        }
        found
    }
}

/// Every word of every field instruction. Any kind of field may name a bookmark, so all count.
fn words_of_instructions(source: &[u8]) -> FxHashSet<Vec<u8>> {
    let (mut words, mut done_to) = (FxHashSet::default(), 0);
    for start in memmem::find_iter(source, br"\fldinst") {
        if start >= done_to {
            let mut tokens = Tokens::at(source, start);
            let text = text_of_group(&mut tokens);
            let found = text.split(|byte| b" \t\"#".contains(byte)).filter(|word| !word.is_empty());
            words.extend(found.map(<[u8]>::to_vec));
            done_to = tokens.offset();
        }
    }
    words
}

/// Moves past the group's closing brace. The text is in capitals, as Word ignores a name's case.
fn text_of_group(tokens: &mut Tokens) -> Vec<u8> {
    let (mut text, mut depth) = (Vec::new(), 0_usize);
    for (token, _) in tokens {
        match token {
            Token::Open => depth += 1,
            Token::Close if depth == 0 => break,
            Token::Close => depth -= 1,
            Token::Text(bytes) => text.extend(bytes.to_ascii_uppercase()),
            Token::Hex(byte) => text.push(byte),
            Token::Symbol(b'\\') => text.push(b' '),
            _ => {}
        }
    }
    text
}

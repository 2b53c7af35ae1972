//! Checks that each bookmark that a link or field points to is still there, and not doubled.

use memchr::memmem;
use rustc_hash::FxHashMap;

use crate::rtf::syntax::{Token, Tokens};
use crate::verify::{Fault, Verdict};

/// A name or an instruction is read no further, so that nested ones stay cheap.
const LONGEST_GROUP: usize = 1_024;

/// How often each bookmark starts. SAS writes some twice, for readers with and without Unicode.
pub(crate) struct Bookmarks(FxHashMap<String, usize>);

/// The offset of each group that `word` names, and its text in lower case.
fn groups<'s>(source: &'s [u8], word: &'static str) -> impl Iterator<Item = (usize, String)> + 's {
    memmem::find_iter(source, word).map(|start| {
        let (mut text, mut depth) = (Vec::new(), 1);
        for (token, _) in Tokens::at(&source[..source.len().min(start + LONGEST_GROUP)], start) {
            match token {
                Token::Open => depth += 1,
                Token::Close if depth == 1 => break,
                Token::Close => depth -= 1,
                Token::Text(bytes) => text.extend(bytes),
                Token::Hex(byte) | Token::Symbol(byte @ b'\\') => text.push(byte),
                _ => {}
            }
        }
        (start, text.into_iter().map(|byte| char::from(byte.to_ascii_lowercase())).collect())
    })
}

/// The bookmark in this file that a field's instruction points to.
fn target(instruction: &str) -> Option<&str> {
    let mut words = instruction.split([' ', '"']).filter(|word| !word.is_empty());
    match (words.next()?, words.next()?) {
        ("ref" | "pageref" | "noteref", name) => Some(name),
        ("hyperlink", r"\l") => words.next(),
        ("hyperlink", address) => address.strip_prefix('#'),
        _ => None,
    }
}

impl Bookmarks {
    pub(crate) fn of(source: &[u8]) -> Self {
        let mut counts = FxHashMap::default();
        for (_, name) in groups(source, r"\bkmkstart") {
            *counts.entry(name.trim().to_owned()).or_default() += 1;
        }
        Self(counts)
    }

    pub(crate) fn check(&self, output: &[u8]) -> Verdict {
        if self.0.is_empty() {
            return Ok(());
        }
        let mut now = None;
        for (offset, instruction) in groups(output, r"\fldinst") {
            let Some((name, was)) =
                target(&instruction).and_then(|name| self.0.get_key_value(name))
            else {
                continue;
            };
            let cause = match now.get_or_insert_with(|| Self::of(output)).0.get(name) {
                None => "the bookmark that this link or field points to is gone",
                Some(is) if is > was => "the bookmark that this link or field points to is doubled",
                Some(_) => continue,
            };
            return Err(Fault::at_byte(offset, cause));
        }
        Ok(())
    }
}

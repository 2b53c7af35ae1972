//! Compares shapes, text boxes and Word footnotes by digest, since `Document` does not model them.

use rustc_hash::FxHashSet;
use sha2::{Digest, Sha256};

use super::comparison::{Change, Difference, Quote, Subject};
use crate::layout::Layout;
use crate::rtf::document::{Destination, Document, Word};
use crate::rtf::syntax::{Span, Token, Tokens};

/// The objects that only one file has. How often one occurs does not count, since titles repeat.
pub(super) fn differences(documents: [&Document; 2], layouts: [&Layout; 2]) -> Vec<Difference> {
    let objects = documents.map(objects);
    let mut differences = Vec::new();
    for (side, change) in [Change::Removed, Change::Added].into_iter().enumerate() {
        let mut known: FxHashSet<&[u8]> = objects[1 - side].iter().map(|(_, d)| &d[..]).collect();
        for (offset, _) in objects[side].iter().filter(|(_, digest)| known.insert(digest)) {
            let block = documents[side].body.partition_point(|block| block.span.end() <= *offset);
            let quote = Quote {
                page: layouts[side].page_of(block) + 1,
                row: None,
                applies_to_row: None,
                text: format!("[object at byte {offset}]"),
            };
            let [old, new] = [0, 1].map(|each| (each == side).then(|| quote.clone()));
            let subject = Subject::Object;
            differences.push(Difference {
                change,
                subject,
                column: None,
                heading: None,
                old,
                new,
                occurrences: 1,
            });
        }
    }
    differences
}

/// The offset of each object, and a digest of its text and data as they stand in the source.
fn objects(document: &Document) -> Vec<(usize, Vec<u8>)> {
    let mut objects = Vec::new();
    // The reader notes each such object in `doubts`, so most files need no second scan.
    if document.doubts.is_empty() {
        return objects;
    }
    let mut tokens = Tokens::at(document.source, 0);
    while let Some((token, span)) = tokens.next() {
        let Token::Word(name, _) = token else { continue };
        if !matches!(
            Word::named(name),
            Some(Word::Group(Destination::Unmodelled(_) | Destination::Pictured(_)))
        ) {
            continue;
        }
        tokens.skip_group();
        let mut digest = Sha256::new();
        for (token, span) in Tokens::within(document.source, Span::new(span.end(), tokens.offset()))
        {
            if let Token::Text(_) | Token::Hex(_) | Token::Binary(_) | Token::Word(b"u", _) = token
            {
                digest.update(span.of(document.source));
            }
        }
        objects.push((span.start(), digest.finalize().to_vec()));
    }
    objects
}

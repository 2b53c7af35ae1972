//! Splices, and the marks that make them reversible. `docs/marks.md` defines the format.
//!
//! Each pass over a file adds one layer of marks, which says all that is needed to get back that
//! pass's input. Later layers treat earlier marks as any other bytes.

mod read;
mod undo;

use std::collections::BTreeMap;
use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD as BASE64;
use sha2::{Digest, Sha256};

pub(crate) use read::{Layer, Marked, insertions};
pub(crate) use undo::original;
pub use undo::{Undone, undo};

use crate::syntax::Span;
use crate::{Error, limits, parallel};

const FORMAT_VERSION: u32 = 1;
const OPENING: &str = r"{\*\rtfpage ";

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident = $name:literal,)+) => {
        /// What a splice does. The names are stored in files, and never change.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Kind {
            $($(#[$doc])* $kind,)+
        }

        impl Kind {
            pub(crate) const ALL: &[Self] = &[$(Self::$kind),+];

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => $name,)+
                }
            }
        }
    };
}

kinds! {
    /// A new page or section break.
    Break = "break",
    /// An author's break, written so that every renderer keeps it.
    Rebreak = "rebreak",
    Titles = "titles",
    Headings = "headings",
    Footnotes = "footnotes",
    /// A group's label, repeated.
    Label = "label",
    /// The user's line under a page that is not the table's last.
    ContinuedBelow = "continued-below",
    /// Space that pushes footnotes to the foot of the page.
    Gap = "gap",
    /// A border added to or taken from a row.
    Rule = "rule",
    /// A value filled into a blank or merged cell.
    Key = "key",
    /// A row's definition, completed or changed: a merge started again, or a column's edge.
    Definition = "definition",
    PageNumber = "page-number",
    /// A blank row dropped at a page's edge.
    Spacer = "spacer",
    /// An old page break, dropped with the titles, headings and footnotes around it.
    Join = "join",
    /// A page header or footer, emptied.
    Margin = "margin",
    /// A typed sign or an escape, written as what it stands for.
    Symbol = "symbol",
    /// A label's hanging indent, in the place of its leading spaces.
    Indent = "indent",
    /// A number's decimal tab, in the place of its leading spaces.
    Decimals = "decimals",
    /// A marked footnote, left off a page that does not carry its marker.
    PageNote = "page-note",
    /// A note of the user's.
    Note = "note",
}

/// Bytes that take the place of a span of the source.
#[derive(Clone, Debug)]
pub(crate) struct Edit {
    pub span: Span,
    pub bytes: Vec<u8>,
}

impl Edit {
    pub(crate) fn replace(span: Span, bytes: impl Into<Vec<u8>>) -> Self {
        Self { span, bytes: bytes.into() }
    }

    pub(crate) fn insert(offset: usize, bytes: impl Into<Vec<u8>>) -> Self {
        Self::replace(Span::empty_at(offset), bytes)
    }

    pub(crate) fn remove(span: Span) -> Self {
        Self::replace(span, [])
    }
}

/// The edits of one pass. Insertions at one offset keep the order in which they were added.
#[derive(Default)]
pub(crate) struct Splices {
    edits: Vec<(Kind, Edit)>,
    inserted: usize,
}

impl Splices {
    pub(crate) fn add(&mut self, kind: Kind, edit: Edit) {
        if !(edit.span.is_empty() && edit.bytes.is_empty()) {
            self.inserted += edit.bytes.len();
            self.edits.push((kind, edit));
        }
    }

    pub(crate) fn extend(&mut self, kind: Kind, edits: impl IntoIterator<Item = Edit>) {
        edits.into_iter().for_each(|edit| self.add(kind, edit));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.edits.is_empty()
    }

    pub(crate) fn spans(&self) -> impl Iterator<Item = (Kind, Span)> {
        self.edits.iter().map(|(kind, edit)| (*kind, edit.span))
    }

    /// How many splices there are of each kind.
    pub(crate) fn counts(&self) -> BTreeMap<Kind, usize> {
        let mut counts = BTreeMap::new();
        self.edits.iter().for_each(|(kind, _)| *counts.entry(*kind).or_default() += 1);
        counts
    }

    /// Refuses to go on once the additions are out of all proportion to the source.
    pub(crate) fn check_size(&self, source: &[u8]) -> Result<(), Error> {
        limits::check_repeats(source, [self.inserted])
    }

    /// The source with the edits made, and marked as layer `number`.
    pub(crate) fn apply(mut self, source: &[u8], number: u8) -> Result<Vec<u8>, Error> {
        self.check_size(source)?;
        self.edits.sort_by_key(|(_, edit)| (edit.span.start(), edit.span.end()));
        let header = |sha256: &str| format!("{OPENING}v{FORMAT_VERSION} {number} {sha256}}}");
        let header_start = self.edits.first().map_or(0, |(_, edit)| edit.span.start());
        let (output, sha256) = parallel::both(
            source,
            || self.write(source, number, &header(&sha256(b""))),
            || sha256(source),
        );
        let (mut output, header) = (output?, header(&sha256));
        output[header_start..][..header.len()].copy_from_slice(header.as_bytes());
        Ok(output)
    }

    fn write(self, source: &[u8], number: u8, header: &str) -> Result<Vec<u8>, Error> {
        let removed: usize = self.edits.iter().map(|(_, edit)| edit.span.len()).sum();
        let marks = header.len() + 64 * self.edits.len();
        let mut output = Vec::with_capacity(source.len() + self.inserted + removed / 3 + marks);
        let mut copied_to = self.edits.first().map_or(0, |(_, edit)| edit.span.start());
        output.extend_from_slice(&source[..copied_to]);
        output.extend_from_slice(header.as_bytes());
        let opening = format!("{OPENING}{number}");
        for (kind, edit) in self.edits {
            let Some(kept) = source.get(copied_to..edit.span.start()) else {
                return Err(
                    crate::verify::failure("two changes overlap").at_byte(source, copied_to)
                );
            };
            for piece in [kept, opening.as_bytes(), b" ", kind.name().as_bytes()] {
                output.extend_from_slice(piece);
            }
            // Writing to a vector cannot fail.
            _ = write!(output, " {:08x}", checksum(&edit.bytes));
            if !edit.span.is_empty() {
                _ = write!(output, " {}", BASE64.encode(edit.span.of(source)));
            }
            for piece in [b"}", &edit.bytes[..], opening.as_bytes(), b"}"] {
                output.extend_from_slice(piece);
            }
            copied_to = edit.span.end();
        }
        output.extend_from_slice(source.get(copied_to..).unwrap_or_default());
        Ok(output)
    }
}

fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Line ends do not count, since a transfer in text mode changes them.
fn checksum(bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    let mut start = 0;
    for end in memchr::memchr2_iter(b'\r', b'\n', bytes).chain([bytes.len()]) {
        hasher.update(&bytes[start..end]);
        start = end + 1;
    }
    hasher.finalize()
}

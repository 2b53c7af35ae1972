//! Reuses the row heights of the input when the output is laid out, so that rows are measured once.
//!
//! A row is recognised by the hash of its text and formats, so one that has changed is measured
//! again.

use std::num::NonZeroU64;

use rustc_hash::FxHashMap;

use super::sizes::Sizes;
use crate::layout::{Layout, Rules, Size};
use crate::rtf::document::{
    Block, Document, Edges, Fingerprints, Merge, RowFormat, RunKind, Typography,
};
use crate::{Fonts, Length};

const NOT_FOUND: u32 = u32::MAX;

/// The row heights of a document, which outlive the document itself.
pub(crate) struct MeasuredRows<'f> {
    fonts: &'f Fonts,
    surroundings: RowSetting,
    /// For each body block, its hash if it is a row whose size follows from what is hashed.
    hashes: Vec<Option<NonZeroU64>>,
    sizes: Vec<(Rules, Sizes)>,
}

/// Everything outside a row that its height depends on: the fonts and settings, and the width that
/// LibreOffice shares among cells that state none.
type RowSetting = (Typography, Length);

fn surroundings(document: &Document) -> RowSetting {
    (document.typography(), document.sections[0].format.column_width())
}

/// Whether a block is a row whose size does not depend on its neighbours, its page's width, the
/// number of pages or a picture's data.
fn has_independent_size(document: &Document, block: &Block) -> bool {
    let Some(row) = block.row() else { return false };
    let RowFormat { cells, edges, .. } = &document.row_formats[row.format];
    let mut runs = document.paragraphs_of(block).iter().flat_map(|one| document.runs(one));
    !cells.is_empty()
        && *edges != Edges::Absent
        && cells.iter().all(|cell| cell.vertical_merge == Merge::None)
        && runs.all(|run| matches!(run.kind, RunKind::Verbatim | RunKind::Decoded))
}

impl<'f> MeasuredRows<'f> {
    /// `layouts` are those of `document` with `fonts`.
    pub(crate) fn new(document: &Document, fonts: &'f Fonts, layouts: &[Layout]) -> Self {
        let prints = Fingerprints::new(document);
        let hash = |block| has_independent_size(document, block).then(|| prints.whole(block));
        let hashes = document.body.iter().map(|block| NonZeroU64::new(hash(block)?)).collect();
        let sizes = layouts.iter().map(|layout| (layout.typesetter.rules, layout.sizes.clone()));
        Self { fonts, surroundings: surroundings(document), hashes, sizes: sizes.collect() }
    }

    pub(crate) fn find_in<'d>(&'d self, document: &'d Document<'d>) -> KnownRows<'d>
    where
        'f: 'd,
    {
        let mut origins = Vec::new();
        if self.surroundings == surroundings(document) {
            let mut positions = FxHashMap::default();
            positions.reserve(self.hashes.iter().flatten().count());
            let rows = self.hashes.iter().copied().zip(0..);
            positions.extend(rows.filter_map(|(hash, position)| Some((hash?.get(), position))));
            let prints = Fingerprints::new(document);
            let origin =
                |block: &Block| block.row().and_then(|_| positions.get(&prints.whole(block)));
            origins.extend(document.body.iter().map(|block| *origin(block).unwrap_or(&NOT_FOUND)));
        }
        KnownRows { document, fonts: self.fonts, origins, sizes: &self.sizes }
    }
}

/// A document, with the sizes that some of its rows had in another.
pub(crate) struct KnownRows<'d> {
    document: &'d Document<'d>,
    fonts: &'d Fonts,
    /// For each body block, the position of the same row in the other document, or [`NOT_FOUND`].
    origins: Vec<u32>,
    sizes: &'d [(Rules, Sizes)],
}

impl<'d> KnownRows<'d> {
    /// The same as [`Layout::new`] gives.
    pub(crate) fn layout(&self, rules: Rules) -> Layout<'d> {
        let settled = rules.for_document(self.document);
        let sizes = self
            .sizes
            .iter()
            .find(|(measured_with, _)| *measured_with == settled)
            .map(|(_, sizes)| sizes);
        let known = |block: usize| -> Option<Size> {
            let origin = self.origins.get(block).filter(|origin| **origin != NOT_FOUND)?;
            Some(sizes?[*origin as usize])
        };
        Layout::with_known_sizes(self.document, self.fonts, rules, known)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn report(font: &str, rows: &[(i32, &str)]) -> Vec<u8> {
        let row = |(width, text): &(i32, &str)| {
            format!(r"\trowd\cellx{width}\pard\plain\intbl\f1 {text}\cell\row ")
        };
        let rows: String = rows.iter().map(row).collect();
        format!(r"{{\rtf1{{\fonttbl{{\f1 {font};}}}}{rows}\pard\par}}").into()
    }

    /// Which rows of `second` are known from `first`. All must have the size of a fresh layout.
    fn known(first: &[u8], second: &[u8]) -> Vec<usize> {
        let fonts = Fonts::default();
        let [first, second] = [first, second].map(|source| Document::read(source).unwrap());
        let layouts = [Layout::new(&first, &fonts, Rules::WORD)];
        let measured = MeasuredRows::new(&first, &fonts, &layouts);
        let rows = measured.find_in(&second);
        for rules in [Rules::WORD, Rules::LIBREOFFICE] {
            let (reused, fresh) = (rows.layout(rules), Layout::new(&second, &fonts, rules));
            assert!(reused.sizes.all().iter().eq(fresh.sizes.all().iter()));
        }
        (0..rows.origins.len()).filter(|block| rows.origins[*block] != NOT_FOUND).collect()
    }

    #[test]
    fn only_a_row_that_is_the_same_in_all_respects_is_known() {
        let (text, field) = ("one two three four", r"page \chpgn");
        let first = report("Arial", &[(900, text), (900, field)]);
        let rows = [
            (900, "one"),
            (900, text),
            (600, text),
            (900, r"\fs40 one two three four"),
            (900, field),
        ];
        assert_eq!(known(&first, &report("Arial", &rows)), [1]);
        assert_eq!(known(&first, &report("Courier New", &rows)), [0; 0]);
    }
}

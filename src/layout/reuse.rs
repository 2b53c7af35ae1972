//! Carries the sizes of rows from one document to another, so that they are measured only once.
//!
//! A row is known by the hash of its text and formats as the second document was read, not by where
//! it ought to be. So one that has changed in any way is measured again.

use std::num::NonZeroU64;

use rustc_hash::FxHashMap;

use super::sizes::Sizes;
use super::{Layout, Rules, Size};
use crate::rtf::document::{
    Block, Document, Edges, Fingerprints, Merge, RowFormat, RunKind, Typography,
};
use crate::{Fonts, Length};

const NO_LIKE: u32 = u32::MAX;

/// What is left of a document's layouts when it has been dropped.
pub(crate) struct MeasuredRows<'f> {
    fonts: &'f Fonts,
    surroundings: RowSetting,
    /// For each body block, its hash if it is a row whose size follows from what is hashed.
    hashes: Vec<Option<NonZeroU64>>,
    sizes: Vec<(Rules, Sizes)>,
}

/// All outside a row that its size depends on. LibreOffice shares the width of the first section
/// among cells that state none.
type RowSetting = (Typography, Length);

fn surroundings(document: &Document) -> RowSetting {
    (document.typography(), document.sections[0].format.column_width())
}

/// Whether a block is a row whose size does not depend on its neighbours, its page's width, the
/// number of pages or a picture's data.
fn stands_alone(document: &Document, block: &Block) -> bool {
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
        let hash = |block| stands_alone(document, block).then(|| prints.whole(block));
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
            origins.extend(document.body.iter().map(|block| *origin(block).unwrap_or(&NO_LIKE)));
        }
        KnownRows { document, fonts: self.fonts, origins, sizes: &self.sizes }
    }
}

/// A document, with the sizes that some of its rows had in another.
pub(crate) struct KnownRows<'d> {
    document: &'d Document<'d>,
    fonts: &'d Fonts,
    /// For each body block, the position of its like in the other document, or [`NO_LIKE`].
    origins: Vec<u32>,
    sizes: &'d [(Rules, Sizes)],
}

impl<'d> KnownRows<'d> {
    /// The same as [`Layout::new`] gives.
    pub(crate) fn layout(&self, rules: Rules) -> Layout<'d> {
        let settled = rules.for_document(self.document);
        let sizes = self.sizes.iter().find(|(own, _)| *own == settled).map(|(_, sizes)| sizes);
        let known = |block: usize| -> Option<Size> {
            let origin = self.origins.get(block).filter(|origin| **origin != NO_LIKE)?;
            Some(sizes?[*origin as usize])
        };
        Layout::knowing(self.document, self.fonts, rules, known)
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
        (0..rows.origins.len()).filter(|block| rows.origins[*block] != NO_LIKE).collect()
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

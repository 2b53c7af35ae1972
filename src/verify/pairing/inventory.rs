//! Notes what a pass's input holds, so that its document can be dropped before the output is read.
//!
//! Most blocks are kept as a hash. Those that a splice changes or removes keep their text.

use memchr::memmem;

use super::margins::Margins;
use crate::Options;
use crate::rtf::document::{Block, Document};
use crate::rtf::mark::{Kind, Splices};
use crate::rtf::syntax::Span;
use crate::verify::reading::{
    Bookmarks, KeptLine, Line, Reading, ending_offset, is_compared, sheet_starts,
};

const SAS_FOOTNOTE_GROUP: &[u8] = br"{\pard\plain\qc{";

/// The little that a pass tells the verifier of its own work.
#[derive(Default)]
pub(crate) struct Claims {
    /// The columns that are said to be filled in, from 1.
    pub filled_columns: Vec<usize>,
    /// The first block of each page that Word makes of the input. Without them, only the written
    /// breaks can make a typed page number true.
    pub word_pages: Vec<usize>,
    /// For each of the author's pages, where an earlier pass has moved it. Empty if none has moved.
    pub moved_to: Vec<usize>,
    /// Repeated lines have their own pages' numbers. Whoever claims this must refuse a finished file
    /// with any page number that is not true.
    pub renumbers_copies: bool,
}

pub(crate) struct Inventory<'o> {
    pub(crate) options: &'o Options,
    pub(crate) filled_columns: Vec<usize>,
    pub(crate) renumbers_copies: bool,
    pub(crate) body: Vec<Item>,
    /// Stored apart from the items, since neighbours mostly have the same.
    pub(crate) positions: Vec<Position>,
    pub(crate) in_margins: Vec<Expected>,
    pub(crate) margins: Margins,
    pub(crate) bookmarks: Bookmarks,
    /// How many pages each sheet has: by its author's breaks, and as Word lays it out.
    pub(crate) pages: [Vec<usize>; 2],
    /// For each sheet, its place in the author's order, of which its typed page number was true.
    pub(crate) authors_order: Vec<usize>,
}

/// A row, or a paragraph with text.
pub(crate) struct Item {
    pub expected: Expected,
    /// In [`Inventory::positions`].
    pub position: u32,
    pub is_blank: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Position {
    pub sheet: u32,
    pub section: u32,
    /// Numbers the runs of adjacent rows. A new `\trhdr` row after data starts a new run.
    pub table: u32,
    /// It stands in the group in which BODYTITLE writes the footnotes of a whole sheet.
    pub is_sas_footnote: bool,
}

/// What the output must show of a block.
pub(crate) enum Expected {
    Whole(u64),
    /// A splice may change its row's definition, but must not merge more cells away.
    Content {
        hash: u64,
        covered_cells: u32,
    },
    /// A splice may change its text.
    Changed(Box<KeptLine>),
    Removed(Kind, Box<KeptLine>),
}

/// The places of a pass's splices, in order. They only decide which text is kept; nothing is
/// accepted because of them.
struct Spliced {
    removals: Vec<(Kind, Span)>,
    texts: Vec<(Kind, Span)>,
    definitions: Vec<(Kind, Span)>,
}

impl Spliced {
    fn new(splices: &Splices) -> Self {
        use Kind::*;
        let of = |kinds: &[Kind]| {
            let mut spans: Vec<_> = splices.spans().filter(|(k, _)| kinds.contains(k)).collect();
            spans.sort_by_key(|(_, span)| (span.start(), span.end()));
            spans
        };
        Self {
            removals: of(&[Spacer, Join, Margin, PageNote]),
            texts: of(&[Key, PageNumber, PageNote, Rebreak]),
            definitions: of(&[Rule, Definition]),
        }
    }

    fn expected(&self, reading: &Reading, block: &Block) -> Expected {
        let touches = |spans: &[(Kind, Span)]| {
            let next = spans.get(spans.partition_point(|(_, s)| s.end() < block.span.start()));
            next.is_some_and(|(_, span)| span.start() <= block.span.end())
        };
        let end = ending_offset(reading.document, block);
        let removal = self.removals.get(self.removals.partition_point(|(_, s)| s.end() <= end));
        let kept = || Box::new(KeptLine::new(reading, block));
        match removal.filter(|(_, span)| span.start() <= end) {
            Some((kind, _)) => Expected::Removed(*kind, kept()),
            None if block.row().is_none() && self.removes_text(reading.document, block) => {
                Expected::Removed(Kind::PageNote, kept())
            }
            None if touches(&self.texts) => Expected::Changed(kept()),
            None if touches(&self.definitions) => Expected::Content {
                hash: reading.hashes.content(block),
                covered_cells: Line::Read(reading, block).covered_cells() as u32,
            },
            None => Expected::Whole(reading.hashes.whole(block)),
        }
    }

    /// Whether `--page-notes` leaves a paragraph blank, as it does one that ends in a break.
    fn removes_text(&self, document: &Document, block: &Block) -> bool {
        let mut runs = document.paragraphs_of(block).iter().flat_map(|p| document.visible_runs(p));
        runs.all(|run| {
            let next = self.removals.partition_point(|(_, span)| span.end() < run.source.end());
            self.removals.get(next).is_some_and(|(kind, span)| {
                *kind == Kind::PageNote && span.start() <= run.source.start()
            })
        })
    }
}

impl<'o> Inventory<'o> {
    pub(crate) fn new(
        document: &Document,
        splices: &Splices,
        options: &'o Options,
        claims: Claims,
    ) -> Self {
        let (reading, spliced) = (Reading::new(document), Spliced::new(splices));
        let starts = sheet_starts(document);
        let (body, positions) = items(&reading, &spliced, &starts);

        let mut authors = vec![0; starts.len()];
        let shown = body.iter().filter(|item| !item.is_blank);
        shown.for_each(|item| authors[positions[item.position as usize].sheet as usize] = 1);
        let mut words = vec![0; starts.len()];
        for block in claims.word_pages {
            words[starts.partition_point(|start| *start <= block) - 1] += 1;
        }
        let mut authors_order: Vec<usize> = (0..starts.len()).collect();
        claims.moved_to.iter().enumerate().for_each(|(from, to)| authors_order[*to] = from);
        let in_margins = document.margin_blocks().filter(|block| is_compared(document, block));
        Self {
            options,
            filled_columns: claims.filled_columns,
            renumbers_copies: claims.renumbers_copies,
            body,
            positions,
            in_margins: in_margins.map(|block| spliced.expected(&reading, block)).collect(),
            margins: Margins::of(&reading),
            bookmarks: Bookmarks::of(document.source),
            pages: [authors, words],
            authors_order,
        }
    }
}

fn items(
    reading: &Reading,
    spliced: &Spliced,
    sheet_starts: &[usize],
) -> (Vec<Item>, Vec<Position>) {
    let document = reading.document;
    let mut items = Vec::with_capacity(document.body.len());
    let (mut position, mut positions) = (Position::default(), Vec::new());
    let mut above = None;
    let sas_group = memmem::Finder::new(SAS_FOOTNOTE_GROUP);
    for (index, block) in document.body.iter().enumerate() {
        let starts_sheet = sheet_starts.get(position.sheet as usize + 1) == Some(&index);
        let is_heading = document.row_format(block).map(|format| format.is_heading);
        let touches = matches!((above, is_heading), (Some(true), Some(_)) | (Some(_), Some(false)));
        above = is_heading;
        position.sheet += u32::from(starts_sheet);
        position.table += u32::from(starts_sheet || !touches);
        position.is_sas_footnote = block.row().is_none()
            && ((position.is_sas_footnote && !starts_sheet)
                || sas_group.find(block.span.of(document.source)).is_some());
        if is_compared(document, block) {
            position.section = document.section_of(index) as u32;
            let is_blank = document.is_blank_block(block);
            if positions.last() != Some(&position) {
                positions.push(position);
            }
            let position = positions.len() as u32 - 1;
            items.push(Item { expected: spliced.expected(reading, block), position, is_blank });
        }
    }
    (items, positions)
}

//! What is kept of the input, so that its document need not be: a hash of each block, and the text
//! of those that a splice changes or removes.

use memchr::memmem;

use super::bookmarks::Bookmarks;
use super::line::{KeptLine, Reading, SeenLine};
use super::margins::Margins;
use super::pages::sheet_starts;
use crate::Options;
use crate::rtf::document::{Block, Document, Ending};
use crate::rtf::mark::{Kind, Splices};
use crate::rtf::syntax::Span;

const SAS_FOOTNOTE_GROUP: &[u8] = br"{\pard\plain\qc{";

/// What the summary and the manifest say of a pass.
#[derive(Default)]
pub(crate) struct Claims {
    /// The columns that are said to be filled in, from 1.
    pub filled_columns: Vec<usize>,
    /// The first block of each page that Word makes of the input. Without them, only the written
    /// breaks can make a typed page number true.
    pub word_pages: Vec<usize>,
}

pub(crate) struct Inventory<'o> {
    pub(super) options: &'o Options,
    pub(super) filled_columns: Vec<usize>,
    pub(super) body: Vec<InventoryItem>,
    /// Items that follow each other mostly share one.
    pub(super) positions: Vec<InventoryPosition>,
    pub(super) in_margins: Vec<Print>,
    pub(super) margins: Margins,
    pub(super) bookmarks: Bookmarks,
    /// How many pages each sheet has: by its author's breaks, and as Word lays it out.
    pub(super) pages: [Vec<usize>; 2],
}

/// A row, or a paragraph with text.
pub(super) struct InventoryItem {
    pub print: Print,
    /// In [`Inventory::positions`].
    pub position: u32,
    pub is_blank: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct InventoryPosition {
    pub sheet: u32,
    pub section: u32,
    /// The same for rows that touch, unless `\trhdr` starts again between them.
    pub table: u32,
    /// It stands in the group in which BODYTITLE writes the footnotes of a whole sheet.
    pub is_sas_footnote: bool,
}

/// What the output must show of a block.
pub(super) enum Print {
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

/// Blank paragraphs come and go with page breaks. The comparison of bytes covers them.
pub(super) fn counts(document: &Document, block: &Block) -> bool {
    block.row().is_some() || !document.is_blank_block(block)
}

/// An offset inside the word that ends a block.
pub(super) fn last_word(document: &Document, block: &Block) -> usize {
    match (block.row(), document.paragraphs_of(block)) {
        (None, [paragraph]) if block.ending() == Some(Ending::EndOfStory) => {
            paragraph.end().saturating_sub(1)
        }
        (None, [paragraph]) => paragraph.end(),
        _ => block.span.end() - 1,
    }
}

/// An offset that tells whose a block is. The author's last words may be closed by a splice, as
/// in `Last words\par{footer}\page`, so a paragraph with text is known by its first run.
pub(super) fn own_word(document: &Document, block: &Block) -> usize {
    let text = document.paragraphs_of(block).first().filter(|_| block.row().is_none());
    let run = text.and_then(|own| {
        document.visible_runs(own).find(|run| !document.run_text(run).trim().is_empty())
    });
    run.map_or(last_word(document, block), |run| run.source.start())
}

/// Where a pass splices, in order. This only says what to keep: the output must bear it out.
struct Spliced {
    removals: Vec<(Kind, Span)>,
    texts: Vec<(Kind, Span)>,
    definitions: Vec<(Kind, Span)>,
}

impl Spliced {
    fn new(splices: &Splices) -> Self {
        use Kind::*;
        let of = |kinds: &[Kind]| {
            let mut own: Vec<_> = splices.spans().filter(|(k, _)| kinds.contains(k)).collect();
            own.sort_by_key(|(_, span)| (span.start(), span.end()));
            own
        };
        Self {
            removals: of(&[Spacer, Join, Margin, PageNote]),
            texts: of(&[Key, PageNumber, PageNote, Rebreak]),
            definitions: of(&[Rule, Definition]),
        }
    }

    fn print(&self, reading: &Reading, block: &Block) -> Print {
        let touches = |spans: &[(Kind, Span)]| {
            let next = spans.get(spans.partition_point(|(_, s)| s.end() < block.span.start()));
            next.is_some_and(|(_, span)| span.start() <= block.span.end())
        };
        let end = last_word(reading.document, block);
        let removal = self.removals.get(self.removals.partition_point(|(_, s)| s.end() <= end));
        let kept = || Box::new(KeptLine::new(reading, block));
        match removal.filter(|(_, span)| span.start() <= end) {
            Some((kind, _)) => Print::Removed(*kind, kept()),
            None if block.row().is_none() && self.removes_text(reading.document, block) => {
                Print::Removed(Kind::PageNote, kept())
            }
            None if touches(&self.texts) => Print::Changed(kept()),
            None if touches(&self.definitions) => Print::Content {
                hash: reading.hashes.content(block),
                covered_cells: SeenLine::Read(reading, block).covered_cells() as u32,
            },
            None => Print::Whole(reading.hashes.whole(block)),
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
        let in_margins = document.margin_blocks().filter(|block| counts(document, block));
        Self {
            options,
            filled_columns: claims.filled_columns,
            body,
            positions,
            in_margins: in_margins.map(|block| spliced.print(&reading, block)).collect(),
            margins: Margins::of(&reading),
            bookmarks: Bookmarks::of(document.source),
            pages: [authors, words],
        }
    }
}

fn items(
    reading: &Reading,
    spliced: &Spliced,
    sheet_starts: &[usize],
) -> (Vec<InventoryItem>, Vec<InventoryPosition>) {
    let document = reading.document;
    let mut items = Vec::with_capacity(document.body.len());
    let (mut position, mut positions) = (InventoryPosition::default(), Vec::new());
    let mut above = None;
    let sas_group = memmem::Finder::new(SAS_FOOTNOTE_GROUP);
    for (index, block) in document.body.iter().enumerate() {
        let starts_sheet = sheet_starts.get(position.sheet as usize + 1) == Some(&index);
        let is_heading = block.row().map(|row| document.row_formats[row.format].is_heading);
        let touches = matches!((above, is_heading), (Some(true), Some(_)) | (Some(_), Some(false)));
        above = is_heading;
        position.sheet += u32::from(starts_sheet);
        position.table += u32::from(starts_sheet || !touches);
        position.is_sas_footnote = block.row().is_none()
            && ((position.is_sas_footnote && !starts_sheet)
                || sas_group.find(block.span.of(document.source)).is_some());
        if counts(document, block) {
            position.section = document.section_of(index) as u32;
            let is_blank = document.is_blank_block(block);
            if positions.last() != Some(&position) {
                positions.push(position);
            }
            let position = positions.len() as u32 - 1;
            items.push(InventoryItem { print: spliced.print(reading, block), position, is_blank });
        }
    }
    (items, positions)
}

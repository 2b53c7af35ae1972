//! Pairs each block of the output with its block of the input, or finds that it was added.

use super::inventory::{Expected, Inventory, Item, Position};
use crate::rtf::document::{Block, Document};
use crate::rtf::mark::{Kind, Marked};
use crate::verify::reading::{Line, Reading, ending_offset, identifying_offset, is_compared};
use crate::verify::{Fault, Verdict};

/// A line of the input that is not blank. The checks call these *entries*, and refer to each by its
/// index in [`Alignment::entries`].
#[derive(Clone, Copy)]
pub(crate) struct InputLine<'d> {
    pub line: Line<'d>,
    pub position: &'d Position,
    /// Its position in the output's body, or if it was removed that of the next block.
    pub block: u32,
}

/// A line of the output that a splice added.
#[derive(Clone, Copy)]
pub(crate) struct Added<'d> {
    pub kind: Kind,
    pub line: Line<'d>,
    /// Its position in the output's body.
    pub block: usize,
}

/// All that was added between two blocks of the input.
pub(crate) struct Insertion<'d> {
    /// The entry that follows it.
    pub at: usize,
    /// The position of the block that follows it, which may be a blank row.
    pub next: Option<Position>,
    /// The lines before its page break, or all if it has none.
    pub foot: Vec<Added<'d>>,
    /// The lines after its page break.
    pub head: Vec<Added<'d>>,
    pub has_break: bool,
}

/// A block of the input whose text a splice may have changed.
pub(crate) struct TouchedBlock<'d> {
    /// Its entry; if it was blank, the next.
    pub at: usize,
    pub position: Position,
    pub old: Line<'d>,
    pub new: Line<'d>,
    pub block: usize,
    /// Those of the splices in it.
    pub kinds: Vec<Kind>,
}

#[derive(Default)]
pub(crate) struct Alignment<'d> {
    pub entries: Vec<InputLine<'d>>,
    pub insertions: Vec<Insertion<'d>>,
    pub changes: Vec<TouchedBlock<'d>>,
    /// The lines of `--page-by-title`, each with the entry that follows it.
    pub value_lines: Vec<(usize, Added<'d>)>,
    /// The entries that are gone, in order, each with the kind of splice that took it.
    pub removals: Vec<(usize, Kind)>,
}

/// The splice that added a block, if one did.
fn added_by<'m>(document: &Document, splices: &'m [Marked], block: &Block) -> Option<&'m Marked> {
    let around = |offset: usize| {
        let next = splices.get(splices.partition_point(|splice| splice.inserted.end() <= offset));
        next.filter(|splice| splice.inserted.start() <= offset)
    };
    around(identifying_offset(document, block)).and(around(ending_offset(document, block)))
}

/// The kind of the splice that added a block of the output, or `Key` if one filled a cell of it.
pub(crate) fn repeat_in(document: &Document, splices: &[Marked], block: usize) -> Option<Kind> {
    let block = document.body.get(block)?;
    let filled = || kinds_in(splices, block).into_iter().find(|kind| *kind == Kind::Key);
    added_by(document, splices, block).map(|splice| splice.kind).or_else(filled)
}

fn adds_blocks(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Break | Titles | Headings | Footnotes | Label | ContinuedBelow | Gap | Note)
}

fn kinds_in(splices: &[Marked], block: &Block) -> Vec<Kind> {
    let near = &splices[splices.partition_point(|s| s.whole.end() < block.span.start())..];
    let inside = near.iter().take_while(|splice| splice.whole.start() <= block.span.end());
    let mut kinds: Vec<Kind> = inside.map(|splice| splice.kind).collect();
    kinds.sort_unstable();
    kinds.dedup();
    kinds
}

/// The input's line, if the output's block is what was `expected`.
fn paired<'d>(
    expected: Option<&'d Expected>,
    output: &'d Reading<'d>,
    block: &'d Block,
) -> Result<Line<'d>, &'static str> {
    let new = Line::Read(output, block);
    let has_frame_of =
        |old: Line| old.columns() == new.columns() && new.covered_cells() <= old.covered_cells();
    match expected {
        Some(Expected::Whole(hash)) if *hash == output.hashes.whole(block) => Ok(new),
        Some(Expected::Content { hash, covered_cells })
            if *hash == output.hashes.content(block)
                && new.covered_cells() <= *covered_cells as usize =>
        {
            Ok(new)
        }
        Some(Expected::Changed(old)) if has_frame_of(Line::Kept(old)) => Ok(Line::Kept(old)),
        Some(_) => Err("a row or paragraph has changed, or is out of its order"),
        None => Err("there is a row or paragraph too many"),
    }
}

const MISSING: &str = "a row or paragraph is missing";

impl<'d> Alignment<'d> {
    pub(crate) fn new(
        input: &'d Inventory,
        output: &'d Reading<'d>,
        splices: &[Marked],
    ) -> Result<Self, Fault> {
        let document = output.document;
        let mut all = Self { entries: Vec::with_capacity(input.body.len()), ..Self::default() };
        let mut items = input.body.iter().peekable();
        let position_of = |item: &Item| &input.positions[item.position as usize];
        let mut open: Option<Insertion> = None;
        for index in 0..=document.body.len() {
            let block = document.body.get(index);
            let splice = block.and_then(|block| added_by(document, splices, block));
            if let Some(block) = block.filter(|_| splice.is_some_and(|s| s.kind == Kind::PageBy)) {
                let line = Line::Read(output, block);
                all.value_lines
                    .push((all.entries.len(), Added { kind: Kind::PageBy, line, block: index }));
                continue;
            }
            if let Some((block, splice)) = block.zip(splice).filter(|(_, s)| adds_blocks(s.kind)) {
                let (at, foot, head) = (all.entries.len(), Vec::new(), Vec::new());
                let open =
                    open.get_or_insert(Insertion { at, next: None, foot, head, has_break: false });
                open.has_break |= splice.kind == Kind::Break;
                if !document.is_blank_block(block) {
                    let side = if open.has_break { &mut open.head } else { &mut open.foot };
                    let line = Line::Read(output, block);
                    side.push(Added { kind: splice.kind, line, block: index });
                }
                continue;
            }
            if block.is_some_and(|block| !is_compared(document, block)) {
                continue;
            }
            while let Some(item) = items.peek()
                && let Expected::Removed(kind, kept) = &item.expected
            {
                if !item.is_blank {
                    all.removals.push((all.entries.len(), *kind));
                    let (line, position) = (Line::Kept(kept), position_of(item));
                    all.entries.push(InputLine { line, position, block: index as u32 });
                }
                items.next();
            }
            let item = items.next();
            let next = item.map(|item| *position_of(item));
            if let Some(mut open) = open.take() {
                // There is one for each page, so the spare room would add up.
                open.foot.shrink_to_fit();
                all.insertions.push(Insertion { next, ..open });
            }
            let Some(block) = block else {
                return item.map_or(Ok(all), |_| Err(Fault::at(index, MISSING)));
            };
            let line = paired(item.map(|item| &item.expected), output, block);
            let (line, position) =
                (line.map_err(|e| Fault::at(index, e))?, next.unwrap_or_default());
            if let Line::Kept(_) = line {
                let (at, new) = (all.entries.len(), Line::Read(output, block));
                let kinds = kinds_in(splices, block);
                all.changes.push(TouchedBlock {
                    at,
                    position,
                    old: line,
                    new,
                    block: index,
                    kinds,
                });
            }
            if let Some(item) = item.filter(|item| !item.is_blank) {
                all.entries.push(InputLine {
                    line,
                    position: position_of(item),
                    block: index as u32,
                });
            }
        }
        Ok(all)
    }
}

/// Pairs the blocks of the page headers and footers. `is_allowed` judges a cell's new text.
pub(crate) fn align_margins(
    input: &Inventory,
    output: &Reading,
    splices: &[Marked],
    is_allowed: impl Fn(&str, &str) -> bool,
) -> Verdict {
    let document = output.document;
    let mut remaining =
        input.in_margins.iter().filter(|expected| !matches!(expected, Expected::Removed(..)));
    // A break that is a section brings a header and footer.
    let is_added = |block| {
        let splice = added_by(document, splices, block);
        splice.is_some_and(|splice| matches!(splice.kind, Kind::Break | Kind::Rebreak))
    };
    for block in document.margin_blocks().filter(|b| is_compared(document, b) && !is_added(b)) {
        let fault = |cause| Fault::at_byte(block.span.start(), cause);
        let old = paired(remaining.next(), output, block).map_err(fault)?;
        let mut cells = old.texts().zip(Line::Read(output, block).texts());
        if !cells.all(|(old, new)| is_allowed(&old, &new)) {
            return Err(fault("a page header or footer has changed"));
        }
    }
    remaining
        .next()
        .map_or(Ok(()), |_| Err(Fault::at(0, "a page header or footer has lost a line")))
}

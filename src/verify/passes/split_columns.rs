//! Checks `--split-columns` cell by cell, with all formats.
//!
//! It is not told which columns went where, but works that out from the panels' widths. Each panel
//! must show two *strips* of the table: the key columns at the left, and then the next columns in
//! turn.

use std::ops::Range;

use crate::rtf::document::{Block, CellFormat, Document, Merge, Paragraph, ParagraphFormat};
use crate::rtf::mark::Kind;
use crate::rtf::syntax::Span;
use crate::verify::reading::{Bookmarks, Reading, ending_offset};
use crate::verify::{Fault, Reread, Verdict};
use crate::{Error, Length};

/// Producers round the edge of a spanning cell on its own, on either side.
const ROUNDING: Length = Length::twips(60);

struct Versions<'a> {
    old: &'a Document<'a>,
    new: &'a Document<'a>,
}

/// A cell with any that are merged into it from the right.
struct WholeCell<'d> {
    across: Range<Length>,
    format: CellFormat,
    paragraphs: &'d [Paragraph],
}

/// Checks that `output` is `old` with nothing but some tables cut into panels.
pub(crate) fn verify(old: &Document, output: &Reread) -> Result<(), Error> {
    let new = &output.document;
    let versions = Versions { old, new };
    let verdict = versions.check(output).and_then(|()| Bookmarks::of(old.source).check(new.source));
    verdict.map_err(|fault| fault.into_error(new))
}

/// The body blocks that end within a span.
fn blocks_in(document: &Document, span: Span) -> Range<usize> {
    // A splice may stop short of the line end that follows a row.
    let end = |block: &Block| match block.row() {
        Some(_) => block.span.start() + block.span.of(document.source).trim_ascii_end().len(),
        None => ending_offset(document, block) + 1,
    };
    let before = |offset| document.body.partition_point(|block| end(block) <= offset);
    before(span.start())..before(span.end())
}

fn width(across: &Range<Length>) -> Length {
    across.end - across.start
}

/// `None` for a paragraph, and for a row that hides a cell or whose cells have no place.
fn placed<'d>(document: &'d Document, block: &Block) -> Option<Vec<WholeCell<'d>>> {
    let row = &document.row_formats[block.row()?.format];
    let mut all: Vec<WholeCell> = Vec::new();
    for (cell, paragraphs) in document.parts(block).enumerate() {
        let stated = *row.cells.get(cell)?;
        let mut format = stated;
        (format.right, format.horizontal_merge) = Default::default();
        match all.last_mut().filter(|_| stated.horizontal_merge == Merge::Covered) {
            Some(_) if !document.is_blank(paragraphs) => return None,
            Some(host) => host.across.end = stated.right,
            None => {
                all.push(WholeCell { across: row.left_of(cell)..stated.right, format, paragraphs })
            }
        }
    }
    Some(all)
}

impl Versions<'_> {
    fn check(&self, Reread { layer, .. }: &Reread) -> Verdict {
        let Self { old, new } = self;
        let readings = [Reading::new(old), Reading::new(new)];
        let are_same = |was: &[Block], is: &[Block]| {
            // r2rtf ends a page with a stray `\row`, which takes the definition of any row before it.
            let fingerprint = |side: usize, block: &Block| {
                let Reading { document, hashes } = &readings[side];
                let is_stray = document.inherited_definition(block).is_some()
                    && document.is_blank_block(block);
                (if is_stray { hashes.content(block) } else { hashes.whole(block) }, block.ending())
            };
            was.iter()
                .map(|block| fingerprint(0, block))
                .eq(is.iter().map(|block| fingerprint(1, block)))
        };
        let changed = |block| Fault::at(block, "a line outside the wide table has changed");
        let (mut old_end, mut new_end) = (0, 0);
        let (mut panels, mut gaps, mut removed) = (Vec::new(), Vec::<Range<usize>>::new(), None);
        for (splice, span) in layer.removals() {
            let (written, table) = (blocks_in(new, splice.inserted), blocks_in(old, span));
            let kept = [&old.body[old_end..table.start], &new.body[new_end..written.start]];
            let is_apart = !panels.is_empty() && written.start > new_end;
            if is_apart || !are_same(kept[0], kept[1]) {
                return Err(changed(new_end));
            }
            (old_end, new_end) = (table.end, written.end);
            let (is_after_gap, is_removal) = (panels.len() == gaps.len(), !span.is_empty());
            match (splice.kind, gaps.last_mut()) {
                (Kind::Panel, _) if is_after_gap && !is_removal => panels.push(written),
                (Kind::PanelGap, _) if !is_after_gap => gaps.push(written),
                (Kind::PanelGap, Some(gap)) if removed.is_none() => gap.end = written.end,
                _ => return Err(Fault::at(written.start, "a change is no part of a panel")),
            }
            // The last gap removes the table, and the last panel follows it.
            if let Some(table) = std::mem::replace(&mut removed, is_removal.then_some(table)) {
                gaps.drain(..).try_for_each(|gap| self.check_gap(table.end, gap))?;
                self.check_table(table, &std::mem::take(&mut panels))?;
            }
        }
        let frames = |document: &Document| {
            let sections = document.sections.iter();
            sections
                .map(|section| (section.format, section.stories().collect::<Vec<_>>()))
                .collect::<Vec<_>>()
        };
        let mut stories = old.stories.iter().zip(&new.stories);
        let is_rest_same = panels.is_empty()
            && are_same(&old.body[old_end..], &new.body[new_end..])
            && frames(old) == frames(new)
            && old.stories.len() == new.stories.len()
            && stories.all(|(was, is)| are_same(&was.blocks, &is.blocks));
        if is_rest_same { Ok(()) } else { Err(changed(new_end)) }
    }

    /// Between two panels stand the first lines under the table, if any, and a blank paragraph.
    fn check_gap(&self, under_table: usize, gap: Range<usize>) -> Verdict {
        let Self { old, new } = self;
        let is_right = new.body[gap.clone()].split_last().is_some_and(|(blank, notes)| {
            let sources = old.body[under_table..].iter().take(notes.len());
            let words = |document: &Document, line: &Block| document.block_text(line);
            blank.row().is_none()
                && new.is_blank_block(blank)
                && new.body[gap.clone()].iter().all(Block::is_closed)
                && sources
                    .map(|line| words(old, line))
                    .eq(notes.iter().map(|line| words(new, line)))
        });
        let cause = "what parts two panels is not the table's notes and a blank line";
        if is_right { Ok(()) } else { Err(Fault::at(gap.start, cause)) }
    }

    fn check_table(&self, table: Range<usize>, panels: &[Range<usize>]) -> Verdict {
        let Self { old, new } = self;
        let fault = |cause| Fault::at(panels[0].start, cause);
        if panels.len() < 2 || panels.iter().any(|panel| panel.len() != table.len()) {
            return Err(fault("a panel has not as many rows as its table"));
        }
        let rows = &old.body[table];
        let right = |row: &Block| Some(placed(old, row)?.last()?.across.end);
        let cells = |row: &Block| old.parts(row).count();
        let fullest = (0..rows.len()).max_by_key(|at| (cells(&rows[*at]), right(&rows[*at])));
        let strips = fullest.and_then(|at| self.strips(&rows[at], panels, at));
        let strips = strips.ok_or(fault("the panels do not share out the table's columns"))?;
        // The rows above and under those that reach the table's edge may be titles and notes.
        let edge = strips[strips.len() - 1][1].end;
        let reaches =
            |row: &Block| cells(row) > 1 && right(row).is_some_and(|end| end + ROUNDING >= edge);
        let grid = rows.iter().position(reaches)..rows.iter().rposition(reaches);
        for (index, row) in rows.iter().enumerate() {
            let is_line = cells(row) == 1 || Some(index) < grid.start || Some(index) > grid.end;
            for (panel, strips) in panels.iter().zip(&strips) {
                let copy = &new.body[panel.start + index];
                let is_whole = || is_line && self.shows(row, copy, None) == Some(true);
                if self.shows(row, copy, Some(strips)) != Some(true) && !is_whole() {
                    let cause = "a panel has lost a cell, or has one that is not its own";
                    return Err(Fault::at(panel.start + index, cause));
                }
            }
        }
        Ok(())
    }

    /// The two strips of the table that each panel shows, by a row that has every column. Their
    /// ends must be edges of that row, so that no column is cut or narrowed.
    fn strips(
        &self,
        fullest: &Block,
        panels: &[Range<usize>],
        index: usize,
    ) -> Option<Vec<[Range<Length>; 2]>> {
        let extent =
            |cells: Vec<WholeCell>| Some(cells.first()?.across.start..cells.last()?.across.end);
        let whole = extent(placed(self.old, fullest)?)?;
        let edges = &self.old.row_formats[fullest.row()?.format].cells;
        let is_edge = |edge: Length| edges.iter().any(|cell| cell.right == edge);
        let copies =
            panels.iter().map(|panel| placed(self.new, &self.new.body[panel.start + index]));
        let widths: Vec<Length> =
            copies.map(|cells| Some(width(&extent(cells?)?))).collect::<Option<_>>()?;
        let repeated = widths.iter().copied().sum::<Length>() - width(&whole);
        let stub = whole.start..whole.start + repeated / (panels.len() as i64 - 1);
        let mut end = stub.end;
        let strips = widths.into_iter().map(|panel| {
            let strip = end..end + panel - width(&stub);
            end = strip.end;
            (is_edge(stub.end) && is_edge(end) && strip.start < end).then(|| [stub.clone(), strip])
        });
        strips.collect()
    }

    /// Whether `copy` has just those cells of `row` that lie in the strips, each as wide as its
    /// share of them. With no strips, whether it has all, at any width.
    fn shows(
        &self,
        row: &Block,
        copy: &Block,
        strips: Option<&[Range<Length>; 2]>,
    ) -> Option<bool> {
        let frame = |document: &Document, block: &Block| {
            let format = &document.row_formats[block.row()?.format];
            Some((
                format.align,
                format.left,
                format.half_gap,
                format.height,
                format.is_heading,
                format.borders,
            ))
        };
        let mut copies = placed(self.new, copy)?.into_iter();
        for was in placed(self.old, row)? {
            let Range { start, end } = was.across;
            let overlap = |strip: &Range<Length>| end.min(strip.end) - start.max(strip.start);
            let overlaps = strips.into_iter().flatten().map(overlap);
            let share: Length = overlaps.map(|overlap| overlap.max(Length::ZERO)).sum();
            if strips.is_some() && share <= (ROUNDING / 2).min((end - start) / 2) {
                continue;
            }
            let is = copies.next()?;
            let gap = width(&is.across).max(share) - width(&is.across).min(share);
            let is_same = (strips.is_none() || gap <= ROUNDING)
                && was.format == is.format
                && was.paragraphs.len() == is.paragraphs.len()
                && was.paragraphs.iter().zip(is.paragraphs).all(|(a, b)| self.agree(a, b));
            if !is_same {
                return Some(false);
            }
        }
        Some(copies.next().is_none() && frame(self.old, row) == frame(self.new, copy))
    }

    /// Whether two paragraphs show the same letters in the same formats.
    fn agree(&self, was: &Paragraph, is: &Paragraph) -> bool {
        let both = [(self.old, was), (self.new, is)];
        // Where pages end is decided afresh, so a copy need not be kept with the next.
        let [old_format, new_format] = both.map(|(document, paragraph)| ParagraphFormat {
            keep_with_next: false,
            ..document.paragraph_formats[paragraph.format].clone()
        });
        let [old_letters, new_letters] = both.map(|(document, paragraph)| {
            document.visible_runs(paragraph).flat_map(move |run| {
                let format = &document.char_formats[run.format];
                document.run_text(run).bytes().map(move |letter| (letter, format))
            })
        });
        old_format == new_format && old_letters.eq(new_letters)
    }
}

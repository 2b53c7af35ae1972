//! Checks `--panels interleave`: the output must have the same pages, in an order that puts each
//! record's rows on consecutive pages.
//!
//! It is told which rows were taken for the panels of one table, and checks that they agree.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use memchr::memmem;
use rustc_hash::{FxHashSet, FxHasher};

use crate::Error;
use crate::rtf::document::{Block, Document, Margin, PageKind, Story};
use crate::rtf::mark::Kind;
use crate::verify::reading::{
    Bookmarks, Line, Reading, ending_offset, hash, is_compared, sheet_starts, sheets,
};
use crate::verify::{Fault, Reread, Verdict};

/// No table has more rows of column headings that are worth comparing.
const MOST_HEADINGS: usize = 32;

/// The rows that belong together, in a file whose pages are not cut yet.
pub(crate) struct Records {
    /// For each table and each of its panels, where each row ends. `None` for a blank one, which
    /// may go at a page's edge.
    tables: Vec<Vec<Vec<Option<usize>>>>,
}

impl Records {
    /// `tables` has the body rows of each panel. Refuses panels whose rows are not the same.
    pub(crate) fn new(document: &Document, tables: &[&[Range<usize>]]) -> Result<Self, Error> {
        let reading = Reading::new(document);
        for panels in tables {
            for other in panels.iter().skip(1) {
                if let Some(row) = first_unpaired(&reading, &panels[0], other) {
                    return Err(
                        Fault::at(row, "rows of different records are paired").into_error(document)
                    );
                }
            }
        }
        let ends = |body: &Range<usize>| {
            let rows = document.body[body.clone()].iter();
            rows.map(|row| (!document.is_blank_block(row)).then(|| ending_offset(document, row)))
                .collect()
        };
        Ok(Self { tables: tables.iter().map(|panels| panels.iter().map(ends).collect()).collect() })
    }

    /// `paginated` is the file with its pages cut, each of which is to move to its place in `places`.
    pub(crate) fn expect(&self, paginated: &Reread, places: &[usize]) -> Result<PageOrder, Error> {
        let document = &paginated.document;
        self.check_pairs(paginated, places).map_err(|fault| fault.into_error(document))?;
        Ok(PageOrder::new(document, places))
    }

    /// Each panel's row must stand one page after that of the panel before, and no row before the
    /// one above it.
    fn check_pairs(&self, Reread { document, layer }: &Reread, places: &[usize]) -> Verdict {
        let (map, starts) = (layer.offset_map(), sheet_starts(document));
        let block_at = |offset: usize| {
            let offset = map.in_output(offset);
            document.body.partition_point(|block| block.span.end() <= offset)
        };
        for panels in &self.tables {
            let mut earliest = 0;
            for row in 0..panels.first().map_or(0, Vec::len) {
                let mut first_page = None;
                for (panel, ends) in panels.iter().enumerate() {
                    let Some(block) = ends[row].map(block_at) else { continue };
                    let place = places.get(starts.partition_point(|start| *start <= block) - 1);
                    let page = place.and_then(|place| place.checked_sub(panel));
                    if page < Some(earliest) || *first_page.get_or_insert(page) != page {
                        return Err(Fault::at(
                            block,
                            "a record's rows are not on consecutive pages",
                        ));
                    }
                    earliest = page.unwrap_or(earliest);
                }
            }
        }
        Ok(())
    }
}

/// A row of `other` that is not the same record's as the row of `first` in its place.
fn first_unpaired(reading: &Reading, first: &Range<usize>, other: &Range<usize>) -> Option<usize> {
    let document = reading.document;
    if first.len() != other.len() {
        return Some(other.start);
    }
    let line = |row: usize| Line::Read(reading, &document.body[row]);
    let bodies = [first, other];
    let fullest = bodies.map(|body| body.clone().map(line).max_by_key(|row| row.columns().len()));
    let [Some(upper), Some(lower)] = fullest else { return None };
    let fullest = [upper, lower];
    // A blank stands for the value above it.
    let values = |side: usize, column: usize| {
        bodies[side].clone().map(line).scan(0, move |value, row| {
            if (column == 0 || row.columns() == fullest[side].columns()) && row.is_filled(column) {
                *value = hash(row.text(column).trim());
            }
            Some(*value)
        })
    };
    let differing =
        |column: usize| values(0, column).zip(values(1, column)).position(|(a, b)| a != b);
    let headings = |side: usize, column: usize| {
        let left = column.checked_sub(1).map(|before| fullest[side].place(before).right);
        let middle = (left.unwrap_or_default() + fullest[side].place(column).right) / 2;
        let start = bodies[side].start;
        let is_marked = |row: usize| line(row).frame().is_marked_heading;
        let above = (0..start).rev().take(MOST_HEADINGS);
        let above =
            above.take_while(|row| line(*row).is_row() && is_marked(*row) == is_marked(start - 1));
        let above: Vec<Line> = above.map(line).collect();
        let top = above.iter().rposition(|row| row.is_grid_row()).map_or(0, |top| top + 1);
        let over = above[..top].iter().filter_map(|row| {
            let cell = row.edges().position(|edge| edge > middle)?;
            row.is_filled(cell).then(|| hash(row.text(cell).trim()))
        });
        over.collect::<Vec<_>>()
    };
    // Two columns with no value in common are two variables, even under one heading.
    let overlap = |column: usize| {
        let in_first: FxHashSet<u64> = values(0, column).collect();
        values(1, column).any(|value| in_first.contains(&value))
    };
    let is_shared = |column: &usize| {
        let in_first = headings(0, *column);
        in_first == headings(1, *column)
            && (*column == 0 || (!in_first.is_empty() && overlap(*column)))
    };
    let columns = upper.columns().len().min(lower.columns().len());
    let shared = (0..columns.saturating_sub(1)).take_while(is_shared).count();
    // SAS marks heading rows, and puts a bookmark before each output but not before a panel.
    let is_stacked_by_sas = || {
        let between = &document.body[first.end..other.start];
        between.last().is_some_and(|row| Line::Read(reading, row).frame().is_marked_heading)
            && document.section_of(first.start) == document.section_of(other.start)
            && (between.iter().map(|block| block.span.of(document.source)))
                .all(|source| memmem::find(source, br"\bkmkstart IDX").is_none())
    };
    let unpaired = (0..shared.max(1)).find_map(differing);
    unpaired.filter(|_| shared > 0 || !is_stacked_by_sas()).map(|row| other.start + row)
}

/// A hash of a line with all its formats. It goes letter by letter, since a line end that is put
/// into a long line of the source makes two runs of one.
fn line_fingerprint(Reading { document, hashes }: &Reading, block: &Block) -> u64 {
    let mut hasher = FxHasher::default();
    block.row().map(|row| hashes.definition(row.format)).hash(&mut hasher);
    for (cell, paragraphs) in document.parts(block).enumerate() {
        for paragraph in paragraphs {
            let mark = hashes.character(paragraph.mark);
            (cell, &document.paragraph_formats[paragraph.format], mark).hash(&mut hasher);
            for run in document.runs(paragraph) {
                let format = hashes.character(run.format);
                document.run_bytes(run).iter().for_each(|byte| (format, byte).hash(&mut hasher));
            }
        }
    }
    hasher.finish()
}

/// What a page shows: a hash of its lines with their formats, and of its header, footer and paper.
fn pages(document: &Document) -> Vec<(usize, u64)> {
    let reading = Reading::new(document);
    let words = |story: &Story| {
        let lines = story.blocks.iter().filter(|line| !document.is_blank_block(line));
        hash(lines.map(|line| document.block_text(line)).collect::<Vec<_>>())
    };
    let stories: Vec<u64> = document.stories.iter().map(words).collect();
    let page = |Range { start, end }| {
        let lines = (start..end).filter(|block| is_compared(document, &document.body[*block]));
        let fingerprint = lines.fold(0, |fingerprint, block| {
            let section = &document.sections[document.section_of(block)];
            let margins = [Margin::Header, Margin::Footer]
                .map(|margin| section.story(margin, PageKind::Usual).map(|story| stories[story]));
            hash((
                fingerprint,
                line_fingerprint(&reading, &document.body[block]),
                margins,
                section.format.paper,
            ))
        });
        (start, fingerprint)
    };
    sheets(document).into_iter().map(page).collect()
}

/// What a file must show once its pages are moved.
pub(crate) struct PageOrder {
    before: Vec<(usize, u64)>,
    places: Vec<usize>,
    bookmarks: Bookmarks,
}

impl PageOrder {
    /// `places` has the new position of each of the document's pages.
    pub(crate) fn new(document: &Document, places: &[usize]) -> Self {
        Self {
            before: pages(document),
            places: places.into(),
            bookmarks: Bookmarks::of(document.source),
        }
    }

    pub(crate) fn verify(&self, Reread { document, layer }: &Reread) -> Result<(), Error> {
        let verdict = match layer.splices.iter().find(|splice| splice.kind != Kind::PageOrder) {
            Some(splice) => Err(Fault::at_byte(splice.whole.start(), "a change moves no page")),
            None => check_pages(&self.before, &self.places, &pages(document)),
        };
        let verdict = verdict.and_then(|()| self.bookmarks.check(document.source));
        verdict.map_err(|fault| fault.into_error(document))
    }
}

fn check_pages(before: &[(usize, u64)], places: &[usize], after: &[(usize, u64)]) -> Verdict {
    let mut sorted = places.to_vec();
    sorted.sort_unstable();
    if before.len() != after.len() || !sorted.into_iter().eq(0..after.len()) {
        return Err(Fault::at(0, "a page is lost or doubled"));
    }
    let mut pairs = before.iter().zip(places).map(|(was, place)| (was, after[*place]));
    match pairs.find(|(was, is)| was.1 != is.1) {
        Some((_, (start, _))) => {
            Err(Fault::at(start, "a page has changed, or is not in its place"))
        }
        None => Ok(()),
    }
}

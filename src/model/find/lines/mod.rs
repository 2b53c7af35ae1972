//! Gives the lines around a page's tables their roles: titles, captions, notes and footnotes.

mod captions;
mod footnotes;
mod line;
mod notes_or_captions;
mod table_or_figure;
mod titles;

use std::ops::Range;

use rustc_hash::FxHashMap;

use self::line::ReportLine;
use self::notes_or_captions::Gap;
use self::table_or_figure::TableOrFigure;

use crate::Options;
use crate::model::report::author_repeats::AuthorRepeats;
use crate::model::words::vocabulary::OutputKind;
use crate::model::{MOST_LINES, Part, Rows, Segment};

/// A part whose tables and figures are found, and whose other lines have no roles yet.
pub(super) struct UnfinishedPart {
    /// From the first block that shows anything through the last.
    blocks: Range<usize>,
    /// The blocks between the titles and footnotes that `--titles` and `--footnotes` count.
    uncounted: Range<usize>,
    segments: Vec<Segment>,
    tables: Vec<TableOrFigure>,
}

/// The lines of a part, by where they stand.
struct Surroundings<'a> {
    pub rows: Rows<'a>,
    pub options: &'a Options,
    /// Never empty. Figures count as tables in this module.
    pub tables: &'a [TableOrFigure],
    /// Above the first table.
    pub lead: Vec<ReportLine>,
    /// Between each table and the next.
    pub gaps: Vec<Gap>,
    /// Under the last table.
    pub tail: Vec<ReportLine>,
}

impl UnfinishedPart {
    /// `None` if the blocks show nothing.
    pub(super) fn read(
        rows: Rows,
        blocks: Range<usize>,
        options: &Options,
        repeats: &mut AuthorRepeats,
    ) -> Option<Self> {
        let Range { start, end } = rows.shown_with_rules(blocks)?;
        let first = rows.shown(start..end).next()?;
        let uncounted = uncounted(rows, start..end, options);
        let segments = super::tables::find(rows, uncounted.clone(), options, repeats);
        let tables = table_or_figure::find(rows, uncounted.clone(), first, &segments);
        Some(Self { blocks: start..end, uncounted, segments, tables })
    }

    /// The text of the lines above the first table and under the last, to compare with other pages.
    pub(super) fn outer_lines(&self, rows: Rows, options: &Options) -> Vec<String> {
        let (Some(first), Some(last)) = (self.tables.first(), self.tables.last()) else {
            return Vec::new();
        };
        let lead = rows.shown(self.blocks.start..first.blocks.start).take(MOST_LINES);
        let tail = rows.shown(last.blocks.end..self.blocks.end).rev().take(MOST_LINES);
        lead.chain(tail).map(|block| rows.steady_text(block, options)).collect()
    }

    /// Gives the remaining lines their roles.
    pub(super) fn finish(self, rows: Rows, options: &Options, repeats: &AuthorRepeats) -> Part {
        let Self { blocks, uncounted, segments, tables } = self;
        let end = rows.shown(blocks.clone()).next_back().map_or(blocks.end, |last| last + 1);
        let mut part = Part { segments, ..Part::default() };
        // Text with no table or figure has only the titles and footnotes that options give it.
        let whole =
            [TableOrFigure { blocks: uncounted.clone(), kind: OutputKind::Table, segment: None }];
        let tables = if tables.is_empty() { &whole[..] } else { &tables };
        let core = tables[0].blocks.start..tables[tables.len() - 1].blocks.end;
        let lines = |blocks| ReportLine::all(rows, blocks, options, repeats);
        let (lead, tail) = (lines(blocks.start..core.start), lines(core.end..end));
        let gaps = Gap::all(rows, tables, &lead, &tail, lines);
        let around = Surroundings { rows, options, tables, lead, gaps, tail };
        let closing = footnotes::assign(&around, uncounted.end..end, &mut part);
        titles::assign(&around, blocks.start..uncounted.start, closing, &mut part);
        let core_end = part.segments.last().map_or(core.end, |last| last.foot.end.max(core.end));
        let text = rows.shown(core_end..part.footnotes.start).next_back();
        part.body = part.titles.end..text.map_or(core_end, |last| last + 1);
        part
    }
}

/// The blocks between those that `--titles` and `--footnotes` count.
///
/// A number that is too large, as when the lines are in the page header, must not take in data.
/// So counting stops at a row that has the commonest grid.
fn uncounted(rows: Rows, blocks: Range<usize>, options: &Options) -> Range<usize> {
    if options.titles.or(options.footnotes).is_none() {
        return blocks;
    }
    let edges = |block| rows.edges(block).collect::<Vec<_>>();
    let mut counts = FxHashMap::<_, usize>::default();
    for row in blocks.clone().filter(|block| !rows.is_full_width(*block)) {
        *counts.entry(edges(row)).or_default() += 1;
    }
    let most = counts.values().copied().max().unwrap_or(0);
    let is_line = |block: &usize| most < 2 || counts.get(&edges(*block)) != Some(&most);
    let titles = rows.shown(blocks.clone()).take_while(is_line).take(options.titles.unwrap_or(0));
    let start = titles.last().map_or(blocks.start, |last| last + 1);
    let footnotes = rows.shown(start..blocks.end).rev().take_while(is_line);
    start..footnotes.take(options.footnotes.unwrap_or(0)).last().unwrap_or(blocks.end)
}

//! pharmaRTF and macros like it put the column headings in the page header.

use crate::model::{MOST_HEADING_ROWS, Rows};
use crate::rtf::document::{Block, Document, Margin, PageKind};
use crate::text::page_number;

/// Whether a heading row has text over the first column. If not, the table may have one more
/// heading row: " | North | South" over "Parameter | (N=12) | (N=12)".
pub(crate) fn has_stub(document: &Document, row: &Block) -> bool {
    document.cells_of(row).next().is_some_and(|cell| !document.is_blank(cell))
}

/// The lowest row of the page header that has the columns of the table whose `first` row is given.
pub(crate) fn heading_row<'d>(rows: Rows<'d>, first: usize, columns: usize) -> Option<&'d Block> {
    let document = rows.document;
    let section = &document.sections[document.section_of(first)];
    let header = section.story(Margin::Header, PageKind::Usual).map(|at| &document.stories[at]);
    let mut above = header.into_iter().flat_map(|story| story.blocks.iter().rev());
    above.find(|block| {
        let cells = block.row().map_or(&[][..], |row| &document.row_formats[row.format].cells);
        let has_same_edges = || cells.iter().map(|cell| cell.right).eq(rows.edges(first));
        cells.len() == columns
            && (columns > 3 || has_same_edges())
            && !document.is_blank_block(block)
    })
}

/// The `lowest` heading row of a page header, and the spanning headings above it, from the top
/// down.
pub(crate) fn heading_rows<'d>(document: &'d Document, lowest: &'d Block) -> Vec<&'d Block> {
    let right = |block: &Block| {
        let cells = &document.row_formats[block.row()?.format].cells;
        cells.last().filter(|_| cells.len() > 1).map(|last| last.right)
    };
    let is_heading = |block: &&Block| {
        right(block) == right(lowest)
            && page_number::all(&document.block_text(block)).all(|found| found.is_bare)
    };
    let stories = &document.stories;
    let story = stories.partition_point(|story| story.span.end() < lowest.span.start());
    let above = stories.get(story).into_iter().flat_map(|story| story.blocks.iter().rev());
    let above = above.skip_while(|block| block.span != lowest.span).skip(1);
    let mut blocks: Vec<_> = above.take_while(is_heading).take(MOST_HEADING_ROWS).collect();
    blocks.reverse();
    blocks.push(lowest);
    blocks
}

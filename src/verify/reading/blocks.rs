//! Finds blocks in a document: which are compared, where each is, and where each sheet starts.

use std::ops::Range;

use crate::rtf::document::{Block, Document, Ending};

/// Whether a block must have a partner in the other version. Blank paragraphs need none, since they
/// come and go with page breaks.
pub(crate) fn is_compared(document: &Document, block: &Block) -> bool {
    block.row().is_some() || !document.is_blank_block(block)
}

/// An offset inside the word that ends a block.
pub(crate) fn ending_offset(document: &Document, block: &Block) -> usize {
    match (block.row(), document.paragraphs_of(block)) {
        (None, [paragraph]) if block.ending() == Some(Ending::EndOfStory) => {
            paragraph.end().saturating_sub(1)
        }
        (None, [paragraph]) => paragraph.end(),
        _ => block.span.end() - 1,
    }
}

/// An offset that tells whether a block is the author's or was added. For a paragraph it is in the
/// first text, since the `\par` may be ours: `Last words\par{footer}\page`.
pub(crate) fn identifying_offset(document: &Document, block: &Block) -> usize {
    let text = document.paragraphs_of(block).first().filter(|_| block.row().is_none());
    let run = text.and_then(|paragraph| {
        document.visible_runs(paragraph).find(|run| !document.run_text(run).trim().is_empty())
    });
    run.map_or(ending_offset(document, block), |run| run.source.start())
}

/// The blocks of each sheet.
pub(crate) fn sheets(document: &Document) -> Vec<Range<usize>> {
    let starts = sheet_starts(document);
    let ends = starts.iter().skip(1).copied().chain([document.body.len()]);
    starts.iter().zip(ends).map(|(start, end)| *start..end).collect()
}

/// The first block of each sheet, which is what lies between two written page breaks.
pub(crate) fn sheet_starts(document: &Document) -> Vec<usize> {
    let is_heading = |b: &Block| b.row().is_some_and(|r| document.row_formats[r.format].is_heading);
    let mut starts = vec![0];
    let mut is_under_headings = document.body.first().is_some_and(is_heading);
    for (index, pair) in document.body.windows(2).enumerate() {
        let (above, block) = (&pair[0], &pair[1]);
        is_under_headings = match above.row() {
            Some(_) => is_under_headings && block.row().is_some(),
            None => is_heading(block),
        };
        // Word repeats the heading rows over a row with `\pagebb`, so the table goes on.
        let goes_on = is_under_headings && !is_heading(block) && !is_heading(above);
        let follows_break = match above.ending() {
            Some(Ending::PageBreak) => true,
            Some(Ending::SectionBreak) => document.starts_page(document.section_of(index) + 1),
            _ => false,
        };
        if follows_break || (document.breaks_before(block) && !goes_on) {
            starts.push(index + 1);
        }
    }
    starts
}

//! Makes the empty paragraphs at the end of a file tiny, and leaves its last line as it is.

use crate::edit::rtf::breaks;
use crate::edit::rtf::copy::unmatched_braces;
use crate::layout::TINY_LINE;
use crate::plan::ClosingBlanks;
use crate::rtf::document::Document;
use crate::rtf::mark::{Edit, last_line_start};
use crate::rtf::syntax::Span;

/// `\fs2` outlasts a `\pard` in the last line, which would undo the other words.
const TINY: &str = r"\fs2\sl-20\slmult0\sb0\sa0 ";

pub(super) fn shrink(document: &Document, blanks: &ClosingBlanks) -> Vec<Edit> {
    let source = document.source;
    if blanks.blocks.is_empty() {
        let table_end = document.body.last().map(|row| row.span.end());
        // Without exact spacing, LibreOffice 7.4 gives it a whole line (`ends-at-the-foot.rtf`).
        return table_end
            .map(|end| Edit::insert(end, breaks::gap(TINY_LINE)))
            .into_iter()
            .collect();
    }
    let above_last_line = source[..last_line_start(source)].trim_ascii_end().len();
    let mark = |block: usize| document.paragraphs_of(&document.body[block]).last().map(|p| p.end());
    let mut marks: Vec<usize> = blanks.blocks.clone().filter_map(mark).collect();
    // Macros that join files drop the last line, which must therefore hold no mark. Its paragraphs
    // are shrunk by words at the end of the line above.
    let text_end = blanks.blocks.start.checked_sub(1).and_then(mark).unwrap_or(0);
    let is_kept_clear = |mark: &usize| text_end < above_last_line && *mark > above_last_line;
    let in_last_line = marks.split_off(marks.partition_point(|mark| !is_kept_clear(mark)));
    let from_above = in_last_line.first().map(|mark| {
        let (depth, _) = unmatched_braces(source, Span::new(above_last_line, *mark));
        Edit::insert(above_last_line, ["}".repeat(depth), TINY.into(), "{".repeat(depth)].concat())
    });
    marks.into_iter().map(|mark| Edit::insert(mark, TINY)).chain(from_above).collect()
}

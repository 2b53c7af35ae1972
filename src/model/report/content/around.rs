//! Every line that could be a title or a footnote, whatever role it was given.

use rustc_hash::FxHashSet;

use super::Output;
use crate::model::{MOST_LINES, Rows, Segment};
use crate::rtf::document::Margin;

/// A listing with a BY line for each subject has a new line on every page.
const MOST_KEPT: usize = 2_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LineAround {
    pub text: String,
    /// It stands where titles do.
    pub is_above: bool,
}

/// A table of one row may only set `Protocol 301` at the left and `Page 1 of 2` at the right.
fn is_layout(segment: &Segment) -> bool {
    segment.headings.is_empty() && segment.body.len() == 1
}

impl Output<'_> {
    /// Each once, in the order of the page: the page header, all outside the tables, the rows across
    /// a table's top and foot, and the page footer.
    pub(crate) fn lines_around(self) -> Vec<LineAround> {
        let (document, rows) = (self.document, Rows::of(self.document));
        let (mut lines, mut read, mut seen) =
            (Vec::new(), FxHashSet::default(), FxHashSet::default());
        let last = self.report.parts().last();
        for part in self.report.parts() {
            // Closing footnotes are on the last page.
            if lines.len() > MOST_KEPT && !last.is_some_and(|last| std::ptr::eq(last, part)) {
                continue;
            }
            let mut blocks = Vec::from_iter(part.lines(document).take(MOST_KEPT));
            for segment in &part.segments {
                let is_across = |row: &usize| rows.is_full_width(*row) || is_layout(segment);
                blocks.extend(segment.column_headings(document).filter(is_across));
                blocks.extend(segment.body.clone().take(MOST_LINES).take_while(is_across));
                blocks.extend(segment.body.clone().rev().take(MOST_LINES).take_while(is_across));
            }
            blocks.sort_unstable();
            let first = part.segments.iter().find(|it| !is_layout(it)).or(part.segments.last());
            let top = first.map_or(part.body.start, |first| first.body.start);
            let margin = |margin| self.margin(part.titles.start, margin).iter();
            let all = (margin(Margin::Header).map(|block| (block, true)))
                .chain(blocks.into_iter().map(|at| (&document.body[at], at < top)))
                .chain(margin(Margin::Footer).map(|block| (block, false)));
            for (block, is_above) in all.filter(|(block, _)| read.insert(block.span)) {
                let shown = self.lines(block).into_iter();
                let shown = shown.map(|line| LineAround { text: line.text, is_above });
                lines.extend(shown.filter(|line| seen.insert(line.clone())));
            }
        }
        lines
    }
}

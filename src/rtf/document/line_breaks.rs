//! Finds the `\line`s that are read as ending a paragraph.
//!
//! `\line` looks the same as `\par` where the lines on both sides have one paragraph format, with no
//! space above or below. A page can only be cut between blocks, so two kinds are read as `\par`: those
//! of a listing in plain text, and the one between a table's notes and the next table's caption.

use super::{Block, Document, Ending, Paragraph, ParagraphFormat, Run, is_typed_rule};
use crate::Length;
use crate::rtf::syntax::Span;

impl Document<'_> {
    /// Stretches of the source, in order, in which `\line` is to end a block.
    pub(super) fn line_breaks_to_read(&self) -> Vec<Span> {
        if self.body.iter().any(|block| block.row().is_some()) {
            return self
                .body
                .windows(3)
                .filter_map(|blocks| self.break_above_caption(blocks))
                .collect();
        }
        let text = |block: &Block| self.monospaced_text(block).unwrap_or_default();
        let has_lines = |block: &&Block| text(block).contains('\n') && self.is_unspaced(block);
        let is_ruled = self.body.iter().any(|block| text(block).lines().any(is_typed_rule));
        self.body.iter().filter(|_| is_ruled).filter(has_lines).map(|block| block.span).collect()
    }

    /// Stata's logs put plain notes and the next bold caption in one paragraph between two tables:
    ///
    /// ```text
    /// \row Prob > F = 0.001\line {\b Regression with robust errors}\par \trowd
    /// ```
    fn break_above_caption(&self, blocks: &[Block]) -> Option<Span> {
        let [upper, between, lower] = blocks else { return None };
        let (None, Some(_), Some(_)) = (between.row(), upper.row(), lower.row()) else {
            return None;
        };
        let runs: Vec<&Run> = self.visible_runs(self.paragraphs_of(between).first()?).collect();
        let is_bold = |run: &&Run| self.char_formats[run.format].bold;
        let last_note = runs.iter().rposition(|run| !run.is_blank && !is_bold(run))?;
        let caption = runs[last_note..].iter().position(|run| !run.is_blank && is_bold(run))?;
        let word = runs[last_note..][..caption].iter().find(|run| self.run_text(run) == "\n")?;
        (self.is_unspaced(between) && !self.breaks_before(between)).then_some(word.source)
    }

    fn is_unspaced(&self, block: &Block) -> bool {
        self.paragraphs_of(block).iter().all(|paragraph| {
            let ParagraphFormat { space_before, space_after, first_indent, .. } =
                self.paragraph_formats[paragraph.format];
            [space_before, space_after, first_indent] == [Length::ZERO; 3]
        })
    }

    /// Whether reading `\line` as `\par` has left each line the format of its whole paragraph.
    pub(super) fn lines_keep_their_format(&self) -> bool {
        let format = |block: &Block| self.paragraphs_of(block).first().map(|first| first.format);
        let mut pairs = self.body.windows(2).filter(|pair| self.ends_in_line_break(&pair[0]));
        pairs.all(|pair| format(&pair[0]) == format(&pair[1]))
    }

    /// Whether a block is a line that Word takes as one paragraph with the next.
    pub(crate) fn ends_in_line_break(&self, block: &Block) -> bool {
        let is_line = |paragraph: &Paragraph| self.source[paragraph.end()..].starts_with(br"\line");
        block.ending() == Some(Ending::Mark) && self.paragraphs_of(block).iter().any(is_line)
    }
}

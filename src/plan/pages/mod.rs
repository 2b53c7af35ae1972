//! The finished plan: the pages of each sheet, and what stands on each.

mod closing_blanks;
mod cut;
mod interleaving;
mod written;

use std::ops::Range;

use crate::model::notes::NoteLine;
use crate::{BreakWith, Diagnostic, Length};

pub(crate) use closing_blanks::ClosingBlanks;
pub(crate) use cut::{Cut, Reason, Repeats};
pub(crate) use interleaving::Interleaving;
pub use written::Written;

#[derive(Default)]
pub(crate) struct Plan<'r> {
    /// One for each sheet of the report.
    pub sheets: Vec<SheetPlan<'r>>,
    /// The pages need not fit in LibreOffice, which would misread the file.
    pub is_for_word: bool,
    /// In the order of their pages.
    pub interleavings: Vec<Interleaving>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Default)]
pub(crate) struct SheetPlan<'r> {
    /// Its pages in the output, from 0. There is one more than there are cuts, unless Word is left
    /// to break prose itself.
    pub pages: Range<usize>,
    pub cuts: Vec<Cut<'r>>,
    /// The planner chose its pages, so the output's layout must show that they fit.
    pub is_budgeted: bool,
    /// Pages that are known to be too full, from 0 in the output.
    pub overfull: Vec<usize>,
    /// The tallest block of each of those pages.
    pub too_tall: Vec<usize>,
    /// For each page, under `--footnotes-at bottom`. Otherwise empty.
    pub spare: Vec<SpareRoom>,
    /// How its cuts are written.
    pub break_with: BreakWith,
    /// The author's break at its end is rewritten in a form that every renderer keeps.
    pub rewrites_break: bool,
    /// For each page, how its footnotes differ; empty if they do not.
    pub notes: Vec<PageNotes>,
    /// The lines of `--page-by-title`, in order.
    pub value_lines: Vec<ValueLine>,
    /// The blank lines above its last footnotes, which go since they were counted for other pages.
    pub padding: Option<Range<usize>>,
    /// The file's last empty paragraphs, if they must be made tiny to fit.
    pub shrunk: Option<ClosingBlanks>,
}

/// The room that is left on a page.
#[derive(Clone, Copy)]
pub(crate) struct SpareRoom {
    pub height: Length,
    /// The page has footnotes in its body, which a gap of this height pushes to its foot.
    pub is_above_footnotes: bool,
}

impl Plan<'_> {
    /// For each sheet and for the end, how many page breaks come before it: the author's and ours.
    pub(crate) fn breaks_before(&self) -> Vec<usize> {
        let ends = self.sheets.iter().scan(0, |count, sheet| {
            *count += sheet.cuts.len() + 1;
            Some(*count)
        });
        [0].into_iter().chain(ends).collect()
    }
}

impl SheetPlan<'_> {
    /// The space above the footnotes of the sheet's `page`.
    pub(crate) fn gap(&self, page: usize) -> Length {
        self.spare
            .get(page)
            .filter(|spare| spare.is_above_footnotes)
            .map_or(Length::ZERO, |spare| spare.height)
    }

    pub(crate) fn page_of(&self, block: usize) -> usize {
        self.pages.start + self.cuts.partition_point(|cut| cut.dropped.start <= block)
    }
}

/// How one page's footnotes differ from those of its part.
#[derive(Default)]
pub(crate) struct PageNotes {
    /// In order.
    pub omitted: Vec<NoteLine>,
    /// The user's notes, which follow the footnotes.
    pub added: Vec<String>,
    /// The block whose formats the added notes take.
    pub model: usize,
}

/// A line above one page's rows of a table.
#[derive(Clone, Copy)]
pub(crate) struct ValueLine {
    /// The first of the table's rows on that page, or of its column headings on its first page.
    pub before: usize,
    /// The row and column of the cell that has the value.
    pub origin: (usize, usize),
    /// The block whose type it takes: the nearest title.
    pub model: usize,
}

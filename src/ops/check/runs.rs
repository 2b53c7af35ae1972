//! Finds the author's pages that lack the titles, headings or footnotes of their table's other
//! pages.

use super::pages::{footnotes_missing, headings_missing, titles_missing};
use super::{Checker, MEND, REFLOW};
use crate::Diagnostic;
use crate::diagnostic::count;
use crate::model::{Link, Located, Rows};

const ON_EVERY_PAGE: &str = "Have the program that wrote the file put them on every page.";

impl Checker<'_> {
    /// What would move the break between two segments.
    pub(super) fn remedy_between(&self, upper: Located, lower: Located) -> &'static str {
        let offset = |block: usize| self.document.body[block].span.end();
        let next = self.cuts.partition_point(|cut| *cut < offset(upper.segment.body.end - 1));
        if self.cuts.get(next).is_some_and(|cut| *cut < offset(lower.segment.body.start)) {
            "rtfpage made this break; see the options and the notes of that run."
        } else if lower.segment.link == Link::Joinable {
            REFLOW
        } else {
            MEND
        }
    }

    /// `run` holds the pages over which the rows of one table or BY group go on.
    pub(super) fn repeats_by_author(&mut self, run: &[Located]) {
        let (document, rows) = (self.document, Rows::of(self.document));
        let has_titles = |at: &Located| {
            !at.part.title_lines(document).is_empty() || !at.segment.captions.is_empty()
        };
        let has_headings = |at: &Located| !at.segment.column_headings(document).is_empty();
        // The footnotes under a later table of the sheet are not this one's.
        let is_last = |at: &&Located| {
            at.part.segments.last().is_some_and(|last| last.body == at.segment.body)
        };
        let notes = |at: &Located| {
            let of_table = rows.shown(at.segment.notes.clone());
            at.part.footnote_lines(document).into_iter().chain(of_table)
        };
        // A note with a marker may stand only where the marker does.
        let has_general_note = |at: &Located| {
            notes(at)
                .any(|note| Some(note) != at.segment.continuation && !rows.starts_with_marker(note))
        };
        let bare = run[1..].iter().filter(|at| !has_titles(at) || !has_headings(at));
        let bare = bare.map(|at| self.layout.page_of(at.segment.body.start)).collect();
        self.doubtful_heads(run[0].part, run[0].segment, bare);
        if run.iter().any(has_titles) {
            self.once_for(run.iter().filter(|at| !has_titles(at)), titles_missing(ON_EVERY_PAGE));
        }
        if run.iter().any(has_headings) {
            self.once_for(
                run.iter().filter(|at| !has_headings(at)),
                headings_missing(ON_EVERY_PAGE),
            );
        }
        if run.iter().filter(is_last).any(has_general_note) {
            let lacking = run.iter().filter(is_last).filter(|at| notes(at).next().is_none());
            self.once_for(lacking, footnotes_missing(ON_EVERY_PAGE));
        }
    }

    /// Reports all these pages as one finding, since they have one cause in the program.
    fn once_for<'p>(
        &mut self,
        mut pages: impl Iterator<Item = &'p Located<'p>>,
        mut finding: Diagnostic,
    ) {
        let Some(first) = pages.next() else { return };
        if let others @ 1.. = pages.count() {
            finding.message += &format!(" (also {} of the table)", count(others, "later page"));
        }
        self.on_page(self.layout.page_of(first.segment.body.start), finding);
    }
}

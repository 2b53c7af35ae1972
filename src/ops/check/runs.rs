//! Finds the author's pages that lack the titles, headings or footnotes of their table's other
//! pages.

use super::pages::{footnotes_missing, headings_missing, titles_missing};
use super::{Checker, MEND, REFLOW};
use crate::Diagnostic;
use crate::diagnostic::count;
use crate::model::{Link, Located, Role, Rows};

const ON_EVERY_PAGE: &str = "Have the program that wrote the file put them on every page.";

impl Checker<'_> {
    /// What would move the break between two segments.
    pub(super) fn remedy_between(&self, upper: Located, lower: Located) -> &'static str {
        if self.is_cut(upper, lower) {
            "rtfpage made this break; see the options and the notes of that run."
        } else if lower.segment.link == Link::Joinable {
            REFLOW
        } else {
            MEND
        }
    }

    fn is_cut(&self, upper: Located, lower: Located) -> bool {
        self.earlier.has_cut_between(upper.segment.body.end - 1, lower.segment.body.start)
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
            notes(at).any(|note| {
                Some(note) != at.segment.continuation
                    && !rows.starts_with_marker(note)
                    && !self.earlier.has_added(note)
            })
        };
        let has_footnotes = run.iter().filter(is_last).any(has_general_note);
        let bare = run[1..].iter().filter(|at| !has_titles(at) || !has_headings(at));
        let bare = bare.map(|at| self.layout.page_of(at.segment.body.start)).collect();
        self.doubtful_heads(run[0].part, run[0].segment, bare);
        if run.iter().any(has_titles) {
            self.once_for(run, |at| !has_titles(at), Role::Titles, titles_missing);
        }
        if run.iter().any(has_headings) {
            self.once_for(run, |at| !has_headings(at), Role::Headings, headings_missing);
        }
        if has_footnotes {
            let lacks = |at: &Located| is_last(&at) && notes(at).next().is_none();
            self.once_for(run, lacks, Role::Footnotes, footnotes_missing);
        }
    }

    /// Reports all the pages that lack a role as one finding, since they have one cause.
    fn once_for(
        &mut self,
        run: &[Located],
        lacks: impl Fn(&Located) -> bool,
        role: Role,
        missing: fn(&'static str) -> Diagnostic,
    ) {
        let pages: Vec<usize> = (0..run.len()).filter(|page| lacks(&run[*page])).collect();
        let Some(first) = pages.first() else { return };
        let page = self.layout.page_of(run[*first].segment.body.start);
        let mut finding = missing(ON_EVERY_PAGE).on_page(page + 1);
        if let others @ 1.. = pages.len() - 1 {
            finding.message += &format!(" (also {} of the table)", count(others, "later page"));
        }
        // Footnotes are repeated before a break, and the other lines after it.
        let is_at_cut = |page: &usize| {
            let upper = if role == Role::Footnotes { Some(*page) } else { page.checked_sub(1) };
            let pair = upper.and_then(|upper| run.get(upper..upper + 2));
            pair.is_some_and(|pair| self.is_cut(pair[0], pair[1]))
        };
        match pages.iter().all(is_at_cut) {
            true => self.omissions.push((finding, vec![role])),
            false => self.findings.push(finding),
        }
    }
}

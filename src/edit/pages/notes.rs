//! Leaves footnotes off the pages that do not need them, and writes the user's notes.

use super::PageWriter;
use crate::Length;
use crate::edit::rtf::breaks;
use crate::edit::rtf::omit_lines::{by_block, leave_out, omit};
use crate::model::{Rows, Sheet};
use crate::plan::SheetPlan;
use crate::rtf::document::Align;
use crate::rtf::mark::{Edit, Kind};

impl PageWriter<'_> {
    /// The changes to the footnotes that are repeated on a sheet's page.
    pub(super) fn omissions(&self, planned: &SheetPlan, page: usize) -> Vec<Edit> {
        let omitted = planned.notes.get(page).map_or(&[][..], |notes| &notes.omitted);
        leave_out(Rows::of(self.document), omitted)
    }

    /// Writes the user's notes for a sheet's page.
    pub(super) fn add_notes(&mut self, planned: &SheetPlan, page: usize, offset: usize) {
        let Some(notes) = planned.notes.get(page) else { return };
        for note in &notes.added {
            // Flush left under the last line of a text listing, it would read as one more row.
            let align = if self.document.has_text_rows() { Align::Justify } else { Align::Left };
            let line = self.line_like(notes.model, align, note);
            self.splices.add(Kind::Note, Edit::insert(offset, line));
        }
    }

    /// Leaves unneeded lines out of the author's own footnotes, and writes the user's notes for the
    /// sheet's last page, which no cut closes.
    pub(super) fn last_notes(&mut self, sheet: &Sheet, planned: &SheetPlan) {
        let document = self.document;
        for (page, notes) in planned.pages.clone().zip(&planned.notes) {
            for lines in by_block(&notes.omitted).filter(|l| planned.page_of(l[0].block) == page) {
                self.splices.extend(Kind::PageNote, omit(Rows::of(document), lines));
            }
        }
        let last_page = planned.cuts.len();
        let has_notes = planned.notes.get(last_page).is_some_and(|notes| !notes.added.is_empty());
        let Some(part) = sheet.parts.last().filter(|_| has_notes) else { return };
        let last = part.blocks().end - 1;
        // In `Last words\page` there is no place between the text and the break, so the notes go
        // before the text.
        let offset = match document.body[last].is_closed() {
            true => breaks::place_after(document, last).0,
            false => document.body[last].span.start(),
        };
        let gap = planned.gap(last_page);
        if gap > Length::ZERO && part.footnote_lines(document).is_empty() {
            self.splices.add(Kind::Gap, Edit::insert(offset, breaks::gap(gap)));
        }
        self.add_notes(planned, last_page, offset);
    }
}

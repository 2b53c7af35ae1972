//! Checks each page break inside a table: stranded labels, unnamed groups and half-empty pages.

use super::Checker;
use crate::Diagnostic;
use crate::model::{Link, OpenKeys, Role, RowKind, Rows, Segment};

impl Checker<'_> {
    pub(super) fn continuity(&mut self) {
        let report = self.report;
        report.segments().for_each(|segment| self.renderers_breaks(segment));
        for panel in report.panels() {
            for run in panel.chunk_by(|_, lower| lower.segment.link >= Link::GoesOn) {
                self.repeats_by_author(run);
                for pair in run.windows(2) {
                    let remedy = self.remedy_between(pair[0], pair[1]);
                    self.authors_break(pair[0].segment, pair[1].segment, remedy);
                }
            }
        }
    }

    fn renderers_breaks(&mut self, segment: &Segment) {
        let layout = self.layout;
        let remedy = self.remedy_within(segment.body.start);
        let mut open_keys = OpenKeys::new(Rows::of(self.document), segment);
        let is_shown = |row: &usize| segment.outline.kind(*row) != RowKind::Spacer;
        for page in &layout.pages()
            [layout.page_of(segment.body.start)..layout.page_of(segment.body.end - 1)]
        {
            let last = (segment.body.start.max(page.blocks.start)..page.blocks.end).rfind(is_shown);
            let (Some(last), Some(first)) =
                (last, (page.blocks.end..segment.body.end).find(is_shown))
            else {
                continue;
            };
            self.report_break(segment, [last, first], &mut open_keys, remedy);
        }
    }

    /// Judges a break between two rows, of which the second is in `segment`.
    fn report_break(
        &mut self,
        segment: &Segment,
        [last, first]: [usize; 2],
        open_keys: &mut OpenKeys,
        remedy: &'static str,
    ) {
        let outline = &segment.outline;
        let is_in_group = outline.labels_over(first).next().is_some() && !self.options.no_continued;
        if outline.kind(last) == RowKind::Label {
            let message = "the page ends on a group's label";
            self.at_block(last, Diagnostic::warning("stranded-label", message, remedy));
            return;
        }
        let keys = open_keys.refills(first).into_iter().map(|refill| Role::Key(refill.column));
        let lacking: Vec<Role> = keys.chain(is_in_group.then_some(Role::Labels)).collect();
        if lacking.is_empty() {
            return;
        }
        let message = "the page starts inside a group without naming it";
        let finding = Diagnostic::warning("group-unannounced", message, remedy);
        let finding =
            finding.on_page(self.layout.page_of(first) + 1).in_row(self.row_numbers[first]);
        match self.earlier.has_cut_between(last, first) {
            true => self.omissions.push((finding, lacking)),
            false => self.findings.push(finding),
        }
    }

    fn authors_break(&mut self, upper: &Segment, lower: &Segment, remedy: &'static str) {
        let rows = Rows::of(self.document);
        let last = rows.shown(upper.body.clone()).next_back();
        let Some((last, first)) = last.zip(rows.shown(lower.body.clone()).next()) else { return };
        self.report_break(lower, [last, first], &mut OpenKeys::new(rows, lower), remedy);

        let page = self.layout.page_of(last);
        let fill =
            self.layout.pages()[page].used.per_mille_of(self.layout.pages()[page].frame.room());
        // rtfpage ends a page early only for an option, such as --page-by, or a row that is too tall.
        if fill < 500 && !self.earlier.has_cut_between(last, first) {
            let message = format!("the page is {}% full, and its table goes on", fill / 10);
            self.on_page(page, Diagnostic::note("half-empty-page", message, remedy));
        }
    }
}

//! Findings about how a table goes on from one page to the next.

use super::{Checker, PAGINATE, REFLOW};
use crate::report::{Carry, Part, RowKind, Rows, Table, is_continuation_line, steady_text};
use crate::{Diagnostic, Length};

impl Checker<'_> {
    pub(super) fn continuity(&mut self) {
        let report = self.report;
        report.tables().for_each(|table| self.renderers_breaks(table));
        let mut shallowest = None;
        for pair in report.sheets.windows(2) {
            let upper = pair[0].parts.last().and_then(|part| Some((part, part.tables.last()?)));
            let lower = pair[1].parts.first().and_then(|part| Some((part, part.tables.first()?)));
            match upper.zip(lower).filter(|(upper, lower)| self.is_one_table(*upper, *lower)) {
                Some((upper, lower)) => {
                    self.authors_furniture(upper.0, lower.0);
                    self.authors_break(upper.1, lower.1, &mut shallowest);
                }
                None => shallowest = None,
            }
        }
    }

    fn renderers_breaks(&mut self, table: &Table) {
        let layout = self.layout;
        let mut carry = Carry::new(Rows::of(self.document), table);
        let is_shown = |row: &usize| table.outline.kind(*row) != RowKind::Spacer;
        for page in
            &layout.pages()[layout.page_of(table.body.start)..layout.page_of(table.body.end - 1)]
        {
            let last = (table.body.start.max(page.blocks.start)..page.blocks.end).rfind(is_shown);
            let (Some(last), Some(first)) =
                (last, (page.blocks.end..table.body.end).find(is_shown))
            else {
                continue;
            };
            let is_in_group =
                table.outline.labels_over(first).next().is_some() && !self.options.no_continued;
            let is_stranded = table.outline.kind(last) == RowKind::Label;
            self.report_break(
                last,
                first,
                is_stranded,
                is_in_group || !carry.refills(first).is_empty(),
                PAGINATE,
            );
        }
    }

    fn report_break(
        &mut self,
        last: usize,
        first: usize,
        is_stranded: bool,
        is_unannounced: bool,
        remedy: &'static str,
    ) {
        if is_stranded {
            self.at_block(
                last,
                Diagnostic::warning("stranded-label", "the page ends on a group's label", remedy),
            );
        } else if is_unannounced {
            let message = "the page starts inside a group without naming it";
            self.at_block(first, Diagnostic::warning("group-unannounced", message, remedy));
        }
    }

    fn steady(&self, blocks: impl IntoIterator<Item = usize>) -> Vec<String> {
        let text =
            |block: usize| steady_text(self.document, &self.document.body[block], self.options);
        blocks.into_iter().map(text).collect()
    }

    /// The same headings under the same titles, or under none on the later page.
    fn is_one_table(&self, upper: (&Part, &Table), lower: (&Part, &Table)) -> bool {
        let document = self.document;
        let margins = |table: &Table| {
            let stories = document.sections[document.section_of(table.body.start)].stories();
            let blocks = stories.flat_map(|story| &document.stories[story].blocks);
            blocks.map(|block| steady_text(document, block, self.options)).collect::<Vec<_>>()
        };
        let titles = |part: &Part| self.steady(part.title_lines(document));
        let headings = |table: &Table| self.steady(table.titles(document).end..table.headings.end);
        upper.1.columns == lower.1.columns
            && headings(upper.1) == headings(lower.1)
            && (titles(lower.0).is_empty() || titles(upper.0) == titles(lower.0))
            && margins(upper.1) == margins(lower.1)
    }

    /// A new section is a new piece of output, which need not have the last one's titles.
    fn authors_furniture(&mut self, upper: &Part, lower: &Part) {
        let document = self.document;
        if document.section_of(upper.body.start) != document.section_of(lower.body.start) {
            return;
        }
        let remedy = "Have the program that wrote the file put them on every page.";
        if lower.title_lines(document).is_empty() && !upper.title_lines(document).is_empty() {
            self.at_block(
                lower.body.start,
                Diagnostic::warning("titles-missing", "the page lacks its titles", remedy),
            );
        }
        let rows = Rows::of(document);
        let has_general_note = |part: &Part| {
            let mut notes = part.footnote_lines(document).into_iter();
            // A note with a marker may stand only where the marker does.
            notes.any(|note| {
                !is_continuation_line(rows, note, self.options) && !rows.starts_with_marker(note)
            })
        };
        let lacking = match (has_general_note(upper), has_general_note(lower)) {
            (false, true) => upper,
            (true, false) => lower,
            _ => return,
        };
        let page = self.layout.page_of(lacking.body.start);
        let is_new = self.findings.last().is_none_or(|last| {
            (last.code, last.place.page) != ("footnotes-missing", Some(page + 1))
        });
        if lacking.footnote_lines(document).is_empty() && is_new {
            self.on_page(
                page,
                Diagnostic::warning("footnotes-missing", "the page lacks its footnotes", remedy),
            );
        }
    }

    /// Each side was outlined on its own, so what joins them is read from their indents and keys.
    /// `shallowest` is the least indent of any label so far in the table.
    fn authors_break(&mut self, upper: &Table, lower: &Table, shallowest: &mut Option<Length>) {
        let rows = Rows::of(self.document);
        let is_shown = |row: &usize| !rows.is_blank(*row);
        let (Some(last), Some(first)) =
            (upper.body.clone().rfind(is_shown), lower.body.clone().find(is_shown))
        else {
            return;
        };
        let column = upper.outline.label_column;
        let indent = |row: usize| {
            rows.indent(row, column)
                .filter(|_| rows.text(row, column).contains(char::is_alphabetic))
        };
        let labels = upper.body.clone().filter(|row| upper.outline.kind(*row) == RowKind::Label);
        *shallowest = labels.filter_map(indent).chain(*shallowest).min();
        let is_deeper_than = |other: Option<Length>| other.is_some() && indent(first) > other;
        let is_like_a_label = upper.columns > 1
            && rows.is_full_width(last)
            && upper.outline.kind(upper.body.start) == RowKind::Label;
        let is_announced =
            lower.outline.kind(first) == RowKind::Label && !is_deeper_than(*shallowest);
        let lacks_key = upper.outline.keys.first().is_some_and(|key| !rows.is_filled(first, *key));
        let lacks_label = is_deeper_than(*shallowest) && !self.options.no_continued;
        let is_stranded = is_deeper_than(indent(last)) || (is_like_a_label && !is_announced);
        self.report_break(
            last,
            first,
            is_stranded,
            !is_announced && (lacks_key || lacks_label),
            REFLOW,
        );

        let page = self.layout.page_of(last);
        let fill =
            self.layout.pages()[page].used.per_mille_of(self.layout.pages()[page].frame.room());
        if fill < 500 {
            let message = format!("the page is {}% full, and its table goes on", fill / 10);
            self.on_page(page, Diagnostic::note("half-empty-page", message, REFLOW));
        }
    }
}

//! The lines of `--page-by-title`: which value each page shows, and the room for it.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::layout::Layout;
use crate::model::{Link, Located, Report, RowKind, Rows, Segment, Sheet};
use crate::plan::pages::{SheetPlan, ValueLine};
use crate::rtf::document::Document;
use crate::text::without_continued;
use crate::{Diagnostic, Length, Options};

struct PagedTable {
    column: usize,
    model: usize,
    height: Length,
    /// The row whose value still holds from an earlier page of the author's.
    inherited: Option<usize>,
}

#[derive(Default)]
pub(crate) struct PageValues {
    /// By the first body row of each segment that has the column.
    tables: FxHashMap<usize, PagedTable>,
}

/// The `--page-by` value that a row states, if it has all the columns and states one.
pub(crate) fn stated_value(rows: Rows, segment: &Segment, row: usize, column: usize) -> String {
    if rows.cell_count(row) != segment.columns {
        return String::new();
    }
    without_continued(&rows.text(row, column), &[]).trim().to_owned()
}

impl PageValues {
    pub(crate) fn new(
        document: &Document,
        report: &Report,
        layouts: &[Layout],
        options: &Options,
    ) -> Self {
        let mut this = Self::default();
        let Some((name, wording)) = options.page_by.as_ref().zip(options.page_by_title.as_ref())
        else {
            return this;
        };
        let rows = Rows::of(document);
        for panel in report.panels() {
            let mut last: Option<(usize, String)> = None;
            for at in panel {
                let (segment, model) = (at.segment, model_of(document, at));
                last = last.filter(|_| segment.link >= Link::GoesOn);
                let Some(column) = segment.outline.column(name) else { continue };
                let inherited = last.as_ref().map(|(row, _)| *row);
                let mut values: FxHashSet<String> =
                    last.iter().map(|held| held.1.clone()).collect();
                for row in segment.body.clone() {
                    let value = stated_value(rows, segment, row, column);
                    if !value.is_empty() {
                        values.insert(value.clone());
                        last = Some((row, value));
                    }
                }
                let lines = values.iter().map(|value| wording.replacen("{}", value, 1));
                let tallest = |line: String| {
                    layouts.iter().map(|layout| layout.note_height(model, &line)).max()
                };
                if let Some(height) = lines.filter_map(tallest).max() {
                    let table = PagedTable { column, model, height, inherited };
                    this.tables.insert(segment.body.start, table);
                }
            }
        }
        this
    }

    /// The room for the line on each page of the segment whose body starts with a row.
    pub(crate) fn height_at(&self, first_row: usize) -> Length {
        self.tables.get(&first_row).map_or(Length::ZERO, |table| table.height)
    }

    pub(crate) fn adds_to(&self, sheet: &Sheet) -> bool {
        segments(sheet).any(|segment| self.tables.contains_key(&segment.body.start))
    }

    /// The lines of a sheet, in order. A page whose rows have no one value gets none, and a warning.
    pub(crate) fn place(
        &self,
        document: &Document,
        sheet: &Sheet,
        planned: &SheetPlan,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<ValueLine> {
        let mut lines = Vec::new();
        for segment in segments(sheet).filter(|_| planned.is_budgeted) {
            let Some(table) = self.tables.get(&segment.body.start) else { continue };
            let cuts = &planned.cuts[planned.page_of(segment.body.start) - planned.pages.start..];
            let tops = cuts.iter().map(|cut| cut.dropped.end).take_while(|t| *t < segment.body.end);
            let edges: Vec<usize> =
                [segment.body.start].into_iter().chain(tops).chain([segment.body.end]).collect();
            let mut holding = table.inherited;
            for page in edges.windows(2) {
                let rows = page[0]..page[1];
                let Some(row) = table.origin_for(Rows::of(document), segment, rows, &mut holding)
                else {
                    diagnostics.push(no_one_value().on_page(planned.page_of(page[0]) + 1));
                    continue;
                };
                let is_first = page[0] == segment.body.start;
                let top = if is_first { segment.column_headings(document).start } else { page[0] };
                let origin = (row, table.column);
                lines.push(ValueLine { before: top, origin, model: table.model });
            }
        }
        lines
    }
}

impl PagedTable {
    /// The row that states the one value of a page's rows. `holding` is the last that stated any.
    fn origin_for(
        &self,
        rows: Rows,
        segment: &Segment,
        page: Range<usize>,
        holding: &mut Option<usize>,
    ) -> Option<usize> {
        let value = |row: usize| stated_value(rows, segment, row, self.column);
        let mut origins = Vec::new();
        for row in page {
            let states_value = !value(row).is_empty();
            if states_value {
                *holding = Some(row);
            }
            // A label above the first row of "Site 102" belongs to that site, not to the one
            // before.
            if states_value || segment.outline.kind(row) == RowKind::Data {
                origins.push(*holding);
            }
        }
        origins.dedup();
        let first = origins.first().copied().unwrap_or(*holding)?;
        origins.iter().all(|origin| origin.map(value) == Some(value(first))).then_some(first)
    }
}

fn segments(sheet: &Sheet) -> impl Iterator<Item = &Segment> {
    sheet.parts.iter().flat_map(|part| &part.segments)
}

/// The last title or BY line above a table in the body, or else the table's first row.
fn model_of(document: &Document, Located { part, segment, .. }: Located) -> usize {
    let above = [segment.titles(document), segment.captions.clone(), part.titles.clone()];
    let last = above.into_iter().find_map(|lines| Rows::of(document).shown(lines).next_back());
    last.unwrap_or(segment.headings.start)
}

fn no_one_value() -> Diagnostic {
    Diagnostic::warning(
        "option-unused",
        "the rows of this page have no one value in the --page-by column, so it gets no line",
        "Look for rows above the column's first value, or name another column.",
    )
}

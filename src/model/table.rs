//! The logical table: one table, however its author or an earlier run cut it up.
//!
//! Pages and BY groups cut it into segments. A table that was too wide is also cut into panels,
//! each with some columns of all rows. Labels and keys are found once for each panel.

use std::ops::Range;

use super::line::SAS_BOOKMARK;
use super::link::{SegmentContext, Words};
use super::{Link, Part, Report, Role, Segment, Sheet, Standing, panel};

#[derive(Clone)]
pub(crate) struct LogicalTable {
    /// Never empty, and neither is a panel.
    panels: Vec<Vec<Address>>,
}

#[derive(Clone, Copy)]
struct Address {
    sheet: usize,
    part: usize,
    segment: usize,
}

/// A segment, with what holds it.
#[derive(Clone, Copy)]
pub(crate) struct Located<'r> {
    pub sheet: &'r Sheet,
    pub part: &'r Part,
    pub segment: &'r Segment,
}

impl Address {
    fn locate(self, sheets: &[Sheet]) -> Located<'_> {
        let sheet = &sheets[self.sheet];
        let part = &sheet.parts[self.part];
        Located { sheet, part, segment: &part.segments[self.segment] }
    }

    fn segment_mut(self, sheets: &mut [Sheet]) -> &mut Segment {
        &mut sheets[self.sheet].parts[self.part].segments[self.segment]
    }
}

impl LogicalTable {
    /// The segments of each panel, from the top down.
    pub(crate) fn panels<'r>(&self, report: &'r Report) -> impl Iterator<Item = Vec<Located<'r>>> {
        let locate = |address: &Address| address.locate(&report.sheets);
        self.panels.iter().map(move |panel| panel.iter().map(locate).collect())
    }
}

impl Report {
    /// The panels of all tables. A table that fits across the page is one panel.
    pub(crate) fn panels(&self) -> impl Iterator<Item = Vec<Located<'_>>> {
        self.tables.iter().flat_map(|table| table.panels(self))
    }

    /// The sheets of each table or figure, in order. Tables that share a sheet count as one.
    pub(crate) fn sheets_by_table(&self) -> Vec<Range<usize>> {
        let mut reach: Vec<usize> = (1..=self.sheets.len()).collect();
        for table in &self.tables {
            let sheets = || table.panels.iter().flatten().map(|address| address.sheet);
            if let Some((first, last)) = sheets().min().zip(sheets().max()) {
                reach[first] = reach[first].max(last + 1);
            }
        }
        let mut runs: Vec<Range<usize>> = Vec::new();
        for (index, (sheet, end)) in self.sheets.iter().zip(reach).enumerate() {
            let shows_nothing_new = sheet.parts.is_empty() || sheet.is_rowless;
            match runs.last_mut().filter(|run| index < run.end || shows_nothing_new) {
                Some(run) => run.end = run.end.max(end),
                None => runs.push(index..end),
            }
        }
        runs
    }
}

/// No table has more panels, and looking no further back keeps the time linear.
pub(crate) const MOST_PANELS: usize = 32;

/// A panel that later segments may still continue.
struct OpenPanel {
    segments: Vec<Address>,
    /// Of its last segment.
    context: SegmentContext,
}

/// Gathers the segments into tables, and gives each its link and its outline.
pub(super) fn find(words: &Words, sheets: &mut [Sheet]) -> Vec<LogicalTable> {
    let mut tables: Vec<Vec<OpenPanel>> = Vec::new();
    let mut previous: Option<(Address, SegmentContext)> = None;
    for address in addresses(sheets) {
        let at = address.locate(sheets);
        let mut context = words.context(at);
        let open = tables.last().filter(|_| !at.sheet.is_rowless).map_or(&[][..], Vec::as_slice);
        let links = open.iter().enumerate().map(|(index, panel)| {
            let last = panel.segments[panel.segments.len() - 1].locate(sheets);
            (words.link((last, &panel.context), (at, &context)), index)
        });
        let (link, panel) = links.max().unwrap_or_default();
        let has_same_titles = previous.as_ref().is_some_and(|(_, c)| context.goes_on_from(c));
        let is_panel = has_same_titles
            && (1..MOST_PANELS).contains(&open.len())
            && is_next_panel(words, sheets, &open[0], address);
        if let Some((above, _)) = previous.filter(|_| has_same_titles) {
            above.segment_mut(sheets).continuation = words.continuation(above.locate(sheets));
        }
        if link >= Link::GoesOn {
            let OpenPanel { segments, context: earlier } = &open[panel];
            context.inherit(earlier);
            let above = segments[segments.len() - 1].segment_mut(sheets);
            if earlier.has_first_notes() {
                above.link = above.link.min(Link::GoesOn);
            }
            if words.may_strand_label(above, &context) && doubt_notes(above) {
                address.segment_mut(sheets).follows_stray_row = true;
            }
        }
        address.segment_mut(sheets).link = link;
        previous = Some((address, context.clone()));
        let new = OpenPanel { segments: vec![address], context };
        let last = tables.len().saturating_sub(1);
        if link > Link::Starts {
            tables[last][panel].segments.push(address);
            tables[last][panel].context = new.context;
        } else if is_panel {
            tables[last].push(new);
        } else if sheets[address.sheet].is_rowless {
            // The stray headings of a table do not end it.
            tables.insert(last, vec![new]);
        } else {
            tables.push(vec![new]);
        }
    }
    let close = |panels: Vec<OpenPanel>| panels.into_iter().map(|panel| panel.segments).collect();
    let tables: Vec<_> = tables.into_iter().map(|t| LogicalTable { panels: close(t) }).collect();
    for panel in tables.iter().flat_map(|table| &table.panels) {
        let segments: Vec<&Segment> = panel.iter().map(|at| at.locate(sheets).segment).collect();
        let outlines = panel::outlines(words.rows, &segments, words.options);
        for (address, outline) in panel.iter().zip(outlines) {
            address.segment_mut(sheets).outline = outline;
        }
    }
    tables
}

/// Puts a segment's notes in doubt if they are only inferred, and tells whether they were.
fn doubt_notes(segment: &mut Segment) -> bool {
    let sign = "the row that closes the page may be a label for the next page's rows";
    let mut all = segment.evidence.iter_mut();
    let guess = all.find(|own| own.role == Role::Notes && own.standing == Standing::Inferred);
    guess.map(|own| *own = Role::Notes.in_doubt(sign)).is_some()
}

/// Gives some tables' segments, which come panel by panel, to the empty parts that hold their rows.
pub(super) fn placed(tables: Vec<Vec<Vec<Segment>>>, sheets: &mut [Sheet]) -> Vec<LogicalTable> {
    let (mut placed, mut all) = (Vec::new(), Vec::new());
    for (table, panels) in tables.into_iter().enumerate() {
        placed.push(LogicalTable { panels: vec![Vec::new(); panels.len()] });
        for (panel, segments) in panels.into_iter().enumerate() {
            all.extend(segments.into_iter().map(|segment| (table, panel, segment)));
        }
    }
    all.sort_by_key(|(.., segment)| segment.body.start);
    for (table, panel, segment) in all {
        let row = segment.body.start;
        let sheet = sheets.partition_point(|own| own.blocks.end <= row);
        let part = sheets[sheet].parts.partition_point(|own| own.body.end <= row);
        let segments = &mut sheets[sheet].parts[part].segments;
        placed[table].panels[panel].push(Address { sheet, part, segment: segments.len() });
        segments.push(segment);
    }
    placed
}

fn addresses(sheets: &[Sheet]) -> Vec<Address> {
    let mut all = Vec::new();
    for (sheet, own) in sheets.iter().enumerate() {
        for (part, own) in own.parts.iter().enumerate() {
            all.extend((0..own.segments.len()).map(|segment| Address { sheet, part, segment }));
        }
    }
    all
}

/// Whether `next` holds other columns of the rows with which `first` starts.
///
/// It does if it repeats their first column, as an ID column does. With none, it must follow as
/// SAS writes a panel: with as many rows, heading rows of its own, and no bookmark.
///
/// PROC FREQ and PROC MEANS by the same variable have one first column too. Each has its bookmark,
/// and they would fit side by side, so neither is the rest of a table that was too wide.
fn is_next_panel(words: &Words, sheets: &[Sheet], first: &OpenPanel, next: Address) -> bool {
    let rows = words.rows;
    let [upper, lower] = [first.segments[0], next].map(|at| at.locate(sheets));
    let stub = |segment: &Segment| {
        let shown = rows.shown(segment.body.clone()).take(MOST_PANELS);
        shown.map(|row| rows.text(row, 0)).collect::<Vec<_>>()
    };
    let (own, other) = (stub(lower.segment), stub(upper.segment));
    let has_same_stub =
        own.len().min(other.len()) > 1 && own.iter().zip(&other).all(|(a, b)| a == b);
    let has_bookmark = || {
        let mut above = upper.segment.body.end..lower.segment.body.start;
        above.any(|block| rows.source_has(block, SAS_BOOKMARK))
    };
    let is_by_sas = || {
        upper.part.body == lower.part.body
            && upper.segment.body.len() == lower.segment.body.len()
            && rows.is_heading(lower.segment.headings.start)
            && rows.source_has(upper.segment.headings.start, SAS_BOOKMARK)
            && !has_bookmark()
    };
    let is_other_output = || {
        let edges = |at: Located| {
            at.segment
                .complete_rows(rows)
                .take(1)
                .flat_map(|row| rows.edges(row))
                .collect::<Vec<_>>()
        };
        let (left, right) = (edges(upper), edges(lower));
        let both = left
            .last()
            .zip(right.first().zip(right.last()))
            .map(|(left, (stub, right))| *left + *right - *stub);
        let paper = rows.document.sections[lower.sheet.section(rows.document)].format.paper;
        both.is_some_and(|width| width <= paper.text_width()) && has_bookmark()
    };
    !lower.segment.headings.is_empty() && ((has_same_stub && !is_other_output()) || is_by_sas())
}

//! Gathers segments into logical tables: over pages, BY groups and the panels of a wide table.

use super::links::{LineReader, SegmentContext};
use crate::model::find::rows::outlines;
use crate::model::producer::sas;
use crate::model::report::author_repeats::AuthorRepeats;
use crate::model::report::table::{Address, LogicalTable, MOST_PANELS};
use crate::model::{Link, Located, Part, Role, Segment, Sheet, Sign, Standing};

/// A panel that later segments may still continue.
struct OpenPanel {
    segments: Vec<Address>,
    /// Of its last segment.
    context: SegmentContext,
}

/// Gathers the segments into tables, and gives each its link and its outline.
pub(crate) fn find(
    reader: &LineReader,
    sheets: &mut [Sheet],
    repeats: Option<&AuthorRepeats>,
) -> Vec<LogicalTable> {
    let mut tables: Vec<Vec<OpenPanel>> = Vec::new();
    let mut previous: Option<(Address, SegmentContext)> = None;
    for address in addresses(sheets) {
        let at = address.locate(sheets);
        let mut context = reader.context(at);
        let open = tables.last().filter(|_| !at.sheet.is_rowless).map_or(&[][..], Vec::as_slice);
        let links = open.iter().enumerate().map(|(index, panel)| {
            let last = panel.segments[panel.segments.len() - 1].locate(sheets);
            (reader.link((last, &panel.context), (at, &context)), index)
        });
        let (link, panel) = links.max().unwrap_or_default();
        let has_same_titles = previous.as_ref().is_some_and(|(_, c)| context.goes_on_from(c));
        let is_panel = has_same_titles
            && (1..MOST_PANELS).contains(&open.len())
            && is_next_panel(reader, sheets, &open[0], address);
        if let Some((above, _)) = previous.filter(|_| has_same_titles) {
            above.segment_mut(sheets).continuation = reader.continuation(above.locate(sheets));
        }
        if link >= Link::GoesOn {
            let OpenPanel { segments, context: earlier } = &open[panel];
            context.inherit(earlier);
            let above = segments[segments.len() - 1].segment_mut(sheets);
            if earlier.has_first_notes() {
                above.link = above.link.min(Link::GoesOn);
            }
            if reader.may_strand_label(above, &context) && doubt_notes(above) {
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
            // A page of nothing but stray headings must not end the table that is open.
            tables.insert(last, vec![new]);
        } else {
            tables.push(vec![new]);
        }
    }
    let close = |panels: Vec<OpenPanel>| panels.into_iter().map(|panel| panel.segments).collect();
    let tables: Vec<_> = tables.into_iter().map(|t| LogicalTable { panels: close(t) }).collect();
    for panel in tables.iter().flat_map(|table| &table.panels) {
        let segments: Vec<&Segment> = panel.iter().map(|at| at.locate(sheets).segment).collect();
        let found = outlines(reader.rows, &segments, reader.options, repeats);
        for (address, outline) in panel.iter().zip(found) {
            address.segment_mut(sheets).outline = outline;
        }
    }
    tables
}

/// Puts a segment's notes in doubt if they are only inferred, and tells whether they were.
fn doubt_notes(segment: &mut Segment) -> bool {
    let sign = Sign::MayBeNextLabel;
    let mut all = segment.evidence.iter_mut();
    let guess = all
        .find(|evidence| evidence.role == Role::Notes && evidence.standing == Standing::Inferred);
    guess.map(|evidence| *evidence = Role::Notes.in_doubt(sign)).is_some()
}

fn addresses(sheets: &[Sheet]) -> Vec<Address> {
    let mut all = Vec::new();
    for (sheet, Sheet { parts, .. }) in sheets.iter().enumerate() {
        for (part, Part { segments, .. }) in parts.iter().enumerate() {
            all.extend((0..segments.len()).map(|segment| Address { sheet, part, segment }));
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
fn is_next_panel(reader: &LineReader, sheets: &[Sheet], first: &OpenPanel, next: Address) -> bool {
    let rows = reader.rows;
    let [upper, lower] = [first.segments[0], next].map(|at| at.locate(sheets));
    let stub = |segment: &Segment| {
        let shown = rows.shown(segment.body.clone()).take(MOST_PANELS);
        shown.map(|row| rows.text(row, 0)).collect::<Vec<_>>()
    };
    let (lower_stub, upper_stub) = (stub(lower.segment), stub(upper.segment));
    let has_same_stub = lower_stub.len().min(upper_stub.len()) > 1
        && lower_stub.iter().zip(&upper_stub).all(|(a, b)| a == b);
    let has_bookmark = || {
        let mut above = upper.segment.body.end..lower.segment.body.start;
        above.any(|block| sas::starts_output(rows, block))
    };
    let is_by_sas = || {
        upper.part.body == lower.part.body
            && upper.segment.body.len() == lower.segment.body.len()
            && sas::may_be_panels(rows, upper.segment.headings.start, lower.segment.headings.start)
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

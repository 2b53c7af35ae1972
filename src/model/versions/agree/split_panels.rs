//! Reads a table that is too wide as the panels into which the other file has cut it.
//!
//! Every cell still stands in some panel, so a wrong guess may report false differences, but cannot
//! hide a real one.

use std::cell::LazyCell;
use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::report::table::MOST_PANELS;
use crate::model::versions::lines::columns::Columns;
use crate::model::versions::lines::{ComparedCell, Lines, TextLine};
use crate::model::wide::panel_grid::{PanelColumns, PanelGrid};
use crate::model::{Report, Segment};

/// The panels are guessed from this many of the fullest rows, among a table's `FIRST_ROWS`.
const SAMPLE_ROWS: usize = 8;
const FIRST_ROWS: usize = 64;
/// A panel repeats at most this many of the table's first columns.
const WIDEST_STUB: usize = 32;

/// The key and the number of cells of each line of a file.
type Shapes = FxHashSet<(u64, usize)>;

pub(crate) fn cut_like(file: &mut Lines, report: &Report, other: &Lines) {
    let document = file.document;
    if report.segments().all(|segment| segment.too_wide_row(document).is_none()) {
        return;
    }
    let shapes = other.lines.iter().map(|line| (line.key, line.cells.len()));
    let shapes = LazyCell::new(|| shapes.collect::<Shapes>());
    let (old, mut parts) = (std::mem::take(&mut file.lines), report.parts());
    let mut ways = FxHashMap::default();
    for page in 0..file.pages.len() {
        let (mut rest, start) = (&old[file.pages[page].lines.clone()], file.lines.len());
        let heads = std::mem::take(&mut file.pages[page].last_heads);
        // `file.pages` has one entry for each part, in order, and then those that are only margins.
        for segment in parts.next().into_iter().flat_map(|part| &part.segments) {
            let within = |blocks: Range<usize>| {
                move |line: &&TextLine| {
                    line.place.story.is_none() && blocks.contains(&line.place.block)
                }
            };
            let in_table = within(segment.headings.start..segment.end());
            let Some(first) = rest.iter().position(|line| in_table(&line)) else { continue };
            let end = first + rest[first..].iter().take_while(in_table).count();
            let table = &rest[first..end];
            file.lines.extend_from_slice(&rest[..first]);
            // A page with few rows may not show its panels, and is then cut like the last that did.
            let panels = segment.too_wide_row(document).and_then(|_| {
                ways.extend(
                    find(file, segment.columns, table, &shapes).map(|way| (segment.columns, way)),
                );
                ways.get(&segment.columns).filter(|panels| panels.len() > 1)
            });
            if panels.and_then(|panels| cut(file, segment, table, panels)).is_none() {
                file.lines.extend_from_slice(table);
            }
            rest = &rest[end..];
        }
        file.lines.extend_from_slice(rest);
        let heads: FxHashSet<usize> = heads.into_iter().map(|line| old[line].place.block).collect();
        let is_head = |line: &usize| {
            let place = file.lines[*line].place;
            place.story.is_none() && heads.contains(&place.block)
        };
        file.pages[page].last_heads = (start..file.lines.len()).filter(is_head).collect();
        file.pages[page].lines = start..file.lines.len();
    }
}

/// Adds the lines of each panel. `None` if some row has no place among the columns.
fn cut(
    file: &mut Lines,
    segment: &Segment,
    table: &[TextLine],
    panels: &[PanelColumns],
) -> Option<()> {
    let grid = PanelGrid::of(file.document, segment)?;
    let (rows, notes) = table.split_at(table.partition_point(|l| l.place.block < segment.foot.end));
    rows.iter().try_for_each(|row| grid.in_panel(row.place.block, &panels[0]).map(drop))?;
    for panel in panels {
        let mut follows_gap = true;
        for row in rows {
            let start = file.cells.len();
            for (position, seen) in grid.in_panel(row.place.block, panel)?.into_iter().enumerate() {
                let whole = file.cells[row.cells.start + seen.cell];
                let count = panel.stub + panel.data.len();
                let columns = whole.columns.and_then(|_| Columns::new(seen.columns, count));
                file.cells.push(ComparedCell {
                    columns,
                    passed: (seen.cell - position) as u16,
                    ..whole
                });
            }
            let cells = start..file.cells.len();
            let is_filled = |cell: &ComparedCell| !cell.exact.is_empty();
            let was_masked = !file.cells[row.cells.clone()].iter().any(is_filled);
            if was_masked || file.cells[cells.clone()].iter().any(is_filled) {
                let follows_gap = std::mem::take(&mut follows_gap);
                let key = file.key(cells.clone());
                file.lines.push(TextLine { cells, key, follows_gap, ..row.clone() });
            }
        }
        file.lines.extend_from_slice(notes);
    }
    Some(())
}

/// The panels under which most sample rows match a line of the other file. There may be only one.
fn find(
    file: &Lines,
    count: usize,
    table: &[TextLine],
    shapes: &Shapes,
) -> Option<Vec<PanelColumns>> {
    let complete = table.iter().take(FIRST_ROWS).filter(|line| line.cells.len() == count);
    let mut sample: Vec<usize> = complete.map(|line| line.cells.start).collect();
    let filled = |first: usize| file.cells[first..][..count].iter().filter(|c| !c.exact.is_empty());
    sample.sort_by_key(|first| Reverse(filled(*first).count()));
    sample.truncate(SAMPLE_ROWS);
    // The end of the panel that starts at a column, and how many of the rows show it.
    let likeliest_end = |stub: usize, start: usize| {
        let mut keys: Vec<u64> =
            sample.iter().map(|first| file.key(*first..first + stub)).collect();
        let ends = (start..count).map(|column| {
            for (key, first) in keys.iter_mut().zip(&sample) {
                *key = file.key_after(*key, first + column..first + column + 1);
            }
            let cells = stub + column + 1 - start;
            // A row that has no words in a panel is no line of the other file.
            let shown = keys.iter().filter(|key| **key != 0);
            let found = shown.clone().filter(|key| shapes.contains(&(**key, cells))).count();
            (found > 0 && 2 * found >= shown.count()).then_some((found, column + 1))
        });
        ends.flatten().max()
    };
    let with_stub = |stub: usize| {
        let (mut panels, mut found, mut start) = (Vec::new(), 0, stub);
        while start < count {
            let (rows, end) = likeliest_end(stub, start).filter(|_| panels.len() < MOST_PANELS)?;
            panels.push(PanelColumns { stub, data: start..end });
            (found, start) = (found + rows, end);
        }
        Some((1_000 * found / panels.len(), panels))
    };
    let ways = (1..count.min(WIDEST_STUB + 1)).filter_map(with_stub);
    let (_, panels) = ways.max_by_key(|(found, panels)| (*found, Reverse(panels.len())))?;
    Some(panels)
}

//! Finds the tables among a section's blocks, and where their bodies start and end.

mod adjacent_tables;
mod body_end;
mod headings;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::line_look::Look;
use crate::Options;
use crate::model::report::author_repeats::AuthorRepeats;
use crate::model::{MOST_HEADING_ROWS, Role, Rows, Segment, Sign};
use crate::rtf::document::{Align, Side};

/// A row or two among more lines than this is prose, not a table that says "No data".
const MOST_LINES_AROUND_A_MESSAGE: usize = 10;

/// The tables among `blocks`. Each one's `foot` has all its trailing rows for now: `lines` may
/// later give some to the next table as captions.
pub(super) fn find(
    rows: Rows,
    blocks: Range<usize>,
    options: &Options,
    repeats: &mut AuthorRepeats,
) -> Vec<Segment> {
    let lines = lines(rows, blocks.clone());
    let is_line = |block: usize| lines[block - blocks.start];
    let runs = runs_of_rows(rows, blocks.clone());
    let tables = runs.iter().flat_map(|run| adjacent_tables::split(rows, run.clone(), &is_line));
    let mut segments: Vec<Segment> =
        tables.filter_map(|run| segment(rows, run, &is_line, options, repeats)).collect();
    segments.dedup_by(|lower, upper| {
        let is_headings = is_detached_headings(rows, upper, lower);
        if is_headings {
            std::mem::swap(upper, lower);
        }
        is_headings
    });
    if !segments.is_empty() {
        return segments;
    }
    // With no grid anywhere, the longest run of equally wide rows is a table of one column.
    let mut longest = 0..0;
    for run in runs {
        let blocks: Vec<usize> = run.collect();
        for same in blocks.chunk_by(|a, b| rows.edges(*a).last() == rows.edges(*b).last()) {
            if same.len() > longest.len() && !same.iter().any(|block| rows.has_picture(*block)) {
                longest = same[0]..same[0] + same.len();
            }
        }
    }
    let other_lines = rows.shown(blocks).filter(|block| !longest.contains(block));
    if longest.len() < 3 && other_lines.count() > MOST_LINES_AROUND_A_MESSAGE {
        return Vec::new();
    }
    segment(rows, longest, &|_| false, options, repeats).into_iter().collect()
}

/// Whether `upper` is only the headings of `lower`, with an empty paragraph under them. They then
/// count among the lines above it. A file paginated with `--titles-in body` may have them so.
fn is_detached_headings(rows: Rows, upper: &Segment, lower: &Segment) -> bool {
    let upper_rows = upper.headings.start..upper.foot.end;
    let last = rows.shown(upper_rows.clone()).next_back();
    lower.headings.is_empty()
        && upper_rows.len() <= MOST_HEADING_ROWS
        && upper_rows.end + 1 == lower.body.start
        && rows.is_blank(upper_rows.end)
        && rows.shown(upper_rows).all(|row| headings::has_no_number(rows, row))
        && last
            .zip(lower.complete_rows(rows).next())
            .is_some_and(|(heading, row)| rows.edges(heading).eq(rows.edges(row)))
}

/// For each block, whether it is a line of text, as opposed to a row of a table's grid.
///
/// SAS and reporter write a title with a left and a right part as a row of two or three cells. Such
/// rows are lines if there are few of them, and they do not go on from a grid with the same edges.
fn lines(rows: Rows, blocks: Range<usize>) -> Vec<bool> {
    let may_be_spread = |block| {
        let last = rows.cell_count(block).saturating_sub(1);
        last < 3
            && !rows.is_heading(block)
            && (rows.align(block, last) == Align::Right || !rows.is_filled(block, last))
            && !rows.cell_formats(block).windows(2).any(|pair| {
                pair[0].borders[Side::Right].is_drawn() || pair[1].borders[Side::Left].is_drawn()
            })
    };
    let key = |block| {
        let mut edges = rows.edges(block);
        [edges.next(), edges.next(), edges.next()]
    };
    let mut counts = FxHashMap::<_, usize>::default();
    for block in blocks.clone().filter(|block| (2..=3).contains(&rows.cell_count(*block))) {
        *counts.entry(key(block)).or_default() += 1;
    }
    let has_wider_rows =
        blocks.clone().any(|block| rows.cell_count(block) > 3 || rows.is_heading(block));
    let most = if has_wider_rows {
        10
    } else {
        counts.values().max().map_or(0, |most| (most - 1).min(10))
    };
    let mut last_grid_row = None;
    let is_line = |block| {
        let is_line = rows.is_full_width(block)
            || (may_be_spread(block)
                && !is_among_values(rows, block, &blocks)
                && counts.get(&key(block)).is_some_and(|count| *count <= most)
                && last_grid_row.is_none_or(|grid| {
                    let follows_heading = grid + 1 == block && rows.is_heading(grid);
                    !follows_heading && rows.edges(grid).ne(rows.edges(block))
                }));
        if !is_line {
            last_grid_row = Some(block);
        }
        is_line
    };
    blocks.clone().map(is_line).collect()
}

/// Whether a row and those with its edges beside it hold plain numbers in two rows or more, as in
/// "Bartlett | 0.12 | 0.731" over "Levene | 0.09 | 0.764". Titles have at most a page number.
fn is_among_values(rows: Rows, block: usize, blocks: &Range<usize>) -> bool {
    let is_alike = |row: &usize| rows.is_row(*row) && rows.edges(*row).eq(rows.edges(block));
    let above = (blocks.start..block).rev().take(MOST_HEADING_ROWS).take_while(is_alike);
    let below = (block..blocks.end).take(MOST_HEADING_ROWS).take_while(is_alike);
    let has_value = |row: &usize| {
        let is_value = |text: &str| {
            text.ends_with(|c: char| c.is_ascii_digit()) && text.parse::<f64>().is_ok()
        };
        (1..rows.cell_count(*row)).any(|cell| is_value(rows.text(*row, cell).trim()))
    };
    above.chain(below).filter(has_value).nth(1).is_some()
}

/// Runs of adjacent rows. A heading row under body rows starts a new one.
fn runs_of_rows(rows: Rows, blocks: Range<usize>) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for block in blocks.filter(|block| rows.is_row(*block)) {
        let starts_headings = || rows.is_heading(block) && !rows.is_heading(block - 1);
        match runs.last_mut() {
            Some(run) if run.end == block && !starts_headings() => run.end += 1,
            _ => runs.push(block..block + 1),
        }
    }
    runs
}

fn segment(
    rows: Rows,
    run: Range<usize>,
    is_line: &dyn Fn(usize) -> bool,
    options: &Options,
    repeats: &mut AuthorRepeats,
) -> Option<Segment> {
    let first_grid_row = run.clone().find(|block| !is_line(*block))?;
    let last_grid_row = run.clone().rfind(|block| !is_line(*block))?;
    let grid = (first_grid_row..=last_grid_row).filter(|block| !is_line(*block));
    // On a short page the heading rows, with cells of their own, may outnumber the data.
    let worded =
        grid.clone().take(MOST_HEADING_ROWS).take_while(|row| headings::is_worded(rows, *row));
    let columns = commonest_cell_count(rows, grid.clone().skip(worded.count()))
        .or_else(|| commonest_cell_count(rows, grid))?;
    let mut start = if rows.is_heading(run.start) { run.start } else { first_grid_row };
    let (headings_end, evidence) = match options.heading_rows {
        Some(count) => {
            // Titles in the table's first rows do not count, unless the user plainly counted them.
            let titles = (start..first_grid_row).len();
            let marked = (start..run.end).take_while(|row| rows.is_heading(*row)).count();
            let has_counted_titles = count > titles && titles.saturating_add(count) > marked;
            let count = count.saturating_add(if has_counted_titles { 0 } else { titles });
            (
                start.saturating_add(count),
                (count > 0).then_some(Role::Headings.stated(Sign::ByOption)),
            )
        }
        None => headings::find(rows, start..run.end, columns, options, repeats),
    };
    let mut headings_end = headings_end.min(run.end - 1);
    if headings_end == start {
        start = first_label(rows, run.start, start..last_grid_row + 1);
        headings_end = start;
    }
    let grid_end = (last_grid_row + 1).max(headings_end + 1);
    let body_end = body_end::find(rows, headings_end..grid_end, run.end, options);
    Some(Segment {
        headings: start..headings_end,
        body: headings_end..body_end,
        foot: body_end..run.end,
        columns,
        evidence: evidence.into_iter().collect(),
        ..Segment::default()
    })
}

/// Where a table with no headings starts. A full-width "Week 1" above the grid is its first label,
/// not a title, if a row that looks like it stands further down.
fn first_label(rows: Rows, run_start: usize, grid: Range<usize>) -> usize {
    let is_label = |row: &usize| {
        let mut inner = rows.shown(grid.clone()).filter(|inner| rows.is_full_width(*inner));
        inner.any(|inner| Look::of(rows, inner) == Look::of(rows, *row))
    };
    let above = rows.shown(run_start..grid.start).rev().take(MOST_HEADING_ROWS);
    above.take_while(is_label).last().unwrap_or(grid.start)
}

fn commonest_cell_count(rows: Rows, blocks: impl Iterator<Item = usize>) -> Option<usize> {
    let mut counts = FxHashMap::<usize, usize>::default();
    blocks.for_each(|block| *counts.entry(rows.cell_count(block)).or_default() += 1);
    counts.into_iter().max_by_key(|(cells, count)| (*count, *cells)).map(|(cells, _)| cells)
}

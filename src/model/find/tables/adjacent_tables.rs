//! Splits a run of rows where a second table starts with no paragraph between.

use std::ops::Range;

use super::headings::{RowLook, TopRows, filled, has_no_number, look};
use crate::Length;
use crate::model::{MOST_HEADING_ROWS, Rows};
use crate::text::same::without_counts;

/// Producers round a spanning cell's edge separately, so it may miss a column's by this much.
const EDGE_TOLERANCE: Length = Length::twips(60);

/// Cuts a run of rows wherever new headings follow data.
pub(super) fn split(
    rows: Rows,
    run: Range<usize>,
    is_line: &dyn Fn(usize) -> bool,
) -> Vec<Range<usize>> {
    let mut starts = vec![run.start];
    let mut grid = run.clone().filter(|row| !is_line(*row) && !rows.is_blank(*row));
    let Some(mut top) = grid.next() else { return vec![run] };
    let (mut above, mut fullest, mut has_data, mut count) = (top, top, false, 1);
    for row in grid {
        if has_data && starts_table(rows, [top, fullest, above, row], run.end) {
            // Spanning headings above `row` belong to the new table too.
            let spans = |upper: &usize| {
                rows.cell_count(*upper) < rows.cell_count(row)
                    && !is_line(*upper)
                    && look(rows, *upper) == RowLook { has_bold_stub: false, ..look(rows, row) }
                    && has_no_number(rows, *upper)
                    && !rows.is_filled(*upper, 0)
            };
            top = (top + 1..row)
                .rev()
                .take(MOST_HEADING_ROWS)
                .take_while(spans)
                .last()
                .unwrap_or(row);
            starts.push(top);
            (fullest, has_data, count) = (row, false, 0);
        } else if !has_data && !rows.is_heading(row) {
            has_data = count >= MOST_HEADING_ROWS || !has_no_number(rows, row);
        }
        fullest = if rows.cell_count(row) > rows.cell_count(fullest) { row } else { fullest };
        (above, count) = (row, count + 1);
    }
    let ends = starts.iter().skip(1).copied().chain([run.end]);
    starts.iter().zip(ends).map(|(start, end)| *start..end).collect()
}

/// Whether `row` heads a table of its own: it has new columns, or is worded and looks as headings
/// do.
///
/// The table so far starts with `top`, has all its columns in `fullest`, and ends with `above`.
fn starts_table(rows: Rows, [top, fullest, above, row]: [usize; 4], end: usize) -> bool {
    let cells = rows.cell_count(row);
    let is_top_again = cells == rows.cell_count(top)
        && (0..cells).rev().all(|cell| {
            let [text, first] = [row, top].map(|row| rows.text(row, cell));
            text == first
                || (first.contains('=') && without_counts(&text) == without_counts(&first))
        });
    let format = |row: usize| rows.document.table_row(&rows.blocks[row]).map(|row| row.format);
    let is_as_above = format(row) == format(above) && look(rows, row) == look(rows, above);
    if (is_as_above && !is_top_again) || row + 1 == end {
        return false;
    }
    let next = rows.shown(row + 1..end).find(|next| !rows.is_full_width(*next)).unwrap_or(row);
    let candidates = TopRows { rows, table: row..end, columns: rows.cell_count(next) };
    let is_heading = || {
        let headings = filled(rows, row).filter(|(column, _)| *column > 0).count();
        2 * headings >= cells - 1
            && has_no_number(rows, row)
            && (is_top_again || !candidates.reads_as_data(row))
    };
    let fits = |fewer: usize, more: usize| {
        let is_near = |a: Length, b: Length| a.max(b) - a.min(b) <= EDGE_TOLERANCE;
        rows.edges(fewer).all(|edge| rows.edges(more).any(|other| is_near(edge, other)))
    };
    let has_new_grid = || {
        rows.cell_count(next) != rows.cell_count(above)
            && rows.cell_count(next) != rows.cell_count(fullest)
            && !fits(next, fullest)
            && !fits(fullest, next)
            && !fits(row, fullest)
    };
    let looks_like_top = || {
        look(rows, row) == look(rows, top)
            && look(rows, row) != look(rows, above)
            && look(rows, row) != look(rows, next)
    };
    let has_more_columns = || cells > rows.cell_count(fullest);
    // Such as three columns of pairwise comparisons under a wider table of means.
    let has_fewer_for_good = || {
        let mut rest = rows.shown(row + 1..end).filter(|below| !rows.is_full_width(*below));
        (3..rows.cell_count(above)).contains(&cells)
            && filled(rows, row).count() == cells
            && rest.all(|below| rows.cell_count(below) == cells)
            && next != row
    };
    ((is_top_again || looks_like_top() || has_more_columns() || has_fewer_for_good())
        && is_heading())
        || (has_new_grid() && (is_heading() || candidates.below(row).nth(2).is_some()))
}

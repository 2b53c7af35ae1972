//! Checks repeated column headings: they must be the first rows of the table that is cut, and not
//! data.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::input_lines::{Direction, InputLines};
use crate::Length;
use crate::rtf::document::Merge;
use crate::text::same::digit_shape;
use crate::verify::Fault;
use crate::verify::pairing::{Added, Insertion};
use crate::verify::reading::Line;

/// Headings are first looked for among this many rows at the top of their table.
const TOP_ROWS: usize = 8;
/// Producers round the edge of a spanning cell on its own.
const EDGE_TOLERANCE: Length = Length::twips(60);

/// A cache: for each table's last heading row, how far down no new headings have been found.
#[derive(Default)]
pub(super) struct Headings(FxHashMap<usize, usize>);

impl Headings {
    /// Checks the headings that are repeated at one break. Returns the entry of their first source.
    pub(super) fn check(
        &mut self,
        input: &InputLines,
        insertion: &Insertion,
        copies: &[Added],
    ) -> Result<usize, Fault> {
        let (Some(first), at) = (copies.first(), insertion.at) else { return Ok(insertion.at) };
        let fault = |cause| Fault::at(first.block, cause);
        let added = input.options.title_continued.as_deref().unwrap_or_default();
        let above = insertion.next.map_or(at, |next| input.table(next.table).start)..at;
        let suits = |start: usize| {
            start + copies.len() <= at
                && copies.iter().zip(start..).all(|(copy, source)| {
                    let source = input.line(source);
                    input.is_copy(source, copy.line, added) || is_class_names(source, copy.line)
                })
        };
        let mut judge = |start: usize| {
            let sources = start..start + copies.len();
            check_top(input, sources.clone(), above.start, copies).map_err(fault)?;
            match self.is_replaced(input, sources, at) {
                true => Err(fault("headings are repeated after others have taken their place")),
                false => Ok(start),
            }
        };
        let at_top = above.clone().take(TOP_ROWS).find(|start| suits(*start)).map(&mut judge);
        if let Some(Ok(start)) = at_top {
            return Ok(start);
        }
        let nearest = input
            .source(first.line, above.clone(), Direction::Up, |start| suits(start).then_some(()));
        let nearest = nearest.map(|(start, ())| judge(start));
        let cause = "repeated headings are not their table's, in those words and that order";
        nearest.unwrap_or(Err(fault(cause)))
    }

    /// Whether another table has begun between the headings and the break: the columns have
    /// changed, or a row is formatted like the headings and unlike the data.
    ///
    /// Headings with `\trhdr` need no such test, since the next `\trhdr` row starts a new run of
    /// rows.
    fn is_replaced(&mut self, input: &InputLines, sources: Range<usize>, at: usize) -> bool {
        let is_heading = |row: &usize| input.line(*row).filled().nth(1).is_some();
        let Some(lowest) = sources.clone().rfind(is_heading) else { return false };
        let heading = input.line(lowest);
        if heading.frame().is_marked_heading {
            return false;
        }
        let Some(data) = (sources.end..at).take(TOP_ROWS).find(is_heading) else { return false };
        if shares_grid(heading, input.line(data)) && has_other_grid(input, heading, at) {
            return true;
        }
        // The rows that the user counts need not look like headings.
        if input.options.heading_rows.is_some() || heading.is_set_like(input.line(data)) {
            return false;
        }
        let is_rival = |row: usize| {
            let line = input.line(row);
            let is_number =
                |text: &str| text.contains(char::is_numeric) && !text.contains(char::is_alphabetic);
            heading.is_set_like(line)
                && !line.texts().any(|text| is_number(&text))
                && heading.texts().ne(line.texts())
                && !input.reads_as_data(row, |_| false)
        };
        let from = self.0.get(&lowest).copied().unwrap_or(data);
        let is_replaced = (from..at).any(is_rival);
        if !is_replaced {
            self.0.insert(lowest, at);
        }
        is_replaced
    }
}

/// Whether one row's cells each span some of the other's.
fn shares_grid(one: Line, other: Line) -> bool {
    let spans = |wide: Line, narrow: Line| {
        let mut edges = narrow.edges();
        wide.edges()
            .all(|outer| edges.any(|edge| outer.max(edge) - outer.min(edge) <= EDGE_TOLERANCE))
    };
    one.columns() == other.columns() || spans(one, other) || spans(other, one)
}

/// Whether the rows on both sides of a break have columns that a heading lacks.
fn has_other_grid(input: &InputLines, heading: Line, at: usize) -> bool {
    let around = input.entries.get(at.saturating_sub(2)..at + 1).unwrap_or_default();
    around.len() == 3
        && around.iter().all(|row| row.line.is_grid_row() && !shares_grid(heading, row.line))
}

/// PROC TABULATE names its class variables in a row whose other cells are merged with the first row
/// of data. The copy has those cells empty.
fn is_class_names(source: Line, copy: Line) -> bool {
    source.columns() == copy.columns()
        && source.columns().all(|cell| match source.place(cell).merge {
            Merge::First => !copy.is_filled(cell),
            _ => source.text(cell) == copy.text(cell),
        })
}

/// Whether a row is the table's first row but for its numbers, as "Placebo (N=84)" is "Placebo
/// (N=86)". It then heads a second table.
fn restates_top(input: &InputLines, table_start: usize, row: Line) -> bool {
    let words = |line: Line| line.texts().map(|text| digit_shape(&text)).collect::<Vec<_>>();
    words(input.line(table_start)) == words(row)
}

fn check_top(
    input: &InputLines,
    sources: Range<usize>,
    table_start: usize,
    copies: &[Added],
) -> Result<(), &'static str> {
    let first = input.line(sources.start);
    if sources.start > table_start {
        let above = input.line(sources.start - 1);
        // `--titles` may count marked rows as titles.
        let is_heading = match above.frame().is_marked_heading {
            true => input.options.titles.is_none(),
            false => above.is_set_like(first) && !restates_top(input, table_start, first),
        };
        if above.is_grid_row() && is_heading {
            return Err("a row is repeated as a heading that does not start its table");
        }
    }
    let mut counted = input.options.heading_rows.unwrap_or(0);
    // The user's count does not take in any titles above the headings, so it runs from below.
    for (source, copy) in sources.clone().zip(copies).rev() {
        let line = input.line(source);
        let has_lost_cells = line.filled().ne(copy.line.filled());
        if has_lost_cells {
            continue;
        }
        if counted == 0 && input.reads_as_data(source, |_| false) {
            return Err("a row of data is repeated");
        }
        counted = counted.saturating_sub(1);
    }
    Ok(())
}

//! `count-too-high`: a count of subjects over its N, or a term over its class.

use super::counts::{Count, Counts};
use super::grid::lowest_heading;
use super::names;
use super::outcome::{Outcome, Tally};
use crate::Diagnostic;

#[derive(Clone, Copy)]
enum Ceiling {
    N,
    Class,
}

/// `is_counted` tells for each row whether its percentages show that it holds counts.
pub(super) fn check(counts: &Counts, is_counted: &[bool]) -> Outcome {
    let mut outcome = Outcome::default();
    for ceiling in [Ceiling::N, Ceiling::Class] {
        let (rule, doubt, what) = match ceiling {
            Ceiling::N => (
                "a count is at most its N",
                "some counts may be of events, which can exceed N",
                "its N",
            ),
            Ceiling::Class => (
                "a term is at most its class",
                "some rows may be no part of the row above them",
                "that of the class above it",
            ),
        };
        let limited = counts.cells().filter_map(|(row, column, cell)| {
            let most = match ceiling {
                Ceiling::N => size(counts, is_counted[row], row, column, cell),
                Ceiling::Class if counts.columns[column].is_level => None,
                Ceiling::Class => class(counts, is_counted, row, column),
            };
            Some((row, column, cell.count, most?))
        });
        let limited: Vec<_> = limited.collect();
        let (mut rows, mut columns) = (
            vec![Tally::default(); counts.rows.len()],
            vec![Tally::default(); counts.columns.len()],
        );
        let mut all = Tally::default();
        for &(row, column, count, most) in limited.iter().filter(|(_, _, count, _)| *count > 0) {
            [&mut rows[row], &mut columns[column], &mut all]
                .into_iter()
                .for_each(|tally| tally.add(count <= most));
        }
        // An N is stated, and a class only inferred from an indent.
        let times = if matches!(ceiling, Ceiling::N) && all.fails == 1 { 1 } else { 5 };
        for (row, column, count, most) in limited {
            let index = counts.columns[column].index;
            if count <= most {
                outcome.passes(rule);
            } else if rows[row].is_other_rule()
                || columns[column].is_other_rule()
                || !all.outweighs(times)
            {
                outcome.doubts(row, doubt);
            } else {
                let message = format!("the count in column {} is more than {what}", index + 1);
                let diagnostic = Diagnostic::warning(
                    "count-too-high",
                    message,
                    "Check that the program counts each subject once.",
                );
                outcome.fails([row, index], diagnostic, format!("{count} is more than {most}"));
            }
        }
    }
    outcome
}

/// The N of a count that is known to be of subjects.
fn size(counts: &Counts, is_counted: bool, row: usize, column: usize, cell: Count) -> Option<u64> {
    let (grid, across) = (counts.grid, &counts.columns[column]);
    let heading = lowest_heading(&grid.table.columns[across.index]);
    // "120/80" is a blood pressure.
    if cell.out_of.is_some() {
        let says_so = [heading, grid.rows[row].name].iter().any(|name| name.contains("n/"));
        return cell.out_of.filter(|_| cell.percent.is_some() || says_so);
    }
    let is_of_subjects = match cell.percent {
        Some(_) => {
            is_counted && !names::names_events(heading) && !names::names_amount(grid.rows[row].name)
        }
        None if is_counted && across.has_percentages => true,
        None if heading == "n" && !across.has_percentages => true,
        None => {
            names::is_n(grid.rows[row].name)
                && !names::names_events(heading)
                && !grid.row_names(row).any(names::names_events)
        }
    };
    let beside =
        || counts.count(row, across.n_column.filter(|_| heading == "n" || cell.percent.is_some())?);
    counts.size(row, column).or_else(beside).filter(|_| is_of_subjects)
}

/// The count of the row under which `row` is indented, or of the "Any event" that opens its group.
fn class(counts: &Counts, is_counted: &[bool], row: usize, column: usize) -> Option<u64> {
    let (grid, first) = (counts.grid, counts.grid.rows[row].first_sibling);
    let name = grid.rows[row].name;
    // An overview goes on with "Serious TEAE", and may end with "Completed follow-up".
    let is_overview = || names::names_events(grid.rows[first + 1].name);
    let any = (first != row
        && names::names_any(grid.rows[first].name)
        && !names::stands_alone(name)
        && !is_overview())
    .then_some(first);
    let class = any.or(grid.rows[row].parent)?;
    // A row of events may stand under its row of subjects, and then has no percentages.
    let is_zero = |row: usize| counts.count(row, column) == Some(0);
    let is_term = is_counted[row]
        && (is_counted[class] || is_zero(class) || counts.rows[class].n_row == Some(class));
    let are_plain_counts = || {
        let has_percentages = [row, class].iter().any(|row| counts.rows[*row].has_percentages);
        let is_subjects = counts.rows[class].n_row == Some(class);
        any.is_none() && !has_percentages && !is_subjects && !names::names_amount(name)
    };
    counts.count(class, column).filter(|_| is_term || are_plain_counts())
}

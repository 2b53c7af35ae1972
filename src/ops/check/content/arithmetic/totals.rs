//! `total-wrong`: columns that add up to a Total column, and rows that add up to their "n" or "Total".

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::counts::{Counts, levels};
use super::denominators::Share;
use super::names;
use super::numbers::ROWS_READ;
use super::outcome::{Fault, Outcome, Tally};
use crate::Diagnostic;
use crate::text::value::without_arm_sizes;

const COLUMNS: &str = "the columns add up to their total";
const ROWS: &str = "the rows of a group add up to its n or total";
const NO_SUM: &str = "a total column is not the sum of the columns beside it, as in a crossover";
const NO_PARTS: &str = "a total column has no parts beside it";
const NO_COUNTS: &str = "some rows may not be counts of subjects";
const ROWS_APART: &str = "some groups may have a subject in several rows, or in none";
/// A total's parts are looked for among this many columns to each side.
const REACH: usize = 40;

struct Sum {
    row: usize,
    /// Among the columns of counts.
    column: usize,
    total: u64,
    parts: Vec<u64>,
}

impl Sum {
    fn holds(&self) -> bool {
        self.parts.iter().sum::<u64>() == self.total
    }

    /// Whether it would not hold of just any statistic, as 0 + 0 = 0 and 3 + 0 = 3 do.
    fn is_telling(&self) -> bool {
        self.parts.iter().filter(|part| **part > 0).nth(1).is_some()
    }

    fn reason(&self) -> String {
        let parts: Vec<String> = self.parts.iter().map(u64::to_string).collect();
        format!("{} = {}, not {}", parts.join(" + "), self.parts.iter().sum::<u64>(), self.total)
    }
}

/// `is_counted` tells for each row whether its percentages show that it holds counts.
pub(super) fn check(counts: &Counts, is_counted: &[bool]) -> Outcome {
    let mut outcome = Outcome::default();
    for total in 0..counts.columns.len() {
        if let Some(parts) = parts_of(counts, total) {
            check_column(counts, is_counted, total, &parts, &mut outcome);
        } else if counts.columns[total].below_total == Some(0) && is_arm(counts, total) {
            let rows = (0..counts.rows.len()).filter(|row| counts.count(*row, total).is_some());
            rows.for_each(|row| outcome.doubts(row, NO_PARTS));
        }
    }
    check_groups(counts, &mut outcome);
    outcome
}

/// Whether a column is known to count subjects, which a listing's "Total dose" does not.
fn is_arm(counts: &Counts, column: usize) -> bool {
    counts.columns[column].has_percentages || counts.size(0, column).is_some()
}

/// The columns that `total` sums up: the nearest two or more on one side, so that "All active" leaves
/// out the placebo before them.
fn parts_of(counts: &Counts, total: usize) -> Option<Vec<usize>> {
    let below = counts.columns[total].below_total?;
    // "Total > Events" sums up "Placebo > Events", and not "Placebo > n".
    let kind = |column: usize| {
        let column = &counts.columns[column];
        let headings = levels(&counts.grid.table.columns[column.index]).rev().take(below);
        (column.has_percentages, headings.map(without_arm_sizes).collect::<Vec<_>>())
    };
    let is_part = |column: &usize| {
        counts.columns[*column].below_total != Some(below) && kind(*column) == kind(total)
    };
    let left: Vec<usize> = (0..total).rev().take(REACH).filter(is_part).collect();
    let right: Vec<usize> = (total + 1..counts.columns.len()).take(REACH).filter(is_part).collect();
    let runs = [&left, &right]
        .into_iter()
        .flat_map(|side| (2..=side.len()).rev().map(|length| &side[..length]));
    let score = |parts: &&[usize]| {
        let rows = (0..counts.rows.len().min(ROWS_READ))
            .filter_map(|row| across(counts, row, total, parts));
        let sizes_hold = sizes(counts, 0, total, parts).is_some_and(|sum| sum.holds());
        Reverse((rows.filter(Sum::holds).count() + usize::from(sizes_hold), sizes_hold))
    };
    let mut parts = runs.min_by_key(score)?.to_vec();
    parts.sort_unstable();
    Some(parts)
}

/// A blank or a dash is taken for zero, if the row then adds up.
fn across(counts: &Counts, row: usize, column: usize, parts: &[usize]) -> Option<Sum> {
    let known = || parts.iter().map(|part| counts.count(row, *part));
    let sum =
        Sum { row, column, total: counts.count(row, column)?, parts: known().flatten().collect() };
    (sum.parts.len() == parts.len() || sum.holds()).then_some(sum)
}

/// The N of the headings over `row`, if each column has its own.
fn sizes(counts: &Counts, row: usize, column: usize, parts: &[usize]) -> Option<Sum> {
    let (heading, total) = counts.sizes(row, column).next_back()?;
    let size =
        |part: &usize| counts.sizes(row, *part).next_back().filter(|(own, _)| *own != heading);
    let parts = parts.iter().map(|part| Some(size(part)?.1)).collect::<Option<_>>()?;
    Some(Sum { row, column, total, parts })
}

fn check_column(
    counts: &Counts,
    is_counted: &[bool],
    total: usize,
    parts: &[usize],
    outcome: &mut Outcome,
) {
    let (grid, index) = (counts.grid, counts.columns[total].index);
    let is_of_subjects = |row: usize| {
        let ends_categories =
            row > 0 && is_counted[row - 1] && names::names_missing(grid.rows[row].name);
        is_counted[row] || counts.rows[row].n_row == Some(row) || ends_categories
    };
    // A total between its parts is a median or the like, under a name that is not known.
    let is_average = |sum: &Sum| {
        let (least, most) = (sum.parts.iter().min(), sum.parts.iter().max());
        !is_of_subjects(sum.row) && least > Some(&0) && (least..=most).contains(&Some(&sum.total))
    };
    let mut sums: Vec<Sum> =
        (0..grid.rows.len()).filter_map(|row| across(counts, row, total, parts)).collect();
    sums.retain(|sum| sum.holds() || !is_average(sum));
    let tally = |subjects: bool| -> Tally {
        let of_kind = sums.iter().filter(|sum| subjects || !is_of_subjects(sum.row));
        of_kind.filter(|sum| sum.total > 0 || !sum.holds()).map(Sum::holds).collect()
    };
    let (all, unnamed) = (tally(true), tally(false));
    let headings: Vec<_> =
        grid.by_groups.iter().map(|group| sizes(counts, group.rows.start, total, parts)).collect();
    let sizes: Tally = headings.iter().flatten().map(Sum::holds).collect();
    // Under "Related | Unrelated | Total" a subject may be in both, and under "Grade 3 | Grade 4 |
    // All" in neither.
    let arm = |column: usize| counts.sizes(0, column).next_back();
    let divides_an_arm = parts.iter().any(|part| {
        counts.columns[*part].is_level || arm(*part).is_some_and(|own| Some(own) == arm(total))
    });
    let is_sum = match sizes {
        // Subjects in no arm, or in several, make some rows differ as well.
        Tally { holds: 0, fails: 1.. } => {
            all.fails == 0 || (all.outweighs(20) && is_far_off(&sums, &headings))
        }
        Tally { holds: 1.., .. } => !all.is_other_rule(),
        _ if all.fails > 0 && divides_an_arm && counts.is_of_events() => false,
        _ => all.outweighs(2) && sums.iter().any(|sum| sum.holds() && sum.is_telling()),
    };
    if !is_sum && !is_arm(counts, total) {
        return;
    }
    let parts_named = || {
        let [first, last] =
            [parts[0], parts[parts.len() - 1]].map(|part| counts.columns[part].index + 1);
        format!("columns {first} to {last}")
    };
    for sum in &sums {
        if !is_sum {
            outcome.doubts(sum.row, NO_SUM);
        } else if sum.holds() {
            outcome.passes(COLUMNS);
        } else if arms_overlap(counts, sum, parts) {
            outcome.doubts(sum.row, NO_SUM);
        } else if is_of_subjects(sum.row) || unnamed.outweighs(4) {
            let message =
                format!("the total in column {} is not the sum of {}", index + 1, parts_named());
            outcome.fails([sum.row, index], warning(message), sum.reason());
        } else {
            outcome.doubts(sum.row, NO_COUNTS);
        }
    }
    for (group, sum) in grid.by_groups.iter().zip(&headings) {
        let Some(sum) = sum else { continue };
        // "Screened  -  -  19" accounts for a total that is more than its arms.
        let is_explained = || {
            group.rows.clone().any(|row| {
                counts.count(row, total) == Some(sum.total)
                    && across(counts, row, total, parts).is_none()
            })
        };
        // In a crossover it is the largest arm's N, and a few more if some subjects left early.
        let (largest, together) = (*sum.parts.iter().max().unwrap_or(&0), sum.parts.iter().sum());
        let may_overlap =
            sum.total < together && (all.holds < 3 || sum.total <= largest.midpoint(together));
        if sum.holds() {
            outcome.passes(COLUMNS);
        } else if !is_sum || all.holds == 0 || may_overlap || is_explained() {
            outcome.doubts(sum.row, NO_SUM);
        } else {
            let message = format!(
                "the N over column {} is not the sum of {}, though the rows add up",
                index + 1,
                parts_named()
            );
            outcome.checked += 1;
            let (diagnostic, cell, reason) = (warning(message), [sum.row, index], sum.reason());
            outcome.faults.push(Fault { diagnostic, cell, is_in_heading: true, reason });
        }
    }
}

/// Whether the total is short, and its percentage is of fewer subjects than those of its parts together.
/// Where no N is printed, only that shows a crossover.
fn arms_overlap(counts: &Counts, sum: &Sum, parts: &[usize]) -> bool {
    let denominators = |column: usize| {
        let cell = counts.columns[column].cells[sum.row].filter(|cell| cell.count > 0)?;
        Some(
            Share { row: sum.row, column, count: cell.count, percent: cell.percent? }
                .denominators(),
        )
    };
    let least =
        parts.iter().filter_map(|part| Some(denominators(*part)?[0])).fold(0, u64::saturating_add);
    counts.size(sum.row, sum.column).is_none()
        && sum.total < sum.parts.iter().sum()
        && denominators(sum.column).is_some_and(|[_, most]| most < least)
}

/// Whether a row is off in the other direction than the N is, which the same subjects cannot explain.
fn is_far_off(sums: &[Sum], headings: &[Option<Sum>]) -> bool {
    let side = |sum: &Sum| sum.total.cmp(&sum.parts.iter().sum());
    let of_heading = headings.iter().flatten().next().map(side);
    sums.iter().all(|sum| Some(side(sum)) != of_heading)
}

/// Categories add up to the "n" above them or the "Total" below. Terms do not, since a subject can
/// have several.
fn check_groups(counts: &Counts, outcome: &mut Outcome) {
    let grid = counts.grid;
    if counts.is_of_events() {
        return;
    }
    let mut groups: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for (row, links) in counts.rows.iter().enumerate().filter(|(_, links)| links.has_counts) {
        groups.entry(links.group).or_default().push(row);
    }
    let (mut under_n, mut over_total) = (Vec::new(), Vec::new());
    for rows in groups.values() {
        match &rows[..] {
            [parts @ .., last]
                if parts.len() > 1 && counts.rows[*last].total_row == Some(*last) =>
            {
                let has_n =
                    parts.first().is_some_and(|first| counts.rows[*first].n_row == Some(*first));
                over_total.push(down(counts, *last, &parts[usize::from(has_n)..]));
            }
            [first, parts @ ..]
                if names::is_n(grid.rows[*first].name)
                    && parts.iter().any(|row| counts.rows[*row].has_percentages) =>
            {
                under_n.push(down(counts, *first, parts));
            }
            _ => {}
        }
    }
    // An "n" promises less than a "Total" does: a subject may have two races.
    for (groups, times) in [(under_n, 20), (over_total, 2)] {
        let telling = groups.iter().flatten().filter(|sum| sum.is_telling() || !sum.holds());
        let all: Tally = telling.map(Sum::holds).collect();
        for sums in groups {
            let own: Tally = sums.iter().map(Sum::holds).collect();
            for sum in sums {
                let index = counts.columns[sum.column].index;
                if sum.holds() {
                    outcome.passes(ROWS);
                } else if all.outweighs(times) && own.fails == 1 && own.holds > 0 {
                    let message = format!(
                        "the count in column {} is not the sum of its group's rows",
                        index + 1
                    );
                    outcome.fails([sum.row, index], warning(message), sum.reason());
                } else {
                    outcome.doubts(sum.row, ROWS_APART);
                }
            }
        }
    }
}

/// For each column, the sum of the rows `parts` against `row`.
fn down(counts: &Counts, row: usize, parts: &[usize]) -> Vec<Sum> {
    let in_column = |column: usize| {
        let total = counts.count(row, column)?;
        let sum = |with_missing: bool| {
            let rows = parts
                .iter()
                .filter(|row| with_missing || !names::names_missing(counts.grid.rows[**row].name));
            Sum {
                row,
                column,
                total,
                parts: rows.filter_map(|row| counts.count(*row, column)).collect(),
            }
        };
        // "n" may leave out the row "Missing".
        let all = Some(sum(true)).filter(|all| !all.parts.is_empty())?;
        Some(if all.holds() { all } else { Some(sum(false)).filter(Sum::holds).unwrap_or(all) })
    };
    (0..counts.columns.len()).filter_map(in_column).collect()
}

fn warning(message: String) -> Diagnostic {
    Diagnostic::warning("total-wrong", message, "Check which subjects the total counts.")
}

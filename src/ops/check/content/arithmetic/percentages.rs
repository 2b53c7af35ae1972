//! `percent-wrong`: the cells that break the rule for their table's denominators.

use rustc_hash::FxHashSet;

use super::counts::{Counts, levels};
use super::denominators::{Rule, Share};
use super::names;
use super::outcome::{Fault, Outcome, Tally};
use super::rule_choice::{State, Verdict, verdicts};
use crate::Diagnostic;

const NO_RULE: &str = "no one rule for the denominator fits the table";
const OTHER_RULE: &str = "some have a denominator that is not printed";
const NOT_THE_HEADING: &str =
    "they agree with each other, but not with the N in the column headers";
/// This many percentages show that a table gives one with every count.
const LEAST_FOR_HABIT: usize = 10;

/// Also tells for each row whether its percentages bear out that it holds counts.
pub(super) fn check(counts: &Counts) -> (Outcome, Vec<bool>) {
    let with_percent = counts.cells().filter_map(|(row, column, cell)| {
        Some(Share { row, column, count: cell.count, percent: cell.percent? })
    });
    // Zero is 0% of anything, so it speaks for no rule.
    let (zeros, shares): (Vec<_>, Vec<_>) = with_percent.partition(|share| share.count == 0);
    let (mut outcome, mut is_counted) = (Outcome::default(), vec![false; counts.rows.len()]);
    if shares.is_empty() && zeros.is_empty() {
        return (outcome, is_counted);
    }
    let says_percent = says_percent(counts);
    let verdicts = verdicts(counts, &shares, says_percent);
    match &verdicts {
        Some(verdicts) => report(counts, verdicts, &mut outcome, &mut is_counted),
        // "5 (7)" may be subjects and their events.
        None if !says_percent => return (outcome, is_counted),
        None => shares.iter().for_each(|share| outcome.doubts(share.row, NO_RULE)),
    }
    for share in shares.iter().chain(&zeros) {
        is_counted[share.row] |= share.percent.has_percent_sign;
    }
    count_rows_of_zeros(counts, &mut is_counted);
    check_zeros(counts, &zeros, verdicts.is_some(), &mut outcome);
    if verdicts.is_some() && shares.len() >= LEAST_FOR_HABIT {
        find_lost_percentages(counts, &is_counted, &mut outcome);
    }
    (outcome, is_counted)
}

fn says_percent(counts: &Counts) -> bool {
    let (table, says) =
        (counts.grid.table, |text: &str| text.contains('%') || names::ends_in_percent(text));
    counts.cells().any(|(.., cell)| cell.percent.is_some_and(|percent| percent.has_percent_sign))
        || table.columns.iter().flat_map(levels).any(says)
        || table.titles.iter().any(|title| says(title))
        || counts.grid.rows.iter().any(|row| says(row.name) && !names::names_interval(row.name))
}

fn report(counts: &Counts, verdicts: &[Verdict], outcome: &mut Outcome, is_counted: &mut [bool]) {
    let mut told = FxHashSet::default();
    for &Verdict { share, rule, denominator, state, .. } in verdicts {
        let Share { row, column, count, percent } = share;
        let (index, size) = (counts.columns[column].index, counts.size(row, column));
        is_counted[row] |= state != State::Doubt;
        match (state, denominator) {
            (State::Fits, _)
                if rule == Rule::Unprinted && size.is_some_and(|size| !share.fits(size)) =>
            {
                outcome.doubts(row, NOT_THE_HEADING);
            }
            (State::Fits, _) => outcome.passes(rule.words()),
            (State::OtherSize, Some(other)) => {
                outcome.passes(rule.words());
                let n_row = counts.rows[row].n_row.filter(|_| rule == Rule::NRow);
                if told.insert((counts.grid.rows[row].by_group, n_row, column)) {
                    let message =
                        format!("the percentages in column {} are not {}", index + 1, rule.words());
                    let reason =
                        format!("They fit {other}: {}", quotient(count, other, percent.decimals));
                    let (cell, diagnostic) = ([n_row.unwrap_or(row), index], warning(message));
                    outcome.faults.push(Fault {
                        diagnostic,
                        cell,
                        is_in_heading: n_row.is_none(),
                        reason,
                    });
                }
            }
            (State::Misfit, Some(of)) => {
                let shown = counts.columns[column].percent_index.unwrap_or(index);
                let message = format!(
                    "the percentage in column {} is not its count's share {}",
                    shown + 1,
                    rule.words()
                );
                let reason = format!("{}, not {percent}%", quotient(count, of, percent.decimals));
                outcome.fails([row, index], warning(message), reason);
            }
            _ => outcome.doubts(row, OTHER_RULE),
        }
    }
}

/// A row of zeros has no percentages to show that it holds counts, so the rest of its group does.
fn count_rows_of_zeros(counts: &Counts, is_counted: &mut [bool]) {
    let counted = counts.rows.iter().zip(&*is_counted).filter(|(_, is_counted)| **is_counted);
    let groups: FxHashSet<usize> = counted.map(|(row, _)| row.group).collect();
    for (row, links) in counts.rows.iter().enumerate() {
        let cells =
            || counts.columns.iter().filter_map(|column| Some((column, column.cells[row]?.count)));
        let mut others = cells().filter(|(_, count)| *count > 0);
        // One may be a slip. In the total alone, it is of subjects in no arm.
        let has_zeros = others.next().is_none_or(|(column, _)| column.below_total.is_none())
            && others.next().is_none()
            && cells().any(|(_, count)| count == 0);
        is_counted[row] |= has_zeros
            && !links.has_percentages
            && groups.contains(&links.group)
            && ![links.n_row, links.total_row].contains(&Some(row))
            && !names::names_events(counts.grid.rows[row].name);
    }
}

fn check_zeros(counts: &Counts, zeros: &[Share], is_settled: bool, outcome: &mut Outcome) {
    let is_zero =
        |share: &Share| share.percent.value == Some(0.0) || share.percent.bound == Some('<');
    let mut rows = vec![Tally::default(); counts.rows.len()];
    zeros.iter().filter(|share| !is_zero(share)).for_each(|share| rows[share.row].add(false));
    for share in zeros {
        let index = counts.columns[share.column].index;
        if is_zero(share) {
            outcome.checked += 1;
        } else if is_settled && !rows[share.row].is_other_rule() {
            let message =
                format!("the count in column {} is zero, and its percentage is not", index + 1);
            outcome.fails(
                [share.row, index],
                warning(message),
                format!("0 is 0%, not {}%", share.percent),
            );
        } else {
            outcome.doubts(share.row, OTHER_RULE);
        }
    }
}

/// The one count of its row and of its column that has no percentage, as when a denominator was
/// missing.
fn find_lost_percentages(counts: &Counts, is_counted: &[bool], outcome: &mut Outcome) {
    let bare = counts.cells().filter(|(row, column, cell)| {
        let is_due = is_counted[*row] && counts.columns[*column].has_percentages && cell.count > 0;
        let is_exempt = || {
            !counts.rows[*row].has_percentages && names::names_missing(counts.grid.rows[*row].name)
        };
        is_due && cell.percent.is_none() && !is_exempt()
    });
    let bare: Vec<_> = bare.collect();
    let (mut in_row, mut in_column) = (vec![0; counts.rows.len()], vec![0; counts.columns.len()]);
    for (row, column, _) in &bare {
        in_row[*row] += 1;
        in_column[*column] += 1;
    }
    for (row, column, cell) in bare {
        let index = counts.columns[column].index;
        // "86" may stand for "86 (100)".
        if in_row[row] == 1
            && in_column[column] == 1
            && counts.size(row, column) != Some(cell.count)
        {
            let message = format!("the count in column {} has no percentage", index + 1);
            outcome.fails(
                [row, index],
                warning(message),
                "The other counts of its column have one".into(),
            );
        }
    }
}

/// "12 / 86 = 14.0%".
fn quotient(count: u64, of: u64, decimals: u8) -> String {
    let scale = 10_f64.powi(decimals.into());
    let percent = (100.0 * scale * count as f64 / of as f64).round() / scale;
    match of {
        0 => format!("{count} / 0 has no percentage"),
        _ => format!("{count} / {of} = {percent:.*}%", decimals.into()),
    }
}

fn warning(message: String) -> Diagnostic {
    Diagnostic::warning(
        "percent-wrong",
        message,
        "Check the count and the denominator in the program.",
    )
}

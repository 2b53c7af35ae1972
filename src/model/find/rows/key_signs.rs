//! Weighs whether a column is a key (an ORDER variable), or only data with gaps.

use std::borrow::Cow;
use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::words::vocabulary::{self, Topic};
use crate::model::{Evidence, Role, Rows, Sign};
use crate::rtf::document::Merge;
use crate::text::without_continued;

/// A pattern counts if data in no order would show it at most this often.
const COINCIDENCE: f64 = 0.02;

/// A row of the grid, and what lies between it and the one before.
#[derive(Default)]
pub(super) struct GridRow {
    pub row: usize,
    pub follows_spacer: bool,
    pub opens_page: bool,
    /// A BY group, a label or a key further left starts here.
    pub starts_outer_group: bool,
    /// The column that was counted last has a new value here.
    pub starts_own_group: bool,
}

/// How the values and blanks of one column fall.
#[derive(Default)]
pub(super) struct ColumnCounts {
    column: usize,
    rows: usize,
    values: usize,
    blanks: usize,
    /// Blanks that a vertical merge covers.
    merged: usize,
    outer_groups: usize,
    /// Blanks with which an outer group starts. They can only be missing values.
    missing: usize,
    /// Values that are the one above again, which ORDER would have left out.
    doubled: usize,
    /// Values that came earlier in the same outer group, with another between.
    recurring: usize,
    /// Values that are only signs, or ticks such as `Y`.
    flags: usize,
    /// Runs of blanks.
    gaps: usize,
    /// Those under a stub of two lines, such as "Placebo" over "(N=86)".
    stacked_gaps: usize,
    /// Pages that start inside a group, with its value again.
    restated: usize,
    /// Those that start with a blank.
    unstated: usize,
    /// Values and blanks that follow a spacer, where no outer group starts.
    spaced_values: usize,
    spaced_blanks: usize,
}

impl ColumnCounts {
    /// Also sets `starts_own_group` in `data`. `next` is the column to the right.
    pub(super) fn of(rows: Rows, data: &mut [GridRow], column: usize, next: usize) -> Self {
        let mut counts = Self { column, rows: data.len(), ..Self::default() };
        let mut seen = FxHashSet::<Cow<str>>::default();
        let mut last: Option<Cow<str>> = None;
        // The rows of the last two values, while no blank has followed them.
        let mut stack = [None, None];
        for row in data {
            row.starts_own_group = false;
            if row.starts_outer_group {
                // Clearing a set costs as much as it has ever held.
                if seen.capacity() > 64 {
                    seen = FxHashSet::default()
                } else {
                    seen.clear()
                }
                (last, stack) = (None, [None, None]);
                counts.outer_groups += 1;
            }
            let is_spaced = row.follows_spacer && !row.starts_outer_group && !row.opens_page;
            let is_covered = rows.merge(row.row, column) == Merge::Covered;
            if is_covered || !rows.is_filled(row.row, column) {
                counts.blanks += 1;
                counts.merged += usize::from(is_covered);
                counts.missing += usize::from(row.starts_outer_group);
                counts.unstated += usize::from(row.opens_page && last.is_some());
                counts.spaced_blanks += usize::from(is_spaced);
                counts.gaps += usize::from(stack[1].is_some());
                if let [Some(upper), Some(lower)] = std::mem::take(&mut stack) {
                    let [upper, lower] = [upper, lower].map(|row| rows.text(row, column));
                    counts.stacked_gaps += usize::from(is_second_line(&upper, &lower));
                }
                continue;
            }
            let value = rows.text(row.row, column);
            if last.as_ref().is_some_and(|last| {
                *last == value || (row.opens_page && without_continued(&value, &[]) == last.trim())
            }) {
                counts.restated += usize::from(row.opens_page);
                // A subtotal states its key again, with a blank or "Total" beside it.
                let beside = rows.text(row.row, next);
                let is_subtotal = beside.trim().is_empty() || vocabulary::may_sum_up(&beside);
                counts.doubled +=
                    usize::from(!row.opens_page && !row.follows_spacer && !is_subtotal);
                continue;
            }
            counts.values += 1;
            counts.spaced_values += usize::from(is_spaced);
            let is_tick = matches!(value.trim(), "Y" | "y" | "X" | "x" | "Yes");
            counts.flags += usize::from(is_tick || !value.contains(char::is_alphanumeric));
            counts.recurring += usize::from(!seen.insert(value.clone()));
            (row.starts_own_group, last) = (true, Some(value));
            stack = [stack[1].filter(|_| !row.follows_spacer), Some(row.row)];
        }
        counts
    }

    /// It is printed on every row, so it needs no filling, but it may head a key that does.
    pub(super) fn is_full(&self) -> bool {
        self.blanks == 0
    }

    pub(super) fn rules_out_key(&self) -> bool {
        if self.is_full() {
            return 2 * self.values > self.rows || self.recurring > 0;
        }
        self.merged < self.blanks
            && (20 * self.doubled > self.values
                || self.missing > (self.outer_groups / 5).max(1)
                || self.flags == self.values
                || (self.gaps > 1 && self.stacked_gaps == self.gaps))
    }

    /// Whether each outer group starts with a value, and hardly any comes twice in it.
    pub(super) fn is_orderly(&self) -> bool {
        self.missing == 0 && 20 * self.recurring <= self.values
    }

    pub(super) fn is_sparse(&self) -> bool {
        4 * self.blanks >= self.rows
    }

    /// Values where no outer group starts.
    fn inner_values(&self) -> usize {
        (self.values + self.missing).saturating_sub(self.outer_groups)
    }

    /// Whether the outer groups hold several of its values each.
    pub(super) fn splits_groups(&self) -> bool {
        self.missing == 0 && 2 * self.inner_values() >= self.outer_groups
    }

    pub(super) fn ends_at_spacer(&self) -> bool {
        // One group may lack its value.
        self.spaced_blanks < self.spaced_values
            && self.spaced_blanks <= (self.spaced_values / 5).max(1)
    }

    /// Whether each page that starts inside one of its groups has the value again.
    pub(super) fn is_restated(&self) -> bool {
        self.restated > 0 && self.unstated == 0 && self.doubled == 0 && self.is_sparse()
    }

    /// The best sign that it is a key, other than being restated on each page. `columns` are this
    /// one and those to its right.
    pub(super) fn sign(
        &self,
        rows: Rows,
        data: &[GridRow],
        columns: &[usize],
        topic: Topic,
        is_first: bool,
    ) -> Option<Evidence> {
        let role = Role::Key(self.column);
        let is_named = match topic {
            Topic::Subject => is_first || self.is_sparse() || 20 * self.recurring <= self.values,
            Topic::OrderVariable => self.is_sparse() && 5 * self.recurring <= self.values,
            Topic::Occasional | Topic::Unknown => false,
        };
        let follows_left =
            self.inner_values() == 0 && self.values >= 3 && self.is_sparse() && self.missing == 0;
        Some(if self.is_full() {
            return None;
        } else if self.merged == self.blanks {
            role.stated(Sign::CellsMerged)
        } else if is_named {
            role.inferred(Sign::UsualOrderVariable)
        } else if self.is_set_off(data, |row| row.follows_spacer) {
            role.inferred(Sign::BlankRowsBetween)
        } else if self.is_set_off(data, |row| rows.is_ruled_above(row.row)) {
            role.inferred(Sign::RulesBetween)
        } else if follows_left {
            role.inferred(Sign::FollowsOuterKey)
        } else if self.restarts(rows, data, &columns[1..]) {
            role.inferred(Sign::NextColumnRestarts)
        } else {
            return None;
        })
    }

    /// Whether nearly every value has a divider above it, and too few other rows do for that to be
    /// chance.
    fn is_set_off(&self, data: &[GridRow], has_divider: impl Fn(&GridRow) -> bool) -> bool {
        let inner = || data.iter().filter(|row| !row.starts_outer_group && !row.opens_page);
        let values = inner().filter(|row| row.starts_own_group);
        let (count, divided) =
            (values.clone().count(), values.filter(|row| has_divider(row)).count());
        if divided == 0 || 10 * divided < 9 * count {
            return false;
        }
        let share = inner().filter(|row| has_divider(row)).count() as f64 / inner().count() as f64;
        power(share, divided) < 5.0 * COINCIDENCE
    }

    /// Whether the next column goes back to an earlier value where this one changes, and hardly
    /// anywhere else, as statistics, shifts and visits do. A record number between is passed over.
    fn restarts(&self, rows: Rows, data: &[GridRow], columns: &[usize]) -> bool {
        for &column in columns.iter().take(2) {
            let mut ranks = FxHashMap::<Cow<str>, usize>::default();
            let (mut by_rank, mut by_value) = (Steps::default(), Steps::default());
            let mut last: Option<(Cow<str>, usize)> = None;
            let (mut is_new_group, mut count) = (false, 0);
            for row in data {
                is_new_group |= row.starts_own_group;
                last = last.filter(|_| !row.starts_outer_group);
                if !rows.is_filled(row.row, column) {
                    continue;
                }
                let (value, next) = (rows.text(row.row, column), ranks.len());
                let rank = *ranks.entry(value.clone()).or_insert(next);
                if let Some((above, above_rank)) = &last {
                    by_rank.add(rank.cmp(above_rank), is_new_group);
                    by_value.add(sort_key(&value).cmp(&sort_key(above)), is_new_group);
                }
                (last, is_new_group, count) = (Some((value, rank)), false, count + 1);
            }
            if by_rank.always_restart() || by_rank.restart() || by_value.restart() {
                return true;
            }
            if ranks.len() < count {
                break;
            }
        }
        false
    }
}

/// Whether `lower` reads as more about `upper`, as "(N=86)", "Size: 40" and "50/F/White" do.
fn is_second_line(upper: &str, lower: &str) -> bool {
    ['(', ':', '=', '/'].into_iter().any(|sign| lower.contains(sign) && !upper.contains(sign))
}

/// The steps from row to row in one column, where a group starts and inside groups.
#[derive(Default)]
struct Steps {
    at_starts: usize,
    back_at_starts: usize,
    inside: usize,
    back_inside: usize,
}

impl Steps {
    fn add(&mut self, step: Ordering, is_new_group: bool) {
        let is_back = usize::from(step == Ordering::Less);
        if is_new_group {
            (self.at_starts, self.back_at_starts) =
                (self.at_starts + 1, self.back_at_starts + is_back);
        } else if step != Ordering::Equal {
            (self.inside, self.back_inside) = (self.inside + 1, self.back_inside + is_back);
        }
    }

    /// Whether it steps back at every start and nowhere else, which counts even in a short table.
    fn always_restart(&self) -> bool {
        self.at_starts > 0
            && self.back_at_starts == self.at_starts
            && self.back_inside == 0
            && self.inside > self.at_starts
    }

    /// Whether steps back fall at starts too often for chance. By chance, each would do so with
    /// probability `share`. `allowance` counts the ways to place those that fall inside groups.
    fn restart(&self) -> bool {
        let share = self.at_starts as f64 / (self.at_starts + self.inside).max(1) as f64;
        let ways = (self.back_at_starts + 1) as f64;
        let allowance = (0..self.back_inside.min(20)).map(|n| (ways + n as f64) / (n + 1) as f64);
        3 * self.back_at_starts >= self.at_starts
            && 4 * self.back_inside <= self.back_at_starts
            && self.back_at_starts > 0
            && power(share, self.back_at_starts) * allowance.product::<f64>() < COINCIDENCE
    }
}

/// Not `powi`, which may round differently from one machine to the next.
fn power(base: f64, exponent: usize) -> f64 {
    std::iter::repeat_n(base, exponent.min(10_000)).product()
}

/// Puts "Day 8" before "Day 15", and SAS's `03MAY2021` in order of time.
fn sort_key(text: &str) -> Vec<(u64, String)> {
    const MONTHS: [&str; 12] =
        ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];
    let text = text.trim().to_uppercase();
    let pieces = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let piece = |bytes: &[u8]| {
        let text = String::from_utf8_lossy(bytes);
        text.parse().map_or((0, text.trim_matches(['-', ' ']).to_owned()), |n| (n, String::new()))
    };
    let mut key: Vec<(u64, String)> = pieces.map(piece).collect();
    if let [day, month, year, ..] = &mut key[..]
        && let Some(number) = MONTHS.iter().position(|name| *name == month.1)
    {
        *month = (number as u64, String::new());
        std::mem::swap(day, year);
    }
    key
}

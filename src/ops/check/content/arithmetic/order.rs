//! `order-impossible`: a median above its maximum, or an estimate outside its confidence interval.

use rustc_hash::{FxHashMap, FxHashSet};

use super::grid::{Grid, lowest_heading};
use super::names::{self, Statistic, Statistics};
use super::numbers::Number;
use super::outcome::{Outcome, Tally};
use crate::Diagnostic;
use crate::text::value;

const IN_ORDER: &str = "minimum, quartiles, median, mean and maximum are in order";
const IN_INTERVAL: &str = "an estimate lies in its confidence interval";
const NO_ESTIMATE: &str = "some intervals are of an estimate that does not stand before them";
const NOT_READ: &str = "some cells do not have the numbers that their name calls for";

#[derive(Clone, Copy)]
struct Value {
    statistic: Statistic,
    number: Number,
    cell: [usize; 2],
}

/// A row's stub or a column's heading.
struct Name<'t> {
    text: &'t str,
    statistics: Statistics,
    /// No statistic before it is of the same variable.
    starts_anew: bool,
    /// An SE or a p-value, which may stand between an estimate and its interval.
    is_aside: bool,
}

/// An interval, and what stands before it and may be its estimate.
struct Interval<'t> {
    name: &'t str,
    is_whole: bool,
    limits: [Value; 2],
    estimates: Vec<Number>,
}

struct OrderCheck<'t> {
    grid: &'t Grid<'t>,
    outcome: Outcome,
    intervals: Vec<Interval<'t>>,
    /// A cell's stub and heading may both name its statistics.
    faulty: FxHashSet<[usize; 2]>,
}

pub(super) fn check(grid: &Grid) -> Outcome {
    let (intervals, faulty) = Default::default();
    let mut check = OrderCheck { grid, outcome: Outcome::default(), intervals, faulty };
    let (headings, rows) = (&grid.table.columns, &grid.rows);
    let stubs = rows.iter().enumerate().map(|(row, place)| {
        let starts_anew = row == 0
            || (place.first_sibling != rows[row - 1].first_sibling
                && place.parent != Some(row - 1));
        let mut name = Name::new(place.name, false, starts_anew);
        // "12 months" under "Survival rate (95% CI)"
        let is_below_interval =
            place.parent.is_some_and(|parent| names::names_interval(rows[parent].name));
        if is_below_interval && name.statistics.list.is_empty() && !name.is_aside {
            let list = vec![Statistic::Estimate, Statistic::Lower, Statistic::Upper];
            name.statistics = Statistics { list, is_whole: false };
        }
        name
    });
    let stubs: Vec<Name> = stubs.collect();

    let across = (grid.stub..headings.len()).map(|column| {
        let heading = &headings[column];
        let has_interval = heading.spanning.iter().any(|above| names::names_interval(above));
        let starts_anew =
            column == 0 || (heading.spanning != headings[column - 1].spanning && !has_interval);
        Name::new(lowest_heading(heading), has_interval, starts_anew)
    });
    let across: Vec<Name> = across.collect();
    // The SD of the visit "Minimum" may be above that of the visit "Maximum".
    if stubs.iter().any(Name::is_ordered) {
        for (column, _) in (grid.stub..).zip(&across).filter(|(_, name)| !name.is_aside) {
            check.line(&stubs, |row| [row, column]);
        }
    }
    if across.iter().any(Name::is_ordered) {
        for row in (0..rows.len()).filter(|row| !stubs[*row].is_aside) {
            check.line(&across, |column| [row, grid.stub + column]);
        }
    }
    check.judge_intervals();
    check.outcome
}

impl<'t> Name<'t> {
    fn new(text: &'t str, has_interval: bool, starts_anew: bool) -> Self {
        let mut statistics = Statistics::named(text, has_interval);
        // "95% CI for the difference"
        if names::names_interval(text)
            && !statistics
                .list
                .iter()
                .any(|known| matches!(known, Statistic::Lower | Statistic::Upper))
        {
            statistics =
                Statistics { list: vec![Statistic::Lower, Statistic::Upper], is_whole: false };
        }
        // A "Normal range" is given, not worked out.
        if !statistics.is_whole && statistics.list == [Statistic::Minimum, Statistic::Maximum] {
            statistics.list.clear();
        }
        let is_aside = statistics.list == [Statistic::Spread] || value::names_p_value(text);
        Self { text, statistics, starts_anew, is_aside }
    }

    fn is_ordered(&self) -> bool {
        self.statistics.list.iter().any(|statistic| *statistic < Statistic::Spread)
    }

    /// Each of a cell's numbers with its statistic. `None` if it is not clear which is which.
    fn values(&self, numbers: &[Number], cell: [usize; 2]) -> Option<Vec<Value>> {
        use Statistic::*;
        let list = match (&self.statistics.list[..], numbers.len()) {
            (list, length) if list.len() == length => list,
            // "Response rate (95% CI)" and "Responders, % (95% CI)"
            ([Lower, Upper], 3)
                if numbers[0].decimals > 0
                    || numbers[0].has_percent_sign
                    || numbers[1].decimals == 0 =>
            {
                &[Estimate, Lower, Upper]
            }
            // "Mean" over "18.8 (6.5)"
            (list @ [Mean | Median | Estimate], 2..) if numbers[1].after == '(' => list,
            // "Range" may be the width of one, and any statistic may be missing.
            (_, 0 | 1) => &[],
            _ => return None,
        };
        // "CL (L/h)" over "12.1 (3.2)" is a clearance with its SD, and "9 (14) [12]" has no interval.
        let opens_pair = |statistic: &Statistic| [Minimum, Lower].contains(statistic);
        if list
            .iter()
            .zip(numbers.iter().skip(1))
            .any(|(first, second)| opens_pair(first) && "()".contains(second.after))
        {
            return None;
        }
        let values = list.iter().zip(numbers).filter(|(_, number)| number.value.is_some());
        Some(values.map(|(&statistic, &number)| Value { statistic, number, cell }).collect())
    }
}

impl<'t> OrderCheck<'t> {
    /// Goes down one column, or along one row. `cell` gives the place under each of `names`.
    fn line(&mut self, names: &[Name<'t>], cell: impl Fn(usize) -> [usize; 2]) {
        let (mut set, mut before): (Vec<Value>, Option<usize>) = (Vec::new(), None);
        for (at, name) in names.iter().enumerate() {
            let ([row, column], Statistics { list, is_whole }) = (cell(at), &name.statistics);
            let is_again = set.iter().any(|value| {
                value.statistic < Statistic::Estimate && list.contains(&value.statistic)
            });
            let is_interval = list.first() == Some(&Statistic::Lower);
            let is_other_variable =
                !is_whole && !is_interval || list.first() == Some(&Statistic::Count);
            if name.starts_anew || is_again || is_other_variable {
                self.judge_set(&std::mem::take(&mut set));
            }
            if name.is_ordered() {
                let values = name.values(&self.grid.numbers(row, column), [row, column]);
                if values.is_none() && *is_whole {
                    self.outcome.doubts(row, NOT_READ);
                }
                let values = values.unwrap_or_default();
                let earlier = before.map(&cell).map(|[row, column]| self.grid.numbers(row, column));
                self.add_interval(name, &values, &set, earlier.unwrap_or_default());
                set.retain(|value| value.statistic < Statistic::Estimate);
                set.extend(values.into_iter().filter(|value| value.statistic < Statistic::Upper));
                if !is_whole {
                    self.judge_set(&std::mem::take(&mut set));
                }
            }
            if !name.is_aside && list[..] != [Statistic::Lower] {
                before = Some(at);
            }
        }
        self.judge_set(&set);
    }

    /// `set` has the variable's earlier statistics, and `earlier` the numbers of the cell before.
    fn add_interval(
        &mut self,
        name: &Name<'t>,
        values: &[Value],
        set: &[Value],
        earlier: Vec<Number>,
    ) {
        use Statistic::*;
        let find = |values: &[Value], statistic| {
            values.iter().rfind(|value| value.statistic == statistic).copied()
        };
        let list = &name.statistics.list;
        let lower = find(if list.contains(&Lower) { values } else { set }, Lower);
        let upper = find(values, Upper);
        let is_estimate =
            |value: &&Value| [Mean, Median, Estimate, Percent].contains(&value.statistic);
        let is_own = |value: &&Value| {
            is_estimate(value) || [FirstQuartile, ThirdQuartile].contains(&value.statistic)
        };
        let own = values
            .iter()
            .take_while(|value| value.statistic < Lower || value.statistic > Upper)
            .filter(is_own)
            .last();
        match (lower, upper, own) {
            (Some(lower), Some(upper), _) if lower.number.is_above(upper.number) => {
                self.fails(lower, upper)
            }
            // A limit of a median survival is often missing.
            (_, _, Some(&estimate)) if lower.or(upper).is_some() => {
                let is_inside = |number: Number| {
                    is_within(number, [lower, upper].map(|limit| limit.map(|limit| limit.number)))
                };
                let may_be_fraction =
                    estimate.statistic == Percent || estimate.number.has_percent_sign;
                if is_inside(estimate.number)
                    || (may_be_fraction && is_inside(as_fraction(estimate.number)))
                {
                    self.outcome.passes(IN_INTERVAL);
                } else if let Some(lower) =
                    lower.filter(|lower| lower.number.is_above(estimate.number))
                {
                    self.fails(lower, estimate);
                } else if let Some(upper) = upper {
                    self.fails(estimate, upper);
                }
            }
            (Some(lower), Some(upper), None) => {
                // Of "-1.2 (0.65)" only the first can be it, and of "35 (81.4)" the second.
                let is_share = |number: &Number| {
                    number.after == '(' && earlier[0].as_count().is_some()
                        || number.has_percent_sign
                };
                let shares = earlier.iter().filter(|number| is_share(number));
                let mut estimates: Vec<Number> = earlier.first().copied().into_iter().collect();
                estimates.extend(shares.flat_map(|share| [*share, as_fraction(*share)]));
                estimates.extend(set.iter().filter(is_estimate).map(|value| value.number));
                estimates.retain(|number| number.value.is_some());
                let (is_whole, limits) = (name.statistics.is_whole, [lower, upper]);
                self.intervals.push(Interval { name: name.text, is_whole, limits, estimates });
            }
            _ => {}
        }
    }

    fn judge_set(&mut self, set: &[Value]) {
        use Statistic::*;
        let mut is_tried = false;
        for (low, high) in set.iter().flat_map(|low| set.iter().map(move |high| (low, high))) {
            // A mean may lie outside the quartiles.
            let has_mean = [low, high].iter().any(|value| value.statistic == Mean);
            let is_bound = !has_mean || low.statistic == Minimum || high.statistic == Maximum;
            if low.statistic < high.statistic && high.statistic <= Maximum && is_bound {
                if low.number.is_above(high.number) {
                    return self.fails(*low, *high);
                }
                is_tried = true;
            }
        }
        if is_tried {
            self.outcome.passes(IN_ORDER);
        }
    }

    /// An interval in a cell of its own may be of a difference, and stand under the arm's mean. So
    /// the others of its name must show that it goes with the cell before.
    fn judge_intervals(&mut self) {
        let intervals = std::mem::take(&mut self.intervals);
        let holds = |interval: &Interval| {
            let limits = interval.limits.map(|limit| Some(limit.number));
            interval.estimates.iter().any(|estimate| is_within(*estimate, limits))
        };
        let mut tallies: FxHashMap<&str, Tally> = FxHashMap::default();
        for interval in intervals.iter().filter(|interval| !interval.estimates.is_empty()) {
            tallies.entry(interval.name).or_default().add(holds(interval));
        }
        for interval in &intervals {
            let [lower, upper] = interval.limits;
            let tally = tallies.get(interval.name).copied().unwrap_or_default();
            let is_its_own =
                tally.outweighs(if interval.is_whole && tally.fails == 1 { 1 } else { 3 });
            match interval.estimates.first() {
                Some(_) if holds(interval) => self.outcome.passes(IN_INTERVAL),
                Some(estimate) if is_its_own => {
                    let message = format!(
                        "the confidence interval in column {} does not hold its estimate",
                        lower.cell[1] + 1
                    );
                    let reason =
                        format!("{estimate} is not between {} and {}", lower.number, upper.number);
                    self.outcome.fails(lower.cell, warning(message), reason);
                }
                _ => self.outcome.doubts(lower.cell[0], NO_ESTIMATE),
            }
        }
    }

    fn fails(&mut self, low: Value, high: Value) {
        // Of a minimum above its median, the median is the one to show.
        let cell = if low.statistic == Statistic::Minimum { high.cell } else { low.cell };
        if self.faulty.insert(cell) {
            let [low_name, high_name] = [low, high].map(|value| words(value.statistic));
            let message =
                format!("the {low_name} is above the {high_name} in column {}", cell[1] + 1);
            let reason = format!(
                "The {low_name}, {}, is above the {high_name}, {}",
                low.number, high.number
            );
            self.outcome.fails(cell, warning(message), reason);
        }
    }
}

fn is_within(number: Number, [lower, upper]: [Option<Number>; 2]) -> bool {
    !lower.is_some_and(|lower| lower.is_above(number))
        && !upper.is_some_and(|upper| number.is_above(upper))
}

/// 0.814 for 81.4%.
fn as_fraction(percent: Number) -> Number {
    Number {
        value: percent.value.map(|value| value / 100.0),
        decimals: percent.decimals.saturating_add(2),
        ..percent
    }
}

fn words(statistic: Statistic) -> &'static str {
    match statistic {
        Statistic::Minimum => "minimum",
        Statistic::FirstQuartile => "first quartile",
        Statistic::Median => "median",
        Statistic::Mean => "mean",
        Statistic::ThirdQuartile => "third quartile",
        Statistic::Maximum => "maximum",
        Statistic::Lower => "lower confidence limit",
        Statistic::Upper => "upper confidence limit",
        _ => "estimate",
    }
}

fn warning(message: String) -> Diagnostic {
    Diagnostic::warning(
        "order-impossible",
        message,
        "Check which statistic the program prints where.",
    )
}

//! Chooses the rule for a table's denominators, and tells its exceptions from its faults.

use std::cmp::Reverse;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::counts::Counts;
use super::denominators::{Denominators, Rule, Share, most_fitting};
use super::names;
use super::outcome::Tally;

/// An unprinted denominator is believed if it fits this many percentages of its column.
const LEAST_FOR_UNPRINTED: usize = 3;
/// In a longer group, no single count is looked for that would mend its sum.
const MOST_CATEGORIES: usize = 30;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Fits,
    Misfit,
    Doubt,
    /// It agrees with the rest of its column, and they do not with the N or n above them.
    OtherSize,
}

#[derive(Clone, Copy)]
pub(super) struct Verdict {
    pub share: Share,
    pub rule: Rule,
    pub denominator: Option<u64>,
    pub state: State,
    /// The denominator stands with the cell's own rows, so that no other can be meant.
    is_near: bool,
}

struct Judge<'t> {
    counts: &'t Counts<'t>,
    denominators: &'t Denominators<'t>,
    /// The table's rule.
    rule: Rule,
    /// In order of column, then row.
    verdicts: Vec<Verdict>,
    /// The groups with a row such as "Missing", which their percentages may leave out.
    has_missing: FxHashSet<usize>,
}

/// One for each of `shares`, or `None` if no rule fits the table. An unprinted denominator is tried only
/// if the table `says_percent`, since rates per subject-year have one too.
pub(super) fn verdicts(
    counts: &Counts,
    shares: &[Share],
    says_percent: bool,
) -> Option<Vec<Verdict>> {
    let denominators = Denominators::of(counts, shares);
    let best = likeliest_rule(&denominators, shares);
    let rules = [best, says_percent.then_some(Rule::Unprinted)].into_iter().flatten();
    let judges = rules.map(|rule| Judge::new(counts, &denominators, shares, rule));
    let judge = judges.filter(Judge::is_settled).min_by_key(|judge| {
        // What is printed has the benefit of the doubt.
        let states = judge.verdicts.iter().map(|verdict| verdict.state);
        let explained = states.filter(|state| matches!(state, State::Fits | State::OtherSize));
        Reverse(explained.count() * if judge.rule == Rule::Unprinted { 2 } else { 3 })
    });
    Some(judge?.verdicts)
}

/// The rule that fits the most, with a lead for the plain ones. Under a wrong n, the sum of the rows
/// below it would fit best.
fn likeliest_rule(denominators: &Denominators, shares: &[Share]) -> Option<Rule> {
    let fitting = Rule::PRINTED.map(|rule| {
        let fits = |share: &&Share| denominators.by(rule, **share).is_some_and(|of| share.fits(of));
        (rule, shares.iter().filter(fits).count())
    });
    let most = fitting.iter().map(|(_, fits)| *fits).max()?;
    let near = fitting.iter().filter(|(_, fits)| fits + most / 3 >= most);
    let (rule, _) = near.min_by_key(|(rule, fits)| (rule.is_derived(), Reverse(*fits)))?;
    Some(*rule)
}

/// Whether the cells around a percentage show that no subject is left out of its denominator.
fn has_everyone(counts: &Counts, denominators: &Denominators, verdict: &Verdict) -> bool {
    let (share, Some(of)) = (verdict.share, verdict.denominator) else { return false };
    // The categories add up to N, or would if this count were the one that its percentage gives.
    let others = denominators.by(Rule::GroupSum, share).unwrap_or(0).saturating_sub(share.count);
    let count = of.saturating_sub(others);
    // Where a row's parts and its total have one denominator, a lost subject would change them all.
    let beside = || {
        let total = counts.columns[share.column].total?;
        let column = if total == share.column { total.checked_sub(1)? } else { total };
        let cell = counts.columns[column].cells[share.row]?;
        Some(Share { column, count: cell.count, percent: cell.percent?, ..share })
    };
    verdict.rule.is_sum()
        || verdict.rule == Rule::TotalRow
        || count == share.count
        || Share { count, ..share }.fits(of)
        || beside()
            .is_some_and(|other| denominators.by(verdict.rule, other) == Some(of) && other.fits(of))
}

impl<'t> Judge<'t> {
    fn new(
        counts: &'t Counts,
        denominators: &'t Denominators,
        shares: &[Share],
        rule: Rule,
    ) -> Self {
        let rows = counts.grid.rows.iter().zip(&counts.rows);
        let has_missing = rows
            .filter(|(place, _)| names::names_missing(place.name))
            .map(|(_, row)| row.group)
            .collect();
        let mut judge = Self { counts, denominators, rule, verdicts: Vec::new(), has_missing };
        // A cell that states its own denominator needs no rule.
        let rule_of =
            |share: Share| denominators.by(Rule::Cell, share).map_or(rule, |_| Rule::Cell);
        judge.verdicts =
            shares.iter().map(|share| judge.verdict(*share, rule_of(*share))).collect();
        let column = |share: Share| [counts.grid.rows[share.row].by_group, share.column];
        let group = |share: Share| counts.rows[share.row].group;
        if rule != Rule::Unprinted {
            judge.try_other_rules(|share| share.column);
            judge.try_other_rules(group);
            judge.try_other_rules(|share| share.row);
            judge.try_other_rules(|share| [share.row, counts.columns[share.column].span]);
        }
        judge.infer_where_none_is_printed(column);
        judge.find_wrong_sizes(Rule::Heading);
        judge.find_wrong_sizes(Rule::NRow);
        judge.find_wrong_counts();
        judge.doubt_where_most_fail(column);
        judge.doubt_where_most_fail(|share| share.row);
        judge.doubt_where_most_fail(group);
        judge.doubt_missing_data();
        judge.doubt_shares_of_screened();
        if counts.grid.table.footnotes.iter().any(|line| names::tells_of_estimates(line)) {
            judge.doubt_each(|_| true);
        }
        judge
    }

    fn verdict(&self, share: Share, rule: Rule) -> Verdict {
        let denominator = self.denominators.by(rule, share);
        let state = match denominator {
            Some(denominator) if share.fits(denominator) => State::Fits,
            Some(_) => State::Misfit,
            None => State::Doubt,
        };
        let (links, place) = (self.counts.rows[share.row], &self.counts.grid.rows[share.row]);
        let is_near = match rule {
            Rule::NRow => {
                links.n_row.is_some_and(|row| row == links.group || Some(row) == place.parent)
            }
            _ => matches!(rule, Rule::Cell | Rule::NColumn),
        };
        Verdict { share, rule, denominator, state, is_near }
    }

    /// The verdicts with the same `key`, for each key where one does not fit.
    fn troubled<K: Hash + Eq>(&self, key: impl Fn(Share) -> K) -> Vec<Vec<usize>> {
        let unfit = self.verdicts.iter().filter(|verdict| verdict.state != State::Fits);
        let mut sets: FxHashMap<K, Vec<usize>> =
            unfit.map(|verdict| (key(verdict.share), Vec::new())).collect();
        for (at, verdict) in self.verdicts.iter().enumerate() {
            if let Some(set) = sets.get_mut(&key(verdict.share)) {
                set.push(at);
            }
        }
        sets.into_values().collect()
    }

    fn tally(&self, set: &[usize]) -> Tally {
        let states = set.iter().map(|at| self.verdicts[*at].state);
        states
            .filter(|state| matches!(state, State::Fits | State::Misfit))
            .map(|state| state == State::Fits)
            .collect()
    }

    /// Gives a whole column, group or row another rule, as the reasons for withdrawal may be of
    /// those who withdrew.
    fn try_other_rules<K: Hash + Eq>(&mut self, key: impl Fn(Share) -> K) {
        for set in self.troubled(key) {
            let (now, first) = (self.tally(&set), self.verdicts[set[0]]);
            let is_one_row = self.is_one_row(&set);
            let is_possible = |rule: &Rule| match rule {
                // Or a wrong n would pass, since the rows below it add up to the right one.
                Rule::GroupSum if first.is_near && now.holds >= now.fails => {
                    self.has_missing.contains(&self.counts.rows[first.share.row].group)
                }
                Rule::GroupSum => !is_one_row,
                // Of so many rules, one would excuse many a single slip.
                _ => now.fails != 1 || !rule.is_derived(),
            };
            let tried = Rule::PRINTED.into_iter().filter(is_possible).map(|rule| {
                let verdicts = set.iter().map(|at| self.verdict(self.verdicts[*at].share, rule));
                (rule, verdicts.map(|verdict| verdict.state == State::Fits).collect::<Tally>())
            });
            let Some((rule, then)) = tried.min_by_key(|(_, tally)| tally.fails) else { continue };
            let is_clearly_better =
                then.fails == 0 || (then.outweighs(4) && then.holds > now.holds + 1);
            if is_clearly_better && first.rule != Rule::Cell {
                for at in set {
                    self.verdicts[at] = self.verdict(self.verdicts[at].share, rule);
                }
            }
        }
    }

    /// A total column may go without the N that the arms have. Where no column fits its N, they may
    /// all be rates.
    fn infer_where_none_is_printed(&mut self, column: impl Fn(Share) -> [usize; 2]) {
        let fitting = self.verdicts.iter().filter(|verdict| verdict.state == State::Fits);
        if fitting.count() < LEAST_FOR_UNPRINTED {
            return;
        }
        for set in self.troubled(column) {
            let inferred =
                set.iter().map(|at| self.verdict(self.verdicts[*at].share, Rule::Unprinted));
            let inferred: Vec<Verdict> = inferred.collect();
            let tally: Tally =
                inferred.iter().map(|verdict| verdict.state == State::Fits).collect();
            let has_none = set.iter().all(|at| self.verdicts[*at].denominator.is_none());
            if has_none && tally.holds >= LEAST_FOR_UNPRINTED && tally.outweighs(4) {
                set.iter().zip(inferred).for_each(|(at, verdict)| self.verdicts[*at] = verdict);
            }
        }
    }

    /// One arm's percentages are all of 85 under "N=86", while the other arms keep to their N.
    fn find_wrong_sizes(&mut self, rule: Rule) {
        let counts = self.counts;
        let source = |share: Share| match rule {
            Rule::NRow => counts.rows[share.row].n_row,
            _ => Some(counts.grid.rows[share.row].by_group),
        };
        // A column of events shares its arm's N with the column of subjects.
        let arm = |share: Share| match rule {
            Rule::NRow => Err(share.column),
            _ => Ok(counts.sizes(share.row, share.column).next_back()),
        };
        let mut suspects = self.troubled(|share| (source(share), share.column));
        suspects.iter_mut().for_each(|set| set.retain(|at| self.verdicts[*at].rule == rule));
        suspects.retain(|set| self.tally(set).is_other_rule());
        if suspects.is_empty() {
            return;
        }
        let (mut is_suspect, mut suspect_arms) =
            (vec![false; self.verdicts.len()], FxHashMap::default());
        for set in &suspects {
            set.iter().for_each(|at| is_suspect[*at] = true);
            // A wrong arm takes the total with it.
            let share = self.verdicts[set[0]].share;
            let is_arm = counts.columns[share.column].below_total.is_none();
            *suspect_arms.entry(source(share)).or_insert(0) += usize::from(is_arm);
        }
        let mut sound_arms: FxHashMap<_, FxHashSet<_>> = FxHashMap::default();
        for (verdict, is_suspect) in self.verdicts.iter().zip(is_suspect) {
            if !is_suspect && verdict.state == State::Fits && verdict.rule == rule {
                sound_arms.entry(source(verdict.share)).or_default().insert(arm(verdict.share));
            }
        }
        for set in suspects {
            let shares = self.shares(&set);
            let (source, arm) = (source(shares[0]), arm(shares[0]));
            let stands_alone = |sound: &FxHashSet<_>| {
                sound.len() >= suspect_arms[&source] && !sound.contains(&arm)
            };
            let Some(other) = most_fitting(&shares) else { continue };
            let fits: Tally = shares.iter().map(|share| share.fits(other)).collect();
            if fits.outweighs(10) && sound_arms.get(&source).is_some_and(stands_alone) {
                self.set_denominator(&set, other, State::OtherSize);
            }
        }
    }

    /// Where the denominator is a group's sum, one wrong count spoils it. The others then agree on
    /// what that count should be.
    fn find_wrong_counts(&mut self) {
        for set in self.troubled(|share| [self.counts.rows[share.row].group, share.column]) {
            let (first, shares) = (self.verdicts[set[0]], self.shares(&set));
            let is_summed =
                first.rule == Rule::GroupSum && (2..=MOST_CATEGORIES).contains(&set.len());
            let Some(sum) = first.denominator.filter(|_| is_summed) else { continue };
            let mended = |wrong: &Share| {
                let (others, percent) = (sum.checked_sub(wrong.count)?, wrong.percent.value?);
                let count = (percent < 100.0)
                    .then(|| (others as f64 * percent / (100.0 - percent)).round() as u64)?;
                let sum = others.checked_add(count)?;
                let right = |share: &Share| {
                    if share.row == wrong.row { Share { count, ..*share } } else { *share }
                };
                shares.iter().all(|share| right(share).fits(sum)).then_some(sum)
            };
            if let Some(sum) = shares.iter().find_map(mended) {
                self.set_denominator(&set, sum, State::Fits);
            }
        }
    }

    fn is_one_row(&self, set: &[usize]) -> bool {
        set.windows(2)
            .all(|pair| self.verdicts[pair[0]].share.row == self.verdicts[pair[1]].share.row)
    }

    fn shares(&self, set: &[usize]) -> Vec<Share> {
        set.iter().map(|at| self.verdicts[*at].share).collect()
    }

    fn set_denominator(&mut self, set: &[usize], denominator: u64, if_fits: State) {
        for at in set {
            let verdict = &mut self.verdicts[*at];
            verdict.denominator = Some(denominator);
            verdict.state = if verdict.share.fits(denominator) { if_fits } else { State::Misfit };
        }
    }

    /// A term that only women can have is a percentage of the women, in every arm.
    fn doubt_where_most_fail<K: Hash + Eq>(&mut self, key: impl Fn(Share) -> K) {
        let footnotes = &self.counts.grid.table.footnotes;
        let tells_of_one_sex = footnotes.iter().any(|line| names::tells_of_one_sex(line));
        for set in self.troubled(key) {
            let (tally, first) = (self.tally(&set), self.verdicts[set[0]]);
            let name = self.counts.grid.rows[first.share.row].name;
            let is_one_row = self.is_one_row(&set);
            let is_marked = names::without_markers(name) != name;
            // A whole percentage may fit both the women and all.
            let is_rough = first.share.percent.decimals == 0;
            let has_footnote = is_one_row
                && (is_marked && (tally.holds <= tally.fails || is_rough)
                    || tells_of_one_sex && tally.holds == 0);
            let is_thin =
                first.rule == Rule::Unprinted && tally.holds < LEAST_FOR_UNPRINTED && !is_one_row;
            if tally.is_other_rule() || has_footnote || is_thin {
                self.doubt(set);
            }
        }
    }

    /// Percentages may be of the subjects with data, who are a few less than N and not printed.
    fn doubt_missing_data(&mut self) {
        let counts = self.counts;
        let is_open = |verdict: &Verdict| verdict.state == State::Misfit && !verdict.is_near;
        for set in self.troubled(|share| [counts.rows[share.row].group, share.column]) {
            let shares = self.shares(&set);
            let are_of_one =
                most_fitting(&shares).is_some_and(|of| shares.iter().all(|share| share.fits(of)));
            let misfits = set.iter().filter(|at| is_open(&self.verdicts[**at])).count();
            if misfits > 1 && are_of_one && !self.verdicts[set[0]].rule.is_sum() {
                self.doubt(set);
            }
        }
        // Whether its percentage needs a denominator that is less, by at most one in `part`.
        let is_less = |verdict: &Verdict, part: u64| {
            let ([least, most], of) =
                (verdict.share.denominators(), verdict.denominator.unwrap_or(0));
            let more = if verdict.rule == Rule::Unprinted { of / part } else { 0 };
            !verdict.is_near
                && least.max(of.saturating_sub(of / part + 1)) <= most.min(of.saturating_add(more))
        };
        let a_few_less = |state: State| {
            self.verdicts
                .iter()
                .filter(|verdict| verdict.state == state && is_less(verdict, 4))
                .count()
        };
        let is_usual = a_few_less(State::Doubt) > 1
            || a_few_less(State::Misfit) > 2 + self.verdicts.len() / 50;
        let is_told =
            counts.grid.table.footnotes.iter().any(|line| names::tells_of_missing_data(line));
        if is_usual || is_told {
            self.doubt_each(|verdict| is_less(verdict, 2));
        } else if !counts.is_of_events() {
            // One sample may be lost, and nothing says so.
            let denominators = self.denominators;
            self.doubt_each(|verdict| {
                is_less(verdict, 20) && !has_everyone(counts, denominators, verdict)
            });
        }
    }

    /// Only the total can be a share of those screened, who are in no arm.
    fn doubt_shares_of_screened(&mut self) {
        let (counts, denominators) = (self.counts, self.denominators);
        self.doubt_each(|&Verdict { share, denominator, .. }| {
            let first =
                denominators.by(Rule::FirstRow, share).filter(|first| Some(*first) > denominator);
            counts.columns[share.column].below_total.is_some()
                && first.is_some_and(|first| share.fits(first))
        });
    }

    fn doubt_each(&mut self, is_excused: impl Fn(&Verdict) -> bool) {
        let misfits = self.verdicts.iter_mut().filter(|verdict| verdict.state == State::Misfit);
        misfits
            .filter(|verdict| is_excused(verdict))
            .for_each(|verdict| verdict.state = State::Doubt);
    }

    fn doubt(&mut self, set: Vec<usize>) {
        for at in set {
            let state = &mut self.verdicts[at].state;
            *state = if *state == State::Misfit { State::Doubt } else { *state };
        }
    }

    /// Whether the rule is the table's, so that its exceptions are faults.
    fn is_settled(&self) -> bool {
        let with =
            |state: State| self.verdicts.iter().filter(move |verdict| verdict.state == state);
        let (fits, doubts) = (with(State::Fits).count(), with(State::Doubt).count());
        // One wrong n spoils every percentage below it.
        let cause = |verdict: &Verdict| match verdict.rule {
            rule if rule == Rule::NRow || rule.is_sum() => {
                [self.counts.rows[verdict.share.row].group, verdict.share.column]
            }
            _ => [verdict.share.row, verdict.share.column],
        };
        let faults = with(State::Misfit).map(cause).collect::<FxHashSet<_>>().len();

        // A count alone in its group is 100% of the group's sum, whatever the table means.
        let telling =
            with(State::Fits).filter(|verdict| verdict.denominator != Some(verdict.share.count));
        let least = match self.rule {
            Rule::Unprinted => 2 * LEAST_FOR_UNPRINTED.max(doubts),
            rule if rule.is_derived() && faults + doubts > 0 => {
                fits - telling.count() + 3 * (faults + doubts)
            }
            _ => doubts.max(1),
        };
        fits >= least && faults <= fits.div_ceil(2).min(3 + fits / 8)
    }
}

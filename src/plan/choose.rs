//! Chooses the breaks of one sheet by least total cost. Pure arithmetic: no RTF, no fonts.

use super::pages::Reason;
use crate::{KeepGroups, Length, Options};

/// Of the breaks that fit, only the last this many are weighed, and the starts of the groups that
/// they would split. That keeps the time linear even if thousands of rows fit on a page.
const BREAKS_WEIGHED: usize = 40;

pub(crate) struct Problem {
    /// In order. The first is the start of the sheet, and the last its end.
    pub breaks: Vec<Break>,
    pub caps: Caps,
    pub keep_groups: KeepGroups,
    pub notes: Vec<Note>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Caps {
    pub rows: Option<usize>,
    pub lines: Option<usize>,
    pub groups: Option<usize>,
}

impl Caps {
    pub(crate) fn of(options: &Options) -> Self {
        Self { rows: options.max_rows, lines: options.max_lines, groups: options.max_groups }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.rows.or(self.lines).or(self.groups).is_none()
    }
}

/// A place where a page may end and the next begin.
#[derive(Clone, Copy, Default)]
pub(crate) struct Break {
    /// The sheet's total up to here, plus the footnotes and rules that close a page here.
    pub through: Tally,
    /// The sheet's total up to here, less the titles and headings that open a page here. So a page
    /// from `a` to `b` takes `b.through - a.before`.
    pub before: Tally,
    /// The height up to here with nothing added. It only grows, so breaks can be searched by it.
    pub position: Length,
    /// The room on a page that starts here.
    pub room: Length,
    pub forced: Option<Reason>,
    /// The page would end on a label or caption.
    pub strands_label: bool,
    /// It would leave too few rows of a group on one side.
    pub leaves_too_few: bool,
    /// The breaks before and after the innermost group that it splits.
    pub splits: Option<(u32, u32)>,
    /// The same for the blocks that the author keeps together with `\keepn` or `\trkeepfollow`.
    pub splits_chain: Option<(u32, u32)>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub height: Length,
    pub rows: i32,
    pub lines: i32,
    pub groups: i32,
}

/// A footnote that stands only on the pages that carry its marker.
pub(crate) struct Note {
    pub height: Length,
    /// For each break, the first later one with a marked row between them.
    pub next_use: Vec<u32>,
}

/// How bad some pages are. Fields are compared in order, so one overfull page is worse than any
/// number of extra pages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cost {
    pub overfull: u32,
    pub split_chains: u32,
    pub stranded_labels: u32,
    pub too_few_rows: u32,
    pub split_groups: u32,
    pub pages: u32,
    /// Squared, so that several small gaps are preferred to one large.
    pub waste: u64,
}

#[cfg(test)]
impl std::ops::Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            overfull: self.overfull + other.overfull,
            split_chains: self.split_chains + other.split_chains,
            stranded_labels: self.stranded_labels + other.stranded_labels,
            too_few_rows: self.too_few_rows + other.too_few_rows,
            split_groups: self.split_groups + other.split_groups,
            pages: self.pages + other.pages,
            waste: self.waste + other.waste,
        }
    }
}

/// A [`Cost`] as two numbers, which add and compare as it does in a few instructions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank(u128, u128);

impl Rank {
    const UNREACHED: Self = Self(u128::MAX, u128::MAX);

    #[inline]
    fn plus(self, cost: Cost) -> Self {
        let faults = [cost.overfull, cost.split_chains, cost.stranded_labels, cost.too_few_rows];
        let faults = faults.into_iter().fold(0, |all, count| all << 32 | u128::from(count));
        let counts = u128::from(cost.split_groups) << 32 | u128::from(cost.pages);
        Self(self.0 + faults, self.1 + (counts << 64 | u128::from(cost.waste)))
    }
}

impl Problem {
    /// The breaks to use, from the sheet's start to its end.
    pub(crate) fn solve(&self) -> Vec<usize> {
        self.solve_beside(&[])
    }

    /// The same for the panels of a wide table: `others` must be cut at the same breaks.
    pub(crate) fn solve_beside(&self, others: &[Self]) -> Vec<usize> {
        let last = self.breaks.len() - 1;
        // For each break, the least cost of the pages before it, and where the last of them starts.
        let (mut best, mut starts) = (vec![Rank::UNREACHED; last + 1], vec![None; last + 1]);
        best[0] = Rank(0, 0);
        let mut next_forced = 0;
        for start in 0..last {
            let so_far = best[start];
            if so_far == Rank::UNREACHED {
                continue;
            }
            // No page costs less than this, which rules most out before they are weighed.
            let least = so_far.plus(Cost { pages: 1, ..Cost::default() });
            while next_forced <= start
                || (next_forced < last && self.breaks[next_forced].forced.is_none())
            {
                next_forced += 1;
            }
            self.offer_ends(others, start, next_forced, |end| {
                // On a tie the later start wins, which fills the earlier pages.
                if least <= best[end]
                    && let Some(cost) = self.cost_beside(others, start, end)
                    && let total = so_far.plus(cost)
                    && total <= best[end]
                {
                    (best[end], starts[end]) = (total, Some(start as u32));
                }
            });
        }
        let previous = |end: &usize| starts[*end].map(|start| start as usize);
        let mut chosen: Vec<usize> = std::iter::successors(Some(last), previous).collect();
        chosen.reverse();
        chosen
    }

    /// The cost of one page in all panels: each fault that any panel has, and the waste of the
    /// fullest.
    #[inline(always)]
    fn cost_beside(&self, others: &[Self], start: usize, end: usize) -> Option<Cost> {
        others.iter().try_fold(self.page_cost(start, end)?, |cost, other| {
            let other = other.page_cost(start, end)?;
            Some(Cost {
                overfull: cost.overfull.max(other.overfull),
                split_chains: cost.split_chains.max(other.split_chains),
                stranded_labels: cost.stranded_labels.max(other.stranded_labels),
                too_few_rows: cost.too_few_rows.max(other.too_few_rows),
                split_groups: cost.split_groups.max(other.split_groups),
                pages: 1,
                waste: cost.waste.min(other.waste),
            })
        })
    }

    fn offer_ends(
        &self,
        others: &[Self],
        start: usize,
        limit: usize,
        mut offer: impl FnMut(usize),
    ) {
        let from = &self.breaks[start];
        let could_fit = |end: &Break| {
            end.position - from.before.height <= from.room && self.cap_passed(from, end).is_none()
        };
        // Doubling first keeps the search near `start`, however long the sheet.
        let reach = (4..)
            .map(|power| 1 << power)
            .find(|n| start + n >= limit || !could_fit(&self.breaks[start + n]));
        let window = &self.breaks[start + 1..=limit.min(start + reach.unwrap_or(limit))];
        let farthest = start + window.partition_point(could_fit).max(1);
        let fits = |end: &usize| {
            *end == start + 1
                || (self.fits(start, *end) && others.iter().all(|other| other.fits(start, *end)))
        };
        let mut nearest = None;
        for end in (start + 1..=farthest).rev().filter(fits).take(BREAKS_WEIGHED) {
            offer(end);
            nearest = Some(end);
        }
        let chain = nearest.and_then(|end| self.breaks[end].splits_chain);
        chain
            .map(|(first, _)| first as usize)
            .into_iter()
            .filter(|first| *first > start)
            .for_each(&mut offer);
        while let Some((group, _)) = nearest.and_then(|end| self.breaks[end].splits) {
            nearest = Some(group as usize).filter(|group| *group > start);
            nearest.into_iter().for_each(&mut offer);
        }
    }

    #[inline(always)]
    fn fits(&self, start: usize, end: usize) -> bool {
        self.height(start, end) <= self.breaks[start].room && self.is_within_caps(start, end)
    }

    /// `None` if there can be no such page. One that holds a single row is always possible.
    #[inline(always)]
    pub(crate) fn page_cost(&self, start: usize, end: usize) -> Option<Cost> {
        let to = &self.breaks[end];
        let fill = self.fill(start, end);
        if fill.is_none() && end > start + 1 {
            return None;
        }
        let is_chosen = to.forced.is_none() && end + 1 < self.breaks.len();
        let waste = if is_chosen { 1000 - fill.unwrap_or(1000).clamp(0, 1000) as u64 } else { 0 };
        let chain_fits = |(first, last): (u32, u32)| self.fits(first as usize, last as usize);
        Some(Cost {
            overfull: fill.is_none().into(),
            split_chains: (is_chosen && to.splits_chain.is_some_and(chain_fits)).into(),
            stranded_labels: (is_chosen && to.strands_label).into(),
            too_few_rows: (is_chosen && to.leaves_too_few).into(),
            split_groups: (is_chosen && self.should_keep_group(start, end)).into(),
            pages: 1,
            waste: waste * waste,
        })
    }

    pub(crate) fn height(&self, start: usize, end: usize) -> Length {
        let notes = self.notes.iter().filter(|note| note.next_use[start] as usize <= end);
        self.breaks[end].through.height - self.breaks[start].before.height
            + notes.map(|note| note.height).sum()
    }

    /// Each cap, with how much of it a page takes.
    fn capped(&self, from: &Break, to: &Break) -> impl Iterator<Item = (Reason, i64, i64)> {
        let Caps { rows, lines, groups } = self.caps;
        let (through, before) = (to.through, from.before);
        [
            (Reason::MaxRows, rows, through.rows - before.rows),
            (Reason::MaxLines, lines, through.lines - before.lines),
            (Reason::MaxGroups, groups, through.groups - before.groups),
        ]
        .into_iter()
        .filter_map(|(reason, cap, used)| {
            Some((reason, cap?.clamp(1, 1 << 30) as i64, i64::from(used)))
        })
    }

    pub(crate) fn is_within_caps(&self, start: usize, end: usize) -> bool {
        self.cap_passed(&self.breaks[start], &self.breaks[end]).is_none()
    }

    fn cap_passed(&self, from: &Break, to: &Break) -> Option<Reason> {
        if self.caps.is_empty() {
            return None;
        }
        self.capped(from, to).find(|(_, cap, used)| used > cap).map(|(reason, ..)| reason)
    }

    /// How full a page is, in thousandths of its room or of its nearest cap; `None` if too full.
    #[inline(always)]
    fn fill(&self, start: usize, end: usize) -> Option<i64> {
        let (from, to) = (&self.breaks[start], &self.breaks[end]);
        let height = self.height(start, end);
        if height > from.room {
            return None;
        }
        let mut fill = height.per_mille_of(from.room);
        if self.caps.is_empty() {
            return Some(fill);
        }
        for (_, cap, used) in self.capped(from, to) {
            fill = fill.max((used <= cap).then_some(1000 * used / cap)?);
        }
        Some(fill)
    }

    /// Whether a page that ends at `end` splits a group that should have moved to the next whole.
    fn should_keep_group(&self, start: usize, end: usize) -> bool {
        let Some((first, last)) = self.breaks[end].splits else { return false };
        let (first, last) = (first as usize, last as usize);
        let leaves_little_empty =
            || first <= start || self.fill(start, first).is_none_or(|fill| fill >= 750);
        match self.keep_groups {
            KeepGroups::Never => false,
            KeepGroups::Always => self.fits(first, last),
            // A group that fits where it stands is not split just to even the pages out.
            KeepGroups::Auto => {
                self.fits(first, last) && (self.fits(start, last) || leaves_little_empty())
            }
        }
    }

    /// Why a page that starts at `start` did not take one more row.
    pub(crate) fn reason(&self, start: usize, end: usize) -> Reason {
        let cost = self.page_cost(start, end + 1);
        let capped = self.cap_passed(&self.breaks[start], &self.breaks[end + 1]);
        match (self.breaks[end].forced, cost) {
            (Some(reason), _) => reason,
            (_, None) => capped.unwrap_or(Reason::Full),
            (_, Some(cost)) if cost.split_chains > 0 => Reason::KeepWithNext,
            (_, Some(cost)) if cost.split_groups > 0 => Reason::KeepGroup,
            (_, Some(cost)) if cost.stranded_labels > 0 => Reason::KeepLabel,
            (_, Some(cost)) if cost.too_few_rows > 0 => Reason::MinRows,
            _ => Reason::Balance,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_problem(random: &mut fastrand::Rng) -> Problem {
        let count = random.usize(2..13);
        let mut position = Length::ZERO;
        let mut group = (0, 0);
        let next_break = |index: usize| {
            position += Length::twips(random.i32(10..60));
            if index >= group.1 {
                group = (index, (index + random.usize(1..6)).min(count - 1));
            }
            let tally = |height| Tally { height, rows: index as i32, ..Tally::default() };
            let splits = (index > group.0).then_some((group.0 as u32, group.1 as u32));
            Break {
                through: tally(position + Length::twips(random.i32(0..25))),
                before: tally(position - Length::twips(random.i32(0..25))),
                position,
                room: Length::twips(random.i32(90..170)),
                forced: (random.u8(..12) == 0).then_some(Reason::PageBy),
                strands_label: random.u8(..5) == 0,
                leaves_too_few: random.u8(..5) == 0,
                splits,
                splits_chain: splits.filter(|_| group.0 % 3 == 0),
            }
        };
        let breaks = (0..count).map(next_break).collect();
        let used_before = random.u32(1..count as u32);
        let next_use =
            (0..count as u32).map(|start| if start < used_before { used_before } else { u32::MAX });
        Problem {
            breaks,
            caps: Caps { rows: random.bool().then(|| random.usize(1..5)), ..Caps::default() },
            keep_groups: [KeepGroups::Auto, KeepGroups::Always, KeepGroups::Never]
                [random.usize(..3)],
            notes: vec![Note {
                height: Length::twips(random.i32(0..30)),
                next_use: next_use.collect(),
            }],
        }
    }

    fn total(problem: &Problem, chosen: &[usize]) -> Option<Cost> {
        let skips_forced = (1..problem.breaks.len())
            .any(|b| problem.breaks[b].forced.is_some() && !chosen.contains(&b));
        let mut pages = chosen.windows(2).map(|page| problem.page_cost(page[0], page[1]));
        pages.try_fold(Cost::default(), |sum, cost| Some(sum + cost?)).filter(|_| !skips_forced)
    }

    #[test]
    fn breaks_chosen_beside_another_problem_suit_both_at_least_cost() {
        let mut random = fastrand::Rng::with_seed(5);
        for case in 0..3_000 {
            let [mut problem, mut other] = [(); 2].map(|()| random_problem(&mut random));
            if problem.breaks.len() != other.breaks.len() {
                continue;
            }
            problem.breaks.iter_mut().chain(&mut other.breaks).for_each(|at| at.forced = None);
            let (last, others) = (problem.breaks.len() - 1, [other]);
            let total = |chosen: Vec<usize>| {
                let mut pages = chosen.windows(2).map(|p| problem.cost_beside(&others, p[0], p[1]));
                pages.try_fold(Cost::default(), |sum, cost| Some(sum + cost?))
            };
            let choice = |bits: usize| {
                (0..=last).filter(|b| *b == 0 || *b == last || bits >> (b - 1) & 1 == 1).collect()
            };
            let least = (0..1 << (last - 1)).filter_map(|bits| total(choice(bits))).min();
            let chosen = problem.solve_beside(&others);
            assert!(chosen.windows(2).all(|p| p[1] == p[0] + 1 || others[0].fits(p[0], p[1])));
            assert_eq!(total(chosen), least, "case {case}");
        }
    }

    #[test]
    fn no_choice_of_breaks_costs_less() {
        let mut random = fastrand::Rng::with_seed(4);
        for case in 0..1_500 {
            let problem = random_problem(&mut random);
            let last = problem.breaks.len() - 1;
            let choice = |bits: usize| -> Vec<usize> {
                (0..=last).filter(|b| *b == 0 || *b == last || bits >> (b - 1) & 1 == 1).collect()
            };
            let least =
                (0..1 << (last - 1)).filter_map(|bits| total(&problem, &choice(bits))).min();
            assert!(least.is_some());
            assert_eq!(total(&problem, &problem.solve()), least, "case {case}");
        }
    }
}

//! Aligns two sequences, in nearly linear time however much they differ.

use std::ops::Range;

use rustc_hash::FxHashMap;
use similar::{Algorithm, DiffTag};

/// The most elements of each side that `similar` is given at once, since its work is quadratic.
const WINDOW: usize = 128;
/// How far ahead a changed element's counterpart is looked for.
const REACH: usize = 6;

/// The old sequence is side 0 and the new one side 1.
pub(super) trait Sequences {
    fn len(&self, side: usize) -> usize;
    /// Elements with equal keys are likely to be the same.
    fn key(&self, side: usize, index: usize) -> u64;
    /// Whether an element may go without a counterpart.
    fn is_optional(&self, side: usize, index: usize) -> bool;
    fn is_same(&self, old: usize, new: usize) -> bool;
    /// How alike two elements are, from 0 to 100.
    fn likeness(&self, old: usize, new: usize) -> usize;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// The two may still differ.
    Pair(usize, usize),
    /// A side, and an element that only it has.
    Only(usize, usize),
}

/// Every element that is not optional is in exactly one step, in order.
pub(super) fn align(sequences: &impl Sequences) -> Vec<Step> {
    let mut aligner = Aligner { sequences, steps: Vec::new(), old: 0, new: 0 };
    let ends = (sequences.len(0), sequences.len(1));
    aligner.follow(ends);
    for (old, new) in anchors(sequences, aligner.old..ends.0, aligner.new..ends.1) {
        aligner.advance_to((old, new));
        aligner.pair();
    }
    aligner.advance_to(ends);
    aligner.steps
}

struct Aligner<'s, S> {
    sequences: &'s S,
    steps: Vec<Step>,
    old: usize,
    new: usize,
}

impl<S: Sequences> Aligner<'_, S> {
    fn pair(&mut self) {
        self.steps.push(Step::Pair(self.old, self.new));
        (self.old, self.new) = (self.old + 1, self.new + 1);
    }

    fn leave(&mut self, side: usize) {
        let index = if side == 0 { &mut self.old } else { &mut self.new };
        if !self.sequences.is_optional(side, *index) {
            self.steps.push(Step::Only(side, *index));
        }
        *index += 1;
    }

    /// Advances while the sides agree. For equal content, that is all the work.
    fn follow(&mut self, ends: (usize, usize)) {
        let sequences = self.sequences;
        while self.old < ends.0 && self.new < ends.1 {
            if sequences.is_same(self.old, self.new) {
                self.pair();
            } else if sequences.is_optional(0, self.old) {
                self.leave(0);
            } else if sequences.is_optional(1, self.new) {
                self.leave(1);
            } else {
                break;
            }
        }
    }

    fn advance_to(&mut self, ends: (usize, usize)) {
        self.follow(ends);
        while self.old < ends.0 && self.new < ends.1 {
            self.cross_window(ends);
            self.follow(ends);
        }
        self.pair_alike(ends);
    }

    fn cross_window(&mut self, ends: (usize, usize)) {
        let start = (self.old, self.new);
        let end = (ends.0.min(start.0 + WINDOW), ends.1.min(start.1 + WINDOW));
        let keys = |side, range: Range<usize>| -> Vec<u64> {
            range.map(|index| self.sequences.key(side, index)).collect()
        };
        let (old, new) = (keys(0, start.0..end.0), keys(1, start.1..end.1));
        let operations = similar::capture_diff_slices(Algorithm::Myers, &old, &new);
        for equal in operations.iter().filter(|operation| operation.tag() == DiffTag::Equal) {
            self.pair_alike((start.0 + equal.old_range().start, start.1 + equal.new_range().start));
            equal.old_range().for_each(|_| self.pair());
            // What lies near the window's edge is better judged from the next window.
            if end != ends && (self.old - start.0).max(self.new - start.1) >= WINDOW / 2 {
                return;
            }
        }
        if end == ends || (self.old, self.new) == start {
            self.pair_alike(end);
        }
    }

    /// Pairs the elements of a changed stretch that resemble each other.
    fn pair_alike(&mut self, ends: (usize, usize)) {
        let sequences = self.sequences;
        let likeness = |old: usize, new: usize| {
            let is_optional = sequences.is_optional(0, old) || sequences.is_optional(1, new);
            match sequences.is_same(old, new) {
                true => 101,
                false if is_optional => 0,
                false => sequences.likeness(old, new).max(1),
            }
        };
        while self.old < ends.0 && self.new < ends.1 {
            let (old, new) = (self.old, self.new);
            let here = likeness(old, new);
            let is_better = |likeness: usize| likeness > here.max(49);
            let (old_left, new_left) = (ends.0 - old, ends.1 - new);
            if (old + 1..ends.0).take(REACH).any(|later| is_better(likeness(later, new))) {
                self.leave(0);
            } else if (new + 1..ends.1).take(REACH).any(|later| is_better(likeness(old, later))) {
                self.leave(1);
            } else if here >= 50 || (here > 0 && old_left == new_left) {
                self.pair();
            } else if here == 0 {
                self.leave(usize::from(!sequences.is_optional(0, old)));
            } else {
                self.leave(usize::from(new_left > old_left));
            }
        }
        (self.old..ends.0).for_each(|_| self.leave(0));
        (self.new..ends.1).for_each(|_| self.leave(1));
    }
}

/// The longest chain, rising on both sides, of the elements that each side has exactly once.
///
/// `similar`'s own patience diff finds this chain with Myers, which is slow on shuffled rows.
fn anchors(
    sequences: &impl Sequences,
    old: Range<usize>,
    new: Range<usize>,
) -> Vec<(usize, usize)> {
    if old.len().max(new.len()) <= WINDOW {
        return Vec::new();
    }
    let mut seen = FxHashMap::<u64, ([u8; 2], usize)>::default();
    seen.reserve(old.len());
    for index in old.clone().filter(|index| !sequences.is_optional(0, *index)) {
        let (counts, _) = seen.entry(sequences.key(0, index)).or_default();
        counts[0] = counts[0].saturating_add(1);
    }
    for index in new.filter(|index| !sequences.is_optional(1, *index)) {
        if let Some((counts, place)) = seen.get_mut(&sequences.key(1, index)) {
            (counts[1], *place) = (counts[1].saturating_add(1), index);
        }
    }
    // Each pair, with the pair before it in its best chain; and the best end of each chain length.
    let mut pairs: Vec<((usize, usize), Option<usize>)> = Vec::new();
    let mut ends: Vec<usize> = Vec::new();
    for old in old.filter(|index| !sequences.is_optional(0, *index)) {
        let Some(&([1, 1], new)) = seen.get(&sequences.key(0, old)) else { continue };
        let length = ends.partition_point(|end| pairs[*end].0.1 < new);
        pairs.push(((old, new), length.checked_sub(1).map(|shorter| ends[shorter])));
        ends.resize(ends.len().max(length + 1), 0);
        ends[length] = pairs.len() - 1;
    }
    let chain = std::iter::successors(ends.last().copied(), |pair| pairs[*pair].1);
    let mut chain: Vec<_> = chain.map(|pair| pairs[pair].0).collect();
    chain.reverse();
    chain
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    /// Counts the questions that it is asked.
    struct Numbers([Vec<u64>; 2], Cell<usize>);

    impl Sequences for Numbers {
        fn len(&self, side: usize) -> usize {
            self.0[side].len()
        }
        fn key(&self, side: usize, index: usize) -> u64 {
            self.1.set(self.1.get() + 1);
            self.0[side][index]
        }
        fn is_optional(&self, _: usize, _: usize) -> bool {
            false
        }
        fn is_same(&self, old: usize, new: usize) -> bool {
            self.key(0, old) == self.key(1, new)
        }
        fn likeness(&self, _: usize, _: usize) -> usize {
            0
        }
    }

    fn random(seed: u64, length: usize, values: u64) -> Vec<u64> {
        let mut rng = fastrand::Rng::with_seed(seed);
        (0..length).map(|_| rng.u64(..values)).collect()
    }

    #[test]
    fn every_element_is_in_one_step_and_work_is_linear() {
        for values in [2, 50, 3_000, u64::MAX] {
            let work = [1_000, 10_000].map(|length| {
                let numbers =
                    Numbers([random(1, length, values), random(2, length, values)], Cell::new(0));
                let mut used = [Vec::new(), Vec::new()];
                for step in align(&numbers) {
                    match step {
                        Step::Pair(old, new) => _ = (used[0].push(old), used[1].push(new)),
                        Step::Only(side, index) => used[side].push(index),
                    }
                }
                assert!(used.iter().all(|side| side.iter().copied().eq(0..length)), "{values}");
                numbers.1.get() / length
            });
            assert!(work.iter().all(|per_element| *per_element < 80), "{values}: {work:?}");
        }
    }

    #[test]
    fn a_cut_far_longer_than_the_window_is_one_stretch() {
        let old = random(3, 5_000, u64::MAX);
        let new = [&old[..1_000], &old[3_000..]].concat();
        let steps = align(&Numbers([old, new], Cell::new(0)));
        let alone = steps.into_iter().filter(|step| matches!(step, Step::Only(..)));
        assert!(alone.eq((1_000..3_000).map(|index| Step::Only(0, index))));
    }
}

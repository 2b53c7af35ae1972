//! `n-differs`: an arm of one population whose N is not that of the other outputs.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::majority::{commonest, named};
use crate::Diagnostic;
use crate::diagnostic::count;
use crate::ops::check::facts::Facts;
use crate::ops::check::facts::claims::{Arm, Population};
use crate::ops::check::finding::{Finding, Quoted};

/// An output that has no N in common with the others, and is off by more than one part in so many,
/// is taken for a subgroup that its title names in words of its own.
const SUBGROUP_GAP: u64 = 5;

/// A population, an arm, and for a total the arms that it may sum up.
type ArmKey<'f> = (&'f str, &'f str, Vec<&'f str>);

/// One finding for an output, however many of its arms differ.
pub(super) fn differing(outputs: &[(&str, &Facts)]) -> Vec<(usize, Finding)> {
    let mut files = FxHashMap::<&str, usize>::default();
    outputs.iter().for_each(|(_, facts)| *files.entry(&facts.number).or_default() += 1);
    // Two versions of one output are told by `number-twice`.
    let populations = outputs.iter().enumerate().filter_map(|(at, (_, facts))| {
        let is_single = facts.number.is_empty() || files[&facts.number[..]] == 1;
        Some((at, facts.claims.population.as_ref().filter(|_| is_single)?))
    });
    let mut sizes = BTreeMap::<ArmKey, Vec<(usize, u64)>>::new();
    for (at, population) in populations.clone() {
        for arm in &population.arms {
            sizes.entry(key(population, arm)).or_default().push((at, arm.n));
        }
    }
    sizes.retain(|_, sizes| sizes.len() > 1);
    let usual = sizes.into_iter().filter_map(|(key, sizes)| Some((key, commonest(sizes)?)));
    let usual: BTreeMap<ArmKey, (u64, Vec<usize>)> = usual.collect();
    let finding = |(at, population): (usize, &Population)| {
        let shared = population.arms.iter();
        let shared = shared.filter_map(|arm| Some((arm, usual.get(&key(population, arm))?)));
        let (same, other): (Vec<_>, Vec<_>) = shared.partition(|(arm, (n, _))| arm.n == *n);
        let is_far = |(arm, (n, _)): &(&Arm, &(u64, _))| arm.n.abs_diff(*n) > n / SUBGROUP_GAP;
        let (first, _) = other.first().filter(|_| !same.is_empty() || !other.iter().any(is_far))?;
        let reasons = other.iter().map(|(arm, (n, having))| {
            format!("{} has N={n} in {}", arm.heading, named(outputs, having))
        });
        let reason = format!("{}: {}", population.name, Vec::from_iter(reasons).join("; "));
        let diagnostic = Diagnostic::warning(
            "n-differs",
            format!(
                "the N in {} is not that of other outputs of the same population",
                count(other.len(), "column header")
            ),
            "See that all were made from the same data, or name the subgroup in the title.",
        );
        let (row, text) = ("Column header".into(), first.heading.clone());
        let quoted = Quoted { row, text, reason, ..Quoted::default() };
        Some((at, Finding { diagnostic: diagnostic.on_page(1), quoted }))
    };
    populations.filter_map(finding).collect()
}

/// "Total" beside the active arms is not "Total" beside all arms.
fn key<'f>(population: &'f Population, arm: &'f Arm) -> ArmKey<'f> {
    const SUMS: [&str; 6] = ["total", "overall", "all", "combined", "pooled", "合计"];
    let is_sum = SUMS.iter().any(|word| arm.key.starts_with(word) || arm.key.ends_with(word));
    let beside = population.arms.iter().filter(|_| is_sum).map(|arm| &arm.key[..]);
    let mut beside = Vec::from_iter(beside);
    beside.sort_unstable();
    (&population.key, &arm.key, beside)
}

//! Generated reports, held against the roles that they were made with.
//!
//!     cargo test --test suite truth
//!     RTFPAGE_EXHAUSTIVE=1 cargo test --test suite truth::many -- --ignored --nocapture
//!
//! The seeds are those of `support::sample`. `RTFPAGE_SEED=n` judges that seed alone, prints
//! its faults, and leaves its input and output in `target/tmp`.

pub mod dice;
mod extracted;
mod figures;
pub mod generate;
mod in_text;
pub mod judge;
mod listings;
pub mod report;
mod sheets;
mod summaries;
mod tampered;
pub mod trial;
mod write_r;
mod write_sas;
mod write_text;

use std::path::Path;

use rayon::prelude::*;

use judge::Verdict;
use trial::Trial;

use crate::support::sample::{self, number_from};

/// Asserts that no report is false, refused or different, and that `percent` have all their repeats.
fn hold_to_the_truth(count: u64, percent: f64) {
    if let Some(seed) = number_from("RTFPAGE_SEED") {
        let trial = Trial::run(seed, Some(Path::new(env!("CARGO_TARGET_TMPDIR"))));
        println!("{}\nmessages: {:?}", trial.description(), trial.codes);
        trial.faults.iter().for_each(|fault| println!("{}", figures::reason(fault)));
        return assert!(trial.faults.is_empty(), "seed {seed} has faults");
    }
    let first = sample::seed();
    let seeds = (first..first + count).into_par_iter();
    let trials: Vec<Trial> = seeds.map(|seed| Trial::run(seed, None)).collect();
    figures::print(&trials);
    for verdict in [Verdict::False, Verdict::Refused, Verdict::Different] {
        assert_eq!(figures::count(&trials, verdict), 0, "reports judged {verdict:?}");
    }
    assert!(figures::complete(&trials) >= percent, "too many reports lack a repeat");
}

#[test]
fn a_sample_of_reports_is_paginated_truly() {
    // A small sample strays further from the share that the long run must reach.
    hold_to_the_truth(150, 90.0);
}

#[test]
#[ignore = "slow"]
fn many_reports_are_paginated_truly() {
    hold_to_the_truth(if sample::is_exhaustive() { 2000 } else { 300 }, 95.0);
}

/// Each has its footnotes in the table, over a row of two cells, and a page that restates a label.
#[test]
fn footnotes_in_the_table_end_no_group_when_pages_are_joined() {
    for seed in [7_005_129, 9_000_329, 9_000_517] {
        let trial = Trial::run(seed, None);
        assert!(trial.options.reflow && trial.faults.is_empty(), "{:?}", trial.faults);
    }
}

/// In the first, each BY group has two pages and a footnote on the second only. In the other, a title
/// has a page number and ends in an arm's name, which a column has too.
#[test]
fn what_reflow_repeats_or_renumbers_is_no_difference() {
    for seed in [97_001_985, 93_000_593] {
        let trial = Trial::run(seed, None);
        assert!(trial.options.reflow && trial.faults.is_empty(), "{:?}", trial.faults);
    }
}

/// Otherwise the generator and the judge would disagree, and rtfpage would be blamed for it.
#[test]
fn reports_have_no_fault_as_their_authors_wrote_them() {
    (0..1000).into_par_iter().for_each(|seed| {
        let (report, _) = generate::generate(seed);
        let faults = judge::judge(&report, &trial::rtf(&report));
        assert!(faults.is_empty(), "seed {seed}: {}", figures::reason(&faults[0]));
    });
}

#[test]
fn a_report_follows_from_its_seed() {
    let rtf = |seed| trial::rtf(&generate::generate(seed).0);
    assert!(rtf(1) == rtf(1) && rtf(1) != rtf(2));
}

//! `check --content`: what the outputs of one delivery say against each other.

mod arm_sizes;
mod dates;
mod majority;
mod output_numbers;

use super::facts::Facts;
use super::finding::Finding;

/// Takes each output with the name of its file. Gives each finding with its output's position.
pub fn across_outputs(outputs: &[(&str, &Facts)]) -> Vec<(usize, Finding)> {
    let mut findings = output_numbers::used_twice(outputs);
    findings.extend(arm_sizes::differing(outputs));
    findings.extend(dates::of_other_data(outputs));
    findings.extend(dates::of_other_runs(outputs));
    findings.sort_by_key(|(output, _)| *output);
    findings
}

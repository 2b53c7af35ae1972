//! `check --content`: what the outputs of one delivery say against each other.

use super::facts::Facts;
use super::finding::Finding;

/// Takes each output with the name of its file. Gives each finding with its output's position.
pub fn across_outputs(_outputs: &[(&str, &Facts)]) -> Vec<(usize, Finding)> {
    Vec::new()
}

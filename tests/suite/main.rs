//! The integration tests: one binary, one module per topic.

mod diff;
mod diff_changes;
mod fixtures;
mod fonts;
mod support;

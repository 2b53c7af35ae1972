//! The integration tests: one binary, one module per topic.

mod fixtures;
mod fonts;
mod support;

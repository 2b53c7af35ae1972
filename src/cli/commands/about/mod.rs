//! The subcommands that describe or test rtfpage itself, and read no report.

mod known_commands;
pub(crate) mod reference;
pub(crate) mod self_test;

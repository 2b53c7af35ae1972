//! The integration tests: one binary, one module per topic.

mod breaks;
mod check;
mod check_breaks;
mod cli;
mod cli_config;
mod cli_folders;
mod cli_reference;
mod diff;
mod diff_changes;
mod diff_command;
mod diff_pages;
mod fixtures;
mod fonts;
mod input;
mod irregular;
mod layout;
mod limits;
mod marks;
mod paginate;
mod placement;
mod preview;
mod reflow;
mod structure;
mod support;
mod touches;
mod touches_notes;

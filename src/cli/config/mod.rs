//! Settles the options for each report, from the flags and `rtfpage.toml`.

pub(super) mod dashed_values;
pub(super) mod file;
pub(super) mod flags;
mod fonts;
pub(super) mod scope;
pub(super) mod settings;

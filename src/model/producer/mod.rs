//! What is particular to each program that writes reports, one file each.
//!
//! A function here answers one question about some blocks, such as "does SAS's bookmark stand in
//! them?". `find` and `report` weigh the answers, and never ask which program wrote a file.

pub(super) mod pharmartf;
pub(super) mod r2rtf;
pub(super) mod sas;
pub(super) mod stata;

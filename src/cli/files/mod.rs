//! Finds, reads and writes files.

pub(super) mod discover;
pub(super) mod disk;
pub(super) mod extension;
pub(super) mod pattern;
pub(super) mod text;

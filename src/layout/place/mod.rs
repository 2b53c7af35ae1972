//! Gives each cell, line and word of a page its position on the paper.

pub(super) mod cells;
pub(super) mod lines;
pub(super) mod runs;

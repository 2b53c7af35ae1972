//! Tables that are too wide for the page, and their panels.

pub(super) mod band;
mod column_split;
pub(super) mod division;
pub(super) mod panel_grid;

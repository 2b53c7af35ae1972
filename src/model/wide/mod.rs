//! Tables that are too wide for the page: where to cut them, and which panels belong together.

pub(super) mod band;
pub(super) mod column_split;
pub(super) mod panel_grid;
mod panel_roles;

//! A table from left to right: where to cut one that is too wide, which panels belong together,
//! and which columns may be given other widths.

pub(super) mod band;
pub(super) mod column_split;
mod equal_columns;
pub(super) mod hand_placed;
pub(super) mod movable_columns;
pub(super) mod panel_grid;
mod panel_roles;

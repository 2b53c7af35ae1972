//! Corrects the reading of each file by what the other shows.

pub(super) mod interleaved_panels;
pub(super) mod labels;
pub(super) mod page_numbers;
pub(super) mod roles;
pub(super) mod split_panels;

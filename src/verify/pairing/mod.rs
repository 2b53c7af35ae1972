//! Pairs the blocks of a pass's output with those of its input, and lists what differs.

pub(crate) mod alignment;
pub(crate) mod inventory;
pub(crate) mod margins;

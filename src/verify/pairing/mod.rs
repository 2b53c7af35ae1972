//! Pairs the blocks of a pass's output with those of its input, and lists what differs.

pub(crate) mod alignment;
pub(crate) mod inventory;
pub(crate) mod margins;

pub(super) use alignment::{
    Added, Alignment, InputLine, Insertion, TouchedBlock, align_margins, repeat_in,
};
pub(crate) use inventory::{Claims, Inventory};
pub(super) use margins::Margins;

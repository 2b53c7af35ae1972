//! Puts drawn pages together as one linearised PDF file.

pub(super) mod assemble;
mod hints;
mod linearize;
mod order;
pub(super) mod page_tree;

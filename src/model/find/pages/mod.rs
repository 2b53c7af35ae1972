//! Reads the author's pages, and how a table goes on from one to the next.

pub(super) mod links;
pub(super) mod logical_tables;
pub(super) mod page_numbers;
pub(super) mod rowless;
pub(super) mod sheets;

//! Writes RTF: words, text, rows, breaks, and copies or removals of whole blocks.

pub(crate) mod breaks;
pub(crate) mod copy;
mod copy_filter;
pub(crate) mod omit_lines;
pub(crate) mod restyle;
pub(crate) mod row;
pub(crate) mod text;
pub(crate) mod text_rows;
pub(crate) mod words;

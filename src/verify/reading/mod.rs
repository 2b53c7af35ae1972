//! How every check sees a document: its blocks, lines, words, bookmarks and page counts.

pub(crate) mod blocks;
pub(crate) mod bookmarks;
pub(crate) mod line;
pub(crate) mod page_count;
pub(crate) mod wording;

pub(super) use blocks::{ending_offset, identifying_offset, is_compared, sheet_starts, sheets};
pub(super) use bookmarks::Bookmarks;
pub(super) use line::{CellLook, KeptLine, Line, Reading, hash};
pub(super) use page_count::PageCount;
pub(super) use wording::{
    Numbers, Wording, is_copy, names_output, numbers, printable, stem, with_open_numbers,
};

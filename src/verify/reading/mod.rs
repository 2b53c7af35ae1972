//! How every check sees a document: its blocks, lines, words, bookmarks and page counts.

pub(crate) mod blocks;
pub(crate) mod bookmarks;
pub(crate) mod line;
pub(crate) mod page_count;
pub(crate) mod wording;

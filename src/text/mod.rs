//! What pagination adds to a report's words: page numbers and "(continued)".
//!
//! It knows no roles, so the model, the writer and the verifier can all share it.

mod continued;
pub(crate) mod page_number;

pub(crate) use continued::{given_marks, is_continued_word, unmarked, without_continued};

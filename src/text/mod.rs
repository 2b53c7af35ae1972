//! Functions on plain text: spaces, page numbers, "(continued)", values, dates, run stamps, and whether two lines are
//! the same.
//!
//! It knows no roles, so the model, the writer and the verifier can all share it.

mod continued;
pub(crate) mod date;
pub(crate) mod page_number;
pub(crate) mod same;
mod spaces;
pub(crate) mod stamp;
pub(crate) mod value;

pub(crate) use continued::{given_marks, is_continued_word, unmarked, without_continued};
pub(crate) use spaces::single_spaced;

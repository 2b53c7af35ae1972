//! One driver for each command. They return their results, and print nothing.

pub(crate) mod bundle;
pub(crate) mod check;
pub(crate) mod diff;
pub(crate) mod docx;
pub(crate) mod extract;
pub(crate) mod inspect;
pub(crate) mod measure;
mod page_numbers;
pub(crate) mod paginate;
pub(crate) mod pdf;
pub(crate) mod preview;
pub(crate) mod roles;
pub(crate) mod undo;

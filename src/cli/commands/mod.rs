//! One module for each subcommand, with its arguments and its `run`.

pub(super) mod about;
pub(super) mod bundle;
pub(super) mod check;
pub(super) mod deliver;
pub(super) mod diff;
pub(super) mod docx;
pub(super) mod extract;
pub(super) mod inspect;
pub(super) mod measure;
pub(super) mod paginate;
pub(super) mod pdf;
pub(super) mod preview;
pub(super) mod undo;

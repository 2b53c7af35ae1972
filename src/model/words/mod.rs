//! What a line's own words and type say, wherever it stands.

pub(crate) mod markers;
pub(super) mod output_label;
pub(super) mod visible;
pub(super) mod vocabulary;

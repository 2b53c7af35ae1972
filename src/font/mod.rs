//! Advance widths and line pitch.

/// The font metrics to measure with: the built-in ones, and any that the user adds.
#[derive(Clone, Debug, Default)]
pub struct Fonts {}

//! Finds and reads the font files that a PDF embeds.

pub(super) mod files;
pub(super) mod outlines;

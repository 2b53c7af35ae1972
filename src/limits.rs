//! Bounds on input, far above real reports. `docs/limits.md` states them.

use crate::Error;

/// Offsets are 32 bits, and decoded text can be three times as long as its source.
pub(crate) const FILE_BYTES: usize = 1 << 30;
pub(crate) const NESTING: usize = 1_000;
/// Word itself stops at 63.
pub(crate) const CELLS_IN_ROW: usize = 1_000;
/// The parameter of a control word that is understood. Above the last Unicode character.
pub(crate) const PARAMETER: i64 = 2_000_000;
/// Distinct formats of each kind: of characters, of paragraphs and of rows.
pub(crate) const FORMATS: usize = 1_000_000;

/// The refusal of input that has more of `what` than `limit`.
pub(crate) fn exceeded(what: &str, limit: impl std::fmt::Display) -> Error {
    Error::new(
        "limit-exceeded",
        format!("{what} is over the limit of {limit}"),
        "Check that the file is not damaged, or split the report.",
    )
}

/// How much may be added to a file: far more than titles on every page come to.
pub(crate) fn added_bytes(source_bytes: usize) -> usize {
    source_bytes.saturating_mul(20).saturating_add(64 << 20).min(FILE_BYTES)
}

//! Bounds on input, far above real reports. `docs/reference/files.md` states them.

use crate::Error;

/// Offsets are 32 bits, and decoded text can be three times as long as its source.
pub(crate) const FILE_BYTES: usize = 1 << 30;
pub(crate) const NESTING: usize = 1_000;
/// Word itself stops at 63.
pub(crate) const CELLS_IN_ROW: usize = 1_000;
/// Tables in cells, one inside the other. Deeper ones are set as paragraphs, with a warning.
pub(crate) const TABLE_NESTING: usize = 8;
/// The parameter of a control word that is understood. Above the last Unicode character.
pub(crate) const PARAMETER: i64 = 2_000_000;
/// Distinct formats of each kind: of characters, of paragraphs and of rows.
pub(crate) const FORMATS: usize = 1_000_000;
/// Lines of marked footnotes between two of the author's page breaks, under `--page-notes`.
pub(crate) const MARKED_LINES: usize = 500;
/// The parts of a Word template that are read, unpacked.
pub(crate) const TEMPLATE_BYTES: usize = 64 << 20;

/// The refusal of input that has more of `what` than `limit`.
pub(crate) fn exceeded(what: &str, limit: impl std::fmt::Display) -> Error {
    Error::new(
        "limit-exceeded",
        format!("{what} is over the limit of {limit}"),
        "Check that the file is not damaged, or split the report.",
    )
}

/// Refuses repeats of these sizes if they are far more than titles on every page come to.
pub(crate) fn check_repeats(
    source: &[u8],
    sizes: impl IntoIterator<Item = usize>,
) -> Result<(), Error> {
    let limit = source.len().saturating_mul(20).saturating_add(64 << 20).min(FILE_BYTES);
    match sizes.into_iter().try_fold(limit, usize::checked_sub) {
        Some(_) => Ok(()),
        None => Err(exceeded("the size in bytes of what is repeated from page to page", limit)),
    }
}

/// How many cells the rows in so many bytes may define. A row that fills its cells spends five
/// bytes on each, so only rows that inherit far more cells than they fill can pass this.
pub(crate) fn defined_cells(bytes: usize) -> usize {
    100_000 + bytes / 2
}

//! Two pieces of work at once, where that pays.

/// Below this, starting threads costs more than it saves.
const LARGE_FILE_BYTES: usize = 1 << 20;

/// Runs both, side by side if `source` is large. Their results do not depend on that.
pub(crate) fn both<A: Send, B: Send>(
    source: &[u8],
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if source.len() >= LARGE_FILE_BYTES { rayon::join(first, second) } else { (first(), second()) }
}

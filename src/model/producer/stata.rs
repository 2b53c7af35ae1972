//! What Stata's esttab and outreg write.

/// Whether a cell is like "(1)", with which a regression table heads the column of each model.
pub(crate) fn is_model_number(text: &str) -> bool {
    let inner = text.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inner.is_some_and(|digits| digits.parse::<u8>().is_ok())
}

//! Normal forms by which two copies of a line compare as equal.
//!
//! Each function takes out one thing that may differ between two copies of a line. Two lines are
//! the same, in that sense, if the results are equal.
//!
//! | Function | Same |
//! |---|---|
//! | [`steady`] | `Table 1 (continued)   Page 2 of 5` and `Table 1   Page 1 of 5` |
//! | [`without_counts`] | `Placebo (N=86)` and `Placebo (N=84)` |
//! | [`digit_shape`] | `S-001` and `S-1027` |
//! | [`letters`] | `Run on 3 May, 09:15` and `Run on 4 May 10:02` |
//! | [`fills_fields`] | `Sheet {PAGE}` and `Sheet 12` |

use super::{given_marks, page_number, unmarked};
use crate::Options;
use crate::rtf::document::PAGE_FIELDS;

/// `text` without "(continued)", and with a placeholder for anything like a page number. Tabs
/// become line ends.
pub(crate) fn steady(text: &str, options: &Options) -> String {
    let masked = page_number::masked(text, options.page_token.as_deref(), |_| true);
    unmarked(&masked, &given_marks(options))
}

/// A heading without the numbers in counts such as "(N=86)".
pub(crate) fn without_counts(text: &str) -> String {
    let is_count = |c: char| c.is_numeric() || c.is_whitespace();
    let mut pieces = text.split('=');
    let start = pieces.next().into_iter();
    start.chain(pieces.map(|after_sign| after_sign.trim_start_matches(is_count))).collect()
}

/// `text`, trimmed, with each run of digits as one `9`.
pub(crate) fn digit_shape(text: &str) -> String {
    let mut shape: Vec<char> =
        text.trim().chars().map(|c| if c.is_ascii_digit() { '9' } else { c }).collect();
    shape.dedup_by(|a, b| *a == '9' && *b == '9');
    shape.into_iter().collect()
}

/// True of "Subject 102" and "Subject 103".
pub(crate) fn differ_only_in_digits(one: &str, other: &str) -> bool {
    let without_digits = |text: &str| text.trim().replace(|c: char| c.is_ascii_digit(), "");
    one.contains(char::is_numeric) && without_digits(one) == without_digits(other)
}

pub(crate) fn letters(text: &str) -> String {
    text.chars().filter(|c| c.is_alphabetic()).collect()
}

/// Whether `text` is `template` with numbers in the place of its page fields.
pub(crate) fn fills_fields(template: &str, text: &str) -> bool {
    let mut literals = template.split(PAGE_FIELDS);
    let start = literals.next().and_then(|first| text.strip_prefix(first));
    let rest = start.and_then(|start| {
        literals.try_fold(start, |rest, literal| {
            let after = rest
                .strip_prefix(PAGE_FIELDS)
                .unwrap_or_else(|| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
            after.strip_prefix(literal).filter(|_| after.len() < rest.len())
        })
    });
    rest == Some("")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rtf::document::{PAGE_COUNT, PAGE_NUMBER};

    #[test]
    fn a_field_stands_for_a_number_and_nothing_else() {
        let template = format!("Sheet {PAGE_NUMBER}/{PAGE_COUNT}.");
        assert!(fills_fields(&template, "Sheet 12/30."));
        for text in ["Sheet /30.", "Sheet x/30.", "Sheet 12/30", "Sheet 12/30. Draft"] {
            assert!(!fills_fields(&template, text), "{text}");
        }
        assert!(!fills_fields("12", "13"));
    }
}

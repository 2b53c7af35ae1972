//! Collapses the white space with which producers indent and pad.

use std::borrow::Cow;

/// `text`, trimmed, with one space for each run of spaces, tabs and line ends.
pub(crate) fn single_spaced(text: &str) -> Cow<'_, str> {
    let text = text.trim();
    let mut previous = 'x';
    let is_plain = text.chars().all(|letter| {
        let follows_space = std::mem::replace(&mut previous, letter) == ' ';
        !letter.is_whitespace() || (letter == ' ' && !follows_space)
    });
    if is_plain {
        text.into()
    } else {
        text.split_whitespace().collect::<Vec<_>>().join(" ").into()
    }
}

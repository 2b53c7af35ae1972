//! The markers that tie a footnote to cells.

const SIGNS: [char; 6] = ['*', '†', '‡', '§', '¶', '#'];

/// The marker with which a footnote begins.
pub(super) fn opening(note: &str) -> Option<&str> {
    let end = match note.chars().next()? {
        '^' => note.find('}')? + 1,
        '[' => note.find(']').filter(|end| *end <= 3)? + 1,
        '(' => note.find(')').filter(|end| *end <= 3)? + 1,
        _ => note.find(|c| !SIGNS.contains(&c)).filter(|end| *end > 0)?,
    };
    Some(&note[..end])
}

pub(super) fn carries(text: &str, marker: &str) -> bool {
    text.match_indices(marker).any(|(at, _)| {
        let (before, after) = (&text[..at], &text[at + marker.len()..]);
        let is_count = marker.starts_with('(') && before.trim_end().ends_with(char::is_numeric);
        !is_count && !before.ends_with(SIGNS) && !after.starts_with(SIGNS)
    })
}

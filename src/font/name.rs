//! Reduces font names to keys, so that `Arial-BoldMT` and `arial` are found as one family.

/// Bold and italic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FontStyle {
    pub bold: bool,
    pub italic: bool,
}

impl FontStyle {
    /// The index into [`super::tables::Styles`].
    pub(super) fn index(self) -> usize {
        usize::from(self.bold) + 2 * usize::from(self.italic)
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self { bold: self.bold || other.bold, italic: self.italic || other.italic }
    }
}

/// More fonts than any real list has, and more suffixes than any real name.
const MOST_TRIES: usize = 16;

const PLAIN: FontStyle = FontStyle { bold: false, italic: false };
const BOLD: FontStyle = FontStyle { bold: true, italic: false };
const ITALIC: FontStyle = FontStyle { bold: false, italic: true };

/// Endings that name a style, a foundry or one of Windows' old script aliases, not another font.
const SUFFIXES: [(&str, FontStyle); 20] = [
    ("bold", BOLD),
    ("italic", ITALIC),
    ("oblique", ITALIC),
    ("regular", PLAIN),
    ("roman", PLAIN),
    ("mt", PLAIN),
    ("ps", PLAIN),
    ("w1", PLAIN),
    ("wn", PLAIN),
    ("ce", PLAIN),
    ("cyr", PLAIN),
    ("greek", PLAIN),
    ("tur", PLAIN),
    ("baltic", PLAIN),
    ("western", PLAIN),
    ("hebrew", PLAIN),
    ("arabic", PLAIN),
    ("vietnamese", PLAIN),
    ("body", PLAIN),
    ("headings", PLAIN),
];

/// The name's letters and digits, in lower case, with full-width forms made plain.
pub(super) fn key(name: &str) -> String {
    let narrow = |character: char| match character {
        '\u{FF01}'..='\u{FF5E}' => char::from_u32(u32::from(character) - 0xFEE0),
        _ => Some(character),
    };
    let kept = name.chars().filter_map(narrow).filter(|character| character.is_alphanumeric());
    kept.flat_map(char::to_lowercase).collect()
}

/// The fonts to try for a name: all of it, then each font in a list such as SAS's
/// `<MTserif>, Times Roman`.
pub(super) fn candidates(name: &str) -> impl Iterator<Item = &str> {
    let listed = name.split([',', ';']).filter(move |part| part.len() < name.len());
    std::iter::once(name).chain(listed).take(MOST_TRIES)
}

/// A key, then what is left as each suffix comes off, with the style that the suffixes name.
pub(super) fn stems(key: &str) -> impl Iterator<Item = (&str, FontStyle)> {
    std::iter::successors(Some((key, PLAIN)), |&(key, style)| {
        let strip = |&(suffix, named)| Some((key.strip_suffix(suffix)?, style.with(named)));
        SUFFIXES.iter().find_map(strip)
    })
    .take(MOST_TRIES)
}

/// A CSS `font-family` list that starts with `name`, less whatever could end a string or a tag.
pub(super) fn css_family(name: &str, fallbacks: &str) -> String {
    let is_safe = |character: &char| character.is_alphanumeric() || " -_.".contains(*character);
    let name: String = name.chars().filter(is_safe).collect();
    match name.trim() {
        "" => fallbacks.into(),
        name => format!("'{name}', {fallbacks}"),
    }
}

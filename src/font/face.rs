//! One font in one style, ready to measure with.

use std::sync::Arc;

use super::fallback;
use super::name::{self, FontStyle};
use super::widths::Widths;

/// How far a line reaches from its baseline. The sum is Word's single line pitch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Extent {
    /// Includes the line gap.
    pub ascent: i32,
    pub descent: i32,
}

/// The measure of one character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Glyph {
    pub advance: u16,
    pub source: GlyphSource,
}

/// Which font draws a character, and so which extent it brings to its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GlyphSource {
    /// The face itself.
    Own,
    /// A Chinese, Japanese or Korean fallback font, with [`super::EAST_ASIAN_EXTENT`].
    EastAsian,
    /// A font that cannot be known: a generous advance, with [`super::GUESSED_EXTENT`].
    Guessed,
}

/// What a [`Face`] is made from.
#[derive(Debug)]
pub(super) struct Design {
    pub widths: Widths,
    pub extent: Extent,
    pub style: FontStyle,
    pub known: bool,
    /// The font whose metrics these are, or are guessed for.
    pub family: String,
    pub css_family: String,
}

/// One font in one style. Cheap to clone; make one for each style and keep it.
#[derive(Clone, Debug)]
pub(crate) struct Face(Arc<FaceData>);

#[derive(Debug)]
struct FaceData {
    design: Design,
    /// As the document names the font.
    name: String,
    latin1: [u16; 256],
    monospaced: bool,
}

impl Face {
    pub(super) fn new(design: Design, name: &str) -> Self {
        let mut latin1 = [0; 256];
        for (advance, code) in latin1.iter_mut().zip(0..=u8::MAX) {
            *advance = design.glyph(code.into()).advance;
        }
        // Fonts' own fixed-pitch flags are unreliable, above all in East Asian fonts.
        let own = |character| design.widths.advance(character);
        let monospaced = own(' ').is_some() && ('!'..='~').all(|other| own(other) == own(' '));
        Self(Arc::new(FaceData { design, name: name.into(), latin1, monospaced }))
    }

    /// The advances that [`Self::glyph`] gives for U+0000 to U+00FF.
    #[inline]
    pub(crate) fn latin1(&self) -> &[u16; 256] {
        &self.0.latin1
    }

    pub(crate) fn glyph(&self, character: char) -> Glyph {
        self.0.design.glyph(character)
    }

    /// The width of a text on one line.
    pub(crate) fn ems(&self, text: &str) -> f64 {
        text.chars().map(|letter| f64::from(self.glyph(letter).advance)).sum::<f64>() / 2048.0
    }

    #[inline]
    pub(crate) fn extent(&self) -> Extent {
        self.0.design.extent
    }

    /// Whether all printable ASCII characters are equally wide.
    #[inline]
    pub(crate) fn is_monospaced(&self) -> bool {
        self.0.monospaced
    }

    /// False if the metrics are a generous guess, which deserves a warning.
    #[inline]
    pub(crate) fn is_known(&self) -> bool {
        self.0.design.known
    }

    /// A CSS `font-family` list. It holds no `"`, `<`, `&` or `;`, whatever the font's name.
    pub(crate) fn css_family(&self) -> &str {
        &self.0.design.css_family
    }

    /// As the document names the font.
    pub(crate) fn name(&self) -> &str {
        &self.0.name
    }

    /// The names under which its font file may be found, the document's own first. Each is reduced
    /// to its letters and digits, in lower case.
    pub(crate) fn keys(&self) -> Vec<String> {
        let named = name::key(&self.0.name);
        let stems = name::stems(&named).map(|(stem, _)| stem.to_owned());
        stems.chain([name::key(&self.0.design.family)]).filter(|key| !key.is_empty()).collect()
    }

    /// Also true if only the font's name says so, as `Arial-Bold` does.
    pub(crate) fn is_bold(&self) -> bool {
        self.0.design.style.bold
    }

    pub(crate) fn is_italic(&self) -> bool {
        self.0.design.style.italic
    }

    /// The same for clones, and for no two other faces that exist at the same time.
    pub(crate) fn id(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Design {
    fn glyph(&self, character: char) -> Glyph {
        let own = |advance| Glyph { advance, source: GlyphSource::Own };
        // Word draws these two with the plain glyphs, which is why fonts get by without U+2011.
        let character = match character {
            '\u{A0}' => ' ',
            '\u{2011}' => '-',
            other => other,
        };
        if fallback::has_no_width(character) {
            return own(0);
        }
        self.widths
            .advance(character)
            .map_or_else(|| fallback::glyph(character, self.style.bold), own)
    }
}

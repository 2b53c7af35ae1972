//! Turns each character format into a [`Style`]: its font, line height and widths of spaces.

use rustc_hash::FxHashMap;

use crate::charset::capital;
use crate::font::{
    EAST_ASIAN_EXTENT, Extent, Face, FaceRequest, GUESSED_EXTENT, GlyphSource, is_east_asian,
};
use crate::layout::renderers::libreoffice;
use crate::layout::renderers::rules::{Rules, SpaceRuns, Squeezing};
use crate::rtf::document::{CharFormat, Document, Script};
use crate::{Fonts, Length};

/// What renderers use for a font that the font table lacks, such as SAS's `\deff0`.
pub(crate) const UNDEFINED_FONT: &str = "Times New Roman";
pub(crate) const SMALL_CAPITALS_PERCENT: i64 = 80;

/// How far something reaches above and below the baseline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LineExtent {
    pub ascent: Length,
    pub descent: Length,
}

impl LineExtent {
    #[inline]
    pub(crate) fn max(self, other: Self) -> Self {
        Self { ascent: self.ascent.max(other.ascent), descent: self.descent.max(other.descent) }
    }

    pub(crate) fn height(self) -> Length {
        self.ascent + self.descent
    }
}

pub(crate) struct Style {
    pub format: CharFormat,
    pub face: Face,
    /// There are metrics for the font that the file names.
    pub is_known: bool,
    /// The size of the glyphs, which is smaller in a super- or subscript.
    pub half_points: u16,
    pub reach: LineExtent,
    /// The least that a line with Chinese, Japanese or Korean text reaches.
    east_asian_reach: LineExtent,
    /// A width is the plain sum of advances: no capitals, letter spacing or scaling.
    pub is_plain: bool,
    /// No printable ASCII character is wider.
    pub widest_ascii: Length,
    /// The width of a space between two words, and of one in a run of spaces.
    pub space: Length,
    pub repeated_space: Length,
    /// The most that squeezing takes from a single space.
    pub squeeze: Length,
    /// The same, in 2048ths of an em.
    pub space_give: u16,
}

/// A style for each character format, by its index.
pub(crate) fn styles(document: &Document, fonts: &Fonts, rules: Rules) -> Vec<Style> {
    let mut faces = FxHashMap::default();
    let style = |format: &CharFormat| {
        let font = document.font(format);
        let request = FaceRequest {
            name: font.map_or(UNDEFINED_FONT, |font| &font.name),
            alternative: font.and_then(|font| font.alternative.as_deref()),
            class: font.map(|font| font.class).unwrap_or_default(),
            bold: format.bold,
            italic: format.italic,
        };
        let (face, extent, is_known) = faces.entry((format.font, request)).or_insert_with(|| {
            let face = fonts.face(&request);
            let (extent, is_known) = (face.extent(), face.is_known());
            if !rules.reads_like_libreoffice {
                return (face, extent, is_known);
            }
            let substitute = libreoffice::substitute(font, &request, &face, fonts);
            let extent = libreoffice::extent(request.name, extent, rules.has_urw_fonts);
            let (face, extent) = substitute.unwrap_or((face, extent));
            (face, extent, is_known)
        });
        let reach = reach(*extent, format);
        let reach =
            if rules.reads_like_libreoffice { rounded_by_libreoffice(reach) } else { reach };
        let mut style = Style::new(*format, face.clone(), reach, *is_known);
        if rules.reads_like_libreoffice {
            style.east_asian_reach =
                rounded_by_libreoffice(self::reach(libreoffice::NOTO_CJK_EXTENT, format));
        }
        style.with_spaces(document, request.name, rules)
    };
    document.char_formats.values().iter().map(style).collect()
}

impl Style {
    fn new(format: CharFormat, face: Face, reach: LineExtent, is_known: bool) -> Self {
        let half_points = match format.script {
            Script::Baseline => format.half_points,
            Script::Super | Script::Sub => ((u32::from(format.half_points) * 65 + 50) / 100) as u16,
        };
        let widest = face.latin1()[0x20..0x7f].iter().copied().max().unwrap_or(0);
        Self {
            format,
            half_points,
            reach,
            east_asian_reach: LineExtent::default(),
            is_known,
            is_plain: !format.capitals
                && !format.small_capitals
                && format.letter_spacing == Length::ZERO
                && format.width_percent == 100,
            widest_ascii: Length::em_units(widest.into(), half_points),
            space: Length::ZERO,
            repeated_space: Length::ZERO,
            squeeze: Length::ZERO,
            space_give: 0,
            face,
        }
    }

    fn with_spaces(self, document: &Document, font_name: &str, rules: Rules) -> Self {
        let space = self.measure(' ').0;
        let em = |units| Length::em_units(units, self.half_points);
        let balanced = match document.settings.balances_spaces {
            false => space,
            true => space + em(self.face.average_advance() - i64::from(self.face.latin1()[32])),
        };
        let repeated_space = match rules.space_runs {
            SpaceRuns::Balanced => balanced,
            SpaceRuns::BalancedIfWider => balanced.max(space),
            SpaceRuns::Padded if font_name.contains("Courier") && self.face.is_monospaced() => {
                space
            }
            SpaceRuns::Padded => space + em(2048) / 6,
        };
        let advance = self.face.latin1()[usize::from(b' ')];
        let space_give = match rules.squeezing {
            _ if !self.face.is_monospaced() => 0,
            Squeezing::Half => advance / 2,
            Squeezing::Slight => advance / 4,
            Squeezing::Never => 0,
        };
        let squeeze = em(space_give.into()).min(space);
        let widest_ascii = self.widest_ascii.max(repeated_space);
        Self { space, repeated_space, squeeze, space_give, widest_ascii, ..self }
    }

    /// The width of ASCII text in a plain style.
    #[inline]
    pub(crate) fn plain_width(&self, ascii: &[u8]) -> Length {
        let advances = self.face.latin1();
        let units = ascii.iter().map(|byte| i64::from(advances[usize::from(*byte)])).sum();
        Length::em_units(units, self.half_points)
    }

    /// How many 2048ths of an em fit in `width`.
    #[inline]
    pub(super) fn units_in(&self, width: Length) -> i64 {
        width.per_mille_of(Length::em_units(1000, self.half_points))
    }

    /// The width of any character, and the line height that it needs.
    pub(crate) fn measure(&self, character: char) -> (Length, LineExtent) {
        let format = &self.format;
        let is_raised = (format.capitals || format.small_capitals) && character.is_lowercase();
        let glyph = self.face.glyph(character);
        let units = match is_raised {
            true => capital(character).map(|c| i64::from(self.face.glyph(c).advance)).sum(),
            false => i64::from(glyph.advance),
        };
        let mut width = Length::em_units(units, self.half_points);
        if !self.is_plain && units > 0 {
            if is_raised && !format.capitals {
                width = width * SMALL_CAPITALS_PERCENT / 100;
            }
            width = width * format.width_percent.into() / 100 + format.letter_spacing;
        }
        let reach = match glyph.source {
            GlyphSource::Own => self.reach,
            GlyphSource::EastAsian => reach(EAST_ASIAN_EXTENT, format),
            GlyphSource::Guessed => self.reach.max(reach(GUESSED_EXTENT, format)),
        };
        let least = if is_east_asian(character) { self.east_asian_reach } else { reach };
        (width.max(Length::ZERO), reach.max(least))
    }

    /// How far above the line's baseline the glyphs stand.
    pub(crate) fn rise(&self) -> Length {
        let size = Length::em_units(2048, self.format.half_points);
        self.format.raised
            + match self.format.script {
                Script::Baseline => Length::ZERO,
                Script::Super => size / 3,
                Script::Sub => -size / 10,
            }
    }
}

/// A super- or subscript takes the line of its full size; `\up` and `\dn` enlarge it.
fn reach(extent: Extent, format: &CharFormat) -> LineExtent {
    let length = |units: i32| Length::em_units(units.into(), format.half_points);
    LineExtent {
        ascent: length(extent.ascent) + format.raised.max(Length::ZERO),
        descent: length(extent.descent) - format.raised.min(Length::ZERO),
    }
}

/// Ascent, descent and line gap are each rounded to twips, which adds up to 1.05 to the pitch.
fn rounded_by_libreoffice(reach: LineExtent) -> LineExtent {
    let pitch = Length::twips((reach.height() + Length::twips(21) / 20).floor_twips());
    LineExtent { ascent: pitch - reach.descent, ..reach }
}

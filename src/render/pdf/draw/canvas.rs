//! Writes one content stream, for a page or a figure, and notes the fonts and pictures that it
//! uses.

use std::collections::{BTreeMap, BTreeSet};

use pdf_writer::types::TextRenderingMode;
use pdf_writer::writers::Resources;
use pdf_writer::{Content, Name, Ref};

use crate::glyphs::{Coding, EncodedText};
use crate::layout::Rgb;
use crate::render::pdf::objects::COMPACT;

/// The tangent of 12 degrees, by which upright letters are slanted if a font has no italic.
const SLANT: f64 = 0.2126;
/// The outline, in ems, by which letters are thickened if a font has no bold.
const THICKENING: f64 = 0.03;
/// PDF readers need take no larger number.
const LARGEST: f64 = 1e9;

/// `[a, b, c, d, e, f]`, which takes (x, y) to (ax + cy + e, bx + dy + f).
pub(super) type PdfMatrix = [f64; 6];

pub(crate) struct PdfCanvas {
    pub content: Content,
    pub needs: UsedResources,
    /// A buffer that is reused from text to text, as is `operation`.
    pub spare_text: EncodedText,
    operation: String,
    state: GraphicsState,
}

/// The resources of a content stream.
#[derive(Default)]
pub(crate) struct UsedResources {
    fonts: BTreeSet<Ref>,
    pictures: BTreeSet<Ref>,
    opacities: BTreeSet<u8>,
}

/// What the stream has last set, so that it need not be set again.
#[derive(Clone, Copy, PartialEq)]
struct GraphicsState {
    fill: Option<Rgb>,
    font: Option<(Ref, f32)>,
    stretch: f32,
    spacing: f32,
    opacity: u8,
}

/// Where and how one text is shown. Lengths are in the text's own space, with y upwards.
pub(crate) struct TextPlace {
    /// From the text's own space, in which it starts at (0, 0).
    pub transform: PdfMatrix,
    pub size: f64,
    /// The text is stretched or squeezed to this width.
    pub width: f64,
    /// After each letter, and part of the width.
    pub spacing: f64,
    pub color: Rgb,
}

impl PdfCanvas {
    pub(crate) fn new() -> Self {
        // A figure inherits the colour of the page that shows it, so no colour can be assumed.
        let state =
            GraphicsState { fill: None, font: None, stretch: 100.0, spacing: 0.0, opacity: 255 };
        let (needs, spare_text, operation) = Default::default();
        Self { content: Content::with_settings(COMPACT), needs, spare_text, operation, state }
    }

    /// For a stream that follows another of the same page, which has these `needs`.
    pub(crate) fn after(needs: UsedResources) -> Self {
        let mut canvas = Self { needs, ..Self::new() };
        canvas.content.set_horizontal_scaling(100.0).set_char_spacing(0.0);
        canvas
    }

    /// Undoes afterwards whatever `draw` sets, clipping included.
    pub(super) fn apart(&mut self, draw: impl FnOnce(&mut Self)) {
        let state = self.state;
        self.content.save_state();
        draw(self);
        self.content.restore_state();
        self.state = state;
    }

    pub(super) fn fill_with(&mut self, color: Rgb) {
        if self.state.fill.replace(color) != Some(color) {
            let [red, green, blue] = shares(color);
            self.content.set_fill_rgb(red, green, blue);
        }
    }

    pub(super) fn stroke_with(&mut self, color: Rgb, width: f64) {
        let [red, green, blue] = shares(color);
        self.content.set_stroke_rgb(red, green, blue).set_line_width(rounded(width, 1e3));
    }

    pub(super) fn set_opacity(&mut self, opacity: u8) {
        if std::mem::replace(&mut self.state.opacity, opacity) != opacity {
            self.needs.opacities.insert(opacity);
            self.content.set_parameters(Name(format!("A{opacity}").as_bytes()));
        }
    }

    /// `transform` takes the unit square to the picture's place.
    pub(super) fn picture(&mut self, id: Ref, transform: PdfMatrix) {
        self.needs.pictures.insert(id);
        self.content.save_state().transform(matrix(transform));
        self.content.x_object(Name(name('X', id).as_bytes())).restore_state();
    }

    /// Draws a text. Call it between `begin_text` and `end_text`.
    pub(crate) fn show(
        &mut self,
        encoded: &EncodedText,
        place: &TextPlace,
        fonts: &BTreeMap<Coding, Ref>,
    ) {
        let TextPlace { transform: [a, b, c, d, e, f], size, spacing, .. } = *place;
        let letters: usize = encoded.pieces.iter().map(|piece| piece.letters).sum();
        let room: f64 = encoded.pieces.iter().map(|piece| piece.room() * size).sum();
        let fitted = (place.width - spacing * letters as f64) / room;
        let fitted = if fitted.is_finite() && fitted > 0.01 { fitted } else { 1.0 };
        self.fill_with(place.color);
        let mut x = 0.0;
        for piece in &encoded.pieces {
            let is_accent = piece.letters == 0;
            let stretch =
                fitted * if is_accent { 1.0 } else { piece.room() / piece.width().max(1e-3) };
            // An accent with a width of its own, as in a typewriter font, is struck over its letter.
            let left = if is_accent { x - piece.width() * size * stretch - spacing } else { x };
            self.set_text_state((fonts[&piece.coding], rounded(size, 1e3)), stretch, spacing);
            let slant = if piece.needs_italic { SLANT } else { 0.0 };
            let (c, d) = (c + a * slant, d + b * slant);
            self.content.set_text_matrix(matrix([a, b, c, d, e + a * left, f + b * left]));
            let codes = &encoded.codes[piece.codes.clone()];
            if piece.needs_bold {
                self.stroke_with(
                    place.color,
                    THICKENING * size * place.transform[2].hypot(place.transform[3]),
                );
                self.content.set_text_rendering_mode(TextRenderingMode::FillStroke);
                self.show_codes(codes);
                self.content.set_text_rendering_mode(TextRenderingMode::Fill);
            } else {
                self.show_codes(codes);
            }
            x += piece.room() * size * fitted + spacing * piece.letters as f64;
        }
    }

    /// pdf-writer's own `show` spells each control code with four bytes. Half of a text's codes
    /// are 0, so that doubles what there is to compress.
    fn show_codes(&mut self, codes: &[u8]) {
        let text = &mut self.operation;
        text.clear();
        text.push('(');
        for &code in codes {
            match code {
                b'(' | b')' | b'\\' => text.extend(['\\', code.into()]),
                b'\r' | b'\n' | 0x80.. => {
                    text.push('\\');
                    text.extend([6, 3, 0].map(|shift| char::from(b'0' + (code >> shift & 7))));
                }
                _ => text.push(code.into()),
            }
        }
        text.push_str(")Tj");
        self.content.op(text);
    }

    fn set_text_state(&mut self, font: (Ref, f32), stretch: f64, spacing: f64) {
        if self.state.font.replace(font) != Some(font) {
            self.needs.fonts.insert(font.0);
            self.content.set_font(Name(name('F', font.0).as_bytes()), font.1);
        }
        let percent = rounded(100.0 * stretch, 1e2);
        if std::mem::replace(&mut self.state.stretch, percent) != percent {
            self.content.set_horizontal_scaling(percent);
        }
        // A reader stretches the spacing with the glyphs.
        let spacing = rounded(spacing / stretch, 1e3);
        if std::mem::replace(&mut self.state.spacing, spacing) != spacing {
            self.content.set_char_spacing(spacing);
        }
    }
}

impl UsedResources {
    pub(crate) fn write(&self, mut resources: Resources) {
        for (key, letter, ids) in [("Font", 'F', &self.fonts), ("XObject", 'X', &self.pictures)] {
            if !ids.is_empty() {
                let mut named = resources.insert(Name(key.as_bytes())).dict();
                ids.iter().for_each(|id| _ = named.pair(Name(name(letter, *id).as_bytes()), *id));
            }
        }
        if !self.opacities.is_empty() {
            let mut states = resources.ext_g_states();
            for opacity in &self.opacities {
                let [share] = shares([*opacity]);
                let mut state = states.insert(Name(format!("A{opacity}").as_bytes())).dict();
                state.pair(Name(b"CA"), share).pair(Name(b"ca"), share);
            }
        }
    }
}

fn name(letter: char, id: Ref) -> String {
    format!("{letter}{}", id.get())
}

/// Colour bytes as fractions of 1. Each is rounded up, so that a reader that truncates gets the
/// same byte.
fn shares<const N: usize>(bytes: [u8; N]) -> [f32; N] {
    bytes.map(|byte| ((f64::from(byte) / 255.0 * 1e4).ceil() / 1e4) as f32)
}

/// Rounds to a multiple of `1 / parts`, which keeps the number short. Always finite.
pub(super) fn rounded(value: f64, parts: f64) -> f32 {
    if value.is_nan() {
        0.0
    } else {
        ((value.clamp(-LARGEST, LARGEST) * parts).round() / parts) as f32
    }
}

/// A position in points, to a hundredth.
pub(crate) fn coordinate(value: f64) -> f32 {
    rounded(value, 1e2)
}

pub(crate) fn matrix([a, b, c, d, e, f]: PdfMatrix) -> [f32; 6] {
    let [a, b, c, d] = [a, b, c, d].map(|factor| rounded(factor, 1e6));
    [a, b, c, d, coordinate(e), coordinate(f)]
}

//! Writes formats and text as RTF.

use std::fmt::Write;

use crate::Length;
use crate::rtf::document::{
    Align, Border, CharFormat, LineStyle, ParagraphFormat, Script, SectionFormat, Side, TabKind,
};

/// Control words, gathered one by one. Writing to a string cannot fail.
#[derive(Default)]
struct ControlWords(String);

impl ControlWords {
    fn flag(&mut self, name: &str, is_set: bool) {
        if is_set {
            _ = write!(self.0, "\\{name}");
        }
    }

    fn number(&mut self, name: &str, number: impl Into<i32>) {
        _ = write!(self.0, "\\{name}{}", number.into());
    }

    fn nonzero(&mut self, name: &str, number: impl Into<i32>) {
        let number = number.into();
        if number != 0 {
            self.number(name, number);
        }
    }

    fn length(&mut self, name: &str, length: Length) {
        self.nonzero(name, length.floor_twips());
    }

    /// The space ends the last word, and is not text.
    fn finish(self) -> String {
        self.0 + " "
    }
}

/// Words that set every character property, whatever came before.
pub(crate) fn character(format: &CharFormat) -> String {
    let mut words = ControlWords::default();
    words.flag("plain", true);
    if let Some(font) = format.font {
        words.number("f", font);
    }
    words.number("fs", format.half_points);
    words.flag("b", format.bold);
    words.flag("i", format.italic);
    words.flag("ul", format.underline);
    words.flag("strike", format.strike);
    words.flag("v", format.hidden);
    words.flag("caps", format.capitals);
    words.flag("scaps", format.small_capitals);
    words.flag("super", format.script == Script::Super);
    words.flag("sub", format.script == Script::Sub);
    let raised = format.raised.floor_twips() / 10;
    words.nonzero(if raised > 0 { "up" } else { "dn" }, raised.abs());
    words.length("expndtw", format.letter_spacing);
    if format.width_percent != 100 {
        words.number("charscalex", format.width_percent);
    }
    words.nonzero("cf", format.color);
    words.nonzero("chcbpat", format.background);
    words.finish()
}

/// Words that set every paragraph property, whatever came before.
pub(crate) fn paragraph(format: &ParagraphFormat) -> String {
    let mut words = ControlWords::default();
    words.flag("pard", true);
    words.flag("intbl", format.in_table);
    words.flag("qc", format.align == Align::Center);
    words.flag("qr", format.align == Align::Right);
    words.flag("qj", format.align == Align::Justify);
    words.length("fi", format.first_indent);
    words.length("li", format.left_indent);
    words.length("ri", format.right_indent);
    words.length("sb", format.space_before);
    words.length("sa", format.space_after);
    words.nonzero("sbauto", format.automatic_before);
    words.nonzero("saauto", format.automatic_after);
    words.flag("contextualspace", format.contextual_spacing);
    words.nonzero("sl", format.line_spacing);
    words.nonzero("slmult", format.line_multiple);
    words.flag("keepn", format.keep_with_next);
    words.flag("keep", format.keep_lines);
    words.flag("widctlpar", format.widow_control == Some(true));
    words.flag("nowidctlpar", format.widow_control == Some(false));
    words.flag("pagebb", format.page_break_before);
    words.flag("pvmrg\\phmrg", format.framed);
    for tab in &format.tabs {
        words.flag("tqc", tab.kind == TabKind::Center);
        words.flag("tqr", tab.kind == TabKind::Right);
        words.flag("tqdec", tab.kind == TabKind::Decimal);
        words.number("tx", tab.position.floor_twips());
    }
    for side in Side::ALL.into_iter().filter(|side| format.borders[*side] != Border::default()) {
        words.0 += &border(side, format.borders[side]);
    }
    words.finish()
}

/// A paragraph's border.
fn border(side: Side, border: Border) -> String {
    let side = match side {
        Side::Top => 't',
        Side::Bottom => 'b',
        Side::Left => 'l',
        Side::Right => 'r',
    };
    let style = match border.style {
        LineStyle::None => "none",
        LineStyle::Single => "s",
        LineStyle::Thick => "th",
        LineStyle::Double => "db",
        LineStyle::Triple => "triple",
        LineStyle::Dotted => "dot",
        LineStyle::Dashed => "dash",
    };
    let mut words = ControlWords(format!(r"\brdr{side}\brdr{style}"));
    words.nonzero("brdrw", border.width);
    words.nonzero("brsp", border.spacing);
    words.nonzero("brdrcf", border.color);
    words.finish()
}

/// Text as RTF, safe whatever it holds and whatever `\uc` is in force.
pub(crate) fn escaped(text: &str) -> String {
    let mut rtf = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '\\' | '{' | '}' => rtf.extend(['\\', letter]),
            '\n' => rtf.push_str(r"\line "),
            '\t' => rtf.push_str(r"\tab "),
            '\u{a0}' => rtf.push_str(r"\~"),
            '\u{ad}' => rtf.push_str(r"\-"),
            '\u{2011}' => rtf.push_str(r"\_"),
            ' '..='~' => rtf.push(letter),
            _ if letter.is_control() => {}
            _ => letter.encode_utf16(&mut [0; 2]).iter().for_each(|unit| {
                _ = write!(rtf, r"\u{}?", *unit as i16);
            }),
        }
    }
    if text.is_ascii() { rtf } else { format!(r"{{\uc1 {rtf}}}") }
}

/// A word for each length, in twips.
pub(crate) fn lengths<'n>(all: impl IntoIterator<Item = (&'n str, Length)>) -> String {
    all.into_iter().map(|(name, length)| format!(r"\{name}{}", length.floor_twips())).collect()
}

/// Appends without letting a control word run on into what follows.
pub(crate) fn append(rtf: &mut Vec<u8>, bytes: &[u8]) {
    let could_run_on =
        bytes.first().is_some_and(|b| b.is_ascii_alphanumeric() || b" -".contains(b));
    if could_run_on && ends_in_open_word(rtf) {
        rtf.push(b' ');
    }
    rtf.extend_from_slice(bytes);
}

fn ends_in_open_word(rtf: &[u8]) -> bool {
    let count =
        |bytes: &[u8], is: fn(&u8) -> bool| bytes.iter().rev().take_while(|b| is(b)).count();
    let rtf = &rtf[..rtf.len() - count(rtf, u8::is_ascii_digit)];
    let rtf = rtf.strip_suffix(b"-").unwrap_or(rtf);
    let letters = count(rtf, u8::is_ascii_alphabetic);
    letters > 0 && count(&rtf[..rtf.len() - letters], |byte| *byte == b'\\') % 2 == 1
}

/// The words that give a section its paper and margins, each with its length.
pub(crate) fn page_setup(format: &SectionFormat) -> impl Iterator<Item = (&'static str, Length)> {
    let (paper, margins) = (format.paper, ["margtsxn", "margbsxn", "marglsxn", "margrsxn"]);
    let sizes = [("pgwsxn", paper.width), ("pghsxn", paper.height)];
    let distances = [("headery", format.header_distance), ("footery", format.footer_distance)];
    let margins = margins.into_iter().zip(Side::ALL.map(|side| paper.margins[side]));
    sizes.into_iter().chain(distances).chain(margins)
}

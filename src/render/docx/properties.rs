//! Writes the formats of characters and paragraphs, and borders and shading.
//!
//! The schema fixes the order of the elements, and Word may refuse a file that has another.

use super::xml::{Xml, size, twips};
use crate::Length;
use crate::layout::UNDEFINED_FONT;
use crate::rtf::document::{
    Align, Border, CharFormat, Document, FrameOffset, FrameOrigin, FramePlace, Hatching, Leader,
    LinePattern, ParagraphFormat, Script, Shading, Side, TabKind, Underline,
};

/// In the schema's order.
pub(crate) const SIDES: [(Side, &str); 4] = [
    (Side::Top, "w:top"),
    (Side::Left, "w:left"),
    (Side::Bottom, "w:bottom"),
    (Side::Right, "w:right"),
];

/// Word keeps only so many letters of a font's name.
const FONT_NAME_LETTERS: usize = 31;

pub(crate) fn font_name<'d>(document: &'d Document, format: &CharFormat) -> &'d str {
    let name = document.font(format).map(|font| &font.name[..]).filter(|name| !name.is_empty());
    shortened_font_name(name.unwrap_or(UNDEFINED_FONT))
}

pub(super) fn shortened_font_name(name: &str) -> &str {
    name.char_indices().nth(FONT_NAME_LETTERS).map_or(name, |(end, _)| &name[..end])
}

pub(super) fn rgb(document: &Document, color: u16) -> Option<[u8; 3]> {
    document.colors.get(usize::from(color)).copied().flatten()
}

pub(super) fn color(document: &Document, color: u16) -> String {
    rgb(document, color).map_or("auto".into(), |[r, g, b]| format!("{r:02X}{g:02X}{b:02X}"))
}

pub(super) fn fonts(xml: &mut Xml, name: &str) {
    let scripts = ["w:ascii", "w:eastAsia", "w:hAnsi", "w:cs"];
    xml.sparse("w:rFonts", &scripts.map(|script| (script, Some(name))));
}

pub(super) fn type_size(xml: &mut Xml, half_points: u16) {
    xml.value("w:sz", half_points);
    xml.value("w:szCs", half_points);
}

/// A `w:rPr` with what `format` has and its style does not. Of `base`, the style's format, only the
/// font, size, weight, slant, colour and capitals count.
pub(crate) fn run_properties(
    xml: &mut Xml,
    document: &Document,
    format: &CharFormat,
    base: &CharFormat,
) {
    marked_run_properties(xml, document, format, base, false);
}

/// `is_computed` marks the stored value of a field as no one's spelling, as Word does.
pub(super) fn marked_run_properties(
    xml: &mut Xml,
    document: &Document,
    format: &CharFormat,
    base: &CharFormat,
    is_computed: bool,
) {
    let drawn = &format.drawn;
    xml.nest("w:rPr", |xml| {
        if format.font != base.font && font_name(document, format) != font_name(document, base) {
            fonts(xml, font_name(document, format));
        }
        xml.switch("w:b", format.bold, base.bold);
        xml.switch("w:i", format.italic, base.italic);
        xml.switch("w:caps", format.capitals, base.capitals);
        xml.flag("w:smallCaps", format.small_capitals && !format.capitals);
        xml.flag("w:strike", format.strike && !drawn.double_strike);
        xml.flag("w:dstrike", drawn.double_strike);
        for (name, is_on) in EFFECTS.into_iter().zip(drawn.effects) {
            xml.flag(name, is_on);
        }
        xml.flag("w:noProof", is_computed);
        xml.flag("w:vanish", format.hidden);
        if rgb(document, format.color) != rgb(document, base.color) {
            xml.value("w:color", color(document, format.color));
        }
        let mut number = |name, value: i32, usual| {
            xml.sparse(name, &[("w:val", (value != usual).then_some(value))]);
        };
        number("w:spacing", twips(format.letter_spacing), 0);
        number("w:w", format.width_percent.into(), 100);
        number("w:kern", drawn.kerned_from.clamp(0, 3276), 0);
        number("w:position", twips(format.raised) / 10, 0);
        if format.half_points != base.half_points {
            type_size(xml, format.half_points);
        }
        if let Some(underline) = drawn.underline {
            let color = color(document, drawn.underline_color);
            xml.empty("w:u", &[("w:val", &underline_name(underline)), ("w:color", &color)]);
        }
        border(xml, document, "w:bdr", drawn.border);
        shading(xml, document, format.background, drawn.shading);
        match format.script {
            Script::Baseline => {}
            Script::Super => xml.value("w:vertAlign", "superscript"),
            Script::Sub => xml.value("w:vertAlign", "subscript"),
        }
    });
}

const EFFECTS: [&str; 4] = ["w:outline", "w:shadow", "w:emboss", "w:imprint"];

fn underline_name(underline: Underline) -> &'static str {
    let [light, heavy] = match underline.pattern {
        _ if underline.skips_spaces => ["words"; 2],
        LinePattern::Double => ["double"; 2],
        LinePattern::DoubleWavy => ["wavyDouble"; 2],
        LinePattern::Dotted => ["dotted", "dottedHeavy"],
        LinePattern::Dashed => ["dash", "dashedHeavy"],
        LinePattern::LongDashed => ["dashLong", "dashLongHeavy"],
        LinePattern::DashDot => ["dotDash", "dashDotHeavy"],
        LinePattern::DashDotDot => ["dotDotDash", "dashDotDotHeavy"],
        LinePattern::Wavy => ["wave", "wavyHeavy"],
        _ => ["single", "thick"],
    };
    if underline.is_heavy { heavy } else { light }
}

/// What stands in a `w:pPr` between the style and the mark's format. Of `base`, the style's format,
/// only the spaces, the indents, the alignment and the widow control count.
pub(crate) fn paragraph_properties(
    xml: &mut Xml,
    document: &Document,
    format: &ParagraphFormat,
    base: &ParagraphFormat,
) {
    xml.flag("w:keepNext", format.keep_with_next);
    xml.flag("w:keepLines", format.keep_lines);
    xml.flag("w:pageBreakBefore", format.page_break_before);
    if format.framed {
        frame(xml, format.drawn.frame);
    }
    let controls =
        |of: &ParagraphFormat| of.widow_control.unwrap_or(document.settings.widow_control);
    xml.switch("w:widowControl", controls(format), controls(base));
    xml.nest("w:pBdr", |xml| {
        SIDES.iter().for_each(|(side, name)| border(xml, document, name, format.borders[*side]));
        border(xml, document, "w:between", format.drawn.between);
        border(xml, document, "w:bar", format.drawn.bar);
    });
    shading(xml, document, format.drawn.background, format.drawn.shading);
    xml.nest("w:tabs", |xml| tabs(xml, format));
    xml.flag(
        "w:suppressAutoHyphens",
        format.drawn.bars_hyphenation && document.settings.hyphenates,
    );
    spacing(xml, format, base);
    let stated = |own: Length, of_base| (own != of_base).then(|| twips(own));
    let first = twips(format.first_indent);
    xml.sparse(
        "w:ind",
        &[
            ("w:left", stated(format.left_indent, base.left_indent)),
            ("w:right", stated(format.right_indent, base.right_indent)),
            (
                if first < 0 { "w:hanging" } else { "w:firstLine" },
                stated(format.first_indent, base.first_indent).map(i32::abs),
            ),
        ],
    );
    xml.flag("w:contextualSpacing", format.contextual_spacing);
    match format.align {
        same if same == base.align => {}
        Align::Left => xml.value("w:jc", "left"),
        Align::Center => xml.value("w:jc", "center"),
        Align::Right => xml.value("w:jc", "right"),
        Align::Justify => xml.value("w:jc", "both"),
    }
}

fn spacing(xml: &mut Xml, format: &ParagraphFormat, base: &ParagraphFormat) {
    let space = |own: Length, of_base| (own != of_base).then(|| size(own).to_string());
    let on = |is_on: bool| is_on.then(|| "1".to_owned());
    let rule = match format.line_spacing {
        0 => None,
        ..0 => Some("exact"),
        _ => Some(if format.line_multiple { "auto" } else { "atLeast" }),
    };
    let line = size(Length::twips(format.line_spacing.saturating_abs()));
    xml.sparse(
        "w:spacing",
        &[
            ("w:before", space(format.space_before, base.space_before)),
            ("w:beforeAutospacing", on(format.automatic_before)),
            ("w:after", space(format.space_after, base.space_after)),
            ("w:afterAutospacing", on(format.automatic_after)),
            ("w:line", rule.map(|_| line.to_string())),
            ("w:lineRule", rule.map(String::from)),
        ],
    );
}

fn tabs(xml: &mut Xml, format: &ParagraphFormat) {
    for stop in &format.tabs {
        let kind = match stop.kind {
            TabKind::Left => "left",
            TabKind::Center => "center",
            TabKind::Right => "right",
            TabKind::Decimal => "decimal",
        };
        let leader = match format.drawn.leaders.iter().find(|(at, _)| *at == stop.position) {
            None => "none",
            Some((_, Leader::Sign('.'))) => "dot",
            Some((_, Leader::Sign('\u{b7}'))) => "middleDot",
            Some((_, Leader::Sign(_))) => "hyphen",
            Some((_, Leader::Line { is_heavy: false })) => "underscore",
            Some((_, Leader::Line { is_heavy: true })) => "heavy",
        };
        let position = twips(stop.position);
        xml.empty("w:tab", &[("w:val", &kind), ("w:leader", &leader), ("w:pos", &position)]);
    }
}

fn frame(xml: &mut Xml, place: FramePlace) {
    let anchor = |origin| match origin {
        FrameOrigin::Margins => Some("margin".to_owned()),
        FrameOrigin::Paper => Some("page".to_owned()),
        FrameOrigin::Text => Some("text".to_owned()),
    };
    let position = |offset, [distance, align]: [&'static str; 2], end: &str| match offset {
        FrameOffset::Unstated => (distance, None),
        // At 0 a frame would count as having no position.
        FrameOffset::FromStart(Length::ZERO) => (distance, Some("1".into())),
        FrameOffset::FromStart(length) => (distance, Some(twips(length).to_string())),
        FrameOffset::Middle => (align, Some("center".into())),
        FrameOffset::End => (align, Some(end.to_owned())),
    };
    xml.sparse(
        "w:framePr",
        &[
            ("w:w", (place.width > Length::ZERO).then(|| size(place.width).to_string())),
            // SAS's date and page number lie over the body, and do not push it aside.
            ("w:wrap", Some("none".into())),
            ("w:vAnchor", anchor(place.down_from)),
            ("w:hAnchor", anchor(place.across_from)),
            position(place.across, ["w:x", "w:xAlign"], "right"),
            position(place.down, ["w:y", "w:yAlign"], "bottom"),
        ],
    );
}

/// Writes nothing for a border that is not drawn.
pub(crate) fn border(xml: &mut Xml, document: &Document, name: &str, border: Border) {
    let Some(pattern) = border.pattern.filter(|_| border.is_drawn()) else { return };
    // RTF names the three sizes of gap in a compound line, and the reader keeps their thickness.
    let width = Length::twips(border.width.into());
    let by_gap = |names: [&'static str; 3], small: i32, medium: i64| match border.thickness() {
        all if all == width + Length::twips(small) => names[0],
        all if all == width * medium => names[1],
        _ => names[2],
    };
    let style = match pattern {
        LinePattern::Solid => "single",
        LinePattern::Double => "double",
        LinePattern::Triple => "triple",
        LinePattern::ThickThin => {
            by_gap(["thinThickSmallGap", "thinThickMediumGap", "thinThickLargeGap"], 30, 2)
        }
        LinePattern::ThinThick => {
            by_gap(["thickThinSmallGap", "thickThinMediumGap", "thickThinLargeGap"], 30, 2)
        }
        LinePattern::ThinThickThin => by_gap(
            ["thinThickThinSmallGap", "thinThickThinMediumGap", "thinThickThinLargeGap"],
            60,
            3,
        ),
        LinePattern::Dotted => "dotted",
        LinePattern::ShortDashed => "dashSmallGap",
        LinePattern::Dashed | LinePattern::LongDashed => "dashed",
        LinePattern::DashDot => "dotDash",
        LinePattern::DashDotDot => "dotDotDash",
        LinePattern::Wavy => "wave",
        LinePattern::DoubleWavy => "doubleWave",
        LinePattern::Striped => "dashDotStroked",
        LinePattern::Embossed => "threeDEmboss",
        LinePattern::Engraved => "threeDEngrave",
    };
    // In eighths of a point, and never wider than the line that the pages were planned with.
    let eighths = (u32::from(border.width) * 2 / 5).clamp(2, 96);
    let (points, color) = ((border.spacing / 20).min(31), color(document, border.color));
    xml.empty(
        name,
        &[("w:val", &style), ("w:sz", &eighths), ("w:space", &points), ("w:color", &color)],
    );
}

/// The tints that Word has, in percent.
const TINTS: [u16; 22] =
    [5, 10, 12, 15, 20, 25, 30, 35, 37, 40, 45, 50, 55, 60, 62, 65, 70, 75, 80, 85, 90, 95];

pub(crate) fn shading(xml: &mut Xml, document: &Document, background: u16, shading: Shading) {
    let Shading { share, hatching, .. } = shading;
    if rgb(document, background).is_none() && share == 0 && hatching == Hatching::default() {
        return;
    }
    let lines = match hatching.0 & !Hatching::DARK {
        0 => "",
        Hatching::ACROSS => "HorzStripe",
        Hatching::DOWN => "VertStripe",
        Hatching::FALLING => "ReverseDiagStripe",
        Hatching::RISING => "DiagStripe",
        _ if hatching.has(Hatching::ACROSS) => "HorzCross",
        _ => "DiagCross",
    };
    let nearest = TINTS.into_iter().min_by_key(|tint| (tint * 100).abs_diff(share));
    let pattern = match (lines.split_at_checked(1), share) {
        (Some((first, rest)), _) if hatching.has(Hatching::DARK) => first.to_lowercase() + rest,
        (Some(_), _) => format!("thin{lines}"),
        (None, 0) => "clear".into(),
        (None, 9750..) => "solid".into(),
        (None, _) => format!("pct{}", nearest.unwrap_or_default()),
    };
    let (color, fill) = (color(document, shading.color), color(document, background));
    xml.empty("w:shd", &[("w:val", &pattern), ("w:color", &color), ("w:fill", &fill)]);
}

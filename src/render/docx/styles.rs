//! Gathers the type and spacing that paragraphs share into named styles, such as
//! "Table Arial 9 pt Bold".

use rustc_hash::FxHashMap;

use super::properties::{color, font_name, fonts, rgb, type_size};
use super::xml::{Xml, size};
use crate::Length;
use crate::rtf::document::{CharFormat, Document, ParagraphFormat};

/// Paragraphs of any further look are Normal, with their formatting on them.
const MOST_STYLES: usize = 200;
/// In half-points.
const SMALLEST_NORMAL: u16 = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Look<'d> {
    in_cell: bool,
    font: &'d str,
    half_points: u16,
    bold: bool,
    italic: bool,
    color: Option<[u8; 3]>,
    spaces: [Length; 2],
}

pub(super) struct Style {
    pub id: String,
    name: String,
    pub text: CharFormat,
    pub paragraph: ParagraphFormat,
}

pub(super) struct Styles<'d> {
    document: &'d Document<'d>,
    /// Normal comes first.
    all: Vec<Style>,
    positions: FxHashMap<Look<'d>, usize>,
    /// How many styles have each name, before their numbers are added.
    namesakes: FxHashMap<String, usize>,
    /// If there is one, every paragraph has it.
    imposed: Option<Style>,
}

impl<'d> Styles<'d> {
    pub(super) fn new(document: &'d Document<'d>) -> Self {
        // No text is in Normal. LibreOffice fills the gap beside a short row with an empty cell in
        // it, which must not make the row taller.
        let sizes = document.char_formats.values().iter().map(|format| format.half_points);
        let half_points = sizes.min().unwrap_or_default().max(SMALLEST_NORMAL);
        let font = document.char_formats[document.settings.normal].font;
        let normal = Style {
            id: "Normal".into(),
            name: "Normal".into(),
            text: CharFormat { font, half_points, ..CharFormat::default() },
            paragraph: ParagraphFormat::default(),
        };
        let (positions, namesakes) = Default::default();
        Self { document, all: vec![normal], positions, namesakes, imposed: None }
    }

    /// Gives the paragraphs from here on a style that is defined elsewhere.
    pub(super) fn impose(&mut self, id: &str, text: CharFormat, paragraph: &ParagraphFormat) {
        let (id, name, paragraph) = (id.into(), String::new(), paragraph.clone());
        self.imposed = Some(Style { id, name, text, paragraph });
    }

    /// The style for a paragraph that is mostly in the format `text`.
    pub(super) fn of(
        &mut self,
        format: &ParagraphFormat,
        text: &CharFormat,
        in_cell: bool,
    ) -> &Style {
        if let Some(imposed) = &self.imposed {
            return imposed;
        }
        let CharFormat { font, half_points, bold, italic, color, .. } = *text;
        let ParagraphFormat { space_before, space_after, .. } = *format;
        let look = Look {
            in_cell,
            font: font_name(self.document, text),
            half_points,
            bold,
            italic,
            color: rgb(self.document, color),
            spaces: [space_before, space_after],
        };
        let known = self.positions.get(&look).copied();
        if let Some(position) = known.or((self.all.len() > MOST_STYLES).then_some(0)) {
            return &self.all[position];
        }
        let mut name = look.name();
        let namesakes = self.namesakes.entry(name.to_lowercase()).or_default();
        *namesakes += 1;
        if *namesakes > 1 {
            name = format!("{name} {namesakes}");
        }
        let position = self.all.len();
        self.positions.insert(look, position);
        self.all.push(Style {
            id: format!("S{position}"),
            name,
            text: CharFormat { font, half_points, bold, italic, color, ..CharFormat::default() },
            paragraph: ParagraphFormat { space_before, space_after, ..ParagraphFormat::default() },
        });
        &self.all[position]
    }

    /// Each style states its type and spacing in full, so that it keeps them in another document.
    pub(super) fn part(&self) -> Xml {
        let (document, mut xml) = (self.document, Xml::part("w:styles"));
        xml.nest("w:docDefaults", |xml| {
            xml.open("w:rPrDefault");
            xml.nest("w:rPr", |xml| fonts(xml, font_name(document, &self.all[0].text)));
            xml.close("w:rPrDefault");
            xml.empty("w:pPrDefault", &[]);
        });
        for (position, Style { id, name, text, paragraph }) in self.all.iter().enumerate() {
            let kind = if position == 0 { "w:default" } else { "w:customStyle" };
            xml.open_with("w:style", &[("w:type", &"paragraph"), (kind, &1), ("w:styleId", id)]);
            xml.value("w:name", name);
            if position > 0 {
                xml.value("w:basedOn", "Normal");
            }
            xml.flag("w:qFormat", true);
            xml.nest("w:pPr", |xml| {
                xml.value("w:widowControl", u8::from(document.settings.widow_control));
                xml.empty(
                    "w:spacing",
                    &[
                        ("w:before", &size(paragraph.space_before)),
                        ("w:after", &size(paragraph.space_after)),
                        ("w:line", &240),
                        ("w:lineRule", &"auto"),
                    ],
                );
            });
            xml.nest("w:rPr", |xml| {
                fonts(xml, font_name(document, text));
                xml.flag("w:b", text.bold);
                xml.flag("w:i", text.italic);
                if rgb(document, text.color).is_some() {
                    xml.value("w:color", color(document, text.color));
                }
                type_size(xml, text.half_points);
            });
            xml.close("w:style");
        }
        xml.close("w:styles");
        xml
    }
}

impl Look<'_> {
    fn name(&self) -> String {
        let place = if self.in_cell { "Table" } else { "Text" };
        // Word takes a comma to part a style's name from its aliases.
        let font = self.font.replace([',', ';'], "");
        let points = f32::from(self.half_points) / 2.0;
        let bold = if self.bold { " Bold" } else { "" };
        let italic = if self.italic { " Italic" } else { "" };
        format!("{place} {font} {points} pt{bold}{italic}")
    }
}

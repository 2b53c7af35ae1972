//! Writes each section's paper, and its headers and footers.

use std::mem::{replace, take};

use rustc_hash::FxHashMap;

use super::Writer;
use super::package::{Relationships, word_type};
use super::properties::{SIDES, border};
use super::xml::{Xml, size, twips};
use crate::rtf::document::{
    Margin, Numerals, PageKind, PageLook, Paper, SectionFormat, Side, VerticalAlign,
};

const PAGE_KINDS: [(PageKind, &str); 3] =
    [(PageKind::Usual, "default"), (PageKind::First, "first"), (PageKind::Even, "even")];

impl Writer<'_> {
    /// Adds a part for each header and footer, and notes how each section refers to them. SAS states
    /// the same header in section after section; those are linked to the one before.
    pub(super) fn add_margins(&mut self) {
        let (document, mut parts) = (self.document, 0);
        let mut last = FxHashMap::<_, (usize, Xml)>::default();
        for section in &document.sections {
            let mut references = Xml::default();
            for (margin, (page, page_name)) in
                Margin::BOTH.into_iter().flat_map(|margin| PAGE_KINDS.map(|page| (margin, page)))
            {
                let Some(story) = section.story(margin, page) else { continue };
                let (kind, root) = match margin {
                    Margin::Header => ("header", "w:hdr"),
                    Margin::Footer => ("footer", "w:ftr"),
                };
                let before = last.get(&(kind, page_name));
                if before.is_some_and(|(before, _)| *before == story) {
                    continue;
                }
                let (xml, links) = self.story(story, root, section.format.paper);
                if before.is_none_or(|(_, before)| *before != xml) {
                    parts += 1;
                    let name = format!("{kind}{parts}.xml");
                    let bytes = xml.as_str().as_bytes();
                    self.package.add(&format!("word/{name}"), &word_type(kind), bytes);
                    self.package.add_relationships("word/", &name, &links);
                    let (element, id) =
                        (format!("w:{kind}Reference"), self.relationships.add(kind, &name));
                    references.empty(&element, &[("w:type", &page_name), ("r:id", &id)]);
                }
                last.insert((kind, page_name), (story, xml));
            }
            self.margin_references.push(references);
        }
    }

    fn story(&mut self, story: usize, root: &str, paper: Paper) -> (Xml, Relationships) {
        let (story, of_body) = (&self.document.stories[story], take(&mut self.relationships));
        (self.xml, self.offset, self.in_margin) = (Xml::part(root), story.span.start(), true);
        self.top_margin = paper.margins[Side::Top].max(-paper.margins[Side::Top]);
        self.blocks(&story.blocks, 0..story.blocks.len(), paper.text_width(), None);
        self.xml.close(root);
        (self.offset, self.in_margin) = (0, false);
        (take(&mut self.xml), replace(&mut self.relationships, of_body))
    }

    pub(super) fn section_properties(&mut self, section: usize) {
        let (document, look) = (self.document, self.document.page_look(section));
        let format = &document.sections[section].format;
        if look.numbers_lines {
            self.omit("the numbering of lines", self.offset);
        }
        let xml = &mut self.xml;
        xml.open("w:sectPr");
        xml.append(&self.margin_references[section]);
        if !document.starts_page(section) {
            xml.value("w:type", "continuous");
        }
        paper(xml, format);
        if Side::ALL.iter().any(|side| look.borders[*side].is_drawn()) {
            let origin = if look.measures_borders_from_paper() { "page" } else { "text" };
            let pages = match [true, false].map(|is_first| look.has_borders_on(is_first)) {
                [true, false] => "firstPage",
                [false, true] => "notFirstPage",
                _ => "allPages",
            };
            xml.open_with("w:pgBorders", &[("w:display", &pages), ("w:offsetFrom", &origin)]);
            SIDES.iter().for_each(|(side, name)| border(xml, document, name, look.borders[*side]));
            xml.close("w:pgBorders");
        }
        page_numbers(xml, format, &look);
        if format.columns > 1 {
            let (gap, line) = (size(format.column_gap), u8::from(look.has_lines_between_columns));
            xml.empty("w:cols", &[("w:num", &format.columns), ("w:sep", &line), ("w:space", &gap)]);
        }
        match look.vertical_align {
            VerticalAlign::Top => {}
            VerticalAlign::Center => xml.value("w:vAlign", "center"),
            VerticalAlign::Bottom => xml.value("w:vAlign", "bottom"),
        }
        xml.flag("w:titlePg", format.first_page_differs);
        xml.close("w:sectPr");
    }
}

/// The `w:pgSz` and the `w:pgMar`.
pub(crate) fn paper(xml: &mut Xml, format: &SectionFormat) {
    let Paper { width, height, margins } = format.paper;
    let turn = if width > height { "landscape" } else { "portrait" };
    xml.empty("w:pgSz", &[("w:w", &size(width)), ("w:h", &size(height)), ("w:orient", &turn)]);
    xml.empty(
        "w:pgMar",
        &[
            ("w:top", &twips(margins[Side::Top])),
            ("w:right", &size(margins[Side::Right])),
            ("w:bottom", &twips(margins[Side::Bottom])),
            ("w:left", &size(margins[Side::Left])),
            ("w:header", &size(format.header_distance)),
            ("w:footer", &size(format.footer_distance)),
            ("w:gutter", &0),
        ],
    );
}

fn page_numbers(xml: &mut Xml, format: &SectionFormat, look: &PageLook) {
    let numerals = match look.numerals {
        Numerals::Arabic => None,
        Numerals::Roman { in_capitals: true } => Some("upperRoman"),
        Numerals::Roman { in_capitals: false } => Some("lowerRoman"),
        Numerals::Letters { in_capitals: true } => Some("upperLetter"),
        Numerals::Letters { in_capitals: false } => Some("lowerLetter"),
    };
    let start = format.restarts_at().map(|first| first.to_string());
    xml.sparse("w:pgNumType", &[("w:fmt", numerals), ("w:start", start.as_deref())]);
}

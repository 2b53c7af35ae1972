//! The few styles of an in-text table: the template's where it has them, and else our own.

use super::super::properties::{font_name, fonts, paragraph_properties, type_size};
use super::super::xml::Xml;
use super::role::{Look, Role};
use super::template::Template;
use crate::Length;
use crate::rtf::document::{CharFormat, Document, ParagraphFormat};

pub(super) struct Style {
    pub id: String,
    pub look: Look,
    /// `None` if it is the template's.
    own_name: Option<String>,
}

pub(crate) struct StyleSheet<'t> {
    pub(super) template: Option<&'t Template>,
    /// By [`Role`], without that of the table.
    pub(super) styles: Vec<Style>,
    /// The id of the table's style.
    pub table: Option<String>,
}

impl<'t> StyleSheet<'t> {
    /// `usual` gives the format that most of the report's text in a role has.
    pub(crate) fn new(
        document: &mut Document,
        template: Option<&'t Template>,
        usual: impl Fn(Role) -> CharFormat,
    ) -> Self {
        let house = |role| template.and_then(|template| template.style(role));
        let table = house(Role::Table).map(|style| style.id.clone());
        let mut sheet = Self { template, styles: Vec::new(), table };
        for role in Role::ALL.into_iter().filter(|role| *role != Role::Table) {
            let mut style = match template.zip(house(role)) {
                Some((template, style)) => {
                    Style { id: style.id.clone(), look: template.look(Some(style)), own_name: None }
                }
                None => sheet.own_style(document, role, usual(role)),
            };
            style.look.letters.font = Some(document.font_named(&style.look.font));
            sheet.styles.push(style);
        }
        sheet
    }

    pub(crate) fn look(&self, role: Role) -> &Look {
        &self.styles[role as usize].look
    }

    /// With a template it has the template's font. It has the report's size, unless it is based on
    /// the template's style for cells.
    fn own_style(&self, document: &Document, role: Role, usual: CharFormat) -> Style {
        let parent = role.parent().map(|parent| &self.styles[parent as usize]);
        let defaults = || self.template.map(|template| template.look(None)).unwrap_or_default();
        let mut look = parent.map_or_else(defaults, |parent| parent.look.clone());
        if self.template.is_none() {
            look.font = font_name(document, &usual).into();
        }
        let is_house_size = self.template.is_some()
            && (role.parent() != Some(Role::Text) || role == Role::Caption)
            && parent.is_none_or(|parent| parent.own_name.is_none());
        if !is_house_size {
            look.letters.half_points = usual.half_points;
        }
        look.letters.bold = match role {
            Role::Caption | Role::Subtitle => true,
            Role::Header => usual.bold,
            _ => look.letters.bold,
        };
        let [space_before, space_after] = role.spaces().map(Length::twips);
        look.paragraph = ParagraphFormat { space_before, space_after, ..Default::default() };
        // The template may have the name for a style of another kind, or the id for another name.
        let taken = self.template.map_or(&[][..], |template| &template.styles);
        let is_free = |name: &String| {
            let id = name.replace(' ', "");
            !taken
                .iter()
                .any(|it| it.name.eq_ignore_ascii_case(name) || it.id.eq_ignore_ascii_case(&id))
        };
        let others = (2..).map(|number| format!("{} {number}", role.name()));
        let name =
            std::iter::once(role.name().into()).chain(others).find(is_free).unwrap_or_default();
        Style {
            id: name.replace(' ', "").replace("caption", "Caption"),
            look,
            own_name: Some(name),
        }
    }

    /// `styles.xml`.
    pub(super) fn part(&self, document: &Document) -> String {
        let mut xml = if self.template.is_some() { Xml::default() } else { Xml::part("w:styles") };
        for (role, Style { id, look, own_name }) in Role::ALL.into_iter().zip(&self.styles) {
            let Some(name) = own_name else { continue };
            let parent = role.parent().map(|parent| &self.styles[parent as usize]);
            let is_custom = role != Role::Text && name != "caption";
            let attributes = [
                ("w:type", &"paragraph" as _),
                ("w:default", &u8::from(role == Role::Text) as _),
                ("w:customStyle", &u8::from(is_custom) as _),
                ("w:styleId", id as _),
            ];
            xml.open_with("w:style", &attributes);
            xml.value("w:name", name);
            parent.into_iter().for_each(|parent| xml.value("w:basedOn", &parent.id));
            xml.flag("w:qFormat", true);
            let single = ParagraphFormat {
                line_spacing: 240,
                line_multiple: true,
                keep_with_next: matches!(role, Role::Caption | Role::Subtitle),
                ..look.paragraph.clone()
            };
            // Pasted into a report, it is based on that report's Normal, so it states all its spaces.
            let inherited = parent.map(|parent| parent.look.paragraph.clone()).unwrap_or_default();
            let unknown = Length::twips(-1);
            let base = ParagraphFormat { space_before: unknown, space_after: unknown, ..inherited };
            xml.nest("w:pPr", |xml| paragraph_properties(xml, document, &single, &base));
            xml.nest("w:rPr", |xml| {
                if self.template.is_none() {
                    fonts(xml, &look.font);
                }
                xml.switch("w:b", look.letters.bold, parent.is_some_and(|it| it.look.letters.bold));
                type_size(xml, look.letters.half_points);
            });
            xml.close("w:style");
        }
        match self.template.map(|template| &template.style_sheet) {
            Some([start, end]) => [start, xml.as_str(), end].concat(),
            None => format!("{}</w:styles>", xml.as_str()),
        }
    }
}

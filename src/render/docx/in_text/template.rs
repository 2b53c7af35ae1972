//! Reads the paper and the styles of a writer's own Word document or template.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use quick_xml::events::Event;
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

use super::role::{Look, Role};
use crate::rtf::document::{Align, Paper, Side};
use crate::{Error, Length, limits};

/// Word itself allows a chain of about ten styles.
const LONGEST_CHAIN: usize = 32;
const LEAST_TEXT: Length = Length::twips(1440);

/// A Word document or template, from which [in-text tables](crate::DocxOptions) take their paper,
/// margins and styles.
#[derive(Clone, Debug)]
pub struct Template {
    pub(crate) paper: Paper,
    pub(super) styles: Vec<HouseStyle>,
    /// The user's choices, as positions in `styles`.
    chosen: BTreeMap<Role, usize>,
    defaults: Vec<Setting>,
    /// The names of the theme's fonts for headings and for the body.
    theme_fonts: [Option<String>; 2],
    /// `styles.xml` before and from its closing tag.
    pub(super) style_sheet: [String; 2],
    /// The theme and the numbering, to which styles may refer, by their kind.
    pub(super) parts: Vec<(&'static str, String)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct HouseStyle {
    pub id: String,
    pub name: String,
    kind: String,
    is_default: bool,
    based_on: Option<String>,
    settings: Vec<Setting>,
}

/// An element in a style's `rPr` or `pPr`, with its attributes.
type Setting = (String, Attributes);
type Attributes = BTreeMap<String, String>;

impl Template {
    /// Reads a `.docx` or `.dotx` file. Its text, page headers and macros are not used.
    ///
    /// # Errors
    ///
    /// If it is neither, is damaged, or is over a limit when unpacked.
    pub fn read(file: &[u8]) -> Result<Self, Error> {
        let archive = ZipArchive::new(Cursor::new(file));
        let archive =
            archive.map_err(|_| refusal("it is not a .docx or .dotx, or has a password"))?;
        let mut parts = Parts { archive, room: limits::TEMPLATE_BYTES as u64 };
        let main = parts.targets("")?.remove("officeDocument");
        let main = main.ok_or_else(|| refusal("it has no document in it"))?;
        let (paper, mut targets) = (paper(&parts.read(&main)?)?, parts.targets(&main)?);
        let sheet = targets.remove("styles").ok_or_else(|| refusal("it has no styles"))?;
        let (chosen, styles, defaults, theme_fonts, style_sheet, carried) = Default::default();
        let mut template =
            Self { paper, styles, chosen, defaults, theme_fonts, style_sheet, parts: carried };
        template.read_styles(&parts.read(&sheet)?)?;
        for kind in ["theme", "numbering"] {
            let Some(path) = targets.remove(kind) else { continue };
            let part = parts.read(&path)?;
            elements(&part, |path, attributes| match path {
                [.., font, latin] if latin == "latin" && font.ends_with("orFont") => {
                    let name = attributes.get("typeface").cloned();
                    template.theme_fonts[usize::from(font == "minorFont")] = name;
                }
                _ => {}
            })?;
            // Pictures for bullets or backgrounds are not carried over, so it would point at nothing.
            if parts.targets(&path)?.is_empty() {
                template.parts.push((kind, part));
            }
        }
        Ok(template)
    }

    /// Uses the template's style `name` for what rtfpage calls `ours`: `caption`, `subtitle`,
    /// `header`, `cell`, `footnote`, `text` or `table`.
    ///
    /// # Errors
    ///
    /// If either does not exist. The message lists those that do.
    pub fn use_style(&mut self, ours: &str, name: &str) -> Result<(), Error> {
        let missing = |message: String| Error::new("no-such-style", message, "Name one of those.");
        let role = Role::ALL.into_iter().find(|role| role.key() == ours).ok_or_else(|| {
            let keys = Role::ALL.map(Role::key).join(", ");
            missing(format!("rtfpage has no style {ours:?}; it has {keys}"))
        })?;
        let position = self.position(role, name).ok_or_else(|| {
            let fitting = self.styles.iter().filter(|style| style.kind == role.kind());
            let mut names: Vec<_> = fitting.map(|style| format!("{:?}", style.name)).collect();
            names.sort_by_key(|name| name.to_lowercase());
            let names = if names.is_empty() { "none".into() } else { names.join(", ") };
            missing(format!("the template has no {} style {name:?}; it has {names}", role.kind()))
        })?;
        self.chosen.insert(role, position);
        Ok(())
    }

    /// Ids vary with Word's language, and names do not. Word shows "caption" as "Caption".
    fn position(&self, role: Role, name: &str) -> Option<usize> {
        let name = name.trim().to_lowercase();
        self.styles
            .iter()
            .position(|style| style.kind == role.kind() && style.name.to_lowercase() == name)
    }

    /// The style that was chosen for a role, or else the one that has the name of ours.
    pub(super) fn style(&self, role: Role) -> Option<&HouseStyle> {
        let own = || match role {
            Role::Text => self.styles.iter().position(|s| s.is_default && s.kind == role.kind()),
            Role::Table => None,
            _ => self.position(role, role.name()),
        };
        self.chosen.get(&role).copied().or_else(own).map(|position| &self.styles[position])
    }

    /// What a style comes to, with those that it is based on. `None` has only the defaults.
    pub(super) fn look(&self, style: Option<&HouseStyle>) -> Look {
        let parent = |style: &&HouseStyle| {
            self.styles.iter().find(|other| Some(&other.id) == style.based_on.as_ref())
        };
        let chain: Vec<_> = std::iter::successors(style, parent).take(LONGEST_CHAIN).collect();
        let mut look = Look::default();
        let settings = chain.iter().rev().flat_map(|style| &style.settings);
        self.defaults.iter().chain(settings).for_each(|setting| self.apply(setting, &mut look));
        look
    }

    fn apply(&self, (element, attributes): &Setting, look: &mut Look) {
        let get = |name: &str| attributes.get(name).map(String::as_str);
        let set = |target: &mut Length, names: &[&str]| {
            *target = names.iter().find_map(|name| length(get(name)?)).unwrap_or(*target);
        };
        let (letters, paragraph) = (&mut look.letters, &mut look.paragraph);
        let is_on = !matches!(get("val"), Some("0" | "false" | "off"));
        match element.as_str() {
            "rPr/rFonts" => {
                let of_theme = get("asciiTheme").map(|font| usize::from(font.starts_with("minor")));
                let name =
                    of_theme.and_then(|font| self.theme_fonts[font].as_deref()).or(get("ascii"));
                look.font = name.unwrap_or(&look.font).to_owned();
            }
            "rPr/sz" => {
                let size = get("val").and_then(|size| size.parse::<u16>().ok());
                letters.half_points = size.map_or(letters.half_points, |size| size.clamp(2, 3276));
            }
            "rPr/b" => letters.bold = is_on,
            "rPr/i" => letters.italic = is_on,
            "rPr/caps" => letters.capitals = is_on,
            "pPr/numId" => look.is_numbered = is_on,
            "pPr/jc" => {
                paragraph.align = match get("val") {
                    Some("center") => Align::Center,
                    Some("right" | "end") => Align::Right,
                    Some("both" | "distribute") => Align::Justify,
                    _ => Align::Left,
                }
            }
            "pPr/spacing" => {
                set(&mut paragraph.space_before, &["before"]);
                set(&mut paragraph.space_after, &["after"]);
            }
            "pPr/ind" => {
                set(&mut paragraph.left_indent, &["left", "start"]);
                set(&mut paragraph.right_indent, &["right", "end"]);
                set(&mut paragraph.first_indent, &["firstLine"]);
                let hanging = get("hanging").and_then(length);
                paragraph.first_indent = hanging.map_or(paragraph.first_indent, |hanging| -hanging);
            }
            _ => {}
        }
    }

    fn read_styles(&mut self, sheet: &str) -> Result<(), Error> {
        elements(sheet, |path, mut attributes| {
            let path: Vec<_> = path.iter().map(String::as_str).collect();
            let mut take = |name: &str| attributes.remove(name).unwrap_or_default();
            match (&path[1..], self.styles.last_mut()) {
                (["style"], _) => self.styles.push(HouseStyle {
                    id: take("styleId"),
                    kind: take("type"),
                    is_default: ["1", "true", "on"].contains(&take("default").as_str()),
                    ..HouseStyle::default()
                }),
                (["style", "name"], Some(style)) => style.name = take("val"),
                (["style", "basedOn"], Some(style)) => style.based_on = Some(take("val")),
                (["style", group, name] | ["style", group, "numPr", name], Some(style)) => {
                    style.settings.push((format!("{group}/{name}"), attributes));
                }
                (["docDefaults", _, group, name], _) => {
                    self.defaults.push((format!("{group}/{name}"), attributes));
                }
                _ => {}
            }
        })?;
        let end = sheet.rfind("</w:styles>").ok_or_else(|| refusal("it has no styles"))?;
        self.style_sheet = [sheet[..end].into(), sheet[end..].into()];
        Ok(())
    }
}

fn refusal(cause: &str) -> Error {
    Error::new(
        "bad-template",
        format!("the template cannot be used, since {cause}"),
        "Open it in Word, and save it as a Word Document or Word Template.",
    )
}

/// Twips, or a number with its unit.
fn length(text: &str) -> Option<Length> {
    text.parse::<i16>().map(|twips| Length::twips(twips.into())).ok().or_else(|| text.parse().ok())
}

/// The paper of most sections, since a title page or an appendix may have another.
fn paper(document: &str) -> Result<Paper, Error> {
    let (mut papers, mut is_word) = (Vec::<Paper>::new(), false);
    elements(document, |path, attributes| {
        let get = |name: &str| attributes.get(name).and_then(|text| length(text));
        let is_former = path.iter().rev().take(3).any(|name| name == "sectPrChange");
        match (path.last().map(String::as_str), papers.last_mut()) {
            _ if is_former => {}
            (Some("body"), _) => is_word = true,
            (Some("sectPr"), _) => papers.push(Paper::default()),
            (Some("pgSz"), Some(paper)) => {
                (paper.width, paper.height) = get("w").zip(get("h")).unwrap_or(paper.size());
            }
            (Some("pgMar"), Some(paper)) => {
                for (side, name) in Side::ALL.into_iter().zip(["top", "bottom", "left", "right"]) {
                    paper.margins[side] = get(name).unwrap_or(paper.margins[side]);
                }
                paper.margins[Side::Left] += get("gutter").unwrap_or_default();
            }
            _ => {}
        }
    })?;
    if !is_word {
        return Err(refusal("it is not a Word document"));
    }
    // Strict Open XML has other names for everything, which cannot be mixed with ours.
    if !document.contains("schemas.openxmlformats.org/wordprocessingml/2006/main") {
        return Err(refusal("it is saved as Strict Open XML"));
    }
    let mut counts = rustc_hash::FxHashMap::<Paper, usize>::default();
    papers.iter().for_each(|paper| *counts.entry(*paper).or_default() += 1);
    let paper = papers.iter().max_by_key(|paper| counts[paper]).copied().unwrap_or_default();
    match paper.text_width() >= LEAST_TEXT && paper.height >= LEAST_TEXT {
        true => Ok(paper),
        false => Err(refusal("its margins leave under an inch for the text")),
    }
}

struct Parts<'f> {
    archive: ZipArchive<Cursor<&'f [u8]>>,
    /// How many more bytes may be unpacked.
    room: u64,
}

impl Parts<'_> {
    fn read(&mut self, path: &str) -> Result<String, Error> {
        let part =
            self.archive.by_name(path).map_err(|_| refusal("one of its parts is missing"))?;
        let mut bytes = Vec::new();
        part.take(self.room + 1).read_to_end(&mut bytes).map_err(|_| refusal("it is damaged"))?;
        self.room = self.room.checked_sub(bytes.len() as u64).ok_or_else(|| {
            let (limit, remedy) =
                (limits::TEMPLATE_BYTES >> 20, "Delete its text, and keep its styles.");
            let message = format!("the template is over the limit of {limit} MiB when unpacked");
            Error::new("limit-exceeded", message, remedy)
        })?;
        String::from_utf8(bytes).map_err(|_| refusal("its text is not UTF-8"))
    }

    /// The paths of the parts to which one refers, by their kind. "" is the package itself.
    fn targets(&mut self, path: &str) -> Result<BTreeMap<String, String>, Error> {
        let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
        let (list, mut targets) = (format!("{folder}_rels/{name}.rels"), BTreeMap::new());
        if self.archive.index_for_name(&list).is_some() {
            elements(&self.read(&list)?, |_, attributes| {
                if let Some((kind, target)) = attributes.get("Type").zip(attributes.get("Target")) {
                    let path =
                        target.strip_prefix('/').map_or(format!("{folder}{target}"), String::from);
                    targets.insert(kind.rsplit('/').next().unwrap_or_default().into(), path);
                }
            })?;
        }
        Ok(targets)
    }
}

/// Calls `visit` for each element, with the names from the root down to it. No name has its prefix.
fn elements(xml: &str, mut visit: impl FnMut(&[String], Attributes)) -> Result<(), Error> {
    let (mut reader, mut path) = (Reader::from_str(xml), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    let damaged = || refusal("its XML is damaged");
    loop {
        match reader.read_event().map_err(|_| damaged())? {
            Event::Start(element) if path.len() < limits::NESTING => {
                let mut attributes = Attributes::new();
                for attribute in element.attributes() {
                    let attribute = attribute.map_err(|_| damaged())?;
                    let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                    let name = attribute.key.local_name().into_inner();
                    attributes.insert(name.into(), value.map_err(|_| damaged())?.into());
                }
                path.push(element.local_name().into_inner().to_owned());
                visit(&path, attributes);
            }
            Event::End(_) => drop(path.pop()),
            Event::Eof if path.is_empty() => return Ok(()),
            // Word refuses a DOCTYPE too.
            Event::Start(_) | Event::Eof | Event::DocType(_) => return Err(damaged()),
            _ => {}
        }
    }
}

//! Builds XML. Names come from this crate; every text and value is escaped.

use std::borrow::Cow;
use std::fmt::{Display, Write};

use quick_xml::escape::{escape, partial_escape};

use crate::Length;

/// Word's largest length, 22 inches.
const MOST_TWIPS: i32 = 31_680;

const NAMESPACES: [(&str, &str); 5] = [
    ("xmlns:w", "wordprocessingml/2006/main"),
    ("xmlns:r", "officeDocument/2006/relationships"),
    ("xmlns:wp", "drawingml/2006/wordprocessingDrawing"),
    ("xmlns:a", "drawingml/2006/main"),
    ("xmlns:pic", "drawingml/2006/picture"),
];

pub(crate) const SCHEMAS: &str = "http://schemas.openxmlformats.org";

pub(crate) type Attributes<'a> = &'a [(&'a str, &'a dyn Display)];

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Xml(String);

impl Xml {
    pub(crate) fn declared() -> Self {
        Self("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n".into())
    }

    /// The start of a part of a Word document, with its root still open.
    pub(crate) fn part(root: &str) -> Self {
        let mut xml = Self::declared();
        xml.start(root, &[]);
        for (prefix, path) in NAMESPACES {
            xml.attribute(prefix, format_args!("{SCHEMAS}/{path}"));
        }
        xml.0.push('>');
        xml
    }

    pub(crate) fn open(&mut self, name: &str) {
        self.open_with(name, &[]);
    }

    pub(crate) fn open_with(&mut self, name: &str, attributes: Attributes) {
        self.start(name, attributes);
        self.0.push('>');
    }

    pub(crate) fn close(&mut self, name: &str) {
        self.0.extend(["</", name, ">"]);
    }

    pub(crate) fn empty(&mut self, name: &str, attributes: Attributes) {
        self.start(name, attributes);
        self.0.push_str("/>");
    }

    /// An empty element with those of the attributes that have a value, or nothing if none has.
    pub(crate) fn sparse<T: Display>(&mut self, name: &str, attributes: &[(&str, Option<T>)]) {
        if attributes.iter().any(|(_, value)| value.is_some()) {
            self.start(name, &[]);
            for (key, value) in attributes {
                value.iter().for_each(|value| self.attribute(key, value));
            }
            self.0.push_str("/>");
        }
    }

    /// `<name w:val="value"/>`.
    pub(crate) fn value(&mut self, name: &str, value: impl Display) {
        self.empty(name, &[("w:val", &value)]);
    }

    /// `<name/>` if it is on.
    pub(crate) fn flag(&mut self, name: &str, is_on: bool) {
        if is_on {
            self.empty(name, &[]);
        }
    }

    /// Switches a property on or off, unless it is `inherited` so.
    pub(crate) fn switch(&mut self, name: &str, is_on: bool, inherited: bool) {
        match (is_on, inherited) {
            (true, false) => self.empty(name, &[]),
            (false, true) => self.value(name, 0),
            _ => {}
        }
    }

    /// An element around what `fill` writes, or nothing if that is nothing.
    pub(crate) fn nest(&mut self, name: &str, fill: impl FnOnce(&mut Self)) {
        let before = self.0.len();
        self.open(name);
        let inside = self.0.len();
        fill(self);
        if self.0.len() == inside { self.0.truncate(before) } else { self.close(name) }
    }

    pub(crate) fn text(&mut self, text: &str) {
        self.0.push_str(&partial_escape(allowed(text)));
    }

    pub(crate) fn append(&mut self, other: &Self) {
        self.0.push_str(&other.0);
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    fn start(&mut self, name: &str, attributes: Attributes) {
        self.0.extend(["<", name]);
        attributes.iter().for_each(|(key, value)| self.attribute(key, value));
    }

    fn attribute(&mut self, key: &str, value: impl Display) {
        self.0.extend([" ", key, "=\""]);
        let start = self.0.len();
        _ = write!(self.0, "{value}");
        if !self.0.as_bytes()[start..].iter().all(u8::is_ascii_alphanumeric) {
            let raw = self.0.split_off(start);
            self.0.push_str(&escape(allowed(&raw)));
        }
        self.0.push('"');
    }
}

/// Whether XML 1.0 has no way to write a character.
pub(crate) fn is_forbidden(character: char) -> bool {
    matches!(character, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}')
}

fn allowed(text: &str) -> Cow<'_, str> {
    match text.contains(is_forbidden) {
        true => text.replace(is_forbidden, "\u{fffd}").into(),
        false => text.into(),
    }
}

/// A length within Word's range.
pub(crate) fn twips(length: Length) -> i32 {
    length.nearest_twip().floor_twips().clamp(-MOST_TWIPS, MOST_TWIPS)
}

/// The same, for a length that cannot be negative.
pub(crate) fn size(length: Length) -> i32 {
    twips(length).max(0)
}

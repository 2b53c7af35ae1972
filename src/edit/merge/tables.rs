//! The fonts, colours, styles and lists of all members, each under a number of the bundle's.

use std::collections::BTreeMap;

use memchr::memmem;
use rustc_hash::FxHashMap;

use super::edited;
use super::settings::SharedSettings;
use crate::edit::words::{self, append};
use crate::rtf::document::{CharFormat, Document};
use crate::rtf::mark::Edit;
use crate::rtf::syntax::{Span, Token, Tokens};

/// What Word draws for a number that the font table lacks.
const UNDEFINED_FONT: &[u8] = br"\froman Times New Roman;";

#[derive(Default)]
pub(super) struct SharedTables {
    /// Each entry without its number. The first is the default, which is empty if it names no font.
    fonts: Numbered<Vec<u8>>,
    /// The entry for a number that a member's table lacks.
    undefined_font: &'static [u8],
    colors: Numbered<[u8; 3]>,
    /// The Normal style, with the bundle's numbers.
    pub normal: CharFormat,
    /// For each distinct style sheet, the numbers that its styles got.
    sheets: FxHashMap<Vec<u8>, BTreeMap<i64, i64>>,
    styles: Vec<Vec<u8>>,
    /// How many styles have each name.
    style_names: FxHashMap<Vec<u8>, usize>,
    /// The distinct definitions of Normal, which are empty for a member with none.
    normals: Numbered<Vec<u8>>,
    /// The list table and the table of overrides.
    lists: [Vec<u8>; 2],
    list_numbers: i64,
}

/// Distinct values, in the order in which they came.
#[derive(Default)]
struct Numbered<T>(FxHashMap<T, i64>);

impl<T: std::hash::Hash + Eq> Numbered<T> {
    fn number(&mut self, value: T) -> i64 {
        let next = self.0.len() as i64;
        *self.0.entry(value).or_insert(next)
    }

    fn in_order(&self) -> impl Iterator<Item = (i64, &T)> {
        self.0
            .iter()
            .map(|(value, number)| (*number, value))
            .collect::<BTreeMap<_, _>>()
            .into_iter()
    }
}

/// The bundle's number for each of one member's.
#[derive(Default)]
pub(super) struct NewNumbers {
    pub default_font: i64,
    fonts: FxHashMap<i64, i64>,
    undefined_font: i64,
    colors: Vec<i64>,
    styles: Option<BTreeMap<i64, i64>>,
    /// By `\listid`, and by `\ls`.
    lists: [FxHashMap<i64, i64>; 2],
}

impl NewNumbers {
    /// A word with its new number, if it has one that differs.
    pub(super) fn word(&self, name: &[u8], old: i64) -> Option<String> {
        let new = match name {
            b"f" | b"af" | b"pnf" => self.font(old),
            b"cf" | b"cb" | b"acf" | b"ulc" | b"pncf" | b"brdrcf" | b"highlight" => self.color(old),
            [.., b'c', b'b' | b'f', b'p', b'a', b't'] | b"clcbpatraw" | b"clcfpatraw" => {
                self.color(old)
            }
            b"s" | b"cs" | b"ds" | b"ts" | b"yts" | b"sbasedon" | b"snext" | b"slink" => {
                self.styles.as_ref()?.get(&old).copied().unwrap_or(0)
            }
            b"listid" => *self.lists[0].get(&old)?,
            b"ls" => self.lists[1].get(&old).copied().unwrap_or(0),
            _ => return None,
        };
        (new != old).then(|| format!(r"\{}{new}", String::from_utf8_lossy(name)))
    }

    pub(super) fn format(&self, format: CharFormat) -> CharFormat {
        let font = format.font.map_or(self.default_font, |font| self.font(font.into()));
        let [color, background] =
            [format.color, format.background].map(|old| self.color(old.into()) as u16);
        CharFormat { font: Some(font as i32), color, background, ..format }
    }

    fn font(&self, old: i64) -> i64 {
        self.fonts.get(&old).copied().unwrap_or(self.undefined_font)
    }

    fn color(&self, old: i64) -> i64 {
        usize::try_from(old).ok().and_then(|old| self.colors.get(old)).copied().unwrap_or(0)
    }

    pub(super) fn applied(&self, source: &[u8], span: Span) -> Vec<u8> {
        let edit = |(token, span)| match token {
            Token::Word(name, Some(old)) => Some(Edit::replace(span, self.word(name, old)?)),
            _ => None,
        };
        edited(source, span, Tokens::within(source, span).filter_map(edit).collect())
    }
}

impl SharedTables {
    pub(super) fn new(settings: &SharedSettings) -> Self {
        let (mut tables, leader) = (Self::default(), settings.leader);
        match settings.lacks_default_font {
            true => _ = tables.fonts.number(Vec::new()),
            false => tables.undefined_font = UNDEFINED_FONT,
        }
        let numbers = tables.adopt_fonts_and_colors(leader);
        tables.normal = numbers.format(leader.char_formats[leader.settings.normal]);
        tables
    }

    pub(super) fn adopt(&mut self, document: &Document) -> NewNumbers {
        let mut numbers = self.adopt_fonts_and_colors(document);
        self.adopt_styles(document, &mut numbers);
        if document.paragraph_formats.values().iter().any(|format| format.drawn.is_listed) {
            self.adopt_lists(document.source, &mut numbers);
        }
        numbers
    }

    fn adopt_fonts_and_colors(&mut self, document: &Document) -> NewNumbers {
        let mut entries = font_entries(document);
        let default = entries.remove(&document.settings.default_font.into());
        let default_font = self.fonts.number(default.unwrap_or(self.undefined_font.into()));
        let fonts = entries.into_iter().map(|(old, entry)| (old, self.fonts.number(entry)));
        let fonts = fonts.chain([(document.settings.default_font.into(), default_font)]).collect();
        let undefined_font = self.fonts.number(self.undefined_font.into());
        // Colour 0 is the automatic one, whatever the table has in that place.
        let colors = document
            .colors
            .iter()
            .skip(1)
            .map(|own| own.map_or(0, |own| 1 + self.colors.number(own)));
        let colors = [0].into_iter().chain(colors).collect();
        NewNumbers { default_font, fonts, undefined_font, colors, ..NewNumbers::default() }
    }

    fn adopt_styles(&mut self, document: &Document, numbers: &mut NewNumbers) {
        let source = document.source;
        let sheet = table(source, br"\stylesheet");
        let entries = style_entries(source, sheet);
        let normal = entries.iter().find(|entry| entry.number == 0).map(|entry| entry.span);
        let key = numbers.applied(source, sheet);
        let known = self.sheets.get(&key).cloned();
        let others = entries.iter().filter(|entry| entry.number != 0);
        let fresh = others.clone().map(|entry| entry.number).zip(self.styles.len() as i64 + 1..);
        numbers.styles = Some(known.clone().unwrap_or_else(|| fresh.collect()));
        self.normals.number(numbers.applied(source, normal.unwrap_or_default()));
        if known.is_some() {
            return;
        }
        for StyleEntry { span, name, .. } in others {
            // Word takes two styles of one name for one style.
            let uses = self.style_names.entry(name.trim_ascii().to_ascii_lowercase()).or_default();
            *uses += 1;
            let suffix = if *uses > 1 { format!(" ({uses})") } else { String::new() };
            self.styles.push([numbers.applied(source, *span), suffix.into()].concat());
        }
        self.sheets.insert(key, numbers.styles.clone().unwrap_or_default());
    }

    fn adopt_lists(&mut self, source: &[u8], numbers: &mut NewNumbers) {
        let tables = [table(source, br"\listtable"), table(source, br"\listoverridetable")];
        for ((span, word), new) in tables.into_iter().zip(["listid", "ls"]).zip(&mut numbers.lists)
        {
            for (token, _) in Tokens::within(source, span) {
                if let Token::Word(name, Some(old)) = token
                    && name == word.as_bytes()
                {
                    self.list_numbers += 1;
                    new.insert(old, self.list_numbers);
                }
            }
        }
        for (all, span) in self.lists.iter_mut().zip(tables) {
            all.extend(numbers.applied(source, span));
        }
    }

    pub(super) fn rtf(&self) -> Vec<u8> {
        let mut rtf = b"{\\fonttbl\n".to_vec();
        for (number, entry) in self.fonts.in_order().filter(|(_, entry)| !entry.is_empty()) {
            rtf.extend(format!(r"{{\f{number}").bytes());
            append(&mut rtf, entry);
            rtf.extend(b"}\n");
        }
        rtf.extend(b"}\n{\\colortbl;\n");
        for (_, [red, green, blue]) in self.colors.in_order() {
            rtf.extend(format!("\\red{red}\\green{green}\\blue{blue};\n").bytes());
        }
        rtf.extend(b"}\n{\\stylesheet\n");
        // LibreOffice gives Normal's spacing to every paragraph, so one member's must not be all's.
        let stated: Vec<_> =
            self.normals.in_order().map(|(_, own)| own).filter(|own| !own.is_empty()).collect();
        let words = words::character(&self.normal).replacen(r"\plain", "", 1);
        let plain = format!("{} Normal", words.trim_end()).into_bytes();
        for style in
            [if let [only] = stated[..] { only } else { &plain }].into_iter().chain(&self.styles)
        {
            rtf.extend([b"{", &style[..], b";}\n"].concat());
        }
        rtf.extend(b"}\n");
        for (name, entries) in ["listtable", "listoverridetable"].into_iter().zip(&self.lists) {
            if !entries.is_empty() {
                rtf.extend([format!("{{\\*\\{name}\n").as_bytes(), entries, b"}\n"].concat());
            }
        }
        rtf
    }
}

/// What follows `word` in its group; empty if there is none.
fn table(source: &[u8], word: &[u8]) -> Span {
    let Some(offset) = memmem::find(source, word) else { return Span::default() };
    let mut tokens = Tokens::at(source, offset);
    tokens.next();
    let start = tokens.offset();
    if tokens.skip_group() { Span::new(start, tokens.offset() - 1) } else { Span::default() }
}

/// By its number, all that follows the number. An entry need not be a group of its own.
fn font_entries(document: &Document) -> BTreeMap<i64, Vec<u8>> {
    let source = document.source;
    let (mut tokens, mut entries) =
        (Tokens::within(source, table(source, br"\fonttbl")), BTreeMap::new());
    while let Some((token, word)) = tokens.next() {
        let Token::Word(b"f", Some(number)) = token else { continue };
        let (mut ahead, mut end) = (tokens.clone(), word.end());
        while let Some((token, span)) = ahead.next() {
            match token {
                Token::Close | Token::Word(b"f", _) => break,
                Token::Open => _ = ahead.skip_group(),
                Token::Text(text) if text.contains(&b';') => {
                    end = span.start() + memchr::memchr(b';', text).unwrap_or(0);
                    break;
                }
                _ => {}
            }
            end = ahead.offset();
        }
        tokens.advance(end - word.end());
        // A name is in the code page of its document, unless the font has one of its own.
        let font = document
            .font(&CharFormat { font: i32::try_from(number).ok(), ..CharFormat::default() });
        let is_foreign = font.is_some_and(|font| !font.name.is_ascii() && !font.has_charset());
        let mut entry = Vec::new();
        if is_foreign {
            entry.extend(format!(r"\cpg{}", document.settings.code_page).bytes());
        }
        append(&mut entry, Span::new(word.end(), end).of(source));
        entry.push(b';');
        entries.insert(number, entry);
    }
    entries
}

struct StyleEntry {
    /// From after its brace to the end of its name.
    span: Span,
    number: i64,
    name: Vec<u8>,
}

/// SAS puts nine styles into one group, as `{\s1 t1;\s2 t2;..}`.
fn style_entries(source: &[u8], sheet: Span) -> Vec<StyleEntry> {
    let (mut tokens, mut entries) = (Tokens::within(source, sheet), Vec::new());
    while let Some((_, open)) = tokens.find(|(token, _)| *token == Token::Open) {
        let (mut start, mut number, mut name) = (open.end(), None, Vec::new());
        while let Some((token, span)) = tokens.next() {
            let end = match token {
                Token::Close => Some(span.start()),
                Token::Text(text) => memchr::memchr(b';', text).map(|at| span.start() + at),
                _ => None,
            };
            match token {
                Token::Open => _ = tokens.skip_group(),
                Token::Word(b"s" | b"cs" | b"ds" | b"ts", own) => number = number.or(own),
                Token::Text(_) | Token::Hex(_) => {
                    name.extend(&source[span.start()..end.unwrap_or(span.end())])
                }
                _ => {}
            }
            if let Some(end) = end {
                let (own, name) = (Span::new(start, end), std::mem::take(&mut name));
                let number = number.take().or((start == open.end()).then_some(0));
                entries.extend(number.map(|number| StyleEntry { span: own, number, name }));
                start = span.end();
            }
            if token == Token::Close {
                break;
            }
        }
    }
    entries
}

//! Gives each output its caption, with a bookmark, and under `--number-captions` a number that Word
//! counts.

use rustc_hash::FxHashMap;

use super::paragraphs::Composer;
use crate::DocxOptions;
use crate::model::in_text::{Caption, Exhibit, Item};
use crate::render::{CaptionMarks, Passage, Role};
use crate::rtf::document::{Excerpt, PICTURE};

pub(super) struct Captions<'a> {
    asked: &'a DocxOptions,
    /// How often each sequence has been used.
    numbers: FxHashMap<String, usize>,
    /// The same for each bookmark, by its name in capitals.
    bookmarks: FxHashMap<String, usize>,
}

impl<'a> Captions<'a> {
    pub(super) fn new(asked: &'a DocxOptions) -> Self {
        Self { asked, numbers: FxHashMap::default(), bookmarks: FxHashMap::default() }
    }

    /// Returns the note that names the source, if the caption no longer does.
    pub(super) fn add(&mut self, composer: &mut Composer, exhibit: &Exhibit) -> Option<Excerpt> {
        let untitled = Caption { label: None, title: Excerpt::default() };
        let Caption { label, title } = exhibit.caption.as_ref().unwrap_or(&untitled);
        let word = label.as_ref().map(|(label, _)| label.word.as_str()).or_else(|| kind(exhibit));
        let own_number = label.as_ref().filter(|(label, _)| !label.number.is_empty());
        let had_field = label.is_some() && own_number.is_none();
        let sequence = word.filter(|_| self.asked.number_captions || had_field);
        if exhibit.caption.is_none() && sequence.is_none() {
            return None;
        }
        let mut words = label.as_ref().map(|(_, words)| words.clone()).unwrap_or_default();
        let is_numbered = sequence.is_some() && composer.sheet.look(Role::Caption).is_numbered;
        let mut title = title.clone();
        if is_numbered {
            // The style itself puts "Table 1" before the title.
            words = Excerpt::default();
            title = title.part(title.text().trim_start_matches([' ', ':', '.']));
        } else if let Some(sequence) = sequence {
            let number = self.numbers.entry(sequence.into()).or_default();
            *number += 1;
            words = Excerpt::default();
            words.append_plain(&format!("{sequence} "));
            words.append_plain(&number.to_string());
        }
        let label_runs = words.runs().count();
        if label.is_none() && label_runs > 0 && !title.text().is_empty() {
            words.append_plain(" ");
        }
        words.append(&title);
        let name = match own_number {
            Some((label, _)) => format!("{} {}", label.word, label.number),
            None => format!("{} {}", word.unwrap_or("Title"), title.text()),
        };
        // A reference to it reads "Table 1", as those from Word's own dialog do.
        let marked = 0..if label_runs > 0 { label_runs } else { words.runs().count() };
        let marks = CaptionMarks {
            bookmark: (self.bookmark(&name), marked),
            sequence: sequence.filter(|_| !is_numbered).map(|name| (name.into(), 1)),
        };
        let paragraph = composer.line(&words, Role::Caption, true);
        composer.add_paragraph(Passage::Caption(marks), paragraph);

        let source = own_number.map(|(_, words)| words.text()).or(self.asked.name.as_deref());
        let mut note = Excerpt::default();
        note.append_plain(&format!(
            "Source: {}",
            source.filter(|_| sequence.is_some() && self.asked.number_captions)?
        ));
        Some(note)
    }

    /// "Table_14_3_1". Word's dialog takes only letters, digits and underscores.
    fn bookmark(&mut self, name: &str) -> String {
        let words =
            name.split(|sign: char| !sign.is_alphanumeric()).filter(|word| !word.is_empty());
        let name = Vec::from_iter(words).join("_");
        let uses = self.bookmarks.entry(name.to_uppercase()).or_default();
        *uses += 1;
        // "Table_14_2" may be another table's.
        if *uses == 1 { name } else { format!("{name}__{uses}") }
    }
}

/// What an output is that has no number. `None` if it is text, or starts with text and has no title.
fn kind(exhibit: &Exhibit) -> Option<&'static str> {
    let mut items = exhibit.items.iter().filter(|item| !matches!(item, Item::Subtitle(_)));
    let kind = |item: &Item| match item {
        Item::Table(_) | Item::Typed(_) => Some("Table"),
        Item::Text(text) if text.text().contains(PICTURE) => Some("Figure"),
        _ => None,
    };
    if exhibit.caption.is_some() { items.find_map(kind) } else { items.next().and_then(kind) }
}

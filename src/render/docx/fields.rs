//! Writes fields, links and bookmarks.

use super::Writer;
use super::properties::run_properties;
use crate::layout::{FieldText, LinkTarget, link_target};
use crate::render::pdf::Jump;
use crate::rtf::Field;
use crate::rtf::document::{
    CharFormat, Landmark, LandmarkKind, PAGE_COUNT, PAGE_FIELDS, PAGE_NUMBER, Run,
    SECTION_PAGE_COUNT,
};

/// The fields that stay fields. Others may run a program or read a file, as `DDEAUTO` and
/// `INCLUDETEXT` do, or need what the DOCX lacks, as `STYLEREF` does. They become their text.
const KEPT: &str = "PAGE NUMPAGES SECTIONPAGES SECTION PAGEREF REF SEQ HYPERLINK TC TOC XE INDEX \
                    DATE TIME CREATEDATE SAVEDATE PRINTDATE FILENAME IF QUOTE EQ";

/// Word's limit for a bookmark's name.
const NAME_LETTERS: usize = 40;

/// `text` as one argument of a field, whatever it holds.
pub(crate) fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for letter in text.chars() {
        // Word takes a curly quotation mark for the end of an argument too.
        if matches!(letter, '\\' | '"' | '\u{201c}' | '\u{201d}') {
            quoted.push('\\');
        }
        quoted.push(letter);
    }
    quoted + "\""
}

/// A name that Word can take, and that still differs from the others.
fn bookmark_name(name: &str) -> String {
    if name.encode_utf16().count() <= NAME_LETTERS {
        return name.into();
    }
    let start = String::from_iter(name.chars().filter(char::is_ascii).take(NAME_LETTERS - 8));
    format!("{start}{:08X}", crc32fast::hash(name.to_uppercase().as_bytes()))
}

impl Writer<'_> {
    pub(super) fn landmark(&mut self, landmark: &Landmark) {
        let (document, format) = (self.document, &self.document.char_formats[landmark.format]);
        self.end_fields(landmark.offset());
        match landmark.kind {
            LandmarkKind::Bookmark => {
                let id = self.start_bookmark(&document.landmark_text(landmark));
                id.into_iter().for_each(|id| self.end_bookmark(id));
            }
            LandmarkKind::Contents => {
                let (title, level) =
                    (document.landmark_text(landmark), document.contents_level(landmark));
                // SAS writes an empty entry for each level that has no label.
                if !title.is_empty() {
                    self.field(&format!(r"TC {} \f C \l {level}", quoted(&title)), "", format);
                }
            }
            LandmarkKind::Field { has_result, is_locked } => {
                self.source_field(landmark, has_result, is_locked);
            }
            LandmarkKind::FieldWord => self.source_field(landmark, false, false),
            LandmarkKind::Unread(_) => {}
        }
    }

    fn source_field(&mut self, landmark: &Landmark, has_result: bool, is_locked: bool) {
        let format = &self.document.char_formats[landmark.format];
        let mut instruction = self.document.landmark_text(landmark);
        let field = Field::parse(&instruction);
        if !(field.name.starts_with('=') || KEPT.split(' ').any(|name| name == field.name)) {
            if !field.shows_nothing() {
                let name = field.name.chars().take_while(char::is_ascii_alphabetic).take(24);
                let detail = format!(" ({}), and has only its saved text", String::from_iter(name));
                self.omit_with("the code of a field", detail, landmark.start());
            }
            return;
        }
        let bookmark = match link_target(&field) {
            Some(LinkTarget::Outside(address)) if Jump::outside(&address).is_none() => {
                let what = "a link that leads to neither a web address nor a document beside it";
                return self.omit(what, landmark.start());
            }
            Some(LinkTarget::Outside(_)) => "",
            _ if field.name == "HYPERLINK" => {
                field.switch('l').unwrap_or(field.argument().trim_start_matches('#'))
            }
            _ if field.name.ends_with("REF") => field.argument(),
            _ => "",
        };
        instruction = instruction.replacen(bookmark, &bookmark_name(bookmark), 1);

        if has_result && field.page_sign().is_none() {
            // Updating these would spoil them, since the DOCX lacks the ends of bookmarks, heading
            // styles, and any field inside an instruction but a page field.
            let lacks_source = match &field.name[..] {
                "REF" => true,
                "TOC" => field.switch('f').is_none(),
                name => (name == "IF" || name.starts_with('=')) && !field.depends_on_pages,
            };
            self.start_field(&instruction, format, is_locked || lacks_source);
            self.field_sign("separate", format, false);
            self.open_fields.push(landmark.result().end - 1);
            return;
        }
        let value = match self.values.text(landmark, &field, self.layout.page_of(self.block)) {
            FieldText::Value(value) => value,
            FieldText::AsItStands | FieldText::Lacking => String::new(),
        };
        self.field(&instruction, &value, format);
    }

    /// Writes the field for which `sign` stands, and returns whether there is one.
    pub(super) fn page_field(&mut self, sign: &str, format: &CharFormat) -> bool {
        let numbers = self.layout.page_numbers(self.layout.page_of(self.block));
        match sign.parse() {
            Ok(PAGE_NUMBER) => self.field("PAGE", &numbers.page, format),
            Ok(PAGE_COUNT) => self.field("NUMPAGES", &numbers.pages, format),
            Ok(SECTION_PAGE_COUNT) => self.field("SECTIONPAGES", &numbers.section_pages, format),
            _ => return false,
        }
        true
    }

    /// A whole field. `value` shows until Word works it out.
    pub(crate) fn field(&mut self, instruction: &str, value: &str, format: &CharFormat) {
        self.start_field(instruction, format, false);
        if !value.is_empty() {
            self.field_sign("separate", format, false);
            self.marked_text(value, format, true);
        }
        self.field_sign("end", format, false);
    }

    /// A number that Word counts up among those of the same `name`. `run` has its value for now.
    pub(super) fn sequence_field(&mut self, name: &str, run: &Run) {
        let format = &self.document.char_formats[run.format];
        self.start_field(&format!(r"SEQ {name} \* ARABIC"), format, false);
        self.field_sign("separate", format, false);
        self.run(run);
        self.field_sign("end", format, false);
    }

    /// Ends the open fields whose results do not go past the source offset `reached`.
    pub(crate) fn end_fields(&mut self, reached: usize) {
        while self.open_fields.pop_if(|end| *end <= reached).is_some() {
            self.field_sign("end", &self.base.clone(), false);
        }
    }

    fn start_field(&mut self, instruction: &str, format: &CharFormat, is_locked: bool) {
        self.field_sign("begin", format, is_locked);
        // Page fields may stand inside it: `IF {PAGE} = {NUMPAGES} "End"`.
        for piece in format!(" {instruction} ").split_inclusive(PAGE_FIELDS) {
            let (words, sign) = piece.split_at(piece.trim_end_matches(PAGE_FIELDS).len());
            self.xml.open("w:r");
            run_properties(&mut self.xml, self.document, format, &self.base);
            self.xml.open_with("w:instrText", &[("xml:space", &"preserve")]);
            self.xml.text(words);
            self.xml.close("w:instrText");
            self.xml.close("w:r");
            if !sign.is_empty() {
                self.page_field(sign, format);
            }
        }
    }

    fn field_sign(&mut self, kind: &str, format: &CharFormat, is_locked: bool) {
        self.xml.open("w:r");
        run_properties(&mut self.xml, self.document, format, &self.base);
        let lock = is_locked.then_some("1");
        self.xml.sparse("w:fldChar", &[("w:fldCharType", Some(kind)), ("w:fldLock", lock)]);
        self.xml.close("w:r");
    }

    /// Returns the id for [`Self::end_bookmark`], or `None` if the name is empty or taken.
    pub(crate) fn start_bookmark(&mut self, name: &str) -> Option<usize> {
        let (name, id) = (bookmark_name(name), self.bookmarks.len());
        (!name.is_empty() && self.bookmarks.insert(name.to_uppercase())).then(|| {
            self.xml.empty("w:bookmarkStart", &[("w:id", &id), ("w:name", &name)]);
            id
        })
    }

    pub(crate) fn end_bookmark(&mut self, id: usize) {
        self.xml.empty("w:bookmarkEnd", &[("w:id", &id)]);
    }
}

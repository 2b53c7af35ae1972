//! Writes a document as DOCX, with the tables, sections and page breaks that it has.
//!
//! Unlike the other renderers it reads the document and not its display lists, since Word lays the
//! pages out again. The layout gives it only the edges of cells and the stored values of fields.
//! The body's XML is compressed as it is written, and is never held whole.

mod blocks;
mod fields;
pub(super) mod in_text;
mod package;
mod pictures;
mod properties;
mod sections;
mod settings;
mod styles;
mod tables;
mod text;
mod xml;

use rustc_hash::FxHashSet;

use self::package::{Package, Relationships, word_type};
use self::pictures::Pictures;
use self::styles::Styles;
use self::xml::Xml;
use crate::layout::{FieldValues, Layout};
use crate::rtf::document::{CharFormat, Document, LandmarkKind, Loss};
use crate::{Diagnostic, Error, Length};

/// So much of the body's XML is compressed at a time.
const FLUSHED_BYTES: usize = 64 << 10;

/// Writes one DOCX from one document.
pub(crate) struct Writer<'d> {
    document: &'d Document<'d>,
    layout: &'d Layout<'d>,
    values: FieldValues<'d>,
    pub package: Package,
    /// What is written of the open part, and not yet in the package.
    pub xml: Xml,
    /// Those of the open part.
    pub relationships: Relationships,
    /// The format that the open paragraph's style gives its text.
    pub base: CharFormat,
    styles: Styles<'d>,
    pictures: Pictures<'d>,
    /// The names so far, in capitals.
    bookmarks: FxHashSet<String>,
    /// For each section, the elements that name its headers and footers.
    margin_references: Vec<Xml>,
    /// The source offset at which each open field's result ends, outermost first.
    open_fields: Vec<usize>,
    /// The landmarks before this source offset are written or passed over.
    offset: usize,
    in_margin: bool,
    /// That of the page whose header or footer is being written.
    top_margin: Length,
    /// The body block for whose page the values of fields are stored.
    block: usize,
    /// What is not carried over, each with more words on its first case and the source offset.
    omissions: Vec<(&'static str, String, usize)>,
    /// The source offset of the first row that is too wide for Word.
    too_many_cells: Option<usize>,
}

/// The document with the same pages, and warnings about what it lacks.
pub(crate) fn write_docx(
    document: &Document,
    layout: &Layout,
) -> Result<(Vec<u8>, Vec<Diagnostic>), Error> {
    let mut writer = Writer::new(document, layout);
    writer.omit_undrawn();
    writer.add_margins();
    writer.start_body();
    let last = document.sections.len() - 1;
    for (index, section) in document.sections.iter().enumerate() {
        let (blocks, width) = (section.blocks.clone(), section.format.column_width());
        writer.blocks(&document.body, blocks, width, (index < last).then_some(index));
    }
    writer.section_properties(last);
    writer.end_body();
    writer.part("styles", &writer.styles.part());
    writer.part("settings", &settings::settings(document));
    writer.part("fontTable", &settings::font_table(document));
    writer.finish()
}

impl<'d> Writer<'d> {
    pub(crate) fn new(document: &'d Document<'d>, layout: &'d Layout<'d>) -> Self {
        Self {
            document,
            layout,
            values: FieldValues::new(layout, None),
            package: Package::new(),
            xml: Xml::default(),
            relationships: Relationships::default(),
            base: CharFormat::default(),
            styles: Styles::new(document),
            pictures: Pictures::default(),
            bookmarks: FxHashSet::default(),
            margin_references: Vec::new(),
            open_fields: Vec::new(),
            offset: 0,
            in_margin: false,
            top_margin: Length::ZERO,
            block: 0,
            omissions: Vec::new(),
            too_many_cells: None,
        }
    }

    pub(crate) fn start_body(&mut self) {
        self.package.start("word/document.xml", &word_type("document.main"));
        self.xml = Xml::part("w:document");
        self.xml.open("w:body");
    }

    /// Moves the body's XML into the package, if there is much of it.
    pub(crate) fn flush(&mut self) {
        if !self.in_margin && self.xml.as_str().len() >= FLUSHED_BYTES {
            self.package.write(self.xml.as_str().as_bytes());
            self.xml.clear();
        }
    }

    pub(crate) fn end_body(&mut self) {
        self.xml.close("w:body");
        self.xml.close("w:document");
        self.package.write(std::mem::take(&mut self.xml).as_str().as_bytes());
        self.add_picture_files();
    }

    /// Adds a part such as `styles`, after the body has ended.
    pub(crate) fn part(&mut self, kind: &'static str, xml: &Xml) {
        self.package.add(&format!("word/{kind}.xml"), &word_type(kind), xml.as_str().as_bytes());
        self.relationships.add(kind, &format!("{kind}.xml"));
    }

    /// Warns that the DOCX lacks `what`, which stands at a source offset.
    pub(crate) fn omit(&mut self, what: &'static str, offset: usize) {
        self.omit_with(what, String::new(), offset);
    }

    fn omit_with(&mut self, what: &'static str, detail: String, offset: usize) {
        if self.omissions.iter().all(|(known, ..)| *known != what) {
            self.omissions.push((what, detail, offset));
        }
    }

    /// Warns of what the reader passes over.
    fn omit_undrawn(&mut self) {
        let document = self.document;
        for landmark in [false, true].map(|of| document.landmarks(0..usize::MAX, of)).concat() {
            if let LandmarkKind::Unread(unread) = landmark.kind
                && matches!(unread.loss, Loss::Look | Loss::Object)
            {
                self.omit(unread.what, landmark.start());
            }
        }
        if document.paragraph_formats.values().iter().any(|format| format.drawn.has_bar_tab) {
            self.omit("the line of a bar tab", document.root.start());
        }
    }

    pub(crate) fn finish(mut self) -> Result<(Vec<u8>, Vec<Diagnostic>), Error> {
        const REMEDY: &str = "Compare its pages with the RTF's in Word.";
        let document = self.document;
        let warning = |message: String, offset| {
            Diagnostic::warning("not-converted", message, REMEDY).at_byte(document.source, offset)
        };
        let mut warnings = Vec::new();
        for (what, detail, offset) in &self.omissions {
            warnings.push(warning(format!("the DOCX lacks {what}{detail}"), *offset));
        }
        let too_wide =
            "a row has more than the 63 cells that Word allows, so it may refuse the DOCX";
        warnings.extend(self.too_many_cells.map(|offset| warning(too_wide.into(), offset)));
        // What the reader does not understand, such as a column break, is not written either.
        for doubt in &document.doubts {
            if doubt.code != "not-understood" {
                warnings.push(doubt.clone());
            } else if self.omissions.iter().all(|(what, ..)| !doubt.message.contains(what)) {
                let message = format!("{}, and may differ in the DOCX", doubt.message);
                warnings.push(warning(message, doubt.place.byte.unwrap_or_default()));
            }
        }
        self.package.add_relationships("word/", "document.xml", &self.relationships);
        Ok((self.package.finish()?, warnings))
    }
}

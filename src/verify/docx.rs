//! Reads a DOCX back, and checks that it has each row, cell, paragraph, header and footer of its
//! document, in order and with their words.
//!
//! Both are spelt as lines of text, one for each row and for each paragraph outside a table. Hidden
//! text and blank paragraphs outside tables are left out, and so are the values of fields that Word
//! works out.

use std::io::{BufReader, Cursor};

use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;
use zip::ZipArchive;

use crate::Error;
use crate::rtf::Field;
use crate::rtf::document::{
    Block, CellPiece, Document, Margin, Merge, PAGE_FIELDS, PICTURE, PageKind, Paragraph, RunKind,
};

// XML can hold none of these, so no text has them.
const PARAGRAPH_END: char = '\u{1}';
const CELL_END: char = '\u{2}';
const ROW_END: char = '\u{3}';
const SECTION_END: &str = "\u{4}";

const BODY: &str = "word/document.xml";

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// The relationship ids of a section's headers and footers, by [`Margin`] and [`PageKind`].
type Margins = [[Option<String>; 3]; 2];

pub(crate) fn check(document: &Document, docx: &[u8]) -> Result<(), Error> {
    let mut archive = ZipArchive::new(Cursor::new(docx)).map_err(damaged)?;
    let body = document.sections.iter().flat_map(|section| {
        lines(document, &document.body[section.blocks.clone()], false)
            .chain([(0, SECTION_END.into())])
    });
    let sections = compare(document, &mut archive, BODY, body)?;

    let mut paths = FxHashMap::default();
    each_event(&mut archive, "word/_rels/document.xml.rels", |event| {
        if let Event::Empty(link) = event {
            paths.extend(attribute(&link, "Id").zip(attribute(&link, "Target")));
        }
        Ok(())
    })?;
    for margin in Margin::BOTH {
        for page in [PageKind::Usual, PageKind::First, PageKind::Even] {
            let (mut id, mut checked) = (None, (None, None));
            for (section, stated) in document.sections.iter().zip(&sections) {
                // A section that names none has that of the section before.
                id = stated[margin as usize][page as usize].as_ref().or(id);
                let pair = (section.story(margin, page), id.and_then(|id| paths.get(id)));
                match pair {
                    _ if pair == checked => {}
                    (Some(story), Some(path)) => {
                        let expected = lines(document, &document.stories[story].blocks, true);
                        compare(document, &mut archive, &format!("word/{path}"), expected)?;
                    }
                    _ => return Err(Error::unverified("a section has the wrong header or footer")),
                }
                checked = pair;
            }
        }
    }
    Ok(())
}

/// `expected` are the part's lines, each with its offset in the RTF.
fn compare(
    document: &Document,
    archive: &mut Archive,
    path: &str,
    mut expected: impl Iterator<Item = (usize, String)>,
) -> Result<Vec<Margins>, Error> {
    let mut next = |found: Option<&str>| match expected.next() {
        None if found.is_none() => Ok(()),
        None => Err(Error::unverified("the DOCX has a row or paragraph that the RTF lacks")),
        Some((_, line)) if Some(&line[..]) == found => Ok(()),
        Some((offset, _)) => {
            let failure = Error::unverified("a row or paragraph is not the same in the DOCX");
            Err(failure.at_byte(document.source, offset))
        }
    };
    let sections = read_part(archive, path, |line| next(Some(line)))?;
    next(None).map(|()| sections)
}

fn is_blank(line: &str) -> bool {
    line.chars().all(|letter| letter.is_whitespace() || letter == PARAGRAPH_END)
}

fn lines<'d>(
    document: &'d Document,
    blocks: &'d [Block],
    in_margin: bool,
) -> impl Iterator<Item = (usize, String)> {
    let line = move |block: &Block| {
        let mut spelling = Spelling { document, in_margin, line: String::new() };
        spelling.block(block);
        (block.span.start(), spelling.line)
    };
    blocks.iter().map(line).filter(|(_, line)| !is_blank(line))
}

/// Spells a block of the RTF.
struct Spelling<'d> {
    document: &'d Document<'d>,
    in_margin: bool,
    line: String,
}

impl Spelling<'_> {
    fn block(&mut self, block: &Block) {
        let document = self.document;
        let Some(row) = block.row() else { return self.paragraphs(document.paragraphs_of(block)) };
        let formats = &document.row_formats[row.format].cells;
        for (index, cell) in document.parts(block).enumerate() {
            let merge = formats.get(index).map(|format| format.horizontal_merge);
            if index == 0 || merge != Some(Merge::Covered) {
                self.cell(cell);
                self.line.push(CELL_END);
            }
        }
        self.line.extend((!document.cells(row).is_empty()).then_some(ROW_END));
    }

    fn cell(&mut self, cell: &[Paragraph]) {
        if !self.document.holds_table(cell) {
            return self.paragraphs(cell);
        }
        for piece in self.document.pieces(cell) {
            match piece {
                CellPiece::Text(paragraphs) => self.paragraphs(paragraphs),
                CellPiece::Table(rows) => rows.iter().for_each(|row| self.block(row)),
            }
        }
        if self.line.ends_with(ROW_END) {
            self.paragraphs(&cell[cell.len() - 1..]);
        }
    }

    fn paragraphs(&mut self, paragraphs: &[Paragraph]) {
        let document = self.document;
        for paragraph in paragraphs {
            for run in document.visible_runs(paragraph) {
                let text = document.run_text(run);
                match document.font(&document.char_formats[run.format]) {
                    _ if run.kind == RunKind::Verbatim => self.line.push_str(text),
                    _ if document.is_stand_in(run, self.in_margin) => {
                        self.line.extend(text.matches(PAGE_FIELDS));
                    }
                    Some(font) if font.is_symbol() => self.line.push_str(&font.spelling(text)),
                    _ => self.line.push_str(&text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")),
                }
            }
            self.line.push(PARAGRAPH_END);
        }
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::unverified(&format!("the DOCX cannot be read ({cause})"))
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    Some(element.try_get_attribute(name).ok()??.value.into())
}

fn each_event(
    archive: &mut Archive,
    path: &str,
    mut each: impl FnMut(Event) -> Result<(), Error>,
) -> Result<(), Error> {
    let part = archive.by_name(path).map_err(damaged)?;
    let mut reader = Reader::from_reader(BufReader::with_capacity(64 << 10, part));
    let mut buffer = Vec::new();
    loop {
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            event => each(event)?,
        }
        buffer.clear();
    }
}

fn read_part(
    archive: &mut Archive,
    path: &str,
    mut each: impl FnMut(&str) -> Result<(), Error>,
) -> Result<Vec<Margins>, Error> {
    let mut part = PartReader::default();
    each_event(archive, path, |event| {
        match event {
            Event::Start(element) => part.start(&element)?,
            Event::Empty(element) => {
                part.start(&element)?;
                part.end(element.name().as_ref(), &mut each)?;
            }
            Event::End(element) => part.end(element.name().as_ref(), &mut each)?,
            Event::Text(text) => part.text(&text),
            Event::GeneralRef(name) => part.text(resolve_xml_entity(&name).unwrap_or("\u{fffd}")),
            _ => {}
        }
        Ok(())
    })?;
    match part.fields.is_empty() {
        true => Ok(part.sections),
        false => Err(damaged("a field is never closed")),
    }
}

/// Spells the blocks of one part of the DOCX.
#[derive(Default)]
struct PartReader {
    line: String,
    open_tables: usize,
    in_paragraph: bool,
    in_run: bool,
    in_instruction: bool,
    is_hidden: bool,
    /// The open run is the stored value of a field.
    is_computed: bool,
    /// For each open field, its instruction while that is being read.
    fields: Vec<Option<String>>,
    sections: Vec<Margins>,
    ends_section: bool,
}

impl PartReader {
    fn start(&mut self, element: &BytesStart) -> Result<(), Error> {
        match element.name().as_ref() {
            "w:tbl" => self.open_tables += 1,
            "w:p" => self.in_paragraph = true,
            "w:r" => (self.in_run, self.is_hidden, self.is_computed) = (true, false, false),
            "w:vanish" => self.is_hidden = true,
            "w:noProof" => self.is_computed = true,
            "w:instrText" => self.in_instruction = true,
            "w:tab" | "w:ptab" => self.sign('\t'),
            "w:br" => self.sign('\n'),
            "w:softHyphen" => self.sign('\u{ad}'),
            "w:noBreakHyphen" => self.sign('\u{2011}'),
            "w:drawing" => self.sign(PICTURE),
            "w:sym" => {
                let code =
                    attribute(element, "w:char").and_then(|hex| u32::from_str_radix(&hex, 16).ok());
                self.sign(
                    code.and_then(char::from_u32).ok_or_else(|| damaged("a sign has no code"))?,
                );
            }
            "w:fldChar" => {
                self.field_sign(&attribute(element, "w:fldCharType").unwrap_or_default())?
            }
            "w:sectPr" => self.sections.push(Margins::default()),
            name @ ("w:headerReference" | "w:footerReference") => {
                let margin =
                    if name == "w:headerReference" { Margin::Header } else { Margin::Footer };
                let page = match attribute(element, "w:type").as_deref() {
                    Some("first") => PageKind::First,
                    Some("even") => PageKind::Even,
                    _ => PageKind::Usual,
                };
                if let Some(section) = self.sections.last_mut() {
                    section[margin as usize][page as usize] = attribute(element, "r:id");
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn field_sign(&mut self, kind: &str) -> Result<(), Error> {
        if kind == "begin" {
            self.fields.push(Some(String::new()));
            return Ok(());
        }
        let instruction = self.fields.pop().ok_or_else(|| damaged("a field is never opened"))?;
        let sign = instruction.and_then(|instruction| Field::parse(&instruction).page_sign());
        if let Some(sign) = sign.filter(|_| !matches!(self.fields.last(), Some(Some(_)))) {
            self.sign(sign);
        }
        self.fields.extend((kind == "separate").then_some(None));
        Ok(())
    }

    fn sign(&mut self, sign: char) {
        self.text(sign.encode_utf8(&mut [0; 4]));
    }

    fn text(&mut self, text: &str) {
        match self.fields.last_mut() {
            Some(Some(instruction)) if self.in_instruction => instruction.push_str(text),
            _ if self.in_run && !self.is_hidden && !self.is_computed => self.line.push_str(text),
            _ => {}
        }
    }

    fn end(
        &mut self,
        name: &str,
        each: &mut impl FnMut(&str) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let ends_line = match name {
            "w:p" => self.open_tables == 0,
            "w:tr" => self.open_tables == 1,
            _ => false,
        };
        match name {
            "w:r" => self.in_run = false,
            "w:instrText" => self.in_instruction = false,
            "w:p" => {
                self.in_paragraph = false;
                self.line.push(PARAGRAPH_END);
            }
            "w:tc" if self.line.ends_with(PARAGRAPH_END) => self.line.push(CELL_END),
            "w:tc" => return Err(damaged("a cell does not end in a paragraph")),
            "w:tr" => self.line.push(ROW_END),
            "w:tbl" => self.open_tables -= 1,
            "w:sectPr" => self.ends_section = true,
            _ => {}
        }
        if ends_line {
            if !is_blank(&self.line) {
                each(&self.line)?;
            }
            self.line.clear();
        }
        if !self.in_paragraph && std::mem::take(&mut self.ends_section) {
            each(SECTION_END)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};

    use super::*;

    const REPORT: &[u8] =
        br"{\rtf1{\header Title \chpgn\par}\trowd\cellx900\cellx1800\intbl 12\cell\cell\row
        \trowd\cellx900\intbl 34\cell\row\pard Note\par\sect{\header Other\par}End\par}";

    /// Why the report's DOCX is refused, once the first match of `old` in a part is `new`.
    fn refusal(part: &str, old: &str, new: &str) -> String {
        let docx = crate::docx(REPORT, &Default::default(), &Default::default()).unwrap().bytes;
        let mut archive = ZipArchive::new(Cursor::new(docx)).unwrap();
        let mut changed = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for index in 0..archive.len() {
            let (mut file, mut xml) = (archive.by_index(index).unwrap(), String::new());
            file.read_to_string(&mut xml).unwrap();
            let path = file.name().unwrap().to_string();
            if path == format!("word/{part}.xml") {
                xml = regex::Regex::new(old).unwrap().replace(&xml, new).into();
            }
            changed.start_file(path, zip::write::SimpleFileOptions::default()).unwrap();
            changed.write_all(xml.as_bytes()).unwrap();
        }
        let changed = changed.finish().unwrap().into_inner();
        let failure = check(&Document::read(REPORT).unwrap(), &changed).expect_err(old);
        failure.refused_for().unwrap().into()
    }

    #[test]
    fn a_changed_lost_or_added_line_is_refused() {
        for (part, old, new) in [
            ("document", ">12<", ">13<"),
            ("document", "<w:r><w:t>12", "<w:r><w:rPr><w:vanish/></w:rPr><w:t>12"),
            ("document", "<w:tr>.*?</w:tr>", ""),
            ("document", "(<w:tr>.*?</w:tr>)(<w:tr>.*?</w:tr>)", "$2$1"),
            ("document", "(</w:tc>)<w:tc>.*?</w:tc>", "$1"),
            ("document", "<w:sectPr>.*?</w:sectPr>", ""),
            ("document", "rId2", "rId1"),
            ("document", "<w:headerReference[^>]*>", ""),
            ("header1", " PAGE ", " NUMPAGES "),
            ("header2", "<w:p>.*</w:p>", "$0$0"),
        ] {
            let cause = refusal(part, old, new);
            assert!(
                cause.contains("row or paragraph") || cause.contains("header"),
                "{old}: {cause}"
            );
        }
    }

    /// The Open XML SDK's validator misses both.
    #[test]
    fn a_cell_without_a_paragraph_and_an_open_field_are_refused() {
        assert!(refusal("document", "<w:p>.*?</w:p>", "").contains("does not end in a paragraph"));
        assert!(
            refusal("header1", r#"<w:fldChar w:fldCharType="end"/>"#, "").contains("never closed")
        );
    }
}

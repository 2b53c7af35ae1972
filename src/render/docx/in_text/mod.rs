//! Writes a document that was put together for a study report: in a few named styles, with
//! captions, and with no word of pages.

mod role;
mod styles;
mod template;

use std::ops::Range;

pub(crate) use self::role::{Look, Role};
pub(crate) use self::styles::StyleSheet;
pub use self::template::Template;
use super::package::word_type;
use super::tables::{
    CellPlace, TableLook, cell_properties, padding, row_properties, table_properties,
};
use super::text::Placing;
use super::{Writer, sections, settings};
use crate::layout::Layout;
use crate::rtf::document::{Align, Block, Document, Side};
use crate::{Diagnostic, Error, Length};

/// What some blocks of the body are. Together they cover it, in order.
pub(crate) enum Passage {
    Paragraph(Role),
    Caption(CaptionMarks),
    /// With the widths of its columns. Each cell ends where a column does.
    Table {
        rows: usize,
        widths: Vec<Length>,
    },
}

/// The parts of a caption that Word must know. The ranges count its runs.
pub(crate) struct CaptionMarks {
    pub bookmark: (String, Range<usize>),
    /// The name of a sequence, and the run that has the caption's number in it.
    pub sequence: Option<(String, usize)>,
}

pub(crate) fn write_in_text(
    document: &Document,
    layout: &Layout,
    passages: &[Passage],
    sheet: &StyleSheet,
) -> Result<(Vec<u8>, Vec<Diagnostic>), Error> {
    let mut writer = Writer::new(document, layout);
    writer.omit_undrawn();
    writer.start_body();
    let mut rest = &document.body[..];
    for passage in passages {
        let count = if let Passage::Table { rows, .. } = passage { *rows } else { 1 };
        let blocks = rest.split_off(..count).unwrap_or_default();
        match passage {
            Passage::Table { widths, .. } => writer.in_text_table(blocks, widths, sheet),
            Passage::Caption(marks) => writer.caption(&blocks[0], marks, sheet),
            Passage::Paragraph(role) => {
                writer.impose(sheet, *role);
                writer.paragraph(&document.paragraphs_of(&blocks[0])[0], Placing::default());
            }
        }
        writer.flush();
    }
    writer.xml.nest("w:sectPr", |xml| sections::paper(xml, &document.sections[0].format));
    writer.end_body();
    let styles = sheet.part(document);
    let carried = sheet.template.iter().flat_map(|template| &template.parts);
    for (kind, part) in carried.map(|(kind, part)| (*kind, part)).chain([("styles", &styles)]) {
        let content_type = match kind {
            "theme" => "application/vnd.openxmlformats-officedocument.theme+xml".into(),
            _ => word_type(kind),
        };
        writer.package.add(&format!("word/{kind}.xml"), &content_type, part.as_bytes());
        writer.relationships.add(kind, &format!("{kind}.xml"));
    }
    writer.part("settings", &settings::modern_settings());
    writer.part("fontTable", &settings::font_table(document));
    writer.finish()
}

impl Writer<'_> {
    /// The paragraphs from here on are in the style for `role`.
    fn impose(&mut self, sheet: &StyleSheet, role: Role) {
        let style = &sheet.styles[role as usize];
        self.styles.impose(&style.id, style.look.letters, &style.look.paragraph);
    }

    fn caption(&mut self, block: &Block, marks: &CaptionMarks, sheet: &StyleSheet) {
        let (document, (name, marked)) = (self.document, &marks.bookmark);
        let paragraph = &document.paragraphs_of(block)[0];
        let mark = &document.char_formats[paragraph.mark];
        self.impose(sheet, Role::Caption);
        let format = &document.paragraph_formats[paragraph.format];
        self.start_paragraph(format, [mark, mark], Placing::default());
        let mut bookmark = self.start_bookmark(name);
        for (position, run) in document.runs(paragraph).iter().enumerate() {
            match marks.sequence.as_ref().filter(|(_, number)| *number == position) {
                Some((name, _)) => self.sequence_field(name, run),
                None => self.run(run),
            }
            let ending = bookmark.take_if(|_| position + 1 == marked.end);
            ending.into_iter().for_each(|id| self.end_bookmark(id));
        }
        bookmark.into_iter().for_each(|id| self.end_bookmark(id));
        self.xml.close("w:p");
    }

    fn in_text_table(&mut self, blocks: &[Block], widths: &[Length], sheet: &StyleSheet) {
        let document = self.document;
        let formats = blocks.iter().filter_map(|block| document.row_format(block));
        let usual = formats.clone().next_back().map(|last| padding(last, 0)).unwrap_or_default();
        let look = TableLook {
            align: formats.clone().next_back().map_or(Align::Center, |last| last.align),
            indent: Length::ZERO,
            padding: usual,
            is_fixed: true,
            style: sheet.table.clone(),
        };
        self.xml.open("w:tbl");
        table_properties(&mut self.xml, &look, widths);
        let edges = widths.iter().scan(Length::ZERO, |edge, width| {
            *edge += *width;
            Some(*edge)
        });
        let edges: Vec<_> = edges.collect();
        let columns_to = |edge: Length| edges.partition_point(|right| *right <= edge);
        for (block, format) in blocks.iter().zip(formats) {
            self.impose(sheet, if format.is_heading { Role::Header } else { Role::Cell });
            if format.cells.len() > super::tables::WORD_CELLS_IN_ROW {
                self.too_many_cells.get_or_insert(self.offset);
            }
            self.xml.open("w:tr");
            row_properties(&mut self.xml, format, Default::default());
            for (index, (cell, paragraphs)) in
                format.cells.iter().zip(document.parts(block)).enumerate()
            {
                let (left, own) = (format.left_of(index), padding(format, index));
                let place = CellPlace {
                    width: cell.right - left,
                    span: columns_to(cell.right) - columns_to(left),
                    padding: (own != usual).then_some(own),
                };
                self.xml.open("w:tc");
                cell_properties(&mut self.xml, document, cell, &place);
                let room = place.width - own[Side::Left] - own[Side::Right];
                self.cell_content(paragraphs, room, Placing::default());
                self.xml.close("w:tc");
            }
            self.xml.close("w:tr");
            self.flush();
        }
        self.xml.close("w:tbl");
    }
}

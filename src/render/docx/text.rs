//! Writes paragraphs and their runs.

use std::borrow::Cow;

use super::Writer;
use super::properties::{font_name, marked_run_properties, paragraph_properties, run_properties};
use super::xml::is_forbidden;
use crate::charset::private_byte;
use crate::rtf::document::{
    CharFormat, Document, FrameOffset, FrameOrigin, FramePlace, Paragraph, ParagraphFormat, Run,
    RunKind,
};

/// The micro sign, and the Greek letter that many type for it.
const MICRO: [char; 2] = ['\u{b5}', '\u{3bc}'];

/// What a paragraph's neighbours decide for it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Placing {
    pub in_cell: bool,
    pub breaks_before: bool,
    pub keeps_with_next: bool,
    /// The section that ends with it.
    pub ends_section: Option<usize>,
    /// A paragraph follows, into which the result of a field may run on.
    pub is_followed: bool,
}

impl Writer<'_> {
    pub(crate) fn paragraph(&mut self, paragraph: &Paragraph, placing: Placing) {
        let document = self.document;
        let runs = document.visible_runs(paragraph).filter(|run| run.kind != RunKind::Picture);
        let longest = runs.max_by_key(|run| document.run_bytes(run).len());
        let text = &document.char_formats[longest.map_or(paragraph.mark, |run| run.format)];
        let mark = &document.char_formats[paragraph.mark];
        self.start_paragraph(&document.paragraph_formats[paragraph.format], [text, mark], placing);
        self.content(paragraph, self.offset);
        if placing.is_followed {
            self.end_fields(paragraph.end());
        } else {
            self.end_fields(usize::MAX);
        }
        self.xml.close("w:p");
    }

    /// Opens a `w:p` in the style for its usual `text`.
    pub(super) fn start_paragraph(
        &mut self,
        format: &ParagraphFormat,
        [text, mark]: [&CharFormat; 2],
        placing: Placing,
    ) {
        let mut format = Cow::Borrowed(format);
        let keeps = format.keep_with_next || placing.keeps_with_next;
        // A frame in a cell would make its whole table float.
        let wanted = (placing.breaks_before, keeps, format.framed && !placing.in_cell);
        if wanted != (format.page_break_before, format.keep_with_next, format.framed) {
            let format = format.to_mut();
            (format.page_break_before, format.keep_with_next, format.framed) = wanted;
        }
        // In a header, Word counts a frame's place from the stated margin, and LibreOffice from the
        // header's foot. Both agree on the paper's edge.
        if let FramePlace {
            down_from: FrameOrigin::Margins,
            down: FrameOffset::FromStart(down),
            ..
        } = format.drawn.frame
            && self.in_margin
        {
            let frame = &mut format.to_mut().drawn.frame;
            (frame.down_from, frame.down) =
                (FrameOrigin::Paper, FrameOffset::FromStart(self.top_margin + down));
        }
        let style = self.styles.of(&format, text, placing.in_cell);
        self.base = style.text;
        self.xml.open("w:p");
        self.xml.open("w:pPr");
        self.xml.value("w:pStyle", &style.id);
        paragraph_properties(&mut self.xml, self.document, &format, &style.paragraph);
        run_properties(&mut self.xml, self.document, mark, &self.base);
        placing.ends_section.into_iter().for_each(|section| self.section_properties(section));
        self.xml.close("w:pPr");
    }

    /// Writes a paragraph's runs, among the bookmarks and fields that follow the source offset
    /// `since`. A field whose result goes on is left for [`Self::end_fields`].
    pub(crate) fn content(&mut self, paragraph: &Paragraph, since: usize) {
        let document = self.document;
        self.offset = paragraph.end() + 1;
        let mut landmarks = document.landmarks(since..self.offset, self.in_margin);
        let mut runs = document.runs(paragraph);
        while let Some(first) = runs.first() {
            let passed = landmarks.partition_point(|one| one.offset() < first.source.end());
            let before = landmarks.split_off(..passed).unwrap_or_default();
            before.iter().for_each(|landmark| self.landmark(landmark));
            self.end_fields(first.source.end().saturating_sub(1));
            // `a\u8805?b` is three runs in the RTF.
            let next = landmarks.first().map(|landmark| landmark.offset());
            let until = next.into_iter().chain(self.open_fields.last().copied()).min();
            let joins = |run: &&Run| {
                matches!(run.kind, RunKind::Verbatim | RunKind::Decoded)
                    && run.format == first.format
                    && alignment_tab(document, run).is_none()
                    && until.is_none_or(|until| run.source.end() <= until)
            };
            let count = runs.iter().take_while(joins).count().max(1);
            match runs.split_off(..count).unwrap_or_default() {
                [only] => self.run(only),
                all => {
                    let text = String::from_iter(all.iter().map(|run| document.run_text(run)));
                    self.text(&text, &document.char_formats[first.format]);
                }
            }
        }
        landmarks.iter().for_each(|landmark| self.landmark(landmark));
    }

    /// Writes text, a picture or a page number. Any other field is written from its landmark.
    pub(crate) fn run(&mut self, run: &Run) {
        let (document, text) = (self.document, self.document.run_text(run));
        let format = &document.char_formats[run.format];
        match run.kind {
            RunKind::Picture => self.picture(run),
            RunKind::Field if document.is_stand_in(run, self.in_margin) => {}
            RunKind::Field if self.page_field(text, format) => {}
            _ => match alignment_tab(document, run) {
                None => self.text(text, format),
                Some([origin, side]) => self.xml.nest("w:r", |xml| {
                    run_properties(xml, document, format, &self.base);
                    let place =
                        [("w:relativeTo", origin), ("w:alignment", side), ("w:leader", "none")];
                    xml.sparse("w:ptab", &place.map(|(name, value)| (name, Some(value))));
                }),
            },
        }
    }

    pub(crate) fn text(&mut self, text: &str, format: &CharFormat) {
        self.marked_text(text, format, false);
    }

    pub(super) fn marked_text(&mut self, text: &str, format: &CharFormat, is_computed: bool) {
        if text.is_empty() {
            return;
        }
        // In capitals, LibreOffice draws "5 µg" as "5 ΜG", which reads as milligrams.
        if (format.capitals || format.small_capitals) && text.contains(MICRO) {
            let plain = CharFormat { capitals: false, small_capitals: false, ..*format };
            for piece in text.split_inclusive(MICRO) {
                let (words, sign) = piece.split_at(piece.trim_end_matches(MICRO).len());
                self.marked_text(words, format, is_computed);
                self.marked_text(sign, &plain, is_computed);
            }
            return;
        }
        let document = self.document;
        let signs = document.font(format).filter(|font| font.is_symbol());
        let text = signs.map_or(Cow::Borrowed(text), |font| font.spelling(text).into());
        if text.contains(is_forbidden) {
            self.omit("a character that XML forbids", self.offset.saturating_sub(1));
        }
        let xml = &mut self.xml;
        xml.open("w:r");
        marked_run_properties(xml, document, format, &self.base, is_computed);
        let is_sign = |letter| signs.is_some() && private_byte(letter).is_some();
        let is_element = |letter| element_for(letter).is_some() || is_sign(letter);
        for piece in text.split_inclusive(is_element) {
            let last = piece.chars().next_back().filter(|last| is_element(*last));
            let letters = &piece[..piece.len() - last.map_or(0, char::len_utf8)];
            if !letters.is_empty() {
                match letters.trim().len() == letters.len() {
                    true => xml.open("w:t"),
                    false => xml.open_with("w:t", &[("xml:space", &"preserve")]),
                }
                xml.text(letters);
                xml.close("w:t");
            }
            let Some(last) = last else { continue };
            if let Some(name) = element_for(last) {
                xml.empty(name, &[]);
            } else {
                let (font, code) =
                    (font_name(document, format), format!("{:04X}", u32::from(last)));
                xml.empty("w:sym", &[("w:font", &font), ("w:char", &code)]);
            }
        }
        xml.close("w:r");
    }
}

/// What a tab such as pharmaRTF's `\pmartabqr` counts from, and its side. It ignores the tab stops.
fn alignment_tab(document: &Document, run: &Run) -> Option<[&'static str; 2]> {
    let word = run.source.of(document.source).trim_ascii_end();
    let (origin, side) = match word.split_last().filter(|_| run.kind == RunKind::Decoded)? {
        (side, br"\pmartabq") => ("margin", side),
        (side, br"\pindtabq") => ("indent", side),
        _ => return None,
    };
    match side {
        b'c' => Some([origin, "center"]),
        b'r' => Some([origin, "right"]),
        _ => None,
    }
}

fn element_for(character: char) -> Option<&'static str> {
    match character {
        '\t' => Some("w:tab"),
        '\n' => Some("w:br"),
        '\u{ad}' => Some("w:softHyphen"),
        '\u{2011}' => Some("w:noBreakHyphen"),
        _ => None,
    }
}

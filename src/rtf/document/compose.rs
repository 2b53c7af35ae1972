//! Puts a new body together from the text of the old, so that it can be measured and written like
//! one that was read.
//!
//! Its blocks have no source, so nothing can be spliced into them.

use std::ops::Range;

use super::arena::Share;
use super::{
    Block, Cell, CharFormat, Content, Document, Ending, Font, Id, LandmarkKind, Paragraph,
    ParagraphFormat, Row, RowFormat, Run, RunKind, Section, SectionFormat, Side,
};
use crate::Length;
use crate::rtf::syntax::Span;

/// A paragraph's visible text with its formats, which can be cut and joined.
#[derive(Clone)]
pub(crate) struct Excerpt {
    text: String,
    /// Each with the end of its share of `text`.
    runs: Vec<(Run, usize)>,
    /// The paragraph that it was taken from.
    pub origin: Paragraph,
}

impl Default for Excerpt {
    fn default() -> Self {
        let origin =
            Paragraph { format: Id::default(), mark: Id::default(), end: 0, runs: Share::NONE };
        Self { text: String::new(), runs: Vec::new(), origin }
    }
}

impl Run {
    /// False for [words that were added](Excerpt::append_plain).
    pub(crate) fn is_of_source(&self) -> bool {
        self.source != Span::default()
    }
}

impl Excerpt {
    /// Without the stand-ins for fields whose values are not in the file, such as a date's.
    pub(crate) fn of(document: &Document, paragraph: &Paragraph) -> Self {
        let mut excerpt = Self { text: String::new(), runs: Vec::new(), origin: *paragraph };
        for run in document.visible_runs(paragraph) {
            // A page number or a symbol is one character.
            let text = document.run_text(run);
            if run.kind != RunKind::Field || text.chars().nth(1).is_none() {
                excerpt.add(*run, text);
            }
        }
        excerpt
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn runs(&self) -> impl Iterator<Item = (&Run, &str)> {
        let starts = [0].into_iter().chain(self.runs.iter().map(|(_, end)| *end));
        self.runs.iter().zip(starts).map(|((run, end), start)| (run, &self.text[start..*end]))
    }

    fn add(&mut self, run: Run, text: &str) {
        if !text.is_empty() {
            self.text.push_str(text);
            self.runs.push((run, self.text.len()));
        }
    }

    pub(crate) fn slice(&self, bytes: Range<usize>) -> Self {
        let mut slice = Self { text: String::new(), runs: Vec::new(), origin: self.origin };
        let mut start = bytes.start;
        for (run, end) in &self.runs[self.runs.partition_point(|(_, end)| *end <= bytes.start)..] {
            slice.add(*run, &self.text[start..bytes.end.min(*end)]);
            start = *end;
            if start >= bytes.end {
                break;
            }
        }
        slice
    }

    /// The slice that `part` is of [`Self::text`].
    pub(crate) fn part(&self, part: &str) -> Self {
        let start = nom::Offset::offset(self.text(), part);
        self.slice(start..start + part.len())
    }

    pub(crate) fn trimmed(&self) -> Self {
        self.part(self.text.trim())
    }

    /// `cuts` are in order.
    pub(crate) fn without(&self, cuts: impl IntoIterator<Item = Range<usize>>) -> Self {
        let (mut rest, mut start) = (self.slice(0..0), 0);
        for cut in cuts.into_iter().chain(std::iter::once(self.text.len()..self.text.len())) {
            rest.append(&self.slice(start..cut.start.max(start)));
            start = cut.end.max(start);
        }
        rest
    }

    pub(crate) fn append(&mut self, more: &Self) {
        more.runs().for_each(|(run, text)| self.add(*run, text));
    }

    /// Adds words that the source lacks, in no format of their own.
    pub(crate) fn append_plain(&mut self, text: &str) {
        let (format, kind, source) = (Id::default(), RunKind::Decoded, Span::default());
        self.add(Run { format, kind, source, is_blank: false, text: 0 }, text);
    }
}

impl Document<'_> {
    /// The number of the font with this name, which is added if the file has none.
    pub(crate) fn font_named(&mut self, name: &str) -> i32 {
        let same = self.fonts.iter().filter(|(_, font)| font.name == name && !font.is_symbol());
        same.map(|(number, _)| *number).min().unwrap_or_else(|| {
            let number = (0..).find(|number| !self.fonts.contains_key(&(i32::MIN + number)));
            let number = i32::MIN + number.unwrap_or(0);
            self.fonts.insert(number, Font { name: name.into(), ..Font::default() });
            number
        })
    }

    /// `restyled` gives each run's new format from its old one, which is `None` for the paragraph
    /// mark and for words that the source lacks.
    pub(crate) fn new_paragraph(
        &mut self,
        excerpt: &Excerpt,
        format: ParagraphFormat,
        restyled: impl Fn(&Self, Option<CharFormat>) -> CharFormat,
    ) -> Paragraph {
        let mut runs = Vec::new();
        for (run, text) in excerpt.runs() {
            let old = run.is_of_source().then(|| self.char_formats[run.format]);
            let format = self.char_formats.intern(restyled(self, old));
            let kind = if run.kind == RunKind::Verbatim { RunKind::Decoded } else { run.kind };
            let (is_blank, position) = (text.trim().is_empty(), self.decoded.len() as u32);
            self.decoded.push(Span::new(self.text.len(), self.text.len() + text.len()));
            self.text.push_str(text);
            runs.push(Run { format, kind, source: run.source, is_blank, text: position });
        }
        let mark = self.char_formats.intern(restyled(self, None));
        let format = self.paragraph_formats.intern(format);
        Paragraph { format, mark, runs: self.runs.add(runs), ..excerpt.origin }
    }

    /// If a run is a picture that is wider or taller than this, scales it down in proportion.
    pub(crate) fn shrink_picture(&mut self, run: &Run, width: Length, height: Length) {
        let found = self.pictures.binary_search_by_key(&run.source.start(), |it| it.span.start());
        let Some(position) = found.ok().filter(|_| run.kind == RunKind::Picture) else { return };
        let picture = &mut self.pictures[position];
        let scale = width.per_mille_of(picture.width).min(height.per_mille_of(picture.height));
        let scaled = |length: Length| length * scale.clamp(1, 1000) / 1000;
        (picture.width, picture.height) = (scaled(picture.width), scaled(picture.height));
        Side::ALL
            .into_iter()
            .for_each(|side| picture.cropped[side] = scaled(picture.cropped[side]));
    }

    pub(crate) fn new_block(&mut self, paragraph: Paragraph) -> Block {
        let position = self.paragraphs.len() as u32;
        self.paragraphs.add([paragraph]);
        sourceless(Content::Paragraph(position, Ending::Mark))
    }

    /// No cell may be without a paragraph.
    pub(crate) fn new_row(&mut self, format: RowFormat, cells: Vec<Vec<Paragraph>>) -> Block {
        let (first_cell, cell_count) = (self.cells.len() as u32, cells.len() as u16);
        for paragraphs in cells {
            self.cells.push(Cell { paragraphs: self.paragraphs.add(paragraphs) });
        }
        let format = self.row_formats.intern(format);
        let row = Row { format, is_defined: true, is_ended: true, first_cell, cell_count };
        sourceless(Content::Row(row))
    }

    /// Makes `body` all of the document: one section, with no page header or footer, and with
    /// links and bookmarks as plain text.
    pub(crate) fn replace_body(&mut self, body: Vec<Block>, format: SectionFormat) {
        self.sections = vec![Section { format, blocks: 0..body.len(), ..Section::default() }];
        (self.body, self.stories) = (body, Vec::new());
        self.stories_by_kind = Default::default();
        // What is not read must still be warned of.
        for landmarks in &mut self.landmarks {
            landmarks.retain(|landmark| matches!(landmark.kind, LandmarkKind::Unread(_)));
        }
    }
}

fn sourceless(content: Content) -> Block {
    Block { span: Span::default(), context: Id::default(), content }
}

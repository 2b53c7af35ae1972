//! Sets text in the styles of the result. It keeps what may carry a meaning, such as a superscript,
//! italics or a colour.

use crate::Length;
use crate::render::{Look, Passage, Role, StyleSheet};
use crate::rtf::document::{
    Align, Block, CharFormat, Document, Excerpt, Paper, Paragraph, ParagraphFormat, Script, Side,
};

/// A figure leaves this much of the page for its caption and footnotes.
const AROUND_FIGURE: Length = Length::twips(1800);

/// Puts the new body together.
pub(super) struct Composer<'c, 'd> {
    pub document: &'c mut Document<'d>,
    pub sheet: &'c StyleSheet<'c>,
    /// By [`Role`], the format that most of the report's text in it has.
    usual: [CharFormat; Role::ALL.len()],
    pub paper: Paper,
    /// Text takes the font and size of its style, and does not keep the report's.
    pub has_house_type: bool,
    /// The lines of plain text whose spaces make columns.
    pub typed: Vec<Paragraph>,
    body: Vec<Block>,
    passages: Vec<Passage>,
}

/// How one paragraph is set.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub role: Role,
    pub keeps_type: bool,
    /// It stands on the author's shading, against which its colour was chosen.
    pub is_shaded: bool,
    /// The widest that a picture in it may be.
    pub room: Length,
}

impl<'c, 'd> Composer<'c, 'd> {
    pub(super) fn new(
        document: &'c mut Document<'d>,
        sheet: &'c StyleSheet,
        usual: [CharFormat; Role::ALL.len()],
        paper: Paper,
        has_house_type: bool,
    ) -> Self {
        let (typed, body, passages) = Default::default();
        Self { document, sheet, usual, paper, has_house_type, typed, body, passages }
    }

    pub(super) fn text_height(&self) -> Length {
        let margin = |side: Side| self.paper.margins[side].max(-self.paper.margins[side]);
        self.paper.height - margin(Side::Top) - margin(Side::Bottom)
    }

    pub(super) fn add(&mut self, passage: Passage, blocks: Vec<Block>) {
        if matches!(passage, Passage::Table { .. }) {
            self.end_table();
            // A footnote that touched the next table would read as its title.
            if matches!(self.passages.last(), Some(Passage::Paragraph(Role::Footnote))) {
                self.add_line(&Excerpt::default(), Role::Text, false);
            }
        }
        self.passages.push(passage);
        self.body.extend(blocks);
    }

    /// Two tables that touch would be one to Word, and a document cannot end in one.
    fn end_table(&mut self) {
        if matches!(self.passages.last(), Some(Passage::Table { .. })) {
            self.add_line(&Excerpt::default(), Role::Text, false);
        }
    }

    pub(super) fn finish(mut self) -> (Vec<Block>, Vec<Passage>) {
        self.end_table();
        if self.body.is_empty() {
            self.add_line(&Excerpt::default(), Role::Text, false);
        }
        (self.body, self.passages)
    }

    /// A title or a footnote, which stands where its style puts it.
    pub(super) fn add_line(&mut self, line: &Excerpt, role: Role, keep_with_next: bool) {
        let paragraph = self.line(line, role, keep_with_next);
        self.add_paragraph(Passage::Paragraph(role), paragraph);
    }

    pub(super) fn line(&mut self, line: &Excerpt, role: Role, keep_with_next: bool) -> Paragraph {
        let format = ParagraphFormat { keep_with_next, ..self.sheet.look(role).paragraph.clone() };
        let keeps_type = !self.has_house_type && role == Role::Footnote;
        self.paragraph(line, format, Setting { keeps_type, ..self.setting(role) })
    }

    pub(super) fn add_text(&mut self, text: &Excerpt, keep_with_next: bool) {
        let format = ParagraphFormat { keep_with_next, ..self.placed_as_it_was(text, Role::Text) };
        let paragraph = self.paragraph(text, format, self.setting(Role::Text));
        self.add_paragraph(Passage::Paragraph(Role::Text), paragraph);
    }

    pub(super) fn add_typed(&mut self, line: &Excerpt, keep_with_next: bool) {
        let (space_before, space_after) = Default::default();
        let format = ParagraphFormat {
            space_before,
            space_after,
            keep_with_next,
            ..self.placed_as_it_was(line, Role::Cell)
        };
        let setting = Setting { keeps_type: true, ..self.setting(Role::Cell) };
        let paragraph = self.paragraph(line, format, setting);
        self.typed.push(paragraph);
        self.add_paragraph(Passage::Paragraph(Role::Cell), paragraph);
    }

    pub(super) fn add_paragraph(&mut self, passage: Passage, paragraph: Paragraph) {
        let block = self.document.new_block(paragraph);
        self.add(passage, vec![block]);
    }

    pub(super) fn setting(&self, role: Role) -> Setting {
        let (keeps_type, room) = (!self.has_house_type, self.paper.text_width());
        Setting { role, keeps_type, is_shaded: false, room }
    }

    /// The style's spacing, with the author's alignment, indents, tab stops and rules.
    pub(super) fn placed_as_it_was(&self, text: &Excerpt, role: Role) -> ParagraphFormat {
        let (style, old) = (
            &self.sheet.look(role).paragraph,
            &self.document.paragraph_formats[text.origin.format],
        );
        if text.text().is_empty() {
            return style.clone();
        }
        let mut format = ParagraphFormat {
            align: if old.align == Align::Left && role == Role::Text {
                style.align
            } else {
                old.align
            },
            left_indent: old.left_indent,
            right_indent: old.right_indent,
            first_indent: old.first_indent,
            tabs: old.tabs.clone(),
            borders: old.borders,
            ..style.clone()
        };
        (format.drawn.leaders, format.drawn.shading) =
            (old.drawn.leaders.clone(), old.drawn.shading);
        format.drawn.background = self.unless_white(old.drawn.background);
        format
    }

    /// SAS shades every cell white, which would cover a table style's shading.
    pub(super) fn unless_white(&self, color: u16) -> u16 {
        if rgb(self.document, color) == Some([255; 3]) { 0 } else { color }
    }

    pub(super) fn paragraph(
        &mut self,
        text: &Excerpt,
        format: ParagraphFormat,
        setting: Setting,
    ) -> Paragraph {
        let tallest = (self.text_height() - AROUND_FIGURE).max(self.text_height() / 2);
        for (run, _) in text.runs() {
            self.document.shrink_picture(run, setting.room, tallest);
        }
        let is_shaded = setting.is_shaded || format.drawn.background != 0;
        let (look, setting) = (self.sheet.look(setting.role), Setting { is_shaded, ..setting });
        let usual = self.usual[setting.role as usize];
        self.document.new_paragraph(text, format, |document, old| {
            old.map_or(look.letters, |old| restyled(document, old, usual, look, setting))
        })
    }
}

fn rgb(document: &Document, color: u16) -> Option<[u8; 3]> {
    document.colors.get(usize::from(color)).copied().flatten()
}

fn restyled(
    document: &Document,
    old: CharFormat,
    usual: CharFormat,
    look: &Look,
    setting: Setting,
) -> CharFormat {
    let (style, mut new) = (look.letters, old);
    // SAS sets all its titles and footnotes in bold italics, which stresses nothing.
    let is_body = matches!(setting.role, Role::Cell | Role::Text);
    new.bold = style.bold || (old.bold && (is_body || !usual.bold));
    new.italic = style.italic || (old.italic && (is_body || !usual.italic));
    new.capitals |= style.capitals;
    if !setting.keeps_type {
        // Small type that is raised by hand would be full size here.
        if old.script == Script::Baseline && old.raised != Length::ZERO {
            new.script = if old.raised > Length::ZERO { Script::Super } else { Script::Sub };
        }
        (new.half_points, new.raised) = (style.half_points, Length::ZERO);
        (new.letter_spacing, new.width_percent) = (Length::ZERO, 100);
        new.font = if document.is_symbol_font(&old) { old.font } else { style.font };
    }
    if rgb(document, old.background) == Some([255; 3]) {
        new.background = 0;
    }
    // A title's colour is its style's. Elsewhere black is no colour, and white needs its ground.
    let is_title = matches!(setting.role, Role::Caption | Role::Subtitle);
    let is_plain = match rgb(document, old.color) {
        Some([0, 0, 0]) => true,
        Some([255, 255, 255]) => setting.role == Role::Header || setting.role == Role::Footnote,
        _ => false,
    };
    if (is_title || is_plain) && !setting.is_shaded && new.background == 0 {
        new.color = 0;
    }
    new.drawn.kerned_from = 0;
    new
}

//! Goes through a member's words, and changes those that would mean something else in the bundle.

use rustc_hash::FxHashSet;

use super::Rewriter;
use super::settings::switches;
use crate::edit::rtf::words::escaped;
use crate::rtf::document::{Destination, Margin, PageKind, RunKind, Scope, Word};
use crate::rtf::mark::Edit;
use crate::rtf::syntax::{Span, Token, Tokens};

/// Groups about the whole document, besides those that the reader knows. rtfpage's marks go too,
/// since the bundle cannot be undone.
#[rustfmt::skip]
const OF_THE_DOCUMENT: &[&str] = &[
    "rtfpage", "generator", "themedata", "colorschememapping", "latentstyles", "datastore", "rsidtbl",
    "xmlnstbl", "mmathPr", "pgptbl", "pgdsctbl", "docvar", "userprops", "background", "template",
    "wgrffmtfilter", "fchars", "lchars", "protusertbl", "password", "passwordhash", "defchp", "defpap",
    "ftncn", "aftncn", "writereservation", "writereservhash",
];

impl Rewriter<'_> {
    pub(super) fn edits(self) -> Vec<Edit> {
        let document = self.member.document;
        let mut edits: Vec<Edit> = switches(document).into_iter().map(Edit::remove).collect();
        let (mut tokens, mut bookmarks) =
            (Tokens::within(document.source, document.root), FxHashSet::default());
        // Where the group starts, as long as nothing but `\*` has come in it.
        let mut opening = None;
        while let Some((token, span)) = tokens.next() {
            let group = match token {
                Token::Symbol(b'*') | Token::LineEnd => continue,
                _ => std::mem::replace(&mut opening, (token == Token::Open).then_some(span)),
            };
            let Token::Word(name, number) = token else { continue };
            if let Some(word) = number.and_then(|number| self.numbers.word(name, number)) {
                edits.push(Edit::replace(span, word));
            } else if let Some(open) = group.filter(|_| is_left_out(name)) {
                tokens.skip_group();
                edits.push(Edit::remove(Span::new(open.start(), tokens.offset())));
            } else if let Some(open) = group.filter(|_| name.starts_with(b"bkmk") || name == b"upr")
            {
                self.edit_bookmark((open, name), &mut tokens, &mut bookmarks, &mut edits);
            } else if name == b"fldinst" {
                edits.extend(self.field_edits(tokens.clone()));
            } else {
                edits.extend(self.edit_word(name, span));
            }
        }
        if document.settings.code_page != self.settings.code_page {
            edits.extend(self.in_unicode());
        }
        edits
    }

    fn edit_word(self, name: &[u8], word: Span) -> Option<Edit> {
        let after = |words: String| (!words.is_empty()).then(|| Edit::insert(word.end(), words));
        match Word::named(name) {
            Some(Word::ResetCharacter) => after(self.default_font()),
            Some(Word::ResetParagraph) => after(self.widow_control().into()),
            Some(Word::Group(Destination::Margin(..))) => {
                after(self.default_font() + self.widow_control())
            }
            Some(Word::Document(_)) => Some(Edit::remove(word)),
            Some(Word::Section(_)) => self.edit_section_word(name, word),
            None if name == b"landscape" => Some(Edit::remove(word)),
            None if Scope::of(name) == Scope::Section => self.edit_section_word(name, word),
            _ => None,
        }
    }

    /// Spells as `\uN` the text that is in the member's code page.
    fn in_unicode(self) -> impl Iterator<Item = Edit> {
        let document = self.member.document;
        let blocks = document.body.iter().chain(document.margin_blocks());
        let runs = blocks
            .flat_map(|block| document.paragraphs_of(block))
            .flat_map(|paragraph| document.runs(paragraph));
        runs.filter_map(move |run| {
            let is_byte = |(token, _): (Token, Span)| match token {
                Token::Hex(byte) => !byte.is_ascii(),
                Token::Text(text) => !text.is_ascii(),
                _ => false,
            };
            let font = document.font(&document.char_formats[run.format]);
            let is_coded = run.kind == RunKind::Decoded
                && !font.is_some_and(|font| font.has_charset())
                && Tokens::within(document.source, run.source).any(is_byte);
            is_coded.then(|| Edit::replace(run.source, escaped(document.run_text(run))))
        })
    }
}

/// Even pages have no header of their own in a bundle, since Word would then put a blank page
/// wherever two odd page numbers meet.
fn is_left_out(name: &[u8]) -> bool {
    use Destination::{Colors, Fonts, Preamble, Styles};
    match Word::named(name) {
        Some(Word::Group(Fonts | Colors | Styles | Preamble)) => true,
        Some(Word::Group(Destination::Margin(Margin::Header | Margin::Footer, PageKind::Even))) => {
            true
        }
        Some(_) => false,
        None => OF_THE_DOCUMENT.iter().any(|word| word.as_bytes() == name),
    }
}

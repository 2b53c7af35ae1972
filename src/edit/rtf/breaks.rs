//! Writes page and section breaks in forms that Word and LibreOffice both keep.

use super::copy::Place;
use super::{row, text};
use crate::model::Rows;
use crate::rtf::document::{Document, Ending};
use crate::rtf::mark::{Edit, last_line_start};
use crate::rtf::syntax::{Span, Token, Tokens};
use crate::{BreakWith, Length};

/// A `\page` between two 1 pt paragraphs, which Word is known to keep (r2rtf writes it so).
///
/// The rest is for LibreOffice 7.4. It drops the break unless a paragraph outside the table comes
/// first. Without `\sl` it gives the break a line of 11 pt. Without `\keepn` it moves that line to
/// a page of its own if the header has SAS's framed date (`L_16_2_1_3.rtf`).
const PAGE: &str = r"{\pard\plain\fs2\sl-20\keepn\par\pard\sl-20\page\par}";
/// The same without its last `\par`, to replace an author's `\page` whose paragraph goes on.
const PAGE_WITHOUT_MARK: &str = r"{\pard\plain\fs2\sl-20\keepn\par\pard\sl-20\page}";
pub(crate) const PAGE_BEFORE: &str = r"{\pard\plain\fs2\par\pagebb\par}";
/// LibreOffice 7.4 may drop a section break with a row on either side, unless this comes between.
pub(crate) const TINY_PARAGRAPH: &str = r"{\pard\plain\fs2\par}";
/// Merge macros count the lines that start with `\sect`.
pub(crate) const BEFORE_SECTION: &str = "\\pard\\plain\\fs2\n";

/// How a new page is written.
#[derive(Clone, Copy)]
pub(crate) enum BreakForm {
    Page,
    /// LibreOffice 7.4 drops a continuous section's last `\page` (`class.rtf`), but not `\pagebb`.
    PageBefore,
    Section,
}

impl BreakForm {
    pub(crate) fn of(with: BreakWith, is_continuous: bool) -> Self {
        match with {
            BreakWith::Section => Self::Section,
            BreakWith::Page if is_continuous => Self::PageBefore,
            BreakWith::Page => Self::Page,
        }
    }
}

/// Writes a section break and the start of the new section, if one is wanted.
pub(crate) type NewSection<'f> = &'f dyn Fn() -> Vec<u8>;

/// A new page before a body block.
pub(crate) fn before(
    document: &Document,
    block: usize,
    form: BreakForm,
    section: NewSection,
) -> Vec<u8> {
    match form {
        BreakForm::Page => PAGE.into(),
        BreakForm::PageBefore => PAGE_BEFORE.into(),
        BreakForm::Section => {
            let place = Place::start_of(&document.body[block]);
            [section(), place.restored(document, true)].concat()
        }
    }
}

/// Writes the author's break at the end of `block` again, in a form that both renderers keep.
pub(crate) fn rewritten(
    document: &Document,
    block: usize,
    with: BreakWith,
    section: NewSection,
) -> Vec<Edit> {
    if document.body[block].row().is_some() {
        return before_row(document, block + 1, with, section);
    }
    let has_text = !document.is_blank_block(&document.body[block]);
    let end_text = if has_text { r"\par " } else { "" };
    let (word, place) = ending(document, block);
    if let Some(last) = document.continuous_section_after(block) {
        let mut edits = vec![Edit::replace(word, end_text)];
        edits.extend((block + 1..last).map(|blank| Edit::remove(ending(document, blank).0)));
        edits.extend(section_on_new_page(document, last));
        return edits;
    }
    match (document.body[block].ending(), with) {
        (Some(Ending::PageBreak), BreakWith::Section) => {
            vec![Edit::replace(
                word,
                [end_text.into(), section(), place.restored(document, true)].concat(),
            )]
        }
        (Some(Ending::PageBreak), BreakWith::Page) => {
            // With no mark between them, Word would take the break into the first cell of a row.
            // A row with `\pagebb` starts the page by itself.
            let precedes_row = (document.body.get(block + 1))
                .is_some_and(|next| next.row().is_some() && !document.breaks_before(next));
            let mark = if precedes_row { TINY_PARAGRAPH } else { "" };
            vec![Edit::replace(word, format!("{end_text}{PAGE_WITHOUT_MARK}{mark}"))]
        }
        (Some(Ending::SectionBreak), _) => {
            let mut edits = Vec::new();
            let first_row = document.body.get(block + 1).filter(|next| next.row().is_some());
            let beside_rows = document
                .is_break_after_row(block)
                .then_some(&document.body[block])
                .into_iter()
                .chain(first_row);
            edits.extend(beside_rows.map(|block| Edit::insert(block.span.start(), TINY_PARAGRAPH)));
            if with == BreakWith::Section {
                let (opening, words) = section_opening(document, word);
                edits.push(Edit::replace(opening, format!("\n{words}")));
            }
            edits
        }
        _ => Vec::new(),
    }
}

/// A break between two rows in the place of the second's `\pagebb`, which LibreOffice 7.4 ignores.
fn before_row(document: &Document, row: usize, with: BreakWith, section: NewSection) -> Vec<Edit> {
    let words = Rows::of(document).break_words(row);
    if words.is_empty() {
        return Vec::new();
    }
    let is_continuous = document.sections[document.section_of(row)].format.continuous;
    let mut rtf = before(document, row, BreakForm::of(with, is_continuous), section);
    rtf.extend(row::inherited_definition(document, &document.body[row]));
    let mut edits = vec![Edit::insert(document.body[row].span.start(), rtf)];
    edits.extend(words.into_iter().map(Edit::remove));
    edits
}

/// The word that ends a paragraph block, and its place.
fn ending(document: &Document, block: usize) -> (Span, Place) {
    let block = &document.body[block];
    let word = text::last_word(document, block);
    (word, Place { offset: word.start(), context: block.context })
}

/// A `\sect` with the `\sectd` that follows it. They are replaced together, since macros look for
/// both at a line's start and a mark would stand between them.
fn section_opening(document: &Document, word: Span) -> (Span, String) {
    let next = Tokens::at(document.source, word.end()).next();
    let reset = next.filter(|(token, _)| matches!(token, Token::Word(b"sectd", _)));
    let opening = reset.map_or(word, |(_, reset)| word.through(reset));
    (opening, String::from_utf8_lossy(opening.of(document.source)).into())
}

/// Makes the continuous section break at the end of `block` start a page.
fn section_on_new_page(document: &Document, block: usize) -> Vec<Edit> {
    let (word, place) = ending(document, block);
    let next = document.body.get(block + 1);
    let (opening, words) = section_opening(document, word);
    let start = format!(r"{TINY_PARAGRAPH}{BEFORE_SECTION}{words}\sbkpage").into_bytes();
    let mut edits = vec![Edit::replace(opening, [start, place.restored(document, false)].concat())];
    let setup = Span::new(word.end(), next.map_or(document.source.len(), |next| next.span.end()));
    let continuous = Tokens::within(document.source, setup)
        .filter(|(token, _)| matches!(token, Token::Word(b"sbknone", _)));
    edits.extend(continuous.map(|(_, span)| Edit::remove(span)));
    let first_row = next.filter(|next| next.row().is_some());
    edits.extend(first_row.map(|row| Edit::insert(row.span.start(), TINY_PARAGRAPH)));
    edits
}

/// Where a group of blocks goes that is to follow a body block, and the words that must come first.
pub(crate) fn place_after(document: &Document, block: usize) -> (usize, &'static str) {
    let above = &document.body[block];
    if !above.is_closed() {
        return match above.row() {
            Some(_) => (above.span.end(), r"\row "),
            // The mark that Word supplies at the end of a file is plain.
            None if above.ending() == Some(Ending::EndOfStory) => {
                (ending(document, block).0.start(), r"{\plain\par}")
            }
            None => (ending(document, block).0.start(), r"\par "),
        };
    }
    // A block's span includes the closing braces after it. Those on the file's last line must stay
    // there, since macros that join files count them.
    let last_line = last_line_start(document.source);
    let is_closer = |byte: &u8| b"} ".contains(byte);
    let in_last_line = document.source.get(last_line..above.span.end());
    (
        if in_last_line.is_some_and(|rest| rest.iter().all(is_closer)) {
            last_line
        } else {
            above.span.end()
        },
        "",
    )
}

/// An empty paragraph of exactly this height.
pub(crate) fn gap(height: Length) -> String {
    format!(r"{{\pard\plain\fs2\sl-{}\slmult0\par}}", height.floor_twips())
}

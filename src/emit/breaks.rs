//! Page and section breaks in forms that Word and LibreOffice both keep.

use super::{text, words};
use crate::document::{Context, Document, Ending, State};
use crate::mark::Edit;
use crate::syntax::{Span, Token, Tokens};
use crate::{BreakWith, Length};

/// The room for one of the 1 pt paragraphs around a break, in any default font.
pub(crate) const TINY_LINE: Length = Length::twips(30);

/// Word keeps `\page` between 1 pt paragraphs (r2rtf writes it so). LibreOffice 7.4 drops it unless
/// a paragraph outside the table comes first.
const PAGE: &str = r"{\pard\plain\fs2\par\page\par}";
/// Merge macros count the lines that start with `\sect`.
const BEFORE_SECTION: &str = "\\pard\\plain\\fs2\n";

/// A new page before a body block.
pub(super) fn before(document: &Document, block: usize, with: BreakWith) -> Vec<u8> {
    match with {
        BreakWith::Page => PAGE.into(),
        BreakWith::Section => {
            section(document, block, document.contexts[document.body[block].context].state)
        }
    }
}

/// Ends the section that holds `block`, and starts its like with its own header and footer.
fn section(document: &Document, block: usize, state: State) -> Vec<u8> {
    let section = &document.sections[document.section_of(block)];
    let stories = |only_later: bool| {
        let stories = section.stories().map(|story| &document.stories[story]);
        let wanted = stories
            .filter(|story| !only_later || story.span.start() > document.body[block].span.start());
        let copies = wanted.map(|story| super::copy::story(document, story));
        copies.collect::<Vec<_>>().concat()
    };
    // junco writes its footer last, where the first part of the section would lose it.
    let mut rtf = stories(true);
    rtf.extend(format!("{BEFORE_SECTION}\\sect{}\n", words::next_section(&section.format)).bytes());
    rtf.extend(stories(false));
    rtf.extend(words::state(document, state).bytes());
    rtf
}

/// The block with which an author's page break is followed by a continuous section, as BODYTITLE
/// and TAGSETS.RTF write it. LibreOffice 7.4 drops some of these (`09_cars.rtf`).
pub(crate) fn continuous_section_after(document: &Document, block: usize) -> Option<usize> {
    let is_blank =
        |index: &usize| document.is_blank(document.paragraphs_of(&document.body[*index]));
    let mut following = (block + 1..document.body.len()).take(3).take_while(is_blank);
    let next = following.find(|index| document.body[*index].ending() != Some(Ending::Mark))?;
    let is_section_break = document.body[next].ending() == Some(Ending::SectionBreak);
    let is_page_break = document.body[block].ending() == Some(Ending::PageBreak);
    (is_page_break && is_section_break && !document.starts_page(document.section_of(next) + 1))
        .then_some(next)
}

/// Writes the author's break at the end of `block` again, in the same place.
pub(super) fn made_sound(document: &Document, block: usize, with: BreakWith) -> Vec<Edit> {
    let paragraph = |index: usize| &document.paragraphs_of(&document.body[index])[0];
    let word = |index: usize| text::ending_word(document, paragraph(index));
    let state = |index: usize| {
        let Context { state, .. } = document.contexts[document.body[index].context];
        State { paragraph: paragraph(index).format, character: paragraph(index).mark, ..state }
    };
    let has_text = !document.is_blank(document.paragraphs_of(&document.body[block]));
    let end_text = if has_text { r"\par " } else { "" };
    if let Some(last) = continuous_section_after(document, block) {
        // The two breaks become one section break that starts a page.
        let mut edits = vec![Edit::replace(word(block), end_text)];
        edits.extend((block + 1..last).map(|blank| Edit::remove(word(blank))));
        edits.push(Edit::insert(word(last).start(), BEFORE_SECTION));
        let setup_end =
            document.body.get(last + 1).map_or(document.source.len(), |next| next.span.end());
        let setup = Tokens::within(document.source, Span::new(word(last).end(), setup_end));
        let continuous =
            setup.filter(|(token, _)| matches!(token, Token::Word(b"sbknone", _))).last();
        let place = continuous.map_or(Span::empty_at(word(last).end()), |(_, span)| span);
        let restored = words::state_with(document, state(last), |format| format.in_table = false);
        edits.push(Edit::replace(place, format!(r"\sbkpage{restored}")));
        return edits;
    }
    let rtf = match (document.body[block].ending(), with) {
        (Some(Ending::PageBreak), BreakWith::Section) => {
            [end_text.as_bytes(), &section(document, block, state(block))].concat()
        }
        (Some(Ending::PageBreak), BreakWith::Page) => {
            format!(r"{end_text}{{\pard\plain\fs2\par\page}}").into()
        }
        (Some(Ending::SectionBreak), _) if !has_text => {
            return vec![Edit::insert(word(block).start(), "{\\pard\\plain\\fs2\\par}\n")];
        }
        _ => return Vec::new(),
    };
    vec![Edit::replace(word(block), rtf)]
}

/// An empty paragraph of exactly this height.
pub(super) fn gap(height: Length) -> String {
    format!(r"{{\pard\plain\fs2\sl-{}\slmult0\par}}", height.floor_twips())
}

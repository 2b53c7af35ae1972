//! Copies and removes blocks, and leaves the formatting around them as it was.

use std::ops::Range;

use super::copy_filter::{CopySource, keep_content};
use super::words::append;
use super::{row, text};
use crate::rtf::document::{Block, Context, Document, Ending, Id, Scope, Story};
use crate::rtf::mark::{self, Edit};
use crate::rtf::syntax::{Span, Token, Tokens};

/// A place in the source, and the formatting of the block that holds it.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub offset: usize,
    pub context: Id<Context>,
}

impl Place {
    pub(crate) fn start_of(block: &Block) -> Self {
        Self { offset: block.span.start(), context: block.context }
    }

    /// For each of the innermost `count` groups, outermost first, the control words that restore
    /// its formatting from any state.
    fn formatting(self, document: &Document, count: usize) -> Vec<Vec<u8>> {
        let mut context = document.contexts[self.context];
        let mut groups = Vec::with_capacity(count);
        for inherited in document.inherited(self.offset, count).iter().rev() {
            let fallback =
                inherited.fallback_length.unwrap_or(context.state.fallback_length.into());
            groups.push([format!(r"\uc{fallback}").into_bytes(), inherited.spelt()].concat());
            context = context.outer.map_or(context, |outer| document.contexts[outer]);
        }
        groups.reverse();
        groups
    }

    /// The control words that restore the formatting here from any state. They have no `\intbl`
    /// unless `may_be_in_table`.
    pub(crate) fn restored(self, document: &Document, may_be_in_table: bool) -> Vec<u8> {
        let words = self.formatting(document, 1).concat();
        if may_be_in_table { words } else { outside_table(&words) }
    }
}

fn outside_table(words: &[u8]) -> Vec<u8> {
    let kept = Tokens::at(words, 0)
        .filter(|(token, _)| !matches!(token, Token::Word(b"intbl" | b"itap", _)));
    kept.flat_map(|(_, span)| span.of(words)).copied().collect()
}

/// A copy of some adjacent blocks, with `edits` made, that looks the same wherever it is put.
///
/// It has no bookmark, contents entry or anything else that must stand only once.
pub(crate) fn copy(document: &Document, blocks: &[Block], edits: &[Edit]) -> Vec<u8> {
    let (Some(first), Some(last)) = (blocks.first(), blocks.last()) else { return Vec::new() };
    let span = first.span.through(last.span);
    let (closed, opened) = unmatched_braces(document.source, span);
    let source = block_opening(document, first, closed);
    let breaks = blocks.iter().filter(|block| {
        matches!(block.ending(), Some(Ending::PageBreak | Ending::SectionBreak))
            || document.ends_in_line_break(block)
    });
    let breaks = breaks.flat_map(|block| document.paragraphs_of(block));
    let marks: Vec<Edit> =
        breaks.map(|end| Edit::replace(text::ending_word(document, end), br"\par ")).collect();
    let mut edits: Vec<&Edit> = edits.iter().chain(&marks).collect();
    edits.sort_by_key(|edit| (edit.span.start(), edit.span.end()));
    let mut rtf = Vec::with_capacity(source.len() + span.len() + 16);
    keep_content(document, &source, CopySource::Blocks, &mut rtf);
    keep_content(document, &edited(document.source, span, edits), CopySource::Blocks, &mut rtf);
    if last.ending() == Some(Ending::EndOfStory) {
        rtf.extend(br"\par");
    } else if last.row().is_some() && !last.is_closed() {
        rtf.extend(br"\row");
    }
    rtf.extend(std::iter::repeat_n(b'}', opened + 1));
    rtf
}

/// An exact copy of some blocks, bookmarks included, for moving them elsewhere.
pub(crate) fn verbatim(document: &Document, blocks: &[Block]) -> Vec<u8> {
    let (Some(first), Some(last)) = (blocks.first(), blocks.last()) else { return Vec::new() };
    let span = first.span.through(last.span);
    let (closed, opened) = unmatched_braces(document.source, span);
    let mut rtf = block_opening(document, first, closed);
    append(&mut rtf, span.of(document.source));
    rtf.extend(std::iter::repeat_n(b'}', opened + 1));
    rtf
}

/// A group that shows a cell of a row and ends with `\cell`, without the row's definition.
pub(crate) fn cell(
    document: &Document,
    row: &Block,
    column: usize,
    edit: Option<&Edit>,
) -> Vec<u8> {
    let last_of = |column: usize| document.parts(row).nth(column)?.last();
    let Some(end) = last_of(column).map(|last| last.end()) else { return Vec::new() };
    let previous = column.checked_sub(1).and_then(last_of);
    let start = previous.map_or(row.span.start(), |last| text::ending_word(document, last).end());
    // SAS closes a cell's group after its `\cell`.
    let closers = Span::new(start, end).of(document.source).iter();
    let start = start + closers.take_while(|byte| b"}\r\n".contains(byte)).count();
    let span = Span::new(start, end);
    let (closed, opened) = unmatched_braces(document.source, span);
    let place = Place { offset: start, context: row.context };
    let mut rtf = Vec::with_capacity(span.len() + 32);
    for source in [opening(document, place, closed), edited(document.source, span, edit)] {
        keep_content(document, &source, CopySource::Cell, &mut rtf);
    }
    rtf.extend(br"\cell");
    rtf.extend(std::iter::repeat_n(b'}', opened + 1));
    rtf
}

/// Opens a group for a copy of the source at `place`, and one more for each that the copy closes.
fn opening(document: &Document, place: Place, closed: usize) -> Vec<u8> {
    if closed == 0 && resets_formatting(document.source, place.offset) {
        let fallback = document.contexts[place.context].state.fallback_length;
        return format!(r"{{\uc{fallback}\pard\plain ").into();
    }
    let groups = place.formatting(document, closed + 1);
    groups.iter().flat_map(|words| b"{".iter().chain(words)).copied().collect()
}

/// The [`opening`] for a copy that starts with a block. A row gets its definition, and a paragraph
/// is taken out of any table.
fn block_opening(document: &Document, block: &Block, closed: usize) -> Vec<u8> {
    let words = opening(document, Place::start_of(block), closed);
    match block.row() {
        Some(_) => [words, row::inherited_definition(document, block)].concat(),
        None => outside_table(&words),
    }
}

/// Whether `\pard` and `\plain` both follow before anything shows, so that nothing is inherited.
fn resets_formatting(source: &[u8], offset: usize) -> bool {
    let (mut has_pard, mut has_plain) = (false, false);
    for (token, _) in Tokens::at(source, offset) {
        match token {
            Token::Word(b"pard", _) => has_pard = true,
            Token::Word(b"plain", _) => has_plain = true,
            Token::Word(name, _) if Scope::of(name) != Scope::Other => {}
            Token::LineEnd => {}
            _ => return false,
        }
        if has_pard && has_plain {
            return true;
        }
    }
    false
}

/// The bytes of `span` with some edits made, which are in order. One that overlaps an earlier edit
/// or lies outside the span is skipped.
pub(crate) fn edited<'e>(
    source: &[u8],
    span: Span,
    edits: impl IntoIterator<Item = &'e Edit>,
) -> Vec<u8> {
    let mut start = span.start();
    let mut edited = Vec::with_capacity(span.len());
    for edit in edits {
        if (start..=span.end()).contains(&edit.span.start()) && edit.span.end() <= span.end() {
            append(&mut edited, &source[start..edit.span.start()]);
            append(&mut edited, &edit.bytes);
            start = edit.span.end();
        }
    }
    append(&mut edited, &source[start..span.end()]);
    edited
}

/// A page header or footer, to be stated again in another section. `edits` are in order.
pub(crate) fn story(document: &Document, story: &Story, edits: &[Edit]) -> Vec<u8> {
    let mut rtf = b"{".to_vec();
    keep_content(
        document,
        &edited(document.source, story.span, edits),
        CopySource::Story,
        &mut rtf,
    );
    rtf.extend(b"}\n");
    rtf
}

/// Removes whole blocks, from the start of `first` to the start of `next`.
pub(crate) fn removal(document: &Document, first: &Block, next: &Block) -> Edit {
    let mut removal = bare_removal(document, first, next);
    removal.bytes.extend(bookmarks(document, removal.span));
    removal
}

/// What is left in their place only puts the braces and the formatting right.
fn bare_removal(document: &Document, first: &Block, next: &Block) -> Edit {
    let span = Span::new(first.span.start(), next.span.start());
    let (closed, opened) = unmatched_braces(document.source, span);
    let [before, after] = [first, next].map(Place::start_of);
    let fallback = |block: &Block| document.contexts[block.context].state.fallback_length;
    let is_unaffected = closed == 0
        && fallback(first) == fallback(next)
        && opened == 0
        && resets_formatting(document.source, after.offset);
    let mut rtf = Vec::new();
    if !is_unaffected {
        let wanted = after.formatting(document, opened + 1);
        if closed != opened || wanted != before.formatting(document, closed + 1) {
            rtf = [b"}".repeat(closed), wanted.join(&b'{')].concat();
        }
    }
    Edit::replace(span, rtf)
}

/// Removes the body's last block.
pub(crate) fn removal_of_last(document: &Document, block: &Block) -> Edit {
    let (closed, opened) = unmatched_braces(document.source, block.span);
    let braces = [b"}".repeat(closed), b"{".repeat(opened)];
    Edit::replace(block.span, [bookmarks(document, block.span), braces.concat()].concat())
}

/// The bookmarks that must stay when `span` goes, since a link or a field points to them.
pub(crate) fn bookmarks(document: &Document, span: Span) -> Vec<u8> {
    let group = |words: Span| [br"{\*", words.of(document.source), b"}"].concat();
    document.linked_bookmarks(span).into_iter().flat_map(group).collect()
}

/// How many groups the span closes that it did not open, and how many it then leaves open.
pub(crate) fn unmatched_braces(source: &[u8], span: Span) -> (usize, usize) {
    Tokens::within(source, span).fold((0, 0), |(closed, opened), (token, _)| match token {
        Token::Open => (closed, opened + 1),
        Token::Close if opened > 0 => (closed, opened - 1),
        Token::Close => (closed + 1, 0),
        _ => (closed, opened),
    })
}

/// Removes some blocks with their bookmarks, which are written elsewhere. Any page setup that
/// follows them stays.
pub(crate) fn removal_with_bookmarks(document: &Document, blocks: Range<usize>) -> Edit {
    let (first, last) = (document.body[blocks.start], document.body[blocks.end - 1]);
    // Marks that end an earlier splice stay with it.
    let start = first.span.start() + mark::length_of_ended(first.span.of(document.source));
    let first = Block { span: Span::new(start, first.span.end()), ..first };
    let next = *document.body.get(blocks.end).unwrap_or(&last);
    let next = Block { span: Span::empty_at(last.span.end()), ..next };
    bare_removal(document, &first, &next)
}

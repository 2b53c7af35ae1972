//! Checks a bundle in RTF against the documents that went into it.
//!
//! Changed words are an error. Changed pages or looks are only reported, since some settings hold
//! for a whole document and so cannot be kept for each.

use std::ops::Range;

use crate::layout::{Course, DisplayList, Layout, Rgb, Text, TextLook};
use crate::rtf::document::{
    Block, Document, Margin, PAGE_COUNT, PageKind, SECTION_PAGE_COUNT, Section,
};
use crate::{Error, Length};

/// A bundle, read afresh, and how far it has been checked.
pub(crate) struct BundleCheck<'b, L> {
    document: &'b Document<'b>,
    layout: &'b Layout<'b>,
    /// The display lists of the pages after `pages_done`.
    lists: L,
    sections_done: usize,
    pages_done: usize,
}

/// What became of one document.
pub(crate) struct InBundle {
    /// Positions among the bundle's pages.
    pub pages: Range<usize>,
    /// The first of its pages, from 1, that is not drawn as it was.
    pub changed_page: Option<usize>,
    /// The first on which text has only moved along its line.
    pub shifted_page: Option<usize>,
}

impl<'b, L: Iterator<Item = DisplayList<'b>>> BundleCheck<'b, L> {
    pub(crate) fn new(document: &'b Document<'b>, layout: &'b Layout<'b>, lists: L) -> Self {
        Self { document, layout, lists, sections_done: 0, pages_done: 0 }
    }

    /// Checks that `alone` comes next, with its `bookmark` on its first page. `lists` are its pages,
    /// and `pages` their count.
    pub(crate) fn next<'l>(
        &mut self,
        alone: &Document,
        (pages, mut lists): (usize, impl Iterator<Item = DisplayList<'l>>),
        bookmark: Option<&str>,
    ) -> Result<InBundle, Error> {
        let first = self.sections_done;
        self.sections_done += alone.sections.len();
        let sections = self.document.sections.get(first..self.sections_done);
        let sections = sections.ok_or_else(|| Error::unverified("a section is lost"))?;
        for (index, (was, kept)) in alone.sections.iter().zip(sections).enumerate() {
            let is_last = index + 1 == sections.len();
            self.check_section((alone, was), kept, is_last, &pages.to_string())?;
        }
        let start = self.pages_done;
        self.pages_done =
            self.layout.pages().partition_point(|page| page.section < self.sections_done);
        let (mut changed_page, mut shifted_page, mut is_marked) = (None, None, bookmark.is_none());
        for (list, number) in self.lists.by_ref().take(self.pages_done - start).zip(1..) {
            let is_wanted =
                |name: &str| bookmark.is_some_and(|wanted| wanted.eq_ignore_ascii_case(name));
            is_marked |= number == 1 && list.anchors.iter().any(|anchor| is_wanted(&anchor.name));
            match lists.next().filter(|was| changed_page.is_none() && look_alike(was, &list)) {
                Some(was) => {
                    shifted_page = shifted_page.or(is_shifted(&was, &list).then_some(number))
                }
                None => changed_page = changed_page.or(Some(number)),
            }
        }
        let count = self.pages_done - start;
        if !is_marked || count == 0 {
            return Err(Error::unverified("its entry in the contents leads to another page"));
        }
        let changed_page = changed_page.or((count < pages).then_some(count + 1));
        Ok(InBundle { pages: start..self.pages_done, changed_page, shifted_page })
    }

    /// Refuses a bundle that has more than has been checked.
    pub(crate) fn finish(self) -> Result<(), Error> {
        let is_whole = self.sections_done == self.document.sections.len();
        is_whole.then_some(()).ok_or_else(|| Error::unverified("a section was added"))
    }

    fn check_section(
        &self,
        (alone, was): (&Document, &Section),
        kept: &Section,
        is_last: bool,
        page_count: &str,
    ) -> Result<(), Error> {
        let bundle = self.document;
        // Which number a field shows is seen when its page is drawn.
        let texts = |document: &Document, block: &Block| -> Vec<String> {
            let text =
                |part| document.text(part).replace([PAGE_COUNT, SECTION_PAGE_COUNT], page_count);
            document.parts(block).map(text).collect()
        };
        let is_same = |was: &Block, kept: &Block| {
            was.row().is_some() == kept.row().is_some() && texts(alone, was) == texts(bundle, kept)
        };
        // Blank paragraphs may be added at the end, to carry a break or to be an empty header.
        let first_change = |was: &[Block], kept: &[Block], may_grow: bool| {
            let is_added =
                |last: &&Block| may_grow && last.row().is_none() && bundle.is_blank_block(last);
            let length =
                kept.len() - kept.iter().skip(was.len()).rev().take(2).take_while(is_added).count();
            let changed = was.iter().zip(kept).position(|(was, kept)| !is_same(was, kept));
            changed.or((length != was.len()).then_some(length.min(was.len())))
        };
        let blocks = &alone.body[was.blocks.clone()];
        if let Some(block) = first_change(blocks, &bundle.body[kept.blocks.clone()], is_last) {
            let offset = blocks.get(block).map_or(alone.source.len(), |block| block.span.start());
            return Err(Error::unverified("a row or a paragraph is lost, added or changed")
                .at_byte(alone.source, offset));
        }
        let kinds = [PageKind::Usual]
            .into_iter()
            .chain(was.format.first_page_differs.then_some(PageKind::First));
        for (margin, kind) in
            kinds.flat_map(|kind| [(Margin::Header, kind), (Margin::Footer, kind)])
        {
            let was = was.story(margin, kind).map_or(&[][..], |story| &alone.stories[story].blocks);
            let kept =
                kept.story(margin, kind).map_or(&[][..], |story| &bundle.stories[story].blocks);
            if first_change(was, kept, true).is_some() {
                return Err(Error::unverified("a page header or footer is not its own"));
            }
        }
        Ok(())
    }
}

/// Whether two pages have the same paper, rules, shading and pictures, and the same letters on the
/// same lines. Underlines and leaders move with their text, so nothing is compared across the page.
fn look_alike(one: &DisplayList, other: &DisplayList) -> bool {
    fn shapes<'a>(list: &'a DisplayList) -> impl Iterator<Item = ([Length; 2], Option<Rgb>)> + 'a {
        let fills =
            list.fills.iter().map(|fill| ([fill.area.top, fill.area.height], Some(fill.color)));
        let images = list.images.iter().map(|image| ([image.area.top, image.area.height], None));
        let rules = list.strokes.iter().map(|rule| match rule.course {
            Course::Across { y, .. } => ([y, rule.width], Some(rule.color)),
            Course::Down { top, bottom, .. } => ([top, bottom], Some(rule.color)),
            Course::Slant { from, to } => ([from[1], to[1]], Some(rule.color)),
        });
        fills.chain(images).chain(rules).chain([([list.width, list.height], None)])
    }
    fn look<'a>(
        (letter, text, _): (char, &'a Text, usize),
    ) -> (char, &'a str, Length, Option<Rgb>, bool, bool, Length) {
        let TextLook { face, size, color, bold, italic, .. } = text.look;
        (letter, face.name(), size, color, bold, italic, text.baseline)
    }
    shapes(one).eq(shapes(other)) && letters(one).map(look).eq(letters(other).map(look))
}

/// Of two pages that look alike, whether some text starts elsewhere on its line.
fn is_shifted(one: &DisplayList, other: &DisplayList) -> bool {
    const TOLERANCE: Length = Length::twips(10);
    letters(one).zip(letters(other)).any(|((_, was, at), (_, kept, kept_at))| {
        at == kept_at && (was.left - kept.left).max(kept.left - was.left) > TOLERANCE
    })
}

/// Each letter with its text and its offset there, since a text may be cut into other runs.
fn letters<'a, 'l>(list: &'a DisplayList<'l>) -> impl Iterator<Item = (char, &'a Text<'l>, usize)> {
    let all = list
        .texts
        .iter()
        .flat_map(|text| text.text.char_indices().map(move |(at, letter)| (letter, text, at)));
    all.filter(|(letter, ..)| !letter.is_whitespace())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Fonts;
    use crate::layout::Rules;

    const ALONE: &str = r"{\rtf1{\fonttbl{\f0 Arial;}{\f1 Courier New;}}{\colortbl;\red255\green0\blue0;}
{\header Table 1\par}{\*\bkmkstart here}\trowd\cellx900\cellx1800\intbl 12\cell 7\cell\row
\trowd\cellx900\cellx1800\intbl 30\cell 8\cell\row\pard Note\par}";

    /// The changed and the shifted page, if `old` were `new` in the bundle.
    fn checked(old: &str, new: &str) -> Result<[Option<usize>; 2], Error> {
        assert!(ALONE.contains(old));
        let bundle = ALONE.replace(old, new);
        let [alone, bundle] = [ALONE, &bundle].map(|rtf| Document::read(rtf.as_bytes()).unwrap());
        let [was, kept] =
            [&alone, &bundle].map(|document| Layout::new(document, &Fonts::default(), Rules::WORD));
        let mut check = BundleCheck::new(&bundle, &kept, kept.display_lists(None, Length::ZERO));
        let found = check.next(&alone, (1, was.display_lists(None, Length::ZERO)), Some("here"))?;
        check.finish().map(|()| [found.changed_page, found.shifted_page])
    }

    #[test]
    fn other_words_are_refused() {
        for (old, new) in [
            ("30", "31"),
            (r"12\cell 7", r"1\cell 27"),
            (r"\intbl 30\cell 8\cell\row", ""),
            (r"Note\par", r"Note\par More\par"),
            (r"Note\par", r"Note\sect More\par"),
            ("Table 1", "Table 2"),
            (r"{\header", r"{\footer Draft\par}{\header"),
            ("here", "there"),
        ] {
            assert!(checked(old, new).is_err(), "{old} as {new}");
        }
    }

    #[test]
    fn another_look_is_told() {
        assert_eq!(checked("Note", "{No}te"), Ok([None, None]));
        assert_eq!(checked("Note", r"\li99 Note"), Ok([None, Some(1)]));
        for new in [r"\f1 Note", r"\cf1 Note", r"\sb99 Note", r"\brdrt\brdrs Note", r"\pagebb Note"]
        {
            assert_eq!(checked("Note", new), Ok([Some(1), None]), "{new}");
        }
    }
}

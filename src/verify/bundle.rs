//! Holds a bundle in RTF against the documents that went into it.
//!
//! Other words are a failure. Other pages or another look are told of, since some settings hold
//! for a whole document, and so cannot be kept for each.

use std::ops::Range;

use crate::Error;
use crate::layout::{Course, DisplayList, Layout};
use crate::rtf::document::{Block, Document, Margin, PAGE_COUNT, PageKind, Section};

/// A bundle, read afresh, and how far it has been checked.
pub(crate) struct BundleCheck<'b, L> {
    document: &'b Document<'b>,
    layout: &'b Layout<'b>,
    /// Those of the pages after `pages_done`.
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
        for (index, (own, kept)) in alone.sections.iter().zip(sections).enumerate() {
            let is_last = index + 1 == sections.len();
            self.check_section((alone, own), kept, is_last, &pages.to_string())?;
        }
        let start = self.pages_done;
        self.pages_done =
            self.layout.pages().partition_point(|page| page.section < self.sections_done);
        let (mut changed_page, mut is_marked) = (None, bookmark.is_none());
        for (list, number) in self.lists.by_ref().take(self.pages_done - start).zip(1..) {
            let is_own = |name: &str| bookmark.is_some_and(|own| own.eq_ignore_ascii_case(name));
            is_marked |= number == 1 && list.anchors.iter().any(|anchor| is_own(&anchor.name));
            if changed_page.is_none() && !lists.next().is_some_and(|own| look_alike(&own, &list)) {
                changed_page = Some(number);
            }
        }
        let count = self.pages_done - start;
        if !is_marked || count == 0 {
            return Err(Error::unverified("its entry in the contents leads to another page"));
        }
        let changed_page = changed_page.or((count < pages).then_some(count + 1));
        Ok(InBundle { pages: start..self.pages_done, changed_page })
    }

    /// Refuses a bundle that has more than has been checked.
    pub(crate) fn finish(self) -> Result<(), Error> {
        let is_whole = self.sections_done == self.document.sections.len();
        is_whole.then_some(()).ok_or_else(|| Error::unverified("a section was added"))
    }

    fn check_section(
        &self,
        (alone, own): (&Document, &Section),
        kept: &Section,
        is_last: bool,
        page_count: &str,
    ) -> Result<(), Error> {
        let bundle = self.document;
        let is_same = |own: &Block, kept: &Block| {
            let texts =
                alone.parts(own).map(|part| alone.text(part).replace(PAGE_COUNT, page_count));
            own.row().is_some() == kept.row().is_some()
                && texts.eq(bundle.parts(kept).map(|part| bundle.text(part)))
        };
        // A blank paragraph may be added at the end, to carry a break or to be an empty header.
        let first_change = |own: &[Block], kept: &[Block], may_grow: bool| {
            let is_added =
                |last: &Block| may_grow && last.row().is_none() && bundle.is_blank_block(last);
            let length = kept.len()
                - usize::from(kept.len() > own.len() && kept.last().is_some_and(is_added));
            let changed = own.iter().zip(kept).position(|(own, kept)| !is_same(own, kept));
            changed.or((length != own.len()).then_some(length.min(own.len())))
        };
        let blocks = &alone.body[own.blocks.clone()];
        if let Some(block) = first_change(blocks, &bundle.body[kept.blocks.clone()], is_last) {
            let offset = blocks.get(block).map_or(alone.source.len(), |block| block.span.start());
            return Err(Error::unverified("a row or a paragraph is lost, added or changed")
                .at_byte(alone.source, offset));
        }
        let kinds = [PageKind::Usual]
            .into_iter()
            .chain(own.format.first_page_differs.then_some(PageKind::First));
        for (margin, kind) in
            kinds.flat_map(|kind| [(Margin::Header, kind), (Margin::Footer, kind)])
        {
            let own = own.story(margin, kind).map_or(&[][..], |story| &alone.stories[story].blocks);
            let kept =
                kept.story(margin, kind).map_or(&[][..], |story| &bundle.stories[story].blocks);
            if first_change(own, kept, true).is_some() {
                return Err(Error::unverified("a page header or footer is not its own"));
            }
        }
        Ok(())
    }
}

/// In points.
const TOLERANCE: f64 = 0.1;

/// Whether two pages have the same paper, and the same letters, rules and shading in the same places.
fn look_alike(one: &DisplayList, other: &DisplayList) -> bool {
    fn places<'a>(list: &'a DisplayList) -> impl Iterator<Item = f64> + 'a {
        let areas =
            list.fills.iter().map(|fill| fill.area).chain(list.images.iter().map(|own| own.area));
        let rules = list.strokes.iter().flat_map(|stroke| match stroke.course {
            Course::Across { y, left, right } => [y, left, right, stroke.width],
            Course::Down { x, top, bottom } => [x, top, bottom, stroke.width],
            Course::Slant { from, to } => [from[0], from[1], to[0], to[1]],
        });
        let areas = areas.flat_map(|area| [area.left, area.top, area.width, area.height]);
        [list.width, list.height]
            .into_iter()
            .chain(areas)
            .chain(rules)
            .map(|length| length.points())
    }
    fn colors<'a>(list: &'a DisplayList) -> impl Iterator<Item = [u8; 3]> + 'a {
        list.fills
            .iter()
            .map(|fill| fill.color)
            .chain(list.strokes.iter().map(|stroke| stroke.color))
    }
    // Letter by letter, since text may be cut into other runs.
    fn letters<'a>(
        list: &'a DisplayList,
    ) -> impl Iterator<Item = (char, impl PartialEq + 'a, Option<f64>)> + 'a {
        list.texts.iter().flat_map(|text| {
            let look = text.look;
            let look =
                (look.face.name(), look.size, look.color, look.bold, look.italic, text.baseline);
            let left = move |at: usize| (at == 0).then(|| text.left.points());
            text.text.char_indices().map(move |(at, letter)| (letter, look, left(at)))
        })
    }
    let is_near = |(one, other): (f64, f64)| (one - other).abs() <= TOLERANCE;
    let is_same = |(own, kept): ((char, _, Option<f64>), (char, _, Option<f64>))| {
        own.0 == kept.0 && own.1 == kept.1 && own.2.zip(kept.2).is_none_or(is_near)
    };
    let length = |list: &DisplayList| {
        (list.texts.iter().map(|own| own.text.len()).sum::<usize>(), list.images.len())
    };
    length(one) == length(other)
        && colors(one).eq(colors(other))
        && places(one).zip(places(other)).all(is_near)
        && letters(one).zip(letters(other)).all(is_same)
}

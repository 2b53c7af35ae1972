//! Every cell and paragraph that an output prints, with its role. Figures and prose have them too.

use rustc_hash::FxHashSet;

use super::Output;
use crate::model::report::outline::RowKind;
use crate::rtf::document::{Block, CellFormat, Margin, PageKind, Paragraph};

/// What a passage is to the reader. A page header holds titles, and a page footer footnotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum PassageRole {
    Title,
    Heading,
    /// A label, a key or a stub.
    RowName,
    Data,
    /// Prose or a figure, outside any table.
    Text,
    Footnote,
}

/// A cell or a paragraph that is not blank. One that is repeated on each page is there each time.
#[derive(Clone, Copy)]
pub(crate) struct Passage<'a> {
    pub role: PassageRole,
    /// Its block of the body. For a page header or footer, the first block of its section.
    pub block: usize,
    pub in_margin: bool,
    pub cell: usize,
    pub paragraphs: &'a [Paragraph],
}

impl<'a> Output<'a> {
    /// Those of the page headers and footers, then those of the body.
    pub(crate) fn passages(self) -> impl Iterator<Item = Passage<'a>> {
        self.passages_where(|_| true)
    }

    /// The titles and footnotes alone. No row of a table is read.
    pub(crate) fn titles_and_footnotes(self) -> impl Iterator<Item = Passage<'a>> {
        self.passages_where(|role| matches!(role, PassageRole::Title | PassageRole::Footnote))
    }

    fn passages_where(self, wanted: fn(PassageRole) -> bool) -> impl Iterator<Item = Passage<'a>> {
        let (document, report) = (self.document, self.report);
        let margins = self.margin_roles().into_iter().map(|(role, at, own)| (role, at, own, true));
        let body = self.body_roles().into_iter().zip(&document.body).enumerate();
        let blocks = margins.chain(body.map(|(at, (role, own))| (role, at, own, false)));
        blocks.filter(move |(role, ..)| wanted(*role)).flat_map(
            move |(role, block, own, in_margin)| {
                let formats = document.row_format(own).map_or(&[][..], |format| &format.cells);
                let segment =
                    (role == PassageRole::Data).then(|| report.segment_at(block)).flatten();
                document.cells_of(own).enumerate().filter_map(move |(cell, paragraphs)| {
                    let is_name = segment.is_some_and(|segment| {
                        segment.names_rows(cell) || segment.outline.kind(block) == RowKind::Label
                    });
                    let role = if is_name { PassageRole::RowName } else { role };
                    let is_covered = formats.get(cell).is_some_and(CellFormat::is_covered);
                    let passage = Passage { role, block, in_margin, cell, paragraphs };
                    (!is_covered && !document.is_blank(paragraphs)).then_some(passage)
                })
            },
        )
    }

    /// The role of each block of the body.
    fn body_roles(self) -> Vec<PassageRole> {
        let mut roles = vec![PassageRole::Text; self.document.body.len()];
        for sheet in &self.report.sheets {
            let [header, footer] = sheet.moved_margins.clone();
            roles[header].fill(PassageRole::Title);
            roles[footer].fill(PassageRole::Footnote);
            if sheet.holds_stray_notes {
                roles[sheet.blocks.clone()].fill(PassageRole::Footnote);
            }
        }
        for part in self.report.parts() {
            roles[part.titles.clone()].fill(PassageRole::Title);
            roles[part.footnotes.clone()].fill(PassageRole::Footnote);
            for segment in &part.segments {
                roles[segment.captions.clone()].fill(PassageRole::Title);
                roles[segment.headings.clone()].fill(PassageRole::Heading);
                roles[segment.titles(self.document)].fill(PassageRole::Title);
                roles[segment.body.clone()].fill(PassageRole::Data);
                roles[segment.foot.clone()].fill(PassageRole::Footnote);
                roles[segment.notes.clone()].fill(PassageRole::Footnote);
            }
        }
        roles
    }

    /// Each block of a page header or footer that is in use, with its role and where it first shows.
    fn margin_roles(self) -> Vec<(PassageRole, usize, &'a Block)> {
        let document = self.document;
        let headings = self.report.segments().flat_map(|segment| segment.heading_blocks(document));
        let headings: FxHashSet<_> = headings.map(|block| block.span).collect();
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        for section in &document.sections {
            let pages = [
                (PageKind::First, section.format.first_page_differs),
                (PageKind::Usual, true),
                (PageKind::Even, document.settings.facing_pages),
            ];
            let pages = pages.into_iter().filter(|(_, is_used)| *is_used);
            let stories = pages.flat_map(|(page, _)| Margin::BOTH.map(|m| section.story(m, page)));
            for story in stories.flatten().filter(|story| seen.insert(*story)) {
                let story = &document.stories[story];
                let role = |block: &Block| match story.margin {
                    Margin::Header if headings.contains(&block.span) => PassageRole::Heading,
                    Margin::Header => PassageRole::Title,
                    Margin::Footer => PassageRole::Footnote,
                };
                found.extend(story.blocks.iter().map(|own| (role(own), section.blocks.start, own)));
            }
        }
        found
    }
}

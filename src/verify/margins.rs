//! The lines of the input's page headers and footers.

use rustc_hash::FxHashSet;

use super::alignment::Insertion;
use super::line::{KeptLine, Reading, SeenLine};
use super::wording::Wording;
use super::{Fault, Verdict};
use crate::rtf::document::{Margin, PageKind};

/// The input's page headers and footers.
pub(super) struct Margins {
    /// The lines that each shows.
    stories: Vec<Vec<KeptLine>>,
    /// For each section, the story of its usual header.
    headers: Vec<Option<usize>>,
}

impl Margins {
    pub(super) fn of(reading: &Reading) -> Self {
        let document = reading.document;
        let stories = document.stories.iter().map(|story| {
            let blocks = story.blocks.iter().filter(|block| !document.is_blank_block(block));
            blocks.map(|block| KeptLine::new(reading, block)).collect()
        });
        let headers =
            document.sections.iter().map(|own| own.story(Margin::Header, PageKind::Usual));
        Self { stories: stories.collect(), headers: headers.collect() }
    }

    pub(super) fn header(&self, section: u32) -> impl Iterator<Item = SeenLine<'_>> {
        let story = self.headers[section as usize];
        story.into_iter().flat_map(|story| &self.stories[story]).map(SeenLine::Kept)
    }

    /// `--titles-in body` adds only lines of a header or footer. That each page has its own is
    /// shown of the finished file.
    pub(super) fn check_moved(&self, wording: Wording, insertions: &[Insertion]) -> Verdict {
        let words = |line: SeenLine| -> Vec<String> {
            let cells = line.texts().collect::<Vec<_>>().join("\n");
            cells.lines().map(|text| wording.letters(text)).filter(|own| !own.is_empty()).collect()
        };
        let known: FxHashSet<String> =
            self.stories.iter().flatten().flat_map(|line| words(SeenLine::Kept(line))).collect();
        let mut added = insertions.iter().flat_map(|own| own.foot.iter().chain(&own.head));
        match added.find(|copy| words(copy.line).iter().any(|text| !known.contains(text))) {
            Some(copy) => {
                Err(Fault::at(copy.block, "a line is added that no header or footer has"))
            }
            None => Ok(()),
        }
    }
}

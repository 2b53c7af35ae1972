//! Keeps the lines of the input's page headers and footers.

use crate::rtf::document::{Margin, PageKind};
use crate::verify::reading::{KeptLine, Line, Reading};

/// The input's page headers and footers.
pub(crate) struct Margins {
    /// The lines that each shows.
    pub stories: Vec<Vec<KeptLine>>,
    /// For each section, the story of its usual header.
    headers: Vec<Option<usize>>,
}

impl Margins {
    pub(crate) fn of(reading: &Reading) -> Self {
        let document = reading.document;
        let stories = document.stories.iter().map(|story| {
            let blocks = story.blocks.iter().filter(|block| !document.is_blank_block(block));
            blocks.map(|block| KeptLine::new(reading, block)).collect()
        });
        let headers =
            document.sections.iter().map(|section| section.story(Margin::Header, PageKind::Usual));
        Self { stories: stories.collect(), headers: headers.collect() }
    }

    pub(crate) fn header(&self, section: u32) -> impl Iterator<Item = Line<'_>> {
        let story = self.headers[section as usize];
        story.into_iter().flat_map(|story| &self.stories[story]).map(Line::Kept)
    }
}

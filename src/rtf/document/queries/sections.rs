//! A section's control words as written, and which of its several headers belongs to which table.

use std::ops::Range;

use crate::rtf::document::{Document, PAGE_FIELDS, SECTION_PAGE_COUNT, Section};

/// Only a file that never resets its sections with `\sectd` comes near this.
const MOST_WORDS: usize = 400;

impl Document<'_> {
    /// The name and source of each word, known to us or not, that has set a property of a section
    /// since the last `\sectd`.
    pub(crate) fn section_words(&self, section: usize) -> impl Iterator<Item = (&[u8], &[u8])> {
        let words = self.sections[section].words.of(&self.section_words);
        let (first, rest) = words.split_at(words.len().min(MOST_WORDS / 2));
        let last = &rest[rest.len().saturating_sub(MOST_WORDS / 2)..];
        first.iter().chain(last).filter_map(|span| self.word_at(*span))
    }

    /// Whether a section has a `\sectd`, and so inherits no property from the one before.
    pub(crate) fn resets_section(&self, section: usize) -> bool {
        let words = |section: usize| self.sections[section].words;
        section == 0
            || words(section).start() != words(section - 1).start()
            || words(section - 1).is_empty()
    }

    /// A section, with the header and footer that belong to the body blocks ending at `blocks_end`.
    ///
    /// r2rtf joins tables with `\page`, so one section states a header for each table. The last one
    /// stated before the blocks' end applies. If there is none, the next one does, since junco
    /// writes its footer after the table.
    pub(crate) fn section_as_stated(&self, section: usize, blocks_end: usize) -> Section {
        let (mut stated, until) = (self.sections[section].clone(), self.end_of(blocks_end));
        let slots = stated.stories.as_flattened_mut().iter_mut();
        for (slot, all) in slots.zip(self.stories_by_kind.as_flattened()) {
            let stories = &all[self.of_section(all, section)];
            let before = stories.partition_point(|story| self.stories[*story].span.start() < until);
            *slot = stories.get(before.saturating_sub(1)).copied().or(*slot);
        }
        stated
    }

    /// Whether a header, a footer or a property of a section is stated at `offset` or later.
    pub(crate) fn has_page_setup_after(&self, offset: usize) -> bool {
        let last =
            [self.section_words.last().copied(), self.stories.last().map(|story| story.span)];
        last.into_iter().flatten().any(|span| span.start() >= offset)
    }

    pub(crate) fn has_page_fields(&self) -> bool {
        PAGE_FIELDS.iter().any(|sign| self.text.contains(*sign))
    }

    /// Whether there is a `SECTIONPAGES` field anywhere.
    pub(crate) fn counts_section_pages(&self) -> bool {
        self.text.contains(SECTION_PAGE_COUNT)
    }

    /// The offset at which the blocks before `blocks_end` end, or the file's end after the last
    /// block.
    pub(crate) fn end_of(&self, blocks_end: usize) -> usize {
        match blocks_end.checked_sub(1) {
            Some(last) if blocks_end < self.body.len() => self.body[last].span.end(),
            _ => self.source.len(),
        }
    }

    /// The part of `stories`, which is sorted, that a section states itself.
    fn of_section(&self, stories: &[usize], section: usize) -> Range<usize> {
        let before = |section| stories.partition_point(|at| self.stories[*at].section < section);
        before(section)..before(section + 1)
    }
}

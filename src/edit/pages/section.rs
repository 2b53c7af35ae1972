//! `--break section`: ends a section, and starts one with the same setup on a new page.

use std::ops::Range;

use crate::BreakWith;
use crate::edit::rtf::breaks::{BEFORE_SECTION, TINY_PARAGRAPH};
use crate::edit::rtf::{copy, words};
use crate::model::Report;
use crate::plan::Plan;
use crate::rtf::document::Document;
use crate::rtf::mark::Edit;

/// A place where one of the author's sections becomes two.
pub(super) struct SectionSplit {
    pub section: usize,
    /// The source of the page that follows, which becomes a section of its own.
    pub page: Range<usize>,
    /// The ends, in the body, of the author's pages that hold the blocks before and after it.
    pub sheet_ends: [usize; 2],
    /// No earlier split lies in this section.
    pub is_first: bool,
}

impl SectionSplit {
    /// The break, and the properties, header and footer of the new section.
    pub(super) fn rtf(&self, document: &Document) -> Vec<u8> {
        let stories = |sheet_end: usize, is_wanted: &dyn Fn(usize) -> bool| {
            let section = document.section_as_stated(self.section, sheet_end);
            let wanted =
                section.stories().filter(|story| is_wanted(document.stories[*story].span.start()));
            wanted.flat_map(|story| copy::story(document, &document.stories[story], &[])).collect()
        };
        // The R package junco writes a section's footer after its text. The part before the first
        // split would then have none, so it gets a copy.
        let lost: Vec<u8> =
            stories(self.sheet_ends[0], &|start| self.is_first && start >= self.page.start);
        let restated = stories(self.sheet_ends[1], &|start| !self.page.contains(&start));
        let opening = format!(r"{TINY_PARAGRAPH}{BEFORE_SECTION}\sect").into_bytes();
        [lost, opening, properties(document, self.section), restated, TINY_PARAGRAPH.into()]
            .concat()
    }
}

/// For each section, whether the plan makes several of it.
pub(super) fn split_sections(document: &Document, report: &Report, plan: &Plan) -> Vec<bool> {
    let mut is_split = vec![false; document.sections.len()];
    let sheets = report.sheets.iter().zip(&plan.sheets);
    for (sheet, planned) in sheets.filter(|(_, planned)| planned.break_with == BreakWith::Section) {
        for cut in &planned.cuts {
            is_split[document.section_of(cut.dropped.start)] = true;
        }
        let [last, next] = [sheet.blocks.end - 1, sheet.blocks.end].map(|b| document.section_of(b));
        let goes_on = sheet.blocks.end < document.body.len() && next == last;
        is_split[last] |= planned.rewrites_break && goes_on;
    }
    is_split
}

/// A section without `\sectd` would inherit from the last part of a split one, which has no
/// special first page and does not restart its numbers. These edits say so again.
pub(super) fn restated_starts(document: &Document, is_split: &[bool]) -> Vec<Edit> {
    let heirs =
        (1..is_split.len()).filter(|next| is_split[next - 1] && !document.resets_section(*next));
    let restate = |section: usize| {
        let first = document.body[document.sections[section].blocks.clone()].first()?;
        // The author's break before it may have been made to start a page.
        let words = document.section_words(section).filter(|(name, _)| *name != b"sbknone");
        let words = words.filter(|(name, _)| tells_start(name)).flat_map(|(_, word)| word);
        Some(Edit::insert(first.span.start(), words.copied().collect::<Vec<u8>>()))
    };
    heirs.filter_map(restate).collect()
}

/// Whether a word is about a section's first page only.
fn tells_start(name: &[u8]) -> bool {
    name.starts_with(b"sbk")
        || matches!(name, b"pgnrestart" | b"pgncont" | b"pgnstarts" | b"titlepg")
}

/// The section's own words, but for those that say how it starts.
fn properties(document: &Document, section: usize) -> Vec<u8> {
    let mut rtf = br"\sectd".to_vec();
    let mut names = Vec::new();
    for (name, word) in document.section_words(section) {
        if name != b"sectd" && !tells_start(name) {
            rtf.extend(word.trim_ascii_end());
            names.push(name);
        }
    }
    // A section that states its paper keeps it when a macro joins the file to others.
    let setup = words::page_setup(&document.sections[section].format);
    rtf.extend(words::lengths(setup.filter(|(name, _)| !names.contains(&name.as_bytes()))).bytes());
    rtf.push(b'\n');
    rtf
}

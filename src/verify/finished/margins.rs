//! Point 2: what a row's page showed in its header and footer, its new page shows somewhere.

use rustc_hash::FxHashMap;

use super::first_reading::{SectionOnSheet, text_lines};
use super::{BeforeAndAfter, Places};
use crate::rtf::document::{Margin, Section};
use crate::verify::reading::Wording;
use crate::verify::{Fault, Verdict};

/// The header or footer that a page had in the original, and the one that it has.
type Stories = (usize, Option<usize>);

impl BeforeAndAfter<'_> {
    pub(super) fn check_margins(&self, places: &Places) -> Verdict {
        let mut is_original = vec![false; self.new.document.body.len()];
        places.iter().flatten().for_each(|place| is_original[*place as usize] = true);
        let mut missing = FxHashMap::default();
        for on_sheet in &self.old.sections_on_sheets {
            let mut judged = 0..0;
            for place in
                places[on_sheet.blocks.clone()].iter().flatten().map(|place| *place as usize)
            {
                if judged.contains(&place) {
                    continue;
                }
                let page = self.layout.page_of(place);
                judged = self.layout.pages()[page].blocks.clone();
                let added = judged.clone().filter(|block| !is_original[*block]);
                if !Margin::BOTH
                    .iter()
                    .all(|margin| self.shows(page, on_sheet, *margin, added.clone(), &mut missing))
                {
                    return Err(Fault::at(place, "a page lacks a line of its header or footer"));
                }
            }
        }
        Ok(())
    }

    /// Whether a page has the lines of a header or footer, in that margin or among the `added`
    /// blocks. `missing` remembers the lines that a margin lacks.
    fn shows<'v>(
        &'v self,
        page: usize,
        on_sheet: &SectionOnSheet,
        margin: Margin,
        added: impl Iterator<Item = usize> + Clone,
        missing: &mut FxHashMap<Stories, Vec<&'v String>>,
    ) -> bool {
        let document = self.new.document;
        let (kind, shown) =
            (self.layout.pages()[page].kind, self.layout.stories_on(page)[margin as usize]);
        let mut has_story = |story: usize| {
            let missing = missing.entry((story, shown)).or_insert_with(|| {
                let blocks = shown.iter().flat_map(|shown| &document.stories[*shown].blocks);
                self.lacking(self.old.stories[story].iter(), &text_lines(self.new, blocks))
            });
            if missing.is_empty() {
                return true;
            }
            let in_body = text_lines(self.new, added.clone().map(|block| &document.body[block]));
            let is_left_out =
                |line: &&String| margin == Margin::Footer && self.is_note_elsewhere(line);
            self.lacking(missing.iter().copied(), &in_body).iter().all(is_left_out)
        };
        // Of the sections that share a page, only those with a header or footer say what is due.
        let stories =
            || on_sheet.sections.iter().filter_map(|section: &Section| section.story(margin, kind));
        stories().next().is_none() || stories().any(&mut has_story)
    }

    /// Those of some lines that are not `shown`, "continued" and page numbers aside.
    fn lacking<'l>(
        &self,
        lines: impl Iterator<Item = &'l String>,
        shown: &[String],
    ) -> Vec<&'l String> {
        let says = |old: &String, new: &String| {
            self.comparable(old) == self.comparable(new)
                || Wording(self.options).is_renumbered(
                    &self.resolved(old),
                    &self.resolved(new),
                    |_| true,
                )
        };
        lines
            .filter(|line| !shown.contains(line) && !shown.iter().any(|new| says(line, new)))
            .collect()
    }
}

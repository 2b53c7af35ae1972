//! Finds the tables, titles and footnotes on each of the author's pages.

use std::ops::Range;

use crate::Options;
use crate::model::find::lines::UnfinishedPart;
use crate::model::report::author_repeats::AuthorRepeats;
use crate::model::{Rows, Sheet, sheets};

/// Finds the tables of all sheets first, since the lines that the author repeats around them help
/// to tell titles and footnotes from prose.
pub(crate) fn read(
    rows: Rows,
    moved_margins: &[[Range<usize>; 2]],
    options: &Options,
    repeats: &mut AuthorRepeats,
) -> Vec<Sheet> {
    let document = rows.document;
    let moved_margins = |sheet: usize| moved_margins.get(sheet).cloned().unwrap_or_default();
    let unfinished = |(index, blocks): (usize, Range<usize>)| {
        let [header, footer] = moved_margins(index);
        let inner =
            blocks.start.max(header.end)..if footer.is_empty() { blocks.end } else { footer.start };
        let sections = document.section_of(blocks.start)..=document.section_of(blocks.end - 1);
        let parts = document.sections[sections].iter().filter_map(|section| {
            let share = section.blocks.start.max(inner.start)..section.blocks.end.min(inner.end);
            UnfinishedPart::read(rows, share, options, repeats)
        });
        (parts.collect::<Vec<_>>(), blocks)
    };
    let parts: Vec<_> = sheets(document).into_iter().enumerate().map(unfinished).collect();
    let mut before: Vec<String> = Vec::new();
    for unfinished in parts.iter().flat_map(|(parts, _)| parts) {
        let here = unfinished.outer_lines(rows, options);
        repeats.repeated.extend(here.iter().filter(|words| before.contains(words)).cloned());
        before = here;
    }
    let finish = |(index, (parts, blocks)): (usize, (Vec<UnfinishedPart>, Range<usize>))| {
        let earlier = blocks.start.checked_sub(1).map_or(0, |last| rows.seams_before(last));
        let original = index + earlier..index + 1 + rows.seams_before(blocks.end - 1);
        let parts = parts.into_iter().map(|unfinished| unfinished.finish(rows, options, repeats));
        Sheet {
            blocks,
            parts: parts.collect(),
            original,
            moved_margins: moved_margins(index),
            is_left_alone: false,
            is_rowless: false,
            holds_stray_notes: false,
        }
    };
    parts.into_iter().enumerate().map(finish).collect()
}

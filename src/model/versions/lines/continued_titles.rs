//! Ignores "(continued)" in a title or heading, but only where the page before has that line.
//!
//! Anywhere else the word is content, as in the BY line "Dose action - Continued".

use rustc_hash::{FxHashMap, FxHashSet};

use super::{LineRole, Lines};
use crate::model::versions::wording::{Wording, shown_text};

/// A title that was taken for data stands this near the top of its page.
const TOP_LINES: usize = 8;

/// Gives each line that continues one of the page before the general form of that line.
pub(crate) fn drop_from_repeats(file: &mut Lines, wording: &Wording) {
    // The lines of the page before, by their cells without "(continued)".
    let mut before = FxHashMap::<Vec<String>, usize>::default();
    let mut keys_before = FxHashSet::default();
    for page in 0..file.pages.len() {
        let lines = file.pages[page].lines.clone();
        let (mut here, mut keys) = (FxHashMap::default(), FxHashSet::default());
        for line in lines.clone() {
            match file.lines[line].role {
                LineRole::TableNote | LineRole::Footnote | LineRole::Footer => continue,
                LineRole::Data if line >= lines.start + TOP_LINES && file.cells(line).len() > 1 => {
                    continue;
                }
                _ => {}
            }
            let (document, block) = (file.document, file.block(line));
            let shown = document.cells_of(block).map(|part| shown_text(document, block, part));
            let bare: Vec<String> = shown.map(|shown| wording.bare(&shown)).collect();
            let is_continued = |first: &&usize| {
                !keys_before.contains(&file.lines[line].key)
                    && file.words(**first).len() < file.words(line).len()
            };
            if let Some(&first) = before.get(&bare).filter(is_continued) {
                let cells = file.cells(first).iter().map(|cell| file.text(cell.general).to_owned());
                file.generalize(line, &cells.collect::<Vec<_>>());
            }
            here.entry(bare).or_insert(line);
            keys.insert(file.lines[line].key);
        }
        (before, keys_before) = (here, keys);
    }
}

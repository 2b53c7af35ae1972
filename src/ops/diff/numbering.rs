//! Page numbers that only one file has, because someone added them along with the breaks.

use super::lines::Lines;
use crate::rtf::document::PAGE_NUMBER;
use crate::text::single_spaced;

/// Takes the page numbers out of `file`, if it has one on each of its pages, and `other` has
/// neither a number nor a break.
pub(super) fn drop_added(file: &mut Lines, other: &Lines) {
    let is_numbered = |file: &Lines, line: usize| {
        !file.lines[line].role.is_body_row()
            && file.cells(line).iter().any(|cell| file.text(cell.general).contains(PAGE_NUMBER))
    };
    let pages = |file: &Lines| -> Vec<_> {
        file.leaves.iter().filter(|leaf| !leaf.is_margin).map(|leaf| leaf.lines.clone()).collect()
    };
    let own = pages(file);
    if own.len() < 2
        || pages(other).len() != 1
        || (0..other.lines.len()).any(|line| is_numbered(other, line))
        || !own.into_iter().all(|mut lines| lines.any(|line| is_numbered(file, line)))
    {
        return;
    }
    for line in 0..file.lines.len() {
        if is_numbered(file, line) {
            let cells = file.cells(line).iter().map(|cell| unnumbered(file.text(cell.general)));
            file.generalize(line, &cells.collect::<Vec<_>>());
        }
    }
}

fn unnumbered(text: &str) -> String {
    let text = text.replace(&format!("({PAGE_NUMBER})"), "");
    single_spaced(&text.replace(&format!("[{PAGE_NUMBER}]"), "").replace(PAGE_NUMBER, "")).into()
}

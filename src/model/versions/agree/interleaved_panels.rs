//! Reorders interleaved panels (A1 B1 A2 B2) to stand one after another (A1 A2 B1 B2).
//!
//! Tables change places only under the same titles, and each row keeps its own headings and notes.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::model::versions::lines::{LineRole, Lines, Page, TextLine};

/// A table on one page with the lines that lead up to it, or the text that ends a page.
struct Passage {
    page: usize,
    lines: Range<usize>,
    /// A hash of its column headings, if it has any.
    headings: Option<u64>,
    /// How many of its lines stand above the headings.
    lead: usize,
}

/// The lines between a page's titles and its footnotes.
fn middle(file: &Lines, page: &Page) -> Range<usize> {
    let roles = || file.lines[page.lines.clone()].iter().map(|line| line.role);
    let above = roles().take_while(|role| matches!(role, LineRole::Header | LineRole::Title));
    let under =
        roles().rev().take_while(|role| matches!(role, LineRole::Footnote | LineRole::Footer));
    page.lines.start + above.count()..page.lines.end - under.count()
}

/// Each page has at least one. `known` has the keys of both files' heading rows.
fn passages(file: &Lines, middles: &[Range<usize>], known: &FxHashSet<u64>) -> Vec<Passage> {
    let mut all = Vec::new();
    for (page, middle) in middles.iter().enumerate() {
        let run = |start: usize, is_wanted: &dyn Fn(LineRole) -> bool| {
            start + file.lines[start..middle.end].iter().take_while(|l| is_wanted(l.role)).count()
        };
        let leads = |role| matches!(role, LineRole::Caption | LineRole::Text);
        let mut start = middle.start;
        loop {
            let top = run(start, &leads);
            let is_heading = |line: &&TextLine| known.contains(&line.key);
            let body = top + file.lines[top..middle.end].iter().take_while(is_heading).count();
            let end = run(body, &|role| !leads(role) && role != LineRole::Heading);
            let keys = file.lines[top..body].iter().map(|line| line.key);
            let headings = keys.reduce(|all, key| FxBuildHasher.hash_one((all, key)));
            all.push(Passage { page, lines: start..end, headings, lead: top - start });
            start = end;
            if end == middle.end {
                break;
            }
        }
    }
    all
}

/// The indices of the passages, sorted by panel within each stretch under the same titles.
fn order(file: &Lines, middles: &[Range<usize>], all: &[Passage]) -> Vec<usize> {
    // The last page on which each line stood above a table, and the first passage of each panel.
    let (mut seen, mut panels) = (FxHashMap::default(), FxHashMap::default());
    let (mut first_page, mut ranks) = (0, Vec::with_capacity(all.len()));
    for (index, Passage { page, lines, headings, lead }) in all.iter().enumerate() {
        let opens_page = lines.start == middles[*page].start;
        let top = if opens_page { file.pages[*page].lines.start } else { lines.start };
        let keys = file.lines[top..lines.start + lead].iter().map(|line| line.key);
        let is_new = |key: u64| seen.get(&key).is_none_or(|last| *last < first_page);
        if headings.is_none() || keys.clone().any(is_new) {
            (first_page, panels) = (*page, FxHashMap::default());
        }
        seen.extend(keys.map(|key| (key, *page)));
        ranks.push(headings.map_or(index, |headings| *panels.entry(headings).or_insert(index)));
    }
    let mut order: Vec<usize> = (0..all.len()).collect();
    order.sort_by_key(|index| ranks[*index]);
    order
}

/// Both files with their panels one after another; `None` if neither is interleaved.
pub(crate) fn both<'d>(files: [&Lines<'d>; 2]) -> Option<[Lines<'d>; 2]> {
    // A narrow panel may not show how many heading rows it has, where the whole table does.
    let lines = files.iter().flat_map(|file| &file.lines);
    let headings =
        lines.filter(|line| line.role == LineRole::Heading).map(|line| line.key).collect();
    match files.map(|file| stacked(file, &headings)) {
        [None, None] => None,
        [old, new] => {
            Some([old.unwrap_or_else(|| files[0].clone()), new.unwrap_or_else(|| files[1].clone())])
        }
    }
}

fn stacked<'d>(file: &Lines<'d>, headings: &FxHashSet<u64>) -> Option<Lines<'d>> {
    let middles: Vec<_> = file.pages.iter().map(|page| middle(file, page)).collect();
    let all = passages(file, &middles, headings);
    let order = order(file, &middles, &all);
    if order.is_sorted() {
        return None;
    }
    let mut result = file.clone();
    (result.lines, result.pages) = (Vec::new(), Vec::new());
    // Panels that shared a page and are parted now each have its titles and footnotes.
    for run in order.chunk_by(|a, b| a + 1 == *b && all[*a].page == all[*b].page) {
        let (first, last) = (&all[run[0]], &all[run[run.len() - 1]]);
        let (page, middle) = (&file.pages[first.page], &middles[first.page]);
        let pieces = [
            page.lines.start..middle.start,
            first.lines.start..last.lines.end,
            middle.end..page.lines.end,
        ];
        let (start, mut last_heads) = (result.lines.len(), Vec::new());
        for line in pieces.into_iter().flatten() {
            last_heads.extend(page.last_heads.binary_search(&line).map(|_| result.lines.len()));
            result.lines.push(file.lines[line].clone());
        }
        let lines = start..result.lines.len();
        result.pages.push(Page { lines, last_heads, ..*page });
    }
    Some(result)
}

//! Reads panels whose pages take turns as if each had all its rows before the next starts.
//!
//! Tables change places only under the same titles, and each row keeps its own headings and notes.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::model::versions::lines::{Leaf, LineRole, Lines, TextLine};

/// A table on one page with the lines that lead up to it, or the text that ends a page.
struct Passage {
    leaf: usize,
    lines: Range<usize>,
    /// A hash of its column headings, if it has any.
    headings: Option<u64>,
    /// How many of its lines stand above them.
    lead: usize,
}

/// The lines between a leaf's titles and its footnotes.
fn middle(file: &Lines, leaf: &Leaf) -> Range<usize> {
    let roles = || file.lines[leaf.lines.clone()].iter().map(|line| line.role);
    let above = roles().take_while(|role| matches!(role, LineRole::Header | LineRole::Title));
    let under =
        roles().rev().take_while(|role| matches!(role, LineRole::Footnote | LineRole::Footer));
    leaf.lines.start + above.count()..leaf.lines.end - under.count()
}

/// Each leaf has at least one.
fn passages(file: &Lines, middles: &[Range<usize>], known: &FxHashSet<u64>) -> Vec<Passage> {
    let mut all = Vec::new();
    for (leaf, middle) in middles.iter().enumerate() {
        let run = |start: usize, is_own: &dyn Fn(LineRole) -> bool| {
            start + file.lines[start..middle.end].iter().take_while(|l| is_own(l.role)).count()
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
            all.push(Passage { leaf, lines: start..end, headings, lead: top - start });
            start = end;
            if end == middle.end {
                break;
            }
        }
    }
    all
}

/// The passages by panel, within each stretch of tables that no new line heads.
fn order(file: &Lines, middles: &[Range<usize>], all: &[Passage]) -> Vec<usize> {
    // The last leaf on which each line stood above a table, and the first passage of each panel.
    let (mut seen, mut panels) = (FxHashMap::default(), FxHashMap::default());
    let (mut first_leaf, mut ranks) = (0, Vec::with_capacity(all.len()));
    for (index, Passage { leaf, lines, headings, lead }) in all.iter().enumerate() {
        let opens_leaf = lines.start == middles[*leaf].start;
        let top = if opens_leaf { file.leaves[*leaf].lines.start } else { lines.start };
        let keys = file.lines[top..lines.start + lead].iter().map(|line| line.key);
        let is_new = |key: u64| seen.get(&key).is_none_or(|last| *last < first_leaf);
        if headings.is_none() || keys.clone().any(is_new) {
            (first_leaf, panels) = (*leaf, FxHashMap::default());
        }
        seen.extend(keys.map(|key| (key, *leaf)));
        ranks.push(headings.map_or(index, |headings| *panels.entry(headings).or_insert(index)));
    }
    let mut order: Vec<usize> = (0..all.len()).collect();
    order.sort_by_key(|index| ranks[*index]);
    order
}

/// Both files with their panels one after another; `None` if they stand so already.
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
    let middles: Vec<_> = file.leaves.iter().map(|leaf| middle(file, leaf)).collect();
    let all = passages(file, &middles, headings);
    let order = order(file, &middles, &all);
    if order.is_sorted() {
        return None;
    }
    let mut result = file.clone();
    (result.lines, result.leaves) = (Vec::new(), Vec::new());
    // Panels that shared a page and are parted now each have its titles and footnotes.
    for run in order.chunk_by(|a, b| a + 1 == *b && all[*a].leaf == all[*b].leaf) {
        let (first, last) = (&all[run[0]], &all[run[run.len() - 1]]);
        let (leaf, middle) = (&file.leaves[first.leaf], &middles[first.leaf]);
        let pieces = [
            leaf.lines.start..middle.start,
            first.lines.start..last.lines.end,
            middle.end..leaf.lines.end,
        ];
        let (start, mut last_heads) = (result.lines.len(), Vec::new());
        for line in pieces.into_iter().flatten() {
            last_heads.extend(leaf.last_heads.binary_search(&line).map(|_| result.lines.len()));
            result.lines.push(file.lines[line].clone());
        }
        let lines = start..result.lines.len();
        result.leaves.push(Leaf { lines, last_heads, ..*leaf });
    }
    Some(result)
}

//! The titles, headings and footnotes that hold on a page which does not print them.
//!
//! Under BODYTITLE the titles stand on a table's first page only, and hold for all its pages.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::body::{Body, Item, Setting};
use super::lines::Lines;

/// One page without the lines that another has may just as well have lost them.
const FEWEST_LOANS: usize = 2;

type Field = fn(&mut Setting) -> &mut Range<usize>;

/// The settings of both files, where a page without titles, headings or footnotes has its neighbour's.
pub(crate) fn completed_settings(contents: [&Body; 2]) -> [Vec<Setting>; 2] {
    let mut completed = contents.map(|content| content.settings.clone());
    let fields: [(Field, bool); 4] = [
        (|setting| &mut setting.titles, false),
        (|setting| &mut setting.headings, false),
        (|setting| &mut setting.table_notes, true),
        (|setting| &mut setting.footnotes, true),
    ];
    let have_breaks_moved = rows_by_page(contents[0]) != rows_by_page(contents[1]);
    for (field, is_below) in fields {
        let mut tried = completed.clone();
        let mut repeats =
            |within| [0, 1].map(|s| repeats(&contents[s].file, &mut tried[s], field, within));
        // `--no-guess` repeats lines on some pages and leaves them off others.
        let may_lack = contents[0].file.options.no_guess && have_breaks_moved;
        let [at_all, under_one_title] =
            [false, true].map(|within| if may_lack { [false; 2] } else { repeats(within) });
        // If one file repeats these lines on each page, a page of the other that lacks them may
        // have lost them. So that must be true of several pages, or the breaks must have moved.
        let is_wary = at_all.contains(&true);
        for side in (0..2).filter(|side| !under_one_title[*side]) {
            let loans = complete(&contents[side].file, &mut tried[side], field, is_below, is_wary);
            if !is_wary || loans >= FEWEST_LOANS || have_breaks_moved {
                completed[side] = std::mem::take(&mut tried[side]);
            }
        }
    }
    completed
}

/// How many lines of its own each page has.
fn rows_by_page(content: &Body) -> Vec<usize> {
    let leaf = |item: &Item| content.settings[item.setting].leaf;
    let pages = content.items.chunk_by(|one, next| leaf(one) == leaf(next));
    pages.map(|page| page.iter().filter(|item| !item.is_repeat).count()).collect()
}

/// The keys of those of some lines that stand in a page margin, or of those that do not.
fn keys(file: &Lines, lines: &Range<usize>, in_margin: bool) -> Vec<u64> {
    let lines = file.lines[lines.clone()].iter();
    lines.filter(|line| line.role.is_in_margin() == in_margin).map(|line| line.key).collect()
}

/// Whether a file has the same lines on two pages. If those also have the same titles, it repeats
/// them from page to page, and is not one that states them once for each BY group.
fn repeats(file: &Lines, settings: &mut [Setting], field: Field, under_one_title: bool) -> bool {
    let mut first_leaves = FxHashMap::default();
    settings.iter_mut().any(|setting| {
        let (leaf, in_body) = (file.leaves[setting.leaf].origin, keys(file, field(setting), false));
        let titles = under_one_title.then(|| keys(file, &setting.titles, false));
        !in_body.is_empty() && *first_leaves.entry((titles, in_body)).or_insert(leaf) != leaf
    })
}

/// Lends each page that lacks some lines those of the page before, or after if they stand below.
/// If `is_wary`, only within one table. Returns the most pages to which the same lines were lent.
fn complete(
    file: &Lines,
    settings: &mut [Setting],
    field: Field,
    is_below: bool,
    is_wary: bool,
) -> usize {
    let is_one_table = |own: &Setting, other: &Setting| {
        [(&own.titles, &other.titles), (&own.headings, &other.headings)].into_iter().all(
            |(a, b)| {
                let (a, b) = (keys(file, a, false), keys(file, b, false));
                a.is_empty() || b.is_empty() || a == b
            },
        )
    };
    let mut order: Vec<&mut Setting> = settings.iter_mut().collect();
    if is_below {
        order.reverse();
    }
    // The last setting as it was, and the lines that it ended up with.
    let mut last: Option<(Setting, Range<usize>)> = None;
    let (mut loans, mut most_loans) = (0, 0);
    for setting in order {
        let (before, own) = (setting.clone(), field(setting).clone());
        let mut is_lent = false;
        if let Some((mut last, lent)) = last {
            is_lent = (last.leaf != before.leaf || *field(&mut last) == own)
                && keys(file, &own, false).is_empty()
                && keys(file, &own, true) == keys(file, &lent, true)
                && (!is_wary || is_one_table(&before, &last));
            if is_lent {
                loans += usize::from(last.leaf != before.leaf && lent.len() > own.len());
                *field(setting) = lent;
            }
        }
        (loans, most_loans) = (if is_lent { loans } else { 0 }, most_loans.max(loans));
        last = Some((before, field(setting).clone()));
    }
    most_loans
}

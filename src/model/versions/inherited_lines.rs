//! Finds the titles, headings and footnotes that apply to a page which does not print them.
//!
//! Under BODYTITLE the titles stand on a table's first page only, and apply to all its pages.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::body::{Body, Context, Item};
use super::lines::Lines;

/// Lines must be missing from this many pages to be inherited. One page may simply have lost them.
const FEWEST_LOANS: usize = 2;

/// Picks one kind of line, such as the titles, out of a context.
type Field = fn(&mut Context) -> &mut Range<usize>;

/// The contexts of both files, where a page without titles, headings or footnotes has its
/// neighbour's.
pub(crate) fn completed_contexts(bodies: [&Body; 2]) -> [Vec<Context>; 2] {
    let mut completed = bodies.map(|body| body.contexts.clone());
    let fields: [(Field, bool); 4] = [
        (|context| &mut context.titles, false),
        (|context| &mut context.headings, false),
        (|context| &mut context.table_notes, true),
        (|context| &mut context.footnotes, true),
    ];
    let have_breaks_moved = rows_by_page(bodies[0]) != rows_by_page(bodies[1]);
    for (field, is_below) in fields {
        let mut tried = completed.clone();
        let mut repeats =
            |within| [0, 1].map(|s| repeats(&bodies[s].file, &mut tried[s], field, within));
        // `--no-guess` repeats lines on some pages and leaves them off others.
        let may_lack = bodies[0].file.options.no_guess && have_breaks_moved;
        let [at_all, under_one_title] =
            [false, true].map(|within| if may_lack { [false; 2] } else { repeats(within) });
        // If one file repeats these lines on each page, a page of the other that lacks them may
        // have lost them. So that must be true of several pages, or the breaks must have moved.
        let is_cautious = at_all.contains(&true);
        for side in (0..2).filter(|side| !under_one_title[*side]) {
            let loans =
                complete(&bodies[side].file, &mut tried[side], field, is_below, is_cautious);
            if !is_cautious || loans >= FEWEST_LOANS || have_breaks_moved {
                completed[side] = std::mem::take(&mut tried[side]);
            }
        }
    }
    completed
}

/// How many lines each page has that are no repeats.
fn rows_by_page(body: &Body) -> Vec<usize> {
    let page_of = |item: &Item| body.contexts[item.context].page;
    let pages = body.items.chunk_by(|one, next| page_of(one) == page_of(next));
    pages.map(|page| page.iter().filter(|item| !item.is_repeat).count()).collect()
}

/// The keys of those `lines` that are, or are not, in a page header or footer.
fn keys(file: &Lines, lines: &Range<usize>, in_margin: bool) -> Vec<u64> {
    let lines = file.lines[lines.clone()].iter();
    lines.filter(|line| line.role.is_in_margin() == in_margin).map(|line| line.key).collect()
}

/// Whether a file has the same lines on two pages. `under_one_title` asks for the same titles too,
/// which leaves out lines that are stated once for each BY group.
fn repeats(file: &Lines, contexts: &mut [Context], field: Field, under_one_title: bool) -> bool {
    let mut first_pages = FxHashMap::default();
    contexts.iter_mut().any(|context| {
        let (page, in_body) = (file.pages[context.page].origin, keys(file, field(context), false));
        let titles = under_one_title.then(|| keys(file, &context.titles, false));
        !in_body.is_empty() && *first_pages.entry((titles, in_body)).or_insert(page) != page
    })
}

/// Lends each page that lacks some lines those of the page before, or after if they stand below. If
/// `is_cautious`, only within one table. Returns the most pages to which the same lines were lent.
fn complete(
    file: &Lines,
    contexts: &mut [Context],
    field: Field,
    is_below: bool,
    is_cautious: bool,
) -> usize {
    let is_one_table = |this: &Context, other: &Context| {
        [(&this.titles, &other.titles), (&this.headings, &other.headings)].into_iter().all(
            |(a, b)| {
                let (a, b) = (keys(file, a, false), keys(file, b, false));
                a.is_empty() || b.is_empty() || a == b
            },
        )
    };
    let mut order: Vec<&mut Context> = contexts.iter_mut().collect();
    if is_below {
        order.reverse();
    }
    // The last context as it was, and the lines that it ended up with.
    let mut last: Option<(Context, Range<usize>)> = None;
    // By the lines, since each BY group of two pages lends its footnote only once.
    let mut loans = FxHashMap::<Vec<u64>, usize>::default();
    for context in order {
        let (before, printed) = (context.clone(), field(context).clone());
        if let Some((mut last, lent)) = last {
            let is_lent = (last.page != before.page || *field(&mut last) == printed)
                && keys(file, &printed, false).is_empty()
                && keys(file, &printed, true) == keys(file, &lent, true)
                && (!is_cautious || is_one_table(&before, &last));
            if is_lent {
                if last.page != before.page && lent.len() > printed.len() {
                    *loans.entry(keys(file, &lent, false)).or_default() += 1;
                }
                *field(context) = lent;
            }
        }
        last = Some((before, field(context).clone()));
    }
    loans.into_values().max().unwrap_or(0)
}

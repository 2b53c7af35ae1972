//! Decides which typed numbers, such as "Page 2 of 5", are true page numbers.
//!
//! A number counts the pages of the file, or those of one table or BY group. Its total must be true
//! as well, and so must the number in the same place on every other page. Any other is a reference
//! or a mistake, and stays as it was typed.
//!
//! This is found once, in the file as its author wrote it. Later passes hand it on.

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::Options;
use crate::model::find::PageStarts;
use crate::model::report::numbering::{MOST_IN_MARGIN, TypedNumber};
use crate::model::{Numbering, Rows, Sheet};
use crate::rtf::document::Block;
use crate::text::given_marks;
use crate::text::page_number::{self, PageNumber};

pub(crate) fn find(
    rows: Rows,
    sheets: &[Sheet],
    page_starts: PageStarts,
    options: &Options,
) -> Numbering {
    let given = given_marks(options);
    let (mut typed, places) = collect(rows, sheets, &given);
    let authors = authors_page_starts(sheets);
    let laid_out = LazyCell::new(|| page_starts(sheets));
    for place in places {
        let numbers: Vec<&TypedNumber> = place.iter().map(|index| &typed[*index]).collect();
        let is_plain = numbers.iter().all(|n| n.found.stands_alone && !n.found.is_bare);
        // An author who leaves the breaks to Word may have counted its pages.
        let series =
            series(&numbers, &authors).or_else(|| is_plain.then(|| series(&numbers, &laid_out))?);
        let is_constant = numbers.iter().all(|n| n.identity == numbers[0].identity);
        // With no other fraction beside it, "Cycle/Day (1/1)" need not count pages.
        let is_in_doubt =
            is_constant && numbers[0].found.is_fraction && numbers[0].found.page.typed.is_some();
        let is_reference = match series {
            Some(_) => is_in_doubt,
            None => is_constant && !is_plain && !numbers[0].found.is_bare,
        };
        place.iter().for_each(|index| typed[*index].is_reference = is_reference);
        let series = series.filter(|_| !is_in_doubt);
        for (index, series) in place.iter().zip(series.into_iter().flatten()) {
            typed[*index].series = Some(series);
        }
    }
    let true_numbers = typed.iter().filter(|number| number.series.is_some());
    let true_numbers = true_numbers.map(|number| number.identity.clone()).collect();
    typed.retain(|n| n.series.is_some() || n.is_reference || !n.found.is_bare);
    Numbering { typed, true_numbers, given: given.map(String::from) }
}

/// All typed numbers, and their indices grouped by place: the same wording on each page.
fn collect(rows: Rows, sheets: &[Sheet], given: &[&str]) -> (Vec<TypedNumber>, Vec<Vec<usize>>) {
    let document = rows.document;
    let in_block = |block: &Block, index: Option<usize>| {
        let mut numbers = Vec::new();
        for text in document.cells_of(block).map(|cell| document.text(cell)) {
            numbers.extend(page_number::all(&text).filter(PageNumber::is_typed).map(|found| {
                TypedNumber {
                    sheet: 0,
                    block: index,
                    identity: found.identity(&text, given),
                    found,
                    series: None,
                    is_reference: false,
                }
            }));
        }
        numbers
    };
    let in_story = |blocks: &[Block]| -> Vec<_> {
        blocks.iter().flat_map(|block| in_block(block, None)).take(MOST_IN_MARGIN).collect()
    };
    let stories: Vec<_> = document.stories.iter().map(|story| in_story(&story.blocks)).collect();
    let (mut typed, mut places) = (Vec::new(), BTreeMap::<_, Vec<usize>>::new());
    for (index, sheet) in sheets.iter().enumerate().filter(|(_, sheet)| !sheet.parts.is_empty()) {
        let margins = document.sections[sheet.section(document)].stories();
        let mut numbers: Vec<_> = margins.flat_map(|story| stories[story].clone()).collect();
        let lines = sheet.parts.iter().flat_map(|part| part.lines(document));
        let [header, footer] = sheet.moved_margins.clone();
        let lines = header.chain(footer).chain(lines);
        numbers.extend(lines.flat_map(|block| in_block(&document.body[block], Some(block))));
        let mut counts = FxHashMap::<String, usize>::default();
        for number in numbers {
            let wording = number.identity.wording.clone();
            let count = counts.entry(wording.clone()).or_default();
            *count += 1;
            places.entry((wording, *count)).or_default().push(typed.len());
            typed.push(TypedNumber { sheet: index, ..number });
        }
    }
    (typed, places.into_values().collect())
}

/// The page on which each sheet starts, and last the count of pages, by the author's breaks alone.
fn authors_page_starts(sheets: &[Sheet]) -> Vec<usize> {
    let mut shown = 0;
    let ends = sheets.iter().map(|sheet| {
        shown += usize::from(!sheet.parts.is_empty());
        shown
    });
    [0].into_iter().chain(ends).collect()
}

/// For each of the numbers in one place, the sheets that it counts; `None` unless all are true.
fn series(numbers: &[&TypedNumber], starts: &[usize]) -> Option<Vec<Range<usize>>> {
    let is_true = |number: &TypedNumber, first_sheet: usize| {
        let before = starts[number.sheet] - starts[first_sheet];
        let through = starts[number.sheet + 1] - starts[first_sheet];
        number.found.page.typed.is_none_or(|page| before < page && page <= through)
    };
    let has_total = |number: &TypedNumber, sheets: &Range<usize>| {
        let pages = starts[sheets.end] - starts[sheets.start];
        number.found.typed_total().is_none_or(|total| total == pages)
    };
    // Blank sheets at the end are none of the author's pages.
    let end = starts.partition_point(|start| Some(start) < starts.last());
    let file = 0..end.max(numbers.last()?.sheet + 1);
    // "Dose reduced (1/2)" on the first of two pages is true by chance.
    let is_complete = !numbers[0].found.is_fraction || numbers.len() == starts[file.end];
    if is_complete && numbers.iter().all(|number| is_true(number, 0) && has_total(number, &file)) {
        return Some(vec![file; numbers.len()]);
    }
    let mut all = Vec::new();
    while let Some(first) = numbers.get(all.len()) {
        let mut end = first.sheet;
        let goes_on = |number: &&&TypedNumber| {
            let is_next = starts[number.sheet] == starts[end];
            let is_within = first
                .found
                .typed_total()
                .is_none_or(|total| starts[number.sheet] - starts[first.sheet] < total);
            let goes_on = is_next && is_within && is_true(number, first.sheet);
            end = if goes_on { number.sheet + 1 } else { end };
            goes_on
        };
        let run: Vec<_> = numbers[all.len()..].iter().take_while(goes_on).collect();
        // Titles that are not repeated leave the later pages of a table without a number.
        let next = numbers.get(all.len() + run.len()).map_or(file.end, |next| next.sheet);
        let is_plain = first.found.stands_alone && !first.found.is_bare;
        let is_longer = is_plain && !has_total(first, &(first.sheet..end));
        let sheets = first.sheet..if is_longer { next.max(end) } else { end };
        if run.is_empty() || !run.iter().all(|number| has_total(number, &sheets)) {
            return None;
        }
        all.extend(run.iter().map(|_| sheets.clone()));
    }
    Some(all)
}

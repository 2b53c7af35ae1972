//! What `--reflow` removes between two pages: only lines that the other page has in the same place.

use std::ops::Range;

use super::Verdict;
use super::labels::LabelCheck;
use super::line::SeenLine;
use super::original::Original;
use super::wording::numbers;

/// No more lines than this are looked at around a page's edge for restated labels.
const MOST_LABELS: usize = 32;

/// Whether two lines, each on its sheet, differ only in "continued" and in true page numbers.
fn say_the_same(original: &Original, one: (SeenLine, u32), other: (SeenLine, u32)) -> bool {
    let is_true = |(a, b)| a == b || (original.was_true(one.1, a) && original.was_true(other.1, b));
    let agree = |a: &str, b: &str| {
        let steady = |text| original.wording.steady(text);
        a == b || (steady(a) == steady(b) && numbers(a).zip(numbers(b)).all(is_true))
    };
    let [ours, theirs] =
        [one.0, other.0].map(|line| line.filled().map(|cell| line.text(cell)).collect::<Vec<_>>());
    ours.len() == theirs.len() && ours.iter().zip(&theirs).all(|(a, b)| agree(a, b))
}

/// `removed` are adjacent entries.
pub(super) fn check(original: &Original, labels: &LabelCheck, removed: Range<usize>) -> Verdict {
    let entries = original.entries;
    let kept = |entry: Option<usize>| entry.filter(|entry| *entry < entries.len());
    let sheets = kept(removed.start.checked_sub(1)).zip(kept(Some(removed.end)));
    let sheets = sheets.map(|(above, below)| (original.sheet_of(above), original.sheet_of(below)));
    let Some((upper, lower)) = sheets.filter(|(upper, lower)| upper.end == lower.start) else {
        return Err(original.fault(removed.start, "text is removed that is not at a page break"));
    };
    let is_same = |one: usize, other: usize| {
        let at = |entry: usize| (entries[entry].line, entries[entry].position.sheet);
        say_the_same(original, at(one), at(other))
            && !original.reads_as_data(one, |row| removed.contains(&row))
    };
    let is_note = |entry: &usize| !original.wording.is_continuation(original.line(*entry));

    let mut below = lower.clone().rev().filter(is_note);
    for note in (removed.start..upper.end).rev().filter(is_note) {
        if !below.next().is_some_and(|other| is_same(note, other)) {
            return Err(
                original.fault(note, "a line is removed that the next page does not end with")
            );
        }
    }
    let head = lower.start..removed.end;
    // The page before may have titles that this one lacks.
    let first_row = original.exhibits(upper.clone()).first().map_or(upper.start, |row| *row);
    let has_top = |top: &usize| !head.is_empty() && is_same(head.start, *top);
    let top = (upper.start..=first_row).take(MOST_LABELS).find(has_top).unwrap_or(upper.start);
    let pairs = head.clone().zip(top..upper.end);
    let repeats = pairs.take_while(|(own, other)| is_same(*own, *other)).count();
    let rest = head.start + repeats..head.end;
    let is_removed = |text: &str| {
        let mut near = head.clone().rev().take(MOST_LABELS);
        near.any(|row| original.wording.is_repeat(&original.line(row).first_text(), text))
    };
    match rest.clone().find(|row| !labels.is_restated(*row, &is_removed)) {
        Some(row) => {
            Err(original.fault(row, "a line is removed that the page before does not have"))
        }
        None => Ok(()),
    }
}

//! Checks what `--reflow` removes at a break: only lines that the other page has in the same place.

use std::ops::Range;

use super::input_lines::InputLines;
use super::labels::LabelCheck;
use crate::verify::Verdict;
use crate::verify::reading::{Line, numbers};

/// No more lines than this are looked at around a page's edge for restated labels.
const MOST_LABELS: usize = 32;

/// Whether two lines, each on its sheet, differ only in "continued" and in true page numbers.
fn say_the_same(input: &InputLines, one: (Line, u32), other: (Line, u32)) -> bool {
    let is_true = |(a, b)| a == b || (input.was_true(one.1, a) && input.was_true(other.1, b));
    let agree = |a: &str, b: &str| {
        let comparable = |text| input.wording.comparable(text);
        a == b || (comparable(a) == comparable(b) && numbers(a).zip(numbers(b)).all(is_true))
    };
    let [ours, theirs] =
        [one.0, other.0].map(|line| line.filled().map(|cell| line.text(cell)).collect::<Vec<_>>());
    ours.len() == theirs.len() && ours.iter().zip(&theirs).all(|(a, b)| agree(a, b))
}

/// `removed` are adjacent entries.
pub(super) fn check(input: &InputLines, labels: &LabelCheck, removed: Range<usize>) -> Verdict {
    let entries = input.entries;
    let kept = |entry: Option<usize>| entry.filter(|entry| *entry < entries.len());
    let sheets = kept(removed.start.checked_sub(1)).zip(kept(Some(removed.end)));
    let sheets = sheets.map(|(above, below)| (input.sheet_of(above), input.sheet_of(below)));
    let Some((upper, lower)) = sheets.filter(|(upper, lower)| upper.end == lower.start) else {
        return Err(input.fault(removed.start, "text is removed that is not at a page break"));
    };
    let is_same = |one: usize, other: usize| {
        let at = |entry: usize| (entries[entry].line, entries[entry].position.sheet);
        say_the_same(input, at(one), at(other))
            && !input.reads_as_data(one, |row| removed.contains(&row))
    };
    let is_note = |entry: &usize| !input.wording.is_continuation(input.line(*entry));

    let mut below = lower.clone().rev().filter(is_note);
    for note in (removed.start..upper.end).rev().filter(is_note) {
        if !below.next().is_some_and(|other| is_same(note, other)) {
            return Err(input.fault(note, "a line is removed that the next page does not end with"));
        }
    }
    let head = lower.start..removed.end;
    // The page before may have titles that this one lacks.
    let first_row = input.content(upper.clone()).first().map_or(upper.start, |row| *row);
    let has_top = |top: &usize| !head.is_empty() && is_same(head.start, *top);
    let top = (upper.start..=first_row).take(MOST_LABELS).find(has_top).unwrap_or(upper.start);
    let pairs = head.clone().zip(top..upper.end);
    let repeats = pairs.take_while(|(line, other)| is_same(*line, *other)).count();
    let rest = head.start + repeats..head.end;
    let is_removed = |text: &str| {
        let mut near = head.clone().rev().take(MOST_LABELS);
        near.any(|row| input.wording.is_repeat(&input.line(row).first_text(), text))
    };
    match rest.clone().find(|row| !labels.is_restated(*row, &is_removed)) {
        Some(row) => Err(input.fault(row, "a line is removed that the page before does not have")),
        None => Ok(()),
    }
}

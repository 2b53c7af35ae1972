//! Takes a sample of a table's rows, each with the lines that its cells take at any width.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{LEAST_GAP, WIDEST, WidthChooser, padding, whole_twips};
use crate::Length;
use crate::layout::Unwrapped;
use crate::model::{GridRow, MovableColumns};
use crate::rtf::document::Merge;

/// The search costs the same for any longer table.
const MOST_ROWS: usize = 600;
/// A prime. Its multiples pick rows from all over a table, whatever the size of its groups.
const STRIDE: u64 = 2_654_435_761;
/// Column headings are counted once for so many rows, as they are repeated on each page.
const ROWS_ON_A_PAGE: usize = 25;
/// Widths closer than this are not told apart, nor are those within a fiftieth of each other.
const FINEST_STEP: i32 = 10;

/// Some rows that wrap alike.
pub(super) struct SampleRow {
    /// How many rows of the table it stands for.
    pub weight: u64,
    /// The lines that it has at any width.
    pub least_lines: usize,
    /// The cells whose lines depend on the choice.
    pub cells: Vec<Wrapping>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Wrapping {
    /// The first of its columns, and the one after the last.
    pub span: (usize, usize),
    /// From the widest down, the least width for each number of lines. Never empty.
    pub steps: Vec<(i32, usize)>,
}

impl Wrapping {
    pub(super) fn columns(&self) -> Range<usize> {
        self.span.0..self.span.1
    }

    pub(super) fn width(&self, widths: &[i32]) -> i32 {
        widths[self.columns()].iter().sum()
    }

    /// The step on which it stands at these widths. Below the last, it is taken to wrap once more.
    pub(super) fn step(&self, widths: &[i32]) -> (i32, usize) {
        let width = self.width(widths);
        let found = self.steps.iter().find(|(least, _)| *least <= width);
        found.copied().unwrap_or((0, self.steps[self.steps.len() - 1].1 + 1))
    }
}

/// The lines of the rows, and then those of their cells. The second shows progress where two cells
/// of a row must both get shorter before the row does.
pub(super) fn lines(rows: &[SampleRow], widths: &[i32]) -> (u64, u64) {
    rows.iter().fold((0, 0), |(of_rows, of_cells), row| {
        let lines = row.cells.iter().map(|cell| cell.step(widths).1);
        let (most, sum) = lines.fold((row.least_lines, 0), |(most, sum), n| (most.max(n), sum + n));
        (of_rows + row.weight * most as u64, of_cells + row.weight * sum as u64)
    })
}

/// What one line of the table counts in [`lines`]: the number of rows in its sample.
pub(super) fn one_line(table: &MovableColumns) -> u64 {
    table.rows.iter().filter(|row| row.is_body).take(MOST_ROWS).count() as u64
}

/// No column will be narrower than in `least`, and all add up to `total`.
pub(super) fn rows(
    chooser: &WidthChooser,
    table: &MovableColumns,
    least: &[i32],
    total: i32,
) -> Vec<SampleRow> {
    let body: Vec<usize> = (0..table.rows.len()).filter(|row| table.rows[*row].is_body).collect();
    let (count, taken) = (body.len() as u64, one_line(table));
    let pages: usize = table.page_rows.iter().map(|rows| rows.div_ceil(ROWS_ON_A_PAGE)).sum();
    let body = (0..taken).map(|turn| (body[(turn * STRIDE % count) as usize], count));
    let headings = table.headings.clone().map(|row| (row, pages as u64 * taken));
    let spare = total - least.iter().sum::<i32>();
    let mut weights = BTreeMap::new();
    for (row, weight) in headings.chain(body) {
        *weights.entry(wrapping(chooser, &table.rows[row..], least, spare)).or_default() += weight;
    }
    let row = |((least_lines, cells), weight)| SampleRow { weight, least_lines, cells };
    weights.into_iter().map(row).collect()
}

/// [`SampleRow::least_lines`] and [`SampleRow::cells`] for the first of `rows`.
fn wrapping(
    chooser: &WidthChooser,
    rows: &[GridRow],
    least: &[i32],
    spare: i32,
) -> (usize, Vec<Wrapping>) {
    let (document, row) = (chooser.document, &rows[0]);
    let (mut least_lines, mut cells) = (1, Vec::new());
    for (cell, columns, paragraphs) in row.cells(document).filter(|cell| cell.1.len() < least.len())
    {
        let unwrapped = |paragraph| {
            let mut words = Unwrapped::default();
            chooser.cautious.place_words(paragraph, &mut words);
            words
        };
        let is_placed =
            paragraphs.iter().any(|paragraph| super::Placing::of(document, paragraph).is_some());
        let paragraphs: Vec<_> = paragraphs.iter().map(unwrapped).collect();
        let margin = padding(&chooser.cautious, row.row, cell).max(LEAST_GAP) + FINEST_STEP;
        let narrowest: i32 = least[columns.clone()].iter().sum();
        // The author's width may be out of reach, and its lines are still compared with the new.
        let widest =
            (narrowest + spare).max(whole_twips(chooser.word.width_and_room(row.row, cell).0));
        let mut steps = match is_placed {
            true => steps(&paragraphs, margin, WIDEST..WIDEST),
            false => steps(&paragraphs, margin, narrowest..widest),
        };
        // The rows that are merged under a cell each hold one of its lines.
        let is_merged = |below: &&GridRow| {
            let format = document.row_formats[below.row.format].cells.get(cell);
            format.is_some_and(|format| format.vertical_merge == Merge::Covered)
        };
        let merged = rows[1..].iter().take_while(is_merged).count();
        steps.iter_mut().for_each(|(_, lines)| *lines = lines.saturating_sub(merged).max(1));
        match steps[..] {
            [(_, first), .., (_, last)] if first < last => {
                cells.push(Wrapping { span: (columns.start, columns.end), steps });
            }
            _ => least_lines = least_lines.max(steps[0].1),
        }
    }
    (least_lines, cells)
}

/// [`Wrapping::steps`] of a cell, for all `widths` and their end. `margin` is not for text.
fn steps(paragraphs: &[Unwrapped], margin: i32, widths: Range<i32>) -> Vec<(i32, usize)> {
    let (mut steps, mut width) = (Vec::new(), widths.end);
    loop {
        // The least width holds the longest word, though perhaps not with all the margin.
        let room = |words: &Unwrapped| {
            let word = words.longest_word().min(Length::twips(width));
            Length::twips(width - margin).max(word)
        };
        let wrapped = paragraphs.iter().map(|words| words.wrapped(room(words)));
        let (lines, used) = wrapped.fold((0, Length::ZERO), |(sum, widest), (lines, used)| {
            (sum + lines, widest.max(used))
        });
        let least = (whole_twips(used) + margin).min(width).max(widths.start);
        steps.pop_if(|(_, wider_lines)| *wider_lines >= lines);
        steps.push((least, lines));
        if least <= widths.start {
            return steps;
        }
        width = (least - FINEST_STEP.max(least / 50)).max(widths.start);
    }
}

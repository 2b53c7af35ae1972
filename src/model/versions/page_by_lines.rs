//! Finds the lines such as "Site: 101" that `--page-by-title` has added to one of the files.
//!
//! They must go before roles are found, since they look like BY lines and would split the table.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Rows, sheets};
use crate::rtf::document::Document;
use crate::text::{page_number, single_spaced, without_continued};
use crate::{Error, Options};

/// A table's first value is looked for in this many rows, which allows for titles and headings.
const MOST_HEADINGS: usize = 12;

/// The lines of `--page-by-title` that are true of their rows, if `other` has none of them.
///
/// Unless the option gives their words, they must show several values, and `other` must have fewer
/// pages, so that it could not have had them.
fn added_lines(file: &Document, other: &Document, options: &Options) -> Vec<usize> {
    let rows = Rows::of(file);
    let tops: Vec<usize> = lines_above_rows(file).collect();
    let wording = match options.page_by_title.as_deref().map(single_spaced) {
        Some(given) => given.split_once("{}").map(|(before, after)| (before.into(), after.into())),
        None if tops.len() > 1 && sheets(other).len() < sheets(file).len() => {
            shared_wording(rows, &tops)
        }
        None => None,
    };
    let Some((before, after)) = &wording else { return Vec::new() };
    let mut last_value = String::new();
    let is_true = |line: &usize| {
        let text = text(rows, *line, 0);
        let value = text.strip_prefix(before).and_then(|rest| rest.strip_suffix(after));
        value.is_some_and(|value| {
            let is_carried = std::mem::replace(&mut last_value, value.into()) == value;
            holds_only(rows, *line + 1, value, is_carried)
        })
    };
    let lines: Vec<usize> = tops.into_iter().filter(is_true).collect();
    // "Page 2 of 2 ... Placebo" is the author's title, if the other file has "Page 1 of 1 ... Placebo".
    let unnumbered =
        |rows, line| page_number::masked(&text(rows, line, 0), None, |_| true).into_owned();
    let texts: FxHashSet<String> = lines.iter().map(|line| unnumbered(rows, *line)).collect();
    let is_there = |line| texts.contains(&unnumbered(Rows::of(other), line));
    if lines_above_rows(other).any(is_there) { Vec::new() } else { lines }
}

/// The paragraphs with text that have a row straight under them.
fn lines_above_rows<'d>(file: &'d Document<'d>) -> impl Iterator<Item = usize> {
    let rows = Rows::of(file);
    let below = 1..file.body.len();
    let tops = below.filter(move |row| rows.is_row(*row) && !rows.is_row(row - 1));
    tops.map(|row| row - 1).filter(move |line| !rows.is_blank(*line))
}

fn text(rows: Rows, block: usize, cell: usize) -> String {
    single_spaced(without_continued(&rows.text(block, cell), &[])).into_owned()
}

fn table_from(rows: Rows<'_>, first: usize) -> impl Iterator<Item = usize> {
    (first..rows.document.body.len()).take_while(move |row| rows.is_row(*row))
}

/// The words before and after the value that most lines have, if they show two values or more.
fn shared_wording(rows: Rows, lines: &[usize]) -> Option<(String, String)> {
    let mut values = FxHashMap::<(String, String), FxHashSet<String>>::default();
    for &line in lines {
        let whole = text(rows, line, 0);
        for row in table_from(rows, line + 1).take(MOST_HEADINGS) {
            for value in (0..rows.cell_count(row)).map(|cell| text(rows, row, cell)) {
                if let Some((before, after)) =
                    whole.rsplit_once(&value).filter(|_| !value.is_empty())
                {
                    values.entry((before.into(), after.into())).or_default().insert(value);
                }
            }
        }
    }
    let counted = values.into_iter().map(|(wording, values)| (values.len(), wording));
    counted.max().filter(|(count, _)| *count > 1).map(|(_, wording)| wording)
}

/// Whether a column of the table has `value` near its top, and no other further down. If the value
/// `is_carried` from the page before, the column may be blank instead.
fn holds_only(rows: Rows, first: usize, value: &str, is_carried: bool) -> bool {
    let table = table_from(rows, first);
    let is_sole = |(top, column): (usize, usize)| {
        let below =
            table_from(rows, top).filter(|row| rows.cell_count(*row) == rows.cell_count(top));
        below.map(|row| text(rows, row, column)).all(|cell| cell.is_empty() || cell == value)
    };
    let cells = |row| (0..rows.cell_count(row)).map(move |column| (row, column));
    let states = |(row, column): &(usize, usize)| {
        let cell = text(rows, *row, *column);
        cell == value || (is_carried && cell.is_empty() && !rows.is_blank(*row))
    };
    table.take(MOST_HEADINGS).flat_map(cells).filter(states).any(is_sole)
}

/// `file` again, with empty paragraphs for its lines of `--page-by-title`; `None` if it has none.
pub(crate) fn without_page_by_lines<'s>(
    file: &Document<'s>,
    other: &Document,
    options: &Options,
) -> Result<Option<Document<'s>>, Error> {
    let lines = added_lines(file, other, options);
    if lines.is_empty() {
        return Ok(None);
    }
    let mut blanked = Document::read(file.source)?;
    lines.into_iter().for_each(|line| blanked.empty_paragraph(line));
    Ok(Some(blanked))
}

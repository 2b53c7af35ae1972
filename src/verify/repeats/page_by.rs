//! Checks the lines of `--page-by-title`: each must be the user's words around the value of its
//! rows.

use rustc_hash::FxHashMap;

use super::input_lines::InputLines;
use crate::Column;
use crate::rtf::document::Document;
use crate::verify::pairing::Added;
use crate::verify::reading::printable;
use crate::verify::{Fault, Verdict};

/// No more rows than these, at the top of a table, pass as its column headings.
const MOST_HEADINGS: usize = 8;

/// `lines` are in order, each with the entry that follows it.
pub(super) fn check(input: &InputLines, output: &Document, lines: &[(usize, Added)]) -> Verdict {
    let wording = printable(input.options.page_by_title.as_deref().unwrap_or_default());
    // The last value of each panel, since their pages alternate. Panels are told apart by their
    // number of columns.
    let mut last_values = FxHashMap::<usize, String>::default();
    for (at, Added { line, block, .. }) in lines {
        let text = printable(&line.text(0));
        let value = wording
            .split_once("{}")
            .and_then(|(before, after)| text.strip_prefix(before)?.strip_suffix(after))
            .filter(|_| !line.is_row())
            .ok_or(Fault::at(*block, "an added line is not in the user's words"))?;
        let table =
            output.body[block + 1..].iter().take_while(|below| output.table_row(below).is_some());
        let end = block + 1 + table.count();
        let count = input.entries[*at..].partition_point(|entry| (entry.block as usize) < end);
        let width = |row: usize| input.line(row).columns().len();
        let states_value =
            |row: &usize| input.line(*row).texts().any(|text| printable(&text) == value);
        let is_grid_row = |row: &usize| input.line(*row).is_grid_row();
        let model = (*at..at + count).find(states_value).or((*at..at + count).rfind(is_grid_row));
        let columns = model.map_or(0, width);
        let is_record =
            |row: &usize| width(*row) == columns && (is_grid_row(row) || states_value(row));
        let rows: Vec<usize> = (*at..at + count).filter(is_record).collect();
        // Only on the table's first page are the headings among the input's lines. Later pages have
        // copies.
        let opens_table = input.entries.get(*at).is_some_and(|top| top.block as usize == block + 1);
        let is_carried = last_values.insert(columns, value.into()).as_deref() == Some(value);
        let is_true_of = |column: usize| {
            let is_value = |row: usize| {
                input.wording.is_repeat(&printable(&input.line(row).text(column)), value)
            };
            let is_heading = |row: &usize| {
                opens_table
                    && row - at < MOST_HEADINGS
                    && !is_value(*row)
                    && !input.reads_as_data(*row, |_| false)
            };
            let filled = rows.iter().copied().filter(|row| input.line(*row).is_filled(column));
            let mut stated = filled.skip_while(is_heading).peekable();
            (is_carried || stated.peek().is_some()) && stated.all(is_value)
        };
        let is_true = match input.options.page_by {
            Some(Column::Number(number)) if (1..=columns).contains(&number) => {
                is_true_of(number - 1)
            }
            _ => (0..columns).any(is_true_of),
        };
        if !is_true {
            return Err(Fault::at(*block, "the --page-by-title line is not true of its rows"));
        }
    }
    Ok(())
}

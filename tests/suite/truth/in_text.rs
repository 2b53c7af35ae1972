//! In-text tables of generated reports, held against the rows and lines that they were made with.

use rayon::prelude::*;

use super::extracted::{filled, true_rows};
use super::generate::generate;
use super::report::{PAGE_NUMBER, Report, Row};
use super::trial;
use crate::support::in_text::{Line, convert, lines};
use crate::support::sample;

/// Whether each cell is as it was printed, or is a key with its true value or with none.
fn is_true_of(found: &[String], row: &Row) -> bool {
    let is_true = |(column, cell): (usize, &String)| {
        filled(std::slice::from_ref(cell)) == filled(&row.cells[column..=column])
            || row.keys.get(column).is_some_and(|key| key == cell.trim())
    };
    filled(found) == filled(&row.cells)
        || (found.len() == row.cells.len() && found.iter().enumerate().all(is_true))
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

fn fault(report: &Report, lines: &[Line]) -> Option<String> {
    let (mut rows, mut by_line, mut caption) = (true_rows(report).into_iter(), None, String::new());
    let by_lines: Vec<_> =
        report.tables.iter().filter_map(|table| table.by_line.as_ref()).collect();
    for line in lines {
        if line.style == "Caption" {
            (caption, by_line) = (squeezed(&line.text()), None);
        }
        if !line.is_body_row() {
            let named = by_lines.iter().filter(|by_line| line.text().contains(**by_line));
            by_line = named.max_by_key(|by_line| by_line.len()).copied().or(by_line);
            continue;
        }
        let Some((table, row)) = rows.next() else { return Some("a row too many".into()) };
        let number =
            table.titles.iter().find(|title| title.starts_with(['T', 'L']) && title.contains(" 1"));
        let number = number.map(|title| squeezed(title.split('\t').next().unwrap()));
        if !is_true_of(&line.cells, row) {
            return Some(format!("{:?} for {:?}", line.cells, row.cells));
        } else if table.by_line.is_some() && by_line != table.by_line.as_ref() {
            return Some(format!("the BY line {by_line:?} for {:?}", table.by_line));
        } else if number.as_ref().is_some_and(|number| !caption.contains(number)) {
            return Some(format!("the caption {caption:?} for {number:?}"));
        }
    }
    let all = squeezed(&String::from_iter(lines.iter().map(Line::text)));
    let notes = report.tables.iter().flat_map(|table| &table.footnotes).chain(&report.prose);
    let is_lost = |note: &&str| {
        !note.contains(PAGE_NUMBER) && !note.contains(".sas") && !all.contains(&squeezed(note))
    };
    let lost =
        notes.flat_map(|note| note.split('\t')).find(is_lost).map(|note| format!("lost {note:?}"));
    lost.or(rows.next().map(|(_, row)| format!("lost {:?}", row.cells)))
}

fn judge(seed: u64) -> Option<String> {
    let (report, _) = generate(seed);
    let fault = fault(&report, &lines(&convert(&trial::rtf(&report), false, None).bytes))?;
    Some(format!(
        "seed {seed} ({}, {:?}, {:?}): {fault}",
        report.kind, report.producer, report.arrangement
    ))
}

#[test]
fn each_row_stands_once_under_its_own_caption_and_by_line() {
    let (first, count) = (sample::seed(), if sample::is_exhaustive() { 1000 } else { 24 });
    let faults: Vec<_> = (first..first + count).into_par_iter().filter_map(judge).collect();
    assert!(faults.is_empty(), "{} of {count}:\n{}", faults.len(), faults.join("\n"));
}

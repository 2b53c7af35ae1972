//! Holds each page of a paginated report to the truth.
//!
//! The report's own rows are found in order, each by the text of all its cells, so no table needs
//! a column of identifiers that a real one would lack. Every other line must be a repeat that is
//! true where it stands.

use std::sync::LazyLock;

use regex::Regex;

use super::report::{Numbering, PAGE_NUMBER, Producer, Report, Row, Table};
use super::trial;
use crate::support::printed::{self, Line, words};
use crate::support::sas::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// A line or cell is untrue of its page.
    False,
    /// rtfpage gave no result.
    Refused,
    /// `diff` does not find the input's content in the output.
    Different,
    /// A repeat is due and not made.
    Missing,
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub verdict: Verdict,
    /// What is false or missing, such as "BY line".
    pub role: &'static str,
    pub detail: String,
}

pub fn judge(report: &Report, rtf: &[u8]) -> Vec<Fault> {
    judge_pages(report, &trial::pages(report, rtf))
}

pub fn judge_pages(report: &Report, pages: &[printed::Page]) -> Vec<Fault> {
    let mut judge = Judge::new(report);
    for page in pages {
        judge.page(&page.header, &page.body, &page.footer);
    }
    if let Some(lost) = judge.rows.get(judge.next) {
        judge.fault(Verdict::False, "lost row", &lost.row.cells.join("|"));
    }
    if let Some(lost) = report.prose.get(judge.prose_seen) {
        judge.fault(Verdict::False, "prose", &format!("lost: {lost}"));
    }
    judge.page_numbers();
    judge.faults
}

/// A row with text, and its place in the report.
#[derive(Clone, Copy)]
struct OwnRow<'a> {
    row: &'a Row,
    table: &'a Table,
    table_index: usize,
    is_first: bool,
    /// The author began a page here. rtfpage adds nothing to the top of such a page.
    starts_page: bool,
    /// The author gave this row's page the footnotes.
    has_footnotes: bool,
}

fn own_rows(report: &Report) -> Vec<OwnRow<'_>> {
    let mut rows = Vec::new();
    for (table_index, table) in report.tables.iter().enumerate() {
        let last_cut = table.rows.iter().rposition(|row| row.starts_page).unwrap_or(0);
        for (index, row) in table.rows.iter().enumerate().filter(|(_, row)| !row.cells.is_empty()) {
            let above = table.rows[..index].last();
            rows.push(OwnRow {
                row,
                table,
                table_index,
                is_first: index == 0,
                starts_page: row.starts_page
                    || above.is_some_and(|row| row.starts_page && row.cells.is_empty()),
                has_footnotes: !report.has_footnotes_at_end_only || index >= last_cut,
            });
        }
    }
    rows
}

/// The lines that belong over a table's rows, each with its role.
fn lines_over(table: &Table) -> Vec<(&'static str, String)> {
    let heading = |cells: &Vec<(String, usize)>| {
        ("heading", words(&cells.iter().map(|(text, _)| &text[..]).collect::<Vec<_>>().join(" ")))
    };
    let titles = table.titles.iter().map(|title| ("title", words(title)));
    let by_line = table.by_line.iter().map(|line| ("BY line", words(line)));
    titles.chain(by_line).chain(table.headings.iter().map(heading)).collect()
}

fn is_over(table: &Table, text: &str) -> bool {
    lines_over(table).iter().any(|(_, line)| line == text)
}

fn is_under(table: &Table, text: &str) -> bool {
    table.footnotes.iter().any(|note| words(note) == text)
}

/// Whether `line` has all of the row's text in place, whatever stands in its blank cells.
fn shows(line: &Line, row: &Row) -> bool {
    // A row across the table may be written as one cell, or as merged cells of which one has text.
    (row.cells.len() == line.cells.len()
        || row.cells.len() == 1 && line.cells[1..].concat().trim().is_empty())
        && row.cells.iter().zip(&line.cells).all(|(own, cell)| own.is_empty() || own == cell.trim())
}

fn without_continued(text: &str) -> &str {
    text.strip_suffix(" (continued)").unwrap_or(text)
}

struct Judge<'a> {
    report: &'a Report,
    rows: Vec<OwnRow<'a>>,
    /// The first of `rows` that has not been seen yet.
    next: usize,
    prose_seen: usize,
    /// For each page so far, the table of its last row.
    page_tables: Vec<Option<usize>>,
    /// Each page number that was seen: its page from 0, and its two parts.
    numbers: Vec<(usize, String, String)>,
    faults: Vec<Fault>,
}

impl<'a> Judge<'a> {
    fn new(report: &'a Report) -> Self {
        let (page_tables, numbers, faults) = Default::default();
        Self {
            report,
            rows: own_rows(report),
            next: 0,
            prose_seen: 0,
            page_tables,
            numbers,
            faults,
        }
    }

    fn fault(&mut self, verdict: Verdict, role: &'static str, text: &str) {
        let detail = format!("page {}: {text}", self.page_tables.len());
        self.faults.push(Fault { verdict, role, detail });
    }

    fn page(&mut self, header: &[Line], body: &[Line], footer: &[Line]) {
        self.page_tables.push(None);
        // `gaps[n]` holds the other lines before `rows[n]`, and the last gap those after all rows.
        let (mut rows, mut gaps) = (Vec::new(), vec![Vec::new()]);
        for line in header.iter().chain(body).chain(footer) {
            if let Some(own) = self.own_row(line) {
                self.cells(line, own, rows.is_empty());
                rows.push(own);
                gaps.push(Vec::new());
            } else {
                let texts = self.texts(line);
                gaps.last_mut().unwrap().extend(texts);
            }
        }
        *self.page_tables.last_mut().unwrap() = rows.last().map(|own| own.table_index);

        for (index, gap) in gaps.iter().enumerate() {
            let (above, below) = (rows[..index].last().copied(), rows.get(index).copied());
            for (place, text) in gap.iter().enumerate() {
                if self.report.prose.get(self.prose_seen) == Some(text) {
                    self.prose_seen += 1;
                } else if gap[..place].contains(text) {
                    self.fault(Verdict::False, "doubled line", text);
                } else if !self.is_true(text, above, below, rows.len()) {
                    self.fault(Verdict::False, self.role_of(text), text);
                }
            }
            let is_same_table =
                above.zip(below).is_some_and(|(a, b)| a.table_index == b.table_index);
            if let Some(below) = below.filter(|_| !is_same_table) {
                self.lines_due_over(below, above, gap);
            }
            if let Some(above) = above.filter(|above| !is_same_table && above.has_footnotes) {
                let rest = gaps[index..].concat();
                for note in above.table.footnotes.iter().filter(|note| !rest.contains(&words(note)))
                {
                    self.fault(Verdict::Missing, "footnote", note);
                }
            }
        }
    }

    /// The report's row that `line` is, unless it is none or has been seen already.
    fn own_row(&mut self, line: &Line) -> Option<OwnRow<'a>> {
        let is_it = |own: &OwnRow| shows(line, own.row);
        let skipped = self.rows[self.next..].iter().position(is_it)?;
        if skipped > 0 {
            // Labels recur, so only a row of data that is new shows that others were passed over.
            let has_values = line.cells.iter().filter(|cell| !cell.trim().is_empty()).count() > 1;
            if !has_values || self.rows[..self.next].iter().any(is_it) {
                return None;
            }
            self.fault(Verdict::False, "lost row", &self.rows[self.next].row.cells.join("|"));
        }
        self.next += skipped + 1;
        Some(self.rows[self.next - 1])
    }

    /// Judges the cells that the author left blank.
    fn cells(&mut self, line: &Line, own: OwnRow, is_first_on_page: bool) {
        for (column, cell) in line.cells.iter().enumerate() {
            if own.row.cells.get(column).is_some_and(|text| !text.is_empty()) {
                continue;
            }
            let (cell, key) = (cell.trim(), own.row.keys.get(column).map_or("", String::as_str));
            let place = || format!("column {} of {}", column + 1, line.cells.join("|"));
            if !cell.is_empty() && without_continued(cell) != key {
                self.fault(Verdict::False, "filled cell", &place());
            } else if cell.is_empty() && !key.is_empty() && is_first_on_page && !own.starts_page {
                self.fault(Verdict::Missing, "key", &place());
            }
        }
    }

    /// The text of a line that is no row of the report, with its page number taken out.
    /// Several titles or footnotes in one cell count as several lines.
    fn texts(&mut self, line: &Line) -> Vec<String> {
        static NUMBER: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r"Page (\d+|\{\w+\}) of (\d+|\{\w+\})").unwrap());
        let whole = line.cells.join(" ");
        let is_one_cell = line.cells[1..].concat().trim().is_empty();
        let mut texts: Vec<_> =
            if is_one_cell { whole.lines().map(words).collect() } else { vec![words(&whole)] };
        texts.retain(|text| !text.is_empty());
        for text in &mut texts {
            let Some(parts) = NUMBER.captures(text) else { continue };
            let general = NUMBER.replace(text, PAGE_NUMBER).into_owned();
            if self.report.tables.iter().any(|t| is_over(t, &general) || is_under(t, &general)) {
                self.numbers.push((self.page_tables.len() - 1, parts[1].into(), parts[2].into()));
                *text = general;
            }
        }
        texts
    }

    /// Whether `text` is true between the rows `above` and `below` of a page that has `row_count` rows.
    fn is_true(
        &self,
        text: &str,
        above: Option<OwnRow>,
        below: Option<OwnRow>,
        row_count: usize,
    ) -> bool {
        if below
            .is_some_and(|own| own.row.labels.iter().any(|label| label == without_continued(text)))
        {
            return true;
        }
        if above.zip(below).is_some_and(|(above, below)| above.table_index == below.table_index) {
            return false;
        }
        let on_next_page = self.rows.get(self.next).copied().filter(|_| below.is_none());
        // A break may part a table from its own titles or footnotes. That leaves them missing, not false.
        let starting = below.or(on_next_page.filter(|own| own.is_first));
        let on_last_page = self.rows[..self.next.saturating_sub(row_count)].last().copied();
        let ending = above
            .or(on_last_page.filter(|_| below.or(on_next_page).is_none_or(|own| own.is_first)));
        let is_tagsets = matches!(self.report.producer, Producer::Sas(Dialect::Tagsets { .. }));

        starting.is_some_and(|own| {
            is_over(own.table, text) || row_count == 0 && is_under(own.table, text)
        }) || ending.is_some_and(|own| is_under(own.table, text))
            || is_tagsets && text == "(Continued)" && on_next_page.is_some_and(|own| !own.is_first)
    }

    /// Judges what stands over the first row that a table has on a page.
    fn lines_due_over(&mut self, own: OwnRow, above: Option<OwnRow>, gap: &[String]) {
        for (role, text) in
            lines_over(own.table).into_iter().filter(|(_, text)| !gap.contains(text))
        {
            match above {
                None => self.fault(Verdict::Missing, role, &text),
                Some(above) if is_over(above.table, &text) => {}
                Some(_) => self.fault(
                    Verdict::False,
                    role,
                    &format!("rows stand under another than {text}"),
                ),
            }
        }
        for label in own.row.labels.iter().filter(|_| !own.starts_page) {
            if !gap.iter().any(|text| without_continued(text) == label) {
                self.fault(Verdict::Missing, "label", label);
            }
        }
    }

    /// What a false line is where it is true, or most resembles.
    fn role_of(&self, text: &str) -> &'static str {
        let tables = &self.report.tables;
        let is_row = |own: &OwnRow| text.ends_with(&words(&own.row.cells.join(" ")));
        match tables.iter().flat_map(lines_over).find(|(_, line)| line == text) {
            Some((role, _)) => role,
            None if tables.iter().any(|table| is_under(table, text)) => "footnote",
            None if self.report.prose.iter().any(|paragraph| paragraph == text) => "prose",
            None if text.contains(" (continued)") => "label",
            None if self.rows.iter().any(is_row) => "repeated row",
            None => "changed line",
        }
    }

    fn page_numbers(&mut self) {
        for (page, number, total) in &self.numbers {
            let by_table = self.report.numbering == Numbering::TypedOverTable;
            let counts = |table: &&Option<usize>| !by_table || **table == self.page_tables[*page];
            let true_number = self.page_tables[..=*page].iter().filter(counts).count();
            let true_total = self.page_tables.iter().filter(counts).count();
            let is_true = |text: &str, field: &str, value: usize, in_file: usize| {
                text == value.to_string() || text == field && value == in_file
            };
            if !is_true(number, "{PAGE}", true_number, page + 1)
                || !is_true(total, "{NUMPAGES}", true_total, self.page_tables.len())
            {
                let detail = format!(
                    "page {}: {number} of {total}, not {true_number} of {true_total}",
                    page + 1
                );
                self.faults.push(Fault { verdict: Verdict::False, role: "page number", detail });
            }
        }
    }
}

//! Writes a report as SAS's listing destination does, and a macro then wraps in RTF: monospaced lines.

use super::report::{Indent, PAGE_NUMBER, Report, Row, TextStyle};
use super::sheets::sheets;
use crate::support::printed::{Line, Page};
use crate::support::sas::escape;

const GUTTER: usize = 3;
/// Of a character of Courier New at 7 pt.
const TWIPS: usize = 84;

fn indented(row: &Row, column: usize) -> String {
    let spaces = match row.indent {
        Indent::Spaces(count) | Indent::NoBreakSpaces(count) if column == 0 => count,
        Indent::Twips(twips) if column == 0 => twips / 90,
        _ => 0,
    };
    " ".repeat(spaces) + &row.cells[column]
}

/// The position at which each column starts, and last the table's width. All its tables share them.
pub fn column_starts(report: &Report) -> Vec<usize> {
    let mut widths = vec![0; report.tables[0].widths.len()];
    for table in &report.tables {
        for heading in &table.headings {
            let mut column = 0;
            for (text, span) in heading {
                let share = text.chars().count().div_ceil(*span);
                widths[column..column + span].iter_mut().for_each(|w| *w = share.max(*w));
                column += span;
            }
        }
        for row in table.rows.iter().filter(|row| row.cells.len() > 1) {
            for (column, width) in widths.iter_mut().enumerate() {
                *width = indented(row, column).chars().count().max(*width);
            }
        }
    }
    let ends = widths.iter().scan(0, |end, width| {
        *end += width + GUTTER;
        Some(*end)
    });
    [0].into_iter().chain(ends).collect()
}

pub fn write(report: &Report, style: TextStyle) -> Vec<u8> {
    let starts = column_starts(report);
    let width = starts[starts.len() - 1].max(100);
    let rule = style.rule.to_string().repeat(width);
    let spread = |line: &String, is_centred: bool| match line.split_once('\t') {
        Some((left, right)) => format!("{left}{right:>room$}", room = width - left.len()),
        None if is_centred => format!("{line:^width$}"),
        None => line.clone(),
    };
    let mut pages = Vec::new();
    for sheet in sheets(report) {
        let table = sheet.table;
        let cell = |text: &str, first: usize, span: usize| {
            let room = starts[first + span] - starts[first] - GUTTER;
            let text = text.replace('\n', " ");
            let text = match first < table.first_centred && span == 1 {
                true => format!("{text:room$}"),
                false => format!("{text:^room$}"),
            };
            text + &" ".repeat(GUTTER)
        };
        let mut lines: Vec<String> = sheet.titles.iter().map(|line| spread(line, true)).collect();
        lines.push(String::new());
        lines.extend(table.by_line.iter().flat_map(|line| [line.clone(), String::new()]));
        lines.extend(style.has_top_rule.then(|| rule.clone()));
        for heading in &table.headings {
            let mut column = 0;
            let cells = heading.iter().map(|(text, span)| {
                column += span;
                cell(text, column - span, *span)
            });
            lines.push(cells.collect());
        }
        lines.push(rule.clone());
        lines.extend(sheet.rows.iter().map(|row| match row.cells.len() {
            1 => indented(row, 0),
            count => (0..count).map(|column| cell(&indented(row, column), column, 1)).collect(),
        }));
        lines.push(if style.has_closing_rule { rule.clone() } else { String::new() });
        lines.extend(sheet.footnotes.iter().map(|line| spread(line, false)));
        let field = r"Page {\field{\*\fldinst PAGE}} of {\field{\*\fldinst NUMPAGES}}";
        let written = |line: &String| {
            escape(line.trim_end()).replace(&escape(PAGE_NUMBER), field) + style.line_end + "\n"
        };
        pages.push(lines.iter().map(written).collect::<String>());
    }
    let paper = (width + 8) * TWIPS + 2 * 720;
    let setup = format!(r"\paperw{paper}\paperh9000\margl720\margr720\margt720\margb720");
    let fonts = r"{\fonttbl{\f0\fmodern Courier New;}}";
    format!(
        "{{\\rtf1\\ansi\\deff0{fonts}{setup}\n\\pard\\plain\\f0\\fs14 {}}}",
        pages.join("\\page ")
    )
    .into_bytes()
}

/// The pages with a cell for each column of each line that leaves all gutters free.
pub fn in_cells(report: &Report, pages: &[Page]) -> Vec<Page> {
    let starts = column_starts(report);
    let line = |text: &str| {
        let letters: Vec<char> = text.chars().collect();
        let part = |from: usize, to: usize| {
            letters[from.min(letters.len())..to.min(letters.len())].iter().collect::<String>()
        };
        let is_in_columns = letters.len() <= starts[starts.len() - 1]
            && starts[1..].iter().all(|start| part(start - 2, *start).trim().is_empty());
        let cells = starts.windows(2).map(|column| part(column[0], column[1]));
        Line { cells: if is_in_columns { cells.collect() } else { vec![text.into()] } }
    };
    let page = |page: &Page| {
        let lines = page.body.iter().flat_map(|paragraph| paragraph.cells[0].lines());
        Page {
            body: lines.filter(|text| !text.trim().is_empty()).map(line).collect(),
            ..page.clone()
        }
    };
    pages.iter().map(page).collect()
}

//! The review as one HTML page, with no script.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rustc_hash::FxHashMap;

use super::tables::Review;
use crate::diagnostic::count;
use crate::ops::diff::changes::Form;
use crate::render::escaped;
use crate::xlsx::SheetCell;

const TEMPLATE: &str = include_str!("page.html");
/// A browser is slow on a table of a whole listing. The workbook has every row.
const MOST_ROWS_OF_A_KIND: usize = 200;
const IN_A_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// The rows of one sheet.
struct Table {
    form: Form,
    html: String,
    rows: usize,
    by_kind: FxHashMap<String, usize>,
}

impl Review<'_> {
    /// The page's text.
    pub fn html(&self) -> String {
        let mut first = Table::new(Form::Review);
        self.first_screen()[1..].iter().for_each(|row| first.add("", row, None));
        let (mut findings, mut outputs) = (Table::new(Form::Findings), Table::new(Form::Outputs));
        for (row, (output, found)) in self.finding_rows().zip(&self.findings) {
            let pdf = output.and_then(|at| self.outputs[at].pdf.as_deref());
            findings.add(found.code, &row, pdf.map(|pdf| address(pdf, found.place.page)));
        }
        for (row, output) in self.output_rows().zip(&self.outputs) {
            outputs.add(&output.file, &row, output.pdf.as_ref().map(|pdf| address(pdf, None)));
        }
        let mut changes = Table::new(Form::Changes);
        let pdfs = FxHashMap::from_iter(self.outputs.iter().map(|it| (&it.file[..], &it.pdf)));
        if let Some(report) = self.changes {
            report.each_row(|output, row| {
                let page = row.last().and_then(|page| page.text().parse().ok());
                let pdf = output.files[1].as_deref().and_then(|file| pdfs.get(file)?.as_ref());
                changes.add(output.file(), row, pdf.map(|pdf| address(pdf, page)));
            });
        }
        let tables = [findings, changes, outputs].map(Table::section).concat();
        // The template reads `<title>@@title@@</title>`, so every second piece is a placeholder.
        let pieces = TEMPLATE.split("@@").enumerate().map(|(index, piece)| match piece {
            _ if index % 2 == 0 => piece.replace("\r\n", "\n"),
            "title" => escaped(&self.title),
            "status" => if self.can_go() { "ready" } else { "held" }.into(),
            "verdict" => escaped(&self.verdict()),
            "first" => first.html.clone(),
            _ => tables.clone(),
        });
        pieces.collect()
    }
}

impl Table {
    fn new(form: Form) -> Self {
        Self { form, html: String::new(), rows: 0, by_kind: FxHashMap::default() }
    }

    /// The first cell leads to `address`.
    fn add(&mut self, kind: &str, cells: &[SheetCell], mut address: Option<String>) {
        let of_kind = self.by_kind.entry(kind.into()).or_default();
        (*of_kind, self.rows) = (*of_kind + 1, self.rows + 1);
        if *of_kind > MOST_ROWS_OF_A_KIND {
            return;
        }
        self.html += &format!(r#"<tr id="{}-{}">"#, self.form.name(), self.rows - 1);
        for cell in cells {
            let text = escaped(cell.text());
            self.html += &match (cell, address.take()) {
                (_, Some(address)) => format!(r#"<td><a href="{address}">{text}</a></td>"#),
                (SheetCell::Link { sheet, row, .. }, _) => {
                    format!(r##"<td><a href="#{sheet}-{row}">{text}</a></td>"##)
                }
                (SheetCell::Alert(_), _) => format!(r#"<td class="alert">{text}</td>"#),
                (SheetCell::Text(_), _) => format!("<td>{text}</td>"),
            };
        }
        self.html += "</tr>\n";
    }

    fn section(self) -> String {
        let Self { form, html, rows, by_kind } = self;
        if rows == 0 {
            return String::new();
        }
        let headings = String::from_iter(form.headings().iter().map(|it| format!("<th>{it}</th>")));
        let rest = match by_kind.values().map(|rows| rows.saturating_sub(MOST_ROWS_OF_A_KIND)).sum()
        {
            0 => String::new(),
            rest => {
                format!("<p>The workbook also has the {} left out here.</p>", count(rest, "row"))
            }
        };
        let name = form.name();
        format!(
            "<h2>{name}</h2>{rest}\n<table><thead><tr>{headings}</tr></thead><tbody>\n{html}</tbody></table>\n"
        )
    }
}

fn address(pdf: &str, page: Option<usize>) -> String {
    format!("./{}#page={}", utf8_percent_encode(pdf, IN_A_PATH), page.unwrap_or(1))
}

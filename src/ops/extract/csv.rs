//! A table as CSV, for PROC IMPORT and for Excel.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::LazyLock;

use csv::{QuoteStyle, WriterBuilder};
use regex::Regex;
use rustc_hash::FxHashSet;

use super::{DataColumn, DataTable};

/// Text that starts with a sign and that no spreadsheet can work out: signs alone, a number, or a
/// number that something other than an operator follows, as in "-0.5 (1.2)" and "-1.2, 0.3".
static IS_NO_FORMULA: LazyLock<Option<Regex>> = LazyLock::new(|| {
    let number = r"[-+] ?(?:[0-9]+(?:[.,][0-9]+)*\.?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?%?";
    let more = r"(?: *[(\[,;±]| +[\pL0-9]|\^\{[\pL*†‡§#,]+\})[^=|!@]*";
    Regex::new(&format!(r"^(?:[-+ (),;/]+|{number}(?:\**|{more}))$")).ok()
});

impl DataTable {
    /// Writes one row of headings and then the rows, in UTF-8 with every field quoted.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write_csv(&self, out: impl Write) -> io::Result<()> {
        let mut writer = WriterBuilder::new().quote_style(QuoteStyle::Always).from_writer(out);
        let has_by_lines = self.rows.iter().any(|row| row.by_line.is_some());
        let by_heading = has_by_lines.then(|| "BY line".to_owned());
        let names = unique(self.columns.iter().enumerate().map(name).chain(by_heading));
        writer.write_record(names.iter().map(|name| field(name).into_owned()))?;
        for row in &self.rows {
            let by_line = has_by_lines.then(|| row.by_line.as_deref().unwrap_or_default());
            for cell in row.cells.iter().map(String::as_str).chain(by_line) {
                writer.write_field(field(cell).as_bytes())?;
            }
            writer.write_record(None::<&[u8]>)?;
        }
        writer.flush()
    }
}

fn name((index, column): (usize, &DataColumn)) -> String {
    let name = column.full_heading();
    if name.is_empty() { format!("Column {}", index + 1) } else { name }
}

/// SAS takes names that differ only in case for one.
fn unique(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let free = |name: String| {
        let mut forms = std::iter::once(name.clone()).chain((2..).map(|n| format!("{name} {n}")));
        forms.find(|form| taken.insert(form.to_lowercase())).unwrap_or_default()
    };
    names.map(free).collect()
}

/// PROC IMPORT ends a record at a line end even between quotes.
fn field(text: &str) -> Cow<'_, str> {
    let text = if text.contains('\n') { text.replace('\n', " ").into() } else { Cow::from(text) };
    if could_run(&text) { format!("'{text}").into() } else { text }
}

/// Whether a spreadsheet could take `text` for a formula.
fn could_run(text: &str) -> bool {
    let calls = || {
        let mut pairs = text.chars().zip(text.chars().skip(1));
        pairs.any(|(before, letter)| letter == '(' && before.is_alphabetic())
    };
    text.starts_with(['=', '+', '-', '@'])
        && (calls() || !IS_NO_FORMULA.as_ref().is_some_and(|pattern| pattern.is_match(text)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_could_be_worked_out_gets_an_apostrophe() {
        let kept = [
            "-0.5",
            "+3",
            "-.5",
            "-1,234.5",
            "-1e-3",
            "-5%",
            "-",
            "--",
            "++",
            "-0.5 (1.2)",
            "-0.5**",
            "-0.5 (-1.2, NE)",
            "-1.2, -0.3",
            "-1.2 to 3",
            "-1.2 ± 0.3",
            "-0.5^{a}",
            "- (-)",
            "007",
            "<0.001",
            "a=b",
        ];
        kept.into_iter().for_each(|text| assert_eq!(field(text), text));
        let guarded = [
            "=1",
            "=A1",
            "@SUM(A1)",
            "-2+3",
            "-1 - 3",
            "-1/2",
            "+A1",
            "- Headache",
            "-0.5* (2)",
            "-1, cmd|' /C x'!A0",
            "-1 (HYPERLINK(A1))",
            "+1-2",
            "-2^{2}",
        ];
        guarded.into_iter().for_each(|text| assert_eq!(field(text), format!("'{text}")));
    }
}

//! Writes CSV that SAS can import and that a spreadsheet will not run as formulas.
//!
//! The `rtfpage` command uses it too. It is no part of the library's API.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::LazyLock;

use ::csv::{QuoteStyle, WriterBuilder};
use regex::Regex;

/// Text that starts with a sign and that no spreadsheet can work out: signs alone, a number, or a
/// number that something other than an operator follows, as in "-0.5 (1.2)" and "-1.2, 0.3".
static IS_NO_FORMULA: LazyLock<Option<Regex>> = LazyLock::new(|| {
    let number = r"[-+] ?(?:[0-9]+(?:[.,][0-9]+)*\.?|\.[0-9]+|(?i:inf))(?:[eE][-+]?[0-9]+)?%?";
    let more = r"(?: *[(\[,;±]| +[\pL0-9]|\^\{[\pL*†‡§#,]+\})[^=|!@]*";
    Regex::new(&format!(r"^(?:[-+ (),;/]+|{number}(?:\**|{more}))$")).ok()
});

/// Writes records field by field.
pub struct Writer<W: Write>(::csv::Writer<W>);

impl<W: Write> Writer<W> {
    /// Quotes only the fields that need it.
    pub fn new(out: W, separator: u8) -> Self {
        Self(WriterBuilder::new().delimiter(separator).from_writer(out))
    }

    /// Quotes every field, so that PROC IMPORT reads `007` as text.
    pub fn quoting_all(out: W) -> Self {
        Self(WriterBuilder::new().quote_style(QuoteStyle::Always).from_writer(out))
    }

    /// Writes a field, with an apostrophe before it if a spreadsheet would run it: `'=1+1`.
    pub fn text(&mut self, text: &str) -> io::Result<()> {
        Ok(self.0.write_field(guarded(text).as_bytes())?)
    }

    /// Like [`Self::text`], but `14.10` becomes `="14.10"`, so that Excel does not make it 14.1.
    pub fn text_for_excel(&mut self, text: &str) -> io::Result<()> {
        match !text.is_empty() && text.chars().all(|c| c.is_ascii_digit() || ".,-/:".contains(c)) {
            true => Ok(self.0.write_field(format!("=\"{text}\""))?),
            false => self.text(text),
        }
    }

    /// Ends the line.
    pub fn end_record(&mut self) -> io::Result<()> {
        Ok(self.0.write_record(None::<&[u8]>)?)
    }

    /// Writes out what is buffered.
    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn guarded(text: &str) -> Cow<'_, str> {
    // PROC IMPORT ends a record at a line end, even between quotes.
    let text = if text.contains('\n') { text.replace('\n', " ").into() } else { Cow::from(text) };
    if could_run(text.trim()) { format!("'{text}").into() } else { text }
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
            "-Inf",
            "+Inf",
            "-inf",
            "-Inf, 0.3",
            "  -2",
            "<0.001",
            "a=b",
        ];
        kept.into_iter().for_each(|text| assert_eq!(guarded(text), text));
        let formulas = [
            "  =1",
            "-Inf+1",
            "-Infection",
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
        formulas.into_iter().for_each(|text| assert_eq!(guarded(text), format!("'{text}")));
    }
}

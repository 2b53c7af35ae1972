//! Reads and writes the list of a bundle's outputs, which users edit in Excel.

use std::cmp::Reverse;
use std::io;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use csv::ReaderBuilder;
use encoding_rs::UTF_8;

use crate::cli::files::text;
use crate::cli::message::{Message, Result};

/// For each column, the heading that is written and then the others that are read.
const HEADINGS: [&[&str]; 4] = [
    &["file", "files", "filename", "filepath", "path", "rtf", "rtffile", "outputfile"],
    &["section", "sections", "sectiontitle", "sectionname"],
    &["number", "no", "num", "outputnumber", "tablenumber", "tlfnumber"],
    &["title", "titles", "outputtitle", "tabletitle"],
];
const SEPARATORS: [u8; 4] = *b",;\t|";

#[derive(Default)]
pub struct ListRow {
    /// From 1.
    pub line: usize,
    pub file: String,
    pub section: String,
    pub number: String,
    pub title: String,
}

pub fn as_csv(rows: &[ListRow]) -> io::Result<Vec<u8>> {
    let mut bytes = (HEADINGS.map(|names| names[0]).join(",") + "\n").into_bytes();
    write_rows(rows, b',', &[0, 1, 2, 3].map(Some), &mut bytes)?;
    text::mark_for_excel(&mut bytes);
    Ok(bytes)
}

/// `columns` says which of [`HEADINGS`] each column holds, if any.
fn write_rows(
    rows: &[ListRow],
    separator: u8,
    columns: &[Option<usize>],
    out: &mut Vec<u8>,
) -> io::Result<()> {
    let mut writer = rtfpage::csv::Writer::new(out, separator);
    for ListRow { file, section, number, title, .. } in rows {
        for column in columns {
            let cell = column.map_or("", |column| [file, section, number, title][column].as_str());
            // `as_meant` takes one leading apostrophe off.
            let escape = if cell.starts_with('\'') { "'" } else { "" };
            writer.text_for_excel(&[escape, cell].concat())?;
        }
        writer.end_record()?;
    }
    writer.finish()
}

/// A cell without its guard (`="14.10"`, `'=Dose`), and without the spaces and line breaks that do
/// not show in a sheet.
fn as_meant(cell: &str) -> String {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\u{200b}".contains(c));
    let inner = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    let is_guarded =
        |rest: &&str| rest.starts_with(|c: char| c.is_ascii_digit() || "=+-@'".contains(c));
    let cell = inner.or(cell.strip_prefix('\'').filter(is_guarded)).unwrap_or(cell);
    cell.lines().map(str::trim).collect::<Vec<_>>().join(" ")
}

/// A list's records under one separator, each with its line.
pub struct ListSheet {
    separator: u8,
    records: Vec<(usize, Vec<String>)>,
    /// The position of the row of headings.
    header: usize,
    /// Where each of [`HEADINGS`] is.
    columns: [Option<usize>; 4],
}

impl ListSheet {
    /// The text under the separator that gives most headings. `None` if no row heads a column of
    /// files.
    pub fn find(text: &str) -> Option<Self> {
        let sheets = SEPARATORS.into_iter().filter_map(|separator| Self::read(text, separator));
        sheets.min_by_key(|sheet| {
            Reverse((sheet.columns.iter().flatten().count(), sheet.headings().len()))
        })
    }

    fn read(text: &str, separator: u8) -> Option<Self> {
        let mut reader = ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let record = |record: csv::StringRecord| {
            // A record's position is that of the empty lines before it.
            let (line, byte) = record.position().map_or((1, 0), |at| (at.line(), at.byte()));
            let skipped =
                text.bytes().skip(byte as usize).take_while(|byte| *byte == b'\n').count();
            (line as usize + skipped, record.iter().map(as_meant).collect())
        };
        let records: Vec<(usize, Vec<String>)> = reader.records().flatten().map(record).collect();
        let columns = |cells: &[String]| {
            let words: Vec<_> = cells
                .iter()
                .map(|cell| cell.to_lowercase().replace(|c: char| !c.is_alphanumeric(), ""))
                .collect();
            HEADINGS.map(|names| {
                names.iter().find_map(|name| words.iter().position(|word| word == name))
            })
        };
        let headers = records.iter().map(|(_, cells)| columns(cells)).enumerate();
        let (header, columns) = headers
            .filter(|(_, found)| found[0].is_some())
            .min_by_key(|(_, found)| Reverse(found.iter().flatten().count()))?;
        Some(Self { separator, records, header, columns })
    }

    fn headings(&self) -> &[String] {
        &self.records[self.header].1
    }

    fn body(&self) -> impl Iterator<Item = &(usize, Vec<String>)> {
        self.records[self.header + 1..].iter().filter(|(_, cells)| cells != self.headings())
    }

    /// Only the line and the file of each row that names one, whatever is wrong with the rest.
    pub fn files(&self) -> Vec<ListRow> {
        let row = |(line, cells): &(usize, Vec<String>)| {
            let file = cells.get(self.columns[0]?).filter(|file| !file.is_empty())?.clone();
            Some(ListRow { line: *line, file, ..ListRow::default() })
        };
        self.body().filter_map(row).collect()
    }

    /// `rows` as further lines of this list, with its separator and in its columns.
    pub fn lines_for(&self, rows: &[ListRow]) -> io::Result<String> {
        let heading_at = |column| self.columns.iter().position(|known| *known == Some(column));
        let columns: Vec<_> = (0..self.headings().len()).map(heading_at).collect();
        let mut bytes = Vec::new();
        write_rows(rows, self.separator, &columns, &mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).into())
    }

    fn rows(&self) -> Result<Vec<ListRow>> {
        let (headings, mut rows) = (self.headings(), Vec::new());
        let mut open_section = String::new();
        for (line, cells) in self.body() {
            let [file, section, number, title] = self.columns.map(|column| {
                column.and_then(|index| cells.get(index)).cloned().unwrap_or_default()
            });
            if cells.iter().skip(headings.len()).any(|cell| !cell.is_empty()) {
                let remedy = "Put a title that holds the separator in double quotes.";
                return Err(invalid("the row has more cells than there are headings", remedy)
                    .on_line(*line));
            } else if !file.is_empty() {
                if !section.is_empty() && section != open_section {
                    open_section.clear();
                }
                let section = if section.is_empty() { open_section.clone() } else { section };
                rows.push(ListRow { line: *line, file, section, number, title });
            } else if !(number.is_empty() && title.is_empty()) {
                return Err(invalid("the row names no file", "Name its file, or delete the row.")
                    .on_line(*line));
            } else if !section.is_empty() {
                open_section = section;
            }
        }
        match rows.is_empty() {
            true => {
                Err(invalid("the list names no file", "Start from one that --write-list writes."))
            }
            false => Ok(rows),
        }
    }
}

/// The text with `\n` for every line end, and a note unless it is Unicode. Excel's plain CSV is in
/// the machine's code page, and does not say which.
pub fn decode(bytes: &[u8]) -> (String, Option<Message>) {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let (text, encoding, _) = detector.guess(None, Utf8Detection::Allow).decode(bytes);
    // The output encoding of UTF-16 is UTF-8 too.
    let note = (encoding.output_encoding() != UTF_8).then(|| {
        Message::note(
            "list-encoding-guessed",
            format!("the list does not state its encoding, and is read as {}", encoding.name()),
            "If a title has wrong letters, save the list as \"CSV UTF-8\".",
        )
    });
    (text::with_plain_line_ends(&text), note)
}

/// The rows of a list, and a note if its encoding was a guess.
pub fn read(bytes: &[u8]) -> Result<(Vec<ListRow>, Option<Message>)> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(invalid("this is an Excel workbook", "Save it as CSV."));
    }
    let (text, note) = decode(bytes);
    let sheet = ListSheet::find(&text).ok_or_else(|| {
        invalid(
            "no row has the heading \"file\"",
            "Head its columns file, section, number and title, as --write-list does.",
        )
    })?;
    Ok((sheet.rows()?, note))
}

pub fn invalid(message: &str, remedy: &'static str) -> Message {
    Message::error("list-invalid", message, remedy)
}

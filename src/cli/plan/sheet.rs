//! Reads a workbook or a CSV file as sheets of cells with text.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Sheets, Style, Xlsx, XlsxError};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use csv::ReaderBuilder;
use encoding_rs::UTF_8;

use crate::cli::files::text;
use crate::cli::message::Message;

/// In the place of a formula whose result is not in the file, as when a program wrote it.
pub const NO_RESULT: &str = "#NO-RESULT!";
/// Merged cells are filled in up to this many, since one range may cover the whole sheet.
const MOST_FILLED: usize = 1_000_000;
/// Cells further right belong to no plan.
const MOST_COLUMNS: usize = 256;

#[derive(Default)]
pub struct Sheet {
    /// Empty for CSV.
    pub name: String,
    pub is_hidden: bool,
    /// Those with any text, by their number from 1.
    pub rows: BTreeMap<usize, Row>,
    /// Only for CSV.
    pub separator: Option<u8>,
    /// Whether its text alone says all: it has no formula, merged cell or struck text.
    pub is_plain: bool,
    /// The line of a quote that is never closed.
    pub open_quote: Option<usize>,
}

#[derive(Default)]
pub struct Row {
    /// Those with text, by their column from 0.
    pub cells: BTreeMap<usize, Cell>,
    /// In CSV, how many fields it has.
    pub fields: usize,
}

#[derive(Clone, Default)]
pub struct Cell {
    pub text: String,
    pub is_struck: bool,
    pub merged: Option<Merged>,
}

/// Where the text of a merged cell comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Merged {
    Above,
    Left,
}

impl Row {
    /// Empty under a cell that is merged across, whose text belongs to its first column.
    pub fn text(&self, column: usize) -> &str {
        let own = self.cells.get(&column).filter(|cell| cell.merged != Some(Merged::Left));
        own.map_or("", |cell| &cell.text)
    }
}

impl Sheet {
    pub fn of_csv(text: &str, separator: u8) -> Self {
        // An open quote takes in this last line.
        let text = format!("{text}\n\0");
        let mut reader = ReaderBuilder::new();
        reader.delimiter(separator).has_headers(false).flexible(true);
        let mut sheet = Self { separator: Some(separator), ..Self::default() };
        for record in reader.from_reader(text.as_bytes()).records().flatten() {
            // A record's position is that of the empty lines before it.
            let (line, byte) = record.position().map_or((1, 0), |at| (at.line(), at.byte()));
            let skipped = text.bytes().skip(byte as usize).take_while(|byte| *byte == b'\n');
            let line = line as usize + skipped.count();
            sheet.open_quote = Some(line).filter(|_| record.as_slice() != "\0");
            if sheet.open_quote.is_some() {
                record.iter().enumerate().for_each(|(at, text)| sheet.put(line, at, text, false));
                sheet.rows.entry(line).and_modify(|row| row.fields = record.len());
            }
        }
        sheet
    }

    fn put(&mut self, row: usize, column: usize, text: &str, is_struck: bool) {
        let text = as_meant(text);
        if !text.is_empty() && column < MOST_COLUMNS {
            let cell = Cell { text, is_struck, merged: None };
            self.rows.entry(row).or_default().cells.insert(column, cell);
            self.is_plain &= !is_struck;
        }
    }

    fn read_xlsx(&mut self, book: &mut Xlsx<Cursor<&[u8]>>) -> Result<(), XlsxError> {
        self.is_plain = true;
        let place = |(row, column): (u32, u32)| (row as usize + 1, column as usize);
        let name = self.name.clone();
        let mut cells = book.worksheet_cells_reader(&name)?;
        while let Some((cell, style)) = cells.next_cell_with_style_id()? {
            let ((row, column), style) = (place(cell.get_position()), cells.styles().get(style));
            let is_struck =
                style.and_then(|it| it.font.as_ref()).is_some_and(|it| it.strikethrough);
            self.put(row, column, &shown(&cell.get_value().clone().into(), style), is_struck);
        }
        drop(cells);
        let mut cells = book.worksheet_cells_reader(&name)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata()? {
            self.is_plain &= cell.formula.is_none();
            if cell.formula.is_some() && cell.value == DataRef::Empty {
                self.put(place(cell.pos).0, place(cell.pos).1, NO_RESULT, false);
            }
        }
        drop(cells);
        let mut budget = 0..MOST_FILLED;
        for range in book.merge_cells_by_sheet_name(&name)? {
            self.is_plain = false;
            let ((top, left), (bottom, right)) = (place(range.start), place(range.end));
            let first = self.rows.get(&top).and_then(|row| row.cells.get(&left));
            let Some(first) = first.cloned() else { continue };
            for (number, row) in self.rows.range_mut(top..=bottom.max(top)) {
                for (column, _) in (left..=right.min(MOST_COLUMNS)).zip(&mut budget) {
                    let merged = if column > left { Merged::Left } else { Merged::Above };
                    if (*number, column) != (top, left) {
                        row.cells.insert(column, Cell { merged: Some(merged), ..first.clone() });
                    }
                }
            }
        }
        Ok(())
    }
}

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// Only an .xlsx or .xlsm file tells of its struck text, number formats and merged cells.
pub fn of_workbook(bytes: &[u8]) -> Result<Vec<Sheet>, calamine::Error> {
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))?;
    let mut sheets = Vec::new();
    for about in book.sheets_metadata().to_vec() {
        let is_hidden = about.visible != SheetVisible::Visible;
        let mut sheet = Sheet { name: about.name, is_hidden, ..Sheet::default() };
        match &mut book {
            _ if about.typ != SheetType::WorkSheet => {}
            Sheets::Xlsx(book) => sheet.read_xlsx(book)?,
            book => {
                let range = book.worksheet_range(&sheet.name)?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, value) in range.used_cells() {
                    let (row, column) = (top as usize + row + 1, left as usize + column);
                    sheet.put(row, column, &shown(value, None), false);
                }
            }
        }
        sheets.push(sheet);
    }
    Ok(sheets)
}

/// A value as the sheet shows it, as far as that matters to an output's number.
fn shown(value: &Data, style: Option<&Style>) -> String {
    match value {
        Data::Float(number) => {
            let format = style.and_then(|style| style.number_format.as_ref());
            let zeros = format.and_then(|format| format.format_code.split_once("0."));
            let least =
                zeros.map_or(0, |(_, rest)| rest.bytes().take_while(|b| *b == b'0').count());
            // =A2+0.1 gives 14.299999999999999.
            let exact = format!("{number:.9}");
            let needed = exact.trim_end_matches('0').split_once('.').map_or(0, |(_, it)| it.len());
            format!("{number:.*}", needed.max(least.min(9)))
        }
        Data::DateTime(date) if date.is_datetime() => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        other => other.to_string(),
    }
}

/// A cell without its guard (`="14.10"`, `'=Dose`), and without the spaces that do not show.
fn as_meant(cell: &str) -> String {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\u{200b}".contains(c));
    let inner = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    let is_guarded =
        |rest: &&str| rest.starts_with(|c: char| c.is_ascii_digit() || "=+-@'".contains(c));
    let cell = inner.or(cell.strip_prefix('\'').filter(is_guarded)).unwrap_or(cell);
    cell.lines().map(str::trim).collect::<Vec<_>>().join("\n")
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

//! Writes Excel workbooks in which every value is text, and so never a formula, a number or a date.
//!
//! The `rtfpage` command uses it too. It is no part of the library's API.

mod row_heights;

use std::borrow::Cow;
use std::io;

use rust_xlsxwriter::{
    Color, DocProperties, ExcelDateTime, Format, FormatAlign, FormatUnderline, IgnoreError, Url,
    Worksheet, XlsxError,
};
use rustc_hash::FxHashSet;

/// Ends a value that was too long for its cell.
const CUT_MARK: &str = " [cut]";
const LONGEST_SHEET_NAME: usize = 31;
/// In digits. Longer text wraps, so that a printed sheet stays legible.
const WIDEST_COLUMN: usize = 30;
/// In digits, for a sheet with few columns, which hold sentences.
const WIDE_COLUMN: usize = 80;
/// In digits.
const FILTER_BUTTON: usize = 2;
/// The crate keeps over a kilobyte for each row. A longer table goes through a nameless temporary
/// file instead, if there can be one.
const MOST_ROWS_IN_MEMORY: usize = 10_000;

/// What one sheet holds.
#[derive(Clone, Copy)]
pub(crate) struct SheetLimits {
    /// Under the headings.
    pub rows: usize,
    /// In one cell, in UTF-16 units.
    pub letters: usize,
}

/// A workbook of sheets that each hold one table.
pub struct Workbook {
    book: rust_xlsxwriter::Workbook,
    pub(crate) limits: SheetLimits,
    /// In lower case, as Excel compares them.
    sheet_names: FxHashSet<String>,
}

/// A table, to go on one sheet or, if it is too long, on "Name", "Name 2" and so on.
pub struct SheetPlan<'a> {
    /// Of its first sheet.
    pub name: &'a str,
    /// Printed at the top of each page.
    pub title: &'a str,
    /// One for each column.
    pub headings: Vec<&'a str>,
    /// The column in which the reader is to write. It is wide, even if empty.
    pub for_writing: Option<usize>,
    /// How many there are under the headings.
    pub rows: usize,
}

/// One value of a table.
pub enum SheetCell<'a> {
    /// Plain text.
    Text(Cow<'a, str>),
    /// Text that is to catch the eye.
    Alert(Cow<'a, str>),
    /// A link to a row of another table.
    Link {
        /// What the cell shows.
        text: String,
        /// The table's name.
        sheet: &'a str,
        /// From 0, among all its rows.
        row: usize,
    },
}

struct Formats {
    text: Format,
    heading: Format,
    alert: Format,
    link: Format,
}

impl Default for Workbook {
    fn default() -> Self {
        Self::with_limits(SheetLimits::EXCEL)
    }
}

impl Workbook {
    pub(crate) fn with_limits(limits: SheetLimits) -> Self {
        // Excel keeps "History" for its tracked changes.
        let sheet_names = FxHashSet::from_iter(["history".into()]);
        Self { book: rust_xlsxwriter::Workbook::new(), limits, sheet_names }
    }

    /// Adds a table with frozen headings and filters, which prints on landscape pages.
    ///
    /// # Errors
    ///
    /// If a sheet cannot be written.
    pub fn add<'a>(
        &mut self,
        plan: &SheetPlan<'a>,
        rows: impl Iterator<Item = Vec<SheetCell<'a>>>,
    ) -> io::Result<()> {
        self.add_sheets(plan, rows, WIDEST_COLUMN)
    }

    pub(crate) fn add_with_wide_columns<'a>(
        &mut self,
        plan: &SheetPlan<'a>,
        rows: impl Iterator<Item = Vec<SheetCell<'a>>>,
    ) -> io::Result<()> {
        self.add_sheets(plan, rows, WIDE_COLUMN)
    }

    fn add_sheets<'a>(
        &mut self,
        plan: &SheetPlan<'a>,
        mut rows: impl Iterator<Item = Vec<SheetCell<'a>>>,
        widest: usize,
    ) -> io::Result<()> {
        let limits = self.limits;
        for _ in 0..plan.rows.div_ceil(limits.rows).max(1) {
            let name = self.free_name(plan.name);
            let is_long = plan.rows > MOST_ROWS_IN_MEMORY;
            let on_disk = is_long.then(|| self.book.new_worksheet_with_constant_memory().ok());
            let mut sheet = on_disk.flatten().unwrap_or_default();
            let rows = rows.by_ref().take(limits.rows);
            (sheet.set_name(name))
                .and_then(|sheet| fill(sheet, plan, rows, limits, widest))
                .map_err(io::Error::other)?;
            self.book.push_worksheet(sheet);
        }
        Ok(())
    }

    /// The file's bytes, which are the same for the same tables.
    ///
    /// # Errors
    ///
    /// If a table is past a limit of the format.
    pub fn finish(mut self) -> io::Result<Vec<u8>> {
        // The crate would state the time of day. ZIP has the same stand-in for "no date".
        let created = ExcelDateTime::from_ymd(1980, 1, 1).map_err(io::Error::other)?;
        self.book.set_properties(&DocProperties::new().set_creation_datetime(&created));
        // It is packed once more, so the quickest level will do.
        let xlsx = self.book.set_zip_compression_level(1).save_to_buffer();
        row_heights::set_free(&xlsx.map_err(io::Error::other)?)
    }

    fn free_name(&mut self, wanted: &str) -> String {
        let allowed = wanted.replace(|c: char| c.is_control() || r"[]:*?/\'".contains(c), "_");
        let allowed = if allowed.trim().is_empty() { "Sheet" } else { &allowed };
        let mut names = (1..).map(|number| numbered(allowed, number));
        names.find(|name| self.sheet_names.insert(name.to_lowercase())).unwrap_or_default()
    }
}

impl SheetLimits {
    pub(crate) const EXCEL: Self = Self { rows: 1_048_575, letters: 32_767 };

    /// `text` as a cell holds it, if `spare` letters must still fit after it.
    pub(crate) fn cut(self, text: &str, spare: usize) -> Cow<'_, str> {
        let room = self.letters.saturating_sub(spare);
        if first_letters(text, room).len() == text.len() {
            return text.into();
        }
        format!("{}{CUT_MARK}", first_letters(text, room.saturating_sub(CUT_MARK.len()))).into()
    }
}

impl SheetCell<'_> {
    pub(crate) fn text(&self) -> &str {
        match self {
            Self::Text(text) | Self::Alert(text) => text,
            Self::Link { text, .. } => text,
        }
    }
}

impl<'a, T: Into<Cow<'a, str>>> From<T> for SheetCell<'a> {
    fn from(text: T) -> Self {
        Self::Text(text.into())
    }
}

impl Formats {
    fn new() -> Self {
        // With "@", a cell stays text when the reader edits it.
        let text = Format::new().set_num_format("@").set_text_wrap().set_align(FormatAlign::Top);
        Self {
            heading: text.clone().set_bold().set_background_color(Color::RGB(0xdde5f0)),
            alert: text.clone().set_bold().set_font_color(Color::RGB(0xb00020)),
            link: (text.clone().set_font_color(Color::RGB(0x0550ae)))
                .set_underline(FormatUnderline::Single),
            text,
        }
    }
}

fn fill<'a>(
    sheet: &mut Worksheet,
    plan: &SheetPlan<'a>,
    rows: impl Iterator<Item = Vec<SheetCell<'a>>>,
    limits: SheetLimits,
    widest: usize,
) -> Result<(), XlsxError> {
    let formats = Formats::new();
    let mut widths = Vec::from_iter(
        plan.headings
            .iter()
            .map(|heading| (row_heights::width(heading) + FILTER_BUTTON).min(widest)),
    );
    let headings = plan.headings.iter().map(|heading| SheetCell::from(*heading)).collect();
    let mut last_row = 0;
    for (row, cells) in (0..u32::MAX).zip([headings].into_iter().chain(rows)) {
        let mut lines = 1;
        last_row = row;
        for ((column, cell), width) in (0..=u16::MAX).zip(&cells).zip(&mut widths) {
            let text = cell.text();
            let format = match cell {
                SheetCell::Text(_) if row == 0 => &formats.heading,
                SheetCell::Text(_) => &formats.text,
                SheetCell::Alert(_) => &formats.alert,
                SheetCell::Link { .. } => &formats.link,
            };
            *width = text.lines().map(row_heights::width).fold(*width, usize::max);
            if *width > widest || text.contains('\n') {
                lines = lines.max(row_heights::lines(text, widest));
            }
            if let SheetCell::Link { sheet: name, row, .. } = cell {
                let name = numbered(name, row / limits.rows + 1);
                let url = Url::new(format!("internal:'{name}'!A{}", row % limits.rows + 2));
                sheet.write_url_with_format(last_row, column, url.set_text(text), format)?;
            } else if !text.is_empty() {
                sheet.write_string_with_format(last_row, column, limits.cut(text, 0), format)?;
            }
        }
        if lines > 1 {
            sheet.set_row_height(row, row_heights::height(lines))?;
        }
    }
    let mut last_column = 0;
    for (column, width) in (0..=u16::MAX).zip(widths) {
        let is_for_writing = plan.for_writing == Some(column.into());
        let width = if is_for_writing { widest } else { width.min(widest) };
        sheet.set_column_width(column, width as f64 + 1.5)?;
        sheet.set_column_format(column, &formats.text)?;
        last_column = column;
    }
    sheet.set_freeze_panes(1, 0)?.autofilter(0, 0, last_row, last_column)?;
    sheet.ignore_error_range(0, 0, last_row, last_column, IgnoreError::NumberStoredAsText)?;
    // A page header holds 255 letters, and "&" starts a code in it.
    let title = first_letters(plan.title, 120).replace(char::is_control, " ").replace('&', "&&");
    sheet.set_header(format!("&L{title}&R&A")).set_footer("&CPage &P of &N");
    sheet.set_landscape().set_print_fit_to_pages(1, 0).set_print_gridlines(true);
    sheet.set_margins(0.4, 0.4, 0.75, 0.75, 0.3, 0.3).set_repeat_rows(0, 0)?;
    Ok(())
}

/// "Changes", then "Changes 2".
fn numbered(name: &str, number: usize) -> String {
    let suffix = if number == 1 { String::new() } else { format!(" {number}") };
    format!("{}{suffix}", first_letters(name, LONGEST_SHEET_NAME - suffix.len()))
}

/// As much of `text` as fits in so many UTF-16 units, which is how Excel counts.
fn first_letters(text: &str, most: usize) -> &str {
    if text.len() <= most {
        return text;
    }
    let mut units = 0;
    let is_over = |letter: char| {
        units += letter.len_utf16();
        units > most
    };
    &text[..text.find(is_over).unwrap_or(text.len())]
}

#[cfg(test)]
mod tests {
    use calamine::{Reader, Xlsx};

    use super::*;

    /// The workbook of a table with one column.
    fn bytes(limits: SheetLimits, cells: Vec<SheetCell>) -> Vec<u8> {
        let mut workbook = Workbook::with_limits(limits);
        let (title, rows) = (&"R&D ".repeat(99), cells.len());
        let plan = SheetPlan { name: "Data", title, headings: vec!["A"], for_writing: None, rows };
        workbook.add(&plan, cells.into_iter().map(|cell| vec![cell])).unwrap();
        workbook.finish().unwrap()
    }

    fn written(limits: SheetLimits, cells: Vec<SheetCell>) -> Xlsx<io::Cursor<Vec<u8>>> {
        Xlsx::new(io::Cursor::new(bytes(limits, cells))).unwrap()
    }

    fn texts(book: &mut Xlsx<io::Cursor<Vec<u8>>>, sheet: &str) -> Vec<String> {
        book.worksheet_range(sheet).unwrap().rows().map(|row| row[0].to_string()).collect()
    }

    #[test]
    fn a_long_table_goes_on_to_another_sheet_and_a_long_value_is_cut() {
        let link = SheetCell::Link { text: "last".into(), sheet: "Data", row: 3 };
        let cells = vec![link, "123456789".into(), "1234567890".into(), "𝛼𝛼𝛼𝛼𝛼".into()];
        let mut book = written(SheetLimits { rows: 2, letters: 9 }, cells);
        assert_eq!(book.sheet_names(), ["Data", "Data 2"]);
        assert_eq!(texts(&mut book, "Data"), ["A", "last", "123456789"]);
        assert_eq!(texts(&mut book, "Data 2"), ["A", "123 [cut]", "𝛼 [cut]"]);
        let links = book.hyperlinks_by_sheet_name("Data").unwrap();
        assert_eq!(links[0].location.as_deref(), Some("'Data 2'!A3"));
    }

    #[test]
    fn a_wrapped_row_has_a_height_that_may_change_in_memory_and_on_disk() {
        let value = r#"<row customHeight="1"> =1+1 _x000D_ and more"#;
        for rows in [1, MOST_ROWS_IN_MEMORY + 1] {
            let cells = std::iter::repeat_n("007", rows - 1).chain([value]).map(SheetCell::from);
            let xlsx = bytes(Workbook::default().limits, cells.collect());
            let mut book = Xlsx::new(io::Cursor::new(xlsx.clone())).unwrap();
            assert_eq!(texts(&mut book, "Data")[rows..], [value]);
            let mut parts = zip::ZipArchive::new(io::Cursor::new(xlsx)).unwrap();
            let xml = io::read_to_string(parts.by_name("xl/worksheets/sheet1.xml").unwrap());
            let xml = xml.unwrap();
            assert_eq!((xml.matches(" ht=").count(), xml.matches(r#" ht="30">"#).count()), (1, 1));
        }
    }

    #[test]
    fn control_characters_and_what_looks_like_their_escapes_are_kept() {
        let longest = "é".repeat(32_767);
        let values = ["a\0\u{1b}\r\n\tb", "_x000D_", "_x005F_x0041_", " \u{ffff} ", &longest];
        let mut book = written(Workbook::default().limits, values.map(SheetCell::from).into());
        assert_eq!(texts(&mut book, "Data")[1..], values);
    }
}

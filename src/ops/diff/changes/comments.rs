//! Reads what reviewers have written in a change report or a review.
//!
//! They sort it, move and add columns, and save it in other programs. So columns are found by their
//! headings, and a row by its words: never by its place in the sheet, or by its pages.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};
use rust_xlsxwriter::utility::column_number_to_name;

use super::forms::{COMMENT, Form, SUMMARY_HEADINGS};
use crate::Error;
use crate::ops::diff::difference::Kind;
use crate::text::value::without_arm_sizes;

const STATUS: usize = 4;

/// What tells a row from all others: see [`key`].
pub(super) type RowKey = (Form, Vec<String>);
/// What is written beside one row, by its place among the [`Comments::headings`].
pub(super) type Remarks = BTreeMap<usize, String>;

/// A row that has comments.
#[derive(Debug)]
pub(super) struct Commented {
    /// Under its form's key headings.
    pub cells: Vec<String>,
    pub remarks: Remarks,
}

/// The comments in one or more workbooks.
#[derive(Debug)]
pub struct Comments {
    /// "Comment", and then each column that reviewers have added and written in.
    pub(super) headings: Vec<String>,
    pub(super) by_row: BTreeMap<RowKey, Commented>,
    /// Places where something is written that belongs to no row, such as `the sheet "Notes"`.
    pub elsewhere: Vec<String>,
    /// Whether any sheet has the headings of `Changes`.
    pub has_changes: bool,
    /// Whether any has those of `Findings`.
    pub has_findings: bool,
}

/// The cells of a row that have text, each after its column from 0.
type FilledRow = Vec<(u32, String)>;

/// What the rows of a sheet are, as far as it has been read.
enum SheetContent {
    Unknown,
    Summary {
        ours: Vec<u32>,
        status: u32,
    },
    /// `ours` has the column of each heading before "Comment".
    Form {
        form: Form,
        ours: Vec<Option<u32>>,
        headings: FilledRow,
    },
}

impl Default for Comments {
    fn default() -> Self {
        let (by_row, elsewhere, has_changes, has_findings) = Default::default();
        Self { headings: vec![COMMENT.into()], by_row, elsewhere, has_changes, has_findings }
    }
}

impl Comments {
    /// Adds the comments of every sheet that has our headings, whatever its name.
    ///
    /// # Errors
    ///
    /// If `xlsx` is no workbook, or is damaged or encrypted.
    pub fn read(mut self, xlsx: &[u8]) -> Result<Self, Error> {
        self.read_sheets(xlsx).map_err(|_| {
            Error::new(
                "not-a-change-report",
                "this cannot be read as an .xlsx workbook",
                "Save it from Excel as an Excel Workbook, with no password.",
            )
        })?;
        // Excel's notes and threads are parts of their own, whose names stand in the ZIP directory.
        let has_part = |name: &&str| memchr::memmem::find(xlsx, name.as_bytes()).is_some();
        if ["xl/comments", "xl/threadedComments"].iter().any(has_part) {
            self.elsewhere.push("notes that are attached to cells".into());
        }
        Ok(self)
    }

    /// Whether each comment beside a row is also in `other`.
    pub fn are_all_in(&self, other: &Self) -> bool {
        self.by_row.iter().all(|(key, Commented { remarks, .. })| {
            other.by_row.get(key).is_some_and(|others| {
                remarks.iter().all(|(column, text)| {
                    let column = other.headings.iter().position(|h| *h == self.headings[*column]);
                    column.and_then(|column| others.remarks.get(&column)) == Some(text)
                })
            })
        })
    }

    fn read_sheets(&mut self, xlsx: &[u8]) -> Result<(), XlsxError> {
        let mut book = Xlsx::new(Cursor::new(xlsx))?;
        for name in book.sheet_names() {
            let (mut content, mut has_other_text) = (SheetContent::Unknown, false);
            let mut cells = match book.worksheet_cells_reader(&name) {
                Err(XlsxError::NotAWorksheet(_)) => {
                    self.elsewhere.push(format!("the sheet \"{name}\""));
                    continue;
                }
                cells => cells?,
            };
            let (mut row, mut row_number) = (FilledRow::new(), 0);
            while let Some(cell) = cells.next_cell()? {
                let (number, column) = cell.get_position();
                if std::mem::replace(&mut row_number, number) != number {
                    has_other_text |= !self.read_row(std::mem::take(&mut row), &mut content);
                }
                let text = text_of(cell.get_value());
                row.extend((!text.trim().is_empty()).then_some((column, text)));
            }
            has_other_text |= !self.read_row(row, &mut content);
            self.elsewhere.extend(has_other_text.then(|| format!("the sheet \"{name}\"")));
        }
        Ok(())
    }

    /// False if the row has text that is neither rtfpage's own nor a comment on a row.
    fn read_row(&mut self, row: FilledRow, content: &mut SheetContent) -> bool {
        match content {
            _ if row.is_empty() => true,
            SheetContent::Unknown => {
                *content = SheetContent::under(row);
                if let SheetContent::Form { form, .. } = content {
                    self.has_changes |= *form == Form::Changes;
                    self.has_findings |= *form == Form::Findings;
                }
                !matches!(content, SheetContent::Unknown)
            }
            SheetContent::Summary { ours, status } => {
                row.iter().all(|(column, _)| ours.contains(column))
                    && row.iter().any(|(column, _)| column == status)
            }
            SheetContent::Form { form, ours, headings } => {
                self.read_remarks(*form, row, ours, headings);
                true
            }
        }
    }

    fn read_remarks(
        &mut self,
        form: Form,
        row: FilledRow,
        ours: &[Option<u32>],
        headings: &FilledRow,
    ) {
        let (mut cells, mut remarks) = (vec![""; form.key_headings().len()], Vec::new());
        // All of a reviewer's own row is kept.
        let is_ours = row.iter().any(|(column, _)| Some(*column) == ours[form.filled_column()]);
        for (column, text) in &row {
            match ours.iter().position(|own| *own == Some(*column)) {
                Some(index) if index < cells.len() => cells[index] = text,
                Some(_) if is_ours => {}
                _ => remarks.push((self.place_of(form, *column, headings), text)),
            }
        }
        if is_ours && remarks.is_empty() {
            return;
        }
        // A row or a sheet may have been copied, for a second reviewer.
        let first = Commented {
            cells: cells.iter().map(|cell| cell.to_string()).collect(),
            remarks: Remarks::new(),
        };
        let known = &mut self.by_row.entry(key(form, cells)).or_insert(first).remarks;
        for (place, text) in remarks {
            let all = known.entry(place).or_insert_with(|| text.clone());
            if !format!("\n{all}\n").contains(&format!("\n{text}\n")) {
                *all = format!("{all}\n{text}");
            }
        }
    }

    /// The place among our headings for a sheet's column, whose own are `headings`.
    fn place_of(&mut self, form: Form, column: u32, headings: &FilledRow) -> usize {
        let heading = headings.iter().find(|(at, _)| *at == column).map(|(_, text)| text.trim());
        let is_taken = |text: &str| form.headings().iter().any(|own| is_same(own, text));
        let heading = match heading.filter(|text| !is_taken(text)) {
            Some(heading) => heading.into(),
            None => format!("Column {}", column_number_to_name(column.min(16_383) as u16)),
        };
        self.headings.iter().position(|known| is_same(known, &heading)).unwrap_or_else(|| {
            self.headings.push(heading);
            self.headings.len() - 1
        })
    }
}

impl SheetContent {
    /// What follows `row`, if that is a row of headings.
    fn under(row: FilledRow) -> Self {
        let column = |heading: &str| Some(row.iter().find(|(_, text)| is_same(text, heading))?.0);
        let fits = |form: &Form| form.key_headings().iter().all(|own| column(own).is_some());
        if let Some(form) = Form::ALL.into_iter().find(fits) {
            let ours = form.headings().iter().map(|own| column(own)).collect();
            return Self::Form { form, ours, headings: row };
        }
        match column(SUMMARY_HEADINGS[STATUS]) {
            Some(status) if SUMMARY_HEADINGS.into_iter().all(|own| column(own).is_some()) => {
                let headings = SUMMARY_HEADINGS.into_iter().chain(Kind::ALL.map(Kind::name));
                Self::Summary { ours: headings.filter_map(column).collect(), status }
            }
            _ => Self::Unknown,
        }
    }
}

/// The key of a row that starts with these cells. It has nothing that saving in another program may
/// lose, and no N of its column, which is a change of its own.
pub(super) fn key(form: Form, cells: impl IntoIterator<Item = impl AsRef<str>>) -> RowKey {
    let is_lost = |c: char| c.is_control() && c != '\n' && c != '\t';
    let part = |(heading, cell): (&&str, _)| {
        let text = AsRef::<str>::as_ref(&cell).replace(is_lost, "");
        if *heading == "Column" { without_arm_sizes(text.trim()) } else { text.trim().into() }
    };
    (form, form.key_headings().iter().zip(cells).map(part).collect())
}

fn is_same(one: &str, other: &str) -> bool {
    one.trim().eq_ignore_ascii_case(other.trim())
}

/// A column that a reviewer adds may hold dates and numbers.
fn text_of(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::DateTime(date) if date.is_datetime() => {
            let (year, month, day, hour, minute, ..) = date.to_ymd_hms_milli();
            let time = format!(" {hour:02}:{minute:02}");
            format!("{year}-{month:02}-{day:02}{}", if time == " 00:00" { "" } else { &time })
        }
        other => calamine::Data::from(other.clone()).to_string(),
    }
}

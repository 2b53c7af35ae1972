//! Tables, rows and cells, before any dialect is chosen.

use std::borrow::Cow;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    #[default]
    Left,
    Centre,
    Right,
}

/// The content of a cell, title, footnote or paragraph. Any string converts to one, as by [`text`].
#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub(super) rtf: String,
    pub(super) format: String,
    pub(super) align: Option<Align>,
    pub(super) bold: bool,
    pub(super) more_columns: usize,
    pub(super) merge: &'static str,
    pub(super) rule_below: bool,
}

/// Literal text. A line feed becomes `{\line}`, like SAS's split character.
pub fn text(text: impl AsRef<str>) -> Cell {
    raw(escape(text.as_ref()))
}

/// RTF that goes inside the text group as it is, like the control words that users inject into their data.
pub fn raw(rtf: impl Into<String>) -> Cell {
    Cell { rtf: rtf.into(), ..Cell::default() }
}

/// Text as RTF. The fallback character after `\uN` is a semicolon, as in SAS.
pub fn escape(text: &str) -> String {
    let mut rtf = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\\' | '{' | '}' => rtf.extend(['\\', character]),
            '\n' => rtf.push_str("{\\line}\n"),
            '\t' => rtf.push_str("\\tab "),
            ' '..='~' => rtf.push(character),
            _ => rtf.extend(
                character
                    .encode_utf16(&mut [0; 2])
                    .iter()
                    .map(|&unit| format!("\\u{};", unit as i16)),
            ),
        }
    }
    rtf
}

impl<T: AsRef<str>> From<T> for Cell {
    fn from(literal: T) -> Self {
        text(literal)
    }
}

impl Cell {
    /// A cell that a vertical merge covers.
    pub fn merged_up() -> Self {
        Self { merge: r"\clvmrg", ..Self::default() }
    }

    /// Starts a vertical merge.
    pub fn merged_down(self) -> Self {
        Self { merge: r"\clvmgf", ..self }
    }

    /// Makes the cell as wide as `columns` columns, or as all that are left.
    pub fn span(self, columns: usize) -> Self {
        Self { more_columns: columns - 1, ..self }
    }

    pub fn left(self) -> Self {
        Self { align: Some(Align::Left), ..self }
    }

    pub fn centre(self) -> Self {
        Self { align: Some(Align::Centre), ..self }
    }

    pub fn right(self) -> Self {
        Self { align: Some(Align::Right), ..self }
    }

    pub fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    pub fn rule_below(self) -> Self {
        Self { rule_below: true, ..self }
    }

    /// Control words to write just before the text group, such as `\li200`.
    pub fn format(mut self, controls: &str) -> Self {
        self.format.push_str(controls);
        self
    }

    pub(super) fn or_aligned(self, align: Align) -> Self {
        Self { align: self.align.or(Some(align)), ..self }
    }

    pub(super) fn is_covered(&self) -> bool {
        self.merge == r"\clvmrg"
    }
}

/// An array or vector of cells or strings converts to a row. Columns that it leaves out get empty cells.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub(super) cells: Vec<Cell>,
    pub(super) height: Option<i32>,
    pub(super) may_split: bool,
    pub(super) keep_with_next: bool,
}

impl<I: IntoIterator<Item: Into<Cell>>> From<I> for Row {
    fn from(cells: I) -> Self {
        Self { cells: cells.into_iter().map(Into::into).collect(), ..Self::default() }
    }
}

impl Row {
    /// One cell across the table, as from a LINE statement.
    pub fn full_width(cell: impl Into<Cell>) -> Self {
        Self::from([cell.into().or_aligned(Align::Left).span(usize::MAX)])
    }

    /// A blank line.
    pub fn spacer() -> Self {
        Self::full_width(raw("{ }"))
    }

    /// `\trrh`: a minimum, or if negative the exact height.
    pub fn height(self, twips: i32) -> Self {
        Self { height: Some(twips), ..self }
    }

    /// Leaves out `\trkeep`.
    pub fn may_split(self) -> Self {
        Self { may_split: true, ..self }
    }

    pub fn keep_with_next(self) -> Self {
        Self { keep_with_next: true, ..self }
    }
}

type MakeRow = Arc<dyn Fn(usize) -> Row + Send + Sync>;

/// A table with rules above and below its headings and under its last row.
#[derive(Clone, Default)]
pub struct Table {
    pub(super) widths: Vec<u32>,
    pub(super) aligns: Vec<Align>,
    pub(super) headings: Vec<Row>,
    pub(super) grid: bool,
    rows: Vec<Row>,
    generated: Option<(usize, MakeRow)>,
}

impl Table {
    pub fn new(widths: impl Into<Vec<u32>>) -> Self {
        Self { widths: widths.into(), ..Self::default() }
    }

    /// One letter a column, `l`, `c` or `r`. Columns past the last letter are flush left.
    pub fn align(self, letters: &str) -> Self {
        let align = |letter| match letter {
            'l' => Align::Left,
            'c' => Align::Centre,
            'r' => Align::Right,
            _ => panic!("{letter:?} is not l, c or r"),
        };
        Self { aligns: letters.chars().map(align).collect(), ..self }
    }

    /// Draws a rule around every cell.
    pub fn grid(self) -> Self {
        Self { grid: true, ..self }
    }

    pub fn heading(mut self, row: impl Into<Row>) -> Self {
        self.headings.push(row.into());
        self
    }

    pub fn row(self, row: impl Into<Row>) -> Self {
        self.rows([row])
    }

    pub fn rows(mut self, rows: impl IntoIterator<Item: Into<Row>>) -> Self {
        self.rows.extend(rows.into_iter().map(Into::into));
        self
    }

    /// Ends the table with `count` rows that are made, from 0 on, only as they are written.
    pub fn generated_rows(
        self,
        count: usize,
        make: impl Fn(usize) -> Row + Send + Sync + 'static,
    ) -> Self {
        Self { generated: Some((count, Arc::new(make))), ..self }
    }

    pub(super) fn row_count(&self) -> usize {
        self.rows.len() + self.generated.as_ref().map_or(0, |(count, _)| *count)
    }

    pub(super) fn body(&self) -> impl Iterator<Item = Cow<'_, Row>> {
        let generated =
            self.generated.iter().flat_map(|(count, make)| (0..*count).map(|index| make(index)));
        self.rows.iter().map(Cow::Borrowed).chain(generated.map(Cow::Owned))
    }
}

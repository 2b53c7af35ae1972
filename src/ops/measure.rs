//! `measure`: reports each row's page, height and lines, as a renderer lays the file out.

use std::io::{self, Write};

use serde::Serialize;

use crate::diagnostic::count;
use crate::layout::{Layout, Page, PlacedCell, Rules};
use crate::rtf::document::{Document, PICTURE};
use crate::{Diagnostic, Error, Length, Options, Renderer, csv};

/// The longest text that a SAS variable holds, less one byte for the apostrophe before a formula.
const SAS_TEXT_BYTES: usize = 32_766;
/// How much of a row's text the text format shows.
const PREVIEW_CHARACTERS: usize = 48;

/// The pages, and the place and lines of every table row outside page headers and footers.
#[derive(Clone, Debug, Serialize)]
pub struct Measurement {
    renderer: Renderer,
    pages: usize,
    bodies: Vec<BodyArea>,
    rows: Vec<MeasuredRow>,
    diagnostics: Vec<Diagnostic>,
}

/// The part of a page between its header and its footer.
#[derive(Clone, Debug, Serialize)]
struct BodyArea {
    page: usize,
    top_pt: f64,
    room_pt: f64,
    used_pt: f64,
}

#[derive(Clone, Debug, Serialize)]
struct MeasuredRow {
    row: usize,
    page: usize,
    top_pt: f64,
    /// With the rule above it; over all its pages, if it splits.
    height_pt: f64,
    /// `None` if the row shows no text on the page on which it starts.
    first_baseline_pt: Option<f64>,
    cells: Vec<MeasuredCell>,
}

#[derive(Clone, Debug, Default, Serialize)]
struct MeasuredCell {
    /// Empty for a cell that is merged into another.
    lines: Vec<String>,
}

/// Lays `source` out as [`Options::renderer`] would, the renderer's own page breaks included.
///
/// ```
/// let rtf = br"{\rtf1 \trowd\cellx900 \pard\intbl Abdominal pain\cell\row \pard\par}";
/// let measurement = rtfpage::measure(rtf, &rtfpage::Options::default())?;
/// assert_eq!(measurement.pages(), 1);
/// # Ok::<(), rtfpage::Error>(())
/// ```
///
/// # Errors
///
/// If `source` is not RTF, is cut short or is over a limit.
pub fn measure(source: &[u8], options: &Options) -> Result<Measurement, Error> {
    let document = Document::read(source)?;
    let layout = Layout::new(&document, &options.fonts, Rules::of(options.renderer));
    let blocks = (0..document.body.len())
        .filter(|block| document.table_row(&document.body[*block]).is_some());
    Ok(Measurement {
        renderer: options.renderer,
        pages: layout.pages().len(),
        bodies: (1..)
            .zip(layout.pages())
            .map(|(number, page)| BodyArea::new(page, number))
            .collect(),
        rows: (1..)
            .zip(blocks)
            .map(|(number, block)| MeasuredRow::new(&layout, block, number))
            .collect(),
        diagnostics: document.doubts.iter().cloned().chain(layout.doubts()).collect(),
    })
}

impl BodyArea {
    fn new(page: &Page, number: usize) -> Self {
        let [top_pt, room_pt, used_pt] =
            [page.frame.top, page.frame.room(), page.used].map(Length::rounded_points);
        Self { page: number, top_pt, room_pt, used_pt }
    }
}

impl MeasuredRow {
    fn new(layout: &Layout, block: usize, row: usize) -> Self {
        let (page, slices) = (layout.page_of(block), layout.place_block(block));
        let first_baseline = (slices.first().into_iter().flatten())
            .filter_map(|cell| cell.lines.iter().find(|line| !line.text.is_empty()))
            .map(|line| line.baseline)
            .min();
        let mut cells = Vec::new();
        for PlacedCell { cell, lines, .. } in slices.into_iter().flatten() {
            cells.resize_with(cells.len().max(cell + 1), MeasuredCell::default);
            cells[cell].lines.extend(lines.into_iter().map(|line| line.text));
        }
        Self {
            row,
            page: page + 1,
            top_pt: layout.top(block).rounded_points(),
            height_pt: (layout.rule_above(block) + layout.size(block).content).rounded_points(),
            first_baseline_pt: first_baseline.map(Length::rounded_points),
            cells,
        }
    }

    /// The start of the first text in the row, safe to print on a terminal.
    fn preview(&self) -> String {
        let mut lines = self.cells.iter().flat_map(|cell| &cell.lines);
        let first = lines.find(|line| !line.is_empty()).map_or("", |line| line.trim());
        on_one_line(&first.replace(PICTURE, "[picture]")).take(PREVIEW_CHARACTERS).collect()
    }
}

impl Measurement {
    /// The number of pages.
    pub fn pages(&self) -> usize {
        self.pages
    }

    /// What makes the measurement less sure, such as a font with no metrics.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Writes a table for people to read, with a line for each row.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        let counts = |row: &MeasuredRow| {
            row.cells.iter().map(|cell| cell.lines.len().to_string()).collect::<Vec<_>>().join(" ")
        };
        let width = self.rows.iter().map(|row| counts(row).len()).fold("Lines".len(), usize::max);
        let width = width.min(PREVIEW_CHARACTERS);
        writeln!(out, "   Row  Page  Top (pt)  Height (pt)  {:width$}  Text", "Lines")?;
        for row in &self.rows {
            let MeasuredRow { row: number, page, top_pt, height_pt, .. } = row;
            let (counts, text) = (counts(row), row.preview());
            let line =
                format!("{number:6}{page:6}{top_pt:10.2}{height_pt:13.2}  {counts:width$}  {text}");
            writeln!(out, "{}", line.trim_end())?;
        }
        writeln!(out, "{} on {}", count(self.rows.len(), "row"), count(self.pages, "page"))
    }

    /// Writes one JSON object. `docs/reference/commands.md` lists its fields.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        serde_json::to_writer(&mut *out, self)?;
        writeln!(out)
    }

    /// Writes CSV in UTF-8, with exactly one line for each cell, as SAS's `PROC IMPORT` needs.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write_csv(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "row,cell,page,top_pt,height_pt,lines,text")?;
        let mut line = Vec::new();
        for MeasuredRow { row, page, top_pt, height_pt, cells, .. } in &self.rows {
            for (cell, MeasuredCell { lines }) in (1..).zip(cells) {
                // Only the text is quoted, so that PROC IMPORT reads the rest as numbers.
                line.clear();
                write!(line, "{row},{cell},{page},{top_pt:.2},{height_pt:.2},{},", lines.len())?;
                let mut writer = csv::Writer::quoting_all(&mut line);
                writer.text(&for_sas(&lines.join(" ")))?;
                writer.end_record()?;
                writer.finish()?;
                out.write_all(&line)?;
            }
        }
        Ok(())
    }
}

fn on_one_line(text: &str) -> impl Iterator<Item = char> {
    let ends_line = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    text.chars().map(move |character| if ends_line(character) { ' ' } else { character })
}

/// `text` on one line, and cut to what a SAS variable holds.
fn for_sas(text: &str) -> String {
    let mut bytes = 0;
    let fits = |character: &char| {
        bytes += character.len_utf8();
        bytes <= SAS_TEXT_BYTES
    };
    on_one_line(text.trim_end()).take_while(fits).collect()
}

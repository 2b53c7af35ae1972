//! `--align-decimals`: lines a column's numbers up on a decimal tab.
//!
//! Each cell gets the tab, and an indent that ends where its number should start. A renderer that
//! takes a later sign for the decimal point would pull the number to the left, and the indent stops
//! it. LibreOffice does so with `36, 85`, and every renderer with another locale's separator.

use super::leading_number::LeadingNumber;
use crate::diagnostic::count;
use crate::edit::rtf::restyle::Restyler;
use crate::layout::{Ruler, Rules};
use crate::model::{Report, Rows, Segment};
use crate::rtf::document::{Align, Document, Merge, Paragraph, ParagraphFormat, TabKind, TabStop};
use crate::rtf::mark::{Kind, Splices};
use crate::{Diagnostic, Length, Options};

/// Kept free to the right of the widest number, since renderers round positions.
const SPARE: Length = Length::twips(8);
/// Added to `SPARE` where there is room. LibreOffice 7.4 can draw a cell a little too narrow, and
/// then wraps a number set flush right (`test6.rtf` of the R package reporter).
const CLEARANCE: Length = Length::twips(60);

/// A numeric cell, measured in the least favourable renderer.
struct NumericCell<'d> {
    row: usize,
    paragraph: &'d Paragraph,
    /// The bytes of white space before it.
    spaces: usize,
    /// The width before its point, which is the least position for the tab.
    least: Length,
    /// The greatest position of the tab at which the cell does not wrap.
    most: Length,
    /// Where the cell's own alignment would have the tab.
    preferred: PreferredTab,
    /// In `1.234,5` a decimal tab would align on the dot, so such a cell gets only the indent.
    has_early_dot: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum PreferredTab {
    At(Length),
    Center,
    Right,
}

pub(crate) fn align_numbers(
    document: &Document,
    report: &Report,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Splices {
    let rows = Rows::of(document);
    let rulers = [Rules::WORD, Rules::WORD_CAUTIOUS, Rules::LIBREOFFICE]
        .map(|rules| Ruler::new(document, &options.fonts, rules));
    let restyler = Restyler::new(document);
    let mut splices = Splices::default();
    let mut left_out = Vec::new();
    for panel in report.panels().filter(|panel| !rows.is_text_row(panel[0].segment.body.start)) {
        let segments: Vec<&Segment> = panel.iter().map(|at| at.segment).collect();
        let columns = chosen_columns(rows, &segments, options);
        let all_cells = columns.iter().flat_map(|column| cells(rows, &segments, *column));
        let separator = separator(all_cells.map(|(_, paragraphs)| document.text(paragraphs)));
        for column in columns {
            let numbers: Vec<NumericCell> = cells(rows, &segments, column)
                .filter_map(|(row, cell)| {
                    measure(document, &rulers, (row, column), cell, separator)
                })
                .collect();
            let tab = tab_position(&numbers);
            for number in &numbers {
                let edits = tab.filter(|tab| number.fits(*tab)).and_then(|tab| {
                    restyler.edits(number.paragraph, number.spaces, &number.format(document, tab))
                });
                match edits {
                    Some(edits) => splices.extend(Kind::Decimals, edits),
                    None => left_out.push(number.row),
                }
            }
        }
    }
    diagnostics.extend(left_out.iter().min().map(|first| {
        Diagnostic::note(
            "not-aligned",
            format!("--align-decimals left out {} that would wrap", count(left_out.len(), "cell")),
            "Widen the column, or name the columns to align.",
        )
        .in_row(document.row_numbers()[*first])
    }));
    splices
}

/// Those that the user named, or else those that hold mostly numbers and do not name the rows.
fn chosen_columns(rows: Rows, segments: &[&Segment], options: &Options) -> Vec<usize> {
    let document = rows.document;
    let named = options.align_decimals.as_deref().unwrap_or_default();
    let is_named = |column: &usize| {
        let is_in =
            |segment: &&Segment| named.iter().any(|n| segment.outline.column(n) == Some(*column));
        segments.iter().any(is_in)
    };
    let is_numeric = |column: &usize| {
        let texts = cells(rows, segments, *column).map(|(_, cell)| document.text(cell));
        let vote = |text: &str| match LeadingNumber::of(text) {
            Some(_) => 1,
            // "-" and "NE" stand in for numbers.
            None if text.trim().chars().count() <= 3 => 0,
            None => -1,
        };
        let naming = segments.iter().filter(|segment| segment.names_rows(*column)).count();
        2 * naming <= segments.len() && texts.map(|text| vote(&text)).sum::<i64>() > 0
    };
    let columns = 0..segments.first().map_or(0, |segment| segment.columns);
    columns.filter(|c| if named.is_empty() { is_numeric(c) } else { is_named(c) }).collect()
}

/// The body cells that have a column to themselves.
fn cells<'d>(
    rows: Rows<'d>,
    segments: &[&Segment],
    column: usize,
) -> impl Iterator<Item = (usize, &'d [Paragraph])> {
    let in_grid = segments.iter().flat_map(move |segment| segment.complete_rows(rows));
    let is_unmerged = move |row: &usize| {
        let mut formats = rows.cell_formats(*row).iter().skip(column).take(2);
        formats.all(|cell| cell.horizontal_merge != Merge::Covered)
    };
    in_grid.filter(is_unmerged).map(move |row| (row, rows.cell(row, column)))
}

/// The table's decimal separator: a comma if more numbers are like "73,8" than like "73.8".
fn separator(texts: impl Iterator<Item = impl AsRef<str>>) -> char {
    let vote =
        |number: LeadingNumber| i64::from(number.proves(',')) - i64::from(number.proves('.'));
    let votes: i64 = texts.map(|text| LeadingNumber::of(text.as_ref()).map_or(0, vote)).sum();
    if votes > 0 { ',' } else { '.' }
}

fn measure<'d>(
    document: &Document,
    rulers: &[Ruler; 3],
    (row, column): (usize, usize),
    cell: &'d [Paragraph],
    separator: char,
) -> Option<NumericCell<'d>> {
    let text = document.text(cell);
    let point = LeadingNumber::of(&text)?.point(separator);
    let paragraph = cell.first()?;
    let format = &document.paragraph_formats[paragraph.format];
    let (spaces, end) = (text.len() - text.trim_start().len(), text.trim_end().len());
    let least = rulers.iter().map(|ruler| ruler.width(paragraph, spaces..point)).max()?;
    let most = |ruler: &Ruler| ruler.room(row, column) - ruler.width(paragraph, point..end);
    let most = rulers.iter().map(most).min()? - format.right_indent - SPARE;
    let preferred = match (&format.tabs[..], format.align) {
        ([TabStop { kind: TabKind::Decimal, position }], _) => PreferredTab::At(*position),
        (_, Align::Center) => PreferredTab::Center,
        (_, Align::Right) => PreferredTab::Right,
        _ => PreferredTab::At(
            format.left_indent + format.first_indent + rulers[0].width(paragraph, 0..point),
        ),
    };
    Some(NumericCell {
        row,
        paragraph,
        spaces,
        least: least.nearest_twip(),
        most: Length::twips(most.floor_twips()),
        preferred,
        has_early_dot: text[..point].contains('.'),
    })
}

/// A position at which as many cells fit as can, and the numbers stand as the column is aligned.
fn tab_position(numbers: &[NumericCell]) -> Option<Length> {
    let possible = numbers.iter().filter(|number| number.least <= number.most);
    let mut ends: Vec<(Length, bool)> =
        possible.flat_map(|number| [(number.least, false), (number.most, true)]).collect();
    ends.sort_unstable();
    let mut fitting = 0;
    let counted = ends.into_iter().map(|(position, is_last)| {
        fitting += if is_last { -1 } else { 1 };
        (fitting, position)
    });
    let (_, least) = counted.max()?;
    let fitting = || numbers.iter().filter(|number| number.fits(least));
    let most = fitting().map(|number| number.most).min()?;
    let mut preferences: Vec<PreferredTab> = fitting().map(|number| number.preferred).collect();
    preferences.sort_unstable();
    let wanted = match *preferences.get(preferences.len() / 2)? {
        PreferredTab::At(position) => position,
        PreferredTab::Center => (least + most) / 2,
        PreferredTab::Right => most - CLEARANCE,
    };
    Some(wanted.nearest_twip().clamp(least, most))
}

impl NumericCell<'_> {
    fn fits(&self, tab: Length) -> bool {
        (self.least..=self.most).contains(&tab)
    }

    fn format(&self, document: &Document, tab: Length) -> ParagraphFormat {
        let stop = TabStop { position: tab, kind: TabKind::Decimal };
        ParagraphFormat {
            align: Align::Left,
            first_indent: Length::ZERO,
            left_indent: tab - self.least,
            tabs: if self.has_early_dot { Vec::new() } else { vec![stop] },
            ..document.paragraph_formats[self.paragraph.format].clone()
        }
    }
}

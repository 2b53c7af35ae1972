//! Makes each table as wide as the text of the page, by the search of `--fit-columns`.
//!
//! That search never gives a cell less room than it needs or has. So it starts from the author's
//! widths, scaled up for a wider page or a larger type.

use super::paragraphs::Composer;
use super::tables::Fit;
use crate::layout::{Ruler, Rules, Unwrapped};
use crate::model::in_text::Table;
use crate::model::{GridRow, MovableColumns};
use crate::plan::WidthChooser;
use crate::render::Role;
use crate::rtf::document::{Align, Block, Document};
use crate::{Diagnostic, Length, Options};

/// Columns that differ by no more than this were meant to be equal.
const ROUNDING: Length = Length::twips(30);
/// Word's widest paper.
const WIDEST: Length = Length::twips(31_680);
/// A table that does not fit is tried at widths that grow by this much.
const STEP: Length = Length::twips(360);
const REMEDY: &str = "Put it in a landscape section, or give its cells a style with smaller type.";

/// One for each table, and a warning for each that is wider than the text.
pub(super) fn choose(
    composer: &mut Composer,
    tables: &[&Table],
    options: &Options,
) -> (Vec<Fit>, Vec<Diagnostic>) {
    let room = composer.paper.text_width().max(STEP).nearest_twip();
    let starts: Vec<_> = tables.iter().map(|table| start(composer, table, room)).collect();
    let drafts =
        tables.iter().zip(&starts).map(|(table, start)| composer.rows(table, start, false));
    let drafts: Vec<_> = drafts.collect();
    let chooser = WidthChooser::new(composer.document, options);
    let (mut fits, mut warnings) = (Vec::new(), Vec::new());
    for (index, ((table, mut fit), blocks)) in tables.iter().zip(starts).zip(&drafts).enumerate() {
        let (mut panel, whole) = ([movable(table, &fit, blocks)], fit.widths.iter().copied().sum());
        let mut try_at = |total: Length| {
            panel[0].page_room = Some(total);
            chooser.choose(&panel).ok()??.pop()
        };
        let mut chosen = (!table.is_rigid).then(|| try_at(room)).flatten();
        if chosen.is_none() && !table.is_rigid {
            let (mut short, mut enough): (Length, Length) = (room, whole);
            while enough - short > STEP {
                let middle = ((short + enough) / 2).nearest_twip();
                match try_at(middle) {
                    Some(found) => (enough, chosen) = (middle, Some(found)),
                    None => short = middle,
                }
            }
        }
        if let Some(chosen) = chosen {
            fit.shifts.iter_mut().zip(chosen.shifts).for_each(|(shift, more)| *shift += more);
            fit.widths =
                chosen.widths.into_iter().map(|width| width.max(Length::twips(1))).collect();
        }
        let (width, name) = (fit.widths.iter().copied().sum(), format!("table {}", index + 1));
        let name = if tables.len() == 1 { "the table" } else { &name };
        warnings.extend((width > room + ROUNDING).then(|| too_wide(name, width, room)));
        fits.push(fit);
    }
    (fits, warnings)
}

/// A warning if a line of plain text is longer than the page allows.
pub(super) fn wrapped_listing(composer: &Composer, options: &Options) -> Option<Diagnostic> {
    composer.typed.first()?;
    let (ruler, mut words) =
        (Ruler::new(composer.document, &options.fonts, Rules::WORD), Unwrapped::default());
    let ends = composer.typed.iter().filter_map(|line| {
        ruler.place_words(line, &mut words);
        words.extents().map(|(_, _, end)| end).max()
    });
    let room = composer.paper.text_width();
    ends.max()
        .filter(|width| *width > room)
        .map(|width| too_wide("plain text in columns", width, room))
}

fn too_wide(what: &str, width: Length, room: Length) -> Diagnostic {
    let [width, room] = [width, room].map(|length| length.points() / 72.0);
    let message =
        format!("{what} needs {width:.2}in, and the page has {room:.2}in between its margins");
    Diagnostic::warning("table-too-wide", message, REMEDY)
}

/// The author's widths, scaled so that they fill the page and hold in the new type what they held.
fn start(composer: &Composer, table: &Table, room: Length) -> Fit {
    let (document, count) = (&*composer.document, table.widths.len() as i64);
    let mut widths = table.widths.clone();
    if widths.iter().any(|width| *width <= Length::ZERO || *width > WIDEST) {
        widths.fill(if table.is_rigid { room / count } else { (room * 3 / count).min(room) });
    }
    for column in 0..widths.len() {
        let is_near =
            |other: &Length| (*other - widths[column]).max(widths[column] - *other) <= ROUNDING;
        widths[column] = widths[..column].iter().copied().find(is_near).unwrap_or(widths[column]);
    }
    let whole: Length = widths.iter().copied().sum();
    let scale = type_scale(composer, table).max(room.per_mille_of(whole) + 2);
    let scaled = |width: &Length| if table.is_rigid { *width } else { *width * scale / 1000 };
    let widths: Vec<_> =
        widths.iter().map(|width| scaled(width).nearest_twip().max(Length::twips(1))).collect();
    let shift = |(column, (new, old)): (usize, (&Length, &Length))| match heading_align(
        document, table, column,
    ) {
        Align::Center => (*new - *old) / 2,
        Align::Right => *new - *old,
        _ => Length::ZERO,
    };
    Fit { shifts: widths.iter().zip(&table.widths).enumerate().map(shift).collect(), widths }
}

/// In thousandths: at most how much more room the table's text takes than its widths allow for.
fn type_scale(composer: &Composer, table: &Table) -> i64 {
    let (document, look) = (&*composer.document, composer.sheet.look(Role::Cell));
    let texts =
        table.rows.iter().rev().flat_map(|row| &row.cells).flat_map(|cell| &cell.paragraphs);
    let run = texts.flat_map(|text| text.runs()).map(|(run, _)| run).find(|run| run.is_of_source());
    let Some(old) = run.map(|run| &document.char_formats[run.format]) else { return 1000 };
    let size = if composer.has_house_type { look.letters.half_points } else { old.half_points };
    match (table.is_text_listing, composer.has_house_type) {
        // Its widths are 100 twips a character, and have no room for padding.
        (true, _) => i64::from(size) * 80,
        // Courier is a third wider than Times.
        (false, true) => (i64::from(size) * 1400 / i64::from(old.half_points.max(1))).max(1000),
        (false, false) => 1000,
    }
}

/// How the lowest heading that a column has to itself is aligned.
fn heading_align(document: &Document, table: &Table, column: usize) -> Align {
    let cells = table.rows.iter().take_while(|row| row.block.is_none()).flat_map(|row| &row.cells);
    let own = cells.filter(|cell| cell.columns == (column..column + 1));
    let lowest = own.filter_map(|cell| cell.paragraphs.last()).last();
    lowest.map_or(Align::Left, |text| document.paragraph_formats[text.origin.format].align)
}

/// `blocks` are the table's rows at the widths of `fit`.
fn movable<'t>(table: &'t Table, fit: &Fit, blocks: &'t [Block]) -> MovableColumns<'t> {
    let rows = table.rows.iter().zip(blocks).filter_map(|(row, block)| {
        let ends = row.cells.iter().map(|cell| cell.columns.end).collect();
        Some(GridRow { block, row: block.row()?, ends, is_body: row.block.is_some() })
    });
    let headings = table.rows.partition_point(|row| row.block.is_none());
    MovableColumns {
        widths: fit.widths.clone(),
        page_room: None,
        rows: rows.collect(),
        headings: 0..headings,
        page_rows: vec![table.rows.len() - headings],
        segment: &table.segment,
    }
}

//! Makes each table as wide as the text of the page, by the search of `--fit-columns`.
//!
//! That search never gives a cell less room than it needs or has. So it starts from the author's
//! widths, scaled up for a wider page or a larger type.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::paragraphs::Composer;
use super::tables::Fit;
use crate::diagnostic::count;
use crate::layout::{Ruler, Rules, Unwrapped};
use crate::model::in_text::Table;
use crate::model::{GridRow, MovableColumns};
use crate::plan::{ChosenWidths, WidthChooser};
use crate::render::Role;
use crate::rtf::document::{Align, Block, Document};
use crate::{Diagnostic, Length, Options};

/// Columns that differ by no more than this were meant to be equal.
const ROUNDING: Length = Length::twips(30);
/// Word's widest paper.
const WIDEST: Length = Length::twips(31_680);
/// The width that a table needs is found to within this.
const STEP: Length = Length::twips(144);
const REMEDY: &str = "Put it in a landscape section, or give its cells a style with smaller type.";

/// One for each table, and warnings about those that are wider than the text.
pub(super) fn choose(
    composer: &mut Composer,
    tables: &[&Table],
    options: &Options,
) -> (Vec<Fit>, Vec<Diagnostic>) {
    let room = composer.paper.text_width().max(STEP).nearest_twip();
    let (panels, mut fits) = (panels(tables), vec![Fit::default(); tables.len()]);
    for panel in &panels {
        let widths = start(composer, &Vec::from_iter(panel.iter().map(|at| tables[*at])), room);
        for at in panel {
            fits[*at] = Fit {
                shifts: shifts(composer.document, tables[*at], &widths),
                widths: widths.clone(),
            };
        }
    }
    let drafts = tables.iter().zip(&fits).map(|(table, fit)| composer.rows(table, fit, false));
    let drafts: Vec<_> = drafts.collect();
    let (chooser, mut warnings) = (WidthChooser::new(composer.document, options), Vec::new());
    for panel in &panels {
        let (first, groups) = (panel[0], panel.iter().map(|at| (tables[*at], &drafts[*at][..])));
        let columns =
            (!tables[first].is_rigid).then(|| movable(tables[first], &fits[first], groups));
        if let Some(chosen) = columns.and_then(|columns| narrowest(&chooser, columns, room)) {
            for at in panel {
                let Fit { widths, shifts } = &mut fits[*at];
                shifts.iter_mut().zip(&chosen.shifts).for_each(|(shift, more)| *shift += *more);
                *widths = chosen.widths.iter().map(|width| Length::twips(1).max(*width)).collect();
            }
        }
        // The search keeps some room clear, which a table that just fits its own page may lack.
        let is_within =
            |widths: &[Length]| widths.iter().copied().sum::<Length>() <= room + ROUNDING;
        for at in panel.iter().filter(|_| !composer.has_house_type) {
            let own = &tables[*at].widths;
            if !is_within(&fits[*at].widths)
                && is_within(own)
                && own.iter().all(|width| *width > ROUNDING)
            {
                fits[*at] = Fit { widths: own.clone(), shifts: vec![Length::ZERO; own.len()] };
            }
        }
        let widths = panel.iter().map(|at| fits[*at].widths.iter().copied().sum::<Length>());
        let (width, name) = (widths.max().unwrap_or_default(), format!("table {}", first + 1));
        let name = if panels.len() == 1 { "the table" } else { &name };
        warnings.extend((width > room + ROUNDING).then(|| too_wide(name, width, room)));
    }
    (fits, warnings)
}

/// The positions of the tables, in sets that share their widths: the BY groups of one panel.
fn panels(tables: &[&Table]) -> Vec<Vec<usize>> {
    let (mut panels, mut positions) = (Vec::<Vec<usize>>::new(), FxHashMap::default());
    for (at, table) in tables.iter().enumerate() {
        let panel = Arc::as_ptr(&table.segment.outline.panel);
        let key = (panel, table.widths.len(), table.is_rigid.then_some(at));
        let position = *positions.entry(key).or_insert(panels.len());
        panels.resize(panels.len().max(position + 1), Vec::new());
        panels[position].push(at);
    }
    panels
}

/// Widths that add up to `room`, or else to as little more as can be.
fn narrowest(
    chooser: &WidthChooser,
    columns: MovableColumns,
    room: Length,
) -> Option<ChosenWidths> {
    let mut panel = [columns];
    let try_at = |panel: &mut [MovableColumns; 1], total: Length| {
        panel[0].page_room = Some(total);
        chooser.choose(panel).ok()??.pop()
    };
    if let Some(chosen) = try_at(&mut panel, room) {
        return Some(chosen);
    }
    // The search keeps like columns equal only if they start so. Unequal ones are better than none.
    (0..).zip(&mut panel[0].widths).for_each(|(column, width)| *width += ROUNDING * 2 * column);
    let (mut short, mut enough, mut total) = (room, panel[0].widths.iter().copied().sum(), room);
    let mut best = None;
    loop {
        match try_at(&mut panel, total) {
            Some(chosen) => (enough, best) = (total, Some(chosen)),
            None => short = total,
        }
        if enough - short <= STEP {
            return best;
        }
        total = ((short + enough) / 2).nearest_twip();
    }
}

/// A note if the new body still has words that are too wide for their cells.
pub(super) fn broken_words(document: &Document, options: &Options) -> Option<Diagnostic> {
    let ruler = Ruler::new(document, &options.fonts, Rules::WORD);
    let in_row = |block: &Block| {
        let (row, cells) = (block.row()?, document.parts(block).enumerate());
        Some(cells.map(|(cell, paragraphs)| ruler.cut_words(row, cell, paragraphs)).sum::<usize>())
    };
    let all: usize = document.body.iter().filter_map(in_row).sum();
    let message =
        format!("Word cuts {}, as the page has no room to widen the columns", count(all, "word"));
    (all > 0).then(|| Diagnostic::note("word-broken", message, REMEDY))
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
fn start(composer: &Composer, groups: &[&Table], room: Length) -> Vec<Length> {
    let (table, count) = (groups[0], groups[0].widths.len() as i64);
    let widest = |column| groups.iter().map(|group| group.widths[column]).max().unwrap_or_default();
    let mut widths: Vec<Length> = (0..table.widths.len()).map(widest).collect();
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
    widths.iter().map(|width| scaled(width).nearest_twip().max(Length::twips(1))).collect()
}

/// How far a table's placed values move to stay under their headings, at other `widths`.
fn shifts(document: &Document, table: &Table, widths: &[Length]) -> Vec<Length> {
    let shift = |(column, width): (usize, &Length)| {
        let growth = *width - table.widths[column];
        match heading_align(document, table, column) {
            Align::Center => growth / 2,
            Align::Right => growth,
            _ => Length::ZERO,
        }
    };
    widths.iter().enumerate().map(shift).collect()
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

/// Each of the `groups` comes with its rows at the widths of `fit`.
fn movable<'t>(
    first: &'t Table,
    fit: &Fit,
    groups: impl Iterator<Item = (&'t Table, &'t [Block])>,
) -> MovableColumns<'t> {
    let rows = groups.flat_map(|(table, blocks)| table.rows.iter().zip(blocks));
    let rows = rows.filter_map(|(row, block)| {
        let ends = row.cells.iter().map(|cell| cell.columns.end).collect();
        Some(GridRow { block, row: block.row()?, ends, is_body: row.block.is_some() })
    });
    let rows: Vec<_> = rows.collect();
    MovableColumns {
        widths: fit.widths.clone(),
        page_room: None,
        headings: 0..first.rows.partition_point(|row| row.block.is_none()),
        page_rows: vec![rows.len()],
        rows,
        segment: &first.segment,
    }
}

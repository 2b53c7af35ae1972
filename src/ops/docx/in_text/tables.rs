//! Makes the rows of one table at given widths, with their rules and what keeps them together.

use super::paragraphs::{Composer, Setting};
use crate::Length;
use crate::model::in_text::{Cell, Row, Table};
use crate::plan::Placing;
use crate::render::Role;
use crate::rtf::document::{
    Align, Block, Border, CellFormat, Excerpt, LinePattern, Merge, Paragraph, ParagraphFormat,
    RowFormat, Side,
};

/// One level of indent.
const INDENT: Length = Length::twips(180);
const DEEPEST_LEVEL: usize = 8;
/// In the place of a blank row.
const GAP: Length = Length::twips(120);
/// For the cells of a text listing, which have none.
const PADDING: Length = Length::twips(80);

/// The widths of a table's columns, and how far right the values move that a tab stop or an indent
/// places in each.
#[derive(Clone, Default)]
pub(super) struct Fit {
    pub widths: Vec<Length>,
    pub shifts: Vec<Length>,
}

fn plain_rule() -> Border {
    let mut rule = Border::default();
    rule.draw(LinePattern::Solid, 1, 0);
    rule.width = 10;
    rule
}

impl Composer<'_, '_> {
    /// `is_noted` if a footnote follows.
    pub(super) fn rows(&mut self, table: &Table, fit: &Fit, is_noted: bool) -> Vec<Block> {
        let mut edges = vec![Length::ZERO];
        fit.widths.iter().for_each(|width| edges.push(edges[edges.len() - 1] + *width));
        let mut blocks = Vec::with_capacity(table.rows.len());
        for (position, row) in table.rows.iter().enumerate() {
            let old = &self.document.row_formats[row.format];
            let mut format = RowFormat {
                half_gap: if table.is_text_listing { PADDING } else { old.half_gap },
                padding: old.padding,
                // Word's modes differ in where an indent puts a table, and not in where its middle is.
                align: if table.is_rigid { old.align } else { Align::Center },
                is_heading: row.block.is_none(),
                keep_whole: true,
                ..RowFormat::default()
            };
            let keeps = row.keeps_with_next || (is_noted && position + 1 == table.rows.len());
            let mut cells = Vec::with_capacity(row.cells.len());
            for cell in &row.cells {
                let (left, right) = (edges[cell.columns.start], edges[cell.columns.end]);
                let own = CellFormat { right, ..self.cell_format(table, position, cell) };
                let padding = format.padding(&own, Side::Left) + format.padding(&own, Side::Right);
                let setting = Setting {
                    keeps_type: !self.has_house_type || table.is_rigid,
                    is_shaded: own.background != 0 || own.drawn.shading.share > 0,
                    room: right - left - padding,
                    ..self.setting(if format.is_heading { Role::Header } else { Role::Cell })
                };
                let moves = (fit.shifts[cell.columns.start], right - left - cell.width);
                let paragraphs = self.cell(table, row, cell, setting, moves, keeps);
                format.keep_whole &= !self.is_long(&paragraphs, setting);
                format.cells.push(own);
                cells.push(paragraphs);
            }
            blocks.push(self.document.new_row(format, cells));
        }
        blocks
    }

    /// Word cuts off a row that may not split and is taller than the page. This is a rough test for
    /// a cell of half that height.
    fn is_long(&self, paragraphs: &[Paragraph], setting: Setting) -> bool {
        let em = Length::em_units(2048, self.sheet.look(setting.role).letters.half_points);
        let per_line = (setting.room.per_mille_of(em) / 600).max(1) as usize;
        let text = self.document.text(paragraphs);
        let lines: usize = text.split('\n').map(|line| 1 + line.chars().count() / per_line).sum();
        em * lines as i64 * 12 / 10 > self.text_height() / 2
    }

    /// With the author's rules and shading, unless a table style has its own.
    fn cell_format(&self, table: &Table, position: usize, cell: &Cell) -> CellFormat {
        let (row, below) = (&table.rows[position], table.rows.get(position + 1));
        let mut format = CellFormat { no_wrap: false, hides_mark: false, ..cell.format };
        format.background = self.unless_white(format.background);
        let is_heading = row.block.is_none();
        let spans_headings = is_heading
            && below.is_some_and(|below| below.block.is_none())
            && cell.columns.len() > 1
            && !cell.is_blank();
        if table.is_text_listing && spans_headings {
            format.borders[Side::Bottom] = plain_rule();
        }
        if self.sheet.table.is_some() {
            let under = format.borders[Side::Bottom];
            format.borders = Default::default();
            format.borders[Side::Bottom] = if spans_headings { under } else { Border::default() };
            if is_heading {
                (format.background, format.drawn.shading) = Default::default();
            }
            return format;
        }
        // Titles and footnotes that were rows of the table may have drawn its outer rules.
        let has_rule =
            |row: &Row, side| row.cells.iter().all(|cell| cell.format.borders[side].is_drawn());
        let ends_headings = is_heading
            && below.is_some_and(|below| below.block.is_some() && !has_rule(below, Side::Top));
        let is_open = cell.format.vertical_merge == Merge::Covered;
        let wanted = [
            (Side::Top, position == 0 || (row.follows_typed_rule && !is_open)),
            (Side::Bottom, below.is_none() || ends_headings),
        ];
        for (side, _) in wanted
            .into_iter()
            .filter(|(side, is_wanted)| *is_wanted && !cell.format.borders[*side].is_drawn())
        {
            let drawn =
                row.cells.iter().map(|cell| cell.format.borders[side]).find(|rule| rule.is_drawn());
            format.borders[side] = drawn.unwrap_or_else(plain_rule);
        }
        format
    }

    /// The cell's placed values move by `shift`, and it is wider than the author's by `growth`.
    fn cell(
        &mut self,
        table: &Table,
        row: &Row,
        cell: &Cell,
        setting: Setting,
        (shift, growth): (Length, Length),
        keep_with_next: bool,
    ) -> Vec<Paragraph> {
        let blank = [Excerpt::default()];
        let texts = if cell.is_blank() { &blank } else { &cell.paragraphs[..] };
        let is_data = row.block.is_some()
            && cell.columns.len() == 1
            && !table.segment.names_rows(cell.columns.start);
        let paragraph = |(position, text): (usize, &Excerpt)| {
            let mut format =
                ParagraphFormat { keep_with_next, ..self.placed_as_it_was(text, setting.role) };
            format.align = cell.align.unwrap_or(format.align);
            if position == 0 && row.follows_gap {
                format.space_before += GAP;
            }
            let move_stops = |format: &mut ParagraphFormat, by: Length| {
                let stops = format.tabs.iter_mut().map(|stop| &mut stop.position);
                let leaders = format.drawn.leaders.iter_mut().map(|(position, _)| position);
                stops
                    .chain(leaders)
                    .for_each(|position| *position = (*position + by).max(Length::ZERO));
            };
            match (cell.levels.as_ref(), Placing::of(self.document, &text.origin)) {
                _ if cell.is_blank() || table.is_rigid => {}
                (Some(levels), _) => {
                    let hanging = (-format.first_indent).max(Length::ZERO);
                    let level = levels[position].min(DEEPEST_LEVEL) as i64;
                    let style = self.sheet.look(setting.role).paragraph.left_indent;
                    (format.left_indent, format.first_indent) =
                        (style + INDENT * level + hanging, -hanging);
                }
                _ if table.is_text_listing => format.left_indent = Length::ZERO,
                (_, Some(Placing::AtRightEdge)) => move_stops(&mut format, growth),
                (_, Some(Placing::FromLeft)) if is_data && format.tabs.is_empty() => {
                    format.left_indent = (format.left_indent + shift).max(Length::ZERO);
                }
                (_, Some(Placing::FromLeft)) if is_data => move_stops(&mut format, shift),
                (_, Some(Placing::FromRight)) if is_data => {
                    format.right_indent = (format.right_indent + growth - shift).max(Length::ZERO);
                }
                _ => {}
            }
            self.paragraph(text, format, setting)
        };
        texts.iter().enumerate().map(paragraph).collect()
    }
}

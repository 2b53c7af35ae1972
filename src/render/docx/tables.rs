//! Writes tables. In RTF each row has its own edges; in DOCX all the rows share one grid.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Writer;
use super::properties::{SIDES, border, shading};
use super::text::Placing;
use super::xml::{Xml, size, twips};
use crate::Length;
use crate::rtf::document::{
    Align, Block, Border, CellFormat, CellPiece, Document, Edges, Id, Merge, Paragraph, Row,
    RowFormat, Side, Sides, VerticalAlign,
};

pub(super) const WORD_CELLS_IN_ROW: usize = 63;
/// The XML of so many kinds of row is kept for the next rows of a table.
const KEPT_KINDS: usize = 64;
/// r2rtf ends some rows at `\cellx8999` and others at `\cellx9000`. LibreOffice misplaces a row with
/// so thin a gap beside it, so the row is widened.
const THINNEST_GAP: Length = Length::twips(10);

pub(crate) struct TableLook {
    pub align: Align,
    pub indent: Length,
    /// For the cells that state none.
    pub padding: Sides<Length>,
    pub is_fixed: bool,
    /// The id of a table style.
    pub style: Option<String>,
}

/// Where a cell stands in its table.
pub(crate) struct CellPlace {
    pub width: Length,
    /// How many columns of the grid it takes.
    pub span: usize,
    /// `None` if it is the table's.
    pub padding: Option<Sides<Length>>,
}

/// A cell with those that are merged into it from the right.
struct ShownCell {
    /// The positions in the row of its first and its last cell.
    cells: [usize; 2],
    left: Length,
    right: Length,
}

/// What all the rows of one table share.
struct Grid {
    /// The room for the table.
    width: Length,
    /// Every edge of any row, in order, from the left margin.
    edges: Vec<Length>,
    padding: Sides<Length>,
}

/// The properties of a row, and for each shown cell its position, its width and its properties.
struct RowXml {
    row: Xml,
    cells: Vec<(usize, Length, Xml)>,
}

/// Rows that are equal in this have their cells in the same places.
fn kind(document: &Document, row: Row) -> (Id<RowFormat>, usize) {
    (row.format, document.cells(row).len())
}

pub(super) fn padding(row: &RowFormat, cell: usize) -> Sides<Length> {
    let mut padding = Sides::default();
    for side in Side::ALL {
        padding[side] = row.cells.get(cell).map_or(Length::ZERO, |cell| row.padding(cell, side));
    }
    padding
}

/// An empty row whose lines have an exact height. TAGSETS.RTF closes a table with one of `\sl-5`.
fn is_spacer(document: &Document, row: &Block) -> bool {
    let is_exact = |one: &Paragraph| document.paragraph_formats[one.format].line_spacing < 0;
    document.paragraphs_of(row).iter().all(|one| is_exact(one) && document.runs(one).is_empty())
}

/// The left and right edge of a row that has cells.
fn ends(cells: &[ShownCell]) -> [Length; 2] {
    [cells[0].left, cells[cells.len() - 1].right]
}

fn close_thin_gaps(cells: &mut [ShownCell], [left, right]: [Length; 2]) {
    if let Some(first) = cells.first_mut().filter(|first| first.left - left < THINNEST_GAP) {
        first.left = left;
    }
    if let Some(last) = cells.last_mut().filter(|last| right - last.right < THINNEST_GAP) {
        last.right = right;
    }
}

impl Writer<'_> {
    /// Writes rows that follow each other as one table, in a text area of `width`.
    pub(super) fn table(&mut self, blocks: &[Block], width: Length, placing: Placing) {
        let document = self.document;
        let row_of = |block: &Block| block.row().filter(|row| !document.cells(*row).is_empty());
        let rows = || blocks.iter().filter_map(row_of);
        let Some(first) = rows().next() else { return };
        let grid = self.start_table(first, rows(), width, placing.in_cell);
        let format_of = |row: Row| &document.row_formats[row.format];
        let (mut kinds, mut above, mut below) = (FxHashMap::default(), None, rows().skip(1));
        let (first_block, is_in_body) = (self.block, !placing.in_cell && !self.in_margin);
        for (index, block) in blocks.iter().enumerate() {
            let Some(row) = row_of(block) else { continue };
            let format = format_of(row);
            let rules = [(Side::Top, above), (Side::Bottom, below.next().map(format_of))]
                .map(|(side, other)| format.rule_toward(side, other));
            if kinds.len() == KEPT_KINDS {
                kinds.clear();
            }
            if is_in_body {
                self.block = first_block + index;
            }
            let height = (is_in_body && is_spacer(document, block))
                .then(|| self.layout.size(self.block).content);
            let key = (kind(document, row), rules.map(|rule| (rule, *rule.pattern)), height);
            let xml = kinds.entry(key).or_insert_with(|| self.row_xml(row, rules, height, &grid));
            let breaks_before = (above.is_none() && placing.breaks_before)
                || (is_in_body && document.breaks_before(block));
            let keeps_with_next = format.keep_with_next;
            self.row(row, xml, Placing { breaks_before, keeps_with_next, ..placing });
            self.flush();
            above = Some(format);
        }
        self.xml.close("w:tbl");
    }

    fn start_table(
        &mut self,
        first: Row,
        rows: impl Iterator<Item = Row>,
        width: Length,
        is_nested: bool,
    ) -> Grid {
        let document = self.document;
        let kinds = FxHashMap::from_iter(rows.map(|row| (kind(document, row), row)));
        let mut rows = Vec::from_iter(kinds.values().map(|row| self.shown_cells(*row, width)));
        let left = rows.iter().map(|cells| ends(cells)[0]).min().unwrap_or_default();
        let right = rows.iter().map(|cells| ends(cells)[1]).max().unwrap_or_default();
        rows.iter_mut().for_each(|cells| close_thin_gaps(cells, [left, right]));
        let edges = rows.iter().flatten().flat_map(|cell| [cell.left, cell.right]);
        let edges = Vec::from_iter(BTreeSet::from_iter(edges));
        let format = &document.row_formats[first.format];
        let padding = padding(format, 0);
        // Each row of an RTF table is aligned on its own. If they differ, only their places can be
        // kept, as an indent.
        let is_aligned = rows.iter().all(|cells| ends(cells) == [left, right]);
        let look = TableLook {
            align: if is_aligned { format.align } else { Align::Left },
            // Up to compatibility mode 14, the indent is that of the first cell's text.
            indent: left + padding[Side::Left] * (!is_nested).into(),
            padding,
            is_fixed: format.edges != Edges::Absent,
            style: None,
        };
        let widths = Vec::from_iter(edges.windows(2).map(|pair| pair[1] - pair[0]));
        self.xml.open("w:tbl");
        table_properties(&mut self.xml, &look, &widths);
        Grid { width, edges, padding }
    }

    /// Each is at least a twip wide, so that it has a column of the grid.
    fn shown_cells(&self, row: Row, width: Length) -> Vec<ShownCell> {
        let mut shown = Vec::<ShownCell>::new();
        for (index, edges) in self.layout.cell_edges(row, width).enumerate() {
            match (edges, shown.last_mut()) {
                (Some([left, right]), before) => {
                    let left = before.map_or(left.nearest_twip(), |before| before.right);
                    let right = right.nearest_twip().max(left + Length::twips(1));
                    shown.push(ShownCell { cells: [index; 2], left, right });
                }
                (None, before) => before.into_iter().for_each(|before| before.cells[1] = index),
            }
        }
        shown
    }

    /// `rules` are the row's own borders above and below, and `height` is that of a spacer.
    fn row_xml(
        &mut self,
        row: Row,
        rules: [Border; 2],
        height: Option<Length>,
        grid: &Grid,
    ) -> RowXml {
        let (document, mut shown) = (self.document, self.shown_cells(row, grid.width));
        let (format, edges) = (&document.row_formats[row.format], &grid.edges);
        let last = edges.len() - 1;
        close_thin_gaps(&mut shown, [edges[0], edges[last]]);
        if shown.len() > WORD_CELLS_IN_ROW {
            self.too_many_cells.get_or_insert(self.offset);
        }
        let column = |edge| edges.partition_point(|other| *other < edge);
        let [left, right] = ends(&shown);
        let gaps = [(column(left), left - edges[0]), (last - column(right), edges[last] - right)];
        let mut xml = RowXml { row: Xml::default(), cells: Vec::new() };
        // The cell with which LibreOffice fills a gap would make a spacer a whole line tall.
        let exact = height.filter(|_| gaps.iter().any(|(columns, _)| *columns > 0));
        let exact = exact.map(|height| RowFormat { height: -height, ..format.clone() });
        row_properties(&mut xml.row, exact.as_ref().unwrap_or(format), gaps);
        for ShownCell { cells: [first, last], left: start, right: end } in shown {
            let mut cell = format.cells.get(first).copied().unwrap_or_default();
            let closing = format.cells.get(last).map(|last| last.borders[Side::Right]);
            if let Some(closing) = closing.filter(|border| border.is_drawn()) {
                cell.borders[Side::Right] = closing;
            }
            let upright = |side, is_outer| match is_outer {
                true => format.borders[side],
                false => format.drawn.between_cells,
            };
            let of_row = [
                rules[0],
                rules[1],
                upright(Side::Left, start == left),
                upright(Side::Right, end == right),
            ];
            for (side, of_row) in Side::ALL.into_iter().zip(of_row) {
                if cell.borders[side].pattern.is_none() {
                    cell.borders[side] = of_row;
                }
            }
            let padding = padding(format, first);
            let place = CellPlace {
                width: end - start,
                span: column(end) - column(start),
                padding: (padding != grid.padding).then_some(padding),
            };
            let mut properties = Xml::default();
            cell_properties(&mut properties, document, &cell, &place);
            let text_width = place.width - padding[Side::Left] - padding[Side::Right];
            xml.cells.push((first, text_width, properties));
        }
        xml
    }

    fn row(&mut self, row: Row, xml: &RowXml, mut placing: Placing) {
        let (document, cells) = (self.document, self.document.cells(row));
        let end_of =
            |cell: usize| document.paragraphs(cells[cell]).last().map_or(0, Paragraph::end);
        self.xml.open("w:tr");
        self.xml.append(&xml.row);
        for (index, width, properties) in &xml.cells {
            // Word does not show what a cell holds that is merged into the one on its left.
            self.offset = index.checked_sub(1).map_or(self.offset, |before| end_of(before) + 1);
            self.xml.open("w:tc");
            self.xml.append(properties);
            self.cell_content(document.paragraphs(cells[*index]), *width, placing);
            self.xml.close("w:tc");
            placing.breaks_before = false;
        }
        self.offset = end_of(cells.len() - 1) + 1;
        self.xml.close("w:tr");
    }

    /// Writes a cell's paragraphs and tables, for text of `width`.
    pub(crate) fn cell_content(&mut self, cell: &[Paragraph], width: Length, placing: Placing) {
        let mut placing = Placing { in_cell: true, ..placing };
        if !self.document.holds_table(cell) {
            return self.paragraphs(cell, &mut placing);
        }
        let pieces = self.document.pieces(cell);
        for piece in &pieces {
            match piece {
                CellPiece::Text(paragraphs) => self.paragraphs(paragraphs, &mut placing),
                CellPiece::Table(rows) => self.table(rows, width, placing),
            }
            placing.breaks_before = false;
        }
        // Word refuses a cell that does not end in a paragraph.
        if matches!(pieces.last(), Some(CellPiece::Table(_))) {
            self.paragraphs(&cell[cell.len() - 1..], &mut placing);
        }
    }

    fn paragraphs(&mut self, paragraphs: &[Paragraph], placing: &mut Placing) {
        for (index, paragraph) in paragraphs.iter().enumerate() {
            self.paragraph(
                paragraph,
                Placing { is_followed: index + 1 < paragraphs.len(), ..*placing },
            );
            placing.breaks_before = false;
        }
    }
}

fn width(xml: &mut Xml, name: &str, twips: i32) {
    xml.empty(name, &[("w:w", &twips), ("w:type", &"dxa")]);
}

fn margins(xml: &mut Xml, name: &str, padding: Sides<Length>) {
    xml.nest(name, |xml| {
        SIDES.iter().for_each(|(side, name)| width(xml, name, size(padding[*side])))
    });
}

/// The `w:tblPr` and the `w:tblGrid`.
pub(crate) fn table_properties(xml: &mut Xml, look: &TableLook, columns: &[Length]) {
    xml.nest("w:tblPr", |xml| {
        xml.sparse("w:tblStyle", &[("w:val", look.style.as_ref())]);
        xml.empty("w:tblW", &[("w:w", &0), ("w:type", &"auto")]);
        match look.align {
            Align::Center => xml.value("w:jc", "center"),
            Align::Right => xml.value("w:jc", "right"),
            Align::Left | Align::Justify => width(xml, "w:tblInd", twips(look.indent)),
        }
        xml.sparse("w:tblLayout", &[("w:type", look.is_fixed.then_some("fixed"))]);
        margins(xml, "w:tblCellMar", look.padding);
        // Of the style's special formats, only that for the first row.
        xml.sparse("w:tblLook", &[("w:val", look.style.as_ref().map(|_| "0620"))]);
    });
    xml.nest("w:tblGrid", |xml| {
        columns.iter().for_each(|column| xml.empty("w:gridCol", &[("w:w", &size(*column))]));
    });
}

/// `gaps` are the columns that the row leaves free at its left and right, with their width.
pub(crate) fn row_properties(xml: &mut Xml, format: &RowFormat, gaps: [(usize, Length); 2]) {
    xml.nest("w:trPr", |xml| {
        let names = [["w:gridBefore", "w:wBefore"], ["w:gridAfter", "w:wAfter"]];
        for ([count, room], (columns, length)) in names.into_iter().zip(gaps) {
            if columns > 0 {
                xml.value(count, columns);
                width(xml, room, size(length));
            }
        }
        xml.flag("w:cantSplit", format.keep_whole);
        let height = twips(format.height);
        if height != 0 {
            let rule = if height < 0 { "exact" } else { "atLeast" };
            xml.empty("w:trHeight", &[("w:val", &height.abs()), ("w:hRule", &rule)]);
        }
        xml.flag("w:tblHeader", format.is_heading);
        let spacing = size(format.cell_spacing(Side::Top));
        if spacing > 0 {
            width(xml, "w:tblCellSpacing", spacing);
        }
    });
}

pub(crate) fn cell_properties(
    xml: &mut Xml,
    document: &Document,
    format: &CellFormat,
    place: &CellPlace,
) {
    xml.nest("w:tcPr", |xml| {
        width(xml, "w:tcW", size(place.width));
        if place.span > 1 {
            xml.value("w:gridSpan", place.span);
        }
        match format.vertical_merge {
            Merge::None => {}
            Merge::First => xml.value("w:vMerge", "restart"),
            Merge::Covered => xml.flag("w:vMerge", true),
        }
        xml.nest("w:tcBorders", |xml| {
            let sides = SIDES.map(|(side, name)| (name, format.borders[side]));
            let diagonals = ["w:tl2br", "w:tr2bl"].into_iter().zip(format.drawn.diagonals);
            sides
                .into_iter()
                .chain(diagonals)
                .for_each(|(name, line)| border(xml, document, name, line));
        });
        shading(xml, document, format.background, format.drawn.shading);
        xml.flag("w:noWrap", format.no_wrap);
        place.padding.into_iter().for_each(|padding| margins(xml, "w:tcMar", padding));
        match format.vertical_align {
            VerticalAlign::Top => {}
            VerticalAlign::Center => xml.value("w:vAlign", "center"),
            VerticalAlign::Bottom => xml.value("w:vAlign", "bottom"),
        }
        xml.flag("w:hideMark", format.hides_mark);
    });
}

//! What SAS's ODS RTF and TAGSETS.RTF write.

use std::ops::Range;

use crate::model::Rows;
use crate::rtf::document::{CellFormat, Ending, Merge, Paragraph, Side, VerticalAlign};

/// How BODYTITLE opens the group that holds the footnotes.
const FOOTNOTE_GROUP: &[u8] = br"{\pard\plain\qc{";
const BOOKMARK: &[u8] = br"\bkmkstart IDX";

/// Whether a block has the bookmark that SAS puts after the titles, at the start of each table or
/// plot. The later panels of a wide table have none.
pub(crate) fn starts_output(rows: Rows, block: usize) -> bool {
    rows.source_has(block, BOOKMARK)
}

/// Whether two tables start as the panels of a wide one do: the upper with the bookmark, and the
/// lower with heading rows of its own.
pub(crate) fn may_be_panels(rows: Rows, upper: usize, lower: usize) -> bool {
    rows.is_heading(lower) && starts_output(rows, upper)
}

/// ODS TEXT is written as a row, where BODYTITLE's titles `above` it are paragraphs.
pub(crate) fn may_be_ods_text(rows: Rows, above: usize, block: usize) -> bool {
    rows.is_row(block) && !rows.is_row(above)
}

pub(crate) fn opens_footnote_group(rows: Rows, block: usize) -> bool {
    rows.source_has(block, FOOTNOTE_GROUP)
}

/// BODYTITLE writes its group even with no footnotes, just past the `end` of the page's text.
pub(crate) fn has_empty_footnote_group(rows: Rows, end: usize) -> bool {
    let document = rows.document;
    let is_on_page = |block: &usize| {
        document.body[block - 1].ending() != Some(Ending::PageBreak)
            && document.section_of(*block) == document.section_of(end - 1)
    };
    let mut nearby = (end..document.body.len()).take(3).take_while(is_on_page);
    nearby.any(|block| opens_footnote_group(rows, block))
}

/// "Site=101". SAS writes no space around the sign, where "AE = adverse event" has them.
pub(crate) fn is_by_line(text: &str) -> bool {
    text.split_once('=').is_some_and(|(name, value)| {
        !name.ends_with(' ') && !name.contains('(') && !value.ends_with('.')
    })
}

/// "Site=101", but not "Safety Set, N=254", "Grade>=3" or "Subjects with ECOG=0".
pub(crate) fn is_surely_by_line(line: &str) -> bool {
    let name = line.split('=').next().unwrap_or_default().to_lowercase();
    let is_condition = name.ends_with(['<', '>', '^', '~', '!'])
        || name.rsplit([' ', ',']).next() == Some("n")
        || name.split(' ').any(|word| ["with", "without", "who", "where", "by"].contains(&word));
    is_by_line(line) && !is_condition
}

/// Whether a row is what a procedure says of its next table. That is narrow, where titles and
/// footnotes are set across the page (`Death_Analysis.rtf`).
pub(crate) fn is_procedure_text(rows: Rows, block: usize) -> bool {
    let document = rows.document;
    let across = document.sections[document.section_of(block)].format.paper.text_width();
    rows.edges(block).last().is_some_and(|edge| edge * 4 < across * 3)
}

/// TAGSETS.RTF translates "(Continued)", but always sets it under a ruled row a few twips high.
pub(crate) fn follows_tagset_rule(rows: Rows, block: usize) -> bool {
    block.checked_sub(1).is_some_and(|above| {
        let spacing = |p: &Paragraph| rows.document.paragraph_formats[p.format].line_spacing;
        rows.is_blank(above)
            && rows.rule(above, Side::Top).is_some()
            && rows.cell(above, 0).first().is_some_and(|p| (-20..0).contains(&spacing(p)))
    })
}

/// The row in which PROC TABULATE names its class variables, and how many cells do so. It has no
/// `\trhdr`, since its other cells are merged with the first row of data:
///
/// ```text
/// Sex | Age group |    |
/// F   | <65       | 12 | 34.5
/// ```
pub(crate) fn class_names(
    rows: Rows,
    headings: Range<usize>,
    body: Range<usize>,
) -> Option<(usize, usize)> {
    let row = body.start;
    let count = rows.cell_count(row);
    let cells = (0..count).position(|cell| rows.merge(row, cell) != Merge::None)?;
    let is_merged =
        |cell| rows.merge(row, cell) == Merge::First && rows.merge(row + 1, cell) == Merge::Covered;
    let names_classes = body.len() > 1
        && !headings.is_empty()
        && rows.first_filled(row).is_some_and(|first| first < cells)
        && rows.is_filled(row + 1, cells - 1)
        && (cells..count).all(is_merged)
        && (row + 2 >= body.end || rows.merge(row + 2, cells) != Merge::Covered)
        && (rows.is_bold(row, 0) || !rows.is_filled(row - 1, 0));
    names_classes.then_some((row, cells))
}

/// If `row` names a PROC TABULATE class, the first of its cells that holds a value of the next row.
/// TABULATE merges the values of a class's first level upward into such a row.
pub(crate) fn values_of_next_row(rows: Rows, row: usize, body_end: usize) -> Option<usize> {
    let from_right = |row: usize| {
        let cells = if row < body_end { rows.cell_formats(row) } else { &[] };
        cells.iter().rev()
    };
    let is_value = |(cell, below): &(&CellFormat, &CellFormat)| {
        (cell.vertical_merge, cell.vertical_align, below.vertical_merge)
            == (Merge::First, VerticalAlign::Bottom, Merge::Covered)
    };
    let values = from_right(row).zip(from_right(row + 1)).take_while(is_value).count();
    let ends = from_right(row + 2).next().is_none_or(|cell| cell.vertical_merge != Merge::Covered);
    rows.cell_count(row).checked_sub(values).filter(|names| values > 0 && *names > 0 && ends)
}

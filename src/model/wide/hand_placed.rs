//! `--fit-columns`: text that is placed over columns with blanks, tabs or an indent. It would stay
//! where it is while the columns move, and so come to name or belong to another.
//!
//! ```text
//!              ---- Placebo ----     ---- Active ----
//! Term       | n       | %         | n       | %
//! p-value                            0.012
//! ```

use super::panel_grid::PanelGrid;
use crate::Length;
use crate::text::{page_number, value};

/// More leading blanks, or a deeper indent, place a line. Less only sets it in.
const MOST_LEADING_BLANKS: usize = 8;
const DEEPEST_INDENT: Length = Length::twips(500);

/// Looks at the cells that span columns, and at the last line above the table.
pub(crate) fn has_text_placed_by_hand(grid: &PanelGrid) -> bool {
    let (rows, segment, top) = (grid.rows, grid.segment, grid.blocks.start);
    let is_placed = |block: usize, cell: usize| {
        let (text, document) = (rows.text(block, cell), rows.document);
        let is_indented = rows.cell(block, cell).iter().any(|paragraph| {
            let format = &document.paragraph_formats[paragraph.format];
            (format.left_indent + format.first_indent).max(format.right_indent) > DEEPEST_INDENT
        });
        text.lines().any(|line| {
            let (pieces, is_set_in) = (pieces(line), is_indented || is_set_in(line));
            if block < segment.body.start {
                // One gap is usual in a title, "Table 1:\tDemographics".
                return pieces.len() > 1 + usize::from(rows.is_full_width(block))
                    || (is_set_in && !pieces.is_empty());
            }
            // "Subject: 101     Age:    45" has nothing to do with the columns.
            let is_result =
                |pair: &[&str]| !pair[0].ends_with([':', '=']) && value::is_number(pair[1]);
            pieces.windows(2).any(is_result)
                || (is_set_in && pieces.first().is_some_and(|piece| value::is_number(piece)))
        })
    };
    let spans = |block: usize| {
        let is_plain = rows.cell_count(block) == segment.columns
            && rows.cell_formats(block).iter().all(|cell| !cell.is_covered());
        let cells = if is_plain { Vec::new() } else { grid.cells(block).unwrap_or_default() };
        cells.into_iter().filter(|seen| seen.columns.len() > 1).map(move |seen| (block, seen.cell))
    };
    let above =
        rows.shown(top.saturating_sub(2)..top).next_back().filter(|line| rows.is_full_width(*line));
    let is_heading = |block: usize| {
        let text = rows.text(block, 0);
        let line = text.trim_end().lines().last().unwrap_or_default();
        // Across a blank line, a title that is centred with spaces is the likelier reading.
        let is_ruled = line.contains("---") || line.contains("___");
        let pieces = pieces(line).len() + usize::from(is_set_in(line));
        (pieces > 2 || (is_set_in(line) && (is_ruled || block + 1 == top)))
            && page_number::all(line).all(|found| found.is_bare)
    };
    above.is_some_and(is_heading)
        || (top..segment.foot.end).flat_map(spans).any(|(block, cell)| is_placed(block, cell))
}

fn is_set_in(line: &str) -> bool {
    let blanks = line.chars().take_while(|sign| sign.is_whitespace());
    blanks.map(|blank| if blank == '\t' { MOST_LEADING_BLANKS } else { 1 }).sum::<usize>()
        > MOST_LEADING_BLANKS
}

/// What stands between tabs, and between runs of three blanks of any kind.
fn pieces(line: &str) -> Vec<&str> {
    let (mut pieces, mut start, mut blanks) = (Vec::new(), 0, 0);
    for (at, sign) in line.char_indices() {
        blanks = if sign.is_whitespace() { blanks + 1 } else { 0 };
        if sign == '\t' || blanks == 3 {
            pieces.push(line[std::mem::replace(&mut start, at)..at].trim());
        }
    }
    pieces.push(line[start..].trim());
    pieces.retain(|piece| !piece.is_empty());
    pieces
}

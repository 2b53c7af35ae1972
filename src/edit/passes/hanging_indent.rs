//! `--hanging-indent`: leading spaces in label columns become indents, and wrapped lines hang.

use crate::edit::rtf::restyle::Restyler;
use crate::layout::{Ruler, Rules};
use crate::model::{Report, Rows, Segment};
use crate::rtf::document::{Align, Document, Paragraph, ParagraphFormat};
use crate::rtf::mark::{Edit, Kind, Splices};
use crate::{Length, Options};

/// With less room than this, wrapped lines would hold a few letters each.
const LEAST_ROOM: Length = Length::twips(360);

struct Indenter<'d> {
    document: &'d Document<'d>,
    /// Renderers differ on the width of repeated spaces; first lines stay where Word has them.
    ruler: Ruler<'d>,
    restyler: Restyler<'d>,
    hang: Length,
}

pub(crate) fn hang_labels(document: &Document, report: &Report, options: &Options) -> Splices {
    let rows = Rows::of(document);
    let indenter = Indenter {
        document,
        ruler: Ruler::new(document, &options.fonts, Rules::WORD_CAUTIOUS),
        restyler: Restyler::new(document),
        hang: options.hanging_indent.unwrap_or_default().max(Length::ZERO).nearest_twip(),
    };
    let mut splices = Splices::default();
    for segment in report.segments().filter(|segment| !rows.is_text_row(segment.body.start)) {
        let columns = label_columns(rows, segment);
        for row in segment.body.clone() {
            let is_in_grid = rows.cell_count(row) == segment.columns && !rows.is_full_width(row);
            for &column in if is_in_grid { &columns[..] } else { &[0] } {
                let room = indenter.ruler.room(row, column);
                let edits = rows.cell(row, column).iter().filter_map(|p| indenter.edits(p, room));
                splices.extend(Kind::Indent, edits.flatten());
            }
        }
    }
    splices
}

/// The columns of labels and keys, and any other whose words stand at more than one indent.
fn label_columns(rows: Rows, segment: &Segment) -> Vec<usize> {
    let has_levels = |column: usize| {
        let filled: Vec<usize> =
            segment.complete_rows(rows).filter(|row| rows.is_filled(*row, column)).collect();
        let is_word =
            |row: &&usize| rows.text(**row, column).trim_start().starts_with(char::is_alphabetic);
        let indents: Vec<_> =
            filled.iter().filter(is_word).map(|row| rows.indent(*row, column)).collect();
        2 * indents.len() > filled.len() && indents.windows(2).any(|pair| pair[0] != pair[1])
    };
    (0..segment.columns)
        .filter(|column| segment.names_rows(*column) || has_levels(*column))
        .collect()
}

impl Indenter<'_> {
    /// `None` if the paragraph is to be left as it is.
    fn edits(&self, paragraph: &Paragraph, room: Length) -> Option<Vec<Edit>> {
        let old = &self.document.paragraph_formats[paragraph.format];
        let text = self.document.text(std::slice::from_ref(paragraph));
        let words = text.trim_start_matches(|c: char| c.is_whitespace() && !c.is_control());
        // An indent would move what the author has placed with tabs, or with spaces after `\line`.
        let is_set_by_hand = words.contains('\t')
            || !old.tabs.is_empty()
            || words.trim_end().split('\n').any(|line| line.starts_with(char::is_whitespace))
            || words.starts_with('\n');
        if words.is_empty() || is_set_by_hand || matches!(old.align, Align::Center | Align::Right) {
            return None;
        }
        let spaces = text.len() - words.len();
        let first_line = old.left_indent
            + old.first_indent
            + self.ruler.width(paragraph, 0..spaces).nearest_twip();
        let left_indent = match old.first_indent < Length::ZERO {
            true if spaces == 0 => return None,
            // The author's own hanging indent may already allow for the spaces.
            true => old.left_indent.max(first_line + self.hang),
            false => first_line + self.hang,
        };
        let new =
            ParagraphFormat { left_indent, first_indent: first_line - left_indent, ..old.clone() };
        if (new == *old && spaces == 0) || left_indent + LEAST_ROOM > room - old.right_indent {
            return None;
        }
        self.restyler.edits(paragraph, spaces, &new)
    }
}

//! Lists the tables and figures of a part, so that the lines between them can be given roles.

use std::ops::Range;

use crate::Length;
use crate::model::find::line_look::Look;
use crate::model::producer::sas;
use crate::model::words::vocabulary::{self, OutputKind};
use crate::model::{Rows, Segment};

const TALLEST_LOGO: Length = Length::twips(2_000);

/// A table from its headings through its last body row, a figure, or a line such as "None
/// reported".
#[derive(Clone)]
pub(super) struct TableOrFigure {
    pub blocks: Range<usize>,
    pub kind: OutputKind,
    /// Its position among the part's segments, if it has rows.
    pub segment: Option<usize>,
}

/// In page order. `top` is the part's first line: a small picture there is a logo, not a figure.
pub(super) fn find(
    rows: Rows,
    blocks: Range<usize>,
    top: usize,
    segments: &[Segment],
) -> Vec<TableOrFigure> {
    let mut all = Vec::new();
    let add_rowless = |all: &mut Vec<TableOrFigure>, gap: Range<usize>| {
        // In a part with no real table, "No data" is simply the body.
        let mut may_be_empty_table = !segments.is_empty();
        let mut lines = rows.shown(gap.clone()).peekable();
        let (mut above, mut searched) = (None, gap.start);
        while let Some(block) = lines.next() {
            may_be_empty_table &=
                !(searched..=block).any(|earlier| sas::opens_footnote_group(rows, earlier));
            searched = block + 1;
            // Straight above a table, such words are the last of its titles.
            let heads_table = lines.peek().is_none() && gap.end < blocks.end;
            let stands_for_table = may_be_empty_table
                && !heads_table
                && above.replace(block).is_some_and(|above| is_empty_table(rows, above, block));
            let kind = match rows.has_picture(block) {
                true => OutputKind::Figure,
                false if stands_for_table => OutputKind::Table,
                false => continue,
            };
            all.push(TableOrFigure { blocks: block..block + 1, kind, segment: None });
        }
    };
    let mut next = blocks.start;
    for (index, segment) in segments.iter().enumerate() {
        add_rowless(&mut all, next..segment.headings.start);
        next = segment.body.end;
        let blocks = segment.headings.start..next;
        all.push(TableOrFigure { blocks, kind: OutputKind::Table, segment: Some(index) });
    }
    add_rowless(&mut all, next..blocks.end);
    if let [TableOrFigure { blocks, kind: OutputKind::Figure, .. }, _, ..] = &all[..]
        && blocks.start == top
        && rows.picture_height(top) <= TALLEST_LOGO
    {
        all.remove(0);
    }
    all
}

/// Whether `line` stands for an empty table, as "None reported" does under a bold "Deaths". With no
/// such heading, "No deaths were reported" is a footnote.
fn is_empty_table(rows: Rows, above: usize, line: usize) -> bool {
    let text = |block: usize| rows.block_text(block);
    vocabulary::says_no_data(&text(line)) && {
        let heading = text(above);
        let is_set_off = rows.is_bold(above, 0) && Look::of(rows, above) != Look::of(rows, line);
        !vocabulary::opens_note(&heading)
            && (is_set_off
                || sas::is_by_line(heading.trim())
                || vocabulary::output_named(&heading).is_some())
    }
}

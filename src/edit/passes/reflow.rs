//! `--reflow`: joins the author's pages where they continue one table.

use std::ops::Range;

use crate::edit::rtf::text_rows;
use crate::edit::rtf::{copy, row, text};
use crate::model::{Link, Located, Report, Restated, RowKind, Rows, Segment, Standing};
use crate::rtf::document::{Block, Document, Ending, Section, Side};
use crate::rtf::mark::{Edit, Kind, Splices};
use crate::{Error, Length};

/// One of the author's pages, and the width of each of its columns.
struct OldPage<'r> {
    segment: &'r Segment,
    widths: Vec<Length>,
}

/// A key that an old page restated is emptied if its standing is at least `needed`. With `None`,
/// all keys stay.
pub(crate) fn join_pages(
    document: &Document,
    report: &Report,
    needed: Option<Standing>,
) -> Result<Splices, Error> {
    let mut splices = Splices::default();
    for panel in report.panels() {
        let pages: Vec<OldPage> = panel.into_iter().map(|at| OldPage::new(document, at)).collect();
        let mut rest = &pages[..];
        while !rest.is_empty() {
            let (count, widths) = joinable(document, rest);
            let (run, later) = rest.split_at(count);
            if count > 1 {
                join_run(document, run, &widths, &mut splices)?;
                for (page, needed) in run[1..].iter().filter_map(|page| Some((page, needed?))) {
                    clear_restated_keys(document, page.segment, needed, &mut splices);
                }
            }
            rest = later;
        }
    }
    drop_blank_last_pages(document, report, &mut splices);
    text_rows::close_lines(document, &mut splices);
    Ok(splices)
}

/// Empties the keys that stood in a row only because it opened a page.
fn clear_restated_keys(
    document: &Document,
    segment: &Segment,
    needed: Standing,
    splices: &mut Splices,
) {
    let (rows, outline) = (Rows::of(document), &segment.outline);
    let Some(row) = segment.first_own_row(rows, outline) else { return };
    let keys = outline.restated_keys.iter();
    for key in keys.take_while(|key| key.standing >= needed) {
        match rows.is_text_row(row) {
            true => splices.extend(Kind::Key, text_rows::clear(document, row, key.column)),
            false => splices.extend(Kind::Key, text::clear(document, rows.cell(row, key.column))),
        }
    }
}

/// Takes out the page breaks after which the file has nothing to show.
fn drop_blank_last_pages(document: &Document, report: &Report, splices: &mut Splices) {
    let Some(last) = report.sheets.iter().rposition(|sheet| !sheet.parts.is_empty()) else {
        return;
    };
    for sheet in &report.sheets[last..] {
        let block = &document.body[sheet.blocks.end - 1];
        let section = document.section_of(sheet.blocks.end - 1);
        // Without its `\sect`, the last page would take the next section's paper and page header.
        let changes_nothing = |next: &Section| {
            let current = &document.sections[section];
            next.format == current.format && next.stories().eq(current.stories())
        };
        let can_go = match block.ending() {
            Some(Ending::PageBreak) => true,
            Some(Ending::SectionBreak) => {
                document.sections.get(section + 1).is_none_or(changes_nothing)
            }
            _ => false,
        };
        let Some(paragraph) = document.paragraphs_of(block).last().filter(|_| can_go) else {
            return;
        };
        let word = text::ending_word(document, paragraph);
        match document.is_blank_block(block) {
            true => splices.add(Kind::Spacer, Edit::remove(word)),
            false => splices.add(Kind::Rebreak, Edit::replace(word, r"\par ")),
        }
    }
}

impl<'r> OldPage<'r> {
    fn new(document: &Document, Located { segment, .. }: Located<'r>) -> Self {
        let rows = Rows::of(document);
        let model = segment.complete_rows(rows).next().and_then(|row| rows.format(row));
        let widths = model.iter().flat_map(|model| {
            model.cells.iter().enumerate().map(|(index, cell)| cell.right - model.left_of(index))
        });
        Self { segment, widths: widths.collect() }
    }
}

fn join_run(
    document: &Document,
    run: &[OldPage],
    widths: &[Length],
    splices: &mut Splices,
) -> Result<(), Error> {
    let mut kept = Vec::with_capacity(run.len());
    let mut first = run[0].segment.headings.start;
    for pair in run.windows(2) {
        let removed = join(document, pair[0].segment, pair[1].segment, splices);
        kept.push(std::mem::replace(&mut first, removed.end)..removed.start);
        splices.check_size(document.source)?;
    }
    kept.push(first..run[run.len() - 1].segment.foot.end);
    for (page, rows) in run.iter().zip(kept) {
        for block in document.body.get(rows).unwrap_or_default() {
            regrid(document, block, page, widths, splices);
        }
    }
    Ok(())
}

/// How many pages from the first on can be joined, and the width that each column then needs.
///
/// SAS sizes the columns of each page to that page's own text, so widths may differ somewhat.
fn joinable(document: &Document, pages: &[OldPage]) -> (usize, Vec<Length>) {
    let first = &pages[0];
    let paper = document.sections[document.section_of(first.segment.body.start)].format.paper;
    let total = |widths: &[Length]| widths.iter().copied().sum::<Length>();
    let has_preferred_widths = |page: &OldPage| {
        row::definitions(document, &document.body[page.segment.body.start])
            .concat()
            .iter()
            .any(|cell| cell.has_width)
    };
    let (mut count, mut widths) = (1, first.widths.clone());
    for page in pages[1..].iter().take_while(|page| page.segment.link == Link::Joinable) {
        let pairs = || widths.iter().zip(&page.widths).map(|(a, b)| (*a.min(b), *a.max(b)));
        let is_alike =
            page.widths.len() == widths.len() && pairs().all(|(narrow, wide)| wide <= narrow * 2);
        let is_fixed = Rows::of(document).is_text_row(page.segment.body.start);
        if !is_alike || (page.widths != widths && (is_fixed || has_preferred_widths(page))) {
            break;
        }
        let widest: Vec<Length> = pairs().map(|(_, wide)| wide).collect();
        if total(&widest) <= paper.text_width().max(total(&widths)) {
            widths = widest;
        }
        count += 1;
    }
    (count, widths)
}

/// Removes what lies between two pages' rows, and returns those blocks.
fn join(
    document: &Document,
    upper: &Segment,
    lower: &Segment,
    splices: &mut Splices,
) -> Range<usize> {
    let rows = Rows::of(document);
    let is_repeat = |row: &usize| lower.outline.restated(*row) == Some(Restated::Plainly);
    let repeats = rows.shown(lower.body.start..lower.body.end - 1).take_while(is_repeat);
    let mut first = repeats.last().map_or(lower.body.start, |label| label + 1);
    let mut end = upper.body.end;
    // Where blank rows part the groups, one that was left inside a group would seem to end it.
    if lower.outline.restated_keys.iter().any(|key| key.ends_at_spacer) {
        first = rows.shown(first..lower.body.end).next().unwrap_or(first);
        end = rows.shown(upper.body.clone()).next_back().map_or(end, |last| last + 1);
    }
    let kept = &document.body[first];
    splices.add(Kind::Join, copy::removal(document, &document.body[end], kept));
    splices.add(
        Kind::Definition,
        Edit::insert(kept.span.start(), row::inherited_definition(document, kept)),
    );
    level_rules(document, upper, lower, end..first, splices);
    end..first
}

/// Gives the two rows that now meet the borders of an inner row, in the place of the rules that
/// closed one page and opened the next.
fn level_rules(
    document: &Document,
    upper: &Segment,
    lower: &Segment,
    removed: Range<usize>,
    splices: &mut Splices,
) {
    let rows = Rows::of(document);
    let inner = |segment: &Segment| {
        let mut inner = segment.body.start + 1..segment.body.end - 1;
        inner.find(|row| {
            rows.cell_count(*row) == segment.columns && segment.outline.kind(*row) == RowKind::Data
        })
    };
    let model = inner(upper).or(inner(lower)).map(|row| &document.body[row]);
    for (edge_row, side) in [(removed.start - 1, Side::Bottom), (removed.end, Side::Top)] {
        let is_own_style =
            lower.columns > 1 && rows.is_full_width(edge_row) && !rows.is_blank(edge_row);
        if let Some(model) = model.filter(|_| !is_own_style) {
            let borders = row::borders(document, model, side);
            let border = |column: usize| borders.get(column);
            splices.extend(
                Kind::Rule,
                row::set_border(document, &document.body[edge_row], side, border),
            );
        }
    }
}

/// Moves the edges of a row from its own page's columns to the common ones.
fn regrid(
    document: &Document,
    block: &Block,
    page: &OldPage,
    widths: &[Length],
    splices: &mut Splices,
) {
    let Some(format) =
        block.row().map(|row| &document.row_formats[row.format]).filter(|_| page.widths != widths)
    else {
        return;
    };
    let edges = |widths: &[Length]| -> Vec<Length> {
        widths
            .iter()
            .scan(format.left, |edge, width| {
                *edge += *width;
                Some(*edge)
            })
            .collect()
    };
    let (old, new) = (edges(&page.widths), edges(widths));
    for cells in row::definitions(document, block) {
        for (words, cell) in cells.iter().zip(&format.cells) {
            let moved = old.binary_search(&cell.right).ok().map(|column| new[column]);
            if let Some(edge) = moved.filter(|edge| *edge != cell.right) {
                splices.add(
                    Kind::Definition,
                    Edit::replace(words.edge, format!(r"\cellx{} ", edge.floor_twips())),
                );
            }
        }
    }
}

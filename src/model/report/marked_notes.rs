//! Finds the footnotes that begin with a marker such as "[a]", and the cells that carry it.
//!
//! A note that is wrongly left off a page is worse than one too many. So wherever there is doubt,
//! a note is not listed here, and stands on every page.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Report;
use super::part::Part;
use crate::model::words::markers::Marker;
use crate::model::{Rows, markers};
use crate::rtf::document::{Block, Document, Ending, Margin, RunKind, Side};
use crate::text::page_number;
use crate::{Length, Options};

const OPEN_ENDINGS: [&str; 12] =
    ["and", "or", "of", "the", "to", "in", "for", "with", "by", "at", "from", "on"];

/// A line of a footnote: a paragraph or a row, or what stands between `\line`s in one.
#[derive(Clone, Debug)]
pub(crate) struct NoteLine {
    pub block: usize,
    pub cell: usize,
    /// Its place in the cell's text.
    pub text: Range<usize>,
}

/// A footnote that is needed only on the pages with one of its `uses`.
pub(crate) struct MarkedNote {
    /// Never empty.
    pub lines: Vec<NoteLine>,
    /// The part or table under each of whose pages it is repeated.
    pub scope: Range<usize>,
    /// The blocks and cells that carry its marker, in order.
    pub uses: Vec<(usize, usize)>,
}

/// A line that starts with a marker, and the lines onto which it wraps.
struct WrittenNote {
    lines: Vec<NoteLine>,
    text: String,
    leading: Vec<Marker>,
    /// Markers later in the text, as the second in "* p<0.05, ** p<0.01".
    inner: Vec<Marker>,
    scope: Range<usize>,
}

/// The notes that only some pages need, in the order of their lines.
pub(crate) fn marked_notes(
    document: &Document,
    report: &Report,
    options: &Options,
) -> Vec<MarkedNote> {
    let rows = Rows::of(document);
    // Notes are known by their text: each of the author's pages has a copy, used there or not.
    let (mut used, mut everywhere) = (FxHashSet::default(), FxHashSet::default());
    let mut all = Vec::new();
    for part in report.parts() {
        let has_figure = || part.body.clone().any(|block| rows.has_picture(block));
        let mut general = FxHashSet::default();
        let feet = part.segments.iter().map(|t| (t.foot.start..t.end(), t.headings.start..t.end()));
        let places = feet.chain([(part.footnotes.clone(), part.titles.start..part.footnotes.end)]);
        let notes: Vec<WrittenNote> = places
            .flat_map(|(blocks, scope)| written(rows, blocks, &scope, options, &mut general))
            .collect();
        if notes.is_empty() || part.segments.is_empty() || has_figure() {
            continue;
        }
        general.extend(markers_on_every_page(document, part));
        let leading: FxHashSet<&Marker> = notes.iter().flat_map(|note| &note.leading).collect();
        general.extend(cross_references(&notes));
        let cells = cells_by_marker(rows, part);
        for note in &notes {
            let own_inner = note.inner.iter().filter(|marker| !leading.contains(marker));
            let markers = || note.leading.iter().chain(own_inner.clone());
            let mut uses: Vec<_> =
                markers().filter_map(|m| cells.get(m)).flatten().copied().collect();
            uses.sort_unstable();
            if markers().any(|marker| general.contains(marker))
                || uses.iter().any(|(block, _)| !note.scope.contains(block))
            {
                everywhere.insert(note.text.clone());
            } else if note.leading.iter().any(|marker| cells.contains_key(marker)) {
                used.insert(note.text.clone());
            }
            let (lines, scope) = (note.lines.clone(), note.scope.clone());
            all.push((note.text.clone(), MarkedNote { lines, scope, uses }));
        }
    }
    all.retain(|(text, _)| used.contains(text) && !everywhere.contains(text));
    all.into_iter().map(|(_, note)| note).collect()
}

/// The marked notes of a page footer, for `--titles-in body`.
pub(crate) struct FooterNotes(Vec<(Vec<NoteLine>, Vec<Marker>)>);

impl FooterNotes {
    /// `used` are the markers of the whole body. A note whose marker is nowhere stays on each page.
    pub(crate) fn of(footer: Rows, used: &FxHashSet<Marker>, options: &Options) -> Self {
        let (all, mut general) = (0..footer.blocks.len(), FxHashSet::default());
        let notes = written(footer, all.clone(), &all, options, &mut general);
        general.extend(cross_references(&notes));
        let marked = notes.into_iter().filter(|note| note.leading.iter().any(|m| used.contains(m)));
        let marked = marked.map(|note| (note.lines, [note.leading, note.inner].concat()));
        Self(marked.filter(|(_, markers)| !markers.iter().any(|m| general.contains(m))).collect())
    }

    pub(crate) fn notes(&self) -> impl Iterator<Item = &[NoteLine]> {
        self.0.iter().map(|(lines, _)| &lines[..])
    }

    /// The lines, in order, that a page with these markers does without.
    pub(crate) fn unneeded(&self, on_page: &FxHashSet<Marker>) -> Vec<NoteLine> {
        let unneeded =
            self.0.iter().filter(|(_, markers)| !markers.iter().any(|m| on_page.contains(m)));
        unneeded.flat_map(|(lines, _)| lines.clone()).collect()
    }
}

/// The markers by which one note refers to another, as in "[a] See [b].". Such a note stays on
/// every page.
fn cross_references(notes: &[WrittenNote]) -> Vec<Marker> {
    let leading: FxHashSet<&Marker> = notes.iter().flat_map(|note| &note.leading).collect();
    let of_note = |note: &WrittenNote| {
        let is_reference = |m: &&Marker| leading.contains(m) && !note.leading.contains(m);
        note.inner.iter().filter(is_reference).cloned().collect::<Vec<_>>()
    };
    notes.iter().flat_map(of_note).collect()
}

/// Whether a line of a page footer begins with a marker.
pub(crate) fn footer_has_marked_note(document: &Document) -> bool {
    let footers = document.stories.iter().filter(|story| story.margin == Margin::Footer);
    let mut cells = footers.flat_map(|story| &story.blocks).flat_map(|b| document.cells_of(b));
    cells.any(|cell| {
        let text = document.text(cell);
        let starts_line =
            |at: usize| text[..at].rsplit('\n').next().is_some_and(|s| s.trim().is_empty());
        markers::find(document, cell).iter().any(|(at, _)| starts_line(*at))
    })
}

/// Whether a block can be deleted without losing a rule, a break, a bookmark, or a row definition
/// that the next row uses.
pub(crate) fn can_drop(rows: Rows, index: usize) -> bool {
    let (document, block, next) = (rows.document, &rows.blocks[index], rows.blocks.get(index + 1));
    if block.row().is_none() {
        let is_ruled = document.paragraphs_of(block).iter().any(|paragraph| {
            let borders = document.paragraph_formats[paragraph.format].borders;
            borders[Side::Top].is_drawn() || borders[Side::Bottom].is_drawn()
        });
        return block.ending() == Some(Ending::Mark) && !is_ruled;
    }
    let has_rule =
        |block: usize, side| block < rows.blocks.len() && rows.rule(block, side).is_some();
    let is_ruled_above = index > 0 && has_rule(index - 1, Side::Bottom);
    let has_own_rule = !is_ruled_above
        && (has_rule(index, Side::Top) || has_rule(index, Side::Bottom))
        && !has_rule(index + 1, Side::Top);
    let is_needed_by = |next: &Block| {
        next.span.start() != block.span.end() || next.row().is_some_and(|row| !row.is_defined)
    };
    !has_own_rule && !rows.has_bookmark(index) && !next.is_some_and(is_needed_by)
}

pub(crate) fn markers_in(document: &Document, block: &Block) -> Vec<Marker> {
    let found = document.cells_of(block).flat_map(|cell| markers::find(document, cell));
    found.map(|(_, marker)| marker).collect()
}

/// The markers in titles, headings and the page header and footer.
fn markers_on_every_page(document: &Document, part: &Part) -> Vec<Marker> {
    let section = &document.sections[document.section_of(part.body.start)];
    let margins = section.stories().flat_map(|story| &document.stories[story].blocks);
    let headings = part.segments.iter().flat_map(|table| table.headings.clone());
    let in_body = part.titles.clone().chain(headings).map(|block| &document.body[block]);
    in_body.chain(margins).flat_map(|block| markers_in(document, block)).collect()
}

fn cells_by_marker(rows: Rows, part: &Part) -> FxHashMap<Marker, Vec<(usize, usize)>> {
    let repeatable: FxHashSet<usize> = part.repeatable_blocks().collect();
    let mut cells = FxHashMap::<_, Vec<_>>::default();
    for block in part.body.clone().filter(|block| !repeatable.contains(block)) {
        for cell in 0..rows.cell_count(block) {
            for (_, marker) in markers::find(rows.document, rows.cell(block, cell)) {
                cells.entry(marker).or_default().push((block, cell));
            }
        }
    }
    cells
}

/// The marked notes among some footnotes. The markers in all other lines are added to `general`.
fn written(
    rows: Rows,
    blocks: Range<usize>,
    scope: &Range<usize>,
    options: &Options,
    general: &mut FxHashSet<Marker>,
) -> Vec<WrittenNote> {
    let document = rows.document;
    let mut notes: Vec<WrittenNote> = Vec::new();
    // The last line, if it belongs to a marked note, and where that note's first line starts.
    let mut open: Option<(String, Length)> = None;
    for block in blocks {
        let Some(cell) = only_text(rows, block) else {
            general.extend(markers_in(document, &rows.blocks[block]));
            open = None;
            continue;
        };
        let text = rows.text(block, cell);
        let mut found = markers::find(document, rows.cell(block, cell));
        found.sort_by_key(|(at, _)| *at);
        let mut found = found.into_iter().peekable();
        let mut start = 0;
        for line in text.split('\n') {
            let place = start..start + line.len();
            start = place.end + "\n".len();
            let first = place.end - line.trim_start().len();
            let in_line = std::iter::from_fn(|| found.next_if(|(at, _)| *at < place.end));
            let (leading, inner): (Vec<_>, Vec<_>) = in_line.partition(|(at, _)| *at == first);
            let [leading, inner]: [Vec<Marker>; 2] =
                [leading, inner].map(|some| some.into_iter().map(|(_, marker)| marker).collect());
            let indent = indent(rows, block, cell, line);
            let this = NoteLine { block, cell, text: place };
            let is_text = !line.trim().is_empty() && !has_page_number(line, options);
            open = match (open, notes.last_mut()) {
                _ if is_text && !leading.is_empty() => {
                    let (text, scope) = (line.trim().into(), scope.clone());
                    notes.push(WrittenNote { lines: vec![this], text, leading, inner, scope });
                    Some((line.into(), indent))
                }
                (Some((last, hang)), Some(note))
                    if is_text && goes_on(&last, line, indent > hang) =>
                {
                    note.lines.push(this);
                    note.text += line.trim();
                    note.inner.extend(inner);
                    Some((line.into(), hang))
                }
                _ => {
                    general.extend(leading.into_iter().chain(inner));
                    None
                }
            };
        }
    }
    notes
}

/// A block's one cell with text, if its lines can be cut apart in the source.
fn only_text(rows: Rows, block: usize) -> Option<usize> {
    let document = rows.document;
    let mut filled = (0..rows.cell_count(block)).filter(|cell| rows.is_filled(block, *cell));
    let cell = filled.next().filter(|_| filled.next().is_none())?;
    let mut runs = rows.cell(block, cell).iter().flat_map(|p| document.visible_runs(p));
    let can_cut = runs.all(|run| {
        let text = document.run_text(run);
        run.kind != RunKind::Picture && (text == "\n" || !text.contains('\n'))
    });
    can_cut.then_some(cell)
}

fn has_page_number(line: &str, options: &Options) -> bool {
    page_number::masked(line, options.page_token.as_deref(), |_| true) != line
        || line.contains(|c| ('\u{fdd0}'..='\u{fdef}').contains(&c))
}

/// Roughly where a line starts.
fn indent(rows: Rows, block: usize, cell: usize, line: &str) -> Length {
    let format = rows.cell(block, cell).first().map(|p| &rows.document.paragraph_formats[p.format]);
    let spaces = line.chars().take_while(|c| c.is_whitespace()).count();
    format.map_or(Length::ZERO, |format| format.left_indent + format.first_indent)
        + Length::twips(70) * spaces as i64
}

/// Whether a line without a marker is the rest of the marked line above it.
fn goes_on(above: &str, line: &str, is_deeper: bool) -> bool {
    let (above, line) = (above.trim(), line.trim());
    let is_finished = above.trim_end_matches([')', '"', '”']).ends_with(['.', '!', '?', '。']);
    let last_word = above.rsplit(' ').next().unwrap_or_default();
    let is_cut_off = above.ends_with([',', '-', ':']) || OPEN_ENDINGS.contains(&last_word);
    // "Source: ADAE", "Program name: t_ae" and "n = number of subjects" start afresh.
    let is_entry =
        line.split_once([':', '=']).is_some_and(|(name, _)| name.split_whitespace().count() <= 2);
    // "eGFR" and "t_ae.sas" start in lower case too. In doubt a line stays on every page.
    let first_word = line.split(' ').next().unwrap_or_default().trim_end_matches([',', '.']);
    let reads_on = first_word.chars().all(char::is_lowercase);
    is_deeper || is_cut_off || (!is_finished && !is_entry && reads_on)
}

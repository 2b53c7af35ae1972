//! Measures every cell of a table for the width below which it would get worse.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::columns::Columns;
use super::placed::{PlacedValues, Placing};
use super::{CLEARANCE, GAP, LEAST_GAP, WidthChooser, padding, whole_twips};
use crate::Length;
use crate::layout::{Ruler, Unwrapped};
use crate::model::{GridRow, MovableColumns};
use crate::rtf::document::{Align, Paragraph};
use crate::text::value;

/// Word and LibreOffice part digits from Chinese letters by a quarter of an em, as in "2026年9月".
const SCRIPT_GAP: i32 = 60;

pub(super) struct Needs {
    /// By the number of columns that the cells span, and the first of them. So narrow spans come first.
    spans: BTreeMap<(usize, usize), SpanNeeds>,
    /// For each column.
    placed: Vec<PlacedValues>,
}

/// What the cells need that cover the same columns. Each width has the padding in it.
#[derive(Default)]
struct SpanNeeds {
    /// At this width no word is newly cut or runs into the next cell's, and no value starts to wrap.
    safe: i32,
    /// The same with a [`GAP`] beside the text, where the author left one.
    roomy: i32,
    cut_words: Vec<CutWord>,
}

/// A word that Word cuts at the author's width.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct CutWord {
    /// False in a number, date or ID.
    is_prose: bool,
    /// The width that would mend it.
    need: i32,
}

/// Where a paragraph stands in its table.
#[derive(Clone, Copy)]
struct Site<'s> {
    row: &'s GridRow<'s>,
    cell: usize,
    columns: &'s Range<usize>,
    /// The cell's width as the author has it, and how much of that is padding.
    old: i32,
    padding: i32,
    is_data: bool,
    /// Two or more cells of its row have several typed lines.
    is_stacked: bool,
    /// Another paragraph follows it in its cell.
    has_more: bool,
}

impl Needs {
    /// With `other_font`, nothing may get worse by that ruler either. Words are mended for Word alone.
    pub(super) fn of(
        chooser: &WidthChooser,
        table: &MovableColumns,
        other_font: Option<&Ruler>,
    ) -> Self {
        let mut needs = Self {
            spans: BTreeMap::new(),
            placed: vec![PlacedValues::default(); table.widths.len()],
        };
        if let Some(ruler) = other_font {
            needs.add_rows(chooser, table, ruler);
            needs.spans.values_mut().for_each(|span| span.cut_words.clear());
        }
        needs.add_rows(chooser, table, &chooser.cautious);
        for (column, placed) in needs.placed.iter().enumerate() {
            if let Some(width) = placed.least_width() {
                let old = table.widths[column].floor_twips();
                needs.spans.entry((1, column)).or_default().keep(width, placed.padding, old);
            }
        }
        needs
    }

    fn add_rows(&mut self, chooser: &WidthChooser, table: &MovableColumns, ruler: &Ruler) {
        let (document, mut words) = (chooser.document, Unwrapped::default());
        let is_full = |row: &GridRow| row.is_body && row.ends.len() == table.widths.len();
        let first_full = table.rows.iter().position(is_full);
        for (position, row) in table.rows.iter().enumerate() {
            // The lines of stacked cells belong together: a drug in one, and its dose in the next.
            let is_stacked = |cell: &[Paragraph]| document.text(cell).trim_end().contains('\n');
            let is_stacked =
                row.is_body && row.cells(document).filter(|cell| is_stacked(cell.2)).count() > 1;
            for (cell, ref columns, paragraphs) in row.cells(document) {
                let old = chooser.word.width_and_room(row.row, cell).0.floor_twips();
                let (padding, is_data) =
                    (padding(ruler, row.row, cell), table.is_data(row, columns));
                for (index, paragraph) in paragraphs.iter().enumerate() {
                    if !document.is_blank(std::slice::from_ref(paragraph)) {
                        let has_more = index + 1 < paragraphs.len();
                        let site = Site {
                            row,
                            cell,
                            columns,
                            old,
                            padding,
                            is_data,
                            is_stacked,
                            has_more,
                        };
                        ruler.place_words(paragraph, &mut words);
                        self.add(chooser, site, paragraph, &words);
                    }
                }
                // "(continued)" keeps its room in the columns whose cells may get it.
                if first_full == Some(position)
                    && table.may_continue(columns.start, chooser.options)
                {
                    ruler.place_instead(&paragraphs[0], &chooser.options.continued, &mut words);
                    let span = self.spans.entry((columns.len(), columns.start)).or_default();
                    span.keep(whole_twips(words.longest_word()) + padding, padding, old);
                }
            }
        }
    }

    fn add(
        &mut self,
        chooser: &WidthChooser,
        site: Site,
        paragraph: &Paragraph,
        words: &Unwrapped,
    ) {
        let (document, Site { row, cell, columns, old, padding, is_data, .. }) =
            (chooser.document, site);
        let is_across = columns.len() == self.placed.len();
        let span = self.spans.entry((columns.len(), columns.start)).or_default();
        let (placed, format) =
            (&mut self.placed[columns.start], &document.paragraph_formats[paragraph.format]);
        if !row.is_body && columns.len() == 1 {
            placed.heading = format.align;
        }
        match Placing::of(document, paragraph) {
            Some(Placing::AtRightEdge) if is_across => return,
            Some(placing @ (Placing::FromLeft | Placing::FromRight)) if is_data => {
                return placed.add(placing, format, words, (old, padding));
            }
            _ => {}
        }
        let (text, row_format) =
            (document.text(std::slice::from_ref(paragraph)), &document.row_formats[row.row.format]);
        // A row of exact height would hide a line more.
        let is_rigid = row_format.height < Length::ZERO || row_format.cells[cell].no_wrap;
        let (mut need, mut lines) =
            (whole_twips(words.longest_word()), text.split('\n').enumerate().peekable());
        for (typed_line, _, end) in words.extents() {
            let line = lines.find(|(index, _)| *index == typed_line).map_or("", |(_, line)| line);
            // "Week 12" is a value in the body, but "Placebo (N=86)" may wrap in a heading.
            let is_value = match row.is_body {
                true => value::is_value(line),
                false => !is_across && (value::is_bare_value(line) || value::has_dose(line)),
            };
            placed.is_anchored |= is_value && is_data && format.align == Align::Left;
            let moves_others = site.is_stacked && (site.has_more || lines.peek().is_some());
            if is_value || is_rigid || moves_others || line.trim_start().contains('\t') {
                need = need.max(whole_twips(end) + SCRIPT_GAP * script_changes(line));
            }
        }
        span.keep(need + padding, padding, old);
        let cut = words.cut_words(chooser.word.width_and_room(row.row, cell).1);
        let is_prose = LazyCell::new(|| !value::is_value(&text));
        span.cut_words.extend(cut.map(|need| CutWord {
            is_prose: *is_prose,
            need: whole_twips(need) + padding + beside(LEAST_GAP, padding),
        }));
    }

    pub(super) fn has_cut_words(&self) -> bool {
        self.inner_spans().any(|(_, needs)| !needs.cut_words.is_empty())
    }

    pub(super) fn has_text(&self, column: usize) -> bool {
        self.spans.contains_key(&(1, column))
    }

    /// The spans, but for one across the whole table, whose width is not chosen.
    fn inner_spans(&self) -> impl Iterator<Item = (Range<usize>, &SpanNeeds)> {
        let spans = self.spans.iter().filter(|((count, _), _)| *count < self.placed.len());
        spans.map(|((count, first), needs)| (*first..first + count, needs))
    }

    /// The widths from which the search starts. First nothing may get worse, then columns are widened
    /// to mend words while there is room, at most `most_mends` times, and then they get their gaps.
    /// Also says how often they were widened. `None` if the first step fails.
    pub(super) fn least_widths(
        &self,
        columns: &Columns,
        most_mends: usize,
    ) -> Option<(Vec<i32>, usize)> {
        let mut widths = columns.bare();
        self.inner_spans().for_each(|(span, needs)| columns.widen(&mut widths, span, needs.safe));
        let across = self.spans.get(&(self.placed.len(), 0)).map_or(0, |needs| needs.safe);
        let lack = |span: &Range<usize>, need: i32| need - widths[span.clone()].iter().sum::<i32>();
        let is_short = self.inner_spans().any(|(span, needs)| lack(&span, needs.safe) > 0);
        if is_short || columns.spare(&widths) < 0 || across > columns.total {
            return None;
        }
        let widened = |widths: &[i32], (start, end, word): (usize, usize, CutWord)| {
            let mut wider = widths.to_vec();
            columns.widen(&mut wider, start..end, word.need);
            wider
        };
        let cut = self.inner_spans().flat_map(|(span, needs)| {
            needs.cut_words.iter().map(move |word| (span.start, span.end, *word))
        });
        let mut cut = Vec::from_iter(cut.collect::<BTreeSet<_>>());
        // Values first, since "12.3/5" misleads, and then the cheapest. Equal columns add to the cost.
        cut.sort_by_cached_key(|cut| (cut.2.is_prose, -columns.spare(&widened(&widths, *cut))));
        let (mut roomy, mut mends) = (widths.clone(), 0);
        for (start, end, word) in cut {
            let wider = widened(&widths, (start, end, word));
            if columns.spare(&wider) >= 0 && mends < most_mends {
                (widths, mends) = (wider, mends + 1);
                columns.widen(&mut roomy, start..end, word.need + GAP - LEAST_GAP);
            }
        }
        self.inner_spans().for_each(|(span, needs)| columns.widen(&mut roomy, span, needs.roomy));
        columns.approach(&mut widths, &roomy);
        Some((widths, mends))
    }

    pub(super) fn mended_words(&self, widths: &[i32]) -> usize {
        let mended = |(span, needs): (Range<usize>, &SpanNeeds)| {
            let width: i32 = widths[span].iter().sum();
            needs.cut_words.iter().filter(|word| word.need <= width).count()
        };
        self.inner_spans().map(mended).sum()
    }

    /// For each column, how far right its placed values move.
    pub(super) fn shifts(&self, old: &[i32], new: &[i32]) -> Vec<Length> {
        let columns = self.placed.iter().zip(old.iter().zip(new));
        columns.map(|(placed, (old, new))| Length::twips(placed.shift(*old, *new))).collect()
    }
}

/// How often a line goes from a Latin letter or a digit to a Chinese or Japanese one, or back.
fn script_changes(line: &str) -> i32 {
    let is_east_asian = |sign: char| sign.is_alphabetic() && sign >= '\u{2e80}';
    let changes = |(one, other): &(char, char)| {
        (one.is_ascii_alphanumeric() && is_east_asian(*other))
            || (is_east_asian(*one) && other.is_ascii_alphanumeric())
    };
    if line.is_ascii() {
        0
    } else {
        line.chars().zip(line.chars().skip(1)).filter(changes).take(100).count() as i32
    }
}

/// What a cell must keep free beside its text and its `padding`, for a `gap` to the next cell's text.
fn beside(gap: i32, padding: i32) -> i32 {
    CLEARANCE.max(gap - padding)
}

impl SpanNeeds {
    /// Notes a cell that is `old` wide and needs `need`. If it lacks that now, it must not get less.
    fn keep(&mut self, need: i32, padding: i32, old: i32) {
        self.safe = self.safe.max((need + beside(LEAST_GAP, padding)).min(old));
        self.roomy = self.roomy.max((need + beside(GAP, padding)).min(old));
    }
}

//! A report as it would stand in running text: each output once, with one caption, its tables by
//! panel and BY group, and its footnotes. Unlike a [`Table`](crate::model::Table), it keeps the
//! formats of the text, its figures, and whatever stands outside the tables.
//!
//! A line is written once only if every BY group has it. Any other stays with its own groups.

mod cells;
mod lines;
mod pieces;
mod rows;
mod titles;
mod untabled;

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::cells::Cell;
use self::lines::{Line, letters_and_digits};
use self::pieces::{Content, Piece};
pub(crate) use self::rows::{Row, Table};
use self::titles::{Anchor, Use};
use crate::model::{Output, Rows};
use crate::rtf::document::Excerpt;

/// A table, listing or figure with all that belongs to it.
pub(crate) struct Exhibit {
    /// Text that stood above the caption.
    pub lead: Vec<Excerpt>,
    pub caption: Option<Caption>,
    pub items: Vec<Item>,
}

pub(crate) struct Caption {
    /// With its words as the report has them: "TABLE 14.3.1".
    pub label: Option<(CaptionLabel, Excerpt)>,
    /// What follows the label, with any space or colon between them.
    pub title: Excerpt,
}

pub(crate) struct CaptionLabel {
    /// "Table", "Figure" or the like. It is one of the vocabulary's, and never the user's own text.
    pub word: String,
    /// In ASCII. Empty if it is a field with no value.
    pub number: String,
    /// Of the label as it is written, in bytes.
    length: usize,
}

pub(crate) enum Item {
    /// A BY line, or a title that is not part of the caption.
    Subtitle(Excerpt),
    Table(Box<Table>),
    /// A paragraph outside the tables, or a figure.
    Text(Excerpt),
    /// A monospaced line whose spaces make its columns.
    Typed(Excerpt),
    Note(Excerpt),
}

impl Item {
    pub(crate) fn table(&self) -> Option<&Table> {
        if let Self::Table(table) = self { Some(table) } else { None }
    }
}

type Anchored<'r> = (Piece<'r>, Option<Anchor>);

impl Output<'_> {
    pub(crate) fn exhibits(self) -> Vec<Exhibit> {
        let mut outputs: Vec<Vec<Anchored>> = Vec::new();
        for mut piece in pieces::of(self) {
            let anchor = self.anchor(&mut piece.above, &piece.by_lines);
            let piece = (piece, anchor);
            match outputs.last_mut().filter(|output| goes_on(output, &piece)) {
                Some(output) => output.push(piece),
                None => outputs.push(vec![piece]),
            }
        }
        outputs.into_iter().map(|output| self.exhibit(output)).collect()
    }

    fn exhibit(self, output: Vec<Anchored>) -> Exhibit {
        let (pieces, anchors): (Vec<_>, Vec<_>) = output.into_iter().unzip();
        let (first, anchor) = (&pieces[0], anchors.into_iter().next().flatten());
        // A later page may lack the titles altogether. It then says nothing against any of them.
        let anchor_key = anchor.as_ref().map(|anchor| &first.above[anchor.position].key);
        let is_titled = |piece: &&Piece| match anchor_key {
            Some(key) => piece.above.iter().any(|line| line.key == *key),
            None => true,
        };
        let in_all_titles = in_all(pieces.iter().filter(is_titled).map(|piece| &piece.above[..]));
        // Unless it has lines of its own. "Rank Sums" over the first table then answers to "Tests"
        // over the second.
        let untitled = pieces.iter().filter(|piece| !is_titled(piece));
        let replaced = untitled.map(|piece| piece.above.len()).max().unwrap_or(0);
        let after_anchor = &first.above[anchor.as_ref().map_or(0, |anchor| anchor.position + 1)..];
        let is_replaced =
            |line: &Line| after_anchor.iter().rev().take(replaced).any(|old| old.key == line.key);
        let holds_throughout = |line: &Line| {
            in_all_titles(line)
                && !is_replaced(line)
                && !first.by_lines.contains(&letters_and_digits(line.words.text()))
        };
        let uses = titles::uses(&first.above, anchor.as_ref(), holds_throughout);
        let used_as = |kind: Use| {
            first.above.iter().zip(&uses).filter(move |(_, it)| **it == kind).map(|(line, _)| line)
        };
        let caption_lines: Vec<_> = used_as(Use::Caption).collect();
        let said = first.above.iter().zip(&uses);
        let said = said.filter(|(old, it)| **it != Use::Subtitle || holds_throughout(old));
        let said = FxHashSet::from_iter(said.map(|(old, _)| &old.key));
        let in_all_notes = in_all(pieces.iter().map(|piece| &piece.below[..]));
        let mut items = Vec::new();
        for (position, piece) in pieces.iter().enumerate() {
            let subtitles: Vec<_> = match position.checked_sub(1).map(|before| &pieces[before]) {
                None => used_as(Use::Subtitle).collect(),
                Some(before) => {
                    let kept = before.above.iter().zip(&piece.above);
                    let kept = kept.take_while(|(old, new)| is_same_print(before, piece, old, new));
                    piece.above[kept.count()..]
                        .iter()
                        .filter(|line| !said.contains(&line.key))
                        .collect()
                }
            };
            items.extend(subtitles.into_iter().map(|line| Item::Subtitle(line.words.clone())));
            items.extend(piece.spanning.clone().map(Item::Typed));
            match &piece.content {
                Content::Rows(segments) => items.extend(self.in_text_table(segments)),
                Content::Loose(blocks) => self.add_loose(blocks.clone(), &mut items),
            }
            let comes_later = |line: &&Line| {
                pieces.get(position + 1).is_some_and(|next| {
                    in_all_notes(line)
                        || next.below.iter().any(|other| is_same_print(piece, next, line, other))
                })
            };
            let notes = piece.below.iter().filter(|line| !comes_later(line));
            items.extend(notes.map(|line| Item::Note(line.words.clone())));
        }
        Exhibit {
            lead: used_as(Use::Lead).map(|line| line.words.clone()).collect(),
            caption: titles::caption(&caption_lines, anchor.and_then(|anchor| anchor.label)),
            items,
        }
    }

    /// Rows of several cells stay a table. One cell across the page is text, as ODS TEXT is.
    fn add_loose(self, blocks: Range<usize>, items: &mut Vec<Item>) {
        let (document, rows) = (self.document, Rows::of(self.document));
        let is_tabular = |block: &usize| {
            !rows.is_full_width(*block) || document.holds_table(rows.cell(*block, 0))
        };
        let blocks = Vec::from_iter(rows.shown_with_rules(blocks).unwrap_or_default());
        for run in blocks.chunk_by(|upper, lower| is_tabular(upper) == is_tabular(lower)) {
            if is_tabular(&run[0]) {
                items.extend(self.loose_table(run[0]..run[0] + run.len()));
                continue;
            }
            let has_columns = |block: &usize| {
                let line = document.monospaced_text(&document.body[*block]);
                line.is_some_and(|line| line.trim().contains("  "))
            };
            let is_typed = run.iter().any(has_columns);
            for block in run {
                let is_typed =
                    is_typed && document.monospaced_text(&document.body[*block]).is_some();
                let excerpts = rows.cell(*block, 0).iter().map(|text| Excerpt::of(document, text));
                for excerpt in excerpts {
                    let is_blank = excerpt.text().trim().is_empty();
                    let follows_text = matches!(items.last(), Some(Item::Typed(last)) if !last.text().trim().is_empty());
                    match (is_typed, is_blank) {
                        (true, _) if !is_blank || follows_text => items.push(Item::Typed(excerpt)),
                        (_, false) => items.push(Item::Text(excerpt)),
                        _ => {}
                    }
                }
            }
        }
    }
}

/// Whether a piece is more of an output, and so needs no caption of its own.
fn goes_on(output: &[Anchored], (piece, anchor): &Anchored) -> bool {
    let Some(anchor) = anchor else { return true };
    let ((first, first_anchor), (last, _)) = (&output[0], &output[output.len() - 1]);
    let is_same = |first_anchor: &Anchor| {
        first.above[first_anchor.position].key == piece.above[anchor.position].key
    };
    let is_beside =
        last.parts[1] == piece.parts[0] || (piece.table.is_some() && last.table == piece.table);
    first_anchor
        .as_ref()
        .is_some_and(|first| is_same(first) || (anchor.label.is_none() && is_beside))
}

/// Whether two pieces have a line because they share the page that prints it.
fn is_same_print(upper: &Piece, lower: &Piece, one: &Line, other: &Line) -> bool {
    upper.parts[1] == lower.parts[0]
        && one.key == other.key
        && one.words.origin.end() == other.words.origin.end()
}

/// A test for whether each of some lists has a line.
fn in_all<'l>(lists: impl Iterator<Item = &'l [Line]>) -> impl Fn(&Line) -> bool {
    let (mut runs, mut count) = (FxHashMap::<&str, usize>::default(), 0);
    for list in lists {
        for line in list {
            let run = runs.entry(&line.key).or_default();
            *run += usize::from(*run == count);
        }
        count += 1;
    }
    move |line| runs.get(line.key.as_str()) == Some(&count)
}

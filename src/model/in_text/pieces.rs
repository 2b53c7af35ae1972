//! Walks a report's pages, and gathers them into pieces: the rows of one panel and BY group, or
//! whatever stands outside the tables. Each has the lines that its own pages print around it.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lines::{Line, Zone, letters_and_digits};
use super::rows::is_placed_by_hand;
use super::untabled::with_titles;
use crate::model::OutputLabel;
use crate::model::markers::Marker;
use crate::model::{Link, Output, Part, Rows, Segment};
use crate::rtf::document::{Block, Document, Excerpt, Margin};
use crate::text::single_spaced;

pub(super) struct Piece<'r> {
    pub content: Content<'r>,
    pub above: Vec<Line>,
    pub below: Vec<Line>,
    /// Headings that spaces or tabs put over its columns, in a line above the table.
    pub spanning: Option<Excerpt>,
    /// The letters and digits of the lines that name its BY group.
    pub by_lines: Vec<String>,
    /// Where the parts start that it begins and ends in.
    pub parts: [usize; 2],
    /// Its position in the report's tables.
    pub table: Option<usize>,
    /// The text of its column headings.
    headings: String,
    /// The keys of the notes that start with each marker.
    marked: FxHashMap<Marker, FxHashSet<String>>,
    /// The keys of the lines in `below`.
    note_keys: FxHashSet<String>,
    /// The keys of the notes that have no marker.
    unmarked: FxHashSet<String>,
}

pub(super) enum Content<'r> {
    /// Each segment with those of its closing rows that are data.
    Rows(Vec<(&'r Segment, Vec<usize>)>),
    /// Text, figures, and rows that are of no table.
    Loose(Range<usize>),
}

/// What a segment has from its whole panel.
struct Membership {
    table: usize,
    /// Where the panel's first segment starts.
    panel: usize,
    by_lines: Vec<String>,
    closing_rows: Vec<usize>,
}

struct Gatherer<'r> {
    output: Output<'r>,
    /// By the first body row of each segment.
    members: FxHashMap<usize, Membership>,
    pieces: Vec<Piece<'r>>,
    /// For each panel, the piece that its next page may go on in.
    open: FxHashMap<usize, usize>,
}

pub(super) fn of(output: Output<'_>) -> Vec<Piece<'_>> {
    let (document, report, mut members) = (output.document, output.report, FxHashMap::default());
    for (table, logical) in report.tables.iter().enumerate() {
        for segments in logical.panels(report) {
            let (legend, panel) = (output.legend(&segments), segments[0].segment.body.start);
            let own = legend.by_lines.into_iter().zip(legend.closing_rows);
            for (at, (by_lines, closing_rows)) in segments.iter().zip(own) {
                let by_lines = by_lines.iter().map(|line| letters_and_digits(line)).collect();
                let membership = Membership { table, panel, by_lines, closing_rows };
                members.insert(at.segment.body.start, membership);
            }
        }
    }
    let mut gatherer = Gatherer { output, members, pieces: Vec::new(), open: FxHashMap::default() };
    for sheet in &report.sheets {
        if !sheet.is_rowless {
            let is_text = sheet.is_prose() && !sheet.is_unread_listing(document);
            for part in &sheet.parts {
                match is_text.then(|| with_titles(Rows::of(document), part)).flatten() {
                    Some(titled) => gatherer.add_loose(&titled, titled.body.clone()),
                    None => gatherer.add_part(part),
                }
            }
        } else if let Some(last) = gatherer.pieces.last_mut().filter(|_| sheet.holds_stray_notes) {
            last.add_notes(output.formatted_lines(
                &document.body[sheet.blocks.clone()],
                Zone::Notes,
                &[],
            ));
        }
    }
    gatherer.pieces
}

impl<'r> Gatherer<'r> {
    fn add_part(&mut self, part: &'r Part) {
        let rows = Rows::of(self.output.document);
        let mut placed: FxHashSet<_> =
            part.segments.iter().flat_map(|segment| segment.captions.clone()).collect();
        placed.extend(part.segments.iter().filter_map(|segment| segment.continuation));
        let (mut next, mut is_empty) = (part.titles.end, part.segments.is_empty());
        let body_end = if part.footnotes.is_empty() { part.body.end } else { part.footnotes.start };
        for segment in part.segments.iter().map(Some).chain([None]) {
            let gap: Vec<_> = (next..segment.map_or(body_end, |at| at.headings.start)).collect();
            for run in gap.split(|block| placed.contains(block)) {
                let blocks = run.first().map_or(0..0, |first| *first..first + run.len());
                if rows.shown(blocks.clone()).next().is_some() {
                    self.add_loose(part, blocks);
                    is_empty = false;
                }
            }
            if let Some(segment) = segment {
                self.add_segment(part, segment);
                placed.extend(segment.notes.clone());
                next = segment.foot.end;
            }
        }
        if is_empty {
            self.add_loose(part, 0..0);
        }
    }

    fn add_loose(&mut self, part: &Part, blocks: Range<usize>) {
        // Rows that went on in the piece before would come to stand above this text.
        self.open.clear();
        let start = part.titles.start;
        let mut piece =
            Piece::new(Content::Loose(blocks), self.titles(part, start, &[], &[]), start);
        piece.add_notes(self.footnotes(part, start));
        self.pieces.push(piece);
    }

    fn add_segment(&mut self, part: &Part, segment: &'r Segment) {
        let (output, document) = (self.output, self.output.document);
        let Some(member) = self.members.remove(&segment.body.start) else { return };
        let (by_lines, headings) = (&member.by_lines, segment.heading_blocks(document));
        let lines = |blocks: Range<usize>, zone| {
            output.formatted_lines(&document.body[blocks], zone, by_lines)
        };
        let mut above = self.titles(part, segment.body.start, &headings, by_lines);
        above.extend(lines(segment.captions.clone(), Zone::ByLines));
        above.extend(lines(segment.titles(document), Zone::Titles));
        let spanning = take_spanning_line(document, segment, &mut above);
        let is_note = |block: &usize| {
            Some(*block) != segment.continuation && !member.closing_rows.contains(block)
        };
        let notes = segment.foot.clone().chain(segment.notes.clone()).filter(is_note);
        let mut below =
            output.formatted_lines(notes.map(|at| &document.body[at]), Zone::Notes, &[]);
        below.extend(self.footnotes(part, segment.body.start));

        let headings = headings.into_iter().map(|row| document.block_text(row));
        let headings = single_spaced(&output.steady(&String::from_iter(headings))).into_owned();
        let says_nothing_new = |open: &usize| {
            let open = &self.pieces[*open];
            let titles = FxHashSet::from_iter(open.above.iter().map(|line| &line.key));
            above.iter().all(|line| titles.contains(&line.key))
                && (headings.is_empty() || open.headings.contains(&headings))
                && !below.iter().any(|line| open.gives_other_meaning(line))
                && !open.has_note_replaced(&below)
        };
        let open = self.open.get(&member.panel).copied().filter(|_| segment.link >= Link::GoesOn);
        let position = open.filter(says_nothing_new).unwrap_or_else(|| {
            let piece = Piece::new(Content::Rows(Vec::new()), above, part.titles.start);
            self.pieces.push(Piece {
                by_lines: member.by_lines,
                table: Some(member.table),
                headings,
                spanning,
                ..piece
            });
            self.pieces.len() - 1
        });
        self.open.insert(member.panel, position);
        let piece = &mut self.pieces[position];
        if let Content::Rows(segments) = &mut piece.content {
            segments.push((segment, member.closing_rows));
        }
        piece.parts[1] = part.titles.start;
        piece.add_notes(below);
    }

    /// The page header of a block, but for any column `headings` in it, and then its part's titles.
    fn titles(
        &self,
        part: &Part,
        block: usize,
        headings: &[&Block],
        by_lines: &[String],
    ) -> Vec<Line> {
        let output = self.output;
        let header = output.margin(block, Margin::Header).iter();
        let header = header.filter(|line| headings.iter().all(|heading| heading.span != line.span));
        let mut lines = output.formatted_lines(header, Zone::PageHeader, by_lines);
        lines.extend(output.formatted_lines(
            &output.document.body[part.titles.clone()],
            Zone::Titles,
            by_lines,
        ));
        lines
    }

    fn footnotes(&self, part: &Part, block: usize) -> Vec<Line> {
        let output = self.output;
        let is_note = |at: &usize| part.segments.last().is_none_or(|s| s.continuation != Some(*at));
        let blocks = part.footnotes.clone().filter(is_note).map(|at| &output.document.body[at]);
        let mut lines = output.formatted_lines(blocks, Zone::Notes, &[]);
        let mut earlier = FxHashSet::default();
        for footer in output.margins(block, Margin::Footer) {
            let mut own = output.formatted_lines(footer, Zone::PageFooter, &[]);
            own.retain(|line| !earlier.contains(&line.key));
            earlier.extend(own.iter().map(|line| line.key.clone()));
            lines.append(&mut own);
        }
        lines
    }
}

/// Takes "    ---- Placebo ----    ---- Active ----" off the titles, and returns it with its spaces.
fn take_spanning_line(
    document: &Document,
    segment: &Segment,
    above: &mut Vec<Line>,
) -> Option<Excerpt> {
    let origin = above.last().filter(|last| !last.is_in_margin)?.words.origin;
    let whole = Excerpt::of(document, &origin);
    let line = whole.text().trim_end().rsplit('\n').next()?;
    let is_spread = ["   ", "\t", "---", "___"].iter().any(|gap| line.trim().contains(gap));
    if !is_spread
        || OutputLabel::starting(line.trim()).is_some()
        || !is_placed_by_hand(document, segment)
    {
        return None;
    }
    let is_of_line =
        |it: &mut Line| it.words.origin.end() == origin.end() && line.contains(it.words.text());
    let taken = std::iter::from_fn(|| above.pop_if(is_of_line)).count();
    (taken > 0).then(|| whole.part(line))
}

/// Whether a line starts with a word in small letters, and so is the rest of the note above.
fn runs_on(line: &Line) -> bool {
    line.key.chars().take(2).filter(|c| c.is_lowercase()).count() == 2
}

fn unmarked_keys(notes: &[Line]) -> impl Iterator<Item = &String> {
    notes.iter().filter(|line| line.marker.is_none() && !runs_on(line)).map(|line| &line.key)
}

impl<'r> Piece<'r> {
    fn new(content: Content<'r>, above: Vec<Line>, part: usize) -> Self {
        let (below, by_lines, spanning, headings, marked, note_keys, unmarked) = Default::default();
        Self {
            content,
            above,
            below,
            by_lines,
            parts: [part; 2],
            spanning,
            table: None,
            headings,
            marked,
            note_keys,
            unmarked,
        }
    }

    /// Whether it has another note with the same marker. If "[a]" is one thing on page 1 and another
    /// on page 2, the two pages cannot share their notes.
    fn gives_other_meaning(&self, note: &Line) -> bool {
        let known = note.marker.as_ref().and_then(|marker| self.marked.get(marker));
        known.is_some_and(|keys| !keys.contains(&note.key))
    }

    /// Whether a page has a new note without a marker, and lacks an old one. With "p = 0.03" under
    /// page 1 and "p = 0.41" under page 2, only its page says which rows each is about.
    fn has_note_replaced(&self, notes: &[Line]) -> bool {
        let keys = FxHashSet::from_iter(unmarked_keys(notes));
        let shared = keys.iter().filter(|key| self.unmarked.contains(**key)).count();
        shared < keys.len() && shared < self.unmarked.len()
    }

    /// Adds those of one page's notes that no earlier page had.
    fn add_notes(&mut self, lines: Vec<Line>) {
        self.unmarked.extend(unmarked_keys(&lines).cloned());
        let (mut opening, mut announces, mut keys) = (String::new(), false, Vec::new());
        for mut line in lines {
            if let Some(marker) = line.marker.clone() {
                self.marked.entry(marker).or_default().insert(line.key.clone());
            }
            // Two notes may both run on into a line "of treatment.", and each needs its own.
            // So does the "1.5" under "Odds ratio:".
            let is_announced = std::mem::replace(&mut announces, line.key.ends_with(':'));
            match runs_on(&line) || is_announced {
                true => line.key = format!("{opening}\n{}", line.key),
                false => opening.clone_from(&line.key),
            }
            if !self.note_keys.contains(&line.key) {
                keys.push(line.key.clone());
                self.below.push(line);
            }
        }
        self.note_keys.extend(keys);
    }
}

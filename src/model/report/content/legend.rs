//! Gathers a table's titles, BY lines and footnotes from all its pages, each once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Output;
use crate::model::Rows;
use crate::model::producer::sas;
use crate::model::report::segment::Link;
use crate::model::report::table::Located;
use crate::model::words::visible::{UNKNOWN_FIELD, as_data};
use crate::model::words::vocabulary;
use crate::rtf::document::{
    Align, Block, CellFormat, Margin, PAGE_COUNT, PAGE_NUMBER, PageKind, SECTION_PAGE_COUNT,
    with_field_names,
};
use crate::text::{given_marks, page_number, unmarked};

/// Before a tab, text no longer than this is a footnote's marker, such as `^{a,b}`.
const LONGEST_MARKER: usize = 6;

pub(crate) struct Legend {
    pub titles: Vec<String>,
    /// For each segment, the lines that name its BY group.
    pub by_lines: Vec<Vec<String>>,
    pub footnotes: Vec<String>,
    /// See [`Output::closing_rows`]. They are not among the footnotes.
    pub closing_rows: Vec<Vec<usize>>,
}

/// One line of a cell or a paragraph, or its part between tabs.
pub(crate) struct ShownLine {
    pub text: String,
    pub align: Align,
}

impl<'a> Output<'a> {
    pub(crate) fn legend(self, panel: &[Located]) -> Legend {
        let groups: Vec<_> = panel.chunk_by(|_, next| next.segment.link >= Link::GoesOn).collect();
        let above: Vec<_> = groups.iter().map(|group| self.lines_above(group[0])).collect();
        let mut titles = above[0].clone();
        let first: Vec<_> = titles.iter().map(|line| self.steady(line)).collect();
        for later in &above[1..] {
            // A title that a later group replaces is a BY line. But a group may simply lack the
            // titles, so drop only as many as it has new lines.
            let later: Vec<_> = later.iter().map(|line| self.steady(line)).collect();
            let new = later.iter().filter(|line| !first.contains(line)).count();
            let lost = first.iter().rev().filter(|line| !later.contains(line)).take(new);
            let lost: Vec<_> = lost.collect();
            titles.retain(|line| !lost.contains(&&self.steady(line)));
        }
        if titles.len() == first.len()
            && titles.last().is_some_and(|last| sas::is_surely_by_line(last))
        {
            titles.pop();
        }
        let common: Vec<_> = titles.iter().map(|line| self.steady(line)).collect();
        let by_lines = groups.iter().zip(above).flat_map(|(group, mut lines)| {
            lines.retain(|line| !common.contains(&self.steady(line)));
            std::iter::repeat_n(lines, group.len())
        });
        let closing_rows = self.closing_rows(panel);
        let footnotes = self.footnotes(panel, &closing_rows);
        Legend { by_lines: by_lines.collect(), titles, footnotes, closing_rows }
    }

    /// For each segment, the full-width closing rows that may be data rather than notes: a stranded
    /// label, an empty group, or a result such as "p = 0.03".
    fn closing_rows(self, panel: &[Located]) -> Vec<Vec<usize>> {
        let rows = Rows::of(self.document);
        let worded = |at: &Located| {
            let (foot, continuation) = (at.segment.foot.clone(), at.segment.continuation);
            rows.shown(foot).filter(move |row| rows.has_words(*row) && Some(*row) != continuation)
        };
        let says_none = |row| vocabulary::says_no_data(&rows.text(row, 0));
        let mut uses = FxHashMap::<_, usize>::default();
        panel
            .iter()
            .flat_map(worded)
            .for_each(|row| *uses.entry(rows.text(row, 0)).or_default() += 1);
        let of_segment = |(index, at): (usize, &Located)| {
            let is_stray = panel.get(index + 1).is_some_and(|next| next.segment.follows_stray_row);
            let is_unsure = |(place, row): &(usize, usize)| {
                let text = rows.text(*row, 0);
                let is_on_each_page = panel.len() > 1 && uses[&text] == panel.len();
                let is_empty_group = *place <= 1 && worded(at).nth(1).is_some_and(says_none);
                let is_of_body = !rows.is_note(*row) && (states_result(&text) || is_empty_group);
                (is_stray && *place == 0)
                    || (is_of_body && !is_on_each_page && self.options.footnotes.is_none())
            };
            worded(at).enumerate().take_while(is_unsure).map(|(_, row)| row).collect()
        };
        panel.iter().enumerate().map(of_segment).collect()
    }

    /// A line without "(continued)", to compare from page to page.
    pub(crate) fn steady(self, line: &str) -> String {
        unmarked(line, &given_marks(self.options))
    }

    fn lines_above(self, at: Located) -> Vec<String> {
        let (Located { part, segment, .. }, document) = (at, self.document);
        let headings = segment.heading_blocks(document);
        let header = self.margin(segment.body.start, Margin::Header).iter();
        let header =
            header.filter(|block| !headings.iter().any(|heading| heading.span == block.span));
        let in_body = [part.titles.clone(), segment.captions.clone(), segment.titles(document)];
        let blocks = header.chain(in_body.into_iter().flat_map(|blocks| &document.body[blocks]));
        blocks.flat_map(|block| self.lines(block)).map(|line| line.text).collect()
    }

    /// The footnotes of all pages. Each kind is gathered in turn, since a page may lack some.
    fn footnotes(self, panel: &[Located], closing_rows: &[Vec<usize>]) -> Vec<String> {
        let (document, mut blocks) = (self.document, Vec::<&Block>::new());
        let kinds: [fn(&Located) -> _; 3] = [
            |at| at.segment.foot.clone(),
            |at| at.segment.notes.clone(),
            |at| at.part.footnotes.clone(),
        ];
        for kind in kinds {
            for (at, closing) in panel.iter().zip(closing_rows) {
                let is_note = |block: &usize| {
                    Some(*block) != at.segment.continuation && !closing.contains(block)
                };
                let notes = kind(at).filter(is_note);
                blocks.extend(notes.map(|block| &document.body[block]));
            }
        }
        if let Some(Located { sheet, .. }) = panel.last() {
            let sheets = &self.report.sheets;
            let next =
                sheets.get(sheets.partition_point(|other| other.blocks.end <= sheet.blocks.end));
            let stray = next.filter(|next| next.holds_stray_notes);
            blocks.extend(stray.into_iter().flat_map(|next| &document.body[next.blocks.clone()]));
        }
        let footers = panel.iter().map(|at| self.margin(at.segment.body.start, Margin::Footer));
        blocks.extend(footers.flatten());
        let (mut read, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let lines = blocks.into_iter().filter(|block| read.insert(block.span));
        let lines = lines.flat_map(|block| self.lines(block)).map(|line| line.text);
        lines.filter(|line| seen.insert(line.clone())).collect()
    }

    /// The page header or footer that the author gave to a body block, wherever it stands now.
    pub(crate) fn margin(self, block: usize, margin: Margin) -> &'a [Block] {
        self.margins(block, margin).first().copied().unwrap_or_default()
    }

    /// That of the section's first page and then that of the others, if they differ and show text.
    pub(crate) fn margins(self, block: usize, margin: Margin) -> Vec<&'a [Block]> {
        let (document, sheets) = (self.document, &self.report.sheets);
        let sheet = sheets.get(sheets.partition_point(|sheet| sheet.blocks.end <= block));
        let moved = sheet.map_or(0..0, |sheet| sheet.moved_margins[margin as usize].clone());
        if !moved.is_empty() {
            return vec![&document.body[moved]];
        }
        let section = document.section_as_stated(document.section_of(block), block + 1);
        let first = section.format.first_page_differs.then_some(PageKind::First);
        let stories = first.into_iter().chain([PageKind::Usual]);
        let stories = stories.filter_map(|page| section.story(margin, page));
        let stories = stories.map(|story| &document.stories[story].blocks[..]);
        let shows = |blocks: &&[Block]| blocks.iter().any(|block| !self.lines(block).is_empty());
        stories.filter(shows).collect()
    }

    /// A block's lines, without page numbers, pictures, and date fields that have no result.
    pub(super) fn lines(self, block: &Block) -> Vec<ShownLine> {
        let (document, mut lines) = (self.document, Vec::new());
        let cells = block.row().map_or(&[][..], |row| &document.row_formats[row.format].cells);
        let shown = document
            .cells_of(block)
            .enumerate()
            .filter(|(cell, _)| !cells.get(*cell).is_some_and(CellFormat::is_covered));
        for paragraph in shown.flat_map(|(_, paragraphs)| paragraphs) {
            let text = as_data(document, std::slice::from_ref(paragraph));
            let token = self.options.page_token.as_deref();
            let text = page_number::masked(&text, token, |found| self.counts_pages(&text, found));
            let align = document.paragraph_formats[paragraph.format].align;
            let pieces = text.split('\n').flat_map(between_tabs).filter_map(|piece| tidy(&piece));
            lines.extend(pieces.map(|text| ShownLine { text, align }));
        }
        lines
    }

    /// Whether what was found in a title or footnote is the page's own number.
    pub(crate) fn counts_pages(self, text: &str, found: &page_number::PageNumber) -> bool {
        (found.stands_alone && !found.is_bare) || self.report.numbering.is_page_number(text, found)
    }
}

/// True of "p = 0.03", but not of "AE = adverse event" or "1 = Mild, 2 = Moderate".
fn states_result(text: &str) -> bool {
    let value = text.split_once(['=', '<', '>']).map_or("", |(_, value)| value.trim());
    let is_of_number = |c: char| c.is_ascii_digit() || " .,-+<>=%()".contains(c);
    value.contains(|c: char| c.is_ascii_digit())
        && value.chars().all(is_of_number)
        && !value.ends_with('.')
}

fn between_tabs(line: &str) -> Vec<String> {
    let mut pieces: Vec<String> = line.trim().split('\t').map(String::from).collect();
    if let [marker, text, ..] = &mut pieces[..]
        && marker.chars().count() <= LONGEST_MARKER
        && marker.chars().filter(|letter| letter.is_alphanumeric()).count() <= 2
        && !marker.contains(PAGE_NUMBER)
    {
        *text = format!("{} {}", marker.trim_end(), text.trim_start());
        pieces.remove(0);
    }
    pieces
}

/// Strips what remains of a page number. `None` if no words are left.
fn tidy(piece: &str) -> Option<String> {
    let mut text = piece.trim().to_owned();
    if text.contains(PAGE_NUMBER) && !text.contains([PAGE_COUNT, SECTION_PAGE_COUNT]) {
        for (open, close) in [("(", ")"), ("[", "]"), ("（", "）"), ("", "")] {
            text = text.replace(&format!("{open}{PAGE_NUMBER}{close}"), "");
        }
        text = text.trim_matches(|c: char| c.is_whitespace() || "-–—,|".contains(c)).into();
    }
    let is_count = text.contains(PAGE_NUMBER)
        && text.split(|c: char| !c.is_alphanumeric()).all(|word| ["", "of"].contains(&word));
    let is_picture = text.starts_with("[picture ") && text.ends_with(']');
    let says_something = text.replace(UNKNOWN_FIELD, "").contains(char::is_alphanumeric);
    (says_something && !is_picture && !is_count).then(|| with_field_names(&text))
}

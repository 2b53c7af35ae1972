//! Reads titles and footnotes as lines with their formats, without page numbers and run stamps.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use crate::model::Output;
use crate::rtf::document::{Align, Block, CellFormat, Excerpt, PAGE_FIELDS, PICTURE};
use crate::text::{is_continued_word, page_number, single_spaced, stamp};

#[derive(Clone)]
pub(super) struct Line {
    pub words: Excerpt,
    /// The same for each copy of it, on whatever page.
    pub key: String,
    pub align: Align,
    /// A blank line, or the edge of the page header, parts it from the one before.
    pub is_apart: bool,
    /// It is the left, middle or right part of a line.
    pub shares_row: bool,
    /// It stood beside a page number or a run stamp.
    pub was_stamped: bool,
    pub is_in_margin: bool,
}

/// Where some lines stand.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Zone {
    PageHeader,
    Titles,
    /// A date and time is a BY value here.
    ByLines,
    Notes,
    PageFooter,
}

impl Output<'_> {
    pub(super) fn formatted_lines<'b>(
        self,
        blocks: impl IntoIterator<Item = &'b Block>,
        zone: Zone,
    ) -> Vec<Line> {
        let (mut lines, mut is_apart) = (Vec::new(), true);
        for block in blocks {
            let mut of_block = self.lines_of_block(block, zone);
            match of_block.first_mut() {
                Some(first) => first.is_apart = std::mem::take(&mut is_apart),
                None => is_apart = true,
            }
            lines.append(&mut of_block);
        }
        lines
    }

    fn lines_of_block(self, block: &Block, zone: Zone) -> Vec<Line> {
        let document = self.document;
        let is_in_margin = matches!(zone, Zone::PageHeader | Zone::PageFooter);
        let is_note = matches!(zone, Zone::Notes | Zone::PageFooter);
        let formats = block.row().map_or(&[][..], |row| &document.row_formats[row.format].cells);
        let is_shown = |cell: &usize| !formats.get(*cell).is_some_and(CellFormat::is_covered);
        let (mut cells, mut was_stamped) = (Vec::new(), false);
        for (_, paragraphs) in document.parts(block).enumerate().filter(|(at, _)| is_shown(at)) {
            let mut lines = Vec::new();
            for paragraph in paragraphs {
                let whole = Excerpt::of(document, paragraph);
                // SAS frames its date, which may be in any language.
                if document.paragraph_formats[paragraph.format].framed && has_year(whole.text()) {
                    continue;
                }
                for line in whole.text().split('\n').map(|line| whole.part(line)) {
                    let words = self.without_pagination(&line, zone);
                    was_stamped |= words.text().len() < line.text().trim().len();
                    let parts = words.text().split(|sign| sign == '\t' && !is_note);
                    let parts = parts.map(|part| words.part(part.trim()));
                    let says_something = |part: &Excerpt| {
                        part.text().contains(|c: char| c.is_alphanumeric() || c == PICTURE)
                            && !is_continued_word(part.text())
                    };
                    let parts: Vec<_> = parts.filter(says_something).collect();
                    let shares_row = parts.len() > 1;
                    lines.extend(parts.into_iter().map(|part| (part, shares_row)));
                }
            }
            if lines.is_empty() && is_note {
                // A marker such as "*" may have a cell of its own.
                let signs = paragraphs.first().map(|first| Excerpt::of(document, first).trimmed());
                let is_marker = |signs: &Excerpt| {
                    (1..=3).contains(&signs.text().chars().count())
                        && !signs.text().contains([PICTURE, '-', '_'])
                        && !signs.text().contains(PAGE_FIELDS)
                        && !was_stamped
                };
                lines.extend(signs.filter(is_marker).map(|signs| (signs, false)));
            }
            cells.extend((!lines.is_empty()).then_some(lines));
        }
        // "a | Safety set" and "TEAE | Treatment-emergent adverse event" are one note each.
        if is_note
            && let [first, second] = &mut cells[..]
            && first.len() == 1
        {
            first[0].0.append_plain("\t");
            first[0].0.append(&second.remove(0).0);
        }
        let has_cells = cells.len() > 1;
        let line = |(words, shares_line): (Excerpt, bool)| Line {
            key: self.steady(&single_spaced(words.text())),
            align: document.paragraph_formats[words.origin.format].align,
            words,
            is_apart: false,
            shares_row: has_cells || shares_line,
            was_stamped,
            is_in_margin,
        };
        cells.into_iter().flatten().map(line).collect()
    }

    /// One line without its page number, its run stamps, and a page header's logo.
    fn without_pagination(self, line: &Excerpt, zone: Zone) -> Excerpt {
        let is_in_margin = matches!(zone, Zone::PageHeader | Zone::PageFooter);
        let logos = line.text().match_indices(PICTURE).filter(|_| is_in_margin);
        let line = line.without(logos.map(|(at, sign)| at..at + sign.len()));
        let (text, token) = (line.text(), self.options.page_token.as_deref());
        let numbers = page_number::places(text, token, |found| self.counts_pages(text, found));
        let line = line.without(numbers.into_iter().map(|number| with_its_signs(text, number)));
        let is_stamp = |text: &str| zone != Zone::ByLines && stamp::is_only_stamps(text);
        if is_stamp(line.text()) {
            return line.slice(0..0);
        }
        // "Sheet {PAGE}"
        let is_page = |text: &str| {
            let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
            text.contains(PAGE_FIELDS) && words.count() <= 2
        };
        let is_cut = |phrase: &Range<usize>| {
            is_page(&line.text()[phrase.clone()]) || is_stamp(&line.text()[phrase.clone()])
        };
        let cuts: Vec<_> = phrases(line.text()).into_iter().filter(is_cut).collect();
        let was_cut = !cuts.is_empty();
        let line = line.without(cuts);
        let fields = line.text().match_indices(PAGE_FIELDS).map(|(at, sign)| at..at + sign.len());
        let line = line.without(fields);
        let is_left_over = |sign: char| sign.is_whitespace() || (was_cut && ";|".contains(sign));
        line.part(line.text().trim_matches(is_left_over))
    }
}

fn has_year(text: &str) -> bool {
    text.split(|sign: char| !sign.is_ascii_digit()).any(|digits| digits.len() == 4)
}

/// A page number with the brackets around it, or the dash that ties it to the end of a title.
fn with_its_signs(text: &str, number: Range<usize>) -> Range<usize> {
    let (before, after) = (&text[..number.start], &text[number.end..]);
    let inside = before.strip_suffix(['(', '[', '（']).zip(after.strip_prefix([')', ']', '）']));
    let (before, after) = inside.unwrap_or((before, after));
    let is_tie = |sign: char| after.trim().is_empty() && " -–—,|".contains(sign);
    before.trim_end_matches(is_tie).len()..text.len() - after.len()
}

/// The parts of a line between wide gaps, each with the gap after it. A label stays with its value.
fn phrases(text: &str) -> Vec<Range<usize>> {
    static GAP: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"[^:\s](?:\s*[\t;|]|\s\s)[\s|]*").expect("the pattern is valid")
    });
    let (ends, mut start) = (GAP.find_iter(text).map(|gap| gap.end()), 0);
    ends.chain([text.len()]).map(|end| std::mem::replace(&mut start, end)..end).collect()
}

//! Reads titles and footnotes as lines with their formats, without page numbers and run stamps.

use std::ops::Range;
use std::sync::LazyLock;

use nom::Offset;
use regex::Regex;
use rustc_hash::FxHashMap;

use crate::model::Output;
use crate::model::markers::{self, Marker};
use crate::rtf::Field;
use crate::rtf::document::{
    Align, Block, CellFormat, Document, Excerpt, Landmark, PAGE_FIELDS, PICTURE, Paragraph,
    is_typed_rule,
};
use crate::text::{is_continued_word, page_number, single_spaced, stamp};

#[derive(Clone)]
pub(super) struct Line {
    pub words: Excerpt,
    /// The same for each copy of it, on whatever page.
    pub key: String,
    /// The "[a]" with which it starts.
    pub marker: Option<Marker>,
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

impl Zone {
    fn is_in_margin(self) -> bool {
        matches!(self, Self::PageHeader | Self::PageFooter)
    }

    fn is_below(self) -> bool {
        matches!(self, Self::Notes | Self::PageFooter)
    }
}

impl Output<'_> {
    /// `by_lines` are the letters and digits of the lines that name the BY group. Those are no run
    /// stamps, even if one reads "Run date: 14MAR2026".
    pub(super) fn formatted_lines<'b>(
        self,
        blocks: impl IntoIterator<Item = &'b Block>,
        zone: Zone,
        by_lines: &[String],
    ) -> Vec<Line> {
        let (mut lines, mut is_apart) = (Vec::new(), true);
        for block in blocks {
            let mut of_block = self.lines_of_block(block, zone, by_lines);
            match of_block.first_mut() {
                Some(first) => first.is_apart = std::mem::take(&mut is_apart),
                None => is_apart = true,
            }
            lines.append(&mut of_block);
        }
        lines
    }

    fn lines_of_block(self, block: &Block, zone: Zone, by_lines: &[String]) -> Vec<Line> {
        let document = self.document;
        let formats = block.row().map_or(&[][..], |row| &document.row_formats[row.format].cells);
        let is_shown = |cell: &usize| !formats.get(*cell).is_some_and(CellFormat::is_covered);
        let (mut cells, mut was_stamped) = (Vec::new(), false);
        for (_, paragraphs) in document.parts(block).enumerate().filter(|(at, _)| is_shown(at)) {
            let mut lines = Vec::new();
            for paragraph in paragraphs {
                was_stamped |= self.add_lines(paragraph, zone, by_lines, &mut lines);
            }
            cells.extend((!lines.is_empty()).then_some(lines));
        }
        // "a | Safety set" and "TEAE | Treatment-emergent adverse event" are one note each.
        if let ([first, second], true) = (&mut cells[..], zone.is_below())
            && let [first] = &mut first[..]
        {
            let second = second.remove(0);
            first.words.append_plain("\t");
            first.words.append(&second.words);
            first.key = format!("{} {}", first.key, second.key);
        }
        let has_cells = cells.len() > 1;
        let lines = cells.into_iter().flatten();
        lines
            .map(|line| Line { shares_row: has_cells || line.shares_row, was_stamped, ..line })
            .collect()
    }

    /// Returns whether the paragraph had a page number or a run stamp.
    fn add_lines(
        self,
        paragraph: &Paragraph,
        zone: Zone,
        by_lines: &[String],
        lines: &mut Vec<Line>,
    ) -> bool {
        let (document, mut was_stamped) = (self.document, false);
        let (whole, format) =
            (Excerpt::of(document, paragraph), &document.paragraph_formats[paragraph.format]);
        // SAS frames its date, which may be in any language.
        if format.framed && has_year(whole.text()) {
            return false;
        }
        let whole =
            if zone.is_in_margin() { without_style_references(document, &whole) } else { whole };
        let markers =
            FxHashMap::from_iter(markers::find(document, std::slice::from_ref(paragraph)));
        for line in whole.text().split('\n').map(str::trim) {
            let words = self.without_pagination(&whole.part(line), zone, by_lines);
            was_stamped |= words.text().len() < line.len();
            let parts = words.text().split(|sign| sign == '\t' && !zone.is_below()).map(str::trim);
            let parts: Vec<_> = parts.filter(|part| says_something(part, zone)).collect();
            lines.extend(parts.iter().map(|part| Line {
                words: words.part(part),
                key: self.steady(&single_spaced(part)),
                marker: markers.get(&whole.text().offset(line)).cloned(),
                align: format.align,
                is_apart: false,
                shares_row: parts.len() > 1,
                was_stamped: false,
                is_in_margin: zone.is_in_margin(),
            }));
        }
        was_stamped
    }

    /// One line without its page number, its run stamps, and a page header's logo.
    fn without_pagination(self, line: &Excerpt, zone: Zone, by_lines: &[String]) -> Excerpt {
        let logos = line.text().match_indices(PICTURE).filter(|_| zone.is_in_margin());
        let line = line.without(logos.map(|(at, sign)| at..at + sign.len()));
        let (text, token) = (line.text(), self.options.page_token.as_deref());
        let numbers = page_number::places(text, token, |found| self.counts_pages(text, found));
        let line = line.without(numbers.into_iter().map(|number| with_its_signs(text, number)));
        let is_stamp = |text: &str| {
            zone != Zone::ByLines
                && stamp::is_only_stamps(text)
                && !by_lines.iter().any(|by_line| by_line.contains(&letters_and_digits(text)))
        };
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

/// A STYLEREF shows text of each page's own body, but the file stores only that of one page.
fn without_style_references(document: &Document, text: &Excerpt) -> Excerpt {
    let is_reference =
        |field: &&Landmark| Field::parse(&document.landmark_text(field)).name == "STYLEREF";
    let (mut start, mut cuts) = (0, Vec::new());
    for (run, words) in text.runs() {
        let mut fields = document.fields_at(run.source.range(), true).filter(is_reference);
        if fields.any(|field| field.result().contains(&run.source.end())) {
            cuts.push(start..start + words.len());
        }
        start += words.len();
    }
    text.without(cuts)
}

/// False for a typed rule and for "(continued)". A bare "Continued" above a table may be a BY value.
fn says_something(text: &str, zone: Zone) -> bool {
    let is_mark =
        is_continued_word(text) && (zone.is_below() || !text.starts_with(char::is_alphabetic));
    let is_punctuation = |sign: char| sign.is_whitespace() || "-–—_=|.,:;[]()".contains(sign);
    !is_mark && !is_typed_rule(text) && !text.chars().all(is_punctuation)
}

pub(super) fn letters_and_digits(text: &str) -> String {
    text.chars().filter(|sign| sign.is_alphanumeric()).flat_map(char::to_lowercase).collect()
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

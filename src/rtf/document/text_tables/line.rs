//! One monospaced line, as phrases at character positions.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

/// `ƒ` is the byte that the font SAS Monospace draws as a rule.
const RULE_SIGNS: [char; 7] = ['-', '_', '=', 'ƒ', '─', '—', '–'];
/// The sides of a box, as PROC TABULATE draws it in ASCII and in SAS Monospace.
pub(super) const BARS: [char; 3] = ['|', '‚', '│'];
/// Where a box's rules and sides meet.
const CORNERS: &str = "+„…†‡ˆ‰Š‹Œ┼";
const SHORTEST_RULE: usize = 8;

/// Words that no more than one space parts.
pub(super) struct Phrase<'t> {
    pub text: &'t str,
    /// In characters from the left margin.
    pub at: Range<usize>,
}

/// Whether a line has only dashes, underscores or the like, in one stretch or in one for each column.
pub(crate) fn is_typed_rule(line: &str) -> bool {
    let is_drawing =
        |sign: char| RULE_SIGNS.contains(&sign) || BARS.contains(&sign) || CORNERS.contains(sign);
    line.chars().all(|sign| sign == ' ' || is_drawing(sign))
        && line.chars().filter(|sign| RULE_SIGNS.contains(sign)).count() >= SHORTEST_RULE
}

/// A Chinese character takes two positions.
fn width(letter: char) -> usize {
    letter.width().unwrap_or(1).max(1)
}

/// The position and the byte offset of each character, and last those of the line's end.
pub(crate) fn positions(line: &str) -> impl Iterator<Item = (usize, usize)> {
    let widths = line.char_indices().map(|(offset, letter)| (offset, width(letter)));
    widths.chain([(line.len(), 0)]).scan(0, |position, (offset, width)| {
        Some((std::mem::replace(position, *position + width), offset))
    })
}

/// Two spaces or a bar end a phrase, and so does one space whose position `is_gutter`.
pub(super) fn phrases(line: &str, is_gutter: impl Fn(usize) -> bool) -> Vec<Phrase<'_>> {
    let mut phrases: Vec<Phrase> = Vec::new();
    let (mut start, mut follows_bar) = (0, false);
    for ((position, offset), letter) in positions(line).zip(line.chars()) {
        follows_bar |= BARS.contains(&letter);
        if letter.is_whitespace() || BARS.contains(&letter) {
            continue;
        }
        let (end, bytes_end) = (position + width(letter), offset + letter.len_utf8());
        let is_parted = std::mem::take(&mut follows_bar);
        let goes_on = |last: &&mut Phrase| {
            last.at.end == position || (last.at.end + 1 == position && !is_gutter(last.at.end))
        };
        match phrases.last_mut().filter(|last| !is_parted && goes_on(last)) {
            Some(last) => (last.text, last.at.end) = (&line[start..bytes_end], end),
            None => {
                start = offset;
                phrases.push(Phrase { text: &line[start..bytes_end], at: position..end });
            }
        }
    }
    phrases
}

impl Phrase<'_> {
    /// "12.5" and "3 (10%)", but not "10 mg".
    pub(super) fn is_number(&self) -> bool {
        self.text.contains(char::is_numeric) && !self.text.contains(char::is_alphabetic)
    }

    /// "Program: t_ae.sas", "H = High" and "Page 1 of 3" stand around a table, where they may line up by chance.
    pub(super) fn is_remark(&self) -> bool {
        let is_page = |number: &str| number.starts_with(|c: char| !c.is_alphabetic());
        self.text.contains(": ")
            || self.text.ends_with(':')
            || (self.text.contains(" = ") && !self.text.contains('('))
            || self.text.strip_prefix("Page ").is_some_and(is_page)
    }

    /// "Treatment: Placebo", as a LINE statement writes it across the table.
    pub(super) fn names_value(&self) -> bool {
        self.text.split_once(": ").is_some_and(|(_, value)| !value.starts_with('('))
    }

    /// The positions among `headings` of those that it stands under, wholly or in part.
    pub(super) fn under(&self, headings: &[Range<usize>]) -> Range<usize> {
        let first = headings.partition_point(|heading| heading.end <= self.at.start);
        first..headings.partition_point(|heading| heading.start < self.at.end).max(first)
    }
}

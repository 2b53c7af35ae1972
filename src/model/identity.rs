//! An output's kind, number and title, as its own titles give them.

use super::legend::{LegendReader, ShownLine};
use super::line::MOST_LINES;
use super::vocabulary::{self, OutputKind};
use super::{Rows, given_marks, without_continued};
use crate::rtf::document::{Block, Margin};

/// Of the lines under an output's number, no more than this are its title.
const MOST_TITLE_LINES: usize = 5;
/// What may stand between a number and its title.
const SEPARATORS: &str = ".:-–—|：．、，,";
/// A title's line that ends in one of these goes on in the next.
const LINKING_WORDS: [&str; 11] =
    ["and", "or", "of", "by", "in", "for", "with", "to", "the", "from", "at"];

pub(crate) struct Identity {
    /// Such as "Table 14.3.1".
    pub label: String,
    pub title: String,
}

/// The start of a line such as "Table 14.3.1 Adverse Events".
#[derive(Debug, PartialEq)]
pub(crate) struct OutputLabel<'t> {
    /// As it is written, through the number.
    pub text: &'t str,
    /// The word straight before the number, in lower case.
    pub word: String,
    /// In ASCII.
    pub number: String,
    kind: OutputKind,
}

impl<'t> OutputLabel<'t> {
    pub(crate) fn starting(line: &'t str) -> Option<Self> {
        let (kind, word, rest) = vocabulary::output_word(line)?;
        let rest = rest.trim_start_matches(|c: char| c.is_whitespace() || ".:#：".contains(c));
        let rest = rest.strip_prefix("No.").unwrap_or(rest).trim_start();
        let number = leading_number(rest)?;
        let after: usize = rest.chars().take(number.len()).map(char::len_utf8).sum();
        let text = &line[..line.len() - rest.len() + after];
        Some(Self { text, word: word.to_lowercase(), number, kind })
    }

    /// Of a line such as "16.2.1 Discontinued Subjects". Two parts could be a dose, and four digits
    /// a year.
    fn without_kind(line: &'t str) -> Option<Self> {
        let number = leading_number(line).filter(|number| line.starts_with(number))?;
        let is_part = |part: &str| {
            (1..=3).contains(&part.len()) && part.starts_with(|c: char| c.is_ascii_digit())
        };
        let (text, title) = line.split_at(number.len());
        let is_number = number.split('.').count() >= 3 && number.split('.').all(is_part);
        (is_number
            && title.trim_start_matches([' ', ':', '.', '-']).starts_with(char::is_alphabetic))
        .then_some(Self { text, word: String::new(), number, kind: OutputKind::Table })
    }

    pub(crate) fn is_figure(&self) -> bool {
        self.kind == OutputKind::Figure
    }
}

/// The number with which `text` starts, such as "14.3.1", "14-3.01a" or "A2", letter for letter.
pub(crate) fn leading_number(text: &str) -> Option<String> {
    let ascii = |letter: char| match letter {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(letter) - 0xfee0).unwrap_or(letter),
        '\u{2010}'..='\u{2013}' | '\u{2212}' => '-',
        _ => letter,
    };
    let letters: String = text.chars().take(64).map(ascii).take_while(char::is_ascii).collect();
    let mut end = 0;
    for part in letters.split_inclusive(['.', '-', '_']) {
        let start = if end == 0 { 0 } else { end + 1 };
        let word = part.split(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
        let is_short = word.bytes().filter(u8::is_ascii_alphabetic).count() <= 3;
        let is_part = match word.contains(|c: char| c.is_ascii_digit()) {
            true => is_short,
            // A letter counts after a number, as in "14.1.a", and before one, as in "A.1".
            false if end > 0 => word.len() == 1 && letters.as_bytes()[end] == b'.',
            false => (1..=3).contains(&word.len()) && word == word.to_ascii_uppercase(),
        };
        // The title may follow with no space.
        let length =
            if is_part { word.len() } else { word.bytes().take_while(u8::is_ascii_digit).count() };
        if length > 0 {
            end = start + length;
        }
        if length == 0 || length + 1 != part.len() {
            break;
        }
    }
    Some(letters[..end].to_owned()).filter(|number| number.contains(|c: char| c.is_ascii_digit()))
}

struct TopLine {
    line: ShownLine,
    /// A blank line, or the edge of the page header, parts it from the one before.
    is_apart: bool,
    /// Its row has other cells with text, and an earlier row had the output's number.
    shares_row: bool,
}

impl LegendReader<'_> {
    /// `None` if no title starts with a number.
    pub(crate) fn identity(self) -> Option<Identity> {
        let lines = self.top_lines();
        let at_start = lines.iter().enumerate().map(|(index, top)| (index, top.line.text.as_str()));
        // In a listing's fixed font, spaces do the work of tabs.
        let after_gap = at_start.clone().flat_map(|(index, text)| {
            let gaps =
                ["  ", " | ", " - "].into_iter().flat_map(move |gap| text.match_indices(gap));
            gaps.map(move |(at, gap)| (index, text[at + gap.len()..].trim_start()))
        });
        let with_kind = at_start
            .clone()
            .chain(after_gap)
            .map(|(index, text)| (index, text, OutputLabel::starting(text)));
        let alone = at_start.filter(|(index, _)| !lines[*index].shares_row);
        let alone = alone.map(|(index, text)| (index, text, OutputLabel::without_kind(text)));
        let (index, label, rest) = with_kind.chain(alone).find_map(|(index, text, label)| {
            let label = label?;
            let rest = without_continued(&text[label.text.len()..], &given_marks(self.options));
            let rest =
                rest.trim_start_matches(|c: char| c.is_whitespace() || SEPARATORS.contains(c));
            // "Table 2 shows the wages."
            let is_sentence = rest.starts_with(char::is_lowercase) && rest.ends_with('.');
            let is_under_text = lines[index].is_apart && index >= MOST_LINES;
            (!is_sentence && (!is_under_text || label.kind == OutputKind::Figure))
                .then_some((index, label, rest))
        })?;
        Some(Identity { label: single_spaced(label.text), title: self.title(&lines, index, rest) })
    }

    /// The lines of the first page's header, and all above its first table's rows.
    fn top_lines(self) -> Vec<TopLine> {
        let (document, rows) = (self.document, Rows::of(self.document));
        let Some(part) = self.report.parts().next() else { return Vec::new() };
        let end = match self.report.segments().next() {
            Some(first) => {
                let body = first.body.clone().take(MOST_TITLE_LINES);
                let titles = body.take_while(|row| rows.is_full_width(*row)).count();
                let is_untitled = first.columns == 1 || first.headings.is_empty();
                if is_untitled { first.body.start + titles } else { first.headings.end }
            }
            None => part.blocks().end,
        };
        let header = self.margin(part.titles.start, Margin::Header);
        let mut lines: Vec<TopLine> = Vec::new();
        for blocks in [header, &document.body[part.titles.start.min(end)..end]] {
            let mut is_apart = true;
            for block in blocks.iter().take(4 * MOST_LINES) {
                let (own, shares_row) = (self.lines(block), self.filled_cells(block) > 1);
                is_apart |= own.is_empty();
                lines.extend(own.into_iter().map(|line| TopLine {
                    line,
                    is_apart: std::mem::take(&mut is_apart),
                    shares_row,
                }));
            }
        }
        lines
    }

    fn filled_cells(self, block: &Block) -> usize {
        self.document.parts(block).filter(|cell| !self.document.is_blank(cell)).count()
    }

    /// `rest` is what follows the number on line `index`.
    fn title(self, lines: &[TopLine], index: usize, rest: &str) -> String {
        // What only some of the output's pages say would be false of the whole.
        let legends = self.report.panels().map(|panel| self.legend(&panel));
        let legends: Vec<_> = legends.collect();
        let named = &lines[index].line.text;
        let holds_throughout = |text: &String| {
            let is_known = legends.first().is_some_and(|first| first.titles.contains(text));
            legends.iter().all(|legend| {
                !legend.by_lines[0].contains(text)
                    && (!is_known || legend.titles.contains(text) || !legend.titles.contains(named))
            })
        };
        let (mut title, mut align) = (single_spaced(rest), lines[index].line.align);
        for (step, below) in lines[index + 1..].iter().take(MOST_TITLE_LINES).enumerate() {
            let text = &below.line.text;
            let is_beside = step == 0 && lines[index].shares_row;
            let goes_on = !below.is_apart && below.line.align == align;
            if OutputLabel::starting(text).is_some()
                || (below.shares_row && !is_beside)
                || !(title.is_empty() || goes_on)
            {
                break;
            }
            if holds_throughout(text) {
                join(&mut title, &single_spaced(text));
                align = below.line.align;
            }
        }
        let above = index.checked_sub(1).map(|above| &lines[above]);
        let above = above.filter(|above| above.line.align == align && !above.shares_row);
        match above.filter(|_| title.is_empty() && !lines[index].is_apart) {
            Some(above) => single_spaced(&above.line.text),
            None => title,
        }
    }
}

fn join(title: &mut String, line: &str) {
    let last_word = title.rsplit(' ').next().unwrap_or_default();
    let is_wrapped = line.starts_with(|c: char| c.is_lowercase() || "([（-–—".contains(c))
        || title.ends_with([',', ':', ';', '-', '–', '—', '.'])
        || LINKING_WORDS.iter().any(|word| word.eq_ignore_ascii_case(last_word));
    if !title.is_empty() {
        title.push_str(if is_wrapped { " " } else { " - " });
    }
    title.push_str(line);
}

fn single_spaced(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_ends_with_its_number() {
        for (line, text, number) in [
            ("Table 14.3.1", "Table 14.3.1", "14.3.1"),
            ("TABLE 14.10. Vital Signs", "TABLE 14.10", "14.10"),
            ("Table 14-3.01a: ADAS", "Table 14-3.01a", "14-3.01a"),
            ("Listing 16.2.7-Adverse Events", "Listing 16.2.7", "16.2.7"),
            ("Table 14.1Demographics", "Table 14.1", "14.1"),
            ("Table 1-A Summary", "Table 1", "1"),
            ("Post-text Table A.2.b Wages", "Post-text Table A.2.b", "A.2.b"),
            ("Fig. 2 Survival", "Fig. 2", "2"),
            ("表14.1.1人口学特征", "表14.1.1", "14.1.1"),
            ("図　１４．２－１　生存曲線", "図　１４．２－１", "14.2-1"),
            ("一覧表 16.2.1", "一覧表 16.2.1", "16.2.1"),
        ] {
            let label = OutputLabel::starting(line).expect(line);
            assert_eq!((label.text, label.number.as_str()), (text, number));
        }
        for line in ["Table of 3 arms", "Tablets 20", "See Table 3", "Table ALL", "表示 3", "Table"]
        {
            assert_eq!(OutputLabel::starting(line), None, "{line}");
        }
    }
}

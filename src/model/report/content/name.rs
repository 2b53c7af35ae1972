//! An output's kind, number and title, as its own titles give them.

use super::Output;
use super::legend::ShownLine;
use crate::model::report::part::Part;
use crate::model::words::vocabulary;
use crate::model::{MOST_LINES, OutputLabel, Rows};
use crate::rtf::document::{Block, Margin};
use crate::text::page_number::refers_elsewhere;
use crate::text::{given_marks, single_spaced, without_continued};

/// Of the lines under an output's number, no more than this are its title.
pub(crate) const MOST_TITLE_LINES: usize = 5;
/// What may stand between a number and its title.
const SEPARATORS: &str = ".:-–—|：．、，,";
/// A title's line that ends in one of these goes on in the next.
const LINKING_WORDS: [&str; 11] =
    ["and", "or", "of", "by", "in", "for", "with", "to", "the", "from", "at"];

pub(crate) struct OutputName {
    /// Such as "Table 14.3.1".
    pub label: String,
    pub title: String,
    /// The first different label in the file, if it holds several outputs.
    pub other_label: Option<String>,
}

pub(crate) struct TopLine {
    pub line: ShownLine,
    /// A blank line, or the edge of the page header, parts it from the one before.
    pub is_apart: bool,
    /// Its row has other cells with text.
    pub shares_row: bool,
}

impl Output<'_> {
    /// `None` if no title starts with a number.
    pub(crate) fn name(self) -> Option<OutputName> {
        // A title page may come before the first table.
        let untabled = self.report.parts().take_while(|part| part.segments.is_empty()).count();
        let tops: Vec<_> = self.report.parts().map(|part| self.top_lines(part)).collect();
        let labelled =
            tops.iter().enumerate().filter_map(|(at, lines)| Some((at, lines, self.label(lines)?)));
        let labelled: Vec<_> = labelled.collect();
        let (_, lines, (index, label, rest)) =
            labelled.first().filter(|(at, ..)| *at <= untabled)?;
        let is_own =
            |other: &OutputLabel| (&other.word, &other.number) == (&label.word, &label.number);
        let other = labelled.iter().map(|(_, _, (_, other, _))| other).find(|other| !is_own(other));
        let own_figures =
            labelled.iter().filter(|(at, _, (_, other, _))| *at < untabled && is_own(other));
        let own_figures: Vec<_> = own_figures.map(|(_, lines, _)| &lines[..]).collect();
        let title = self.title(lines, (*index, rest), &own_figures);
        let other_label = other.map(|other| single_spaced(other.text).into_owned());
        Some(OutputName { label: single_spaced(label.text).into_owned(), title, other_label })
    }

    /// For an output with no [name](Self::name): the titles of its first table, or else the lines
    /// at the top of its first page.
    pub(crate) fn title_without_number(self) -> String {
        let titles = self.report.panels().next().map(|panel| self.legend(&panel).titles);
        let lines = titles.unwrap_or_else(|| {
            let top = self.report.parts().take(1).flat_map(|part| self.top_lines(part));
            top.map(|top| top.line.text).collect()
        });
        let mut title = String::new();
        let steady = lines.iter().filter(|line| !is_run_time(line)).take(MOST_TITLE_LINES);
        steady.for_each(|line| join(&mut title, &single_spaced(line)));
        title
    }

    /// The index of the line with the output's label, the label, and the rest of that line.
    pub(crate) fn label(self, lines: &[TopLine]) -> Option<(usize, OutputLabel<'_>, &str)> {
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
        let alone = at_start.clone().filter(|(index, _)| !lines[*index].shares_row);
        let alone = alone.map(|(index, text)| (index, text, OutputLabel::without_kind(text)));
        let after_word = at_start.flat_map(|(index, text)| {
            let words = text.match_indices(' ').take(MOST_TITLE_LINES);
            let words = words
                .filter(|(at, _)| !refers_elsewhere(&text[..*at]) && !vocabulary::opens_note(text));
            words.map(move |(at, _)| (index, &text[at + 1..]))
        });
        // After other words, as in "Study 101 Table 14.1.2", it could be a reference, so it comes
        // last.
        let after_word = after_word.map(|(index, text)| {
            let is_named = |label: &OutputLabel| {
                text.starts_with(char::is_uppercase) && label.number.matches('.').count() > 1
            };
            (index, text, OutputLabel::starting(text).filter(is_named))
        });
        let mut found =
            with_kind.chain(alone).chain(after_word).filter_map(|(index, text, label)| {
                let label = label?;
                let rest = without_continued(
                    title_after(&text[label.text.len()..]),
                    &given_marks(self.options),
                );
                // "Table 2 shows the wages."
                let is_sentence = rest.starts_with(char::is_lowercase) && rest.ends_with('.');
                let is_under_text = lines[index].is_apart && index >= MOST_LINES;
                (!is_sentence && (!is_under_text || label.is_figure()))
                    .then_some((index, label, rest))
            });
        let first = found.next()?;
        let is_inner = |(index, label, _): &(usize, OutputLabel, &str)| {
            *index > first.0 && label.is_within(&first.1)
        };
        Some(found.next().filter(is_inner).unwrap_or(first))
    }

    /// The lines of a part's page header, and all above its first table's rows.
    fn top_lines(self, part: &Part) -> Vec<TopLine> {
        let (document, rows) = (self.document, Rows::of(self.document));
        let end = match part.segments.first() {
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
                let (shown, shares_row) = (self.lines(block), self.filled_cells(block) > 1);
                is_apart |= shown.is_empty();
                lines.extend(shown.into_iter().map(|line| TopLine {
                    line,
                    is_apart: std::mem::take(&mut is_apart),
                    shares_row,
                }));
            }
        }
        lines
    }

    fn filled_cells(self, block: &Block) -> usize {
        self.document.cells_of(block).filter(|cell| !self.document.is_blank(cell)).count()
    }

    /// `rest` is what follows the number on line `index`. `figures` are the top lines of the
    /// output's pages that have no table.
    fn title(
        self,
        lines: &[TopLine],
        (index, rest): (usize, &str),
        figures: &[&[TopLine]],
    ) -> String {
        // Leave out a line that only some pages have, such as a BY line.
        let legends = self.report.panels().map(|panel| self.legend(&panel));
        let legends: Vec<_> = legends.collect();
        let named = &lines[index].line.text;
        let holds_throughout = |text: &String| {
            let is_known = legends.first().is_some_and(|first| first.titles.contains(text));
            let has_it = |lines: &&[TopLine]| lines.iter().any(|top| top.line.text == *text);
            figures.iter().all(has_it)
                && legends.iter().all(|legend| {
                    !legend.by_lines[0].contains(text)
                        && (!is_known
                            || legend.titles.contains(text)
                            || !legend.titles.contains(named))
                })
        };
        let (mut title, mut align) = (single_spaced(rest).into_owned(), lines[index].line.align);
        for (step, below) in lines[index + 1..].iter().take(MOST_TITLE_LINES).enumerate() {
            let text = &below.line.text;
            let is_beside = step == 0 && lines[index].shares_row;
            let goes_on = !below.is_apart && below.line.align == align;
            if (OutputLabel::starting(text).is_some() && !title.is_empty())
                || (below.shares_row && !is_beside)
                || !(title.is_empty() || goes_on)
            {
                break;
            }
            if holds_throughout(text) && !is_run_time(text) {
                join(&mut title, &single_spaced(text));
                align = below.line.align;
            }
        }
        let above = index.checked_sub(1).map(|above| &lines[above]);
        let above = above.filter(|above| above.line.align == align && !above.shares_row);
        match above.filter(|_| title.is_empty() && !lines[index].is_apart) {
            Some(above) => single_spaced(&above.line.text).into_owned(),
            None => title,
        }
    }
}

/// Strips the separator between number and title. In "Table 3 -20% Change" the hyphen is a minus.
fn title_after(rest: &str) -> &str {
    let title = rest.trim_start_matches(|c: char| c.is_whitespace() || SEPARATORS.contains(c));
    let before = &rest[..rest.len() - title.len()];
    let is_negative = before.ends_with(" -") && title.starts_with(|c: char| c.is_ascii_digit());
    &rest[before.len() - usize::from(is_negative)..]
}

/// Whether a line has a year and a time of day, as "14MAR2025 09:26" has.
fn is_run_time(line: &str) -> bool {
    let shape: String = line.chars().map(|c| if c.is_ascii_digit() { '0' } else { c }).collect();
    shape.contains("0:00") && shape.contains("0000")
}

fn join(title: &mut String, line: &str) {
    title.extend([joint(title, line), line]);
}

/// What stands between a title and its next line, when they are written as one.
pub(crate) fn joint(title: &str, line: &str) -> &'static str {
    let last_word = title.rsplit(' ').next().unwrap_or_default();
    let is_wrapped = line.starts_with(|c: char| c.is_lowercase() || "([（-–—".contains(c))
        || title.ends_with([',', ':', ';', '-', '–', '—', '.'])
        || LINKING_WORDS.iter().any(|word| word.eq_ignore_ascii_case(last_word));
    match (title, is_wrapped) {
        ("", _) => "",
        (_, true) => " ",
        (_, false) => " - ",
    }
}

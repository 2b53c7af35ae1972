//! A line of text outside a table's grid, with the features from which its role is decided.

use std::ops::Range;

use crate::Options;
use crate::model::Rows;
use crate::model::find::line_look::{Look, Prefix};
use crate::model::producer::sas;
use crate::model::report::author_repeats::AuthorRepeats;
use crate::model::words::vocabulary::{self, OutputKind};
use crate::rtf::document::Align;

/// SAS cuts a title off well before this.
const LONGEST_TITLE: usize = 400;
const FEWEST_WORDS_IN_A_SENTENCE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LineForm {
    /// "Table 14.3.1".
    Name(OutputKind),
    /// It starts with a marker, or with a word such as "Note:".
    Note,
    /// "Site=101", as SAS writes a BY line.
    ByLine,
    /// Running text, flush left and not bold.
    Sentence,
    Other,
}

pub(super) struct ReportLine {
    pub block: usize,
    pub text: String,
    pub form: LineForm,
    pub look: Look,
    pub prefix: Prefix,
    /// Bold or centred.
    pub is_prominent: bool,
    pub half_points: u16,
    pub follows_blank: bool,
    /// SAS's bookmark stands in it, or between it and the table above.
    pub follows_bookmark: bool,
    /// BODYTITLE's footnote group has opened by its end.
    pub is_in_footnote_group: bool,
    /// The author has it on the page before or after as well.
    pub is_repeated: bool,
}

impl ReportLine {
    /// A line for each block that is not blank.
    pub(super) fn all(
        rows: Rows,
        blocks: Range<usize>,
        options: &Options,
        repeats: &AuthorRepeats,
    ) -> Vec<Self> {
        let mut lines = Vec::new();
        let (mut follows_blank, mut follows_bookmark, mut is_in_group) = (false, false, false);
        for block in blocks {
            follows_bookmark |= sas::starts_output(rows, block);
            is_in_group |= sas::opens_footnote_group(rows, block);
            if rows.is_blank(block) {
                follows_blank = true;
                continue;
            }
            let text = rows.block_text(block).trim().to_owned();
            let look = Look::of(rows, block);
            let format = look.format.unwrap_or_default();
            let is_prominent = format.bold || look.align == Align::Center;
            lines.push(Self {
                block,
                form: form(&text, rows.starts_with_marker(block), is_prominent),
                prefix: Prefix::of(&text),
                text,
                look,
                is_prominent,
                half_points: format.half_points,
                follows_blank: std::mem::take(&mut follows_blank),
                follows_bookmark,
                is_in_footnote_group: is_in_group,
                is_repeated: repeats.repeated.contains(&rows.steady_text(block, options)),
            });
        }
        lines
    }

    pub(super) fn names_output(&self) -> bool {
        self.prefix == Prefix::OutputName && self.form != LineForm::Note
    }

    /// Whether it is like "Frequency Missing = 4" or "Convergence criteria met.", with which
    /// procedures close a table.
    pub(super) fn is_statement(&self) -> bool {
        let is_count = |(_, value): (_, &str)| value.starts_with(char::is_numeric);
        self.form == LineForm::Other
            && (self.text.ends_with('.') || self.text.split_once(" = ").is_some_and(is_count))
    }

    /// Whether a reader might miss it at the top of a later page.
    pub(super) fn may_be_title(&self) -> bool {
        self.form != LineForm::Sentence && !self.follows_bookmark && !self.is_statement()
    }

    /// Whether `other` replaces this line, as "Site=102" does "Site=101" and "Table 2" does "Table
    /// 1".
    pub(super) fn is_replaced_by(&self, other: &Self) -> bool {
        self.prefix == other.prefix
            && !matches!(self.prefix, Prefix::FirstWord(_))
            && self.form != LineForm::Note
            && other.form != LineForm::Sentence
            && self.text != other.text
    }
}

fn form(text: &str, starts_with_marker: bool, is_prominent: bool) -> LineForm {
    let length = text.chars().count();
    let has_many_words = text.split_whitespace().nth(FEWEST_WORDS_IN_A_SENTENCE - 1).is_some()
        || (length > 30 && text.ends_with('。'));
    let leads_on = text.ends_with(',') || (text.ends_with(':') && text.split(' ').nth(3).is_some());
    let is_sentence = leads_on || (has_many_words && text.ends_with(['.', '!', '?', ':', '。']));
    let name = vocabulary::output_named(text);
    // "Table 2 shows the wages." is a sentence, where "Table 2. Wages" is a name.
    let reads_on = || {
        let after_number =
            text.split_whitespace().skip_while(|word| word.chars().all(char::is_alphabetic));
        after_number.skip(1).take(1).any(|word| word.starts_with(char::is_lowercase))
    };
    match name {
        Some(output) if !(is_sentence && reads_on()) => LineForm::Name(output),
        _ if starts_with_marker || vocabulary::opens_note(text) => LineForm::Note,
        _ if (is_sentence && !is_prominent) || length > LONGEST_TITLE => LineForm::Sentence,
        _ if sas::is_by_line(text) => LineForm::ByLine,
        _ => LineForm::Other,
    }
}

//! Where "(continued)" goes in a title or label, and which line under a table says only that.

use nom::Offset;

use super::key_refill::Refill;
use super::segment::Segment;
use crate::Options;
use crate::model::Rows;
use crate::model::producer::sas;
use crate::model::words::vocabulary;
use crate::rtf::document::Document;
use crate::text::{given_marks, is_continued_word, page_number, without_continued};

/// The place in a block after which "(continued)" goes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TextEnd {
    pub block: usize,
    pub cell: usize,
    /// How many bytes of the cell's text come before it.
    pub kept: usize,
    /// Its line is like "Table 14.1".
    pub names_output: bool,
}

/// What to add to `text`: nothing if it says so already, and no space before East Asian brackets.
pub(crate) fn continued_suffix(text: &str, wording: &str, options: &Options) -> String {
    let has_own_gap = wording.starts_with(|c: char| c.is_whitespace() || ",;（，".contains(c));
    match without_continued(text, &given_marks(options)) == text.trim() && !wording.is_empty() {
        false => String::new(),
        true if has_own_gap => wording.into(),
        true => format!(" {wording}"),
    }
}

impl Segment {
    /// Where a label's text ends, and what to add there when it is repeated.
    pub(crate) fn continued_label(
        &self,
        rows: Rows,
        label: usize,
        options: &Options,
    ) -> (TextEnd, String) {
        let cell = self.outline.label_cell(rows, label);
        let text = rows.text(label, cell);
        let place =
            TextEnd { block: label, cell, kept: text.trim_end().len(), names_output: false };
        let wording = if self.outline.goes_on(label) { "" } else { &options.continued };
        (place, continued_suffix(&text, wording, options))
    }
}

impl Refill {
    /// What `--continued-keys` adds to the value.
    pub(crate) fn suffix(&self, rows: Rows, options: &Options) -> String {
        let wording = if options.continued_keys { &options.continued[..] } else { "" };
        continued_suffix(&rows.text(self.origin.0, self.origin.1), wording, options)
    }
}

impl TextEnd {
    /// Like [`Self::of_title`], in a page header. SAS's framed date is no title.
    pub(crate) fn of_header(document: &Document, story: usize) -> Option<Self> {
        let rows = Rows::of_story(document, story);
        let titles = (0..rows.blocks.len()).filter(|block| !rows.is_framed(*block));
        Self::of_title(rows, titles)
    }

    /// The end of the line that names the output, such as "Table 14.1", or else of the first title.
    pub(crate) fn of_title(rows: Rows, titles: impl Iterator<Item = usize>) -> Option<Self> {
        let mut first = None;
        for block in titles {
            for cell in 0..rows.cell_count(block) {
                let text = rows.text(block, cell);
                for line in text.split(['\n', '\t']) {
                    let words = &line[..page_number::all(line)
                        .next()
                        .map_or(line.len(), |found| found.whole.start)];
                    let words = words.trim_end_matches(|c: char| c.is_whitespace() || c == '(');
                    let names_output = vocabulary::output_named(words).is_some();
                    let kept = (*text).offset(words) + words.len();
                    let place = Self { block, cell, kept, names_output };
                    if names_output {
                        return Some(place);
                    }
                    first = first.or(words.contains(char::is_alphabetic).then_some(place));
                }
            }
        }
        first
    }
}

/// Whether a block under a table says only that the table goes on.
pub(crate) fn is_continuation_line(rows: Rows, block: usize, options: &Options) -> bool {
    let text = rows.block_text(block);
    let text = text.trim();
    let is_given = options.continued_below.as_deref().is_some_and(|given| given.trim() == text);
    let is_bracketed = text.starts_with(['(', '（']) && text.ends_with([')', '）']);
    is_given
        || is_continued_word(text)
        || (sas::follows_tagset_rule(rows, block)
            && is_bracketed
            && !text.contains(char::is_numeric))
}

//! Checks the finished file against the original, whatever passes lie between them.
//!
//! It proves the five points of `docs/reference/verification.md`. Of the options it knows only what they
//! allow to change.

mod breaks;
mod content;
mod first_reading;
mod margins;
mod numbers;
mod shown_numbers;

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use self::first_reading::text_lines;
use super::reading::{Line, Reading, Wording};
use crate::layout::Layout;
use crate::rtf::document::Document;
use crate::rtf::escapes;
use crate::rtf::mark::LayerMap;
use crate::{Error, Options};

pub(crate) use self::first_reading::FirstReading;
pub(crate) use self::shown_numbers::{ShownNumber, wrong_numbers};

/// Both versions of a report.
struct BeforeAndAfter<'a> {
    old: &'a FirstReading,
    new: &'a Reading<'a>,
    layout: &'a Layout<'a>,
    options: &'a Options,
    /// The output's lines of text outside its tables' columns, made comparable.
    notes: OnceCell<FxHashSet<String>>,
}

/// For each body block of the original, its position in the output. `None` if it is blank or gone.
type Places = [Option<u32>];

impl FirstReading {
    /// `layout` is Word's of the finished file, and `wrong` are its [`wrong_numbers`]. `maps` are
    /// those of all its layers, from the top down.
    pub(crate) fn verify(
        &self,
        (finished, maps): (&Document, &[LayerMap]),
        layout: &Layout,
        wrong: &[ShownNumber],
        options: &Options,
    ) -> Result<(), Error> {
        let versions = BeforeAndAfter {
            old: self,
            new: &Reading::new(finished),
            layout,
            options,
            notes: OnceCell::new(),
        };
        let verdict =
            versions.pair_lines(&self.trace.blocks_in(finished, maps)).and_then(|places| {
                versions.check_margins(&places)?;
                versions.check_numbers(wrong)?;
                versions.check_authors_breaks(&places)?;
                versions.check_chains(&places)
            });
        verdict.map_err(|fault| fault.into_error(finished))
    }
}

impl BeforeAndAfter<'_> {
    /// A text with the signs that `--symbols` would write.
    fn resolved(&self, text: &str) -> String {
        if self.options.symbols { escapes::resolved(text) } else { text.into() }
    }

    /// A text without its page numbers and "(continued)".
    fn comparable(&self, text: &str) -> String {
        Wording(self.options).comparable(&self.resolved(text))
    }

    /// Whether `--page-notes` may have left a line off one page, since another has it.
    fn is_note_elsewhere(&self, line: &str) -> bool {
        let notes = || {
            let document = self.new.document;
            let is_note = |line: Line| line.filled().nth(1).is_none();
            let blocks = document.body.iter().filter(|block| is_note(Line::Read(self.new, block)));
            let lines = text_lines(self.new, blocks.chain(document.margin_blocks()));
            lines.iter().map(|line| self.comparable(line)).collect()
        };
        self.options.page_notes && self.notes.get_or_init(notes).contains(&self.comparable(line))
    }

    fn page_of(&self, place: u32) -> usize {
        self.layout.page_of(place as usize)
    }
}

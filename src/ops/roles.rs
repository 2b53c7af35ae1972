//! Reads a document's roles for any command.

use crate::layout::{Layout, Rules};
use crate::model::{Hints, Report, Sheet};
use crate::rtf::document::Document;
use crate::{Diagnostic, Error, Options};

pub(crate) fn read(document: &Document, options: &Options, hints: &Hints) -> Result<Report, Error> {
    Report::read(document, options, hints, &page_starts(document, options))
}

/// The model knows no heights, so it is told where Word starts the pages, should it ask.
pub(crate) fn page_starts(
    document: &Document,
    options: &Options,
) -> impl Fn(&[Sheet]) -> Vec<usize> {
    |sheets| {
        let layout = Layout::new(document, &options.fonts, Rules::WORD);
        let starts = sheets.iter().map(|sheet| layout.page_of(sheet.blocks.start));
        starts.chain([layout.pages().len()]).collect()
    }
}

/// Tells of the first listing in plain text that runs on to another page, with no table found.
pub(crate) fn unread_listing(
    document: &Document,
    report: &Report,
    word: &Layout,
) -> Option<Diagnostic> {
    let is_listing =
        |sheet: &&Sheet| word.spills(sheet.blocks.clone()) && sheet.is_unread_listing(document);
    let sheet = report.sheets.iter().find(is_listing)?;
    let note = Diagnostic::note(
        "role-in-doubt",
        "this plain text runs on without titles or headings, since no rows under ruled headings were found in it",
        "Rule the headings with PROC REPORT's HEADLINE, or lower PAGESIZE.",
    );
    Some(note.on_page(word.page_of(sheet.blocks.start) + 2))
}

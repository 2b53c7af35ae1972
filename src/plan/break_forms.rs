//! Decides whether a sheet's cuts are page breaks or section breaks.
//!
//! A header stands on all pages of its section, so its typed "Page 1 of 3" can stay true only as a
//! `PAGE` field. That counts from the start of the file. If the number starts again with each
//! table, each page needs a section and a header of its own.

use std::ops::Range;

use crate::model::{Report, Sheet};
use crate::rtf::document::{Document, Story};
use crate::{BreakWith, Options, TitlesIn};

/// How the page breaks of each sheet are written.
pub(super) fn break_forms(
    document: &Document,
    report: &Report,
    options: &Options,
) -> Vec<BreakWith> {
    if options.break_with == BreakWith::Section || options.titles_in == TitlesIn::Body {
        return vec![options.break_with; report.sheets.len()];
    }
    let first_number = |(index, sheet): (usize, &Sheet)| {
        let stated = document.sections[sheet.section(document)].format.restarts_at();
        let number = stated.filter(|_| sheet.starts_section(document));
        Some((index, number.or((index == 0).then_some(1))?))
    };
    let restarts: Vec<_> = report.sheets.iter().enumerate().filter_map(first_number).collect();
    let field_counts = |sheets: &Range<usize>| {
        let last = restarts.partition_point(|(sheet, _)| *sheet < sheets.end);
        restarts[..last].last() == Some(&(sheets.start, 1))
    };
    let token = options.page_token.as_deref();
    let has_token = |Story { blocks, .. }: &Story| {
        token.is_some_and(|token| {
            blocks.iter().any(|block| document.block_text(block).contains(token))
        })
    };
    let has_token: Vec<bool> = document.stories.iter().map(has_token).collect();
    let (series, file) = (report.series(options), 0..report.sheets.len());
    let form = |(index, sheet): (usize, &Sheet)| {
        let in_margin =
            report.numbering.on_sheet(index).iter().filter(|number| number.block.is_none());
        let mut stories = document.sections[sheet.section(document)].stories();
        let of_token = stories.any(|story| has_token[story]).then_some(&file);
        let mut counted = in_margin.filter_map(|number| number.series.as_ref()).chain(of_token);
        match counted.all(|sheets| field_counts(series.asked(index).unwrap_or(sheets))) {
            true => BreakWith::Page,
            false => BreakWith::Section,
        }
    };
    report.sheets.iter().enumerate().map(form).collect()
}

//! Writes a plan as splices: the cuts with their repeats, and the author's breaks where needed.

mod closing_blanks;
mod cut;
mod notes;
mod page_by;
mod section;

use std::ops::Range;

use rustc_hash::FxHashMap;

use self::section::SectionSplit;
use super::rtf::row::{self, WrittenBorder};
use super::rtf::{breaks, text, words};
use super::typed_numbers::{Counting, TypedNumbers};
use crate::edit::rtf::copy;
use crate::edit::rtf::text_rows;
use crate::model::{Report, Sheet};
use crate::plan::{Plan, SheetPlan};
use crate::rtf::document::{Align, CharFormat, Document, ParagraphFormat, Side};
use crate::rtf::mark::{Edit, Kind, Splices};
use crate::{BreakWith, Error, Options, limits};

/// Gathers the splices for a plan.
struct PageWriter<'a> {
    document: &'a Document<'a>,
    options: &'a Options,
    /// Set if the typed page numbers are written along with the cuts.
    numbers: Option<TypedNumbers<'a>>,
    /// The page that is being closed or opened, from 0.
    page: usize,
    /// The last continuous section whose break was rewritten to start a page.
    made_to_start_page: Option<usize>,
    /// The last section in which a break was written.
    last_split: Option<usize>,
    /// The borders that have been looked up, by row and side.
    rules: FxHashMap<(usize, Side), WrittenBorder>,
    /// The copy of each range of blocks that needs no edit, which is the same on every page.
    plain_copies: FxHashMap<Range<usize>, Vec<u8>>,
    splices: Splices,
}

/// With `counting`, each typed page number gets the value that the plan gives it.
pub(crate) fn write_plan(
    document: &Document,
    report: &Report,
    plan: &Plan,
    counting: Option<&Counting>,
    options: &Options,
) -> Result<Splices, Error> {
    let cuts = plan.sheets.iter().flat_map(|sheet| &sheet.cuts);
    limits::check_repeats(
        document.source,
        cuts.map(|cut| cut::bytes_read(document, cut, options)),
    )?;
    let numbers = counting.map(|counting| TypedNumbers {
        document,
        counting,
        options,
        first_pages: &counting.breaks_before,
    });
    let mut writer = PageWriter::new(document, numbers, options);
    let is_split = section::split_sections(document, report, plan);
    writer.splices.extend(Kind::Rebreak, section::restated_starts(document, &is_split));
    for (index, (sheet, planned)) in report.sheets.iter().zip(&plan.sheets).enumerate() {
        writer.cuts(sheet, planned)?;
        for &block in &planned.too_tall {
            writer.splices.extend(Kind::Definition, row::allow_split(document, block));
        }
        writer.renumber_authors_lines(sheet, planned);
        writer.first_value_lines(planned);
        writer.last_notes(sheet, planned);
        if let Some(Range { start, end }) = planned.padding {
            let removal = copy::removal(document, &document.body[start], &document.body[end]);
            writer.splices.add(Kind::Spacer, removal);
        }
        if let Some(blanks) = &planned.shrunk {
            writer.splices.extend(Kind::Shrink, closing_blanks::shrink(document, blanks));
        }
        if planned.rewrites_break {
            let next = report.sheets.get(index + 1).zip(plan.sheets.get(index + 1));
            writer.rewrite_break(sheet, planned.break_with, next);
            writer.splices.check_size(document.source)?;
        }
    }
    text_rows::close_lines(document, &mut writer.splices);
    Ok(writer.splices)
}

impl<'a> PageWriter<'a> {
    fn new(
        document: &'a Document,
        numbers: Option<TypedNumbers<'a>>,
        options: &'a Options,
    ) -> Self {
        Self {
            document,
            options,
            numbers,
            page: 0,
            made_to_start_page: None,
            last_split: None,
            rules: FxHashMap::default(),
            plain_copies: FxHashMap::default(),
            splices: Splices::default(),
        }
    }

    /// The rows of data are passed over, since no number in them is a page's.
    fn renumber_authors_lines(&mut self, sheet: &Sheet, planned: &SheetPlan) {
        let Some(numbers) = self.numbers else { return };
        let segments = sheet.parts.iter().flat_map(|part| &part.segments);
        let mut start = sheet.blocks.start;
        for data in segments
            .map(|segment| segment.body.clone())
            .chain(std::iter::once(sheet.blocks.end..sheet.blocks.end))
        {
            for block in std::mem::replace(&mut start, data.end)..data.start {
                let edits = numbers.on_page(&self.document.body[block], planned.page_of(block));
                self.splices.extend(Kind::PageNumber, edits);
            }
        }
    }

    /// Writes the author's break between a sheet and the next again.
    fn rewrite_break(
        &mut self,
        sheet: &Sheet,
        with: BreakWith,
        next: Option<(&Sheet, &SheetPlan)>,
    ) {
        let (document, last) = (self.document, sheet.blocks.end - 1);
        if let Some(block) = document.continuous_section_after(last) {
            self.made_to_start_page = Some(document.section_of(block) + 1);
        }
        let next_end = next.map_or(sheet.blocks.end, |(next, _)| next.blocks.end);
        let first_cut = next.and_then(|(_, planned)| planned.cuts.first());
        let page_end = first_cut.map_or(next_end, |cut| cut.dropped.start);
        let section = document.section_of(last);
        let split = SectionSplit {
            section,
            page: document.body[last].span.end()..document.end_of(page_end),
            sheet_ends: [sheet.blocks.end, next_end],
            is_first: self.last_split.replace(section) != Some(section),
        };
        let section = || split.rtf(document);
        let edits = breaks::rewritten(document, last, with, &section);
        self.splices.extend(Kind::Rebreak, edits);
    }

    /// Gives a row without `\trowd` its own definition, or it would inherit that of a copy above it.
    fn define(&mut self, block: usize) {
        let block = &self.document.body[block];
        let definition = row::inherited_definition(self.document, block);
        self.splices.add(Kind::Definition, Edit::insert(block.span.start(), definition));
    }

    /// A paragraph of the user's text, in the formats of a block's first cell.
    fn line_like(&self, block: usize, align: Align, wording: &str) -> String {
        let document = self.document;
        let Some(model) = document.paragraphs_of(&document.body[block]).first() else {
            return String::new();
        };
        let font = CharFormat {
            bold: false,
            ..text::in_text_font(document, document.char_formats[model.mark])
        };
        self.paragraph_like(block, align, &font, &words::escaped(wording))
    }

    /// A paragraph with the spacing of a block's first.
    fn paragraph_like(&self, block: usize, align: Align, font: &CharFormat, rtf: &str) -> String {
        let document = self.document;
        let model = document.paragraphs_of(&document.body[block]).first();
        let ParagraphFormat { space_before, space_after, line_spacing, line_multiple, .. } =
            model.map(|model| document.paragraph_formats[model.format].clone()).unwrap_or_default();
        let format = ParagraphFormat {
            align,
            space_before,
            space_after,
            line_spacing,
            line_multiple,
            ..Default::default()
        };
        format!(r"{{{}{}{rtf}\par}}", words::paragraph(&format), words::character(font))
    }
}

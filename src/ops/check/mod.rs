//! `check`: lays a file out as it stands, and reports the pages that break badly.

pub(crate) mod across;
mod advice;
mod content;
mod continuity;
mod earlier_run;
pub(crate) mod facts;
pub(crate) mod finding;
mod numbers;
mod pages;
pub(crate) mod planned;
pub(crate) mod review;
mod runs;
mod words;

use self::advice::{PAGINATE, REFLOW, SPLIT};
use self::content::ContentReader;
use self::earlier_run::{EarlierRun, Omission};
use self::facts::Facts;
use self::finding::{Coverage, Finding};
use super::roles;
use crate::layout::{Layout, PageEnd, Rules};
use crate::model::{Hints, KeyValues, Report, Segment, Sheet};
use crate::rtf::document::Document;
use crate::{Diagnostic, Error, Options, Renderer};

const MEND: &str = "Mend the program that wrote the file.";
const REMOVE_BREAK: &str =
    "Remove the page break that causes it from the program that wrote the file.";

/// The result of [`check`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The pages in the layout that was checked.
    pub pages: usize,
    /// In order of page. Warnings are faults; notes are only worth knowing.
    pub findings: Vec<Diagnostic>,
}

/// How much of a file [`examine`] reads.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    /// As [`check`] does.
    Pages,
    /// Also its [`Facts`].
    Facts,
    /// Also its numbers and words.
    Content,
}

/// The result of [`examine`].
#[derive(Default)]
pub struct Examined {
    /// The pages in the layout that was checked.
    pub pages: usize,
    /// In order of page.
    pub findings: Vec<Finding>,
    /// Empty at [`Depth::Pages`].
    pub facts: Facts,
    /// Empty but at [`Depth::Content`].
    pub coverage: Vec<Coverage>,
}

struct Checker<'a> {
    document: &'a Document<'a>,
    report: &'a Report,
    layout: &'a Layout<'a>,
    options: &'a Options,
    row_numbers: Vec<Option<usize>>,
    /// For each sheet, whether `paginate` would cut it.
    spills: Vec<bool>,
    earlier: EarlierRun<'a>,
    /// Findings that may be the user's own choice, and are judged last.
    omissions: Vec<Omission>,
    findings: Vec<Diagnostic>,
}

/// Lays a file out as it stands, and reports the pages that a reviewer would object to.
///
/// # Errors
///
/// If `source` is not whole RTF, is past a limit, or lacks a column that an option names.
pub fn check(source: &[u8], options: &Options) -> Result<Checked, Error> {
    let Examined { pages, findings, .. } = examine(source, options, Depth::Pages)?;
    Ok(Checked { pages, findings: findings.into_iter().map(|found| found.diagnostic).collect() })
}

/// [`check`], and from the same reading what `depth` asks for.
///
/// # Errors
///
/// Those of [`check`].
pub fn examine(source: &[u8], options: &Options, depth: Depth) -> Result<Examined, Error> {
    let (mut examined, is_sure_to_be_cut) = findings(source, options, depth)?;
    advice::try_out(&mut examined, is_sure_to_be_cut, source, options);
    Ok(examined)
}

/// The findings with their advice untried, and [`Checker::is_sure_to_be_cut`].
fn findings(source: &[u8], given: &Options, depth: Depth) -> Result<(Examined, bool), Error> {
    let document = Document::read(source)?;
    let earlier = EarlierRun::of(source, &document);
    let options = &earlier.options(given);
    let report = roles::read(&document, options, &Hints::default())?;
    let layout = Layout::new(&document, &options.fonts, Rules::of(options.renderer));
    let spills = |sheet: &Sheet| !sheet.is_prose() && layout.spills(sheet.blocks.clone());
    let mut checker = Checker {
        document: &document,
        report: &report,
        layout: &layout,
        options,
        row_numbers: document.row_numbers(),
        spills: report.sheets.iter().map(spills).collect(),
        earlier,
        omissions: Vec::new(),
        findings: [document.doubts.clone(), layout.doubts()].concat(),
    };
    checker.findings.extend(roles::unread_listing(&document, &report, &layout));
    checker.pages();
    checker.continuity();
    checker.judge_omissions();
    checker.page_numbers();
    checker.broken_words();
    let is_sure_to_be_cut = checker.is_sure_to_be_cut();
    let mut examined = Examined { pages: layout.pages().len(), ..checker.content(depth) };
    examined.findings.splice(..0, checker.findings.into_iter().map(Finding::from));
    examined.findings.sort_by_key(|finding| finding.diagnostic.place.page);
    Ok((examined, is_sure_to_be_cut))
}

impl Checker<'_> {
    fn content(&self, depth: Depth) -> Examined {
        if depth == Depth::Pages {
            return Examined::default();
        }
        let output = self.report.output(self.document, self.options);
        let facts = Facts::of(output);
        if depth == Depth::Facts {
            return Examined { facts, ..Examined::default() };
        }
        let (tables, _) = output.tables(KeyValues::OnEveryRow);
        let (layout, row_numbers) = (self.layout, &self.row_numbers[..]);
        let (findings, coverage) = Default::default();
        let mut reader =
            ContentReader { output, tables: &tables, layout, row_numbers, findings, coverage };
        reader.check();
        let ContentReader { findings, coverage, .. } = reader;
        Examined { pages: 0, findings, facts, coverage }
    }

    /// Whether `paginate` is sure to help: Word breaks a table, and rtfpage has made no break yet.
    /// That spares most files the trial run in [`advice`].
    fn is_sure_to_be_cut(&self) -> bool {
        let (document, layout) = (self.document, self.layout);
        let is_broken = |segment: &Segment| {
            let section = &document.sections[document.section_of(segment.body.start)];
            let pages = layout.page_of(segment.body.start)..layout.page_of(segment.body.end - 1);
            section.format.columns <= 1
                && layout.pages()[pages].iter().any(|page| page.end == PageEnd::Overflow)
        };
        self.options.renderer == Renderer::Word
            && !self.earlier.has_cuts()
            && self.report.segments().any(is_broken)
    }

    /// What would mend the pages of the sheet that holds a block.
    fn remedy_within(&self, block: usize) -> &'static str {
        let sheets = &self.report.sheets;
        let sheet = sheets.partition_point(|sheet| sheet.blocks.end <= block);
        if self.spills.get(sheet) == Some(&true) { PAGINATE } else { MEND }
    }

    /// Pages count from 0 here.
    fn on_page(&mut self, page: usize, finding: Diagnostic) {
        self.findings.push(finding.on_page(page + 1));
    }

    fn at_block(&mut self, block: usize, finding: Diagnostic) {
        self.on_page(self.layout.page_of(block), finding.in_row(self.row_numbers[block]));
    }
}

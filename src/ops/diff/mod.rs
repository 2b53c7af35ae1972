//! Tells content from pagination.
//!
//! Each file is read into the lines that a reader sees. The two agree on which lines are titles,
//! headings and footnotes; the other lines are aligned, and each pair must have the same cells and
//! stand under the same titles and headings and over the same footnotes. So every line that shows
//! is compared, and how often it is repeated is not. No mark of rtfpage's is read.

mod align;
mod body;
mod columns;
mod comparison;
mod content;
mod continuation_lines;
mod continued;
mod findings;
mod labels;
mod lines;
mod moved_margins;
mod numbering;
mod objects;
mod page_by;
mod page_notes;
mod pagination;
mod panels;
mod roles;
mod setting;
mod stacked;
mod text;

pub use comparison::Comparison;

use self::comparison::{Both, Quote};
use self::content::ReportContent;
use self::findings::Findings;
use self::lines::Lines;
use self::moved_margins::MovedMargins;
use self::page_notes::{MarkedNotes, NotesByPage};
use self::pagination::Pagination;
use self::roles::Roles;
use self::setting::SettingComparison;
use self::text::Normaliser;
use crate::layout::{Layout, Rules};
use crate::model::{Hints, Report};
use crate::render::{self, Highlight, Preview, Stop};
use crate::rtf::document::Document;
use crate::{Error, Options};

/// Why two files could not be compared.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DiffError {
    /// The old file could not be read.
    #[error("the old file: {0}")]
    Old(Error),
    /// The new file could not be read.
    #[error("the new file: {0}")]
    New(Error),
    /// A pattern in [`Options::ignore`] is not a regular expression.
    #[error("{0}")]
    Options(Error),
}

/// Compares what a reader would see in two files, however and by whom they were paginated.
///
/// ```
/// let old = br"{\rtf1 \trowd\cellx900\cellx1800 \pard\intbl Nausea\cell 12\cell\row \pard\par}";
/// let new = br"{\rtf1 \trowd\cellx900\cellx1800 \pard\intbl Nausea\cell 13\cell\row \pard\par}";
/// let comparison = rtfpage::diff(old, new, &rtfpage::Options::default())?;
/// assert_eq!(comparison.verdict(), "1 difference in content");
/// # Ok::<(), rtfpage::DiffError>(())
/// ```
///
/// # Errors
///
/// If a file is not whole RTF or is past a limit, or a pattern to ignore is faulty.
pub fn diff(old: &[u8], new: &[u8], options: &Options) -> Result<Comparison, DiffError> {
    compare([old, new], options, |compared| compared.comparison)
}

/// As [`diff`], and also draws both files with their differences marked.
///
/// # Errors
///
/// As [`diff`].
pub fn preview_diff(
    old: &[u8],
    new: &[u8],
    options: &Options,
) -> Result<(Comparison, Preview), DiffError> {
    compare([old, new], options, |compared| {
        let Compared { comparison, layouts, marks, links } = compared;
        layouts[0].check_drawn_size().map_err(DiffError::Old)?;
        layouts[1].check_drawn_size().map_err(DiffError::New)?;
        let quote = |quote: &Option<Quote>| quote.as_ref().map(|q| (q.place(), q.text.clone()));
        let stops = comparison.differences.iter().map(|difference| Stop {
            caption: difference.caption(),
            quotes: [quote(&difference.old), quote(&difference.new)],
        });
        let sides = [0, 1].map(|side| (layouts[side], &marks[side][..]));
        let figures = comparison.figures().collect();
        let preview = render::pair(comparison.verdict(), figures, stops.collect(), sides, &links);
        Ok((comparison, preview))
    })?
}

struct Compared<'d> {
    comparison: Comparison,
    layouts: [&'d Layout<'d>; 2],
    marks: [Vec<Highlight>; 2],
    links: Vec<[usize; 2]>,
}

/// Both files read in another way; `None` if that changes nothing.
type OtherReading = for<'d> fn([&Lines<'d>; 2]) -> Option<[Lines<'d>; 2]>;

const OTHER_READINGS: [OtherReading; 3] = [
    stacked::both,
    |[old, new]| roles::as_in(new, old).map(|new| [old.clone(), new]),
    |[old, new]| roles::as_in(old, new).map(|old| [old, new.clone()]),
];

fn compare<T>(
    sources: [&[u8]; 2],
    options: &Options,
    finish: impl FnOnce(Compared) -> T,
) -> Result<T, DiffError> {
    let (old, new) = rayon::join(|| Document::read(sources[0]), || Document::read(sources[1]));
    let (old, new) = (old.map_err(DiffError::Old)?, new.map_err(DiffError::New)?);
    let drawn = [&old, &new];
    let old_blanked = without_value_lines(&old, &new, options).map_err(DiffError::Old)?;
    let new_blanked = without_value_lines(&new, &old, options).map_err(DiffError::New)?;
    let (old, new) = (old_blanked.as_ref().unwrap_or(&old), new_blanked.as_ref().unwrap_or(&new));
    let moved = MovedMargins::in_both([old, new], options);
    let reports = rayon::join(
        || read_report(old, &moved[0], options),
        || read_report(new, &moved[1], options),
    );
    let reports = [reports.0.map_err(DiffError::Old)?, reports.1.map_err(DiffError::New)?];
    let numberings = reports.each_ref().map(|report| &report.numbering);
    let wording = Normaliser::new(options, &numberings).map_err(DiffError::Options)?;
    let read = |document, side: usize| {
        let report = &reports[side];
        let layout = Layout::new(drawn[side], &options.fonts, Rules::of(options.renderer));
        let marked = page_notes::marked(document, report, &wording);
        (Lines::read(document, report, &moved[side], &wording), layout, marked)
    };
    let ((mut old_lines, old_layout, mut marked), (mut new_lines, new_layout, new_marked)) =
        rayon::join(|| read(old, 0), || read(new, 1));
    marked.extend(new_marked);

    labels::vouch(&mut old_lines, &reports[0], (new, &reports[1]));
    labels::vouch(&mut new_lines, &reports[1], (old, &reports[0]));
    panels::cut_like(&mut old_lines, &reports[0], &new_lines);
    panels::cut_like(&mut new_lines, &reports[1], &old_lines);
    roles::restore_titles(&mut old_lines, &new_lines);
    roles::restore_titles(&mut new_lines, &old_lines);
    roles::restore_fields(&mut old_lines, &new_lines);
    roles::restore_fields(&mut new_lines, &old_lines);
    numbering::drop_added(&mut old_lines, &new_lines);
    numbering::drop_added(&mut new_lines, &old_lines);
    let layouts = [&old_layout, &new_layout];
    let compared = |files| compare_lines(files, layouts, &wording, &marked);
    let (mut contents, mut found) = compared([old_lines, new_lines]);
    // Each reading compares every line, so the one that explains most is the true one.
    for reading in OTHER_READINGS {
        if !found.differences.is_empty()
            && let Some(files) = reading(contents.each_ref().map(|content| &content.file))
            && let other = compared(files)
            && other.1.differences.len() < found.differences.len()
        {
            (contents, found) = other;
        }
    }
    let Findings { mut differences, mut marks, refilled_keys, links } = found;
    differences.extend(objects::differences([old, new], layouts));
    let mut pagination = |side: usize| {
        Pagination::new(&contents[side], layouts[side], refilled_keys[side], &mut marks[side])
    };
    let pagination = Both { old: pagination(0), new: pagination(1) };
    let comparison = Comparison { differences, pagination };
    Ok(finish(Compared { comparison, layouts, marks, links }))
}

fn compare_lines<'d>(
    [old, new]: [Lines<'d>; 2],
    layouts: [&Layout; 2],
    wording: &Normaliser,
    marked: &MarkedNotes,
) -> ([ReportContent<'d>; 2], Findings) {
    let roles = Roles::agree([&old, &new]);
    let contents =
        rayon::join(|| ReportContent::new(old, &roles), || ReportContent::new(new, &roles));
    let both = [&contents.0, &contents.1];
    let settings = SettingComparison::new(both, NotesByPage::new(both, wording, marked.clone()));
    let found = findings::find(both, layouts, &settings);
    (contents.into(), found)
}

/// `file` again, with empty paragraphs for its lines of `--page-by-title`; `None` if it has none.
fn without_value_lines<'s>(
    file: &Document<'s>,
    other: &Document,
    options: &Options,
) -> Result<Option<Document<'s>>, Error> {
    let lines = page_by::added_lines(file, other, options);
    if lines.is_empty() {
        return Ok(None);
    }
    let mut blanked = Document::read(file.source)?;
    lines.into_iter().for_each(|line| blanked.empty_paragraph(line));
    Ok(Some(blanked))
}

/// The roles in one file, by the columns that the options name if it has them.
fn read_report(
    document: &Document,
    moved: &MovedMargins,
    options: &Options,
) -> Result<Report, Error> {
    // A column that was named for paginating may be the very thing that changed.
    let unnamed = options.without_named_columns();
    // A file's own keys stay keys when `--key-columns none` keeps them from being filled in.
    let named =
        if options.key_columns.as_ref().is_some_and(Vec::is_empty) { &unnamed } else { options };
    let hints = Hints { moved_margins: moved.blocks.clone(), ..Hints::default() };
    let read = |options| super::roles::read(document, options, &hints);
    read(named).or_else(|_| read(&unnamed))
}

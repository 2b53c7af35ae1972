//! Reconciles page numbers that only one file has, or that are fields in one and digits in the
//! other.

use crate::model::versions::lines::{ComparedCell, Lines};
use crate::rtf::document::{PAGE_FIELDS, PAGE_NUMBER};
use crate::rtf::syntax::Span;
use crate::text::same::fills_fields;
use crate::text::single_spaced;

/// Takes the page numbers out of `file`, if it has one on each of its pages, and `other` has
/// neither a number nor a break.
pub(crate) fn drop_added(file: &mut Lines, other: &Lines) {
    let is_numbered = |file: &Lines, line: usize| {
        !file.lines[line].role.is_body_row()
            && file.cells(line).iter().any(|cell| file.text(cell.general).contains(PAGE_NUMBER))
    };
    let pages = |file: &Lines| -> Vec<_> {
        file.pages.iter().filter(|page| !page.is_margin).map(|page| page.lines.clone()).collect()
    };
    let file_pages = pages(file);
    if file_pages.len() < 2
        || pages(other).len() != 1
        || (0..other.lines.len()).any(|line| is_numbered(other, line))
        || !file_pages.into_iter().all(|mut lines| lines.any(|line| is_numbered(file, line)))
    {
        return;
    }
    for line in 0..file.lines.len() {
        if is_numbered(file, line) {
            let cells = file.cells(line).iter().map(|cell| unnumbered(file.text(cell.general)));
            file.generalize(line, &cells.collect::<Vec<_>>());
        }
    }
}

fn unnumbered(text: &str) -> String {
    let text = text.replace(&format!("({PAGE_NUMBER})"), "");
    single_spaced(&text.replace(&format!("[{PAGE_NUMBER}]"), "").replace(PAGE_NUMBER, "")).into()
}

/// A bound on the distinct lines with a page field, far above what one page has.
const MOST_TEMPLATES: usize = 32;

/// Gives lines whose page fields were written as digits the general form of those that have fields.
pub(crate) fn restore_fields(file: &mut Lines, other: &Lines) {
    let has_field = |file: &Lines, line: usize| {
        file.cells(line).iter().any(|cell| file.text(cell.exact).contains(PAGE_FIELDS))
    };
    let may_be_title = |file: &Lines, line: usize| !file.lines[line].role.is_body_row();
    // Each line's cells in their general form, and as they stand.
    let mut templates: Vec<[Vec<String>; 2]> = Vec::new();
    for line in (0..other.lines.len()).filter(|l| may_be_title(other, *l) && has_field(other, *l)) {
        let texts = |form: fn(&ComparedCell) -> Span| {
            other.cells(line).iter().map(|cell| other.text(form(cell)).into()).collect()
        };
        let cells = [texts(|cell| cell.general), texts(|cell| cell.exact)];
        if templates.len() < MOST_TEMPLATES && !templates.contains(&cells) {
            templates.push(cells);
        }
    }
    for line in 0..file.lines.len() {
        if templates.is_empty() || has_field(file, line) {
            continue;
        }
        let cells = file.cells(line);
        let fits = |[general, exact]: &&[Vec<String>; 2]| {
            let mut all = general.iter().zip(exact).zip(cells);
            // A line with words may be a title that was taken for data. A bare number is just data.
            let has_words = || exact.iter().any(|cell| cell.contains(char::is_alphabetic));
            general.len() == cells.len()
                && (may_be_title(file, line) || has_words())
                && all.all(|((general, exact), cell)| {
                    fills_fields(general, file.text(cell.general))
                        || fills_fields(exact, file.text(cell.exact))
                })
        };
        if let Some([template, _]) = templates.iter().find(fits) {
            file.generalize(line, template);
        }
    }
}

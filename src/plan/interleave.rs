//! Plans the file, and under `--panels interleave` orders the pages of each wide table.
//!
//! All panels are cut at the same rows, and planned in the file's order: A1 A2 B1 B2. An
//! [`Interleaving`] then gives the order A1 B1 A2 B2.

use super::pages::{Interleaving, Plan, SheetPlan};
use super::planner::plan_sheets;
use super::shared_breaks::SharedBreaks;
use crate::layout::Layout;
use crate::model::{Band, Hindrance, Located, Report};
use crate::rtf::document::Document;
use crate::{Diagnostic, Error, Length, Options, Panels};

/// `margins[n]` is set if sheet `n` spilled before, and is to get that much more slack.
pub(crate) fn plan<'r>(
    document: &Document,
    report: &'r Report,
    layouts: &[Layout],
    options: &Options,
    margins: &[Option<Length>],
) -> Result<Plan<'r>, Error> {
    let with = |options: &Options, bands: &[&Band<'r>]| {
        let shared = SharedBreaks::new(report, bands, margins);
        plan_sheets(document, report, layouts, options, margins, shared)
    };
    let mut plan = with(options, &[])?;
    if options.panels != Panels::Interleave {
        return Ok(plan);
    }
    let all = report.bands(document, options);
    let is_cut = |band: &Band| plan.sheets[band.sheets.clone()].iter().any(|s| !s.cuts.is_empty());
    let bands: Vec<&Band> = all.iter().filter(|b| b.hindrance.is_none() && is_cut(b)).collect();
    if !bands.is_empty() {
        plan = with(options, &bands)?;
    }
    let mut said = order(&mut plan, &all);
    if !plan.interleavings.is_empty() && !options.note_on_page.is_empty() {
        // `--note-on-page` counts the reordered pages, so plan again with its numbers translated.
        // Every page of a panel has room for the notes, so no break moves.
        let mut options = options.clone();
        for (number, _) in &mut options.note_on_page {
            *number = number.checked_sub(1).map_or(0, |place| plan.page_at(place) + 1);
        }
        plan = with(&options, &bands)?;
        said = order(&mut plan, &all);
    }
    plan.diagnostics.append(&mut said);
    Ok(plan)
}

/// Adds an [`Interleaving`] for each table that allows one, and returns warnings for the others.
fn order(plan: &mut Plan, bands: &[Band]) -> Vec<Diagnostic> {
    let breaks_before = plan.breaks_before();
    let mut said = Vec::new();
    for band in bands {
        let sheets = &plan.sheets[band.sheets.clone()];
        let mut planned = sheets.iter();
        let mut on: Option<(usize, &SheetPlan)> = None;
        // The first page of each panel, and the rows with which its later pages start.
        let pages = band.panels.iter().filter_map(|Located { sheet, segment, .. }| {
            if on.is_none_or(|(start, _)| start != sheet.blocks.start) {
                on = Some((sheet.blocks.start, planned.next()?));
            }
            let (on_sheet, body) = (on?.1, &segment.body);
            let later = &on_sheet.cuts[on_sheet.page_of(body.start) - on_sheet.pages.start..];
            let inner = later.iter().take_while(|cut| cut.dropped.start < body.end);
            let starts: Vec<usize> = inner.map(|cut| cut.dropped.end - body.start).collect();
            Some((on_sheet.page_of(body.start), starts))
        });
        let pages: Vec<_> = pages.collect();
        let Some((first_page, starts)) = pages.first().cloned() else { continue };
        let pages_per_panel = starts.len() + 1;
        let is_whole = pages.iter().all(|(_, starts)| starts.is_empty());
        let is_even = pages.len() == band.panels.len()
            && (0..).zip(&pages).all(|(at, panel)| {
                panel.0 == first_page + at * pages_per_panel && panel.1 == starts
            });
        let is_apart = pages.iter().any(|(page, _)| *page != first_page);
        match band.hindrance {
            Some(why @ (Hindrance::AuthorsPages | Hindrance::Rows)) if is_apart => {
                said.push(left_in_order(Some(why)).on_page(first_page + 1));
            }
            _ if is_whole => {}
            None if is_even => plan.interleavings.push(Interleaving {
                first_page,
                breaks_before: breaks_before[band.sheets.start] + first_page
                    - sheets[0].pages.start,
                pages_per_panel,
                bodies: band.panels.iter().map(|at| at.segment.body.clone()).collect(),
            }),
            why => said.push(left_in_order(why).on_page(first_page + 1)),
        }
    }
    said
}

fn left_in_order(hindrance: Option<Hindrance>) -> Diagnostic {
    let (cause, remedy) = match hindrance {
        Some(Hindrance::AuthorsPages) => (
            "the author's page breaks cut one before the next starts",
            "Add --reflow, which joins the pages of each panel.",
        ),
        Some(Hindrance::Rows) => (
            "their rows cannot be matched for certain",
            "Have the program print the same rows in each, with an ID column.",
        ),
        Some(Hindrance::Headings) => (
            "they have no column headings to tell their pages apart",
            "If they have headings, give the number of rows with --heading-rows.",
        ),
        Some(Hindrance::Surroundings) => (
            "text stands between them, or their pages are set up or numbered differently",
            "Have the program write them as one output.",
        ),
        None => (
            "no breaks were found that suit them all",
            "Widen the column of the tallest rows, or enlarge the page.",
        ),
    };
    let message = format!("the panels of a table are left in their order, since {cause}");
    Diagnostic::warning("not-interleaved", message, remedy)
}

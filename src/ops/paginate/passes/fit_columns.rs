//! `--fit-columns`: the pass that gives columns new widths. Whether they are kept is decided once
//! the pages are known, in `worthwhile`.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{Passes, baseline_of};
use crate::model::{Immovable, MovableColumns, Report};
use crate::ops::roles;
use crate::plan::{ChosenWidths, WidthChooser};
use crate::rtf::document::Document;
use crate::rtf::mark::Splices;
use crate::verify::Reread;
use crate::verify::passes::fit_columns;
use crate::{Diagnostic, Error, Length, Options, edit};

/// A table whose columns have new widths.
#[derive(Clone, Debug)]
pub(crate) struct FittedTable {
    /// Its position in [`Report::tables`].
    pub table: usize,
    /// The sheets of the original that it is on.
    pub sheets: Range<usize>,
    /// The number of its first body row.
    pub first_row: Option<usize>,
    /// For each panel, the heading and width of its columns.
    pub panels: Vec<Vec<(String, Length)>>,
    pub mended_words: usize,
    pub is_brought_inside: bool,
    had_cut_words: bool,
}

impl FittedTable {
    /// Whether the widths are worth keeping even if they save no page.
    pub(crate) fn mends(&self) -> bool {
        self.mended_words > 0 || self.is_brought_inside
    }

    /// What to say if it gets the author's widths back, and so keeps a fault.
    pub(crate) fn why_taken_back(&self) -> Option<Diagnostic> {
        if !self.mends() {
            let note = || not_fitted(Immovable::NoRoomForWords).in_row(self.first_row);
            return self.had_cut_words.then(note);
        }
        let aim =
            if self.is_brought_inside { "bring it inside the page" } else { "mend its cut words" };
        let message = format!(
            "--fit-columns leaves a table as it is, since the widths that {aim} would add a page"
        );
        let remedy = "If the author's pages are full, add --reflow. Or else shorten its headings, or use smaller type.";
        Some(Diagnostic::note("not-fitted", message, remedy).in_row(self.first_row))
    }
}

impl Passes<'_, '_> {
    pub(super) fn fit_columns(&mut self) -> Result<(), Error> {
        let unfitted = &self.left_out.widths;
        let (options, document) = (self.options, Document::read(&self.file.rtf)?);
        let report = roles::read(&document, options, &self.hints)?;
        baseline_of(self.baseline, &document, &report, options);
        let (splices, fitted, notes) = new_widths(&document, &report, options, unfitted);
        self.diagnostics.extend(notes);
        if splices.is_empty() {
            return Ok(());
        }
        let mut output = self.file.clone();
        let sha256 = output.add(&splices)?;
        drop(splices);
        let reread = Reread::new(&sha256, &output.rtf)?;
        // The pages can still be made with the author's widths.
        if let Err(refusal) = fit_columns::verify(&document, &reread, options) {
            let message = format!(
                "--fit-columns leaves all widths as they are, since the new ones failed verification: {}",
                refusal.refused_for().unwrap_or_default()
            );
            let remedy =
                "Unless its RTF is malformed, this is a fault in rtfpage; please report it.";
            self.diagnostics.push(Diagnostic::warning("left-alone", message, remedy));
            return Ok(());
        }
        let map = reread.layer_map()?;
        drop(reread);
        (*self.file, self.hints.report, self.fitted) = (output, Some(report), fitted);
        self.note_layer(map)
    }
}

fn new_widths(
    document: &Document,
    report: &Report,
    options: &Options,
    unfitted: &BTreeSet<usize>,
) -> (Splices, Vec<FittedTable>, Vec<Diagnostic>) {
    let (mut splices, mut fitted, mut notes) = (Splices::default(), Vec::new(), Vec::new());
    let (chooser, row_numbers) = (WidthChooser::new(document, options), document.row_numbers());
    let tables = report.tables.iter().zip(MovableColumns::of_tables(document, report));
    for (index, (table, panels)) in tables.enumerate() {
        let all: Vec<_> = table.panels(report).flatten().collect();
        let first_row = row_numbers[all[0].segment.body.start];
        if unfitted.contains(&index)
            || all[0].segment.columns < 2
            || all.iter().any(|at| at.sheet.is_left_alone)
        {
            continue;
        }
        let fit = |panels: Vec<MovableColumns>| {
            let is_too_wide = panels.iter().any(|panel| panel.page_room.is_some());
            let chosen = match chooser.choose(&panels) {
                Err(Immovable::TooWide) if options.split_columns => None,
                chosen => chosen?,
            };
            let Some(chosen) = chosen else { return Ok(()) };
            splices.append(
                edit::write_widths(document, &panels, &chosen).ok_or(Immovable::SharedFormats)?,
            );
            let sheets = all.iter().map(|at| at.sheet.original.clone());
            let with_headings = |(panel, chosen): (&MovableColumns, &ChosenWidths)| {
                let headings = panel.segment.outline.column_names().iter().cloned();
                headings.zip(chosen.widths.iter().copied()).collect()
            };
            fitted.push(FittedTable {
                table: index,
                sheets: sheets
                    .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
                    .unwrap_or_default(),
                first_row,
                panels: panels.iter().zip(&chosen).map(with_headings).collect(),
                mended_words: chosen.iter().map(|panel| panel.mended_words).sum(),
                is_brought_inside: is_too_wide,
                had_cut_words: chosen.iter().any(|panel| panel.had_cut_words),
            });
            Ok(())
        };
        notes.extend(panels.and_then(fit).err().map(|why| not_fitted(why).in_row(first_row)));
    }
    (splices, fitted, notes)
}

fn not_fitted(why: Immovable) -> Diagnostic {
    let cause = match why {
        Immovable::PlainText => "it is plain text",
        Immovable::OffGrid => "its cells do not line up in columns, or state no widths",
        Immovable::HeadingsApart => {
            "a heading, a value or another table would no longer line up with its columns"
        }
        Immovable::TooWide => "its words and numbers need more than the page's width",
        Immovable::NoRoomForWords => "its other columns cannot spare the room for its cut words",
        Immovable::Unmeasured => "it holds a nested table or rotated text",
        Immovable::SharedFormats => "its rows or tab stops are defined outside it",
    };
    let message = format!("--fit-columns leaves a table as it is, since {cause}");
    let remedy = match why {
        Immovable::TooWide => {
            "Cut it into panels with --split-columns, or turn the page to landscape."
        }
        _ => "Change its widths in the program that wrote it.",
    };
    Diagnostic::note("not-fitted", message, remedy)
}

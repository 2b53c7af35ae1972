//! `--split-columns`: the pass that cuts tables into panels.

use super::{Passes, baseline_of};
use crate::model::{Division, Obstacle};
use crate::ops::roles;
use crate::rtf::document::Document;
use crate::verify::Reread;
use crate::verify::passes::split_columns;
use crate::{Diagnostic, Error, edit};

impl Passes<'_, '_> {
    pub(super) fn split_columns(&mut self) -> Result<(), Error> {
        let options = self.options;
        let document = Document::read(&self.file.rtf)?;
        let report = roles::read(&document, options, &self.hints)?;
        baseline_of(self.baseline, &document, &report, options);
        let sheets = report.sheets.iter().filter(|sheet| !sheet.is_left_alone);
        let parts = sheets.flat_map(|sheet| &sheet.parts);
        let (mut divisions, row_numbers) = (Vec::new(), document.row_numbers());
        for (part, segment) in parts.flat_map(|p| p.segments.iter().map(move |s| (p, s))) {
            let Some(row) = segment.too_wide_row(&document) else { continue };
            match Division::of(&document, part, segment, options) {
                Ok(division) => divisions.push(division),
                Err(why) => self.diagnostics.push(left_whole(why).in_row(row_numbers[row])),
            }
        }
        if divisions.is_empty() {
            return Ok(());
        }
        let mut output = self.file.clone();
        let sha256 = output.add(&edit::write_panels(&document, &divisions)?)?;
        let reread = Reread::new(&sha256, &output.rtf)?;
        split_columns::verify(&document, &reread)?;
        self.maps.insert(0, reread.layer_map()?);
        drop(reread);
        self.hints.report = Some(report.divided(&divisions));
        self.hints.seams.clear();
        *self.file = output;
        Ok(())
    }
}

fn left_whole(obstacle: Obstacle) -> Diagnostic {
    let (cause, remedy) = match obstacle {
        Obstacle::NoRoom => (
            "its key columns leave too little room beside them",
            "Name fewer with --key-columns, or narrow its widest columns.",
        ),
        Obstacle::HeadingsApart => (
            "column headings outside it, or its own, would stand over other columns",
            "Have the program write the headings as the first rows of each table.",
        ),
        Obstacle::OffGrid => (
            "its cells do not line up in columns, or a merged cell hides text",
            "Narrow its columns, or turn the page to landscape.",
        ),
        Obstacle::Uncopied => (
            "a row holds a page break, a nested table, a shape or the like",
            "Narrow its columns, or turn the page to landscape.",
        ),
    };
    let message = format!("a table that is wider than the page is left whole, since {cause}");
    Diagnostic::warning("not-split", message, remedy)
}

//! The opt-in passes that change a report before it is measured.
//!
//! Each pass reads the last one's output, and adds a layer of splices that is verified on its own.

use std::collections::BTreeSet;

use super::{Passes, baseline_of};
use crate::model::Report;
use crate::ops::roles;
use crate::rtf::document::Document;
use crate::rtf::mark::{self, Kind, Splices};
use crate::verify::passes::touches;
use crate::verify::{Claims, Inventory, Reread};
use crate::{Diagnostic, Error, Options, edit};

type Pass = fn(&Document, &Report, &Options, &mut Vec<Diagnostic>) -> Result<Splices, Error>;

impl Passes<'_, '_> {
    /// `unjoined` are the sheets that `--reflow` is to leave apart.
    pub(crate) fn prepare(&mut self, unjoined: &BTreeSet<usize>) -> Result<(), Error> {
        let options = self.options;
        if options.reflow {
            self.run(edit::join_pages, unjoined)?;
        }
        let touches: [(bool, Pass); 3] = [
            (options.symbols, edit::write_signs),
            (options.hanging_indent.is_some(), edit::hang_labels),
            (options.align_decimals.is_some(), edit::align_numbers),
        ];
        for (_, pass) in touches.into_iter().filter(|(is_wanted, _)| *is_wanted) {
            self.run(pass, &BTreeSet::new())?;
        }
        // It comes last, so that the other passes treat a column alike whichever panel it goes to.
        if options.split_columns {
            self.split_columns()?;
        }
        Ok(())
    }

    /// `spared` are sheets that the pass must not change, beside those that are left alone.
    fn run(&mut self, pass: Pass, spared: &BTreeSet<usize>) -> Result<(), Error> {
        let options = self.options;
        let document = Document::read(&self.file.rtf)?;
        let report = roles::read(&document, options, &self.hints)?;
        let baseline = baseline_of(self.baseline, &document, &report, options);
        let mut splices = pass(&document, &report, options, &mut self.diagnostics)?;
        spare(&mut splices, &document, &report, spared);
        if splices.is_empty() {
            return Ok(());
        }
        let is_touch = |kind: &Kind| matches!(kind, Kind::Symbol | Kind::Indent | Kind::Decimals);
        if let Some(kind) = splices.spans().map(|(kind, _)| kind).find(is_touch) {
            let mut output = self.file.clone();
            let sha256 = output.add(&splices)?;
            let reread = Reread::new(&sha256, &output.rtf)?;
            touches::verify(kind, &document, &reread, options)?;
            self.maps.insert(0, reread.layer_map()?);
            drop(reread);
            *self.file = output;
            self.hints.report = Some(report);
        } else {
            // `--reflow` comes first, so its input is the original.
            let claims = Claims { word_pages: baseline.word_pages.clone(), ..Claims::default() };
            let inventory = Inventory::new(&document, &splices, options, claims);
            drop(document);
            let sha256 = self.file.add(&splices)?;
            let reread = Reread::new(&sha256, &self.file.rtf)?;
            let (verdict, map) = (inventory.verify(&reread), reread.layer_map());
            drop(reread);
            match verdict {
                // A key was emptied that the verifier cannot confirm as a repeat. Join again and
                // leave all keys in, since one that shows twice is never false.
                Err(refusal)
                    if refusal.repeat == Some(Kind::Key)
                        && splices.counts().contains_key(&Kind::Key) =>
                {
                    *self.file = self.file.undone_to(0)?;
                    return self.run(edit::join_pages_with_their_keys, spared);
                }
                verdict => verdict?,
            }
            self.maps.insert(0, map?);
            self.hints.precedent = Some(report.precedent);
            self.hints.numbering = Some(report.numbering);
        }
        let joins = mark::insertions(&self.file.rtf, &[Kind::Join])?;
        self.hints.seams = joins.into_iter().map(|join| join.end).collect();
        Ok(())
    }
}

/// Drops the splices that fall in sheets which are left alone or `spared`.
fn spare(splices: &mut Splices, document: &Document, report: &Report, spared: &BTreeSet<usize>) {
    let sheets = &report.sheets;
    splices.retain(|offset| {
        let sheet =
            sheets.get(sheets.partition_point(|sheet| document.end_of(sheet.blocks.end) <= offset));
        sheet.is_none_or(|sheet| !sheet.is_left_alone && !spared.contains(&sheet.original.start))
    });
}

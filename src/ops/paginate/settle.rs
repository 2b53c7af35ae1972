//! Runs the passes, and runs them again until the result is good.
//!
//! A sheet whose page spills gets more slack. A table that fails verification is left as it was.
//! Pages that `--reflow` would make more of stay apart.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::baseline::Baseline;
use super::layered::LayeredFile;
use super::passes::{Attempt, Passes};
use crate::diagnostic::count;
use crate::model::Hints;
use crate::rtf::mark::Kind;
use crate::{Diagnostic, Error, Length, Options, Panels, Written};

/// The plan is an estimate of the output. If the output's own layout spills, the sheet is planned
/// again with this much more slack, and then with each of the next.
const RETRY_MARGINS: [i32; 4] = [60, 280, 700, 1_500];

/// Each table that is left alone costs a whole run, so a file with more is refused.
const MOST_LEFT_ALONE: usize = 8;

/// The result, with what `inspect` needs to make the same plan again.
pub(crate) struct Settled<'a> {
    pub file: LayeredFile<'a>,
    pub pages_before: usize,
    pub pages_after: usize,
    pub written: Vec<Written>,
    pub diagnostics: Vec<Diagnostic>,
    pub planning: Planning,
}

/// What the pages were planned from.
pub(crate) struct Planning {
    /// How many layers of marks the file had then.
    pub layers: u8,
    pub hints: Hints,
    pub margins: Vec<Option<Length>>,
}

/// Paginates an original. `earlier` are messages about an earlier run, which come first.
pub(crate) fn settle<'a>(
    original: Cow<'a, [u8]>,
    earlier: Vec<Diagnostic>,
    options: &Options,
) -> Result<Settled<'a>, Error> {
    let options = &*without_blank_token(options);
    let (mut file, mut baseline) = (LayeredFile::new(original), None);
    let mut best = with_fallback(&mut file, &mut baseline, &BTreeSet::new(), options)?;
    let longer = longer_when_joined(&file, &best.0, options);
    if let Some(&(_, page)) = longer.first() {
        file = file.undone_to(0)?;
        let unjoined = longer.iter().map(|(sheet, _)| *sheet).collect();
        best = with_fallback(&mut file, &mut baseline, &unjoined, options)?;
        best.0.diagnostics.push(not_joined().on_page(page + 1));
    }
    let (Attempt { outcome, written, diagnostics, .. }, planning) = best;
    let spills = outcome.spills.iter().map(|(_, page)| {
        let message = "this page could not be made to fit";
        Diagnostic::warning("page-spills", message, "Look at it in Word.").on_page(page + 1)
    });
    Ok(Settled {
        file,
        pages_before: baseline.map_or(0, |baseline| baseline.word_pages.len()),
        pages_after: outcome.pages,
        written,
        diagnostics: condensed(earlier.into_iter().chain(diagnostics).chain(spills)),
        planning,
    })
}

/// A blank `--page-token` would be found in every line, so it counts as none.
pub(super) fn without_blank_token(options: &Options) -> Cow<'_, Options> {
    match options.page_token.as_deref().map(str::trim) {
        Some("") => Cow::Owned(Options { page_token: None, ..options.clone() }),
        _ => Cow::Borrowed(options),
    }
}

/// Where a result is refused, leaves that table as its author wrote it and starts again.
fn with_fallback(
    file: &mut LayeredFile,
    baseline: &mut Option<Baseline>,
    unjoined: &BTreeSet<usize>,
    options: &Options,
) -> Result<(Attempt, Planning), Error> {
    let (mut left_alone, mut warnings) = (BTreeSet::new(), Vec::new());
    let mut may_gather_panels = options.panels == Panels::Interleave && unjoined.is_empty();
    loop {
        let hints = Hints { left_alone: left_alone.clone(), ..Hints::default() };
        let passes = Passes {
            file,
            options,
            baseline,
            maps: Vec::new(),
            hints,
            may_gather_panels,
            diagnostics: warnings.clone(),
        };
        let result = passes.until_pages_fit(unjoined);
        // Panels that took turns must do so again, or else they were better left as they were.
        let is_stacked = |(done, _): &(Attempt, _)| {
            done.diagnostics.iter().any(|said| said.code == "not-interleaved")
        };
        let is_gathered = may_gather_panels && file.starts_with(Kind::PageOrder);
        if is_gathered && result.as_ref().ok().is_none_or(is_stacked) {
            (*file, may_gather_panels) = (file.undone_to(0)?, false);
            continue;
        }
        let refusal = match result {
            Err(error) if error.refused_for().is_some() => error,
            result => return result,
        };
        let place = refusal.diagnostic().place;
        let table =
            baseline.as_ref().zip(place.byte).and_then(|(baseline, byte)| baseline.table_at(byte));
        let table = table
            .filter(|table| !left_alone.contains(&table.start) && warnings.len() < MOST_LEFT_ALONE);
        let Some(table) = table else { return Err(refusal) };
        left_alone.extend(table);
        let cause = refusal.refused_for().unwrap_or_default();
        let message = format!(
            "a table is left as its author wrote it, since its new pages failed verification: {cause}"
        );
        let remedy = "Look at its pages in Word. Unless its RTF is malformed, this is a fault in rtfpage; please report it.";
        warnings.push(Diagnostic { place, ..Diagnostic::warning("left-alone", message, remedy) });
        *file = file.undone_to(0)?;
    }
}

impl Passes<'_, '_> {
    fn until_pages_fit(mut self, unjoined: &BTreeSet<usize>) -> Result<(Attempt, Planning), Error> {
        self.prepare(unjoined)?;
        let (layers, mut margins) = (self.file.layers(), Vec::new());
        let mut best = self.attempt(&margins)?;
        let (mut wider, mut spills) = (Vec::new(), best.outcome.spills.clone());
        for margin in RETRY_MARGINS {
            if spills.is_empty() {
                break;
            }
            for (sheet, _) in spills {
                wider.resize(wider.len().max(sheet + 1), None);
                wider[sheet] = Some(Length::twips(margin));
            }
            let input = self.file.undone_to(layers)?;
            let best_file = std::mem::replace(self.file, input);
            let next = self.attempt(&wider)?;
            spills = next.outcome.spills.clone();
            // Keep the extra slack only if fewer pages spill with it.
            match spills.len() < best.outcome.spills.len() {
                true => (best, margins) = (next, wider.clone()),
                false => *self.file = best_file,
            }
        }
        best.outcome.verdict.clone()?;
        best.diagnostics.splice(..0, self.diagnostics);
        Ok((best, Planning { layers, hints: self.hints, margins }))
    }
}

/// The sheets that `--reflow` has made longer, each with the page on which it starts if left apart.
///
/// Three full pages of the author's can become four, since our pages keep slack and theirs need
/// none. That is accepted if an option needs the joins, as `--title-continued` does.
fn longer_when_joined(
    file: &LayeredFile,
    joined: &Attempt,
    options: &Options,
) -> Vec<(usize, usize)> {
    let marks_breaks = options.title_continued.is_some() || options.continued_below.is_some();
    let has_grown =
        joined.sheets.iter().any(|(sheets, pages)| sheets.len() > 1 && *pages > sheets.len());
    if !has_grown || marks_breaks || joined.is_interleaved {
        return Vec::new();
    }
    let options = Options { reflow: false, ..options.clone() };
    let apart = file
        .undone_to(0)
        .and_then(|mut file| with_fallback(&mut file, &mut None, &BTreeSet::new(), &options));
    let Ok((apart, _)) = apart else { return Vec::new() };
    let (mut longer, mut first_page) = (Vec::new(), 0);
    for (sheets, pages) in &joined.sheets {
        let separate = apart.sheets.get(sheets.clone()).unwrap_or_default();
        let pages_apart: usize = separate.iter().map(|(_, pages)| pages).sum();
        if separate.len() > 1 && pages_apart < *pages {
            longer.extend(sheets.clone().map(|sheet| (sheet, first_page)));
        }
        first_page += pages_apart.min(*pages);
    }
    longer
}

fn not_joined() -> Diagnostic {
    Diagnostic::note(
        "not-joined",
        "--reflow leaves the author's breaks in a table that would take more pages without them",
        "Nothing needs doing. With --fit word or a smaller --slack, each page holds more.",
    )
}

/// Merges equal messages into the first, with "(also on 2 later pages)".
fn condensed(diagnostics: impl Iterator<Item = Diagnostic>) -> Vec<Diagnostic> {
    let mut said: Vec<(Diagnostic, BTreeSet<_>)> = Vec::new();
    for diagnostic in diagnostics {
        let page = diagnostic.place.page;
        match said.iter_mut().find(|(first, _)| first.message == diagnostic.message) {
            Some((_, pages)) => _ = pages.insert(page),
            None => said.push((diagnostic, [page].into())),
        }
    }
    let with_count = |(mut first, pages): (Diagnostic, BTreeSet<_>)| {
        if pages.len() > 1 {
            first.message += &format!(" (also on {})", count(pages.len() - 1, "later page"));
        }
        first
    };
    said.into_iter().map(with_count).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_is_counted_once_however_often_a_thing_is_said_of_it() {
        let said = [2, 2, 3, 3, 4].map(|page| Diagnostic::note("code", "so", "").on_page(page));
        let messages: Vec<_> =
            condensed(said.into_iter()).into_iter().map(|one| one.message).collect();
        assert_eq!(messages, ["so (also on 2 later pages)"]);
    }
}

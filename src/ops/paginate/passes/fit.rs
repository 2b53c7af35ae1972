//! Lays the output out afresh, and finds the pages that were planned to fit and do not.
//!
//! Only the height of a row that is found unchanged is taken from the input's layout.

use crate::layout::{KnownRows, Layout, Page};
use crate::plan::{Plan, rule_sets};
use crate::rtf::document::Document;
use crate::{Error, Fit, Options, model};

/// A planned page, and the renderers in which it must fit.
pub(super) struct Promise {
    sheet: usize,
    page: usize,
    fits_in: FitsIn,
}

/// For each of the [`rule_sets`]: Word's, its cautious reading, and LibreOffice's.
type FitsIn = [bool; 3];

pub(super) fn promises(plan: &Plan, options: &Options) -> Vec<Promise> {
    let mut promises = Vec::new();
    for (sheet, planned) in plan.sheets.iter().enumerate() {
        for page in planned.pages.clone().take(planned.cuts.len() + 1) {
            let fits_in = match planned.is_budgeted {
                true if planned.overfull.binary_search(&page).is_ok() => [false; 3],
                true => [true, true, !plan.is_for_word],
                false if planned.pages.len() > 1 => [false; 3],
                false => [true, false, options.fit == Fit::All],
            };
            promises.push(Promise { sheet, page: plan.place(page), fits_in });
        }
    }
    promises.sort_by_key(|promise| promise.page);
    promises
}

/// The sheet and page of each page that should fit and spills. `word` is the output's layout in
/// Word.
pub(super) fn test(
    output: &Document,
    word: &Layout,
    known: &KnownRows,
    promises: &[Promise],
    options: &Options,
) -> Result<Vec<(usize, usize)>, Error> {
    let sheets = model::sheets(output);
    if sheets.len() != promises.len() {
        return Err(Error::unverified("the output does not have the planned page breaks"));
    }
    let promise_of = |page: &Page| {
        let sheet = sheets.partition_point(|sheet| sheet.end < page.blocks.end);
        promises.get(sheet).or(promises.last())
    };
    let mut spills = Vec::new();
    // One layout at a time, since memory is at its peak here.
    for (index, rules) in rule_sets(options).iter().enumerate() {
        let other = (index > 0).then(|| known.layout(*rules));
        let spilled = other.as_ref().unwrap_or(word).pages().iter().filter(|page| page.spills());
        let broken = spilled.filter_map(promise_of).filter(|promise| promise.fits_in[index]);
        spills.extend(broken.map(|promise| (promise.sheet, promise.page)));
    }
    spills.sort_unstable();
    spills.dedup();
    Ok(spills)
}

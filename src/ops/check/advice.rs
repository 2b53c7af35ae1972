//! Tries advice out before it is given, so that none names a run that has been made already.

use crate::ops::paginate::paginate;
use crate::{Diagnostic, Fit, Options, Renderer};

pub(super) const PAGINATE: &str = "Run `rtfpage paginate`.";
pub(super) const REFLOW: &str =
    "Run `rtfpage paginate --reflow`, or mend the program that wrote it.";
pub(super) const SPLIT: &str = "Cut it into panels with --split-columns, or narrow its columns.";
const FIT_ALL: &str = "These pages were left for Word; --fit all plans them for LibreOffice too.";
const BEYOND_US: &str =
    "rtfpage cannot mend this; see the messages of its run, or mend the program.";

/// Advice stays if the file has fewer findings of that kind once it is followed.
pub(super) fn try_out(findings: &mut [Diagnostic], source: &[u8], options: &Options) {
    let may_fit_all = options.renderer == Renderer::LibreOffice && options.fit != Fit::All;
    let trials = [
        (PAGINATE, options.clone(), if may_fit_all { FIT_ALL } else { BEYOND_US }),
        (FIT_ALL, Options { fit: Fit::All, ..options.clone() }, BEYOND_US),
        (REFLOW, Options { reflow: true, ..options.clone() }, BEYOND_US),
        (SPLIT, Options { split_columns: true, ..options.clone() }, BEYOND_US),
    ];
    for (advice, advised, otherwise) in trials {
        let mut codes: Vec<_> =
            findings.iter().filter(|own| own.remedy == advice).map(|own| own.code).collect();
        if codes.is_empty() {
            continue;
        }
        let result = paginate(source, &advised).ok().filter(|result| result.is_changed);
        let after = result.and_then(|result| super::findings(&result.rtf, options).ok());
        codes.sort_unstable();
        codes.dedup();
        for code in codes {
            let count = |all: &[Diagnostic]| all.iter().filter(|own| own.code == code).count();
            if after.as_ref().is_none_or(|(after, _)| count(&after.findings) >= count(findings)) {
                let futile =
                    findings.iter_mut().filter(|own| (own.code, own.remedy) == (code, advice));
                futile.for_each(|finding| finding.remedy = otherwise);
            }
        }
    }
}

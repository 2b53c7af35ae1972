//! Tests each remedy by running it, so that `check` never advises a command that would not help.

use super::finding::Finding;
use super::{Depth, Examined};
use crate::ops::paginate::paginate;
use crate::{Fit, Options, Renderer};

pub(super) const PAGINATE: &str = "Run `rtfpage paginate`.";
pub(super) const REFLOW: &str =
    "Run paginate or deliver with --reflow, or mend the program that wrote it.";
pub(super) const SPLIT: &str = "Cut it into panels with --split-columns, or narrow its columns.";
const HALF_EMPTY: &str = "half-empty-page";
const FIT_ALL: &str = "These pages were left for Word; --fit all plans them for LibreOffice too.";
const CANNOT_MEND: &str =
    "rtfpage cannot mend this; see the messages of its run, or mend the program.";

/// Replaces each remedy that would not reduce the findings of its kind, and tells what `--reflow`
/// would gain on half-empty pages. Only that is tried on a file that `is_sure_to_be_cut`.
pub(super) fn try_out(
    examined: &mut Examined,
    is_sure_to_be_cut: bool,
    source: &[u8],
    options: &Options,
) {
    let findings = &mut examined.findings;
    let may_fit_all = options.renderer == Renderer::LibreOffice && options.fit != Fit::All;
    let trials = [
        (PAGINATE, options.clone(), if may_fit_all { FIT_ALL } else { CANNOT_MEND }),
        (FIT_ALL, Options { fit: Fit::All, ..options.clone() }, CANNOT_MEND),
        (REFLOW, Options { reflow: true, ..options.clone() }, CANNOT_MEND),
        (SPLIT, Options { split_columns: true, ..options.clone() }, CANNOT_MEND),
    ];
    for (advice, advised, otherwise) in trials {
        let mut codes: Vec<_> = findings
            .iter()
            .map(|finding| &finding.diagnostic)
            .filter(|finding| finding.remedy == advice)
            .map(|finding| finding.code)
            .collect();
        let may_save_pages = advice == REFLOW && codes.contains(&HALF_EMPTY);
        if codes.is_empty() || is_sure_to_be_cut && !may_save_pages {
            continue;
        }
        let result = paginate(source, &advised).ok().filter(|result| result.is_changed);
        let after =
            result.and_then(|result| super::findings(&result.rtf, options, Depth::Pages).ok());
        codes.sort_unstable();
        codes.dedup();
        for code in codes {
            let count = |all: &[Finding]| {
                all.iter().filter(|finding| finding.diagnostic.code == code).count()
            };
            if after.as_ref().is_none_or(|(after, _)| count(&after.findings) >= count(findings)) {
                let futile = findings
                    .iter_mut()
                    .map(|finding| &mut finding.diagnostic)
                    .filter(|finding| (finding.code, finding.remedy) == (code, advice));
                futile.for_each(|finding| finding.remedy = otherwise);
            }
        }
        if let Some((after, _)) = after.filter(|_| may_save_pages) {
            tell_saving(findings, examined.pages, after.pages);
        }
    }
}

fn tell_saving(findings: &mut [Finding], pages: usize, pages_after: usize) {
    let saving = match pages.saturating_sub(pages_after) {
        0 => " (--reflow would save no page)".into(),
        saved => format!(" (--reflow would save {saved} of the file's {pages} pages)"),
    };
    let all = findings.iter_mut().map(|finding| &mut finding.diagnostic);
    for finding in all.filter(|finding| (finding.code, finding.remedy) == (HALF_EMPTY, REFLOW)) {
        finding.message += &saving;
    }
}

//! With `--fit all`, LibreOffice renders exactly the planned pages, and they are well filled.
//!
//! These take a sample, or everything if `RTFPAGE_EXHAUSTIVE` is set.

use std::fs;

use rtfpage::{Fit, Options, Paginated, Severity};

use crate::support::corpus;
use crate::support::random::{self, Generated};
use crate::support::render::{Page, Word, render_all};
use crate::support::sas::Dialect;

/// LibreOffice needs minutes for longer files.
const SAMPLED_BYTES: usize = 300_000;
const FILES_PER_RUN: usize = 40;

fn is_exhaustive() -> bool {
    std::env::var_os("RTFPAGE_EXHAUSTIVE").is_some()
}

fn paginated(rtf: &[u8]) -> Paginated {
    let mut options = Options::default();
    options.fit = Fit::All;
    rtfpage::paginate(rtf, &options).unwrap()
}

fn is_clean(result: &Paginated) -> bool {
    result.diagnostics.iter().all(|diagnostic| diagnostic.severity == Severity::Note)
}

fn rendered<'a>(results: impl Iterator<Item = &'a Paginated>) -> Vec<Vec<Page>> {
    let files: Vec<_> = results.map(|result| &result.rtf).collect();
    files.chunks(FILES_PER_RUN).flat_map(render_all).collect()
}

#[test]
#[ignore = "needs LibreOffice and the corpus"]
fn the_corpus_renders_to_the_planned_pages() {
    let files = corpus::files();
    let results = files.iter().map(|path| (path, paginated(&fs::read(path).unwrap())));
    let mut clean: Vec<_> = results.filter(|(_, result)| is_clean(result)).collect();
    println!("{} of {} files paginate with no warning", clean.len(), files.len());
    assert!(clean.len() * 10 >= files.len() * 9);
    if !is_exhaustive() {
        clean.retain(|(_, result)| result.pages_after > 1 && result.rtf.len() < SAMPLED_BYTES);
        clean = clean.into_iter().step_by(3).collect();
    }
    let wrong: Vec<_> = (clean.iter().zip(rendered(clean.iter().map(|(_, result)| result))))
        .filter(|((_, result), pages)| result.pages_after != pages.len())
        .map(|((path, result), pages)| (path.file_name().unwrap(), result.pages_after, pages.len()))
        .collect();
    println!("{} of {} render to the planned pages", clean.len() - wrong.len(), clean.len());
    assert!(wrong.is_empty(), "file, planned, rendered: {wrong:?}");
}

/// The share of the room for the body that lies above its last word.
fn fill(report: &Generated, page: &Page) -> f64 {
    let margin = f64::from(report.paper.margin) / 20.0;
    let (mut top, mut bottom) = (margin, page.height - margin);
    if report.dialect == Dialect::PageHeader {
        let first = |texts: &[&str]| texts.iter().find_map(|text| page.word(text)).map(|w| w.top);
        top = first(&["Findings", "ColA"]).unwrap();
        bottom = first(&["Note"]).map_or(bottom, |footer| footer.min(bottom));
    }
    let in_body = |word: &&Word| word.top < bottom - 1.0;
    let end = page.words.iter().filter(in_body).map(|word| word.bottom).fold(top, f64::max);
    (end - top) / (bottom - top)
}

#[test]
#[ignore = "needs LibreOffice"]
fn generated_reports_render_to_the_planned_pages_and_fill_them() {
    let reports: Vec<_> = (0..if is_exhaustive() { 200 } else { 40 }).map(random::rich).collect();
    let results: Vec<_> = reports.iter().map(|report| paginated(&report.rtf)).collect();
    let mut fills = Vec::new();
    for ((report, result), pages) in reports.iter().zip(&results).zip(rendered(results.iter())) {
        let seed = report.seed;
        assert!(is_clean(result), "seed {seed}: {:?}", result.diagnostics);
        assert_eq!(pages.len(), result.pages_after, "seed {seed}");
        assert_eq!(pages.iter().flat_map(random::tokens_on).collect::<Vec<_>>(), report.tokens);
        fills.extend(pages[..pages.len() - 1].iter().map(|page| fill(report, page)));
    }
    let mean = fills.iter().sum::<f64>() / fills.len() as f64;
    println!("mean fill of {} pages: {:.1}%", fills.len(), 100.0 * mean);
    assert!(mean >= 0.9);
}

//! Users combine options, so every pair of them is tried on every kind of report.
//!
//!     cargo test --test suite option_pairs
//!     RTFPAGE_EXHAUSTIVE=1 cargo test --test suite option_pairs -- --include-ignored --nocapture
//!
//! The first takes the sample of `support::sample`. `RTFPAGE_SEED=n` tries one generated report
//! under all pairs, and leaves it in `target/tmp`.

mod choices;
mod pages;

use std::collections::HashSet;
use std::path::Path;

use rayon::prelude::*;
use rtfpage::{NumberPages, Options};

use crate::support::paged::alarm;
use crate::support::{corpus, fixtures, printed, sample};
use crate::truth::generate::generate;
use crate::truth::judge::{Verdict, judge_pages};
use crate::truth::report::Report;
use crate::truth::trial;

/// An input, with what is known of it before any option is tried.
struct Subject {
    name: String,
    rtf: Vec<u8>,
    /// The roles that it was generated with.
    truth: Option<Report>,
    words: HashSet<String>,
    is_numbered: bool,
    /// `check` objects to one of its numbers, and not because a page spills.
    has_mistyped_number: bool,
}

fn printed_pages(truth: Option<&Report>, rtf: &[u8]) -> Vec<printed::Page> {
    truth.map_or_else(|| printed::pages(rtf), |report| trial::pages(report, rtf))
}

impl Subject {
    fn new(name: String, rtf: Vec<u8>, truth: Option<Report>) -> Self {
        let pages = printed_pages(truth.as_ref(), &rtf);
        let findings = rtfpage::check(&rtf, &Options::default()).unwrap().findings;
        let is_mistyped = |found: &rtfpage::Diagnostic| {
            found.code == "page-number-wrong" && !found.remedy.starts_with("Run ")
        };
        Self {
            words: pages::lasting_words(&pages),
            // The generator knows better, and has numbers that count other pages.
            is_numbered: truth.is_none() && pages::are_numbered(&pages),
            has_mistyped_number: findings.iter().any(is_mistyped),
            name,
            rtf,
            truth,
        }
    }

    fn generated(seed: u64) -> Self {
        let (report, _) = generate(seed);
        Self::new(format!("seed {seed}"), trial::rtf(&report), Some(report))
    }

    /// The first thing that is wrong with its result. `judged` are results that were found right.
    fn fault(&self, options: &Options, judged: &mut HashSet<Vec<u8>>) -> Option<String> {
        let result = match rtfpage::paginate(&self.rtf, options) {
            Ok(result) => result,
            Err(error) => return Some(format!("refused: {error}")),
        };
        let said = |code| result.diagnostics.iter().find(|said| said.code == code);
        if let Some(warning) = said("left-alone") {
            return Some(format!("refused: {warning}"));
        } else if let Some(warning) =
            said("page-number-stale").filter(|_| !self.has_mistyped_number)
        {
            return Some(format!("false number: {warning}"));
        } else if !result.is_changed || judged.contains(&result.rtf) {
            return None;
        }
        let findings = rtfpage::check(&result.rtf, options).unwrap().findings;
        if findings.iter().any(|own| own.code == "page-number-wrong")
            && said("page-number-stale").is_none()
        {
            return Some("false number: by check".into());
        }
        let adds_words = ["symbol", "note"].iter().any(|kind| result.changes.contains_key(kind));
        if let Some(verdict) = (!adds_words).then(|| alarm(&self.rtf, &result, options)).flatten() {
            return Some(format!("diff: {verdict}"));
        }
        let fault = self.on_printed_pages(&result.rtf, result.pages_after, options);
        judged.extend(fault.is_none().then_some(result.rtf));
        fault
    }

    fn on_printed_pages(
        &self,
        rtf: &[u8],
        pages_in_word: usize,
        options: &Options,
    ) -> Option<String> {
        let pages = pages::without_users_words(printed_pages(self.truth.as_ref(), rtf));
        if let Some(words) = pages::lost_line(&self.words, &pages) {
            return Some(format!("lost line: {words}"));
        }
        // The reader sees only the breaks that are written.
        let is_counted = self.is_numbered && pages.len() == pages_in_word;
        if let Some(number) = pages::false_number(&pages, options).filter(|_| is_counted) {
            return Some(format!("false number: {number}"));
        }
        let faults = judge_pages(self.truth.as_ref()?, &pages).into_iter();
        let mut untrue = faults.filter(|fault| fault.verdict == Verdict::False);
        // The generator does not say which BY groups make one table. `check` has judged those.
        let fault = untrue
            .find(|own| own.role != "page number" || options.number_pages != NumberPages::Table)?;
        Some(format!("untrue: {}, {}", fault.role, fault.detail))
    }
}

/// Tries `pairs_each` pairs on each subject, in turn, so that all pairs come up equally often.
fn try_pairs(count: usize, pairs_each: usize, subject: impl Fn(usize) -> Subject + Sync) {
    let (pairs, start) = (choices::pairs(), sample::seed() as usize);
    let pairs_each = match sample::is_exhaustive() {
        true => pairs.len(),
        false => sample::number_from("RTFPAGE_PAIRS")
            .map_or(pairs_each, |own| own as usize)
            .min(pairs.len()),
    };
    let faults_of = |index: usize| {
        let (subject, mut judged) = (subject(index), HashSet::new());
        // 7 shares no factor with the number of pairs, and keeps those of one subject unalike.
        let own = (0..pairs_each).map(|turn| {
            &pairs[(start + index * pairs_each + turn) % pairs.len() * 7 % pairs.len()]
        });
        let faults = own.filter_map(|(flags, options)| {
            Some(format!("{} | {flags} | {}", subject.name, subject.fault(options, &mut judged)?))
        });
        faults.collect::<Vec<_>>()
    };
    let faults: Vec<String> = (0..count).into_par_iter().flat_map_iter(faults_of).collect();
    println!("{count} reports, {} runs, {} faults", count * pairs_each, faults.len());
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn on_generated_reports() {
    if let Some(seed) = sample::number_from("RTFPAGE_SEED") {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("seed-{seed}.rtf"));
        std::fs::write(path, Subject::generated(seed).rtf).unwrap();
        return try_pairs(1, usize::MAX, |_| Subject::generated(seed));
    }
    let (first, usual) = (sample::seed(), if sample::is_exhaustive() { 2000 } else { 57 });
    let count = sample::number_from("RTFPAGE_REPORTS").map_or(usual, |own| own as usize);
    try_pairs(count, 6, |index| Subject::generated(first + index as u64));
}

#[test]
fn on_the_fixtures() {
    let cases =
        walkdir::WalkDir::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/cases/options"));
    let cases = cases.sort_by_file_name().into_iter().map(|entry| entry.unwrap().into_path());
    let read =
        |path: std::path::PathBuf| (path.display().to_string(), std::fs::read(path).unwrap());
    let all: Vec<_> = cases.filter(|path| path.is_file()).map(read).chain(fixtures()).collect();
    try_pairs(all.len(), 7, |index| Subject::new(all[index].0.clone(), all[index].1.clone(), None));
}

#[test]
#[ignore = "needs the corpus"]
fn on_both_corpora() {
    let files = corpus::files_of_both();
    try_pairs(files.len(), 2, |index| {
        Subject::new(
            files[index].display().to_string(),
            std::fs::read(&files[index]).unwrap(),
            None,
        )
    });
}

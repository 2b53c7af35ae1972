//! The figures of `docs/internals/accuracy.md` that come from the corpora.

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use regex::Regex;

use crate::support::pdf::{Letter, Saved, drawn, words_by_page};
use crate::support::{corpus, fixtures, render, sample};

/// In points, across and down.
const TOLERANCE: f64 = 1.0;

/// The reports that have Word's own PDF beside them.
fn printed_by_word() -> Vec<PathBuf> {
    let mut files = corpus::files_of_both();
    files.retain(|path| path.with_extension("pdf").is_file());
    assert!(files.len() >= 58, "{files:?}");
    files
}

fn spelling(word: &[Letter]) -> String {
    word.iter().map(|letter| letter.character).collect()
}

/// How many of the words of Word's PDF for `report` stand in the same place in `other`, and of how
/// many. Word filled in the time when it printed, so lines that show one are left out.
fn agreement(report: &Path, other: &Path) -> (usize, usize) {
    let time_of_day = Regex::new(r"\d:\d\d").unwrap();
    let (others, mut found, mut all) = (words_by_page(other), 0, 0);
    for (page, words) in words_by_page(&report.with_extension("pdf")).iter().enumerate() {
        // One run of letters, so that it does not matter where a reader sees a word end.
        let letters = others.get(page).map(|words| words.concat()).unwrap_or_default();
        let times: Vec<_> =
            words.iter().filter(|word| time_of_day.is_match(&spelling(word))).collect();
        let is_near = |one: f64, other: f64| (one - other).abs() <= TOLERANCE;
        for word in
            words.iter().filter(|word| !times.iter().any(|time| is_near(time[0].y, word[0].y)))
        {
            let is_same = |there: &[Letter]| {
                is_near(there[0].x, word[0].x)
                    && is_near(there[0].y, word[0].y)
                    && spelling(there) == spelling(word)
            };
            found += usize::from(letters.windows(word.len()).any(is_same));
            all += 1;
        }
    }
    (found, all)
}

/// Prints the files with misses, and gives the share in percent.
fn share(files: &[PathBuf], results: &[(usize, usize)]) -> f64 {
    for (path, (found, all)) in files.iter().zip(results).filter(|(_, (found, all))| found < all) {
        println!("{:>6} of {all:>6} missed: {}", all - found, path.display());
    }
    let (found, all) = results.iter().fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
    let share = 100.0 * found as f64 / all as f64;
    println!("{found} of {all} words in {} files: {share:.2}%", files.len());
    share
}

#[test]
#[ignore = "needs MuPDF and RTFPAGE_CORPUS"]
fn words_stand_where_word_puts_them() {
    let files = printed_by_word();
    let compare = |path: &PathBuf| {
        agreement(path, Saved::new(&drawn(&fs::read(path).unwrap(), |_| {}).bytes).path())
    };
    let results: Vec<_> = files.par_iter().map(compare).collect();
    assert!(share(&files, &results) >= 99.0);
}

/// Every tenth file, unless `RTFPAGE_EXHAUSTIVE` is set, since LibreOffice is slow.
#[test]
#[ignore = "needs LibreOffice, MuPDF and RTFPAGE_CORPUS"]
fn libreoffice_puts_most_words_elsewhere() {
    // The claim is about the sum over all files, which one file of a changing sample could sway.
    let step = if sample::is_exhaustive() { 1 } else { 10 };
    let files: Vec<_> = printed_by_word().into_iter().step_by(step).collect();
    let folder = tempfile::tempdir().unwrap();
    let copies: Vec<_> =
        (0..files.len()).map(|index| folder.path().join(format!("{index}.rtf"))).collect();
    files.iter().zip(&copies).for_each(|(file, copy)| _ = fs::copy(file, copy).unwrap());
    render::convert(folder.path(), &copies);
    let compare = |(file, copy): (&PathBuf, &PathBuf)| agreement(file, &copy.with_extension("pdf"));
    let results: Vec<_> = files.par_iter().zip(&copies).map(compare).collect();
    assert!(share(&files, &results) < 50.0);
}

/// Every fifth file of the corpora, unless `RTFPAGE_EXHAUSTIVE` is set.
#[test]
#[ignore = "needs qpdf and RTFPAGE_CORPUS"]
fn qpdf_finds_nothing_wrong_in_any_file() {
    let read = |path: PathBuf| (path.display().to_string(), fs::read(path).unwrap());
    let files: Vec<_> = sample::one_in(5, corpus::files_of_both())
        .into_iter()
        .map(read)
        .chain(fixtures())
        .collect();
    files.par_iter().for_each(|(_, rtf)| _ = Saved::new(&drawn(rtf, |_| {}).bytes).passes_qpdf());
    println!("{} files", files.len());
    assert!(files.len() > 100);
}

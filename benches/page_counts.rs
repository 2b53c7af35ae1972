//! rtfpage's page count on the deviation listing, against the two rules that programmers use, each
//! tuned to its best: `cargo bench --bench page-counts`.
//!
//! A rule's breaks are forced into the listing. It spills if rtfpage must add one of its own.
//!
//! With `RTFPAGE_CORPUS`, it also gives what `--fit safe` costs on public files, and fails if that
//! is over its target.

use std::error::Error;
use std::path::Path;

use rtfpage::{Fit, KeepGroups, Options};
use serde_json::Value;
use walkdir::WalkDir;

const LISTING: &[u8] = include_bytes!("../fixtures/reports/deviations.rtf");

/// A rule with its settings, and the rows that it puts at the top of a page.
struct Trial {
    name: String,
    page_starts: Vec<usize>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let rows = body_rows()?;
    let fixed = |count| Trial {
        name: format!("{count} rows a page"),
        page_starts: (count..rows.len()).step_by(count).collect(),
    };
    let estimated = |(width, most): (usize, usize)| {
        let mut used = 0;
        let starts_page = |row: &usize| {
            let description = rows[*row].last().map_or(0, |cell| cell.chars().count());
            let lines = description.div_ceil(width).max(1);
            let is_full = used > 0 && used + lines > most;
            used = if is_full { lines } else { used + lines };
            is_full
        };
        let page_starts = (0..rows.len()).filter(starts_page).collect();
        Trial { name: format!("{width} characters a line, {most} lines a page"), page_starts }
    };
    for fit in [Fit::Safe, Fit::Word] {
        println!("Fitted as by --fit {}", format!("{fit:?}").to_lowercase());
        let mut options = Options::default();
        options.fit = fit;
        println!("{:>4} pages: rtfpage", rtfpage::paginate(LISTING, &options)?.pages_after);
        (options.keep_groups, options.min_rows) = (KeepGroups::Never, 1);
        let pages = rtfpage::paginate(LISTING, &options)?.pages_after;
        println!("{pages:>4} pages: rtfpage --keep-groups never --min-rows 1");
        let settings = (20..=60).flat_map(|width| (10..=60).map(move |most| (width, most)));
        for trials in [(1..=40).map(fixed).collect(), settings.map(estimated).collect()] {
            let best = best(trials, &rows, &options)?;
            println!("{:>4} pages: {}", best.page_starts.len() + 1, best.name);
        }
    }
    std::env::var_os("RTFPAGE_CORPUS").map_or(Ok(()), |corpus| cost_of_safe(Path::new(&corpus)))
}

/// Over the files that `safe` or `word` changes, in a corpus and in `corpus-more` beside it.
fn cost_of_safe(corpus: &Path) -> Result<(), Box<dyn Error>> {
    let folders = [corpus.to_owned(), corpus.with_file_name("corpus-more")];
    let mut counts = Vec::new();
    for entry in folders.iter().flat_map(WalkDir::new) {
        let path = entry?.into_path();
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("rtf")) {
            continue;
        }
        let source = std::fs::read(&path)?;
        let mut options = Options::default();
        let safe = rtfpage::paginate(&source, &options)?;
        options.fit = Fit::Word;
        let word = rtfpage::paginate(&source, &options)?;
        if safe.is_changed || word.is_changed {
            counts.push((safe.pages_after, word.pages_after, path));
        }
    }
    let (safe, word) = counts.iter().fold((0, 0), |sum, pages| (sum.0 + pages.0, sum.1 + pages.1));
    let (files, percent) = (counts.len(), 100.0 * (safe as f64 / word as f64 - 1.0));
    println!("{files} changed files: {safe} pages under safe, {word} under word: {percent:+.1}%");
    counts.retain(|(safe, word, _)| 4 * safe > 5 * word + 4);
    for (safe, word, path) in &counts {
        println!("Over a quarter plus one page: {} has {safe} against {word}", path.display());
    }
    match percent <= 3.0 && counts.is_empty() {
        true => Ok(()),
        false => Err("--fit safe costs more than its target".into()),
    }
}

/// The trial with the fewest pages that does not spill.
fn best(
    mut trials: Vec<Trial>,
    rows: &[Vec<String>],
    options: &Options,
) -> Result<Trial, Box<dyn Error>> {
    trials.sort_by_key(|trial| trial.page_starts.len());
    let mut options = options.clone();
    for trial in trials {
        let whole_row = |row: &usize| format!("^{}$", regex::escape(&rows[*row].join("\t")));
        options.break_before = trial.page_starts.iter().map(whole_row).collect();
        if rtfpage::paginate(LISTING, &options)?.pages_after == trial.page_starts.len() + 1 {
            return Ok(trial);
        }
    }
    Err("every setting spills".into())
}

/// The cells of each row under the headings.
fn body_rows() -> Result<Vec<Vec<String>>, Box<dyn Error>> {
    let mut json = Vec::new();
    rtfpage::measure(LISTING, &Options::default())?.write_json(&mut json)?;
    let measured: Value = serde_json::from_slice(&json)?;
    let items = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let text = |cell: &Value| {
        let lines = items(&cell["lines"]);
        lines.iter().filter_map(Value::as_str).map(str::trim).collect::<Vec<_>>().join(" ")
    };
    Ok(items(&measured["rows"])
        .iter()
        .skip(1)
        .map(|row| items(&row["cells"]).iter().map(text).collect())
        .collect())
}

//! Paginates through the library, holds the result to what is always promised, and reads its pages.

use rtfpage::{Options, Paginated, Severity};
use serde_json::Value;

/// The default options, with some changed.
pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// Paginates, and asserts that a second run changes nothing and that `undo` gives the input back.
#[track_caller]
pub fn paginated(name: &str, rtf: &[u8], options: &Options) -> Paginated {
    let once = rtfpage::paginate(rtf, options).unwrap_or_else(|error| panic!("{name}: {error}"));
    let twice = rtfpage::paginate(&once.rtf, options).unwrap();
    assert!(twice.rtf == once.rtf, "{name}: a second run changed the file");
    let undone = rtfpage::undo(&once.rtf).unwrap();
    assert!(undone.rtf == rtf, "{name}: undo did not give the input back");
    assert_eq!(undone.diagnostics, [], "{name}");
    once
}

/// The codes of a result's warnings.
pub fn warnings(result: &Paginated) -> Vec<&'static str> {
    let warnings = result.diagnostics.iter().filter(|said| said.severity == Severity::Warning);
    warnings.map(|warning| warning.code).collect()
}

/// What `diff` finds between an input and its result, unless `paginate` has told of it: a page
/// without a line whose role is in doubt looks just like one that has lost that line.
pub fn alarm(input: &[u8], result: &Paginated, options: &Options) -> Option<String> {
    let comparison = rtfpage::diff(input, &result.rtf, options).unwrap();
    let differences = serde_json::to_value(&comparison).unwrap()["differences"].take();
    let is_missing_repeat = |own: &Value| {
        own["change"] == "removed"
            && ["title", "heading", "footnote"].iter().any(|it| own["subject"] == *it)
    };
    let is_told =
        result.diagnostics.iter().any(|said| ["role-in-doubt", "not-guessed"].contains(&said.code))
            && differences.as_array().unwrap().iter().all(is_missing_repeat);
    if is_told && !comparison.is_same() {
        eprintln!("diff reports a repeat that was left undone");
    }
    (!comparison.is_same() && !is_told).then(|| comparison.verdict())
}

/// The codes of `check`'s warnings.
pub fn findings(rtf: &[u8], options: &Options) -> Vec<&'static str> {
    let all = rtfpage::check(rtf, options).unwrap().findings;
    all.iter().filter(|found| found.severity == Severity::Warning).map(|found| found.code).collect()
}

/// For each page of Word's predicted layout, its table rows, each as its cells' text between `|`.
pub fn rows_by_page(rtf: &[u8]) -> Vec<Vec<String>> {
    let mut json = Vec::new();
    rtfpage::measure(rtf, &Options::default()).unwrap().write_json(&mut json).unwrap();
    let measured: Value = serde_json::from_slice(&json).unwrap();
    let mut pages = vec![Vec::new(); measured["pages"].as_u64().unwrap() as usize];
    let items = |value: &Value| value.as_array().unwrap().clone();
    for row in items(&measured["rows"]) {
        let cell = |cell: &Value| {
            let lines = items(&cell["lines"]);
            let words = lines.iter().flat_map(|line| line.as_str().unwrap().split_whitespace());
            words.collect::<Vec<_>>().join(" ")
        };
        let cells: Vec<String> = items(&row["cells"]).iter().map(cell).collect();
        pages[row["page"].as_u64().unwrap() as usize - 1].push(cells.join("|"));
    }
    pages
}

/// The body rows of each page, for a report whose only other row is one of headings.
#[track_caller]
pub fn body_by_page(rtf: &[u8], options: &Options) -> Vec<Vec<String>> {
    let result = paginated("report", rtf, options);
    assert_eq!(warnings(&result), [""; 0]);
    rows_by_page(&result.rtf).into_iter().map(|rows| rows[1..].to_vec()).collect()
}

/// What `inspect` says, as JSON.
pub fn inspected(rtf: &[u8], options: &Options) -> Value {
    let mut json = Vec::new();
    rtfpage::inspect(rtf, options).unwrap().write_json(&mut json).unwrap();
    serde_json::from_slice(&json).unwrap()
}

/// How often `text` stands in a file's bytes.
pub fn occurrences(rtf: &[u8], text: &str) -> usize {
    rtf.windows(text.len()).filter(|window| *window == text.as_bytes()).count()
}

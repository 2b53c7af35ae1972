//! Tables with no widths, which are sized by their content.
//!
//! The text is Courier New at 10 pt, of which 77 characters fit across the page.

use rtfpage::{Options, Renderer};

use super::{document, in_word};

/// A row with no widths. A cell `<` is merged into the one on its left.
fn row(cells: &[&str]) -> String {
    let edge = |text: &&str| if *text == "<" { r"\clmrg\cellx" } else { r"\cellx" };
    let cell = |text: &&str| format!(r"\pard\plain\intbl\f1\fs20 {}\cell", text.replace('<', ""));
    let (edges, cells): (String, String) =
        cells.iter().map(|text| (edge(text), cell(text))).unzip();
    format!(r"\trowd\trautofit1{edges}{cells}\row")
}

fn words(count: usize) -> String {
    vec!["word"; count].join(" ")
}

fn line_counts(body: &str) -> Vec<Vec<usize>> {
    let counts = |row: &super::Row| row.cells.iter().map(|cell| cell.lines.len()).collect();
    in_word(body).rows.iter().map(counts).collect()
}

fn warns(body: &str, renderer: Renderer) -> bool {
    let mut options = Options::default();
    options.renderer = renderer;
    !rtfpage::measure(document(body).as_bytes(), &options).unwrap().diagnostics().is_empty()
}

#[test]
fn each_table_has_columns_as_wide_as_its_own_text() {
    let body = [row(&[&words(14), "n"]), r"\pard\par".into(), row(&["n", &words(14)])].concat();
    assert_eq!(line_counts(&body), [[1, 1], [1, 1]]);
    assert!(!warns(&body, Renderer::Word));
    assert!(warns(&body, Renderer::LibreOffice));
}

#[test]
fn a_table_too_wide_for_the_page_wraps_between_words_with_a_warning() {
    let body = row(&[&words(20), "Hydrochlorothiazide"]);
    assert_eq!(line_counts(&body), [[2, 1]]);
    assert!(warns(&body, Renderer::Word));
}

#[test]
fn a_spanning_cell_widens_its_columns_together() {
    let body = [row(&[&words(14), "<"]), row(&["n", &words(12)]), row(&[&words(15)])].concat();
    assert_eq!(line_counts(&body), [vec![1, 0], vec![1, 1], vec![1]]);
    assert!(!warns(&body, Renderer::Word));
}

#[test]
fn odd_tables_are_laid_out() {
    let header = format!(r"{{\header {}}}", row(&["a", "b"]));
    let narrow = format!(r"\margl9000\margr9000 {}", row(&["a", ""]));
    for body in [row(&["only"]), row(&["<", "<"]), row(&[&"x".repeat(900), "y"]), header, narrow] {
        assert!(in_word(&body).pages > 0);
    }
}

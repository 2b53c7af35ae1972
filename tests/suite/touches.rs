//! `--symbols`, `--hanging-indent` and `--align-decimals`, and all touches together.

use std::collections::BTreeSet;

use rtfpage::{BreakWith, Column, FootnotesAt, Length, Options, Renderer, TitlesIn};
use serde_json::Value;

use crate::support::grouped::{blank_report, report};
use crate::support::paged::*;
use crate::support::render::{Page, Word, render_all};
use crate::support::sas::{Dialect, Table, raw, text};
use crate::support::{corpus, fixture, fixtures, random};

const HANG: f64 = 5.0;

fn hanging() -> Options {
    options(|o| o.hanging_indent = Some(Length::from_points(HANG)))
}

fn aligning() -> Options {
    options(|o| o.align_decimals = Some(Vec::new()))
}

fn all_four() -> Options {
    let mut all = hanging();
    (all.symbols, all.page_notes, all.align_decimals) = (true, true, Some(Vec::new()));
    all
}

/// The four touches alone, and with notes and every option that moves footnotes or breaks.
fn option_sets() -> [Options; 2] {
    let mut more = all_four();
    (more.reflow, more.titles_in) = (true, TitlesIn::Body);
    (more.footnotes_at, more.break_with) = (FootnotesAt::Bottom, BreakWith::Section);
    more.note_when = vec![("7".into(), r"Seven {\b ≥}".into())];
    more.note_on_page = vec![(1, "Draft".into())];
    [all_four(), more]
}

/// The numbers that follow each `word` in a file, in order.
fn numbers_after(rtf: &[u8], word: &str) -> Vec<i32> {
    let rtf = String::from_utf8_lossy(rtf);
    let number = |rest: &str| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok();
    rtf.split(word).skip(1).filter_map(number).collect()
}

/// The number of lines in each cell of each row.
fn line_counts(rtf: &[u8], renderer: Renderer) -> Vec<Vec<usize>> {
    let mut json = Vec::new();
    let measured = rtfpage::measure(rtf, &options(|o| o.renderer = renderer)).unwrap();
    measured.write_json(&mut json).unwrap();
    let measured: Value = serde_json::from_slice(&json).unwrap();
    let items = |value: &Value| value.as_array().unwrap().clone();
    let row = |row: &Value| items(&row["cells"]).iter().map(|c| items(&c["lines"]).len()).collect();
    items(&measured["rows"]).iter().map(row).collect()
}

fn numbers(width: u32, values: &[&str]) -> Table {
    let rows = values.iter().map(|value| ["Row", value]);
    Table::new([2000, width]).align("lc").heading(["Statistic", "Dose 1.5"]).rows(rows)
}

#[test]
fn typed_signs_and_escapes_become_what_they_mean() {
    let cases = [
        (">=65, <=1, +/-2", "≥65, ≤1, ±2"),
        ("^{unicode 2265}5 ^{UNICODE '00b1'x}", "≥5 ±"),
        ("^{unicode alpha} ^{unicode delta_u} ^{dagger}", "α Δ †"),
        ("m^{super 2} FEV(*ESC*){sub 1}", "m2 FEV1"),
        ("p^{super ^{unicode 2020}}", "p†"),
        ("^{unicode 7B}^{super \\par}", "{\\par"),
        ("a <=> b, x <== y, =>, 2^3", "a <=> b, x <== y, =>, 2^3"),
        ("^{style x} ^{unicode 0007} ^{super", "^{style x} ^{unicode 0007} ^{super"),
    ];
    let rtf = report(cases.map(|(typed, _)| [typed, "-1.0"]));
    let result = paginated("signs", &rtf, &options(|o| o.symbols = true));
    assert_eq!(rows_by_page(&result.rtf)[0][1..], cases.map(|(_, shown)| format!("{shown}|-1.0")));
    assert_eq!(occurrences(&result.rtf, r"{\super 2}") + occurrences(&result.rtf, r"{\sub 1}"), 2);
    let [said] = &result.diagnostics[..] else { panic!("{:?}", result.diagnostics) };
    assert!(said.code == "escape-not-resolved" && said.message.contains("3 escapes"), "{said:?}");
}

#[test]
fn the_escape_character_can_be_named() {
    let rtf = report([["~{unicode 2264} ^{unicode 2264}", "1"]]);
    let tilde = options(|o| (o.symbols, o.escape_char) = (true, '~'));
    assert_eq!(body_by_page(&rtf, &tilde), [["≤ ^{unicode 2264}|1"]]);
}

#[test]
fn symbols_reach_titles_headings_footnotes_and_page_margins() {
    for dialect in [Dialect::BodyTitle, Dialect::PageHeader, Dialect::InTable] {
        let table = Table::new([5000, 2000]).heading(["Age >=65", "n"]).row(["x", "1"]);
        let rtf = blank_report(dialect).title("BMI >=30").footnote("p >=0.05").table(table).rtf();
        let result = paginated("signs", &rtf, &options(|o| o.symbols = true));
        assert_eq!((occurrences(&result.rtf, ">="), result.changes["symbol"]), (0, 3));
    }
}

#[test]
fn four_levels_get_indents_as_wide_as_their_spaces() {
    // A space in Courier New at 10 pt is 120 twips wide.
    let levels = ["Class", "  Group", "    Subgroup", "      Term"];
    let result = paginated("levels", &report(levels.map(|label| [label, "1"])), &hanging());
    assert_eq!(numbers_after(&result.rtf, r"\fi-100\li"), [100, 340, 580, 820]);
    assert_eq!(result.changes["indent"], 4, "one splice for each cell");
    assert_eq!(occurrences(&result.rtf, "  "), 0);
}

#[test]
fn labels_that_were_placed_by_hand_stay() {
    let labels = [
        raw(r"\fi-200\li200 Hung"),
        raw(r"  Two\line     lines"),
        raw(r"a\tab b"),
        text(" c").centre(),
    ];
    let rtf = report(labels.map(|label| [label, text("1")]));
    assert!(paginated("by hand", &rtf, &hanging()).rtf == rtf);
}

#[test]
fn labels_and_keys_are_found_again_in_the_result() {
    for name in ["medications-spaces", "adverse-events", "demographics-plain", "deviations"] {
        let mut all = all_four();
        (all.symbols, all.page_notes) = (false, false);
        let rtf = fixture(name);
        let result = paginated(name, &rtf, &all);
        let compared = rtfpage::diff(&rtf, &result.rtf, &Options::default()).unwrap();
        assert!(compared.is_same(), "{name}");
    }
    let mut short_pages = all_four();
    short_pages.max_rows = Some(8);
    let rtf = paginated("levels", &fixture("medications-spaces"), &short_pages).rtf;
    let second_page = &rows_by_page(&rtf)[1];
    assert!(
        second_page[1].starts_with("ALIMENTARY TRACT AND METABOLISM (continued)"),
        "{second_page:?}"
    );
}

#[test]
fn only_numbers_in_numeric_columns_get_the_tab() {
    let rows = [["1", "200", "5 years"], ["2", "NE", "none"], ["3", "<0.001", "7"]];
    let table = Table::new([1000, 2000, 2000]).heading(["No.", "10.5", "Text"]).rows(rows);
    let rtf = blank_report(Dialect::BodyTitle).table(table).rtf();
    assert_eq!(paginated("default", &rtf, &aligning()).changes["decimals"], 2);
    let named = vec![Column::Number(1), Column::Heading("text".into())];
    let result = paginated("named", &rtf, &options(|o| o.align_decimals = Some(named)));
    assert_eq!(result.changes["decimals"], 4);
}

#[test]
fn a_column_keeps_its_name_when_symbols_rewrite_its_heading() {
    let mut named = all_four();
    named.align_decimals = Some(vec![Column::Heading("p-value^{super b}".into())]);
    assert_eq!(paginated("named", &fixture("demographics-plain"), &named).changes["decimals"], 12);
}

#[test]
fn the_tab_is_the_same_on_all_the_authors_pages() {
    let rtf = (blank_report(Dialect::BodyTitle).table(numbers(2000, &["1.5", "2"])))
        .next_page()
        .table(numbers(2200, &["12345.5", "3 (10.0%)"]))
        .rtf();
    let tabs = numbers_after(&paginated("pages", &rtf, &aligning()).rtf, r"\tqdec\tx");
    // Midway between the room for `12345`, 600 twips, and that for ` (10.0%)`, 2,160 - 960 - 8.
    assert_eq!(tabs, [896; 4]);
}

#[test]
fn a_cell_that_would_wrap_is_left_out_with_a_note() {
    let table = numbers(1300, &["123456789", "1 (100.0%)", "2 (50.0%)"]);
    let rtf = blank_report(Dialect::BodyTitle).table(table).rtf();
    let result = paginated("narrow", &rtf, &aligning());
    assert_eq!(result.changes["decimals"], 2);
    let said: Vec<_> = result.diagnostics.iter().map(|said| (said.code, said.place.row)).collect();
    assert_eq!(said, [("not-aligned", Some(2))]);
    for renderer in [Renderer::Word, Renderer::LibreOffice] {
        assert_eq!(line_counts(&result.rtf, renderer), line_counts(&rtf, renderer));
    }
}

/// Its cells share one `\pard`, as in files that Word has saved.
const WITHOUT_PARD: &str = r"{\rtf1\ansi{\fonttbl{\f0 Arial;}}\pard\plain\intbl\f0\fs20\li0\lin0
\trowd\cellx2000\cellx4000\cellx6000 {   Long label that wraps in its cell}\cell {\b 1.5}\cell Left\cell\row
\trowd\cellx2000\cellx4000\cellx6000 Short\cell   100.25\cell Flush\cell\row\pard\par}";

#[test]
fn formats_do_not_leak_into_cells_that_have_no_pard() {
    let rtf = paginated("no pard", WITHOUT_PARD.as_bytes(), &all_four()).rtf;
    assert_eq!((occurrences(&rtf, r"{\ql\fi"), occurrences(&rtf, r"\ql")), (4, 4));
    assert_eq!(occurrences(&rtf, r"\cell }") + occurrences(&rtf, r"\cell}"), 4);
}

/// Returns whether there was no warning, in which case every page must fit.
fn assert_sound(name: &str, rtf: &[u8], options: &Options) -> bool {
    let result = paginated(name, rtf, options);
    let mut warnings = warnings(&result);
    warnings.retain(|code| !["notes-in-footer", "no-such-page", "missing-glyph"].contains(code));
    let spills = findings(&result.rtf, options).contains(&"page-spills");
    assert!(!(spills && warnings.is_empty()), "{name}");
    warnings.is_empty()
}

#[test]
fn fixtures_and_random_reports_are_sound_with_all_touches() {
    let generated = (0..12).map(random::rich).map(|g| (format!("seed {}", g.seed), g.rtf));
    for (name, rtf) in fixtures().into_iter().chain(generated) {
        for (index, options) in option_sets().iter().enumerate() {
            let name = format!("{name}, set {index}");
            assert!(assert_sound(&name, &rtf, options) || name.starts_with("seed"), "{name}");
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_verifies_and_undoes_with_all_touches() {
    let mut kinds = BTreeSet::new();
    for path in corpus::files() {
        let (name, rtf) = (path.display().to_string(), std::fs::read(&path).unwrap());
        // The second set of options doubles the time, so it spares the largest files.
        for options in &option_sets()[..if rtf.len() < 100_000 { 2 } else { 1 }] {
            let result = rtfpage::paginate(&rtf, options).unwrap_or_else(|e| panic!("{name}: {e}"));
            assert!(rtfpage::undo(&result.rtf).unwrap().rtf == rtf, "{name}");
            assert!(!warnings(&result).contains(&"page-spills"), "{name}");
            kinds.extend(result.changes.into_keys());
        }
    }
    for kind in ["symbol", "indent", "decimals", "note"] {
        assert!(kinds.contains(kind), "no file had a splice of the kind {kind}");
    }
}

/// Where the first number in a word has its point or its end. Arial's digits are 0.556 em wide and
/// its stops half that, but LibreOffice kerns `11`, so this counts from the side that has none.
fn point_in_arial(word: &Word, size: f64, separator: char) -> f64 {
    let whole = word.text.split(separator).next().unwrap().trim_end_matches([',', ';']);
    let em = |sign: char| if sign.is_ascii_digit() { 0.556 } else { 0.278 };
    let width = |text: &str| size * text.chars().map(em).sum::<f64>();
    let rest = &word.text[whole.len()..];
    if rest.contains("11") { word.left + width(whole) } else { word.right - width(rest) }
}

#[track_caller]
fn assert_aligned(points: &[f64], count: usize) {
    assert_eq!(points.len(), count);
    assert!(points.iter().all(|a| points.iter().all(|b| a - b <= 0.5)), "{points:?}");
}

/// The first word of each numeric cell that starts between two positions.
fn figures(pages: &[Page], left: f64, right: f64) -> Vec<&Word> {
    let lines = pages.iter().flat_map(|page| {
        let top = page.line("(N=").map_or(0.0, |line| line.words[0].bottom);
        page.lines.iter().filter(move |line| line.words[0].top > top)
    });
    let first = lines.filter_map(|line| line.words.iter().find(|word| word.left > left));
    let is_figure = |word: &&Word| word.text.chars().all(|c| "0123456789.,;<-".contains(c));
    first.filter(|word| word.left < right).filter(is_figure).collect()
}

#[test]
#[ignore = "needs LibreOffice"]
fn rendered_decimal_points_line_up() {
    let points = ["200", "73.8 (10.3)", "43, 107", "<0.001", "-1.2", "  12 (5.0%)", "1,234.5"];
    let commas = ["200", "73,8 (10,3)", "43; 107", "<0,001", "-1,2", "12 (5,0%)", "1.234,5"];
    let arial = || blank_report(Dialect::BodyTitle).font("Arial", 18);
    let [points, commas] =
        [points, commas].map(|values| arial().table(numbers(3000, &values)).rtf());
    let files = [points, commas, fixture("demographics-plain"), fixture("demographics")];
    let rendered = render_all(&files.map(|rtf| paginated("numbers", &rtf, &all_four()).rtf));
    for (pages, separator) in rendered.iter().zip(['.', ',']) {
        let rows = pages[0].lines.iter().filter(|line| line.text.starts_with("Row"));
        assert_aligned(
            &rows.map(|r| point_in_arial(&r.words[1], 9.0, separator)).collect::<Vec<_>>(),
            7,
        );
    }
    for pages in &rendered[2..] {
        for (left, count) in [(215.0, 43), (300.0, 43), (385.0, 43), (470.0, 12)] {
            let words = figures(pages, left, left + 70.0).into_iter();
            assert_aligned(&words.map(|w| point_in_arial(w, 9.0, '.')).collect::<Vec<_>>(), count);
        }
    }
    let all = |phrase| rendered[2].iter().map(|page| page.count(phrase)).sum::<usize>();
    assert_eq!(["≥65 to", "≤1", "±0.15", "µmol", "^", ">="].map(all), [1, 1, 1, 1, 0, 0]);
}

#[test]
#[ignore = "needs LibreOffice"]
fn rendered_wrapped_lines_hang_deeper_than_their_first() {
    let plain = paginated("plain", &fixture("medications-spaces"), &Options::default()).rtf;
    let touched = [fixture("medications-spaces"), WITHOUT_PARD.into()];
    let [touched, without_pard] = touched.map(|rtf| paginated("hung", &rtf, &all_four()).rtf);
    let rendered = render_all(&[plain, touched, without_pard]);
    let hang = |pages: &[Page], first: &str| {
        let lines: Vec<_> = pages.iter().flat_map(|page| &page.lines).collect();
        let at = lines.iter().position(|line| line.text.starts_with(first)).unwrap();
        (lines[at].words[0].left, lines[at + 1].words[0].left - lines[at].words[0].left)
    };
    let wrapped = ["SYSTEMIC", "Combinations and", "Aluminium hydroxide", "Amlodipine besilate"];
    for first in wrapped {
        let (before, after) = (hang(&rendered[0], first), hang(&rendered[1], first));
        assert!(before.1 <= 0.0 && (after.1 - HANG).abs() < 0.1, "{first}: {before:?} {after:?}");
        // The indents are Word's, whose spaces are slightly narrower than LibreOffice's.
        assert!((before.0 - after.0).abs() < 1.5, "{first}: {before:?} {after:?}");
    }
    assert!((hang(&rendered[2], "Long").1 - HANG).abs() < 0.1);
    let word = |text| rendered[2][0].word(text).unwrap();
    assert_aligned(&["1.5", "100.25"].map(|text| point_in_arial(word(text), 10.0, '.')), 2);
    let third_column = word("Short").left + 200.0;
    assert_aligned(&[word("Left").left, word("Flush").left, third_column], 3);
}

#[test]
fn right_aligned_numbers_keep_clear_of_the_cells_edge() {
    let row = |number| format!(r"\trowd\cellx900\cellx1900\pard\intbl x\cell\qr {number}\cell\row");
    let rows = ["16.46", "9.1"].map(row).concat();
    let rtf = format!(r"{{\rtf1{{\fonttbl{{\f0 Courier New;}}}}\fs20{rows}\pard\par}}");
    let result =
        paginated("right", rtf.as_bytes(), &options(|o| o.align_decimals = Some(Vec::new())));
    // The cell's 1000 twips, less 360.1 for ".46", 8 for rounding and 60 of clearance.
    assert_eq!(numbers_after(&result.rtf, r"\tqdec\tx"), [571, 571]);
}

//! `--fit-columns`, and `check`'s note of words that are cut.

use rtfpage::{Fit, Options, Paginated, Panels, Renderer, TitlesIn};
use serde_json::Value;

use crate::support::paged::{alarm, inspected, occurrences, options, paginated, warnings};
use crate::support::render::render_all;
use crate::support::sas::{Cell, Dialect, Report, Row, Table, raw, text};
use crate::support::{corpus, random, sample};

const LONG_TERM: &str = "Musculoskeletal and connective tissue disorders of the back";

fn fitting() -> Options {
    options(|o| o.fit_columns = true)
}

fn report(table: Table) -> Vec<u8> {
    Report::new(Dialect::BodyTitle).title("Table 1").footnote("Source: ADAE").table(table).rtf()
}

/// Paginates with `--fit-columns` and more, and holds the result to all that the option promises.
#[track_caller]
fn fitted(name: &str, rtf: &[u8], more: impl Fn(&mut Options)) -> Paginated {
    let (mut with, without) = (fitting(), options(&more));
    more(&mut with);
    let (result, plain) = (paginated(name, rtf, &with), rtfpage::paginate(rtf, &without).unwrap());
    assert!(result.pages_after <= plain.pages_after, "{name}: a page was added");
    assert!(
        warnings(&result).iter().all(|code| warnings(&plain).contains(code)),
        "{name}: {:?}",
        result.diagnostics
    );
    if !result.changes.contains_key("width") {
        assert!(result.rtf == plain.rtf, "{name}: changed without new widths");
    } else if alarm(rtf, &plain, &without).is_none() {
        assert_eq!(alarm(rtf, &result, &without), None, "{name}");
    }
    result
}

/// The widths of the cells of each row, in twips.
fn widths(rtf: &[u8]) -> Vec<Vec<i32>> {
    let edge = regex::Regex::new(r"\\cellx(\d+)").unwrap();
    let of_row = |row: &str| {
        let edges: Vec<i32> =
            edge.captures_iter(row).map(|found| found[1].parse().unwrap()).collect();
        (0..edges.len()).map(|cell| edges[cell] - edges[..cell].last().unwrap_or(&0)).collect()
    };
    String::from_utf8_lossy(rtf).split(r"\trowd").skip(1).map(of_row).collect()
}

/// The lines of each cell, row after row.
fn cell_lines(rtf: &[u8], renderer: Renderer) -> Vec<Vec<String>> {
    let mut json = Vec::new();
    rtfpage::measure(rtf, &options(|o| o.renderer = renderer))
        .unwrap()
        .write_json(&mut json)
        .unwrap();
    let measured: Value = serde_json::from_slice(&json).unwrap();
    let cells = measured["rows"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|row| row["cells"].as_array().unwrap());
    cells.map(|cell| serde_json::from_value(cell["lines"].clone()).unwrap()).collect()
}

/// How many words `check` says are cut.
fn cut_words(rtf: &[u8]) -> usize {
    let findings = rtfpage::check(rtf, &Options::default()).unwrap().findings;
    let others = |message: &str| message.split_once("(also ")?.1.split(' ').next()?.parse().ok();
    let notes = findings.iter().filter(|found| found.code == "word-broken");
    notes.map(|note| 1 + others(&note.message).unwrap_or(0)).sum()
}

fn note<'r>(result: &'r Paginated, code: &str) -> &'r str {
    let found = result.diagnostics.iter().find(|said| said.code == code);
    &found.unwrap_or_else(|| panic!("no {code}: {:?}", result.diagnostics)).message
}

/// Forty terms that wrap in a narrow first column, beside `values` that have room to spare.
fn summary(table: Table, values: impl Fn(usize) -> Vec<Cell>) -> Table {
    table.rows(
        (0..40).map(|row| [text(format!("{LONG_TERM} {row}"))].into_iter().chain(values(row))),
    )
}

fn counts(row: usize) -> Vec<Cell> {
    vec!["0".into(), format!("{row} (12.5%)").into(), format!("{} (100.0%)", 100 + row).into()]
}

fn arms() -> Table {
    let headings = ["Term", "Placebo\n(N=8)", "Low\n(N=120)", "High\n(N=139)"];
    Table::new([1500, 2500, 2500, 2500]).align("lccc").heading(headings)
}

#[test]
fn a_guessed_listing_loses_a_page_and_its_cut_words() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/cases/options/guessed-widths.rtf");
    let rtf = std::fs::read(path).unwrap();
    let findings = rtfpage::check(&rtf, &Options::default()).unwrap().findings;
    let broken = findings.iter().find(|found| found.code == "word-broken").unwrap();
    assert!(broken.place.row == Some(1) && broken.remedy.contains("--fit-columns"), "{broken}");
    let result = fitted("guessed", &rtf, |_| {});
    assert!(result.pages_after < rtfpage::paginate(&rtf, &Options::default()).unwrap().pages_after);
    assert_eq!(cut_words(&result.rtf), 0);
    let new = widths(&result.rtf);
    assert!(new.iter().all(|row| *row == new[0]), "{new:?}");
    assert_eq!(new[0].iter().sum::<i32>(), widths(&rtf)[0].iter().sum::<i32>());
    // `inspect` gives the same widths, in inches.
    let shown = &inspected(&rtf, &fitting())["tables"][0]["fitted"];
    let inches = |column: &Value| column["cellwidth"].as_str().unwrap().to_owned();
    let expected = new[0].iter().map(|twips| format!("{:.2}in", f64::from(*twips) / 1440.0));
    assert!(shown["panels"][0].as_array().unwrap().iter().map(inches).eq(expected), "{shown}");
    assert_eq!(shown["mended_words"], cut_words(&rtf));
}

#[test]
fn arms_stay_equal_though_their_numbers_differ_in_width() {
    let new = widths(&fitted("arms", &report(summary(arms(), counts)), |_| {}).rtf).remove(0);
    assert!(new[0] > 4000 && new[1..] == [new[1]; 3], "{new:?}");
    // With no N in the headings, the values show it.
    let bare = Table::new([1500, 2500, 2500]).heading(["Term", "A", "Experimental"]);
    let rtf = report(summary(bare, |row| counts(row)[1..].to_vec()));
    let new = widths(&fitted("bare", &rtf, |_| {}).rtf).remove(0);
    assert!(new[0] > 2500 && new[1] == new[2], "{new:?}");
}

#[test]
fn an_arm_with_no_values_stays_equal_to_the_others() {
    for stand_in in ["Reference", "NE", "NE (5.1, NE)", "Not reached", "N/A", "-", "0"] {
        let table = Table::new([1500, 2500, 2500]).heading(["Term", "Placebo", "Active"]);
        let rtf = report(summary(table, |_| vec![text(stand_in), text("10.75 (10.51, 11.10)")]));
        let new = widths(&fitted(stand_in, &rtf, |_| {}).rtf).remove(0);
        assert!(new[0] > 2500 && new[1] == new[2], "{stand_in}: {new:?}");
    }
    // A flag is no stand-in.
    let table = Table::new([1500, 2500, 2500]).heading(["Term", "Flag", "Start"]);
    let rtf = report(summary(table, |_| vec![text("Y"), text("12 Jan 2026 10:30")]));
    let new = widths(&fitted("flag", &rtf, |_| {}).rtf).remove(0);
    assert!(new[1] < new[2], "{new:?}");
}

#[test]
fn no_number_starts_to_wrap_where_libreoffice_takes_a_wider_font() {
    let rtf = Report::new(Dialect::BodyTitle).font("Times Roman", 18).title("Table 1");
    let comment = [LONG_TERM; 4].join(" ");
    let table = Table::new([1500, 3500]).heading(["Comment", "Estimate"]);
    let rtf = rtf.table(table.rows((0..20).map(|_| [&comment, "100.25 (100.11, 100.52)"]))).rtf();
    let wraps = |fit: Fit| {
        let result = fitted("wider", &rtf, |o| o.fit = fit);
        assert!(result.changes.contains_key("width"));
        let cells = cell_lines(&result.rtf, Renderer::LibreOffice);
        cells.iter().any(|lines| lines.len() > 1 && lines[0].starts_with("100.25"))
    };
    assert_eq!([Fit::Safe, Fit::Word].map(wraps), [false, true]);
}

#[test]
fn cells_with_no_padding_keep_a_space_between_their_texts() {
    // Ten letters of Courier New take 1,080 twips, and sixteen 1,728.
    let fit = |widths: [u32; 2]| {
        let table = Table::new(widths).heading(["Start", "Visit"]);
        let table = table.row(["2026-01-18T10:30", "Screening1"]);
        let rtf = Report::new(Dialect::BodyTitle).font("Courier New", 18).padding(0, 0);
        fitted("abutting", &rtf.title("Listing 1").table(table).rtf(), |_| {})
    };
    assert!(note(&fit([1500, 1420]), "not-fitted").contains("cannot spare"));
    let new = widths(&fit([1500, 1520]).rtf).remove(0);
    assert!(new[0] >= 1828 && new[1] >= 1180, "{new:?}");
}

#[test]
fn a_word_stays_cut_if_mending_it_would_make_the_table_far_longer() {
    let fit = |long_terms: usize| {
        let table = Table::new([3000, 700]).heading(["Race", "UNDIFFERENTIATED"]);
        let term = |row| if row < long_terms { "BLACK OR AFRICAN AMERICAN" } else { "ASIAN" };
        fitted("longer", &report(table.rows((0..10).map(|row| [term(row), "0"]))), |_| {})
    };
    assert_eq!(cut_words(&fit(1).rtf), 0);
    assert!(note(&fit(10), "not-fitted").contains("cannot spare"));
}

#[test]
fn spans_follow_and_gutters_stay() {
    let spans = [text(""), text("Placebo").span(2), text(""), text("Active").span(2)];
    let table = Table::new([1500, 1800, 1800, 150, 1800, 1800]).heading(spans);
    let table = table.heading(["Term", "n", "Rate", "", "n", "Rate"]).row(Row::full_width("All"));
    let rtf = report(summary(table, |_| ["7", "0.123456", "", "12", "0.5"].map(text).into()));
    let new = widths(&fitted("spans", &rtf, |_| {}).rtf);
    let [stub, each, ..] = new[1][..] else { panic!("{new:?}") };
    assert!(stub > 4000, "{new:?}");
    assert_eq!(
        new[..3],
        [vec![stub, 2 * each, 150, 2 * each], vec![stub, each, each, 150, each, each], vec![8850]]
    );
}

#[test]
fn no_number_date_or_id_starts_to_wrap() {
    let values =
        ["01-701-1015", "12 Jan 2026 10:30", "Week 12", "-1.25 (-3.50, 0.75)", "Cycle 12 Week 3"];
    let table =
        Table::new([1200, 1900, 1900, 1900, 1900, 1900]).heading(["Term", "A", "B", "C", "D", "E"]);
    let comment = [LONG_TERM; 4].join(" ");
    let rtf = report(table.rows((0..20).map(|_| [comment.as_str()].into_iter().chain(values))));
    let result = fitted("values", &rtf, |_| {});
    assert!(widths(&result.rtf)[0][0] > 3000);
    for renderer in [Renderer::Word, Renderer::LibreOffice] {
        let cells = cell_lines(&result.rtf, renderer);
        for value in values {
            assert_eq!(cells.iter().filter(|lines| **lines == [value]).count(), 20, "{value}");
        }
    }
}

#[test]
fn a_row_of_exact_height_gets_no_more_lines() {
    let exact = Row::from(["Any", "words that only just fit a line", "1", "1"]).height(-260);
    let result = fitted("exact", &report(summary(arms().row(exact), counts)), |_| {});
    assert!(result.changes.contains_key("width"));
    assert!(
        cell_lines(&result.rtf, Renderer::Word)
            .contains(&vec!["words that only just fit a line".into()])
    );
}

fn on_tabs() -> Vec<u8> {
    let number =
        |row: usize| raw(format!(r"\ql\tqdec\tx1200 {}.5 (1.25)", 10_usize.pow(row as u32 % 3)));
    report(summary(arms(), |row| vec![number(row); 3]))
}

#[test]
fn tab_stops_move_with_their_columns() {
    let result = fitted("tabs", &on_tabs(), |_| {});
    let (new, rtf) = (widths(&result.rtf).remove(0), String::from_utf8_lossy(&result.rtf));
    let stop = regex::Regex::new(r"\\tx(\d+)").unwrap();
    let stops: Vec<i32> = stop.captures_iter(&rtf).map(|found| found[1].parse().unwrap()).collect();
    assert!(new[1] < 1700 && stops == [stops[0]; 120], "{new:?} {stops:?}");
    // "100" is 270 twips wide and ".5 (1.25)" 615. The padding takes 120.
    assert!((270..=new[1] - 120 - 615).contains(&stops[0]), "{new:?} {}", stops[0]);
}

#[test]
#[ignore = "needs LibreOffice"]
fn numbers_on_tabs_still_line_up_under_their_headings_in_libreoffice() {
    let centred = report(summary(arms(), |row| {
        vec![text(format!("{}.5 (1.25)", 10_usize.pow(row as u32 % 3))); 3]
    }));
    let aligned = fitted("aligned", &centred, |o| o.align_decimals = Some(Vec::new()));
    for pages in render_all(&[fitted("tabs", &on_tabs(), |_| {}).rtf, aligned.rtf]) {
        let [one, ten, hundred] =
            ["1.5", "10.5", "100.5"].map(|number| pages[0].word(number).unwrap());
        assert!((one.right - ten.right).abs() < 0.3 && (one.right - hundred.right).abs() < 0.3);
        let heading = pages[0].word("Placebo").unwrap();
        assert!((heading.left..heading.right).contains(&one.right), "{heading:?} {one:?}");
        assert_eq!(pages.len(), 2);
    }
}

#[test]
fn a_table_that_gains_no_page_and_mends_no_word_stays_as_it_was() {
    let short = report(arms().rows(
        (0..3).map(|row| [text("Any long adverse event term")].into_iter().chain(counts(row))),
    ));
    assert!(fitted("short", &short, |_| {}).rtf == short);
    // Of two tables in one file, only the one that gains is changed.
    let two = Report::new(Dialect::BodyTitle)
        .title("Table 1")
        .table(summary(arms(), counts))
        .next_output();
    let small = Table::new([1500, 4000])
        .heading(["Reason", "n"])
        .row(["Lost to any further follow-up", "3"]);
    let new = widths(&fitted("two", &two.title("Table 2").table(small).rtf(), |_| {}).rtf);
    assert!(new[0][0] > 4000 && new[new.len() - 1] == [1500, 4000], "{new:?}");
}

#[test]
fn a_word_stays_cut_if_mending_it_would_add_a_page() {
    let line = "one two three four five six seven eight nine ten eleven twelve";
    let table = Table::new([700, 4800]).heading(["Pharmacokinetically", "Comment"]);
    let rows = |count| (0..count).map(|row| ["Yes", if row < 4 { line } else { "one" }]);
    let fullest = (20..60).map(|count| report(table.clone().rows(rows(count))));
    let pages = |rtf: &Vec<u8>| rtfpage::paginate(rtf, &Options::default()).unwrap().pages_after;
    let rtf = fullest.take_while(|rtf| pages(rtf) == 1).last().unwrap();
    let result = fitted("dear", &rtf, |_| {});
    assert!(!result.changes.contains_key("width"));
    assert!(note(&result, "not-fitted").contains("would add a page"));
}

#[test]
fn a_word_that_cannot_fit_does_not_keep_others_cut() {
    let table = Table::new([600, 3000, 1200]).heading(["Relationship", "Flag", "Path"]);
    let rtf = report(table.row(["A", "Y", &"x".repeat(200)]).row(["B", "N", "y"]));
    assert_eq!((cut_words(&rtf), cut_words(&fitted("path", &rtf, |_| {}).rtf)), (2, 1));
    // Widths that save a line and mend nothing are taken back, with a note.
    let table = Table::new([3000, 1200]).heading(["Flag", "Path"]);
    let rtf = report(table.row(["Y", &"x".repeat(200)]));
    assert!(note(&fitted("path alone", &rtf, |_| {}), "not-fitted").contains("cannot spare"));
}

#[test]
fn a_date_is_mended_before_a_word_that_would_cost_less() {
    let table = Table::new([900, 900, 1000]).heading(["Relationship", "Start", "n"]);
    let rtf = report(table.row(["A", "2026-01-18T10:30", "1"]));
    let result = fitted("date", &rtf, |_| {}).rtf;
    assert_eq!((cut_words(&rtf), cut_words(&result)), (2, 1));
    assert!(cell_lines(&result, Renderer::Word).contains(&vec!["2026-01-18T10:30".into()]));
}

#[test]
fn a_typed_rule_is_no_cut_word() {
    let table = Table::new([900, 900]).heading(["Term", "n"]).row([&"_".repeat(40), "1"]);
    assert_eq!(cut_words(&report(table)), 0);
}

#[test]
fn a_table_is_brought_inside_the_page_if_it_can_be_and_else_is_split() {
    let wide = |value: &str| {
        let table = Table::new([2000; 8]).heading(["Subject", "A", "B", "C", "D", "E", "F", "G"]);
        report(table.rows(
            (0..5).map(|row| [format!("S{row}")].into_iter().chain([value; 7].map(String::from))),
        ))
    };
    let inside = fitted("inside", &wide("1.5"), |o| o.split_columns = true);
    assert!(
        widths(&inside.rtf).iter().all(|row| row.len() == 8 && row.iter().sum::<i32>() == 12960)
    );
    let left = fitted("left", &wide("1234567890.1234567890"), |_| {});
    assert!(note(&left, "not-fitted").contains("more than the page"));
    let split = fitted("split", &wide("1234567890.1234567890"), |o| o.split_columns = true);
    assert!(split.changes.contains_key("panel") && !split.changes.contains_key("width"));
}

#[test]
fn all_pages_of_a_table_get_the_same_widths() {
    let page = |stub: u32| {
        summary(Table::new([stub, 2500, 2500, 2500]).heading(["Term", "A", "B", "C"]), counts)
    };
    let by_site =
        Report::new(Dialect::BodyTitle).title("Table 1").by_line("Site=1").table(page(1500));
    let new = widths(
        &fitted("pages", &by_site.next_page().by_line("Site=2").table(page(1700)).rtf(), |_| {})
            .rtf,
    );
    assert!(new.iter().all(|row| *row == new[0] && row.iter().sum::<i32>() == 9200), "{new:?}");
}

#[test]
fn the_id_column_is_equally_wide_in_all_panels() {
    let panel = |headings: [&str; 3], long: usize| {
        let row = |row: usize| {
            let mut cells = [format!("101-{row:03}"), "1".into(), "2".into()];
            cells[long] = [LONG_TERM; 3].join(" ");
            cells
        };
        Table::new([2500, 3500, 3500]).heading(headings).rows((0..30).map(row))
    };
    let report = Report::new(Dialect::BodyTitle)
        .title("Listing 1")
        .table(panel(["Subject", "Term", "Grade"], 1));
    let rtf = report.table(panel(["Subject", "Day", "Comment"], 2)).rtf();
    let new = widths(&fitted("panels", &rtf, |o| o.panels = Panels::Interleave).rtf);
    assert!(new.iter().all(|row| row[0] == new[0][0] && row[0] < 2000), "{new:?}");
    assert!(new.iter().any(|row| row[1] > 4000) && new.iter().any(|row| row[2] > 4000), "{new:?}");
}

/// A table as Word saves it, with preferred widths and two definitions of each row. Its headings are
/// in the page header.
fn saved_by_word() -> String {
    let row = |cells: [&str; 2]| {
        let definition = r"\trowd\trftsWidth3\trwWidth8000\clftsWidth3\clwWidth2000\cellx2000\clftsWidth3\clwWidth6000\cellx8000";
        format!(r"{definition}\pard\intbl {}\cell {}\cell{{{definition}\row}}", cells[0], cells[1])
    };
    let body: String = (0..30).map(|index| row([LONG_TERM, &index.to_string()])).collect();
    format!(r"{{\rtf1{{\header {}\pard\par}}{body}\pard\par}}", row(["Term", "Count"]))
}

#[test]
fn headings_in_the_page_header_and_preferred_widths_follow() {
    for titles_in in [TitlesIn::Keep, TitlesIn::Body] {
        let result = fitted("word", saved_by_word().as_bytes(), |o| o.titles_in = titles_in);
        let new = widths(&result.rtf);
        assert!(new.iter().all(|row| *row == new[0] && row[0] > 5000), "{new:?}");
        let preferred =
            new[0].iter().map(|width| occurrences(&result.rtf, &format!(r"\clwWidth{width}")));
        assert!(
            preferred.eq([new.len(); 2]) && occurrences(&result.rtf, r"\trwWidth8000") == new.len()
        );
    }
}

#[test]
fn a_table_with_text_placed_over_its_columns_by_hand_is_left_alone() {
    let typed = "                    --- Placebo ---          --- Active ---";
    let columns = || Table::new([1500, 2500, 2500, 2500]);
    let spanned =
        |cell: Cell| columns().heading([text(""), cell.span(3)]).heading(["Term", "A", "B", "C"]);
    let tables = [
        spanned(text(typed)),
        spanned(raw(r"Placebo\~\~\~\~\~\~\~\~\~\~Active")),
        spanned(text(format!("{}Active", " ".repeat(50)))),
        spanned(text("Active").format(r"\li2500")),
        columns().heading(Row::full_width(typed)).heading(["Term", "A", "B", "C"]),
        arms().row(Row::full_width(raw(r"\tqc\tx5200\tqc\tx7700 p-value\tab 0.012\tab 0.450"))),
        arms().row(Row::full_width(format!("p-value{}0.012", " ".repeat(60)))),
    ];
    let under_title =
        Report::new(Dialect::BodyTitle).title("Table 1").title(text(&typed[..36]).left());
    let files = tables.map(|table| report(summary(table, counts)));
    for (index, rtf) in
        files.into_iter().chain([under_title.table(summary(arms(), counts)).rtf()]).enumerate()
    {
        let result = fitted("typed", &rtf, |_| {});
        assert!(
            !result.changes.contains_key("width")
                && note(&result, "not-fitted").contains("line up"),
            "{index}"
        );
    }
    let line = arms().row(Row::full_width("Site: 101      Enrolled:    45"));
    assert!(fitted("line", &report(summary(line, counts)), |_| {}).changes.contains_key("width"));
}

#[test]
fn the_lines_of_stacked_cells_stay_side_by_side() {
    let drugs = "Acetylsalicylic acid and caffeine tablets\nMetformin";
    let table = Table::new([3600, 1300, 1500]).heading(["Medication", "Dose", "Comment"]);
    let rtf = report(table.rows(
        (0..9).map(|_| [drugs, "500 mg\n850 mg", &[LONG_TERM; 3].join(" ")].map(String::from)),
    ));
    let result = fitted("stacked", &rtf, |_| {});
    let whole = cell_lines(&result.rtf, Renderer::Word)
        .into_iter()
        .filter(|lines| lines.join("\n") == drugs);
    assert!(result.changes.contains_key("width") && whole.count() == 9);
}

#[test]
fn indents_that_place_numbers_move_with_their_columns() {
    for (format, word) in [(r"\qr\ri1080", r"\ri"), (r"\ql\li1080", r"\li")] {
        let rtf = report(summary(arms(), |_| vec![text("12").format(format); 3]));
        let result = fitted(word, &rtf, |_| {});
        let width = widths(&result.rtf)[0][1];
        let moved = [0, 1].map(|odd| format!("{word}{}{{", 1080 + (width - 2500) / 2 - odd));
        assert!(
            width < 1500 && moved.iter().any(|word| occurrences(&result.rtf, word) == 120),
            "{word} {width}"
        );
    }
}

#[test]
fn a_title_at_a_right_tab_follows_a_table_that_is_brought_inside() {
    let title = Row::full_width(raw(r"\tqr\tx14880 Protocol 301\tab Draft"));
    let table =
        Table::new([5000; 3]).heading(title).heading(["Term", "A", "B"]).row(["Rash", "1", "2"]);
    let result = fitted("title", &report(table), |_| {});
    assert_eq!(occurrences(&result.rtf, r"\tx12840{"), 1);
    assert_eq!(
        note(&result, "columns-fitted"),
        "the new column widths bring 1 table inside the page"
    );
}

#[test]
fn a_label_keeps_room_for_continued() {
    let table =
        Table::new([2500, 1500]).heading(["Day", "Comment"]).row([text("Hb").bold(), text("")]);
    let table = table.rows((0..40).map(|row| [format!("  {row}"), [LONG_TERM; 2].join(" ")]));
    let result = fitted("label", &report(table), |_| {});
    assert!(result.changes.contains_key("width") && result.changes.contains_key("label"));
    assert_eq!(cut_words(&result.rtf), 0);
}

#[test]
fn generated_reports_keep_every_promise() {
    let first = sample::seed();
    let count = if sample::is_exhaustive() { 1000 } else { 12 };
    let mut changed = 0;
    for seed in (0..3).chain(first..first + count) {
        let rtf = random::rich(seed).rtf;
        let result = fitted(&format!("seed {seed}"), &rtf, |o| o.reflow = seed % 2 == 0);
        let plain = rtfpage::paginate(&rtf, &options(|o| o.reflow = seed % 2 == 0)).unwrap();
        assert!(cut_words(&result.rtf) <= cut_words(&plain.rtf), "seed {seed}");
        changed += usize::from(result.changes.contains_key("width"));
    }
    println!("{changed} changed");
    assert!(changed > 0);
}

#[test]
#[ignore = "needs the corpus"]
fn on_the_corpora_no_page_is_added_and_the_content_is_the_same() {
    for reflow in [false, true] {
        let (mut files, mut pages, mut words) = (0, [0; 2], [0; 2]);
        for path in sample::one_in(3, corpus::files_of_both()) {
            let (rtf, name) = (std::fs::read(&path).unwrap(), path.display().to_string());
            let Ok(plain) = rtfpage::paginate(&rtf, &options(|o| o.reflow = reflow)) else {
                continue;
            };
            let result = fitted(&name, &rtf, |o| o.reflow = reflow);
            if result.changes.contains_key("width") {
                let cut = [cut_words(&plain.rtf), cut_words(&result.rtf)];
                assert!(cut[1] <= cut[0], "{name}: {cut:?}");
                files += 1;
                pages = [pages[0] + plain.pages_after, pages[1] + result.pages_after];
                words = [words[0] + cut[0], words[1] + cut[1]];
            }
        }
        println!("reflow {reflow}: {files} files changed; pages {pages:?}; cut words {words:?}");
        assert!(files > 0);
    }
}

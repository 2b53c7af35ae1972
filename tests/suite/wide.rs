//! Wide tables: `--split-columns`, `--panels interleave` and `--fit-columns`.
//!
//! In the listings here, the cell `r7c3` belongs to record 7 and under the heading `H3`, so a
//! reader that shares no code with rtfpage can tell whether each page is true.

mod fit_columns;
mod interleave;
mod split;

use std::collections::BTreeSet;
use std::ops::Range;

use rtfpage::{BreakWith, Fit, FootnotesAt, Options, PageNumbers, Paginated, Panels, TitlesIn};

use crate::support::command::Scratch;
use crate::support::corpus;
use crate::support::grouped::blank_report;
use crate::support::paged::{findings, occurrences, options, paginated, warnings};
use crate::support::printed::{self, Page};
use crate::support::render::render_all;
use crate::support::sas::{Dialect, PAGE_X_OF_Y, Report, Table, raw};

const DIALECTS: [Dialect; 4] =
    [Dialect::BodyTitle, Dialect::PageHeader, Dialect::BodyTitleAux, Dialect::InTable];

fn splitting() -> Options {
    options(|o| o.split_columns = true)
}

fn interleaving() -> Options {
    options(|o| o.panels = Panels::Interleave)
}

fn both() -> Options {
    options(|o| (o.split_columns, o.panels) = (true, Panels::Interleave))
}

/// Three records in a row have one subject.
fn subject(record: usize) -> String {
    format!("S-{:03}", record / 3)
}

/// The subject, and some columns of which four fit beside it. One cell in 23 takes three lines, so
/// each panel would break at other rows if it were alone.
fn listing(records: Range<usize>, columns: Range<usize>) -> Table {
    let widths: Vec<u32> = [1500].into_iter().chain(columns.clone().map(|_| 1900)).collect();
    let headings = columns.clone().map(|column| format!("H{column}"));
    let row = |record: usize| {
        let is_first = record.is_multiple_of(3) || record == records.start;
        let cell = move |column: usize| {
            let more = if (record + 5 * column).is_multiple_of(23) { "\nmore\nmore" } else { "" };
            format!("r{record}c{column}{more}")
        };
        let key = if is_first { subject(record) } else { String::new() };
        [key].into_iter().chain(columns.clone().map(cell)).collect::<Vec<_>>()
    };
    let table = Table::new(widths).heading(["Subject".to_owned()].into_iter().chain(headings));
    table.rows(records.clone().map(row))
}

fn report(dialect: Dialect, tables: impl IntoIterator<Item = Table>) -> Report {
    tables.into_iter().fold(blank_report(dialect), Report::table)
}

/// The rows of one panel on one page.
#[derive(Debug, PartialEq)]
struct Shown {
    page: usize,
    columns: Vec<usize>,
    records: Vec<usize>,
}

/// Reads the tables of over two columns as panels, and asserts that every cell stands in its record and column.
#[track_caller]
fn panels_shown(rtf: &[u8]) -> Vec<Shown> {
    let mut all: Vec<Shown> = Vec::new();
    for (page, Page { body, .. }) in printed::pages(rtf).iter().enumerate() {
        for cells in body.iter().map(|line| &line.cells).filter(|cells| cells.len() > 2) {
            if cells[0] == "Subject" {
                let columns = cells[1..].iter().map(|heading| heading[1..].parse().unwrap());
                all.push(Shown { page, columns: columns.collect(), records: Vec::new() });
                continue;
            }
            let panel = all.last_mut().filter(|panel| panel.page == page).expect("no headings");
            let record = cells[1][1..].split('c').next().unwrap().parse().unwrap();
            let values = cells[1..].iter().map(|cell| cell.lines().next().unwrap());
            let due = panel.columns.iter().map(|column| format!("r{record}c{column}"));
            assert!(values.eq(due), "page {page}: {cells:?} under {:?}", panel.columns);
            let may_be_blank = record % 3 > 0 && !panel.records.is_empty();
            assert!(
                cells[0] == subject(record) || (may_be_blank && cells[0].is_empty()),
                "{cells:?}"
            );
            panel.records.push(record);
        }
    }
    all
}

/// Asserts that each cell of so many records and columns stands once.
#[track_caller]
fn assert_complete(panels: &[Shown], records: usize, columns: usize) {
    let cells = |own: &Shown| {
        let row = |record: &usize| own.columns.iter().map(|c| (*record, *c)).collect::<Vec<_>>();
        own.records.iter().flat_map(row).collect::<Vec<_>>()
    };
    let all: Vec<_> = panels.iter().flat_map(cells).collect();
    assert_eq!([all.len(), BTreeSet::from_iter(&all).len()], [records * columns; 2]);
}

/// Asserts that so many panels take turns on pages of their own, with the same records.
#[track_caller]
fn assert_interleaved(panels: &[Shown], count: usize) {
    assert!(panels.len() > count && panels.len().is_multiple_of(count), "{panels:?}");
    for round in panels.chunks(count) {
        for (index, panel) in round.iter().enumerate() {
            let due = (round[0].page + index, &panels[index].columns, &round[0].records);
            assert_eq!((panel.page, &panel.columns, &panel.records), due);
        }
    }
    assert!(panels.iter().step_by(count).flat_map(|panel| &panel.records).is_sorted());
}

fn longest_line(rtf: &[u8]) -> usize {
    rtf.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::len).max().unwrap()
}

#[track_caller]
fn assert_same(name: &str, input: &[u8], output: &[u8], options: &Options) {
    for [old, new] in [[input, output], [output, input]] {
        let (comparison, mut text) = (rtfpage::diff(old, new, options).unwrap(), Vec::new());
        comparison.write_text(&mut text, false).unwrap();
        assert!(comparison.is_same(), "{name}: {}", String::from_utf8_lossy(&text));
    }
}

/// Paginates, and asserts all that is promised of a result without a warning.
#[track_caller]
fn sound(input: &[u8], options: &Options) -> Paginated {
    let result = paginated("report", input, options);
    assert_eq!(warnings(&result), [""; 0], "{:?}", result.diagnostics);
    assert_same("report", input, &result.rtf, options);
    assert!(longest_line(&result.rtf) <= longest_line(input).max(255));
    let last_line = |rtf: &[u8]| rtf.trim_ascii_end().rsplit(|b| *b == b'\n').next().map(Vec::from);
    assert_eq!(last_line(&result.rtf), last_line(input));
    assert_eq!(rtfpage::check(&result.rtf, options).unwrap().pages, result.pages_after);
    result
}

fn replaced(rtf: &[u8], old: &str, new: &str) -> Vec<u8> {
    let text = std::str::from_utf8(rtf).unwrap();
    let start = text.rfind(old).unwrap_or_else(|| panic!("no {old}"));
    [&text[..start], new, &text[start + old.len()..]].concat().into()
}

/// Between them, these use every option that moves or adds to pages.
fn option_sets() -> [Options; 4] {
    let with = |change: &dyn Fn(&mut Options)| {
        let mut options = both();
        change(&mut options);
        options
    };
    [
        both(),
        with(&|o| (o.reflow, o.fit, o.max_rows) = (true, Fit::All, Some(6))),
        with(&|o| {
            (o.titles_in, o.footnotes_at) = (TitlesIn::Body, FootnotesAt::Bottom);
            (o.break_with, o.page_numbers) = (BreakWith::Section, PageNumbers::Text);
            (o.title_continued, o.continued_below) = (Some("(suite)".into()), Some("more".into()));
        }),
        with(&|o| {
            (o.fit, o.page_notes, o.align_decimals) = (Fit::Word, true, Some(Vec::new()));
            o.hanging_indent = Some("5pt".parse().unwrap());
        }),
    ]
}

#[test]
fn a_wide_listing_is_split_and_interleaved_in_every_dialect_under_every_option() {
    for dialect in DIALECTS {
        let input = report(dialect, [listing(0..60, 0..10)]).title(raw(PAGE_X_OF_Y)).rtf();
        for options in option_sets() {
            let result = sound(&input, &options);
            let panels = panels_shown(&result.rtf);
            assert_complete(&panels, 60, 10);
            assert_interleaved(&panels, 3);
            assert_eq!(findings(&result.rtf, &options), [""; 0], "{dialect:?}");
            for page in printed::pages(&result.rtf) {
                let lines = [page.header, page.body, page.footer].concat();
                let count = |start| lines.iter().filter(|l| l.cells[0].starts_with(start)).count();
                assert_eq!([count("Table 1"), count("Note.")], [1, 1], "{dialect:?}");
            }
        }
    }
}

#[test]
fn diff_finds_each_change_in_the_panels_and_in_the_wide_table() {
    let input = report(Dialect::BodyTitle, [listing(0..40, 0..10)]).rtf();
    for options in [splitting(), both()] {
        let output = sound(&input, &options).rtf;
        let differences = |old: &[u8], new: &[u8]| {
            let comparison = rtfpage::diff(old, new, &Options::default()).unwrap();
            serde_json::to_value(comparison).unwrap()["differences"].as_array().unwrap().clone()
        };
        let found = differences(&replaced(&input, "r31c6", "r31c7"), &output);
        assert_eq!(found.len(), 1, "{found:?}");
        assert_eq!([&found[0]["old"]["text"], &found[0]["new"]["text"]], ["r31c7", "r31c6"]);
        assert_eq!((&found[0]["heading"], &found[0]["old"]["row"]), (&"H6".into(), &33.into()));
        let found = differences(&output, &replaced(&input, "r31c6", "r31c7"));
        assert_eq!((&found[0]["heading"], &found[0]["column"]), (&"H6".into(), &8.into()));

        let changes = [("r0c9", "r0c1"), ("r39c0", ""), ("S-012", "S-011"), ("H5", "H4")];
        for (old, new) in changes.into_iter().chain([("Table 1", "Table 2"), ("Note.", "Not.")]) {
            assert!(!differences(&input, &replaced(&output, old, new)).is_empty(), "{old}");
        }
        let swapped = replaced(&replaced(&output, "r20c5", "~~"), "r21c5", "r20c5");
        assert_eq!(differences(&input, &replaced(&swapped, "~~", "r21c5")).len(), 2);
        let narrower = report(Dialect::BodyTitle, [listing(0..40, 0..9)]).rtf();
        assert!(!differences(&narrower, &output).is_empty());
        assert!(!differences(&input, &sound(&narrower, &options).rtf).is_empty());
    }
}

#[test]
fn diff_takes_two_ways_to_order_the_same_panels_for_the_same_content() {
    let input = report(Dialect::BodyTitle, [listing(0..40, 0..10)]).rtf();
    let outputs = [splitting(), both(), option_sets()[1].clone()].map(|o| sound(&input, &o).rtf);
    assert_same("stacked", &outputs[0], &outputs[1], &Options::default());
    assert_same("other breaks", &outputs[1], &outputs[2], &Options::default());
}

#[test]
fn only_the_layers_that_need_version_2_of_the_marks_claim_it() {
    let versions = |columns, mut options: Options| {
        // A full last page might call for `shrink`, which is of version 2 as well.
        options.max_rows = Some(6);
        let input = report(Dialect::BodyTitle, [listing(0..40, columns)]).rtf();
        let output = sound(&input, &options).rtf;
        ["v1 1", "v1 2", "v2 1", "v2 3"].map(|own| occurrences(&output, &format!("rtfpage {own}")))
    };
    assert_eq!(versions(0..4, both()), [1, 0, 0, 0]);
    assert_eq!(versions(0..10, splitting()), [0, 1, 1, 0]);
    assert_eq!(versions(0..10, both())[3], 1);
}

#[test]
fn typed_page_numbers_stay_true_when_wide_pages_are_joined_split_and_interleaved() {
    let page = |index: usize| listing(12 * index..12 * index + 12, 0..8);
    let first = report(Dialect::BodyTitle, [page(0)]).footnote("Page 1 of 3");
    let input = first.next_page().table(page(1)).next_page().table(page(2)).rtf();
    let input = replaced(&replaced(&input, "Page 1 ", "Page 3 "), "Page 1 ", "Page 2 ");
    let mut options = both();
    options.reflow = true;
    let output = sound(&input, &options).rtf;
    assert_interleaved(&panels_shown(&output), 2);
    let pages = printed::pages(&output);
    for (number, page) in (1..).zip(&pages) {
        let last = printed::words(&page.body.last().unwrap().cells[0]);
        assert_eq!(last, format!("Page {number} of {}", pages.len()));
    }
}

#[test]
fn lines_of_the_source_that_are_too_long_are_folded_as_they_move() {
    let input = report(Dialect::BodyTitle, [listing(0..40, 0..4), listing(0..40, 4..8)]).rtf();
    let input = String::from_utf8(input).unwrap().replace("\r\n\\", "\\");
    let input = input.replace("more", "more and more and more");
    let mut options = interleaving();
    options.max_rows = Some(3);
    assert_interleaved(&panels_shown(&sound(input.as_bytes(), &options).rtf), 2);
}

#[test]
fn a_listing_of_many_pages_is_within_the_limit_on_repeats() {
    let mut options = both();
    (options.max_rows, options.min_rows, options.fit) = (Some(1), 1, Fit::Word);
    let input = report(Dialect::BodyTitle, [listing(0..400, 0..5)]).rtf();
    assert_eq!(rtfpage::paginate(&input, &options).unwrap().pages_after, 800);
}

#[test]
fn the_config_keys_give_the_bytes_that_the_flags_give() {
    let scratch = Scratch::with("empty", &[]);
    scratch.write("l.rtf", include_bytes!("../../fixtures/cases/pages/wide-listing.rtf"));
    scratch.run("check l.rtf").exits(1).prints("--split-columns");
    let run = scratch.run("paginate l.rtf -o flags.rtf --split-columns --panels interleave");
    run.clean().prints("cut into panels; panels take turns");
    scratch.write("rtfpage.toml", "split-columns = true\npanels = 'interleave'");
    scratch.run("paginate l.rtf -o config.rtf").clean();
    assert!(scratch.read("flags.rtf") == scratch.read("config.rtf"));
}

#[test]
fn an_edit_to_a_moved_cell_is_refused_rather_than_lost() {
    let output = sound(&report(Dialect::BodyTitle, [listing(0..40, 0..10)]).rtf(), &both()).rtf;
    let refusal = rtfpage::undo(&replaced(&output, "r5c6", "edited")).unwrap_err();
    assert_eq!(refusal.diagnostic().code, "addition-edited");
}

#[test]
#[ignore = "needs LibreOffice"]
fn rendered_panels_stay_on_their_pages_and_within_the_margins() {
    let inputs = DIALECTS.map(|dialect| report(dialect, [listing(0..60, 0..10)]).rtf());
    let results = inputs.map(|input| sound(&input, &both()));
    for (result, pages) in results.iter().zip(render_all(&results.each_ref().map(|r| &r.rtf))) {
        let panels = panels_shown(&result.rtf);
        assert_eq!(pages.len(), panels.len());
        for (page, Shown { columns, records, .. }) in pages.iter().zip(panels) {
            let mut cells = records.iter().map(|record| format!("r{record}c{}", columns[0]));
            assert!(cells.all(|cell| page.word(&cell).is_some()), "{}", page.text);
            assert!(page.words.iter().all(|word| word.left >= 70.0 && word.right <= 542.0));
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn no_corpus_file_is_refused_and_each_keeps_its_content() {
    let short_pages = option_sets()[1].clone();
    let (mut split, mut interleaved) = (0, 0);
    for path in corpus::files_of_both() {
        let (name, input) = (path.display().to_string(), std::fs::read(&path).unwrap());
        for options in [&both(), &short_pages] {
            let changes = rtfpage::paginate(&input, options).expect(&name).changes;
            if changes.contains_key("panel") || changes.contains_key("page-order") {
                assert_same(&name, &input, &paginated(&name, &input, options).rtf, options);
            }
            split += usize::from(changes.contains_key("panel"));
            interleaved += usize::from(changes.contains_key("page-order"));
        }
    }
    assert!(split >= 40 && interleaved >= 5, "{split} split, {interleaved} interleaved");
}

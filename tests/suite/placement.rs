//! Page numbers, and where titles, footnotes and breaks stand.

use rtfpage::{BreakWith, FootnotesAt, Options, PageNumbers, TitlesIn};

use crate::support::grouped::{blank_report, flat, report, table};
use crate::support::paged::*;
use crate::support::render::render_all;
use crate::support::sas::{Dialect, PAGE_X_OF_Y, Report, Row, raw};

/// The rows that start with "Page", from reports whose titles are rows.
fn numbers(report: &Report, options: &Options) -> Vec<String> {
    let rows = rows_by_page(&paginated("report", &report.rtf(), options).rtf).concat();
    rows.into_iter().filter(|row| row.starts_with("Page")).collect()
}

fn numbered(report: Report, number: &str, rows: usize) -> Report {
    report.next_output().title(number).table(table(flat(rows)))
}

fn titles_as_rows() -> Report {
    blank_report(Dialect::BodyTitleAux)
}

#[test]
fn typed_page_numbers_stay_true_when_pages_are_added_or_joined() {
    let report = numbered(numbered(titles_as_rows(), "Page 1 of 2", 30), "Page 2 of 2", 3);
    assert_eq!(
        numbers(&report, &Options::default()),
        ["Page 1 of 3", "Page 2 of 3", "Page 3 of 3"]
    );
    assert_eq!(numbers(&report, &options(|o| o.reflow = true)), ["Page 1 of 2", "Page 2 of 2"]);
}

#[test]
fn numbers_that_start_again_in_each_section_still_do() {
    let report = numbered(numbered(titles_as_rows(), "Page 1 of 1", 30), "Page 1 of 1", 3);
    assert_eq!(
        numbers(&report, &Options::default()),
        ["Page 1 of 2", "Page 2 of 2", "Page 1 of 1"]
    );
}

#[test]
fn such_words_in_a_data_cell_are_left_alone() {
    let mut rows = flat(30);
    rows.insert(25, Row::from(["Page 1 of 1", "x"]));
    let report = titles_as_rows().title("Page 1 of 1").table(table(rows));
    assert_eq!(
        numbers(&report, &Options::default()),
        ["Page 1 of 2", "Page 2 of 2", "Page 1 of 1|x"]
    );
}

#[test]
fn fields_become_text_only_on_request() {
    let report = titles_as_rows().title(raw(PAGE_X_OF_Y)).table(table(flat(30)));
    for (page_numbers, fields) in [(PageNumbers::Keep, 4), (PageNumbers::Text, 0)] {
        let options = options(|o| o.page_numbers = page_numbers);
        assert_eq!(numbers(&report, &options), ["Page 1 of 2", "Page 2 of 2"]);
        assert_eq!(
            occurrences(&paginated("report", &report.rtf(), &options).rtf, r"\fldinst"),
            fields
        );
    }
}

#[test]
fn a_placeholder_is_filled_even_on_a_page_that_fits() {
    let token = options(|o| o.page_token = Some("_PAGEOF_".into()));
    assert_eq!(
        numbers(&numbered(titles_as_rows(), "_PAGEOF_", 30), &token),
        ["Page 1 of 2", "Page 2 of 2"]
    );
    assert_eq!(numbers(&numbered(titles_as_rows(), "_PAGEOF_", 3), &token), ["Page 1 of 1"]);
}

#[test]
fn a_typed_number_in_a_header_counts_its_own_table() {
    let report =
        numbered(numbered(blank_report(Dialect::PageHeader), "Page 1 of 1", 3), "Page 1 of 1", 30);
    let result = paginated("report", &report.rtf(), &Options::default());
    assert_eq!(warnings(&result), [""; 0]);
    let pages = crate::support::printed::pages(&result.rtf);
    let headers: Vec<_> = pages.iter().map(|page| page.header[0].cells.concat()).collect();
    assert_eq!(headers, ["Page 1 of 1", "Page 1 of 2", "Page 2 of 2"]);
    let in_body = options(|o| o.titles_in = TitlesIn::Body);
    assert_eq!(numbers(&report, &in_body), ["Page 1 of 1", "Page 1 of 2", "Page 2 of 2"]);
}

#[test]
fn titles_move_from_the_header_to_every_page() {
    let rtf = blank_report(Dialect::PageHeader).table(table(flat(50))).rtf();
    let result = paginated("report", &rtf, &options(|o| o.titles_in = TitlesIn::Body));
    let pages = rows_by_page(&result.rtf);
    assert_eq!((pages.len(), occurrences(&result.rtf, "Table 1")), (3, 3));
    for rows in pages {
        assert_eq!([&rows[0], &rows[1], &rows[rows.len() - 1]], ["Table 1", "Term|n", "Note."]);
    }
}

#[test]
fn section_breaks_give_one_section_a_page() {
    let sections = options(|o| o.break_with = BreakWith::Section);
    let dialects =
        [Dialect::BodyTitle, Dialect::PageHeader, Dialect::Tagsets { rows_per_page: 12 }];
    for dialect in dialects {
        let rtf =
            blank_report(dialect).table(table(flat(50))).next_page().table(table(flat(3))).rtf();
        let result = paginated("report", &rtf, &sections);
        assert_eq!(
            occurrences(&result.rtf, "\n\\sect\\sectd"),
            result.pages_after - 1,
            "{dialect:?}"
        );
        assert_eq!(occurrences(&result.rtf, r"\page"), 0, "{dialect:?}");
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn rendered_pages_show_each_placement() {
    let wordings = options(|o| {
        (o.title_continued, o.continued_below) = (Some("(again)".into()), Some("Go on".into()))
    });
    let in_header =
        blank_report(Dialect::PageHeader).title("Page 1 of 1").table(table(flat(50))).rtf();
    let outputs = [
        paginated("wordings", &report(flat(45)), &wordings).rtf,
        paginated("bottom", &report(flat(45)), &options(|o| o.footnotes_at = FootnotesAt::Bottom))
            .rtf,
        paginated("header", &in_header, &Options::default()).rtf,
    ];
    let [worded, bottom, header] = &render_all(&outputs)[..] else { panic!() };
    let counts = |text| worded.iter().map(|page| page.count(text)).collect::<Vec<_>>();
    assert_eq!((counts("Table 1 (again)"), counts("Go on")), (vec![0, 1, 1], vec![1, 1, 0]));
    assert_eq!(bottom.len(), 3);
    for page in bottom {
        let above_margin = page.height - 72.0 - page.word("Note.").unwrap().bottom;
        assert!((0.0..36.0).contains(&above_margin), "{above_margin}");
    }
    assert_eq!(header.len(), 3);
    assert!((1..).zip(header).all(|(number, page)| page.contains(&format!("Page {number} of 3"))));
}

#[test]
fn a_reference_to_another_documents_page_is_left_alone() {
    let notes = ["Source: CRF (page 12)", "Source: plan (Page 12 of 40)"];
    for title in ["Page 1 of 1", "No number"] {
        let report =
            blank_report(Dialect::BodyTitle).title(title).footnote(notes[0]).footnote(notes[1]);
        let result = paginated(title, &report.table(table(flat(45))).rtf(), &Options::default());
        assert_eq!(notes.map(|note| occurrences(&result.rtf, note)), [3, 3], "{title}");
    }
}

#[test]
fn each_sections_copy_of_a_header_has_the_true_number() {
    let rtf = blank_report(Dialect::PageHeader).title("Page 1 of 1").table(table(flat(50))).rtf();
    let result = paginated("header", &rtf, &options(|o| o.break_with = BreakWith::Section));
    assert_eq!(occurrences(&result.rtf, "Page 1 of"), 0);
    assert_eq!(occurrences(&result.rtf, r"\fldinst PAGE"), 3);
    assert_eq!(findings(&result.rtf, &Options::default()), [""; 0]);
}

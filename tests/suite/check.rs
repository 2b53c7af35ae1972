//! Each finding of `check`, on a report that has just that fault.

use rtfpage::Options;

use crate::support::grouped::{blank_report, flat, groups, listing, report, table};
use crate::support::paged::findings;
use crate::support::sas::{Dialect, Report, Row, Table};

/// Findings and notes, each as its code and page.
fn found(rtf: &[u8]) -> Vec<String> {
    let all = rtfpage::check(rtf, &Options::default()).unwrap().findings;
    all.iter().map(|found| format!("{} {}", found.code, found.place.page.unwrap())).collect()
}

fn pages(dialect: Dialect, pages: impl IntoIterator<Item = Vec<Row>>) -> Report {
    pages
        .into_iter()
        .fold(blank_report(dialect), |report, rows| report.table(table(rows)).next_page())
}

#[test]
fn a_sound_report_has_no_finding() {
    assert_eq!(found(&report(flat(5))), [""; 0]);
    assert_eq!(found(&pages(Dialect::PageHeader, [flat(70)]).rtf()), [""; 0]);
}

#[test]
fn bodytitle_leaves_pages_without_titles_and_footnotes() {
    assert_eq!(found(&report(flat(35))), ["footnotes-missing 1", "titles-missing 2"]);
}

#[test]
fn a_page_spills_past_the_authors_break() {
    assert_eq!(found(&pages(Dialect::PageHeader, [flat(40), flat(3)]).rtf()), ["page-spills 1"]);
}

#[test]
fn footnotes_alone_on_a_page_and_blank_pages_are_found() {
    assert_eq!(found(&report(flat(23))), ["footnotes-missing 1", "page-without-rows 2"]);
    assert_eq!(found(br"{\rtf1 a\page\page b}"), ["blank-page 2"]);
}

#[test]
fn labels_and_keys_are_followed_across_words_breaks() {
    let on_own_pages = |rows| found(&pages(Dialect::PageHeader, [rows]).rtf());
    assert_eq!(on_own_pages(groups(&[40])), ["group-unannounced 2"]);
    let stranded =
        (20..30).filter(|size| on_own_pages(groups(&[*size, 9])) == ["stranded-label 1"]);
    assert_eq!(stranded.count(), 1);
    let keyed = (0..40).map(|number| Row::from([if number == 0 { "S1" } else { "" }, "x"]));
    let keyed = blank_report(Dialect::PageHeader).table(listing(keyed)).rtf();
    assert_eq!(found(&keyed), ["group-unannounced 2"]);
}

#[test]
fn labels_are_followed_across_the_authors_breaks() {
    let cut_at = |row: usize| {
        let rows = groups(&[14, 9]);
        found(&pages(Dialect::BodyTitle, [rows[..row].to_vec(), rows[row..].to_vec()]).rtf())
    };
    assert_eq!(cut_at(15), [""; 0]);
    assert_eq!(cut_at(16), ["stranded-label 1"]);
    assert_eq!(cut_at(18), ["group-unannounced 2"]);
}

#[test]
fn a_wrong_page_number_is_found() {
    let numbered =
        |report: Report, number: &str| report.next_output().title(number).table(table(flat(15)));
    let with = |numbers: [&str; 2]| {
        found(&numbers.into_iter().fold(Report::new(Dialect::BodyTitle), numbered).rtf())
    };
    let wrong = |numbers| {
        with(numbers)
            .into_iter()
            .filter(|found| found.starts_with("page-number"))
            .collect::<Vec<_>>()
    };
    assert_eq!(wrong(["Page 1 of 2", "Page 2 of 2"]), [""; 0]);
    assert_eq!(wrong(["Page 1 of 1", "Page 1 of 1"]), [""; 0]);
    assert_eq!(wrong(["Page 1 of 2", "Page 1 of 2"]), ["page-number-wrong 2"]);
    assert_eq!(wrong(["Page 1 of 3", "Page 2 of 3"]).len(), 2);
}

#[test]
fn a_table_wider_than_the_page_is_found() {
    let wide = Table::new([7000, 7000]).heading(["a", "b"]).row(["1", "2"]);
    assert_eq!(found(&blank_report(Dialect::BodyTitle).table(wide).rtf()), ["table-too-wide 1"]);
}

#[test]
fn tight_and_half_empty_pages_are_only_notes() {
    let half_empty = pages(Dialect::BodyTitle, [flat(3), flat(3)]).rtf();
    assert_eq!(found(&half_empty), ["half-empty-page 1"]);
    assert_eq!(findings(&half_empty, &Options::default()), [""; 0]);
    let slack = crate::support::paged::options(|o| o.slack = "1in".parse().unwrap());
    let tight = rtfpage::check(&report(flat(19)), &slack).unwrap().findings;
    assert_eq!(
        tight.iter().map(|found| (found.code, found.severity)).collect::<Vec<_>>(),
        [("tight-page", rtfpage::Severity::Note)]
    );
}

#[test]
fn half_empty_pages_tell_what_reflow_would_save() {
    let check = |rtf: &[u8]| rtfpage::check(rtf, &Options::default()).unwrap().findings;
    let short = check(&pages(Dialect::BodyTitle, [flat(3), flat(3), flat(3)]).rtf());
    assert!(short[0].message.ends_with("(--reflow would save 2 of the file's 3 pages)"));
    let spilling = check(&pages(Dialect::BodyTitle, [flat(3), flat(3), flat(30)]).rtf());
    assert!(spilling[0].message.ends_with("(--reflow would save 2 of the file's 4 pages)"));
}

/// The codes that `check` gives under `checking`, for a file that was paginated under `options`.
fn codes_after(source: &[u8], options: &str, checking: &str) -> Vec<&'static str> {
    let [options, checking] = [options, checking].map(|it| serde_json::from_str(it).unwrap());
    let rtf = rtfpage::paginate(source, &options).unwrap().rtf;
    rtfpage::check(&rtf, &checking).unwrap().findings.iter().map(|found| found.code).collect()
}

fn two_keys() -> Vec<u8> {
    let key = |is_first: bool, text: &'static str| if is_first { text } else { "" };
    let rows = (0..40).map(|row| Row::from([key(row == 0, "S1"), key(row == 0, "V1"), "x"]));
    let table = Table::new([3000, 3000, 3000]).heading(["Subject", "Visit", "Result"]);
    blank_report(Dialect::PageHeader).table(rows.fold(table, Table::row)).rtf()
}

#[test]
fn a_paginated_file_needs_no_reminder_of_its_options() {
    let bare = blank_report(Dialect::BodyTitle).table(table(flat(70))).rtf();
    for options in [
        r#"{"continued-below": "Weiter auf der nächsten Seite"}"#,
        r#"{"note-on-page": [[2, "Amended"]]}"#,
        r#"{"max-rows": 5}"#,
        r#"{"slack": "0pt"}"#,
    ] {
        assert_eq!(codes_after(&bare, options, "{}"), [""; 0], "{options}");
    }
    for (source, options) in [
        (report(flat(35)), r#"{"titles": 0}"#),
        (report(flat(35)), r#"{"heading-rows": 0}"#),
        (report(flat(35)), r#"{"footnotes": 0}"#),
        (report(groups(&[40])), r#"{"no-continued": true}"#),
        (two_keys(), r#"{"key-columns": []}"#),
        (two_keys(), r#"{"key-columns": [1]}"#),
    ] {
        assert_eq!(codes_after(&source, options, "{}"), ["not-repeated"], "{options}");
        assert_eq!(codes_after(&source, options, options), [""; 0], "{options}");
    }
}

#[test]
fn marks_do_not_excuse_what_check_is_told_to_look_for_or_what_the_author_left_out() {
    let (none, first) = (r#"{"key-columns": []}"#, r#"{"key-columns": [1]}"#);
    assert_eq!(codes_after(&two_keys(), none, first), ["group-unannounced"]);
    let rows = groups(&[60]);
    let cut = pages(Dialect::BodyTitle, [rows[..15].to_vec(), rows[15..].to_vec()]).rtf();
    assert!(codes_after(&cut, r#"{"no-continued": true}"#, "{}").contains(&"group-unannounced"));
}

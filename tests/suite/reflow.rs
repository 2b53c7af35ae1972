//! Joining the author's pages.

use rtfpage::Options;

use crate::support::grouped::{blank_report, flat, groups, table};
use crate::support::paged::*;
use crate::support::sas::{Dialect, Report, Row, Table};

fn reflow() -> Options {
    options(|o| o.reflow = true)
}

fn cut_into(
    pages: impl IntoIterator<Item = Vec<Row>>,
    before_each: impl Fn(Report, usize) -> Report,
) -> Vec<u8> {
    let add = |report, (index, rows): (usize, Vec<Row>)| {
        before_each(report, index).table(table(rows)).next_page()
    };
    pages.into_iter().enumerate().fold(blank_report(Dialect::BodyTitle), add).rtf()
}

fn every(size: usize, rows: Vec<Row>) -> Vec<Vec<Row>> {
    rows.chunks(size).map(<[Row]>::to_vec).collect()
}

#[test]
fn pages_cut_every_few_rows_become_full_pages() {
    let rtf = cut_into(every(6, flat(30)), |report, _| report);
    let pages = body_by_page(&rtf, &reflow());
    assert_eq!(pages.iter().map(Vec::len).collect::<Vec<_>>(), [20, 10]);
    assert_eq!(pages.concat(), (1..=30).map(|number| format!("R{number}|1")).collect::<Vec<_>>());
    // The rules that closed the old pages are gone: two cells under the headings and at each foot.
    assert_eq!(occurrences(&paginated("report", &rtf, &reflow()).rtf, r"\clbrdrb"), 4 * 2);
}

#[test]
fn a_group_is_followed_across_the_old_breaks() {
    let pages = body_by_page(&cut_into(every(6, groups(&[29])), |report, _| report), &reflow());
    assert_eq!(pages[1][..2], ["A (continued)|", "a20|1"]);
}

#[test]
fn old_continued_labels_are_dropped() {
    let second = vec![["A (cont'd)", ""].into(), ["  a3", "1"].into()];
    let pages = body_by_page(&cut_into([groups(&[2]), second], |report, _| report), &reflow());
    assert_eq!(pages, [["A|9", "a1|1", "a2|1", "a3|1"]]);
}

#[test]
fn the_continued_row_of_tagsets_is_dropped_in_any_language() {
    for wording in ["(Continued)", "(Fortsetzung)", "(Jatkuu)", "（续）"] {
        let report = blank_report(Dialect::Tagsets { rows_per_page: 4 }).continued(wording);
        let pages =
            rows_by_page(&paginated(wording, &report.table(table(flat(10))).rtf(), &reflow()).rtf);
        assert_eq!(pages.len(), 1, "{wording}");
        assert_eq!(
            pages[0].iter().filter(|row| !row.is_empty()).count(),
            1 + 1 + 10 + 1,
            "{wording}"
        );
    }
}

#[test]
fn pages_with_other_by_lines_or_headings_are_not_joined() {
    let by_lines = cut_into(every(3, flat(9)), |report, page| {
        report.by_line(["Site=1", "Site=1", "Site=2"][page])
    });
    assert_eq!(body_by_page(&by_lines, &reflow()).iter().map(Vec::len).collect::<Vec<_>>(), [6, 3]);
    let other = Table::new([5000, 2000]).heading(["Term", "%"]).rows(flat(3));
    let headings =
        blank_report(Dialect::BodyTitle).table(table(flat(3))).next_page().table(other).rtf();
    assert!(paginated("report", &headings, &reflow()).rtf == headings);
}

#[test]
fn a_footnote_of_one_page_is_not_lost() {
    let titled = |report: Report| report.next_output().title("Table 1").footnote("Note.");
    let first = blank_report(Dialect::BodyTitle).footnote("(Preliminary)").table(table(flat(3)));
    let rtf = titled(titled(first).table(table(flat(3)))).table(table(flat(3))).rtf();
    let result = paginated("report", &rtf, &reflow());
    assert_eq!((result.pages_after, occurrences(&result.rtf, "(Preliminary)")), (2, 1));
}

#[test]
fn columns_sized_page_by_page_get_one_width() {
    let page = |width| Table::new([width, 2000]).heading(["Term", "n"]).rows(flat(3));
    let rtf =
        blank_report(Dialect::BodyTitle).table(page(3000)).next_page().table(page(3600)).rtf();
    let result = paginated("report", &rtf, &reflow());
    assert_eq!(
        [r"\cellx3000", r"\cellx3600", r"\cellx5600"].map(|edge| occurrences(&result.rtf, edge)),
        [0, 7, 7]
    );
}

#[test]
fn a_key_stated_again_on_each_old_page_is_still_a_key() {
    let row = |number: usize| {
        Row::from([
            if number.is_multiple_of(6) { "S1".into() } else { String::new() },
            format!("R{number}"),
        ])
    };
    let rtf = cut_into(every(6, (0..30).map(row).collect()), |report, _| report);
    assert_eq!(body_by_page(&rtf, &reflow())[1][0], "S1|R20");
}

#[test]
fn lines_of_prose_in_rows_are_not_joined() {
    let row = |text: &str| format!(r"\trowd\cellx9000\pard\intbl {text}\cell\row");
    let page = |text| [row("Text 1"), row(""), row(text)].concat();
    let rtf = format!(r"{{\rtf1{}\pard\par\page{}\pard\par}}", page("One"), page("Two"));
    assert!(!paginated("prose", rtf.as_bytes(), &reflow()).is_changed);
}

#[test]
fn an_old_label_goes_in_any_wording_unless_it_has_new_counts() {
    for (old, stays) in
        [(["A cont'd", ""], false), (["A (continued)", "9"], false), (["A (continued)", "8"], true)]
    {
        let mut pages = every(4, groups(&[7]));
        pages[1].insert(0, old.into());
        let rows = body_by_page(&cut_into(pages, |report, _| report), &reflow()).concat();
        assert_eq!(rows.len(), 8 + usize::from(stays), "{old:?}");
    }
}

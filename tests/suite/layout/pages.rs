//! Frames and page breaks in Word's layout. The body of a page is 648 pt tall, from 72 pt down.

use super::{LINE, assert_near, in_word, paragraph, row};

/// A row of exactly this many points.
fn block(points: i32, definition: &str, format: &str) -> String {
    row(&format!(r"\trrh-{}{definition}", 20 * points), 900, &format!("{format} x"))
}

fn blocks(points: &[i32]) -> String {
    points.iter().map(|points| block(*points, "", "")).collect()
}

fn text_of(lines: usize) -> String {
    vec!["x"; lines].join(r"\line ")
}

#[test]
fn a_row_that_does_not_fit_with_its_rule_starts_a_page() {
    assert_eq!(in_word(&blocks(&[600, 48, 10])).row_pages(), [1, 1, 2]);
    let ruled = blocks(&[600]) + &block(48, r"\clbrdrb\brdrs\brdrw10", "");
    assert_eq!(in_word(&ruled).row_pages(), [1, 2]);
}

#[test]
fn the_paragraph_after_a_final_table_can_make_a_blank_page() {
    // It is in the Normal style, 11.5 pt tall.
    assert_eq!(in_word(&blocks(&[636])).pages, 1);
    assert_eq!(in_word(&blocks(&[637])).pages, 2);
}

#[test]
fn a_row_splits_between_lines_unless_it_is_kept() {
    // Four of the six lines fit in 48 pt.
    let table = |definition| blocks(&[600]) + &row(definition, 900, &text_of(6)) + &blocks(&[10]);
    let split = in_word(&table(""));
    assert_eq!(split.row_pages(), [1, 1, 2]);
    assert_eq!(split.rows[1].cells[0].lines.len(), 6);
    assert_near(split.rows[2].top_pt, 72.0 + 2.0 * LINE);
    assert_near(in_word(&table(r"\trkeep")).rows[2].top_pt, 72.0 + 6.0 * LINE);
}

#[test]
fn a_row_taller_than_the_page_splits_or_is_clipped() {
    // 57 lines fit on a page.
    let table = |definition| row(definition, 900, &text_of(120)) + &blocks(&[10]);
    assert_eq!(in_word(&table("")).row_pages(), [1, 3]);
    assert_eq!(in_word(&table(r"\trkeep")).row_pages(), [1, 2]);
}

#[test]
fn widow_control_leaves_no_line_alone() {
    let top_after = |format: &str| {
        let text = paragraph(&format!("{format} {}", text_of(5)));
        in_word(&(blocks(&[600]) + &text + &blocks(&[10]))).rows[1].top_pt
    };
    assert_near(top_after(r"\nowidctlpar"), 72.0 + LINE);
    assert_near(top_after(r"\widctlpar"), 72.0 + 2.0 * LINE);
    assert_near(top_after(r"\keep"), 72.0 + 5.0 * LINE);
}

#[test]
fn keepn_takes_rows_along_unless_they_fill_the_page() {
    let kept = |points| block(points, "", r"\keepn");
    let table = blocks(&[500]) + &kept(50) + &kept(50) + &blocks(&[50]);
    assert_eq!(in_word(&table).row_pages(), [1, 2, 2, 2]);
    assert_eq!(in_word(&kept(300).repeat(5)).row_pages(), [1, 1, 2, 2, 3]);
}

#[test]
fn only_leading_heading_rows_repeat() {
    let heading = |points| block(points, r"\trhdr", "");
    let table = heading(20) + &heading(30) + &blocks(&[500]) + &heading(40) + &blocks(&[100]);
    let last = in_word(&table).rows.remove(4);
    assert_eq!((last.page, last.top_pt), (2, 72.0 + 50.0));
}

#[test]
fn explicit_breaks_start_pages_and_continuous_sections_do_not() {
    let page_after = |between: &str| {
        let row = in_word(&(blocks(&[10]) + between + &blocks(&[10]))).rows.remove(1);
        (row.page, row.top_pt)
    };
    assert_eq!(page_after(r"\pard\sect\sectd "), (2, 72.0));
    assert_eq!(page_after(r"\pard\sect\sectd\sbknone ").0, 1);
    assert_eq!(page_after(r"\pard\sect\sectd\sbknone\pghsxn12000 ").0, 2);
    assert_eq!(page_after(r"\pard\pagebb\sl-20\par "), (2, 73.0));
    // Word's PDF of r2rtf's `iris_example.rtf`: the mark after `\page` takes a line.
    assert_eq!(page_after(r"\pard\sl-200\page\par "), (2, 82.0));
}

#[test]
fn a_tall_header_and_footer_push_the_body() {
    let text = paragraph(&text_of(10));
    let header = in_word(&format!(r"\headery720{{\header {text}}}{}", blocks(&[10])));
    assert_near(header.rows[0].top_pt, 36.0 + 10.0 * LINE);
    let exact = in_word(&format!(r"\margtsxn-1440{{\header {text}}}{}", blocks(&[10])));
    assert_near(exact.rows[0].top_pt, 72.0);
    // 792 - 36 - 113.3 - 72 leaves 570.7.
    let footer = |points| in_word(&format!(r"{{\footer {text}}}{}", blocks(&[500, points])));
    assert_eq!((footer(70).row_pages(), footer(71).row_pages()), (vec![1, 1], vec![1, 2]));
}

#[test]
fn a_framed_paragraph_takes_no_room_and_an_empty_header_one_line() {
    let top = |header: &str| {
        in_word(&format!(r"\headery1440{{\header {header}}}{}", blocks(&[10]))).rows[0].top_pt
    };
    assert_near(top(r"\pard\plain"), 72.0 + 13.8);
    assert_near(top(&(paragraph(r"\pvmrg\posxr x") + &paragraph("x"))), 72.0 + LINE);
}

#[test]
fn first_and_even_pages_have_headers_of_their_own() {
    let header = |kind, lines| format!(r"{{\header{kind} {}}}", paragraph(&text_of(lines)));
    let headers = header("f", 3) + &header("l", 2) + &header("r", 1);
    let body = format!(r"\facingp\titlepg\headery1440{headers}{}", blocks(&[400; 4]));
    for (row, lines) in in_word(&body).rows.iter().zip([3.0, 2.0, 1.0, 2.0]) {
        assert_near(row.top_pt, 72.0 + lines * LINE);
    }
}

#[test]
fn each_section_has_its_own_paper() {
    // Landscape A4 leaves 595.25 - 144 pt.
    let landscape = r"\pard\sect\sectd\lndscpsxn\pgwsxn16837\pghsxn11905 ";
    let body = blocks(&[451, 1]) + landscape + &blocks(&[451, 1]);
    assert_eq!(in_word(&body).row_pages(), [1, 1, 2, 3]);
}

#[test]
fn page_fields_show_their_page() {
    let fields = r"\chpgn /{\field{\*\fldinst NUMPAGES}}/{\field{\*\fldinst SECTIONPAGES}}";
    let restart = r"\pard\sect\sectd\pgnrestart\pgnstarts7 ";
    let body = blocks(&[10]) + restart + &blocks(&[648]) + &row("", 2000, fields);
    assert_eq!(in_word(&body).rows[2].cells[0].lines, ["8/3/2"]);
}

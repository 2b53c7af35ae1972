//! Faults that no check of a single pass can see, since they lie between passes or in what a pass
//! never knew to be due. Each is made as one more layer on a right result.

use super::reports::*;
use crate::layout::{Layout, Rules};
use crate::model::Hints;
use crate::ops::paginate::baseline::Baseline;
use crate::ops::{page_numbers, roles};
use crate::rtf::document::Document;
use crate::rtf::mark::{self, Edit, Kind, LayerMap, MarkLayer, Splices, sha256};
use crate::rtf::syntax::Span;
use crate::{BreakWith, Error, Options, TitlesIn, paginate};

fn verdict(original: &[u8], finished: &[u8], options: &Options) -> Result<(), Error> {
    let [old, new] = [original, finished].map(|rtf| Document::read(rtf).unwrap());
    let report = |document| roles::read(document, options, &Hints::default()).unwrap();
    let layout = |document| Layout::new(document, &options.fonts, Rules::WORD);
    let baseline = Baseline::new(&old, &report(&old), &layout(&old), options);
    let wrong = page_numbers::wrong(&new, &layout(&new), &report(&new), options);
    let layers = mark::layers(finished).map(Result::unwrap);
    let maps: Vec<_> =
        layers.map(|layer| LayerMap::new(&layer.marks, &layer.output).unwrap()).collect();
    baseline.reading.verify((&new, &maps), &layout(&new), &wrong, options)
}

/// Asserts that what rtfpage makes of a body passes, and is refused for `cause` once the last `old`
/// in it is made `new`.
#[track_caller]
fn assert_refused(body: &str, options: Options, [old, new]: [&str; 2], cause: &str) {
    let original = format!(r"{{\rtf1\ansi\fs20 {body}}}").into_bytes();
    let right = paginate(&original, &options).unwrap().rtf;
    verdict(&original, &right, &options).expect("the right twin is refused");
    let start = memchr::memmem::rfind(&right, old.as_bytes()).expect("the words are not there");
    let mut splices = Splices::default();
    let kind = if new.contains(r"\page") { Kind::Break } else { Kind::Rule };
    splices.add(kind, Edit::replace(Span::new(start, start + old.len()), new));
    let layer = MarkLayer::top(&right).unwrap().map_or(0, |top| top.number) + 1;
    let mutant = splices.apply(&right[..], &sha256(&right), layer).unwrap();
    let refusal = verdict(&original, &mutant, &options).expect_err("the mutant passes");
    assert!(refusal.to_string().contains(cause), "{refusal}");
}

fn in_body(options: Options) -> Options {
    Options { titles_in: TitlesIn::Body, ..options }
}

#[test]
fn a_cell_that_a_later_pass_changes_or_loses() {
    for new in ["S-9", ""] {
        assert_refused(&numbered_report(), capped(4), ["S-5", new], "lost or changed");
    }
}

#[test]
fn a_row_that_is_lost_where_pages_are_joined() {
    let pages = [1, 4].map(|first| line("Listing 1") + &table(first, 3) + END).join(BREAK);
    let options = Options { reflow: true, ..Options::default() };
    assert_refused(&pages, options, [r"{S-3\cell}", r"{\cell}"], "lost or changed");
}

#[test]
fn a_blank_cell_that_gets_a_value_from_nowhere() {
    let body = table(1, 2) + &row(["S-3", "", "3.5"]) + END;
    assert_refused(&body, capped(2), [r"{\cell}", r"{77\cell}"], "lost or changed");
}

#[test]
fn a_renumbered_reference() {
    assert_refused(&numbered_report(), capped(4), ["1 of 12", "2 of 2"], "lost or changed");
}

/// The place before a table's last row, and a page break there.
const LAST_ROW: [&str; 2] = [r"\trowd", r"{\pard\plain\fs2\par\page\par}\trowd"];

#[test]
fn a_break_that_comes_after_the_numbers_are_written() {
    assert_refused(&numbered_report(), capped(4), LAST_ROW, "page number");
}

#[test]
fn a_page_number_that_is_true_of_another_page() {
    let wrong = line("Page 1 of 2") + LAST_ROW[0];
    assert_refused(&numbered_report(), capped(4), [LAST_ROW[0], &wrong], "page number");
}

#[test]
fn a_page_with_the_header_of_another_section() {
    for options in [in_body(capped(4)), Options { break_with: BreakWith::Section, ..capped(4) }] {
        assert_refused(&two_sections(), options, ["Site 102", "Site 101"], "header or footer");
    }
}

#[test]
fn a_footer_that_is_emptied_and_not_moved() {
    assert_refused(&two_sections(), in_body(capped(4)), ["Source: ADSL", ""], "header or footer");
}

#[test]
fn a_page_that_starts_without_its_moved_header() {
    assert_refused(&two_sections(), in_body(capped(4)), LAST_ROW, "header or footer");
}

#[test]
fn an_authors_break_that_is_swallowed() {
    let pages =
        [line("Table 1"), table(1, 3), note("End."), BREAK.into(), line("Table 2"), table(4, 3)];
    assert_refused(
        &(pages.concat() + END),
        Options::default(),
        [r"\page", r"\par"],
        "break of the author's",
    );
}

#[test]
fn a_break_among_rows_that_are_kept_together() {
    let kept = datum(3).replace(r"\intbl", r"\intbl\keepn");
    let body = table(1, 2) + &kept + &datum(4) + END;
    assert_refused(&body, Options::default(), LAST_ROW, "kept together");
}

//! Wrong panels and wrong orders of pages, given valid marks, are refused for the right cause.

use std::ops::Range;

use crate::Error;
use crate::rtf::document::Document;
use crate::rtf::mark::{Edit, Kind, Splices, sha256};
use crate::rtf::syntax::Span;
use crate::verify::Reread;
use crate::verify::passes::page_order::Records;
use crate::verify::passes::split_columns;

const BLANK_LINE: &str = r"{\pard\par}";
const BREAK: &str = r"{\pard\page\par}";

/// Each cell is its text and its width in thousands of twips.
fn row(cells: &[(&str, i32)]) -> String {
    let edges = cells.iter().scan(0, |edge, (_, width)| {
        *edge += width * 1000;
        Some(format!(r"\cellx{edge}"))
    });
    let texts = cells.iter().map(|(text, _)| format!(r"\pard\plain\intbl {text}\cell"));
    format!(r"{{\trowd{}\row}}", edges.chain(texts).collect::<String>())
}

fn plain(texts: &str) -> String {
    row(&texts.split(' ').map(|text| (text, 3)).collect::<Vec<_>>())
}

fn file(body: &str) -> String {
    format!(r"{{\rtf1 \pard Title\par {body}\pard Note\par}}")
}

/// The input with some splices made. Each replaces the first `old`, or goes before it if it is not
/// `whole`.
fn marked(input: &str, layer: u8, edits: &[(Kind, &str, bool, String)]) -> String {
    let mut splices = Splices::default();
    for (kind, old, whole, new) in edits {
        let start = input.find(old).unwrap();
        let span = Span::new(start, start + if *whole { old.len() } else { 0 });
        splices.add(*kind, Edit::replace(span, new.clone()));
    }
    String::from_utf8(splices.apply(input, &sha256(input.as_bytes()), layer).unwrap()).unwrap()
}

#[track_caller]
fn assert_refused(verdict: Result<(), Error>, cause: &str) {
    let refusal = verdict.expect_err("the mutant passes");
    assert_eq!(refusal.diagnostic().code, "verification-failed");
    assert!(refusal.diagnostic().message.contains(cause), "{refusal}");
}

/// The verdict on a table that is cut in two, once `falsify` has had the panels and what parts them.
fn split_with(falsify: impl FnOnce(&mut [String; 3])) -> Result<(), Error> {
    let spanning = row(&[("", 3), ("Active", 9), ("Placebo", 3)]);
    let table = spanning + &["Id A B C D", "s1 11 12 13 14", "s2 21 22 23 24"].map(plain).concat();
    let mut written = [
        row(&[("", 3), ("Active", 6)]) + &["Id A B", "s1 11 12", "s2 21 22"].map(plain).concat(),
        BLANK_LINE.into(),
        row(&[("", 3), ("Active", 3), ("Placebo", 3)])
            + &["Id C D", "s1 13 14", "s2 23 24"].map(plain).concat(),
    ];
    falsify(&mut written);
    let (input, [first, gap, last]) = (file(&table), written);
    let edits = [
        (Kind::Panel, &table[..], false, first),
        (Kind::PanelGap, &table, true, gap),
        (Kind::Panel, r"\pard Note", false, last),
    ];
    let output = marked(&input, 1, &edits);
    let reread = Reread::new(&sha256(input.as_bytes()), output.as_bytes())?;
    split_columns::verify(&Document::read(input.as_bytes())?, &reread)
}

fn in_last_panel(old: &str, new: &str) -> Result<(), Error> {
    split_with(|[.., last]| {
        assert!(last.contains(old));
        *last = last.replace(old, new);
    })
}

#[test]
fn a_lost_swapped_or_foreign_cell_is_refused() {
    split_with(|_| {}).unwrap();
    let wrong = [
        (" 13", " "),
        (" 13", " 18"),
        (" 13", " 12"),
        (" 13", r"\v 13"),
        (" 13", r"\b 13"),
        (" s2", " s1"),
        (" Active", " Placebo"),
        (&plain("s1 13 14")[..], &plain("s1 14 13")[..]),
        (&plain("s1 13 14"), &plain("s1 13")),
        (&plain("s1 13 14"), &plain("s1 11 12 13 14")),
        (&plain("Id C D"), &plain("Id A B")),
        (&(plain("s1 13 14") + &plain("s2 23 24")), &(plain("s1 23 24") + &plain("s2 13 14"))),
        (&(plain("s1 13 14") + &plain("s2 23 24")), &(plain("s2 23 24") + &plain("s1 13 14"))),
        (&row(&[("", 3), ("Active", 3), ("Placebo", 3)]), &row(&[("", 3), ("Placebo", 6)])),
    ];
    for (old, new) in wrong {
        assert_refused(in_last_panel(old, new), "panel");
    }
}

#[test]
fn a_lost_row_a_lost_column_and_a_narrowed_one_are_refused() {
    assert_refused(in_last_panel(&plain("s1 13 14"), ""), "not as many rows");
    assert_refused(in_last_panel(r"\cellx9000", r"\cellx8000"), "do not share out");
    let without_c =
        row(&[("", 3), ("Placebo", 3)]) + &["Id D", "s1 14", "s2 24"].map(plain).concat();
    assert_refused(split_with(|[.., last]| *last = without_c), "do not share out");
    assert_refused(split_with(|[first, _, last]| std::mem::swap(first, last)), "lost a cell");
}

#[test]
fn only_the_tables_notes_and_a_blank_line_may_part_two_panels() {
    let parted_by = |rtf: String| split_with(|[_, gap, _]| *gap = rtf);
    parted_by(format!(r"{{\pard Note\par}}{BLANK_LINE}")).unwrap();
    for wrong in [format!(r"{{\pard Title\par}}{BLANK_LINE}"), "{}".into(), BREAK.into()] {
        assert_refused(parted_by(wrong), "what parts two panels");
    }
    assert_refused(split_with(|[.., last]| *last += r"\b "), "outside the wide table");
}

/// Two panels of four records each, with their headings. Their body rows are [`BODIES`].
fn stacked(last_panel: [&str; 5]) -> String {
    let first = ["Id Day A", "s1 d1 a1", "s1 d2 a2", "s2 d1 a3", "s3 d1 a4"];
    file(&[first, last_panel].map(|panel| panel.map(plain).concat()).join(BLANK_LINE))
}

const LAST_PANEL: [&str; 5] = ["Id Day B", "s1 d1 b1", "s1 d2 b2", "s2 d1 b3", "s3 d1 b4"];
const BODIES: [Range<usize>; 2] = [2..6, 8..12];

#[test]
fn rows_of_different_records_are_not_paired() {
    let paired = |last_panel, bodies: &[Range<usize>]| {
        Records::new(&Document::read(stacked(last_panel).as_bytes())?, &[bodies]).map(drop)
    };
    paired(LAST_PANEL, &BODIES).unwrap();
    let wrong = [
        ["Id Day B", "s1 d1 b1", "s1 d2 b2", "s3 d1 b4", "s2 d1 b3"],
        ["Id Day B", "s1 d2 b2", "s1 d1 b1", "s2 d1 b3", "s3 d1 b4"],
        ["Site Kit B", "x1 k1 b1", "x2 k2 b2", "x3 k3 b3", "x4 k4 b4"],
    ];
    for last_panel in wrong {
        assert_refused(paired(last_panel, &BODIES), "different records");
    }
    assert_refused(paired(LAST_PANEL, &[2..6, 8..11]), "different records");
    assert_refused(paired(LAST_PANEL, &[2..5, 9..12]), "different records");
}

/// The verdict on four pages, of which the last starts at `last_cut` and the middle two change
/// places. `falsify` has what is written in those places.
fn ordered(
    last_cut: usize,
    places: [usize; 4],
    falsify: impl FnOnce(&mut [String; 2]),
) -> Result<(), Error> {
    let input = stacked(LAST_PANEL);
    let starts = ["s2 d1 a3", LAST_PANEL[0], LAST_PANEL[last_cut]].map(plain);
    let cut = marked(
        &input,
        1,
        &starts.each_ref().map(|row| (Kind::Break, &row[..], false, BREAK.into())),
    );
    let second = plain("s2 d1 a3") + &plain("s3 d1 a4");
    let third: String = LAST_PANEL[..last_cut].iter().copied().map(plain).collect();
    let mut written = [third.clone(), second.clone()];
    falsify(&mut written);
    let [upper, lower] = written;
    let edits =
        [(Kind::PageOrder, &second[..], true, upper), (Kind::PageOrder, &third, true, lower)];
    let output = marked(&cut, 2, &edits);
    let records = Records::new(&Document::read(input.as_bytes())?, &[&BODIES])?;
    let paginated = Reread::new(&sha256(input.as_bytes()), cut.as_bytes())?;
    let order = records.expect(&paginated, &places)?;
    order.verify(&Reread::new(&sha256(cut.as_bytes()), output.as_bytes())?)
}

#[test]
fn pages_must_pair_the_same_rows_and_move_unchanged() {
    let turns = [0, 2, 1, 3];
    ordered(3, turns, |_| {}).unwrap();
    for last_cut in [2, 4] {
        assert_refused(ordered(last_cut, turns, |_| {}), "not on consecutive pages");
    }
    for places in [[0, 1, 2, 3], [2, 0, 3, 1], [1, 3, 0, 2]] {
        assert_refused(ordered(3, places, |_| {}), "not on consecutive pages");
    }
    let changed =
        |old: &str, new: &str| ordered(3, turns, |[upper, _]| *upper = upper.replace(old, new));
    assert_refused(changed("b1", "b3"), "has changed");
    assert_refused(changed("b1", r"\i b1"), "has changed");
    assert_refused(changed(&plain(LAST_PANEL[1]), ""), "has changed");
    assert_refused(ordered(3, turns, |pages| pages.reverse()), "not in its place");
    assert_refused(ordered(3, turns, |[upper, lower]| lower.clone_from(upper)), "not in its place");
    assert_refused(ordered(3, turns, |[upper, _]| *upper += BREAK), "lost or doubled");
}

//! Tests that the verifier can fail. Each takes a right output, shows that it passes, falsifies it
//! in one way with valid marks, and shows that it is then refused for the right cause.

mod finished;
mod output;
mod reports;
mod wide;

use self::reports::*;
use crate::rtf::mark::Kind::{self, *};

/// `name: right output, words of the cause, mutation;`
macro_rules! mutants {
    ($($name:ident: $right:expr, $cause:literal, $falsify:expr;)+) => {$(
        #[test]
        fn $name() {
            $right.refuses($cause, $falsify);
        }
    )+};
}

mutants! {
    an_earlier_groups_by_line: by_groups(), "taken its place",
        |o| o.reword(Titles, "Arm=Placebo", "Arm=Active");
    an_earlier_by_line_among_lines_that_all_look_alike: all_alike(), "taken its place",
        |o| o.reword(Titles, "Site=102", "Site=101");
    a_later_groups_by_line: by_groups(), "does not stand above",
        |o| o.reword(Titles, "Arm=Active", "Arm=Placebo");
    an_ended_by_line_beside_the_right_one: by_groups(), "taken its place",
        |o| o.rewrite(Titles, "Arm=Placebo", &(line("Arm=Active") + &line("Arm=Placebo")));
    another_tables_title: two_tables(), "taken its place",
        |o| o.reword(Titles, "Table 2 Weights", "Table 1 Ages");
    an_ended_caption_of_the_same_look: captions(), "taken its place",
        |o| o.reword(Titles, "Men", "Women");
    a_title_from_an_earlier_page: two_sheets(), "does not stand above",
        |o| o.reword(Titles, "Follow-up", "Screening");
    a_changed_digit_in_a_title: by_groups(), "does not stand above",
        |o| o.reword(Titles, "16.2", "16.3");
    a_word_lost_from_a_title: two_tables(), "does not stand above",
        |o| o.reword(Titles, " Weights", "");
    a_continued_that_nobody_asked_for: two_tables(), "does not stand above",
        |o| o.reword(Titles, "Weights", "Weights (continued)");
    a_doubled_title: by_groups(), "does not stand above",
        |o| o.follow((Titles, "Arm=Placebo"), Titles, &line("Arm=Placebo"));
    titles_out_of_order: by_groups(), "does not stand above",
        |o| o.follow((Titles, "Arm=Placebo"), Titles, &line("Listing 16.2"));
    a_title_under_the_headings: two_sheets(), "none of its kind",
        |o| o.follow((Headings, "Age"), Titles, &line("Follow-up"));
    a_data_row_as_a_title: two_sheets(), "row of data", |o| {
        o.rewrite(Headings, "Age", "");
        o.rewrite(Titles, "Follow-up", &datum(7));
    };

    a_data_row_as_a_heading: fused(), "row of data",
        |o| o.follow((Headings, "Age"), Headings, &datum(1));
    a_data_row_in_the_place_of_the_headings: by_groups(), "does not start its table",
        |o| o.rewrite(Headings, "Age", &datum(7));
    another_tables_headings: two_tables(), "not their table's",
        |o| o.rewrite(Headings, "Weight", &heading(COLUMNS));
    the_headings_of_a_table_that_touches: fused(), "taken their place",
        |o| o.rewrite(Headings, "Weight", &bold_row(COLUMNS));
    the_headings_of_a_table_with_other_columns: regridded(), "taken their place",
        |o| o.rewrite(Headings, "Pulse", &row(COLUMNS));
    headings_over_the_wrong_columns: by_groups(), "not their table's",
        |o| o.rewrite(Headings, "Age", &heading(["Subject", "Dose", "Age"]));

    a_later_tables_note: two_tables(), "not its own",
        |o| o.reword(Footnotes, "Note: at entry.", "Source: ADVS");
    an_earlier_tables_note: two_tables(), "does not stand below",
        |o| o.reword(Footnotes, "Source: ADVS", "Note: at entry.");
    a_note_past_another_of_its_look: captions(), "not its own",
        |o| o.reword(Footnotes, "Note: at entry.", "Source: ADVS");
    a_changed_word_in_a_footnote_that_looks_like_the_by_lines: all_alike(), "does not stand below",
        |o| o.reword(Footnotes, "ADSL", "ADAE");
    a_note_from_a_later_page: two_sheets(), "does not stand below",
        |o| o.reword(Footnotes, "Note: at entry.", "Source: ADVS");
    a_changed_digit_in_a_footnote: by_groups(), "does not stand below",
        |o| o.reword(Footnotes, "12 May", "13 May");
    a_data_row_as_a_footnote: two_sheets(), "row of data",
        |o| o.rewrite(Footnotes, "ADVS", &datum(12));
    a_dropped_footnote: by_groups(), "with text is removed",
        |o| o.splice(Spacer, ["", &note("Source: ADSL of 12 May")], "");
    a_note_left_off_the_page_of_its_marker: marked_notes(), "has its marker",
        |o| o.splice(PageNote, ["", &note("[b] Died.")], "");
    a_note_left_off_every_page: marked_notes(), "stands on no page",
        |o| o.reword(Footnotes, "[a] Withdrew.", "");
    half_a_note_left_out: marked_notes(), "may not cause",
        |o| o.splice(PageNote, ["", " ADSL"], "");
    a_data_row_left_out_as_a_note: marked_notes(), "not a note",
        |o| o.splice(PageNote, ["", &datum(2)], "");

    an_outer_label_that_has_ended: terms(), "has ended",
        |o| o.reword(Label, "Skin", "Cardiac");
    an_inner_label_that_has_ended: terms(), "has ended",
        |o| o.reword(Label, "Rashes", "Hair");
    a_bold_label_that_has_ended: visits(), "has ended",
        |o| o.reword(Label, "Final", "Baseline");
    a_label_that_has_not_begun: visits(), "does not stand above",
        |o| o.reword(Label, "Baseline", "Final");
    a_member_as_a_label: terms(), "has ended",
        |o| o.follow((Label, "Rashes"), Label, &row(["    Eczema (continued)", "", ""]));
    a_label_with_its_counts: terms(), "has data beside it",
        |o| o.rewrite(Label, "Skin", &row(["Skin (continued)", "3", "4"]));
    a_doubled_label: visits(), "doubled",
        |o| o.follow((Label, "Final"), Label, &bold_row(["Final", "", ""]));

    another_subjects_key: keys(), "not the last value",
        |o| o.reword(Key, "S-103", "S-102");
    a_key_from_another_column: keys(), "not the last value",
        |o| o.reword(Key, "S-103", "C0");
    a_heading_as_a_key: keys(), "not the last value",
        |o| o.reword(Key, "S-101", "Subject");
    a_visit_of_the_subject_before: keys(), "another group",
        |o| o.splice(Key, ["S-103", r"\intbl{\cell}"], r"\intbl{Day 8\cell}");
    a_filled_column_that_the_summary_lacks: keys(), "does not name",
        |o| o.filled_columns.retain(|column| *column != 2);
    a_key_over_a_value: keys(), "may not cause",
        |o| o.splice(Key, ["", "S-102"], "S-101");
    a_new_subject_emptied_as_restated: reflowed_listing(), "does not restate",
        |o| o.splice(Key, ["", "S-3"], "");
    a_value_emptied_because_it_is_the_same_as_the_last: reflowed_listing(), "prints its repeats",
        |o| o.splice(Key, ["Cough", "Mild"], "");

    the_page_variable_of_the_page_before: paged_by_subject(), "not true of its rows",
        |o| o.reword(PageBy, "S-103", "S-102");
    the_page_variable_of_the_next_page: paged_by_subject(), "not true of its rows",
        |o| o.reword(PageBy, "S-101", "S-102");
    a_page_variable_in_other_words: paged_by_subject(), "user's words",
        |o| o.reword(PageBy, "Subject: S-102", "Site: S-102");

    a_renumbered_copy: by_groups(), "does not stand above",
        |o| o.reword(Titles, "Listing 16.2", "Listing 16.2 Page 2 of 3");
    a_word_changed_beside_a_copys_page_number: numbered(), "does not stand above",
        |o| o.reword(Titles, "Page", "Seite");
    a_reference_changed_in_a_copy_as_a_page_number: numbered(), "does not stand below",
        |o| o.reword(Footnotes, "1 of 12", "1 of 2");
    a_value_changed_as_a_page_number: numbered(), "may not cause",
        |o| o.splice(PageNumber, ["S-2", "22"], "23");

    swapped_rows: by_groups(), "may not cause",
        |o| o.splice(Key, ["", &(datum(1) + &datum(2))], &(datum(2) + &datum(1)));
    a_row_twice: by_groups(), "out of its order",
        |o| o.follow((Headings, "Age"), Rule, &datum(7));
    a_row_in_a_page_break: by_groups(), "none of its kind",
        |o| o.follow((Break, ""), Break, &datum(7));
    a_dropped_row: by_groups(), "with text is removed",
        |o| o.splice(Spacer, ["", &datum(2)], "");
    a_cell_restyled_with_its_rule: by_groups(), "has changed",
        |o| o.splice(Rule, ["", "S-2"], r"\strike S-2");
    a_value_hidden_in_a_merge: by_groups(), "has changed",
        |o| o.splice(Definition, ["S-1", r"\cellx5000"], r"\clvmrg\cellx5000");
    words_that_the_user_did_not_give: by_groups(), "user's words",
        |o| o.reword(ContinuedBelow, "More follows", "The end");
    a_note_that_the_user_did_not_give: by_groups(), "user's words",
        |o| o.follow((ContinuedBelow, ""), Note, &note("Draft"));

    pages_joined_across_by_groups: reflowed(["Arm=Placebo", "Source: ADSL"]), "page before",
        join_third_page;
    pages_joined_across_footnotes: reflowed(["Arm=Active", "Source: ADAE"]), "next page",
        join_third_page;
    a_row_lost_at_a_join: reflowed(["Arm=Placebo", "Source: ADSL"]), "page before", |o| {
        let seam = o.between(&note("Source: ADSL"), &datum(4)) + &datum(4);
        o.splice(Join, ["", &seam], "");
    };
    a_row_lost_as_a_join_in_mid_page: reflowed(["Arm=Placebo", "Source: ADSL"]), "page break",
        |o| o.splice(Join, ["", &datum(8)], "");
    a_lost_bookmark: reflowed(["Arm=Placebo", "Source: ADSL"]), "is gone",
        |o| o.splice(Definition, ["", BOOKMARK], "");
    a_doubled_bookmark: reflowed(["Arm=Placebo", "Source: ADSL"]), "is doubled",
        |o| o.splice(Definition, ["S-2", ""], BOOKMARK);

    a_changed_header: cut_into_sections(), "header or footer has changed",
        |o| o.splice(PageNumber, ["Site ", "101"], "107");
    a_moved_line_that_no_header_has: moved(), "no header or footer has",
        |o| o.reword(Titles, "Site 102", "Ward 102");
}

fn join_third_page(output: &mut output::Output) {
    let seam = output.between(&datum(6), &datum(7)).replace(&datum(6), "");
    output.splice(Join, [&datum(6), &seam], "");
}

#[test]
fn no_kind_of_splice_may_change_a_value_or_lose_a_row() {
    let right = by_groups();
    for &kind in Kind::ALL {
        right.refuses("", |o| o.splice(kind, ["S-2", "22"], "27"));
        right.refuses("", |o| o.splice(kind, ["S-2", "22"], ""));
        right.refuses("", |o| o.splice(kind, ["", &datum(2)], ""));
    }
}

#[test]
fn formatting_must_not_leak_out_of_an_addition() {
    by_groups().refuses("has changed", |o| o.splice(Gap, [r"{S-2\cell}\pard\plain", ""], r"\i "));
}

#[test]
fn a_refusal_names_the_place_in_the_input_and_quotes_nothing() {
    let refusal = by_groups().refuses("removed", |o| o.splice(Spacer, ["", &datum(11)], ""));
    // Two titles, two heading rows, a BY line and ten rows come before it, each on its own line.
    assert!((16..=17).contains(&refusal.diagnostic().place.line.unwrap()), "{refusal}");
    assert!(!refusal.to_string().contains("S-11"));
}

//! The judge passes a report that is paginated rightly, and finds each way to spoil it.

use super::judge::Verdict::{self, False, Missing};
use super::judge::judge;
use super::report::{Arrangement, Numbering, PAGE_NUMBER, Producer, Report, Row, Table};
use super::trial::rtf;
use crate::support::sas::Dialect;

/// Two BY groups of three records each, under a label and a key. Only the first record has a kit.
fn report() -> Report {
    let table = |(site, stage): (u32, &str)| {
        let columns = [("Subject", 1), ("Kit", 1), (stage, 1)];
        let mut table = Table::new("listing", "Listing 1", &columns);
        table.titles.push(format!("Study 7\t{PAGE_NUMBER}"));
        table.by_line = Some(format!("Site={site}"));
        table.footnotes = vec![format!("Note on site {site}"), "CRF Page 1 of 12".into()];
        let labels = vec![format!("Ward {site}")];
        table.rows.push(Row { cells: labels.clone(), ..Row::default() });
        for (record, kit) in [(1, "5017"), (2, ""), (3, "")] {
            table.push_keyed(
                &[format!("S-{site}")],
                vec![kit.into(), format!("R{site}{record}")],
                &labels,
            );
        }
        table
    };
    Report {
        kind: "by hand",
        producer: Producer::Sas(Dialect::BodyTitle),
        arrangement: Arrangement::OwnPages,
        numbering: Numbering::TypedOverFile,
        is_landscape: true,
        continued: " (continued)",
        has_footnotes_at_end_only: false,
        has_separators: false,
        prose: vec!["Kits are counted weekly.".into()],
        tables: [(1, "Dispensed"), (2, "Returned")].map(table).into(),
    }
}

/// The faults of the report once it is cut before each group's last record, and then changed.
fn faults(change: impl FnOnce(String) -> String) -> Vec<(Verdict, &'static str)> {
    let mut cut = report();
    cut.tables.iter_mut().for_each(|table| table.rows[3].starts_page = true);
    let rtf = change(String::from_utf8(rtf(&cut)).unwrap());
    judge(&report(), rtf.as_bytes()).iter().map(|fault| (fault.verdict, fault.role)).collect()
}

/// The faults once the last `old` has become `new`.
fn after(old: &str, new: &str) -> Vec<(Verdict, &'static str)> {
    faults(|rtf| {
        let (before, rest) = rtf.rsplit_once(old).expect("the text to change");
        format!("{before}{new}{rest}")
    })
}

#[test]
fn right_pages_have_no_fault() {
    assert_eq!(faults(|rtf| rtf), []);
}

#[test]
fn lines_of_another_table_are_false() {
    assert_eq!(after("Site=2", "Site=1"), [(False, "BY line"), (Missing, "BY line")]);
    assert_eq!(after("Returned", "Dispensed"), [(False, "heading"), (Missing, "heading")]);
    assert_eq!(after("on site 2", "on site 1"), [(False, "footnote"), (Missing, "footnote")]);
    assert_eq!(after("Ward 2", "Ward 1"), [(False, "label"), (Missing, "label")]);
}

#[test]
fn rows_under_the_by_line_of_another_group_are_false() {
    let joined = faults(|rtf| rtf.replace(r"\page", "").replacen("Site=2", "", 1));
    assert!(joined.contains(&(False, "BY line")), "{joined:?}");
}

#[test]
fn a_cell_filled_with_anything_but_its_key_is_false() {
    assert_eq!(after("S-2", "S-1"), [(False, "filled cell")]);
    assert_eq!(after(r"{\cell}", r"{5017\cell}"), [(False, "filled cell")]);
}

#[test]
fn a_row_that_is_lost_or_repeated_is_false() {
    assert_eq!(after("R12", ""), [(False, "lost row")]);
    assert!(after("R23", "R22").contains(&(False, "repeated row")));
    assert!(after("R23", "R22").contains(&(False, "lost row")));
}

#[test]
fn untrue_numbers_and_changed_references_are_false() {
    assert_eq!(after("Page 4 of 4", "Page 3 of 4"), [(False, "page number")]);
    assert_eq!(after("Page 4 of 4", "Page 4 of 2"), [(False, "page number")]);
    assert_eq!(after("1 of 12", "4 of 4"), [(False, "changed line"), (Missing, "footnote")]);
}

#[test]
fn repeated_prose_and_doubled_titles_are_false() {
    assert_eq!(after("Listing 1", r"Listing 1\par Kits are counted weekly."), [(False, "prose")]);
    assert_eq!(after("Listing 1", r"Listing 1\par Listing 1"), [(False, "doubled line")]);
}

#[test]
fn each_repeat_that_is_left_out_is_missing() {
    let repeats = [
        ("Listing 1", "title"),
        ("Site=2", "BY line"),
        ("Ward 2 (continued)", "label"),
        ("S-2", "key"),
        ("Note on site 2", "footnote"),
    ];
    for (text, role) in repeats {
        assert_eq!(after(text, ""), [(Missing, role)]);
    }
}

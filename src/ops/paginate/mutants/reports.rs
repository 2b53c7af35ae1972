//! Small reports, and what rtfpage rightly makes of them.

use super::output::Output;
use crate::{Column, Options, TitlesIn};

pub(super) fn line(text: &str) -> String {
    format!("\\pard\\plain\\qc\\b {text}\\par\n")
}

pub(super) fn note(text: &str) -> String {
    format!("\\pard\\plain\\fs16 {text}\\par\n")
}

fn cells(definition: &str, format: &str, texts: [&str; 3]) -> String {
    let cells = texts.map(|text| format!(r"\pard\plain\intbl{format}{{{text}\cell}}")).concat();
    format!("\\trowd{definition}\\cellx3000\\cellx5000\\cellx7000{cells}\\row\n")
}

pub(super) fn row(texts: [&str; 3]) -> String {
    cells("", "", texts)
}

pub(super) fn heading(texts: [&str; 3]) -> String {
    cells(r"\trhdr", r"\b", texts)
}

/// A heading row without `\trhdr`.
pub(super) fn bold_row(texts: [&str; 3]) -> String {
    cells("", r"\b", texts)
}

pub(super) fn datum(number: usize) -> String {
    row([&format!("S-{number}"), &format!("{}", 20 + number), &format!("{number}.5")])
}

fn data(first: usize, count: usize) -> String {
    (first..first + count).map(datum).collect()
}

pub(super) const COLUMNS: [&str; 3] = ["Subject", "Age", "Dose"];
pub(super) const OTHER_COLUMNS: [&str; 3] = ["Patient", "Weight", "Pulse"];
pub(super) const BREAK: &str = "\\pard\\plain\\page\n";
pub(super) const END: &str = r"\pard\plain\par";

pub(super) fn table(first: usize, count: usize) -> String {
    heading(COLUMNS) + &data(first, count)
}

pub(super) fn capped(rows: usize) -> Options {
    Options { max_rows: Some(rows), min_rows: 1, ..Options::default() }
}

/// A title over two BY groups, whose lines look as it does.
pub(super) fn by_groups() -> Output {
    let groups = [line("Arm=Active"), table(1, 6), line("Arm=Placebo"), table(7, 6)].concat();
    let notes = note("Source: ADSL of 12 May") + &note("Note: doses in mg.");
    let options = Options { continued_below: Some("More follows".into()), ..capped(4) };
    Output::of(&[line("Listing 16.2"), groups, notes].concat(), options)
}

/// Two tables on one sheet, each with its own caption, headings and note.
pub(super) fn two_tables() -> Output {
    let first = [line("Table 1 Ages"), table(1, 6), note("Note: at entry."), END.into()];
    let second =
        [line("Table 2 Weights"), heading(OTHER_COLUMNS), data(7, 6), note("Source: ADVS")];
    Output::of(&(first.concat() + &second.concat()), capped(4))
}

/// Captions, and notes, that share only their look.
pub(super) fn captions() -> Output {
    let first = [line("Women"), table(1, 6), note("Note: at entry."), END.into()];
    let second = [line("Men"), table(7, 6), note("Source: ADVS")];
    Output::of(&(first.concat() + &second.concat()), capped(4))
}

/// Two title lines, BY lines and a footnote, all of one look.
pub(super) fn all_alike() -> Output {
    let titles = note("Listing 16.2") + &note("Safety Population");
    let groups = [note("Site=101"), table(1, 6), END.into(), note("Site=102"), table(7, 6)];
    Output::of(&[titles, groups.concat(), note("Source: ADSL")].concat(), capped(4))
}

/// Two tables, each on a page of its own.
pub(super) fn two_sheets() -> Output {
    let first = [line("Screening"), table(1, 6), note("Note: at entry."), BREAK.into()];
    let second = [line("Follow-up"), table(7, 6), note("Source: ADVS")];
    Output::of(&(first.concat() + &second.concat()), capped(4))
}

/// Two tables that touch, with no `\trhdr`.
pub(super) fn fused() -> Output {
    let rows = [bold_row(COLUMNS), data(1, 6), bold_row(OTHER_COLUMNS), data(7, 6), END.into()];
    Output::of(&rows.concat(), capped(4))
}

/// The same, where only its columns tell the second table from the first.
pub(super) fn regridded() -> Output {
    let pair = |left: &str, right: &str| {
        format!("\\trowd\\cellx3500\\cellx7000\\pard\\intbl {left}\\cell {right}\\cell\\row\n")
    };
    let second: String = (1..9).map(|n| pair(&format!("P-{n}"), &format!("7{n}"))).collect();
    let rows = [row(COLUMNS), data(1, 3), pair("Patient", "Pulse"), second, END.into()];
    Output::of(&rows.concat(), capped(5))
}

/// Groups within groups, with counts beside the labels.
pub(super) fn terms() -> Output {
    let term = |name: &str| row([name, "3", "4"]);
    let group = |name: &str, members: &[&str]| {
        let members = members.iter().map(|member| term(&format!("    {member}")));
        term(&format!("  {name}")) + &members.collect::<String>()
    };
    let rows = [
        heading(["Term", "Active", "Placebo"]),
        term("Cardiac"),
        group("Rhythm", &["Flutter", "Block"]),
        term("Skin"),
        group("Hair", &["Alopecia"]),
        group("Rashes", &["Eczema", "Hives", "Acne", "Erythema", "Purpura", "Pruritus"]),
        END.into(),
    ];
    Output::of(&rows.concat(), capped(5))
}

/// Bold labels over rows that are not indented.
pub(super) fn visits() -> Output {
    let visit = |name, first| bold_row([name, "", ""]) + &data(first, 6);
    let rows = [heading(COLUMNS), visit("Baseline", 1), visit("Final", 7), END.into()];
    Output::of(&rows.concat(), capped(4))
}

/// Two ORDER columns. The last subject has no visit.
fn listing() -> String {
    let rest = |tag: &str| (1..6).map(|n| row(["", "", &format!("{tag}{n}")])).collect::<String>();
    let rows = [
        heading(["Subject", "Visit", "Sample"]),
        row(["S-101", "Day 1", "A0"]) + &rest("A"),
        row(["S-102", "Day 8", "B0"]) + &rest("B"),
        row(["S-103", "", "C0"]) + &rest("C"),
        END.into(),
    ];
    rows.concat()
}

pub(super) fn keys() -> Output {
    let key_columns = Some(vec![Column::Number(1), Column::Number(2)]);
    Output::of(&listing(), Options { key_columns, ..capped(4) })
}

/// Each subject has pages of its own, under a line that names it.
pub(super) fn paged_by_subject() -> Output {
    let (page_by, page_by_title) = (Some(Column::Number(1)), Some("Subject: {}".into()));
    Output::of(&listing(), Options { page_by, page_by_title, ..capped(4) })
}

/// A page number in the title, and a reference to a page in the footnote.
pub(super) fn numbered_report() -> String {
    [line("Page 1 of 1"), table(1, 6), note("CRF Page 1 of 12")].concat()
}

pub(super) fn numbered() -> Output {
    Output::of(&numbered_report(), capped(4))
}

/// Three pages under `--reflow`. The first two are joined, and `third` has its own top and foot.
pub(super) fn reflowed([top, foot]: [&str; 2]) -> Output {
    let page = |top: &str, first, foot: &str| [line(top), table(first, 3), note(foot)].concat();
    let usual = |first| page("Arm=Active", first, "Source: ADSL");
    let link = r#"{\field{\*\fldinst HYPERLINK \\l "row5"}{\fldrslt S-1}}\cell"#;
    let pages = [usual(1), usual(4), page(top, 7, foot)].join(BREAK);
    let linked = pages.replace(r"S-1\cell", link).replace("S-5", &format!("{BOOKMARK}S-5"));
    Output::of(&linked, Options { reflow: true, ..Options::default() })
}

/// Two pages under `--reflow`. The second restates its subject, and every row has a grade.
pub(super) fn reflowed_listing() -> Output {
    let page = |rows: &[[&str; 3]]| {
        line("Listing 1")
            + &heading(["Subject", "Grade", "Term"])
            + &rows.iter().copied().map(row).collect::<String>()
            + END
    };
    let first = page(&[["S-1", "Mild", "Rash"], ["", "Mild", "Acne"], ["S-2", "Mild", "Cough"]]);
    let second = page(&[["S-2", "Mild", "Fever"], ["", "Severe", "Pain"], ["S-3", "Mild", "Gout"]]);
    let key_columns = Some(vec![Column::Number(1)]);
    Output::of(&(first + BREAK + &second), Options { reflow: true, key_columns, ..capped(9) })
}

pub(super) const BOOKMARK: &str = r"{\*\bkmkstart row5}{\*\bkmkend row5}";

/// Two sections, each with its own page header and footer.
pub(super) fn two_sections() -> String {
    let section = |name: &str, first| {
        let margins = format!(r"{{\header {}}}{{\footer {}}}", line(name), note("Source: ADSL"));
        format!(r"\sectd{margins}{}{END}", table(first, 6))
    };
    [section("Site 101", 1), section("Site 102", 7)].join(r"\sect")
}

pub(super) fn cut_into_sections() -> Output {
    Output::of(&two_sections(), Options { break_with: crate::BreakWith::Section, ..capped(4) })
}

pub(super) fn moved() -> Output {
    Output::of(&two_sections(), Options { titles_in: TitlesIn::Body, ..Options::default() })
}

/// Note `[a]` belongs to the first page, and `[b]` to the last.
pub(super) fn marked_notes() -> Output {
    let rows = table(1, 6).replace("S-1", "S-1 [a]").replace("S-6", "S-6 [b]");
    let notes = [note("[a] Withdrew."), note("[b] Died."), note("Source: ADSL")].concat();
    Output::of(&(rows + &notes), Options { page_notes: true, ..capped(3) })
}

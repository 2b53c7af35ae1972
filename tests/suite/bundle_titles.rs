//! The number and title that an output has in a bundle, and the order of the outputs.

use rtfpage::BundleItem;

use crate::support::bundled::{bundle, item, warnings};
use crate::support::fixture;
use crate::support::pdf::escaped;

const TABLE: &str = r"\trowd\trhdr\cellx2000\cellx4000\pard\intbl Term\cell n\cell\row
\trowd\cellx2000\cellx4000\pard\intbl Nausea\cell 4\cell\row\pard ";

fn named(rtf: impl AsRef<[u8]>) -> [String; 2] {
    let item = item(rtf);
    [item.number, item.title]
}

fn titled(lines: &[&str]) -> BundleItem {
    let titles: String =
        lines.iter().map(|line| format!(r"\pard\qc {}\par ", escaped(line))).collect();
    item(format!(r"{{\rtf1\uc0 {titles}{TABLE}\par}}"))
}

#[test]
fn titles_are_read_wherever_they_stand() {
    for (name, number, title) in [
        ("demographics", "Table 14.1.2.1", "Demographic and Baseline Characteristics"),
        ("vital-signs", "Table 14.3.5", "Vital Signs by Visit"),
        ("titles-in-table", "Listing 16.2.4", "Medical History"),
        ("bodytitle-aux", "Listing 16.2.5", "Drug Accountability"),
        ("tagsets", "Listing 16.2.9", "Electrocardiogram Results"),
        ("by-groups", "Listing 16.2.8", "Laboratory Results at Week 12"),
    ] {
        let expected = [number.to_owned(), format!("{title} - Safety Population")];
        assert_eq!(named(fixture(name)), expected);
        let paginated = rtfpage::paginate(fixture(name), &Default::default()).unwrap();
        assert_eq!(named(paginated.rtf), expected);
    }
}

#[test]
fn numbers_have_many_forms() {
    for (lines, number, title) in [
        (&["Study 301", "Figure 14.2.1: Survival"][..], "Figure 14.2.1", "Survival"),
        (&["表14.1.1 人口学特征"], "表14.1.1", "人口学特征"),
        (&["図 14.2-1", "生存曲線"], "図 14.2-1", "生存曲線"),
        (&["Table 3 (continued)", "Deaths by", "Site"], "Table 3", "Deaths by Site"),
        (&["16.2.1 Discontinued Subjects"], "16.2.1", "Discontinued Subjects"),
        (&["Table 1", "Events of Grade>=3"], "Table 1", "Events of Grade>=3"),
        (&["Table 1", "Subjects with ECOG=0"], "Table 1", "Subjects with ECOG=0"),
        (&["Table 1", "Labs", "Site=101"], "Table 1", "Labs"),
        (&["Table 1", "Labs", "14MAR2025 09:26"], "Table 1", "Labs"),
        (&["Table 1 -20% Responders"], "Table 1", "-20% Responders"),
        (&["Table 2", "Table 1 for the PP Set"], "Table 2", "Table 1 for the PP Set"),
        (&["Appendix 16.2 Data", "Listing 16.2.4", "Ages"], "Listing 16.2.4", "Ages"),
        (&["Study 101 Table 14.1.20", "Ages"], "Table 14.1.20", "Ages"),
        (&["Deaths (see Table 3)"], "", ""),
        (&["2.5 mg Cohort", "14.03.2025 Draft"], "", ""),
    ] {
        let found = titled(lines);
        assert_eq!([found.number, found.title], [number, title]);
    }
    let in_footnote = format!(r"{{\rtf1\pard Deaths\par {TABLE} Listing 16.2.1\par}}");
    assert_eq!(named(in_footnote), ["", ""]);
}

#[test]
fn a_title_holds_for_all_pages_of_its_number() {
    let pages = |lines: [&str; 2]| {
        let count = r"{\field{\*\fldinst PAGE}} of {\field{\*\fldinst NUMPAGES}}";
        let page =
            |lines| format!(r"\sectd{{\header {lines}\par {count}\par}}{{\pict\pngblip 00}}\par");
        item(format!(r"{{\rtf1 {}}}", lines.map(page).join(r"\sect")))
    };
    assert_eq!(
        pages([r"Figure 1\par Means\par ALT", r"Figure 1\par Means\par AST"]).title,
        "Means"
    );
    let two = [pages([r"Figure 1\par Means", r"Figure 2\par Medians"])];
    assert_eq!(two[0].title, "Means");
    assert!(
        bundle(&two, |_| ()).outputs[0]
            .diagnostics
            .iter()
            .any(|said| said.code == "several-numbers")
    );
}

#[test]
fn the_order_is_by_number() {
    let ordered = [
        "Table 2",
        "Table 14.1",
        "Table 14.1.2",
        "Table 14.1.2a",
        "Table 14.1.10",
        "Table 14.2",
        "Figure 14.2",
        "表 14.9",
        "Table 14.10",
        "Listing 16.2.7",
        "Table A.1",
        "",
    ];
    let mut items: Vec<_> = ordered.iter().rev().map(|number| titled(&[number])).collect();
    items.sort_by(BundleItem::by_number);
    assert_eq!(items.iter().map(|own| own.number.as_str()).collect::<Vec<_>>(), ordered);
}

#[test]
fn one_number_twice_is_a_warning() {
    let items = ["Table 14.1", "Figure 14.1", "Table 14.10", "TABLE 14.01", "", ""]
        .map(|own| titled(&[own]));
    assert_eq!(warnings(&bundle(&items, |_| ())), [(3, "number-twice")]);
}

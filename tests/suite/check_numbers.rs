//! The arithmetic of `check --content`: right tables of many shapes pass, and a slip in each is found.

use rtfpage::Options;
use rtfpage::review::{Depth, Examined, examine};

use crate::support::fixture;
use crate::support::sas::{Dialect, Report, Row, Table, text};

const CODES: [&str; 4] = ["percent-wrong", "total-wrong", "count-too-high", "order-impossible"];

/// Cells are parted by "|", and a heading that ends in ">2" spans two columns. "---" ends the headings.
fn table(lines: &str) -> Table {
    let (headings, body) = lines.split_once("\n---\n").unwrap();
    let width = body.lines().map(|line| line.split('|').count()).max().unwrap();
    let cell = |cell: &str| match cell.rsplit_once('>').map(|(name, span)| (name, span.parse())) {
        Some((name, Ok(span))) => text(name).span(span),
        _ => text(cell),
    };
    let table =
        headings.lines().fold(Table::new(vec![9000 / width as u32; width]), |table, line| {
            table.heading(line.split('|').map(cell))
        });
    table.rows(body.lines().map(|line| Row::from(line.split('|'))))
}

fn report() -> Report {
    Report::new(Dialect::PageHeader).title("Table 1")
}

fn examined(rtf: &[u8]) -> Examined {
    let mut examined = examine(rtf, &Options::default(), Depth::Content).unwrap();
    examined.findings.retain(|found| CODES.contains(&found.diagnostic.code));
    examined
}

/// Each finding as its code and its sum.
fn found_in(rtf: &[u8]) -> Vec<String> {
    let findings = examined(rtf).findings.into_iter();
    findings.map(|found| format!("{}: {}", found.diagnostic.code, found.quoted.reason)).collect()
}

fn found(lines: &str) -> Vec<String> {
    found_in(&report().table(table(lines)).rtf())
}

/// The table has no finding. With `right` changed to `wrong`, it has just those given.
#[track_caller]
fn slips(lines: &str, slips: &[(&str, &str, &[&str])]) {
    assert_eq!(found(lines), [""; 0]);
    for (right, wrong, expected) in slips {
        assert!(lines.contains(right), "{right}");
        assert_eq!(found(&lines.replacen(right, wrong, 1)), *expected, "{wrong}");
    }
}

/// The table has no finding, and so many of `check` are said to be unchecked.
#[track_caller]
fn doubts(lines: &str, check: &str, unchecked: usize) {
    assert_eq!(found(lines), [""; 0]);
    let coverage = examined(&report().table(table(lines)).rtf()).coverage;
    let of_check = coverage.iter().filter(|coverage| coverage.check == check);
    assert_eq!(
        of_check.map(|coverage| coverage.unchecked).sum::<usize>(),
        unchecked,
        "{coverage:?}"
    );
}

const EVENTS: &str = "Class and term|Placebo (N=86)|Active (N=84)|Total (N=170)
---
Any event|40 (46.5)|50 (59.5)|90 (52.9)
Cardiac|12 (14.0)|9 (10.7)|21 (12.4)
  Flutter|8 (9.3)|7 (8.3)|15 (8.8)
  Angina|5 (5.8)|0|5 (2.9)
Skin|20 (23.3)|30 (35.7)|50 (29.4)
  Rash|11 (12.8)|21 (25.0)|32 (18.8)
  Itch|10 (11.6)|12 (14.3)|22 (12.9)";

#[test]
fn the_flawed_delivery_has_its_three_faults_of_arithmetic() {
    let read = |name: &str| fixture(&format!("../cases/delivery/flawed/{name}"));
    let findings = examined(&read("t_ae")).findings;
    let quotes = findings.iter().map(|found| {
        let quoted = &found.quoted;
        [found.diagnostic.code, &quoted.row, &quoted.column, &quoted.text, &quoted.reason]
    });
    let row = "Skin and subcutaneous tissue disorders / Rash";
    let expected = [
        ["percent-wrong", row, "Low Dose (N=84)", "12 (41.3)", "12 / 84 = 14.3%, not 41.3%"],
        ["total-wrong", row, "Total (N=254)", "38 (15.0)", "11 + 12 + 13 = 36, not 38"],
    ];
    assert_eq!(Vec::from_iter(quotes), expected);
    assert_eq!(
        findings.iter().map(|found| &found.diagnostic.message[..]).collect::<Vec<_>>(),
        [
            "the percentage in column 3 is not its count's share of the N in the column header",
            "the total in column 5 is not the sum of columns 2 to 4",
        ]
    );
    assert_eq!(
        found_in(&read("t_dm")),
        ["order-impossible: The median, 80.5, is above the maximum, 79"]
    );
    for name in ["t_dm2", "t_eff", "l_ae"] {
        assert_eq!(found_in(&read(name)), [""; 0], "{name}");
    }
}

#[test]
fn a_table_of_events() {
    slips(
        EVENTS,
        &[
            ("8 (9.3)", "8 (9.4)", &["percent-wrong: 8 / 86 = 9.3%, not 9.4%"]),
            ("15 (8.8)", "16 (9.4)", &["total-wrong: 8 + 7 = 15, not 16"]),
            ("7 (8.3)|15 (8.8)", "10 (11.9)|18 (10.6)", &["count-too-high: 10 is more than 9"]),
            (
                "50 (59.5)|90 (52.9)",
                "85 (101.2)|125 (73.5)",
                &["count-too-high: 85 is more than 84"],
            ),
            ("|0|", "|0 (1.2)|", &["percent-wrong: 0 is 0%, not 1.2%"]),
            ("7 (8.3)", "7", &["percent-wrong: The other counts of its column have one"]),
            (
                "N=86",
                "N=88",
                &[
                    "percent-wrong: They fit 86: 40 / 86 = 46.5%",
                    "total-wrong: 88 + 84 = 172, not 170",
                ],
            ),
        ],
    );
}

#[test]
fn an_arm_and_the_total_under_the_n_of_another_population() {
    let found = found(&EVENTS.replace("N=86", "N=88").replace("N=170", "N=172"));
    let reasons = ["86: 40 / 86 = 46.5%", "170: 90 / 170 = 52.9%"];
    assert_eq!(found, reasons.map(|reason| format!("percent-wrong: They fit {reason}")));
}

#[test]
fn percentages_in_rows_of_their_own() {
    slips(
        "Sex||A (N=86)|B (N=84)\n---\nFemale|n|49|48\n|%|57.0|57.1\nMale|n|37|36\n|%|43.0|42.9",
        &[("43.0", "34.0", &["percent-wrong: 37 / 86 = 43.0%, not 34.0%"])],
    );
}

#[test]
fn what_was_checked_is_told_for_each_table() {
    let rtf = report().table(table(EVENTS)).next_output().title("Listing 2");
    let rtf = rtf.table(table("Subject|Age\n---\nS-1|41\nS-2|52")).rtf();
    let coverage = examined(&rtf).coverage;
    let ours = ["percentages", "totals", "counts", "statistics", "numbers"];
    let told = coverage.iter().filter(|told| ours.contains(&told.check));
    assert_eq!(
        told.map(|told| (told.table, told.check, told.checked, told.unchecked)).collect::<Vec<_>>(),
        [
            (1, "percentages", 20, 0),
            (1, "totals", 8, 0),
            (1, "counts", 39, 0),
            (2, "numbers", 0, 0)
        ]
    );
}

#[test]
fn ties_round_either_way_and_bounds_are_bounds() {
    slips(
        "Term|A (N=80)|B (N=2,000)
---
Up|1 (1.3%)|1 (<0.1%)
Even|1 (1.2%)|1,999 (>99.9%)
Whole|80 (100%)|1,000 (50%)
Third|20 (25.0%)|30 (1.5%)",
        &[
            ("1 (1.2%)", "1 (1.1%)", &["percent-wrong: 1 / 80 = 1.3%, not 1.1%"]),
            ("1 (<0.1%)", "9 (<0.1%)", &["percent-wrong: 9 / 2000 = 0.5%, not <0.1%"]),
            ("80 (100%)", "79 (100%)", &["percent-wrong: 79 / 80 = 99%, not 100%"]),
        ],
    );
}

#[test]
fn decimal_commas() {
    slips(
        "Merkmal|A (N=86)|B (N=84)
---
Frauen|49 (57,0)|48 (57,1)
Andere|37 (43,0)|36 (42,9)
Alter||
  Median|62,5|60,0
  Min; Max|41,0; 80,5|38,0; 79,0",
        &[
            ("37 (43,0)", "37 (34,0)", &["percent-wrong: 37 / 86 = 43.0%, not 34.0%"]),
            ("62,5", "82,5", &["order-impossible: The median, 82.5, is above the maximum, 80.5"]),
        ],
    );
}

#[test]
fn percentages_and_events_in_columns_of_their_own() {
    slips(
        "|Placebo (N=20)>3|Active (N=40)>3|Total (N=60)>3
Term|n|(%)|E|n|(%)|E|n|(%)|E
---
Any|10|(50.0)|35|30|(75.0)|70|40|(66.7)|105
Rash|4|(20.0)|25|6|(15.0)|9|10|(16.7)|34
Itch|3|(15.0)|3|9|(22.5)|50|12|(20.0)|53
Pain|2|(10.0)|2|5|(12.5)|5|7|(11.7)|7
Cough|1|(5.0)|4|2|(5.0)|2|3|(5.0)|6
Fever|1|(5.0)|1|3|(7.5)|4|4|(6.7)|5",
        &[
            ("(22.5)", "(25.2)", &["percent-wrong: 9 / 40 = 22.5%, not 25.2%"]),
            ("|53", "|58", &["total-wrong: 3 + 50 = 53, not 58"]),
        ],
    );
}

#[test]
fn events_in_the_cell_are_no_percentages() {
    slips(
        "Term|A (N=20)|B (N=40)\n---\nRash|4 (20.0) [25]|6 (15.0) 9\nItch|3 (15.0) [3]|9 (22.5) 50",
        &[("(15.0) 9", "(51.0) 9", &["percent-wrong: 6 / 40 = 15.0%, not 51.0%"])],
    );
    doubts("Term|A (N=20)|B (N=40)\n---\nRash|4 (25)|6 (9)\nItch|3 (3)|9 (50)", "percentages", 0);
}

#[test]
fn cells_that_state_their_denominator() {
    slips(
        "Test, n/N (%)|A (N=86)|B (N=84)\n---\nALT|4/80 (5.0)|7.9% (6/76)\nAST|3/79 (3.8)|11.7% (9/77)",
        &[
            ("3/79", "3/86", &["percent-wrong: 3 / 86 = 3.5%, not 3.8%"]),
            ("7.9%", "7.1%", &["percent-wrong: 6 / 76 = 7.9%, not 7.1%"]),
            ("4/80 (5.0)", "81/80 (101.3)", &["count-too-high: 81 is more than 80"]),
        ],
    );
    doubts("Visit|Pressure\n---\nDay 1|120/80\nDay 2|70/110\nDay 3|60/100", "counts", 0);
}

#[test]
fn percentages_of_the_n_row() {
    slips(
        "Visit|A (N=86)|B (N=84)
---
Week 4||
  n|80|75
  Better|30 (37.5)|50 (66.7)
  Worse|50 (62.5)|25 (33.3)
Week 8||
  n|70|60
  Better|35 (50.0)|45 (75.0)
  Worse|35 (50.0)|15 (25.0)",
        &[
            ("45 (75.0)", "45 (53.6)", &["percent-wrong: 45 / 60 = 75.0%, not 53.6%"]),
            ("n|80", "n|82", &["percent-wrong: They fit 80: 30 / 80 = 37.5%"]),
        ],
    );
}

#[test]
fn a_group_may_have_a_rule_of_its_own() {
    slips(
        "Status|A (N=50)|B (N=40)|Total (N=90)
---
Screened|||120
Randomised|50 (100)|40 (100)|90 (75.0)
Treated|49 (98.0)|40 (100)|89 (98.9)
Completed|40 (80.0)|32 (80.0)|72 (80.0)
Withdrew|10 (20.0)|8 (20.0)|18 (20.0)
  Event|7 (70.0)|2 (25.0)|9 (50.0)
  Other|3 (30.0)|6 (75.0)|9 (50.0)",
        &[("6 (75.0)", "6 (57.0)", &["percent-wrong: 6 / 8 = 75.0%, not 57.0%"])],
    );
}

#[test]
fn a_denominator_that_is_not_printed_is_no_fault() {
    doubts(&format!("{EVENTS}\n  Vaginitis|2 (4.4)|3 (7.0)|5 (5.7)"), "percentages", 3);
    let one_arm =
        "Term|A (N=86)\n---\nRash|8 (9.3)\nItch|5 (5.8)\nPain|4 (4.7)\nVaginitis [a]|2 (4.4)";
    doubts(one_arm, "percentages", 1);
    let weighted =
        "Group, n (weighted %)|A (N=86)|B (N=84)\n---\nX|8 (12.1)|7 (5.5)\nY|30 (31.0)|9 (17.2)";
    doubts(weighted, "percentages", 4);
    let of_those_with_data = EVENTS.replacen("12 (14.3)", "12 (14.5)", 1);
    let footnote = "Percentages are of the subjects with non-missing data.";
    assert_eq!(found(&of_those_with_data).len(), 1);
    assert_eq!(
        found_in(&report().footnote(footnote).table(table(&of_those_with_data)).rtf()),
        [""; 0]
    );
}

#[test]
fn one_sample_may_be_lost_unless_the_categories_add_up_to_n() {
    let lines = "Test|A (N=62)|B (N=64)
---
ALT high|17 (27.4)|14 (21.9)
AST high|15 (24.2)|18 (28.6)
ALP high|19 (30.6)|12 (18.8)";
    doubts(lines, "percentages", 1);
    slips(lines, &[("(28.6)", "(27.7)", &["percent-wrong: 18 / 64 = 28.1%, not 27.7%"])]);
    slips(
        "Sex|A (N=62)|B (N=64)\n---\nFemale|17 (27.4)|18 (28.1)\nMale|45 (72.6)|46 (71.9)",
        &[
            ("(28.1)", "(28.6)", &["percent-wrong: 18 / 64 = 28.1%, not 28.6%"]),
            ("46 (", "45 (", &["percent-wrong: 45 / 64 = 70.3%, not 71.9%"]),
        ],
    );
    slips(
        "|A (N=62)>3\nTest|Low|High|Total\n---\nALT|17 (27.4)|14 (22.6)|31 (50.0)\nAST|15 (24.2)|18 (29.0)|33 (53.2)",
        &[("(29.0)", "(29.5)", &["percent-wrong: 18 / 62 = 29.0%, not 29.5%"])],
    );
}

#[test]
fn a_term_of_one_sex_in_one_arm() {
    let with = |term: &str| format!("{EVENTS}\n  {term}|1 (4.0)|0|");
    assert_eq!(found(&with("Vaginitis")), ["percent-wrong: 1 / 86 = 1.2%, not 4.0%"]);
    doubts(&with("Vaginitis (F)"), "percentages", 1);
    let noted = report().footnote("Percentages of gynaecological terms are of the women.");
    assert_eq!(found_in(&noted.table(table(&with("Vaginitis"))).rtf()), [""; 0]);
}

#[test]
fn rates_per_subject_year_are_no_percentages() {
    // Of 437.5 and 409.3 years.
    let rows = "Any|615 (140.6)|571 (139.5)
Nausea|69 (15.8)|64 (15.6)
Rash|74 (16.9)|51 (12.5)
Itch|55 (12.6)|50 (12.2)
Pain|56 (12.8)|55 (13.4)
Cough|64 (14.6)|61 (14.9)";
    doubts(&format!("Term|A (N=451)|B (N=422)\n---\n{rows}"), "percentages", 0);
    let near_n =
        "Term|A (N=451) n (EAIR)\n---\nRash|1 (0.2)\nItch|2 (0.4)\nPain|3 (0.7)\nAny|69 (16.9)";
    doubts(near_n, "percentages", 0);
}

#[test]
fn stable_disease_is_no_standard_deviation() {
    let lines = "Response|A (N=40)|B (N=50)\n---\nPR|10 (25.0)|9 (18.0)\nSD|14 (35.0)|21 (42.0)\nPD|16 (40.0)|20 (40.0)";
    for name in ["SD", "Stable disease (SD)"] {
        let slip = ("(35.0)", "(53.0)", &["percent-wrong: 14 / 40 = 35.0%, not 53.0%"][..]);
        slips(&lines.replace("SD", name), &[slip]);
    }
}

#[test]
fn a_subject_counts_at_the_worst_grade_and_in_each_relationship() {
    let lines = "|A (N=20)>3
Term|Grade 2|Grade 3|All grades
---
Any event|3 (15)|5 (25)|8 (40)
Cardiac|1 (5)|3 (15)|4 (20)
  Flutter|2 (10)|1 (5)|3 (15)
  Angina|1 (5)|2 (10)|3 (15)
Skin|2 (10)|2 (10)|5 (25)
  Rash|1 (5)|1 (5)|2 (10)
  Itch|1 (5)|1 (5)|2 (10)";
    slips(
        lines,
        &[("|3 (15)\n  Angina", "|5 (25)\n  Angina", &["count-too-high: 5 is more than 4"])],
    );
    let overlapping = "|A (N=20)>3
Term|Related|Not related|Total
---
Any event|3 (15)|5 (25)|7 (35)
Rash|2 (10)|3 (15)|5 (25)
Itch|1 (5)|2 (10)|3 (15)";
    doubts(overlapping, "totals", 3);
    doubts(&overlapping.replace("Related|Not related", "Week 1|Later"), "totals", 3);
}

#[test]
fn the_rows_of_an_overview_need_not_be_part_of_the_first() {
    let lines = "Item|A (N=20)|B (N=20)
---
Any TEAE|10 (50)|15 (75)
Related TEAE|5 (25)|6 (30)
Severe TEAE|2 (10)|3 (15)
Completed follow-up|12 (60)|14 (70)";
    slips(lines, &[]);
}

#[test]
fn a_footnote_may_say_that_percentages_are_estimates() {
    let found = |footnote: &str| {
        found_in(&report().footnote(footnote).table(table(&EVENTS.replace("(9.3)", "(9.1)"))).rtf())
    };
    assert_eq!(found("n and % are averaged over 100 imputations."), [""; 0]);
    assert_eq!(
        found("The 95% CI is weighted by stratum."),
        ["percent-wrong: 8 / 86 = 9.3%, not 9.1%"]
    );
}

#[test]
fn the_missing_add_up_though_they_have_no_percentage() {
    slips(
        "Smoker|A (N=42)|B (N=53)|Total (N=95)
---
n|40|50|90
Yes|10 (25.0)|9 (18.0)|19 (21.1)
No|30 (75.0)|41 (82.0)|71 (78.9)
Missing|2|3|5",
        &[("|3|5", "|3|6", &["total-wrong: 2 + 3 = 5, not 6"])],
    );
}

#[test]
fn rows_under_a_label_that_names_their_interval() {
    slips(
        "Item|A|B
---
Survival, % (95% CI)||
  At risk/censored|40/20|41/12
  Deaths|9 (14) [12]|12/86 (14.0)
  6 months|67.9 (60.9, 76.3)|70.1 (61.0, 78.2)",
        &[(
            "67.9",
            "57.9",
            &["order-impossible: The lower confidence limit, 60.9, is above the estimate, 57.9"],
        )],
    );
}

#[test]
fn without_any_n_the_percentages_must_agree_with_each_other() {
    slips(
        "Term, n (%)|A|B
---
Rash|8 (9.3)|7 (8.3)
Itch|5 (5.8)|9 (10.7)
Pain|4 (4.7)|12 (14.3)
Cough|11 (12.8)|1 (1.2)",
        &[("5 (5.8)", "5 (8.5)", &["percent-wrong: 5 / 86 = 5.8%, not 8.5%"])],
    );
    slips(
        "Race|A|B\n---\nWhite|11 (61.1%)|7 (35.0%)\nBlack|4 (22.2%)|8 (40.0%)\nAsian|3 (16.7%)|5 (25.0%)",
        &[("4 (22.2%)", "9 (22.2%)", &["percent-wrong: 9 / 18 = 50.0%, not 22.2%"])],
    );
}

#[test]
fn each_by_group_has_its_own_n() {
    let group = |sizes: &str, first: &str, second: &str| {
        table(&format!("Term|{sizes}\n---\nRash|{first}\nItch|{second}"))
    };
    let rtf = |cell: &str| {
        let women = group("A (N=40)|B (N=50)", "4 (10.0)|5 (10.0)", "8 (20.0)|1 (2.0)");
        let men = group("A (N=20)|B (N=25)", "4 (20.0)|5 (20.0)", &format!("{cell}|1 (4.0)"));
        report().by_line("Sex=F").table(women).next_page().by_line("Sex=M").table(men).rtf()
    };
    assert_eq!(found_in(&rtf("8 (40.0)")), [""; 0]);
    assert_eq!(found_in(&rtf("8 (20.0)")), ["percent-wrong: 8 / 20 = 40.0%, not 20.0%"]);
}

#[test]
fn a_total_of_a_later_panel_is_found_on_its_own_page() {
    let left = table(
        "Term|A (N=40)|B (N=50)\n---\nRash|4 (10.0)|5 (10.0)\nItch|8 (20.0)|1 (2.0)\nPain|2 (5.0)|2 (4.0)",
    );
    let right = table(
        "Term|C (N=10)|Total (N=100)\n---\nRash|1 (10.0)|10 (10.0)\nItch|2 (20.0)|12 (12.0)\nPain|1 (10.0)|5 (5.0)",
    );
    let findings = examined(&report().table(left).next_page().table(right).rtf()).findings;
    let found =
        findings.iter().map(|found| (found.diagnostic.place.page, &found.quoted.reason[..]));
    assert_eq!(Vec::from_iter(found), [(Some(2), "8 + 1 + 2 = 11, not 12")]);
}

#[test]
fn a_total_of_some_arms() {
    slips(
        "Term|Placebo (N=10)|Low (N=20)|High (N=20)|Other (N=5)|All active (N=45)|Total (N=55)
---
Rash|1 (10)|2 (10)|4 (20)|0|6 (13)|7 (13)
Itch|3 (30)|5 (25)|1 (5)|0|6 (13)|9 (16)
Pain|2 (20)|3 (15)|6 (30)|0|9 (20)|11 (20)",
        &[("9 (20)", "11 (24)", &["total-wrong: 3 + 6 + 0 = 9, not 11"])],
    );
}

#[test]
fn a_total_that_is_no_sum() {
    let crossover = "Term|A (N=20)|B (N=20)|Total (N=20)
---
Rash|1 (5)|2 (10)|3 (15)
Itch|3 (15)|5 (25)|6 (30)
Pain|2 (10)|1 (5)|3 (15)
Cough|1 (5)|1 (5)|2 (10)";
    doubts(crossover, "totals", 5);
    let with_dropouts = "Term|A (N=10)|B (N=10)|Overall (N=11)
---
Rash|1 (10)|2 (20)|3 (27)
Itch|2 (20)|0|2 (18)
Pain|0|1 (10)|1 (9)";
    doubts(with_dropouts, "totals", 1);
    let with_screened = "Set|A (N=3)|B (N=8)|All (N=19)\n---\nScreened|||19 (100)\nSafety|3 (100)|8 (100)|11 (57.9)";
    doubts(with_screened, "totals", 1);
    let without = with_screened.replace("Screened|||19 (100)\n", "");
    assert_eq!(found(&without), ["total-wrong: 3 + 8 = 11, not 19"]);
    let statistics = "Item|A (N=40)|B (N=50)|Total (N=90)\n---\nn|40|50|90\nMode|3|5|5\nSites|10|11|12\nMin|1|2|1";
    doubts(statistics, "totals", 1);
}

#[test]
fn rows_add_up_to_their_total_unless_they_are_events() {
    let lines = "Race|A|B|C\n---\nWhite|11|7|9\nBlack|4|8|2\nAsian|3|5|1\nTotal|18|20|12";
    slips(lines, &[("|20|", "|21|", &["total-wrong: 7 + 8 + 5 = 20, not 21"])]);
    assert_eq!(found(&lines.replace("Race", "Adverse event").replace("|20|", "|19|")), [""; 0]);
}

#[test]
fn counts_that_may_be_over_n() {
    let lines = "Item|A (N=20)|B (N=20)
---
Subjects screened|25|20
Subjects with any event|9 (45.0)|12 (60.0)
  Number of events|31|11
Subjects with no event|11 (55.0)|8 (40.0)
Weight||
  n|20|19
  Mean (SD)|71 (9.1)|68 (8.0)";
    slips(lines, &[("n|20|19", "n|20|21", &["count-too-high: 21 is more than 20"])]);
}

#[test]
fn statistics_in_rows() {
    slips(
        "Item|A|B
---
Age||
  Mean (SD)|61.2 (8.31)|75.04 (0.1)
  Median|62.0|75.0
  Q1 - Q3|55.0 - 70.0|74.0-75.0
  Min, Max|41, 80|73, 75
Change||
  Mean|-1.5|9.0
  Median (Range)|-2.0 (-12;16)|1.0 (-3 to NE)
  Q1, Q3|-4.0, 0.5|0.0, 2.0
  LS mean|-20.0|1.0
Maximum dose|5|5
Minimum weight|50|50",
        &[
            ("61.2", "16.2", &["order-impossible: The minimum, 41, is above the mean, 16.2"]),
            (
                "55.0 -",
                "65.0 -",
                &["order-impossible: The first quartile, 65.0, is above the median, 62.0"],
            ),
            (
                "(-12;16)",
                "(-12;-3)",
                &["order-impossible: The mean, -1.5, is above the maximum, -3"],
            ),
        ],
    );
}

#[test]
fn statistics_in_columns() {
    slips(
        "||Value>4|Change>4
Visit|N|n|Mean|Min|Max|n|Median|Min|Max
---
Day 1|43|43|127.3|110|150||||
Day 14|43|39|121.9|95|147|39|-4.0|-26|20",
        &[
            ("-4.0", "-40.0", &["order-impossible: The minimum, -26, is above the median, -40.0"]),
            ("|39|121.9", "|49|121.9", &["count-too-high: 49 is more than 43"]),
        ],
    );
    doubts("Statistic|Minimum|Maximum\n---\nMean|60.1|80.2\nSD|9.1|7.5", "statistics", 0);
    doubts("Subject|Normal range|CL (L/h)\n---\nS-1|90-40|12.1 (3.2)", "statistics", 0);
}

#[test]
fn an_estimate_lies_in_its_interval() {
    slips(
        "Item|Low|High
---
LS mean difference|-1.20|-2.35
SE|0.95|1.01
95% CI|(-3.10, 0.70)|(-4.41, -0.29)
Hazard ratio (95% CI)|0.80 (0.55, 1.16)|0.61 (0.40-0.93)
Median (95% CI)|14.1 (9.2, NE)|NE (NE, NE)
Responders, n (%)|35 (81.4)|36 (83.7)
95% CI|(0.67, 0.92)|(69.3, 93.2)",
        &[
            ("-2.35", "2.35", &["order-impossible: 2.35 is not between -4.41 and -0.29"]),
            (
                "0.80",
                "1.25",
                &[
                    "order-impossible: The estimate, 1.25, is above the upper confidence limit, 1.16",
                ],
            ),
            (
                "14.1",
                "4.1",
                &["order-impossible: The lower confidence limit, 9.2, is above the median, 4.1"],
            ),
            (
                "(-3.10, 0.70)",
                "(0.70, -3.10)",
                &[
                    "order-impossible: The lower confidence limit, 0.70, is above the upper confidence limit, -3.10",
                ],
            ),
        ],
    );
    slips(
        "||95% CI>2\nTerm|Estimate|Lower|Upper\n---\nAge|1.02|0.99|1.05\nSex|0.70|0.41|1.20\nDose|2.10|1.30|3.40",
        &[("0.70", "1.70", &["order-impossible: 1.70 is not between 0.41 and 1.20"])],
    );
    let of_the_difference = "Item|Low|High\n---\nMean|24.1|22.0\n95% CI|(-3.1, 0.7)|(-4.4, -0.3)";
    doubts(of_the_difference, "statistics", 2);
}

#[test]
fn odd_numbers_do_no_harm() {
    let long = "9".repeat(400);
    let cells = [
        "1 (0)",
        "9999999999 (<0)",
        "5/0 (>100)",
        &long,
        &format!("1 (0.{long})"),
        &format!("1 ({long})"),
        "-",
        "^{",
        "%",
        "1 (-5%)",
    ];
    let rows = cells.map(|cell| format!("n (%)|{cell}|{cell}|{cell}\nMin, Max|{cell}|1, 2|{cell}"));
    let lines = format!(
        "Item|A (N=0)|B (N=18446744073709551615)|Total (N=18446744073709551615)\n---\n{}",
        rows.join("\n")
    );
    assert!(
        found(&lines.replace("(N=0)", "(N=18446744073709551614)"))
            .iter()
            .all(|found| found.starts_with("total"))
    );
    assert!(found(&lines).iter().all(|found| !found.starts_with("percent")));
}

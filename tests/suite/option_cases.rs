//! Options that once went wrong together, on the small reports of `fixtures/cases/options`.

use std::path::Path;

use regex::Regex;
use rtfpage::{BreakWith, Fit, Length, Options, Paginated, Renderer, TitlesIn};

use crate::support::fixture;
use crate::support::paged::{findings, options, paginated, warnings};
use crate::support::printed::{self, words};
use crate::support::render::render_all;

fn case(name: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/cases/options");
    std::fs::read(folder.join(format!("{name}.rtf"))).unwrap()
}

/// Asserts that there is no warning, that `check` has none, and that `diff` finds the same content.
#[track_caller]
fn result(name: &str, options: &Options) -> Paginated {
    let result = paginated(name, &case(name), options);
    assert_eq!(warnings(&result), [""; 0], "{name}");
    assert_eq!(findings(&result.rtf, options), [""; 0], "{name}");
    let comparison = rtfpage::diff(&case(name), &result.rtf, options).unwrap();
    assert!(options.symbols || comparison.is_same(), "{name}: {}", comparison.verdict());
    result
}

/// The text of each page, with its header and footer.
#[track_caller]
fn pages(name: &str, options: &Options) -> Vec<String> {
    let result = result(name, options);
    let text = |page: &printed::Page| {
        let lines = page.header.iter().chain(&page.body).chain(&page.footer);
        lines.map(|line| words(&line.cells.join(" "))).collect::<Vec<_>>().join("\n")
    };
    let pages: Vec<_> = printed::pages(&result.rtf).iter().map(text).collect();
    assert_eq!(pages.len(), result.pages_after, "{name}: a page spills or is blank");
    pages
}

/// What each page shows of a pattern.
fn shown(pages: &[String], pattern: &str) -> Vec<String> {
    let pattern = Regex::new(pattern).unwrap();
    pages.iter().map(|page| pattern.find_iter(page).map(|found| found.as_str()).collect()).collect()
}

fn counted(total: usize) -> Vec<String> {
    (1..=total).map(|page| format!("Page {page} of {total}")).collect()
}

fn in_body() -> Options {
    options(|o| o.titles_in = TitlesIn::Body)
}

const NUMBER: &str = r"Page \S+ of \S+";

#[test]
fn page_numbers_are_true_after_each_touch() {
    let touches: [fn(&mut Options); 3] = [
        |o| o.hanging_indent = Some(Length::from_points(5.0)),
        |o| o.align_decimals = Some(Vec::new()),
        |o| o.symbols = true,
    ];
    for touch in touches {
        assert_eq!(shown(&pages("numbers-and-touches", &options(touch)), NUMBER), counted(6));
    }
}

#[test]
fn numbers_in_page_headers_count_their_own_table() {
    let joined = pages("numbers-in-header-joined", &options(|o| o.reflow = true));
    assert_eq!(shown(&joined, NUMBER), [counted(1), counted(3)].concat());
    let cut = pages("numbers-in-header-cut", &Options::default());
    assert_eq!(shown(&cut, NUMBER), [counted(1), counted(4)].concat());
}

#[test]
fn a_fraction_in_a_title_is_a_page_number() {
    let fractions =
        |total: usize| Vec::from_iter((1..=total).map(|page| format!("({page}/{total})")));
    let cut = pages("title-fraction", &options(|o| o.max_rows = Some(8)));
    assert_eq!(shown(&cut, r"\(\d/\d\)"), fractions(8));
    let joined = pages("title-fraction", &options(|o| o.reflow = true));
    assert_eq!(shown(&joined, r"\(\d/\d\)"), fractions(2));
    let data = rtfpage::extract(&case("title-fraction"), &Options::default(), &Default::default());
    assert_eq!(Vec::from_iter(data.unwrap().tables.iter().map(|table| table.rows.len())), [45]);
}

#[test]
fn each_page_shows_what_its_header_and_footer_showed() {
    for (name, line, count) in [
        ("header-titles", "Harvest by Plot", 3),
        ("header-titles-sas", "Harvest by Plot", 3),
        ("page-footer", "{PAGE}", 3),
        ("authors-break", "Harvest by Plot", 2),
        ("two-figures", "Yield curves by soil", 2),
    ] {
        let printed = printed::pages(&result(name, &in_body()).rtf);
        let has_line =
            |lines: &[printed::Line]| lines.iter().any(|own| own.cells.concat().contains(line));
        let is_moved = |page: &&printed::Page| {
            has_line(&page.body) && page.header.is_empty() && page.footer.is_empty()
        };
        let with_text = printed.iter().filter(is_moved).count();
        assert_eq!((with_text, printed.len()), (count, count), "{name}");
    }
}

#[test]
fn moving_the_footer_leaves_the_last_line_as_it_was() {
    let last_line =
        |rtf: &[u8]| String::from_utf8_lossy(rtf).trim_end().lines().last().unwrap().to_owned();
    for name in
        ["header-titles", "header-titles-sas", "page-footer", "authors-break", "sas-default-long"]
    {
        assert_eq!(last_line(&result(name, &in_body()).rtf), last_line(&case(name)), "{name}");
    }
}

#[test]
fn rows_that_the_author_kept_together_share_a_page() {
    let pages = pages("keep-with-next", &Options::default());
    let panel = Regex::new(r"Panel [A-Z]\b").unwrap();
    let names: Vec<&str> =
        pages.iter().flat_map(|page| panel.find_iter(page)).map(|own| own.as_str()).collect();
    assert!(pages.len() > 2 && names.len() > 4);
    for name in names {
        assert_eq!(pages.iter().filter(|page| page.contains(name)).count(), 1, "{name}");
    }
}

#[test]
fn reflow_never_takes_more_pages_than_the_authors_breaks() {
    // Each page holds 54 rows in Word, with less to spare than the slack.
    let row = |cells: String| {
        format!(r"\trowd\trrh-230\cellx3000\cellx6000\pard\intbl\fs16 {cells}\cell\row")
    };
    let page = |page: usize| {
        let rows: String = (0..54).map(|at| row(format!(r"S{page}{at:02}\cell {at}"))).collect();
        let headings = row(r"\b Subject\cell Age".into()).replace(r"\trowd", r"\trowd\trhdr");
        format!(
            r"\pard\plain\sl-240 Listing 1\par{headings}{}\pard\plain\fs2\par",
            rows.replace(r"\pard", r"\pard\plain")
        )
    };
    let rtf = format!(r"{{\rtf1\margl1440\margr1440 {}}}", [1, 2, 3].map(page).join(r"\page\par"));
    let pages = |reflow| {
        let roomy = options(|o| (o.reflow, o.slack) = (reflow, Length::from_points(30.0)));
        let result = paginated("listing", rtf.as_bytes(), &roomy);
        (result.pages_after, result.diagnostics.iter().any(|said| said.code == "not-joined"))
    };
    assert_eq!([pages(false), pages(true)], [(3, false), (3, true)]);
}

#[test]
fn a_number_that_was_never_true_stays_and_is_told() {
    let mistyped = String::from_utf8(case("numbers-and-touches"))
        .unwrap()
        .replace("Page 2 of 3", "Page 7 of 3");
    let result = paginated("mistyped", mistyped.as_bytes(), &options(|o| o.max_rows = Some(30)));
    assert_eq!(warnings(&result), ["page-number-stale"]);
    assert!(findings(&result.rtf, &Options::default()).contains(&"page-number-wrong"));
}

#[test]
fn a_second_run_names_the_words_that_it_drops() {
    let wordy = options(|o| {
        (o.symbols, o.max_rows, o.continued) = (true, Some(3), "- more".into());
        (o.title_continued, o.continued_below) =
            (Some("[next part]".into()), Some("Please turn over".into()));
        o.note_on_page = vec![(1, "Interim data.".into())];
    });
    let first = paginated("first", &fixture("demographics-plain"), &wordy);
    let dropped = |options: &Options| {
        let said = rtfpage::paginate(&first.rtf, options).unwrap().diagnostics;
        said.into_iter().find(|said| said.code == "earlier-words-dropped").map(|said| said.message)
    };
    assert_eq!(dropped(&wordy), None);
    let names =
        r#""- more", "Interim data.", "Please turn over", "[next part]", the signs of --symbols"#;
    assert_eq!(
        dropped(&Options::default()),
        Some(format!("what an earlier run added is dropped: {names}"))
    );
}

/// A small report. `$ROWS` stands for column headings and 15 rows, and `$FIGURE` for a picture.
fn sketch(body: &str) -> Vec<u8> {
    let row =
        |cells: &str| format!(r"\trowd\cellx3000\cellx6000\pard\plain\intbl {cells}\cell\row");
    let (mut rtf, mut rows) =
        (body.to_owned(), (1..).map(|at| row(&format!(r"S{at:03}\cell {at}"))));
    while rtf.contains("$ROWS") {
        let headings = row(r"\b Subject\cell Age").replace(r"\trowd", r"\trowd\trhdr");
        let own: String = rows.by_ref().take(15).collect();
        rtf = rtf.replacen("$ROWS", &format!(r"{headings}{own}\pard\plain"), 1);
    }
    let figure = r"{\pict\pngblip\picw1\pich1\picwgoal6000\pichgoal5000 89504e47}\par";
    format!(r"{{\rtf1\ansi {}}}", rtf.replace("$FIGURE", figure)).into_bytes()
}

/// The first line of each page's body, from a run with no warning that `diff` passes.
#[track_caller]
fn first_lines(body: &str, options: &Options) -> Vec<String> {
    let result = paginated("sketch", &sketch(body), options);
    assert_eq!(warnings(&result), [""; 0]);
    assert!(rtfpage::diff(&sketch(body), &result.rtf, options).unwrap().is_same());
    printed::pages(&result.rtf).iter().map(|page| words(&page.body[0].cells.concat())).collect()
}

#[test]
fn a_count_after_a_label_is_no_page_number() {
    let body = r"Cohort:  1 of 2\par $ROWS\par\page Cohort:  2 of 2\par $ROWS\par";
    let expected = ["Cohort: 1 of 2", "Cohort: 1 of 2", "Cohort: 2 of 2", "Cohort: 2 of 2"];
    assert_eq!(first_lines(body, &options(|o| (o.max_rows, o.reflow) = (Some(8), true))), expected);
}

#[test]
fn fractions_that_become_a_field_or_one_of_one_are_the_same_content() {
    let body = r"Vital Signs (1/2)\par $ROWS\par\page Vital Signs (2/2)\par $ROWS\par";
    assert_eq!(first_lines(body, &options(|o| o.reflow = true)), ["Vital Signs (1/1)"]);
    let in_header =
        r"{\header Vital Signs (1/2)\par}$ROWS\par\sect{\header Vital Signs (2/2)\par}$ROWS\par";
    assert_eq!(first_lines(in_header, &options(|o| o.max_rows = Some(8))).len(), 4);
}

#[test]
fn chains_that_a_join_makes_one_are_cut_like_any_rows() {
    let pages = [r"Listing 1\par $ROWS\par"; 5].join(r"\page ");
    let kept = String::from_utf8(sketch(&pages)).unwrap().replace(r"\intbl", r"\intbl\keepn");
    let result = paginated("kept", kept.as_bytes(), &options(|o| o.reflow = true));
    assert_eq!((warnings(&result), result.pages_after), (vec![], 2));
}

#[test]
fn a_figure_keeps_its_caption() {
    let body = r"{\header Plots\par}Subject 101\par $FIGURE Subject 102\par $FIGURE Subject 103\par $FIGURE";
    let pages = printed::pages(&paginated("figures", &sketch(body), &in_body()).rtf);
    let last: Vec<_> =
        pages.iter().map(|page| words(&page.body.last().unwrap().cells[0])).collect();
    assert_eq!(last, ["Subject 102", "Subject 103"]);
}

#[test]
fn a_blank_page_keeps_its_header() {
    let body = r"{\header Table 1\par}\par\sect{\header Table 2\par}$ROWS\par";
    assert_eq!(first_lines(body, &in_body()), ["Table 1", "Table 2"]);
}

#[test]
fn a_first_page_keeps_its_own_header_and_diff_misses_no_other() {
    let body = r"\titlepg{\headerf Cover\par}{\header Running head\par}$ROWS\par";
    for break_with in [BreakWith::Page, BreakWith::Section] {
        let mut cut = in_body();
        (cut.max_rows, cut.break_with) = (Some(4), break_with);
        assert_eq!(
            first_lines(body, &cut),
            ["Cover", "Running head", "Running head", "Running head"]
        );
        let rtf = String::from_utf8(paginated("cover", &sketch(body), &cut).rtf).unwrap();
        let last = rtf.rfind("Running head").unwrap();
        let lost = [&rtf[..last], &rtf[last + "Running head".len()..]].concat();
        assert!(!rtfpage::diff(&sketch(body), lost.as_bytes(), &cut).unwrap().is_same());
    }
}

#[test]
fn check_does_not_advise_what_was_done() {
    let in_libreoffice = options(|o| o.renderer = Renderer::LibreOffice);
    let advice = |rtf: &[u8]| {
        let findings = rtfpage::check(rtf, &in_libreoffice).unwrap().findings;
        findings.iter().any(|finding| finding.remedy.contains("--fit all"))
    };
    assert!(advice(&case("ends-at-the-foot")));
    assert!(!advice(&result("ends-at-the-foot", &options(|o| o.fit = Fit::All)).rtf));
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_shows_the_pages_that_were_planned() {
    let mut continued = in_body();
    continued.title_continued = Some("(continued)".into());
    let results = [
        result("date-frame", &in_body()),
        result("sas-default-long", &continued),
        result("ends-at-the-foot", &options(|o| o.fit = Fit::All)),
    ];
    let [dated, long, full] = render_all(&results.map(|own| own.rtf)).try_into().unwrap();
    assert_eq!([dated.len(), long.len(), full.len()], [3, 12, 1]);
    assert!(dated.iter().all(|page| page.count("March") == 1));
    assert!(long[1..].iter().all(|page| page.contains("The ORCHARD Procedure (continued)")));
    assert!(!long[0].contains("(continued)"));
}

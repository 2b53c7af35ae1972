//! The sample reports and the test support are what the other tests take them for.

use std::collections::BTreeSet;
use std::fs;

use crate::support::random::{self, Feature, Generated};
use crate::support::render::{Page, render, render_all};
use crate::support::sas::{self, Dialect, Report, Table};
use crate::support::{corpus, fixture, fixture_names, fixture_path, fixtures, reports};

#[test]
fn committed_reports_equal_their_recipes() {
    let recipes = reports::all();
    for (name, report) in &recipes {
        if std::env::var_os("RTFPAGE_WRITE_FIXTURES").is_some() {
            fs::write(fixture_path(name), report.rtf()).unwrap();
        }
        assert!(
            fixture(name) == report.rtf(),
            "{name} differs from its recipe; RTFPAGE_WRITE_FIXTURES=1 rewrites it"
        );
    }
    assert_eq!(fixture_names(), recipes.iter().map(|(name, _)| *name).collect::<Vec<_>>());
}

#[test]
fn builder_escapes_text() {
    assert_eq!(sas::escape("{a\\b} ≥ 頭"), r"\{a\\b\} \u8805; \u-26579;");
}

#[test]
fn long_listing_has_about_600_bytes_a_row() {
    let bytes_a_row = (sas::listing(3000).rtf().len() - sas::listing(1000).rtf().len()) / 2000;
    assert!((570..630).contains(&bytes_a_row), "{bytes_a_row}");
}

#[test]
fn random_reports_follow_their_seed_and_hold_their_tokens_in_order() {
    let token = regex::Regex::new(r"Q\d+Z").unwrap();
    for generate in [random::plain, random::rich] {
        assert!(generate(1).rtf == generate(1).rtf && generate(1).rtf != generate(2).rtf);
        for report in (0..40).map(generate) {
            let rtf = String::from_utf8(report.rtf).unwrap();
            let found: Vec<_> = token.find_iter(&rtf).map(|token| token.as_str()).collect();
            assert_eq!(found, report.tokens, "seed {}", report.seed);
        }
    }
}

#[test]
fn a_few_rich_reports_use_every_feature() {
    let used: BTreeSet<Feature> = (0..16).flat_map(|seed| random::rich(seed).features).collect();
    assert_eq!(used, Feature::ALL.into());
    for feature in Feature::ALL {
        assert_eq!(random::with_features(0, &[feature]).features, [feature].into());
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn rendered_words_are_where_the_rtf_puts_them() {
    let table = Table::new([1440, 11520])
        .heading(["Key", "Value"])
        .row(["one <two> & three four five", "beside"]);
    let pages = render(&Report::new(Dialect::BodyTitle).padding(0, 0).table(table).rtf());
    let [page] = &pages[..] else { panic!("{} pages", pages.len()) };
    assert_eq!((page.width, page.height), (792.0, 612.0));
    assert_eq!(page.text, "Key Value\none <two> & three beside\nfour five");
    assert_eq!(page.count("one <two> & three four five"), 1);
    // A margin of one inch, and a first column as wide.
    assert!((page.word("beside").unwrap().left - 144.0).abs() < 0.5);
    assert_eq!(page.line("five").unwrap().words.len(), 2);
}

#[test]
#[ignore = "needs LibreOffice"]
fn sample_reports_overflow_a_page() {
    let (names, files): (Vec<_>, Vec<_>) = fixtures().into_iter().unzip();
    for (name, pages) in names.iter().zip(render_all(&files)) {
        let expected = match name.as_str() {
            "empty" => 1..=1,
            "deviations" => 9..=12,
            _ => 2..=8,
        };
        assert!(expected.contains(&pages.len()), "{name} has {} pages", pages.len());
        assert_eq!(pages[0].contains("Protocol ZLV-301"), name != "empty", "{name}");
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn random_reports_render_as_promised() {
    let reports: Vec<Generated> =
        (0..4).map(random::plain).chain((0..6).map(random::rich)).collect();
    let rendered = render_all(&reports.iter().map(|report| &report.rtf).collect::<Vec<_>>());
    for (report, pages) in reports.iter().zip(rendered) {
        let which = format!("seed {}, {:?}, {:?}", report.seed, report.dialect, report.features);
        assert!((3..=8).contains(&pages.len()), "{} pages: {which}", pages.len());
        assert_eq!(
            pages.iter().flat_map(random::tokens_on).collect::<Vec<_>>(),
            report.tokens,
            "{which}"
        );
        for text in report.titles.iter().chain(&report.headings) {
            assert_eq!(pages[0].count(text), 1, "{text}: {which}");
        }
        for text in &report.footnotes {
            assert!(pages.iter().any(|page| page.contains(text)), "{text}: {which}");
        }
        let share = pages.iter().map(tallest_row).fold(0.0, f64::max) * 20.0
            / f64::from(report.paper.text_height());
        assert!(share < 0.25, "a row takes {share:.2} of a page: {which}");
    }
}

/// The longest step from one token down to the next, which counts a spacer with the row above it.
fn tallest_row(page: &Page) -> f64 {
    let tops: Vec<f64> =
        random::tokens_on(page).iter().map(|token| page.word(token).unwrap().top).collect();
    tops.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max)
}

#[test]
#[ignore = "needs the corpus"]
fn builder_writes_only_control_words_that_sas_does() {
    let word = regex::bytes::Regex::new(r"\\[a-z]+").unwrap();
    let words = |rtf: &[u8]| -> BTreeSet<String> {
        word.find_iter(rtf)
            .map(|word| String::from_utf8_lossy(word.as_bytes()).into_owned())
            .collect()
    };
    let sas_files =
        corpus::files().into_iter().filter(|path| path.starts_with(corpus::root().join("sas")));
    let known: BTreeSet<String> =
        sas_files.flat_map(|path| words(&fs::read(path).unwrap())).collect();
    for name in [
        "adverse-events",
        "bodytitle-aux",
        "by-groups",
        "tagsets",
        "titles-in-table",
        "vital-signs",
    ] {
        assert_eq!(&words(&fixture(name)) - &known, BTreeSet::new(), "{name}");
    }
}

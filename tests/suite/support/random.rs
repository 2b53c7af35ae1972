//! Seeded random reports of about three to eight pages, each with what is known to be in it.
//!
//! No row is taller than about a fifth of the text area, so pages can be well filled.

mod body;
mod features;
mod prose;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use fastrand::Rng;
use regex::Regex;

use super::render::Page;
use super::sas::{Dialect, PAGE_X_OF_Y, Paper, Report, Table, raw, text};
use body::Body;
pub use features::Feature;
use prose::Face;

const FONTS: [&str; 4] = ["Times New Roman", "Arial", "Courier New", "Calibri"];

/// A report of one section and one table. Look for its texts with [`Page::count`].
pub struct Generated {
    pub seed: u64,
    pub rtf: Vec<u8>,
    pub dialect: Dialect,
    pub paper: Paper,
    /// Without any "Page x of y".
    pub titles: Vec<String>,
    pub headings: Vec<String>,
    pub footnotes: Vec<String>,
    /// One word, such as `Q0012Z`, from the last cell of each body row but blank spacers, in order. It never wraps,
    /// and is in no label or key column, so pagination has no reason to repeat it.
    pub tokens: Vec<String>,
    /// What a [`rich`] report uses.
    pub features: BTreeSet<Feature>,
}

/// Plain text in varied fonts, sizes, widths, paper, line ends, title placement and grouping.
pub fn plain(seed: u64) -> Generated {
    generate(seed, Rng::with_seed(seed), Vec::new())
}

/// Like [`plain`], with about a third of all features.
pub fn rich(seed: u64) -> Generated {
    let mut rng = Rng::with_seed(!seed);
    let features = Feature::ALL.into_iter().filter(|_| rng.u32(..3) == 0).collect();
    generate(seed, rng, features)
}

/// Like [`plain`], with these features alone: it tells which feature is behind a failure.
pub fn with_features(seed: u64, features: &[Feature]) -> Generated {
    generate(seed, Rng::with_seed(seed), features.to_vec())
}

/// The row tokens on a rendered page, in order.
pub fn tokens_on(page: &Page) -> Vec<String> {
    static TOKEN: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"Q\d{4}Z").unwrap());
    TOKEN.find_iter(&page.text).map(|token| token.as_str().into()).collect()
}

fn generate(seed: u64, mut rng: Rng, features: Vec<Feature>) -> Generated {
    let rng = &mut rng;
    let dialect = pick(
        rng,
        &[
            Dialect::BodyTitle,
            Dialect::BodyTitle,
            Dialect::BodyTitleAux,
            Dialect::PageHeader,
            Dialect::InTable,
        ],
    );
    let paper = paper(rng, features.contains(&Feature::AnyPaper));
    let face = Face { font: pick(rng, &FONTS), size: pick(rng, &[16, 17, 18, 18, 19, 20, 20, 22]) };
    let padding = (pick(rng, &[0, 10, 29, 60, 67]), pick(rng, &[0, 10, 20, 29, 60]));
    let widths = widths(rng, paper, face);

    let mut lines = |kind: &str, count: RangeInclusive<u32>, length: u32| -> Vec<String> {
        let count = rng.u32(count);
        let line = |letter| {
            let length = rng.u32(10..length);
            format!("{kind} {letter}: {}", prose::words(rng, length))
        };
        ('A'..).take(count as usize).map(line).collect()
    };
    let titles = lines("Title", 1..=3, 70);
    let footnotes = lines("Note", 0..=3, 150);
    let headings: Vec<String> =
        ('A'..).take(widths.len()).map(|letter| format!("Col{letter}")).collect();

    let aligns: String = (0..widths.len())
        .map(|column| if column < 2 { 'l' } else { pick(rng, &['l', 'l', 'c', 'r']) })
        .collect();
    let mut table = Table::new(widths.clone()).align(&aligns);
    if rng.u32(..4) == 0 {
        table = table.grid();
    }
    if rng.u32(..3) == 0 {
        table = table
            .heading([text(""), text("Findings").span(widths.len() - 1).centre().rule_below()]);
    }
    let height = paper.text_height() * rng.u32(30..50) / 10;
    let body = Body::new(rng.fork(), face, widths, padding, paper.text_height() / 5, &features)
        .filled(height);
    let mut used = body.used;

    let mut report = Report::new(dialect)
        .paper(paper)
        .font(face.font, face.size)
        .padding(padding.0, padding.1)
        .line_end(pick(rng, &["\r\n", "\r\n", "\n", "\r", ""]));
    if !features.is_empty() {
        report = report.other_fonts(&FONTS).other_fonts(&["SimSun"]);
    }
    if features.contains(&Feature::FirstPageHeader) {
        report = report.first_page_header("Confidential\nDraft for review\nNot for release");
    }
    report = match rng.u32(..4) {
        0 => report.title(raw(PAGE_X_OF_Y).right()),
        1 if dialect != Dialect::PageHeader => report.title(text("Page 1 of 1").right()),
        _ => report,
    };
    report = titles.iter().fold(report, |report, title| report.title(text(title).bold()));
    report = footnotes.iter().fold(report, Report::footnote);
    used.extend(
        features
            .iter()
            .filter(|feature| matches!(feature, Feature::AnyPaper | Feature::FirstPageHeader)),
    );

    let rtf = report.table(table.heading(&headings).rows(body.rows)).rtf();
    Generated {
        seed,
        rtf,
        dialect,
        paper,
        titles,
        headings,
        footnotes,
        tokens: body.tokens,
        features: used,
    }
}

fn paper(rng: &mut Rng, any_size: bool) -> Paper {
    let paper = match any_size {
        true => {
            Paper { width: rng.u32(10_500..15_000), height: rng.u32(12_000..20_200), margin: 0 }
        }
        false => pick(rng, &[Paper::LETTER, Paper::A4]),
    };
    let paper = paper.margin(pick(rng, &[720, 1080, 1134, 1440]));
    if rng.bool() { paper.landscape() } else { paper }
}

/// Three to six columns, each wide enough for a token in any of the fonts.
fn widths(rng: &mut Rng, paper: Paper, face: Face) -> Vec<u32> {
    let narrowest = 50 * face.size + 200;
    let total = paper.text_width() * rng.u32(75..=100) / 100;
    let columns = rng.u32(3..=6).min(total / narrowest - 1);
    let shares: Vec<u32> =
        (1..=columns).map(|column| if column == columns { 0 } else { rng.u32(1..=6) }).collect();
    let share = (total - columns * narrowest) / shares.iter().sum::<u32>();
    shares.iter().map(|shares| narrowest + shares * share).collect()
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.u32(..choices.len() as u32) as usize]
}

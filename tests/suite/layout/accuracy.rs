//! Scores `measure` against Word's own layout of the corpus. Run with `--nocapture` for the figures.

use std::collections::BTreeMap;
use std::fs;

use rtfpage::{Options, Renderer};

use super::measured;
use crate::support::corpus;

const SHOWN_MISSES: usize = 25;

#[derive(Default)]
struct Score {
    total: usize,
    /// Each with how bad it is.
    misses: Vec<(f64, String)>,
}

impl Score {
    fn add(&mut self, is_hit: bool, error: f64, place: &str) {
        self.total += 1;
        self.misses.extend((!is_hit).then(|| (error, place.to_owned())));
    }

    /// Prints the score, and returns the share of hits.
    fn share(mut self, name: &str) -> f64 {
        let hits = self.total - self.misses.len();
        let share = hits as f64 / self.total as f64;
        println!("{name}: {hits} of {} ({:.2}%)", self.total, 100.0 * share);
        self.misses.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
        for (error, place) in self.misses.iter().take(SHOWN_MISSES) {
            println!("    {error:+.2} {place}");
        }
        share
    }
}

fn table(name: &str) -> Vec<BTreeMap<String, String>> {
    let text = fs::read_to_string(corpus::root().join(name)).unwrap();
    let mut lines = text.lines().map(|line| line.split('\t').map(String::from));
    let names = lines.next().unwrap();
    lines.map(|values| names.clone().zip(values).collect()).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn measure_predicts_words_layout() {
    let [mut cells, mut pages, mut files, mut baselines] = [(); 4].map(|()| Score::default());
    let (word_rows, mut errors) = (table("word_rows.tsv"), Vec::new());
    for source in table("SOURCES.tsv").iter().filter(|source| source["file"].starts_with("word/")) {
        let file = &source["file"];
        let ours = measured(fs::read(corpus::root().join(file)).unwrap(), Renderer::Word);
        let error = ours.pages as f64 - source["word_pages"].parse::<f64>().unwrap();
        files.add(error == 0.0, error, file);
        for word in word_rows.iter().filter(|row| row["file"] == *file) {
            let number = |name: &str| word[name].parse::<f64>().unwrap();
            let row = &ours.rows[number("row") as usize - 1];
            let place = format!("{file}, row {}", word["row"]);
            let error = row.page as f64 - number("page");
            pages.add(error == 0.0, error, &place);
            let error = row.first_baseline_pt.unwrap_or(0.0) - number("first_baseline_pt");
            baselines.add(error.abs() <= 1.0, error, &place);
            errors.push(error.abs());
            for (index, lines) in word["lines_per_cell"].split(',').enumerate() {
                let visible = row.cells[index].lines.iter().filter(|line| !line.is_empty());
                let (ours, words) = (visible.count() as f64, lines.parse::<f64>().unwrap());
                if ours.max(words) > 1.0 {
                    cells.add(ours == words, ours - words, &place);
                }
            }
        }
    }
    errors.sort_by(f64::total_cmp);
    let percentile = |percent: usize| errors[errors.len() * percent / 100];
    println!(
        "baseline error: median {:.2} pt, 99% within {:.2} pt",
        percentile(50),
        percentile(99)
    );
    let cells = cells.share("wrapping cells with Word's line count");
    let pages = pages.share("rows on Word's page");
    let files = files.share("files with Word's page count");
    let baselines = baselines.share("first baselines within 1 pt");
    assert!(cells >= 0.995 && pages >= 0.995 && files >= 69.0 / 70.0 && baselines >= 0.98);
}

#[test]
#[ignore = "needs the corpus"]
fn nine_tenths_of_the_corpus_measure_without_a_warning() {
    let mut clean = Score::default();
    for path in corpus::files() {
        let measurement = rtfpage::measure(&fs::read(&path).unwrap(), &Options::default()).unwrap();
        let codes: Vec<_> = measurement.diagnostics().iter().map(|doubt| doubt.code).collect();
        clean.add(codes.is_empty(), codes.len() as f64, &format!("{} {codes:?}", path.display()));
    }
    assert!(clean.share("files with no warning") >= 0.9);
}

//! The sample reports, cut down to a size that runs fast.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use fastrand::Rng;

static SAMPLES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures");
    let entries = ["reports", "formats"].map(|name| fs::read_dir(fixtures.join(name)).unwrap());
    let mut paths: Vec<_> = entries.into_iter().flatten().map(|e| e.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "rtf"));
    paths.sort();
    paths.iter().map(|path| String::from_utf8_lossy(&fs::read(path).unwrap()).into()).collect()
});

/// Words that take up bytes and decide nothing about pages.
const DECORATION: &[&str] = &[r"\cltxlrtb", r"\clcbpat8", r"\brdrcf1", r"\clvertalt", r"\clvertalb"];

/// A sample with a few of its plain rows, on paper that holds fewer still.
pub fn abridged(random: &mut Rng) -> Vec<u8> {
    let mut sample = SAMPLES[random.usize(..SAMPLES.len())].clone();
    if sample.contains("rtfpage") {
        return sample.into();
    }
    for word in DECORATION {
        sample = sample.replace(word, "");
    }
    for word in [r"\paperh", r"\pghsxn"] {
        sample = sample.replace(word, &format!(r"{word}{}\x", random.u32(4_000..7_000)));
    }
    let rows: Vec<&str> = sample.split_inclusive(r"{\row}").collect();
    let start = random.usize(..rows.len());
    let kept = start..start + random.usize(3..10);
    let is_plain = |row: &str| row.trim_start().starts_with(r"\trowd") && !row.contains(r"\trhdr");
    let is_needed = |index: usize| {
        (index < 12 && !is_plain(rows[index])) || kept.contains(&index) || index + 3 >= rows.len()
    };
    (0..rows.len()).filter(|index| is_needed(*index)).flat_map(|i| rows[i].bytes()).collect()
}

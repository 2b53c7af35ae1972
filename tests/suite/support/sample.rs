//! Which files and seeds a test takes, where all would take too long.
//!
//! The sample follows from the source, so each commit is tried on another, and a failure can be
//! had again. `RTFPAGE_FIRST_SEED` names a sample, and `RTFPAGE_EXHAUSTIVE` takes everything.

use std::path::Path;
use std::sync::LazyLock;

pub fn number_from(variable: &str) -> Option<u64> {
    let value = std::env::var(variable).ok()?;
    Some(value.parse().unwrap_or_else(|_| panic!("{variable} is not a number")))
}

pub fn is_exhaustive() -> bool {
    std::env::var_os("RTFPAGE_EXHAUSTIVE").is_some()
}

/// It is printed, and so shown with any failure.
pub fn seed() -> u64 {
    static OF_SOURCE: LazyLock<u64> = LazyLock::new(|| {
        let mut hasher = crc32fast::Hasher::new();
        let source = walkdir::WalkDir::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
        for entry in source.sort_by_file_name().into_iter().map(Result::unwrap) {
            if entry.file_type().is_file() {
                hasher.update(&std::fs::read(entry.path()).unwrap());
            }
        }
        hasher.finalize().into()
    });
    let seed = number_from("RTFPAGE_FIRST_SEED").unwrap_or_else(|| *OF_SOURCE);
    println!("RTFPAGE_FIRST_SEED={seed} gives this sample again");
    seed
}

/// One in `step` of some items.
pub fn one_in<T>(step: usize, items: impl IntoIterator<Item = T>) -> Vec<T> {
    let step = if is_exhaustive() { 1 } else { step };
    items.into_iter().skip((seed() % step as u64) as usize).step_by(step).collect()
}

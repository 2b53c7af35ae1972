//! What the tests share.

pub mod bundled;
pub mod command;
pub mod corpus;
pub mod data;
pub mod docx;
pub mod emf;
pub mod grouped;
pub mod in_text;
pub mod paged;
pub mod pdf;
pub mod printed;
pub mod random;
pub mod render;
pub mod reports;
pub mod sample;
pub mod sas;
pub mod workbook;

use std::fs;
use std::path::{Path, PathBuf};

/// The folder of the sample reports.
pub fn fixture_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/reports")
}

/// Where the sample report `name` is. Names have no extension.
pub fn fixture_path(name: &str) -> PathBuf {
    fixture_folder().join(format!("{name}.rtf"))
}

pub fn fixture(name: &str) -> Vec<u8> {
    fs::read(fixture_path(name)).unwrap_or_else(|error| panic!("fixture {name}: {error}"))
}

/// The names of all sample reports, sorted.
pub fn fixture_names() -> Vec<String> {
    let paths = fs::read_dir(fixture_folder()).unwrap().map(|entry| entry.unwrap().path());
    let mut names: Vec<String> = paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "rtf"))
        .map(|path| path.file_stem().unwrap().to_string_lossy().into_owned())
        .collect();
    names.sort();
    names
}

/// Every sample report with its name.
pub fn fixtures() -> Vec<(String, Vec<u8>)> {
    fixture_names().into_iter().map(|name| (name.clone(), fixture(&name))).collect()
}

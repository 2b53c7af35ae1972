//! Real RTF files, which are kept outside the project and found through `RTFPAGE_CORPUS`.

use std::fs;
use std::path::{Path, PathBuf};

/// The corpus folder. Panics if it is missing, so that a test never passes on no files.
pub fn root() -> PathBuf {
    let root = PathBuf::from(
        std::env::var_os("RTFPAGE_CORPUS").expect("set RTFPAGE_CORPUS to the corpus folder"),
    );
    assert!(root.is_dir(), "RTFPAGE_CORPUS names {}, which is not a folder", root.display());
    root
}

/// Every RTF file of the corpus, sorted.
pub fn files() -> Vec<PathBuf> {
    let mut files = Vec::new();
    collect(&root(), &mut files);
    assert!(!files.is_empty(), "RTFPAGE_CORPUS holds no RTF file");
    files.sort();
    files
}

/// Those, and the RTF files of `corpus-more`, the folder beside the corpus.
pub fn files_of_both() -> Vec<PathBuf> {
    let mut more = Vec::new();
    collect(&root().with_file_name("corpus-more"), &mut more);
    assert!(!more.is_empty(), "corpus-more holds no RTF file");
    more.sort();
    [files(), more].concat()
}

/// The one file whose path ends in `name`: `08_cars.rtf`, or `folder/demog.rtf` if the name alone is ambiguous.
pub fn path(name: &str) -> PathBuf {
    let mut found: Vec<_> = files().into_iter().filter(|path| path.ends_with(name)).collect();
    assert_eq!(found.len(), 1, "the corpus should hold exactly one {name}: {found:?}");
    found.remove(0)
}

/// The bytes of the file that [`path`] finds.
pub fn read(name: &str) -> Vec<u8> {
    fs::read(path(name)).unwrap()
}

fn collect(folder: &Path, files: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            collect(&path, files);
        } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("rtf")) {
            files.push(path);
        }
    }
}

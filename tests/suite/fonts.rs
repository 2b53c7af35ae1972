//! What the user is told when a font folder or a stand-in is no good.

use std::fs;

use rtfpage::{Error, Fonts};

#[track_caller]
fn assert_fails(result: Result<(), Error>, code: &str, naming: &str) {
    let error = result.unwrap_err();
    assert_eq!(error.diagnostic().code, code);
    assert!(error.to_string().contains(naming), "{error}");
}

#[test]
fn a_missing_folder_or_a_file_in_its_place_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("typefaces");
    assert_fails(Fonts::default().add_dir(&path), "font-dir-unreadable", "typefaces");
    fs::write(&path, "").unwrap();
    assert_fails(Fonts::default().add_dir(&path), "font-dir-unreadable", "typefaces");
}

#[test]
fn other_files_and_hidden_ones_are_not_fonts() {
    let folder = tempfile::Builder::new().prefix("typefaces").tempdir().unwrap();
    for name in ["licence.txt", "._arial.ttf"] {
        fs::write(folder.path().join(name), "not a font").unwrap();
    }
    assert_fails(Fonts::default().add_dir(folder.path()), "font-dir-empty", "typefaces");
}

#[test]
fn a_broken_font_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let empty_collection = b"ttcf\0\x01\0\0\0\0\0\0";
    let endless_collection = b"ttcf\0\x01\0\0\xFF\xFF\xFF\xFF";
    for data in [&b""[..], b"not a font", b"\0\x01\0\0\0\x09", empty_collection, endless_collection]
    {
        fs::write(folder.path().join("broken.ttf"), data).unwrap();
        assert_fails(Fonts::default().add_dir(folder.path()), "font-file-invalid", "broken.ttf");
    }
}

#[test]
fn a_stand_in_must_have_known_metrics() {
    let mut fonts = Fonts::default();
    assert_eq!(fonts.map("Albany AMT", "arial"), Ok(()));
    for stand_in in ["Ariel", "Verdana", ""] {
        assert_fails(fonts.map("Albany AMT", stand_in), "font-map-unknown", "Albany AMT");
    }
    assert_fails(fonts.map(" ", "Arial"), "font-map-invalid", "=Arial");
}

//! Files as editors and transfers leave them, and files that are not RTF.

use regex::bytes::Regex;
use rtfpage::{BreakWith, Error, Options, TitlesIn};

use crate::support::grouped::{flat, report};
use crate::support::paged::{options, paginated, rows_by_page};
use crate::support::{fixture, fixtures};

fn replaced(rtf: &[u8], pattern: &str, new: &[u8]) -> Vec<u8> {
    Regex::new(pattern).unwrap().replace_all(rtf, new).into()
}

fn variants(rtf: &[u8]) -> Vec<(&'static str, Vec<u8>)> {
    let line_ends = |new| replaced(rtf, r"\r?\n", new);
    // A line end may be all that ends a control word.
    let delimited = replaced(rtf, r"(\\[a-zA-Z]+-?[0-9]*)\r?\n", b"$1 ");
    vec![
        ("CRLF", line_ends(b"\r\n")),
        ("LF", line_ends(b"\n")),
        ("CR", line_ends(b"\r")),
        ("CRLF converted twice", line_ends(b"\r\r\n")),
        ("no line ends", replaced(&delimited, r"[\r\n]", b"")),
        ("byte-order mark", [b"\xef\xbb\xbf", rtf].concat()),
        ("blank lines", [b"\r\n \t\n", rtf].concat()),
        ("NUL", [rtf, b"\r\n\0\0\0"].concat()),
        ("Ctrl-Z", [rtf, b"\x1a"].concat()),
        ("code page 0", replaced(rtf, "ansicpg1252", b"ansicpg0")),
    ]
}

/// Every page, row height and line.
fn layout(rtf: &[u8]) -> String {
    let measured = rtfpage::measure(rtf, &Options::default()).unwrap();
    let mut csv = Vec::new();
    measured.write_csv(&mut csv).unwrap();
    let codes: Vec<_> = measured.diagnostics().iter().map(|said| said.code).collect();
    format!("{} {codes:?}\n{}", measured.pages(), String::from_utf8(csv).unwrap())
}

#[track_caller]
fn assert_alike(name: &str, rtf: &[u8], variants: Vec<(&str, Vec<u8>)>, options: &Options) {
    let outcome = |name: &str, rtf: &[u8]| {
        let result = paginated(name, rtf, options);
        let said: Vec<_> = result.diagnostics.iter().map(|s| (s.code, s.place.page)).collect();
        (layout(rtf), layout(&result.rtf), result.changes, said)
    };
    let expected = outcome(name, rtf);
    for (kind, variant) in variants.into_iter().filter(|(_, variant)| variant != rtf) {
        let name = format!("{name} with {kind}");
        assert!(outcome(&name, &variant) == expected, "{name}");
    }
}

#[test]
fn variants_of_every_sample_are_laid_out_and_paginated_alike() {
    for (name, rtf) in fixtures() {
        assert_alike(&name, &rtf, variants(&rtf), &Options::default());
    }
}

#[test]
fn variants_are_alike_where_options_rewrite_the_source() {
    let options = options(|o| {
        (o.reflow, o.symbols, o.page_notes) = (true, true, true);
        (o.titles_in, o.break_with) = (TitlesIn::Body, BreakWith::Section);
        (o.hanging_indent, o.align_decimals) = ("5pt".parse().ok(), Some(Vec::new()));
    });
    for name in ["adverse-events", "tagsets"] {
        assert_alike(name, &fixture(name), variants(&fixture(name)), &options);
    }
}

#[test]
fn raw_8_bit_text_reads_as_its_escapes() {
    let spelt = |sign: &[u8]| {
        let titled = replaced(&report(flat(30)), "Table 1", &[b"Table ", sign].concat());
        replaced(&titled, r"\{R", &[b"{", sign].concat())
    };
    let raw = spelt(b"\xb5\x80");
    assert!(rows_by_page(&raw).concat().contains(&"µ€7|1".to_owned()));
    let others = vec![
        ("hexadecimal", spelt(br"\'b5\'80")),
        ("Unicode", spelt(br"\u181;\u8364;")),
        ("code page 0", replaced(&raw, "ansicpg1252", b"ansicpg0")),
    ];
    assert_alike("raw text", &raw, others, &Options::default());
}

/// The error that every operation gives alike.
#[track_caller]
fn refusal(source: &[u8]) -> Error {
    let options = &Options::default();
    let error = rtfpage::paginate(source, options).unwrap_err();
    let others = [
        rtfpage::undo(source).err(),
        rtfpage::measure(source, options).err(),
        rtfpage::inspect(source, options).err(),
        rtfpage::check(source, options).err(),
        rtfpage::preview(source, options).err(),
    ];
    assert!(others.iter().all(|other| other.as_ref() == Some(&error)), "{error} {others:?}");
    error
}

#[test]
fn what_is_not_rtf_is_named_for_what_it_is() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    };
    let files: [(&[u8], &str); 16] = [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\r\n", "is empty"),
        (&[0; 4096], "NUL bytes"),
        (&utf16("\u{feff}{\\rtf1 a}", u16::to_le_bytes), "UTF-16"),
        (&utf16("\u{feff}{\\rtf1 a}", u16::to_be_bytes), "UTF-16"),
        (&utf16(r"{\rtf1 a}", u16::to_le_bytes), "UTF-16"),
        (&utf16(r"{\rtf1 a}", u16::to_be_bytes), "UTF-16"),
        (b"PK\x03\x04\x14\0[Content_Types].xml", "DOCX"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "(DOC)"),
        (b"%PDF-1.7\n", "PDF"),
        (b"<!DOCTYPE html>\n<html>", "is HTML"),
        (b"\r\n<TABLE><TR>", "is HTML"),
        (b"<?xml version=\"1.0\"?>", "XML"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (b"The SAS System\n\nObs Name\n", r"does not start with {\rtf"),
        (b"{\"rtf\": 1}", r"does not start with {\rtf"),
    ];
    for (source, name) in files {
        let error = refusal(source);
        assert_eq!(error.diagnostic().code, "not-rtf");
        assert!(error.diagnostic().message.contains(name), "{name}: {error}");
    }
}

#[test]
fn a_file_cut_short_at_any_byte_is_refused() {
    let marked = include_bytes!("../../fixtures/formats/marks-v1.rtf");
    let every_token = br"{\rtf1{\header a\par}\u233?\'e9\}{\upr{a}{\*\ud b}}{\*\x}{\pict\bin2 }}}}";
    for whole in [&report(flat(1))[..], marked, every_token] {
        assert!(rtfpage::undo(whole).is_ok());
        for length in 1..whole.trim_ascii_end().len() {
            assert_eq!(refusal(&whole[..length]).diagnostic().code, "truncated", "at {length}");
        }
    }
}

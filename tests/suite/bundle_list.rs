//! The list of a bundle, as rtfpage writes it and as Excel saves it.

use crate::support::command::{Run, Scratch};
use crate::support::pdf::escaped;

const WRITTEN: &str = "file,section,number,title
sub/b.rtf,,Table 14.2,\"Größe, Gewicht\"
a.rtf,,Table 14.10,Age ≥65
c.rtf,,表 15,人口学特征
";

fn folder() -> Scratch {
    let scratch = Scratch::with("empty", &[]);
    for (path, title) in [
        ("a", "Table 14.10 Age ≥65"),
        ("sub/b", "Table 14.2 Größe, Gewicht"),
        ("c", "表 15 人口学特征"),
    ] {
        scratch.write(format!("in/{path}.rtf"), format!(r"{{\rtf1\uc0 {}\par}}", escaped(title)));
    }
    scratch
}

fn run(scratch: &Scratch, list: impl AsRef<[u8]>) -> Run {
    scratch.write("list.csv", list);
    // Rows would be added to an earlier one.
    let _ = std::fs::remove_file(scratch.path("read.csv"));
    scratch.run("bundle in --list list.csv --write-list read.csv")
}

/// The list as rtfpage understood it.
#[track_caller]
fn understood(scratch: &Scratch, list: impl AsRef<[u8]>) -> String {
    run(scratch, list).clean();
    scratch.text("read.csv").trim_start_matches('\u{feff}').into()
}

/// The same of a list with numbers or titles of its own, of which there is a warning and no other.
#[track_caller]
fn understood_unlike_pages(scratch: &Scratch, list: impl AsRef<[u8]>) -> String {
    let stderr = run(scratch, list).stderr;
    let is_expected = |line: &str| line.starts_with("NOTE") || line.contains("[title-differs]");
    assert!(stderr.lines().all(is_expected), "{stderr}");
    scratch.text("read.csv").trim_start_matches('\u{feff}').into()
}

#[test]
fn the_list_is_what_was_found_and_an_old_one_is_still_read() {
    let scratch = folder();
    scratch.run("bundle in --write-list found.csv").clean().prints("3 outputs listed");
    assert_eq!(scratch.text("found.csv"), format!("\u{feff}{WRITTEN}"));
    scratch.write("found.csv", "edited");
    scratch.run("bundle in --write-list found.csv").clean().says("[list-replaced]");
    assert_eq!(scratch.text("found.csv.bak"), "edited");
    let frozen = include_str!("../../fixtures/formats/list-v1.csv");
    assert_eq!(understood_unlike_pages(&scratch, frozen), frozen.trim_start_matches('\u{feff}'));
}

#[test]
fn each_way_of_saving_gives_the_same_list() {
    let scratch = folder();
    let with = |separator: &str| {
        WRITTEN.replace(',', separator).replace(&format!("e{separator} G"), "e, G")
    };
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{}", with("\t")).encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let texts = [
        with(";").replace('"', ""),
        with("|"),
        format!("sep=;\r\n{}", with(";").replace('\n', "\r\n")),
        WRITTEN.replace('\n', "\r"),
        format!("\"Study 301, files\",,,\nFile,,,\n,,,\n\n{}", WRITTEN.replace('\n', "\n,,,\n")),
        WRITTEN
            .replace("file,section,number,title", " File Name ,SECTION,No.,Title")
            .replace('\n', ",,\n"),
        WRITTEN.replace("Table 14.10", "\"=\"\"14.10\"\"\"").replace("Table 14.2", "'14.2"),
        WRITTEN.replace("14.10", "14.10\u{a0}").replace("Age ≥65", "\"Age\n≥65\""),
        WRITTEN.replace("≥", "=").replace("表", "?").replace("人口学特征", "?????"),
        "Owner,Title,FILE\nAnn,,SUB\\B.RTF\nBo,,./in/a\n,,C:\\study\\in\\c.rtf".into(),
        "file\nb\na.rtf\nc.rtf".into(),
    ];
    for list in texts
        .map(String::into_bytes)
        .into_iter()
        .chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)])
    {
        assert_eq!(understood(&scratch, &list), WRITTEN, "{}", String::from_utf8_lossy(&list));
    }
    run(&scratch, WRITTEN.replace("Table 14.10", "14.1"))
        .clean()
        .says("[number-restored] list.csv: line 3");
    assert!(scratch.text("read.csv").contains("Table 14.10"));
    run(&scratch, WRITTEN.replace("Table 14.10", "14-Oct")).clean().says("[number-restored]");
    run(&scratch, WRITTEN.replace("Table 14.10", "2/16/2001")).fails("list-invalid");
}

#[test]
fn code_pages_are_told_apart() {
    let scratch = folder();
    let list = |section: &[u8], title: &[u8], end: &[u8]| {
        [b"file;section;title", end, b"a;", section, b";", title, end, b"b", end, b"c", end]
            .concat()
    };
    for (section, title, end, expected) in [
        (
            &b"S\xe9curit\xe9"[..],
            &b"\xb5g \x96 Gr\xf6\xdfe"[..],
            &b"\r\n"[..],
            "Sécurité,Table 14.10,µg – Größe",
        ),
        (b"Patient\x92s", b"Dose \xb1 SD", b"\r\n", "Patient’s,Table 14.10,Dose ± SD"),
        (
            b"\xb0\xb2\xc8\xab\xd0\xd4",
            b"\xc8\xcb\xbf\xda\xd1\xa7\xcc\xd8\xd5\xf7",
            b"\r\n",
            "安全性,Table 14.10,人口学特征",
        ),
        (
            b"\x88\xc0\x91\x53\x90\xab\x82\xcc\x89\xf0\x90\xcd",
            b"",
            b"\r\n",
            "安全性の解析,Table 14.10,Age ≥65",
        ),
    ] {
        let read = understood_unlike_pages(&scratch, list(section, title, end));
        assert_eq!(read.lines().nth(1), Some(&*format!("a.rtf,{expected}")));
    }
    run(&scratch, list(b"S\xe9curit\xe9", b"", b"\n")).says("[list-encoding-guessed]");
}

#[test]
fn a_row_of_its_own_gives_a_section_to_those_under_it() {
    let read = understood(&folder(), "file,section\n,Safety\nc,\na,\nb,Other\n");
    let sections: Vec<_> =
        read.lines().skip(1).map(|line| line.split(',').nth(1).unwrap()).collect();
    assert_eq!(sections, ["Safety", "Safety", "Other"]);
}

#[test]
fn files_that_are_not_shared_are_reported() {
    let scratch = folder();
    scratch.write("in/broken.rtf", "{");
    run(&scratch, "file\na\nb\n")
        .exits(1)
        .says("[not-listed] in/c.rtf")
        .says("[not-listed] in/broken.rtf");
    run(&scratch, "file\na\n\ngone.rtf\n")
        .fails("listed-file-missing")
        .says("list.csv: line 4: gone.rtf");
    run(&scratch, "file\ndraft/a.rtf\n").fails("listed-file-missing");
    run(&scratch, "file\na\nbroken\n").fails("truncated");
    scratch.write("in/other/b.rtf", r"{\rtf1}");
    for list in [
        "file\nb\n",
        "file\na\nA.rtf\n",
        "a.rtf,,,\n",
        "file,title\n",
        "file,title\n,Deaths\n",
        "file,title\na,Age, Sex\n",
        "PK\x03\x04",
    ] {
        run(&scratch, list).fails("list-invalid");
    }
    assert!(!scratch.path("read.csv").exists());
}

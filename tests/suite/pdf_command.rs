//! `rtfpage pdf`: its files, records, messages and exit codes.

use crate::cli_reference::sha256;
use crate::support::command::{BINARY, Run, Scratch};
use crate::support::fixture;
use crate::support::pdf::{dictionaries, objects, report, without_fonts};

/// Runs `rtfpage pdf` at a set time, and with none of the machine's fonts.
fn pdf_at(scratch: &Scratch, epoch: &str, line: &str) -> Run {
    let mut command = scratch.command(BINARY);
    command.env("SOURCE_DATE_EPOCH", epoch).env("TZ", "Asia/Tokyo");
    command.args(["pdf", "--no-installed-fonts"]).args(line.split(' ')).output().unwrap().into()
}

fn pdf(scratch: &Scratch, line: &str) -> Run {
    pdf_at(scratch, "1767225600", line)
}

fn pages(scratch: &Scratch, path: &str) -> usize {
    dictionaries(&scratch.read(path), "/MediaBox").len()
}

#[test]
fn a_folder_is_mirrored_and_a_bad_file_stops_no_other() {
    let scratch = Scratch::with("demographics", &["in/t 14.1.RTF", "in/sub/b.rtf", "t_14.2"]);
    scratch.write("in/cut.rtf", &fixture("demographics")[..900]);
    scratch.write("out/cut.pdf", "old");
    let run = pdf(&scratch, "in t_14.2 -o out --log run.log").fails("truncated");
    run.prints("b.rtf: 2 pages drawn as PDF")
        .prints("4 files: 3 drawn as PDF, 1 failed, 3 to look at; 6 pages");
    assert_eq!(scratch.names("out"), ["cut.pdf", "sub/b.pdf", "t 14.1.pdf", "t_14.2.pdf"]);
    assert_eq!(scratch.text("out/cut.pdf"), "old");
    assert_eq!(pages(&scratch, "out/sub/b.pdf"), 2);
    assert!(scratch.text("run.log").contains("ERROR: [truncated]"));
}

#[test]
fn pdfs_may_stand_beside_their_reports() {
    let scratch = Scratch::with("demographics", &["in/a.rtf"]);
    pdf(&scratch, "in -o in").clean();
    assert_eq!(scratch.names("in"), ["a.pdf", "a.rtf"]);
    assert_eq!(scratch.read("in/a.rtf"), fixture("demographics"));
}

#[test]
fn nothing_is_overwritten_that_should_not_be() {
    let scratch = Scratch::with("demographics", &["a.rtf", "b.rtf", "x/a.rtf", "c.pdf"]);
    let before = scratch.tree("");
    pdf(&scratch, "a.rtf -o b.rtf").fails("record-clash");
    pdf(&scratch, "c.pdf -o c.pdf").fails("overwrites-input");
    pdf(&scratch, "a.rtf x/a.rtf -o out").fails("output-clash");
    pdf(&scratch, "a.rtf b.rtf -o all.pdf").fails("usage").says("must name a folder");
    pdf(&scratch, "a.rtf b.rtf -o out --manifest out/a.pdf").fails("record-clash");
    pdf(&scratch, "a.rtf -o a.pdf --reflow").fails("usage").says("--paginate");
    pdf(&scratch, "a.rtf").fails("usage").says("--output");
    pdf_at(&scratch, "today", "a.rtf -o a.pdf").fails("usage").says("SOURCE_DATE_EPOCH");
    assert!(scratch.tree("") == before);
}

#[test]
fn the_config_gives_options_but_keeps_its_records_for_paginate() {
    let scratch = Scratch::with("deviations", &["a.rtf"]);
    scratch
        .write("rtfpage.toml", "max-rows = 5\nin-place = true\nmanifest = 'm.json'\nlog = 'l.log'");
    pdf(&scratch, "a.rtf -o plain.pdf").clean();
    pdf(&scratch, "a.rtf -o cut.pdf --paginate").clean();
    assert!(pages(&scratch, "cut.pdf") > pages(&scratch, "plain.pdf"));
    assert_eq!(scratch.names(""), ["a.rtf", "cut.pdf", "plain.pdf", "rtfpage.toml"]);
    assert_eq!(scratch.read("a.rtf"), fixture("deviations"));
}

#[test]
fn paginating_first_equals_the_two_commands_and_is_recorded() {
    let scratch = Scratch::with("adverse-events", &["a.rtf"]);
    scratch.run("paginate a.rtf -o b.rtf --max-rows 12 --manifest b.json").exits(0);
    pdf(&scratch, "b.rtf -o b.pdf --manifest plain.json").clean();
    pdf(&scratch, "a.rtf -o a.pdf --paginate --max-rows 12 --manifest a.json")
        .clean()
        .prints("titles, headings and footnotes on each");
    assert!(scratch.read("a.pdf") == scratch.read("b.pdf"));

    let [ours, plain, theirs] = ["a.json", "plain.json", "b.json"].map(|path| scratch.json(path));
    let file = &ours["files"][0];
    for key in ["input_sha256", "pages_before", "pages_after", "changes", "written", "verification"]
    {
        assert_eq!(file[key], theirs["files"][0][key], "{key}");
    }
    assert_eq!(file["pages_after"], pages(&scratch, "a.pdf"));
    assert_eq!(file["output_sha256"], sha256(&scratch.read("a.pdf")));
    assert_eq!([&file["status"], &file["output"]], ["drawn", "a.pdf"]);
    assert_eq!(ours["pdf"]["time"], "2026-01-01T00:00:00Z");
    assert_eq!([&ours["pdf"]["paginate"], &plain["pdf"]["paginate"]], [true, false]);
    assert_eq!(plain["files"][0]["verification"], "not-run");
    assert!(theirs.get("pdf").is_none());
}

#[test]
fn the_bytes_depend_on_the_set_time_and_not_on_threads_or_names() {
    let scratch = Scratch::with("deviations", &["in/a.rtf", "in/other.rtf"]);
    let long = crate::support::sas::listing(3_000).rtf();
    scratch.write("in/long.rtf", &long);
    for (epoch, line) in [("0", "in -o one -j 1"), ("0", "in -o two -j 4"), ("61", "in -o later")] {
        let mut command = scratch.command(BINARY);
        command.env("SOURCE_DATE_EPOCH", epoch).arg("pdf").args(line.split(' '));
        Run::from(command.output().unwrap()).clean();
    }
    assert!(scratch.tree("one") == scratch.tree("two"));
    assert!(scratch.read("one/a.pdf") == scratch.read("one/other.pdf"));
    assert_eq!(dictionaries(&scratch.read("later/a.pdf"), "(D:19700101000101Z)").len(), 1);
    assert_eq!(pages(&scratch, "one/long.pdf"), without_fonts(&long).pages);
}

#[test]
fn a_character_without_a_font_gives_a_pdf_a_warning_with_its_pages_and_exit_1() {
    let scratch = Scratch::with("empty", &[]);
    scratch.write("a.rtf", report(r"one\page \u20013 \page three\page \u25991 "));
    let run = pdf(&scratch, "a.rtf -o a.pdf").exits(1);
    run.says("WARNING: [no-font-for-character] a.rtf: page 2: ").says("U+4E2D (also on page 4)");
    assert_eq!(pages(&scratch, "a.pdf"), 4);
}

#[test]
fn a_doubt_is_told_once_though_both_steps_have_it() {
    let scratch = Scratch::with("empty", &[]);
    scratch.write("a.rtf", r"{\rtf1{\fonttbl{\f0 Company Sans;}}\f0 Text\par}");
    for line in ["a.rtf -o a.pdf", "a.rtf -o a.pdf --paginate"] {
        let run = pdf(&scratch, line).exits(1).says(r#""Company Sans" is drawn in Helvetica"#);
        assert_eq!(run.stderr.matches("[unknown-font]").count(), 1, "{line}");
    }
}

/// Fontconfig's setting leaves the program one empty folder to search.
#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs poppler and qpdf"]
fn a_machine_with_no_fonts_gives_a_right_pdf_with_no_option() {
    let scratch = Scratch::with("empty", &[]);
    scratch.write("a.rtf", report(r"Age \u8805 65 {\f1 p\u8804 0.05} {\f2 \u945 \u177 1}"));
    scratch.write("fonts/fonts.conf", r#"<fontconfig><dir prefix="relative">.</dir></fontconfig>"#);
    let mut command = scratch.command(BINARY);
    command.env("FONTCONFIG_FILE", scratch.path("fonts/fonts.conf"));
    let run = Run::from(command.args(["pdf", "a.rtf", "-o", "a.pdf"]).output().unwrap());
    run.exits(1)
        .says("WARNING: [font-not-embedded]")
        .says("Times-Roman, Symbol, Helvetica, Courier");
    let saved = crate::support::pdf::Saved::new(&scratch.read("a.pdf"));
    assert_eq!(saved.passes_qpdf().text(), "Age ≥65 p≤0.05 α±1");
}

#[test]
fn date_fields_can_show_when_each_report_was_made() {
    let scratch = Scratch::with("empty", &[]);
    let dated = |info: &str| {
        let field = r#"{\field{\*\fldinst DATE \\@ "yyyy-MM-dd'T'HH:mm:ss"}{\fldrslt}}"#;
        report(&format!(r"{{\info{info}}}{{\header {field}\par}}Table 1"))
    };
    scratch.write("in/a.rtf", dated(r"{\creatim\yr2019\mo3\dy4\hr15\min6\sec7}"));
    scratch.write("in/b.rtf", dated(r"{\creatim\yr2020\mo2\dy29\hr0\min1}"));
    scratch.write("in/undated.rtf", report("No field needs the time"));
    let shown = |path: &str| {
        let streams = objects(&scratch.read(path)).into_iter().flat_map(|(_, stream)| stream);
        String::from_utf8_lossy(&streams.collect::<Vec<_>>()).into_owned()
    };
    pdf(&scratch, "in -o now").clean();
    assert!(shown("now/a.pdf").contains("2026-01-01T00:00"));
    pdf(&scratch, "in -o then --field-dates created --paginate --manifest m.json").clean();
    assert!(shown("then/a.pdf").contains("2019-03-04T15:06:07"));
    assert_eq!(dictionaries(&scratch.read("then/a.pdf"), "(D:20260101000000Z)").len(), 1);
    assert_eq!(scratch.json("m.json")["pdf"]["field_dates"], "created");

    // LibreOffice writes this for a time that it does not know.
    scratch.write("in/c.rtf", dated(r"{\creatim\yr0\mo0\dy0\hr0\min0}"));
    scratch.write("in/d.rtf", dated(""));
    for line in ["pdf in/c.rtf in/d.rtf -o then", "bundle in -o all.pdf"] {
        let run = scratch.run(&format!("{line} --field-dates created --no-installed-fonts"));
        let run = run.says("WARNING: [no-creation-time] in/c.rtf").says("time] in/d.rtf");
        assert_eq!(run.stderr.matches("[no-creation-time]").count(), 2);
    }
    assert!(shown("then/d.pdf").contains("yyyy-MM-dd"));
    let all = shown("all.pdf");
    assert!(all.contains("2019-03-04T15:06") && all.contains("2020-02-29T00:01"));
    scratch.run("bundle in/a.rtf -o all.rtf --field-dates created").fails("usage");
}

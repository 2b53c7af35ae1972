//! `rtfpage deliver`: what it makes, what it refuses, and that the old delivery is never harmed.

use std::fs;
use std::path::Path;

use crate::change_report::report;
use crate::support::command::{BINARY, Run, Scratch};
use crate::support::fixture;
use crate::support::workbook::{Rows, columns, saved, sheet, sheets};

/// Whole fonts would make each PDF slow to write.
const DELIVER: &str = "deliver raw -o out --subset-fonts";
const BOOK: &str = "out/review.xlsx";

fn table(number: &str, rash: &str) -> Vec<u8> {
    let rows =
        [["Cough", "4 (8.0%)"], ["Fever", "10 (20.0%)"], ["Pain", "1 (2.0%)"], ["Rash", rash]];
    report(&format!("Table {number} Events"), "Placebo (N=50)", &rows).rtf()
}

/// Two tables, of which the second has so many with a rash.
fn study(rash: &str) -> Scratch {
    let scratch = Scratch::with("empty", &[]);
    scratch.write("raw/b.rtf", table("1", "5 (10.0%)"));
    scratch.write("raw/ae/a.rtf", table("2", rash));
    scratch
}

fn made(run: Run) -> Run {
    assert!(run.code < 2, "{run:#?}");
    run
}

fn found(scratch: &Scratch, name: &str, headings: &[&str]) -> Vec<String> {
    let rows = columns(&sheet(&scratch.read(BOOK), name), headings);
    rows.into_iter().filter(|row| !row.contains("font")).collect()
}

fn edit_review(scratch: &Scratch, path: &str, edit: impl FnOnce(&mut Vec<(String, Rows)>)) {
    let mut book = sheets(&scratch.read(path));
    edit(&mut book);
    scratch.write(path, saved(&book));
}

fn comment_on_first_finding(scratch: &Scratch, path: &str) {
    edit_review(scratch, path, |book| book[1].1[1][9] = "asked the statistician".into());
}

#[test]
fn a_delivery_has_what_the_separate_commands_make() {
    let scratch = study("5 (10.0%)");
    scratch.write("raw/dm.rtf", fixture("demographics"));
    let run = |line: &str| {
        let mut command = scratch.command(BINARY);
        made(command.env("SOURCE_DATE_EPOCH", "1").args(line.split(' ')).output().unwrap().into())
    };
    run(&format!("{DELIVER} --max-rows 9 --stamp p{{page}}")).prints("out: 3 outputs");
    run("paginate raw -o own/rtf --max-rows 9");
    run("pdf own/rtf -o own/pdf --subset-fonts");
    run("bundle own/rtf -o own/all.pdf --subset-fonts --stamp p{page}");
    let mut delivered = scratch.tree("out");
    for name in ["review.xlsx", "review.html", "manifest.json"] {
        delivered.remove(name).unwrap();
    }
    assert_eq!(Vec::from_iter(delivered.keys().cloned()), scratch.names("own"));
    assert!(delivered == scratch.tree("own"));
    let manifest = scratch.json("out/manifest.json");
    assert_eq!(manifest["files"][0]["output"], "rtf/ae/a.rtf");
    assert_eq!(manifest["files"][0]["first_page"], 3);
    assert_eq!(manifest["made"].as_array().unwrap().len(), 9);
    assert!(!scratch.text("out/manifest.json").contains(".rtfpage"));
    assert!(!scratch.run("check out --against out/manifest.json").stdout.contains("manifest"));
}

#[test]
fn the_review_quotes_what_the_log_only_places() {
    let scratch = study("5 (12.0%)");
    let run = scratch.run(&format!("{DELIVER} --log run.log")).exits(1).prints("Not ready: ");
    let run = run.says("[percent-wrong] out/rtf/ae/a.rtf: page 1, row ");
    for text in [run.stderr, run.stdout, scratch.text("run.log"), scratch.text("out/manifest.json")]
    {
        assert!(!text.contains("Rash") && !text.contains("12.0%"), "{text}");
    }
    let findings = found(&scratch, "Findings", &["Output", "Row", "Text", "Check"]);
    assert_eq!(findings, ["Table 2|Rash|5 (12.0%)|percent-wrong"]);
    let first = columns(&sheet(&scratch.read(BOOK), "Review"), &["Topic", "What rtfpage found"]);
    assert!(first[0].starts_with("Can it go?|Not ready"), "{first:?}");
    assert!(
        first[1].starts_with("Look first at|Table 2, Rash") && first[1].contains("10.0"),
        "{first:?}"
    );
    let page = scratch.text("out/review.html");
    assert!(page.contains("5 (12.0%)") && page.contains(r#"href="./pdf/ae/a.pdf#page=1""#));
    assert_eq!(scratch.json("out/manifest.json")["delivery"]["can_go"], false);

    scratch.run("check out/rtf --content --report own.xlsx").exits(1);
    let own =
        columns(&sheet(&scratch.read("own.xlsx"), "Findings"), &["Output", "Row", "Text", "Check"]);
    assert_eq!(own, findings);
}

#[test]
fn a_reports_text_stays_text_in_the_page() {
    let scratch = study("5 (10.0%)");
    let rows = [["<script>@@title@@", "xx.x"]];
    scratch.write("raw/a#1 %.rtf", report("Table 3 <b>&amp;", "Arm", &rows).rtf());
    made(scratch.run(DELIVER));
    let page = scratch.text("out/review.html");
    assert!(!page.contains("<script") && !page.contains("<b>"), "{page}");
    assert!(
        page.contains("&lt;b&gt;&amp;amp;") && page.contains("./pdf/a%231%20%25.pdf#"),
        "{page}"
    );
}

#[test]
fn nothing_of_the_earlier_cut_is_left_and_its_changes_are_told() {
    let scratch = study("5 (10.0%)");
    let again = format!("{DELIVER} --previous out");
    made(scratch.run(&again));
    assert_eq!(sheets(&scratch.read(BOOK)).len(), 3);
    fs::remove_file(scratch.path("raw/b.rtf")).unwrap();
    scratch.write("raw/ae/a.rtf", table("2", "4 (8.0%)"));
    scratch.write("out/Thumbs.db", "");
    made(scratch.run(&again));
    let names =
        ["all.pdf", "manifest.json", "pdf/ae/a.pdf", "review.html", "review.xlsx", "rtf/ae/a.rtf"];
    assert_eq!(scratch.names("out"), names);
    assert_eq!(fs::read_dir(scratch.path(".")).unwrap().count(), 2);
    let changes = found(&scratch, "Changes", &["Output", "New", "Kind"]);
    assert_eq!(changes, ["Table 1||output removed", "Table 2|4 (8.0%)|value"]);
    assert!(scratch.text("out/review.html").contains("count fell: Table 2"));
}

#[test]
fn the_plan_orders_the_bundle_and_what_differs_from_it_does_not_stop_the_run() {
    let scratch = study("5 (10.0%)");
    scratch.write("raw/old.rtf", table("0", "5 (10.0%)"));
    scratch.write("plan.csv", "Number,Title\nTable 2,Events\nTable 1,Deaths\nTable 3,Events\n");
    scratch.run(&format!("{DELIVER} --plan plan.csv")).exits(1);
    let findings = found(&scratch, "Findings", &["Level", "Check", "Output"]);
    let expected = ["planned-missing|plan.csv", "not-planned|Table 0", "title-differs|Table 1"];
    assert_eq!(findings[..3], expected.map(|row| format!("finding|{row}")));
    let files = scratch.json("out/manifest.json")["files"].take();
    assert_eq!([0, 1, 2].map(|at| files[at]["first_page"].as_u64().unwrap()), [2, 3, 4]);
}

#[test]
fn a_previous_delivery_that_was_edited_is_named() {
    let scratch = study("5 (10.0%)");
    made(scratch.run("deliver raw -o march --subset-fonts"));
    scratch.write("march/rtf/b.rtf", table("1", "6 (12.0%)"));
    scratch
        .run(&format!("{DELIVER} --previous march"))
        .exits(1)
        .says("[changed-since-manifest] march/rtf/b.rtf");
    scratch.run(&format!("{DELIVER} --previous april")).fails("not-found");
}

#[test]
fn last_cuts_files_and_unfilled_shells_do_not_pass_in_silence() {
    let scratch = study("5 (10.0%)");
    made(scratch.run("deliver raw -o march --subset-fonts"));
    scratch.write(
        "raw/ae/a.rtf",
        report("Table 2 Events", "Placebo", &[["Rash", "xx (xx.x)"]; 5]).rtf(),
    );
    let run = scratch.run(&format!("{DELIVER} --previous march")).exits(1);
    run.says("WARNING: [output-is-shell] out/rtf/ae/a.rtf")
        .says("NOTE: [not-run-again] out/rtf/b.rtf");
    assert!(
        scratch
            .text("out/review.html")
            .contains("1 of 2 files as in the previous delivery, byte for byte: Table 1<")
    );
}

#[test]
fn comments_follow_their_findings_and_an_approval_does_not() {
    let scratch = study("5 (12.0%)");
    made(scratch.run(DELIVER));
    comment_on_first_finding(&scratch, BOOK);
    edit_review(&scratch, BOOK, |book| book[2].1[1].push("approved".into()));
    made(scratch.run(DELIVER)).says("1 comment carried over");
    assert_eq!(found(&scratch, "Findings", &["Row", "Comment"])[0], "Rash|asked the statistician");
    assert!(!sheet(&scratch.read(BOOK), "Outputs").concat().contains(&"approved".into()));
    assert!(sheet(&scratch.read(BOOK), "Earlier comments").concat().contains(&"approved".into()));

    // Each cut may have a folder of its own.
    fs::rename(scratch.path("out"), scratch.path("march")).unwrap();
    made(scratch.run(&format!("{DELIVER} --previous march")));
    assert_eq!(found(&scratch, "Findings", &["Row", "Comment"])[0], "Rash|asked the statistician");
    scratch.write("raw/ae/a.rtf", table("2", "5 (10.0%)"));
    made(scratch.run(DELIVER))
        .says("0 comments carried over; the sheet \"Earlier comments\" has 2");
}

#[test]
fn check_keeps_the_comments_of_the_review_that_it_replaces() {
    let scratch = study("5 (12.0%)");
    let check = "check raw --content --report r.xlsx";
    scratch.run(check).exits(1);
    comment_on_first_finding(&scratch, "r.xlsx");
    scratch.run(check).exits(1).says("1 comment carried over");
    scratch.run("diff raw raw --report r.xlsx").fails("overwrites-comments");
    scratch.write(
        "tracker.xlsx",
        saved(&[("Plan".into(), vec![vec!["Output".into(), "Title".into()]])]),
    );
    scratch.run("check raw --report tracker.xlsx").fails("overwrites-comments");
    scratch.run("check raw --report raw/b.rtf").fails("usage");
}

#[test]
fn a_refusal_or_a_failure_leaves_the_old_delivery_as_it_was() {
    let scratch = study("5 (10.0%)");
    made(scratch.run(DELIVER));
    let refused = |line: &str, code: &str| {
        let before = scratch.tree(".");
        let run = scratch.run(line).fails(code);
        assert!(scratch.tree(".") == before, "{line}");
        run
    };
    let with = |path: &str, bytes: &[u8], code: &str| {
        let old = fs::read(scratch.path(path));
        scratch.write(path, bytes);
        let run = refused(DELIVER, code);
        match old {
            Ok(old) => scratch.write(path, old),
            Err(_) => fs::remove_file(scratch.path(path)).unwrap(),
        }
        run
    };
    with("out/pdf/notes.txt", b"mine", "foreign-files")
        .says("not made by rtfpage deliver: pdf/notes.txt");
    with("out/rtf/b.rtf", &table("1", "6"), "foreign-files").says("edited: rtf/b.rtf");
    with("out/~$review.xlsx", b"", "locked");
    with(BOOK, b"damaged", "overwrites-comments");
    let mut book = sheets(&scratch.read(BOOK));
    book.push(("Minutes".into(), vec![vec!["We met".into()]]));
    with(BOOK, &saved(&book), "overwrites-comments").says("the sheet \"Minutes\"");
    with("raw/cut.rtf", br"{\rtf1 unfinished", "not-delivered").says("[truncated] raw/cut.rtf");
    refused("deliver raw -o out --max-size 1KB", "max-size-too-small").says("out/all.pdf");
    refused("deliver raw/ae -o raw", "usage");
    refused("deliver out/rtf -o out", "usage");
    refused("deliver raw -o out --log out/run.log", "usage");
    refused("deliver raw/b.rtf -o raw/ae", "foreign-files").says("a.rtf");
    scratch.write("plan.csv", "Number\nTable 1\n");
    refused("deliver raw -o out --plan plan.csv --log plan.csv", "overwrites-input");
    refused("deliver missing -o out", "not-found");
    made(scratch.run(DELIVER));
}

#[test]
fn the_next_run_clears_up_after_a_kill() {
    let scratch = study("5 (12.0%)");
    made(scratch.run(DELIVER));
    comment_on_first_finding(&scratch, BOOK);
    // Where folders cannot be swapped in one step, a kill may come between the two renames.
    scratch.write(".out.rtfpage/new/rtf/half.rtf", "{");
    scratch.write(".other.rtfpage/new/rtf/half.rtf", "{");
    fs::rename(scratch.path("out"), scratch.path(".out.rtfpage/old")).unwrap();
    made(scratch.run("deliver . -o out --subset-fonts")).says("1 comment carried over");
    assert!(!scratch.path(".out.rtfpage").exists());
    assert_eq!(scratch.names("out/rtf"), ["raw/ae/a.rtf", "raw/b.rtf"]);
}

#[cfg(unix)]
#[test]
fn a_run_that_is_killed_or_overtaken_harms_nothing() {
    use std::os::unix::fs::PermissionsExt;
    let scratch = study("5 (10.0%)");
    made(scratch.run(DELIVER));
    fs::set_permissions(scratch.path("out"), fs::Permissions::from_mode(0o750)).unwrap();
    let before = scratch.tree("out");
    // The run waits at this report until someone writes it.
    assert!(scratch.command("mkfifo").arg("slow.rtf").status().unwrap().success());
    let start = || {
        let mut command = scratch.command(BINARY);
        let command = command.args("deliver raw slow.rtf -o out".split(' '));
        let child = command.stderr(std::process::Stdio::piped()).spawn().unwrap();
        (child, fs::File::options().write(true).open(scratch.path("slow.rtf")).unwrap())
    };
    let (mut child, pipe) = start();
    scratch.run(DELIVER).fails("locked").says("another run");
    child.kill().unwrap();
    child.wait().unwrap();
    drop(pipe);
    assert!(scratch.tree("out") == before);

    let (child, mut pipe) = start();
    scratch.write("out/late.txt", "mine");
    std::io::Write::write_all(&mut pipe, &table("3", "0")).unwrap();
    drop(pipe);
    Run::from(child.wait_with_output().unwrap()).fails("input-changed");
    fs::remove_file(scratch.path("out/late.txt")).unwrap();
    assert!(scratch.tree("out") == before);

    made(scratch.run(DELIVER));
    assert_eq!(fs::metadata(scratch.path("out")).unwrap().permissions().mode() & 0o777, 0o750);
}

#[test]
fn the_config_file_holds_the_whole_command() {
    let scratch = study("5 (10.0%)");
    scratch.write("raw/cover.rtf", r"{\rtf1 Study 1\par}");
    let config = "max-rows = 2\n[deliver]\ninput = '../raw'\noutput = '../out'\n\
        cover = '../raw/cover.rtf'\nstamp = '- {page} -'\nsubset-fonts = true\n";
    scratch.write("programs/rtfpage.toml", config);
    let run = |line: &str| {
        let mut command = scratch.command(BINARY);
        Run::from(
            command.current_dir(scratch.path("programs")).args(line.split(' ')).output().unwrap(),
        )
    };
    made(run("deliver")).prints("2 outputs with 4 pages");
    let manifest = scratch.json("out/manifest.json");
    assert_eq!(
        (&manifest["bundle"]["stamp"], &manifest["pdf"]["subset_fonts"]),
        (&"- {page} -".into(), &true.into())
    );
    made(run("-v deliver --stamp x -o other")).prints("b.rtf: ");
    assert_eq!(scratch.json("programs/other/manifest.json")["bundle"]["stamp"], "x");

    for (line, code, says) in [
        (
            "stmap = 'x'",
            "config-unknown-key",
            "line 8: `stmap` is not a key; a similar one is `stamp`",
        ),
        ("max-size = 'big'", "config-invalid", "line 8: invalid value for `max-size`"),
        ("reflow = true", "config-invalid", "put it above [deliver]"),
    ] {
        scratch.write("programs/rtfpage.toml", format!("{config}{line}"));
        run("deliver").fails(code).says(says);
    }
    scratch.run("deliver").fails("usage").says("`input` under [deliver]");
    scratch.write("rtfpage.toml", "plan = 'tracker.xlsx'");
    scratch.run("deliver raw").fails("config-unknown-key").says("put it under [deliver]");
}

#[test]
fn a_folder_alone_is_delivered_beside_itself_with_a_log() {
    let scratch = study("5 (12.0%)");
    scratch.write("rtfpage.toml", "[deliver]\noutput = 'current'");
    scratch.run_args([scratch.path("raw")]).exits(1);
    assert!(!scratch.path("current").exists());
    assert!(scratch.path("raw-delivery/all.pdf").is_file());
    assert!(scratch.text("raw-delivery.log").contains("[percent-wrong]"));
    // A delivery among the reports is not delivered again.
    made(scratch.run("deliver . -o out --subset-fonts"))
        .says("[earlier-delivery]")
        .prints("2 outputs");
    scratch.write("rtfpage.toml", "reflow = 'perhaps'");
    scratch.run("raw").fails("config-invalid");
    assert!(scratch.text("raw-delivery.log").contains("[config-invalid]"));
}

#[test]
fn a_delivery_of_the_first_format_is_replaced_and_its_comments_kept() {
    let scratch = study("5 (12.0%)");
    let frozen = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/formats/delivery-v1");
    for entry in
        walkdir::WalkDir::new(&frozen).into_iter().flatten().filter(|it| it.path().is_file())
    {
        scratch.write(entry.path().strip_prefix(&frozen).unwrap(), fs::read(entry.path()).unwrap());
    }
    made(scratch.run("deliver"));
    assert!(!scratch.path("out/rtf/old.rtf").exists());
    let cells = sheets(&scratch.read(BOOK)).into_iter().flat_map(|(_, rows)| rows.concat());
    assert_eq!(cells.filter(|cell| cell == "asked the statistician").count(), 1);
}

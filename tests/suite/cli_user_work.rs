//! No command loses what a user, or an earlier run, has made.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::process::Stdio;
use std::time::Duration;

use crate::support::command::{BINARY, Run, Scratch};
use crate::support::{fixture, sas};

/// `final` holds a report that was paginated with a note, and one as SAS wrote it.
fn with_note() -> Scratch {
    let scratch = Scratch::with("demographics", &["raw/a.rtf"]);
    scratch.run("paginate raw -o final --note-on-page 1 Interim").clean();
    scratch.write("final/b.rtf", fixture("deviations"));
    scratch
}

#[test]
fn paginate_flag_leaves_a_file_of_ours_as_it_stands() {
    let scratch = with_note();
    // Neither of these is an option of `paginate`.
    scratch.write("rtfpage.toml", "renderer = 'word'\nfont-map = 'Company Sans=Arial'");
    scratch.run("bundle final --paginate -o all.rtf").clean().prints("pages 4 to 20");
    assert!(scratch.text("all.rtf").contains("Interim"));

    let pdf = |line: &str| {
        let mut command = scratch.command(BINARY);
        command.env("SOURCE_DATE_EPOCH", "0").args(["pdf", "final", "--no-installed-fonts"]);
        Run::from(command.args(line.split(' ')).output().unwrap()).clean()
    };
    pdf("-o plain");
    pdf("-o cut --paginate").prints("a.rtf: already paginated; 2 pages").prints("b.rtf: 17 pages");
    assert!(scratch.read("cut/a.pdf") == scratch.read("plain/a.pdf"));
}

#[test]
fn paginate_flag_keeps_an_edit_made_by_hand() {
    let scratch = with_note();
    let paginated = scratch.text("final/a.rtf");
    for edited in [paginated.replace("Interim", "Mine"), paginated.replace("Female", "Mine")] {
        scratch.write("final/a.rtf", edited);
        scratch.run("bundle final --paginate -o all.rtf").exits(1).says("[edited] final/a.rtf");
        assert!(scratch.text("all.rtf").contains("Mine"));
    }
}

#[test]
fn a_layout_option_from_any_source_paginates_afresh_and_tells_what_is_dropped() {
    for (config, flags) in [
        ("", "--fit safe"),
        ("max-rows = 20", ""),
        ("[[override]]\nfiles = 'a.rtf'\nreflow = true", ""),
    ] {
        let scratch = with_note();
        scratch.write("rtfpage.toml", config);
        for command in
            ["bundle --paginate -o all.rtf", "pdf --paginate -o pdf/", "paginate --in-place"]
        {
            let run = scratch.run(&format!("{command} final/a.rtf {flags}")).exits(1);
            run.says("WARNING: [earlier-words-dropped] final/a.rtf: ");
        }
        assert!(!scratch.text("all.rtf").contains("Interim"));
    }
}

/// Runs `line`, and writes ever new digits over the word COUNTER in `a.rtf` until it has ended.
/// Also gives what the file should then hold.
fn while_rewriting(scratch: &Scratch, line: &str) -> (Run, String) {
    let report = scratch.text("a.rtf");
    let at = report.find("COUNTER").unwrap() as u64;
    let mut file = File::options().write(true).open(scratch.path("a.rtf")).unwrap();
    let mut command = scratch.command(BINARY);
    command.args(line.split(' ')).stdout(Stdio::piped()).stderr(Stdio::piped());
    let (mut child, mut count) = (command.spawn().unwrap(), 1_000_000);
    while child.try_wait().unwrap().is_none() {
        count += 1;
        file.seek(SeekFrom::Start(at)).unwrap();
        file.write_all(count.to_string().as_bytes()).unwrap();
        std::thread::sleep(Duration::from_micros(100));
    }
    (child.wait_with_output().unwrap().into(), report.replacen("COUNTER", &count.to_string(), 1))
}

#[test]
fn in_place_does_not_replace_a_report_that_was_rewritten_meanwhile() {
    let report = String::from_utf8(sas::listing(4_000).rtf()).unwrap();
    let report = report.replacen(r"{\fonttbl", r"{\*\comment COUNTER}{\fonttbl", 1).into_bytes();
    let paginated = rtfpage::paginate(&report, &Default::default()).unwrap().rtf;
    for (command, before) in [("paginate", report), ("undo", paginated)] {
        let scratch = Scratch::with("empty", &[]);
        scratch.write("a.rtf", before);
        let (run, last) = while_rewriting(&scratch, &format!("{command} a.rtf --in-place"));
        run.fails("input-changed").says("] a.rtf: ");
        assert!(scratch.text("a.rtf") == last && scratch.names("") == ["a.rtf"]);
    }
}

#[test]
fn bundle_replaces_no_rtf_but_a_bundle() {
    let scratch = Scratch::with("demographics", &["raw/a.rtf", "raw/b.RTF", "raw/c.rtf"]);
    let before = scratch.tree("");
    for line in ["-o raw/a.rtf raw/c.rtf --manifest m.json", "raw -o raw/b.RTF --exclude b.rtf"] {
        let run = scratch.run(&format!("bundle {line}")).fails("not-a-bundle");
        assert_eq!(run.stderr.lines().count(), 1, "{run:?}");
    }
    assert!(scratch.tree("") == before);
    // How the first release starts a bundle.
    scratch.write("all.rtf", r"{\rtf1\ansi{\*\generator rtfpage bundle;}Old\par}");
    scratch.run("bundle raw/a.rtf -o all.rtf").clean();
    scratch.run("paginate all.rtf --in-place").clean();
    scratch.run("bundle raw/c.rtf -o all.rtf").clean();
}

#[test]
fn a_report_that_a_wildcard_after_o_has_named_is_kept() {
    let scratch = Scratch::with("demographics", &["r/a.rtf"]);
    scratch.write("r/b.rtf", fixture("deviations"));
    let line = "paginate -o r/a.rtf r/b.rtf";
    scratch.run(&format!("{line} --dry-run")).clean();
    scratch.run(line).clean().says("[report-replaced] r/a.rtf: ").says("kept as r/a.rtf.bak");
    assert_eq!(scratch.read("r/a.rtf.bak"), fixture("demographics"));

    // Reruns replace their results as before, also one that needed no change.
    let is_quiet = |line: &str| !scratch.run(line).clean().stderr.contains("report-replaced");
    assert!(is_quiet(&format!("{line} --max-rows 9")));
    scratch.write("r/b.rtf", fixture("empty"));
    assert!(is_quiet(line) && is_quiet(line));
    scratch.write("r/b.rtf", fixture("deviations"));
    assert!(is_quiet("paginate r/b.rtf -o r/a.rtf"));
    assert_eq!(scratch.names("r"), ["a.rtf", "a.rtf.bak", "b.rtf"]);
}

#[test]
fn undo_takes_folders() {
    let scratch = Scratch::with("demographics", &["raw/a.rtf", "raw/sub/b.rtf"]);
    scratch.write("raw/none.rtf", fixture("empty"));
    scratch.run("paginate raw -o final").clean();
    scratch.write("rtfpage.toml", "no option has a say");
    scratch.run("undo final -o back").clean().prints("3 files: 2 restored, 1 unchanged");
    assert!(scratch.tree("back") == scratch.tree("raw"));
    scratch.run("undo final -o final").fails("overwrites-input");
    scratch.write("final/cut.rtf", r"{\rtf1 ");
    scratch.run("undo final --in-place").fails("truncated").prints("2 restored");
    std::fs::remove_file(scratch.path("final/cut.rtf")).unwrap();
    assert!(scratch.tree("final") == scratch.tree("raw"));
}

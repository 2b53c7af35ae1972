//! The command on one file: its conventions, its flags, and the care it takes in writing.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::command::{BINARY, Run, Scratch};
use crate::support::{fixture, sas};

const UNKNOWN_FONT: &str = r"{\rtf1{\fonttbl{\f0 Company Sans;}}\f0 Text\par}";

fn listing() -> Scratch {
    Scratch::with("deviations", &["a.rtf"])
}

#[test]
fn paginate_prints_one_line_and_undo_takes_it_back() {
    let scratch = listing();
    let expected = rtfpage::paginate(fixture("deviations"), &Default::default()).unwrap();
    let (before, after) = (expected.pages_before, expected.pages_after);
    let summary = format!(
        "a.rtf: {after} pages ({before} before); titles, headings and footnotes on each; filled in "
    );
    let counts = format!("; added {} page breaks, ", after - 1);
    scratch.run("paginate a.rtf --dry-run --verbose").clean().prints(&summary).prints(&counts);
    let run = scratch.run("paginate a.rtf -o b.rtf").clean().prints(&summary);
    assert!(!run.stdout.contains(&counts));
    assert_eq!((run.stdout.lines().count(), run.stderr.as_str()), (1, ""));
    assert!(scratch.read("b.rtf") == expected.rtf);
    scratch.run("paginate b.rtf -o c.rtf").clean().prints("already paginated");
    assert!(scratch.read("c.rtf") == expected.rtf);
    scratch.run("undo b.rtf -o d/").clean().prints("restored");
    scratch.run("undo c.rtf --in-place").clean();
    scratch.run("undo a.rtf -o e.rtf").clean().prints("nothing to undo");
    for name in ["a.rtf", "d/b.rtf", "c.rtf", "e.rtf"] {
        assert!(scratch.read(name) == fixture("deviations"), "{name}");
    }
    assert_eq!(scratch.names("").len(), 5);
}

#[test]
fn a_finding_that_repeats_is_one_line_but_in_json_and_the_log() {
    let scratch = listing();
    let lines = |text: &str| text.matches("[titles-missing]").count();
    let run = scratch.run("check a.rtf --log a.log").exits(1);
    assert_eq!(lines(&run.prints("its titles; 9 more like it, on pages 3-11. Run").stdout), 1);
    assert_eq!(lines(&scratch.text("a.log")), 10);
    assert_eq!(lines(&scratch.run("check a.rtf -v").exits(1).stdout), 10);
    let json = scratch.run("check a.rtf --format json").exits(1).stdout;
    assert_eq!(json.matches("titles-missing").count(), 10);
}

#[test]
fn what_holds_for_the_whole_run_is_said_once() {
    let scratch = Scratch::with("empty", &[]);
    ["in/a.rtf", "in/b.rtf", "in/c.rtf"].iter().for_each(|name| scratch.write(name, UNKNOWN_FONT));
    for (command, code) in [
        ("paginate in -o out --manifest m.json", "[unknown-font]"),
        ("pdf in -o pdf --no-installed-fonts", "[unknown-font]"),
        ("bundle in -o all.pdf --no-installed-fonts", "[unknown-font]"),
        ("bundle in -o all.rtf", "[no-number]"),
        ("extract in -o data", "[no-table]"),
    ] {
        let run = scratch.run(command).says("; likewise in 2 more files: ");
        assert_eq!(run.stderr.matches(code).count(), 1, "{run:?}");
    }
    assert_eq!(scratch.text("m.json").matches("unknown-font").count(), 3);
}

#[test]
fn short_help_has_a_dozen_flags() {
    let scratch = Scratch::with("empty", &[]);
    for command in ["paginate", "check", "pdf", "bundle", "diff", "extract", "inspect"] {
        let flags = |help: &str| {
            let text = scratch.run(&format!("{command} {help}")).clean().stdout;
            let words = text.lines().filter_map(|line| line.get(6..8));
            words.filter(|word| *word == "--").count()
        };
        // --help and --verbose come on top of the dozen.
        assert!((8..=14).contains(&flags("-h")) && flags("--help") > 18, "{command}");
    }
    scratch.run("paginate -h").prints("--reflow").prints("'--help'");
}

#[test]
fn a_file_that_needs_nothing_is_still_written() {
    let scratch = Scratch::with("empty", &["a.rtf"]);
    scratch.run("paginate a.rtf -o b.rtf").clean().prints("a.rtf: 1 page; nothing to add");
    assert_eq!(scratch.read("b.rtf"), fixture("empty"));
}

#[test]
fn a_warning_gives_a_result_and_exit_code_1() {
    let scratch = listing();
    scratch.write("font.rtf", UNKNOWN_FONT);
    for command in ["paginate font.rtf -o b.rtf", "measure font.rtf", "inspect font.rtf"] {
        scratch.run(command).exits(1).says("WARNING: [unknown-font] font.rtf: ");
    }
    assert_eq!(scratch.text("b.rtf"), UNKNOWN_FONT);
    scratch.run_args(["measure", "font.rtf", "--font-map", "Company Sans = Arial"]).clean();
    scratch.run("measure font.rtf --font-map a=b").fails("font-map-unknown");
    scratch.run("measure font.rtf --font-dir missing").fails("font-dir-unreadable");
}

#[test]
fn a_failure_names_the_file_and_leaves_no_output() {
    let scratch = listing();
    scratch.write("cut.rtf", &fixture("deviations")[..5000]);
    scratch.write("pdf.rtf", "%PDF-1.7");
    scratch.write("old.rtf", "earlier");
    let before = scratch.tree("");
    for (name, code) in [("cut", "truncated"), ("pdf", "not-rtf"), ("missing", "not-found")] {
        for command in
            ["paginate -o b.rtf", "paginate -o old.rtf", "undo -o d/", "measure", "check"]
        {
            let run = scratch.run(&format!("{command} {name}.rtf")).fails(code);
            assert_eq!(run.says(&format!("] {name}.rtf: ")).stdout, "");
        }
    }
    scratch.run("paginate a.rtf -o b.rtf --page-by Nowhere").fails("unknown-column");
    scratch.run("paginate a.rtf -o missing/b.rtf").fails("write-failed");
    scratch.run("measure .").fails("not-a-file");
    assert!(scratch.tree("") == before);
}

#[test]
fn a_file_over_the_limit_is_refused() {
    let scratch = listing();
    let sparse = std::fs::File::create(scratch.path("huge.rtf")).unwrap();
    sparse.set_len((1 << 30) + 1).unwrap();
    scratch.run("paginate huge.rtf -o b.rtf").fails("limit-exceeded").says("1 GiB");
}

#[test]
fn nonsense_is_refused_before_any_file_is_touched() {
    let scratch = listing();
    let mistakes = "--max-rows 0, --max-lines=-1, --max-groups x, --min-rows 0, --slack 6, \
        --break-at-row 0, --page-by-title a, \
        --fit tight, --break-before (, --note-when [ a, --note-on-page 0 a, --note-on-page 1, \
        --page-by 0, --key-columns 1,,2, --align-decimals=0, --hanging-indent=far, --jobs 0, \
        --escape-char ab, --font-map Arial, --reflow=perhaps, --exclude a**, --in-place, \
        --unknown, --titles 99999999999999999999, -o -";
    for mistake in mistakes.split(", ") {
        let run = scratch.run(&format!("paginate a.rtf -o b.rtf {mistake}")).fails("usage");
        assert_eq!((run.stderr.lines().count(), run.stdout.as_str()), (1, ""), "{mistake}");
    }
    for line in ["", "paginate", "paginate a.rtf", "undo a.rtf", "check a.rtf --format csv"] {
        scratch.run(line).fails("usage");
    }
    scratch.run("paginat").fails("usage").says("'paginate'");
    assert_eq!(scratch.names(""), ["a.rtf"]);
}

#[test]
fn every_flag_reaches_its_option() {
    let scratch = Scratch::with("empty", &["a.rtf"]);
    let options = |flags: &str| {
        scratch.run(&format!("paginate a.rtf -o b.rtf --manifest m.json {flags}"));
        scratch.json("m.json")["options"].take()
    };
    let all = options(
        "--fit word --slack 1in --reflow --keep-groups never --min-rows 3 --page-by Site \
        --break-before a --break-before b --break-at-row 3,4 --break-at-row 9 \
        --page-by-title a{} --number-pages Table --split-columns --panels interleave --fit-columns \
        --max-lines 4 --max-rows 9 --max-rows 5 --max-groups 6 \
        --titles 0 --heading-rows 2 --footnotes 1 --group-by 2 --key-columns 1,Visit --no-guess \
        --continued 続き --no-continued --continued-keys --title-continued t --continued-below u \
        --page-numbers text --page-token v --titles-in body --footnotes-at bottom \
        --break section --page-notes --note-when w -x --note-when y z --note-on-page 2 n \
        --hanging-indent=200 --align-decimals=2,3 --symbols --escape-char ~ --font-map A=Arial",
    );
    let expected = json!({
        "fit": "word", "slack": "72pt", "reflow": true, "keep-groups": "never", "min-rows": 3,
        "page-by": "Site", "break-before": ["a", "b"], "max-lines": 4, "max-rows": 5,
        "max-groups": 6, "titles": 0, "heading-rows": 2, "footnotes": 1, "group-by": 2,
        "key-columns": [1, "Visit"], "continued": "続き", "no-continued": true,
        "title-continued": "t", "continued-below": "u", "page-numbers": "text", "page-token": "v",
        "titles-in": "body", "footnotes-at": "bottom", "break": "section", "page-notes": true,
        "note-when": [["w", "-x"], ["y", "z"]], "note-on-page": [[2, "n"]],
        "hanging-indent": "10pt", "align-decimals": [2, 3], "symbols": true, "escape-char": "~",
        "font-map": ["A=Arial"], "font-dir": [], "no-guess": true,
        "break-at-row": [3, 4, 9], "page-by-title": "a{}", "number-pages": "table",
        "continued-keys": true, "split-columns": true, "panels": "interleave", "fit-columns": true,
    });
    assert_eq!(all, expected);
    let bare = options("--hanging-indent --align-decimals --key-columns none");
    assert_eq!(bare["hanging-indent"], "5pt");
    assert_eq!((&bare["align-decimals"], &bare["key-columns"]), (&json!([]), &json!([])));
}

#[test]
fn a_value_may_start_with_a_dash_unless_it_looks_like_a_flag() {
    let scratch = Scratch::with("empty", &["a.rtf", "-b.rtf"]);
    let run = |words: &[&str]| {
        scratch
            .run_args(["paginate", "a.rtf", "-o", "o/", "--manifest", "m.json"].iter().chain(words))
    };
    for text in ["- more -", "-more-", "--more--", "-- more", "--see next page", "---", "-", "-1"] {
        run(&["--continued-below", text, "--break-before", text, "--reflow"]).clean();
        let options = scratch.json("m.json")["options"].take();
        let given = json!([options["continued-below"], options["break-before"], options["reflow"]]);
        assert_eq!(given, json!([text, [text], true]));
    }
    for flag in ["--reflow", "--reflwo", "--fit=word", "-j2", "-h2", "--"] {
        run(&["--continued", flag]).fails("usage");
        run(&[&format!("--continued={flag}")]).clean();
        assert_eq!(scratch.json("m.json")["options"]["continued"], flag);
    }
    run(&["--reflow", "-b.rtf"]).fails("usage");
    run(&["--reflow", "--", "-b.rtf"]).clean().prints("2 files");
    scratch.run_args(["diff", "a.rtf", "a.rtf", "--page-token", "- # -"]).clean();
}

#[test]
fn csv_for_excel_is_the_same_csv_after_a_byte_order_mark() {
    let scratch = listing();
    scratch.write("b.rtf", r"{\rtf1\trowd\cellx3000\pard\intbl Age \u8805? 65\cell\row\pard\par}");
    let plain = scratch.run("measure b.rtf --format csv").clean().prints("\"Age ≥ 65\"").stdout;
    assert!(plain.starts_with("row,"));
    let marked = scratch.run("measure b.rtf --format excel-csv").clean().stdout;
    assert_eq!(marked, format!("\u{feff}{plain}"));
    assert_eq!(scratch.run("measure b.rtf --format excel-csv -o b.csv").clean().stdout, "");
    assert_eq!(scratch.text("b.csv"), marked);
    scratch.run("measure b.rtf -o b.rtf").fails("overwrites-input");
    scratch.run("measure b.rtf -o a.rtf").fails("record-clash");
    assert!(scratch.read("a.rtf") == fixture("deviations"));
}

#[test]
fn measure_and_inspect_print_each_format() {
    let scratch = listing();
    let measured = scratch.run("measure a.rtf --format json").clean().json();
    let rows = measured["rows"].as_array().unwrap();
    let cells: usize = rows.iter().map(|row| row["cells"].as_array().unwrap().len()).sum();
    let csv = scratch.run("measure a.rtf --format csv").exits(0).prints("row,cell,page,");
    assert_eq!(csv.stdout.lines().count(), 1 + cells);
    scratch.run("measure a.rtf").exits(0).prints("Site");
    let other = scratch.run("measure a.rtf --format json --renderer libreoffice").json();
    assert_eq!(
        (&measured["renderer"], &other["renderer"]),
        (&json!("word"), &json!("libreoffice"))
    );

    let pages = scratch.run("inspect a.rtf --max-rows 5 --format json").json()["pages"].take();
    scratch.run("paginate a.rtf --max-rows 5 --dry-run").prints(&format!("a.rtf: {pages} pages"));
    assert_ne!(pages, measured["pages"]);
    scratch.run("inspect a.rtf").exits(0).prints("Site");
}

#[test]
fn check_prints_findings_as_its_result() {
    let scratch = listing();
    let run = scratch.run("check a.rtf").exits(1).prints("WARNING: [titles-missing] a.rtf: page 2");
    assert_eq!(run.stderr, "");
    scratch.write("bad.rtf", "");
    let outcome = scratch.run("check . --format json --log c.log").fails("not-rtf").json();
    let first = &outcome["findings"][0];
    assert!(first["code"].is_string() && first["page"].is_u64() && first["remedy"] != "");
    assert_eq!(first["file"], outcome["files"][0]["file"]);
    assert_eq!(outcome["failures"][0]["code"], "not-rtf");
    assert!(scratch.text("c.log").contains("[titles-missing]"));

    scratch.run("paginate a.rtf -o b.rtf").clean();
    scratch.run("check b.rtf").clean().prints("no findings");
    let notes = scratch.run("check b.rtf --slack 5in --format json").exits(0).json();
    assert_eq!(notes["findings"][0]["severity"], Value::from("note"));
    assert!(scratch.read("a.rtf") == fixture("deviations"));
}

#[test]
fn the_input_is_never_overwritten_unasked() {
    let scratch = listing();
    std::fs::create_dir(scratch.path("sub")).unwrap();
    std::fs::hard_link(scratch.path("a.rtf"), scratch.path("hard.rtf")).unwrap();
    let mut spellings = vec!["a.rtf", "./a.rtf", "sub/../a.rtf", ".", "hard.rtf"];
    #[cfg(unix)]
    for (link, target) in [("soft.rtf", "a.rtf"), ("here", ".")] {
        std::os::unix::fs::symlink(target, scratch.path(link)).unwrap();
        spellings.push(link);
    }
    for output in spellings {
        scratch.run(&format!("paginate a.rtf -o {output}")).fails("overwrites-input");
        scratch.run(&format!("undo a.rtf -o {output}")).fails("overwrites-input");
    }
    scratch.run("paginate a.rtf -o missing/../").fails("overwrites-input");
    scratch.run("undo a.rtf -o missing/../").fails("overwrites-input");
    for record in ["--log a.rtf", "--manifest soft.rtf", "--log x --manifest ./x", "--log b"] {
        scratch.run(&format!("paginate a.rtf -o b {record}")).fails("record-clash");
    }
    assert!(scratch.read("a.rtf") == fixture("deviations"));
}

#[test]
fn a_closed_pipe_ends_the_output_quietly() {
    let scratch = listing();
    for line in ["measure a.rtf --format json", "paginate a.rtf -o b.rtf", "completions zsh", "man"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = scratch.command(BINARY);
        command.args(line.split(' ')).stdout(writer).stderr(Stdio::piped());
        assert_eq!(Run::from(command.output().unwrap()).exits(0).stderr, "");
    }
    assert_eq!(scratch.names(""), ["a.rtf", "b.rtf"]);
}

#[test]
fn a_large_file_comes_out_the_same_with_any_number_of_threads() {
    let scratch = listing();
    scratch.write("big.rtf", sas::listing(1500).rtf());
    scratch.run("paginate big.rtf -o 1.rtf --jobs 1").clean();
    scratch.run("paginate big.rtf -o 3.rtf --jobs 3").clean();
    assert!(scratch.read("1.rtf") == scratch.read("3.rtf"));
}

#[cfg(target_os = "linux")]
mod linux {
    use std::ffi::OsStr;
    use std::fs;
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    fn in_shell(scratch: &Scratch, script: &str) -> std::process::Output {
        scratch.command("sh").args(["-c", script, BINARY]).output().unwrap()
    }

    #[test]
    fn a_name_need_not_be_unicode() {
        let scratch = listing();
        let name = OsStr::from_bytes(b"r\xe9sum\xe9\n.rtf");
        scratch.write(std::path::Path::new("in").join(name), fixture("deviations"));
        let run = scratch.run("paginate in -o out --manifest m.json").clean();
        assert_eq!(run.stdout.lines().count(), 2);
        scratch.run_args([OsStr::new("check"), scratch.path("out").join(name).as_ref()]).clean();
    }

    /// A limit on file size stops a write half way: with a signal, or as a full disk does.
    #[test]
    fn a_kill_or_a_full_disk_leaves_each_file_whole() {
        let scratch = listing();
        scratch.write("old.rtf", "earlier");
        let before = scratch.tree("");
        for destination in ["--in-place", "-o old.rtf", "-o new.rtf"] {
            let script =
                format!("ulimit -c 0; ulimit -f 20; exec \"$0\" paginate a.rtf {destination}");
            Run::from(in_shell(&scratch, &format!("trap '' XFSZ; {script}"))).fails("write-failed");
            assert!(scratch.tree("") == before);
            assert_eq!(in_shell(&scratch, &script).status.code(), None);
            let (left, whole) =
                scratch.tree("").into_iter().partition(|file| file.0.ends_with(".tmp"));
            assert!(before == whole && left.len() == 1);
            left.keys().for_each(|name| fs::remove_file(scratch.path(name)).unwrap());
        }
    }

    #[test]
    fn a_file_over_the_limit_is_not_even_read() {
        let scratch = listing();
        fs::File::create(scratch.path("huge.rtf")).unwrap().set_len(1 << 31).unwrap();
        let output = in_shell(&scratch, "ulimit -v 300000; exec \"$0\" measure huge.rtf");
        Run::from(output).fails("limit-exceeded");
    }

    #[test]
    fn modes_and_links_survive_a_replacement() {
        let scratch = listing();
        let mode = |name| fs::metadata(scratch.path(name)).unwrap().permissions().mode() & 0o777;
        fs::set_permissions(scratch.path("a.rtf"), fs::Permissions::from_mode(0o660)).unwrap();
        symlink("a.rtf", scratch.path("link.rtf")).unwrap();
        scratch.run("paginate . --in-place").clean().prints("1 file: 1 paginated");
        scratch.run("undo link.rtf --in-place").clean().prints("restored");
        assert!(scratch.path("link.rtf").is_symlink());
        assert!(scratch.read("a.rtf") == fixture("deviations"));
        Run::from(in_shell(&scratch, "umask 002; exec \"$0\" paginate a.rtf -o b.rtf")).clean();
        assert_eq!((mode("a.rtf"), mode("b.rtf")), (0o660, 0o664));
    }

    /// A POSIX access control list as Linux stores it, in which `reader` may read and the group not.
    fn access_list(reader: u32) -> Vec<u8> {
        let (owner, named, group, mask, others, nobody) = (1u16, 2, 4, 16, 32, u32::MAX);
        let entries = [
            (owner, 6u16, nobody),
            (named, 4, reader),
            (group, 0, nobody),
            (mask, 4, nobody),
            (others, 0, nobody),
        ];
        let mut list = 2u32.to_le_bytes().to_vec();
        for (tag, rights, id) in entries {
            list.extend(
                [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat(),
            );
        }
        list
    }

    #[test]
    fn a_replaced_file_keeps_its_access_control_list_and_gains_none() {
        let scratch = Scratch::with("deviations", &["in/guarded.rtf", "in/plain.rtf"]);
        let attribute = "system.posix_acl_access";
        xattr::set(scratch.path("in/guarded.rtf"), attribute, &access_list(1234)).unwrap();
        xattr::set(scratch.path("in"), "system.posix_acl_default", &access_list(5678)).unwrap();
        let lists = || {
            ["in/guarded.rtf", "in/plain.rtf"]
                .map(|name| xattr::get(scratch.path(name), attribute).unwrap())
        };
        scratch.run("paginate in --in-place").clean().prints("2 paginated");
        assert_eq!(lists(), [Some(access_list(1234)), None]);
        scratch.run("undo in/guarded.rtf --in-place").clean().prints("restored");
        assert_eq!(lists(), [Some(access_list(1234)), None]);
    }

    #[test]
    fn a_pipe_is_written_to_and_not_replaced() {
        let scratch = listing();
        let script =
            "mkfifo pipe; cat pipe > b.rtf & \"$0\" paginate a.rtf -o pipe; wait; test -p pipe";
        Run::from(in_shell(&scratch, script)).clean();
        scratch.run("check b.rtf").clean();
    }

    #[test]
    fn a_result_that_cannot_be_printed_is_a_failure() {
        let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" measure a.rtf > result.txt";
        Run::from(in_shell(&listing(), script)).fails("write-failed").says("standard output");
    }
}

#[test]
fn the_summary_calls_a_count_of_splices_edits() {
    let scratch = Scratch::with("demographics", &["a.rtf"]);
    let run = scratch.run("paginate a.rtf --dry-run --align-decimals --verbose");
    run.prints("; numbers aligned; ").prints(" edits to the alignment of numbers");
}

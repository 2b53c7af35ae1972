//! The command on many files.

use std::fs;
use std::time::{Duration, SystemTime};

use crate::support::command::{BINARY, Run, Scratch};
use crate::support::{corpus, fixture};

const REPORTS: [&str; 4] = ["a.rtf", "sub/B.RTF", "sub/deep/c.rtf", "表 é/t [1].rtf"];

fn study() -> Scratch {
    let scratch = Scratch::with("adverse-events", &[]);
    for name in REPORTS {
        scratch.write(format!("in/{name}"), fixture("adverse-events"));
    }
    scratch.write("in/~$a.rtf", "Word's owner file");
    scratch.write("in/a.log", "not a report");
    scratch
}

/// What `paginate -o out` writes for these arguments.
fn mirrored(scratch: &Scratch, args: &str) -> Vec<String> {
    scratch.run(&format!("paginate -o out/ {args}")).clean();
    let names = scratch.names("out");
    fs::remove_dir_all(scratch.path("out")).unwrap();
    names
}

#[test]
fn a_folder_is_mirrored_in_a_stable_order_whatever_the_threads() {
    let scratch = study();
    let run = scratch.run("paginate in -o one --jobs 1").clean().prints("4 files: 4 paginated");
    let listed = run.stdout.lines().map(|line| line.split(": ").next().unwrap().replace('\\', "/"));
    assert_eq!(listed.take(4).collect::<Vec<_>>(), REPORTS);
    assert_eq!(scratch.names("one"), REPORTS);
    assert_eq!(scratch.run("paginate in -o four --jobs 4"), run);
    assert!(scratch.tree("one") == scratch.tree("four"));
    assert_eq!(run.stderr, "", "no progress bar off a terminal");
    scratch.run("check one").clean().prints("Checked 4 files");
    scratch.run("check in").exits(1);
}

#[test]
fn wildcards_are_expanded_without_a_shell() {
    let scratch = study();
    assert_eq!(mirrored(&scratch, "in/*.rtf"), ["a.rtf"]);
    assert_eq!(mirrored(&scratch, "in/a*"), ["a.rtf"]);
    assert_eq!(mirrored(&scratch, "in/*/?.rtf"), ["sub/B.RTF"]);
    assert_eq!(mirrored(&scratch, "in/**/[a-c].rtf"), REPORTS[..3]);
    assert_eq!(mirrored(&scratch, "in/s*"), REPORTS[1..3]);
    assert_eq!(mirrored(&scratch, "i?/a.rtf"), ["in/a.rtf"]);
    assert_eq!(mirrored(&scratch, "in/a.rtf in/~$a.rtf ./in/a.rtf in/*.rtf"), ["a.rtf"]);
    scratch.run_args(["paginate", "in/表 é/t [1].rtf", "-o", "b é.rtf"]).clean();
    scratch.run("check in/z*.rtf").fails("no-reports").says("in/z*.rtf");
    scratch.run("paginate in/*.rtf -o b.rtf").fails("usage");
}

#[test]
fn exclude_skips_files_and_folders() {
    let scratch = study();
    assert_eq!(mirrored(&scratch, "in --exclude sub"), [REPORTS[0], REPORTS[3]]);
    assert_eq!(mirrored(&scratch, "in --exclude b.* --exclude t*"), [REPORTS[0], REPORTS[2]]);
    assert_eq!(mirrored(&scratch, "in --exclude in/*/*"), ["a.rtf"]);
    scratch.run("check in --exclude *").fails("no-reports");
}

#[test]
fn shares_of_a_list_fill_one_mirror() {
    let scratch = study();
    let absolute = scratch.path("in/sub/B.RTF");
    scratch.write("1.txt", format!("\u{feff}./in/a.rtf \r\n\r\n{}\r\n", absolute.display()));
    let utf16 = "\u{feff}\"in/表 é/t [1].rtf\"\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    scratch.write("2.txt", utf16.collect::<Vec<_>>());
    scratch.write("3.txt", "in/sub/deep/c.rtf");
    scratch.run("paginate --files-from 1.txt -o out").clean();
    scratch.run("paginate --files-from 2.txt -o out").clean();
    let mut command = scratch.command(BINARY);
    command.args(["paginate", "--files-from", "-", "-o", "out"]);
    Run::from(command.stdin(fs::File::open(scratch.path("3.txt")).unwrap()).output().unwrap())
        .clean();
    assert_eq!(scratch.names("out/in"), REPORTS);
    scratch.write("4.txt", "");
    scratch.run("check --files-from 4.txt").fails("no-reports");
    scratch.run("check --files-from 5.txt").fails("not-found");
}

#[test]
fn its_own_output_is_never_read() {
    let scratch = study();
    let first = scratch.run("paginate in -o in/final").clean();
    assert_eq!(scratch.run("paginate in -o in/final"), first);
    assert_eq!(scratch.run("paginate in/** -o in/sub/../final/"), first);
    assert_eq!(scratch.names("in/final"), REPORTS);
    let before = scratch.tree("in");
    scratch.run("paginate in -o in").fails("overwrites-input");
    scratch.run("paginate in/a.rtf in/final/a.rtf -o in/final").fails("overwrites-input");
    assert!(scratch.tree("in") == before);
}

#[test]
fn two_inputs_never_share_an_output() {
    let scratch = Scratch::with("adverse-events", &["x/a.rtf", "y/a.rtf", "y/b.rtf"]);
    let run = scratch.run("paginate x y -o out").fails("output-clash");
    run.says("x/a.rtf: both this and y/a.rtf").prints("1 paginated, 0 unchanged, 2 failed");
    assert_eq!(scratch.names("out"), ["b.rtf"]);
}

#[test]
fn in_place_leaves_unchanged_files_untouched() {
    let scratch = study();
    scratch.write("in/empty.rtf", fixture("empty"));
    let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    let file = |name| fs::File::options().write(true).open(scratch.path(name)).unwrap();
    let is_untouched = |name| file(name).metadata().unwrap().modified().unwrap() == long_ago;
    file("in/empty.rtf").set_modified(long_ago).unwrap();
    scratch.run("paginate in --in-place").clean().prints("4 paginated, 1 unchanged");
    file("in/a.rtf").set_modified(long_ago).unwrap();
    scratch.run("paginate in --in-place").clean().prints("0 paginated, 5 unchanged");
    assert!(is_untouched("in/empty.rtf") && is_untouched("in/a.rtf"));
    scratch.run("check in").clean();
    assert_eq!(scratch.names("in").len(), 7);
}

#[test]
fn a_dry_run_writes_nothing() {
    let scratch = study();
    let before = scratch.tree("");
    for flags in ["", "--in-place", "-o out --log out/l.log --manifest m.json"] {
        let run = scratch.run(&format!("paginate in --dry-run {flags}")).clean();
        run.prints("4 paginated").prints("nothing written");
    }
    assert!(scratch.tree("") == before && !scratch.path("out").exists());
}

#[test]
fn a_bad_or_read_only_file_does_not_stop_the_rest() {
    let scratch = study();
    scratch.write("in/0.rtf", r"{\rtf1 ");
    let mut permissions = fs::metadata(scratch.path("in/a.rtf")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(scratch.path("in/a.rtf"), permissions).unwrap();
    let run = scratch.run("paginate missing.rtf in --in-place").fails("not-found");
    let run = run.says("[truncated] in/0.rtf").says("[read-only] in/a.rtf");
    run.prints("6 files: 3 paginated, 0 unchanged, 3 failed");
    assert!(scratch.read("in/a.rtf") == fixture("adverse-events"));
    scratch.run("check in/sub").clean();
}

#[cfg(windows)]
#[test]
fn a_file_that_word_holds_open_is_reported() {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_SHARE_READ: u32 = 1;
    let scratch = study();
    let mut options = fs::File::options();
    let _held =
        options.write(true).share_mode(FILE_SHARE_READ).open(scratch.path("in/a.rtf")).unwrap();
    scratch.run("paginate in --in-place").fails("locked").prints("3 paginated");
}

#[cfg(unix)]
#[test]
fn links_to_files_are_read_and_links_to_folders_are_not() {
    let scratch = study();
    std::os::unix::fs::symlink("..", scratch.path("in/sub/up")).unwrap();
    std::os::unix::fs::symlink("../a.rtf", scratch.path("in/sub/link.rtf")).unwrap();
    scratch.run("paginate in/sub -o out").clean().says("NOTE: [link-skipped] in/sub/up");
    assert_eq!(scratch.names("out"), ["B.RTF", "deep/c.rtf", "link.rtf"]);
    assert_eq!(scratch.run("paginate in/sub/*.rtf --dry-run").clean().stderr, "");
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs script, from util-linux"]
fn a_terminal_gets_a_progress_bar() {
    let scratch = study();
    let mut script = scratch.command("script");
    script.args(["-qec", "\"$RTFPAGE\" check in"]).env("RTFPAGE", BINARY).env("TERM", "xterm");
    let screen = String::from_utf8(script.output().unwrap().stdout).unwrap();
    // Which counts it shows depends on how the threads meet its redrawing.
    assert!((1..=4).any(|done| screen.contains(&format!("{done}/4"))), "{screen}");
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_paginates_as_one_folder() {
    let (scratch, root) = (study(), corpus::root());
    let run = scratch.run_args(["paginate", root.to_str().unwrap(), "-o", "out"]);
    assert!(run.code < 2, "{}", run.stderr);
    let files = corpus::files();
    assert_eq!(scratch.names("out").len(), files.len());
    for file in files {
        let output = scratch.read(scratch.path("out").join(file.strip_prefix(&root).unwrap()));
        assert!(rtfpage::undo(&output).unwrap().rtf == fs::read(&file).unwrap(), "{file:?}");
    }
}

//! Slips of the hand are told of: a wrong ending, a pattern that matches nothing, a backslash.

use crate::support::command::{Run, Scratch};
use crate::support::fixture;

fn unmatched(run: Run) -> Vec<String> {
    let notes = run.stderr.lines().filter(|line| line.starts_with("NOTE: [pattern-unmatched] "));
    notes.map(String::from).collect()
}

#[test]
fn an_ending_that_names_another_format_is_refused_with_the_right_command() {
    let scratch = Scratch::with("demographics", &["in/a.rtf"]);
    for (line, advice) in [
        ("paginate in/a.rtf -o t.pdf", "`rtfpage pdf --paginate`"),
        ("paginate in -o all.PDF", "`rtfpage bundle`"),
        ("paginate in/a.rtf -o t.docx", "`rtfpage docx`"),
        ("paginate in/a.rtf -o t.csv", "`rtfpage extract`"),
        ("paginate in -o out --manifest m.xlsx", "ends in .csv"),
        ("undo in/a.rtf -o t.pdf", "`rtfpage pdf"),
        ("pdf in/a.rtf -o t.docx", "`rtfpage docx`"),
        ("pdf in -o all.rtf", "`rtfpage bundle`"),
        ("extract in/a.rtf -o t.xls", "write .xlsx"),
        ("extract in -o t.sas7bdat", "PROC IMPORT"),
        ("measure in/a.rtf -o t.html", "`rtfpage preview`"),
        ("measure in/a.rtf -o t.json --format csv", "disagree"),
        ("preview in/a.rtf -o t.pdf", "`rtfpage pdf"),
        ("diff in in --html t.docx", "`rtfpage docx`"),
        ("bundle in -o all.odt", "`rtfpage docx`"),
        ("bundle in --write-list list.xls", "write .xlsx"),
    ] {
        scratch.run(line).fails("usage").says(advice);
    }
    scratch.write("rtfpage.toml", "output = 'final.pdf'");
    scratch.run("paginate in").fails("usage").says("`rtfpage pdf");
    assert_eq!(scratch.names(""), ["in/a.rtf", "rtfpage.toml"]);
}

#[test]
fn other_endings_and_plain_folders_pass() {
    let scratch = Scratch::with("demographics", &["a.rtf"]);
    for output in ["t_14.1", "t.doc", "as.pdf/", "as.pdf"] {
        scratch.run(&format!("paginate a.rtf -o {output}")).clean();
    }
    assert_eq!(scratch.names(""), ["a.rtf", "as.pdf/a.rtf", "t.doc", "t_14.1"]);
    scratch.run("measure a.rtf -o m.csv").clean();
    scratch.run("measure a.rtf -o m.json").clean();
    assert!(scratch.text("m.csv").starts_with("row,") && scratch.json("m.json")["pages"] == 2);
}

#[test]
fn an_exclude_that_matches_nothing_gets_a_note_from_every_command() {
    let scratch = Scratch::with("empty", &["in/a.rtf", "in/old/b.rtf"]);
    for command in [
        "paginate in --dry-run",
        "check in",
        "pdf in -o pdf",
        "bundle in -o all.rtf",
        "extract in",
        "undo in -o back",
        "diff in in",
    ] {
        // Two of them match the same file.
        let line = format!("{command} --exclude old --exclude b.rtf");
        assert_eq!(unmatched(scratch.run(&line).clean()), [""; 0]);
        let notes = unmatched(scratch.run(&format!("{line} --exclude Drafts")).clean());
        assert!(notes.len() == 1 && notes[0].contains("matches 'Drafts'. "), "{notes:?}");
    }
}

#[test]
fn a_pattern_of_the_config_that_matches_nothing_gets_a_note() {
    let scratch = Scratch::with("empty", &["in/a.rtf", "in/b.rtf", "in/old/c.rtf"]);
    scratch.write(
        "rtfpage.toml",
        "exclude = ['old', 'drafts']\n[[override]]\nfiles = ['a.rtf', 'a*', 'l_*']\nreflow = true",
    );
    for line in ["paginate in -o out --manifest m.json", "diff in out"] {
        let [exclude, files] = &unmatched(scratch.run(line).clean())[..] else { panic!("{line}") };
        assert!(exclude.contains("toml: `exclude`: no report of this run matches 'drafts'. "));
        assert!(files.contains("toml: `files`: no report of this run matches 'l_*'. "));
    }
    assert_eq!(scratch.json("m.json")["messages"][1]["code"], "pattern-unmatched");
    // A report that is named alone and has its block hears nothing of the others.
    assert_eq!(unmatched(scratch.run("check in/a.rtf")).len(), 0);
    assert_eq!(unmatched(scratch.run("check in/b.rtf")).len(), 1);
}

#[test]
fn break_before_gets_one_note_if_it_matches_in_no_file() {
    let scratch = Scratch::with("demographics", &["in/a.rtf", "in/b.rtf"]);
    scratch.write("in/c.rtf", fixture("adverse-events"));
    for command in ["paginate -o out", "pdf --paginate -o pdf", "bundle --paginate -o all.rtf"] {
        let line = format!(r"{command} in --break-before Headache --break-before Headache\d");
        let notes = unmatched(scratch.run(&format!("{line} --manifest m.json")));
        assert!(notes.len() == 1 && notes[0].contains(r"Headache\d"), "{notes:?}");
        assert_eq!(scratch.text("m.json").matches("pattern-unmatched").count(), 1);
    }
    // It is tried on two of the files only, and would match in the third.
    scratch.write("rtfpage.toml", "[[override]]\nfiles = '[ab].rtf'\nbreak-before = 'Headache'");
    assert_eq!(unmatched(scratch.run("paginate in --dry-run").clean()).len(), 1);
}

#[test]
fn a_backslash_that_makes_a_control_character_gets_a_warning() {
    let scratch = Scratch::with("empty", &["in/a.rtf"]);
    for (config, place) in [
        (r#"exclude = "old\t_*.rtf""#, "line 1: `exclude`"),
        ("exclude = [\n'x',\n\"old\\new\"]", "line 3: `exclude`"),
        ("[[override]]\nfiles = 'a.rtf'\nbreak-before = \"\\bWeek\"", "line 3: `break-before`"),
        (r#"note-when = [["x", "see \raw"]]"#, "line 1: `note-when`"),
    ] {
        scratch.write("rtfpage.toml", config);
        let run = scratch.run("paginate in -o out --manifest m.json").exits(1);
        run.says("WARNING: [config-control-character] ").says(place).says("single quotes");
        assert_eq!(scratch.json("m.json")["messages"][0]["code"], "config-control-character");
        scratch.run("measure in/a.rtf").exits(1).says(place);
        scratch.write("rtfpage.toml", config.replace('"', "'"));
        scratch.run("check in").clean();
    }
    scratch.write("rtfpage.toml", "continued-below = '''Two\nlines'''");
    scratch.run("check in").clean();
}

#[test]
fn the_attribute_files_of_macos_are_no_reports() {
    let scratch = Scratch::with("demographics", &["in/a.rtf"]);
    for path in ["in/._a.rtf", "in/__MACOSX/._a.rtf"] {
        scratch.write(path, b"\x00\x05\x16\x07\x00\x02\x00\x00Mac OS X");
    }
    for input in ["in", "in/*.rtf", "in/._a.rtf in/a.rtf"] {
        scratch.run(&format!("paginate {input} -o out")).clean().prints("1 file: ");
    }
    scratch.run("diff in out").clean().prints("1 file: ");
    scratch.run("bundle in -o all.rtf").clean().prints("1 output");
}

#[cfg(unix)]
mod home {
    use regex::Regex;

    use super::*;
    use crate::support::command::BINARY;

    #[test]
    fn a_path_of_the_config_may_start_with_a_tilde() {
        let scratch = Scratch::with("empty", &["a.rtf"]);
        scratch.write("rtfpage.toml", "output = '~/final'");
        let mut command = scratch.command(BINARY);
        command.env("HOME", scratch.path("home")).args(["paginate", "a.rtf"]);
        Run::from(command.output().unwrap()).clean();
        assert_eq!(scratch.names("home"), ["final/a.rtf"]);
    }

    /// Without SAS, this quotes a path as the macro does, applies the macro's own substitutions, and
    /// gives the result to `sh`.
    #[test]
    fn the_sas_macros_substitutions_let_the_shell_expand_a_tilde_and_a_name() {
        let scratch = Scratch::with("empty", &["a.rtf"]);
        let source = scratch.run("sas-macro").stdout.replace("''", "'");
        let changes = Regex::new(r"prxchange\('s/(.*)/([^/]*)/', ").unwrap();
        assert_eq!(changes.find_iter(&source).count(), 2);
        let run = |path: &str| {
            let mut quoted = format!("'{}'", path.replace('\'', r"'\''"));
            for change in changes.captures_iter(&source) {
                quoted = Regex::new(&change[1]).unwrap().replace_all(&quoted, &change[2]).into();
            }
            let mut command = scratch.command("sh");
            command.env("HOME", scratch.path("my home")).env("STUDY", "s 1").env_remove("UNSET");
            command.args(["-c", &format!("\"$0\" paginate a.rtf -o {quoted}"), BINARY]);
            command.output().unwrap().status.success()
        };
        assert!(run("~/final/") && run("$STUDY/it's ~/$STUDY.$/") && !run("x$UNSET/"));
        let written = ["a.rtf", "my home/final/a.rtf", "s 1/it's ~/s 1.$/a.rtf"];
        assert_eq!(scratch.names(""), written);
    }
}

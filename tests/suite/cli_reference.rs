//! `self-test`, `sas-macro`, `completions`, `man`, `--help`, and the docs that must follow them.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use regex::Regex;
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::support::command::{BINARY, Run, Scratch};
use crate::support::fixture;

fn project_file(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn captures(pattern: &str, text: &str) -> BTreeSet<String> {
    Regex::new(pattern).unwrap().captures_iter(text).map(|found| found[1].into()).collect()
}

fn subcommands(scratch: &Scratch) -> BTreeSet<String> {
    let mut names = captures(r"(?m)^  ([a-z-]+)  ", &scratch.run("--help").stdout);
    assert!(names.remove("help") && names.len() >= 9, "{names:?}");
    names
}

fn flags(scratch: &Scratch, subcommand: &str) -> BTreeSet<String> {
    let help = scratch.run(&format!("{subcommand} --help")).stdout;
    captures(r"(?m)^  (?:-\w,|   ) --([a-z-]+)", &help)
}

#[test]
fn known_results_are_what_the_library_gives() {
    let known: Value = serde_json::from_str(&project_file("fixtures/self-test.json")).unwrap();
    let mut fresh = known.clone();
    for case in fresh.as_array_mut().unwrap() {
        let source = fixture(case["sample"].as_str().unwrap().trim_end_matches(".rtf"));
        let options = serde_json::from_value(case["options"].clone()).unwrap();
        let done = rtfpage::paginate(&source, &options).unwrap();
        assert!(done.rtf != source, "{case} tests nothing");
        case["pages_before"] = done.pages_before.into();
        case["pages_after"] = done.pages_after.into();
        case["sha256"] = sha256(&done.rtf).into();
    }
    if std::env::var_os("RTFPAGE_WRITE_FIXTURES").is_some() {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/self-test.json");
        fs::write(path, format!("{fresh:#}\n")).unwrap();
    } else {
        let remedy = "RTFPAGE_WRITE_FIXTURES=1 cargo test --test suite known_results";
        assert_eq!(known, fresh, "if the change is meant, run {remedy}");
    }
}

/// The hashes that `self-test` finds are in its record, in the order of the file.
fn write_known_commands(record: &str) {
    let path = "fixtures/self-test-commands.json";
    let mut commands: Value = serde_json::from_str(&project_file(path)).unwrap();
    let found = Regex::new(r"(?m)^  \w+  \S+ has the known SHA-256: (\w+)$").unwrap();
    let mut hashes = found.captures_iter(record);
    let files = commands.as_array_mut().unwrap().iter_mut().filter_map(|it| it.get_mut("writes"));
    for known in files.flat_map(|files| files.as_object_mut().unwrap().values_mut()) {
        *known = hashes.next().unwrap()[1].into();
        assert_ne!(known, "none", "{record}");
    }
    fs::write(Path::new(env!("CARGO_MANIFEST_DIR")).join(path), format!("{commands:#}\n")).unwrap();
}

#[test]
fn self_test_gets_its_known_results_and_leaves_no_files() {
    let scratch = Scratch::with("empty", &[]);
    scratch.write("rtfpage.toml", "max-rows = 3");
    // Its commands run in a folder below this config file, and must not heed it.
    let mut command = scratch.command(BINARY);
    let run = command.arg("self-test").env("TMPDIR", scratch.path("")).output().unwrap();
    let run = Run::from(run);
    if std::env::var_os("RTFPAGE_WRITE_FIXTURES").is_some() {
        return write_known_commands(&run.stdout);
    }
    for name in ["pdf", "bundle", "diff", "docx", "extract", "deliver"] {
        assert!(run.stdout.contains(&format!("\nrtfpage {name} ")), "{name}");
    }
    let run = run.clean().prints("Result: PASS, 64 of 64 checks");
    let run = run.prints(env!("CARGO_PKG_VERSION")).prints(&sha256(&fs::read(BINARY).unwrap()));
    assert!(!run.stdout.contains("FAIL"));
    assert_eq!(scratch.names(""), ["rtfpage.toml"]);
}

#[test]
fn sas_macro_waits_echoes_passes_on_the_status_and_knows_noxcmd() {
    let source = Scratch::with("empty", &[]).run("sas-macro").clean().stdout;
    for part in [
        "%macro rtfpage(in=, out=, options=, exe=rtfpage, command=paginate, new=);",
        "%let _status = _rtfpage_status&sysindex;",
        "%if %length(%superq(_command)) = 0 %then",
        " wait shell status=&_status;",
        "%let rtfpage_rc = &&&_status;",
        "putlog _infile_;",
        "%let syscc = 8;",
        "= NOXCMD %then",
    ] {
        assert!(source.contains(part), "{part}");
    }
    assert!(source.is_ascii() && source.ends_with("%mend rtfpage;\n"));
    // An open quote or block would swallow the rest of the user's program.
    let code = Regex::new(r"(?s)/\*.*?\*/").unwrap().replace_all(&source, "");
    let code = Regex::new(r#"'[^'\n]*'|"[^"\n]*""#).unwrap().replace_all(&code, "");
    assert!(!code.contains(['\'', '"']));
    for (open, close) in [("(", ")"), ("%do;", "%end;"), (" do", " end;"), ("data _null_;", "run;")]
    {
        let opened = code.matches(open).count() - code.matches(&format!("{open}ne")).count();
        assert_eq!(opened, code.matches(close).count(), "{open}");
    }
}

/// The macro tells rtfpage's exit code 1 from that of `cmd.exe` by a line of the output.
#[test]
fn the_version_is_the_line_that_the_sas_macro_looks_for() {
    let scratch = Scratch::with("empty", &[]);
    let source = scratch.run("sas-macro").prints("(&rtfpage_rc = 1 and &_started = 1)").stdout;
    assert_eq!(source.matches("quoted[1], '--version ").count(), 2, "on Windows and on UNIX");
    let start = captures(r"index\(_infile_, '(.*)'\) = 1", &source).pop_first().unwrap();
    assert!(scratch.run("--version").clean().stdout.starts_with(&start));
}

#[test]
fn help_man_page_and_completions_cover_every_command() {
    let scratch = Scratch::with("empty", &[]);
    scratch.run("--version").clean().prints(concat!("rtfpage ", env!("CARGO_PKG_VERSION")));
    let man = scratch.run("man").exits(0).prints(".TH rtfpage 1").stdout.replace(r"\-", "-");
    let shells = ["bash", "zsh", "fish", "powershell"];
    let scripts = shells.map(|shell| scratch.run(&format!("completions {shell}")).exits(0).stdout);
    for name in subcommands(&scratch) {
        let run = scratch.run(&format!("{name} --help")).exits(0).prints("Example");
        run.prints(&format!("\n  rtfpage {name} "));
        for flag in flags(&scratch, &name) {
            assert!(man.contains(&format!("--{flag}")), "{flag}");
            assert!(scripts.iter().all(|script| script.contains(&flag) && script.contains(&name)));
        }
    }
}

#[test]
fn docs_list_every_command_flag_and_config_key() {
    let scratch = Scratch::with("deviations", &["a.rtf"]);
    let (docs, commands) =
        (project_file("docs/reference/options.md"), project_file("docs/reference/commands.md"));
    let names = subcommands(&scratch);
    assert_eq!(captures(r"(?m)^\| `rtfpage ([a-z-]+)", &commands), names);
    let mut all: BTreeSet<_> = names.iter().flat_map(|name| flags(&scratch, name)).collect();
    all.remove("help");
    assert_eq!(captures(r"(?m)^\| `(?:-\w, )?--([a-z-]+)", &docs), all);

    // The last column has an example for rtfpage.toml, or says that there is no such key.
    let rows = Regex::new(r"(?m)^\| `(?:-\w, )?--([a-z-]+).*\| ([^|]+) \|$").unwrap();
    for row in rows.captures_iter(&docs) {
        let example = row[2].trim_matches('`');
        if example == "none" {
            scratch.write("rtfpage.toml", format!("{} = 'x'", &row[1]));
            scratch.run("measure a.rtf").fails("config-unknown-key");
        } else if example.starts_with(&format!("deliver.{} = ", &row[1])) {
            scratch.write("rtfpage.toml", example);
            scratch.run("deliver missing.rtf -o out").says("[config-used]").fails("not-found");
        } else {
            assert!(example.starts_with(&format!("{} = ", &row[1])), "{example}");
            scratch.write("rtfpage.toml", example);
            let run = scratch.run("paginate missing.rtf --dry-run").says("[config-used]");
            assert!(run.stderr.contains("[not-found]") || &row[1] == "font-dir", "{run:?}");
        }
    }
    let options = serde_json::json!(rtfpage::Options::default());
    assert!(options.as_object().unwrap().keys().all(|key| all.contains(key)));
}

/// Every Rust file under a folder, without its unit tests.
fn rust_source(folder: &Path) -> String {
    let read = |path: std::path::PathBuf| match path.file_name().unwrap().to_str().unwrap() {
        "tests" | "tests.rs" => String::new(),
        _ if path.is_dir() => rust_source(&path),
        name if name.ends_with(".rs") => {
            let text = fs::read_to_string(&path).unwrap().replace('\r', "");
            text.split("#[cfg(test)]\nmod tests {").next().unwrap().into()
        }
        _ => String::new(),
    };
    fs::read_dir(folder).unwrap().map(|entry| read(entry.unwrap().path())).collect()
}

/// The names in the first column of a page's tables.
fn listed(docs: &str) -> BTreeSet<String> {
    captures(r"(?m)^\| `([a-z-]+)` \|", docs)
}

#[test]
fn docs_list_every_code_and_no_other() {
    let source = rust_source(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    let made = r#"(?:Error::new|(?:Message|Diagnostic)::(?:note|warning|error))\(\s*"([^"]+)""#;
    let mut codes = captures(made, &source);
    codes.extend(captures(
        r"OR: \[([a-z-]+)\]",
        &project_file("src/cli/commands/about/rtfpage.sas"),
    ));
    let docs = listed(&project_file("docs/reference/messages.md"));
    assert_eq!(codes.difference(&docs).collect::<Vec<_>>(), [""; 0], "not in the docs");
    assert_eq!(docs.difference(&codes).collect::<Vec<_>>(), [""; 0], "not in the source");
}

#[test]
fn docs_list_every_kind_of_splice_and_no_other() {
    let kinds =
        captures(r#"(?m)^    [A-Z]\w+ = "([a-z-]+)","#, &project_file("src/rtf/mark/mod.rs"));
    assert!(kinds.contains("break"));
    assert_eq!(listed(&project_file("docs/internals/marks.md")), kinds);
}

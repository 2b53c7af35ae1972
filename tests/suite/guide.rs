//! Runs the commands of each page in `docs/guide`, in order, and holds the page to their output.
//!
//! An output that ends in `...` is cut short. To write the outputs afresh:
//!
//!     RTFPAGE_WRITE_FIXTURES=1 cargo test --test suite guide

use std::fs;
use std::path::Path;

use regex::{Captures, Regex};

use crate::support::command::Scratch;

/// The words of a command line, of which one in double quotes may hold spaces.
fn arguments(line: &str) -> Vec<&str> {
    let pieces = line.split('"').enumerate();
    let words = pieces.flat_map(|(index, piece)| match index % 2 {
        0 => piece.split_whitespace().collect(),
        _ => vec![piece],
    });
    words.collect()
}

/// What a command prints, cut short where the guide's `shown` is.
fn output(scratch: &Scratch, command: &str, shown: &str) -> String {
    let run = scratch.run_args(arguments(command));
    assert!(run.code < 2, "{command}: {run:?}");
    let all = (run.stderr + &run.stdout).replace('\\', "/");
    // What is said of a PDF's fonts depends on those of the machine.
    let lines = all.trim_start().split_inclusive('\n').filter(|line| !line.contains("[font-"));
    // So does the verdict on a delivery, since a font that is not embedded is a finding.
    let is_verdict = |line: &&str| line.contains("review.html");
    let verdict = shown
        .split_inclusive('\n')
        .find(is_verdict)
        .filter(|_| all.contains("[font-not-embedded]"));
    let lines = lines.map(|line| verdict.filter(|_| is_verdict(&line)).unwrap_or(line));
    match shown.strip_suffix("...\n") {
        Some(start) => lines.take(start.lines().count()).chain(["...\n"]).collect(),
        None => lines.collect(),
    }
}

#[test]
fn the_guide_shows_what_its_commands_print() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (scratch, fixtures) = (Scratch::with("empty", &[]), project.join("fixtures"));
    for entry in walkdir::WalkDir::new(&fixtures).into_iter().map(Result::unwrap) {
        if entry.file_type().is_file() {
            let name = entry.path().strip_prefix(&fixtures).unwrap();
            scratch.write(name, fs::read(entry.path()).unwrap());
        }
    }
    let transcript = Regex::new(r"(?m)^\$ rtfpage (.*)\n((?:(?:[^$`\n].*)?\n)*)").unwrap();
    let mut commands = 0;
    for entry in walkdir::WalkDir::new(project.join("docs/guide")).min_depth(1).sort_by_file_name()
    {
        let path = entry.unwrap().into_path();
        let page = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        commands += transcript.find_iter(&page).count();
        let fresh = transcript.replace_all(&page, |found: &Captures| {
            format!("$ rtfpage {}\n{}", &found[1], output(&scratch, &found[1], &found[2]))
        });
        if std::env::var_os("RTFPAGE_WRITE_FIXTURES").is_some() {
            fs::write(path, &*fresh).unwrap();
            continue;
        }
        let changed = page.lines().zip(fresh.lines()).find(|(shown, printed)| shown != printed);
        assert!(page == fresh, "{} and the program differ: {changed:#?}", path.display());
    }
    assert!(commands >= 20, "only {commands} commands were found");
}

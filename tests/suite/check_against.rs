//! `check --against`, for the manifest of each command and wherever the files have gone.

use std::fs;

use serde_json::json;

use crate::support::command::{BINARY, Run, Scratch};

fn study() -> Scratch {
    let scratch = Scratch::with("empty", &[]);
    for name in ["a", "b", "sub/c"] {
        scratch.write(format!("study/raw/{name}.rtf"), format!(r"{{\rtf1 Table 1 {name}\par}}"));
    }
    scratch
}

fn run_in(scratch: &Scratch, folder: &str, line: &str) -> Run {
    let mut command = scratch.command(BINARY);
    command.current_dir(scratch.path(folder)).args(line.split(' ')).output().unwrap().into()
}

/// Each finding as "changed final/a.rtf".
#[track_caller]
fn changes(scratch: &Scratch, folder: &str, line: &str) -> Vec<String> {
    let run = run_in(scratch, folder, &format!("check {line} --format json"));
    let found = Vec::from_iter(run.json()["findings"].as_array().unwrap().iter().map(|finding| {
        assert_eq!(finding["code"], "changed-since-manifest");
        let word = finding["message"].as_str().unwrap().split([' ', ':']).nth(3).unwrap();
        format!("{word} {}", finding["file"].as_str().unwrap().replace('\\', "/"))
    }));
    run.exits(i32::from(!found.is_empty()));
    found
}

const NONE: [&str; 0] = [];

#[test]
fn paginated_files_are_followed_to_a_copy_or_another_name() {
    let scratch = study();
    run_in(&scratch, "study", "paginate raw -o final --manifest m.json").clean();
    assert_eq!(changes(&scratch, "study", "final --against m.json"), NONE);
    assert_eq!(changes(&scratch, "study/final", "sub --against ../m.json"), NONE);
    for (name, bytes) in scratch.tree("study/final") {
        scratch.write(format!("sent/{name}"), bytes);
    }
    assert_eq!(changes(&scratch, ".", "sent --against study/m.json"), NONE);
    scratch.write("sent/a.rtf", r"{\rtf1 Edited\par}");
    fs::rename(scratch.path("sent/b.rtf"), scratch.path("sent/d.rtf")).unwrap();
    let found = changes(&scratch, ".", "sent --against study/m.json");
    assert_eq!(found, ["changed sent/a.rtf", "removed sent/b.rtf", "added sent/d.rtf"]);
    scratch.write("study/raw/b.rtf", r"{\rtf1 Run again\par}");
    assert_eq!(changes(&scratch, "study", "raw --against m.json"), ["changed raw/b.rtf"]);
    assert_eq!(changes(&scratch, "study", "final --against m.json"), NONE);
    fs::create_dir(scratch.path("none")).unwrap();
    assert_eq!(changes(&scratch, ".", "none --against study/m.json").len(), 3);
}

#[test]
fn pdfs_and_bundles_are_found_beside_their_reports_after_a_move() {
    let scratch = study();
    let [raw, pdf] = ["study/raw", "study/pdf"].map(|path| scratch.path(path));
    let (raw, pdf) = (raw.to_str().unwrap(), pdf.to_str().unwrap());
    assert!(scratch.run_args(["pdf", raw, "-o", pdf, "--manifest", "study/p.json"]).code < 2);
    run_in(&scratch, "study", "bundle raw -o all.rtf --manifest b.json").exits(1);
    fs::rename(scratch.path("study"), scratch.path("moved")).unwrap();
    for line in ["raw --against p.json", "pdf --against p.json", "raw --against b.json"] {
        assert_eq!(changes(&scratch, "moved", line), NONE, "{line}");
    }
    scratch.write("moved/pdf/a.pdf", "edited");
    scratch.write("moved/pdf/z.pdf", "new");
    let of_pdfs = ["changed moved/pdf/a.pdf", "added moved/pdf/z.pdf"];
    assert_eq!(changes(&scratch, ".", "moved/pdf --against moved/p.json"), of_pdfs);
    assert_eq!(changes(&scratch, ".", "moved/raw --against moved/p.json"), of_pdfs);
    fs::remove_file(scratch.path("moved/all.rtf")).unwrap();
    scratch.write("moved/raw/a.rtf", r"{\rtf1 Edited\par}");
    let found = changes(&scratch, ".", "moved/raw --against moved/b.json");
    assert_eq!(found, ["removed moved/all.rtf", "changed moved/raw/a.rtf"]);
}

#[test]
fn every_file_of_a_delivery_counts() {
    let scratch = study();
    scratch.write("out/all.pdf", "abc");
    run_in(&scratch, "out", "paginate ../study/raw -o rtf --manifest manifest.json").clean();
    let mut manifest = scratch.json("out/manifest.json");
    let hash = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    manifest["made"] = json!([{"file": "all.pdf", "sha256": hash}]);
    scratch.write("out/manifest.json", manifest.to_string());
    scratch.write("out/Thumbs.db", "");
    assert_eq!(changes(&scratch, ".", "out --against out/manifest.json"), NONE);
    scratch.write("out/all.pdf", "abd");
    scratch.write("out/notes/mine.txt", "");
    let found = changes(&scratch, ".", "out/rtf --against out/manifest.json");
    assert_eq!(found, ["changed out/all.pdf", "added out/notes/mine.txt"]);

    manifest["finished"] = json!(null);
    for text in [manifest.to_string(), "[1]".into(), "no JSON".into()] {
        scratch.write("m.json", text);
        scratch.run("check out --against m.json").fails("manifest-invalid");
    }
    scratch
        .run("check out --against out/manifest.json --log out/manifest.json")
        .fails("record-clash");
}

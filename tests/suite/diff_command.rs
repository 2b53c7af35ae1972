//! `rtfpage diff` and `rtfpage preview`, as a user runs them.

use serde_json::Value;

use crate::support::command::Scratch;
use crate::support::fixture;

/// Two folders with a report of each status.
fn delivery() -> Scratch {
    let scratch =
        Scratch::with("adverse-events", &["old/ae.rtf", "old/sub/same.RTF", "old/broken.rtf"]);
    scratch.run("paginate old -o new").clean();
    let edited = scratch.text("new/ae.rtf").replacen("Headache", "Migraine", 1);
    scratch.write("new/ae.rtf", edited);
    scratch.write("new/broken.rtf", r"{\rtf1 cut");
    scratch.write("old/gone.rtf", fixture("empty"));
    scratch.write("new/added.rtf", fixture("empty"));
    scratch.write("new/~$ae.rtf", "Word's owner file");
    scratch
}

#[test]
fn pagination_exits_0_and_a_changed_cell_exits_1() {
    let scratch = delivery();
    let same = scratch.run("diff old/sub/same.RTF new/sub/same.RTF").clean();
    same.prints(": same content, paginated differently\n").prints("Titles repeated");
    let changed = scratch.run("diff old/ae.rtf new/ae.rtf").exits(1);
    assert!(!changed.stdout.contains('\x1b'), "only a terminal gets colour");
    changed.prints(": 1 difference in content\n").prints(": Headache\n").prints(": Migraine\n");
    scratch.run("diff old/ae.rtf new/ae.rtf --ignore Headache|Migraine").clean();
}

#[test]
fn folders_are_compared_by_relative_path_and_a_bad_file_stops_no_other() {
    let run = delivery().run("diff old new").fails("truncated").says("new/broken.rtf");
    let verdicts: Vec<&str> = run.stdout.lines().filter(|line| !line.starts_with(' ')).collect();
    let expected = [
        "added.rtf: only in the new folder",
        "ae.rtf: 1 difference in content",
        "broken.rtf: could not be compared",
        "gone.rtf: only in the old folder",
        "sub/same.RTF: same content, paginated differently",
        "5 files: 1 with the same content, 3 different, 1 not compared",
    ];
    assert_eq!(verdicts, expected);
}

#[test]
fn a_file_on_one_side_only_is_a_difference() {
    let scratch = Scratch::with("demographics", &["a.rtf"]);
    scratch.run("paginate . -o out").clean();
    scratch.run("diff . out").clean().prints("1 file: 1 with the same content");
    scratch.write("b.rtf", fixture("demographics"));
    scratch.run("diff . out").exits(1).prints("b.rtf: only in the old folder");
}

/// The names and types of all fields, which a later release must still write.
fn shape(value: &Value, path: &str, fields: &mut Vec<(String, std::mem::Discriminant<Value>)>) {
    fields.push((path.into(), std::mem::discriminant(value)));
    match value {
        Value::Object(map) => {
            map.iter().for_each(|(key, v)| shape(v, &format!("{path}.{key}"), fields))
        }
        Value::Array(items) => items.iter().for_each(|item| shape(item, path, fields)),
        _ => {}
    }
}

#[test]
fn json_keeps_every_field_of_version_1() {
    let json = delivery().run("diff old new --format json").exits(2).json();
    let frozen: Value =
        serde_json::from_str(include_str!("../../fixtures/formats/diff-v1.json")).unwrap();
    let statuses = |json: &Value| -> Vec<Value> {
        json["files"].as_array().unwrap().iter().map(|file| file["status"].clone()).collect()
    };
    assert_eq!((&json["version"], &json["same"]), (&1.into(), &false.into()));
    assert_eq!(statuses(&json), statuses(&frozen));
    let (mut written, mut promised) = (Vec::new(), Vec::new());
    shape(&json, "", &mut written);
    shape(&frozen, "", &mut promised);
    promised.retain(|field| !written.contains(field));
    assert_eq!(promised, []);
}

#[test]
fn html_has_the_verdict_and_an_entry_for_each_file() {
    let scratch = delivery();
    scratch.run("diff old new --html review.html").exits(2);
    let html = scratch.text("review.html");
    assert!(html.contains("<h1>differences in 4 of 5 files</h1>"));
    assert_eq!(html.matches("<button data-status=").count(), 5);
    scratch.run("preview old/ae.rtf -o ae.html").clean().prints("3 pages, 2 spills");
    assert!(scratch.text("ae.html").contains("Headache"));
}

#[test]
fn mistakes_are_refused_and_no_input_is_overwritten() {
    let scratch = delivery();
    let before = scratch.tree(".");
    scratch.run("diff old new/ae.rtf").fails("usage");
    scratch.run("diff old/ae.rtf missing.rtf").fails("not-found");
    scratch
        .run("diff new/broken.rtf old/ae.rtf --html x.html")
        .fails("truncated")
        .says("new/broken.rtf");
    scratch.run("diff old/ae.rtf new/ae.rtf --html new/ae.rtf").fails("overwrites-input");
    scratch.run("preview old/ae.rtf -o old/ae.rtf").fails("overwrites-input");
    scratch.run("diff old/ae.rtf new/ae.rtf --html old/gone.rtf").fails("record-clash");
    scratch.run("preview old/ae.rtf -o old/sub/same.RTF").fails("record-clash");
    scratch.run("preview old/ae.rtf -o rtfpage.toml").fails("record-clash");
    assert!(scratch.tree(".") == before);
}

#[test]
fn exclude_leaves_out_files_of_either_side_and_folders() {
    let scratch = delivery();
    let files = "--exclude a*.rtf --exclude broken.rtf --exclude gone.rtf";
    scratch.run(&format!("diff old new {files}")).clean().prints("1 file: 1 with the same");
    scratch.run(&format!("diff old new {files} --exclude sub")).fails("no-reports");
}

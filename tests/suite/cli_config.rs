//! `rtfpage.toml`, the manifest and the log.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::cli_reference::sha256;
use crate::support::command::Scratch;
use crate::support::fixture;

const FROZEN_CONFIG: &str = include_str!("../../fixtures/formats/config-v1.toml");
const FROZEN_MANIFEST: &str = include_str!("../../fixtures/formats/manifest-v1.json");

/// The options that each file of the run got, by the manifest.
fn options(scratch: &Scratch, args: &str) -> Vec<Value> {
    scratch.run(&format!("paginate -o out/ --manifest m.json {args}")).clean();
    let manifest = scratch.json("m.json");
    let of =
        |file: &Value| if file["options"].is_null() { &manifest } else { file }["options"].clone();
    manifest["files"].as_array().unwrap().iter().map(of).collect()
}

#[test]
fn the_nearest_config_applies_then_its_overrides_then_the_flags() {
    let paths = ["s/a.rtf", "s/l_1.rtf", "s/listings/b.rtf", "s/own/c.rtf", "s/skip/d.rtf"];
    let scratch = Scratch::with("empty", &paths);
    scratch.write(
        "rtfpage.toml",
        "max-rows = 10\nexclude = 'skip'
        [[override]]\nfiles = ['L_*.rtf', 's/listings']\nmax-rows = 20
        [[override]]\nfiles = 'b.rtf'\nmax-rows = 30",
    );
    scratch.write("s/own/rtfpage.toml", "min-rows = 4");
    scratch.write("other.toml", "max-rows = 7");
    let caps =
        |args| -> Value { options(&scratch, args).iter().map(|o| o["max-rows"].clone()).collect() };
    assert_eq!(caps("s"), json!([10, 20, 30, null]));
    assert_eq!(caps("s --max-rows 5"), json!([5, 5, 5, 5]));
    assert_eq!(caps("s --config other.toml"), json!([7, 7, 7, 7, 7]));
    assert_eq!(caps("s/l_1.rtf --no-config"), json!([null]));
    assert_eq!(caps("s/skip/d.rtf"), json!([10]));
    let run = scratch.run("check s").clean().says("s/own/rtfpage.toml: using");
    assert_eq!(run.stderr.matches("NOTE: [config-used]").count(), 2);
    scratch.run("check s --config missing.toml").fails("not-found");
}

#[test]
fn a_config_gives_the_bytes_that_its_flags_give() {
    let scratch = Scratch::with("adverse-events", &["a.rtf"]);
    scratch.run("paginate a.rtf -o flags.rtf --max-rows 8 --continued suite").clean();
    scratch.write("rtfpage.toml", "max-rows = 8\ncontinued = 'suite'");
    scratch.run("paginate a.rtf -o config.rtf").clean();
    scratch.run("paginate a.rtf -o plain.rtf --no-config").clean();
    assert!(scratch.read("flags.rtf") == scratch.read("config.rtf"));
    assert!(scratch.read("flags.rtf") != scratch.read("plain.rtf"));
}

#[test]
fn a_flag_takes_back_what_the_config_sets() {
    let scratch = Scratch::with("empty", &["a.rtf"]);
    let defaults = options(&scratch, "a.rtf");
    scratch.write(
        "rtfpage.toml",
        "reflow = true\nhanging-indent = true\nalign-decimals = true\ntitles = 1\nmax-rows = 5
        no-continued = true\npage-token = 'x'\ndry-run = true\nin-place = true",
    );
    let flags = "a.rtf --reflow=false --hanging-indent=false --align-decimals=false --titles auto \
        --max-rows none --continued (continued) --page-token= --dry-run=false";
    assert_eq!(options(&scratch, flags), defaults);
    scratch.run("paginate a.rtf --in-place=false --dry-run=false").fails("usage");
}

#[test]
fn wording_a_label_undoes_no_continued_only_from_a_lower_source() {
    let scratch = Scratch::with("empty", &["a.rtf"]);
    for (config, flags, is_off) in [
        ("no-continued = true\ncontinued = 'x'", "", true),
        ("no-continued = true\n[[override]]\nfiles = 'a.rtf'\ncontinued = 'x'", "", false),
        ("continued = 'x'", "--no-continued", true),
        ("", "--no-continued --continued x", true),
    ] {
        scratch.write("rtfpage.toml", config);
        assert_eq!(
            options(&scratch, &format!("a.rtf {flags}"))[0]["no-continued"],
            is_off,
            "{config}"
        );
    }
}

#[test]
fn words_are_read_in_any_letter_case() {
    let scratch = Scratch::with("empty", &["a.rtf"]);
    let words = "fit=Word break=SECTION reflow=True titles=Auto max-rows=NONE page-by=None \
        group-by=AUTO key-columns=None hanging-indent=TRUE align-decimals=False slack=2MM";
    let flags = |words: &str| format!("a.rtf --{}", words.replace(' ', " --"));
    let expected = options(&scratch, &flags(&words.to_lowercase()));
    assert_eq!(options(&scratch, &flags(words)), expected);
    scratch.write("rtfpage.toml", words.replace('=', "='").replace(' ', "'\n") + "'");
    assert_eq!(options(&scratch, "a.rtf"), expected);

    // Texts and headings are no words, and neither is an item of a list.
    scratch.write("rtfpage.toml", "continued = 'None'\nkey-columns = ['None', 'Age, years']");
    let kept = options(&scratch, "a.rtf --dry-run=FALSE --in-place=False").remove(0);
    assert_eq!(
        json!([kept["continued"], kept["key-columns"]]),
        json!(["None", ["None", "Age, years"]])
    );

    let measured = scratch.run("measure a.rtf --format JSON --renderer LibreOffice").json();
    assert_eq!(measured["renderer"], "libreoffice");
    scratch.run("inspect a.rtf --no-config --format Json").clean().prints("\"pages\"");
    scratch.run("completions PowerShell").exits(0).prints("paginate");
}

#[test]
fn a_length_acts_as_the_manifest_records_it() {
    use rtfpage::definition::{DEFINITIONS, Layer, RawValue};
    let (mut layer, mut given) = (Layer::default(), rtfpage::Options::default());
    let slack = DEFINITIONS.iter().find(|option| option.name == "slack").unwrap();
    layer.set(slack, RawValue::One("3mm")).unwrap();
    layer.apply(&mut given);
    let recorded: rtfpage::Options = serde_json::from_value(json!(given)).unwrap();
    assert_eq!((given.slack, given.slack.points()), (recorded.slack, 8.5));
}

#[test]
fn paths_in_a_config_are_relative_to_it() {
    let scratch = Scratch::with("adverse-events", &["study/raw/a.rtf"]);
    scratch.write("study/rtfpage.toml", "output = 'final'\nlog = 'final/run.log'");
    scratch.run("paginate study/raw/a.rtf").clean();
    assert_eq!(scratch.names("study/final"), ["a.rtf", "run.log"]);
    assert!(scratch.text("study/final/run.log").starts_with("NOTE: [config-used]"));
    scratch.write("study/rtfpage.toml", "font-dir = 'fonts'");
    scratch.write("study/fonts/readme.txt", "");
    scratch.run("measure study/raw/a.rtf").fails("font-dir-empty");
}

#[test]
fn a_mistake_names_its_line_and_stops_the_whole_run() {
    let scratch = Scratch::with("adverse-events", &["in/a.rtf", "in/z/b.rtf"]);
    for (text, code, place) in [
        ("\nmax_rows = 3", "config-unknown-key", "line 2: `max_rows` is not a key; a similar"),
        ("[[override]]\nfiles = 'x'\nfonts = 1", "config-unknown-key", "line 3"),
        ("[paginate]\nreflow = true", "config-unknown-key", "line 1"),
        ("reflow = true\r\nmax-rows = 0", "config-invalid", "line 2"),
        ("[[override]]\nfiles = 'x'\nbreak-before = '('", "config-invalid", "line 3"),
        ("[[override]]\nfiles = 'x'\njobs = 2", "config-invalid", "line 3"),
        ("\n[[override]]\nreflow = true", "config-invalid", "line 3"),
        ("fit = 'tight'", "config-invalid", "line 1"),
        ("continued = false", "config-invalid", "line 1"),
        ("note-when = ['a', 'b']", "config-invalid", "line 1"),
        ("in-place = true\noutput = 'x'", "config-invalid", "line 2"),
        ("\n\nfont-dir = \"C:\\windows\"", "config-invalid", "line 3"),
    ] {
        scratch.write("in/z/rtfpage.toml", text);
        let run = scratch.run("paginate in -o out --log run.log").fails(code);
        assert_eq!(run.says(&format!("z/rtfpage.toml: {place}")).stderr, scratch.text("run.log"));
    }
    assert!(!scratch.path("out").exists());
}

#[test]
fn a_config_saved_by_notepad_works() {
    let scratch = Scratch::with("empty", &["a.rtf"]);
    let text = "\u{feff}# é\r\ncontinued = \"（続き）\"\r\n";
    let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    let (little, big) = (utf16(u16::to_le_bytes), utf16(u16::to_be_bytes));
    for bytes in [text.as_bytes(), &little, &big, &little[2..], &big[2..]] {
        scratch.write("rtfpage.toml", bytes);
        assert_eq!(options(&scratch, "a.rtf")[0]["continued"], "（続き）");
    }
    scratch.write("rtfpage.toml", b"\ncontinued = '\xe9'");
    scratch.run("check a.rtf").fails("not-unicode").says("line 2");
}

#[test]
fn manifest_and_log_record_the_run_without_cell_text() {
    let scratch = Scratch::with("deviations", &["in/a.rtf"]);
    scratch.write("in/b.rtf", "");
    scratch.write("in/c.rtf", r"{\rtf1{\fonttbl{\f0 Company Sans;}}\f0 Secret\par}");
    let run =
        scratch.run("paginate in gone/* -o out --manifest out/m.json --log out/l.log").exits(2);
    let (manifest, log) = (scratch.json("out/m.json"), scratch.text("out/l.log"));
    let lines = |text: &str| text.lines().map(String::from).collect::<BTreeSet<_>>();
    assert_eq!(lines(&log), lines(&(run.stdout + &run.stderr)));
    assert_eq!(manifest["tool_version"], env!("CARGO_PKG_VERSION"));
    assert!(chrono::DateTime::parse_from_rfc3339(manifest["finished"].as_str().unwrap()).is_ok());
    assert_eq!(manifest["messages"][0]["code"], "not-found");

    let [good, bad, doubtful] = &manifest["files"].as_array().unwrap()[..] else { panic!() };
    let expected = rtfpage::paginate(fixture("deviations"), &Default::default()).unwrap();
    assert_eq!(good["input_sha256"], sha256(&fixture("deviations")));
    assert_eq!(good["output_sha256"], sha256(&scratch.read("out/a.rtf")));
    assert_eq!(good["pages_before"], expected.pages_before);
    assert_eq!(good["pages_after"], expected.pages_after);
    assert_eq!(good["changes"], json!(expected.changes));
    let verdict =
        |file: &Value| json!([file["status"], file["verification"], file["messages"][0]["code"]]);
    assert_eq!(verdict(good), json!(["paginated", "passed", null]));
    assert_eq!(verdict(bad), json!(["failed", "not-run", "not-rtf"]));
    assert_eq!(verdict(doubtful), json!(["unchanged", "passed", "unknown-font"]));

    let records = format!("{manifest}{log}");
    let rows = scratch.run("measure in/a.rtf --format json").json()["rows"].take();
    // The heading of a column that was filled in is the one text of the report that is named.
    let key = json!({"role": "key", "column": 2, "heading": "Subject", "standing": "inferred"});
    assert!(good["written"].as_array().unwrap().contains(&key), "{}", good["written"]);
    assert!(log.contains("filled in Site (inferred), Subject (inferred)"), "{log}");
    let cells =
        rows.as_array().unwrap()[1..].iter().flat_map(|row| row["cells"].as_array().unwrap());
    let texts = cells.filter_map(|cell| cell["lines"][0].as_str()).filter(|text| text.len() > 6);
    assert!(texts.chain(["Secret"]).all(|text| !records.contains(text)));
}

#[test]
fn a_record_that_cannot_be_written_stops_the_run_first() {
    let scratch = Scratch::with("deviations", &["in/a.rtf"]);
    for flag in ["--manifest", "--log"] {
        scratch.run(&format!("paginate in --in-place {flag} in")).fails("write-failed");
    }
    assert!(scratch.read("in/a.rtf") == fixture("deviations"));
}

/// Every field of `frozen` is in `fresh` with the same type.
fn assert_has_shape(fresh: &Value, frozen: &Value, path: &str) {
    use std::mem::discriminant;
    assert_eq!(discriminant(fresh), discriminant(frozen), "{path}");
    // Which splices a file needs depends on the layout.
    for (key, value) in frozen.as_object().into_iter().flatten().filter(|_| path != "changes") {
        assert_has_shape(fresh.get(key).unwrap_or_else(|| panic!("no {key}")), value, key);
    }
    for (fresh, frozen) in
        fresh.as_array().into_iter().flatten().zip(frozen.as_array().into_iter().flatten())
    {
        assert_has_shape(fresh, frozen, path);
    }
}

#[test]
fn the_frozen_config_gives_the_frozen_manifest() {
    let scratch = Scratch::with("deviations", &["raw/listings/a.rtf", "raw/old/a.rtf"]);
    scratch.write("raw/t_cut.rtf", r"{\rtf1 ");
    scratch.write("rtfpage.toml", FROZEN_CONFIG);
    scratch.run("paginate raw").fails("truncated");
    assert_eq!(scratch.names("final"), ["listings/a.rtf", "manifest.json", "rtfpage.log"]);
    let fresh = scratch.json("final/manifest.json");
    let frozen: Value = serde_json::from_str(FROZEN_MANIFEST).unwrap();
    assert_has_shape(&fresh, &frozen, "");
    for pointer in ["/version", "/files/0/status", "/files/1/status", "/files/1/input_sha256"] {
        assert_eq!(fresh.pointer(pointer), frozen.pointer(pointer), "{pointer}");
    }
    for options in ["/options", "/files/0/options"] {
        for (key, value) in frozen.pointer(options).unwrap().as_object().unwrap() {
            assert_eq!(&fresh.pointer(options).unwrap()[key], value, "{key}");
        }
    }
}

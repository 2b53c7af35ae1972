//! `--write-list` on a list that the user has edited.

use crate::support::command::{Run, Scratch};

fn folder() -> Scratch {
    let scratch = Scratch::with("empty", &[]);
    for (name, title) in [("a", "Table 1 Age"), ("b", "Table 2 Sex"), ("c", "Table 3 =Dose; mg")] {
        scratch.write(format!("in/{name}.rtf"), format!(r"{{\rtf1 {title}\par}}"));
    }
    scratch
}

fn merge(scratch: &Scratch, list: impl AsRef<[u8]>) -> Run {
    scratch.write("list.csv", list);
    scratch.run("bundle in --write-list list.csv")
}

#[test]
fn edits_order_and_other_columns_stay_and_new_outputs_are_added() {
    let scratch = folder();
    let edited = "Study 301;;;\r\nOwner;Title;File;Note\r\n\
        Ann;Mine;B;\"two\nlines\"\r\n;;;\r\nBo;;a.rtf;=1+1\r\n;Planned;;\r\n";
    merge(&scratch, edited).clean().prints("3 outputs listed; added c.rtf\n");
    let merged = format!("{edited};\"'=Dose; mg\";c.rtf;\r\n");
    assert_eq!(scratch.text("list.csv"), merged);
    scratch.run("bundle in --write-list list.csv").clean().prints("3 outputs listed\n");
    assert_eq!(scratch.text("list.csv"), merged);
    assert!(!scratch.path("list.csv.bak").exists());
}

#[test]
fn an_output_that_has_vanished_is_named_and_keeps_its_row() {
    let scratch = folder();
    let run = merge(&scratch, "file,title\nc,\ngone.rtf,Mine\na,").exits(1);
    run.says("WARNING: [listed-file-missing] list.csv: line 3: gone.rtf ");
    assert_eq!(scratch.text("list.csv"), "file,title\nc,\ngone.rtf,Mine\na,\nb.rtf,Sex\n");
}

#[test]
fn the_list_keeps_its_encoding_and_line_ends() {
    let scratch = folder();
    let forms: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r").into(),
        |text| encoding_rs::WINDOWS_1252.encode(&text.replace('\n', "\r\n")).0.into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let edited = "file\ttitle\nc\tGröße\na\t\n";
    for form in forms {
        merge(&scratch, form(edited)).clean();
        assert_eq!(scratch.read("list.csv"), form(&format!("{edited}b.rtf\tSex\n")));
    }
    assert!(!scratch.path("list.csv.bak").exists());
}

#[test]
fn a_list_that_must_be_written_afresh_is_kept_and_no_backup_is_overwritten() {
    let scratch = folder();
    scratch.write("in/b.rtf", r"{\rtf1 Table 2 \u8805?65\par}");
    merge(&scratch, "Datei\nmine").clean().says("[list-replaced]");
    let legacy = b"file,title\r\na,Gr\xf6\xdfe\r\nc,\r\n";
    merge(&scratch, legacy).clean().says("list.csv.2.bak");
    assert_eq!(scratch.text("list.csv"), "\u{feff}file,title\na,Größe\nc,\nb.rtf,≥65\n");
    assert_eq!(scratch.text("list.csv.bak"), "Datei\nmine");
    assert_eq!(scratch.read("list.csv.2.bak"), legacy);
}

#[test]
fn no_row_is_added_inside_an_open_quote() {
    let (scratch, broken) = (folder(), "file,title\na,\"Age\n");
    merge(&scratch, broken).fails("list-invalid");
    assert_eq!(scratch.text("list.csv"), broken);
}

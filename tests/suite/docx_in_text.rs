//! `docx --in-text`: each table once, under its own caption, in the writer's styles.

use rayon::prelude::*;
use regex::Regex;
use rtfpage::{Options, Template};

use crate::extract::{heading, row};
use crate::support::command::Scratch;
use crate::support::docx::assert_valid;
use crate::support::in_text::{
    Line, NAMESPACE, PAPER, convert, house_template, lines, part, template,
};
use crate::support::{corpus, fixture, fixture_folder, sample};

/// A page with centred titles, a table and footnotes.
fn page(titles: &[&str], table: &[String], footnotes: &[&str]) -> String {
    let titles = titles.iter().map(|title| format!(r"\pard\qc{{\b {title}}}\par"));
    let footnotes = footnotes.iter().map(|note| format!(r"\pard {note}\par"));
    String::from_iter(titles.chain(table.iter().cloned()).chain(footnotes))
}

fn report(pages: &[String]) -> Vec<u8> {
    let fonts = r"{\fonttbl{\f0 Arial;}{\f1\fcharset2 Symbol;}}";
    format!(r"{{\rtf1{fonts}\fs18 {}}}", pages.join(r"\page")).into()
}

fn read(rtf: &[u8]) -> Vec<Line> {
    lines(&convert(rtf, false, None).bytes)
}

fn texts(rtf: &[u8]) -> Vec<String> {
    read(rtf).iter().map(Line::text).collect()
}

fn case(name: &str) -> Vec<u8> {
    std::fs::read(fixture_folder().join(format!("../cases/{name}.rtf"))).unwrap()
}

/// The numbers that a pattern captures in some XML.
fn numbers(xml: &str, pattern: &str) -> Vec<i32> {
    let pattern = Regex::new(pattern).unwrap();
    pattern.captures_iter(xml).map(|found| found[1].parse().unwrap()).collect()
}

fn table_width(docx: &[u8]) -> i32 {
    numbers(&part(docx, "document"), r#"gridCol w:w="(\d+)""#).iter().sum()
}

#[test]
fn each_by_group_keeps_its_own_line_counts_and_notes() {
    let group = |site: &str, count: &str, notes: &[&str]| {
        let titles = ["Protocol: 301", "Population: Safety", "Table 14.1", "Ages", site];
        page(
            &titles,
            &[heading(&["Group", count]), row(&["Young", "3"]), row(&["Old", "4"])],
            notes,
        )
    };
    let stamp = "Program: t_age.sas  Run: 14MAR2026 09:26";
    let rtf = report(&[
        group("Site=101", "All (N=7)", &["Note: In years.", "[a] Closed early.", stamp]),
        group("Site=102", "All (N=9)", &["Note: In years.", stamp]),
    ]);
    #[rustfmt::skip]
    assert_eq!(texts(&rtf), [
        "Table 14.1 Ages", "Population: Safety",
        "Site=101", "Group|All (N=7)", "Young|3", "Old|4", "[a] Closed early.",
        "Site=102", "Group|All (N=9)", "Young|3", "Old|4", "Note: In years.",
    ]);
}

#[test]
fn pages_are_joined_unless_a_marker_changes_its_meaning() {
    let pages = |second_note: &str| {
        let of = |number: u8, rows: [&str; 2], note: &str| {
            let table = [heading(&["Term", "n"]), row(&[rows[0], "1"]), row(&[rows[1], "2"])];
            page(&[&format!(r"Table 2 Events\tab Page {number} of 2")], &table, &[note])
        };
        texts(&report(&[
            of(1, ["Ache [a]", "Burn"], "[a] Mild."),
            of(2, ["Cut", "Dent"], second_note),
        ]))
    };
    let (first, second) = ("Table 2 Events;Term|n;Ache [a]|1;Burn|2", "Cut|1;Dent|2");
    assert_eq!(pages("[b] Fatal.").join(";"), format!("{first};{second};[a] Mild.;[b] Fatal."));
    assert_eq!(
        pages("[a] Fatal.").join(";"),
        format!("{first};[a] Mild.;Term|n;{second};[a] Fatal.")
    );
}

/// The lines of pages that have these titles and footnotes around a small table.
fn around_tables(pages: &[(&[&str], &[&str])]) -> String {
    let of = |(number, (titles, notes)): (usize, &(&[&str], &[&str]))| {
        let rows = ["Ache", "Burn"].map(|term| row(&[&format!("{term}{number}"), "1"]));
        page(titles, &[&[heading(&["Term", "n"])], &rows[..]].concat(), notes)
    };
    let found = read(&report(&Vec::from_iter(pages.iter().enumerate().map(of))));
    Vec::from_iter(found.iter().filter(|line| !line.is_body_row()).map(Line::text)).join(";")
}

#[test]
fn a_note_that_another_replaces_stays_under_its_own_rows() {
    let notes = |first, second| around_tables(&[(&["Table 1"], first), (&["Table 1"], second)]);
    assert_eq!(notes(&["p = 0.03"], &["p = 0.41"]), "Table 1;Term|n;p = 0.03;Term|n;p = 0.41");
    assert_eq!(notes(&["In days."], &["In days.", "End."]), "Table 1;Term|n;In days.;End.");
    assert_eq!(
        notes(&["Odds:", "1.5"], &["Risk:", "1.5"]),
        "Table 1;Term|n;Odds:;1.5;Term|n;Risk:;1.5"
    );
}

#[test]
fn a_by_line_is_no_run_stamp() {
    let (first, second) = ("Run date: 13MAR2026", "Run date: 15MAR2026");
    assert_eq!(
        around_tables(&[(&["Table 1 Assays", first], &[]), (&["Table 1 Assays", second], &[])]),
        format!("Table 1 Assays;{first};Term|n;{second};Term|n")
    );
}

#[test]
fn only_a_name_is_taken_for_a_running_head_by_its_place() {
    let titles = |titles| around_tables(&[(titles, &[])]);
    assert_eq!(
        titles(&["Acme Pharma", "Males only", "Unblinded", "Confidential", "Table 1", "Events"]),
        "Table 1 Events;Males only;Unblinded;Term|n"
    );
    assert_eq!(titles(&["Events", "Confidential", "Table 1"]), "Table 1;Events;Term|n");
    assert_eq!(
        titles(&["DRAFT 14MAR2026 09:26", "Table 1 Events"]),
        "Table 1 Events;DRAFT 14MAR2026 09:26;Term|n"
    );
}

#[test]
fn an_output_with_no_table_has_its_own_caption_and_source() {
    let (table, none) = ([heading(&["A", "B"]), row(&["x", "1"])], "No deaths were reported.");
    let rtf = report(&[
        page(&["Table 14.1", "Events"], &table, &[]),
        page(&["Protocol 301", "Table 14.2", "Deaths", none], &[], &["In days.", "Program: t.sas"]),
        page(&["Listing 16.1", "Narratives"], &[], &["Subject 101 fell."]),
    ]);
    let found = lines(&convert(&rtf, true, None).bytes);
    #[rustfmt::skip]
    assert_eq!(Vec::from_iter(found[3..].iter().map(Line::text)), [
        "Source: Table 14.1",
        "Table 2 Deaths", none, "In days.", "Source: Table 14.2",
        "Listing 1 Narratives", "Subject 101 fell.", "Source: Listing 16.1",
    ]);
}

#[test]
fn the_footer_of_later_pages_is_kept_beside_that_of_the_first() {
    let footers = r"\titlepg{\footerf First.\par Both.\par}{\footer Both.\par Later.\par}";
    let table = page(&["Table 1"], &[heading(&["A", "B"]), row(&["x", "1"])], &[]);
    assert_eq!(texts(&report(&[format!("{footers}{table}")]))[3..], ["First.", "Both.", "Later."]);
}

#[test]
fn only_what_tells_of_the_run_leaves_a_footnote() {
    let notes = [
        "Note: Subject 101 died on 14MAR2026 09:26",
        "Data cut-off: 01MAR2026   Run: 14MAR2026 09:26",
        "Source: ADAE; Program: t_ae.sas",
    ];
    let found =
        texts(&report(&[page(&["Table 1"], &[heading(&["A", "B"]), row(&["x", "1"])], &notes)]));
    assert_eq!(found[3..], [notes[0], "Data cut-off: 01MAR2026", "Source: ADAE"]);
}

#[test]
fn scripts_and_signs_stay_in_a_house_font_and_users_text_stays_text() {
    let table = [
        heading(&[r"Area (m{\super 2})", "n"]),
        row(&[r"FEV{\dn4\fs12 1} {\f1 \'b3} 5", "<w:p> &"]),
    ];
    let rtf = report(&[page(&[r#"Table 1 "A" & B{\super a}"#], &table, &[r"{\super a} Note."])]);
    let found =
        lines(&convert(&rtf, false, Some(&Template::read(&house_template()).unwrap())).bytes);
    let texts: Vec<_> = found.iter().map(Line::text).collect();
    assert_eq!(texts[..2], [r#"Table 1 "A" & B^{a}"#, "Area (m^{2})|n"]);
    assert!(texts[2].starts_with("FEV_{1} ") && texts[2].ends_with(" 5|<w:p> &"), "{}", texts[2]);
    assert!(found[2].xml.contains(r#"w:ascii="Symbol""#) && texts[3] == "^{a} Note.");
}

#[test]
fn a_micro_sign_stays_small_in_a_style_of_capitals() {
    let mut house = Template::read(&house_template()).unwrap();
    house.use_style("caption", "Upper Case").unwrap();
    let table = [heading(&["A", "B"]), row(&["x", r"{\caps 9 \'b5g}"])];
    let rtf = report(&[page(&[r"Table 1 Dose 5 \'b5g"], &table, &[])]);
    let found = lines(&convert(&rtf, false, Some(&house)).bytes);
    assert!(found[0].xml.contains(r#"<w:caps w:val="0"/></w:rPr><w:t>µ</w:t>"#), "{found:?}");
    assert!(found[2].xml.contains("<w:r><w:t>µ</w:t></w:r><w:r><w:rPr><w:caps/>"), "{found:?}");
}

#[test]
fn a_blank_line_parts_a_footnote_from_the_next_table() {
    let of = |term, note| page(&["Table 1"], &[heading(&["A", "B"]), row(&[term, "1"])], &[note]);
    let docx = convert(&report(&[of("x", "p = 0.03"), of("y", "p = 0.41")]), false, None);
    let body = part(&docx.bytes, "document");
    let between = body.split("p = 0.03").nth(1).unwrap().split("<w:tbl>").next().unwrap();
    assert_eq!(between.matches("<w:p>").count(), 1);
}

#[test]
fn spaces_become_indents_and_word_keeps_the_rows_together() {
    let stubs = ["Age", "   18-64", r"\~\~\~>64", "      Frail"];
    let rows = stubs.map(|stub| row(&[stub, if stub == "Age" { "" } else { " 5" }]));
    let table = [&[heading(&["Item", "n"])], &rows[..]].concat();
    let found = read(&report(&[page(&["Table 1"], &table, &["Note: one.", "Note: two."])]));
    let indent = |line: &Line| (line.text(), numbers(&line.xml, r#"w:ind w:left="(\d+)""#));
    let expected =
        [("Age|", vec![]), ("18-64| 5", vec![180]), (">64| 5", vec![180]), ("Frail| 5", vec![360])];
    assert_eq!(
        Vec::from_iter(found[2..6].iter().map(indent)),
        expected.map(|(a, b)| (a.to_owned(), b))
    );
    let with = |name: &str| {
        String::from_iter(found.iter().map(|line| if line.xml.contains(name) { 'x' } else { '-' }))
    };
    assert_eq!(
        ["<w:tblHeader", "<w:cantSplit", "<w:keepNext"].map(with),
        ["-x------", "-xxxxx--", "xxx--xx-"]
    );
}

#[test]
fn a_row_that_may_be_taller_than_a_page_may_split() {
    let long = "word ".repeat(2000);
    let found = read(&report(&[page(&[], &[heading(&["ID", "Story"]), row(&["1", &long])], &[])]));
    assert!(found[0].xml.contains("cantSplit") && !found[1].xml.contains("cantSplit"));
}

#[test]
fn what_the_authors_pages_repeat_is_left_out() {
    for name in ["pages/restated-labels", "structure/tabulate-class-names", "reading/text-listing"]
    {
        assert_cells_agree_with_extract(name, &case(name));
    }
    let found = texts(&fixture("tagsets"));
    assert_eq!(found.iter().filter(|line| line.starts_with("Subject|")).count(), 1);
    assert!(!found.concat().contains("Continued"));
}

#[test]
fn panels_text_and_figures_keep_their_order() {
    let found = read(&fixture("panels"));
    let start = |line: &Line| String::from_iter(line.text().chars().take(11));
    let outline: Vec<_> = found.iter().filter(|line| !line.is_body_row()).map(start).collect();
    let expected = [
        "Table 14.2.",
        "Subject|1 h",
        "Subject|6 h",
        "The figure ",
        "[picture]",
        "Parameter|M",
        "The lower l",
    ];
    assert_eq!(outline, expected);
}

#[test]
fn a_caption_claims_no_line_that_heads_only_the_first_table() {
    let found = texts(&case("reading/table-taken-for-titles"));
    assert_eq!(found[..2], ["Spread of Yields", "Method"]);
}

#[test]
fn a_caption_does_not_name_the_first_page_alone_by_a_styleref() {
    assert_eq!(texts(&case("signs/styleref"))[..2], ["Listing for", "Subject 1001"]);
}

#[test]
fn headings_that_spaces_place_stay_over_their_columns() {
    let line = "                    ---- Placebo ----      ---- Active ----";
    let table =
        [format!(r"\pard {line}\par"), heading(&["Term", "n", "n"]), row(&["Ache", "1", "2"])];
    let docx = convert(&report(&[page(&["Table 3 Events"], &table, &[])]), false, None).bytes;
    assert_eq!(
        lines(&docx)[..2].iter().map(Line::text).collect::<Vec<_>>(),
        ["Table 3 Events", line]
    );
    assert_eq!(table_width(&docx), 6000);
}

#[test]
fn a_paginated_file_gives_the_bytes_of_its_original() {
    let mut options = Options::default();
    (options.max_rows, options.reflow, options.fit_columns) = (Some(7), true, true);
    ["demographics", "by-groups", "cut-every-ten-rows"].par_iter().for_each(|name| {
        let rtf = fixture(name);
        let paginated = rtfpage::paginate(&rtf, &options).unwrap().rtf;
        assert!(paginated != rtf, "{name}");
        assert!(convert(&paginated, true, None).bytes == convert(&rtf, true, None).bytes, "{name}");
    });
}

#[test]
fn word_numbers_the_captions_and_a_note_names_each_source() {
    let found = lines(&convert(&case("pages/numbers-per-table"), true, None).bytes);
    let outline: Vec<_> = found.iter().filter(|line| !line.is_row()).map(Line::text).collect();
    let note = "Note: invented data.";
    assert_eq!(
        outline,
        ["Table 1", note, "Source: Table 25.1", "Table 2", note, "Source: Table 25.2"]
    );
    let order = r#"bookmarkStart [^>]*"Table_25_1".*"begin".* SEQ Table \\\* ARABIC .*"separate".*>1<.*"end".*bookmarkEnd"#;
    assert!(Regex::new(order).unwrap().is_match(&found[0].xml), "{}", found[0].xml);
}

#[test]
fn a_number_that_was_a_field_stays_one() {
    let title = r"Table {\field{\*\fldinst SEQ Table}{\fldrslt}}. Wages";
    let found = read(&report(&[page(&[title], &[heading(&["A", "B"]), row(&["x", "1"])], &[])]));
    assert!(found[0].text() == "Table 1. Wages" && found[0].xml.contains("SEQ Table"), "{found:?}");
}

#[test]
fn a_template_gives_the_paper_and_the_styles_by_their_names() {
    let mut house = Template::read(&house_template()).unwrap();
    assert_eq!(
        lines(&convert(&fixture("demographics"), false, Some(&house)).bytes)[0].style,
        "Beschriftung"
    );
    for (ours, theirs) in
        [("caption", "table title"), ("cell", "House Cell"), ("table", "House Table")]
    {
        house.use_style(ours, theirs).unwrap();
    }
    let docx = convert(&fixture("demographics"), false, Some(&house));
    let (found, body) = (lines(&docx.bytes), part(&docx.bytes, "document"));
    assert_eq!(docx.diagnostics, []);
    assert_eq!([0, 1, 4].map(|line| &found[line].style[..]), ["T1", "TableHeader", "T2"]);
    assert_eq!(table_width(&docx.bytes), 11906 - 2 * 1417);
    assert!(
        body.contains(r#"<w:tblStyle w:val="T3"/>"#) && body.contains(r#"<w:pgSz w:w="11906""#)
    );
    // The type is the styles' alone, but the stub is not centred as the style is.
    assert!(!body.contains("<w:sz ") && !body.contains("<w:rFonts"));
    assert!(found[4].xml.contains(r#"<w:jc w:val="left"/>"#));
    assert!(
        part(&docx.bytes, "styles")
            .contains(r#"<w:name w:val="Table Header"/><w:basedOn w:val="T2"/>"#)
    );
}

#[test]
fn a_table_that_cannot_fit_is_said_to_and_keeps_its_type() {
    let wide = |count: usize| {
        let edges: String = (1..=count).map(|cell| format!(r"\cellx{}", cell * 1500)).collect();
        let row = |text: &str| {
            format!(r"\trowd{edges}{}\row", format!(r"\pard\intbl {text}\cell").repeat(count))
        };
        convert(&report(&[row("Dose") + &row("123.45 (67.89)").repeat(3)]), false, None)
    };
    let (fits, too_wide) = (wide(6), wide(12));
    assert!(fits.diagnostics.is_empty() && table_width(&fits.bytes) == 8640);
    assert_eq!(
        Vec::from_iter(too_wide.diagnostics.iter().map(|said| said.code)),
        ["table-too-wide"]
    );
    assert!((14_000..18_000).contains(&table_width(&too_wide.bytes)));
    assert!(part(&too_wide.bytes, "styles").contains(r#"<w:sz w:val="18"/>"#));
}

#[test]
fn a_word_that_no_widths_can_mend_gets_a_note() {
    let table = [heading(&["ID", "Path"]), row(&["1", &"x".repeat(300)])];
    let docx = convert(&report(&[page(&[], &table, &[])]), false, None);
    assert_eq!(Vec::from_iter(docx.diagnostics.iter().map(|said| said.code)), ["word-broken"]);
}

#[test]
fn a_template_that_cannot_be_used_is_refused() {
    let document =
        |body: &str| format!("<w:document {NAMESPACE}><w:body>{body}</w:body></w:document>");
    let mut flipped = house_template();
    flipped[60] ^= 0xff;
    for (file, cause) in [
        (b"{\\rtf1}".to_vec(), "it is not a .docx or .dotx"),
        (flipped, "damaged"),
        (template(&document("<w:p>")), "its XML is damaged"),
        (template(&document(&"<w:p>".repeat(5000))), "its XML is damaged"),
        (template("<workbook/>"), "it is not a Word document"),
        (
            template(&document(PAPER).replace("schemas.openxmlformats.org", "purl.oclc.org")),
            "Strict",
        ),
        (template(&document(&PAPER.replace("11906", "3000"))), "under an inch"),
        (template(&document(&" ".repeat(64 << 20))), "over the limit of 64 MiB"),
    ] {
        let message = Template::read(&file).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_command_refuses_what_would_harm_or_do_nothing() {
    let scratch = Scratch::with("by-groups", &["in/house.rtf"]);
    scratch.write("out/house.docx", house_template());
    let run =
        |more: &str| scratch.run(&format!("docx in --in-text --template out/house.docx {more}"));
    run("-o new --style caption=Nope")
        .fails("no-such-style")
        .says(r#""House Cell", "Normal", "Table Title""#);
    run("-o new --style title=Normal").fails("no-such-style").says("caption");
    run("-o out").exits(2);
    assert!(scratch.read("out/house.docx") == house_template() && !scratch.path("new").exists());
    run("-o new --footnotes 1 --number-captions").clean();
    for flags in
        ["--in-text --paginate", "--in-text --max-rows 5", "--number-captions", "--titles 2"]
    {
        let output = scratch
            .command(env!("CARGO_BIN_EXE_rtfpage"))
            .args(["docx", "in", "-o", "x"])
            .args(flags.split(' '))
            .output();
        assert_eq!(output.unwrap().status.code(), Some(2), "{flags}");
    }
}

/// Each cell is there as often as in `extract`, and in its order. But each panel has its own ID
/// columns, where `extract` puts the panels side by side.
fn assert_cells_agree_with_extract(name: &str, rtf: &[u8]) {
    let letters =
        |cell: &String| cell.replace(|c: char| !c.is_ascii_alphanumeric(), "").to_uppercase();
    let is_text = |cell: &String| !cell.is_empty() && !cell.contains("PICTURE");
    let tables = rtfpage::extract(rtf, &Options::default(), &Default::default()).unwrap().tables;
    let rows = tables.iter().flat_map(|table| &table.rows);
    let expected: Vec<_> = rows.flat_map(|row| &row.cells).map(letters).filter(is_text).collect();
    let lines = read(rtf);
    let rows: Vec<_> = lines.iter().filter(|line| line.is_body_row()).collect();
    let mut found: Vec<_> =
        rows.iter().flat_map(|row| &row.cells).map(letters).filter(is_text).collect();
    if rows.len() == tables.iter().map(|table| table.rows.len()).sum::<usize>() {
        return assert!(found == expected, "{name}");
    }
    for cell in &expected {
        found.swap_remove(found.iter().position(|other| other == cell).expect(name));
    }
    assert!(found.iter().all(|cell| expected.contains(cell)), "{name}");
}

#[test]
#[ignore = "needs the corpus"]
fn the_cells_of_the_corpora_agree_with_extract() {
    sample::one_in(10, corpus::files_of_both()).par_iter().for_each(|path| {
        assert_cells_agree_with_extract(&path.to_string_lossy(), &std::fs::read(path).unwrap());
    });
}

#[test]
#[ignore = "needs the validator and the corpus"]
fn the_open_xml_sdk_finds_no_fault() {
    let mut house = Template::read(&house_template()).unwrap();
    house.use_style("table", "House Table").unwrap();
    assert_valid("with a template", &convert(&fixture("panels"), true, Some(&house)).bytes);
    for path in sample::one_in(100, corpus::files_of_both()) {
        assert_valid(
            &path.to_string_lossy(),
            &convert(&std::fs::read(&path).unwrap(), true, None).bytes,
        );
    }
}

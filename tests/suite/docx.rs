//! `rtfpage docx` and `bundle -o all.docx`: what each thing in the RTF becomes.

mod rendered;

use crate::cli_reference::sha256;
use crate::support::command::Scratch;
use crate::support::docx::{all, assert_valid, converted, parts, xml};
use crate::support::pdf::{picture, report};
use crate::support::{corpus, emf, fixture, fixtures, sample, sas};

/// The body's XML, of a report that gives no warning.
fn body(rtf: &str) -> String {
    let docx = converted(&report(rtf));
    assert_eq!(docx.diagnostics, []);
    xml(&docx.bytes, "document")
}

fn texts(xml: &str) -> Vec<String> {
    all("<t(?: [^>]*)?>(.*?)</t>", xml)
}

fn instructions(xml: &str) -> Vec<String> {
    all("<instrText[^>]*> ?(.*?) ?</instrText>", xml)
}

fn field(instruction: &str, result: &str) -> String {
    format!(r"{{\field{{\*\fldinst {instruction}}}{{\fldrslt {result}}}}}")
}

fn row(definition: &str, cells: &str) -> String {
    format!(r"\trowd{definition}\pard\intbl {}\cell\row\pard ", cells.replace('|', r"\cell "))
}

const NESTED: &str = r"\trowd\cellx5000\pard\intbl\itap2 a\nestcell b\nestcell
    {\*\nesttableprops\trowd\cellx900\cellx1800\nestrow}\pard\intbl\cell\row\pard ";

#[test]
fn every_sample_comes_through_with_the_same_bytes_each_time() {
    for (name, rtf) in fixtures() {
        assert!(converted(&rtf).bytes == converted(&rtf).bytes, "{name}");
    }
}

#[test]
fn paginated_pages_keep_their_headings_and_lose_their_marks() {
    let paginated = rtfpage::paginate(sas::listing(100).rtf(), &Default::default()).unwrap();
    let docx = converted(&paginated.rtf);
    assert_eq!(docx.pages, paginated.pages_after);
    let body = xml(&docx.bytes, "document");
    assert!(body.matches("<tblHeader/>").count() >= docx.pages && docx.pages > 2);
    assert!(
        parts(&docx.bytes).values().all(|part| !String::from_utf8_lossy(part).contains("rtfpage"))
    );
    // The type is in a few styles, and not on the runs.
    assert!(!body.contains("<rFonts"));
    assert!(all("<style (.)", &xml(&docx.bytes, "styles")).len() < 10);
}

#[test]
fn the_compatibility_options_are_words_unless_the_file_switches_them_off() {
    let settings = |words| xml(&converted(&report(words)).bytes, "settings");
    let (plain, modern) = (settings(""), settings(r"\lnbrkrule\htmautsp\dntblnsbdb "));
    let options = |xml: &str| all(r"<(\w+)/>", xml);
    assert_eq!((options(&plain).len(), options(&modern).len()), (36, 33));
    assert!(plain.contains("<useWord97LineBreakRules/>") && !modern.contains("Word97"));
    assert!(plain.contains("word' val='11'/>"));
}

#[test]
fn a_run_states_only_how_it_differs_from_its_style() {
    let docx = converted(&report(r"\f1\b Mean age {\b0\super a}")).bytes;
    assert!(xml(&docx, "styles").contains("<name val='Text Arial 10 pt Bold'/>"));
    let runs = "<r><t xml:space='preserve'>Mean age </t></r>\
                <r><rPr><b val='0'/><vertAlign val='superscript'/></rPr><t>a</t></r>";
    assert!(xml(&docx, "document").contains(runs));
}

#[test]
fn text_stays_text() {
    assert_eq!(texts(&body(r"<b>&amp; \u8805 5")), ["&lt;b&gt;&amp;amp; ≥5"]);
    let signs = "<t>a</t><tab/><t>b</t><br/><t>1</t><noBreakHyphen/><t>2</t><softHyphen/>";
    assert!(body(r"a\tab b\line 1\_2\-").contains(signs));
    assert!(
        body(r"{\f3 \'b3m}")
            .contains("<sym font='Symbol' char='F0B3'/><sym font='Symbol' char='F06D'/>")
    );
    let tab = "<t>a</t></r><r><ptab relativeTo='margin' alignment='right' leader='none'/></r>";
    assert!(body(r"\tx900 a\pmartabqr b").contains(tab));
    assert!(body(r"Shown{\v hidden}").contains("<vanish/></rPr><t>hidden</t>"));

    let docx = converted(&report(r"a\'01\u-1 b"));
    assert_eq!(texts(&xml(&docx.bytes, "document")), ["a\u{fffd}b"]);
    assert_eq!(docx.diagnostics[0].message, "the DOCX lacks a character that XML forbids");
}

#[test]
fn rows_with_other_edges_share_a_grid() {
    let body = body(
        &[
            row(r"\trhdr\trkeep\cellx1000\clmgf\cellx2000\clmrg\cellx3000", "a|Both|unseen"),
            row(r"\clvmgf\cellx1000\cellx2000\cellx3000", "b|c|d"),
            row(r"\trrh-300\clvmrg\cellx1000\cellx2000", "|e"),
            row(r"\trleft1000\cellx3000", "f"),
        ]
        .concat(),
    );
    assert_eq!(all("<gridCol w='(.*?)'", &body), ["1000"; 3]);
    assert_eq!(texts(&body), ["a", "Both", "b", "c", "d", "e", "f"]);
    let shapes = r"<(cantSplit|tblHeader|vMerge[^/]*|grid[SBA][^/]*|trHeight[^/]*)/>";
    assert_eq!(
        all(shapes, &body).join(", "),
        "cantSplit, tblHeader, gridSpan val='2', vMerge val='restart', gridAfter val='1', \
         trHeight val='300' hRule='exact', vMerge, gridBefore val='1', gridSpan val='2'"
    );
}

#[test]
fn rows_that_are_centred_one_by_one_keep_their_places() {
    let centred = |edges: [u32; 2]| {
        body(&edges.map(|edge| row(&format!(r"\trqc\cellx{edge}"), "a")).concat())
    };
    let nearly_equal = centred([8999, 9000]);
    assert!(nearly_equal.contains("<jc val='center'/>"));
    assert_eq!(all("<gridCol w='(.*?)'", &nearly_equal), ["9000"]);
    // The text is 9000 twips wide.
    let unequal = centred([3000, 5000]);
    assert!(unequal.contains("<tblInd w='2000'") && !unequal.contains("<jc"));
    assert_eq!(all("<gridCol w='(.*?)'", &unequal), ["1000", "3000", "1000"]);
}

/// As in the DOCX that Word 2010 saved of `utl_toc.rtf`.
#[test]
fn a_tables_indent_is_that_of_its_first_text() {
    let body = body(&row(r"\clpadt29\clpadft3\clpadr29\clpadfr3\cellx1000", "a"));
    assert!(body.contains("<tblInd w='29' type='dxa'/><tblLayout type='fixed'/>"));
    assert_eq!(all("<(?:top|left|bottom|right) w='(.*?)'", &body), ["0", "29", "0", "29"]);
}

#[test]
fn a_cell_ends_in_a_paragraph_even_after_a_table() {
    let body = body(NESTED);
    assert_eq!(all("(</p>|</tbl>)</tc>", &body), ["</p>"; 3]);
    assert_eq!(body.matches("<tbl>").count(), 2);
}

#[test]
fn a_break_goes_to_the_next_block_that_takes_a_line() {
    let broken = |rtf: &str| all("<pageBreakBefore/>.*?<t>(.*?)</t>", &body(rtf));
    assert_eq!(broken(r"One\page Two\par\page Three"), ["Two", "Three"]);
    assert_eq!(broken(r"One\page{\v Hidden\par}Two"), ["Two"]);
    assert_eq!(broken(&format!(r"One\page{}", row(r"\cellx900\cellx1800", "a|b"))), ["a"]);
    // Word takes this one into the cell, where it breaks no page.
    assert_eq!(broken(&format!(r"One\par\page{}", row(r"\cellx900", "a"))), [""; 0]);
}

#[test]
fn sections_keep_their_paper_and_share_an_equal_header() {
    let section = |header| format!(r"{{\header {header} \chpgn\par}}Text\par\pard\sect\sectd");
    let rtf = ["A", "A", "B"].map(section).concat() + r"\pgwsxn15840\pghsxn12240\pgnrestart End";
    let docx = converted(&report(&rtf)).bytes;
    let body = xml(&docx, "document");
    let headers = all("<sectPr><(.*?) ", &body);
    assert_eq!(headers, ["headerReference", "pgSz", "headerReference", "pgSz"]);
    assert_eq!(all("orient='(.)", &body), ["p", "p", "p", "l"]);
    assert_eq!(all("<pgNumType (.*?)/>", &body), ["start='1'"]);
    // The bare `\sect` takes no line in Word, and gets no paragraph.
    assert_eq!(body.matches("<p>").count(), 4);
    assert_eq!(texts(&xml(&docx, "header2")), ["B ", "1"]);
}

#[test]
fn the_frame_for_sass_date_lies_over_the_page_at_its_top_margin() {
    let docx = converted(&report(r"{\header\pvmrg\phmrg\posxr\posy0 Date\par}Text")).bytes;
    let frame = "wrap='none' vAnchor='page' hAnchor='margin' xAlign='right' y='1440'";
    assert_eq!(all("<framePr (.*?)/>", &xml(&docx, "header1")), [frame]);
}

#[test]
fn fields_stay_fields_and_store_the_value_of_their_page() {
    let numbers = format!(r"\chpgn  of {}", field("NUMPAGES", "9"));
    let body = body(&format!(
        r"{numbers}\page {numbers}{{\*\bkmkstart End}}{}{}",
        r"{\field{\*\fldinst PAGEREF End}}",
        field(r#"HYPERLINK "https://example.org/?a&b""#, r"a\par b"),
    ));
    assert_eq!(texts(&body).concat(), "1 of 22 of 22ab");
    assert_eq!(
        instructions(&body)[3..],
        ["NUMPAGES", "PAGEREF End", "HYPERLINK 'https://example.org/?a&amp;b'"]
    );
    assert_eq!(all("fldCharType='(.)", &body).concat(), "bse".repeat(6));
}

#[test]
fn a_field_that_runs_past_its_cell_ends_with_it() {
    let link = field(r#"HYPERLINK \\l "IDX""#, r"a\cell b");
    let body = body(&row(r"\cellx900\cellx1800", &link));
    assert_eq!(all("('begin'|'end'|</tc>)", &body), ["'begin'", "'end'", "</tc>", "</tc>"]);
}

#[test]
fn a_contents_entry_cannot_add_switches_to_its_field() {
    let body = body(r#"{\tc\v\tcl2 AE" \\l 9 "x}"#);
    assert_eq!(instructions(&body), [r"TC 'AE\' \\l 9 \'x' \f C \l 2"]);
}

#[test]
fn a_long_bookmark_is_renamed_with_its_links_and_no_name_stands_twice() {
    let name = "Adverse_events_by_system_organ_class_and_preferred_term";
    let link = field(&format!(r#"HYPERLINK \\l "{name}""#), "See");
    let body = body(&format!(r"{{\*\bkmkstart {name}}}{link}{{\*\bkmkstart {name}}}"));
    let [short] = &all("<bookmarkStart id='0' name='(.*?)'", &body)[..] else { panic!("{body}") };
    assert_eq!((short.len(), body.matches("<bookmarkStart").count()), (40, 1));
    assert_eq!(instructions(&body), [format!(r"HYPERLINK \l '{short}'")]);
}

#[test]
fn what_is_not_carried_over_is_named_once() {
    for (rtf, what) in [
        (field(r#"INCLUDETEXT "notes.rtf""#, "Text"), "a field (INCLUDETEXT)"),
        (field(r#"HYPERLINK "setup.exe""#, "Text"), "a link that"),
        (r"Text{\shp{\*\shpinst{\shptxt Draft\par}}}".into(), "a shape or text box"),
        (r"Text{\footnote Note}".into(), "a word processor's footnote"),
        (r"Text\column ".into(), "a column break"),
        (format!("Text{}", picture("macpict", b"PICT")), "a picture that"),
    ] {
        let docx = converted(&report(&rtf));
        let [warning] = &docx.diagnostics[..] else { panic!("{rtf}: {:?}", docx.diagnostics) };
        assert!(warning.code == "not-converted" && warning.message.contains(what), "{warning}");
        let body = xml(&docx.bytes, "document");
        assert_eq!((texts(&body), instructions(&body)), (vec!["Text".into()], vec![]), "{rtf}");
    }
}

#[test]
fn a_figure_keeps_its_file_and_is_stored_once() {
    let file = emf::emf(&[]);
    let figure = picture("emfblip", &file);
    let docx = converted(&report(&format!(r"{{\header {figure}\par}}{figure}{figure}"))).bytes;
    let media = Vec::from_iter(parts(&docx).into_iter().filter(|(path, _)| path.contains("media")));
    assert_eq!(media, [("word/media/image1.emf".into(), file)]);
    assert_eq!(all("<wp:extent (.*?)/>", &xml(&docx, "document")), ["cx='1270000' cy='635000'"; 2]);
    assert!(parts(&docx).contains_key("word/_rels/header1.xml.rels"));
}

#[test]
fn the_command_mirrors_a_folder_and_keeps_a_record() {
    let scratch = Scratch::with("adverse-events", &["in/a.rtf", "in/sub/b.rtf"]);
    scratch.write("in/cut.rtf", &fixture("demographics")[..900]);
    let run = scratch.run("docx in -o out --paginate --max-rows 12 --manifest m.json");
    run.fails("truncated").prints("3 files: 2 written as DOCX, 1 failed");
    assert_eq!(scratch.names("out"), ["a.docx", "sub/b.docx"]);
    let entry = &scratch.json("m.json")["files"][0];
    assert_eq!((&entry["status"], &entry["verification"]), (&"converted".into(), &"passed".into()));
    assert_eq!(entry["output_sha256"], sha256(&scratch.read("out/a.docx")));

    scratch.run("paginate in/a.rtf -o a.rtf --max-rows 12").exits(0);
    scratch.run("docx a.rtf -o a.docx").clean();
    assert!(scratch.read("a.docx") == scratch.read("out/a.docx"));
    scratch.run("docx a.rtf -o in/a.rtf").fails("record-clash");
    scratch.run("docx a.rtf -o b.docx --manifest a.docx").fails("record-clash");
    scratch.run("docx a.rtf -o a.pdf").fails("usage").says("`rtfpage pdf");
}

#[test]
fn a_bundle_has_contents_that_link_to_its_outputs() {
    let scratch = Scratch::with("demographics", &["in/a.rtf"]);
    scratch.write("in/b.rtf", report(r"Table 99.1\par Text{\shp{\*\shpinst}}"));
    let run = scratch.run("bundle in -o all.docx --manifest m.json").exits(1);
    run.says("[not-converted] all.docx: page 4: the DOCX lacks a shape")
        .prints("2 outputs, 4 pages");
    let body = xml(&scratch.read("all.docx"), "document");
    assert_eq!(all(r"HYPERLINK \\l '(.*?)'", &body), ["Output1", "Output2"]);
    assert_eq!(all("name='(Output.*?)'", &body), ["Output1", "Output2"]);
    assert_eq!(scratch.json("m.json")["files"][1]["verification"], "passed");
    scratch.run("bundle in -o all.docx --stamp {page}").fails("usage");
}

/// Each property at once, so that their order is tried, and then with values out of Word's range.
fn every_format() -> Vec<u8> {
    let line = r"\brdrtnthsg\brdrw#\brsp#\brdrcf1";
    let text = r"\f1\fs#\b\i\caps\scaps\strike\striked\outl\shad\embo\impr\cf1\expndtw#\charscalex#
        \kerning#\up#\uldashd\ulc1\chbrdr@\chshdng#\chcbpat1\super x{\v y}{\f3 m}\pindtabqc\chpgn\chdate ";
    let paragraph = r"\pard\keepn\keep\pagebb\widctlpar\box@\brdrbtw@\brdrbar@\bgdkfdiag\cbpat1
        \tqdec\tldot\tx#\hyphpar0\sb#\sa#\sbauto\saauto\sl#\li#\ri#\fi#\contextualspace\qj ";
    let cells = r"\trleft#\trgaph#\trrh#\trhdr\trkeep\trspdt#\trspdft3\trbrdrt@\clvmgf\clbrdrl@
        \cldglu@\cldgll@\clshdng#\clNoWrap\clvertalc\clhidemark\cellx#\clpadt#\clpadft3\cellx#";
    let section = r"\sectd\sbknone\titlepg\cols2\colsx#\headery#\footery#\vertalc\pgnlcrm\pgnrestart
        \pgnstarts#\pgbrdrt@{\headerf a\par}{\footerl b\par}{\header\pvmrg\posxr\posy#\absw# c\par}";
    let figure = picture(r"wmetafile8\piccropl#", &[1, 0, 9, 0]);
    let table = row(cells, &format!("{{{text}}}|{figure}|more"));
    let all = format!(r"\deftab#{section}{{{paragraph}{text}\par}}{table}{NESTED}\sect ")
        .replace('@', line);
    let sizes = ["0", "30", "-30", "1999999", "-1999999"].map(|size| all.replace('#', size));
    report(&format!(r"{{\colortbl;\red9;}}\facingp\margmirror\hyphauto{}", sizes.concat()))
}

#[test]
#[ignore = "needs the validator and the corpus"]
fn the_open_xml_sdk_finds_no_fault() {
    assert_valid("every format", &converted(&every_format()).bytes);
    for path in sample::one_in(40, corpus::files_of_both()) {
        assert_valid(&path.to_string_lossy(), &converted(&std::fs::read(&path).unwrap()).bytes);
    }
}

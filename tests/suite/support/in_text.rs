//! Makes in-text tables and templates, and reads the first as a writer would see them.

use std::io::{Cursor, Write};
use std::sync::LazyLock;

use regex::Regex;
use rtfpage::{Docx, DocxOptions, Options, Template};

/// A row, or a paragraph outside the tables.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// The id of its first paragraph's style.
    pub style: String,
    /// A paragraph has one. Superscripts and subscripts are marked as `extract` marks them.
    pub cells: Vec<String>,
    pub xml: String,
}

impl Line {
    pub fn text(&self) -> String {
        self.cells.join("|")
    }

    pub fn is_row(&self) -> bool {
        self.xml.starts_with("<w:tr>")
    }

    pub fn is_body_row(&self) -> bool {
        self.is_row() && !self.xml.contains("<w:tblHeader")
    }
}

pub fn convert(rtf: &[u8], number_captions: bool, template: Option<&Template>) -> Docx {
    let mut asked = DocxOptions::default();
    (asked.in_text, asked.number_captions) = (true, number_captions);
    asked.template = template.cloned();
    rtfpage::docx(rtf, &Options::default(), &asked).unwrap()
}

pub fn part(docx: &[u8], name: &str) -> String {
    String::from_utf8(super::docx::parts(docx).remove(&format!("word/{name}.xml")).unwrap())
        .unwrap()
}

/// Without blank paragraphs. It does not know tables in cells.
pub fn lines(docx: &[u8]) -> Vec<Line> {
    static PATTERNS: LazyLock<[Regex; 3]> = LazyLock::new(|| {
        [
            "(?s)<w:tr>.*?</w:tr>|<w:p>.*?</w:p>",
            r#"pStyle w:val="([^"]*)""#,
            "(?s)<w:r>.*?</w:r>|</w:p>",
        ]
        .map(|pattern| Regex::new(pattern).unwrap())
    });
    let [block, style, run] = &*PATTERNS;
    let line = |xml: &str| {
        let cell = |cell| String::from_iter(run.find_iter(cell).map(|run| run_text(run.as_str())));
        let cells = xml.trim_end_matches("</w:tr>").split_terminator("</w:tc>").map(cell);
        let cells = cells.map(|text| text.trim_end_matches('\n').replace("}^{", "")).collect();
        Line { style: style.captures(xml).unwrap()[1].into(), cells, xml: xml.into() }
    };
    let body = part(docx, "document");
    let lines = block.find_iter(&body).map(|found| line(found.as_str()));
    lines.filter(|line| line.is_row() || line.cells != [""]).collect()
}

fn run_text(run: &str) -> String {
    let piece = |piece: &str| match piece.split_once('>') {
        Some(("w:t" | r#"w:t xml:space="preserve""#, text)) => {
            quick_xml::escape::unescape(text).unwrap().into_owned()
        }
        Some(("w:br/" | "/w:p", _)) => "\n".into(),
        Some(("w:tab/", _)) => "\t".into(),
        Some(("w:noBreakHyphen/", _)) => "-".into(),
        Some(("w:drawing", _)) => "[picture]".into(),
        _ => String::new(),
    };
    let text = String::from_iter(run.split('<').map(piece));
    match () {
        _ if text.trim().is_empty() => text,
        _ if run.contains("\"superscript\"") => format!("^{{{text}}}"),
        _ if run.contains("\"subscript\"") => format!("_{{{text}}}"),
        _ => text,
    }
}

pub const NAMESPACE: &str =
    r#"xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main""#;

/// A4 with 16 cm for the text, and ids as a German Word writes them.
pub const PAPER: &str = r#"<w:sectPr><w:pgSz w:w="11906" w:h="16838"/>
    <w:pgMar w:top="1417" w:right="1417" w:bottom="1134" w:left="1417"/></w:sectPr>"#;
const STYLES: &str = r#"<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Arial" w:hAnsi="Arial"/>
    <w:sz w:val="22"/></w:rPr></w:rPrDefault></w:docDefaults>
    <w:style w:type="paragraph" w:default="1" w:styleId="Standard"><w:name w:val="Normal"/>
      <w:pPr><w:spacing w:after="200" w:line="300" w:lineRule="auto"/><w:jc w:val="both"/></w:pPr></w:style>
    <w:style w:type="paragraph" w:styleId="Beschriftung"><w:name w:val="caption"/>
      <w:basedOn w:val="Standard"/><w:rPr><w:b/></w:rPr></w:style>
    <w:style w:type="paragraph" w:styleId="T1"><w:name w:val="Table Title"/>
      <w:basedOn w:val="Beschriftung"/></w:style>
    <w:style w:type="paragraph" w:styleId="T2"><w:name w:val="House Cell"/><w:basedOn w:val="Standard"/>
      <w:pPr><w:spacing w:after="0" w:line="240" w:lineRule="auto"/><w:jc w:val="center"/></w:pPr>
      <w:rPr><w:sz w:val="18"/></w:rPr></w:style>
    <w:style w:type="table" w:styleId="T3"><w:name w:val="House Table"/></w:style>
    <w:style w:type="paragraph" w:styleId="T4"><w:name w:val="Upper Case"/><w:rPr><w:caps/></w:rPr></w:style>"#;

pub fn house_template() -> Vec<u8> {
    template(&format!("<w:document {NAMESPACE}><w:body><w:p/>{PAPER}</w:body></w:document>"))
}

/// One with the house's styles, and this as its `document.xml`.
pub fn template(document: &str) -> Vec<u8> {
    let link = |kind: &str, target: &str| {
        let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        format!(
            r#"<Relationships><Relationship Id="r1" Type="{kinds}/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in [
        ("_rels/.rels", &link("officeDocument", "word/document.xml")[..]),
        ("word/_rels/document.xml.rels", &link("styles", "styles.xml")),
        ("word/document.xml", document),
        ("word/styles.xml", &format!("<w:styles {NAMESPACE}>{STYLES}</w:styles>")),
    ] {
        let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
        zip.start_file(name, options).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

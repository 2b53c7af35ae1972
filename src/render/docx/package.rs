//! The ZIP file around a document's parts, with their types and the links between them.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{DateTime, System, ZipWriter};

use super::xml::{SCHEMAS, Xml};
use crate::{Error, limits};

/// Higher levels take far longer, and gain little on text that repeats so much.
const COMPRESSION: i64 = 3;

pub(crate) struct Package {
    zip: ZipWriter<Cursor<Vec<u8>>>,
    /// The content type of each part, by its path.
    types: BTreeMap<String, String>,
    /// The first failure. In memory, only a part's size can cause one.
    outcome: io::Result<()>,
}

impl Package {
    pub(crate) fn new() -> Self {
        let zip = ZipWriter::new(Cursor::default());
        Self { zip, types: BTreeMap::new(), outcome: Ok(()) }
    }

    /// Starts the part to which [`Self::write`] adds.
    pub(crate) fn start(&mut self, path: &str, content_type: &str) {
        self.types.insert(format!("/{path}"), content_type.into());
        self.start_file(path);
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) {
        if self.outcome.is_ok() {
            self.outcome = self.zip.write_all(bytes);
        }
    }

    pub(crate) fn add(&mut self, path: &str, content_type: &str, bytes: &[u8]) {
        self.start(path, content_type);
        self.write(bytes);
    }

    /// Adds the links of the part `name` in `folder`. With neither, they are the package's own.
    pub(crate) fn add_relationships(&mut self, folder: &str, name: &str, links: &Relationships) {
        if links.0.is_empty() {
            return;
        }
        let mut xml = Xml::declared();
        let namespace = format!("{SCHEMAS}/package/2006/relationships");
        xml.open_with("Relationships", &[("xmlns", &namespace)]);
        for (index, (kind, target)) in links.0.iter().enumerate() {
            let kind = format!("{SCHEMAS}/officeDocument/2006/relationships/{kind}");
            let id = Relationships::id(index);
            xml.empty("Relationship", &[("Id", &id), ("Type", &kind), ("Target", target)]);
        }
        xml.close("Relationships");
        self.start_file(&format!("{folder}_rels/{name}.rels"));
        self.write(xml.as_str().as_bytes());
    }

    pub(crate) fn finish(mut self) -> Result<Vec<u8>, Error> {
        let mut links = Relationships::default();
        links.add("officeDocument", "word/document.xml");
        self.add_relationships("", "", &links);

        let mut xml = Xml::declared();
        xml.open_with("Types", &[("xmlns", &format!("{SCHEMAS}/package/2006/content-types"))]);
        let of_links = "application/vnd.openxmlformats-package.relationships+xml";
        for (extension, kind) in [("rels", of_links), ("xml", "application/xml")] {
            xml.empty("Default", &[("Extension", &extension), ("ContentType", &kind)]);
        }
        for (path, kind) in &self.types {
            xml.empty("Override", &[("PartName", path), ("ContentType", kind)]);
        }
        xml.close("Types");
        self.start_file("[Content_Types].xml");
        self.write(xml.as_str().as_bytes());
        let finished = self.outcome.and_then(|()| Ok(self.zip.finish()?.into_inner()));
        finished.map_err(|_| limits::exceeded("the size of the DOCX when unpacked", "4 GB"))
    }

    /// Neither the clock nor the platform shows in the file.
    fn start_file(&mut self, path: &str) {
        let options = SimpleFileOptions::default().compression_level(Some(COMPRESSION));
        let options = options.last_modified_time(DateTime::default()).system(System::Dos);
        if self.outcome.is_ok() {
            self.outcome = self.zip.start_file(path, options).map_err(io::Error::from);
        }
    }
}

/// The content type of a part such as `styles` or `header`.
pub(crate) fn word_type(kind: &str) -> String {
    format!("application/vnd.openxmlformats-officedocument.wordprocessingml.{kind}+xml")
}

/// The other parts that one part refers to: the kind and the relative path of each.
#[derive(Default)]
pub(crate) struct Relationships(Vec<(&'static str, String)>);

impl Relationships {
    /// Returns the id by which the part refers to `target`.
    pub(crate) fn add(&mut self, kind: &'static str, target: &str) -> String {
        self.0.push((kind, target.into()));
        Self::id(self.0.len() - 1)
    }

    fn id(index: usize) -> String {
        format!("rId{}", index + 1)
    }
}

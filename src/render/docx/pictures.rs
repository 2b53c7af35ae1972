//! Writes pictures in line with the text. Their files go into the package as they are.

use rustc_hash::FxHashMap;

use super::Writer;
use super::properties::run_properties;
use super::xml::{SCHEMAS, size};
use crate::Length;
use crate::rtf::document::{Picture, PictureKind, Run, Side};

const EMU_PER_TWIP: i64 = 635;
const PLACEABLE_KEY: [u8; 4] = [0xd7, 0xcd, 0xc6, 0x9a];

#[derive(Default)]
pub(super) struct Pictures<'d> {
    /// The name of each file by its RTF, so that a logo on every page is stored once.
    names: FxHashMap<&'d [u8], String>,
    /// The files that are not in the package yet, each with its name and content type.
    waiting: Vec<(&'d Picture, String, &'static str)>,
    count: usize,
}

/// The extension and content type of a picture's file. Its first bytes decide, since SAS writes an
/// EMF under `\wmetafile` too.
fn file_type(picture: &Picture, source: &[u8]) -> Option<(&'static str, &'static str)> {
    match &picture.first_bytes(source, 44)[..] {
        [0x89, b'P', b'N', b'G', ..] => Some(("png", "image/png")),
        [0xff, 0xd8, ..] => Some(("jpeg", "image/jpeg")),
        start if start.get(40..) == Some(b" EMF") => Some(("emf", "image/x-emf")),
        [_, ..] if picture.kind == PictureKind::Metafile => Some(("wmf", "image/x-wmf")),
        _ => None,
    }
}

/// The width and height before cropping.
fn whole_size(picture: &Picture) -> [Length; 2] {
    let cut = picture.cropped;
    [
        picture.width + cut[Side::Left] + cut[Side::Right],
        picture.height + cut[Side::Top] + cut[Side::Bottom],
    ]
}

/// RTF leaves off the header that gives a WMF its size, and a file of its own needs it.
fn placeable_header(picture: &Picture) -> Vec<u8> {
    let [width, height] = whole_size(picture).map(|side| size(side) as u16);
    let words = [0xcdd7, 0x9ac6, 0, 0, 0, width, height, 1440, 0, 0];
    let checksum = words.iter().fold(0, |all, word| all ^ word);
    words.into_iter().chain([checksum]).flat_map(u16::to_le_bytes).collect()
}

impl Writer<'_> {
    pub(super) fn picture(&mut self, run: &Run) {
        let document = self.document;
        let Some(picture) = document.picture(run) else { return };
        let link = file_type(picture, document.source).map(|(extension, content_type)| {
            let Pictures { names, waiting, .. } = &mut self.pictures;
            let number = names.len() + 1;
            let name = names.entry(picture.span.of(document.source)).or_insert_with(|| {
                let name = format!("media/image{number}.{extension}");
                waiting.push((picture, name.clone(), content_type));
                name
            });
            self.relationships.add("image", name)
        });
        if link.is_none() {
            // Its room stays, and so the pages do.
            self.omit("a picture that is no PNG, JPEG, EMF or WMF", run.source.start());
        }
        self.pictures.count += 1;
        let (id, xml) = (self.pictures.count, &mut self.xml);
        let name = format!("Picture {id}");
        let [cx, cy] =
            [picture.width, picture.height].map(|side| i64::from(size(side)) * EMU_PER_TWIP);
        let [width, height] = whole_size(picture).map(|side| i64::from(size(side)).max(1));
        // In thousandths of a percent.
        let crop = |side, whole: i64| {
            let share = i64::from(picture.cropped[side].floor_twips()) * 100_000 / whole;
            (share != 0).then_some(share.clamp(i32::MIN.into(), i32::MAX.into()))
        };
        xml.open("w:r");
        run_properties(xml, document, &document.char_formats[run.format], &self.base);
        xml.open("w:drawing");
        xml.open_with("wp:inline", &[("distT", &0), ("distB", &0), ("distL", &0), ("distR", &0)]);
        xml.empty("wp:extent", &[("cx", &cx), ("cy", &cy)]);
        xml.empty("wp:docPr", &[("id", &id), ("name", &name)]);
        xml.open("a:graphic");
        xml.open_with("a:graphicData", &[("uri", &format!("{SCHEMAS}/drawingml/2006/picture"))]);
        xml.open("pic:pic");
        xml.nest("pic:nvPicPr", |xml| {
            xml.empty("pic:cNvPr", &[("id", &0), ("name", &name)]);
            xml.empty("pic:cNvPicPr", &[]);
        });
        xml.nest("pic:blipFill", |xml| {
            xml.sparse("a:blip", &[("r:embed", link)]);
            let [left, right] = [Side::Left, Side::Right].map(|side| crop(side, width));
            let [top, bottom] = [Side::Top, Side::Bottom].map(|side| crop(side, height));
            xml.sparse("a:srcRect", &[("l", left), ("t", top), ("r", right), ("b", bottom)]);
            xml.nest("a:stretch", |xml| xml.empty("a:fillRect", &[]));
        });
        xml.nest("pic:spPr", |xml| {
            xml.nest("a:xfrm", |xml| {
                xml.empty("a:off", &[("x", &0), ("y", &0)]);
                xml.empty("a:ext", &[("cx", &cx), ("cy", &cy)]);
            });
            xml.empty("a:prstGeom", &[("prst", &"rect")]);
        });
        for name in ["pic:pic", "a:graphicData", "a:graphic", "wp:inline", "w:drawing", "w:r"] {
            xml.close(name);
        }
    }

    /// Adds the files of the pictures so far to the package, while no part is being written.
    pub(super) fn add_picture_files(&mut self) {
        for (picture, name, content_type) in self.pictures.waiting.drain(..) {
            let data = picture.data(self.document.source);
            self.package.start(&format!("word/{name}"), content_type);
            if name.ends_with(".wmf") && !data.starts_with(&PLACEABLE_KEY) {
                self.package.write(&placeable_header(picture));
            }
            self.package.write(&data);
        }
    }
}

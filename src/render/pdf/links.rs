//! Says where a link may lead, and writes it.

use std::fmt::Write;

use pdf_writer::types::{ActionType, AnnotationType};
use pdf_writer::writers::Action;
use pdf_writer::{Dict, Name, Null, Rect, Ref, Str, TextStr};
use percent_encoding::percent_decode_str;

use super::objects::ObjectStore;

const WEB_SCHEMES: [&str; 4] = ["http://", "https://", "ftp://", "mailto:"];
/// The extensions that a link may lead to. Any other kind of file could start a program.
const DOCUMENTS: [&str; 16] = [
    "pdf", "rtf", "doc", "docx", "xls", "xlsx", "csv", "txt", "htm", "html", "xml", "xpt", "png",
    "jpg", "jpeg", "svg",
];

/// A point on a page, in PDF's coordinates.
#[derive(Clone, Copy)]
pub(crate) struct PagePoint {
    pub(super) page: Ref,
    /// The position of that page in its document.
    pub(super) index: usize,
    pub(super) left: f32,
    pub(super) top: f32,
}

impl PagePoint {
    /// Writes it as a destination that keeps the reader's zoom, as FDA asks.
    pub(super) fn write(self, destination: pdf_writer::Obj) {
        let mut array = destination.array();
        array.item(self.page).item(Name(b"XYZ")).item(self.left).item(self.top).item(Null);
    }

    /// The same point, for a link from another file. There its document starts on page `first`,
    /// from 0.
    pub(crate) fn seen_from_outside(self, first: usize) -> LinkPlace {
        LinkPlace::Point(first + self.index, [self.left, self.top])
    }
}

/// A place in another document.
#[derive(Clone)]
pub(crate) enum LinkPlace {
    /// The top of a page, counted from 0.
    Page(usize),
    /// A point on such a page: its left and top.
    Point(usize, [f32; 2]),
    /// A bookmark of an RTF file, or a named destination of a PDF.
    Named(String),
}

impl LinkPlace {
    /// Parts an address from its place: `l.pdf#page=3`, `l.pdf#nameddest=IDX` or `l.rtf#IDX`.
    pub(crate) fn split(target: &str) -> (&str, Self) {
        let (address, fragment) = target.trim().split_once('#').unwrap_or((target.trim(), ""));
        let named = |name| Self::Named(percent_decode_str(name).decode_utf8_lossy().into());
        let mut places = fragment.split(['&', '#']).filter_map(|part| match part.split_once('=') {
            Some((key, number)) if key.eq_ignore_ascii_case("page") => {
                Some(Self::Page(usize::from(number.parse::<u16>().ok()?.checked_sub(1)?)))
            }
            Some((key, name)) => key.eq_ignore_ascii_case("nameddest").then(|| named(name)),
            None => (!part.is_empty()).then(|| named(part)),
        });
        (address, places.next().unwrap_or(Self::Page(0)))
    }

    fn write(&self, destination: pdf_writer::Obj) {
        let xyz = Name(b"XYZ");
        match *self {
            Self::Page(page) => {
                _ = destination.array().item(page as i32).item(xyz).items([Null; 3])
            }
            Self::Point(page, at) => {
                destination.array().item(page as i32).item(xyz).items(at).item(Null);
            }
            Self::Named(ref name) => destination.primitive(Str(name.as_bytes())),
        }
    }
}

#[derive(Clone)]
pub(crate) enum Jump {
    Within(PagePoint),
    /// Another PDF, by its path from this one's folder. It opens in a new window.
    ToPdf {
        file: String,
        place: LinkPlace,
    },
    /// A URI, which may be relative to the PDF.
    Outside(String),
}

impl Jump {
    /// `None` unless `target` is a web address, or a document's relative path.
    pub(crate) fn outside(target: &str) -> Option<Self> {
        let (target, lower) = (target.trim(), target.trim().to_ascii_lowercase());
        let is_web = WEB_SCHEMES.iter().any(|scheme| lower.starts_with(scheme));
        if !is_web {
            let (address, place) = LinkPlace::split(target);
            let decoded = percent_decode_str(address).decode_utf8().unwrap_or(address.into());
            let file = decoded.replace('\\', "/");
            let kind = file.rsplit_once('.')?.1.to_ascii_lowercase();
            let is_relative = !file.starts_with('/') && !file.contains(':');
            if !is_relative || file.contains(char::is_control) || !DOCUMENTS.contains(&&*kind) {
                return None;
            } else if kind == "pdf" {
                return Some(Self::ToPdf { file, place });
            }
        }
        let mut uri = String::new();
        for byte in target.bytes() {
            match byte {
                b'\\' if !is_web => uri.push('/'),
                b'!'..=b'~' => uri.push(byte.into()),
                _ => _ = write!(uri, "%{byte:02X}"),
            }
        }
        Some(Self::Outside(uri))
    }

    /// Makes `id` a link with no border over an area: its left, bottom, width and height.
    pub(super) fn write(
        &self,
        id: Ref,
        [x, y, width, height]: [f32; 4],
        objects: &mut ObjectStore,
    ) {
        objects.put(id, 0, |chunk| {
            let mut link = chunk.annotation(id);
            link.subtype(AnnotationType::Link).rect(Rect::new(x, y, x + width, y + height));
            link.border(0.0, 0.0, 0.0, None);
            self.write_into(&mut link);
        });
    }

    /// `owner` is a link or a bookmark.
    pub(super) fn write_into(&self, owner: &mut Dict) {
        match self {
            Self::Within(point) => point.write(owner.insert(Name(b"Dest"))),
            Self::ToPdf { file, place } => {
                let mut action = owner.insert(Name(b"A")).start::<Action>();
                action.action_type(ActionType::RemoteGoTo).new_window(true);
                action.file_spec().path(Str(file.as_bytes())).unic_file(TextStr(file));
                place.write(action.insert(Name(b"D")));
            }
            Self::Outside(uri) => {
                let mut action = owner.insert(Name(b"A")).start::<Action>();
                action.action_type(ActionType::Uri).uri(Str(uri.as_bytes()));
            }
        }
    }
}

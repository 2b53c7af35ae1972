//! Writes a PDF's links and its outline of bookmarks.

use std::fmt::Write;

use pdf_writer::types::{ActionType, AnnotationType};
use pdf_writer::writers::Action;
use pdf_writer::{Dict, Name, Null, Rect, Ref, Str, TextStr};

use super::objects::ObjectStore;

/// FDA's specification allows no more.
const OUTLINE_LEVELS: usize = 4;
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
    pub(super) left: f32,
    pub(super) top: f32,
}

impl PagePoint {
    /// Writes it as a destination that keeps the reader's zoom, as FDA asks.
    fn write(self, destination: pdf_writer::Obj) {
        let mut array = destination.array();
        array.item(self.page).item(Name(b"XYZ")).item(self.left).item(self.top).item(Null);
    }
}

#[derive(Clone)]
pub(crate) enum Jump {
    Within(PagePoint),
    /// The top of a page, counted from 0, in a PDF of the same folder.
    ToVolume {
        file: String,
        page: usize,
    },
    /// A URI, which may be relative to the PDF.
    Outside(String),
}

impl Jump {
    /// `None` unless `target` is a web address, or a document's relative path.
    pub(super) fn outside(target: &str) -> Option<Self> {
        let (target, lower) = (target.trim(), target.trim().to_ascii_lowercase());
        let is_web = WEB_SCHEMES.iter().any(|scheme| lower.starts_with(scheme));
        let path = lower.split('#').next().unwrap_or_default();
        let is_document = path.rsplit_once('.').is_some_and(|(_, kind)| DOCUMENTS.contains(&kind))
            && !path.contains(':')
            && !path.starts_with(['/', '\\']);
        let mut uri = String::new();
        for byte in target.bytes() {
            match byte {
                b'\\' if !is_web => uri.push('/'),
                b'!'..=b'~' => uri.push(byte.into()),
                _ => _ = write!(uri, "%{byte:02X}"),
            }
        }
        (is_web || is_document).then_some(Self::Outside(uri))
    }

    /// A link with no border over an area: its left, bottom, width and height.
    pub(super) fn write(&self, [x, y, width, height]: [f32; 4], objects: &mut ObjectStore) -> Ref {
        objects.add(0, |chunk, id| {
            let mut link = chunk.annotation(id);
            link.subtype(AnnotationType::Link).rect(Rect::new(x, y, x + width, y + height));
            link.border(0.0, 0.0, 0.0, None);
            self.write_into(&mut link);
        })
    }

    /// `owner` is a link or a bookmark.
    fn write_into(&self, owner: &mut Dict) {
        match self {
            Self::Within(point) => point.write(owner.insert(Name(b"Dest"))),
            Self::ToVolume { file, page } => {
                let mut action = owner.insert(Name(b"A")).start::<Action>();
                action.action_type(ActionType::RemoteGoTo);
                action.file_spec().path(Str(file.as_bytes())).unic_file(TextStr(file));
                let mut place = action.insert(Name(b"D")).array();
                place.item(*page as i32).item(Name(b"XYZ")).items([Null; 3]);
            }
            Self::Outside(uri) => {
                let mut action = owner.insert(Name(b"A")).start::<Action>();
                action.action_type(ActionType::Uri).uri(Str(uri.as_bytes()));
            }
        }
    }
}

pub(crate) struct OutlineEntry {
    pub title: String,
    /// An entry goes under the last one that has a lower level.
    pub level: u8,
    pub jump: Jump,
}

/// Writes the bookmarks, closed down to their first level, and gives their root.
pub(super) fn write_outline(entries: &[OutlineEntry], objects: &mut ObjectStore) -> Option<Ref> {
    // The root stands after the entries.
    let root = entries.len();
    let mut children = vec![Vec::new(); root + 1];
    let mut above: Vec<usize> = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        above.retain(|earlier| entries[*earlier].level < entry.level);
        above.truncate(OUTLINE_LEVELS - 1);
        children[above.last().copied().unwrap_or(root)].push(index);
        above.push(index);
    }
    let (&first, &last) = children[root].first().zip(children[root].last())?;
    let ids: Vec<Ref> = (0..=root).map(|_| objects.reserve()).collect();
    objects.put(ids[root], 0, |chunk| {
        chunk
            .outline(ids[root])
            .first(ids[first])
            .last(ids[last])
            .count(children[root].len() as i32);
    });
    for (parent, siblings) in children.iter().enumerate() {
        for (place, &index) in siblings.iter().enumerate() {
            objects.put(ids[index], 0, |chunk| {
                let (mut item, below) = (chunk.outline_item(ids[index]), &children[index]);
                item.title(TextStr(&entries[index].title)).parent(ids[parent]);
                if let Some(before) = place.checked_sub(1) {
                    item.prev(ids[siblings[before]]);
                }
                if let Some(next) = siblings.get(place + 1) {
                    item.next(ids[*next]);
                }
                if let Some((first, last)) = below.first().zip(below.last()) {
                    item.first(ids[*first]).last(ids[*last]).count(-(below.len() as i32));
                }
                entries[index].jump.write_into(&mut item);
            });
        }
    }
    Some(ids[root])
}

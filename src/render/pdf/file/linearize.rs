//! Puts the objects together as a linearised file, which Acrobat calls "fast web view".

use std::fmt::Write;

use pdf_writer::{Chunk, Name, Ref};
use sha2::{Digest, Sha256};

use super::hints::HintTables;
use super::order::{FileOrder, Roots};
use crate::render::pdf::objects::{COMPACT, ObjectStore, position, reference};
use crate::{Error, limits};

/// The comment's high bytes tell programs that the file is not text.
const HEADER: &[u8] = b"%PDF-1.7\n%\x80\x80\x80\x80\n";
/// The hint tables hold offsets in 32 bits, and some readers take them as signed.
const LARGEST_FILE: usize = i32::MAX as usize;
/// An object's entries in the cross-reference and hint tables come to no more than this.
pub(super) const BYTES_PER_OBJECT: usize = 28;

/// Writes the file. Unless `keeps_objects` is set for a further file, each object is freed once
/// written.
pub(crate) fn assemble(
    store: &mut ObjectStore,
    roots: &Roots,
    keeps_objects: bool,
) -> Result<Vec<u8>, Error> {
    let chunks = &mut store.chunks;
    let order = FileOrder::new(chunks, roots);
    let (first, rest) = order.objects.split_at(order.pages[0].end);

    // Linearisation numbers the later pages' objects first. Then come the file's first dictionary,
    // the catalog, the first page's objects and the hints.
    let mut numbers = vec![0; chunks.len()];
    let catalog = position(roots.catalog);
    (1..).zip(rest).for_each(|(number, object)| numbers[*object] = number);
    let opening = rest.len() + 1;
    (opening + 1..)
        .zip([&catalog].into_iter().chain(first))
        .for_each(|(number, object)| numbers[*object] = number);
    let hints_number = opening + 2 + first.len();

    let mut digest = Sha256::new();
    let mut renumber = |object: usize| {
        let chunk = chunks[object].take().unwrap_or_else(Chunk::new);
        let mut new = Chunk::with_settings_and_capacity(COMPACT, chunk.len() + 32);
        chunk.renumber_into(&mut new, |id| reference(numbers[position(id)].max(1)));
        digest.update(new.as_bytes());
        chunks[object] = keeps_objects.then_some(chunk);
        new
    };
    let catalog = renumber(catalog);
    let body: Vec<Chunk> = order.objects.iter().map(|object| renumber(*object)).collect();
    let number = |id: Ref| numbers[position(id)];
    let mut front = Front {
        opening,
        first_page: number(roots.pages[0]),
        pages: roots.pages.len(),
        info: number(roots.info),
        id: digest.finalize()[..16].iter().map(|byte| format!("{byte:02X}")).collect(),
        offsets: vec![0; hints_number + 1 - opening],
        ..Front::default()
    };

    let catalog_at = front.bytes().len();
    let hints_at = catalog_at + catalog.len();
    let mut offsets = vec![hints_at];
    body.iter().for_each(|chunk| offsets.push(offsets[offsets.len() - 1] + chunk.len()));
    let hints = hint_stream(&HintTables::new(&order, &offsets, &numbers), hints_number);
    offsets.iter_mut().for_each(|offset| *offset += hints.len());

    let table_at = offsets[body.len()];
    let heading = format!("xref\n0 {opening}\n");
    let table = format!(
        "{heading}0000000000 65535 f \n{}trailer\n<</Size {opening}>>\nstartxref\n{}\n%%EOF\n",
        entries(&offsets[first.len()..body.len()]),
        front.opening_object().len(),
    );
    front.length = table_at + table.len();
    if front.length > LARGEST_FILE {
        return Err(limits::exceeded("the size in bytes of the PDF", LARGEST_FILE));
    }
    front.hints = [hints_at, hints.len()];
    front.first_page_end = offsets[first.len()];
    front.table = [table_at, table_at + heading.len() - 1];
    front.offsets = [&[HEADER.len(), catalog_at], &offsets[..first.len()], &[hints_at]].concat();

    let mut file = front.bytes();
    file.reserve_exact(front.length - file.len());
    for chunk in [catalog, hints].into_iter().chain(body) {
        file.extend_from_slice(chunk.as_bytes());
    }
    file.extend_from_slice(table.as_bytes());
    Ok(file)
}

/// All that comes before the catalog. Offsets are padded, so its length does not depend on them.
#[derive(Default)]
struct Front {
    /// The number of the dictionary that opens the file. The catalog's is the next.
    opening: usize,
    first_page: usize,
    pages: usize,
    info: usize,
    /// A digest of the content, so that the same content has the same identity.
    id: String,
    /// Of the whole file.
    length: usize,
    /// The offset and length of the hint stream.
    hints: [usize; 2],
    first_page_end: usize,
    /// Where the main cross-reference table starts, and the line end before its first entry.
    table: [usize; 2],
    /// Of the objects from `opening` on.
    offsets: Vec<usize>,
}

impl Front {
    /// With the header before it.
    fn opening_object(&self) -> Vec<u8> {
        let Self { opening, first_page, pages, length, first_page_end, .. } = self;
        let ([hints_at, hints_length], [_, first_entry]) = (self.hints, self.table);
        let object = format!(
            "{opening} 0 obj\n<</Linearized 1/L {length:<10}/H[{hints_at:<10} {hints_length:<10}]\
             /O {first_page}/E {first_page_end:<10}/N {pages}/T {first_entry:<10}>>\nendobj\n"
        );
        [HEADER, object.as_bytes()].concat()
    }

    fn bytes(&self) -> Vec<u8> {
        let Self { opening, info, id, table: [main_table, _], .. } = self;
        let (count, catalog) = (self.offsets.len(), opening + 1);
        let table = format!(
            "xref\n{opening} {count}\n{}trailer\n<</Size {}/Root {catalog} 0 R/Info {info} 0 R\
             /ID[<{id}><{id}>]/Prev {main_table:<10}>>\nstartxref\n0\n%%EOF\n",
            entries(&self.offsets),
            opening + count,
        );
        [self.opening_object(), table.into_bytes()].concat()
    }
}

fn entries(offsets: &[usize]) -> String {
    let mut text = String::with_capacity(20 * offsets.len());
    offsets.iter().for_each(|offset| _ = writeln!(text, "{offset:010} 00000 n "));
    text
}

fn hint_stream(tables: &HintTables, number: usize) -> Chunk {
    let mut chunk = Chunk::with_settings(COMPACT);
    let mut stream = chunk.stream(reference(number), &tables.bytes);
    stream.pair(Name(b"S"), tables.shared_at as i32);
    if let Some(outline_at) = tables.outline_at {
        stream.pair(Name(b"O"), outline_at as i32);
    }
    drop(stream);
    chunk
}

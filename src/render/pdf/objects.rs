//! Stores and compresses a PDF's objects. Their numbers are provisional until the file is put in
//! order.

use std::cell::RefCell;
use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::{Chunk, Filter, Ref, Settings};

pub(super) const COMPACT: Settings = Settings { pretty: false };

#[derive(Default)]
pub(super) struct ObjectStore {
    /// One object each, by [`position`]. `None` until it is written.
    pub chunks: Vec<Option<Chunk>>,
}

impl ObjectStore {
    /// A number for an object that will be written later.
    pub(super) fn reserve(&mut self) -> Ref {
        self.chunks.push(None);
        reference(self.chunks.len())
    }

    /// `write` must write the object `id`, and no other. `size` is about how large it will be.
    pub(super) fn put(&mut self, id: Ref, size: usize, write: impl FnOnce(&mut Chunk)) {
        let mut chunk = Chunk::with_settings_and_capacity(COMPACT, size + 128);
        write(&mut chunk);
        self.chunks[position(id)] = Some(chunk);
    }

    pub(super) fn add(&mut self, size: usize, write: impl FnOnce(&mut Chunk, Ref)) -> Ref {
        let id = self.reserve();
        self.put(id, size, |chunk| write(chunk, id));
        id
    }

    /// A stream of bytes that [`compress`] gave.
    pub(super) fn add_stream(&mut self, compressed: &[u8]) -> Ref {
        self.add(compressed.len(), |chunk, id| {
            chunk.stream(id, compressed).filter(Filter::FlateDecode);
        })
    }
}

pub(super) fn position(id: Ref) -> usize {
    id.get() as usize - 1
}

/// `number` counts from 1. Memory runs out long before the numbers do.
pub(super) fn reference(number: usize) -> Ref {
    Ref::new(i32::try_from(number).unwrap_or(i32::MAX))
}

/// Compresses in memory, which cannot fail.
pub(super) struct Compressor(ZlibEncoder<Vec<u8>>);

impl Compressor {
    pub(super) fn new() -> Self {
        Self(ZlibEncoder::new(Vec::new(), Compression::new(4)))
    }

    pub(super) fn push(&mut self, bytes: &[u8]) {
        _ = self.0.write_all(bytes);
    }

    pub(super) fn finish(self) -> Vec<u8> {
        self.0.finish().unwrap_or_default()
    }
}

pub(super) fn compress(bytes: &[u8]) -> Vec<u8> {
    thread_local! {
        /// One compressor is kept for each thread, since making one takes as long as compressing a
        /// page.
        static KEPT: RefCell<Compressor> = RefCell::new(Compressor::new());
    }
    KEPT.with_borrow_mut(|compressor| {
        compressor.push(bytes);
        compressor.0.reset(Vec::new()).unwrap_or_default()
    })
}

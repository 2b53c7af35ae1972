//! Tells whether a file still holds the bytes that were read from it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

/// A checksum of the content. A file's time of change can be too coarse to show an edit.
#[derive(Clone, Copy, PartialEq)]
pub struct Fingerprint {
    length: usize,
    checksum: u32,
}

impl Fingerprint {
    pub fn of(bytes: &[u8]) -> Self {
        Self { length: bytes.len(), checksum: crc32fast::hash(bytes) }
    }

    pub fn matches(self, path: &Path) -> io::Result<bool> {
        let stamp = || fs::metadata(path).map(|file| (file.len(), file.modified().ok()));
        let (before, mut file) = (stamp()?, File::open(path)?);
        let (mut hasher, mut length) = (crc32fast::Hasher::new(), 0);
        let mut piece = vec![0; 256 << 10];
        while let read @ 1.. = file.read(&mut piece)? {
            hasher.update(&piece[..read]);
            length += read;
        }
        // Size and time are compared too, to catch a write to a part that was already read.
        Ok(self == Self { length, checksum: hasher.finalize() } && stamp()? == before)
    }
}

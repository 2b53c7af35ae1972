//! Tells whether a file still holds the bytes that were read from it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

/// Of the content, since a file's time can be too coarse to show a change.
#[derive(Clone, Copy, PartialEq)]
pub struct Fingerprint {
    length: usize,
    checksum: u32,
}

impl Fingerprint {
    pub fn of(bytes: &[u8]) -> Self {
        Self { length: bytes.len(), checksum: crc32fast::hash(bytes) }
    }

    pub(super) fn matches(self, path: &Path) -> io::Result<bool> {
        let stamp = || fs::metadata(path).map(|file| (file.len(), file.modified().ok()));
        let (before, mut file) = (stamp()?, File::open(path)?);
        let (mut hasher, mut length) = (crc32fast::Hasher::new(), 0);
        let mut piece = vec![0; 256 << 10];
        while let read @ 1.. = file.read(&mut piece)? {
            hasher.update(&piece[..read]);
            length += read;
        }
        // The stamp shows a write to a part that has been read already.
        Ok(self == Self { length, checksum: hasher.finalize() } && stamp()? == before)
    }
}

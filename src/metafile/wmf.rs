//! Finds the EMF that Windows puts, in pieces, into a WMF that it converts from one.

use std::borrow::Cow;

use super::Unplayable;
use super::record_fields::RecordFields;

const PLACEABLE_KEY: [u8; 4] = [0xd7, 0xcd, 0xc6, 0x9a];
const ESCAPE: u16 = 0x626;
const COMMENT: u16 = 15;

/// The EMF inside a WMF. Any other file comes back as it is.
pub(super) fn unwrapped(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Unplayable> {
    let wmf = if bytes.starts_with(&PLACEABLE_KEY) { bytes.get(22..) } else { Some(bytes) };
    // A WMF starts with its type (1 or 2) and its header's length in words (9).
    let Some([1 | 2, 0, 9, 0, rest @ ..]) = wmf else { return Ok(bytes.into()) };
    let mut records = RecordFields(rest.get(14..).unwrap_or_default());
    let mut emf = Vec::new();
    while let Some(record) = next_record(&mut records) {
        emf.extend(piece(record).unwrap_or_default());
    }
    if emf.is_empty() { Err(Unplayable::PlainWmf) } else { Ok(emf.into()) }
}

fn next_record<'b>(records: &mut RecordFields<'b>) -> Option<RecordFields<'b>> {
    let words = records.usize()?;
    records.take(words.checked_sub(2)?.checked_mul(2)?).map(RecordFields)
}

fn piece(mut record: RecordFields<'_>) -> Option<&[u8]> {
    let kind = (record.u16()?, record.u16()?, &record.skip(2)?.array()?, record.u32()?);
    if kind != (ESCAPE, COMMENT, b"WMFC", 1) {
        return None;
    }
    // A version, a checksum, flags and the count of pieces; then what remains, and the whole size.
    let size = record.skip(14)?.usize()?;
    record.skip(8)?.take(size)
}

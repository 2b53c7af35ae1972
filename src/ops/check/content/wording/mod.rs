//! Text that was not meant to print.

use super::reader::ContentReader;

pub(super) fn check(_reader: &mut ContentReader) {}

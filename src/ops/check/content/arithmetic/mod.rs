//! Percentages, totals, and numbers that cannot be.

use super::reader::ContentReader;

pub(super) fn check(_reader: &mut ContentReader) {}

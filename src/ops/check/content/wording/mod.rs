//! Text that was not meant to print, and markers without a footnote.

mod flaws;
mod missing_notes;
mod places;
mod stray_text;

use super::reader::ContentReader;

pub(super) fn check(reader: &mut ContentReader) {
    let (mut spots, shell) = stray_text::find(reader.output);
    spots.extend(missing_notes::find(reader.output));
    spots.sort_by_key(|spot| (spot.passage.block, spot.passage.cell));
    reader.findings.extend(shell.map(Into::into));
    places::report(reader, spots);
}

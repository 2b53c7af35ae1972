//! Takes every layer of splices back.

use std::borrow::Cow;

use super::{Kind, MarkLayer, OPENING, sha256};
use crate::rtf::syntax::{self, Tokens};
use crate::{Diagnostic, Error, parallel};

/// `source` without its splices, and a warning if that is not what the marks promise.
pub(crate) fn original(source: &[u8]) -> Result<(Cow<'_, [u8]>, Option<Diagnostic>), Error> {
    let root = syntax::root_offset(source)?;
    // A file that is cut short has damaged marks too, but the cut is what the user must hear of.
    let is_whole = || Tokens::at(source, root + 1).skip_group();
    if !has_marks(source) {
        return Ok((Cow::Borrowed(source), None));
    } else if !is_whole() {
        return Err(syntax::cut_short(source));
    }
    let mut current = Cow::Borrowed(source);
    let (mut is_edited, mut restores_pages) = (false, false);
    let mut last_number = None;
    while let Some(layer) = MarkLayer::top(&current)? {
        // Numbers only fall, which bounds the work that a forged mark can cause.
        if layer.number > 9 || last_number.is_some_and(|last| layer.number >= last) {
            return Err(Error::new(
                "marks-damaged",
                "rtfpage's marks in this file are damaged: their layers are out of order",
                "Start again from the report that SAS wrote.",
            ));
        }
        last_number = Some(layer.number);
        restores_pages |= layer.splices.iter().any(|splice| splice.kind == Kind::Join);
        let input = layer.undone(&current);
        is_edited |= sha256(&input) != layer.sha256;
        current = Cow::Owned(input);
    }
    let warning = is_edited.then(|| {
        let kept = "the file was edited after it was paginated, or its line ends were changed; the edit is kept";
        let but = ", but the pages that --reflow had joined get their old titles and footnotes back";
        Diagnostic::warning(
            "edited",
            [kept, if restores_pages { but } else { "" }].concat(),
            "`rtfpage diff` against the original report shows any change to the content.",
        )
    });
    Ok((current, warning))
}

/// The refusal of a result with a fault at `offset`. The user never sees that result, so the place
/// is given in the original.
pub(crate) fn refusal(cause: &str, rtf: &[u8], mut offset: usize) -> Error {
    let mut current = Cow::Borrowed(rtf);
    while let Ok(Some(layer)) = MarkLayer::top(&current) {
        offset = layer.offset_map().in_input(offset);
        current = layer.undone(&current).into();
    }
    Error::unverified(cause).at_byte(&current, offset)
}

fn has_marks(source: &[u8]) -> bool {
    let is_in = |half: &[u8]| memchr::memmem::find(half, OPENING.as_bytes()).is_some();
    // The halves overlap, so that a mark across the middle is found too.
    let middle = source.len() / 2;
    let first = &source[..source.len().min(middle + OPENING.len())];
    parallel::both(source, || is_in(first), || is_in(&source[middle..])) != (false, false)
}

//! Takes every layer of splices back.

use std::borrow::Cow;

use super::read::{MarkLayer, damaged};
use super::{Kind, OPENING, sha256};
use crate::rtf::syntax::{self, Tokens};
use crate::{Diagnostic, Error, parallel};

/// A closing mark has room for one digit.
const HIGHEST_LAYER: u8 = 9;

/// The layers of a file, from the top down. Each is taken off as it is handed out.
pub(crate) struct Layers<'a> {
    /// The file without the layers that have been handed out.
    pub rtf: Cow<'a, [u8]>,
    /// The next layer must have a lower number, which bounds the work that forged marks can cause.
    above: Option<u8>,
}

pub(crate) struct Layer<'a> {
    pub marks: MarkLayer,
    /// The file with this layer on top.
    pub output: Cow<'a, [u8]>,
}

pub(crate) fn layers(rtf: &[u8]) -> Layers<'_> {
    Layers { rtf: rtf.into(), above: Some(HIGHEST_LAYER + 1) }
}

impl<'a> Iterator for Layers<'a> {
    type Item = Result<Layer<'a>, Error>;

    /// An error is the last item.
    fn next(&mut self) -> Option<Self::Item> {
        let above = self.above.take()?;
        Some(MarkLayer::top(&self.rtf).transpose()?.and_then(|marks| {
            if marks.number >= above {
                return Err(damaged("their layers are out of order"));
            }
            self.above = Some(marks.number);
            let input = marks.undone(&self.rtf).into();
            Ok(Layer { marks, output: std::mem::replace(&mut self.rtf, input) })
        }))
    }
}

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
    let mut layers = layers(source);
    let (mut is_edited, mut restores_pages) = (false, false);
    while let Some(Layer { marks, .. }) = layers.next().transpose()? {
        restores_pages |= marks.splices.iter().any(|splice| splice.kind == Kind::Join);
        is_edited |= sha256(&layers.rtf) != marks.sha256;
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
    Ok((layers.rtf, warning))
}

/// The refusal of a result with a fault at `offset`. The user never sees that result, so the place
/// is given in the original.
pub(crate) fn refusal(cause: &str, rtf: &[u8], offset: usize) -> Error {
    let mut layers = layers(rtf);
    let offset =
        layers.by_ref().flatten().fold(offset, |at, layer| layer.marks.offset_map().in_input(at));
    Error::unverified(cause).at_byte(&layers.rtf, offset)
}

fn has_marks(source: &[u8]) -> bool {
    let is_in = |half: &[u8]| memchr::memmem::find(half, OPENING.as_bytes()).is_some();
    // The halves overlap, so that a mark across the middle is found too.
    let middle = source.len() / 2;
    let first = &source[..source.len().min(middle + OPENING.len())];
    parallel::both(source, || is_in(first), || is_in(&source[middle..])) != (false, false)
}

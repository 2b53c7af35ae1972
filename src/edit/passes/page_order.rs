//! `--panels interleave`: moves what each page of a panel shows to its place among the others.
//!
//! The breaks stay where they are, with any section and its header and footer.

use crate::Error;
use crate::edit::rtf::copy;
use crate::edit::rtf::text_rows;
use crate::model::{Rows, sheets};
use crate::rtf::document::Document;
use crate::rtf::mark::{Edit, Kind, Splices};
use crate::rtf::syntax::{Token, Tokens};

/// `places` has the new position of each page.
pub(crate) fn move_pages(document: &Document, places: &[usize]) -> Result<Splices, Error> {
    let (sheets, mut splices) = (sheets(document), Splices::default());
    let shown = |sheet: usize| Rows::of(document).shown_with_rules(sheets.get(sheet)?.clone());
    for (from, &to) in places.iter().enumerate().filter(|(from, to)| from != *to) {
        let missing = || Error::unverified("a page of a panel is blank");
        let (page, place) = shown(from).zip(shown(to)).ok_or_else(missing)?;
        let moved = without_marks(&copy::verbatim(document, &document.body[page]));
        let removal = copy::removal_with_bookmarks(document, place);
        splices.add(Kind::PageOrder, Edit::replace(removal.span, [moved, removal.bytes].concat()));
    }
    text_rows::close_lines(document, &mut splices);
    Ok(splices)
}

/// Takes earlier layers' marks out of a moved page, since their partners may stay behind. `undo`
/// still finds them in the bytes that this pass removes. Each becomes `{}`, so that a control word
/// before it still ends there.
fn without_marks(rtf: &[u8]) -> Vec<u8> {
    let (mut tokens, mut kept) = (Tokens::at(rtf, 0), Vec::with_capacity(rtf.len()));
    let mut start = 0;
    while let Some((token, span)) = tokens.next() {
        if token == Token::Open && tokens.rest().starts_with(br"\*\rtfpage ") {
            kept.extend(&rtf[start..span.start()]);
            kept.extend(b"{}");
            tokens.skip_group();
            start = tokens.offset();
        }
    }
    kept.extend(&rtf[start..]);
    kept
}

//! Keeps an output fit for the SAS macros that read RTF line by line.
//!
//! They cut long lines short, take a line that starts with `\sect` for a page, and drop a file's
//! last line to join it to the next.

use memchr::{memchr2, memchr2_iter, memrchr2};

use crate::rtf::syntax::{Token, Tokens};

/// The longest line that we write.
pub(super) const LINE_BYTES: usize = 255;
/// The longest line of inserted RTF. It is under `LINE_BYTES`, since the end of one mark and all
/// of another may share the line.
const INSERTED_LINE_BYTES: usize = 224;

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

/// The line end that a file uses.
pub(super) fn line_end_of(source: &[u8]) -> &'static [u8] {
    match memchr::memchr(b'\n', source) {
        Some(at) if source[..at].ends_with(b"\r") => b"\r\n",
        _ => b"\n",
    }
}

/// The length of the first line. Any length over the limit counts as one more than the limit.
pub(super) fn first_line(bytes: &[u8]) -> usize {
    let head = &bytes[..bytes.len().min(LINE_BYTES + 1)];
    memchr2(b'\r', b'\n', head).unwrap_or(head.len())
}

/// The length of a line of `column` bytes once `bytes` are added. Over the limit it is not exact.
pub(super) fn column_after(column: usize, bytes: &[u8]) -> usize {
    let tail = &bytes[bytes.len().saturating_sub(LINE_BYTES + 1)..];
    memrchr2(b'\r', b'\n', tail).map_or(column + tail.len(), |end| tail.len() - end - 1)
}

/// Where the last line starts that holds more than padding.
pub(crate) fn last_line_start(source: &[u8]) -> usize {
    let end = source.iter().rposition(|byte| *byte == b'}').unwrap_or(0);
    memrchr2(b'\r', b'\n', &source[..end]).map_or(0, |end| end + 1)
}

/// Where a splice that would end at `offset` must end, so that its closing mark does not stand in
/// front of a line's `\sect` or of the last line: before the line end.
pub(super) fn clear_of_guarded_line(source: &[u8], offset: usize, last_line: usize) -> usize {
    let Some((before, line)) = source.split_at_checked(offset) else { return offset };
    if offset != last_line && !line.starts_with(br"\sect") {
        return offset;
    }
    let Some(text) = before.strip_suffix(b"\n") else { return offset };
    let text = text.strip_suffix(b"\r").unwrap_or(text);
    // A backslash before a line end makes it a paragraph mark.
    if text.ends_with(b"\\") { offset } else { text.len() }
}

/// RTF in short lines that end in `line_end`; `None` if it is so already.
pub(super) fn folded(rtf: &[u8], line_end: &[u8]) -> Option<Vec<u8>> {
    let mut start = 0;
    let is_fit = memchr2_iter(b'\r', b'\n', rtf).chain([rtf.len()]).all(|end| {
        let is_bare = rtf.get(end) == Some(&b'\n') && !rtf[..end].ends_with(b"\r");
        end - std::mem::replace(&mut start, end + 1) <= INSERTED_LINE_BYTES
            && !(is_bare && line_end.len() > 1)
    });
    if is_fit {
        return None;
    }
    let mut folder =
        LineFolder { rtf: Vec::with_capacity(rtf.len() + 64), line_end, line: 0, gap: 0 };
    let mut previous = Token::LineEnd;
    for (token, span) in Tokens::at(rtf, 0) {
        match token {
            Token::LineEnd => folder.end_line(),
            Token::Text(text) => folder.text(text),
            _ => folder.push(span.of(rtf), may_part(previous, token)),
        }
        previous = token;
    }
    Some(folder.rtf)
}

/// Whether a line may end between two tokens, the second of which is not text.
fn may_part(before: Token, after: Token) -> bool {
    match (before, after) {
        // Macros look for `{\header` and the like on one line, and `\u` counts what follows it.
        (Token::Open, Token::Word(..) | Token::Symbol(_)) => false,
        (Token::Symbol(b'*') | Token::Word(b"u", _), _) => false,
        // Macros trim their lines.
        (Token::Text([.., b' ']), _) => false,
        (_, Token::Word(name, _)) => !name.starts_with(b"sect"),
        _ => true,
    }
}

struct LineFolder<'a> {
    rtf: Vec<u8>,
    line_end: &'a [u8],
    /// Where the current line starts.
    line: usize,
    /// The last place at which a line may well end.
    gap: usize,
}

impl LineFolder<'_> {
    fn end_line(&mut self) {
        self.rtf.extend(self.line_end);
        self.line = self.rtf.len();
    }

    /// Adds bytes that must stay together.
    fn push(&mut self, bytes: &[u8], is_good_gap: bool) {
        if is_good_gap {
            self.gap = self.rtf.len();
        }
        let is_full = |this: &Self| {
            this.rtf.len() > this.line
                && this.rtf.len() - this.line + bytes.len() > INSERTED_LINE_BYTES
        };
        if is_full(self) && self.gap > self.line {
            self.rtf.splice(self.gap..self.gap, self.line_end.iter().copied());
            self.line = self.gap + self.line_end.len();
        }
        if is_full(self) {
            self.end_line();
        }
        self.rtf.extend(bytes);
        if bytes.last().is_some_and(is_line_end) {
            self.line = self.rtf.len();
        }
    }

    /// Adds text two bytes at a time, which keeps a picture's pairs of digits together. A byte
    /// outside ASCII may be the first of a character's two, so it always starts a pair.
    fn text(&mut self, text: &[u8]) {
        let mut at = 0;
        while let Some(first) = text.get(at) {
            let is_single =
                first.is_ascii() && text.get(at + 1).is_none_or(|next| !next.is_ascii());
            let end = text.len().min(at + if is_single { 1 } else { 2 });
            let is_inside_word = at > 0 && text[at - 1].is_ascii_graphic() && *first != b' ';
            self.push(&text[at..end], is_inside_word);
            at = end;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_adds_only_line_ends_and_none_beside_a_space() {
        for piece in
            [r"{\*\word12 some text}", "0123456789abcdef", r"\u8805?\'e9", r"\b\sectlinegrid1"]
        {
            let rtf = piece.repeat(100);
            let folded = String::from_utf8(folded(rtf.as_bytes(), b"\r\n").unwrap()).unwrap();
            assert_eq!(folded.replace("\r\n", ""), rtf);
            for line in folded.lines() {
                assert!(line.len() <= INSERTED_LINE_BYTES && line == line.trim(), "{line}");
                assert!(!line.starts_with(r"\sect") && !line.starts_with('?'), "{line}");
            }
        }
    }

    #[test]
    fn binary_data_is_left_whole() {
        let rtf = [br"\bin300 ", &[b'x'; 150][..], b"\n", &[b'x'; 149]].concat();
        assert_eq!(folded(&rtf, b"\r\n"), Some(rtf));
    }
}

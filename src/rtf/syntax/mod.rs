//! RTF as tokens, by `grammar/rtf.ebnf`.
//!
//! The tokens' spans cover the input without gap or overlap, and any bytes are some sequence of
//! tokens. This stage knows the meaning of no control word but `\bin`, which changes the syntax.

mod envelope;
mod span;

use nom::bytes::complete::{take_till1, take_while_m_n, take_while1};
use nom::character::complete::char;
use nom::number::complete::u8 as any_byte;
use nom::sequence::preceded;
use nom::{IResult, Parser};

pub(crate) use envelope::{cut_short, root_offset};
pub(crate) use span::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    Open,
    Close,
    /// A control word, with the space that may end it.
    Word(&'a [u8], Option<i64>),
    /// A backslash and one character that is not a letter.
    Symbol(u8),
    /// `\'hh`.
    Hex(u8),
    Text(&'a [u8]),
    /// Carriage returns and line feeds, which mean nothing.
    LineEnd,
    /// `\binN` and its bytes.
    Binary(&'a [u8]),
    /// The rest of the input, when that ends inside a token.
    Unfinished,
}

/// A position in the input, from which tokens are read.
#[derive(Clone)]
pub(crate) struct Tokens<'a> {
    source: &'a [u8],
    offset: usize,
}

impl<'a> Tokens<'a> {
    pub(crate) fn at(source: &'a [u8], offset: usize) -> Self {
        Self { source, offset }
    }

    /// The tokens of `span`, which must start and end between tokens.
    pub(crate) fn within(source: &'a [u8], span: Span) -> Self {
        Self::at(source.get(..span.end()).unwrap_or(source), span.start())
    }

    pub(crate) fn offset(&self) -> usize {
        self.offset
    }

    pub(crate) fn rest(&self) -> &'a [u8] {
        self.source.get(self.offset..).unwrap_or_default()
    }

    pub(crate) fn advance(&mut self, bytes: usize) {
        self.offset += bytes;
    }

    /// The next token that is not a line end, without moving on.
    pub(crate) fn peek(&self) -> Option<Token<'a>> {
        self.clone().map(|(token, _)| token).find(|token| *token != Token::LineEnd)
    }

    /// Moves past the brace that closes the current group, or to the end if there is none.
    /// Returns whether the group was closed.
    pub(crate) fn skip_group(&mut self) -> bool {
        let mut depth = 1_usize;
        while let Some(skipped) = memchr::memchr3(b'{', b'}', b'\\', self.rest()) {
            self.advance(skipped);
            match self.next() {
                Some((Token::Open, _)) => depth += 1,
                Some((Token::Close, _)) if depth == 1 => return true,
                Some((Token::Close, _)) => depth -= 1,
                _ => {}
            }
        }
        self.offset = self.source.len();
        false
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = (Token<'a>, Span);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let input = self.rest();
        let (rest, token) = token(input, *input.first()?).unwrap_or((&[], Token::Unfinished));
        let start = self.offset;
        self.offset += input.len() - rest.len();
        Some((token, Span::new(start, self.offset)))
    }
}

type Parsed<'a, T> = IResult<&'a [u8], T, ()>;

#[inline(always)]
fn token(input: &[u8], first: u8) -> Parsed<'_, Token<'_>> {
    let is_line_end = |byte| matches!(byte, b'\r' | b'\n');
    match first {
        b'{' => Ok((&input[1..], Token::Open)),
        b'}' => Ok((&input[1..], Token::Close)),
        b'\\' => control(&input[1..]),
        b'\r' | b'\n' => take_while1(is_line_end).map(|_| Token::LineEnd).parse_complete(input),
        _ => take_till1(|byte| ENDS_TEXT[usize::from(byte)]).map(Token::Text).parse_complete(input),
    }
}

const ENDS_TEXT: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = matches!(byte as u8, b'{' | b'}' | b'\\' | b'\r' | b'\n');
        byte += 1;
    }
    table
};

#[inline(always)]
fn control(input: &[u8]) -> Parsed<'_, Token<'_>> {
    match input.first() {
        Some(letter) if letter.is_ascii_alphabetic() => word(input),
        _ => hex.or(any_byte.map(Token::Symbol)).parse_complete(input),
    }
}

#[inline(always)]
fn word(input: &[u8]) -> Parsed<'_, Token<'_>> {
    let (rest, name) = take_while1(|byte: u8| byte.is_ascii_alphabetic()).parse_complete(input)?;
    let (rest, parameter) =
        number(rest).map_or((rest, None), |(rest, number)| (rest, Some(number)));
    let rest = rest.strip_prefix(b" ").unwrap_or(rest);
    if name != b"bin" {
        return Ok((rest, Token::Word(name, parameter)));
    }
    let length = usize::try_from(parameter.unwrap_or(0)).unwrap_or(usize::MAX);
    let (data, rest) = rest.split_at_checked(length).ok_or(nom::Err::Failure(()))?;
    Ok((rest, Token::Binary(data)))
}

#[inline(always)]
fn number(input: &[u8]) -> Parsed<'_, i64> {
    let (sign, input) = input.strip_prefix(b"-").map_or((1, input), |digits| (-1, digits));
    let (rest, digits) = take_while1(|byte: u8| byte.is_ascii_digit()).parse_complete(input)?;
    let add = |sum: i64, digit: &u8| sum.saturating_mul(10).saturating_add((digit - b'0').into());
    Ok((rest, sign * digits.iter().fold(0, add)))
}

fn hex(input: &[u8]) -> Parsed<'_, Token<'_>> {
    let digits = take_while_m_n(2, 2, |byte: u8| byte.is_ascii_hexdigit());
    let add = |sum: u8, digit: &u8| sum * 16 + char::from(*digit).to_digit(16).unwrap_or(0) as u8;
    preceded(char('\''), digits)
        .map(|digits: &[u8]| Token::Hex(digits.iter().fold(0, add)))
        .parse_complete(input)
}

/// How each of rtfpage's [marks](super::mark) starts. A reader passes over them.
pub(crate) const MARK_OPENING: &str = r"{\*\rtfpage ";

/// The length of the mark with which `source` starts, if it does and the mark holds only text.
#[inline]
pub(crate) fn mark_length(source: &[u8]) -> Option<usize> {
    let rest = source.strip_prefix(MARK_OPENING.as_bytes())?;
    let end = memchr::memchr3(b'{', b'}', b'\\', rest).filter(|end| rest[*end] == b'}')?;
    Some(MARK_OPENING.len() + end + 1)
}

#[cfg(test)]
mod tests {
    use super::Token::*;
    use super::*;

    fn tokens(source: &[u8]) -> Vec<Token<'_>> {
        Tokens::at(source, 0).map(|(token, _)| token).collect()
    }

    #[test]
    fn each_kind_of_token_is_read() {
        let expected = [
            Open,
            Word(b"fi", Some(-100)),
            Text(b" a"),
            Hex(0xe9),
            Symbol(b'~'),
            LineEnd,
            Word(b"b", None),
            Text(b"-"),
            Binary(b"}\\"),
            Close,
        ];
        assert_eq!(tokens(b"{\\fi-100  a\\'e9\\~\r\n\\b-\\bin2 }\\}"), expected);
    }

    #[test]
    fn a_binary_length_that_lies_ends_the_input() {
        for source in [&br"\bin9 ab}"[..], br"\bin-1 ab}", br"\bin99999999999999999999 }", br"\"] {
            assert_eq!(tokens(source), [Unfinished]);
        }
    }

    #[test]
    fn spans_cover_any_input() {
        let mut random = fastrand::Rng::with_seed(1);
        let alphabet = b"\\\\\\{}' -12bin\r\n\xff";
        for _ in 0..2_000 {
            let source: Vec<u8> = (0..40).map(|_| *random.choice(alphabet).unwrap()).collect();
            let spans = Tokens::at(&source, 0).map(|(_, span)| span.of(&source));
            assert_eq!(spans.collect::<Vec<_>>().concat(), source);
        }
    }

    #[test]
    fn skipping_a_group_passes_escaped_and_binary_braces() {
        let mut tokens = Tokens::at(br"a\}{b}\bin1 }}rest", 0);
        assert!(tokens.skip_group());
        assert_eq!(tokens.rest(), b"rest");
        assert!(!tokens.skip_group());
    }
}

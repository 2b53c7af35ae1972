//! Reads one value from text. Words such as `auto` are read in any letter case.

use regex::Regex;

use super::choices::Choice;
use super::column::Column;
use crate::{Error, Length};

/// What was read, or how to write it rightly.
pub(super) type ParsedValue<T> = Result<T, String>;

/// Far above any report, and small enough for sums of counts never to overflow.
const LARGEST_COUNT: usize = 1_000_000_000;

/// `None` if the text is `word`, and otherwise what `parse` reads.
fn unless<T>(
    word: &str,
    text: &str,
    parse: impl Fn(&str) -> ParsedValue<T>,
) -> ParsedValue<Option<T>> {
    if text.eq_ignore_ascii_case(word) { Ok(None) } else { parse(text).map(Some) }
}

pub fn boolean(text: &str) -> ParsedValue<bool> {
    text.to_ascii_lowercase().parse().map_err(|_| "write true or false".into())
}

pub(super) fn word<T: Choice>(text: &str) -> ParsedValue<T> {
    let words = || T::ALL.iter().map(T::word).collect::<Vec<_>>().join(", ");
    let found = T::ALL.iter().find(|value| value.word().eq_ignore_ascii_case(text));
    found.copied().ok_or_else(|| format!("write one of {}", words()))
}

pub fn sign(text: &str) -> ParsedValue<char> {
    let sign = text.parse().ok().filter(|c: &char| !c.is_alphanumeric() && !c.is_whitespace());
    sign.ok_or_else(|| "write one sign, such as ^ or ~".into())
}

fn number(text: &str, least: usize, or: &str) -> ParsedValue<usize> {
    let number = text.trim().parse().ok().filter(|number| (least..=LARGEST_COUNT).contains(number));
    number.ok_or_else(|| format!("write a whole number from {least} up{or}"))
}

pub fn positive(text: &str) -> ParsedValue<usize> {
    number(text, 1, "")
}

pub fn count_or_auto(text: &str) -> ParsedValue<Option<usize>> {
    unless("auto", text, |text| number(text, 0, ", or auto"))
}

pub fn cap(text: &str) -> ParsedValue<Option<usize>> {
    unless("none", text, |text| number(text, 1, ", or none"))
}

/// Rounded as the manifest records it, so that the recorded value gives the same pages again.
pub fn length(text: &str) -> ParsedValue<Length> {
    text.parse().map(|length: Length| Length::from_points(length.rounded_points()))
}

/// A bare number is in twips, as in the `\li100` that this option replaces.
pub fn hanging_indent(text: &str) -> ParsedValue<Option<Length>> {
    match boolean(text) {
        Ok(is_on) => Ok(is_on.then_some(Length::twips(100))),
        _ if text.parse::<u32>().is_ok() => length(&format!("{text}tw")).map(Some),
        _ => length(text).map(Some),
    }
}

pub fn column(text: &str) -> ParsedValue<Column> {
    match text.trim() {
        "" => Err("name a column by its number or its heading".into()),
        text if text.parse::<i128>().is_ok() => {
            positive(text).map(Column::Number).map_err(|_| "columns are numbered from 1".into())
        }
        heading => Ok(Column::Heading(heading.into())),
    }
}

fn columns(text: &str) -> ParsedValue<Vec<Column>> {
    text.split(',').map(column).collect()
}

pub fn column_or_auto(text: &str) -> ParsedValue<Option<Column>> {
    unless("auto", text, column)
}

pub fn column_or_none(text: &str) -> ParsedValue<Option<Column>> {
    unless("none", text, column)
}

pub fn key_columns(text: &str) -> ParsedValue<Option<Vec<Column>>> {
    unless("auto", text, |text| Ok(unless("none", text, columns)?.unwrap_or_default()))
}

pub fn decimal_columns(text: &str) -> ParsedValue<Option<Vec<Column>>> {
    boolean(text).map(|is_on| is_on.then(Vec::new)).or_else(|_| columns(text).map(Some))
}

/// Text with one `{}`, which stands for a value. Empty text takes back a config file's.
pub fn with_value(text: &str) -> ParsedValue<Option<String>> {
    match text.matches("{}").count() {
        _ if text.is_empty() => Ok(None),
        1 => Ok(Some(text.into())),
        _ => Err("write {} once, where the value is to stand".into()),
    }
}

/// The text of a regular expression that is known to compile.
pub fn pattern(text: &str) -> ParsedValue<String> {
    if text.is_empty() {
        return Err("an empty regular expression would match everything".into());
    }
    compile(text).map(|_| text.into()).map_err(|cause| {
        format!(r"it is not a regular expression ({cause}); write \( for a bracket that is text")
    })
}

/// Compiles a regular expression from `Options`, where a program may have put any text.
pub fn regex(pattern: &str) -> Result<Regex, Error> {
    compile(pattern).map_err(|cause| {
        Error::new(
            "bad-pattern",
            format!("`{pattern}` is not a regular expression: {cause}"),
            r"Put a backslash before brackets and other signs that are meant as text, as in \(.",
        )
    })
}

/// The error is the last line of the crate's own, whose other lines draw the pattern.
fn compile(pattern: &str) -> ParsedValue<Regex> {
    Regex::new(pattern).map_err(|cause| {
        cause.to_string().lines().last().unwrap_or_default().trim_start_matches("error: ").into()
    })
}

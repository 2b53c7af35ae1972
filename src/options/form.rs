//! The ways in which an option's value is written. Each fits fields of one type only.

use std::fmt::Display;

use super::choices::Choice;
use super::parse::{self, ParsedValue};

/// How an option is written on the command line.
pub enum Shape {
    /// `--name`, which means `--name=true`, or `--name=VALUE`.
    Switch,
    /// `--name VALUE`.
    Value,
    /// `--name WORD`, with one of these words.
    Choice(Vec<String>),
    /// `--name VALUE`, any number of times.
    List,
    /// `--name VALUE TEXT`, any number of times.
    Notes,
}

/// A value as the user wrote it, before it is read.
#[derive(Clone, Copy)]
pub enum RawValue<'a> {
    /// The word after a flag, or a config file's text, number, `true` or `false`.
    One(&'a str),
    /// The words of a repeated flag, or a config file's list. Pairs follow one another.
    List(&'a [String]),
}

pub(super) type ValueReader<T> = Box<dyn Fn(RawValue) -> ParsedValue<T> + Send + Sync>;

type Parse<T> = fn(&str) -> ParsedValue<T>;

pub struct Form<T> {
    pub shape: Shape,
    pub value_name: &'static str,
    pub read: ValueReader<T>,
    /// Writes the default for `--help`. `None` where the default is "off" or "found out".
    pub show: Option<fn(&T) -> String>,
}

fn single<T: 'static>(shape: Shape, value_name: &'static str, parse: Parse<T>) -> Form<T> {
    let read: ValueReader<T> = Box::new(move |written| match written {
        RawValue::One(text) => parse(text),
        RawValue::List(_) => Err("write text or a number, not this array".into()),
    });
    Form { shape, value_name, read, show: None }
}

pub fn on_off() -> Form<bool> {
    switch("BOOL", parse::boolean)
}

/// A flag whose value may be left out. `parse` then gets "true".
pub fn switch<T: 'static>(value_name: &'static str, parse: Parse<T>) -> Form<T> {
    single(Shape::Switch, value_name, parse)
}

pub fn value<T: Display + 'static>(value_name: &'static str, parse: Parse<T>) -> Form<T> {
    Form { show: Some(T::to_string), ..single(Shape::Value, value_name, parse) }
}

/// `parse` gives `None` for the word that takes back what a config file has set.
pub fn optional<T: 'static>(value_name: &'static str, parse: Parse<Option<T>>) -> Form<Option<T>> {
    single(Shape::Value, value_name, parse)
}

pub fn text() -> Form<String> {
    Form { show: Some(|text| format!("{text:?}")), ..value("TEXT", |text| Ok(text.into())) }
}

pub fn optional_text() -> Form<Option<String>> {
    optional("TEXT", |text| Ok((!text.is_empty()).then(|| text.into())))
}

pub(super) fn choice<T: Choice>() -> Form<T> {
    let words = T::ALL.iter().map(T::word).collect();
    Form { show: Some(T::word), ..single(Shape::Choice(words), "WORD", parse::word) }
}

pub fn list<T: 'static>(value_name: &'static str, parse: Parse<T>) -> Form<Vec<T>> {
    let read: ValueReader<_> = Box::new(move |written| match written {
        RawValue::One(text) => Ok(vec![parse(text)?]),
        RawValue::List(items) => items.iter().map(|item| parse(item)).collect(),
    });
    Form { shape: Shape::List, value_name, read, show: None }
}

/// A list whose items may also be given together, with commas between. `none` gives no item.
pub fn comma_list<T: 'static>(value_name: &'static str, parse: Parse<T>) -> Form<Vec<T>> {
    let read: ValueReader<_> = Box::new(move |written| {
        let texts = match written {
            RawValue::One(text) => vec![text],
            RawValue::List(items) => items.iter().map(String::as_str).collect(),
        };
        let items = texts.into_iter().filter(|text| !text.eq_ignore_ascii_case("none"));
        items.flat_map(|text| text.split(',')).map(parse).collect()
    });
    Form { shape: Shape::List, value_name, read, show: None }
}

/// Pairs of a value and any text.
pub fn notes<T: 'static>(value_name: &'static str, parse: Parse<T>) -> Form<Vec<(T, String)>> {
    let note = move |[value, text]: &[String; 2]| Ok((parse(value)?, text.clone()));
    let read: ValueReader<_> = Box::new(move |written| match written {
        RawValue::One(_) => Err("a text must follow it".into()),
        RawValue::List(words) => words.as_chunks().0.iter().map(note).collect(),
    });
    Form { shape: Shape::Notes, value_name, read, show: None }
}

impl<T: 'static> Form<Option<Vec<T>>> {
    /// Lets a config file give a list too, whose items may hold commas.
    pub fn or_list_of(self, parse: Parse<T>) -> Self {
        let (one, list) = (self.read, list(self.value_name, parse).read);
        let read: ValueReader<_> = Box::new(move |written| match written {
            RawValue::One(_) => one(written),
            RawValue::List(_) => list(written).map(Some),
        });
        Self { read, ..self }
    }
}

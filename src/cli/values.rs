//! Reads an option's value from text, into the form in which `Options` is serialised.
//!
//! `null` stands for the default, so that a flag can take back what a config file has set.

use rtfpage::Length;
use serde_json::{Value, json};

pub type Parse = fn(&str) -> Result<Value, String>;

/// Far above any report, and small enough for sums of counts never to overflow.
const LARGEST_COUNT: u64 = 1_000_000_000;

pub fn boolean(text: &str) -> Result<Value, String> {
    text.parse().map(Value::Bool).map_err(|_| "write true or false".into())
}

pub fn text(text: &str) -> Result<Value, String> {
    Ok(text.into())
}

pub fn text_or_nothing(text: &str) -> Result<Value, String> {
    Ok(if text.is_empty() { Value::Null } else { text.into() })
}

pub fn character(text: &str) -> Result<Value, String> {
    match text.parse::<char>() {
        Ok(sign) if !sign.is_alphanumeric() && !sign.is_whitespace() => Ok(text.into()),
        _ => Err("write one sign, such as ^ or ~".into()),
    }
}

fn number(text: &str, least: u64, or: &str) -> Result<Value, String> {
    let number = text.trim().parse().ok().filter(|number| (least..=LARGEST_COUNT).contains(number));
    number.map(Value::from).ok_or_else(|| format!("write a whole number from {least} up{or}"))
}

pub fn positive(text: &str) -> Result<Value, String> {
    number(text, 1, "")
}

pub fn count_or_auto(text: &str) -> Result<Value, String> {
    if text == "auto" { Ok(Value::Null) } else { number(text, 0, ", or auto") }
}

pub fn cap(text: &str) -> Result<Value, String> {
    if text == "none" { Ok(Value::Null) } else { number(text, 1, ", or none") }
}

pub fn jobs(text: &str) -> Result<usize, String> {
    let jobs = text.parse().ok().filter(|jobs| (1..=1024).contains(jobs));
    jobs.ok_or_else(|| "write a whole number from 1 to 1024".into())
}

pub fn length(text: &str) -> Result<Value, String> {
    text.parse::<Length>().map(|length| json!(length))
}

/// A bare number is in twips, as in the `\li100` that this option replaces.
pub fn hanging_indent(text: &str) -> Result<Value, String> {
    match text {
        "true" => length("100tw"),
        "false" => Ok(Value::Null),
        _ if text.parse::<u32>().is_ok() => length(&format!("{text}tw")),
        _ => length(text),
    }
}

pub fn column(text: &str) -> Result<Value, String> {
    match text.trim() {
        "" => Err("name a column by its number or its heading".into()),
        text if text.parse::<i128>().is_ok() => {
            positive(text).map_err(|_| "columns are numbered from 1".into())
        }
        heading => Ok(heading.into()),
    }
}

fn columns(text: &str) -> Result<Value, String> {
    text.split(',').map(column).collect()
}

pub fn column_or_auto(text: &str) -> Result<Value, String> {
    if text == "auto" { Ok(Value::Null) } else { column(text) }
}

pub fn column_or_none(text: &str) -> Result<Value, String> {
    if text == "none" { Ok(Value::Null) } else { column(text) }
}

pub fn key_columns(text: &str) -> Result<Value, String> {
    match text {
        "auto" => Ok(Value::Null),
        "none" => Ok(json!([])),
        _ => columns(text),
    }
}

pub fn decimal_columns(text: &str) -> Result<Value, String> {
    match text {
        "true" => Ok(json!([])),
        "false" => Ok(Value::Null),
        _ => columns(text),
    }
}

pub fn regex(text: &str) -> Result<Value, String> {
    if text.is_empty() {
        return Err("an empty regular expression would match everything".into());
    }
    regex::Regex::new(text).map(|_| text.into()).map_err(|cause| {
        let cause = cause.to_string();
        let cause = cause.lines().last().unwrap_or_default().trim_start_matches("error: ");
        format!(r"it is not a regular expression ({cause}); write \( for a bracket that is text")
    })
}

pub fn font_pair(text: &str) -> Result<Value, String> {
    match text.split_once('=').map(|(font, stand_in)| (font.trim(), stand_in.trim())) {
        Some((font, stand_in)) if !font.is_empty() && !stand_in.is_empty() => {
            Ok(format!("{font}={stand_in}").into())
        }
        _ => Err("write it as \"Albany AMT=Arial\"".into()),
    }
}

//! Lets a flag's value start with a dash, as in `--continued-below "- more -"`.
//!
//! Clap's own setting for this takes any word for the value. With it, `--continued --reflow` would
//! print "--reflow" in a report, where it should say that the text is missing.

use std::ffi::OsString;

use clap::{Arg, Command, CommandFactory};

use crate::cli::Cli;

/// The command line, with each such value joined to its flag by `=`.
pub fn join_values(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut joined: Vec<OsString> = Vec::new();
    let mut are_flags_over = false;
    for word in words {
        are_flags_over |= word == "--";
        let is_value = !are_flags_over && word.to_str().is_some_and(is_dashed_text);
        match joined.last_mut() {
            Some(flag) if is_value && flag.to_str().is_some_and(takes_one_value) => {
                flag.extend(["=".as_ref(), word.as_os_str()]);
            }
            _ => joined.push(word),
        }
    }
    joined
}

/// A word that looks like `--name`, `--name=value`, `-o` or `-j4` is a flag, even a misspelt one.
fn is_dashed_text(word: &str) -> bool {
    let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_".contains(byte);
    match word.split('=').next().unwrap_or_default().as_bytes() {
        [b'-', b'-', first, rest @ ..] if first.is_ascii_alphabetic() => {
            !rest.iter().all(is_in_name) || rest.ends_with(b"-")
        }
        [b'-', first, rest @ ..] if first.is_ascii_alphabetic() => {
            !rest.iter().all(u8::is_ascii_digit)
        }
        other => other.starts_with(b"-"),
    }
}

fn takes_one_value(word: &str) -> bool {
    let is_it = |flag: &Arg| {
        flag.get_long().is_some_and(|name| word.strip_prefix("--") == Some(name))
            && flag.get_action().takes_values()
            && !flag.is_require_equals_set()
            && flag.get_value_names().is_none_or(|names| names.len() == 1)
    };
    Cli::command().get_subcommands().flat_map(Command::get_arguments).any(is_it)
}

//! Offers the options of `options.rs` as flags.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use serde_json::{Value, json};

use super::options::{Form, GROUPS, Group, Spec};
use super::settings::{ConfigChoice, Layer, Settings};
use super::values::Parse;

/// The flags of the option groups in `MASK`, with `--config` and `--no-config`.
pub struct Flags<const MASK: u8> {
    layer: Layer,
    config: ConfigChoice,
}

impl<const MASK: u8> Flags<MASK> {
    pub fn settings(self) -> Settings {
        Settings::new(self.layer, self.config)
    }

    fn groups() -> impl Iterator<Item = &'static Group> {
        GROUPS.iter().filter(|group| group.id & MASK != 0)
    }
}

impl<const MASK: u8> Args for Flags<MASK> {
    fn augment_args(command: Command) -> Command {
        let flags = Self::groups().flat_map(|group| {
            group.options.iter().map(|spec| flag(spec).help_heading(group.heading))
        });
        ConfigChoice::augment_args(command).args(flags)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const MASK: u8> FromArgMatches for Flags<MASK> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut layer = Layer::default();
        let specs = Self::groups().flat_map(|group| group.options);
        for &Spec(name, form, _) in specs.filter(|spec| matches.contains_id(spec.0)) {
            let values = || matches.get_many::<Value>(name).into_iter().flatten().cloned();
            match form {
                Form::Folders => {
                    layer.font_dirs = matches.get_many(name).map(|dirs| dirs.cloned().collect());
                }
                Form::List(..) => layer.set(name, values().collect()),
                Form::Notes(_, parse) => layer.set(name, notes(matches, name, parse)?),
                _ => layer.set(name, values().next_back().unwrap_or_default()),
            }
        }
        Ok(Self { layer, config: ConfigChoice::from_arg_matches(matches)? })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

fn flag(&Spec(name, form, help): &Spec) -> Arg {
    let flag = Arg::new(name).long(name).help(help);
    match form {
        Form::Switch(value, parse) => flag
            .value_name(value)
            .value_parser(parse)
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true"),
        Form::Value(value, parse) => flag.value_name(value).value_parser(parse),
        Form::Choice(words) => {
            flag.value_name("WORD").value_parser(PossibleValuesParser::new(words).map(Value::from))
        }
        Form::List(value, parse) => {
            flag.value_name(value).value_parser(parse).action(ArgAction::Append)
        }
        // A note may well begin with a dash.
        Form::Notes(value, _) => {
            flag.value_names([value, "TEXT"]).action(ArgAction::Append).allow_hyphen_values(true)
        }
        Form::Folders => {
            flag.value_name("DIR").value_parser(value_parser!(PathBuf)).action(ArgAction::Append)
        }
    }
}

/// Clap has one parser for both values of a flag, so the first of each pair is read here.
fn notes(matches: &ArgMatches, name: &str, parse: Parse) -> Result<Value, clap::Error> {
    let words: Vec<&String> = matches.get_many(name).into_iter().flatten().collect();
    let note = |[first, text]: &[&String; 2]| match parse(first) {
        Ok(first) => Ok(json!([first, text])),
        Err(cause) => Err(clap::Error::raw(
            ErrorKind::ValueValidation,
            format!("invalid value '{first}' for '--{name}': {cause}"),
        )),
    };
    words.as_chunks().0.iter().map(note).collect()
}

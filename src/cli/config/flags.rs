//! Offers the library's options as flags.

use std::marker::PhantomData;

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use rtfpage::definition::{Definition, Layer, RawValue, Shape};

use super::file::Choices;
use super::fonts::FontChoice;
use super::scope::{CommandScope, Pagination};
use super::settings::{ConfigChoice, Settings};

/// The flags of the options in `S`, with those for fonts and for the config file.
pub struct Flags<S> {
    choices: Choices,
    config: ConfigChoice,
    scope: PhantomData<S>,
}

impl<S> Flags<S> {
    pub fn settings(self) -> Settings {
        Settings::new(self.choices, self.config)
    }
}

impl<S: CommandScope> Args for Flags<S> {
    fn augment_args(command: Command) -> Command {
        let flags =
            S::options().map(|option| S::REQUIRES.into_iter().fold(flag(option), Arg::requires));
        FontChoice::augment_args(ConfigChoice::augment_args(command).args(flags))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<S: CommandScope> FromArgMatches for Flags<S> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut options = Layer::default();
        for option in S::options() {
            let Some(words) = matches.get_many(option.name) else { continue };
            let words: Vec<String> = words.cloned().collect();
            let written = match (&option.shape, words.last()) {
                (Shape::List | Shape::Notes, _) | (_, None) => RawValue::List(&words),
                (_, Some(last)) => RawValue::One(last),
            };
            options.set(option, written).map_err(|cause| refused_note(option, &words, &cause))?;
        }
        let is_given = |option: &&Definition| matches.contains_id(option.name);
        let sets_layout = S::options().filter(is_given).any(Pagination::has);
        let choices =
            Choices { options, sets_layout, fonts: FontChoice::from_arg_matches(matches)? };
        Ok(Self { choices, config: ConfigChoice::from_arg_matches(matches)?, scope: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

fn flag(option: &'static Definition) -> Arg {
    let flag = Arg::new(option.name)
        .long(option.name)
        .help(&option.help)
        .help_heading(option.group.heading())
        .value_name(option.value_name);
    let checked = move |text: &str| {
        Layer::default().set(option, RawValue::One(text)).map(|()| text.to_owned())
    };
    match &option.shape {
        Shape::Switch => flag
            .value_parser(checked)
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true"),
        Shape::Value => flag.value_parser(checked),
        Shape::Choice(words) => {
            flag.value_parser(PossibleValuesParser::new(words.iter().map(String::as_str)))
        }
        Shape::List => flag.value_parser(checked).action(ArgAction::Append),
        // A note may well begin with a dash.
        Shape::Notes => flag
            .value_names([option.value_name, "TEXT"])
            .action(ArgAction::Append)
            .allow_hyphen_values(true),
    }
}

/// Clap checks every other value. It cannot check a pair, since it has one parser for both halves.
fn refused_note(option: &'static Definition, words: &[String], cause: &str) -> clap::Error {
    let is_refused = |pair: &&[String]| Layer::default().set(option, RawValue::List(pair)).is_err();
    let value = words.chunks(2).find(is_refused).and_then(<[_]>::first).map_or("", String::as_str);
    let message = format!("invalid value '{value}' for '--{}': {cause}", option.name);
    clap::Error::raw(ErrorKind::ValueValidation, message)
}

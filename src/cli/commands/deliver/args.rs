//! The flags of `deliver`, which may also stand under `[deliver]` in the config file.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::builder::Resettable::Reset;
use clap::{Args, Command};
use rtfpage::definition::DEFINITIONS;

use crate::cli::batch::Selection;
use crate::cli::commands::bundle::BundleLook;
use crate::cli::commands::pdf::DrawArgs;
use crate::cli::config::file::{Config, DeliverKey, invalid, unknown_key};
use crate::cli::config::flags::Flags;
use crate::cli::config::scope::Delivering;
use crate::cli::files::disk;
use crate::cli::message::{InFile, Result};
use crate::cli::plan::SheetChoice;

const EXAMPLES: &str = r#"Examples:
  rtfpage deliver raw -o delivery
  rtfpage deliver raw -o june --plan tracker.xlsx --previous march --reflow

With this in rtfpage.toml, the next cut is just `rtfpage deliver`:
  reflow = true
  [deliver]
  input = "raw"
  output = "delivery"
  plan = "tracker.xlsx"

Exit code: 0 if the delivery can go, 1 if it is made but has findings, 2 if nothing was made."#;

/// The key that stands for the paths.
const INPUT: &str = "input";
/// Keys that every command reads, at the top of the file, and flags that make no sense in it.
const NOT_HERE: [&str; 6] = ["font-dir", "font-map", "exclude", "jobs", "config", "no-config"];

#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("paths", |it| it.required_unless_present(Reset)))]
// The plan may be named in the config file.
#[command(mut_arg("plan_sheet", |it| it.requires(Reset)))]
#[command(mut_arg("plan_column", |it| it.requires(Reset)))]
pub struct DeliverArgs {
    /// The folder to make, or to replace whole [default: beside the input, as raw-delivery]
    #[arg(short, long, value_name = "FOLDER")]
    pub output: Option<PathBuf>,
    /// Also compare the outputs, titles and footnotes with this workbook or CSV file
    #[arg(long, value_name = "FILE", group = "planned")]
    pub plan: Option<PathBuf>,
    #[command(flatten)]
    pub sheet_choice: SheetChoice,
    /// Also tell what changed since this delivery, or this folder of reports
    #[arg(long, value_name = "FOLDER")]
    pub previous: Option<PathBuf>,
    #[command(flatten)]
    pub look: BundleLook,
    #[command(flatten)]
    pub drawing: DrawArgs,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub flags: Flags<Delivering>,
}

/// The keys under `[deliver]` as words of a command line, so that one parser reads both.
pub fn words_of(config: &Config, has_paths: bool, is_dropped: bool) -> Result<Vec<OsString>> {
    let command = DeliverArgs::augment_args(Command::new("deliver"));
    let mut words = Vec::new();
    // A dropped folder may be any cut, so it must not take the place of the study's delivery.
    let applies = |key: &&DeliverKey| match &key.name[..] {
        INPUT | "files-from" => !has_paths,
        "output" | "log" => !is_dropped,
        _ => true,
    };
    for key in config.deliver.iter().filter(applies) {
        words.extend(words_of_key(key, config, &command).in_file(&config.path)?);
    }
    Ok(words)
}

fn words_of_key(key: &DeliverKey, config: &Config, command: &Command) -> Result<Vec<OsString>> {
    let DeliverKey { name, values, line } = key;
    let path = |value: &String| from_here(&config.path_of(value)).into_os_string();
    if name == INPUT {
        return Ok(values.iter().map(path).collect());
    }
    if NOT_HERE.contains(&&name[..]) || DEFINITIONS.iter().any(|option| option.name == name) {
        return Err(invalid(name, "put it above [deliver]", *line));
    }
    let Some(flag) = command.get_arguments().find(|flag| flag.get_long() == Some(name)) else {
        let keys = command.get_arguments().filter_map(|flag| flag.get_long()).chain([INPUT]);
        return Err(unknown_key(name, keys, *line));
    };
    let is_path = flag.get_value_names().is_some_and(|it| it == ["FILE"] || it == ["FOLDER"]);
    let word = |value: &String| {
        let mut word = OsString::from(format!("--{name}"));
        match (flag.get_action().takes_values(), &value[..]) {
            (false, "false") => return None,
            (false, "true") => {}
            _ => word.extend(["=".into(), if is_path { path(value) } else { value.into() }]),
        }
        Some(word)
    };
    let words = Vec::from_iter(values.iter().filter_map(word));
    match command.clone().no_binary_name(true).try_get_matches_from(&words) {
        Ok(_) => Ok(words),
        Err(mistake) => Err(invalid(name, crate::cli::usage_error(&mistake).text(), *line)),
    }
}

/// Messages are easier to read without the current folder before each name.
fn from_here(path: &Path) -> PathBuf {
    match path.strip_prefix(disk::real(Path::new("."))) {
        Ok(below) if below.as_os_str().is_empty() => ".".into(),
        Ok(below) if !below.to_string_lossy().starts_with('-') => below.into(),
        _ => path.into(),
    }
}

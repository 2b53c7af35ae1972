//! Reads `rtfpage.toml`. Each value goes through the same parser as its flag.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use rtfpage::definition::{DEFINITIONS, Definition, Layer, RawValue, Shape};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::fonts::{self, FontChoice};
use super::scope::{CommandScope, Pagination};
use crate::cli::files::pattern::{Pattern, PatternList};
use crate::cli::files::{disk, text};
use crate::cli::message::{InFile, Message, Result};

pub const FILE_NAME: &str = "rtfpage.toml";
const RUN_KEYS: [&str; 7] = ["output", "in-place", "dry-run", "manifest", "log", "jobs", "exclude"];
const OTHER_KEYS: [&str; 5] = ["font-dir", "font-map", "override", "files", "deliver"];
/// Written above `[deliver]`, these get a better tip than the nearest option.
#[rustfmt::skip]
const DELIVER_KEYS: [&str; 12] = [
    "input", "plan", "plan-sheet", "plan-column", "previous", "cover", "contents-title", "stamp",
    "max-size", "subset-fonts", "no-installed-fonts", "field-dates",
];

pub struct Config {
    pub path: PathBuf,
    /// What paths and patterns are relative to.
    pub folder: PathBuf,
    pub choices: Choices,
    pub overrides: Vec<Choices>,
    /// The `files` of all overrides, and for each pattern the position of its override.
    pub files: (PatternList, Vec<usize>),
    pub exclude: PatternList,
    pub run: RunKeys,
    pub deliver: Vec<DeliverKey>,
    pub warnings: Vec<Message>,
}

/// A key under `[deliver]`. That command judges it.
pub struct DeliverKey {
    pub name: String,
    /// As they would be typed.
    pub values: Vec<String>,
    pub line: usize,
}

/// What one source sets: a config file, one of its overrides, or the flags.
#[derive(Default)]
pub struct Choices {
    pub options: Layer,
    /// Whether one of them is an option of `paginate`, even at its default.
    pub sets_layout: bool,
    pub fonts: FontChoice,
}

struct Override {
    files: Vec<Pattern>,
    choices: Choices,
}

/// The keys that concern a whole run, not one file.
#[derive(Clone, Default, PartialEq)]
pub struct RunKeys {
    pub output: Option<PathBuf>,
    pub in_place: bool,
    pub dry_run: bool,
    pub manifest: Option<PathBuf>,
    pub log: Option<PathBuf>,
    pub jobs: Option<usize>,
}

impl Config {
    pub fn read(path: &Path) -> Result<Self> {
        let text = text::decode(&disk::read(path)?).in_file(path)?;
        let folder = disk::real(disk::parent(path));
        let line_ends = text.match_indices('\n').map(|(at, _)| at).collect();
        ConfigReader { text: &text, line_ends, folder: &folder }.config(path).in_file(path)
    }

    pub fn path_of(&self, value: &str) -> PathBuf {
        path_from(&self.folder, value)
    }

    fn set_overrides(&mut self, overrides: Vec<Override>) {
        let (mut patterns, mut owners) = (Vec::new(), Vec::new());
        for Override { files, choices } in overrides {
            patterns.extend(files);
            owners.resize(patterns.len(), self.overrides.len());
            self.overrides.push(choices);
        }
        self.files = (PatternList::new(patterns), owners);
    }
}

struct ConfigReader<'a> {
    text: &'a str,
    line_ends: Vec<usize>,
    folder: &'a Path,
}

/// Why a value is refused.
type Complaint = String;

impl ConfigReader<'_> {
    fn config(&self, path: &Path) -> Result<Config> {
        let table = DeTable::parse(self.text).map_err(|cause| {
            Message::error(
                "config-invalid",
                format!("this is not TOML: {}", cause.message()),
                r#"Write key = "text". Put a path or pattern with \ in single quotes."#,
            )
            .on_line(self.line(cause.span().unwrap_or_default().start))
        })?;
        let mut config = Config {
            path: path.into(),
            folder: self.folder.into(),
            choices: Choices::default(),
            overrides: Vec::new(),
            files: Default::default(),
            exclude: PatternList::default(),
            run: RunKeys::default(),
            deliver: Vec::new(),
            warnings: self.escapes(table.get_ref(), path),
        };
        for (key, value) in table.get_ref() {
            let (name, run) = (key.get_ref().as_ref(), &mut config.run);
            let (line, value) = (self.line(key.span().start), value.get_ref());
            match name {
                "override" => {
                    let parts = items(value).into_iter().map(|part| self.part(part, line));
                    config.set_overrides(parts.collect::<Result<_>>()?);
                    Ok(())
                }
                "deliver" => {
                    self.deliver_keys(value, line).map(|keys| config.deliver = keys).map(Ok)?
                }
                "exclude" => {
                    patterns(value).map(|patterns| config.exclude = PatternList::new(patterns))
                }
                "output" => self.path(value).map(|path| run.output = Some(path)),
                "manifest" => self.path(value).map(|path| run.manifest = Some(path)),
                "log" => self.path(value).map(|path| run.log = Some(path)),
                "in-place" => boolean(value).map(|is_on| run.in_place = is_on),
                "dry-run" => boolean(value).map(|is_on| run.dry_run = is_on),
                "jobs" => scalar(value)
                    .and_then(|text| parse_jobs(&text))
                    .map(|jobs| run.jobs = Some(jobs)),
                _ => Ok(self.choose(name, value, line, &mut config.choices)?),
            }
            .and_then(|()| match config.run.in_place && config.run.output.is_some() {
                true => Err("`output` and `in-place` exclude each other".into()),
                false => Ok(()),
            })
            .map_err(|refusal| invalid(name, &refusal, line))?;
        }
        Ok(config)
    }

    fn deliver_keys(&self, table: &DeValue, line: usize) -> Result<Vec<DeliverKey>> {
        let table = table.as_table().ok_or_else(|| invalid("deliver", "write [deliver]", line))?;
        let keys = table.iter().map(|(key, value)| {
            let (name, line) = (key.get_ref().to_string(), self.line(key.span().start));
            let values = each(value.get_ref(), scalar).map_err(|it| invalid(&name, &it, line))?;
            Ok(DeliverKey { name, values, line })
        });
        keys.collect()
    }

    /// One `[[override]]`.
    fn part(&self, part: &DeValue, line: usize) -> Result<Override> {
        let table =
            part.as_table().ok_or_else(|| invalid("override", "write [[override]]", line))?;
        let mut part = Override { files: Vec::new(), choices: Choices::default() };
        for (key, value) in table {
            let (name, line) = (key.get_ref().as_ref(), self.line(key.span().start));
            match name {
                "files" => patterns(value.get_ref()).map(|patterns| part.files = patterns),
                _ if RUN_KEYS.contains(&name) => Err("put it above the first [[override]]".into()),
                _ => Ok(self.choose(name, value.get_ref(), line, &mut part.choices)?),
            }
            .map_err(|refusal| invalid(name, &refusal, line))?;
        }
        if part.files.is_empty() {
            let first = table.keys().map(|key| self.line(key.span().start)).min();
            return Err(invalid(
                "override",
                "each needs files = \"PATTERN\"",
                first.unwrap_or(line),
            ));
        }
        Ok(part)
    }

    /// A key that may stand at the top of the file or in an override.
    fn choose(&self, name: &str, value: &DeValue, line: usize, to: &mut Choices) -> Result<()> {
        match name {
            "font-dir" => each(value, |folder| self.path(folder))
                .map(|folders| to.fonts.font_dir = Some(folders)),
            "font-map" => each(value, |pair| fonts::parse_stand_in(&scalar(pair)?))
                .map(|pairs| to.fonts.font_map = Some(pairs)),
            _ => {
                let option = find(name, line)?;
                to.sets_layout |= Pagination::has(option);
                set(option, value, &mut to.options)
            }
        }
        .map_err(|refusal| invalid(name, &refusal, line))
    }

    fn path(&self, value: &DeValue) -> Result<PathBuf, Complaint> {
        let path = value.as_str().filter(|path| !path.is_empty());
        Ok(path_from(self.folder, path.ok_or("write a path in quotes")?))
    }

    /// Warns of `"old\t_*.rtf"`, in which TOML reads `\t` as a tab. A tab or line end that was
    /// really typed gives no warning.
    fn escapes(&self, table: &DeTable, path: &Path) -> Vec<Message> {
        let named = table.iter().map(|(key, value)| (key.get_ref(), value));
        let (mut left, mut warnings) = (named.collect::<VecDeque<_>>(), Vec::new());
        while let Some((name, value)) = left.pop_front() {
            let typed = self.text.get(value.span()).unwrap_or_default();
            let is_made = |letter: char| letter.is_control() && !typed.contains(letter);
            match value.get_ref() {
                DeValue::Table(inner) => {
                    left.extend(inner.iter().map(|(key, value)| (key.get_ref(), value)));
                }
                DeValue::Array(items) => left.extend(items.iter().map(|item| (name, item))),
                DeValue::String(text) if text.contains(is_made) => {
                    let warning = Message::warning(
                        "config-control-character",
                        format!(
                            "`{name}` has a control character, such as a tab, where {typed} has a backslash"
                        ),
                        r"Put the value in single quotes, which keep \ as it is.",
                    );
                    warnings.push(warning.in_file(path).on_line(self.line(value.span().start)));
                }
                _ => {}
            }
        }
        warnings
    }

    fn line(&self, offset: usize) -> usize {
        1 + self.line_ends.partition_point(|end| *end < offset)
    }
}

fn set(option: &'static Definition, value: &DeValue, layer: &mut Layer) -> Result<(), Complaint> {
    let note = |note: &DeValue| match items(note)[..] {
        [first, text] => Ok([scalar(first)?, scalar(text)?]),
        _ => Err(format!("write a list of pairs, as in [[{}, TEXT]]", option.value_name)),
    };
    match option.shape {
        Shape::Notes => layer.set(option, RawValue::List(each(value, note)?.as_flattened())),
        Shape::Value if value.is_bool() => Err("it is not a switch".into()),
        _ if value.is_array() => layer.set(option, RawValue::List(&each(value, scalar)?)),
        _ => layer.set(option, RawValue::One(&scalar(value)?)),
    }
}

fn path_from(folder: &Path, value: &str) -> PathBuf {
    match (Path::new(value).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => folder.join(value),
    }
}

fn find(name: &str, line: usize) -> Result<&'static Definition> {
    DEFINITIONS.iter().find(|option| option.name == name).ok_or_else(|| {
        let keys = DEFINITIONS.iter().map(|option| option.name);
        unknown_key(name, keys.chain(RUN_KEYS).chain(OTHER_KEYS), line)
    })
}

pub fn unknown_key<'k>(name: &'k str, keys: impl Iterator<Item = &'k str>, line: usize) -> Message {
    let tip = match similar::get_close_matches(name, &Vec::from_iter(keys), 1, 0.6).first() {
        _ if DELIVER_KEYS.contains(&name) => " here; put it under [deliver]".into(),
        Some(&near) if near == name => " here".into(),
        Some(near) => format!("; a similar one is `{near}`"),
        None => String::new(),
    };
    Message::error(
        "config-unknown-key",
        format!("`{name}` is not a key{tip}"),
        "Keys are the long flags of `paginate` without their leading dashes, [[override]] with `files`, and [deliver] with `input` and its own flags.",
    )
    .on_line(line)
}

pub fn invalid(name: &str, refusal: &str, line: usize) -> Message {
    let message = format!("invalid value for `{name}`: {refusal}");
    Message::error("config-invalid", message, "Mend that line.").on_line(line)
}

/// A lone value counts as a list of one.
fn items<'a, 'i>(value: &'a DeValue<'i>) -> Vec<&'a DeValue<'i>> {
    value.as_array().map_or(vec![value], |items| items.iter().map(Spanned::get_ref).collect())
}

fn each<T>(
    list: &DeValue,
    read: impl Fn(&DeValue) -> Result<T, Complaint>,
) -> Result<Vec<T>, Complaint> {
    items(list).into_iter().map(read).collect()
}

/// The value as it would be typed after its flag.
fn scalar(value: &DeValue) -> Result<String, Complaint> {
    match value {
        DeValue::String(text) => Ok(text.to_string()),
        DeValue::Integer(number) => Ok(number.to_string()),
        DeValue::Float(number) => Ok(number.to_string()),
        DeValue::Boolean(is_on) => Ok(is_on.to_string()),
        _ => Err(format!("write text or a number, not this {}", value.type_str())),
    }
}

fn boolean(value: &DeValue) -> Result<bool, Complaint> {
    value.as_bool().ok_or_else(|| "write true or false".into())
}

fn patterns(value: &DeValue) -> Result<Vec<Pattern>, Complaint> {
    each(value, |pattern| scalar(pattern)?.parse())
}

pub fn parse_jobs(text: &str) -> Result<usize, String> {
    let jobs = text.parse().ok().filter(|jobs| (1..=1024).contains(jobs));
    jobs.ok_or_else(|| "write a whole number from 1 to 1024".into())
}

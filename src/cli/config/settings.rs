//! Settles the options for each file: the defaults, then its config file, its overrides, and the
//! flags.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rtfpage::{Fonts, Options};
use serde_json::{Value, json};

use super::file::{self, Choices, Config, RunKeys};
use super::fonts::FontChoice;
use super::scope::{CommandScope, Pagination};
use crate::cli::files::disk;
use crate::cli::files::pattern::{self, Pattern, PatternList};
use crate::cli::message::{Message, Result, shown};
use crate::cli::output::console::Console;
use crate::cli::output::manifest::SettingsRecord;

#[derive(clap::Args)]
pub struct ConfigChoice {
    /// Read options from this file, not from the nearest rtfpage.toml above each input
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Read no rtfpage.toml
    #[arg(long, conflicts_with = "config")]
    no_config: bool,
}

/// The options that apply to one file, and where they came from.
pub struct FileSettings {
    pub options: Options,
    pub config: Option<PathBuf>,
    /// Whether a flag or the config file gives an option of `paginate`.
    pub sets_layout: bool,
    fonts: FontChoice,
}

impl FileSettings {
    /// For the manifest: every option that shapes the output of `paginate`, by the name of its flag.
    pub fn record(&self) -> SettingsRecord {
        let (all, FontChoice { font_dir, font_map }) = (json!(self.options), &self.fonts);
        let mut options: Value =
            Pagination::options().map(|option| (option.name, all[option.name].clone())).collect();
        options["font-dir"] = font_dir.iter().flatten().map(|folder| shown(folder)).collect();
        options["font-map"] =
            font_map.iter().flatten().map(|(font, other)| format!("{font}={other}")).collect();
        SettingsRecord { config: self.config.as_deref().map(shown), options }
    }
}

/// A folder of inputs.
#[derive(Clone)]
struct Folder {
    real: PathBuf,
    config: Option<Rc<Config>>,
}

/// Finds, reads and combines each source of options once, however many files there are.
pub struct Settings {
    flags: Choices,
    choice: ConfigChoice,
    folders: HashMap<PathBuf, Folder>,
    configs: BTreeMap<PathBuf, Rc<Config>>,
    /// By config file, and by which of its overrides apply.
    combined: HashMap<(Option<PathBuf>, Vec<usize>), Arc<FileSettings>>,
    fonts: HashMap<FontChoice, Fonts>,
    has_run_keys: bool,
}

impl Settings {
    pub fn new(flags: Choices, choice: ConfigChoice) -> Self {
        let (folders, configs, combined, fonts) = Default::default();
        Self { flags, choice, folders, configs, combined, fonts, has_run_keys: false }
    }

    pub fn without_config() -> Self {
        Self::new(Choices::default(), ConfigChoice { config: None, no_config: true })
    }

    /// The options for `file`. Says which config file it reads, once.
    pub fn for_file(&mut self, file: &Path, console: &mut Console) -> Result<Arc<FileSettings>> {
        let folder = self.folder(disk::parent(file), console)?;
        let mut applying = Vec::new();
        if let Some((patterns, owners)) = folder.config.as_ref().map(|config| &config.files) {
            applying.extend(folder.matching(patterns, file).into_iter().map(|at| owners[at]));
            applying.dedup();
        }
        self.combine(folder.config.as_deref(), applying)
    }

    /// The options for files in `folder` that no override names.
    pub fn for_folder(
        &mut self,
        folder: &Path,
        console: &mut Console,
    ) -> Result<Arc<FileSettings>> {
        let config = self.folder(folder, console)?.config;
        self.combine(config.as_deref(), Vec::new())
    }

    /// What the config file of `folder` says of the whole run.
    pub fn run_keys(&mut self, folder: &Path, console: &mut Console) -> Result<RunKeys> {
        let config = self.folder(folder, console)?.config;
        self.has_run_keys = true;
        Ok(config.map(|config| config.run.clone()).unwrap_or_default())
    }

    pub fn config_of(
        &mut self,
        folder: &Path,
        console: &mut Console,
    ) -> Result<Option<Rc<Config>>> {
        Ok(self.folder(folder, console)?.config)
    }

    /// From now on, as if `--config` had named this file.
    pub fn use_only(&mut self, config: &Path) {
        self.choice.config = Some(config.into());
    }

    /// Whether the config file of `file` excludes it.
    pub fn excludes(&mut self, file: &Path, console: &mut Console) -> Result<bool> {
        let folder = self.folder(disk::parent(file), console)?;
        Ok(folder
            .config
            .as_ref()
            .is_some_and(|config| !folder.matching(&config.exclude, file).is_empty()))
    }

    /// The warnings about the config files that have been read. They have been printed.
    pub fn warnings(&self) -> Vec<Message> {
        self.configs.values().flat_map(|config| config.warnings.clone()).collect()
    }

    /// Notes on the config files' patterns that no file has matched so far.
    pub fn unmatched(&self, is_one_file: bool) -> Vec<Message> {
        let of_config = |config: &Rc<Config>| {
            let files = &config.files.0.all;
            // With one file named, `exclude` is not used, and other files' overrides are expected
            // not to match.
            let is_pinned = is_one_file && files.iter().any(Pattern::has_matched);
            let notes = [
                pattern::unmatched_note("`exclude`", &config.exclude.all).filter(|_| !is_one_file),
                pattern::unmatched_note("`files`", files).filter(|_| !is_pinned),
            ];
            notes.map(|note| Some(note?.in_file(&config.path)))
        };
        self.configs.values().flat_map(of_config).flatten().collect()
    }

    fn folder(&mut self, path: &Path, console: &mut Console) -> Result<Folder> {
        if let Some(folder) = self.folders.get(path) {
            return Ok(folder.clone());
        }
        let real = disk::real(path);
        let nearest = || {
            let above = real.ancestors().filter(|_| !self.choice.no_config);
            above.map(|folder| folder.join(file::FILE_NAME)).find(|path| path.is_file())
        };
        let found = self.choice.config.clone().or_else(nearest);
        let folder =
            Folder { config: found.map(|path| self.config(path, console)).transpose()?, real };
        self.folders.insert(path.into(), folder.clone());
        Ok(folder)
    }

    fn config(&mut self, path: PathBuf, console: &mut Console) -> Result<Rc<Config>> {
        if let Some(config) = self.configs.get(&path) {
            return Ok(config.clone());
        }
        let config = Rc::new(Config::read(&path)?);
        let message = match self.has_run_keys && config.run != RunKeys::default() {
            true => "using the options in this file, but not its keys for a whole run",
            false => "using the options in this file",
        };
        let remedy = "Flags win over it, and --no-config ignores it.";
        console.say(&Message::note("config-used", message, remedy).in_file(&path));
        console.say_all(&config.warnings);
        self.configs.insert(path, config.clone());
        Ok(config)
    }

    fn combine(
        &mut self,
        config: Option<&Config>,
        applying: Vec<usize>,
    ) -> Result<Arc<FileSettings>> {
        let key = (config.map(|config| config.path.clone()), applying);
        if let Some(effective) = self.combined.get(&key) {
            return Ok(effective.clone());
        }
        let overrides =
            config.iter().flat_map(|config| key.1.iter().map(|at| &config.overrides[*at]));
        let top = config.map(|config| &config.choices);
        let (mut options, mut fonts) = (Options::default(), FontChoice::default());
        let mut sets_layout = false;
        for choices in top.into_iter().chain(overrides).chain([&self.flags]) {
            choices.options.apply(&mut options);
            fonts = choices.fonts.or(fonts);
            sets_layout |= choices.sets_layout;
        }
        options.fonts = self.load(&fonts)?;
        let effective =
            Arc::new(FileSettings { options, config: key.0.clone(), sets_layout, fonts });
        self.combined.insert(key, effective.clone());
        Ok(effective)
    }

    fn load(&mut self, choice: &FontChoice) -> Result<Fonts> {
        if let Some(fonts) = self.fonts.get(choice) {
            return Ok(fonts.clone());
        }
        let fonts = choice.load()?;
        self.fonts.insert(choice.clone(), fonts.clone());
        Ok(fonts)
    }
}

impl Folder {
    /// A config's patterns can name the folders below the config, but not those above it.
    fn matching(&self, patterns: &PatternList, file: &Path) -> Vec<usize> {
        let path = self.real.join(file.file_name().unwrap_or_default());
        let below = self.config.as_ref().and_then(|config| path.strip_prefix(&config.folder).ok());
        let depth = below.map_or(1, |below| below.components().count());
        patterns.matching(&path, depth)
    }
}

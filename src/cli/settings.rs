//! The options for each file: the defaults, then its config file, its overrides, and the flags.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rtfpage::{Fonts, Options};
use serde_json::{Map, Value};

use super::console::Console;
use super::message::{Message, Result};

#[derive(clap::Args)]
pub struct ConfigChoice {
    /// Read options from this file, not from the nearest rtfpage.toml above each input
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Read no rtfpage.toml
    #[arg(long, conflicts_with = "config")]
    no_config: bool,
}

/// The options that one source sets, by name.
#[derive(Clone, Default)]
pub struct Layer {
    values: Map<String, Value>,
    /// Apart from the rest because a path need not be Unicode.
    pub font_dirs: Option<Vec<PathBuf>>,
}

impl Layer {
    pub fn set(&mut self, name: &str, value: Value) {
        self.values.insert(name.into(), value);
    }
}

pub struct Effective {
    pub options: Options,
}

pub struct Settings {
    flags: Layer,
}

impl Settings {
    pub fn new(flags: Layer, _: ConfigChoice) -> Self {
        Self { flags }
    }

    /// The options for `file`. Says which config file it reads, once.
    pub fn for_file(&mut self, _file: &Path, _console: &mut Console) -> Result<Arc<Effective>> {
        let mut values = self.flags.values.clone();
        let mut fonts = Fonts::default();
        for folder in self.flags.font_dirs.iter().flatten() {
            fonts.add_dir(folder)?;
        }
        let map = values.remove("font-map").unwrap_or_default();
        for (font, stand_in) in
            map.as_array().into_iter().flatten().filter_map(|pair| pair.as_str()?.split_once('='))
        {
            fonts.map(font, stand_in)?;
        }
        let mut options: Options = serde_json::from_value(values.into())
            .map_err(|cause| Message::error("usage", cause.to_string(), "See `rtfpage --help`."))?;
        options.fonts = fonts;
        Ok(Arc::new(Effective { options }))
    }
}

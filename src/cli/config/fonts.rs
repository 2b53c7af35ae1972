//! `--font-dir` and `--font-map`. The library takes loaded fonts, so only the command has these.

use std::path::PathBuf;

use rtfpage::Fonts;
use rtfpage::definition::Group;

use crate::cli::message::Result;

/// `None` where a source leaves the choice to the sources below it.
#[derive(Clone, Default, PartialEq, Eq, Hash, clap::Args)]
#[command(about = None, long_about = None)]
pub struct FontChoice {
    /// Read more fonts (TTF, OTF, TTC) from this folder
    #[arg(long, value_name = "DIR", help_heading = Group::Measuring.heading())]
    pub font_dir: Option<Vec<PathBuf>>,
    /// Measure one font as another, as in "Albany AMT=Arial"
    #[arg(long, value_name = "FONT=STAND-IN", help_heading = Group::Measuring.heading())]
    #[arg(value_parser = parse_stand_in)]
    pub font_map: Option<Vec<(String, String)>>,
}

impl FontChoice {
    pub fn or(&self, lower: Self) -> Self {
        let Self { font_dir, font_map } = self.clone();
        Self { font_dir: font_dir.or(lower.font_dir), font_map: font_map.or(lower.font_map) }
    }

    pub fn load(&self) -> Result<Fonts> {
        let mut fonts = Fonts::default();
        // Folders first, since a stand-in may be in one.
        for folder in self.font_dir.iter().flatten() {
            fonts.add_dir(folder)?;
        }
        for (font, stand_in) in self.font_map.iter().flatten() {
            fonts.map(font, stand_in)?;
        }
        Ok(fonts)
    }
}

pub fn parse_stand_in(text: &str) -> Result<(String, String), String> {
    match text.split_once('=').map(|(font, stand_in)| (font.trim(), stand_in.trim())) {
        None | Some(("", _) | (_, "")) => Err("write it as \"Albany AMT=Arial\"".into()),
        Some((font, stand_in)) => Ok((font.into(), stand_in.into())),
    }
}

//! Reads the fonts that the user supplies with `--font-dir`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use rayon::prelude::*;

use super::metrics::face::Design;
use super::metrics::fallback::east_asian_extent;
use super::metrics::widths::Widths;
use super::name::{self, FontStyle};
use super::sfnt::{self, FontFile};
use super::{Extent, tables};
use crate::Error;

const EXTENSIONS: [&str; 4] = ["ttf", "otf", "ttc", "otc"];

/// Fonts by the key of their name. Of two with one name and style, the first added stays.
#[derive(Clone, Debug, Default)]
pub(super) struct Supplied {
    families: BTreeMap<String, BTreeMap<FontStyle, Arc<FontFile>>>,
    /// The family and style that a full name such as `Arial-BoldMT` stands for.
    full_names: BTreeMap<String, (String, FontStyle)>,
}

impl Supplied {
    pub(super) fn add(&mut self, font: FontFile) {
        let font = Arc::new(font);
        let style = FontStyle { bold: font.bold, italic: font.italic };
        for family in font.family_names.iter().map(|family| name::key(family)) {
            for full_name in &font.full_names {
                let entry = self.full_names.entry(name::key(full_name));
                entry.or_insert_with(|| (family.clone(), style));
            }
            let styles = self.families.entry(family).or_default();
            styles.entry(style).or_insert_with(|| Arc::clone(&font));
        }
    }

    pub(super) fn family_keys(&self) -> impl Iterator<Item = &String> {
        self.families.keys()
    }

    /// The font named `key` that is nearest to `style`, and the style that is then asked of it.
    /// Weight matters more to width than slant does.
    pub(super) fn find(&self, key: &str, style: FontStyle) -> Option<FoundFont<'_>> {
        let (styles, style) = match self.families.get(key) {
            Some(styles) => (styles, style),
            None => {
                let (family, named) = self.full_names.get(key)?;
                (self.families.get(family)?, style.with(*named))
            }
        };
        let distance = |other: &FontStyle| (other.bold != style.bold, other.italic != style.italic);
        let (_, font) = styles.iter().min_by_key(|(other, _)| distance(other))?;
        Some(FoundFont { font, style })
    }
}

/// A supplied font, chosen for a style that may not be its own.
pub(super) struct FoundFont<'a> {
    font: &'a Arc<FontFile>,
    style: FontStyle,
}

impl FoundFont<'_> {
    /// Whether it has exactly the style asked for, and is not symbol-encoded.
    pub(super) fn is_exact(&self) -> bool {
        FontStyle { bold: self.font.bold, italic: self.font.italic } == self.style
            && !self.font.symbol_encoded
    }

    pub(super) fn design(&self) -> Design {
        let font = self.font;
        let advance = |character| tables::look_up(&font.runs, character);
        let is_fixed = advance('i').is_some() && advance('i') == advance('W');
        let widths = if self.style.bold && !font.bold && !is_fixed {
            Widths::Emboldened(Arc::clone(font))
        } else {
            Widths::File(Arc::clone(font))
        };
        let extent = if font.east_asian {
            east_asian_extent(font.ascent, font.descent)
        } else {
            Extent { ascent: font.ascent, descent: font.descent }
        };
        let family = font.family_names.first().map_or("", String::as_str);
        let css_family =
            name::css_family(family, if is_fixed { "monospace" } else { "sans-serif" });
        Design { widths, extent, style: self.style, known: true, family: family.into(), css_family }
    }
}

/// Every font in and below `folder`, in the order of their paths.
pub(super) fn read(folder: &Path) -> Result<Vec<FontFile>, Error> {
    let paths = font_paths(folder)?;
    if paths.is_empty() {
        return Err(Error::new(
            "font-dir-empty",
            format!("there is no TTF, OTF or TTC file in or below {}", folder.display()),
            "Name the folder that holds the font files.",
        ));
    }
    // Collected first, so that the error is that of the first bad file whichever thread is faster.
    let files: Vec<_> = paths.par_iter().map(|path| read_file(path)).collect();
    let files = files.into_iter().collect::<Result<Vec<_>, _>>()?;
    Ok(files.into_iter().flatten().collect())
}

fn read_file(path: &Path) -> Result<Vec<FontFile>, Error> {
    let data = fs::read(path).map_err(|error| unreadable(path, &error))?;
    sfnt::read(&data).map_err(|cause| {
        Error::new(
            "font-file-invalid",
            format!("{} is not a usable font: {cause}", path.display()),
            "Replace the file, or take it out of the font folder.",
        )
    })
}

/// The font files in and below `root`, sorted.
pub(super) fn font_paths(root: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut fonts = Vec::new();
    // Links are followed, so each real folder is entered once.
    let mut visited = BTreeSet::new();
    let mut pending = BTreeSet::from([root.to_path_buf()]);
    while let Some(folder) = pending.pop_first() {
        let fail = |error| unreadable(&folder, &error);
        if !visited.insert(fs::canonicalize(&folder).map_err(fail)?) {
            continue;
        }
        for entry in fs::read_dir(&folder).map_err(fail)? {
            let path = entry.map_err(fail)?.path();
            // Among hidden files are the `._name.ttf` that macOS leaves on shared drives.
            if path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) {
                continue;
            }
            if path.is_dir() {
                pending.insert(path);
            } else if has_font_extension(&path) {
                fonts.push(path);
            }
        }
    }
    fonts.sort();
    Ok(fonts)
}

fn has_font_extension(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

fn unreadable(path: &Path, error: &io::Error) -> Error {
    Error::new(
        "font-dir-unreadable",
        format!("cannot read fonts from {}: {error}", path.display()),
        "Name a folder of font files that you may read.",
    )
}

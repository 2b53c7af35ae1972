//! `rtfpage preview`: draws a report's pages in an HTML file.

use std::path::{Path, PathBuf};

use rtfpage::Preview;

use crate::cli::batch;
use crate::cli::config::flags::Flags;
use crate::cli::config::scope::Measuring;
use crate::cli::files::{disk, extension};
use crate::cli::message::{InFile, Result};
use crate::cli::output::console::Console;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  rtfpage preview listing.rtf -o listing.html
  rtfpage preview listing.rtf -o listing.html --renderer libreoffice")]
pub struct PreviewArgs {
    /// The report
    file: PathBuf,
    /// The HTML page to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    flags: Flags<Measuring>,
}

pub fn run(PreviewArgs { file, output, flags }: PreviewArgs, console: &mut Console) -> Result<()> {
    console.will_write([&output]);
    let effective = flags.settings().for_file(&file, console)?;
    disk::ensure_distinct(&file, &output)?;
    ensure_free(&output)?;
    let preview = rtfpage::preview(&disk::read(&file)?, &effective.options).in_file(&file)?;
    let name = file.display().to_string();
    write_page(&output, &name, &[(&name, &preview)])?;
    console.has_written(&output);
    console.summarise(format_args!("{name}: {}", preview.verdict()));
    Ok(())
}

pub fn ensure_free(path: &Path) -> Result<()> {
    batch::ensure_unlike_input(
        path,
        "an HTML page",
        "Give it a name of its own, such as review.html.",
    )?;
    extension::ensure_fits(path, &["html", "htm"])
}

pub fn write_page(path: &Path, title: &str, previews: &[(&str, &Preview)]) -> Result<()> {
    disk::write_with(path, |html| rtfpage::write_html(html, title, previews))
}

//! `rtfpage inspect`: shows what is taken for titles, headings, groups and keys.

use std::path::PathBuf;

use crate::cli::config::flags::Flags;
use crate::cli::config::scope::Pagination;
use crate::cli::files::disk;
use crate::cli::message::{InFile, Result, about};
use crate::cli::output::console::Console;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  rtfpage inspect listing.rtf
  rtfpage inspect listing.rtf --key-columns Subject,Visit --format json
  rtfpage inspect listing.rtf --format toml >> rtfpage.toml")]
pub struct InspectArgs {
    /// The report
    file: PathBuf,
    /// How to print the result
    #[arg(long, value_enum, ignore_case = true, default_value_t = InspectFormat::Text)]
    format: InspectFormat,
    #[command(flatten)]
    flags: Flags<Pagination>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum InspectFormat {
    Text,
    Json,
    /// The roles, as an [[override]] block of rtfpage.toml
    Toml,
}

pub fn run(InspectArgs { file, format, flags }: InspectArgs, console: &mut Console) -> Result<()> {
    let effective = flags.settings().for_file(&file, console)?;
    let inspection = rtfpage::inspect(&disk::read(&file)?, &effective.options).in_file(&file)?;
    console.say_all(&about(&file, inspection.diagnostics()));
    console.print(|out| match format {
        InspectFormat::Text => inspection.write_text(out),
        InspectFormat::Json => inspection.write_json(out),
        InspectFormat::Toml => {
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            inspection.write_toml(&glob::Pattern::escape(&name), out)
        }
    });
    Ok(())
}

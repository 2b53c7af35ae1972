//! `rtfpage paginate`.

use std::path::PathBuf;

use super::console::Console;
use super::flags::Flags;
use super::message::{InFile, Result, about};
use super::options::group;
use super::{disk, summary};

#[derive(clap::Args)]
pub struct Args {
    /// The report
    file: PathBuf,
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    flags: Flags<{ group::PAGINATION }>,
}

pub fn run(Args { file, output, flags }: Args, console: &mut Console) -> Result<()> {
    let effective = flags.settings().for_file(&file, console)?;
    disk::ensure_distinct(&file, &output)?;
    let done = rtfpage::paginate(&disk::read(&file)?, &effective.options).in_file(&file)?;
    disk::write(&output, &done.rtf)?;
    console.say_all(&about(&file, &done.diagnostics));
    let summary = summary::describe(done.pages_before, done.pages_after, &done.changes);
    console.summarise(format_args!("{}: {summary}", file.display()));
    Ok(())
}

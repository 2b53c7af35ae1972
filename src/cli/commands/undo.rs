//! `rtfpage undo`: gives back each report as it was before pagination.

use std::path::PathBuf;

use crate::cli::batch::Selection;
use crate::cli::batch::delivery::{self, Delivery, FileCommand, Task};
use crate::cli::batch::destination::OutputPlace;
use crate::cli::config::file::RunKeys;
use crate::cli::config::settings::Settings;
use crate::cli::files::extension;
use crate::cli::message::{InFile, Result, about};
use crate::cli::output::console::Console;
use crate::cli::output::manifest::{ManifestEntry, Status};
use crate::cli::output::summary;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  rtfpage undo paginated.rtf -o original.rtf
  rtfpage undo final -o originals")]
pub struct UndoArgs {
    /// The file to write, or the folder in which to mirror the inputs
    #[arg(short, long, value_name = "PATH", required_unless_present = "in_place")]
    output: Option<PathBuf>,
    /// Replace each report that rtfpage has paginated
    #[arg(long, conflicts_with = "output")]
    in_place: bool,
    #[command(flatten)]
    selection: Selection,
}

pub fn run(args: UndoArgs, console: &mut Console) -> Result<()> {
    console.will_write([&args.output, &args.selection.log].into_iter().flatten());
    // No option has a say in undoing, so a broken config file must not stop it.
    delivery::run(&args, &args.selection, Settings::without_config(), console)
}

impl FileCommand for UndoArgs {
    const EXTENSION: Option<&str> = None;

    fn is_dry(&self) -> bool {
        false
    }

    fn delivery(&self, _: RunKeys, is_one_file: bool) -> Result<Delivery> {
        let destination = match self.output.clone() {
            Some(path) => {
                extension::ensure_fits(&path, extension::RTF)?;
                OutputPlace::of_output(path, is_one_file, "rtf")?
            }
            None => OutputPlace::InPlace,
        };
        let log = self.selection.log.clone();
        Ok(Delivery { destination, is_dry: false, log, manifest: None, pdf: None })
    }

    fn make(&self, source: Vec<u8>, task: &Task, entry: &mut ManifestEntry) -> Result<()> {
        let input = &task.job.input.path;
        let undone = rtfpage::undo(&source).in_file(input)?;
        task.write(&undone.rtf, undone.was_paginated)?;
        entry.messages = about(input, &undone.diagnostics);
        entry.status = if undone.was_paginated { Status::Restored } else { Status::Unchanged };
        Ok(())
    }

    fn describe(&self, entry: &ManifestEntry) -> String {
        match (entry.status, entry.messages.is_empty()) {
            (Status::Restored, true) => "restored the original, byte for byte",
            (Status::Restored, false) => "took the pagination out, and kept the later edits",
            _ => "nothing to undo; it holds no marks of rtfpage",
        }
        .into()
    }

    fn totals(&self, entries: &[ManifestEntry]) -> String {
        summary::tally(entries, &[(Status::Restored, "restored"), (Status::Unchanged, "unchanged")])
    }
}

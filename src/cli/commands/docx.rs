//! `rtfpage docx`: writes each report as a Word document.

use std::path::PathBuf;

use clap::ArgGroup;
use rtfpage::definition::Group;
use rtfpage::{DocxOptions, Template};

use super::paginate;
use super::pdf::new_messages;
use crate::cli::batch::delivery::{self, Delivery, FileCommand, Task};
use crate::cli::batch::destination::OutputPlace;
use crate::cli::batch::{self, Selection};
use crate::cli::config::file::RunKeys;
use crate::cli::config::flags::Flags;
use crate::cli::config::scope::{CommandScope, Extracting, Printing};
use crate::cli::files::{discover, disk, extension};
use crate::cli::message::{InFile, Result, count};
use crate::cli::output::console::Console;
use crate::cli::output::manifest::{ManifestEntry, Status, Verification};
use crate::cli::output::summary;

const EXAMPLES: &str = "Examples:
  rtfpage docx listing.rtf -o listing.docx
  rtfpage docx tables -o docx --paginate --manifest docx/manifest.json
  rtfpage docx t_ae.rtf -o t_ae.docx --in-text --number-captions
  rtfpage docx tables -o csr --in-text --template house.dotx --style \"caption=Table Title\"";

/// The options of `paginate`. Those for structure count under `--in-text` too.
struct Converting;

impl CommandScope for Converting {
    const GROUPS: &[Group] = Printing::GROUPS;
    const REQUIRES: Option<&str> = Some("form");
}

fn options_for_pages() -> impl Iterator<Item = &'static str> {
    Converting::options().filter(|option| !Extracting::has(option)).map(|option| option.name)
}

fn style_pair(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (ours, theirs) = text.split_once('=').ok_or("write it as caption=\"Table Title\"")?;
    Ok((ours.trim().to_lowercase(), theirs.into()))
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("form").args(["paginate", "in_text"]))]
pub struct DocxArgs {
    /// The DOCX to write, or the folder in which to mirror the inputs
    #[arg(short, long, value_name = "PATH")]
    output: PathBuf,
    /// Paginate each report first, unless rtfpage has done so and no option is given
    #[arg(long)]
    paginate: bool,
    /// Write each table once, free of its pages, to be pasted into a study report
    #[arg(long, conflicts_with_all = options_for_pages())]
    in_text: bool,
    /// Let Word number the captions, and name each source table in a note
    #[arg(long, requires = "in_text", conflicts_with = "paginate")]
    number_captions: bool,
    /// Take the paper, margins and styles from this .docx or .dotx
    #[arg(long, value_name = "FILE", requires = "in_text", conflicts_with = "paginate")]
    template: Option<PathBuf>,
    /// Use the template's style NAME for a PART: caption, subtitle, header, cell, footnote, text or table
    #[arg(long, value_name = "PART=NAME", requires = "template", value_parser = style_pair)]
    #[arg(conflicts_with = "paginate")]
    style: Vec<(String, String)>,
    /// Write an audit record in JSON, with the SHA-256 of each file
    #[arg(long, value_name = "FILE")]
    manifest: Option<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    flags: Flags<Converting>,
}

struct DocxCommand {
    output: PathBuf,
    log: Option<PathBuf>,
    manifest: Option<PathBuf>,
    paginates: bool,
    template: Option<PathBuf>,
    options: DocxOptions,
}

pub fn run(args: DocxArgs, console: &mut Console) -> Result<()> {
    let DocxArgs { output, paginate, template, manifest, selection, flags, .. } = args;
    let log = selection.log.clone();
    console.will_write(log.iter().chain(&manifest).chain([&output]));
    let is_docx = |path: &&PathBuf| discover::has_extension(&disk::real(path), "docx");
    if let Some(path) = log.iter().chain(&manifest).find(is_docx) {
        return Err(batch::record_clash(path));
    }
    let mut options = DocxOptions::default();
    (options.in_text, options.number_captions) = (args.in_text, args.number_captions);
    if let Some(path) = &template {
        for result in log.iter().chain(&manifest).chain([&output]) {
            disk::ensure_distinct(path, result)?;
        }
        let house = options.template.insert(Template::read(&disk::read(path)?).in_file(path)?);
        for (ours, theirs) in &args.style {
            house.use_style(ours, theirs).in_file(path)?;
        }
    }
    let command = DocxCommand { output, log, manifest, paginates: paginate, template, options };
    delivery::run(&command, &selection, flags.settings(), console)
}

impl FileCommand for DocxCommand {
    const EXTENSION: Option<&str> = Some("docx");

    fn is_dry(&self) -> bool {
        false
    }

    /// The config file's output, log and manifest are those of `paginate`, and must stay so.
    fn delivery(&self, _: RunKeys, is_one_file: bool) -> Result<Delivery> {
        let destination = OutputPlace::of_output(self.output.clone(), is_one_file, "docx")?;
        if let OutputPlace::File(path) = &destination {
            batch::ensure_unlike_input(path, "a DOCX", "Give it a name that ends in .docx.")?;
        }
        extension::ensure_fits(&self.output, &["docx"])?;
        let (log, manifest) = (self.log.clone(), self.manifest.clone());
        Ok(Delivery { destination, is_dry: false, log, manifest, pdf: None })
    }

    fn make(&self, mut source: Vec<u8>, task: &Task, entry: &mut ManifestEntry) -> Result<()> {
        let (input, options) = (&task.job.input.path, &task.job.effective.options);
        let mut paginated = None;
        if self.paginates {
            paginated = paginate::unless_paginated(task.job, &mut source, entry)?;
        }
        if let Some((template, output)) = self.template.as_ref().zip(task.output) {
            disk::ensure_distinct(template, output)?;
        }
        let mut docx_options = self.options.clone();
        docx_options.name = input.file_name().map(|name| name.to_string_lossy().into());
        let docx = rtfpage::docx(&source, options, &docx_options).in_file(input)?;
        entry.messages.extend(new_messages(input, &docx.diagnostics, &entry.messages));
        task.write(&docx.bytes, true)?;
        (entry.status, entry.verification) = (Status::Converted, Verification::Passed);
        entry.output_sha256 = task.hash(&docx.bytes);
        (entry.pages_before, entry.pages_after) = (Some(docx.pages), Some(docx.pages));
        if let Some(done) = paginated {
            entry.enter(done);
        }
        Ok(())
    }

    fn describe(&self, entry: &ManifestEntry) -> String {
        match entry.changes.is_empty() {
            true => format!("{} written as DOCX", count(entry.pages_after.unwrap_or(0), "page")),
            false => format!("{}; written as DOCX", summary::describe(entry)),
        }
    }

    fn totals(&self, entries: &[ManifestEntry]) -> String {
        let pages = match self.paginates {
            true => summary::pages(entries),
            false => count(entries.iter().filter_map(|entry| entry.pages_after).sum(), "page"),
        };
        format!("{}; {pages}", summary::tally(entries, &[(Status::Converted, "written as DOCX")]))
    }
}

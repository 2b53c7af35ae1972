//! `rtfpage bundle`: joins reports into one PDF, RTF or DOCX, with a table of contents.

pub(super) mod gather;
pub(super) mod list;
mod list_match;
mod list_update;
mod look;
pub(super) mod write;

use std::collections::HashSet;
use std::path::PathBuf;

use rtfpage::{BundleFormat, BundleOptions};

use self::gather::Reader;
use self::list::Order;
pub use self::look::BundleLook;
use super::pdf::PrintArgs;
use crate::cli::batch::{self, Selection};
use crate::cli::config::flags::Flags;
use crate::cli::config::scope::Printing;
use crate::cli::files::disk::{self, identity};
use crate::cli::files::{discover, extension};
use crate::cli::message::{Message, Result};
use crate::cli::output::console::Console;
use crate::cli::output::manifest::Manifest;
use crate::cli::plan::{Plan, SheetChoice};
use crate::cli::usage;

const FORMATS: [(&str, BundleFormat); 3] =
    [("pdf", BundleFormat::Pdf), ("rtf", BundleFormat::Rtf), ("docx", BundleFormat::Docx)];

const EXAMPLES: &str = "Examples:
  rtfpage bundle tables -o all.pdf --paginate
  rtfpage bundle final -o all.rtf --cover cover.rtf
  rtfpage bundle final --write-list list.xlsx
  rtfpage bundle final -o all.pdf --list list.xlsx --stamp \"Page {page} of {pages}\"";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct BundleArgs {
    /// The .pdf, .rtf or .docx file to write
    #[arg(short, long, value_name = "FILE", required_unless_present = "write_list")]
    output: Option<PathBuf>,
    /// Write each output's file, section, number and title as .xlsx or .csv, or add new outputs to such a list
    #[arg(long, value_name = "FILE")]
    write_list: Option<PathBuf>,
    /// Take the order, sections, numbers and titles from such a list, or from your plan
    #[arg(long, value_name = "FILE", group = "planned")]
    list: Option<PathBuf>,
    #[command(flatten)]
    sheet_choice: SheetChoice,
    #[command(flatten)]
    look: BundleLook,
    #[command(flatten)]
    printing: PrintArgs,
    /// Write an audit record in JSON, with the SHA-256 and the pages of each file
    #[arg(long, value_name = "FILE", requires = "output")]
    manifest: Option<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    flags: Flags<Printing>,
}

pub fn run(args: BundleArgs, console: &mut Console) -> Result<()> {
    let mut options = args.options()?;
    args.ensure_distinct_files()?;
    let BundleArgs {
        output,
        write_list,
        list,
        sheet_choice,
        look,
        printing,
        manifest,
        selection,
        flags,
        ..
    } = args;
    let volumes = output.as_deref().map(write::volumes_beside).unwrap_or_default();
    console.will_write([&output, &manifest, &selection.log].into_iter().flatten().chain(&volumes));
    let (mut settings, sources) = (flags.settings(), selection.sources()?);
    // No report is named like a workbook.
    let csv_list = write_list.iter().filter(|path| !discover::has_extension(path, "xlsx"));
    manifest.iter().chain(csv_list).try_for_each(|path| selection.ensure_free(path, &sources))?;
    write_list.iter().try_for_each(|path| extension::ensure_fits(path, &["csv", "xlsx"]))?;
    let first_folder = batch::first_folder(&sources);
    let (jobs, messages) = selection.start(sources, &mut settings, console)?;
    look.apply(&mut options, console);
    let pdf_record;
    (options.pdf, pdf_record) = printing.settle()?;
    let is_search_whole = !messages.iter().any(Message::is_failure);
    let reader = Reader {
        paginates: printing.paginate,
        hashes: manifest.is_some(),
        output: output.as_deref(),
    };
    let plan = list.as_deref().map(|path| Plan::read(path, &sheet_choice)).transpose()?;
    let order = plan.as_ref().map(Order::List);
    let mut gathered = reader.gather(jobs, look.cover.as_deref(), order, &mut settings, console)?;
    let mut record = None;
    if let Some(path) = &manifest {
        let effective = settings.for_folder(&first_folder, console)?;
        let pdf = Some(pdf_record).filter(|_| options.format == BundleFormat::Pdf);
        let bundle = look.record(printing.paginate, plan.as_ref());
        record =
            Some(Manifest::new(effective.record(), pdf, messages).of_bundle(bundle).start(path)?);
        console.has_written(path);
    }

    let outcome = match gathered.is_whole() && is_search_whole {
        true => write::deliver(&mut gathered, options, [output, write_list], console),
        false => Err(Message::error(
            "not-bundled",
            "nothing was written, since the bundle would not be whole",
            "Mend what is named above, or leave it out.",
        )),
    };
    let Some((mut record, path)) = record.zip(manifest) else { return outcome };
    gathered.entries.into_iter().for_each(|(job, entry)| record.add(entry, job.effective.record()));
    record.tell(gathered.messages.into_iter().chain(outcome.clone().err()));
    record.finish(&path).and(outcome)
}

impl BundleArgs {
    fn options(&self) -> Result<BundleOptions> {
        let mut options = BundleOptions::default();
        if let Some(output) = &self.output {
            extension::ensure_fits(output, &FORMATS.map(|(ending, _)| ending))?;
            let is_named = |ending| {
                discover::has_extension(output, ending)
                    && !output.is_dir()
                    && !disk::has_final_slash(output)
            };
            let Some((_, format)) = FORMATS.into_iter().find(|(ending, _)| is_named(ending)) else {
                let mistake = "-o must name a file that ends in .pdf, .rtf or .docx";
                return Err(usage(mistake).in_file(output));
            };
            let is_for_pdf = self.look.stamp.is_some() || self.look.max_size.is_some();
            if is_for_pdf && format != BundleFormat::Pdf {
                return Err(usage("--stamp and --max-size are for a PDF, and -o names none"));
            }
            options.format = format;
            options.volume_stem = output.file_stem().unwrap_or_default().to_string_lossy().into();
        }
        Ok(options)
    }

    /// Refuses to write one file twice, or over the list or the cover.
    fn ensure_distinct_files(&self) -> Result<()> {
        let records = [&self.write_list, &self.manifest, &self.selection.log];
        let real = |path: &PathBuf| identity(&disk::real(path));
        let mut taken: HashSet<_> = self.list.iter().chain(&self.look.cover).map(real).collect();
        if let Some(output) = self.output.as_ref().filter(|output| !taken.insert(real(output))) {
            return Err(disk::overwrites_input(output));
        }
        let is_taken =
            |path: &&PathBuf| discover::has_extension(path, "pdf") || !taken.insert(real(path));
        records
            .into_iter()
            .flatten()
            .find(is_taken)
            .map_or(Ok(()), |path| Err(batch::record_clash(path)))
    }
}

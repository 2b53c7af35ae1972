//! `rtfpage extract`: writes each table as CSV, as JSON or as a sheet of a workbook.

mod folder;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rtfpage::xlsx::Workbook;
use rtfpage::{DataTable, ExtractOptions, Extraction};
use serde::Serialize;

use crate::cli::batch::{self, Job, Selection};
use crate::cli::config::flags::Flags;
use crate::cli::config::scope::Extracting;
use crate::cli::files::discover::{self, Source};
use crate::cli::files::{disk, extension, text};
use crate::cli::message::{InFile, Message, Result, about, count, shown};
use crate::cli::output::console::Console;
use crate::cli::output::{panics, stale};
use crate::cli::usage;

const EXAMPLES: &str = "Examples:
  rtfpage extract t_ae.rtf > t_ae.csv
  rtfpage extract listings -o data --fill-keys
  rtfpage extract tables -o data.xlsx
  rtfpage extract tables --format json > tables.json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct ExtractArgs {
    /// How to write the tables [default: by the ending of -o, else csv]
    #[arg(long, value_enum)]
    format: Option<DataFormat>,
    /// A .csv, .json or .xlsx file, or a folder: for one CSV file a table, or one other file a report
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Fill the key columns on every row
    #[arg(long)]
    fill_keys: bool,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    flags: Flags<Extracting>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum DataFormat {
    Csv,
    Json,
    Xlsx,
}

#[derive(Serialize)]
struct TableInFile<'a> {
    file: String,
    #[serde(flatten)]
    table: &'a DataTable,
}

#[derive(Serialize)]
struct JsonTables<'a> {
    version: u32,
    tables: &'a [TableInFile<'a>],
}

pub fn run(args: ExtractArgs, console: &mut Console) -> Result<()> {
    let ExtractArgs { format, output, fill_keys, selection, flags } = args;
    let output = output.filter(|path| path != Path::new("-"));
    let named = output.as_deref().filter(|path| !path.is_dir()).and_then(DataFormat::of_path);
    let format = format.or(named).unwrap_or(DataFormat::Csv);
    if named.is_some_and(|named| named != format) {
        return Err(usage("--format and the ending of -o disagree"));
    }
    if format == DataFormat::Xlsx && output.is_none() {
        return Err(usage("a workbook is not printed, so --format xlsx needs -o"));
    }
    let is_file = |path: &&PathBuf| named.is_some() || (path.exists() && !path.is_dir());
    let (file, folder) = (output.as_ref().filter(is_file), output.as_ref().filter(|p| !is_file(p)));
    if let Some(output) = &output {
        let remedy = "Name a folder, or a file that ends in .csv, .json or .xlsx.";
        batch::ensure_unlike_input(output, "a result", remedy)?;
        extension::ensure_fits(output, &["csv", "json", "xlsx"])?;
    }
    console.will_write(output.iter().chain(&selection.log));
    let sources = selection.sources()?;
    let is_whole_folders = sources.iter().all(Source::is_whole_folder);
    let (jobs, _) = selection.start(sources, &mut flags.settings(), console)?;
    if let Some(file) = file {
        jobs.iter().try_for_each(|job| disk::ensure_distinct(&job.input.path, file))?;
    }
    let mut options = ExtractOptions::default();
    options.fill_keys = fill_keys;
    let results = batch::in_parallel(&jobs, |job| read(job, &options));
    let (mut found, mut messages) = (Vec::new(), Vec::new());
    for (job, result) in jobs.iter().zip(results) {
        match result {
            Ok(extraction) => {
                messages.extend(about(&job.input.path, &extraction.diagnostics));
                found.push((job, extraction.tables));
            }
            Err(failure) => messages.push(failure),
        }
    }
    console.say_all(&messages);
    if let Some(folder) = folder {
        let written = folder::write(folder, format, &found, console)?;
        if !jobs.is_empty() {
            console.has_written(folder);
        }
        let (old, others) = folder::left_standing(folder, format, &jobs, &written);
        let message = "this file is from an earlier run, and its report did not give it this time";
        old.iter().for_each(|path| console.say(&stale::warning(path, message)));
        console.say_all(
            stale::without_report(folder, &others).filter(|_| is_whole_folders).as_slice(),
        );
        return Ok(());
    }
    let tables: Vec<_> = found.iter().flat_map(|(job, tables)| in_file(job, tables)).collect();
    if format == DataFormat::Csv && tables.len() > 1 {
        return Err(Message::error(
            "several-tables",
            format!("there are {} tables, and a CSV file holds one", tables.len()),
            "Give -o a folder, for a file for each table, or a name that ends in .xlsx or .json.",
        ));
    }
    match file {
        _ if found.is_empty() => {}
        Some(file) => {
            format.save(&tables, file)?;
            console.has_written(file);
            console.summarise(format_args!("{}: {}", shown(file), describe(&tables)));
        }
        None => console.print(|out| format.write(&tables, out)),
    }
    Ok(())
}

fn read(job: &Job, options: &ExtractOptions) -> Result<Extraction> {
    let path = &job.input.path;
    let work = || Ok(rtfpage::extract(&disk::read(path)?, &job.effective.options, options)?);
    panics::contain(work).in_file(path)
}

fn in_file<'a>(job: &Job, tables: &'a [DataTable]) -> Vec<TableInFile<'a>> {
    tables.iter().map(|table| TableInFile { file: shown(&job.input.path), table }).collect()
}

/// "2 tables, 150 rows".
fn describe(tables: &[TableInFile]) -> String {
    let rows = tables.iter().map(|found| found.table.rows.len()).sum();
    format!("{}, {}", count(tables.len(), "table"), count(rows, "row"))
}

impl DataFormat {
    fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Json => "json",
            Self::Xlsx => "xlsx",
        }
    }

    fn of_path(path: &Path) -> Option<Self> {
        let is_named = |format: &Self| discover::has_extension(path, format.extension());
        [Self::Csv, Self::Json, Self::Xlsx]
            .into_iter()
            .find(is_named)
            .filter(|_| !disk::has_final_slash(path))
    }

    fn write(self, tables: &[TableInFile], out: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Csv => tables.iter().try_for_each(|found| found.table.write_csv(&mut *out)),
            Self::Json => {
                serde_json::to_writer_pretty(&mut *out, &JsonTables { version: 1, tables })?;
                writeln!(out)
            }
            Self::Xlsx => {
                let mut workbook = Workbook::default();
                for TableInFile { file, table } in tables {
                    let name = Path::new(file).file_stem().unwrap_or_default().to_string_lossy();
                    table.add_sheet(&name, &mut workbook)?;
                }
                out.write_all(&workbook.finish()?)
            }
        }
    }

    fn save(self, tables: &[TableInFile], path: &Path) -> Result<()> {
        disk::create_parent(path)?;
        disk::write_with(path, |bytes| {
            self.write(tables, bytes)?;
            if self == Self::Csv {
                text::mark_for_excel(bytes);
            }
            Ok(())
        })
    }
}

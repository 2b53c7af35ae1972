//! `rtfpage measure`: prints each row's page, height and lines.

use std::io::{self, Write};
use std::path::PathBuf;

use rtfpage::Measurement;

use crate::cli::config::flags::Flags;
use crate::cli::config::scope::Measuring;
use crate::cli::files::{discover, disk, extension};
use crate::cli::message::{InFile, Result, about};
use crate::cli::output::console::Console;
use crate::cli::{batch, usage};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  rtfpage measure listing.rtf
  rtfpage measure listing.rtf --format csv > lines.csv
  rtfpage measure listing.rtf --format excel-csv -o lines.csv
  rtfpage measure listing.rtf --renderer libreoffice --format json")]
pub struct MeasureArgs {
    /// The report
    file: PathBuf,
    /// How to print the result [default: csv or json if -o ends so, else text]
    #[arg(long, value_enum)]
    format: Option<MeasureFormat>,
    /// Write the result to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags<Measuring>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MeasureFormat {
    Text,
    Json,
    Csv,
    ExcelCsv,
}

pub fn run(
    MeasureArgs { file, format, output, flags }: MeasureArgs,
    console: &mut Console,
) -> Result<()> {
    let ends_in =
        |ending| output.as_ref().is_some_and(|path| discover::has_extension(path, ending));
    let format = match (format, ends_in("csv"), ends_in("json")) {
        (None | Some(MeasureFormat::Csv), true, _) => MeasureFormat::Csv,
        (Some(MeasureFormat::ExcelCsv), true, _) => MeasureFormat::ExcelCsv,
        (None | Some(MeasureFormat::Json), _, true) => MeasureFormat::Json,
        (format, false, false) => format.unwrap_or(MeasureFormat::Text),
        _ => return Err(usage("--format and the ending of -o disagree")),
    };
    console.will_write(&output);
    let effective = flags.settings().for_file(&file, console)?;
    if let Some(output) = &output {
        disk::ensure_distinct(&file, output)?;
        batch::ensure_unlike_input(
            output,
            "a result",
            "Give it a name of its own, such as lines.csv.",
        )?;
        extension::ensure_fits(output, &["csv", "json"])?;
    }
    let measurement = rtfpage::measure(&disk::read(&file)?, &effective.options).in_file(&file)?;
    console.say_all(&about(&file, measurement.diagnostics()));
    match output {
        Some(output) => {
            disk::write_with(&output, |out| write(&measurement, format, out))?;
            console.has_written(&output);
        }
        None => console.print(|out| write(&measurement, format, out)),
    }
    Ok(())
}

fn write(measurement: &Measurement, format: MeasureFormat, out: &mut impl Write) -> io::Result<()> {
    match format {
        MeasureFormat::Text => measurement.write_text(out),
        MeasureFormat::Json => measurement.write_json(out),
        MeasureFormat::Csv => measurement.write_csv(out),
        MeasureFormat::ExcelCsv => {
            // Excel takes CSV for UTF-8 only after a byte-order mark. Other programs would take
            // the mark for part of the first column's name, so plain `csv` has none.
            out.write_all("\u{feff}".as_bytes())?;
            measurement.write_csv(out)
        }
    }
}

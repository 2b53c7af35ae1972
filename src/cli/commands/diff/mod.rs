//! `rtfpage diff`: compares two reports, or two folders of them.

pub(super) mod pairs;
pub(super) mod reports;

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use rtfpage::changes::{ChangeReport, OutputChanges, OutputStatus, Wanted};
use rtfpage::{Comparison, Preview, Severity};
use serde::Serialize;

use self::pairs::PairJob;
use self::reports::Reports;
use super::preview;
use crate::cli::Format;
use crate::cli::config::flags::Flags;
use crate::cli::config::scope::Comparing;
use crate::cli::files::discover::no_reports;
use crate::cli::files::disk;
use crate::cli::files::pattern::{self, Pattern};
use crate::cli::message::{Message, Result, count};
use crate::cli::output::console::Console;

const JSON_VERSION: u32 = 1;

#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  rtfpage diff listing.rtf paginated.rtf
  rtfpage diff march/ june/ --report changes.xlsx
  rtfpage diff march/ june/ --html review.html
  rtfpage diff march/ june/ --ignore "Run: .*" --format json

Exit code: 0 if the content is the same, 1 if it differs, 2 on failure."#)]
pub struct DiffArgs {
    /// The earlier report, or a folder of them
    old: PathBuf,
    /// The later report, or a folder of them
    new: PathBuf,
    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Also write a page that shows both side by side
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Also write a change report, as a workbook (.xlsx) or marked pages (.pdf); may be repeated
    #[arg(long, value_name = "FILE")]
    report: Vec<PathBuf>,
    /// Carry the comments of this earlier workbook over to the new one
    #[arg(long, value_name = "FILE")]
    comments: Option<PathBuf>,
    /// Skip files and folders that match, as in "*_draft.rtf"
    #[arg(long, value_name = "PATTERN")]
    exclude: Vec<Pattern>,
    /// A placeholder in titles and footnotes that equals any "Page x of y"
    #[arg(long, value_name = "TEXT")]
    page_token: Option<String>,
    #[command(flatten)]
    flags: Flags<Comparing>,
}

/// One entry of the JSON's `files`.
#[derive(Serialize)]
struct DiffOutcome<'a> {
    name: &'a str,
    status: DiffStatus,
    old_file: Option<&'a str>,
    new_file: Option<&'a str>,
    number: &'a str,
    title: &'a str,
    flags: Vec<&'static str>,
    #[serde(flatten)]
    comparison: Option<&'a Comparison>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<Message>,
    #[serde(skip)]
    output: &'a OutputChanges,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum DiffStatus {
    Same,
    Different,
    OnlyOld,
    OnlyNew,
    Failed,
}

#[derive(Serialize)]
struct Json<'a> {
    version: u32,
    old: String,
    new: String,
    same: bool,
    files: &'a [DiffOutcome<'a>],
}

pub fn run(args: DiffArgs, console: &mut Console) -> Result<()> {
    let DiffArgs { old, new, format, html, report, comments, exclude, page_token, flags } = args;
    let results = Vec::from_iter(html.iter().chain(&report).cloned());
    console.will_write(&results);
    let mut settings = flags.settings();
    let (pairs, messages) = pairs::by_path(&old, &new)?;
    console.say_all(&messages);
    let is_folder = old.is_dir();
    let mut jobs = Vec::new();
    for pair in pairs {
        let files = pair.iter().flatten();
        for result in &results {
            files.clone().try_for_each(|file| disk::ensure_distinct(&file.path, result))?;
        }
        let Some(first) = files.clone().next() else { continue };
        let depth = first.name.split('/').count();
        let spellings = files.flat_map(|file| [file.path.clone(), disk::real(&file.path)]);
        let is_excluded =
            spellings.filter(|path| pattern::any_matches(&exclude, path, depth)).count() > 0;
        if !(is_excluded || is_folder && settings.excludes(&first.path, console)?) {
            let mut options = settings.for_file(&first.path, console)?.options.clone();
            options.page_token = page_token.clone().or(options.page_token);
            jobs.push(PairJob { files: pair, options });
        }
    }
    html.as_deref().map_or(Ok(()), preview::ensure_free)?;
    let reports = Reports::new(report, comments)?;
    console.say_all(pattern::unmatched_note("--exclude", &exclude).as_slice());
    console.say_all(&settings.unmatched(!is_folder));
    if jobs.is_empty() {
        // Each empty folder has been named already.
        return if messages.is_empty() { Err(no_reports().in_file(&old)) } else { Ok(()) };
    }
    let wanted =
        Wanted { file_names: is_folder, preview: html.is_some(), pages: reports.has_pdf() };
    let (outputs, failures): (_, Vec<_>) = pairs::compare_all(jobs, wanted).into_iter().unzip();
    failures.iter().flatten().for_each(|failure| console.say(failure));
    let title = format!("{} → {}", pairs::last_name(&old), pairs::last_name(&new));
    let report = ChangeReport::new(title, outputs);
    let (old, new) = (old.display().to_string(), new.display().to_string());
    let outcomes = report.outputs().iter().zip(failures).map(|(output, failure)| {
        DiffOutcome::new(if is_folder { output.file() } else { &new }, output, failure)
    });
    let outcomes: Vec<_> = outcomes.collect();
    let same = outcomes.iter().all(|outcome| outcome.status == DiffStatus::Same)
        && messages.iter().all(|message| message.severity() == Severity::Note);
    if !same {
        console.found_something();
    }
    if !is_folder && outcomes.iter().any(|outcome| outcome.status == DiffStatus::Failed) {
        reports.write(&report, console);
        return Ok(());
    }
    console.print(|out| match format {
        Format::Text => write_text(out, &outcomes, is_folder),
        Format::Json => {
            let (old, new) = (old.clone(), new.clone());
            let json = Json { version: JSON_VERSION, old, new, same, files: &outcomes };
            serde_json::to_writer_pretty(&mut *out, &json)?;
            writeln!(out)
        }
    });
    reports.write(&report, console);
    if let Some(path) = html {
        write_page(&path, &format!("{old} → {new}"), &outcomes)?;
        console.has_written(&path);
    }
    Ok(())
}

impl<'a> DiffOutcome<'a> {
    fn new(name: &'a str, output: &'a OutputChanges, failure: Option<Message>) -> Self {
        Self {
            name,
            status: match output.status() {
                OutputStatus::Same => DiffStatus::Same,
                OutputStatus::StampsOnly | OutputStatus::Changed => DiffStatus::Different,
                OutputStatus::Removed => DiffStatus::OnlyOld,
                OutputStatus::Added => DiffStatus::OnlyNew,
                OutputStatus::Failed => DiffStatus::Failed,
            },
            old_file: output.files[0].as_deref(),
            new_file: output.files[1].as_deref(),
            number: output.number(),
            title: output.title(),
            flags: output.flags().into_iter().map(|(flag, _)| flag).collect(),
            comparison: output.comparison.as_ref(),
            failure,
            output,
        }
    }

    fn verdict(&self) -> String {
        let verdict = match (self.comparison, self.status) {
            (Some(comparison), _) => comparison.verdict(),
            (None, DiffStatus::OnlyOld) => "only in the old folder".into(),
            (None, DiffStatus::OnlyNew) => "only in the new folder".into(),
            (None, _) => "could not be compared".into(),
        };
        self.output.own_flag().map(|flag| format!("{verdict} [{flag}]")).unwrap_or(verdict)
    }
}

fn write_page(path: &Path, title: &str, outcomes: &[DiffOutcome]) -> Result<()> {
    let stand_ins = outcomes.iter().map(|outcome| Preview::not_compared(&outcome.verdict()));
    let stand_ins: Vec<_> = stand_ins.collect();
    let previews = outcomes.iter().zip(&stand_ins).map(|(outcome, stand_in)| {
        (outcome.name, outcome.output.preview.as_ref().unwrap_or(stand_in))
    });
    preview::write_page(path, title, &previews.collect::<Vec<_>>())
}

fn write_text(out: &mut impl Write, outcomes: &[DiffOutcome], is_folder: bool) -> io::Result<()> {
    let color = has_color();
    for outcome in outcomes {
        writeln!(out, "{}: {}", outcome.name.replace(char::is_control, " "), outcome.verdict())?;
        // For folders, equal files are not described, so that the differences stand out.
        if let Some(comparison) = outcome.comparison.filter(|c| !(is_folder && c.is_same())) {
            comparison.write_text(out, color)?;
        }
    }
    if is_folder {
        let with = |status| outcomes.iter().filter(|outcome| outcome.status == status).count();
        let (same, failed) = (with(DiffStatus::Same), with(DiffStatus::Failed));
        let (files, different) = (count(outcomes.len(), "file"), outcomes.len() - same - failed);
        let failed = if failed > 0 { format!(", {failed} not compared") } else { String::new() };
        writeln!(out, "{files}: {same} with the same content, {different} different{failed}")?;
    }
    Ok(())
}

/// Windows' old console prints escape codes as they are; its Terminal sets `WT_SESSION`.
fn has_color() -> bool {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    let understands = variable("TERM").map_or(!cfg!(windows), |terminal| terminal != "dumb");
    io::stdout().is_terminal()
        && variable("NO_COLOR").is_none()
        && (understands || variable("WT_SESSION").is_some())
}

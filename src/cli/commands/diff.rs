//! `rtfpage diff`: compares two reports, or two folders of them.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use rtfpage::{Comparison, DiffError, Options, Preview, Severity};
use serde::Serialize;

use super::preview;
use crate::cli::batch::{self};
use crate::cli::config::flags::Flags;
use crate::cli::config::scope::Comparing;
use crate::cli::files::discover::{Discovery, Source, no_reports};
use crate::cli::files::disk;
use crate::cli::files::pattern::{self, Pattern};
use crate::cli::message::{Message, Result, count};
use crate::cli::output::console::Console;
use crate::cli::output::panics;
use crate::cli::{Format, usage};

const JSON_VERSION: u32 = 1;

#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  rtfpage diff listing.rtf paginated.rtf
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
    /// Skip files and folders that match, as in "*_draft.rtf"
    #[arg(long, value_name = "PATTERN")]
    exclude: Vec<Pattern>,
    /// A placeholder in titles and footnotes that equals any "Page x of y"
    #[arg(long, value_name = "TEXT")]
    page_token: Option<String>,
    #[command(flatten)]
    flags: Flags<Comparing>,
}

/// Two reports with one name. At least one of them exists.
struct Pair {
    name: String,
    files: [Option<PathBuf>; 2],
}

#[derive(Serialize)]
struct DiffOutcome {
    name: String,
    status: DiffStatus,
    #[serde(flatten)]
    comparison: Option<Comparison>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<Message>,
    #[serde(skip)]
    preview: Option<Preview>,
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
    files: &'a [DiffOutcome],
}

pub fn run(args: DiffArgs, console: &mut Console) -> Result<()> {
    let DiffArgs { old, new, format, html, exclude, page_token, flags } = args;
    console.will_write(&html);
    let mut settings = flags.settings();
    let (pairs, messages) = pairs(&old, &new)?;
    console.say_all(&messages);
    let is_folder = old.is_dir();
    let mut jobs = Vec::new();
    for pair in pairs {
        let mut files = pair.files.iter().flatten();
        if let Some(html) = &html {
            files.clone().try_for_each(|file| disk::ensure_distinct(file, html))?;
        }
        let depth = if is_folder { pair.name.split('/').count() } else { 1 };
        let spellings = files.clone().flat_map(|file| [file.clone(), disk::real(file)]);
        let is_excluded =
            spellings.filter(|path| pattern::any_matches(&exclude, path, depth)).count() > 0;
        let first = files.next().unwrap_or(&old);
        if !(is_excluded || is_folder && settings.excludes(first, console)?) {
            let mut options = settings.for_file(first, console)?.options.clone();
            options.page_token = page_token.clone().or(options.page_token);
            jobs.push((pair, options));
        }
    }
    html.as_deref().map_or(Ok(()), preview::ensure_free)?;
    console.say_all(pattern::unmatched_note("--exclude", &exclude).as_slice());
    console.say_all(&settings.unmatched(!is_folder));
    if jobs.is_empty() {
        // Each empty folder has been named already.
        return if messages.is_empty() { Err(no_reports().in_file(&old)) } else { Ok(()) };
    }
    let outcomes =
        batch::in_parallel(&jobs, |(pair, options)| outcome(pair, options, html.is_some()));
    outcomes.iter().flat_map(|outcome| &outcome.failure).for_each(|failure| console.say(failure));
    let same = outcomes.iter().all(|outcome| outcome.status == DiffStatus::Same)
        && messages.iter().all(|message| message.severity() == Severity::Note);
    if !same {
        console.found_something();
    }
    let (old, new) = (old.display().to_string(), new.display().to_string());
    if !is_folder && outcomes.iter().any(|outcome| outcome.status == DiffStatus::Failed) {
        return Ok(());
    }
    let title = format!("{old} → {new}");
    console.print(|out| match format {
        Format::Text => write_text(out, &outcomes, is_folder),
        Format::Json => {
            let json = Json { version: JSON_VERSION, old, new, same, files: &outcomes };
            serde_json::to_writer_pretty(&mut *out, &json)?;
            writeln!(out)
        }
    });
    let previews = outcomes.iter().filter_map(|o| Some((o.name.as_str(), o.preview.as_ref()?)));
    if let Some(path) = html {
        preview::write_page(&path, &title, &previews.collect::<Vec<_>>())?;
        console.has_written(&path);
    }
    Ok(())
}

/// The two files, or the reports of two folders by their relative paths, with what the search met.
fn pairs(old: &Path, new: &Path) -> Result<(Vec<Pair>, Vec<Message>)> {
    let is_folder = |path: &Path| match path.metadata() {
        Ok(metadata) => Ok(metadata.is_dir()),
        Err(cause) => Err(disk::read_failure(&cause).in_file(path)),
    };
    match (is_folder(old)?, is_folder(new)?) {
        (true, true) => {}
        (false, false) => {
            let files = [old, new].map(|file| Some(file.into()));
            return Ok((vec![Pair { name: new.display().to_string(), files }], Vec::new()));
        }
        _ => return Err(usage("diff takes two files or two folders, not one of each")),
    }
    let mut found = BTreeMap::<PathBuf, [Option<PathBuf>; 2]>::new();
    let mut messages = Vec::new();
    // One folder may lie in the other, as after `paginate . -o out`.
    for (side, (folder, other)) in [(old, new), (new, old)].into_iter().enumerate() {
        let mut reports = Discovery::default();
        reports.add(Source::new(folder), Some(other));
        messages.append(&mut reports.messages);
        for input in reports.inputs {
            found.entry(input.relative).or_default()[side] = Some(input.path);
        }
    }
    let name = |path: PathBuf| {
        path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
    };
    let pairs = found.into_iter().map(|(path, files)| Pair { name: name(path), files });
    Ok((pairs.collect(), messages))
}

fn outcome(pair: &Pair, options: &Options, draws: bool) -> DiffOutcome {
    let mut outcome = DiffOutcome {
        name: pair.name.clone(),
        status: DiffStatus::Failed,
        comparison: None,
        failure: None,
        preview: None,
    };
    match &pair.files {
        [_, None] => outcome.status = DiffStatus::OnlyOld,
        [None, _] => outcome.status = DiffStatus::OnlyNew,
        [Some(old), Some(new)] => match panics::contain(|| compare(old, new, options, draws)) {
            Ok((comparison, preview)) => {
                outcome.status =
                    if comparison.is_same() { DiffStatus::Same } else { DiffStatus::Different };
                (outcome.comparison, outcome.preview) = (Some(comparison), preview);
            }
            Err(failure) => outcome.failure = Some(failure),
        },
    }
    if outcome.comparison.is_none() {
        outcome.preview = Some(Preview::not_compared(&outcome.verdict()));
    }
    outcome
}

fn compare(
    old: &Path,
    new: &Path,
    options: &Options,
    draws: bool,
) -> Result<(Comparison, Option<Preview>)> {
    let (old_rtf, new_rtf) = (disk::read(old)?, disk::read(new)?);
    let compared = if draws {
        rtfpage::preview_diff(&old_rtf, &new_rtf, options)
            .map(|(found, pages)| (found, Some(pages)))
    } else {
        rtfpage::diff(&old_rtf, &new_rtf, options).map(|found| (found, None))
    };
    compared.map_err(|failure| match failure {
        DiffError::Old(error) => Message::from(error).in_file(old),
        DiffError::New(error) => Message::from(error).in_file(new),
        DiffError::Options(error) => error.into(),
    })
}

impl DiffOutcome {
    fn verdict(&self) -> String {
        match (&self.comparison, self.status) {
            (Some(comparison), _) => comparison.verdict(),
            (None, DiffStatus::OnlyOld) => "only in the old folder".into(),
            (None, DiffStatus::OnlyNew) => "only in the new folder".into(),
            (None, _) => "could not be compared".into(),
        }
    }
}

fn write_text(out: &mut impl Write, outcomes: &[DiffOutcome], is_folder: bool) -> io::Result<()> {
    let color = has_color();
    for outcome in outcomes {
        writeln!(out, "{}: {}", outcome.name.replace(char::is_control, " "), outcome.verdict())?;
        // For folders, equal files are not described, so that the differences stand out.
        if let Some(comparison) =
            outcome.comparison.as_ref().filter(|c| !(is_folder && c.is_same()))
        {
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

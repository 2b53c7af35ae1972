//! `rtfpage deliver`: from SAS's folder to a checked delivery, by way of the other commands.

mod account;
mod args;
mod earlier;
mod folder;
mod reports;
mod steps;

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use rtfpage::BundleItem;

pub use self::args::DeliverArgs;
use self::earlier::Replaceable;
use self::folder::DeliveryFolder;
use self::steps::Steps;
use crate::cli::batch::{self, Job};
use crate::cli::config::settings::Settings;
use crate::cli::files::discover::{self, Source};
use crate::cli::files::disk::{self, NewFolder};
use crate::cli::files::extension;
use crate::cli::message::{Message, Result};
use crate::cli::output::console::Console;
use crate::cli::plan::Plan;
use crate::cli::usage;

/// `parse_after` reads the command line again, with some words before those that were typed.
/// `is_dropped` is for a folder that was dropped on the program, whose window closes at once.
pub fn run(
    typed: DeliverArgs,
    parse_after: impl FnOnce(Vec<OsString>) -> Result<DeliverArgs>,
    is_dropped: bool,
    console: &mut Console,
) -> Result<()> {
    let (sources, mut settings) = (typed.selection.sources_named(), typed.flags.settings());
    if is_dropped {
        // Before the config file is read, so that a mistake there gets into it.
        console.log_to(beside(&sources, ".log").ok());
    }
    let config = settings.config_of(&batch::first_folder(&sources), console)?;
    let has_paths = typed.selection.has_paths();
    let words = config
        .as_deref()
        .map(|config| args::words_of(config, has_paths, is_dropped))
        .transpose()?;
    let args = parse_after(words.unwrap_or_default())?;
    if !args.selection.has_paths() {
        return Err(usage(
            "name the folder of reports, or set `input` under [deliver] in rtfpage.toml",
        ));
    }
    let sources = args.selection.sources()?;
    let is_outside =
        |folder: &Path| !disk::real(&batch::first_folder(&sources)).starts_with(folder);
    if let Some(config) = config.filter(|config| !has_paths && is_outside(&config.folder)) {
        settings.use_only(&config.path);
    }
    let output = args.output.clone().map_or_else(|| beside(&sources, ""), Ok)?;
    if let Some(log) = &args.selection.log {
        args.selection.ensure_free(log, &sources)?;
        ensure_outside(&output, log)?;
        let mut inputs = args.plan.iter().chain(&args.look.cover);
        inputs.try_for_each(|input| disk::ensure_distinct(input, log))?;
        console.log_to(Some(log.clone()));
    } else if args.output.is_none() {
        console.log_to(Some(beside(&sources, ".log")?));
    }
    console.save_log()?;
    deliver(&args, sources, &output, settings, console)
}

fn deliver(
    args: &DeliverArgs,
    sources: Vec<Source>,
    output: &Path,
    mut settings: Settings,
    console: &mut Console,
) -> Result<()> {
    extension::ensure_fits(output, &[])?;
    sources.iter().try_for_each(|source| ensure_outside(output, source.folder()))?;
    let first_folder = batch::first_folder(&sources);
    let keys = settings.run_keys(&first_folder, console)?;
    batch::limit_threads(args.selection.jobs.or(keys.jobs), &sources)?;
    let new = NewFolder::beside(output)?;
    let (old, mut comments) = Replaceable::check(output)?;
    console.will_write([output]);

    let plan = args.plan.as_deref().map(|it| Plan::read(it, &args.sheet_choice)).transpose()?;
    let (mut jobs, mut said) =
        args.selection.jobs(sources, Some(output), &mut settings, console)?;
    // On the first cut there is nothing to compare with.
    let is_output = |previous: &Path| disk::real(previous) == disk::real(output);
    let previous = args.previous.as_deref().filter(|it| !is_output(it) || earlier::is_delivery(it));
    let mut more = leave_out(&mut jobs, args.look.cover.as_deref(), previous);
    if let Some(previous) = previous {
        more.extend(earlier::read_previous(previous, &mut comments)?);
    }
    console.say_all(&more);
    said.extend(more);
    steps::ensure_no_failure(&said)?;

    let record = settings.for_folder(&first_folder, console)?.record();
    let (plan, folder) = (plan.as_ref(), DeliveryFolder { aside: &new.path, output });
    let steps = Steps { args, plan, previous, folder, settings, record, comments, said };
    let by_file = steps.run(jobs, console)?;
    old.ensure_untouched()?;
    new.put_in_place().map_err(|failure| failure.or_in_file(output))?;
    console.has_written(output);
    console.say_by_file(&by_file);
    Ok(())
}

/// Takes out what lies among the reports and is none: the cover, and what earlier runs made.
fn leave_out(jobs: &mut Vec<Job>, cover: Option<&Path>, previous: Option<&Path>) -> Vec<Message> {
    let (cover, previous) = (cover.map(disk::real), previous.map(disk::real));
    let is_earlier = |folder: &Path| {
        folder.ends_with(folder::RTF) && earlier::is_delivery(disk::parent(folder))
            || NewFolder::is_work_folder(folder)
            || Some(disk::real(folder)) == previous
    };
    let mut known = HashMap::new();
    let mut is_made = |Job { input, real, .. }: &Job| {
        // `march/rtf/a.rtf` is taken if the user named `march/rtf`, but not if a search came upon it.
        let mut searched = input.path.ancestors().take(input.relative.iter().count()).skip(1);
        searched.any(|it| *known.entry(it.to_owned()).or_insert_with(|| is_earlier(it)))
            || real.is_file()
                && disk::read_head(real).is_ok_and(|head| BundleItem::is_bundle(&head))
    };
    let had_any = !jobs.is_empty();
    jobs.retain(|job| Some(&job.real) != cover.as_ref());
    let note = |job: Job| {
        let message = "this is a bundle or part of an earlier delivery, and is left out";
        let remedy = "Keep deliveries beside the folder of reports, not in it.";
        Message::note("earlier-delivery", message, remedy).in_file(&job.input.path)
    };
    let mut messages = Vec::from_iter(jobs.extract_if(.., |job| is_made(job)).map(note));
    messages.extend((jobs.is_empty() && had_any).then(discover::no_reports));
    messages
}

/// `raw-delivery` with `ending`, for the one folder `raw`.
fn beside(sources: &[Source], ending: &str) -> Result<PathBuf> {
    let refusal = || usage("say where the delivery goes, with -o (--output)");
    let [Source::Folder { root, wildcard: None }] = sources else { return Err(refusal()) };
    let root = if root.file_name().is_some() { root.clone() } else { disk::real(root) };
    let mut name = root.file_name().ok_or_else(refusal)?.to_owned();
    name.push(format!("-delivery{ending}"));
    Ok(root.with_file_name(name))
}

fn ensure_outside(output: &Path, path: &Path) -> Result<()> {
    match disk::real(path).starts_with(disk::real(output)) {
        true => {
            Err(usage("this lies in the delivery's folder, which is replaced whole").in_file(path))
        }
        false => Ok(()),
    }
}

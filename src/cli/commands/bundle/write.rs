//! Writes a bundle's volumes and its list, and tells where each output is.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use rtfpage::{Bundle, BundleOptions, ItemPages};

use super::gather::Gathered;
use super::list_update;
use crate::cli::batch::destination::numbered;
use crate::cli::commands::pdf::new_messages;
use crate::cli::files::{discover, disk};
use crate::cli::message::{Message, Result, about, count, shown};
use crate::cli::output::console::Console;
use crate::cli::output::manifest::{ManifestEntry, PageRange, Status, Verification, sha256};
use crate::cli::output::stale;

/// The files that are named like volumes of `output`: `all-1.pdf` and so on.
pub fn volumes_beside(output: &Path) -> Vec<PathBuf> {
    if !discover::has_extension(output, "pdf") {
        return Vec::new();
    }
    // Volumes count from 1 without a gap, so `all-2026.pdf` is none.
    let volumes = (1..).map(|number| numbered(output, number));
    volumes.take_while(|path| path.is_file()).collect()
}

pub fn deliver(
    gathered: &mut Gathered,
    mut options: BundleOptions,
    [output, list]: [Option<PathBuf>; 2],
    console: &mut Console,
) -> Result<()> {
    if let Some(output) = output {
        options.cover = gathered.cover.take();
        let bar = ProgressBar::new(gathered.items.len() as u64);
        let bundle = rtfpage::bundle(&gathered.items, &options, || bar.inc(1));
        bar.finish_and_clear();
        let bundle = bundle.map_err(|failure| gathered.blame(failure, &output))?;
        write(bundle, gathered, &output, console)?;
    }
    list.map_or(Ok(()), |path| list_update::write_list(&path, gathered, console))
}

fn write(
    bundle: Bundle,
    gathered: &mut Gathered,
    output: &Path,
    console: &mut Console,
) -> Result<()> {
    let paths: Vec<PathBuf> = match bundle.volumes.len() {
        1 => vec![output.into()],
        volumes => (1..=volumes).map(|number| numbered(output, number)).collect(),
    };
    for (path, (job, _)) in
        paths.iter().flat_map(|path| gathered.entries.iter().map(move |entry| (path, entry)))
    {
        disk::ensure_distinct(&job.input.path, path)?;
    }
    disk::create_parent(output)?;
    let files: Vec<_> = paths
        .iter()
        .zip(&bundle.volumes)
        .map(|(path, volume)| (path.as_path(), &volume.bytes[..]))
        .collect();
    disk::write_all(&files)?;

    let hashes: Vec<_> =
        files.iter().map(|(_, bytes)| gathered.hashes.then(|| sha256(bytes))).collect();
    let numbers = bundle
        .cover
        .iter()
        .map(|_| "cover")
        .chain(gathered.items.iter().map(|item| item.number.as_str()));
    let placed = bundle.cover.iter().chain(&bundle.outputs).zip(numbers);
    let mut told = Vec::new();
    for ((job, entry), (placed, number)) in gathered.entries.iter_mut().zip(placed) {
        let messages = new_messages(&job.input.path, &placed.diagnostics, &entry.messages);
        entry.messages.extend(messages.clone());
        enter(entry, placed, (&paths[placed.volume], hashes[placed.volume].clone()));
        let number = if number.is_empty() { String::new() } else { format!("{number}, ") };
        let line = format!("{}: {number}{}", shown(&job.input.relative), range(&placed.pages));
        told.push((messages, Some(line)));
    }
    console.say_by_file(&told);
    let of_whole = about(output, &bundle.diagnostics);
    console.say_all(&of_whole);
    gathered.messages.extend(of_whole);
    for (index, (path, volume)) in paths.iter().zip(&bundle.volumes).enumerate() {
        let outputs =
            count(bundle.outputs.iter().filter(|output| output.volume == index).count(), "output");
        let pages = if paths.len() == 1 {
            count(*volume.pages.end(), "page")
        } else {
            range(&volume.pages)
        };
        console.summarise(format_args!("{}: {outputs}, {pages}", shown(path)));
    }
    let mut left = stale::manifests(&paths.iter().map(PathBuf::as_path).collect::<Vec<_>>(), None);
    for path in volumes_beside(output).into_iter().chain([output.into()]) {
        console.has_written(&path);
        if !paths.contains(&path) && path.exists() {
            let message = "this file is not of the bundle, though its name says so";
            let remedy = "Delete what an earlier run left.";
            left.push(Message::warning("old-volume", message, remedy).in_file(&path));
        }
    }
    console.say_all(&left);
    gathered.messages.extend(left);
    Ok(())
}

fn enter(entry: &mut ManifestEntry, placed: &ItemPages, (path, hash): (&Path, Option<String>)) {
    let (first_page, last_page) = (*placed.pages.start(), *placed.pages.end());
    (entry.output, entry.output_sha256, entry.status) = (Some(shown(path)), hash, Status::Bundled);
    entry.pages_after = Some(last_page + 1 - first_page);
    entry.pages_before = entry.pages_before.or(entry.pages_after);
    entry.range = Some(PageRange { first_page, last_page });
    if !discover::has_extension(path, "pdf") {
        entry.verification = Verification::Passed;
    }
}

fn range(pages: &RangeInclusive<usize>) -> String {
    match (pages.start(), pages.end()) {
        (first, last) if first == last => format!("page {first}"),
        (first, last) => format!("pages {first} to {last}"),
    }
}

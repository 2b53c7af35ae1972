//! Writes each report's RTF and PDF.

use rtfpage::{PdfBatch, PdfOptions};

use super::folder::{DeliveryFolder, PDF, RTF, pdf_of, rtf_of};
use crate::cli::batch::destination::OutputPlace;
use crate::cli::batch::{self, Job};
use crate::cli::commands::paginate;
use crate::cli::commands::pdf::{linked_path, new_messages};
use crate::cli::message::{shown, with_slashes};
use crate::cli::output::manifest::{ManifestEntry, Status, sha256};
use crate::cli::output::panics;

/// From then on each job reads its paginated RTF.
pub fn write(jobs: &mut [Job], folder: DeliveryFolder, options: &PdfOptions) -> Vec<ManifestEntry> {
    let linked = |job: &Job| (linked_path(&job.input.path), folder.aside.join(pdf_of(job)));
    let batch = PdfBatch::new(jobs.iter().map(linked));
    let [rtfs, pdfs] = [(RTF, None), (PDF, Some("pdf"))]
        .map(|(name, ending)| OutputPlace::Folder(folder.output.join(name)).outputs(jobs, ending));
    let clashes = rtfs.into_iter().zip(pdfs).map(|(rtf, pdf)| rtf.and(pdf));
    let entries = batch::in_parallel(&Vec::from_iter(jobs.iter().zip(clashes)), |(job, clash)| {
        let input = &job.input.path;
        let mut entry = ManifestEntry { input: shown(input), ..ManifestEntry::default() };
        let work = || {
            clash.clone()?;
            let mut rtf = job.read()?;
            entry.input_sha256 = Some(sha256(&rtf));
            if let Some(done) = paginate::unless_paginated(job, &mut rtf, &mut entry)? {
                entry.enter(done);
            }
            folder.write(&rtf_of(job), &rtf)?;
            (entry.output, entry.output_sha256) =
                (Some(with_slashes(&rtf_of(job))), Some(sha256(&rtf)));
            let is_changed = entry.output_sha256 != entry.input_sha256;
            entry.status = if is_changed { Status::Paginated } else { Status::Unchanged };
            let pdf = batch.pdf(&linked_path(input), &rtf, &job.effective.options, options)?;
            entry.messages.extend(new_messages(input, &pdf.diagnostics, &entry.messages));
            entry.pages_before.get_or_insert(*entry.pages_after.insert(pdf.pages));
            folder.write(&pdf_of(job), &pdf.bytes)
        };
        if let Err(failure) = panics::contain(work) {
            entry.fail(failure.or_in_file(input));
        }
        entry
    });
    jobs.iter_mut().for_each(|job| job.result = Some(folder.aside.join(rtf_of(job))));
    entries
}

//! What a delivery's folder holds, and the two paths of a file in it while it is being made.

use std::path::{Path, PathBuf};

use crate::cli::batch::destination::renamed;
use crate::cli::batch::{self, Job};
use crate::cli::files::disk;
use crate::cli::message::{Message, Result, shown, with_slashes};
use crate::cli::output::manifest::{MadeFile, sha256};
use crate::cli::output::since_manifest::all_files;

pub const RTF: &str = "rtf";
pub const PDF: &str = "pdf";
pub const BUNDLE: &str = "all.pdf";
pub const WORKBOOK: &str = "review.xlsx";
pub const PAGE: &str = "review.html";
pub const MANIFEST: &str = "manifest.json";

#[derive(Clone, Copy)]
pub struct DeliveryFolder<'a> {
    /// Where it is written.
    pub aside: &'a Path,
    /// Where it is to be. Messages name its files there.
    pub output: &'a Path,
}

impl DeliveryFolder<'_> {
    pub fn write(self, file: &Path, bytes: &[u8]) -> Result<()> {
        let path = self.aside.join(file);
        let written = disk::create_parent(&path).and_then(|()| disk::write(&path, bytes));
        written.map_err(|failure| self.as_delivered(failure))
    }

    pub fn as_delivered(self, message: Message) -> Message {
        let file = message.file().map(Path::new);
        match file.and_then(|file| file.strip_prefix(shown(self.aside)).ok()).map(Path::to_owned) {
            Some(below) => message.in_file(&self.output.join(below)),
            None => message,
        }
    }

    pub fn made_files(self) -> Result<Vec<MadeFile>> {
        let made = batch::in_parallel(&all_files(self.aside), |path| {
            let file = with_slashes(path.strip_prefix(self.aside).unwrap_or(path));
            Ok(MadeFile { file, sha256: sha256(&disk::read(path)?) })
        });
        made.into_iter().collect()
    }
}

pub fn rtf_of(job: &Job) -> PathBuf {
    Path::new(RTF).join(&job.input.relative)
}

pub fn pdf_of(job: &Job) -> PathBuf {
    Path::new(PDF).join(renamed(&job.input.relative, Some("pdf")))
}

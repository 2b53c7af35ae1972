//! Carries out `--report` and `--comments`, and keeps reviewers' comments from being overwritten.

use std::path::{Path, PathBuf};

use rtfpage::PdfOptions;
use rtfpage::changes::{Carried, ChangeReport, Comments};

use crate::cli::files::discover::has_extension;
use crate::cli::files::disk;
use crate::cli::message::{InFile, Message, Result, count, shown, some_of};
use crate::cli::output::console::Console;
use crate::cli::output::panics;
use crate::cli::{batch, usage};

/// How a ZIP archive starts, and how a workbook with a password does.
const WORKBOOK_STARTS: [&[u8]; 2] = [b"PK", b"\xd0\xcf\x11\xe0"];

/// The files that `--report` names, and the comments for them.
pub struct Reports {
    files: Vec<(PathBuf, ReportFormat)>,
    comments_file: Option<PathBuf>,
    comments: Comments,
}

#[derive(Clone, Copy, PartialEq)]
enum ReportFormat {
    Workbook,
    Pdf,
}

impl Reports {
    /// Refuses a mistake before anything is compared.
    pub fn new(paths: Vec<PathBuf>, comments_file: Option<PathBuf>) -> Result<Self> {
        let mut files = Vec::new();
        for path in paths {
            let remedy = "Give it a name of its own, such as changes.xlsx.";
            batch::ensure_unlike_input(&path, "a change report", remedy)?;
            files.push((path.clone(), ReportFormat::of(&path)?));
        }
        let mut reports = Self { files, comments_file, comments: Comments::default() };
        if let Some(path) = &reports.comments_file {
            if !reports.has(ReportFormat::Workbook) {
                return Err(usage("--comments needs a --report whose name ends in .xlsx"));
            }
            reports.comments = read_comments(path)?;
        }
        let mut workbooks = reports.files.iter().filter(|(_, it)| *it == ReportFormat::Workbook);
        workbooks.try_for_each(|(path, _)| reports.ensure_nothing_is_lost(path))?;
        Ok(reports)
    }

    /// A failure with one file does not stop the next.
    pub fn write(&self, report: &ChangeReport, console: &mut Console) {
        for (path, format) in &self.files {
            let written = panics::contain(|| match format {
                ReportFormat::Workbook => self.write_workbook(report, path, console),
                ReportFormat::Pdf => write_pdf(report, path, console),
            });
            match written {
                Ok(()) => console.has_written(path),
                Err(failure) => console.say(&failure.or_in_file(path)),
            }
        }
    }

    pub fn has_pdf(&self) -> bool {
        self.has(ReportFormat::Pdf)
    }

    fn has(&self, format: ReportFormat) -> bool {
        self.files.iter().any(|(_, own)| *own == format)
    }

    fn has_comments_from(&self, path: &Path) -> bool {
        let is_same = |file: &PathBuf| same_file::is_same_file(file, path).unwrap_or(false);
        self.comments_file.as_ref().is_some_and(is_same)
    }

    /// Refuses to replace a workbook in which someone has written what the new one would lack.
    fn ensure_nothing_is_lost(&self, path: &Path) -> Result<()> {
        if !path.is_file() || self.has_comments_from(path) {
            return Ok(());
        }
        let bytes = disk::read(path)?;
        if bytes.starts_with(br"{\rtf") {
            return Err(disk::overwrites_input(path));
        }
        let message = match Comments::default().read(&bytes) {
            Ok(own) if own.elsewhere.is_empty() && own.are_all_in(&self.comments) => return Ok(()),
            Ok(own) if own.has_changes => "this workbook holds comments, which would be lost",
            Ok(_) => "this workbook is no change report, so it is not replaced",
            Err(_) if WORKBOOK_STARTS.iter().any(|start| bytes.starts_with(start)) => {
                "this workbook cannot be read and may hold comments, so it is not replaced"
            }
            Err(_) => return Ok(()),
        };
        let remedy = "Name another file for --report. To keep a change report's comments, give it to --comments too.";
        Err(Message::error("overwrites-comments", message, remedy).in_file(path))
    }

    fn write_workbook(
        &self,
        report: &ChangeReport,
        path: &Path,
        console: &mut Console,
    ) -> Result<()> {
        let written = report.workbook(&self.comments);
        let (bytes, carried) = written.map_err(|cause| disk::write_failure(&cause))?;
        let Some(source) = &self.comments_file else {
            return disk::create_parent(path).and_then(|()| disk::write(path, &bytes));
        };
        if !self.comments.elsewhere.is_empty() {
            let kept =
                if self.has_comments_from(path) { disk::back_up(path)? } else { source.clone() };
            let places = some_of(self.comments.elsewhere.iter());
            let message = format!(
                "what is written beside no change is not carried over: see {places} in {}",
                shown(&kept)
            );
            let remedy = "Copy what you still need. Only columns of the sheet Changes are carried.";
            console.say(&Message::warning("comments-not-carried", message, remedy).in_file(path));
        }
        disk::create_parent(path)?;
        disk::write(path, &bytes)?;
        console.say(&carried_note(carried).in_file(path));
        Ok(())
    }
}

impl ReportFormat {
    fn of(path: &Path) -> Result<Self> {
        if has_extension(path, "xlsx") {
            return Ok(Self::Workbook);
        }
        if has_extension(path, "pdf") {
            return Ok(Self::Pdf);
        }
        let message = "the name's ending gives no format of a change report";
        let remedy = "End it in .xlsx or .pdf. For a page in the browser, give --html.";
        Err(Message::error("usage", message, remedy).in_file(path))
    }
}

fn write_pdf(report: &ChangeReport, path: &Path, console: &mut Console) -> Result<()> {
    let mut options = PdfOptions::default();
    // Today's date on a page would pass for that of the output's run.
    options.fields_show_creation = true;
    options.subset_fonts = true;
    let pdf = report.pdf(&options)?;
    pdf.diagnostics.iter().for_each(|said| console.say(&Message::from(said).in_file(path)));
    disk::create_parent(path)?;
    disk::write(path, &pdf.bytes)
}

fn read_comments(path: &Path) -> Result<Comments> {
    let comments =
        panics::contain(|| Ok(Comments::default().read(&disk::read(path)?)?)).in_file(path)?;
    if comments.has_changes {
        return Ok(comments);
    }
    let message = "no sheet has the headings Output, Row, Column, Old, New and Kind";
    let remedy = "Name a workbook that --report wrote, and put back any of these that is missing.";
    Err(Message::error("not-a-change-report", message, remedy).in_file(path))
}

pub fn carried_note(Carried { kept, set_aside }: Carried) -> Message {
    let mut message = format!("{} carried over", count(kept, "comment"));
    if set_aside > 0 {
        let sheet = Carried::SHEET;
        message += &format!("; the sheet \"{sheet}\" has {set_aside} whose row is not there now");
    }
    Message::note(
        "comments-carried",
        message,
        "A comment follows a change or a finding that still reads the same.",
    )
}

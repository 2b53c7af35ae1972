//! Writes the review of what was checked, for `check --report` and for `deliver`.

use std::path::Path;

use rtfpage::changes::Comments;
use rtfpage::review::{Review, ReviewedFinding, ReviewedOutput};

use super::outcome::{CheckedFile, Checks};
use crate::cli::commands::diff::reports::carried_note;
use crate::cli::files::discover::has_extension;
use crate::cli::files::disk;
use crate::cli::message::{InFile, Message, Result, some_of};
use crate::cli::output::panics;
use crate::cli::usage;

/// `name` gives the review's name for the file of a message.
pub fn review<'a>(
    title: String,
    checks: &Checks,
    files: &'a [CheckedFile],
    messages: impl Iterator<Item = &'a Message>,
    name: impl Fn(&str) -> (String, Option<String>),
) -> Review<'a> {
    let outputs = files.iter().map(|CheckedFile { file, pages, coverage, facts }| {
        let (file, pdf) = name(file);
        ReviewedOutput { file, pdf, pages: *pages, facts, coverage }
    });
    let findings = messages.map(|message| ReviewedFinding {
        file: message.file().map(|file| name(file).0).unwrap_or_default(),
        severity: message.severity(),
        code: message.code(),
        place: message.place(),
        message: message.text(),
        remedy: message.remedy(),
        quoted: message.quoted(),
    });
    let mut review = Review::new(title, outputs.collect(), findings.collect());
    review.not_asked.extend((!checks.content).then_some("numbers and words (--content)"));
    review.not_asked.extend(checks.plan.is_none().then_some("the plan (--plan)"));
    review
}

/// Refuses a name that gives no format. Gives the comments of the workbook that is to be replaced.
pub fn comments_to_keep(path: &Path) -> Result<Comments> {
    let is_workbook = has_extension(path, "xlsx");
    if !is_workbook && !has_extension(path, "html") {
        return Err(usage("--report must name a file that ends in .xlsx or .html").in_file(path));
    }
    if !is_workbook || !path.is_file() {
        return Ok(Comments::default());
    }
    let bytes = disk::read(path)?;
    let message = match panics::contain(|| Ok(Comments::default().read(&bytes)?)) {
        Ok(comments) if comments.has_findings && comments.elsewhere.is_empty() => {
            return Ok(comments);
        }
        Ok(comments) if comments.has_findings => {
            format!(
                "a new review would lose what is written in {}",
                some_of(comments.elsewhere.iter())
            )
        }
        _ => "this is no review that rtfpage can read, so it is not replaced".into(),
    };
    let remedy = "Move the file elsewhere. Only what is typed in columns beside rtfpage's rows is carried over.";
    Err(Message::error("overwrites-comments", message, remedy).in_file(path))
}

/// Gives a note of what became of the comments, if there were any.
pub fn write(path: &Path, review: &Review, comments: &Comments) -> Result<Option<Message>> {
    let (bytes, carried) = match has_extension(path, "xlsx") {
        true => {
            let written = review.workbook(comments).map_err(|cause| disk::write_failure(&cause));
            written.map(|(bytes, carried)| (bytes, Some(carried))).in_file(path)?
        }
        false => (review.html().into_bytes(), None),
    };
    disk::create_parent(path)?;
    disk::write(path, &bytes)?;
    Ok(carried.filter(|it| it.kept + it.set_aside > 0).map(|it| carried_note(it).in_file(path)))
}

//! Refuses a file name whose ending promises another format than the one that is written.

use std::path::Path;

use super::{discover, disk};
use crate::cli::message::{Message, Result};

/// Endings that name a format, and how to get it.
const FORMATS: [(&[&str], &str); 7] = [
    (&["rtf"], "For RTF, run `rtfpage paginate`, or `rtfpage bundle` for one file of several."),
    (
        &["pdf"],
        "For a PDF, run `rtfpage pdf --paginate`, or `rtfpage bundle` for one PDF of several reports.",
    ),
    (&["csv", "json"], "For a report's cells, run `rtfpage extract`."),
    (&["html", "htm"], "For an HTML page, run `rtfpage preview`."),
    (
        &["docx", "docm", "doc", "odt"],
        "For Word, run `rtfpage docx` or `rtfpage bundle` with a name that ends in .docx.",
    ),
    (
        &["xlsx", "xlsm", "xls", "ods"],
        "`rtfpage extract`, `rtfpage diff --report` and `rtfpage bundle --write-list` write .xlsx. Excel also opens a name that ends in .csv.",
    ),
    (&["sas7bdat", "xpt"], "For a data set, run `rtfpage extract`, and PROC IMPORT on its CSV."),
];

/// SAS programs often name their RTF `.doc`, and Word opens it.
pub const RTF: &[&str] = &["rtf", "doc"];

/// `written` are the endings of what goes to `path`. An ending that names no format passes, as in
/// `t_14.1`, and so does what is plainly a folder.
pub fn ensure_fits(path: &Path, written: &[&str]) -> Result<()> {
    let is_other =
        |ending: &&&str| discover::has_extension(path, ending) && !written.contains(ending);
    let named =
        FORMATS.iter().find_map(|(endings, remedy)| Some((endings.iter().find(is_other)?, remedy)));
    match named.filter(|_| !path.is_dir() && !disk::has_final_slash(path)) {
        Some((ending, remedy)) => {
            let message = format!("the name ends in .{ending}, which is not what would be written");
            Err(Message::error("usage", message, remedy).in_file(path))
        }
        None => Ok(()),
    }
}

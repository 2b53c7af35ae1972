//! Reads files within limits, and writes them whole or not at all.

#[cfg_attr(unix, path = "access_unix.rs")]
#[cfg_attr(windows, path = "access_windows.rs")]
mod access;
mod fingerprint;
#[cfg(unix)]
mod large;
mod path;
mod replace;
mod whole_folder;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

pub use self::fingerprint::Fingerprint;
pub use self::path::{has_final_slash, identity, parent, real};
use self::replace::{is_locked, replace, stage};
pub use self::whole_folder::NewFolder;
use crate::cli::message::{InFile, Message, Result, shown};

const LARGEST_FILE: u64 = 1 << 30;

/// The bytes of a file. One over the limit is refused unread.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let failed = |cause| read_failure(&cause).in_file(path);
    let metadata = fs::metadata(path).map_err(failed)?;
    if metadata.is_dir() {
        let remedy = "Name one file.";
        return Err(Message::error("not-a-file", "this is a folder", remedy).in_file(path));
    }
    let mut bytes = Vec::new();
    if metadata.len() <= LARGEST_FILE {
        bytes.try_reserve_exact(metadata.len() as usize).map_err(|cause| failed(cause.into()))?;
        let file = File::open(path).map_err(failed)?;
        #[cfg(unix)]
        large::read_start(&file, metadata.len() as usize, &mut bytes).map_err(failed)?;
        // A pipe, or a file that is still growing, is longer than its metadata says.
        file.take(LARGEST_FILE + 1 - bytes.len() as u64).read_to_end(&mut bytes).map_err(failed)?;
    }
    if metadata.len().max(bytes.len() as u64) > LARGEST_FILE {
        return Err(Message::error(
            "limit-exceeded",
            "the file's size is over the limit of 1 GiB",
            "Check that the file is not damaged, or split the report.",
        )
        .in_file(path));
    }
    Ok(bytes)
}

/// Refuses an `output` that is the file `input`, under any name or link.
pub fn ensure_distinct(input: &Path, output: &Path) -> Result<()> {
    // `new/../input` is the input as soon as `new` has been created.
    let target = if parent(output).is_dir() { output.into() } else { real(output) };
    // Comparing opens both files, which would block on a pipe.
    if target.is_file()
        && input.is_file()
        && same_file::is_same_file(input, &target).unwrap_or_else(|_| real(input) == real(output))
    {
        return Err(overwrites_input(output).in_file(input));
    }
    Ok(())
}

pub fn overwrites_input(output: &Path) -> Message {
    Message::error(
        "overwrites-input",
        format!("writing {} would overwrite an input", shown(output)),
        "Name another output. Only --in-place replaces a report.",
    )
}

/// Creates or replaces a file atomically: a kill or a full disk leaves the old file or the new.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes).map_err(|cause| write_failure(&cause)).in_file(path)
}

/// As [`write`] for files that belong together: none is replaced until all have been written.
pub fn write_all(files: &[(&Path, &[u8])]) -> Result<()> {
    let failed = |path: &Path, cause: io::Error| write_failure(&cause).in_file(path);
    let staged = files
        .iter()
        .map(|(path, bytes)| stage(path, bytes, false).map_err(|cause| failed(path, cause)));
    for (file, (path, _)) in staged.collect::<Result<Vec<_>>>()?.into_iter().zip(files) {
        file.map_or(Ok(()), |file| file.put_in_place()).map_err(|cause| failed(path, cause))?;
    }
    Ok(())
}

/// As [`write`], with the bytes that `fill` gives.
pub fn write_with(path: &Path, fill: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Result<()> {
    let mut bytes = Vec::new();
    fill(&mut bytes).map_err(|cause| write_failure(&cause)).in_file(path)?;
    write(path, &bytes)
}

/// Replaces a report with its result, unless it has changed since it was `read`.
///
/// This is the only copy, so it is synced to disk against a power cut. Other outputs are not, since
/// syncing takes longer than paginating.
pub fn write_in_place(path: &Path, bytes: &[u8], read: Fingerprint) -> Result<()> {
    let failed = |cause: io::Error| write_failure(&cause).in_file(path);
    let Some(staged) = stage(path, bytes, true).map_err(failed)? else { return Ok(()) };
    // Checked last, since the file may have been edited while the new one was written.
    match read.matches(path) {
        Ok(true) => staged.put_in_place().map_err(failed),
        Ok(false) => Err(Message::error(
            "input-changed",
            "another program wrote the file during the run, so it is left as that wrote it",
            "Run this again when that program has finished.",
        )),
        Err(cause) => Err(read_failure(&cause)),
    }
    .in_file(path)
}

/// Copies a file to the first free name of `list.csv.bak`, `list.csv.2.bak` and so on.
pub fn back_up(path: &Path) -> Result<PathBuf> {
    let name = |number: usize| {
        let mut name = path.as_os_str().to_owned();
        name.push(if number == 1 { ".bak".into() } else { format!(".{number}.bak") });
        PathBuf::from(name)
    };
    let kept = (1..).map(name).find(|name| name.symlink_metadata().is_err()).unwrap_or_default();
    fs::copy(path, &kept).map_err(|cause| write_failure(&cause)).in_file(&kept)?;
    Ok(kept)
}

/// The first kilobytes of a file, which tell what wrote it.
pub fn read_head(path: &Path) -> Result<Vec<u8>> {
    let mut head = Vec::new();
    let read = File::open(path).and_then(|file| file.take(4 << 10).read_to_end(&mut head));
    read.map_err(|cause| read_failure(&cause)).in_file(path)?;
    Ok(head)
}

/// Creates the folders above `path`.
pub fn create_parent(path: &Path) -> Result<()> {
    if parent(path).is_dir() {
        return Ok(());
    }
    fs::create_dir_all(parent(path)).map_err(|cause| write_failure(&cause)).in_file(path)
}

pub fn read_failure(cause: &io::Error) -> Message {
    match cause.kind() {
        _ if is_locked(cause) => locked(),
        ErrorKind::NotFound => {
            Message::error("not-found", "there is no such file or folder", "Check the path.")
        }
        _ => Message::error(
            "read-failed",
            format!("it cannot be read: {}", reason(cause)),
            "Check the path, and that you may read it.",
        ),
    }
}

pub fn write_failure(cause: &io::Error) -> Message {
    match cause.kind() {
        _ if is_locked(cause) => locked(),
        _ if cause.get_ref().is_some_and(|cause| cause.is::<ListNotKept>()) => Message::error(
            "write-failed",
            cause.to_string(),
            "Ask the file's owner to run this, or write to a new file with -o.",
        ),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => Message::error(
            "read-only",
            "the file or its folder is read-only",
            "Make it writable, or write elsewhere with -o.",
        ),
        _ => Message::error(
            "write-failed",
            format!("it cannot be written: {}", reason(cause)),
            "Check that the folder exists and that the disk has room.",
        ),
    }
}

/// The access control list could not be copied. It may guard unblinded data, so the file is not
/// replaced.
#[derive(Debug, thiserror::Error)]
#[error("its access control list cannot be kept: {}", reason(.0))]
struct ListNotKept(io::Error);

fn list_not_kept(cause: io::Error) -> io::Error {
    io::Error::other(ListNotKept(cause))
}

fn locked() -> Message {
    Message::error(
        "locked",
        "another program holds the file open",
        "Close it in Word, or run `ods rtf close;` in SAS, and try again.",
    )
}

/// The system's error message, without its "(os error 13)".
fn reason(cause: &io::Error) -> String {
    let text = cause.to_string();
    text.split(" (os error").next().unwrap_or_default().into()
}

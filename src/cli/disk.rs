//! Reads files within limits, and writes them whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Component, Path, PathBuf};

use super::message::{InFile, Message, Result, shown};

const LARGEST_FILE: u64 = 1 << 30;
/// Linux 6 backs one huge write with huge pages, which is five times slower in a virtual machine.
const BYTES_PER_WRITE: usize = 256 << 10;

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
        // A pipe, or a file that is still growing, is longer than its metadata says.
        let file = File::open(path).map_err(failed)?;
        file.take(LARGEST_FILE + 1).read_to_end(&mut bytes).map_err(failed)?;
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
    replace(path, bytes, false).map_err(|cause| write_failure(&cause)).in_file(path)
}

/// As [`write`], and proof against a power cut too, for replacing the only copy of a report.
/// Waiting for the disk costs more than paginating does, so outputs that can be made again do not.
pub fn write_durably(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes, true).map_err(|cause| write_failure(&cause)).in_file(path)
}

/// Creates the folders above `path`.
pub fn create_parent(path: &Path) -> Result<()> {
    if parent(path).is_dir() {
        return Ok(());
    }
    fs::create_dir_all(parent(path)).map_err(|cause| write_failure(&cause)).in_file(path)
}

/// The folder that holds `path`, never empty.
pub fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether the path ends in a slash, as only a folder's does.
pub fn has_final_slash(path: &Path) -> bool {
    path.to_string_lossy().ends_with(std::path::is_separator)
}

/// The one spelling of a path, with links followed. The file need not exist.
pub fn real(path: &Path) -> PathBuf {
    if let Ok(real) = fs::canonicalize(path) {
        return real;
    }
    match path.components().next_back() {
        Some(Component::Normal(name)) => {
            let joined = real(parent(path)).join(name);
            // `missing/../link` exists only once `missing` has been taken out.
            fs::canonicalize(&joined).unwrap_or(joined)
        }
        Some(Component::ParentDir) => parent(&real(parent(path))).into(),
        _ => path.into(),
    }
}

fn replace(path: &Path, bytes: &[u8], is_durable: bool) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    let mut target = path.to_path_buf();
    if let Some(old) = &old {
        if old.is_dir() {
            return Err(ErrorKind::IsADirectory.into());
        }
        if old.permissions().readonly() {
            return Err(ErrorKind::PermissionDenied.into());
        }
        // A rename asks nothing of the old file, so find out if it is protected or open in Word.
        let mut file = File::options().write(true).open(path)?;
        if !old.is_file() {
            // A device or a pipe is written to, never replaced.
            return file.write_all(bytes);
        }
        target = fs::canonicalize(path)?;
    }
    // The name does not end in .rtf, so what a kill leaves behind is never taken for a report.
    let (mut file, temporary) = tempfile::Builder::new()
        .prefix(".rtfpage-")
        .suffix(".tmp")
        .make_in(parent(&target), |path| File::create_new(path))?
        .into_parts();
    if let Some(old) = &old {
        inherit_access(&file, old);
    }
    bytes.chunks(BYTES_PER_WRITE).try_for_each(|chunk| file.write_all(chunk))?;
    if is_durable {
        file.sync_all()?;
    }
    // A network share may report a full disk only on closing, which Rust does not pass on.
    drop(file);
    if fs::metadata(&temporary)?.len() != bytes.len() as u64 {
        return Err(ErrorKind::StorageFull.into());
    }
    fs::rename(&temporary, &target)?;
    let mut renamed = temporary;
    renamed.disable_cleanup(true);
    Ok(())
}

/// As far as it is allowed: only root may give a file away, and some shares have no modes.
fn inherit_access(file: &File, old: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }
    let _ = file.set_permissions(old.permissions());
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

fn is_locked(cause: &io::Error) -> bool {
    // ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION; on Linux, a Windows share says EBUSY.
    cause.kind() == ErrorKind::ResourceBusy
        || cfg!(windows) && matches!(cause.raw_os_error(), Some(32 | 33))
}

fn locked() -> Message {
    Message::error(
        "locked",
        "another program holds the file open",
        "Close it in Word, or run `ods rtf close;` in SAS, and try again.",
    )
}

/// The system's words, without its number.
fn reason(cause: &io::Error) -> String {
    let text = cause.to_string();
    text.split(" (os error").next().unwrap_or_default().into()
}

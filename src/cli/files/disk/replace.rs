//! Writes a file beside its target, and renames it into place.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tempfile::TempPath;

use super::access;
use super::path::{parent, real};

/// Linux 6 backs one huge write with huge pages, which is five times slower in a virtual machine.
const BYTES_PER_WRITE: usize = 256 << 10;
/// On Windows a virus scanner holds a new file for a moment. Word holds one until it is closed.
pub(super) const PATIENCE: Duration = Duration::from_secs(if cfg!(windows) { 2 } else { 0 });
const PAUSE: Duration = Duration::from_millis(25);

/// A file that is written, and not yet in its place. Dropping it leaves no trace.
pub struct Staged {
    temporary: TempPath,
    target: PathBuf,
    is_durable: bool,
}

pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    stage(path, bytes, false)?.map_or(Ok(()), Staged::put_in_place)
}

/// `None` for a device or a pipe, which is written to and never replaced.
pub fn stage(path: &Path, bytes: &[u8], is_durable: bool) -> io::Result<Option<Staged>> {
    let mut old = None;
    if let Ok(metadata) = fs::metadata(path) {
        if metadata.is_dir() {
            return Err(ErrorKind::IsADirectory.into());
        }
        if metadata.permissions().readonly() {
            return Err(ErrorKind::PermissionDenied.into());
        }
        // A rename would replace even a file that is read-only or open in Word, so try to open it
        // first.
        let mut file = retry(PATIENCE, is_locked, || File::options().write(true).open(path))?;
        if !metadata.is_file() {
            return file.write_all(bytes).map(|()| None);
        }
        old = Some(file);
    }
    let target = if old.is_some() && path.is_symlink() { real(path) } else { path.into() };
    let create = if old.is_some() { access::private_file() } else { File::options() };
    // The name does not end in .rtf, so what a kill leaves behind is never taken for a report.
    let (mut file, temporary) = tempfile::Builder::new()
        .prefix(".rtfpage-")
        .suffix(".tmp")
        .make_in(parent(&target), |path| create.clone().write(true).create_new(true).open(path))?
        .into_parts();
    let written = (old.map_or(Ok(()), |old| access::inherit(&file, &temporary, &old)))
        .and_then(|()| bytes.chunks(BYTES_PER_WRITE).try_for_each(|chunk| file.write_all(chunk)))
        .and_then(|()| if is_durable { file.sync_all() } else { Ok(()) });
    // Closed after a failure too, since Windows cannot delete a private file that is open.
    drop(file);
    written?;
    // A network share may report a full disk only on closing, which Rust does not pass on.
    if fs::metadata(&temporary)?.len() != bytes.len() as u64 {
        return Err(ErrorKind::StorageFull.into());
    }
    Ok(Some(Staged { temporary, target, is_durable }))
}

impl Staged {
    pub fn put_in_place(self) -> io::Result<()> {
        let Self { mut temporary, target, is_durable } = self;
        rename(&temporary, &target)?;
        temporary.disable_cleanup(true);
        if is_durable {
            // A rename changes the folder, not the file. Some network shares cannot sync a folder,
            // but the report is replaced by now, so that is no failure.
            let _ = open_folder(parent(&target), true).and_then(|folder| folder.sync_all());
        }
        Ok(())
    }
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    // Windows says "access denied" if it is the target that is held.
    let is_held =
        |cause: &io::Error| is_locked(cause) || cause.kind() == ErrorKind::PermissionDenied;
    retry(PATIENCE, is_held, || fs::rename(from, to))
}

pub fn is_locked(cause: &io::Error) -> bool {
    // ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION; on Linux, a Windows share says EBUSY.
    cause.kind() == ErrorKind::ResourceBusy
        || cfg!(windows) && matches!(cause.raw_os_error(), Some(32 | 33))
}

pub(super) fn retry<T>(
    patience: Duration,
    may_pass: fn(&io::Error) -> bool,
    mut attempt: impl FnMut() -> io::Result<T>,
) -> io::Result<T> {
    let start = Instant::now();
    loop {
        match attempt() {
            Err(cause) if may_pass(&cause) && start.elapsed() < patience => {
                std::thread::sleep(PAUSE);
            }
            result => return result,
        }
    }
}

pub fn open_folder(folder: &Path, is_for_syncing: bool) -> io::Result<File> {
    access::any_entry().read(true).write(cfg!(windows) && is_for_syncing).open(folder)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The result, and the number of attempts, if the first `failures` of them end in `kind`.
    fn attempts(patience: Duration, kind: ErrorKind, failures: usize) -> (bool, usize) {
        let mut count = 0;
        let result = retry(patience, is_locked, || {
            count += 1;
            if count > failures { Ok(()) } else { Err(kind.into()) }
        });
        (result.is_ok(), count)
    }

    #[test]
    fn only_a_held_file_is_waited_for() {
        let patience = Duration::from_secs(60);
        assert_eq!(attempts(patience, ErrorKind::ResourceBusy, 3), (true, 4));
        assert_eq!(attempts(patience, ErrorKind::StorageFull, 3), (false, 1));
    }

    #[test]
    fn the_wait_has_an_end() {
        let start = Instant::now();
        assert!(!attempts(4 * PAUSE, ErrorKind::ResourceBusy, usize::MAX).0);
        assert!(start.elapsed() >= 4 * PAUSE);
    }
}

//! Builds a folder beside its target, and then puts it in the target's place whole.
//!
//! For `delivery`, the work is done in `.delivery.rtfpage`, which holds `lock`, `new`, and for a
//! moment `old`. The next run clears up what a kill has left there.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::path::real;
use super::replace::{open_folder, rename};
use super::{access, write_failure};
use crate::cli::message::{InFile, Message, Result};

const WORK_ENDING: &str = ".rtfpage";

/// A folder that is being built. Dropping it leaves no trace.
pub struct NewFolder {
    /// Where to write.
    pub path: PathBuf,
    target: PathBuf,
    // In this order, since Windows cannot delete a file that is open.
    _lock: File,
    work: WorkFolder,
}

struct WorkFolder(PathBuf);

impl NewFolder {
    pub fn beside(target: &Path) -> Result<Self> {
        let failed = |cause: io::Error| match cause.kind() {
            ErrorKind::WouldBlock => Message::error(
                "locked",
                "another run of rtfpage is making this folder",
                "Wait until it has finished.",
            ),
            _ => write_failure(&cause),
        };
        Self::start(real(target)).map_err(failed).in_file(target)
    }

    /// Whether this is where a run builds its folder, or did until it was killed.
    pub fn is_work_folder(path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default().as_encoded_bytes();
        name.starts_with(b".") && name.ends_with(WORK_ENDING.as_bytes())
    }

    fn start(target: PathBuf) -> io::Result<Self> {
        let name = target.file_name().ok_or(ErrorKind::InvalidFilename)?;
        let work =
            target.with_file_name(OsString::from_iter([".".as_ref(), name, WORK_ENDING.as_ref()]));
        fs::create_dir_all(&work)?;
        let lock = lock(&work.join("lock"))?;
        let work = WorkFolder(work);
        work.clear(&target)?;
        let path = work.0.join("new");
        fs::create_dir(&path)?;
        let folder = Self { path, target, _lock: lock, work };
        if folder.target.is_dir() {
            if cfg!(unix) && fs::metadata(&folder.target)?.permissions().readonly() {
                return Err(ErrorKind::PermissionDenied.into());
            }
            // The old folder may guard unblinded data, so this comes before the first file.
            let [new, old] = [&folder.path, &folder.target].map(|it| open_folder(it, false));
            access::inherit(&new?, &folder.path, &old?)?;
        }
        Ok(folder)
    }

    pub fn put_in_place(self) -> Result<()> {
        #[cfg(windows)]
        if let Some(file) = held_file(&self.target) {
            return Err(super::locked().in_file(&file));
        }
        let moved = match self.target.exists() {
            true => exchange(&self.path, &self.target).or_else(|_| {
                rename(&self.target, &self.work.0.join("old"))?;
                rename(&self.path, &self.target)
            }),
            false => rename(&self.path, &self.target),
        };
        moved.map_err(|cause| match cause.kind() {
            // That is how Windows says that a file in the folder is open.
            ErrorKind::PermissionDenied if cfg!(windows) => super::locked(),
            _ => write_failure(&cause),
        })
    }
}

impl Drop for NewFolder {
    fn drop(&mut self) {
        // What cannot be cleared now is cleared by the next run.
        let _ = self.work.clear(&self.target);
    }
}

impl WorkFolder {
    fn clear(&self, target: &Path) -> io::Result<()> {
        let [old, new] = ["old", "new"].map(|name| self.0.join(name));
        if old.exists() && new.exists() {
            // The run got no further than the first of its two renames.
            rename(&old, target)?;
        }
        [old, new].iter().filter(|folder| folder.exists()).try_for_each(fs::remove_dir_all)
    }
}

impl Drop for WorkFolder {
    fn drop(&mut self) {
        let _ = fs::remove_file(self.0.join("lock")).and_then(|()| fs::remove_dir(&self.0));
    }
}

/// Fails with `WouldBlock` while another run has the file.
#[cfg(unix)]
fn lock(path: &Path) -> io::Result<File> {
    use rustix::fs::{FlockOperation, flock};
    let file = File::create(path)?;
    match flock(&file, FlockOperation::NonBlockingLockExclusive) {
        Err(rustix::io::Errno::WOULDBLOCK) => Err(ErrorKind::WouldBlock.into()),
        // Some network shares have no locks.
        _ => Ok(file),
    }
}

#[cfg(windows)]
fn lock(path: &Path) -> io::Result<File> {
    let file = access::private_file().append(true).create(true).open(path);
    file.map_err(
        |cause| if super::is_locked(&cause) { ErrorKind::WouldBlock.into() } else { cause },
    )
}

/// A file that another program has open, so that it could not be deleted. Windows refuses to rename
/// its folder, but does not say which it is. Wine renames the folder, and leaves half of it behind.
#[cfg(windows)]
fn held_file(folder: &Path) -> Option<PathBuf> {
    use std::os::windows::fs::OpenOptionsExt;

    use windows_permissions::constants::AccessRights;

    use super::replace::{PATIENCE, is_locked, retry};

    let is_held = |path: &PathBuf| {
        let open = || File::options().access_mode(AccessRights::Delete.bits()).open(path);
        retry(PATIENCE, is_locked, open).is_err_and(|cause| is_locked(&cause))
    };
    let entries = walkdir::WalkDir::new(folder).into_iter().flatten();
    entries.filter(|it| it.file_type().is_file()).map(walkdir::DirEntry::into_path).find(is_held)
}

/// Swaps two folders in one step. Network shares cannot.
#[cfg(target_os = "linux")]
fn exchange(one: &Path, other: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE)?)
}

#[cfg(not(target_os = "linux"))]
fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

//! Gives a new file or folder the owner, mode and access control list of the one that it will replace.

use std::fs::{File, OpenOptions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;

use xattr::FileExt;

use super::list_not_kept;

/// Creates a file that only its owner can open. Anyone who opened it before it got its permissions
/// could go on reading it.
pub fn private_file() -> OpenOptions {
    File::options().mode(0o600).clone()
}

/// Opens a file or a folder.
pub fn any_entry() -> OpenOptions {
    File::options()
}

pub fn inherit(new: &File, _path: &Path, old: &File) -> io::Result<()> {
    let metadata = old.metadata()?;
    // As far as it is allowed: only root may give a file away, and some shares have no modes.
    let _ = fchown(new, Some(metadata.uid()), Some(metadata.gid()))
        .or_else(|_| fchown(new, None, Some(metadata.gid())));
    // Setting the mode brings the entries of a POSIX list into force, and can rewrite an NFS list.
    copy_list("system.posix_acl_access", new, old).map_err(list_not_kept)?;
    if metadata.is_dir() {
        copy_list("system.posix_acl_default", new, old).map_err(list_not_kept)?;
    }
    let _ = new.set_permissions(metadata.permissions());
    copy_list("system.nfs4_acl", new, old).map_err(list_not_kept)
}

/// Linux shows a list as an extended attribute. The new file may have got one from its folder.
fn copy_list(attribute: &str, new: &File, old: &File) -> io::Result<()> {
    let list = |file: &File| match file.get_xattr(attribute) {
        Err(cause) if cause.kind() == io::ErrorKind::Unsupported => Ok(None),
        _ if !cfg!(target_os = "linux") => Ok(None),
        list => list,
    };
    match (list(old)?, list(new)?) {
        (wanted, present) if wanted == present => Ok(()),
        (Some(wanted), _) => new.set_xattr(attribute, &wanted),
        (None, _) => new.remove_xattr(attribute),
    }
}

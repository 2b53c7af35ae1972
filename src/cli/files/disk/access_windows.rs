//! Gives a new file or folder the access control list of the one that it will replace.
//!
//! `ReplaceFile` would keep the list too. But it works in several steps, between which a kill
//! leaves no report, and the new content would be written before the list guards it.

use std::fs::{File, OpenOptions};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::path::Path;

use windows_permissions::constants::SeObjectType::SE_FILE_OBJECT;
use windows_permissions::constants::{AccessRights, SecurityInformation};
use windows_permissions::{LocalBox, SecurityDescriptor, wrappers};

use super::list_not_kept;

const ERROR_INVALID_FUNCTION: i32 = 1;
const ERROR_NOT_SUPPORTED: i32 = 50;

/// Creates a file that nobody else can open. Anyone who opened it before it got its access list
/// could go on reading it.
pub fn private_file() -> OpenOptions {
    File::options().share_mode(0).clone()
}

/// Opens a file or a folder.
pub fn any_entry() -> OpenOptions {
    /// Without it, Windows opens no folder.
    const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x0200_0000;
    File::options().custom_flags(FILE_FLAG_BACKUP_SEMANTICS).clone()
}

pub fn inherit(new: &File, path: &Path, old: &File) -> io::Result<()> {
    copy_list(new, path, old).or_else(|cause| match cause.raw_os_error() {
        // The drive keeps no lists.
        Some(ERROR_INVALID_FUNCTION | ERROR_NOT_SUPPORTED) => Ok(()),
        _ => Err(list_not_kept(cause)),
    })
}

fn copy_list(new: &File, path: &Path, old: &File) -> io::Result<()> {
    let (descriptor, text) = read_list(old)?;
    // Many shares let nobody set a list, so it is set only if the folder does not give the same.
    if !is_own_list(&text) || read_list(new)?.1 == text {
        return Ok(());
    }
    let inheritance = match is_protected(&text) {
        true => SecurityInformation::ProtectedDacl,
        false => SecurityInformation::UnprotectedDacl,
    };
    let rights = AccessRights::ReadControl | AccessRights::WriteDac;
    let mut new = any_entry().access_mode(rights.bits()).open(path)?;
    let parts = SecurityInformation::Dacl | inheritance;
    wrappers::SetSecurityInfo(&mut new, SE_FILE_OBJECT, parts, None, None, descriptor.dacl(), None)
}

/// With its text in Windows' notation, SDDL: `D:flags(type;flags;rights;;;who)(...)`.
fn read_list(file: &File) -> io::Result<(LocalBox<SecurityDescriptor>, String)> {
    let part = SecurityInformation::Dacl;
    let descriptor = wrappers::GetSecurityInfo(file, SE_FILE_OBJECT, part)?;
    let text = wrappers::ConvertSecurityDescriptorToStringSecurityDescriptor(&descriptor, part)?;
    Ok((descriptor, text.to_string_lossy().into()))
}

/// Whether the list refuses the entries of its folder.
fn is_protected(sddl: &str) -> bool {
    sddl.starts_with("D:P")
}

/// Whether there is a list, and it is more than the entries that come from the folder (`ID`).
fn is_own_list(sddl: &str) -> bool {
    let mut flags = sddl.split('(').filter_map(|entry| entry.split(';').nth(1));
    // `SecurityDescriptor::dacl` panics on the null list, which is written so.
    !sddl.contains("NO_ACCESS_CONTROL")
        && (is_protected(sddl) || flags.any(|flags| !flags.contains("ID")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_list_of_its_own_is_copied() {
        for list in ["D:PAI(A;;FA;;;BA)", "D:P", "D:AI(D;;FR;;;BG)(A;ID;FA;;;BU)"] {
            assert!(is_own_list(list), "{list}");
        }
        for other in ["D:AI(A;ID;FA;;;BU)(A;ID;FA;;;SY)", "D:PNO_ACCESS_CONTROL", ""] {
            assert!(!is_own_list(other), "{other}");
        }
    }

    #[test]
    fn the_entries_of_a_replaced_file_are_kept() {
        let folder = tempfile::tempdir().unwrap();
        let [old, new] = ["old", "new"].map(|name| folder.path().join(name));
        let mut old = (File::options().write(true).create_new(true))
            .access_mode(AccessRights::GenericAll.bits())
            .open(old)
            .unwrap();
        let explicit: LocalBox<SecurityDescriptor> = "D:P(A;;FA;;;WD)".parse().unwrap();
        let (parts, list) =
            (SecurityInformation::Dacl | SecurityInformation::ProtectedDacl, explicit.dacl());
        wrappers::SetSecurityInfo(&mut old, SE_FILE_OBJECT, parts, None, None, list, None).unwrap();
        let file = private_file().write(true).create_new(true).open(&new).unwrap();
        let text = |file| read_list(file).unwrap().1;
        assert_ne!(text(&file), text(&old));
        inherit(&file, &new, &old).unwrap();
        assert_eq!(text(&file), text(&old));
    }
}

//! Takes paths apart, and finds the one spelling of each.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

/// The folder that holds `path`, never empty.
pub fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether the path ends in a slash, as only a folder's does.
pub fn has_final_slash(path: &Path) -> bool {
    path.to_string_lossy().ends_with(std::path::is_separator)
}

/// The one spelling of a path: absolute, with links followed. The file need not exist.
pub fn real(path: &Path) -> PathBuf {
    resolve(path, |path| fs::canonicalize(path))
}

/// `canonicalize` fails for a file that does not exist, and on some Windows drives (RAM disks,
/// encrypted volumes) for every path. The path is then resolved one name at a time.
fn resolve(path: &Path, canonicalize: fn(&Path) -> io::Result<PathBuf>) -> PathBuf {
    canonicalize(path).unwrap_or_else(|_| match path.components().next_back() {
        Some(Component::Normal(name)) => {
            let folder = resolve(parent(path), canonicalize);
            let joined = folder.join(name);
            match fs::read_link(&joined) {
                // Links that go round in a circle lead to nothing that exists.
                Ok(target) if joined.exists() => resolve(&folder.join(target), canonicalize),
                // `missing/../name` exists only once `missing` has been taken out.
                _ => canonicalize(&joined).unwrap_or(joined),
            }
        }
        Some(Component::ParentDir) => {
            let mut folder = resolve(parent(path), canonicalize);
            folder.pop();
            folder
        }
        _ => std::path::absolute(path).unwrap_or_else(|_| path.into()),
    })
}

/// Equal for two resolved paths that the file system takes for one file.
pub fn identity(real: &Path) -> PathBuf {
    if cfg!(any(windows, target_os = "macos")) {
        real.to_string_lossy().to_lowercase().into()
    } else {
        real.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_a_ram_disk(path: impl AsRef<Path>) -> PathBuf {
        resolve(path.as_ref(), |_| Err(io::ErrorKind::Unsupported.into()))
    }

    #[test]
    fn a_relative_path_needs_no_canonicalize() {
        let here = std::env::current_dir().unwrap();
        assert_eq!(on_a_ram_disk("."), here);
        assert_eq!(on_a_ram_disk("missing/../x"), here.join("x"));
        assert_eq!(on_a_ram_disk("../x"), here.parent().unwrap().join("x"));
        let root = here.ancestors().last().unwrap();
        assert_eq!(on_a_ram_disk(root.join("../x")), root.join("x"));
    }

    #[cfg(unix)]
    #[test]
    fn links_are_followed_without_canonicalize() {
        let scratch = tempfile::tempdir().unwrap();
        let root = scratch.path().canonicalize().unwrap();
        fs::create_dir_all(root.join("a/b")).unwrap();
        for (link, target) in [("near", "a/b"), ("a/far", "../near"), ("circle", "circle")] {
            std::os::unix::fs::symlink(target, root.join(link)).unwrap();
        }
        assert_eq!(on_a_ram_disk(root.join("a/far/x")), root.join("a/b/x"));
        assert_eq!(on_a_ram_disk(root.join("near/../x")), root.join("a/x"));
        assert_eq!(on_a_ram_disk(root.join("circle")), root.join("circle"));
    }
}

//! The part of `self-test` that runs whole commands, as a user would, in a temporary folder.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Stdio};

use serde::Deserialize;

use crate::cli::files::disk;
use crate::cli::message::{InFile, Result};
use crate::cli::output::manifest::sha256;

pub const KNOWN_COMMANDS: &str = include_str!("../../../../fixtures/self-test-commands.json");

/// A command line, and what it gives on every machine.
#[derive(Deserialize)]
pub struct KnownCommand {
    pub run: String,
    exit: i32,
    /// Texts in its standard output.
    #[serde(default)]
    prints: Vec<String>,
    /// The SHA-256 of each of these files.
    #[serde(default)]
    writes: BTreeMap<String, String>,
    /// Files that an earlier command wrote, and that must be gone.
    #[serde(default)]
    removes: Vec<String>,
}

/// Writes two data cuts: `raw` has all the samples, and `next` the first, with one count changed.
pub fn write_cuts(folder: &Path, samples: &[(&str, &[u8])]) -> Result<()> {
    let write = |cut: &str, name: &str, bytes: &[u8]| {
        let path = folder.join(cut).join(name);
        disk::create_parent(&path).and_then(|()| disk::write(&path, bytes))
    };
    samples.iter().try_for_each(|(name, bytes)| write("raw", name, bytes))?;
    let (name, bytes) = samples[0];
    let changed = String::from_utf8_lossy(bytes).replace("{139 (69.5%)", "{138 (69.5%)");
    write("next", name, changed.as_bytes())
}

impl KnownCommand {
    /// Runs it in `folder`. Returns what was checked, and whether each passed.
    pub fn checks(&self, program: &Path, folder: &Path) -> Result<Vec<(bool, String)>> {
        let was_there: Vec<bool> =
            self.removes.iter().map(|name| folder.join(name).exists()).collect();
        let output = Command::new(program)
            .args(self.run.split(' '))
            .arg("--no-config")
            .env("SOURCE_DATE_EPOCH", "1767225600")
            .current_dir(folder)
            .stdin(Stdio::null())
            .output();
        let output = output.map_err(|cause| disk::read_failure(&cause)).in_file(program)?;
        let is_expected = output.status.code() == Some(self.exit);
        let mut checks = vec![(is_expected, format!("the exit code is {}", self.exit))];
        if !is_expected {
            let said = String::from_utf8_lossy(&output.stderr);
            checks[0].1 += &format!("; it ended with {}: {}", output.status, said.trim());
        }
        let printed = String::from_utf8_lossy(&output.stdout);
        for text in &self.prints {
            checks.push((printed.contains(text), format!("it prints {text:?}")));
        }
        for (name, known) in &self.writes {
            let hash = disk::read(&folder.join(name)).map_or("none".into(), |bytes| sha256(&bytes));
            checks.push((hash == *known, format!("{name} has the known SHA-256: {hash}")));
        }
        for (name, was_there) in self.removes.iter().zip(was_there) {
            checks.push((was_there && !folder.join(name).exists(), format!("{name} is gone")));
        }
        Ok(checks)
    }
}

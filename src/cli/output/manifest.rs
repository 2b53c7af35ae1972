//! The audit record of a run. `docs/reference/files.md` defines its fields. It holds no cell text.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use chrono::{DateTime, SecondsFormat, Utc};
use serde::Serialize;
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::cli::files::disk;
use crate::cli::message::{InFile, Message, Result};

#[derive(Serialize)]
pub struct Manifest {
    version: u32,
    tool: &'static str,
    tool_version: &'static str,
    started: String,
    /// `None` in the record of a run that did not get to its end.
    finished: Option<String>,
    config: Option<String>,
    options: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    pdf: Option<PdfRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bundle: Option<BundleRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    delivery: Option<DeliveryRecord>,
    messages: Vec<Message>,
    files: Vec<ManifestEntry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    made: Vec<MadeFile>,
}

/// What `deliver` compared with, and its verdict.
#[derive(Serialize)]
pub struct DeliveryRecord {
    pub previous: Option<String>,
    pub can_go: bool,
}

/// A file of a delivery, by its path from the manifest's folder.
#[derive(Serialize)]
pub struct MadeFile {
    pub file: String,
    pub sha256: String,
}

/// The config file and the options that applied to a run or to one report.
#[derive(Clone)]
pub struct SettingsRecord {
    pub config: Option<String>,
    pub options: Value,
}

/// What shaped the files of `rtfpage pdf`, besides the options.
#[derive(Clone, Serialize)]
pub struct PdfRecord {
    pub paginate: bool,
    pub subset_fonts: bool,
    pub no_installed_fonts: bool,
    pub field_dates: String,
    pub time: String,
    pub utc_offset: i32,
}

/// What shaped a bundle, besides the options.
#[derive(Serialize)]
pub struct BundleRecord {
    pub paginate: bool,
    pub cover: Option<String>,
    pub list: Option<String>,
    pub list_sha256: Option<String>,
    pub contents_title: Option<String>,
    pub stamp: Option<String>,
    pub max_size: Option<usize>,
}

/// Where a report is in a bundle.
#[derive(Clone, Copy, Serialize)]
pub struct PageRange {
    pub first_page: usize,
    pub last_page: usize,
}

/// What became of one report.
#[derive(Default, Serialize)]
pub struct ManifestEntry {
    pub input: String,
    pub output: Option<String>,
    pub status: Status,
    pub input_sha256: Option<String>,
    pub output_sha256: Option<String>,
    pub pages_before: Option<usize>,
    pub pages_after: Option<usize>,
    #[serde(flatten)]
    pub range: Option<PageRange>,
    pub changes: BTreeMap<&'static str, usize>,
    pub written: Vec<rtfpage::Written>,
    pub verification: Verification,
    pub messages: Vec<Message>,
    pub config: Option<String>,
    /// `None` if they are the run's.
    pub options: Option<Value>,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Paginated,
    Unchanged,
    /// Written as a PDF.
    Drawn,
    /// Written as a DOCX.
    Converted,
    Bundled,
    /// By `undo`, which writes no manifest.
    Restored,
    #[default]
    Failed,
}

#[derive(Default, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verification {
    Passed,
    Failed,
    #[default]
    NotRun,
}

impl ManifestEntry {
    pub fn fail(&mut self, failure: Message) {
        if failure.code() == "verification-failed" {
            self.verification = Verification::Failed;
        }
        self.messages.push(failure);
    }

    /// Enters what pagination did, once its result has been written.
    pub fn enter(&mut self, done: rtfpage::Paginated) {
        (self.pages_before, self.pages_after) = (Some(done.pages_before), Some(done.pages_after));
        (self.changes, self.written) = (done.changes, done.written);
    }
}

impl Manifest {
    pub fn new(settings: SettingsRecord, pdf: Option<PdfRecord>, messages: Vec<Message>) -> Self {
        Self {
            version: 1,
            tool: env!("CARGO_PKG_NAME"),
            tool_version: env!("CARGO_PKG_VERSION"),
            started: now(),
            finished: None,
            config: settings.config,
            options: settings.options,
            pdf,
            bundle: None,
            delivery: None,
            messages,
            files: Vec::new(),
            made: Vec::new(),
        }
    }

    pub fn of_bundle(self, bundle: BundleRecord) -> Self {
        Self { bundle: Some(bundle), ..self }
    }

    pub fn of_delivery(self, delivery: DeliveryRecord, made: Vec<MadeFile>) -> Self {
        Self { delivery: Some(delivery), made, ..self }
    }

    /// Writes a record with no end, so that a bad path stops the run before it changes a file, and
    /// a run that is killed does not leave the last run's record standing.
    pub fn start(self, path: &Path) -> Result<Self> {
        disk::create_parent(path)?;
        self.write(path)?;
        Ok(self)
    }

    /// Adds messages about the whole run.
    pub fn tell(&mut self, messages: impl IntoIterator<Item = Message>) {
        self.messages.extend(messages);
    }

    pub fn add(&mut self, entry: ManifestEntry, settings: SettingsRecord) {
        let options = Some(settings.options).filter(|options| *options != self.options);
        self.files.push(ManifestEntry { config: settings.config, options, ..entry });
    }

    pub fn finish(mut self, path: &Path) -> Result<()> {
        self.finished = Some(now());
        self.write(path)
    }

    fn write(&self, path: &Path) -> Result<()> {
        let json = serde_json::to_string_pretty(self);
        let json = json.map_err(|cause| disk::write_failure(&cause.into())).in_file(path)?;
        disk::write(path, (json + "\n").as_bytes())
    }
}

/// Each output that the manifest at `path` records, with its SHA-256. None if it is other JSON.
pub fn recorded_outputs(path: &Path) -> BTreeMap<PathBuf, String> {
    let tool = concat!(r#""tool": ""#, env!("CARGO_PKG_NAME"), '"');
    let is_ours =
        disk::read_head(path).is_ok_and(|head| String::from_utf8_lossy(&head).contains(tool));
    let bytes = is_ours.then(|| disk::read(path).ok()).flatten().unwrap_or_default();
    let json: Value = serde_json::from_slice(&bytes).unwrap_or_default();
    let output = |file: &Value| {
        Some((file["output"].as_str()?.into(), file["output_sha256"].as_str()?.into()))
    };
    json["files"].as_array().into_iter().flatten().filter_map(output).collect()
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn now() -> String {
    timestamp(SystemTime::now())
}

/// UTC, in the form of RFC 3339.
pub fn timestamp(time: SystemTime) -> String {
    DateTime::<Utc>::from(time).to_rfc3339_opts(SecondsFormat::Secs, true)
}
